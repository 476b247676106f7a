//! A sample of a bathymetry, by which its fills and its sign are judged.

use geo::Polygon;

use super::{Bathymetry, WaterLevel};
use crate::error::Result;
use crate::grid::runs::RunLengthMask;
use crate::grid::{Bounds, LonLat, NodeIndex, SourceGrid, Window, WindowOffset, earth};
use crate::input::sample::strips;
use crate::numerics::{median, scattered_indices, scattered_pairs};

/// A window of up to this many cells, which take 4 MB, is read whole.
pub(super) const MAX_WHOLE_CELLS: usize = 1 << 20;
/// A median is taken from no more than about this many cells.
const MEDIAN_CELLS: usize = 20_000;

/// Some whole rows of a window, in metres above the water. Every empty cell is NaN.
pub(crate) struct ReliefSample {
    source_grid: SourceGrid,
    window: Window,
    rows: Vec<SampledRow>,
}

struct SampledRow {
    index: i64,
    elevations_m: Vec<f32>,
}

/// One cell of a sample.
#[derive(Clone, Copy)]
pub(crate) struct SampledCell {
    /// Its place in the masks of [`ReliefSample::cover`].
    pub(crate) offset: WindowOffset,
    pub(crate) elevation_m: f32,
}

/// A cell that borders on an area.
#[derive(Clone, Copy)]
pub(super) struct RimCell {
    pub(super) elevation_m: f32,
    /// The elevation of the next cell away from the area. It is NaN if there is none.
    pub(super) beyond_m: f32,
}

impl ReliefSample {
    pub(super) fn read(
        bathymetry: &Bathymetry,
        window: Window,
        level: Option<&WaterLevel>,
    ) -> Result<Self> {
        let mut rows = Vec::new();
        for strip in strips(&window, MAX_WHOLE_CELLS) {
            let mut values = bathymetry.read_as_stored(&strip)?;
            if let Some(level) = level {
                level.apply(bathymetry.source_grid(), &strip, &mut values);
            }
            for (index, row) in strip.rows.zip(values.rows()) {
                rows.push(SampledRow {
                    index,
                    elevations_m: row.to_vec(),
                });
            }
        }
        Ok(Self {
            source_grid: bathymetry.source_grid().clone(),
            window,
            rows,
        })
    }

    /// The same cells in metres above sea level, whatever the water's level.
    pub(super) fn as_stored(&self, bathymetry: &Bathymetry) -> Result<Self> {
        Self::read(bathymetry, self.window.clone(), None)
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = f32> {
        let rows = self.rows.iter();
        rows.flat_map(|row| row.elevations_m.iter().copied())
    }

    pub(crate) fn cells(&self) -> impl Iterator<Item = SampledCell> {
        self.rows.iter().flat_map(move |row| {
            let elevations_m = row.elevations_m.iter().enumerate();
            elevations_m.map(move |(column, &elevation_m)| SampledCell {
                offset: WindowOffset {
                    column,
                    row: (row.index - self.window.rows.start) as usize,
                },
                elevation_m,
            })
        })
    }

    /// Up to `wanted` of its cells that have a value, from all over it.
    pub(crate) fn scattered_cells(&self, wanted: usize) -> impl Iterator<Item = SampledCell> {
        /// This many times as many are tried, since a survey may leave most of its box empty.
        const TRIES: usize = 8;

        let pairs = scattered_pairs(TRIES * wanted, self.window.width(), self.rows.len());
        let mut cells = Vec::new();
        for [column, row] in pairs {
            let SampledRow {
                index,
                elevations_m,
            } = &self.rows[row];
            let row = (index - self.window.rows.start) as usize;
            cells.push(SampledCell {
                offset: WindowOffset { column, row },
                elevation_m: elevations_m[column],
            });
        }
        cells.retain(|cell| !cell.elevation_m.is_nan());
        let picked = scattered_indices(wanted, cells.len());
        picked.into_iter().map(move |index| cells[index])
    }

    /// The centre of one of its cells.
    pub(crate) fn place(&self, cell: SampledCell) -> LonLat {
        let SourceGrid { x, y } = &self.source_grid;
        LonLat {
            lon: earth::wrap(x.at(self.window.columns.start + cell.offset.column as i64)),
            lat: y.at(self.window.rows.start + cell.offset.row as i64),
        }
    }

    /// The number of its cells that `is_counted` accepts.
    pub(crate) fn count(&self, is_counted: impl Fn(f32) -> bool) -> usize {
        self.values().filter(|&z| is_counted(z)).count()
    }

    /// How many cells of the window each sampled cell stands for.
    pub(crate) fn cells_per_sample(&self) -> f64 {
        self.window.height() as f64 / self.rows.len().max(1) as f64
    }

    /// Whether its window is all of the bathymetry.
    pub(crate) fn is_whole_file(&self) -> bool {
        self.window.len() == self.source_grid.x.len() * self.source_grid.y.len()
    }

    /// The area of its window.
    pub(crate) fn bounds(&self) -> Bounds {
        self.source_grid.bounds_of(&self.window)
    }

    /// The cells of its window that lie in any of `polygons`.
    pub(crate) fn cover<'a>(&self, polygons: impl Iterator<Item = &'a Polygon>) -> RunLengthMask {
        self.source_grid.cover(&self.window, polygons)
    }

    /// The elevation in a place's column and in the sampled row that is nearest to it.
    pub(crate) fn near(&self, place: LonLat) -> Option<f32> {
        let node = self.source_grid.nearest_node(place.lon, place.lat)?;
        let offset = self.source_grid.offset_in(&self.window, node)?;
        let next = self.rows.partition_point(|row| row.index < node.row);
        let around = self.rows.iter().skip(next.saturating_sub(1)).take(2);
        let row = around.min_by_key(|row| (row.index - node.row).abs())?;
        Some(row.elevations_m[offset.column])
    }

    /// The median depth of its water, if it has any.
    pub(crate) fn median_depth_m(&self) -> Option<f32> {
        let stride = self.count(|z| z < 0.0).div_ceil(MEDIAN_CELLS).max(1);
        let water = self.values().filter(|&z| z < 0.0).step_by(stride);
        let mut depths_m: Vec<f64> = water.map(|z| f64::from(-z)).collect();
        (!depths_m.is_empty()).then(|| median(&mut depths_m) as f32)
    }

    /// Whether all its water has one depth, as only in a made-up study.
    pub(crate) fn has_flat_floor(&self) -> bool {
        let mut water = self.values().filter(|&z| z < 0.0);
        let first = water.next();
        water.all(|z| Some(z) == first)
    }

    /// The cells that border on an area of cells that `is_inside` accepts.
    ///
    /// An area is at least two cells across, so a stray cell has no rim.
    pub(super) fn rim(
        &self,
        bathymetry: &Bathymetry,
        is_inside: impl Fn(f32) -> bool,
    ) -> Result<Vec<RimCell>> {
        let mut rim = Vec::new();
        for row in &self.rows {
            add_rim(&row.elevations_m, &is_inside, &mut rim);
        }

        // Columns are taken as far apart as the rows, so that an edge counts alike in any bearing.
        let stride = (self.cells_per_sample() as usize).max(1);
        for column in (0..self.window.width()).step_by(stride) {
            if self.rows.len() == self.window.height() {
                let rows = self.rows.iter();
                let line: Vec<f32> = rows.map(|row| row.elevations_m[column]).collect();
                add_rim(&line, &is_inside, &mut rim);
                continue;
            }
            for pair in self.rows.windows(2) {
                let south = &pair[0];
                let north = &pair[1];
                if is_inside(south.elevations_m[column]) != is_inside(north.elevations_m[column]) {
                    let from = NodeIndex {
                        column: self.window.columns.start + column as i64,
                        row: south.index,
                    };
                    let line = read_column(bathymetry, from, north.index)?;
                    add_rim(&line, &is_inside, &mut rim);
                }
            }
        }
        Ok(rim)
    }
}

/// Reads a column from a node north to `last_row`, and two cells further at each end.
fn read_column(bathymetry: &Bathymetry, from: NodeIndex, last_row: i64) -> Result<Vec<f32>> {
    let y = &bathymetry.source_grid().y;
    let window = Window {
        columns: from.column..from.column + 1,
        rows: y.clip(from.row - 2..last_row + 3),
    };
    Ok(bathymetry.read_as_stored(&window)?.into_iter().collect())
}

/// Adds each cell of a `line` that is outside an area and next to two cells of it.
fn add_rim(line: &[f32], is_inside: &impl Fn(f32) -> bool, rim: &mut Vec<RimCell>) {
    for (first, cells) in line.windows(3).enumerate() {
        if !is_inside(cells[1]) {
            continue;
        }
        let (elevation_m, beyond) = match (is_inside(cells[0]), is_inside(cells[2])) {
            (false, true) => (cells[0], line[..first].last()),
            (true, false) => (cells[2], line.get(first + 3)),
            _ => continue,
        };
        rim.push(RimCell {
            elevation_m,
            beyond_m: beyond.copied().unwrap_or(f32::NAN),
        });
    }
}

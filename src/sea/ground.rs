//! What the bathymetry says of each cell of a tile.

use ndarray::Array2;
use rayon::prelude::*;

use super::Sea;
use crate::cell::Surface;
use crate::error::Result;
use crate::grid::{Places, SourceGrid, Window, earth};
use crate::input::Bathymetry;

/// For each cell, row by row.
pub(crate) struct Ground {
    /// `None` where the bathymetry has no value.
    pub(crate) surface: Vec<Option<Surface>>,
    /// The bathymetry's column and row under the cell's centre.
    pub(crate) node: Vec<(i64, i64)>,
    pub(crate) elevation_m: Vec<f32>,
    /// NaN on land, and where no shore is known.
    pub(crate) distance_to_shore_km: Vec<f64>,
    relief: Relief,
}

/// The bathymetry under a tile, with a node more on each side.
struct Relief {
    source_grid: SourceGrid,
    window: Window,
    elevation_m: Array2<f32>,
}

impl Relief {
    fn at(&self, column: i64, row: i64) -> Option<f32> {
        let offsets = (
            self.source_grid.y.offset_in(&self.window.rows, row)?,
            self.source_grid.x.offset_in(&self.window.columns, column)?,
        );
        Some(self.elevation_m[offsets]).filter(|elevation| !elevation.is_nan())
    }
}

impl Ground {
    /// `width` is the tile's. Only the cells that are `wanted` get a distance.
    pub(crate) fn read(
        bathymetry: &Bathymetry,
        sea: &Sea,
        places: &Places,
        width: usize,
        wanted: &[bool],
    ) -> Result<Self> {
        let source_grid = bathymetry.source_grid();
        let nodes: Vec<Option<(i64, i64)>> = places
            .lon
            .iter()
            .zip(&places.lat)
            .map(|(&lon, &lat)| {
                source_grid
                    .x
                    .nearest(lon)
                    .zip(source_grid.y.nearest(lat))
                    .filter(|_| !lon.is_nan())
            })
            .collect();
        let window = around(source_grid, nodes.iter().flatten().copied());
        let relief = Relief {
            source_grid: source_grid.clone(),
            elevation_m: bathymetry.read(&window)?,
            window,
        };

        let mut elevation_m: Vec<f32> = nodes
            .iter()
            .map(|node| {
                node.and_then(|(column, row)| relief.at(column, row))
                    .unwrap_or(f32::NAN)
            })
            .collect();
        let node: Vec<(i64, i64)> = nodes.into_iter().map(Option::unwrap_or_default).collect();
        let surface_of = |(&elevation, &(column, row)): (&f32, &(i64, i64))| {
            (!elevation.is_nan()).then(|| {
                if elevation < 0.0 && sea.contains(column, row) {
                    Surface::Sea
                } else {
                    Surface::Land
                }
            })
        };
        let surface: Vec<Option<Surface>> = elevation_m.iter().zip(&node).map(surface_of).collect();
        for ((elevation, surface), &(column, row)) in
            elevation_m.iter_mut().zip(&surface).zip(&node)
        {
            if *surface == Some(Surface::Land) && *elevation < 0.0 && sea.is_island(column, row) {
                *elevation = 0.0;
            }
        }
        let at_sea: Vec<bool> = surface
            .iter()
            .zip(wanted)
            .map(|(surface, wanted)| *wanted && *surface == Some(Surface::Sea))
            .collect();
        let distance_to_shore_km =
            sea.shore
                .distances_km(&places.position, width, &at_sea, f64::INFINITY);
        Ok(Self {
            surface,
            node,
            elevation_m,
            distance_to_shore_km,
            relief,
        })
    }

    /// The land's slope in percent, by Horn's window on the bathymetry's own cells.
    pub(crate) fn slope_pct(&self, cell: usize) -> f64 {
        let (column, row) = self.node[cell];
        let SourceGrid { x, y } = &self.relief.source_grid;
        let centre = self.elevation_m[cell];
        // The sea floor would make a flat coast look steep. A dry basin keeps its own relief.
        let floor = if centre < 0.0 { f32::NEG_INFINITY } else { 0.0 };
        let z = |east: i64, north: i64| {
            f64::from(
                self.relief
                    .at(column + east, row + north)
                    .unwrap_or(centre)
                    .max(floor),
            )
        };
        let rise = |z: &dyn Fn(i64, i64) -> f64| {
            (z(1, -1) + 2.0 * z(1, 0) + z(1, 1) - z(-1, -1) - 2.0 * z(-1, 0) - z(-1, 1)) / 8.0
        };
        let metres_per_degree = 1000.0 * earth::MEAN_RADIUS_KM.to_radians();
        let eastward = rise(&z) / (metres_per_degree * x.step() * y.at(row).to_radians().cos());
        let northward = rise(&|north, east| z(east, north)) / (metres_per_degree * y.step());
        100.0 * eastward.hypot(northward)
    }
}

/// The window around `nodes`, which may lie on both sides of the lattice's seam.
fn around(source_grid: &SourceGrid, mut nodes: impl Iterator<Item = (i64, i64)>) -> Window {
    let Some(first) = nodes.next() else {
        return Window {
            columns: 0..0,
            rows: 0..0,
        };
    };
    let (len, wraps) = (source_grid.x.len() as i64, source_grid.x.wraps());
    let (mut west, mut east, mut south, mut north) = (first.0, first.0, first.1, first.1);
    for (column, row) in nodes {
        let across = wraps && (column - first.0).abs() > len / 2;
        let column = if across {
            column - len * (column - first.0).signum()
        } else {
            column
        };
        (west, east, south, north) = (
            west.min(column),
            east.max(column),
            south.min(row),
            north.max(row),
        );
    }
    Window {
        columns: west - 1..east + 2,
        rows: south - 1..north + 2,
    }
}

/// The mean depth of the water in the cell of each node of another input; NaN where none is known.
///
/// Wave height changes as waves shoal, so a node's waves go with the depth around the node and
/// never with that of one fine cell. A node with no water of its own takes its neighbours'.
pub(crate) fn node_depths(
    bathymetry: &Bathymetry,
    source_grid: &SourceGrid,
    window: &Window,
) -> Result<Vec<f32>> {
    let own = bathymetry.source_grid();
    let wider = Window {
        columns: window.columns.start - 1..window.columns.end + 1,
        rows: window.rows.start - 1..window.rows.end + 1,
    };
    let footprint = |axis: &crate::grid::Axis, own: &crate::grid::Axis, node: i64| {
        let shift = own.near(axis.at(node)) - axis.at(node);
        let edge = |side: i64| {
            (own.index_of(axis.at(node).midpoint(axis.at(node + side)) + shift) - 1e-3).ceil()
                as i64
        };
        let nearest = own.index_of(axis.at(node) + shift).round() as i64;
        if edge(-1) < edge(1) {
            edge(-1)..edge(1)
        } else {
            nearest..nearest + 1
        }
    };
    let mut columns: Vec<_> = wider
        .columns
        .clone()
        .map(|node| footprint(&source_grid.x, &own.x, node))
        .collect();
    for at in 1..columns.len() {
        let lap = if own.x.wraps() && columns[at].start < columns[at - 1].start {
            own.x.len() as i64
        } else {
            0
        };
        columns[at] = columns[at].start + lap..columns[at].end + lap;
    }
    let in_file = |range: std::ops::Range<i64>, axis: &crate::grid::Axis| {
        if axis.wraps() {
            range
        } else {
            range.start.max(0)..range.end.min(axis.len() as i64)
        }
    };
    let all = in_file(
        columns.iter().map(|range| range.start).min().unwrap_or(0)
            ..columns.iter().map(|range| range.end).max().unwrap_or(0),
        &own.x,
    );

    let sum_row = |node: i64| {
        let strip = bathymetry.read(&Window {
            columns: all.clone(),
            rows: in_file(footprint(&source_grid.y, &own.y, node), &own.y),
        })?;
        let sum_cell = |columns: &std::ops::Range<i64>| {
            let [start, end] = [columns.start, columns.end]
                .map(|column| (column - all.start).clamp(0, strip.ncols() as i64) as usize);
            let add = |(sum, count): (f64, f64), &z: &f32| {
                if z < 0.0 {
                    (sum - f64::from(z), count + 1.0)
                } else {
                    (sum, count)
                }
            };
            strip
                .slice(ndarray::s![.., start..end])
                .rows()
                .into_iter()
                .fold((0.0, 0.0), |sums, row| row.iter().fold(sums, add))
        };
        Ok(columns.iter().map(sum_cell).collect::<Vec<_>>())
    };
    let sums: Vec<Vec<(f64, f64)>> = wider
        .rows
        .clone()
        .into_par_iter()
        .map(sum_row)
        .collect::<Result<_>>()?;
    let depth = |(column, row): (i64, i64)| {
        let (x, y) = (
            (column - wider.columns.start) as usize,
            (row - wider.rows.start) as usize,
        );
        let neighbours = || {
            sums[y - 1..=y + 1]
                .iter()
                .flat_map(|row| &row[x - 1..=x + 1])
                .fold((0.0, 0.0), |a, b| (a.0 + b.0, a.1 + b.1))
        };
        let (sum, count) = if sums[y][x].1 > 0.0 {
            sums[y][x]
        } else {
            neighbours()
        };
        (sum / count) as f32
    };
    Ok(window.nodes().map(depth).collect())
}

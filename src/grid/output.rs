//! The one grid that a run's rasters share.

use std::ops::Range;

use geo::Coord;

use super::places::{longitude_of, projected_centre};
use super::projection::{Projection, Projector};
use super::{
    Axis, Bounds, CellIndex, LonLat, Places, SourceGrid, Tile, Window, WindowOffset, earth,
};
use crate::error::{Error, Result};
use crate::numerics::min_max;

/// A box's sides bend when it is projected, so each is sampled at this many intervals.
const SAMPLES_A_SIDE: usize = 200;
/// A projection is trusted at a place if projecting it and back misses by less than this.
const MAX_ROUND_TRIP_ERROR_KM: f64 = 0.1;
/// The narrowest cell is looked for this far poleward of the region, where its margins may lie.
const POLEWARD_MARGIN_DEG: f64 = 5.0;
/// The narrowest cell is looked for no nearer to a pole than this, since widths vanish there.
const MAX_NARROWING_LAT: f64 = 85.0;
/// Rounding moves a place by far less than this share of a cell.
const EDGE_TOLERANCE_CELLS: f64 = 1e-6;

/// A window of a frame, seen as a raster: rows run from north to south.
#[derive(Debug, Clone)]
pub(crate) struct OutputGrid {
    pub(super) frame: Frame,
    /// The grid's cells among those of the frame, whose rows run from south to north.
    window: Window,
    /// The longitudes and latitudes that the region's cells cover.
    bounds: Bounds,
}

/// All the cells there could be. No region moves them, so two regions agree where they overlap.
#[derive(Debug, Clone)]
pub(super) enum Frame {
    /// The cells around the nodes of a grid in longitude and latitude.
    Geographic(SourceGrid),
    /// Square cells with a corner at the CRS's origin.
    Projected {
        projection: Projection,
        /// A cell's side, in the CRS's own unit.
        step: f64,
        step_km: f64,
    },
}

impl OutputGrid {
    /// The grid whose cells are those of the nodes of `source_grid` that lie in `bounds`.
    pub(crate) fn on(source_grid: &SourceGrid, bounds: Bounds) -> Self {
        let window = source_grid.window(bounds, 0);
        Self {
            bounds: source_grid.bounds_of(&window),
            frame: Frame::Geographic(source_grid.clone()),
            window,
        }
    }

    /// The grid in `bounds` whose cells are `step` degrees a side, with edges on its multiples.
    pub(crate) fn in_degrees(step: f64, bounds: Bounds) -> Result<Self> {
        let source_grid = SourceGrid {
            x: aligned_axis(bounds.west, bounds.east, step, true)?,
            y: aligned_axis(bounds.south, bounds.north, step, false)?,
        };
        Ok(Self::on(&source_grid, bounds))
    }

    /// The grid around `bounds` whose cells are `step_m` a side, in a CRS whose unit is `unit_m`.
    pub(crate) fn projected(
        projection: Projection,
        step_m: f64,
        unit_m: f64,
        bounds: Bounds,
    ) -> Result<Self> {
        let Some(samples) = projection.with(|projector| project_samples(projector, bounds))? else {
            return Err(Error::input(format!(
                "it does not reach all of the region ({bounds}). Choose a CRS for this area, or a \
                 smaller region"
            )));
        };

        let step = step_m / unit_m;
        let window = Window {
            columns: cells_around(samples.iter().map(|sample| sample.x / step)),
            rows: cells_around(samples.iter().map(|sample| sample.y / step)),
        };
        Ok(Self {
            frame: Frame::Projected {
                projection,
                step,
                step_km: step_m / 1000.0,
            },
            window,
            bounds,
        })
    }

    pub(crate) fn width(&self) -> usize {
        self.window.width()
    }

    pub(crate) fn height(&self) -> usize {
        self.window.height()
    }

    /// The tile of all its cells.
    pub(crate) fn whole(&self) -> Tile {
        Tile {
            rows: 0..self.height() as i64,
            columns: 0..self.width() as i64,
        }
    }

    /// The index of the square that holds one of its cells, when it is [cut](Tile::cut) by `side`.
    pub(crate) fn tile_holding(&self, cell: CellIndex, side: usize) -> usize {
        let tile_row = cell.row as usize / side;
        let tile_column = cell.column as usize / side;
        tile_row * self.width().div_ceil(side) + tile_column
    }

    /// The longitudes and latitudes of the region. A projected grid has cells outside them.
    pub(crate) fn bounds(&self) -> Bounds {
        self.bounds
    }

    pub(crate) fn is_projected(&self) -> bool {
        matches!(self.frame, Frame::Projected { .. })
    }

    /// The rough length of a cell's longer side.
    pub(crate) fn cell_km(&self) -> f64 {
        match &self.frame {
            Frame::Geographic(grid) => grid.coarser_step_deg() * earth::MEAN_KM_PER_DEGREE,
            Frame::Projected { step_km, .. } => *step_km,
        }
    }

    /// A lower bound on the shorter side of any cell that is not close to a pole.
    pub(crate) fn narrowest_km(&self) -> f64 {
        let lat = (self.bounds.highest_latitude() + POLEWARD_MARGIN_DEG).min(MAX_NARROWING_LAT);
        let narrowing = lat.to_radians().cos();
        match &self.frame {
            Frame::Geographic(SourceGrid { x, y }) => {
                (x.step() * narrowing).min(y.step()) * earth::MIN_KM_PER_DEGREE
            }
            Frame::Projected { step_km, .. } => step_km * narrowing,
        }
    }

    /// Whether the CRS's own edge runs through the region, so that its two parts lie a globe apart.
    pub(crate) fn is_torn(&self) -> bool {
        let Frame::Projected { step, .. } = self.frame else {
            return false;
        };
        let Bounds { west, east, .. } = self.bounds;
        if east - west >= 180.0 {
            return false;
        }

        // Along the middle parallel, a tear shows as a jump across most of the grid.
        let lat = self.bounds.middle().lat;
        let points: Vec<Coord> = samples_between(west, east)
            .filter_map(|lon| self.project(lon, lat))
            .collect();
        let half_width = step * self.width() as f64 / 2.0;
        points
            .windows(2)
            .any(|pair| (pair[1].x - pair[0].x).abs() > half_width)
    }

    /// GDAL's geotransform. A grid across 180° is continuous, with longitudes past it.
    pub(crate) fn transform(&self) -> [f64; 6] {
        let Window { columns, rows } = &self.window;
        match &self.frame {
            Frame::Geographic(SourceGrid { x, y }) => {
                // A point inside the first cell is wrapped, since its edge may lie on 180° itself.
                let inside = earth::wrap(x.at(columns.start) + x.step() / 4.0);
                let west = inside - 0.75 * x.step();
                let north = y.at(rows.end - 1) + y.step() / 2.0;
                [west, x.step(), 0.0, north, 0.0, -y.step()]
            }
            &Frame::Projected { step, .. } => {
                let west = columns.start as f64 * step;
                let north = rows.end as f64 * step;
                [west, step, 0.0, north, 0.0, -step]
            }
        }
    }

    /// A longitude as the geotransform counts it, so that a vector lies over the rasters on both
    /// sides of 180°.
    pub(crate) fn longitude(&self, lon: f64) -> f64 {
        let middle = if self.is_projected() {
            0.0
        } else {
            let [west, cell_width, ..] = self.transform();
            west + cell_width * self.width() as f64 / 2.0
        };
        Bounds::point(middle, 0.0).near(lon)
    }

    /// The coordinates of a place in the grid's CRS, if it has any.
    pub(crate) fn project(&self, lon: f64, lat: f64) -> Option<Coord> {
        match &self.frame {
            Frame::Geographic(_) => Some(Coord {
                x: self.longitude(lon),
                y: lat,
            }),
            Frame::Projected { projection, .. } => projection
                .with(|projector| projector.project(earth::wrap(lon), lat))
                .ok()?,
        }
    }

    /// The cell that holds a place, if the grid has one.
    pub(crate) fn cell_at(&self, lon: f64, lat: f64) -> Option<CellIndex> {
        let Window { columns, rows } = &self.window;
        let offset = match &self.frame {
            Frame::Geographic(SourceGrid { x, y }) => WindowOffset {
                column: x.offset_in(columns, x.nearest(lon)?)?,
                row: y.offset_in(rows, y.nearest(lat)?)?,
            },
            Frame::Projected { step, .. } => {
                let point = self.project(lon, lat)?;
                WindowOffset {
                    column: usize::try_from((point.x / step).floor() as i64 - columns.start)
                        .ok()?,
                    row: usize::try_from((point.y / step).floor() as i64 - rows.start).ok()?,
                }
            }
        };

        let cell = CellIndex {
            row: self.height() as i64 - 1 - offset.row as i64,
            column: offset.column as i64,
        };
        self.whole().contains(cell).then_some(cell)
    }

    /// The cell of the frame that holds a place, even if that lies past the grid's edge.
    pub(crate) fn cell_around(&self, lon: f64, lat: f64) -> Option<CellIndex> {
        let (column, row) = match &self.frame {
            Frame::Geographic(SourceGrid { x, y }) => {
                // A place on the edge between two cells lies in the same one in every box.
                let to_next_edge = 0.5 + EDGE_TOLERANCE_CELLS;
                let column = x.index_of(self.bounds.near(lon));
                (column + to_next_edge, y.index_of(lat) + to_next_edge)
            }
            Frame::Projected { step, .. } => {
                let point = self.project(lon, lat)?;
                (point.x / step, point.y / step)
            }
        };
        Some(CellIndex {
            row: (self.window.rows.end - 1).checked_sub(row.floor() as i64)?,
            column: (column.floor() as i64).checked_sub(self.window.columns.start)?,
        })
    }

    /// The longitude and latitude of a cell's centre. They are NaN if it lies off the globe.
    pub(crate) fn place(&self, cell: CellIndex) -> Result<LonLat> {
        let node = self.window_of(&Tile::cell(cell)).first_node();
        match &self.frame {
            Frame::Geographic(grid) => Ok(LonLat {
                lon: longitude_of(grid, node.column),
                lat: grid.y.at(node.row),
            }),
            Frame::Projected {
                projection, step, ..
            } => projection.with(|projector| projected_centre(projector, *step, node)),
        }
    }

    /// The centre and the area of each cell of a tile.
    pub(crate) fn places(&self, tile: &Tile) -> Result<Places> {
        let window = self.window_of(tile);
        match &self.frame {
            Frame::Geographic(grid) => Ok(Places::geographic(grid, &window)),
            Frame::Projected {
                projection, step, ..
            } => projection.with(|projector| Places::projected(projector, *step, &window)),
        }
    }

    /// The part of the region that a tile covers, if any.
    pub(crate) fn bounds_of(&self, tile: &Tile) -> Result<Option<Bounds>> {
        if let Frame::Geographic(grid) = &self.frame {
            return Ok(Some(grid.bounds_of(&self.window_of(tile))));
        }

        // A projected tile is sampled, and the box is widened to hold the cells between samples.
        let stride = (tile.len() as f64).sqrt() as usize / SAMPLES_A_SIDE + 1;
        let mut samples = Vec::new();
        for part in tile.cut(stride) {
            samples.push(self.place(part.first_cell())?);
        }
        let Some(sampled) = Bounds::around(samples.into_iter(), self.bounds.middle().lon) else {
            return Ok(None);
        };
        let margin_km = 2.0 * stride as f64 * self.cell_km();
        Ok(sampled.widened_km(margin_km).intersection(self.bounds))
    }

    /// The frame's nodes under a tile.
    pub(super) fn window_of(&self, tile: &Tile) -> Window {
        let Window { columns, rows } = &self.window;
        Window {
            columns: columns.start + tile.columns.start..columns.start + tile.columns.end,
            rows: rows.end - tile.rows.end..rows.end - tile.rows.start,
        }
    }
}

/// The centres from `low` to `high` of the cells whose edges lie on the multiples of `step`.
fn aligned_axis(low: f64, high: f64, step: f64, is_longitude: bool) -> Result<Axis> {
    let first_cell = (low / step - 0.5).ceil();
    let last_cell = (high / step - 0.5).floor();
    let len = (last_cell - first_cell + 1.0) as usize;
    Axis::even((first_cell + 0.5) * step, step, len, is_longitude)
        .map_err(|_| Error::input("the region holds no cell of this size. Give a smaller one"))
}

/// Evenly spaced values from `low` to `high`, with both ends among them.
fn samples_between(low: f64, high: f64) -> impl Iterator<Item = f64> {
    (0..=SAMPLES_A_SIDE).map(move |index| low + (high - low) * index as f64 / SAMPLES_A_SIDE as f64)
}

/// Projects a mesh of places over `bounds`. It is `None` if the projection fails at any of them.
fn project_samples(projector: &Projector, bounds: Bounds) -> Option<Vec<Coord>> {
    let mut samples = Vec::new();
    for lon in samples_between(bounds.west, bounds.east) {
        for lat in samples_between(bounds.south, bounds.north) {
            samples.push(project_reversibly(projector, lon, lat)?);
        }
    }
    Some(samples)
}

/// Projects a place, if the result leads back to it.
///
/// Far from its own area a projection still gives numbers, but they belong to some other place.
fn project_reversibly(projector: &Projector, lon: f64, lat: f64) -> Option<Coord> {
    let point = projector.project(earth::wrap(lon), lat)?;
    let back = projector.unproject(point.x, point.y)?;
    let error_km = earth::distance_km(
        earth::position(lon, lat),
        earth::position(back.lon, back.lat),
    );
    (error_km < MAX_ROUND_TRIP_ERROR_KM).then_some(point)
}

/// The cells that hold some coordinates, which are given in cells from the CRS's origin.
fn cells_around(coordinates: impl Iterator<Item = f64>) -> Range<i64> {
    let (low, high) = min_max(coordinates);
    low.floor() as i64..high.ceil() as i64
}

//! The one grid that a run's rasters share, and its tiles.

use std::ops::Range;

use geo::Coord;

use super::earth::{self, Ecef};
use super::projection::{Projection, Projector};
use super::{Axis, Bounds, CellIndex, LonLat, SourceGrid, Window};
use crate::error::{Error, Result};

/// A box is followed along this many points a side when it is projected.
const POINTS_A_SIDE: usize = 200;

/// Some cells of a frame, seen as a raster: rows run from north to south.
#[derive(Debug, Clone)]
pub(crate) struct OutputGrid {
    pub(super) frame: Frame,
    pub(super) window: Window,
    /// The longitudes and latitudes that the region's cells cover.
    bounds: Bounds,
}

/// All the cells there could be. No region moves them, so two regions agree where they overlap.
#[derive(Debug, Clone)]
pub(super) enum Frame {
    Geographic(SourceGrid),
    /// Square cells with a corner at the CRS's origin.
    Projected {
        projection: Projection,
        step: f64,
        step_km: f64,
    },
}

/// A rectangle of a grid's cells. It may reach past the grid's edge.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Tile {
    pub(crate) rows: Range<i64>,
    pub(crate) columns: Range<i64>,
}

impl Tile {
    pub(crate) fn cell(CellIndex { row, column }: CellIndex) -> Self {
        Self {
            rows: row..row + 1,
            columns: column..column + 1,
        }
    }

    pub(crate) fn width(&self) -> usize {
        (self.columns.end - self.columns.start) as usize
    }

    pub(crate) fn len(&self) -> usize {
        (self.rows.end - self.rows.start) as usize * self.width()
    }

    /// Each cell's row and column, row by row.
    pub(crate) fn cells(&self) -> impl Iterator<Item = (i64, i64)> + use<> {
        let columns = self.columns.clone();
        self.rows
            .clone()
            .flat_map(move |row| columns.clone().map(move |column| (row, column)))
    }

    /// A cell's place among [`cells`](Self::cells), if it is one of them.
    pub(crate) fn index_of(&self, row: i64, column: i64) -> Option<usize> {
        (self.rows.contains(&row) && self.columns.contains(&column)).then(|| {
            (row - self.rows.start) as usize * self.width() + (column - self.columns.start) as usize
        })
    }

    /// Cuts it into squares, row by row.
    pub(crate) fn cut(&self, side: usize) -> Vec<Self> {
        let parts = |range: &Range<i64>| {
            let end = range.end;
            range
                .clone()
                .step_by(side)
                .map(move |start| start..(start + side as i64).min(end))
        };
        parts(&self.rows)
            .flat_map(|rows| {
                parts(&self.columns).map(move |columns| Self {
                    rows: rows.clone(),
                    columns,
                })
            })
            .collect()
    }
}

/// Where the cells of a tile lie, row by row. A cell that is off the globe has NaN.
#[derive(Default)]
pub(crate) struct Places {
    pub(crate) lon: Vec<f64>,
    pub(crate) lat: Vec<f64>,
    pub(crate) position: Vec<Ecef>,
    pub(crate) area_km2: Vec<f64>,
}

impl Places {
    pub(crate) fn bounds(&self) -> Option<Bounds> {
        let middle = self.lon.iter().copied().find(|lon| !lon.is_nan())?;
        let bounds = Bounds::around(
            self.lon
                .iter()
                .zip(&self.lat)
                .map(|(&lon, &lat)| LonLat { lon, lat }),
            middle,
        )?;
        // So wide a tile may as well go round the other way.
        Some(if bounds.east - bounds.west > 180.0 {
            bounds.widened_deg(180.0, 0.0)
        } else {
            bounds
        })
    }
}

impl OutputGrid {
    /// The nodes of `source_grid` that lie in `bounds`.
    pub(crate) fn on(source_grid: &SourceGrid, bounds: Bounds) -> Self {
        let window = source_grid.window(bounds, 0);
        Self {
            bounds: source_grid.bounds_of(&window),
            frame: Frame::Geographic(source_grid.clone()),
            window,
        }
    }

    /// The cells in `bounds` of `step` degrees, with their edges on its multiples.
    pub(crate) fn in_degrees(step: f64, bounds: Bounds) -> Result<Self> {
        let axis = |low: f64, high: f64, is_longitude| {
            let (first, last) = ((low / step - 0.5).ceil(), (high / step - 0.5).floor());
            Axis::even(
                (first + 0.5) * step,
                step,
                (last - first + 1.0) as usize,
                is_longitude,
            )
            .map_err(|_| Error::input("the region holds no cell of this size. Give a smaller one"))
        };
        let source_grid = SourceGrid {
            x: axis(bounds.west, bounds.east, true)?,
            y: axis(bounds.south, bounds.north, false)?,
        };
        Ok(Self::on(&source_grid, bounds))
    }

    /// The cells of `step_m` that hold `bounds`, in a CRS whose unit is `unit_m` long.
    pub(crate) fn projected(
        projection: Projection,
        step_m: f64,
        unit_m: f64,
        bounds: Bounds,
    ) -> Result<Self> {
        let step = step_m / unit_m;
        let along = |low: f64, high: f64| {
            (0..=POINTS_A_SIDE).map(move |at| low + (high - low) * at as f64 / POINTS_A_SIDE as f64)
        };
        let net = along(bounds.west, bounds.east)
            .flat_map(|lon| along(bounds.south, bounds.north).map(move |lat| (lon, lat)));
        // Far from its own area a projection still gives numbers, which do not lead back.
        let project = |projector: &Projector, (lon, lat): (f64, f64)| {
            let Coord { x, y } = projector.project(earth::wrap(lon), lat)?;
            let back = projector.unproject(x, y)?;
            (earth::distance_km(
                earth::position(lon, lat),
                earth::position(back.lon, back.lat),
            ) < 0.1)
                .then_some((x / step, y / step))
        };
        let points: Option<Vec<(f64, f64)>> =
            projection.with(|projector| net.map(|place| project(projector, place)).collect())?;
        let points = points.ok_or_else(|| {
            Error::input(format!(
                "it does not reach all of the region ({bounds}). Choose a CRS for this area, or a smaller region"
            ))
        })?;
        let cells = |(low, high): (f64, f64)| low.floor() as i64..high.ceil() as i64;
        let window = Window {
            columns: cells(crate::numerics::min_max(points.iter().map(|point| point.0))),
            rows: cells(crate::numerics::min_max(points.iter().map(|point| point.1))),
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

    pub(crate) fn whole(&self) -> Tile {
        Tile {
            rows: 0..self.height() as i64,
            columns: 0..self.width() as i64,
        }
    }

    /// The longitudes and latitudes of the region. A projected grid has cells outside them.
    pub(crate) fn bounds(&self) -> Bounds {
        self.bounds
    }

    pub(crate) fn is_projected(&self) -> bool {
        matches!(self.frame, Frame::Projected { .. })
    }

    /// A cell's longer side, roughly.
    pub(crate) fn cell_km(&self) -> f64 {
        match &self.frame {
            Frame::Geographic(SourceGrid { x, y }) => {
                x.step().max(y.step()) * earth::MEAN_RADIUS_KM.to_radians()
            }
            Frame::Projected { step_km, .. } => *step_km,
        }
    }

    /// No more than any cell's shorter side, but near a pole.
    pub(crate) fn narrowest_km(&self) -> f64 {
        let squeeze = (self.bounds.south.abs().max(self.bounds.north.abs()) + 5.0)
            .min(85.0)
            .to_radians()
            .cos();
        match &self.frame {
            Frame::Geographic(SourceGrid { x, y }) => {
                (x.step() * squeeze).min(y.step()) * earth::MIN_KM_PER_DEGREE
            }
            Frame::Projected { step_km, .. } => step_km * squeeze,
        }
    }

    /// Whether the CRS's own edge runs through the region, so that its two parts lie a globe apart.
    pub(crate) fn is_torn(&self) -> bool {
        let (Bounds { west, east, .. }, lat) = (self.bounds, self.bounds.middle().lat);
        if !self.is_projected() || east - west >= 180.0 {
            return false;
        }
        let lons =
            (0..=POINTS_A_SIDE).map(|at| west + (east - west) * at as f64 / POINTS_A_SIDE as f64);
        let eastings: Vec<f64> = lons
            .filter_map(|lon| Some(self.project(lon, lat)?.x))
            .collect();
        let half = self.transform()[1] * self.width() as f64 / 2.0;
        eastings
            .windows(2)
            .any(|pair| (pair[1] - pair[0]).abs() > half)
    }

    /// GDAL's geotransform. A grid across 180° is continuous, with longitudes past it.
    pub(crate) fn transform(&self) -> [f64; 6] {
        let Window { columns, rows } = &self.window;
        match &self.frame {
            Frame::Geographic(SourceGrid { x, y }) => {
                let (dx, dy) = (x.step(), y.step());
                let west = earth::wrap(x.at(columns.start) + dx / 4.0) - 0.75 * dx;
                [west, dx, 0.0, y.at(rows.end - 1) + dy / 2.0, 0.0, -dy]
            }
            Frame::Projected { step, .. } => [
                columns.start as f64 * step,
                *step,
                0.0,
                rows.end as f64 * step,
                0.0,
                -step,
            ],
        }
    }

    /// A longitude as the geotransform counts it, so that a vector lies over the rasters on both
    /// sides of 180°.
    pub(crate) fn longitude(&self, lon: f64) -> f64 {
        let [west, dx, ..] = self.transform();
        Bounds::point(
            if self.is_projected() {
                0.0
            } else {
                west + dx * self.width() as f64 / 2.0
            },
            0.0,
        )
        .near(lon)
    }

    /// A place in the grid's CRS.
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

    /// The row and column of the cell that holds a place.
    pub(crate) fn cell_at(&self, lon: f64, lat: f64) -> Option<CellIndex> {
        let Window { columns, rows } = &self.window;
        let (row, column) = match &self.frame {
            Frame::Geographic(SourceGrid { x, y }) => (
                y.offset_in(rows, y.nearest(lat)?)? as i64,
                x.offset_in(columns, x.nearest(lon)?)? as i64,
            ),
            Frame::Projected { step, .. } => {
                let Coord { x, y } = self.project(lon, lat)?;
                (
                    (y / step).floor() as i64 - rows.start,
                    (x / step).floor() as i64 - columns.start,
                )
            }
        };
        Some(CellIndex {
            row: self.height() as i64 - 1 - row,
            column,
        })
        .filter(|&CellIndex { row, column }| self.whole().index_of(row, column).is_some())
    }

    /// The frame's nodes under a tile.
    pub(super) fn window_of(&self, tile: &Tile) -> Window {
        let Window { columns, rows } = &self.window;
        Window {
            columns: columns.start + tile.columns.start..columns.start + tile.columns.end,
            rows: rows.end - tile.rows.end..rows.end - tile.rows.start,
        }
    }

    /// The part of the region that a tile covers, if any.
    pub(crate) fn bounds_of(&self, tile: &Tile) -> Result<Option<Bounds>> {
        if let Frame::Geographic(source_grid) = &self.frame {
            return Ok(Some(source_grid.bounds_of(&self.window_of(tile))));
        }
        let stride = (tile.len() as f64).sqrt() as usize / POINTS_A_SIDE + 1;
        let mut places = Vec::new();
        for part in tile.cut(stride) {
            places.push(self.place(CellIndex {
                row: part.rows.start,
                column: part.columns.start,
            })?);
        }
        let around = Bounds::around(places.into_iter(), self.bounds.middle().lon);
        Ok(around.and_then(|bounds| {
            bounds
                .widened_km(2.0 * stride as f64 * self.cell_km())
                .within(self.bounds)
        }))
    }

    /// The longitude and latitude of a cell's centre.
    pub(crate) fn place(&self, cell: CellIndex) -> Result<LonLat> {
        let Window { columns, rows } = self.window_of(&Tile::cell(cell));
        let (lon, lat) = match &self.frame {
            Frame::Geographic(source_grid) => Ok((
                longitude(&source_grid.x, columns.start),
                source_grid.y.at(rows.start),
            )),
            Frame::Projected {
                projection, step, ..
            } => projection.with(|projector| centre(projector, *step, columns.start, rows.start)),
        }?;
        Ok(LonLat { lon, lat })
    }

    pub(crate) fn places(&self, tile: &Tile) -> Result<Places> {
        let window = self.window_of(tile);
        match &self.frame {
            Frame::Geographic(source_grid) => Ok(geographic_places(source_grid, &window)),
            Frame::Projected {
                projection, step, ..
            } => projection.with(|projector| projected_places(projector, *step, &window)),
        }
    }
}

/// By the node's own index, so that no box changes a longitude's rounding.
fn longitude(x: &Axis, column: i64) -> f64 {
    earth::wrap(x.at(if x.wraps() {
        column.rem_euclid(x.len() as i64)
    } else {
        column
    }))
}

fn geographic_places(SourceGrid { x, y }: &SourceGrid, window: &Window) -> Places {
    let lons: Vec<f64> = window
        .columns
        .clone()
        .map(|column| longitude(x, column))
        .collect();
    let turns: Vec<(f64, f64)> = lons.iter().map(|lon| lon.to_radians().sin_cos()).collect();
    let mut places = Places::default();
    for row in window.rows.clone().rev() {
        let (lat, area_km2) = (
            y.at(row).clamp(-90.0, 90.0),
            earth::cell_area_km2(y.at(row), x.step(), y.step()),
        );
        let parallel = earth::parallel(lat);
        places.lon.extend(&lons);
        places.lat.resize(places.lon.len(), lat);
        places.area_km2.resize(places.lon.len(), area_km2);
        places
            .position
            .extend(turns.iter().map(|&turn| earth::on_parallel(parallel, turn)));
    }
    places
}

fn centre(projector: &Projector, step: f64, column: i64, row: i64) -> (f64, f64) {
    let place = projector.unproject((column as f64 + 0.5) * step, (row as f64 + 0.5) * step);
    place
        .filter(|place| place.lat.abs() <= 90.0)
        .map_or((f64::NAN, f64::NAN), |LonLat { lon, lat }| {
            (earth::wrap(lon), lat)
        })
}

/// A cell's true area is spanned by half the way between its neighbours on each axis.
fn projected_places(projector: &Projector, step: f64, Window { columns, rows }: &Window) -> Places {
    let wider = Window {
        columns: columns.start - 1..columns.end + 1,
        rows: rows.start - 1..rows.end + 1,
    };
    let centres: Vec<(f64, f64)> = wider
        .nodes()
        .map(|(column, row)| centre(projector, step, column, row))
        .collect();
    let positions: Vec<Ecef> = centres
        .iter()
        .map(|&(lon, lat)| earth::position(lon, lat))
        .collect();
    let (mut places, width) = (Places::default(), wider.width());
    for at in (1..wider.height() - 1)
        .rev()
        .flat_map(|row| row * width + 1..(row + 1) * width - 1)
    {
        let across = |apart: usize| {
            [0, 1, 2].map(|axis| (positions[at + apart][axis] - positions[at - apart][axis]) / 2.0)
        };
        let (a, b) = (across(1), across(width));
        let normal = [
            a[1] * b[2] - a[2] * b[1],
            a[2] * b[0] - a[0] * b[2],
            a[0] * b[1] - a[1] * b[0],
        ];
        let area_km2 = earth::chord_squared(normal, [0.0; 3]).sqrt();
        let (lon, lat) = if area_km2.is_nan() {
            (f64::NAN, f64::NAN)
        } else {
            centres[at]
        };
        places.lon.push(lon);
        places.lat.push(lat);
        places.position.push(positions[at]);
        places.area_km2.push(area_km2);
    }
    places
}

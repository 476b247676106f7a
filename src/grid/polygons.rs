//! Which cells lie in some polygons. A cell does if its centre does.

use geo::{BoundingRect, LineString, Polygon};

use super::output::Frame;
use super::runs::RunLengthMask;
use super::{
    Axis, Bounds, FractionalIndex, LonLat, OutputGrid, Places, SourceGrid, Tile, Window,
    WindowOffset, earth,
};
use crate::numerics::min_max;

/// For a projected grid, polygons are rasterised in longitude and latitude, this many times finer
/// than its cells. A border is then misplaced by no more than a sixteenth of a cell on each axis.
const OVERSAMPLING: f64 = 8.0;

/// Polygons in longitude and latitude.
pub(crate) struct PolygonSet(Vec<BoundedPolygon>);

struct BoundedPolygon {
    bounds: Bounds,
    polygon: Polygon,
}

impl PolygonSet {
    /// Keeps those of `polygons` that reach into `region`.
    pub(crate) fn new<'a>(polygons: impl Iterator<Item = &'a Polygon>, region: Bounds) -> Self {
        let mut kept = Vec::new();
        for polygon in polygons {
            let Some(rect) = polygon.bounding_rect() else {
                continue;
            };
            let bounds = Bounds {
                west: rect.min().x,
                south: rect.min().y,
                east: rect.max().x,
                north: rect.max().y,
            };
            if bounds.overlaps(&region) {
                let polygon = polygon.clone();
                kept.push(BoundedPolygon { bounds, polygon });
            }
        }
        Self(kept)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn polygons(&self) -> impl Iterator<Item = &Polygon> {
        self.0.iter().map(|bounded| &bounded.polygon)
    }

    /// For each cell of `tile`, whether a polygon covers it. It is `None` if none comes near.
    ///
    /// The `places` and the `bounds` are the tile's.
    pub(crate) fn cover(
        &self,
        grid: &OutputGrid,
        tile: &Tile,
        places: &Places,
        bounds: Bounds,
    ) -> Option<Vec<bool>> {
        let bounds = bounds.widened_km(grid.cell_km());
        let mut nearby = Vec::new();
        for bounded in &self.0 {
            if bounded.bounds.overlaps(&bounds) {
                nearby.push(&bounded.polygon);
            }
        }
        if nearby.is_empty() {
            return None;
        }

        Some(match &grid.frame {
            Frame::Geographic(frame) => cover_geographic(&nearby, frame, &grid.window_of(tile)),
            Frame::Projected { .. } => cover_projected(&nearby, grid.cell_km(), places, bounds),
        })
    }
}

/// Which cells have their centre in some polygons, throughout a box. It is kept as runs.
pub(crate) struct HeldCentres {
    lattice: SourceGrid,
    bounds: Bounds,
    window: Window,
    mask: RunLengthMask,
}

impl HeldCentres {
    /// Rasterises `polygons` in `bounds`, on the nodes that [`PolygonSet::cover`] uses.
    pub(crate) fn new(polygons: &[&Polygon], grid: &OutputGrid, bounds: Bounds) -> Self {
        match &grid.frame {
            Frame::Geographic(frame) => Self::on(frame.clone(), polygons, bounds),
            Frame::Projected { .. } => {
                let step_deg = grid.cell_km() / earth::MIN_KM_PER_DEGREE / OVERSAMPLING;
                let lattice = SourceGrid {
                    x: Axis::unbounded(step_deg, true),
                    y: Axis::unbounded(step_deg, false),
                };
                Self::on(lattice, polygons, bounds.beside(&Bounds::point(0.0, 0.0)))
            }
        }
    }

    fn on(lattice: SourceGrid, polygons: &[&Polygon], bounds: Bounds) -> Self {
        let nodes = |axis: &Axis, low: f64, high: f64| {
            axis.index_of(low).round() as i64..axis.index_of(high).round() as i64 + 1
        };
        let window = Window {
            columns: nodes(&lattice.x, bounds.west, bounds.east),
            rows: nodes(&lattice.y, bounds.south, bounds.north),
        };
        Self {
            mask: lattice.cover(&window, polygons.iter().copied()),
            lattice,
            bounds,
            window,
        }
    }

    /// Whether the polygons hold the `centre` of a cell. They hold none outside the box.
    pub(crate) fn contains(&self, centre: LonLat) -> bool {
        if !self.bounds.contains(centre.lon, centre.lat) {
            return false;
        }
        let column = self.lattice.x.index_of(self.bounds.near(centre.lon));
        let row = self.lattice.y.index_of(centre.lat);
        self.mask.contains(WindowOffset {
            column: (column.round() as i64 - self.window.columns.start) as usize,
            row: (row.round() as i64 - self.window.rows.start) as usize,
        })
    }

    /// The area of the cells in `region` that are held. On a projected grid it is an estimate.
    pub(crate) fn area_km2(&self, region: Bounds) -> f64 {
        let SourceGrid { x, y } = &self.lattice;
        let region = region.beside(&self.bounds);
        let offset_of = |lon| x.index_of(lon).ceil() - self.window.columns.start as f64;
        let first = offset_of(region.west);
        let end = offset_of(region.east);

        let mut area_km2 = 0.0;
        for (row, runs) in self.window.rows.clone().zip(&self.mask.rows) {
            let lat = y.at(row);
            if (region.south..=region.north).contains(&lat) {
                let clamped = |offset: u32| f64::from(offset).max(first).min(end);
                let lengths = runs.iter().map(|run| clamped(run.end) - clamped(run.start));
                area_km2 += lengths.sum::<f64>() * earth::cell_area_km2(lat, x.step(), y.step());
            }
        }
        area_km2
    }
}

/// Rasterises the polygons on the output's own cells, and lists those from the north.
fn cover_geographic(polygons: &[&Polygon], frame: &SourceGrid, window: &Window) -> Vec<bool> {
    let mask = frame.cover(window, polygons.iter().copied());

    let mut covered = vec![false; window.len()];
    let rows_from_north = mask.rows.iter().rev();
    for (cells, runs) in covered.chunks_mut(window.width()).zip(rows_from_north) {
        for run in runs {
            cells[run.start as usize..run.end as usize].fill(true);
        }
    }
    covered
}

/// Rasterises the polygons on a fine geographic grid, and looks up each cell's centre in that.
fn cover_projected(
    polygons: &[&Polygon],
    cell_km: f64,
    places: &Places,
    bounds: Bounds,
) -> Vec<bool> {
    let step_deg = cell_km / earth::MIN_KM_PER_DEGREE / OVERSAMPLING;
    let fine_grid = SourceGrid {
        x: Axis::unbounded(step_deg, true),
        y: Axis::unbounded(step_deg, false),
    };
    let nearest_index = |degrees: f64| (degrees / step_deg).round() as i64;

    let bounds = bounds.beside(&Bounds::point(0.0, 0.0));
    let window = Window {
        columns: nearest_index(bounds.west)..nearest_index(bounds.east) + 1,
        rows: nearest_index(bounds.south)..nearest_index(bounds.north) + 1,
    };
    let mask = fine_grid.cover(&window, polygons.iter().copied());

    let mut covered = vec![false; places.lon.len()];
    for (is_covered, centre) in covered.iter_mut().zip(places.centres()) {
        if !centre.lon.is_nan() {
            *is_covered = mask.contains(WindowOffset {
                column: (nearest_index(bounds.near(centre.lon)) - window.columns.start) as usize,
                row: (nearest_index(centre.lat) - window.rows.start) as usize,
            });
        }
    }
    covered
}

impl SourceGrid {
    /// The nodes of `window` that lie in any of the polygons, with rows from south to north.
    pub(crate) fn cover<'a>(
        &self,
        window: &Window,
        polygons: impl Iterator<Item = &'a Polygon>,
    ) -> RunLengthMask {
        let bounds = self.bounds_of(window);
        let mut mask = RunLengthMask::empty(window.height());
        for polygon in polygons {
            let (west, east) = min_max(polygon.exterior().coords().map(|coord| coord.x));

            // The polygon and the window may count their longitudes whole turns apart.
            for shift in earth::LONGITUDE_SHIFTS_DEG {
                if west + shift <= bounds.east && east + shift >= bounds.west {
                    let rings = std::iter::once(polygon.exterior()).chain(polygon.interiors());
                    mask.add_polygon(window, rings.map(|ring| self.indices_of(ring, shift)));
                }
            }
        }
        mask.normalise();
        mask
    }

    /// The vertices of a ring among the grid's nodes, once it is moved east by `shift_deg`.
    fn indices_of(&self, ring: &LineString, shift_deg: f64) -> Vec<FractionalIndex> {
        ring.coords()
            .map(|coord| FractionalIndex {
                column: self.x.index_of(coord.x + shift_deg),
                row: self.y.index_of(coord.y),
            })
            .collect()
    }
}

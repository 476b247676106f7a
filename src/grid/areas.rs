//! Which cells lie in some polygons. A cell does if its centre does.

use geo::{BoundingRect, Polygon};

use super::output::Frame;
use super::runs::RunLengthMask;
use super::{Axis, Bounds, OutputGrid, Places, SourceGrid, Tile, Window, earth};

/// For a projected grid, polygons are drawn in longitude and latitude this many times finer than
/// its cells.
const FINER: f64 = 8.0;

/// Polygons, each with its box.
pub(crate) struct PolygonSet(Vec<(Bounds, Polygon)>);

impl PolygonSet {
    /// Those of `polygons` that reach into `bounds`.
    pub(crate) fn new<'a>(polygons: impl Iterator<Item = &'a Polygon>, bounds: Bounds) -> Self {
        let boxed = polygons.filter_map(|polygon| {
            let ((west, south), (east, north)) = polygon
                .bounding_rect()
                .map(|rect| (rect.min().x_y(), rect.max().x_y()))?;
            Some((
                Bounds {
                    west,
                    south,
                    east,
                    north,
                },
                polygon,
            ))
        });
        Self(
            boxed
                .filter(|(own, _)| own.overlaps(&bounds))
                .map(|(own, polygon)| (own, polygon.clone()))
                .collect(),
        )
    }

    pub(crate) fn polygons(&self) -> impl Iterator<Item = &Polygon> {
        self.0.iter().map(|(_, polygon)| polygon)
    }

    /// For each cell of `tile`, whether it is covered. `None` if no polygon comes near. `bounds`
    /// are the tile's.
    pub(crate) fn cover(
        &self,
        grid: &OutputGrid,
        tile: &Tile,
        places: &Places,
        bounds: Bounds,
    ) -> Option<Vec<bool>> {
        let bounds = bounds.widened_km(grid.cell_km());
        let mut near = self
            .0
            .iter()
            .filter(|(own, _)| own.overlaps(&bounds))
            .map(|(_, polygon)| polygon)
            .peekable();
        near.peek()?;
        let mut covered = vec![false; tile.len()];
        if let Frame::Geographic(source_grid) = &grid.frame {
            let runs = source_grid.cover(&grid.window_of(tile), near);
            for (cells, row) in covered.chunks_mut(tile.width()).zip(runs.rows.iter().rev()) {
                row.iter()
                    .for_each(|run| cells[run.start as usize..run.end as usize].fill(true));
            }
            return Some(covered);
        }
        let step = grid.cell_km() / earth::MIN_KM_PER_DEGREE / FINER;
        let source_grid = SourceGrid {
            x: Axis::unbounded(step, true),
            y: Axis::unbounded(step, false),
        };
        let node = |degrees: f64| (degrees / step).round() as i64;
        let bounds = bounds.beside(&Bounds::point(0.0, 0.0));
        let window = Window {
            columns: node(bounds.west)..node(bounds.east) + 1,
            rows: node(bounds.south)..node(bounds.north) + 1,
        };
        let runs = source_grid.cover(&window, near);
        for ((cell, &lon), &lat) in covered.iter_mut().zip(&places.lon).zip(&places.lat) {
            *cell = !lon.is_nan()
                && runs.contains(
                    (node(lat) - window.rows.start) as usize,
                    (node(bounds.near(lon)) - window.columns.start) as usize,
                );
        }
        Some(covered)
    }
}

impl SourceGrid {
    /// The nodes of `window` that lie in any of the polygons, with rows from south to north.
    pub(crate) fn cover<'a>(
        &self,
        window: &Window,
        polygons: impl Iterator<Item = &'a Polygon>,
    ) -> RunLengthMask {
        let (bounds, mut runs) = (
            self.bounds_of(window),
            RunLengthMask::empty(window.height()),
        );
        for polygon in polygons {
            let (west, east) =
                crate::numerics::min_max(polygon.exterior().0.iter().map(|coord| coord.x));
            let reaches = |shift: &f64| west + shift <= bounds.east && east + shift >= bounds.west;
            for shift in [-720.0, -360.0, 0.0, 360.0, 720.0]
                .into_iter()
                .filter(reaches)
            {
                let rings = [polygon.exterior()].into_iter().chain(polygon.interiors());
                let in_nodes = |ring: &geo::LineString| {
                    ring.0
                        .iter()
                        .map(|coord| (self.x.index_of(coord.x + shift), self.y.index_of(coord.y)))
                        .collect()
                };
                runs.add_polygon(window, rings.map(in_nodes));
            }
        }
        runs.tidy();
        runs
    }
}

//! The rectangle of the page that shows the grid, and the way from the globe into it.

use std::fmt::Write;

use geo::{Coord, LineString, Simplify};

use crate::grid::{Bounds, LonLat, OutputGrid};
use crate::output::report::page;

/// The room above the frame, which holds the title.
const TOP_MARGIN: f64 = 46.0;
/// The frame stands this far to the right of the page's middle, to leave room for the latitudes.
const SHIFT_RIGHT: f64 = 20.0;
const MAX_WIDTH: f64 = 810.0;
const MAX_HEIGHT: f64 = 640.0;
// A very narrow region is stretched to within these ratios of width to height, so that it shows.
const MIN_ASPECT: f64 = 0.15;
const MAX_ASPECT: f64 = 12.0;
/// Even near a pole, a degree of longitude is drawn with this share of a degree of latitude.
const MIN_LONGITUDE_SCALE: f64 = 0.2;
/// A point this near to the frame counts as inside it, which allows for rounding.
const EDGE_TOLERANCE: f64 = 0.01;
/// Lines are followed this far past the region. A projection may mean nothing much further out.
const LINE_REACH_DEG: f64 = 30.0;
/// Lines lose the detail that is finer than this, which is about half a pixel.
const SIMPLIFY_TOLERANCE: f64 = 0.35;

/// Where the grid lies on the page.
pub(super) struct MapFrame<'a> {
    pub(super) grid: &'a OutputGrid,
    pub(super) left: f64,
    pub(super) top: f64,
    pub(super) width: f64,
    pub(super) height: f64,
}

/// A vertex of a line, on the page.
struct PageVertex {
    point: Coord,
    /// Its longitude, within half a turn of the region's middle.
    lon: f64,
}

impl<'a> MapFrame<'a> {
    /// The largest frame that has the region's shape.
    pub(super) fn new(grid: &'a OutputGrid) -> Self {
        let aspect = aspect_ratio(grid).clamp(MIN_ASPECT, MAX_ASPECT);
        let width = MAX_WIDTH.min(MAX_HEIGHT * aspect);
        Self {
            grid,
            left: (page::WIDTH - width) / 2.0 + SHIFT_RIGHT,
            top: TOP_MARGIN,
            width,
            height: width / aspect,
        }
    }

    pub(super) fn bottom(&self) -> f64 {
        self.top + self.height
    }

    /// Where a place is on the page, or `None` if the grid's CRS does not reach it.
    pub(super) fn to_page(&self, place: LonLat) -> Option<Coord> {
        let [west, x_step, _, north, _, y_step] = self.grid.transform();
        let projected = self.grid.project(place.lon, place.lat)?;
        let column = (projected.x - west) / x_step;
        let row = (projected.y - north) / y_step;

        Some(Coord {
            x: self.left + column / self.grid.width() as f64 * self.width,
            y: self.top + row / self.grid.height() as f64 * self.height,
        })
    }

    /// The first vertex of a line in longitude and latitude that lies in the frame, on the page.
    pub(super) fn entry_of(&self, line: &LineString) -> Option<Coord> {
        for &Coord { x: lon, y: lat } in line.coords() {
            if let Some(point) = self.to_page(LonLat { lon, lat })
                && self.contains(point)
            {
                return Some(point);
            }
        }
        None
    }

    fn contains(&self, point: Coord) -> bool {
        let across = self.left - EDGE_TOLERANCE..=self.left + self.width + EDGE_TOLERANCE;
        let down = self.top - EDGE_TOLERANCE..=self.bottom() + EDGE_TOLERANCE;
        across.contains(&point.x) && down.contains(&point.y)
    }

    /// Lines in longitude and latitude as SVG path data, with no detail finer than a pixel.
    pub(super) fn path_data<'b>(&self, lines: impl IntoIterator<Item = &'b LineString>) -> String {
        let bounds = self.grid.bounds();
        let reach = bounds.widened_deg(LINE_REACH_DEG, LINE_REACH_DEG);

        let mut data = String::new();
        for line in lines {
            let vertices = self.vertices_within(&reach, line);
            // A line that leaves by one side of the globe does not come back across the map.
            for part in vertices.chunk_by(|a, b| (a.lon - b.lon).abs() < 180.0) {
                if part.len() > 1 {
                    push_subpath(&mut data, part);
                }
            }
        }
        data
    }

    fn vertices_within(&self, reach: &Bounds, line: &LineString) -> Vec<PageVertex> {
        let mut vertices = Vec::new();
        for &Coord { x: lon, y: lat } in line.coords() {
            if reach.contains(lon, lat)
                && let Some(point) = self.to_page(LonLat { lon, lat })
            {
                vertices.push(PageVertex {
                    point,
                    lon: reach.near(lon),
                });
            }
        }
        vertices
    }
}

/// The grid's width over its height, as they are on the ground at its middle latitude.
fn aspect_ratio(grid: &OutputGrid) -> f64 {
    let x_scale = if grid.is_projected() {
        1.0
    } else {
        let middle_lat = grid.bounds().middle().lat;
        middle_lat.to_radians().cos().max(MIN_LONGITUDE_SCALE)
    };

    // Rows run from north to south, so `y_step` is negative.
    let [_, x_step, _, _, _, y_step] = grid.transform();
    let width = grid.width() as f64 * x_step * x_scale;
    let height = grid.height() as f64 * -y_step;
    width / height
}

/// Simplifies an unbroken part of a line, and appends it to SVG path data.
fn push_subpath(data: &mut String, vertices: &[PageVertex]) {
    let line: LineString = vertices.iter().map(|vertex| vertex.point).collect();
    for (index, point) in line.simplify(SIMPLIFY_TOLERANCE).coords().enumerate() {
        let command = if index == 0 { 'M' } else { 'L' };
        write!(data, "{command}{:.1} {:.1}", point.x, point.y).expect("a string takes any text");
    }
}

//! Whether the polygons of a layer lie over a bathymetry's land or its sea.

use std::ops::Range;

use geo::{BoundingRect, Polygon, Rect};

use crate::error::Result;
use crate::grid::{Bounds, Window};
use crate::input::Bathymetry;
use crate::input::vector::{self, Feature, rings};

/// No more rows and columns of the bathymetry than this are looked at.
const MAX_SAMPLED_LINES: usize = 64;
/// Polders and tidal flats lie above this, so anything lower is sea.
const SEA_BELOW_M: f32 = -10.0;
/// Fewer nodes say nothing, since a coarse grid misses whole islands.
const MIN_NODES: usize = 10;

/// Each share is `None` if there are too few nodes to tell.
pub(crate) struct Footprint {
    /// The share of the polygons that lies over the sea.
    pub(crate) over_sea: Option<f64>,
    /// The share of the polygons that lies over land.
    pub(crate) over_land: Option<f64>,
    /// The share of the bathymetry's land that the polygons cover.
    pub(crate) land_covered: Option<f64>,
}

/// A node of the bathymetry that has a value.
struct SampledNode {
    elevation_m: f32,
    is_covered: bool,
}

impl Footprint {
    pub(super) fn of(features: &[Feature], bathymetry: &Bathymetry) -> Result<Self> {
        let mut polygons = Vec::new();
        for polygon in features.iter().flat_map(|feature| &feature.polygons) {
            polygons.extend(polygon.bounding_rect().map(|rect| (polygon, rect)));
        }

        let whole = bathymetry.source_grid().bounds();
        let mut under = match whole.intersection(vector::bounds(features)) {
            Some(shared) => sample(&polygons, bathymetry, shared)?,
            None => Vec::new(),
        };
        under.retain(|node| node.is_covered);
        let mut land = sample(&polygons, bathymetry, whole)?;
        land.retain(|node| node.elevation_m >= 0.0);

        Ok(Self {
            over_sea: share(&under, |node| node.elevation_m < SEA_BELOW_M),
            over_land: share(&under, |node| node.elevation_m >= 0.0),
            land_covered: share(&land, |node| node.is_covered),
        })
    }
}

fn share(nodes: &[SampledNode], counts: impl Fn(&SampledNode) -> bool) -> Option<f64> {
    let counted = nodes.iter().filter(|node| counts(node)).count();
    (nodes.len() >= MIN_NODES).then(|| counted as f64 / nodes.len() as f64)
}

/// Evenly spread nodes within `bounds`. Each polygon comes with the box around it.
fn sample(
    polygons: &[(&Polygon, Rect)],
    bathymetry: &Bathymetry,
    bounds: Bounds,
) -> Result<Vec<SampledNode>> {
    let grid = bathymetry.source_grid();
    let window = grid.window(bounds, 0);
    let columns = spread(&window.columns);
    if columns.is_empty() {
        return Ok(Vec::new());
    }
    let lons: Vec<f64> = columns.iter().map(|&column| grid.x.at(column)).collect();

    let mut nodes = Vec::new();
    for row in spread(&window.rows) {
        let elevations_m = bathymetry.read(&Window {
            columns: window.columns.clone(),
            rows: row..row + 1,
        })?;
        let covered = covered_along(polygons, grid.y.at(row), &lons);
        for (column, is_covered) in columns.iter().zip(covered) {
            nodes.push(SampledNode {
                elevation_m: elevations_m[(0, (column - window.columns.start) as usize)],
                is_covered,
            });
        }
    }
    nodes.retain(|node| !node.elevation_m.is_nan());
    Ok(nodes)
}

fn spread(indices: &Range<i64>) -> Vec<i64> {
    let step = indices.clone().count().div_ceil(MAX_SAMPLED_LINES);
    indices.clone().step_by(step.max(1)).collect()
}

/// Whether any polygon holds each of `lons` on the parallel `lat`, by the even-odd rule.
fn covered_along(polygons: &[(&Polygon, Rect)], lat: f64, lons: &[f64]) -> Vec<bool> {
    let mut covered = vec![false; lons.len()];
    for (polygon, rect) in polygons {
        if lat < rect.min().y || lat > rect.max().y {
            continue;
        }
        let crossings = crossings(polygon, lat);
        let middle = Bounds::point(rect.center().x, lat);
        for (is_covered, &lon) in covered.iter_mut().zip(lons) {
            let lon = middle.near(lon);
            let to_the_west = crossings.iter().filter(|&&crossing| crossing < lon);
            *is_covered |= to_the_west.count() % 2 == 1;
        }
    }
    covered
}

/// The longitudes at which the rings of a polygon cross the parallel `lat`.
fn crossings(polygon: &Polygon, lat: f64) -> Vec<f64> {
    let mut lons = Vec::new();
    for edge in rings(polygon).flat_map(|ring| ring.lines()) {
        if (edge.start.y > lat) != (edge.end.y > lat) {
            lons.push(edge.start.x + edge.dx() * (lat - edge.start.y) / edge.dy());
        }
    }
    lons
}

//! Where the data on land end. A cell near that edge may have a nearer shore that nobody has seen.

use super::shore::{FIRST_MARGIN_KM, surveyed_edges};
use super::survey::Survey;
use super::{Coastline, SeaRules};
use crate::grid::runs::{Connectivity, RunLengthMask};
use crate::grid::{Bounds, Edge, NearestIndex, SourceGrid, earth};

/// Data that pass this latitude reach the pole, and have no edge on that side.
const POLAR_LAT: f64 = 89.9;
/// A coastline and the bathymetry's shore are assumed to differ by up to this many cells.
const SHORE_MISMATCH_CELLS: f64 = 2.0;
/// The two are assumed to differ by this distance besides, however fine the cells are.
const SHORE_MISMATCH_KM: f64 = 2.0;

/// The area in which land is known.
pub(super) struct LandExtent {
    /// The box around the bathymetry and any coastline.
    bounds: Bounds,
    /// What may be a shore, and has no distance measured to it: the bathymetry's shore past the
    /// coastline's extent, or without a coastline the edges of its empty areas.
    omitted_shore: NearestIndex,
}

impl LandExtent {
    pub(super) fn new(survey: &Survey, coastline: Option<&Coastline>, rules: SeaRules) -> Self {
        let mut bounds = survey.area.source_grid.bounds();
        let mut omitted_edges;

        if let Some(coastline) = coastline {
            let drawn = coastline.land.bounds();
            bounds = bounds.hull(drawn.beside(&bounds));

            let SourceGrid { x, y } = &survey.area.source_grid;
            let lon_margin = SHORE_MISMATCH_CELLS * x.step();
            let lat_margin = SHORE_MISMATCH_CELLS * y.step();
            let near_drawn = drawn
                .widened_deg(lon_margin, lat_margin)
                .widened_km(SHORE_MISMATCH_KM);
            omitted_edges = surveyed_edges(survey, rules);
            omitted_edges.retain(|edge| !near_drawn.meets(edge));
        } else {
            omitted_edges = edges_of_empty_areas(survey, rules);
        }

        Self {
            bounds,
            omitted_shore: NearestIndex::new(omitted_edges.into_iter()),
        }
    }

    /// Whether the data on land end nearer to a place than `distance_km`.
    pub(super) fn ends_within(&self, lon: f64, lat: f64, distance_km: f64) -> bool {
        let lon = self.bounds.near(lon);
        let distance_deg = distance_km / earth::MEAN_KM_PER_DEGREE;
        self.has_parallel_within(lat, distance_deg)
            || self.has_meridian_within(lon, lat, distance_deg)
            || self.has_omitted_shore_within(lon, lat, distance_km)
    }

    /// Whether the southern or the northern edge is within an arc of `distance_deg`.
    fn has_parallel_within(&self, lat: f64, distance_deg: f64) -> bool {
        let Bounds { south, north, .. } = self.bounds;
        (south > -POLAR_LAT && lat - south < distance_deg)
            || (north < POLAR_LAT && north - lat < distance_deg)
    }

    /// Whether the western or the eastern edge is within an arc of `distance_deg`.
    fn has_meridian_within(&self, lon: f64, lat: f64, distance_deg: f64) -> bool {
        let Bounds { west, east, .. } = self.bounds;
        let has_sides = east - west < Bounds::GLOBAL_WIDTH_DEG;
        let lon_to_side = (lon - west).min(east - lon);

        // Off the equator a meridian is nearer than its degrees say, by the cosine of the latitude.
        // That is no less than 1 - |lat| / 90°, which rules out most cells without trigonometry.
        let may_be_within = has_sides && lon_to_side < distance_deg * 90.0 / (90.0 - lat.abs());
        if !may_be_within {
            return false;
        }

        let sin_arc = lon_to_side.min(90.0).to_radians().sin() * lat.to_radians().cos();
        sin_arc.asin().to_degrees() < distance_deg
    }

    fn has_omitted_shore_within(&self, lon: f64, lat: f64, distance_km: f64) -> bool {
        if self.omitted_shore.is_empty() {
            return false;
        }
        // Every survey reaches this far, so the size of the region cannot change the answer.
        let reach_km = distance_km.min(FIRST_MARGIN_KM);
        self.omitted_shore
            .has_vertex_within(earth::position(lon, lat), reach_km)
    }
}

/// The edges between the water and those areas without elevations that could hide a shore.
fn edges_of_empty_areas(survey: &Survey, rules: SeaRules) -> Vec<Edge> {
    let area = &survey.area;
    let everything = RunLengthMask::full(area.window.width(), area.window.height());
    let empty = everything.without(&survey.water).without(&survey.land);
    let areas = area.bodies(&empty, Connectivity::SidesAndCorners, &area.window);
    let large = areas.select(|body| rules.can_land_on(body));
    area.edges_between(&large, &survey.water)
}

//! The shore that distances are measured to, from the user's coastline or from the bathymetry.

use std::f64::consts::PI;

use geo::Polygon;

use super::survey::Survey;
use super::survey_area::Body;
use super::{Coastline, SeaRules};
use crate::grid::runs::Connectivity;
use crate::grid::{Bounds, Edge, NearestIndex, earth};
use crate::input::vector::rings;

/// Land is first looked for this far around a region, so every survey reaches at least this far.
pub(super) const FIRST_MARGIN_KM: f64 = 250.0;
/// A margin grows by no more than this factor at once, since nearer land may well turn up.
pub(super) const MAX_MARGIN_GROWTH: f64 = 4.0;
/// A coastline's margin grows by this much more than it must, so that the next try is enough.
const COASTLINE_MARGIN_SLACK_KM: f64 = 1.0;
/// No two places lie further apart than half the Earth's circumference.
const MAX_DISTANCE_KM: f64 = PI * earth::MEAN_RADIUS_KM;
/// The distance to the shore is bounded from a mesh over the region, of this many intervals a side.
const MESH_INTERVALS: usize = 48;

/// The shore near a region, and what is needed to tell whether a wider survey could change it.
pub(super) struct Shore {
    pub(super) index: NearestIndex,
    /// How far around the region the survey must reach to hold every cell's nearest shore.
    pub(super) needed_margin_km: f64,
    /// Whether land within that reach was too small to count only as far as the survey showed it.
    pub(super) has_doubtful_land: bool,
}

impl Shore {
    /// As much of the coastline as can be nearest to a cell of `region`. It needs no survey.
    ///
    /// The outlines of the `lakes` that are studied as a sea are a shore too.
    pub(super) fn from_coastline(
        coastline: &Coastline,
        lakes: &[Polygon],
        region: Bounds,
        rules: SeaRules,
    ) -> Self {
        let lake_lines = lakes.iter().flat_map(rings).flat_map(|ring| ring.lines());
        let lake_edges: Vec<Edge> = lake_lines.map(|line| [line.start, line.end]).collect();

        let mut margin_km = FIRST_MARGIN_KM;
        loop {
            let reach = region.widened_km(margin_km);
            let mut edges = coastline.shore(reach, rules.min_landing_area_km2);
            edges.extend(&lake_edges);
            let index = NearestIndex::new(edges.into_iter());

            let furthest_km = furthest_km(&index, region, |_, _| true);
            if furthest_km <= margin_km || margin_km > MAX_DISTANCE_KM {
                return Self {
                    index,
                    needed_margin_km: 0.0,
                    has_doubtful_land: false,
                };
            }
            margin_km = furthest_km.min(MAX_MARGIN_GROWTH * margin_km) + COASTLINE_MARGIN_SLACK_KM;
        }
    }

    /// The bathymetry's own shore, from a survey that reaches `margin_km` around `region`.
    pub(super) fn from_survey(
        survey: &Survey,
        region: Bounds,
        margin_km: f64,
        rules: SeaRules,
    ) -> Self {
        let index = NearestIndex::new(surveyed_edges(survey, rules).into_iter());
        let needed_margin_km = furthest_km(&index, region, |lon, lat| survey.is_water(lon, lat));

        // Land that the window cuts may be larger than it looks.
        let area = &survey.area;
        let in_reach = region.widened_km(needed_margin_km.min(margin_km));
        let relevant = area.source_grid.window(in_reach, 0);
        let masses = area.bodies(&survey.land, Connectivity::SidesAndCorners, &relevant);
        let is_doubtful =
            |mass: &Body| mass.is_truncated && mass.is_relevant && !rules.can_land_on(mass);

        Self {
            index,
            needed_margin_km,
            has_doubtful_land: masses.by_label.iter().any(is_doubtful),
        }
    }
}

/// The edges of the bathymetry's land, where it is large enough to land a cable on.
pub(super) fn surveyed_edges(survey: &Survey, rules: SeaRules) -> Vec<Edge> {
    let area = &survey.area;
    let masses = area.bodies(&survey.land, Connectivity::SidesAndCorners, &area.window);
    let large_land = masses.select(|mass| rules.can_land_on(mass));
    area.edges_between(&large_land, &survey.water)
}

/// An upper bound on the distance to `shore` from the places in `region` where `is_water` holds.
///
/// It is the greatest distance from a point of a mesh, plus the diagonal of the mesh's cells.
fn furthest_km(shore: &NearestIndex, region: Bounds, is_water: impl Fn(f64, f64) -> bool) -> f64 {
    let lon_step = (region.east - region.west) / MESH_INTERVALS as f64;
    let lat_step = (region.north - region.south) / MESH_INTERVALS as f64;

    let mut furthest_km: f64 = 0.0;
    for column in 0..=MESH_INTERVALS {
        for row in 0..=MESH_INTERVALS {
            let lon = region.west + column as f64 * lon_step;
            let lat = region.south + row as f64 * lat_step;
            if is_water(lon, lat) {
                let distance_km = shore.distance_km(earth::position(lon, lat));
                furthest_km = furthest_km.max(distance_km.unwrap_or(f64::INFINITY));
            }
        }
    }

    let diagonal_km = lon_step.hypot(lat_step) * earth::MAX_KM_PER_DEGREE;
    furthest_km + diagonal_km
}

//! The sea around some cells, and the routes across it.

use crate::error::Result;
use crate::grid::earth::Ecef;
use crate::grid::{Bounds, NearestIndex, NodeField};
use crate::plan::Plan;
use crate::sea::{Harbour, Routes, Sea, SeaRules};

/// A harbour further inland is not used.
const INLAND_KM: f64 = 200.0;
/// A longer route is as none.
pub(crate) const FURTHEST_KM: f64 = 3000.0;
const FIRST_MARGIN_KM: f64 = 300.0;

pub(crate) struct Terrain {
    pub(crate) sea: Sea,
    pub(crate) to_ports: Option<Routes>,
    pub(crate) to_grid: Option<Routes>,
    /// The grid points, if a plant on land must be near one.
    pub(crate) overland: Option<NearestIndex>,
}

impl Terrain {
    /// For the cells in `bounds`. The survey widens until no route could be shortened by going
    /// outside it.
    pub(crate) fn new(plan: &Plan, bounds: Bounds) -> Result<Self> {
        let (inputs, resource, bounds) = (
            &plan.inputs,
            &plan.pipeline.resource,
            bounds.widened_km(plan.halo_km),
        );
        let rules = SeaRules {
            min_landing_area_km2: resource.min_landing_area_km2,
            min_enclosed_sea_km2: resource.min_enclosed_sea_km2,
        };
        let steps = inputs
            .series()
            .map(|(_, series)| series.source_grid.x.step().max(series.source_grid.y.step()));
        let reach_deg = steps.fold(0.0, f64::max) * (NodeField::MARGIN_NODES + 1) as f64;
        let mut margin_km = if inputs.ports.is_some() || inputs.grid_points.is_some() {
            FIRST_MARGIN_KM
        } else {
            0.0
        };
        loop {
            let surroundings = bounds
                .widened_deg(reach_deg, reach_deg)
                .hull(bounds.widened_km(margin_km));
            let sea = Sea::survey(
                &inputs.bathymetry,
                inputs.coastline.as_ref(),
                bounds,
                surroundings,
                rules,
            )?;
            let routes = |harbours: &Option<Vec<Harbour>>| {
                harbours
                    .as_ref()
                    .map(|harbours| Routes::new(&sea, harbours, INLAND_KM))
            };
            let (to_ports, to_grid) =
                rayon::join(|| routes(&inputs.ports), || routes(&inputs.grid_points));
            let longest_km = to_ports
                .iter()
                .chain(&to_grid)
                .map(|routes| routes.longest_km(bounds))
                .fold(0.0, f64::max);
            if longest_km.min(FURTHEST_KM) <= margin_km || sea.is_whole() {
                return Ok(Self {
                    sea,
                    to_ports,
                    to_grid,
                    overland: overland(plan),
                });
            }
            margin_km = if longest_km.is_finite() {
                1.01 * longest_km
            } else {
                3.2 * margin_km
            }
            .min(FURTHEST_KM);
        }
    }
}

fn overland(plan: &Plan) -> Option<NearestIndex> {
    let mut plants = plan.plants.iter().map(|plant_plan| &plant_plan.plant);
    let is_wanted =
        plants.any(|plant| plant.is_on_land() && plant.limits.max_distance_to_grid_km.is_some());
    let points = plan.inputs.grid_points.as_ref().filter(|_| is_wanted)?;
    Some(NearestIndex::new(
        points
            .iter()
            .map(|point| [(point.lon, point.lat).into(); 2]),
    ))
}

/// The distance by sea, infinite if there is no route, and the harbour that it leads to.
pub(crate) fn route(routes: &Routes, node: (i64, i64), position: Ecef) -> (f64, Option<usize>) {
    routes
        .from(node, position)
        .filter(|(km, _)| *km <= FURTHEST_KM)
        .map_or((f64::INFINITY, None), |(km, harbour)| (km, Some(harbour)))
}

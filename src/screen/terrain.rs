//! The sea around some cells, and the routes across it.

use geo::Coord;

use crate::error::Result;
use crate::grid::earth::Ecef;
use crate::grid::{Bounds, NearestIndex, NodeField, NodeIndex, PolygonSet};
use crate::plan::Plan;
use crate::sea::{Harbour, Route, Routes, Sea};

/// A harbour that lies further than this from the sea is not used.
const MAX_INLAND_KM: f64 = 200.0;
/// A longer route counts as none, which limits how much of the sea must be surveyed.
pub(crate) const MAX_ROUTE_KM: f64 = 3000.0;
/// Routes are first looked for this far around the cells.
const FIRST_MARGIN_KM: f64 = 300.0;
/// The next margin is this many times the longest route, so that it is sure to hold that route.
const MARGIN_PER_LONGEST_ROUTE: f64 = 1.01;
/// While some water has no route, the margin grows by this factor. Two such steps reach the limit.
const MARGIN_GROWTH: f64 = 3.2;

pub(crate) struct Terrain {
    pub(crate) sea: Sea,
    /// The lakes that reach the cells.
    pub(crate) lakes: PolygonSet,
    /// The lagoons that reach the cells.
    pub(crate) lagoons: PolygonSet,
    /// The routes to the ports, if the pipeline gives any.
    pub(crate) to_ports: Option<Routes>,
    /// The routes to the points where a cable can join the grid, if the pipeline gives any.
    pub(crate) to_grid: Option<Routes>,
    /// Those points for straight distances over land, if a plant on land must be near one.
    pub(crate) overland: Option<NearestIndex>,
}

impl Terrain {
    /// Surveys the sea for the cells in `bounds`.
    ///
    /// The survey widens until no route could be shortened by going outside it.
    pub(crate) fn new(plan: &Plan, bounds: Bounds) -> Result<Self> {
        let bounds = bounds.widened_km(plan.halo_km);
        let has_harbours = plan.inputs.ports.is_some() || plan.inputs.grid_points.is_some();

        let mut margin_km = if has_harbours { FIRST_MARGIN_KM } else { 0.0 };
        loop {
            let sea = survey(plan, bounds, margin_km)?;
            let (to_ports, to_grid) = rayon::join(
                || routes_to(&sea, plan.inputs.ports.as_deref()),
                || routes_to(&sea, plan.inputs.grid_points.as_deref()),
            );

            let mut longest_km: f64 = 0.0;
            for routes in to_ports.iter().chain(&to_grid) {
                longest_km = longest_km.max(routes.longest_km(bounds));
            }
            if longest_km.min(MAX_ROUTE_KM) <= margin_km || sea.is_whole() {
                let lakes = &plan.inputs.lakes;
                let reach = bounds.widened_km(plan.region.grid.cell_km());
                return Ok(Self {
                    sea,
                    lakes: PolygonSet::new(lakes.polygons().iter(), reach),
                    lagoons: PolygonSet::new(lakes.lagoons().iter(), reach),
                    to_ports,
                    to_grid,
                    overland: grid_points_overland(plan),
                });
            }
            margin_km = next_margin_km(margin_km, longest_km);
        }
    }
}

/// Surveys the sea as far as `margin_km` around `bounds`, and at least as far as resampling and
/// rays look.
pub(crate) fn survey(plan: &Plan, bounds: Bounds, margin_km: f64) -> Result<Sea> {
    let inputs = &plan.inputs;
    let mut coarsest_step_deg: f64 = 0.0;
    for (_, series) in inputs.series() {
        coarsest_step_deg = coarsest_step_deg.max(series.source_grid.coarser_step_deg());
    }

    // Land may stand between a cell and any node that it draws on, anywhere in that node's cell.
    let reach_deg = coarsest_step_deg * (NodeField::MARGIN_NODES + 1) as f64;
    let mut surroundings = bounds
        .widened_deg(reach_deg, reach_deg)
        .hull(bounds.widened_km(margin_km));
    if let Some(step) = &plan.nearshore {
        let served = bounds.widened_km(plan.region.grid.cell_km());
        surroundings =
            surroundings.hull(step.surroundings(served, inputs.bathymetry.source_grid()));
    }

    let rules = plan.sea_rules();
    let coastline = inputs.coastline.as_ref();
    let sea = Sea::survey(
        &inputs.bathymetry,
        coastline,
        &inputs.lakes,
        bounds,
        surroundings,
        rules,
    )?;
    plan.check_waves_position(&sea)?;
    Ok(sea)
}

fn routes_to(sea: &Sea, harbours: Option<&[Harbour]>) -> Option<Routes> {
    Some(Routes::new(sea, harbours?, MAX_INLAND_KM))
}

fn next_margin_km(margin_km: f64, longest_route_km: f64) -> f64 {
    let wanted_km = if longest_route_km.is_finite() {
        MARGIN_PER_LONGEST_ROUTE * longest_route_km
    } else {
        MARGIN_GROWTH * margin_km
    };
    wanted_km.min(MAX_ROUTE_KM)
}

/// Indexes the grid points, if there are any and a plant on land has a rule that needs them.
fn grid_points_overland(plan: &Plan) -> Option<NearestIndex> {
    let points = plan.inputs.grid_points.as_ref()?;
    let is_needed = plan.plants.iter().any(|plant_plan| {
        let plant = &plant_plan.plant;
        plant.is_on_land() && plant.limits.max_distance_to_grid_km.is_some()
    });
    if !is_needed {
        return None;
    }

    let coords = points.iter().map(|point| Coord {
        x: point.lon,
        y: point.lat,
    });
    Some(NearestIndex::new(coords.map(|coord| [coord, coord])))
}

/// The route from a place at sea, unless there is none within [`MAX_ROUTE_KM`].
///
/// The place lies in the cell of the bathymetry's `node`.
pub(crate) fn usable_route(routes: &Routes, node: NodeIndex, position: Ecef) -> Option<Route> {
    let route = routes.shortest(node, position)?;
    (route.length_km <= MAX_ROUTE_KM).then_some(route)
}

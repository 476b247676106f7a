//! The notices that come from setting a plan's inputs, region and plants against each other.

use super::{Plan, harbours, messages};
use crate::cell::Better;
use crate::input::kinds::COASTLINE;
use crate::plant::ConfiguredPlant;
use crate::rank::Criteria;
use crate::resource::ResourceSettings;
use crate::text::{Notice, Text};

pub(super) fn of(plan: &Plan) -> Vec<Notice> {
    let mut notices = Vec::new();
    for (source, series) in plan.inputs.series() {
        let extent = series.source_grid.bounds();
        if !extent.overlaps(&plan.bounds()) {
            notices.push(messages::input_outside_region(extent).about(source.key()));
        }
    }

    let bathymetry = plan.inputs.bathymetry.source_grid().bounds();
    for (key, places) in [
        ("ports", &plan.inputs.ports),
        ("grid_points", &plan.inputs.grid_points),
    ] {
        let places = places.as_deref().unwrap_or_default();
        for notice in harbours::unused(places, plan.bounds(), bathymetry) {
            notices.push(notice.about(key));
        }
    }

    if may_land_on_empty_islands(plan) {
        notices.push(messages::any_island_is_shore().about(COASTLINE.key));
    }

    for planned in &plan.plants {
        let on_ranking = of_ranking(&planned.criteria);
        for notice in of_plant(plan, &planned.plant).into_iter().chain(on_ranking) {
            notices.push(notice.about(&planned.plant.name));
        }
    }
    notices
}

/// Whether cables go to the nearest of the atlas's shores, with no limit that the user has raised.
fn may_land_on_empty_islands(plan: &Plan) -> bool {
    let usual_km2 = ResourceSettings::default().min_landing_area_km2;
    plan.inputs.provenance.is_atlas(COASTLINE.key)
        && plan.inputs.grid_points.is_none()
        && plan.pipeline.resource.min_landing_area_km2 <= usual_km2
        && plan
            .plants
            .iter()
            .any(|planned| !planned.plant.is_on_land())
}

/// Says which end of a layer wins, wherever that is not the layer's better end.
fn of_ranking(criteria: &Criteria) -> Vec<Notice> {
    let mut notices = Vec::new();
    for &(layer, weight) in &criteria.0 {
        let (preferred, end) = if weight > 0.0 {
            (Better::Lower, Text::new("lower", "más bajos"))
        } else {
            (Better::Higher, Text::new("higher", "más altos"))
        };
        if preferred != layer.better {
            notices.push(messages::ranking_prefers(end, layer.name));
        }
    }
    notices
}

fn of_plant(plan: &Plan, plant: &ConfiguredPlant) -> Vec<Notice> {
    let mut notices = Vec::new();
    let run_year = plan.pipeline.terms.price_year;
    let plant_year = plant.finance.terms().price_year;
    if plant_year != run_year && plant.competes() && plan.plants.len() > 1 {
        notices.push(messages::price_year_differs(plant_year, run_year));
    }

    let limits = &plant.limits;
    if limits.max_distance_to_port_km.is_some()
        && plan.inputs.ports.is_none()
        && !plant.is_on_land()
    {
        notices.push(messages::shore_stands_in_for_port());
    }
    if limits.max_distance_to_grid_km.is_some() && plan.inputs.grid_points.is_none() {
        notices.push(if plant.is_on_land() {
            messages::distance_to_grid_not_tested()
        } else {
            messages::shore_stands_in_for_grid()
        });
    }
    notices
}

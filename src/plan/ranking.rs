//! Turns the weights of `[ranking]` into the criteria of each plant.

use crate::cell::Layer;
use crate::error::{Error, Result};
use crate::pipeline::Pipeline;
use crate::plant::{CYCLONE_LOSS, ConfiguredPlant, results};
use crate::rank::Criteria;
use crate::resource::{DISTANCE_TO_GRID, DISTANCE_TO_PORT, ResourceMaps};
use crate::settings::unknown;

/// Each plant is ranked by those of the weighted layers that it has, and is made to write them.
///
/// A plant that has none of them is ranked by its cost, or by its energy if it has no costs.
pub(super) fn criteria(
    pipeline: &Pipeline,
    maps: &ResourceMaps,
    plants: &mut [ConfiguredPlant],
) -> Result<Vec<Criteria>> {
    let mut weighted: Vec<Vec<(&'static Layer, f64)>> = vec![Vec::new(); plants.len()];
    for (name, &weight) in &pipeline.ranking.weights {
        let layers = layer_for_each_plant(pipeline, maps, plants, name)
            .map_err(|error| error.under(&format!("ranking.weights.{name}")))?;
        for (layer, weighted) in layers.into_iter().zip(&mut weighted) {
            if let Some(layer) = layer
                && weight != 0.0
            {
                weighted.push((layer, weight));
            }
        }
    }

    let mut criteria = Vec::new();
    for (plant, mut weighted) in plants.iter().zip(weighted) {
        if weighted.is_empty() {
            let layer = if plant.traits.is_costed {
                plant.cost_layer()
            } else {
                &results::ENERGY
            };
            weighted.push((layer, 1.0));
        }
        criteria.push(Criteria::new(&weighted));
    }
    Ok(criteria)
}

/// The layer that `name` means for each plant: the plant's own, or else a resource layer.
fn layer_for_each_plant(
    pipeline: &Pipeline,
    maps: &ResourceMaps,
    plants: &mut [ConfiguredPlant],
    name: &str,
) -> Result<Vec<Option<&'static Layer>>> {
    for (layer, input) in [
        (&DISTANCE_TO_PORT, "ports"),
        (&DISTANCE_TO_GRID, "grid_points"),
    ] {
        if layer.is_called(name) && pipeline.input(input).is_none() {
            return Err(Error::input(format!("it needs `inputs.{input}`; add that")));
        }
    }

    if CYCLONE_LOSS.is_called(name) && !plants.iter().any(|it| CYCLONE_LOSS.is_among(&it.layers)) {
        return Err(Error::input(
            "it needs a wind plant whose `cyclone_loss` is \"no_yaw\" or \"yaw\"; set that",
        ));
    }

    let resource_layer = maps
        .layers
        .iter()
        .copied()
        .find(|layer| layer.is_called(name));
    let mut layers = Vec::new();
    for plant in plants.iter_mut() {
        // For a plant that makes heat, `lcoe` stands for its cost of heat.
        let name = if results::LCOE.is_called(name) {
            plant.cost_layer().name
        } else {
            name
        };
        layers.push(plant.add_layer(name).or(resource_layer));
    }

    if resource_layer.is_none() && layers.iter().all(Option::is_none) {
        let plant_layers = plants.iter().flat_map(|plant| &plant.layers);
        let valid: Vec<&str> = maps
            .layers
            .iter()
            .chain(plant_layers)
            .map(|layer| layer.name)
            .collect();
        return Err(Error::input(unknown("layer", name, &valid)));
    }
    Ok(layers)
}

//! Builds a pipeline's resource maps and plants, and gathers the reductions that they need.

use std::cell::RefCell;
use std::sync::Arc;

use super::inputs::Inputs;
use super::{PlantPlan, messages, nearshore, ranking};
use crate::error::{Error, Result};
use crate::input::{FileIdentity, kinds, resolve, text};
use crate::nearshore::NearshoreStep;
use crate::pipeline::Pipeline;
use crate::plant::{ConfiguredPlant, PlantConfig, ReadFile, untaken_finance};
use crate::rank::Draws;
use crate::record::Source;
use crate::resource::{
    DISTANCE_TO_GRID, DISTANCE_TO_PORT, Reduction, ReductionRegistry, ResourceMaps,
};
use crate::text::Notice;

/// Which resource layers a plan computes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ResourceScope {
    WrittenLayers,
    AllLayers,
}

pub(super) struct Models {
    pub(super) reductions: Vec<Arc<dyn Reduction>>,
    pub(super) nearshore: Option<NearshoreStep>,
    pub(super) maps: ResourceMaps,
    pub(super) plants: Vec<PlantPlan>,
    /// The files that the plants' settings name, such as power curves.
    pub(super) tables: Vec<FileIdentity>,
    pub(super) notices: Vec<Notice>,
    pub(super) fallbacks: Vec<(Source, Notice)>,
}

impl Models {
    pub(super) fn build(
        pipeline: &Pipeline,
        inputs: &Inputs,
        scope: ResourceScope,
        traces_waves: bool,
    ) -> Result<Self> {
        let tables = RefCell::new(Vec::new());
        let read_file = |path: &str| read_table(pipeline, path, &mut tables.borrow_mut());
        let climate = inputs.climate();
        let mut registry = ReductionRegistry::new(&climate, &pipeline.resource);
        let cyclones = inputs.cyclones.as_ref();
        registry.cyclones = cyclones.map(|it| it.climate.settings.clone());
        registry.nearshore = traces_waves.then(Vec::new);
        let maps = resource_maps(pipeline, inputs, &mut registry, scope)?;

        let mut plants = Vec::new();
        for (name, config) in &pipeline.plants {
            let plant = config
                .clone()
                .build(name, &pipeline.finance, &mut registry, &read_file);
            plants.push(plant.map_err(|error| error.under(&format!("plants.{name}")))?);
        }
        let criteria = ranking::criteria(pipeline, &maps, &mut plants)?;

        // The draws build the plants again with other settings, whose notices are not the run's.
        let mut notices = registry.notices.clone();
        let fallbacks = registry.fallbacks.clone();
        let draws = draws(pipeline, &plants, &mut registry, &read_file)
            .map_err(|error| error.under("uncertainty"))?;

        let configs = pipeline.plants.iter().map(|(_, config)| config);
        notices.extend(untaken_finance(
            &pipeline.finance,
            &Vec::from_iter(configs.zip(&plants)),
        ));

        let mut plant_plans = Vec::new();
        for ((plant, criteria), draws) in plants.into_iter().zip(criteria).zip(draws) {
            notices.extend(notices_of_plant(&plant, draws.as_ref()));
            if draws.as_ref().is_some_and(Draws::are_all_alike) {
                notices.push(messages::uncertainty_does_not_apply().about(&plant.name));
            }
            plant_plans.push(PlantPlan {
                plant,
                criteria,
                draws,
                exclusions: Vec::new(),
            });
        }
        let means = registry.nearshore.take();
        let step = means.map(|means| nearshore::step(inputs, &mut registry, means));
        Ok(Self {
            nearshore: step.transpose()?,
            reductions: registry.reductions,
            maps,
            plants: plant_plans,
            tables: tables.take(),
            notices,
            fallbacks,
        })
    }
}

/// What a plant's draws have to say, and whether its energy may reach its rating in some cells.
fn notices_of_plant(plant: &ConfiguredPlant, draws: Option<&Draws>) -> Vec<Notice> {
    let mut notices = Vec::new();
    let multiplier = plant.common.energy_multiplier;
    let mut drawn_factor = 1.0;
    if let Some(draws) = draws {
        notices.extend(draws.notices.iter().cloned());
        drawn_factor = draws.high_energy_factor();
    }
    let rating = plant.traits.rating;
    notices.extend(rating.notice_of_multiplier(multiplier, drawn_factor));
    notices
        .into_iter()
        .map(|notice| notice.about(&plant.name))
        .collect()
}

/// Reads a file that a plant's setting names, and adds it to the `tables` that have been read.
fn read_table(
    pipeline: &Pipeline,
    path: &str,
    tables: &mut Vec<FileIdentity>,
) -> Result<(String, String)> {
    let (file, _) = text::split_sheet(path);
    let identity = FileIdentity::of(&resolve(file, pipeline.folder())?)?;
    if !tables.contains(&identity) {
        tables.push(identity);
    }
    text::named(path, pipeline.folder())
}

/// The resource layers, with the distances to any ports and grid points, and the ranking's layers.
fn resource_maps(
    pipeline: &Pipeline,
    inputs: &Inputs,
    registry: &mut ReductionRegistry,
    scope: ResourceScope,
) -> Result<ResourceMaps> {
    let mut also = Vec::new();
    if inputs.ports.is_some() {
        also.push(DISTANCE_TO_PORT.name.to_owned());
    }
    if inputs.grid_points.is_some() {
        also.push(DISTANCE_TO_GRID.name.to_owned());
    }
    also.extend(pipeline.ranking.weights.keys().cloned());

    let everything = scope == ResourceScope::AllLayers;
    ResourceMaps::new(registry, &kinds::resource_layers(), &also, everything)
        .map_err(|error| error.under("resource"))
}

/// The draws of `[uncertainty]` for each of `plants`.
fn draws(
    pipeline: &Pipeline,
    plants: &[ConfiguredPlant],
    registry: &mut ReductionRegistry,
    read_file: ReadFile,
) -> Result<Vec<Option<Draws>>> {
    let Some(uncertainty) = &pipeline.uncertainty else {
        return Ok(plants.iter().map(|_| None).collect());
    };

    // A draw that needed a new reduction would have the series read once for every sample.
    let reductions = registry.reductions.len();
    let mut rebuild = |name: &str, config: PlantConfig| {
        config.check_keys(&[])?;
        let plant = config.build(name, &pipeline.finance, registry, read_file)?;
        if registry.reductions.len() > reductions {
            return Err(Error::input(
                "it changes the plant's physics; vary `energy_multiplier` in its place",
            ));
        }
        Ok(plant)
    };

    let configs = pipeline.plants.iter().map(|(_, config)| config);
    let with_configs: Vec<(&PlantConfig, &ConfiguredPlant)> = configs.zip(plants).collect();
    uncertainty.draws(&with_configs, &mut rebuild)
}

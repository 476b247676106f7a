//! All that a run will do, worked out and checked before any series is read.

mod inputs;
mod messages;
mod rasters;
mod region;

use std::cell::RefCell;
use std::sync::Arc;

use inputs::Inputs;
pub(crate) use rasters::{LAYERS, QUALITY};
pub(crate) use region::Region;
use serde_json::{Value, json};

use crate::cell::Layer;
use crate::error::{Error, Result, ensure};
use crate::exclusion::Exclusion;
use crate::grid::Bounds;
use crate::input::provenance::InputProvenance;
use crate::input::{FileIdentity, kinds, resolve, text};
use crate::pipeline::Pipeline;
use crate::plant::{ConfiguredPlant, PlantConfig, results};
use crate::rank::{Criteria, Draws};
use crate::record::Source;
use crate::resource::{self, Reduction, ReductionRegistry, ResourceMaps};
use crate::settings::{to_json, unknown};
use crate::text::{Notice, TextBuf, text};

/// A patch is followed no further past the region's box.
const MAX_HALO_KM: f64 = 2000.0;

/// A plant, with what the pipeline adds to it.
pub(crate) struct PlantPlan {
    pub(crate) plant: ConfiguredPlant,
    pub(crate) criteria: Criteria,
    pub(crate) draws: Option<Draws>,
    /// Which of the exclusions apply to it.
    pub(crate) exclusions: Vec<usize>,
}

pub(crate) struct Plan<'a> {
    pub(crate) pipeline: &'a Pipeline,
    pub(crate) inputs: Inputs,
    pub(crate) region: Region,
    /// How far past the region cells may have to be assessed.
    pub(crate) halo_km: f64,
    pub(crate) exclusions: Vec<Exclusion>,
    /// By slot.
    pub(crate) reductions: Vec<Arc<dyn Reduction>>,
    pub(crate) maps: ResourceMaps,
    pub(crate) plants: Vec<PlantPlan>,
    pub(crate) notices: Vec<Notice>,
    /// More warnings, each for an input that may lack some cell.
    pub(crate) fallbacks: Vec<(Source, Notice)>,
}

/// What the models have been built into.
struct Built {
    reductions: Vec<Arc<dyn Reduction>>,
    maps: ResourceMaps,
    plants: Vec<PlantPlan>,
    tables: Vec<FileIdentity>,
    notices: Vec<Notice>,
    fallbacks: Vec<(Source, Notice)>,
}

impl<'a> Plan<'a> {
    /// For rasters.
    pub(crate) fn new(pipeline: &'a Pipeline) -> Result<Self> {
        Self::build(pipeline, false).map_err(|error| pipeline.locate(error))
    }

    /// With every figure of the resource, for a few cells.
    pub(crate) fn for_sites(pipeline: &'a Pipeline) -> Result<Self> {
        Self::build(pipeline, true).map_err(|error| pipeline.locate(error))
    }

    fn build(pipeline: &'a Pipeline, everything: bool) -> Result<Self> {
        let mut inputs = Inputs::open(pipeline)?;
        let region = Region::new(pipeline, &mut inputs)?;
        let Built {
            reductions,
            maps,
            mut plants,
            tables,
            notices,
            fallbacks,
        } = build_models(pipeline, &inputs, everything)?;
        if !tables.is_empty() {
            inputs.provenance.record(
                &TextBuf::verbatim("tables"),
                InputProvenance::of_files(tables),
                &[],
            );
        }
        if (plants.is_empty()
            || plants
                .iter()
                .any(|plant_plan| !plant_plan.plant.is_on_land()))
            && !inputs.bathymetry.has_sea()?
        {
            let remedy = "it has no sea: no value is below 0. Give a grid of elevations, such as GEBCO's; if depths are positive in it, add `positive = \"down\"` to this input";
            return Err(inputs.bathymetry.error(remedy).under("inputs.bathymetry"));
        }
        // A depth that a file lacks is found now, and not after an hour of reading another.
        for (source, series) in inputs.series() {
            let shapes = reductions
                .iter()
                .map(|reduction| reduction.shape())
                .filter(|shape| shape.source == source);
            let channels = shapes
                .flat_map(|shape| shape.quantities)
                .try_for_each(|quantity| series.channel(quantity).map(drop));
            channels.map_err(|error| error.under(&format!("inputs.{}", source.key())))?;
        }

        let grid = &region.grid;
        let least_km2 = plants
            .iter()
            .map(|plant_plan| plant_plan.plant.common.min_area_km2)
            .fold(0.0, f64::max);
        // The patch that reaches furthest before it is large enough is a strip one cell wide.
        let strip_km = least_km2 / grid.narrowest_km() + 2.0 * grid.cell_km();
        let halo_km = if least_km2 > 0.0 {
            strip_km.min(MAX_HALO_KM)
        } else {
            0.0
        };
        let mut exclusions = Vec::new();
        for (index, (settings, spec)) in pipeline.exclusions.iter().enumerate() {
            let exclusion = Exclusion::open(
                settings,
                spec,
                pipeline.folder(),
                grid.bounds().widened_km(halo_km),
                grid.cell_km(),
            );
            let exclusion = exclusion.map_err(|error| error.under(&format!("exclude[{index}]")))?;
            inputs.provenance.record(
                &text!(
                    "exclusion {code} ({name})",
                    "exclusión {code} ({name})",
                    code = 100 + index,
                    name = &exclusion.name
                ),
                InputProvenance::of_files(exclusion.files.clone()),
                &exclusion.notes,
            );
            plants
                .iter_mut()
                .filter(|plant_plan| exclusion.applies_to(&plant_plan.plant.name))
                .for_each(|plant_plan| plant_plan.exclusions.push(index));
            exclusions.push(exclusion);
        }
        let notices = [inputs.provenance.notices.clone(), notices].concat();
        let mut plan = Self {
            pipeline,
            inputs,
            region,
            halo_km,
            exclusions,
            reductions,
            maps,
            plants,
            notices,
            fallbacks,
        };
        plan.notices.extend(plan.cautions());
        Ok(plan)
    }

    fn cautions(&self) -> Vec<Notice> {
        let (mut cautions, bounds, inputs) = (Vec::new(), self.bounds(), &self.inputs);
        for (source, series) in inputs
            .series()
            .filter(|(_, series)| !series.source_grid.bounds().overlaps(&bounds))
        {
            cautions.push(
                messages::input_outside_region(series.source_grid.bounds()).about(source.key()),
            );
        }
        let (near, known) = (
            bounds.widened_km(200.0),
            inputs.bathymetry.source_grid().bounds(),
        );
        for (key, harbours) in [
            ("ports", &inputs.ports),
            ("grid_points", &inputs.grid_points),
        ] {
            let off = harbours
                .iter()
                .flatten()
                .filter(|harbour| {
                    near.contains(harbour.lon, harbour.lat)
                        && !known.contains(harbour.lon, harbour.lat)
                })
                .count();
            if off > 0 {
                cautions.push(messages::harbours_off_bathymetry(off).about(key));
            }
        }
        let year = self.pipeline.terms.price_year;
        for PlantPlan { plant, .. } in &self.plants {
            let own = plant.finance.terms().price_year;
            if own != year && plant.competes() && self.plants.len() > 1 {
                cautions.push(messages::price_year_differs(own, year).about(&plant.name));
            }
            let limits = &plant.limits;
            if limits.max_distance_to_port_km.is_some()
                && inputs.ports.is_none()
                && !plant.is_on_land()
            {
                cautions.push(messages::shore_stands_in_for_port().about(&plant.name));
            }
            if limits.max_distance_to_grid_km.is_some() && inputs.grid_points.is_none() {
                let notice = if plant.is_on_land() {
                    messages::distance_to_grid_not_tested()
                } else {
                    messages::shore_stands_in_for_grid()
                };
                cautions.push(notice.about(&plant.name));
            }
        }
        cautions
    }

    /// Every warning that may hold, where no run has counted the cells that an input lacks.
    pub(crate) fn possible_notices(&self) -> impl Iterator<Item = &Notice> {
        self.notices
            .iter()
            .chain(self.fallbacks.iter().map(|(_, notice)| notice))
    }

    pub(crate) fn bounds(&self) -> Bounds {
        self.region.grid.bounds()
    }

    /// The pipeline with every default filled in.
    pub(crate) fn resolved(&self) -> Value {
        let pipeline = self.pipeline;
        let given = |key: &str| pipeline.keys.get(key).map_or(Value::Null, to_json);
        let mut resolved = to_json(&pipeline.heading);
        resolved["name"] = json!(pipeline.name());
        resolved["region"] = to_json(&pipeline.region);
        resolved["region"]["boundary"] = given("region")["boundary"].clone();
        resolved["inputs"] = given("inputs");
        resolved["resource"] = to_json(&pipeline.resource);
        resolved["finance"] = to_json(&pipeline.terms);
        resolved["plants"] = self
            .plants
            .iter()
            .map(|PlantPlan { plant, .. }| (plant.name.clone(), plant.settings.clone()))
            .collect();
        let exclusion = |(exclusion, (_, spec)): (&Exclusion, &(_, crate::input::InputSpec))| {
            let mut keys = to_json(&exclusion.settings);
            keys["name"] = json!(exclusion.name);
            to_json(spec)
                .as_object()
                .into_iter()
                .flatten()
                .filter(|(key, value)| !value.is_null() && *key != "axes")
                .for_each(|(key, value)| keys[key] = value.clone());
            keys
        };
        resolved["exclude"] = self
            .exclusions
            .iter()
            .zip(&pipeline.exclusions)
            .map(exclusion)
            .collect();
        resolved["ranking"] = to_json(&pipeline.ranking);
        resolved["uncertainty"] = to_json(&pipeline.uncertainty);
        resolved
    }

    /// A hash of the settings and the input files. Parts of a run must agree on it.
    pub(crate) fn key(&self) -> String {
        blake3::hash(format!("{} {:?}", self.resolved(), self.inputs.provenance.files()).as_bytes())
            .to_hex()
            .to_string()
    }
}

fn build_models(pipeline: &Pipeline, inputs: &Inputs, everything: bool) -> Result<Built> {
    let (climate, tables) = (inputs.climate(), RefCell::new(Vec::new()));
    let files = |path: &str| {
        let identity = FileIdentity::of(&resolve(path, pipeline.folder())?)?;
        let mut tables = tables.borrow_mut();
        if !tables.contains(&identity) {
            tables.push(identity);
        }
        text::named(path, pipeline.folder())
    };
    let mut registry = ReductionRegistry::new(&climate, &pipeline.resource);
    let harbours = [
        (&inputs.ports, &resource::DISTANCE_TO_PORT),
        (&inputs.grid_points, &resource::DISTANCE_TO_GRID),
    ];
    let distances = harbours
        .into_iter()
        .filter(|(harbours, _)| harbours.is_some())
        .map(|(_, layer)| layer.name.to_owned());
    let also: Vec<String> = distances
        .chain(pipeline.ranking.weights.keys().cloned())
        .collect();
    let maps = ResourceMaps::new(&mut registry, &kinds::resource_layers(), &also, everything)
        .map_err(|error| error.under("resource"))?;

    let build = |(name, config): &(String, PlantConfig)| {
        config
            .clone()
            .build(name, &pipeline.finance, &mut registry, &files)
            .map_err(|error| error.under(&format!("plants.{name}")))
    };
    let mut plants: Vec<ConfiguredPlant> =
        pipeline.plants.iter().map(build).collect::<Result<_>>()?;
    let criteria = criteria(pipeline, &maps, &mut plants)?;

    let (count, mut notices, fallbacks) = (
        registry.reductions.len(),
        registry.notices.clone(),
        registry.fallbacks.clone(),
    );
    let mut vary = |name: &str, config: PlantConfig| {
        config.check_keys(&[])?;
        let plant = config.build(name, &pipeline.finance, &mut registry, &files)?;
        (registry.reductions.len() == count)
            .then_some(plant)
            .ok_or_else(|| {
                Error::input(
                    "it changes the plant's physics; vary `energy_multiplier` in its place",
                )
            })
    };
    let pairs: Vec<(&PlantConfig, &ConfiguredPlant)> = pipeline
        .plants
        .iter()
        .map(|(_, config)| config)
        .zip(&plants)
        .collect();
    let draws = pipeline
        .uncertainty
        .as_ref()
        .map(|uncertainty| uncertainty.draws(&pairs, &mut vary))
        .transpose()
        .map_err(|error| error.under("uncertainty"))?;
    for (plant, _) in plants
        .iter()
        .zip(draws.iter().flatten())
        .filter(|(_, draws)| draws.as_ref().is_some_and(Draws::are_all_alike))
    {
        notices.push(messages::uncertainty_does_not_apply().about(&plant.name));
    }
    let mut draws = draws.unwrap_or_default().into_iter();
    let plant_plan = |(plant, criteria)| PlantPlan {
        plant,
        criteria,
        draws: draws.next().flatten(),
        exclusions: Vec::new(),
    };
    let (plants, reductions) = (
        plants.into_iter().zip(criteria).map(plant_plan).collect(),
        registry.reductions,
    );
    Ok(Built {
        reductions,
        maps,
        plants,
        tables: tables.take(),
        notices,
        fallbacks,
    })
}

/// Each plant is ranked by those of the weighted layers that it has; or else by cost, or else by
/// energy.
fn criteria(
    pipeline: &Pipeline,
    maps: &ResourceMaps,
    plants: &mut [ConfiguredPlant],
) -> Result<Vec<Criteria>> {
    let mut weighted: Vec<Vec<(&'static Layer, f64)>> = vec![Vec::new(); plants.len()];
    for (name, &weight) in &pipeline.ranking.weights {
        let shared = maps
            .layers
            .iter()
            .copied()
            .find(|layer| layer.is_called(name));
        for (layer, input) in [
            (&resource::DISTANCE_TO_PORT, "ports"),
            (&resource::DISTANCE_TO_GRID, "grid_points"),
        ] {
            let has_values = !layer.is_called(name) || pipeline.input(input).is_some();
            ensure(
                has_values,
                &format!("ranking.weights.{name}"),
                &format!("it needs `inputs.{input}`; add that"),
            )?;
        }
        let mut is_known = shared.is_some();
        for (plant, weighted) in plants.iter_mut().zip(&mut weighted) {
            let own_name = if results::LCOE.is_called(name) {
                plant.cost_layer().name
            } else {
                name
            };
            let layer = plant.add_layer(own_name).or(shared);
            is_known |= layer.is_some();
            weighted.extend(layer.filter(|_| weight != 0.0).map(|layer| (layer, weight)));
        }
        if !is_known {
            let names: Vec<&str> = maps
                .layers
                .iter()
                .chain(plants.iter().flat_map(|plant| &plant.layers))
                .map(|layer| layer.name)
                .collect();
            return Err(Error::setting(
                &format!("ranking.weights.{name}"),
                unknown("layer", name, &names),
            ));
        }
    }
    let usual = |plant: &ConfiguredPlant| {
        vec![(
            if plant.traits.is_costed {
                plant.cost_layer()
            } else {
                &results::ENERGY
            },
            1.0,
        )]
    };
    Ok(plants
        .iter()
        .zip(weighted)
        .map(|(plant, weighted)| {
            Criteria::new(&if weighted.is_empty() {
                usual(plant)
            } else {
                weighted
            })
        })
        .collect())
}

//! The summary of a run, from the areas and totals that its tiles have counted.

use std::collections::BTreeMap;

use indexmap::IndexMap;

use super::tile_results::{TiledRaster, find_tiles};
use super::{findings, wave_limit};
use crate::cell::{FEASIBLE, Reason};
use crate::error::{Error, Result};
use crate::input::provenance::{InputProvenance, ValidShare};
use crate::output::{
    CheapestArea, Notices, OutputGridDescription, PlantSummary, PotentialUnder, RemovedArea,
    Summary, SupplyStep, ZoneSummary,
};
use crate::pipeline::FORMAT_VERSION;
use crate::plan::{Plan, PlantPlan};
use crate::plant::ConfiguredPlant;
use crate::screen::tally::{Counted, PlantTally, Tally};
use crate::screen::terrain::Terrain;
use crate::text::{Text, TextBuf, text};

/// Everything but the plants' sites, which are ranked later.
pub(super) fn summarise(
    plan: &Plan,
    terrain: &Terrain,
    tally: &Tally,
    rasters: &[TiledRaster],
) -> Result<Summary> {
    let region_km2 = tally.area_km2(Counted::Region);
    if region_km2 == 0.0 {
        return Err(Error::setting(
            "region",
            "no cell's centre lies in it. Check the box against the boundary, or give smaller \
             cells",
        ));
    }

    let mut plants = Vec::new();
    for (plant_plan, plant_tally) in plan.plants.iter().zip(&tally.plants) {
        plants.push(summarise_plant(
            plan,
            terrain,
            plant_plan,
            plant_tally,
            rasters,
        ));
    }
    let mut notices = plan.notices.clone();
    notices.extend(findings::notices(plan, terrain, tally, &plants));

    let heading = &plan.pipeline.heading;
    Ok(Summary {
        seascreen: env!("CARGO_PKG_VERSION"),
        format_version: FORMAT_VERSION,
        name: plan.pipeline.name(),
        notices: Notices {
            all: notices,
            language: heading.language,
        },
        region_km2,
        sea_km2: tally.area_km2(Counted::Sea),
        lake_km2: tally.area_km2(Counted::Lake),
        plants,
        best_technology: cheapest_areas(plan, tally),
        cyclones: None,
        nearshore: plan.nearshore_status,
        grid: OutputGridDescription::new(&plan.region.grid, &plan.region.crs),
        inputs: inputs_with_valid_shares(plan, tally),
        pipeline: plan.resolved(),
        files: plan.files(),
        price_year: plan.pipeline.terms.price_year,
        reference_price_usd_per_mwh: plan.pipeline.report.reference_price_usd_per_mwh,
        credits: plan.credits(),
        data_caveats: plan.data_caveats(),
    })
}

fn cheapest_areas(plan: &Plan, tally: &Tally) -> BTreeMap<usize, CheapestArea> {
    let mut areas = BTreeMap::new();
    for competitor in plan.competitors() {
        let indices = competitor.indices.iter();
        let area = CheapestArea {
            name: competitor.name().english().to_owned(),
            km2: indices
                .map(|&index| tally.area_km2(Counted::Cheapest(index)))
                .sum(),
            plants: Vec::from_iter(competitor.plants.iter().map(|plant| plant.name.clone())),
        };
        areas.insert(competitor.code(), area);
    }
    areas
}

fn inputs_with_valid_shares(plan: &Plan, tally: &Tally) -> IndexMap<String, InputProvenance> {
    let mut inputs = plan.inputs.provenance.entries.clone();
    for (index, input) in plan.inputs.time_series.iter().enumerate() {
        let valid_share = |at_sea| Some(1.0 - tally.gap(index, at_sea)?);
        inputs[input.source().key()].valid_share = Some(ValidShare {
            sea: valid_share(true),
            land: valid_share(false),
        });
    }
    inputs
}

fn summarise_plant(
    plan: &Plan,
    terrain: &Terrain,
    plant_plan: &PlantPlan,
    tally: &PlantTally,
    rasters: &[TiledRaster],
) -> PlantSummary {
    let plant = &plant_plan.plant;
    let mut limited = tally.clone();
    let incoming = wave_limit::limit_totals(plant, terrain, &mut limited);
    let tally = &limited;
    let mut summary = PlantSummary {
        name: plant.name.clone(),
        model: plant.model.name,
        product: plant.traits.product,
        illustrative: plant.is_illustrative,
        price_year: plant.finance.terms().price_year,
        feasible_km2: tally.total.area_km2,
        reasons: removed_areas(plan, plant_plan, tally),
        best_usd_per_mwh: lowest_cost(plant, rasters),
        median_usd_per_mwh: tally.curve.median().map(f64::from),
        capacity_gw: None,
        energy_twh_per_year: None,
        zones: Vec::new(),
        potential: Vec::new(),
        at_reference_price: None,
        incoming,
        assumptions: assumptions(plan, plant_plan),
        to_run_prices: 1.0 / plant.finance.price_factor(plan.pipeline.terms.price_year),
        finance: plant.finance.terms().clone(),
        supply_curve: Vec::new(),
        sites: Vec::new(),
        areas: Vec::new(),
    };

    // A record that is too short to say anything of the climate supports no totals.
    if !plant.is_illustrative {
        summary.capacity_gw = Some(tally.total.capacity_gw);
        summary.energy_twh_per_year = Some(tally.total.energy_twh_per_year);
        summary.zones = zones(plan, tally);
        summary.supply_curve = supply_curve(tally);
    }
    if !plant.is_illustrative && plant.traits.is_costed {
        let ceilings = plan.ceilings(plant);
        let under = |ceiling| PotentialUnder::new(ceiling, tally.curve.at_or_under(ceiling));
        summary.potential = ceilings.listed.into_iter().map(under).collect();
        summary.at_reference_price = ceilings.reference.map(under);
    }
    summary
}

/// What a plant's totals hang on: its siting, its exclusions and its finance.
fn assumptions(plan: &Plan, plant_plan: &PlantPlan) -> Vec<TextBuf> {
    const NO_EXCLUSIONS: Text = Text::new(
        "no exclusion for protected areas or other uses",
        "ninguna exclusión por áreas protegidas u otros usos",
    );
    let indices = plant_plan.exclusions.iter();
    let names = Vec::from_iter(indices.map(|&index| plan.exclusions[index].name.as_str()));
    let exclusions = if names.is_empty() {
        NO_EXCLUSIONS.into()
    } else {
        text!(
            "only the exclusions given ({names})",
            "solo las exclusiones dadas ({names})",
            names = names.join(", "),
        )
    };

    let mut phrases = plant_plan.plant.siting_assumptions();
    phrases.push(exclusions);
    phrases.extend(plant_plan.plant.finance_assumption());
    phrases
}

/// Returns `None` if the plant has no costs, or is feasible nowhere.
fn lowest_cost(plant: &ConfiguredPlant, rasters: &[TiledRaster]) -> Option<f64> {
    let costs = find_tiles(rasters, &plant.name, plant.cost_layer().name)?;
    let (lowest, _) = costs.min_max();
    lowest.is_finite().then_some(lowest)
}

fn removed_areas(
    plan: &Plan,
    plant_plan: &PlantPlan,
    tally: &PlantTally,
) -> BTreeMap<u8, RemovedArea> {
    let first_exclusion = Reason::Excluded(0).code();
    let mut areas = BTreeMap::new();
    for class in plan.reasons(plant_plan) {
        let km2 = match tally.codes_km2.get(&class.code) {
            _ if class.code == FEASIBLE => continue,
            Some(&km2) => km2,
            // That an exclusion removed nothing is worth telling too.
            None if class.code >= first_exclusion => 0.0,
            None => continue,
        };
        areas.insert(class.code, RemovedArea::new(class, km2, &tally.too_far_km2));
    }
    areas
}

fn zones(plan: &Plan, tally: &PlantTally) -> Vec<ZoneSummary> {
    let mut zones = Vec::new();
    for (index, (name, _)) in plan.region.zones.iter().enumerate() {
        // A zone without a feasible cell has no entry, and its totals are zero.
        let total = tally.zones.get(&index).copied().unwrap_or_default();
        zones.push(ZoneSummary {
            name: name.clone(),
            feasible_km2: total.area_km2,
            capacity_gw: total.capacity_gw,
            energy_twh_per_year: total.energy_twh_per_year,
        });
    }
    zones
}

fn supply_curve(tally: &PlantTally) -> Vec<SupplyStep> {
    let mut steps = Vec::new();
    for (cost, cumulative) in tally.curve.steps() {
        steps.push(SupplyStep {
            cost_usd_per_mwh: f64::from(cost),
            cumulative,
        });
    }
    steps
}

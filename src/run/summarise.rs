//! The summary of a run.

use serde_json::{Value, json};

use crate::cell::{FEASIBLE, Reason};
use crate::error::{Error, Result};
use crate::input::provenance::ValidShare;
use crate::output::cog::Tiles;
use crate::output::{Notices, PlantSummary, Raster, Removed, Summary, ZoneSummary};
use crate::pipeline::FORMAT_VERSION;
use crate::plan::{Plan, PlantPlan};
use crate::plant::Product;
use crate::screen::tally::{Counted, PlantTally, Tally};
use crate::screen::terrain::Terrain;

impl Plan<'_> {
    pub(crate) fn grid_facts(&self) -> Value {
        let (grid, crs) = (&self.region.grid, &self.region.crs);
        let crs = if crs.code.is_empty() {
            &crs.wkt
        } else {
            &crs.code
        };
        json!({ "width": grid.width(), "height": grid.height(), "crs": crs, "geotransform": grid.transform(), "extent": grid.bounds().to_string() })
    }
}

/// All but the sites.
pub(crate) fn summarise(
    plan: &Plan,
    terrain: &Terrain,
    tally: &Tally,
    rasters: &[Raster],
    tiles: &[Tiles],
) -> Result<Summary> {
    if tally.area_km2(Counted::Region) == 0.0 {
        return Err(Error::setting(
            "region",
            "no cell's centre lies in it. Check the box against the boundary, or give smaller cells",
        ));
    }
    let plant = |(plant_plan, tally): (&PlantPlan, &PlantTally)| {
        let cost = rasters.iter().position(|raster| {
            raster.folder == plant_plan.plant.name
                && raster.name == plant_plan.plant.cost_layer().name
        });
        of_plant(
            plan,
            plant_plan,
            tally,
            cost.map(|at| tiles[at].min_max().0)
                .filter(|best| best.is_finite()),
        )
    };
    let plants: Vec<PlantSummary> = plan.plants.iter().zip(&tally.plants).map(plant).collect();
    let cheapest = |(index, PlantPlan { plant, .. }): (usize, &PlantPlan)| {
        plant.competes().then(|| {
            (
                (index + 1).to_string(),
                json!({ "name": plant.name, "km2": tally.area_km2(Counted::Cheapest(index)) }),
            )
        })
    };
    let mut inputs = plan.inputs.provenance.entries.clone();
    for (index, input) in plan.inputs.time_series.iter().enumerate() {
        let valid = |at_sea| tally.gap(index, at_sea).map(|gap| 1.0 - gap);
        inputs[input.source().key()].valid_share = Some(ValidShare {
            sea: valid(true),
            land: valid(false),
        });
    }
    let mut notices = plan.notices.clone();
    notices.extend(super::findings::notices(plan, terrain, tally, &plants));
    Ok(Summary {
        seascreen: env!("CARGO_PKG_VERSION"),
        format_version: FORMAT_VERSION,
        name: plan.pipeline.name(),
        notices: Notices {
            all: notices,
            language: plan.pipeline.heading.language,
        },
        region_km2: tally.area_km2(Counted::Region),
        sea_km2: tally.area_km2(Counted::Sea),
        plants,
        best_technology: plan
            .plants
            .iter()
            .enumerate()
            .filter_map(cheapest)
            .collect(),
        grid: plan.grid_facts(),
        inputs,
        pipeline: plan.resolved(),
        files: plan.files(),
    })
}

fn of_plant(
    plan: &Plan,
    plant_plan: &PlantPlan,
    tally: &PlantTally,
    best: Option<f64>,
) -> PlantSummary {
    let (plant, counts) = (&plant_plan.plant, !plant_plan.plant.is_illustrative);
    let removed = |class: crate::output::Class| {
        // An exclusion that removed nothing is worth a line too.
        let km2 = tally
            .codes_km2
            .get(&class.code)
            .copied()
            .or((class.code >= Reason::Excluded(0).code()).then_some(0.0))?;
        (class.code != FEASIBLE).then(|| {
            (
                class.code,
                Removed {
                    name: class.name.english().to_owned(),
                    km2,
                    class,
                },
            )
        })
    };
    let zone = |(index, (name, _)): (usize, &(String, _))| {
        let sum = tally.zones.get(&index).copied().unwrap_or_default();
        ZoneSummary {
            name: name.clone(),
            feasible_km2: sum.area_km2,
            capacity_gw: sum.capacity_gw,
            energy_twh_per_year: sum.energy_twh_per_year,
        }
    };
    PlantSummary {
        name: plant.name.clone(),
        model: plant.model.name,
        product: if plant.traits.product == Product::Heat {
            "heat"
        } else {
            "electricity"
        },
        illustrative: plant.is_illustrative,
        price_year: plant.finance.terms().price_year,
        feasible_km2: tally.total.area_km2,
        reasons: plan
            .reasons(plant_plan)
            .into_iter()
            .filter_map(removed)
            .collect(),
        best_usd_per_mwh: best,
        median_usd_per_mwh: tally.curve.median().map(f64::from),
        capacity_gw: counts.then_some(tally.total.capacity_gw),
        energy_twh_per_year: counts.then_some(tally.total.energy_twh_per_year),
        zones: plan
            .region
            .zones
            .iter()
            .enumerate()
            .filter(|_| counts)
            .map(zone)
            .collect(),
        cost_layer: plant.cost_layer(),
        curve: if counts {
            tally.curve.steps()
        } else {
            Vec::new()
        },
        sites: Vec::new(),
    }
}

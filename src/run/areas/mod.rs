//! A run's candidate areas: picked from its tiles, and then assessed again cell by cell.

mod measure;
mod names;

use measure::PickedArea;
use names::Gazetteer;
use rayon::prelude::*;

use super::best_cells::Penalties;
use super::tile_results::{TileResults, TiledRaster};
use super::{messages, shards};
use crate::error::Result;
use crate::output::{CandidateArea, PlantSummary, Shard, Summary};
use crate::plan::Plan;
use crate::rank::pick_areas;
use crate::screen::terrain::Terrain;

/// Rounding may raise a sum by far less than this share.
const ROUNDING_ALLOWANCE: f64 = 1e-12;

/// Gives each plant of the summary its areas, in order of rank.
pub(super) fn add_to(
    summary: &mut Summary,
    plan: &Plan,
    terrain: &Terrain,
    results: &TileResults,
    rasters: &[TiledRaster],
) -> Result<()> {
    let mut by_plant = Vec::new();
    for (index, plant_plan) in plan.plants.iter().enumerate() {
        let penalties = Penalties::new(plan, index, results, rasters)?;
        let stretches = pick_areas(&plan.pipeline.ranking, &penalties)?.into_iter();
        let picked = stretches.map(|stretch| PickedArea::new(plant_plan, stretch));
        by_plant.push(picked.collect());
    }

    // A merge holds the reductions of only one shard at a time.
    let count = results.shard_count;
    for index in 0..count {
        let shard = Shard { index, count };
        assess_in_shard(plan, terrain, results, shard, &mut by_plant)?;
    }

    let gazetteer = Gazetteer::new(plan, terrain, summary.sea_km2 / summary.region_km2);
    let tallies = results.tally(plan).plants;
    for ((plant, picked), tally) in summary.plants.iter_mut().zip(by_plant).zip(tallies) {
        let mut areas = Vec::new();
        for picked in picked {
            areas.extend(picked.finish(plan, terrain, &tally.patches, rasters)?);
        }
        areas.sort_by(|a, b| a.penalty.total_cmp(&b.penalty));
        for (rank, area) in (1..).zip(&mut areas) {
            area.rank = rank;
        }
        gazetteer.name(&mut areas);
        keep_within_total(&mut areas, plant);

        if areas.is_empty() && plant.feasible_km2 > 0.0 && plan.pipeline.ranking.areas > 0 {
            let notice = messages::no_area_holds_a_plant().about(&plant.name);
            summary.notices.all.push(notice);
        }
        plant.areas = areas;
    }
    Ok(())
}

fn assess_in_shard(
    plan: &Plan,
    terrain: &Terrain,
    results: &TileResults,
    shard: Shard,
    by_plant: &mut [Vec<PickedArea>],
) -> Result<()> {
    let tiles = shards::tiles_of(plan, shard);
    let mut in_shard: Vec<&mut PickedArea> = by_plant.iter_mut().flatten().collect();
    in_shard.retain(|picked| picked.reaches(plan, &tiles));
    if in_shard.is_empty() {
        return Ok(());
    }

    results.with_context(plan, terrain, shard, |context| {
        in_shard
            .into_par_iter()
            .try_for_each(|picked| picked.assess(context, &tiles))
    })
}

/// Each wave area is limited as if it stood alone, but one may lie in another's lee.
fn keep_within_total(areas: &mut [CandidateArea], plant: &PlantSummary) {
    let capacities = areas.iter_mut().map(|area| &mut area.capacity_gw);
    scale_down(capacities.flatten().collect(), plant.capacity_gw);
    let energies = areas.iter_mut().map(|area| &mut area.energy_twh_per_year);
    scale_down(energies.flatten().collect(), plant.energy_twh_per_year);
}

fn scale_down(parts: Vec<&mut f64>, total: Option<f64>) {
    let sum: f64 = parts.iter().map(|part| **part).sum();
    if let Some(total) = total
        && sum > total
    {
        for part in parts {
            *part *= total / sum * (1.0 - ROUNDING_ALLOWANCE);
        }
    }
}

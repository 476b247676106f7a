//! A run's best sites, picked from its tiles and then explained one by one.

use rayon::prelude::*;

use super::tile_results::{TileResults, TiledRaster};
use super::{best_cells, shards};
use crate::error::{Error, Result};
use crate::explain::{CellReport, Scope};
use crate::grid::CellIndex;
use crate::output::cog::SIDE;
use crate::output::{Shard, Site};
use crate::plan::{Plan, PlantPlan};
use crate::rank::top_ten_shares;
use crate::screen::context::RunContext;
use crate::screen::terrain::Terrain;

/// One of a plant's best cells.
struct PickedCell<'a> {
    plant_plan: &'a PlantPlan,
    cell: CellIndex,
    penalty: f64,
    /// It explains this plant alone, and is made when the turn of the cell's shard comes.
    report: Option<CellReport>,
}

/// For each plant, its sites in order of rank.
pub(super) fn best_sites(
    plan: &Plan,
    terrain: &Terrain,
    results: &TileResults,
    rasters: &[TiledRaster],
) -> Result<Vec<Vec<Site>>> {
    let mut by_plant: Vec<Vec<PickedCell>> = plan
        .plants
        .par_iter()
        .map(|plant_plan| pick(plan, plant_plan, rasters))
        .collect::<Result<_>>()?;

    // A merge holds the reductions of only one shard at a time.
    let count = results.shard_count;
    for index in 0..count {
        let shard = Shard { index, count };
        explain_in_shard(plan, terrain, results, shard, &mut by_plant)?;
    }

    by_plant
        .into_iter()
        .map(|picked| into_sites(plan, picked))
        .collect()
}

fn pick<'a>(
    plan: &Plan,
    plant_plan: &'a PlantPlan,
    rasters: &[TiledRaster],
) -> Result<Vec<PickedCell<'a>>> {
    let mut picked = Vec::new();
    for scored in best_cells::pick(plan, plant_plan, rasters)? {
        picked.push(PickedCell {
            plant_plan,
            cell: scored.cell,
            penalty: scored.penalty,
            report: None,
        });
    }
    Ok(picked)
}

/// Makes the report of each picked cell that lies in one of the shard's tiles.
fn explain_in_shard(
    plan: &Plan,
    terrain: &Terrain,
    results: &TileResults,
    shard: Shard,
    by_plant: &mut [Vec<PickedCell>],
) -> Result<()> {
    let tiles = shards::tiles_of(plan, shard);
    let mut in_shard: Vec<&mut PickedCell> = by_plant.iter_mut().flatten().collect();
    in_shard.retain(|picked| tiles.contains(&plan.region.grid.tile_holding(picked.cell, SIDE)));
    if in_shard.is_empty() {
        return Ok(());
    }

    results.with_context(plan, terrain, shard, |context| {
        in_shard
            .into_par_iter()
            .try_for_each(|picked| picked.explain(context))
    })
}

impl PickedCell<'_> {
    fn explain(&mut self, context: RunContext) -> Result<()> {
        let plants = std::slice::from_ref(self.plant_plan);
        self.report = CellReport::new(context, self.cell, plants, Scope::Figures)?;
        Ok(())
    }
}

/// Turns one plant's explained cells, which are in order of rank, into its sites.
fn into_sites(plan: &Plan, picked: Vec<PickedCell>) -> Result<Vec<Site>> {
    let has_weights = !plan.pipeline.ranking.weights.is_empty();
    let mut sites = Vec::new();
    let mut drawn_costs = Vec::new();

    for (rank, picked) in (1..).zip(picked) {
        let Some(mut report) = picked.report else {
            return Err(Error::system("a ranked site lies outside the region"));
        };
        let plant = report.plants.remove(0);
        let record = report.record(plan, picked.plant_plan, &plant.explanation);
        sites.push(Site {
            lon: record.centre.lon,
            lat: record.centre.lat,
            rank,
            record,
            top_ten_share: None,
            score: has_weights.then_some(1.0 - picked.penalty),
            explanation: plant.explanation,
        });
        drawn_costs.push(plant.drawn_costs);
    }

    // Without Monte Carlo draws there are no shares.
    let drawn_costs: Vec<&[f64]> = drawn_costs.iter().map(Vec::as_slice).collect();
    for (site, share) in sites.iter_mut().zip(top_ten_shares(&drawn_costs)) {
        site.top_ten_share = Some(share);
    }
    Ok(sites)
}

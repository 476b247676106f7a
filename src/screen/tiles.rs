//! The tile loop: every cell's resource, rules, plants and costs, a tile at a time on every core.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::context::{Block, Detail, RunContext};
use super::patches::too_small;
use super::sampler::Sampler;
use super::tally::{Counted, PlantTally, Tally};
use crate::cell::{Cell, CellOutputs, FEASIBLE, Reason, Surface};
use crate::error::Result;
use crate::exclusion::Coverage;
use crate::grid::Tile;
use crate::output::Raster;
use crate::output::cog::{CELLS, PreviousRaster, SIDE, Spool, Stored};
use crate::plan::{Plan, PlantPlan};
use crate::progress::Progress;
use crate::rank::{Amount, Memo};

/// One raster's tile. The padding keeps the same cell of every raster from competing for one line
/// of the processor's cache.
type TileBuffer = [f32; CELLS + 16];

/// A tile that is done.
#[derive(Serialize, Deserialize)]
pub(crate) struct Screened {
    /// For each raster.
    pub(crate) stored: Vec<Stored>,
    pub(crate) tally: Tally,
}

impl Screened {
    /// A tile with no cell in the region.
    pub(crate) fn empty(rasters: usize) -> Self {
        Self {
            stored: vec![Stored::EMPTY; rasters],
            tally: Tally::default(),
        }
    }
}

/// Where finished tiles go.
pub(crate) struct Sink<'a> {
    pub(crate) rasters: &'a [Raster],
    pub(crate) spool: &'a Spool,
    /// For each raster, as far as it goes.
    pub(crate) earlier: &'a [Option<PreviousRaster>],
}

impl Plan<'_> {
    /// Row by row, as the rasters store them.
    pub(crate) fn tiles(&self) -> Vec<Tile> {
        self.region.grid.whole().cut(SIDE)
    }
}

/// Screens the plan's tiles `which`.
pub(crate) fn screen(
    context: RunContext,
    which: std::ops::Range<usize>,
    sink: &Sink,
    progress: &dyn Progress,
) -> Result<Vec<Screened>> {
    let tiles = context.plan.tiles();
    progress.begin("Screening", which.len() as u64);
    let one = |buffer: &mut Vec<f32>, index: usize| {
        buffer.fill(f32::NAN);
        let buffer: &mut [TileBuffer] = buffer.as_chunks_mut().0;
        let tally = paint(context, &tiles[index], buffer)?;
        let store = |(at, (values, raster)): (usize, (&TileBuffer, &Raster))| {
            sink.spool.store(
                &values[..CELLS],
                raster.has_classes(),
                index,
                sink.earlier.get(at).and_then(Option::as_ref),
            )
        };
        let stored = buffer
            .iter()
            .zip(sink.rasters)
            .enumerate()
            .map(store)
            .collect::<Result<_>>()?;
        progress.advance(1);
        Ok(Screened { stored, tally })
    };
    let buffer = || vec![0.0; size_of::<TileBuffer>() / size_of::<f32>() * sink.rasters.len()];
    which
        .into_par_iter()
        .with_max_len(4)
        .map_init(buffer, one)
        .collect::<Result<_>>()
        .map_err(|error| context.plan.pipeline.locate(error))
}

/// Fills in a tile of each raster, in the order of [`Plan::rasters`].
fn paint(context: RunContext, tile: &Tile, buffer: &mut [TileBuffer]) -> Result<Tally> {
    let plan = context.plan;
    let mut tally = Tally::new(plan.plants.len());
    let mut evaluators: Vec<TileEvaluator> = plan
        .plants
        .iter()
        .map(|plant_plan| TileEvaluator::new(plan, plant_plan))
        .collect();
    let mut resource = CellOutputs::for_map(&plan.maps.layers);
    for part in tile.cut(context.block_side(SIDE)) {
        let Some(block) = context.block(part, plan.bounds())? else {
            continue;
        };
        let cover = |(zone, (_, areas)): (usize, &(_, crate::grid::PolygonSet))| {
            Some((
                zone,
                areas.cover(&plan.region.grid, &block.tile, &block.places, block.bounds)?,
            ))
        };
        let zones: Vec<(usize, Vec<bool>)> = plan
            .region
            .zones
            .iter()
            .enumerate()
            .filter_map(cover)
            .collect();
        for evaluator in &mut evaluators {
            evaluator.is_small = too_small(context, evaluator.plant_plan, &block.tile)?;
        }
        let (mut counters, width) = (AreaCounters::new(plan), block.tile.width());
        let first = (block.tile.rows.start - tile.rows.start) as usize * SIDE
            + (block.tile.columns.start - tile.columns.start) as usize;

        context.visit(&block, Detail::Map, |at, cell, sampler| {
            let (place, area_km2) = (
                first + at / width * SIDE + at % width,
                block.places.area_km2[at],
            );
            let mut layers = buffer.iter_mut();
            let mut put = |values: &[f64]| {
                // The canvas starts as NaN, and most of most layers stays so.
                for (&value, layer) in values
                    .iter()
                    .zip(&mut layers)
                    .filter(|(value, _)| !value.is_nan())
                {
                    layer[place] = value as f32;
                }
            };
            resource.clear();
            plan.maps.fill(cell, &mut resource);
            let quality = context.quality(cell, sampler);
            put(&resource.values);
            put(&[quality.into()]);

            let mut cheapest = (f64::INFINITY, 0);
            for (index, (evaluator, tally)) in
                evaluators.iter_mut().zip(&mut tally.plants).enumerate()
            {
                let cost = evaluator.paint(context, (&block, at), cell, &zones, tally, &mut put)?;
                if let Some(cost) = cost.filter(|cost| *cost < cheapest.0) {
                    cheapest = (cost, index + 1);
                }
            }
            put(&[cheapest.1 as f64]);
            counters.cheapest_km2[cheapest.1] += area_km2;
            counters.add(&block, at, cell, sampler, quality);
            Ok(())
        })?;
        counters.hand_in(&mut tally);
    }
    for (evaluator, tally) in evaluators.iter().zip(&mut tally.plants) {
        tally.codes_km2 = (0..=u8::MAX)
            .zip(evaluator.codes_km2)
            .filter(|(_, km2)| *km2 > 0.0)
            .collect();
    }
    Ok(tally)
}

/// One plant's work on one tile.
struct TileEvaluator<'a> {
    plant_plan: &'a PlantPlan,
    outputs: CellOutputs<'a>,
    /// For the block in hand.
    is_small: Option<Vec<bool>>,
    memo: Memo,
    uncertain_layers: usize,
    /// From its price year to the run's, if it competes with other plants.
    price_factor: Option<f64>,
    codes_km2: [f64; 256],
}

impl<'a> TileEvaluator<'a> {
    fn new(plan: &Plan, plant_plan: &'a PlantPlan) -> Self {
        let plant = &plant_plan.plant;
        Self {
            plant_plan,
            outputs: CellOutputs::for_map(&plant.layers),
            is_small: None,
            memo: Memo::default(),
            uncertain_layers: plant_plan
                .draws
                .as_ref()
                .map_or(0, |draws| draws.layers().len()),
            price_factor: plant
                .competes()
                .then(|| 1.0 / plant.finance.price_factor(plan.pipeline.terms.price_year)),
            codes_km2: [0.0; 256],
        }
    }

    /// Puts a cell's code and figures. Returns the cost at which it competes.
    fn paint(
        &mut self,
        context: RunContext,
        (block, at): (&Block, usize),
        cell: &Cell,
        zones: &[(usize, Vec<bool>)],
        tally: &mut PlantTally,
        put: &mut impl FnMut(&[f64]),
    ) -> Result<Option<f64>> {
        let PlantPlan { plant, draws, .. } = self.plant_plan;
        let in_small_patch = self.is_small.as_ref().is_some_and(|is_small| is_small[at]);
        self.outputs.clear();
        let outcome = plant.assess(
            cell,
            context
                .barred(block, self.plant_plan, at)
                .or(in_small_patch.then_some(Reason::SmallPatch)),
            &mut self.outputs,
        );
        let (code, area_km2) = (
            self.outputs.reason.map_or(FEASIBLE, Reason::code),
            block.places.area_km2[at],
        );
        self.codes_km2[usize::from(code)] += area_km2;
        put(&[code.into()]);
        put(&self.outputs.values);
        let uncertain = match draws.as_ref().zip(outcome.as_ref()) {
            Some((draws, outcome)) => {
                draws.figures(&draws.mix(cell, &outcome.plant_result)?, &mut self.memo)
            }
            None => [f64::NAN; 4],
        };
        put(&uncertain[..self.uncertain_layers]);

        let Some(outcome) = outcome else {
            return Ok(None);
        };
        let amount = Amount::of(&outcome.plant_result, area_km2);
        tally.total += amount;
        zones
            .iter()
            .filter(|(_, covered)| covered[at])
            .for_each(|(zone, _)| *tally.zones.entry(*zone).or_default() += amount);
        if let Some(cost) = outcome.levelised_cost {
            tally.curve.add(cost as f32, amount);
        }
        Ok(outcome
            .levelised_cost
            .zip(self.price_factor)
            .map(|(cost, factor)| cost * factor))
    }
}

/// The areas of one block that are not any one plant's, in arrays, since a map would be slow.
struct AreaCounters {
    /// As in [`AreaCounters::PLAIN`].
    plain_km2: [f64; 8],
    /// By input and by whether the cell is sea: where it was wanted, and where it had nothing.
    inputs_km2: Vec<[[f64; 2]; 2]>,
    /// By exclusion: masked, and uncovered.
    exclusions_km2: Vec<[f64; 2]>,
    /// By code of `best_technology`.
    cheapest_km2: Vec<f64>,
}

impl AreaCounters {
    const PLAIN: [Counted; 8] = {
        use Counted::*;
        [
            Region,
            Sea,
            NoElevation,
            Basin,
            Filled,
            UnsureShore,
            NoRouteToPort,
            NoRouteToGrid,
        ]
    };

    fn new(plan: &Plan) -> Self {
        Self {
            plain_km2: [0.0; 8],
            inputs_km2: vec![[[0.0; 2]; 2]; plan.inputs.time_series.len()],
            exclusions_km2: vec![[0.0; 2]; plan.exclusions.len()],
            cheapest_km2: vec![0.0; plan.plants.len() + 1],
        }
    }

    fn add(&mut self, block: &Block, at: usize, cell: &Cell, sampler: &Sampler, quality: u8) {
        let (area_km2, at_sea) = (
            block.places.area_km2[at],
            cell.surface == Some(Surface::Sea),
        );
        let add = |sums: &mut [f64], counts: &[bool]| {
            sums.iter_mut()
                .zip(counts)
                .for_each(|(sum, &counts)| *sum += if counts { area_km2 } else { 0.0 })
        };
        let unreachable = |km: Option<f64>| km == Some(f64::INFINITY);
        add(
            &mut self.plain_km2,
            &[
                true,
                at_sea,
                cell.surface.is_none(),
                cell.elevation_m < 0.0,
                quality & 1 != 0,
                quality & 2 != 0,
                unreachable(cell.distance_to_port_km),
                unreachable(cell.distance_to_grid_km),
            ],
        );
        for (input, is_lacking) in sampler.asked() {
            add(
                &mut self.inputs_km2[input][usize::from(at_sea)],
                &[true, is_lacking],
            );
        }
        for (sums, verdicts) in self.exclusions_km2.iter_mut().zip(&block.verdicts) {
            add(
                sums,
                &[
                    verdicts[at] == Coverage::Masked,
                    verdicts[at] == Coverage::Uncovered,
                ],
            );
        }
    }

    fn hand_in(self, tally: &mut Tally) {
        Self::PLAIN
            .into_iter()
            .zip(self.plain_km2)
            .for_each(|(what, km2)| tally.count(what, km2));
        for (input, surfaces) in self.inputs_km2.into_iter().enumerate() {
            for (at_sea, [wanted, lacking]) in [false, true].into_iter().zip(surfaces) {
                tally.count(Counted::Wanted(input, at_sea), wanted);
                tally.count(Counted::Lacking(input, at_sea), lacking);
            }
        }
        for (exclusion, [masked, uncovered]) in self.exclusions_km2.into_iter().enumerate() {
            tally.count(Counted::Masked(exclusion), masked);
            tally.count(Counted::Uncovered(exclusion), uncovered);
        }
        self.cheapest_km2[1..]
            .iter()
            .enumerate()
            .for_each(|(plant, &km2)| tally.count(Counted::Cheapest(plant), km2));
    }
}

//! The work on one tile: every cell's resource, rules, plants and costs.

use super::buffer::{CellWriter, TileBuffer};
use super::context::{CellBlock, Detail, RunContext};
use super::counters::AreaCounters;
use super::marine::{IceCounter, count_band_edges};
use super::plant::{PlantEvaluator, ZoneCover};
use super::tally::{Counted, Tally};
use crate::cell::{Cell, CellOutputs};
use crate::error::Result;
use crate::grid::Tile;
use crate::output::cog::SIDE;

/// The class in `best_technology` of a cell where no plant is feasible.
const NO_BEST_TECHNOLOGY: usize = 0;

/// Fills `buffer` with a tile of each raster, and returns the tile's areas and totals.
pub(super) fn evaluate_tile(
    context: RunContext,
    tile: &Tile,
    buffer: &mut TileBuffer,
) -> Result<Tally> {
    buffer.clear();
    let mut evaluator = TileEvaluator::new(context, tile);
    for part in tile.cut(context.block_side(SIDE)) {
        if let Some(block) = context.block(part, context.plan.bounds())? {
            evaluator.evaluate_block(&block, buffer)?;
        }
    }
    Ok(evaluator.finish())
}

/// What is kept from one block of a tile to the next.
struct TileEvaluator<'a> {
    context: RunContext<'a>,
    tile: &'a Tile,
    /// The resource layers of the current cell.
    resource: CellOutputs<'a>,
    plants: Vec<PlantEvaluator<'a>>,
    /// For each plant, its class in `best_technology`.
    technology_codes: Vec<usize>,
    /// The areas so far that are not any one plant's.
    tally: Tally,
}

impl<'a> TileEvaluator<'a> {
    fn new(context: RunContext<'a>, tile: &'a Tile) -> Self {
        let plan = context.plan;
        let mut technology_codes = vec![NO_BEST_TECHNOLOGY; plan.plants.len()];
        for competitor in plan.competitors() {
            for &index in &competitor.indices {
                technology_codes[index] = competitor.code();
            }
        }

        let plants = plan.plants.iter();
        Self {
            context,
            tile,
            resource: CellOutputs::for_map(&plan.maps.layers),
            plants: plants
                .map(|plant_plan| PlantEvaluator::new(context, plant_plan))
                .collect(),
            technology_codes,
            tally: Tally::default(),
        }
    }

    /// Writes the cells of a block. Their values follow the order of `Plan::rasters`.
    fn evaluate_block(&mut self, block: &CellBlock, buffer: &mut TileBuffer) -> Result<()> {
        let context = self.context;
        let zones = ZoneCover::of_block(context.plan, block);
        for plant in &mut self.plants {
            plant.begin_block(block)?;
        }

        let width = block.tile.width();
        let first_row = (block.tile.rows.start - self.tile.rows.start) as usize;
        let first_column = (block.tile.columns.start - self.tile.columns.start) as usize;
        let mut counters = AreaCounters::new(context.plan);
        let mut ice = IceCounter::new(context.plan);

        context.visit(block, Detail::Map, |index, cell, sampler| {
            let row = first_row + index / width;
            let column = first_column + index % width;
            let mut writer = buffer.cell(row * SIDE + column);

            self.resource.clear();
            context.plan.maps.fill(cell, &mut self.resource);
            let quality = context.quality(cell, sampler);
            writer.extend(&self.resource.values);
            writer.push(quality.into());

            let cheapest = self.evaluate_plants(block, index, cell, &zones, &mut writer)?;
            let best_technology =
                cheapest.map_or(NO_BEST_TECHNOLOGY, |plant| self.technology_codes[plant]);
            writer.push(best_technology as f64);

            let area_km2 = block.places.area_km2[index];
            counters.count_surface(cell, quality, area_km2);
            counters.count_inputs(cell, sampler, area_km2);
            counters.count_exclusions(block, index, area_km2);
            counters.count_cheapest(cheapest, area_km2);
            ice.count(cell, sampler, &self.plants, area_km2);
            if let Some(basin) = sampler.missing_basin() {
                self.tally.count(Counted::NoCycloneTracks(basin), area_km2);
            }
            Ok(())
        })?;

        counters.add_to(&mut self.tally);
        ice.add_to(&mut self.tally);
        count_band_edges(context.plan, block, &mut self.tally);
        Ok(())
    }

    /// Writes every plant's layers for one cell, and returns the index of the cheapest plant.
    #[inline(always)]
    fn evaluate_plants(
        &mut self,
        block: &CellBlock,
        index: usize,
        cell: &Cell,
        zones: &[ZoneCover],
        writer: &mut CellWriter,
    ) -> Result<Option<usize>> {
        let mut cheapest = None;
        let mut lowest_cost = f64::INFINITY;
        for (plant_index, plant) in self.plants.iter_mut().enumerate() {
            if let Some(cost) = plant.evaluate(block, index, cell, zones, writer)?
                && cost < lowest_cost
            {
                cheapest = Some(plant_index);
                lowest_cost = cost;
            }
        }
        Ok(cheapest)
    }

    fn finish(self) -> Tally {
        let plants = self.plants.into_iter().map(PlantEvaluator::finish);
        Tally {
            plants: plants.collect(),
            ..self.tally
        }
    }
}

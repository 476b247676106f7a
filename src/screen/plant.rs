//! One plant's work on one tile: its layers in each cell, and its totals.

use super::buffer::CellWriter;
use super::context::{CellBlock, RunContext};
use super::patches::too_small;
use super::tally::PlantTally;
use crate::cell::{Cell, CellOutputs, Destination, FEASIBLE, Reason};
use crate::error::Result;
use crate::grid::{CellIndex, LonLat};
use crate::plan::{Plan, PlantPlan};
use crate::plant::{CYCLONE_CLASS, IncomingWaves};
use crate::rank::{Ceilings, CostClass, DrawOrderMemo, Patch, PatchGrid, Potential, WaveCell};

/// The codes of `feasibility` are bytes, so there are this many.
const CODE_COUNT: usize = u8::MAX as usize + 1;

/// The cells of a block that lie in one of the region's zones.
pub(super) struct ZoneCover {
    /// The zone's index among the region's.
    zone: usize,
    is_covered: Vec<bool>,
}

impl ZoneCover {
    /// The cover of each zone that comes near a block.
    pub(super) fn of_block(plan: &Plan, block: &CellBlock) -> Vec<Self> {
        let grid = &plan.region.grid;
        let mut covers = Vec::new();
        for (zone, (_, polygons)) in plan.region.zones.iter().enumerate() {
            if let Some(is_covered) = polygons.cover(grid, &block.tile, &block.places, block.bounds)
            {
                covers.push(Self { zone, is_covered });
            }
        }
        covers
    }
}

pub(super) struct PlantEvaluator<'a> {
    context: RunContext<'a>,
    plant_plan: &'a PlantPlan,
    /// The plant's layers in the current cell.
    outputs: CellOutputs<'a>,
    /// For each cell of the current block, whether its patch is too small, if the plant asks that.
    in_small_patch: Option<Vec<bool>>,
    /// The results of the uncertainty's draws that cells with similar costs can share.
    memo: DrawOrderMemo,
    /// How many layers of uncertainty follow the plant's own.
    uncertain_layer_count: usize,
    /// The factor from its price year to the run's, if it competes with other plants.
    price_factor: Option<f64>,
    ceilings: Ceilings,
    patch_grid: PatchGrid,
    /// The area with each code of `feasibility`. A map would be too slow to update at every cell.
    km2_by_code: [f64; CODE_COUNT],
    too_far_km2: [f64; Destination::ALL.len()],
    /// The place of `cyclone_class` among its layers, if it has that layer.
    cyclone_class: Option<usize>,
    tally: PlantTally,
}

impl<'a> PlantEvaluator<'a> {
    pub(super) fn new(context: RunContext<'a>, plant_plan: &'a PlantPlan) -> Self {
        let plant = &plant_plan.plant;
        let uncertain_layer_count = match &plant_plan.draws {
            Some(draws) => draws.layers().len(),
            None => 0,
        };
        let price_factor = if plant.competes() {
            let price_year = context.plan.pipeline.terms.price_year;
            Some(1.0 / plant.finance.price_factor(price_year))
        } else {
            None
        };

        Self {
            context,
            plant_plan,
            outputs: CellOutputs::for_map(&plant.layers),
            in_small_patch: None,
            memo: DrawOrderMemo::default(),
            uncertain_layer_count,
            price_factor,
            ceilings: context.plan.ceilings(plant),
            patch_grid: PatchGrid::of(&context.plan.region.grid),
            km2_by_code: [0.0; CODE_COUNT],
            too_far_km2: Default::default(),
            cyclone_class: plant
                .layers
                .iter()
                .position(|it| it.is_among(&[&CYCLONE_CLASS])),
            tally: PlantTally::default(),
        }
    }

    /// Prepares for the cells of a block.
    pub(super) fn begin_block(&mut self, block: &CellBlock) -> Result<()> {
        self.in_small_patch = too_small(self.context, self.plant_plan, &block.tile)?;
        Ok(())
    }

    /// Assesses the block's cell number `index`, writes its layers, and adds it to the totals.
    ///
    /// Returns the cost at which the plant competes there, in the prices of the run's year.
    #[inline]
    pub(super) fn evaluate(
        &mut self,
        block: &CellBlock,
        index: usize,
        cell: &Cell,
        zones: &[ZoneCover],
        writer: &mut CellWriter,
    ) -> Result<Option<f64>> {
        let PlantPlan { plant, draws, .. } = self.plant_plan;
        let area_km2 = block.places.area_km2[index];

        self.outputs.clear();
        let barred = self.barred(block, index);
        let outcome = plant.assess(cell, barred, &mut self.outputs);

        let code = self.outputs.reason.map_or(FEASIBLE, Reason::code);
        self.km2_by_code[usize::from(code)] += area_km2;
        if self.outputs.reason == Some(Reason::TooFar)
            && let Some(destination) = self.outputs.too_far_from
        {
            self.too_far_km2[destination as usize] += area_km2;
        }
        writer.push(code.into());
        writer.extend(&self.outputs.values);

        let Some(outcome) = outcome else {
            writer.skip(self.uncertain_layer_count);
            return Ok(None);
        };
        if let Some(draws) = draws {
            let mix = draws.cost_mix(cell, &outcome.plant_result)?;
            let figures = draws.figures(&mix, &mut self.memo);
            writer.extend(&figures[..self.uncertain_layer_count]);
        }

        let amount = Potential::of(&outcome.plant_result, area_km2);
        self.tally.total += amount;
        if let Some(layer) = self.cyclone_class
            && !self.outputs.values[layer].is_nan()
        {
            self.tally.cyclone_class_km2[self.outputs.values[layer] as usize] += area_km2;
        }
        for cover in zones {
            if cover.is_covered[index] {
                *self.tally.zones.entry(cover.zone).or_default() += amount;
            }
        }

        let cost = outcome.levelised_cost;
        let class = match cost {
            Some(cost) => self.tally.curve.add(cost as f32, &self.ceilings, amount),
            None => CostClass::default(),
        };
        if let Some(waves) = &plant.traits.incoming_waves {
            let patch = self.patch_of(block, index, cell, waves);
            patch.claim(class, None, amount);
            for cover in zones.iter().filter(|cover| cover.is_covered[index]) {
                patch.claim(class, Some(cover.zone), amount);
            }
        }
        Ok(cost
            .zip(self.price_factor)
            .map(|(cost, factor)| cost * factor))
    }

    /// Adds a feasible cell of a wave farm to its patch, and returns that patch.
    fn patch_of(
        &mut self,
        block: &CellBlock,
        index: usize,
        cell: &Cell,
        waves: &IncomingWaves,
    ) -> &mut Patch {
        let corner = block.tile.first_cell();
        let width = block.tile.width();
        let wave_cell = WaveCell {
            index: CellIndex {
                row: corner.row + (index / width) as i64,
                column: corner.column + (index % width) as i64,
            },
            centre: LonLat {
                lon: cell.lon,
                lat: cell.lat,
            },
            area_km2: block.places.area_km2[index],
            power_kw_m: waves.power_kw_m(cell),
        };

        let patch = self.tally.patches.cover(&self.patch_grid, &wave_cell);
        if !patch.has_rose()
            && let Some(rose) = waves.rose(cell)
        {
            patch.set_rose(rose);
        }
        patch
    }

    /// Whether the plant is feasible in the cell that was evaluated last.
    pub(super) fn is_feasible(&self) -> bool {
        self.outputs.reason.is_none()
    }

    /// Why a cell is rejected apart from the plant's own rules: an exclusion, or a small patch.
    #[inline]
    fn barred(&self, block: &CellBlock, index: usize) -> Option<Reason> {
        if let Some(reason) = self.context.barred(block, self.plant_plan, index) {
            return Some(reason);
        }
        let in_small_patch = self.in_small_patch.as_ref()?;
        in_small_patch[index].then_some(Reason::SmallPatch)
    }

    /// The plant's areas and totals for the tile.
    pub(super) fn finish(mut self) -> PlantTally {
        for (code, km2) in (0..=u8::MAX).zip(self.km2_by_code) {
            if km2 > 0.0 {
                self.tally.codes_km2.insert(code, km2);
            }
        }
        for (destination, km2) in Destination::ALL.into_iter().zip(self.too_far_km2) {
            if km2 > 0.0 {
                self.tally.too_far_km2.insert(destination, km2);
            }
        }
        self.tally
    }
}

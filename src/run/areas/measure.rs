//! The figures of one area, from assessing its cells again as the tile loop did.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::cell::CellOutputs;
use crate::error::{Error, Result};
use crate::explain::{CellReport, Scope};
use crate::grid::{CellIndex, Tile};
use crate::numerics::min_max;
use crate::output::cog::{RasterTiles, SIDE};
use crate::output::{CandidateArea, CycloneHazard, RESOURCE_FOLDER, SiteRecord, Spread};
use crate::plan::{Plan, PlantPlan};
use crate::rank::{Patches, Potential, Stretch};
use crate::run::tile_results::{TiledRaster, find_tiles};
use crate::screen::context::{Detail, RunContext};
use crate::screen::terrain::Terrain;
use crate::text::TextBuf;

/// Cells are assessed in blocks of at most this many a side, so that little is read around them.
const MAX_BLOCK_SIDE: usize = 64;

/// What one cell adds to its area.
#[derive(Clone, Copy, Default)]
struct AssessedCell {
    amount: Potential,
    plants: f64,
    // These two have the precision of their rasters, and are NaN where the cell has none.
    cost_usd_per_mwh: f32,
    depth_m: f32,
}

/// An area whose cells are assessed as the turn of their shard comes.
pub(super) struct PickedArea<'a> {
    plant_plan: &'a PlantPlan,
    stretch: Stretch,
    /// There is one for each of the stretch's cells.
    assessed: Vec<AssessedCell>,
    middle: Option<SiteRecord>,
}

impl<'a> PickedArea<'a> {
    pub(super) fn new(plant_plan: &'a PlantPlan, stretch: Stretch) -> Self {
        Self {
            plant_plan,
            assessed: vec![AssessedCell::default(); stretch.cells.len()],
            stretch,
            middle: None,
        }
    }

    /// Whether any of its cells lies in the plan's tiles with these indices.
    pub(super) fn reaches(&self, plan: &Plan, tiles: &Range<usize>) -> bool {
        let mut cells = self.stretch.cells.iter();
        cells.any(|&cell| tiles.contains(&plan.region.grid.tile_holding(cell, SIDE)))
    }

    /// Assesses those of its cells that lie in the plan's tiles with these indices.
    pub(super) fn assess(&mut self, context: RunContext, tiles: &Range<usize>) -> Result<()> {
        let grid = &context.plan.region.grid;
        let is_in_tiles = |cell| tiles.contains(&grid.tile_holding(cell, SIDE));

        let side = context.block_side(MAX_BLOCK_SIDE);
        let mut by_block: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for (member, &cell) in self.stretch.cells.iter().enumerate() {
            if is_in_tiles(cell) {
                let block = grid.tile_holding(cell, side);
                by_block.entry(block).or_default().push(member);
            }
        }
        for members in by_block.values() {
            self.assess_block(context, members)?;
        }

        let middle = self.stretch.middle();
        let plants = std::slice::from_ref(self.plant_plan);
        if is_in_tiles(middle)
            && let Some(report) = CellReport::new(context, middle, plants, Scope::Figures)?
        {
            let explanation = &report.plants[0].explanation;
            self.middle = Some(report.record(context.plan, self.plant_plan, explanation));
        }
        Ok(())
    }

    /// `members` are the indices of some cells of the stretch that lie close together.
    fn assess_block(&mut self, context: RunContext, members: &[usize]) -> Result<()> {
        let cells = &self.stretch.cells;
        let tile = members.iter().map(|&member| Tile::cell(cells[member]));
        let tile = tile.reduce(Tile::enclosing).ok_or_else(outside_region)?;
        let block = context.block(tile, context.plan.bounds())?;
        let mut block = block.ok_or_else(outside_region)?;

        let mut member_at = vec![0; block.tile.len()];
        block.is_inside.fill(false);
        for &member in members {
            if let Some(index) = block.tile.index_of(cells[member]) {
                member_at[index] = member;
                block.is_inside[index] = true;
            }
        }

        let plant = &self.plant_plan.plant;
        let mut outputs = CellOutputs::for_map(&[]);
        context.visit(&block, Detail::Map, |index, cell, _| {
            outputs.clear();
            let Some(outcome) = plant.assess(cell, None, &mut outputs) else {
                return Err(Error::system("a candidate area's cell is not feasible"));
            };
            let area_km2 = block.places.area_km2[index];
            self.assessed[member_at[index]] = AssessedCell {
                amount: Potential::of(&outcome.plant_result, area_km2),
                plants: outcome.plant_result.plants_per_km2 * area_km2,
                cost_usd_per_mwh: outcome.levelised_cost.unwrap_or(f64::NAN) as f32,
                depth_m: cell.depth_m.unwrap_or(f64::NAN) as f32,
            };
            Ok(())
        })
    }

    /// The area, as yet without a rank or a name. It is `None` if it cannot hold one plant.
    pub(super) fn finish(
        self,
        plan: &Plan,
        terrain: &Terrain,
        patches: &Patches,
        rasters: &[TiledRaster],
    ) -> Result<Option<CandidateArea>> {
        let Some(count) = self.count_for_one_plant() else {
            return Ok(None);
        };
        let cells = &self.stretch.cells[..count];
        let assessed = &self.assessed[..count];

        let unlimited = assessed.iter().map(|cell| cell.amount).sum();
        let areas_km2 = assessed.iter().map(|cell| cell.amount.area_km2);
        let sized_cells = cells.iter().copied().zip(areas_km2);
        let amount = patches.limit_part(&plan.region.grid, terrain, sized_cells, unlimited);

        let costs = assessed.iter().map(|cell| cell.cost_usd_per_mwh.into());
        let depths = assessed.iter().map(|cell| cell.depth_m.into());
        let penalties = spread(self.stretch.penalties.iter().copied(), assessed);
        let penalty = penalties.map_or(f64::NAN, |penalties| penalties.median);
        let has_weights = !plan.pipeline.ranking.weights.is_empty();
        let has_totals = !self.plant_plan.plant.is_illustrative;

        Ok(Some(CandidateArea {
            rank: 0,
            name: TextBuf::verbatim(""),
            outline: plan.region.grid.outline(cells)?,
            area_km2: amount.area_km2,
            capacity_gw: has_totals.then_some(amount.capacity_gw),
            energy_twh_per_year: has_totals.then_some(amount.energy_twh_per_year),
            cost_usd_per_mwh: spread(costs, assessed),
            depth_m: spread(depths, assessed),
            hazard: hazard(plan, rasters, cells)?,
            penalty,
            score: has_weights.then_some(1.0 - penalty),
            middle: self.middle.ok_or_else(outside_region)?,
        }))
    }

    /// How many of the stretch's cells the area has, with as many of the reserve as it needs.
    fn count_for_one_plant(&self) -> Option<usize> {
        let mut plants = 0.0;
        for (count, cell) in (1..).zip(&self.assessed) {
            plants += cell.plants;
            if plants >= 1.0 && count >= self.stretch.least_count {
                return Some(count);
            }
        }
        None
    }
}

fn outside_region() -> Error {
    Error::system("a candidate area lies outside the region")
}

/// The extremes and the median by area of a value of each cell. It is `None` if all are NaN.
fn spread(values: impl Iterator<Item = f64>, cells: &[AssessedCell]) -> Option<Spread> {
    let areas_km2 = cells.iter().map(|cell| cell.amount.area_km2);
    let mut weighted: Vec<(f64, f64)> = values.zip(areas_km2).collect();
    weighted.retain(|(value, _)| !value.is_nan());
    weighted.sort_by(|a, b| a.0.total_cmp(&b.0));

    let mut remaining_km2 = weighted.iter().map(|(_, km2)| km2).sum::<f64>() / 2.0;
    let &(median, _) = weighted.iter().find(|(_, km2)| {
        remaining_km2 -= km2;
        remaining_km2 <= 0.0
    })?;
    let (min, max) = min_max(weighted.iter().map(|&(value, _)| value));
    Some(Spread { min, median, max })
}

fn hazard(plan: &Plan, rasters: &[TiledRaster], cells: &[CellIndex]) -> Result<CycloneHazard> {
    let worst = |name| match find_tiles(rasters, RESOURCE_FOLDER, name) {
        Some(tiles) => highest(plan, tiles, cells),
        None => Ok(None),
    };
    Ok(CycloneHazard {
        wind_m_s: worst("cyclone_wind")?,
        max_wind_m_s: worst("cyclone_max_wind")?,
        hurricanes_per_year: worst("hurricane_rate")?,
    })
}

/// A raster's highest value in some cells, if it has any there.
fn highest(plan: &Plan, raster: &RasterTiles, cells: &[CellIndex]) -> Result<Option<f64>> {
    let mut offsets_by_tile: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for &cell in cells {
        let tile = plan.region.grid.tile_holding(cell, SIDE);
        let offset = cell.row as usize % SIDE * SIDE + cell.column as usize % SIDE;
        offsets_by_tile.entry(tile).or_default().push(offset);
    }

    let mut highest = f32::NAN;
    for (tile, offsets) in offsets_by_tile {
        if let Some(values) = raster.values(tile)? {
            let values = offsets.into_iter().map(|offset| values[offset]);
            highest = values.fold(highest, f32::max);
        }
    }
    Ok((!highest.is_nan()).then_some(highest.into()))
}

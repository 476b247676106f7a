//! One plant's best cells, picked from the tiles of its rasters.
//!
//! A cell's penalty is a weighted sum of its criteria, each scaled to its range over all feasible
//! cells. The best value of each criterion in a tile then gives a lower bound on the penalties
//! there, so that only the tiles that could hold a site are scored cell by cell.

use rayon::prelude::*;

use super::tile_results::{TileResults, TiledRaster, find_tiles};
use crate::cell::Layer;
use crate::error::{Error, Result};
use crate::grid::{CellIndex, OutputGrid, Tile};
use crate::numerics::min_max;
use crate::output::RESOURCE_FOLDER;
use crate::output::cog::{RasterTiles, SIDE};
use crate::plan::{Plan, PlantPlan};
use crate::plant::results;
use crate::rank::{Criteria, ScoredCell, ScoredMap, ScoredTile, pick_sites};

const MWH_PER_TWH: f64 = 1e6;
/// Weighted penalties have no natural zero, so a cell counts as twice as bad as another if its
/// penalty is higher by this much.
const DOUBLING_PENALTY: f64 = 0.5;

/// The minimum and the maximum of one criterion, as [`min_max`] gives them: both are infinite if
/// there are no values.
type CriterionRange = (f64, f64);

/// The plant's best cells, in order of rank and no nearer to each other than the ranking allows.
pub(super) fn pick(
    plan: &Plan,
    plant_plan: &PlantPlan,
    rasters: &[TiledRaster],
) -> Result<Vec<ScoredCell>> {
    let scorer = Scorer::new(plan, plant_plan, rasters)?;
    let tile_ranges = scorer.ranges_by_tile()?;
    let region_ranges = scorer.ranges_in_region(&tile_ranges);

    let lower_bounds = tile_ranges
        .iter()
        .map(|tile| (tile.index, scorer.lower_bound(tile, &region_ranges)));
    pick_sites(&plan.pipeline.ranking, lower_bounds, |tile| {
        scorer.score_cells(tile, &region_ranges)
    })
}

/// The penalty of each of a plant's cells, from which its areas are picked.
pub(super) struct Penalties<'a> {
    scorer: Scorer<'a>,
    region_ranges: Vec<CriterionRange>,
    /// The energy of each tile when it is filled with plants.
    tile_mwh_per_year: Vec<f64>,
    /// Whether the one criterion is the plant's cost or its energy.
    has_natural_zero: bool,
}

impl<'a> Penalties<'a> {
    /// Those of the plan's plant number `index`.
    pub(super) fn new(
        plan: &'a Plan,
        index: usize,
        results: &TileResults,
        rasters: &'a [TiledRaster],
    ) -> Result<Self> {
        let plant_plan = &plan.plants[index];
        let scorer = Scorer::new(plan, plant_plan, rasters)?;
        let region_ranges = scorer.ranges_in_region(&scorer.ranges_by_tile()?);

        let mut tile_mwh_per_year = Vec::new();
        for tile in &results.screened {
            let tally = tile.tally.plants.get(index);
            let twh_per_year = tally.map_or(0.0, |tally| tally.total.energy_twh_per_year);
            tile_mwh_per_year.push(MWH_PER_TWH * twh_per_year);
        }

        let amounts = [plant_plan.plant.cost_layer(), &results::ENERGY];
        let criteria = plant_plan.criteria.0.as_slice();
        Ok(Self {
            scorer,
            region_ranges,
            tile_mwh_per_year,
            has_natural_zero: matches!(criteria, [(layer, _)] if layer.is_among(&amounts)),
        })
    }
}

impl ScoredMap for Penalties<'_> {
    fn grid(&self) -> &OutputGrid {
        &self.scorer.plan.region.grid
    }

    fn tile_side(&self) -> usize {
        SIDE
    }

    fn feasible_count(&self, index: usize) -> usize {
        self.scorer.energy.stored[index].count as usize
    }

    fn read(&self, index: usize) -> Result<ScoredTile> {
        let values = self.scorer.read(index)?;
        let tile = &self.scorer.grid_tiles[index];
        let mut penalties = vec![f64::NAN; tile.len()];
        for &offset in &values.feasible {
            let value_of = |criterion| values.value(criterion, offset);
            let penalty = self.scorer.criteria.penalty(&self.region_ranges, value_of);
            penalties[offset / SIDE * tile.width() + offset % SIDE] = penalty;
        }

        // No raster holds the plants' spacing, but the tile's total is their number times their
        // energy.
        Ok(ScoredTile {
            penalties,
            plants_per_cell: self.tile_mwh_per_year[index] / values.summed_mwh_per_year,
        })
    }

    fn worse_by(&self, penalty: f64, share: f64) -> f64 {
        let (min, max) = self.region_ranges[0];
        if !self.has_natural_zero || max <= min {
            return penalty + share * DOUBLING_PENALTY;
        }

        let span = max - min;
        let (_, weight) = self.scorer.criteria.0[0];
        let is_lower_better = weight > 0.0;
        let worsening = if is_lower_better {
            (min + penalty * span).abs() * share
        } else {
            (max - penalty * span).abs() * share / (1.0 + share)
        };
        penalty + worsening / span
    }
}

/// The range of each criterion over the feasible cells of one tile.
struct TileRanges {
    index: usize,
    ranges: Vec<CriterionRange>,
}

/// The rasters by which one plant's cells are ranked.
struct Scorer<'a> {
    plan: &'a Plan<'a>,
    grid_tiles: Vec<Tile>,
    criteria: &'a Criteria,
    /// There is one raster for each criterion.
    criterion_rasters: Vec<&'a RasterTiles<'a>>,
    /// A plant has an energy in its feasible cells, and in no others.
    energy: &'a RasterTiles<'a>,
}

impl<'a> Scorer<'a> {
    fn new(plan: &'a Plan, plant_plan: &'a PlantPlan, rasters: &'a [TiledRaster]) -> Result<Self> {
        let plant_name = &plant_plan.plant.name;
        let energy = raster_of(&results::ENERGY, plant_name, rasters)?;
        let mut criterion_rasters = Vec::new();
        for (layer, _) in &plant_plan.criteria.0 {
            criterion_rasters.push(raster_of(layer, plant_name, rasters)?);
        }

        Ok(Self {
            plan,
            grid_tiles: plan.tiles(),
            criteria: &plant_plan.criteria,
            criterion_rasters,
            energy,
        })
    }

    /// The ranges in each tile that has any feasible cell.
    fn ranges_by_tile(&self) -> Result<Vec<TileRanges>> {
        (0..self.grid_tiles.len())
            .into_par_iter()
            .filter(|&index| self.energy.stored[index].count > 0)
            .map(|index| self.ranges_in_tile(index))
            .collect()
    }

    fn ranges_in_tile(&self, index: usize) -> Result<TileRanges> {
        // Without weights, the one criterion is the cost or the energy. Those exist only in
        // feasible cells, so the range that is stored with the tile serves, and no tile is read.
        if self.plan.pipeline.ranking.weights.is_empty() {
            let stored = self.criterion_rasters[0].stored[index];
            let ranges = vec![(stored.min.into(), stored.max.into())];
            return Ok(TileRanges { index, ranges });
        }

        let tile = self.read(index)?;
        let mut ranges = Vec::new();
        for criterion in 0..self.criterion_rasters.len() {
            let values = tile
                .feasible
                .iter()
                .map(|&offset| tile.value(criterion, offset));
            ranges.push(min_max(values.filter(|value| !value.is_nan())));
        }
        Ok(TileRanges { index, ranges })
    }

    fn ranges_in_region(&self, tiles: &[TileRanges]) -> Vec<CriterionRange> {
        let mut ranges = Vec::new();
        for criterion in 0..self.criterion_rasters.len() {
            let mut extremes = Vec::new();
            for tile in tiles {
                let (min, max) = tile.ranges[criterion];
                extremes.extend([min, max]);
            }
            extremes.retain(|extreme| extreme.is_finite());
            ranges.push(min_max(extremes));
        }
        ranges
    }

    /// The penalty of a cell that had the tile's best value of every criterion at once.
    fn lower_bound(&self, tile: &TileRanges, region_ranges: &[CriterionRange]) -> f64 {
        self.criteria.penalty(region_ranges, |criterion| {
            let (_, weight) = self.criteria.0[criterion];
            let (min, max) = tile.ranges[criterion];
            let is_lower_better = weight > 0.0;
            let best = if is_lower_better { min } else { max };
            if best.is_finite() { best } else { f64::NAN }
        })
    }

    /// Every feasible cell of a tile, with its penalty.
    fn score_cells(
        &self,
        index: usize,
        region_ranges: &[CriterionRange],
    ) -> Result<Vec<ScoredCell>> {
        let values = self.read(index)?;
        let tile = &self.grid_tiles[index];
        let places = self.plan.region.grid.places(tile)?;

        let mut cells = Vec::with_capacity(values.feasible.len());
        for &offset in &values.feasible {
            // A stored tile is always a whole square, even where the grid's edge cuts it short.
            let row_in_tile = offset / SIDE;
            let column_in_tile = offset % SIDE;
            let value_of = |criterion| values.value(criterion, offset);
            cells.push(ScoredCell {
                penalty: self.criteria.penalty(region_ranges, value_of),
                cell: CellIndex {
                    row: tile.rows.start + row_in_tile as i64,
                    column: tile.columns.start + column_in_tile as i64,
                },
                position: places.position[row_in_tile * tile.width() + column_in_tile],
            });
        }
        Ok(cells)
    }

    fn read(&self, index: usize) -> Result<TileValues> {
        let mut feasible = Vec::new();
        let mut summed_mwh_per_year = 0.0;
        if let Some(energies) = self.energy.values(index)? {
            for (offset, energy) in energies.into_iter().enumerate() {
                if !energy.is_nan() {
                    feasible.push(offset);
                    summed_mwh_per_year += f64::from(energy);
                }
            }
        }

        let mut by_criterion = Vec::new();
        for raster in &self.criterion_rasters {
            by_criterion.push(raster.values(index)?);
        }
        Ok(TileValues {
            feasible,
            summed_mwh_per_year,
            by_criterion,
        })
    }
}

/// The plant's own raster of a layer, or else the resource's.
fn raster_of<'a>(
    layer: &Layer,
    plant_name: &str,
    rasters: &'a [TiledRaster],
) -> Result<&'a RasterTiles<'a>> {
    let name = layer.name;
    let of_plant = find_tiles(rasters, plant_name, name);
    match of_plant.or(find_tiles(rasters, RESOURCE_FOLDER, name)) {
        Some(tiles) => Ok(tiles),
        None => Err(Error::system(format!("the criterion {name} has no raster"))),
    }
}

/// One tile of each criterion, decompressed.
struct TileValues {
    /// The offset of each feasible cell in the stored tile, which runs row by row.
    feasible: Vec<usize>,
    /// The energy that one plant in each of those cells would yield.
    summed_mwh_per_year: f64,
    /// A criterion that has no value anywhere in the tile has `None`.
    by_criterion: Vec<Option<Vec<f32>>>,
}

impl TileValues {
    /// It is NaN if the cell has no value.
    fn value(&self, criterion: usize, offset: usize) -> f64 {
        match &self.by_criterion[criterion] {
            Some(values) => f64::from(values[offset]),
            None => f64::NAN,
        }
    }
}

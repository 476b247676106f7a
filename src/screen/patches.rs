//! Which feasible cells belong to a patch that is too small.
//!
//! A patch is a group of feasible cells that are joined by their sides. It is followed from a tile
//! into its surroundings only until it is large enough, so the answer needs no pass over the whole
//! map, and does not depend on the tiles or the shards.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};

use super::context::{Detail, RunContext};
use crate::cell::CellOutputs;
use crate::error::Result;
use crate::grid::{CellIndex, Tile};
use crate::plan::PlantPlan;

/// Feasibility is worked out in blocks of at most this many cells a side. They are small, since a
/// patch is mostly followed only a little way past the tile.
const MAX_BLOCK_SIDE: usize = 32;

/// What is known of the patch that a cell belongs to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum PatchSize {
    /// The cell is infeasible, or has not been reached yet.
    Unknown,
    TooSmall,
    LargeEnough,
}

/// For each cell of `tile`, whether it is in too small a patch.
///
/// It is `None` if the plant has no such rule.
pub(crate) fn too_small(
    context: RunContext,
    plant_plan: &PlantPlan,
    tile: &Tile,
) -> Result<Option<Vec<bool>>> {
    let min_area_km2 = plant_plan.plant.common.min_area_km2;
    if min_area_km2 == 0.0 {
        return Ok(None);
    }

    let mut search = PatchSearch {
        feasible: FeasibleCells::new(context, plant_plan),
        min_area_km2,
        tile,
        sizes: vec![PatchSize::Unknown; tile.len()],
    };
    for (index, cell) in tile.cells().enumerate() {
        if search.sizes[index] == PatchSize::Unknown {
            search.classify_patch_of(cell)?;
        }
    }

    let sizes = search.sizes.into_iter();
    Ok(Some(
        sizes.map(|size| size == PatchSize::TooSmall).collect(),
    ))
}

struct PatchSearch<'a> {
    feasible: FeasibleCells<'a>,
    min_area_km2: f64,
    tile: &'a Tile,
    /// There is one for each cell of the tile.
    sizes: Vec<PatchSize>,
}

impl PatchSearch<'_> {
    /// Finds the size of a cell's patch, and records it for every cell that was passed on the way.
    fn classify_patch_of(&mut self, start: CellIndex) -> Result<()> {
        let Some(start_km2) = self.feasible.area_km2(start)? else {
            return Ok(());
        };

        let mut patch = vec![start];
        let size = self.grow(&mut patch, start_km2)?;
        for cell in patch {
            if let Some(index) = self.tile.index_of(cell) {
                self.sizes[index] = size;
            }
        }
        Ok(())
    }

    /// Grows a patch of one cell breadth first, until it is large enough or has no more cells.
    fn grow(&mut self, patch: &mut Vec<CellIndex>, mut patch_km2: f64) -> Result<PatchSize> {
        // Most searches end at their first neighbour, so the start is kept out of this set, which
        // then never allocates.
        let start = patch[0];
        let mut added = HashSet::new();

        let mut next = 0;
        while patch_km2 < self.min_area_km2 {
            let Some(&cell) = patch.get(next) else {
                return Ok(PatchSize::TooSmall);
            };
            next += 1;

            for neighbour in cell.side_neighbours() {
                if neighbour == start {
                    continue;
                }
                if self.is_known_to_be_large(neighbour) {
                    return Ok(PatchSize::LargeEnough);
                }
                if let Some(area_km2) = self.feasible.area_km2(neighbour)?
                    && added.insert(neighbour)
                {
                    patch_km2 += area_km2;
                    patch.push(neighbour);
                }
            }
        }
        Ok(PatchSize::LargeEnough)
    }

    fn is_known_to_be_large(&self, cell: CellIndex) -> bool {
        let index = self.tile.index_of(cell);
        index.is_some_and(|index| self.sizes[index] == PatchSize::LargeEnough)
    }
}

/// The cells that pass a plant's other rules, worked out a block at a time as they are needed.
struct FeasibleCells<'a> {
    context: RunContext<'a>,
    plant_plan: &'a PlantPlan,
    block_side: i64,
    /// The area of each feasible cell of a block, by the block's north-western cell.
    blocks: HashMap<CellIndex, Vec<Option<f64>>>,
}

impl<'a> FeasibleCells<'a> {
    fn new(context: RunContext<'a>, plant_plan: &'a PlantPlan) -> Self {
        Self {
            context,
            plant_plan,
            block_side: context.block_side(MAX_BLOCK_SIDE) as i64,
            blocks: HashMap::new(),
        }
    }

    /// A cell's area, if it is feasible. The cell may lie outside the region.
    fn area_km2(&mut self, cell: CellIndex) -> Result<Option<f64>> {
        let side = self.block_side;
        let row_in_block = cell.row.rem_euclid(side);
        let column_in_block = cell.column.rem_euclid(side);
        let corner = CellIndex {
            row: cell.row - row_in_block,
            column: cell.column - column_in_block,
        };

        let areas_km2 = match self.blocks.entry(corner) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                let tile = Tile::square(corner, side);
                entry.insert(feasible_areas_km2(self.context, self.plant_plan, tile)?)
            }
        };
        Ok(areas_km2[(row_in_block * side + column_in_block) as usize])
    }
}

/// For each cell of `tile`, its area if it is feasible.
fn feasible_areas_km2(
    context: RunContext,
    plant_plan: &PlantPlan,
    tile: Tile,
) -> Result<Vec<Option<f64>>> {
    let mut areas_km2 = vec![None; tile.len()];

    // A patch goes on past the region's box, so that the box does not change its size.
    let with_halo = context.plan.bounds().widened_km(context.plan.halo_km);
    let Some(block) = context.block(tile, with_halo)? else {
        return Ok(areas_km2);
    };

    let plant = &plant_plan.plant;
    let mut outputs = CellOutputs::for_map(&[]);
    context.visit(&block, Detail::Map, |index, cell, _| {
        outputs.clear();
        let barred = context.barred(&block, plant_plan, index);
        if plant.assess(cell, barred, &mut outputs).is_some() {
            areas_km2[index] = Some(block.places.area_km2[index]);
        }
        Ok(())
    })?;
    Ok(areas_km2)
}

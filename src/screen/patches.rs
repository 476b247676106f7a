//! Which feasible cells belong to a patch that is too small. Cells join by their sides.
//!
//! A patch is followed from a tile into its surroundings only until it is large enough, so the
//! answer needs no pass over the whole map, and does not depend on the tiles or the shards.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};

use super::context::{Detail, RunContext};
use crate::cell::CellOutputs;
use crate::error::Result;
use crate::grid::Tile;
use crate::plan::PlantPlan;

const BLOCK_SIDE: usize = 32;

/// The area of each feasible cell, worked out a block at a time as it is needed.
struct Feasible<'a> {
    context: RunContext<'a>,
    plant_plan: &'a PlantPlan,
    side: i64,
    blocks: HashMap<(i64, i64), Vec<Option<f64>>>,
}

impl Feasible<'_> {
    fn area_km2(&mut self, (row, column): (i64, i64)) -> Result<Option<f64>> {
        let (context, plant_plan, side, plan) =
            (self.context, self.plant_plan, self.side, self.context.plan);
        let corner = (row.div_euclid(side) * side, column.div_euclid(side) * side);
        let areas = match self.blocks.entry(corner) {
            Entry::Occupied(held) => held.into_mut(),
            Entry::Vacant(place) => {
                let tile = Tile {
                    rows: corner.0..corner.0 + side,
                    columns: corner.1..corner.1 + side,
                };
                let (mut areas, mut outputs) = (vec![None; tile.len()], CellOutputs::for_map(&[]));
                if let Some(block) = context.block(tile, plan.bounds().widened_km(plan.halo_km))? {
                    context.visit(&block, Detail::Map, |at, cell, _| {
                        outputs.clear();
                        areas[at] = plant_plan
                            .plant
                            .assess(cell, context.barred(&block, plant_plan, at), &mut outputs)
                            .map(|_| block.places.area_km2[at]);
                        Ok(())
                    })?;
                }
                place.insert(areas)
            }
        };
        Ok(areas[((row - corner.0) * side + column - corner.1) as usize])
    }
}

/// For each cell of `tile`, whether it is in too small a patch. `None` if the plant has no such
/// rule.
pub(crate) fn too_small(
    context: RunContext,
    plant_plan: &PlantPlan,
    tile: &Tile,
) -> Result<Option<Vec<bool>>> {
    let least_km2 = plant_plan.plant.common.min_area_km2;
    if least_km2 == 0.0 {
        return Ok(None);
    }
    let mut feasible = Feasible {
        context,
        plant_plan,
        side: context.block_side(BLOCK_SIDE) as i64,
        blocks: HashMap::new(),
    };
    let mut is_small: Vec<Option<bool>> = vec![None; tile.len()];
    let sides = |(row, column): (i64, i64)| {
        [
            (row - 1, column),
            (row, column - 1),
            (row, column + 1),
            (row + 1, column),
        ]
    };
    for (at, start) in tile.cells().enumerate() {
        let Some(mut km2) = feasible.area_km2(start)?.filter(|_| is_small[at].is_none()) else {
            continue;
        };
        let (mut patch, mut seen, mut next) = (vec![start], HashSet::new(), 0);
        while km2 < least_km2 && next < patch.len() {
            for cell in sides(patch[next]).into_iter().filter(|&cell| cell != start) {
                if tile
                    .index_of(cell.0, cell.1)
                    .is_some_and(|at| is_small[at] == Some(false))
                {
                    km2 = least_km2;
                    break;
                }
                if let Some(area_km2) = feasible.area_km2(cell)?.filter(|_| seen.insert(cell)) {
                    km2 += area_km2;
                    patch.push(cell);
                }
            }
            next += 1;
        }
        patch
            .into_iter()
            .filter_map(|(row, column)| tile.index_of(row, column))
            .for_each(|at| is_small[at] = Some(km2 < least_km2));
    }
    Ok(Some(
        is_small
            .into_iter()
            .map(|is_small| is_small == Some(true))
            .collect(),
    ))
}

//! The cells that an area could start from: the best of each small block of the map.

use rayon::prelude::*;

use super::{ScoredMap, ScoredTile};
use crate::error::Result;
use crate::grid::{CellIndex, Tile, earth};
use crate::rank::ScoredCell;

/// Blocks are made large enough that a map has no more seeds than this, or one for each tile.
const MAX_SEEDS: usize = 1 << 16;

/// What one tile shows of the patch that a cell lies in. The better kinds come first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Patch {
    /// It has several cells, and either holds a plant or runs on past the tile.
    Promising,
    /// It is one such cell alone.
    Lone,
    /// It cannot hold a plant.
    TooSmall,
    /// The cell is not feasible, or has not been reached yet.
    Unknown,
}

struct Seed {
    patch: Patch,
    scored: ScoredCell,
}

/// The seeds, best first. Lone cells are among them only if the map has nothing larger.
pub(super) fn find(map: &impl ScoredMap) -> Result<Vec<ScoredCell>> {
    let tiles = map.tiles();
    let counts: Vec<usize> = (0..tiles.len())
        .map(|index| map.feasible_count(index))
        .collect();
    let block_side = block_side(&counts, map.tile_side());

    let by_tile: Vec<Vec<Seed>> = (0..tiles.len())
        .into_par_iter()
        .filter(|&index| counts[index] > 0)
        .map(|index| in_tile(map, &tiles[index], &map.read(index)?, block_side))
        .collect::<Result<_>>()?;

    let best_patch = by_tile.iter().flatten().map(|seed| seed.patch).min();
    let mut seeds = Vec::new();
    for seed in by_tile.into_iter().flatten() {
        if Some(seed.patch) == best_patch {
            seeds.push(seed.scored);
        }
    }
    seeds.sort_by(ScoredCell::rank);
    Ok(seeds)
}

/// The side of the smallest blocks that give few enough seeds. `counts` are of feasible cells.
fn block_side(counts: &[usize], tile_side: usize) -> usize {
    let most_seeds = |side: usize| -> usize {
        let blocks = (tile_side / side).pow(2);
        counts.iter().map(|&count| count.min(blocks)).sum()
    };
    let mut side = 1;
    while side < tile_side && most_seeds(side) > MAX_SEEDS {
        side *= 2;
    }
    side
}

fn in_tile(
    map: &impl ScoredMap,
    tile: &Tile,
    scored: &ScoredTile,
    block_side: usize,
) -> Result<Vec<Seed>> {
    let patches = patches(tile, scored);
    let mut seeds = Vec::new();
    for block in tile.cut(block_side) {
        let mut best = None;
        let mut best_key = (Patch::TooSmall, f64::NEG_INFINITY);
        for cell in block.cells() {
            if let Some(index) = tile.index_of(cell)
                && (patches[index], scored.penalties[index]) < best_key
            {
                best = Some(cell);
                best_key = (patches[index], scored.penalties[index]);
            }
        }

        if let Some(cell) = best {
            let (patch, penalty) = best_key;
            let centre = map.grid().place(cell)?;
            let scored = ScoredCell {
                penalty,
                cell,
                position: earth::position(centre.lon, centre.lat),
            };
            seeds.push(Seed { patch, scored });
        }
    }
    Ok(seeds)
}

/// The kind of patch of each cell. Cells that meet at a corner are in the same patch.
fn patches(tile: &Tile, scored: &ScoredTile) -> Vec<Patch> {
    let is_feasible = |index: usize| !scored.penalties[index].is_nan();
    if tile.len() > 1 && (0..tile.len()).all(is_feasible) {
        return vec![Patch::Promising; tile.len()];
    }

    let mut patches = vec![Patch::Unknown; tile.len()];
    let mut members: Vec<(usize, CellIndex)> = Vec::new();
    for (first, first_cell) in tile.cells().enumerate() {
        if patches[first] != Patch::Unknown || !is_feasible(first) {
            continue;
        }
        patches[first] = Patch::Promising;
        members.clear();
        members.push((first, first_cell));

        let mut meets_edge = false;
        let mut visited_count = 0;
        while let Some(&(_, cell)) = members.get(visited_count) {
            visited_count += 1;
            for neighbour in cell.neighbours() {
                match tile.index_of(neighbour) {
                    None => meets_edge = true,
                    Some(index) if patches[index] == Patch::Unknown && is_feasible(index) => {
                        patches[index] = Patch::Promising;
                        members.push((index, neighbour));
                    }
                    Some(_) => {}
                }
            }
        }

        if !meets_edge && (members.len() as f64) * scored.plants_per_cell < 1.0 {
            for &(index, _) in &members {
                patches[index] = Patch::TooSmall;
            }
        } else if members.len() == 1 {
            patches[first] = Patch::Lone;
        }
    }
    patches
}

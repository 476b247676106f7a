//! Picking a plant's candidate areas: its best stretches of feasible cells, spread over the map.
//!
//! One pass over the map finds the [`seeds`], which are the cells that an area could start from.
//! The best seed is grown into an area, those within a spacing of it are dropped, and so on.
//! Unless the user gives the spacing, it is the widest that still yields enough good areas.

mod growth;
mod seeds;

use growth::Grower;
pub(crate) use growth::Stretch;

use super::{Ranking, ScoredCell};
use crate::error::Result;
use crate::grid::{OutputGrid, Tile, earth};

/// The search for a spacing starts from a quarter of the way round the globe.
const WIDEST_SPACING_KM: f64 = 10_000.0;
/// Each spacing that is tried is this share of the one before.
const SPACING_STEP: f64 = 0.93;
/// The search goes no lower than this many cells, so that areas have room on a coarse grid.
const MIN_SPACING_CELLS: f64 = 6.0;
/// A seed is good if it is in the better half, or is worse than the best by at most this share.
const GOOD_SEED_MARGIN: f64 = 1.0;

/// The penalties of one tile.
pub(crate) struct ScoredTile {
    /// They are in the order of [`Tile::cells`], with NaN where the plant is not feasible.
    pub(crate) penalties: Vec<f64>,
    /// How many plants one of its feasible cells holds, on average.
    pub(crate) plants_per_cell: f64,
}

/// One plant's map, which is read a tile at a time.
pub(crate) trait ScoredMap: Sync {
    fn grid(&self) -> &OutputGrid;

    /// The side of the squares into which the grid is cut.
    fn tile_side(&self) -> usize;

    /// The number of feasible cells in the tile with this index.
    fn feasible_count(&self, index: usize) -> usize;

    fn read(&self, index: usize) -> Result<ScoredTile>;

    /// The penalty of a cell that is worse by `share` than one with `penalty`.
    fn worse_by(&self, penalty: f64, share: f64) -> f64;

    fn tiles(&self) -> Vec<Tile> {
        self.grid().whole().cut(self.tile_side())
    }
}

/// Picks stretches that share no cell, in the order of their seeds.
pub(crate) fn pick_areas(ranking: &Ranking, map: &impl ScoredMap) -> Result<Vec<Stretch>> {
    let wanted = ranking.areas as usize;
    if wanted == 0 {
        return Ok(Vec::new());
    }
    let seeds = seeds::find(map)?;
    let mut grower = Grower::new(map);
    if let Some(spacing_km) = ranking.area_spacing_km {
        return grow_spaced(&mut grower, &seeds, wanted, spacing_km);
    }

    let good_seeds = good_seeds(map, &seeds);
    let cell_km = map.grid().cell_km();
    let min_spacing_km = ranking.min_spacing_km.max(MIN_SPACING_CELLS * cell_km);
    let mut spacing_km = WIDEST_SPACING_KM;
    while spacing_km > min_spacing_km {
        // Counting seeds reads no tile, so it rules out most spacings cheaply.
        let spaced = spaced(good_seeds, wanted, spacing_km, |_| Ok(Some(())))?;
        if spaced.len() == wanted {
            let stretches = grow_spaced(&mut grower, good_seeds, wanted, spacing_km)?;
            if stretches.len() == wanted {
                return Ok(stretches);
            }
        }
        spacing_km *= SPACING_STEP;
    }
    grow_spaced(&mut grower, &seeds, wanted, min_spacing_km)
}

/// Spreading areas over all the seeds would spend some on the worst corners of the map.
fn good_seeds<'a>(map: &impl ScoredMap, seeds: &'a [ScoredCell]) -> &'a [ScoredCell] {
    let Some(best) = seeds.first() else {
        return seeds;
    };
    let max_penalty = map.worse_by(best.penalty, GOOD_SEED_MARGIN);
    let max_penalty = max_penalty.max(seeds[seeds.len() / 2].penalty);
    &seeds[..seeds.partition_point(|seed| seed.penalty <= max_penalty)]
}

fn grow_spaced(
    grower: &mut Grower<impl ScoredMap>,
    seeds: &[ScoredCell],
    wanted: usize,
    spacing_km: f64,
) -> Result<Vec<Stretch>> {
    grower.start_again();
    spaced(seeds, wanted, spacing_km, |seed| {
        grower.grow(seed, spacing_km)
    })
}

/// Offers `take` each seed in turn that keeps its distance from those that it has taken.
fn spaced<T>(
    seeds: &[ScoredCell],
    wanted: usize,
    spacing_km: f64,
    mut take: impl FnMut(&ScoredCell) -> Result<Option<T>>,
) -> Result<Vec<T>> {
    let min_chord_squared_km2 = earth::chord_km(spacing_km).powi(2);
    let mut taken_seeds = Vec::new();
    let mut taken = Vec::new();
    for seed in seeds {
        if taken.len() == wanted {
            break;
        }
        if seed.is_clear_of(&taken_seeds, min_chord_squared_km2)
            && let Some(result) = take(seed)?
        {
            taken_seeds.push(*seed);
            taken.push(result);
        }
    }
    Ok(taken)
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use proptest::prelude::*;

    use super::*;
    use crate::grid::Bounds;
    use crate::testing::seeded;

    const SIDE: usize = 24;

    /// A square map whose penalties are its costs.
    struct Costs {
        grid: OutputGrid,
        costs: Vec<Option<f64>>,
        plants_per_cell: f64,
    }

    impl Costs {
        fn in_tile(&self, index: usize) -> Vec<Option<f64>> {
            let whole = self.grid.whole();
            let cost_of = |cell| self.costs[whole.index_of(cell).unwrap()];
            self.tiles()[index].cells().map(cost_of).collect()
        }
    }

    impl ScoredMap for Costs {
        fn grid(&self) -> &OutputGrid {
            &self.grid
        }

        fn tile_side(&self) -> usize {
            16
        }

        fn feasible_count(&self, index: usize) -> usize {
            self.in_tile(index).iter().flatten().count()
        }

        fn read(&self, index: usize) -> Result<ScoredTile> {
            let costs = self.in_tile(index).into_iter();
            Ok(ScoredTile {
                penalties: costs.map(|cost| cost.unwrap_or(f64::NAN)).collect(),
                plants_per_cell: self.plants_per_cell,
            })
        }

        fn worse_by(&self, penalty: f64, share: f64) -> f64 {
            penalty * (1.0 + share)
        }
    }

    proptest! {
        #![proptest_config(seeded(60))]

        #[test]
        fn areas_are_feasible_joined_apart_and_large_enough(
            costs in prop::collection::vec(prop::option::weighted(0.45, 100.0..140.0), SIDE * SIDE),
            cells_per_plant in 0.1..30.0,
            area_spacing_km in prop::option::of(0.0..100.0),
        ) {
            let bounds = Bounds { west: 0.0, south: 0.0, east: 3.0, north: 3.0 };
            let grid = OutputGrid::in_degrees(0.125, bounds).unwrap();
            let map = Costs { grid, costs, plants_per_cell: 1.0 / cells_per_plant };
            let ranking = Ranking { area_spacing_km, ..Ranking::default() };

            let stretches = pick_areas(&ranking, &map).unwrap();
            prop_assert!(!stretches.is_empty());
            let mut used = HashSet::new();
            for stretch in stretches {
                prop_assert!(stretch.least_count as f64 >= cells_per_plant);
                for (index, &cell) in stretch.cells.iter().enumerate() {
                    let cost = map.costs[map.grid.whole().index_of(cell).unwrap()];
                    prop_assert_eq!(cost, Some(stretch.penalties[index]));
                    prop_assert!(used.insert(cell));
                    let earlier = &stretch.cells[..index];
                    let is_joined = cell.neighbours().iter().any(|near| earlier.contains(near));
                    prop_assert!(index == 0 || is_joined);
                }
            }
        }
    }
}

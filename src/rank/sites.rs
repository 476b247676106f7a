//! Picking the best sites, no nearer to each other than a spacing.
//!
//! The rule is greedy: take the best cell, drop those within the spacing of it, and go on. A map
//! may not fit in memory, so its tiles wait in a priority queue, and only those that could hold the
//! next site are read. The tests hold the plain rule, which sorts every cell.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::Ranking;
use crate::error::Result;
use crate::grid::CellIndex;
use crate::grid::earth::{self, Ecef};

/// This many tiles stay in memory, since the next site often lies in a tile that was just read.
const CACHED_TILES: usize = 16;

/// A feasible cell with its penalty.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct ScoredCell {
    pub(crate) penalty: f64,
    pub(crate) cell: CellIndex,
    pub(crate) position: Ecef,
}

impl ScoredCell {
    /// A stand-in that ranks before every real cell with this penalty or a higher one.
    fn lower_bound(penalty: f64) -> Self {
        Self {
            penalty,
            cell: CellIndex {
                row: i64::MIN,
                column: 0,
            },
            position: earth::position(0.0, 0.0),
        }
    }

    /// Puts the better cell first. Of two with the same penalty, that is the one further north,
    /// and then the one further west.
    pub(super) fn rank(&self, other: &Self) -> Ordering {
        self.penalty
            .total_cmp(&other.penalty)
            .then(self.cell.cmp(&other.cell))
    }

    /// Whether it is none of `sites`, and no nearer to any of them than the spacing.
    pub(super) fn is_clear_of(&self, sites: &[ScoredCell], min_chord_squared_km2: f64) -> bool {
        sites.iter().all(|site| {
            earth::chord_squared(site.position, self.position) >= min_chord_squared_km2
                && site.rank(self).is_ne()
        })
    }
}

/// Picks a plant's sites, the best first.
///
/// `lower_bounds` names each tile that has feasible cells, with a penalty that none of them is
/// below. `read_tile` gives the feasible cells of a tile.
pub(crate) fn pick_sites(
    ranking: &Ranking,
    lower_bounds: impl Iterator<Item = (usize, f64)>,
    read_tile: impl Fn(usize) -> Result<Vec<ScoredCell>>,
) -> Result<Vec<ScoredCell>> {
    let min_chord_squared_km2 = earth::chord_km(ranking.min_spacing_km).powi(2);
    let mut queue: BinaryHeap<QueuedTile> = lower_bounds
        .map(|(tile, penalty)| QueuedTile::unread(tile, penalty))
        .collect();
    let mut cache = TileCache::default();
    let mut sites = Vec::new();

    while sites.len() < ranking.top as usize
        && let Some(queued) = queue.pop()
    {
        // No cell of any tile beats this one, so it is a site unless a newer site is too near.
        if let Some(sites_checked) = queued.sites_checked {
            let newer_sites = &sites[sites_checked..];
            if queued.best.is_clear_of(newer_sites, min_chord_squared_km2) {
                sites.push(queued.best);
            }
        }

        let mut open = match cache.take(queued.tile) {
            Some(open) => open,
            None => OpenCells::new(queued.tile, read_tile(queued.tile)?),
        };
        open.drop_near(&sites, min_chord_squared_km2);
        if let Some(best) = open.best() {
            queue.push(QueuedTile {
                tile: queued.tile,
                best,
                sites_checked: Some(sites.len()),
            });
        }
        cache.put(open);
    }
    Ok(sites)
}

/// A tile in the queue. The tile with the best cell is the greatest, and so comes out first.
struct QueuedTile {
    tile: usize,
    /// None of the tile's open cells beats this one.
    best: ScoredCell,
    /// How many sites had been picked when `best` was found. It is `None` while the tile is unread
    /// and `best` is only a lower bound.
    sites_checked: Option<usize>,
}

impl QueuedTile {
    fn unread(tile: usize, min_penalty: f64) -> Self {
        Self {
            tile,
            best: ScoredCell::lower_bound(min_penalty),
            sites_checked: None,
        }
    }
}

impl Ord for QueuedTile {
    fn cmp(&self, other: &Self) -> Ordering {
        other.best.rank(&self.best)
    }
}

impl PartialOrd for QueuedTile {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for QueuedTile {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for QueuedTile {}

/// The cells of a tile that may still become sites.
struct OpenCells {
    tile: usize,
    cells: Vec<ScoredCell>,
    /// The cells are known to be clear of this many sites, counted from the first.
    sites_checked: usize,
}

impl OpenCells {
    fn new(tile: usize, cells: Vec<ScoredCell>) -> Self {
        Self {
            tile,
            cells,
            sites_checked: 0,
        }
    }

    /// Drops the cells that are too near to any of `sites`, which are all those picked so far.
    fn drop_near(&mut self, sites: &[ScoredCell], min_chord_squared_km2: f64) {
        let newer_sites = &sites[self.sites_checked..];
        self.cells
            .retain(|cell| cell.is_clear_of(newer_sites, min_chord_squared_km2));
        self.sites_checked = sites.len();
    }

    fn best(&self) -> Option<ScoredCell> {
        self.cells.iter().copied().min_by(ScoredCell::rank)
    }
}

/// The tiles that were used last, the most recent first.
#[derive(Default)]
struct TileCache(Vec<OpenCells>);

impl TileCache {
    fn take(&mut self, tile: usize) -> Option<OpenCells> {
        let index = self.0.iter().position(|open| open.tile == tile)?;
        Some(self.0.remove(index))
    }

    fn put(&mut self, open: OpenCells) {
        self.0.truncate(CACHED_TILES - 1);
        self.0.insert(0, open);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    const COLUMNS: i64 = 20;
    const CELL_SIZE_DEG: f64 = 0.1;

    /// Lays the costs out row by row, from the north-west.
    fn cells_with(costs: &[i32]) -> Vec<ScoredCell> {
        let mut cells = Vec::new();
        for (index, &cost) in (0..).zip(costs) {
            let row = index / COLUMNS;
            let column = index % COLUMNS;
            let lon = CELL_SIZE_DEG * column as f64;
            let lat = -CELL_SIZE_DEG * row as f64;
            cells.push(ScoredCell {
                penalty: cost.into(),
                cell: CellIndex { row, column },
                position: earth::position(lon, lat),
            });
        }
        cells
    }

    /// The plain twin of [`pick_sites`]. The sort is stable, so ties keep the order of the rows.
    fn pick_from_sorted_list(ranking: &Ranking, mut cells: Vec<ScoredCell>) -> Vec<ScoredCell> {
        cells.sort_by_key(|cell| cell.penalty as i32);

        let mut sites: Vec<ScoredCell> = Vec::new();
        for cell in cells {
            let is_clear = sites.iter().all(|site| {
                earth::distance_km(site.position, cell.position) >= ranking.min_spacing_km
            });
            if is_clear && sites.len() < ranking.top as usize {
                sites.push(cell);
            }
        }
        sites
    }

    proptest! {
        #![proptest_config(seeded(60))]

        #[test]
        fn tiles_give_what_one_sorted_list_gives(
            costs in prop::collection::vec(0..12, 200),
            min_spacing_km in 0.0..60.0,
            cells_per_tile in 1..70usize,
        ) {
            let ranking = Ranking { top: 15, min_spacing_km, ..Ranking::default() };
            let cells = cells_with(&costs);
            let tiles: Vec<&[ScoredCell]> = cells.chunks(cells_per_tile).collect();
            let lower_bounds = (0..tiles.len()).map(|tile| (tile, 0.0));

            let found = pick_sites(&ranking, lower_bounds, |tile| Ok(tiles[tile].to_vec()));
            prop_assert_eq!(found.unwrap(), pick_from_sorted_list(&ranking, cells));
        }
    }
}

//! Growing one area from its seed, a neighbouring cell at a time.
//!
//! It first takes the cells around the seed that are nearly as good. If those are too few for one
//! plant, it takes the best of the others within its reach, and then the nearest beyond it.

use std::cmp::{Ordering, Reverse};
use std::collections::hash_map::Entry;
use std::collections::{BinaryHeap, HashMap, HashSet};

use super::{ScoredMap, ScoredTile};
use crate::error::Result;
use crate::grid::{CellIndex, Tile, earth};
use crate::rank::ScoredCell;

/// A cell is nearly as good as the seed if it is worse by at most this share, which is well within
/// the error of a screening's costs.
const NEARLY_AS_GOOD: f64 = 0.1;
/// An area reaches this share of the spacing from its seed, which leaves a gap to the next.
const REACH_PER_SPACING: f64 = 1.0 / 3.0;
// An area is a stretch that one study could survey. Only a plant's own size takes it past these.
const MAX_REACH_KM: f64 = 50.0;
const MAX_AREA_KM2: f64 = 2500.0;
/// This limit binds only on cells under 350 m, where it keeps the memory small.
const MAX_CELLS: usize = 20_000;
/// An area has this many cells if its patch does, even when one cell holds many plants.
const MIN_CELLS: usize = 4;
const MIN_REACH_CELLS: f64 = 2.0;
/// A tile's plants per cell are only a mean, so cells for this many plants are set aside.
const RESERVED_PLANTS: f64 = 1.5;
/// The tiles that have been read are forgotten between areas, once there are more than this.
const CACHED_TILES: usize = 16;

/// The cells of one area, each of which touches an earlier one.
pub(crate) struct Stretch {
    pub(crate) cells: Vec<CellIndex>,
    pub(crate) penalties: Vec<f64>,
    /// The area has this many of the cells, from the first. The rest are a reserve, in case those
    /// turn out to hold less than one plant.
    pub(crate) least_count: usize,
}

impl Stretch {
    /// The area's own cell that is nearest to its centroid.
    pub(crate) fn middle(&self) -> CellIndex {
        let cells = &self.cells[..self.least_count];
        let count = cells.len() as i64;
        let row = cells.iter().map(|cell| cell.row).sum::<i64>() / count;
        let column = cells.iter().map(|cell| cell.column).sum::<i64>() / count;

        let offset = |cell: &CellIndex| (cell.row - row).pow(2) + (cell.column - column).pow(2);
        let nearest = cells.iter().copied().min_by_key(offset);
        nearest.expect("an area has its seed")
    }
}

/// Grows areas that share no cell.
pub(super) struct Grower<'a, M> {
    map: &'a M,
    tiles: Vec<Tile>,
    read_tiles: HashMap<usize, ScoredTile>,
    /// The cells of the areas so far.
    taken: HashSet<CellIndex>,
    /// The cells from which no area could be grown.
    hopeless: HashSet<CellIndex>,
}

impl<'a, M: ScoredMap> Grower<'a, M> {
    pub(super) fn new(map: &'a M) -> Self {
        Self {
            map,
            tiles: map.tiles(),
            read_tiles: HashMap::new(),
            taken: HashSet::new(),
            hopeless: HashSet::new(),
        }
    }

    /// Frees the cells of all the areas so far.
    pub(super) fn start_again(&mut self) {
        self.taken.clear();
    }

    /// Returns `None` if the free cells that are joined to the seed cannot hold one plant.
    pub(super) fn grow(&mut self, seed: &ScoredCell, spacing_km: f64) -> Result<Option<Stretch>> {
        if self.read_tiles.len() > CACHED_TILES {
            self.read_tiles.clear();
        }
        if self.hopeless.contains(&seed.cell) {
            return Ok(None);
        }
        let Some(first) = self.free_cell(seed.cell)? else {
            return Ok(None);
        };
        let surroundings = Surroundings::new(self.map, first, spacing_km)?;

        let mut growth = Growth::default();
        let mut frontier = BinaryHeap::from([Reverse(surroundings.offer(first))]);
        let mut offered = HashSet::from([seed.cell]);
        let mut meets_other_area = false;
        while let Some(Reverse(offer)) = frontier.pop()
            && growth.accept(&offer, surroundings.max_cells)
        {
            for neighbour in offer.free.cell.neighbours() {
                if !offered.insert(neighbour) {
                    continue;
                }
                match self.free_cell(neighbour)? {
                    Some(free) => frontier.push(Reverse(surroundings.offer(free))),
                    None => meets_other_area |= self.taken.contains(&neighbour),
                }
            }
        }

        let is_scrap = meets_other_area && growth.cells.len() < MIN_CELLS;
        if growth.plants < 1.0 || is_scrap {
            if !meets_other_area {
                self.hopeless.extend(growth.cells);
            }
            return Ok(None);
        }
        self.taken.extend(&growth.cells);
        Ok(Some(Stretch {
            least_count: growth.least_count.unwrap_or(growth.cells.len()),
            cells: growth.cells,
            penalties: growth.penalties,
        }))
    }

    /// Returns `None` if the cell is off the grid, is not feasible, or is another area's.
    fn free_cell(&mut self, cell: CellIndex) -> Result<Option<FreeCell>> {
        let grid = self.map.grid();
        if !grid.whole().contains(cell) || self.taken.contains(&cell) {
            return Ok(None);
        }

        let index = grid.tile_holding(cell, self.map.tile_side());
        let scored = match self.read_tiles.entry(index) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(self.map.read(index)?),
        };
        let offset = self.tiles[index].index_of(cell);
        let penalty = offset.map_or(f64::NAN, |offset| scored.penalties[offset]);
        Ok((!penalty.is_nan()).then_some(FreeCell {
            cell,
            penalty,
            plants: scored.plants_per_cell,
        }))
    }
}

/// A feasible cell that no area has yet.
#[derive(Clone, Copy)]
struct FreeCell {
    cell: CellIndex,
    penalty: f64,
    /// About how many plants it holds.
    plants: f64,
}

/// An area while it grows.
#[derive(Default)]
struct Growth {
    cells: Vec<CellIndex>,
    penalties: Vec<f64>,
    plants: f64,
    /// Whether it has run out of cells that are nearly as good as the seed, or of room for them.
    has_whole_core: bool,
    /// It is set once the area is complete, and only its reserve still grows.
    least_count: Option<usize>,
}

impl Growth {
    /// Adds the cell, unless the area and its reserve are complete without it.
    fn accept(&mut self, offer: &Offer, max_cells: usize) -> bool {
        let count = self.cells.len();
        self.has_whole_core |= offer.tier != Tier::NearlyAsGood || count >= max_cells;
        if self.has_whole_core && self.plants >= 1.0 && count >= MIN_CELLS {
            self.least_count.get_or_insert(count);
            if self.plants >= RESERVED_PLANTS {
                return false;
            }
        }

        self.cells.push(offer.free.cell);
        self.penalties.push(offer.free.penalty);
        self.plants += offer.free.plants;
        true
    }
}

/// What decides the order in which the cells around one seed are taken.
struct Surroundings {
    seed: CellIndex,
    // An area is small enough for all its cells to be given the size of the seed's.
    cell_width_km: f64,
    cell_height_km: f64,
    reach_km: f64,
    max_penalty: f64,
    max_cells: usize,
}

impl Surroundings {
    fn new(map: &impl ScoredMap, seed: FreeCell, spacing_km: f64) -> Result<Self> {
        let grid = map.grid();
        let places = grid.places(&Tile::square(seed.cell, 2))?;
        let cell_km2 = places.area_km2[0];
        let cell_width_km = earth::distance_km(places.position[0], places.position[1]);

        let footprint_km2 = cell_km2 / seed.plants;
        let reach_km = (REACH_PER_SPACING * spacing_km)
            .min(MAX_REACH_KM)
            .max(MIN_REACH_CELLS * grid.cell_km())
            .max(footprint_km2.sqrt());
        Ok(Self {
            seed: seed.cell,
            cell_width_km,
            cell_height_km: cell_km2 / cell_width_km,
            reach_km,
            max_penalty: map.worse_by(seed.penalty, NEARLY_AS_GOOD),
            max_cells: ((MAX_AREA_KM2 / cell_km2) as usize).min(MAX_CELLS),
        })
    }

    fn offer(&self, free: FreeCell) -> Offer {
        let east_km = self.cell_width_km * (free.cell.column - self.seed.column) as f64;
        let south_km = self.cell_height_km * (free.cell.row - self.seed.row) as f64;
        let distance_km = (east_km.powi(2) + south_km.powi(2)).sqrt();

        let tier = if distance_km > self.reach_km {
            Tier::OutOfReach
        } else if free.penalty > self.max_penalty {
            Tier::Worse
        } else {
            Tier::NearlyAsGood
        };
        Offer {
            tier,
            distance_km,
            free,
        }
    }
}

/// The kinds of cell, in the order in which an area takes them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Tier {
    NearlyAsGood,
    Worse,
    OutOfReach,
}

/// A cell that touches the area. The least offer is taken first.
struct Offer {
    tier: Tier,
    distance_km: f64,
    free: FreeCell,
}

impl Ord for Offer {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_penalty = match self.tier {
            Tier::Worse => self.free.penalty.total_cmp(&other.free.penalty),
            Tier::NearlyAsGood | Tier::OutOfReach => Ordering::Equal,
        };
        self.tier
            .cmp(&other.tier)
            .then(by_penalty)
            .then(self.distance_km.total_cmp(&other.distance_km))
            .then(self.free.cell.cmp(&other.free.cell))
    }
}

impl PartialOrd for Offer {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Offer {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Offer {}

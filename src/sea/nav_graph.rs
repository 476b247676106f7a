//! The sea in blocks of the bathymetry's cells, coarse enough to find routes on.
//!
//! A block that is not all water keeps its cells as bits, in pools that are joined within it. A
//! spit one cell wide therefore parts two pools, and a channel one cell wide joins them.

use std::collections::HashMap;
use std::ops::Range;

use smallvec::SmallVec;

use super::Sea;
use crate::grid::earth::{self, Ecef};
use crate::grid::{Axis, Bounds, SourceGrid};

/// A block is as many of the bathymetry's cells as fit in this many degrees, and no more than
/// [`Cells`] holds.
const BLOCK_DEG: f64 = 0.025;

/// Some cells of a block: eight bits for each row, from its south-western corner.
type Cells = u64;
const FIRST_COLUMN: Cells = 0x0101_0101_0101_0101;
const FIRST_ROW: Cells = 0xff;

/// Water that is joined within one block. An open block's one pool has the block's own number.
pub(super) type Pool = usize;

pub(super) struct NavGraph {
    source_grid: SourceGrid,
    stride: i64,
    /// The first block's column and row, counted from the bathymetry's first node.
    origin: (i64, i64),
    first_node: i64,
    width: usize,
    /// How many blocks away the nearest is that is not open water. A rim of land surrounds the
    /// chart.
    clearance: Vec<u8>,
    /// All the cells of a block.
    open: Cells,
    /// The pools of the blocks at the shore, each with its block, and where each block's are.
    shore_pools: Vec<(usize, Cells)>,
    shore_blocks: HashMap<usize, Range<Pool>>,
    parallels: Vec<(f64, f64)>,
    meridians: Vec<(f64, f64)>,
}

/// The `water` that is joined by its sides to the lowest of its cells.
fn first_pool(water: Cells) -> Cells {
    let mut pool = 1 << water.trailing_zeros();
    loop {
        let aside = (pool << 1 & !FIRST_COLUMN) | (pool & !FIRST_COLUMN) >> 1;
        let grown = (pool | aside | pool << 8 | pool >> 8) & water;
        if std::mem::replace(&mut pool, grown) == grown {
            return pool;
        }
    }
}

impl NavGraph {
    pub(super) fn new(sea: &Sea) -> Self {
        let (
            Sea {
                source_grid,
                window,
                ..
            },
            cells,
        ) = (sea, sea.navigable());
        let stride = (BLOCK_DEG / source_grid.x.step().max(source_grid.y.step()) + 1e-6)
            .floor()
            .clamp(1.0, 8.0) as i64;
        let blocks = |nodes: &Range<i64>| {
            nodes.start.div_euclid(stride) - 1..(nodes.end - 1).div_euclid(stride) + 2
        };
        // Around the globe, the chart repeats each end at the other, so that routes cross its seam.
        let lap = if source_grid.x.wraps() && window.width() == source_grid.x.len() {
            window.width() as i64
        } else {
            0
        };
        let nodes = window.columns.start - lap / 12..window.columns.end + lap / 12;
        let (columns, rows) = (blocks(&nodes), blocks(&window.rows));
        let middle = |axis: &Axis, block: i64| {
            axis.at(block * stride)
                .midpoint(axis.at((block + 1) * stride - 1))
        };
        let width = columns.clone().count();
        let mut chart = Self {
            source_grid: source_grid.clone(),
            stride,
            origin: (columns.start, rows.start),
            first_node: window.columns.start,
            width,
            clearance: vec![0; width * rows.clone().count()],
            open: (0..stride)
                .map(|row| ((1 << stride) - 1) << (8 * row))
                .sum(),
            shore_pools: Vec::new(),
            shore_blocks: HashMap::new(),
            parallels: rows
                .clone()
                .map(|row| earth::parallel(middle(&source_grid.y, row)))
                .collect(),
            meridians: columns
                .clone()
                .map(|at| {
                    earth::wrap(middle(&source_grid.x, at))
                        .to_radians()
                        .sin_cos()
                })
                .collect(),
        };
        for (line, first_row) in rows.map(|row| row * stride).enumerate() {
            let mut water: Vec<Cells> = vec![0; width];
            for row in (first_row..first_row + stride).filter(|row| window.rows.contains(row)) {
                let runs = cells.rows[(row - window.rows.start) as usize].iter();
                for (run, shift) in
                    runs.flat_map(|run| [-lap, 0, lap].map(|lap| (run, window.columns.start + lap)))
                {
                    let start = (i64::from(run.start) + shift).max(nodes.start);
                    let end = (i64::from(run.end) + shift).min(nodes.end);
                    for block in (start.div_euclid(stride)..=(end - 1).div_euclid(stride))
                        .filter(|_| start < end)
                    {
                        let [from, to] =
                            [start, end].map(|node| 1 << (node - block * stride).clamp(0, stride));
                        water[(block - columns.start) as usize] |=
                            (to - from) << (8 * (row - first_row));
                    }
                }
            }
            (line * width..)
                .zip(water)
                .for_each(|(block, water)| chart.add(block, water));
        }
        chart.measure_clearance();
        chart
    }

    fn add(&mut self, block: usize, mut water: Cells) {
        if water == self.open {
            self.clearance[block] = u8::MAX;
        } else if water != 0 {
            let first = self.pools();
            while water != 0 {
                let pool = first_pool(water);
                self.shore_pools.push((block, pool));
                water &= !pool;
            }
            self.shore_blocks.insert(block, first..self.pools());
        }
    }

    fn measure_clearance(&mut self) {
        let (clearance, width) = (&mut self.clearance, self.width);
        let inner = width + 1..clearance.len() - width - 1;
        for block in inner.clone() {
            let before = [1, width - 1, width, width + 1]
                .map(|apart| clearance[block - apart].saturating_add(1));
            clearance[block] = before.into_iter().fold(clearance[block], u8::min);
        }
        for block in inner.rev() {
            let after = [1, width - 1, width, width + 1]
                .map(|apart| clearance[block + apart].saturating_add(1));
            clearance[block] = after.into_iter().fold(clearance[block], u8::min);
        }
    }

    /// Every pool's number is below this.
    pub(super) fn pools(&self) -> usize {
        self.clearance.len() + self.shore_pools.len()
    }

    /// A pool's block, and its cells in that.
    fn place_of(&self, pool: Pool) -> (usize, Cells) {
        pool.checked_sub(self.clearance.len())
            .map_or((pool, self.open), |at| self.shore_pools[at])
    }

    /// The pools of a block that hold any of `cells`.
    fn pools_in(&self, block: usize, cells: Cells) -> impl Iterator<Item = Pool> {
        let of_shore = || self.shore_blocks.get(&block).cloned().unwrap_or_default();
        let all = if self.clearance[block] > 0 {
            block..block + 1
        } else {
            of_shore()
        };
        all.filter(move |&pool| self.place_of(pool).1 & cells != 0)
    }

    /// The middle of a pool's block.
    pub(super) fn position(&self, pool: Pool) -> Ecef {
        let block = self.place_of(pool).0;
        earth::on_parallel(
            self.parallels[block / self.width],
            self.meridians[block % self.width],
        )
    }

    /// The block that holds a node of the bathymetry, inside the rim, and the node's cell in it.
    fn locate(&self, (column, row): (i64, i64)) -> Option<(usize, Cells)> {
        let cell = 1 << (8 * row.rem_euclid(self.stride) + column.rem_euclid(self.stride));
        let (column, row) = (
            column.div_euclid(self.stride) - self.origin.0,
            row.div_euclid(self.stride) - self.origin.1,
        );
        ((1..self.width as i64 - 1).contains(&column)
            && (1..self.parallels.len() as i64 - 1).contains(&row))
        .then(|| (row as usize * self.width + column as usize, cell))
    }

    /// The same, for a node that may be counted from any lap of the globe.
    fn locate_any(&self, (column, row): (i64, i64)) -> Option<(usize, Cells)> {
        let (first, x) = (self.first_node, &self.source_grid.x);
        self.locate((
            if x.wraps() {
                first + (column - first).rem_euclid(x.len() as i64)
            } else {
                column
            },
            row,
        ))
    }

    /// The pool that holds a node of the bathymetry.
    pub(super) fn pool_at(&self, node: (i64, i64)) -> Option<Pool> {
        self.locate_any(node)
            .and_then(|(block, cell)| self.pools_in(block, cell).next())
    }

    /// The pools of the blocks in `bounds`.
    pub(super) fn pools_within(&self, bounds: Bounds) -> impl Iterator<Item = Pool> {
        let (window, stride) = (self.source_grid.window(bounds, 0), self.stride as usize);
        let columns = window.columns.step_by(stride);
        let nodes = window
            .rows
            .step_by(stride)
            .flat_map(move |row| columns.clone().map(move |column| (column, row)));
        nodes
            .filter_map(|node| self.locate_any(node))
            .flat_map(|(block, _)| self.pools_in(block, self.open))
    }

    /// The water nearest to a place, within `reach_km`: twice, where the chart repeats the place.
    pub(super) fn landings(&self, lon: f64, lat: f64, reach_km: f64) -> Vec<Pool> {
        let SourceGrid { x, y } = &self.source_grid;
        let Some((column, row)) = x.nearest(lon).zip(y.nearest(lat)) else {
            return Vec::new();
        };
        let laps = if x.wraps() { -3..=3 } else { 0..=0 };
        let starts = laps.filter_map(|lap| self.locate((column + lap * x.len() as i64, row)));
        let landing = |(block, cell)| {
            self.pools_in(block, cell)
                .next()
                .or_else(|| self.landing(block, lon, lat, reach_km))
        };
        starts.filter_map(landing).collect()
    }

    /// For a place on land in the block `start`: the nearest block with water, and then the nearest
    /// cell around that.
    fn landing(&self, start: usize, lon: f64, lat: f64, reach_km: f64) -> Option<Pool> {
        let (SourceGrid { x, y }, position, stride) =
            (&self.source_grid, earth::position(lon, lat), self.stride);
        let nearest = |places: &mut dyn Iterator<Item = (Ecef, Pool)>| {
            let apart = places.map(|(place, pool)| (earth::distance_km(position, place), pool));
            apart
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .filter(|(km, _)| *km <= reach_km)
                .map(|(_, pool)| pool)
        };
        let around = |block: usize, [across, along]: [usize; 2]| {
            let span = |at: usize, reach: usize, len: usize| {
                at.saturating_sub(reach)..(at + reach + 1).min(len)
            };
            let columns = span(block % self.width, across, self.width);
            let rows = span(block / self.width, along, self.parallels.len());
            let blocks = rows
                .flat_map(move |row| columns.clone().map(move |column| row * self.width + column));
            blocks.flat_map(|block| self.pools_in(block, self.open))
        };
        let blocks = |step: f64| {
            (reach_km / (step * stride as f64 * earth::MIN_KM_PER_DEGREE)).ceil() as usize
        };
        let reach = [
            blocks(x.step() * lat.to_radians().cos().max(0.01)),
            blocks(y.step()),
        ];
        let wet = nearest(&mut around(start, reach).map(|pool| (self.position(pool), pool)))?;
        let cells_of = |pool: Pool| {
            let (block, cells) = self.place_of(pool);
            let column = (self.origin.0 + (block % self.width) as i64) * stride;
            let row = (self.origin.1 + (block / self.width) as i64) * stride;
            let bits = (0..64).filter(move |bit| cells >> bit & 1 == 1);
            bits.map(move |bit| {
                (
                    earth::position(x.at(column + bit % 8), y.at(row + bit / 8)),
                    pool,
                )
            })
        };
        nearest(&mut around(self.place_of(wet).0, [2, 2]).flat_map(cells_of))
    }

    fn beside(&self, block: usize, (east, north): (isize, isize)) -> usize {
        block.wrapping_add_signed(east + north * self.width as isize)
    }

    /// The water of the next block that `cells` of this one lead to. A corner is passed by either
    /// of its sides.
    fn cross(&self, block: usize, cells: Cells, step: (isize, isize)) -> Cells {
        let last = self.stride - 1;
        let entries = match step {
            (1, 0) => cells >> last & FIRST_COLUMN,
            (-1, 0) => (cells & FIRST_COLUMN) << last,
            (0, 1) => cells >> (8 * last) & FIRST_ROW,
            (0, -1) => (cells & FIRST_ROW) << (8 * last),
            (east, north) => {
                let by = |first, then| {
                    self.cross(
                        self.beside(block, first),
                        self.cross(block, cells, first),
                        then,
                    )
                };
                return by((east, 0), (0, north)) | by((0, north), (east, 0));
            }
        };
        self.pools_in(self.beside(block, step), entries)
            .fold(0, |water, pool| water | self.place_of(pool).1)
    }

    /// The pools that one leads to, at its sides and, if asked, its `corners`.
    pub(super) fn neighbours(&self, pool: Pool, corners: bool) -> SmallVec<[Pool; 8]> {
        const STEPS: [(isize, isize); 8] = [
            (-1, 0),
            (1, 0),
            (0, -1),
            (0, 1),
            (-1, -1),
            (1, -1),
            (-1, 1),
            (1, 1),
        ];
        let ((block, cells), steps) = (
            self.place_of(pool),
            STEPS[..if corners { 8 } else { 4 }].iter(),
        );
        if self.clearance[block] > 1 {
            return steps.map(|&step| self.beside(block, step)).collect();
        }
        steps
            .flat_map(|&step| {
                self.pools_in(self.beside(block, step), self.cross(block, cells, step))
            })
            .collect()
    }

    /// Whether water leads from one pool to another along the straight line of blocks between them.
    /// It leaps as far as the clearance allows.
    pub(super) fn sees(&self, from: Pool, to: Pool) -> bool {
        let ((mut block, mut cells), (end, end_cells)) = (self.place_of(from), self.place_of(to));
        let place = |block: usize| ((block % self.width) as isize, (block / self.width) as isize);
        let ((x, y), (end_x, end_y)) = (place(block), place(end));
        let (steps, mut done, mut last) = ((end_x - x).abs().max((end_y - y).abs()), 0, (x, y));
        while done < steps && cells != 0 {
            let clearance = self.clearance[block];
            done = steps.min(done + isize::from(clearance.max(2) - 1));
            let along = |from: isize, to: isize| {
                from + (2 * (to - from) * done + steps).div_euclid(2 * steps)
            };
            let next = (along(x, end_x), along(y, end_y));
            let step = (next.0 - last.0, next.1 - last.1);
            cells = if clearance > 1 {
                self.open
            } else {
                self.cross(block, cells, step)
            };
            (block, last) = (self.beside(block, step), next);
        }
        cells & end_cells != 0
    }
}

//! The sea in blocks of the bathymetry's cells, coarse enough to find routes on.
//!
//! The graph's vertices are *pools*: water that is joined within one block. An open block is one
//! pool. A block at the shore keeps its cells as bits, and may hold several. A spit one cell wide
//! therefore parts two pools, and a channel one cell wide joins them.

mod build;
mod cells;
mod snap;

use std::collections::HashMap;
use std::ops::Range;

use cells::{BlockStep, CellSet};
use smallvec::SmallVec;

use crate::grid::earth::{Ecef, Meridian, Parallel};
use crate::grid::runs::Connectivity;
use crate::grid::{Bounds, NodeIndex, NodeStep, SourceGrid};

/// A block's number. They count row by row from the south-west.
type BlockId = usize;
/// A pool's number. An open block's pool has the block's own, and those at the shore come after.
pub(super) type Pool = usize;

pub(super) struct NavGraph {
    /// The bathymetry's grid.
    source_grid: SourceGrid,
    /// The bathymetry's first column that was surveyed.
    first_column: i64,
    /// The bathymetry's node at the south-western corner of the first block.
    origin: NodeIndex,
    /// The number of the bathymetry's cells along a block's side.
    block_side: i64,
    /// Every cell of a block.
    full_block: CellSet,
    /// The parallel through the middle of each row of blocks.
    parallels: Vec<Parallel>,
    /// The meridian through the middle of each column of blocks.
    meridians: Vec<Meridian>,
    /// For each block, how many blocks away the nearest is that is not open water. The outermost
    /// blocks are all land, so every block with water has eight neighbours.
    clearance: Vec<u8>,
    /// The pools of the blocks at the shore.
    shore_pools: Vec<BlockCells>,
    /// The numbers of the pools of each block at the shore.
    shore_blocks: HashMap<BlockId, Range<Pool>>,
}

/// Some cells of one block.
#[derive(Clone, Copy)]
struct BlockCells {
    block: BlockId,
    cells: CellSet,
}

/// A block's column and row in the graph, counted from the south-west.
#[derive(Clone, Copy)]
struct BlockIndex {
    column: usize,
    row: usize,
}

impl BlockIndex {
    fn step_to(self, other: Self) -> BlockStep {
        BlockStep {
            east: other.column as isize - self.column as isize,
            north: other.row as isize - self.row as isize,
        }
    }
}

impl NavGraph {
    /// Every pool's number is below this.
    pub(super) fn pool_count(&self) -> usize {
        self.clearance.len() + self.shore_pools.len()
    }

    /// The middle of a pool's block.
    pub(super) fn position(&self, pool: Pool) -> Ecef {
        let index = self.index_of(self.water_of(pool).block);
        Ecef::at(self.parallels[index.row], self.meridians[index.column])
    }

    /// The pool that holds a node of the bathymetry.
    pub(super) fn pool_at(&self, node: NodeIndex) -> Option<Pool> {
        let BlockCells { block, cells } = self.locate_from_any_lap(node)?;
        self.pools_touching(block, cells).next()
    }

    /// The pools of the blocks in `bounds`.
    pub(super) fn pools_within(&self, bounds: Bounds) -> impl Iterator<Item = Pool> {
        let window = self.source_grid.window(bounds, 0);
        let side = self.block_side as usize;
        let columns = window.columns.step_by(side);
        let rows = window.rows.step_by(side);

        let node_of_each_block =
            rows.flat_map(move |row| columns.clone().map(move |column| NodeIndex { column, row }));
        node_of_each_block
            .filter_map(|node| self.locate_from_any_lap(node))
            .flat_map(|located| self.pools_of(located.block))
    }

    /// The pools that one leads to in the blocks next to its own.
    pub(super) fn neighbours(&self, pool: Pool, connectivity: Connectivity) -> SmallVec<[Pool; 8]> {
        let steps = match connectivity {
            Connectivity::Sides => &BlockStep::TO_NEIGHBOURS[..4],
            Connectivity::SidesAndCorners => &BlockStep::TO_NEIGHBOURS[..],
        };
        let water = self.water_of(pool);

        let is_amid_open_blocks = self.clearance[water.block] > 1;
        if is_amid_open_blocks {
            let blocks = steps.iter().map(|&step| self.moved(water.block, step));
            return blocks.collect();
        }

        let mut neighbours = SmallVec::new();
        for &step in steps {
            let reached = self.cross(water, step);
            neighbours.extend(self.pools_touching(reached.block, reached.cells));
        }
        neighbours
    }

    /// Whether water leads from one pool to another along the straight line of blocks between them.
    pub(super) fn sees(&self, from: Pool, to: Pool) -> bool {
        let mut water = self.water_of(from);
        let goal = self.water_of(to);
        let line = self
            .index_of(water.block)
            .step_to(self.index_of(goal.block));
        let length = line.east.abs().max(line.north.abs());

        let mut progress = 0;
        let mut travelled = BlockStep::new(0, 0);
        while progress < length && !water.cells.is_empty() {
            // Open water is crossed in leaps, as far as the clearance allows.
            let clearance = self.clearance[water.block];
            let leap = isize::from(clearance.max(2) - 1);
            progress = length.min(progress + leap);

            let next = BlockStep {
                east: rounded_share(line.east, progress, length),
                north: rounded_share(line.north, progress, length),
            };
            let step = BlockStep::new(next.east - travelled.east, next.north - travelled.north);
            travelled = next;

            water = if clearance > 1 {
                BlockCells {
                    block: self.moved(water.block, step),
                    cells: self.full_block,
                }
            } else {
                self.cross(water, step)
            };
        }
        water.cells.intersects(goal.cells)
    }

    /// The water of a neighbouring block that `water` leads to.
    fn cross(&self, water: BlockCells, step: BlockStep) -> BlockCells {
        if step.east == 0 || step.north == 0 {
            return self.cross_side(water, step);
        }

        // A corner is passed by way of either of the two blocks beside it.
        let along_row = BlockStep::new(step.east, 0);
        let along_column = BlockStep::new(0, step.north);
        let row_first = self.cross_side(self.cross_side(water, along_row), along_column);
        let column_first = self.cross_side(self.cross_side(water, along_column), along_row);
        BlockCells {
            block: row_first.block,
            cells: row_first.cells | column_first.cells,
        }
    }

    /// The pools of the block at one side that touch `water`, taken together.
    fn cross_side(&self, water: BlockCells, step: BlockStep) -> BlockCells {
        let block = self.moved(water.block, step);
        let entries = water.cells.facing(step, self.block_side);

        let mut cells = CellSet::EMPTY;
        for pool in self.pools_touching(block, entries) {
            cells |= self.water_of(pool).cells;
        }
        BlockCells { block, cells }
    }

    /// The number of blocks in a row.
    #[inline]
    fn width(&self) -> usize {
        self.meridians.len()
    }

    /// The number of rows of blocks.
    #[inline]
    fn height(&self) -> usize {
        self.parallels.len()
    }

    #[inline]
    fn index_of(&self, block: BlockId) -> BlockIndex {
        BlockIndex {
            column: block % self.width(),
            row: block / self.width(),
        }
    }

    #[inline]
    fn block_at(&self, index: BlockIndex) -> BlockId {
        index.row * self.width() + index.column
    }

    #[inline]
    fn moved(&self, block: BlockId, step: BlockStep) -> BlockId {
        block.wrapping_add_signed(step.east + step.north * self.width() as isize)
    }

    /// A pool's block, and its cells in that.
    #[inline]
    fn water_of(&self, pool: Pool) -> BlockCells {
        match pool.checked_sub(self.clearance.len()) {
            Some(index) => self.shore_pools[index],
            None => BlockCells {
                block: pool,
                cells: self.full_block,
            },
        }
    }

    /// The pools of a block. One that is all land has none.
    fn pools_of(&self, block: BlockId) -> Range<Pool> {
        if self.clearance[block] > 0 {
            return block..block + 1;
        }
        self.shore_blocks.get(&block).cloned().unwrap_or(0..0)
    }

    /// The pools of a block that hold any of `cells`.
    fn pools_touching(&self, block: BlockId, cells: CellSet) -> impl Iterator<Item = Pool> {
        self.pools_of(block)
            .filter(move |&pool| self.water_of(pool).cells.intersects(cells))
    }

    /// The block and the cell of a node of the bathymetry, if it lies inside the rim of land.
    fn locate(&self, node: NodeIndex) -> Option<BlockCells> {
        let side = self.block_side;
        let east = node.column - self.origin.column;
        let north = node.row - self.origin.row;

        let column = east.div_euclid(side);
        let row = north.div_euclid(side);
        let is_inside_rim = (1..self.width() as i64 - 1).contains(&column)
            && (1..self.height() as i64 - 1).contains(&row);
        if !is_inside_rim {
            return None;
        }

        Some(BlockCells {
            block: self.block_at(BlockIndex {
                column: column as usize,
                row: row as usize,
            }),
            cells: CellSet::single(NodeStep::new(east.rem_euclid(side), north.rem_euclid(side))),
        })
    }

    /// Locates a node whose column may be counted on another lap of the globe than the survey's.
    fn locate_from_any_lap(&self, node: NodeIndex) -> Option<BlockCells> {
        let offset = node.column - self.first_column;
        self.locate(NodeIndex {
            column: self.first_column + self.source_grid.x.on_first_lap(offset),
            row: node.row,
        })
    }
}

/// The whole number nearest to `total × part / whole`. A half is rounded up.
#[inline]
fn rounded_share(total: isize, part: isize, whole: isize) -> isize {
    (2 * total * part + whole).div_euclid(2 * whole)
}

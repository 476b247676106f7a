//! Making the graph from the sea's cells.

use std::collections::HashMap;
use std::ops::Range;

use super::cells::{CellSet, MAX_BLOCK_SIDE};
use super::{BlockCells, BlockId, NavGraph};
use crate::grid::earth::{self, Meridian, Parallel};
use crate::grid::{Axis, NodeIndex};
use crate::sea::Sea;
use crate::sea::survey_area::SurveyArea;

/// A block is as many of the bathymetry's cells as fit in this, which is under 3 km.
const BLOCK_DEG: f64 = 0.025;
/// This is added to the number of cells that fit, so that rounding cannot lose one of an exact fit.
const FIT_SLACK_CELLS: f64 = 1e-6;
/// A graph around the globe repeats one part in this many at each end. That is 30° of longitude.
const LAP_PER_OVERLAP: i64 = 12;

/// How the blocks lie over the surveyed window of the bathymetry.
///
/// Their edges lie on the multiples of their side, so the window's extent does not move them.
struct BlockLayout {
    /// The number of the bathymetry's cells along a block's side.
    side: i64,
    /// The number of columns around the globe, if the window goes all the way round. Otherwise 0.
    lap: i64,
    /// The bathymetry's columns that the graph holds. Around the globe, each end of the window is
    /// repeated at the other, so that routes can cross the seam.
    node_columns: Range<i64>,
    /// The columns of blocks, counted from the bathymetry's first node, with a rim at each end.
    columns: Range<i64>,
    /// The rows of blocks, which are counted in the same way.
    rows: Range<i64>,
}

impl BlockLayout {
    fn new(area: &SurveyArea) -> Self {
        let cells_that_fit = BLOCK_DEG / area.source_grid.coarser_step_deg() + FIT_SLACK_CELLS;
        let side = cells_that_fit.floor().clamp(1.0, MAX_BLOCK_SIDE as f64) as i64;

        let window = &area.window;
        let lap = if area.circles_globe() {
            window.width() as i64
        } else {
            0
        };
        let overlap = lap / LAP_PER_OVERLAP;
        let node_columns = window.columns.start - overlap..window.columns.end + overlap;

        Self {
            side,
            lap,
            columns: blocks_with_rim(&node_columns, side),
            rows: blocks_with_rim(&window.rows, side),
            node_columns,
        }
    }

    /// The coordinate of the middle of a column or a row of blocks.
    fn middle(&self, axis: &Axis, block: i64) -> f64 {
        let first = axis.at(block * self.side);
        let last = axis.at((block + 1) * self.side - 1);
        first.midpoint(last)
    }

    /// Marks a run of the bathymetry's columns as water in a row of blocks, wherever it appears.
    fn add_run(&self, run: Range<i64>, row_in_block: i64, water: &mut [CellSet]) {
        let side = self.side;
        for shift in [-self.lap, 0, self.lap] {
            let start = (run.start + shift).max(self.node_columns.start);
            let end = (run.end + shift).min(self.node_columns.end);
            if start >= end {
                continue;
            }

            for block in start.div_euclid(side)..=(end - 1).div_euclid(side) {
                let in_block = |column: i64| (column - block * side).clamp(0, side);
                let cells = CellSet::of_row(row_in_block, in_block(start)..in_block(end));
                water[(block - self.columns.start) as usize] |= cells;
            }
        }
    }
}

/// The blocks that hold some columns or rows of nodes, and one more at each end.
fn blocks_with_rim(nodes: &Range<i64>, side: i64) -> Range<i64> {
    let first = nodes.start.div_euclid(side);
    let last = (nodes.end - 1).div_euclid(side);
    first - 1..last + 2
}

impl NavGraph {
    pub(in crate::sea) fn new(sea: &Sea) -> Self {
        let window = &sea.area.window;
        let navigable = sea.navigable();
        let layout = BlockLayout::new(&sea.area);
        let mut graph = Self::all_land(&sea.area, &layout);

        let width = graph.width();
        for (graph_row, block_row) in layout.rows.clone().enumerate() {
            let mut water = vec![CellSet::EMPTY; width];
            for row_in_block in 0..layout.side {
                let row = block_row * layout.side + row_in_block;
                if !window.rows.contains(&row) {
                    continue;
                }
                for run in &navigable.rows[(row - window.rows.start) as usize] {
                    let start = window.columns.start + i64::from(run.start);
                    let end = window.columns.start + i64::from(run.end);
                    layout.add_run(start..end, row_in_block, &mut water);
                }
            }

            for (column, cells) in water.into_iter().enumerate() {
                graph.add_water(graph_row * width + column, cells);
            }
        }

        graph.measure_clearance();
        graph
    }

    fn all_land(area: &SurveyArea, layout: &BlockLayout) -> Self {
        let source_grid = &area.source_grid;
        let mut parallels = Vec::new();
        for row in layout.rows.clone() {
            parallels.push(Parallel::at(layout.middle(&source_grid.y, row)));
        }
        let mut meridians = Vec::new();
        for column in layout.columns.clone() {
            let lon = earth::wrap(layout.middle(&source_grid.x, column));
            meridians.push(Meridian::at(lon));
        }

        Self {
            source_grid: source_grid.clone(),
            first_column: area.window.columns.start,
            origin: NodeIndex {
                column: layout.columns.start * layout.side,
                row: layout.rows.start * layout.side,
            },
            block_side: layout.side,
            full_block: CellSet::full(layout.side),
            clearance: vec![0; meridians.len() * parallels.len()],
            parallels,
            meridians,
            shore_pools: Vec::new(),
            shore_blocks: HashMap::new(),
        }
    }

    /// Marks a block as open, or else divides its water into pools.
    fn add_water(&mut self, block: BlockId, mut water: CellSet) {
        if water == self.full_block {
            self.clearance[block] = u8::MAX;
            return;
        }
        if water.is_empty() {
            return;
        }

        let first_pool = self.pool_count();
        while !water.is_empty() {
            let cells = water.first_component();
            self.shore_pools.push(BlockCells { block, cells });
            water = water.without(cells);
        }
        self.shore_blocks
            .insert(block, first_pool..self.pool_count());
    }

    /// Lowers each open block's clearance to its distance from the nearest block that is not open.
    ///
    /// This is the chessboard distance transform, in one pass forwards and one backwards.
    fn measure_clearance(&mut self) {
        let width = self.width();
        let clearance = &mut self.clearance;
        let offsets = [1, width - 1, width, width + 1];
        let blocks = width + 1..clearance.len() - width - 1;

        for block in blocks.clone() {
            let by_earlier = offsets.map(|offset| clearance[block - offset].saturating_add(1));
            clearance[block] = by_earlier.into_iter().fold(clearance[block], u8::min);
        }
        for block in blocks.rev() {
            let by_later = offsets.map(|offset| clearance[block + offset].saturating_add(1));
            clearance[block] = by_later.into_iter().fold(clearance[block], u8::min);
        }
    }
}

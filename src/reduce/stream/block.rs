//! Where the nodes of a block lie, in the window and on the Earth.

use crate::grid::{Window, earth};
use crate::input::Series;
use crate::resource::Node;

/// Some nodes of the window, whose series are read and summed together.
///
/// A node's *index* is its place in the block as that is read: row by row, starting from the north
/// if the file does. The rows of a window always count from the south.
pub(super) struct NodeBlock<'a> {
    pub(super) nodes: Window,
    series: &'a Series,
    pub(super) window: &'a Window,
    /// The water depth at each node of the window, or nothing.
    depths_m: &'a [f32],
    runs_southward: bool,
}

impl<'a> NodeBlock<'a> {
    pub(super) fn new(
        nodes: Window,
        series: &'a Series,
        window: &'a Window,
        depths_m: &'a [f32],
    ) -> Self {
        Self {
            nodes,
            series,
            window,
            depths_m,
            runs_southward: series.runs_southward(),
        }
    }

    /// How many rows of the window lie south of the block.
    pub(super) fn row_offset(&self) -> usize {
        (self.nodes.rows.start - self.window.rows.start) as usize
    }

    /// How many columns of the window lie west of the block.
    pub(super) fn column_offset(&self) -> usize {
        (self.nodes.columns.start - self.window.columns.start) as usize
    }

    /// The index of the first node in a `row` of the block, which is counted from the south.
    pub(super) fn row_start(&self, row: usize) -> usize {
        self.flip(row) * self.nodes.width()
    }

    /// The node that has this `index`.
    pub(super) fn node(&self, index: usize) -> Node {
        let column = index % self.nodes.width();
        let row = self.flip(index / self.nodes.width());
        let grid = &self.series.source_grid;
        Node {
            lon: earth::wrap(grid.x.at(self.nodes.columns.start + column as i64)),
            lat: grid.y.at(self.nodes.rows.start + row as i64),
            depth_m: self.depth_m(row, column),
        }
    }

    /// The depth at a row and column of the block, if it is known and there is water.
    fn depth_m(&self, row: usize, column: usize) -> Option<f64> {
        let window_row = self.row_offset() + row;
        let window_column = self.column_offset() + column;
        let depth_m = *self
            .depths_m
            .get(window_row * self.window.width() + window_column)?;
        (depth_m > 0.0).then_some(f64::from(depth_m))
    }

    /// Turns a row as it is read into the same row counted from the south, or back.
    fn flip(&self, row: usize) -> usize {
        if self.runs_southward {
            self.nodes.height() - 1 - row
        } else {
            row
        }
    }
}

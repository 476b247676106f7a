//! A rectangle of a source grid's nodes.

use std::ops::Range;

use super::NodeIndex;

/// Some of a source grid's columns and rows. They may reach past the grid's edge.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Window {
    pub(crate) columns: Range<i64>,
    pub(crate) rows: Range<i64>,
}

impl Window {
    /// The window of one node.
    pub(crate) fn of(node: NodeIndex) -> Self {
        Self {
            columns: node.column..node.column + 1,
            rows: node.row..node.row + 1,
        }
    }

    /// The smallest window that holds `nodes`, with their columns taken as they stand.
    pub(crate) fn around(nodes: impl Iterator<Item = NodeIndex>) -> Option<Self> {
        nodes.map(Self::of).reduce(|a, b| Self {
            columns: a.columns.start.min(b.columns.start)..a.columns.end.max(b.columns.end),
            rows: a.rows.start.min(b.rows.start)..a.rows.end.max(b.rows.end),
        })
    }

    pub(crate) fn width(&self) -> usize {
        (self.columns.end - self.columns.start).max(0) as usize
    }

    pub(crate) fn height(&self) -> usize {
        (self.rows.end - self.rows.start).max(0) as usize
    }

    /// The number of its nodes.
    pub(crate) fn len(&self) -> usize {
        self.width() * self.height()
    }

    /// The node at its south-western corner.
    pub(crate) fn first_node(&self) -> NodeIndex {
        NodeIndex {
            column: self.columns.start,
            row: self.rows.start,
        }
    }

    /// Its nodes, row by row from the south.
    pub(crate) fn nodes(&self) -> impl Iterator<Item = NodeIndex> + use<> {
        let columns = self.columns.clone();
        self.rows
            .clone()
            .flat_map(move |row| columns.clone().map(move |column| NodeIndex { column, row }))
    }

    /// The place of one of its nodes among [`nodes`](Self::nodes).
    #[inline]
    pub(crate) fn index_of(&self, node: NodeIndex) -> usize {
        let column = (node.column - self.columns.start) as usize;
        (node.row - self.rows.start) as usize * self.width() + column
    }

    /// The window with one more node on each side.
    pub(crate) fn with_rim(&self) -> Self {
        self.widened(1, 1)
    }

    /// The window with so many more columns and rows on each side.
    pub(crate) fn widened(&self, columns: i64, rows: i64) -> Self {
        Self {
            columns: self.columns.start - columns..self.columns.end + columns,
            rows: self.rows.start - rows..self.rows.end + rows,
        }
    }
}

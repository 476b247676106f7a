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

    /// The window with one more node on each side.
    pub(crate) fn with_rim(&self) -> Self {
        Self {
            columns: self.columns.start - 1..self.columns.end + 1,
            rows: self.rows.start - 1..self.rows.end + 1,
        }
    }
}

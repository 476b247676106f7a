//! A rectangle of the output grid's cells.

use std::ops::Range;

use super::CellIndex;

/// Some of the output grid's rows and columns. They may reach past the grid's edge.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Tile {
    pub(crate) rows: Range<i64>,
    pub(crate) columns: Range<i64>,
}

impl Tile {
    /// The tile of one cell.
    pub(crate) fn cell(cell: CellIndex) -> Self {
        Self::square(cell, 1)
    }

    /// The tile of `side` cells a side whose north-western cell is `corner`.
    pub(crate) fn square(corner: CellIndex, side: i64) -> Self {
        Self {
            rows: corner.row..corner.row + side,
            columns: corner.column..corner.column + side,
        }
    }

    /// The smallest rectangle of cells that holds both tiles.
    pub(crate) fn enclosing(self, other: Self) -> Self {
        Self {
            rows: self.rows.start.min(other.rows.start)..self.rows.end.max(other.rows.end),
            columns: self.columns.start.min(other.columns.start)
                ..self.columns.end.max(other.columns.end),
        }
    }

    pub(crate) fn width(&self) -> usize {
        (self.columns.end - self.columns.start) as usize
    }

    /// The number of its cells.
    pub(crate) fn len(&self) -> usize {
        (self.rows.end - self.rows.start) as usize * self.width()
    }

    /// The cell at its north-western corner.
    pub(crate) fn first_cell(&self) -> CellIndex {
        CellIndex {
            row: self.rows.start,
            column: self.columns.start,
        }
    }

    /// Its cells, row by row from the north. Every list of values for a tile keeps this order.
    pub(crate) fn cells(&self) -> impl Iterator<Item = CellIndex> + use<> {
        let columns = self.columns.clone();
        self.rows
            .clone()
            .flat_map(move |row| columns.clone().map(move |column| CellIndex { row, column }))
    }

    pub(crate) fn contains(&self, cell: CellIndex) -> bool {
        self.rows.contains(&cell.row) && self.columns.contains(&cell.column)
    }

    /// A cell's index among [`cells`](Self::cells), if it is one of them.
    pub(crate) fn index_of(&self, cell: CellIndex) -> Option<usize> {
        if !self.contains(cell) {
            return None;
        }
        let row = (cell.row - self.rows.start) as usize;
        let column = (cell.column - self.columns.start) as usize;
        Some(row * self.width() + column)
    }

    /// Those of the parts that [`cut`](Self::cut) gives that share a cell with `other`.
    pub(crate) fn parts_meeting(&self, other: &Self, side: usize) -> Vec<Self> {
        let covering = |own: &Range<i64>, other: &Range<i64>| {
            let side = side as i64;
            let before = (other.start - own.start).max(0) / side * side;
            let through = (other.end - own.start + side - 1).div_euclid(side) * side;
            own.start + before..own.end.min(own.start + through)
        };
        let covered = Self {
            rows: covering(&self.rows, &other.rows),
            columns: covering(&self.columns, &other.columns),
        };
        covered.cut(side)
    }

    /// Cuts it into squares, row by row. Those at its southern and eastern edges may be smaller.
    pub(crate) fn cut(&self, side: usize) -> Vec<Self> {
        let mut parts = Vec::new();
        for top in self.rows.clone().step_by(side) {
            for left in self.columns.clone().step_by(side) {
                parts.push(Self {
                    rows: top..(top + side as i64).min(self.rows.end),
                    columns: left..(left + side as i64).min(self.columns.end),
                });
            }
        }
        parts
    }
}

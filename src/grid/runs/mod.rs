//! Sets of grid cells, held as runs along each row, so that a whole ocean fits in memory.

mod components;
mod scanline;
#[cfg(test)]
mod tests;
mod union_find;

use std::ops::Range;

pub(crate) use components::{ConnectedComponents, Connectivity, LabelledRun};
pub(crate) use union_find::UnionFind;

use super::WindowOffset;

/// The columns of one row that are in a set, as runs from west to east.
pub(crate) type RowRuns = Vec<Range<u32>>;

/// Some of the cells of a window. Rows run from the south, and columns count from the window's
/// first.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct RunLengthMask {
    pub(crate) rows: Vec<RowRuns>,
}

impl RunLengthMask {
    /// The mask of no cells.
    pub(crate) fn empty(height: usize) -> Self {
        Self {
            rows: vec![RowRuns::new(); height],
        }
    }

    /// The mask of every cell.
    pub(crate) fn full(width: usize, height: usize) -> Self {
        let whole_row = 0..width as u32;
        Self {
            rows: vec![vec![whole_row]; height],
        }
    }

    /// The index, among the runs of its row, of the run that holds a cell.
    pub(crate) fn find(&self, cell: WindowOffset) -> Option<usize> {
        let runs = self.rows.get(cell.row)?;
        let index = runs.partition_point(|run| run.end as usize <= cell.column);
        let run = runs.get(index)?;
        (run.start as usize <= cell.column).then_some(index)
    }

    pub(crate) fn contains(&self, cell: WindowOffset) -> bool {
        self.find(cell).is_some()
    }

    /// The cells of this mask that are not in `other`.
    pub(crate) fn without(&self, other: &Self) -> Self {
        let rows = self.rows.iter().zip(&other.rows);
        Self {
            rows: rows
                .map(|(row, removed)| difference(row, removed))
                .collect(),
        }
    }

    /// The cells that are in this mask or in `other`.
    pub(crate) fn with(mut self, other: Self) -> Self {
        for (row, added) in self.rows.iter_mut().zip(other.rows) {
            row.extend(added);
        }
        self.normalise();
        self
    }

    /// Sorts the runs of each row, and merges those that touch.
    pub(crate) fn normalise(&mut self) {
        for row in &mut self.rows {
            normalise(row);
        }
    }
}

/// The runs of those cells of a row for which `is_member` holds.
pub(crate) fn encode<T>(cells: &[T], is_member: impl Fn(&T) -> bool) -> RowRuns {
    let mut runs = RowRuns::new();
    let mut end = 0;
    while let Some(gap) = cells[end..].iter().position(&is_member) {
        let start = end + gap;
        end = match cells[start..].iter().position(|cell| !is_member(cell)) {
            Some(length) => start + length,
            None => cells.len(),
        };
        runs.push(start as u32..end as u32);
    }
    runs
}

/// Those of a row's runs that share a cell with `columns`.
pub(crate) fn overlapping<'a>(
    row: &'a [Range<u32>],
    columns: &Range<u32>,
) -> impl Iterator<Item = &'a Range<u32>> {
    let first = row.partition_point(|run| run.end <= columns.start);
    row[first..]
        .iter()
        .take_while(|run| run.start < columns.end)
}

/// The cells of `row` that are not in `removed`.
pub(crate) fn difference(row: &[Range<u32>], removed: &[Range<u32>]) -> RowRuns {
    let mut remaining = RowRuns::new();
    for run in row {
        let mut start = run.start;
        for cut in overlapping(removed, run) {
            if start < cut.start {
                remaining.push(start..cut.start);
            }
            start = cut.end;
        }
        if start < run.end {
            remaining.push(start..run.end);
        }
    }
    remaining
}

/// The cells that are in both rows.
pub(crate) fn intersection(row: &[Range<u32>], other: &[Range<u32>]) -> RowRuns {
    difference(row, &difference(row, other))
}

/// Sorts the runs of a row, and merges those that touch.
pub(crate) fn normalise(row: &mut RowRuns) {
    row.sort_unstable_by_key(|run| run.start);
    row.dedup_by(|next, kept| {
        let touches = next.start <= kept.end;
        if touches {
            kept.end = kept.end.max(next.end);
        }
        touches
    });
}

//! Labelling the connected components of a mask, such as its seas or its islands.

use std::borrow::Cow;
use std::ops::Range;

use super::{RunLengthMask, UnionFind};
use crate::grid::WindowOffset;

/// Which neighbours of a cell are connected to it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Connectivity {
    /// The four that share a side with it.
    Sides,
    /// The eight that share a side or a corner with it.
    SidesAndCorners,
}

/// The connected components of a mask. They are labelled from 0, in the order of their first runs.
pub(crate) struct ConnectedComponents<'a> {
    mask: Cow<'a, RunLengthMask>,
    /// The label of each run of each row.
    labels: Vec<Vec<usize>>,
    count: usize,
}

/// A run of a mask, with the component that it belongs to.
pub(crate) struct LabelledRun {
    pub(crate) row: usize,
    pub(crate) columns: Range<u32>,
    pub(crate) label: usize,
}

impl RunLengthMask {
    /// Labels its components.
    ///
    /// A mask that circles the globe gives its width as `lap_width`, which connects the first and
    /// the last cell of each row.
    pub(crate) fn components(
        &self,
        connectivity: Connectivity,
        lap_width: Option<u32>,
    ) -> ConnectedComponents<'_> {
        let mut sets = self.join_runs(connectivity, lap_width);

        // A set's lowest run comes first, and so is labelled before the others look it up.
        let mut run_labels = Vec::new();
        let mut count = 0;
        let mut labels = Vec::with_capacity(self.rows.len());
        for row in &self.rows {
            let first_run = run_labels.len();
            for run in first_run..first_run + row.len() {
                let lowest = sets.find(run);
                if lowest == run {
                    run_labels.push(count);
                    count += 1;
                } else {
                    run_labels.push(run_labels[lowest]);
                }
            }
            labels.push(run_labels[first_run..].to_vec());
        }

        ConnectedComponents {
            mask: Cow::Borrowed(self),
            labels,
            count,
        }
    }

    /// Joins the runs that touch. They are numbered from 0, through all the rows.
    fn join_runs(&self, connectivity: Connectivity, lap_width: Option<u32>) -> UnionFind {
        let reach = match connectivity {
            Connectivity::Sides => 0,
            Connectivity::SidesAndCorners => 1,
        };

        let mut sets = UnionFind::new(self.rows.iter().map(Vec::len).sum());
        let mut row_below: &[Range<u32>] = &[];
        let mut first_run = 0;
        for row in &self.rows {
            if let Some(first) = row.first()
                && let Some(last) = row.last()
                && first.start == 0
                && Some(last.end) == lap_width
            {
                sets.join(first_run, first_run + row.len() - 1);
            }

            let first_run_below = first_run - row_below.len();
            for (index, run) in row.iter().enumerate() {
                let mut below = row_below.partition_point(|other| other.end + reach <= run.start);
                while below < row_below.len() && row_below[below].start < run.end + reach {
                    sets.join(first_run + index, first_run_below + below);
                    below += 1;
                }
            }

            row_below = row;
            first_run += row.len();
        }
        sets
    }
}

impl ConnectedComponents<'_> {
    /// The same components with their own copy of the mask, so that they can be stored.
    pub(crate) fn into_owned(self) -> ConnectedComponents<'static> {
        ConnectedComponents {
            mask: Cow::Owned(self.mask.into_owned()),
            labels: self.labels,
            count: self.count,
        }
    }

    pub(crate) fn count(&self) -> usize {
        self.count
    }

    /// The label of the component that holds a cell, if the mask has that cell.
    pub(crate) fn label_at(&self, cell: WindowOffset) -> Option<usize> {
        let run = self.mask.find(cell)?;
        Some(self.labels[cell.row][run])
    }

    /// Every run of the mask, row by row.
    pub(crate) fn runs(&self) -> impl Iterator<Item = LabelledRun> {
        (0..self.labels.len()).flat_map(|row| self.runs_of_row(row))
    }

    fn runs_of_row(&self, row: usize) -> impl Iterator<Item = LabelledRun> {
        let runs = self.mask.rows[row].iter().zip(&self.labels[row]);
        runs.map(move |(columns, &label)| LabelledRun {
            row,
            columns: columns.clone(),
            label,
        })
    }

    /// The mask of the components whose labels `keep` accepts.
    pub(crate) fn select(&self, keep: impl Fn(usize) -> bool) -> RunLengthMask {
        let mut kept = RunLengthMask::empty(self.labels.len());
        for run in self.runs() {
            if keep(run.label) {
                kept.rows[run.row].push(run.columns);
            }
        }
        kept
    }
}

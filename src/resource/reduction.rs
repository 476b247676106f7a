//! What a reduction is: a summary of one node's series, worked out from running sums.

use std::fmt;

use super::sweep::{self, Lanes, Sweep};
use crate::record::{Quantity, Source, Step};

/// A pure function of one node's series, worked out from running sums.
///
/// The series comes a few steps at a time, so a record of any length takes the same memory. A
/// reduction implements either [`add`](Self::add) or [`sweep`](Self::sweep), as its shape says.
///
/// Its `Debug` text is its key in the cache, so all that its results depend on must show there.
pub(crate) trait Reduction: fmt::Debug + Send + Sync {
    fn shape(&self) -> ReductionShape;

    /// Adds some steps of one node to its sums. They come in the order in which they are stored,
    /// which need not be that of time. By default, they are swept in a single lane.
    fn add(&self, chunk: SeriesChunk, sums: &mut [f64]) {
        sweep::in_first_lane(sums, |sums| self.sweep(&Sweep::of_one_node(chunk), sums));
    }

    /// Adds some steps of many nodes at once. Each node has one lane of every sum.
    fn sweep(&self, _sweep: &Sweep, _sums: &mut [Lanes]) {}

    /// Writes the results, which start as NaN. A node whose first result stays NaN has no data.
    fn finish(&self, node: Node, sums: &[f64], results: &mut [f64]);
}

/// What a reduction reads and what it gives.
#[derive(Debug, Clone)]
pub(crate) struct ReductionShape {
    pub(crate) source: Source,
    pub(crate) quantities: Vec<Quantity>,
    /// How many running sums it keeps for each node. They start at 0.
    pub(crate) sums: usize,
    /// How many results it gives for each node.
    pub(crate) results: usize,
    /// How many of the last results only describe a site, and are not needed for a map.
    pub(crate) details: usize,
    /// How many times it goes through the record.
    pub(crate) passes: usize,
    /// How many of the last quantities only the first pass reads.
    pub(crate) first_pass_only: usize,
    /// Whether it reads [`Node::depth_m`].
    pub(crate) needs_depth: bool,
    /// Whether it takes a [`Sweep`] in place of a [`SeriesChunk`].
    pub(crate) sweeps: bool,
}

impl ReductionShape {
    /// The shape of a reduction that goes through the record once, a node at a time.
    pub(crate) fn new(
        source: Source,
        quantities: Vec<Quantity>,
        sums: usize,
        results: usize,
    ) -> Self {
        Self {
            source,
            quantities,
            sums,
            results,
            details: 0,
            passes: 1,
            first_pass_only: 0,
            needs_depth: false,
            sweeps: false,
        }
    }

    /// Appends a result for each calendar month. These are its details.
    pub(crate) fn and_months(self) -> Self {
        const MONTHS: usize = 12;
        Self {
            results: self.results + MONTHS,
            details: MONTHS,
            ..self
        }
    }
}

/// Where a series was taken.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Node {
    pub(crate) lon: f64,
    pub(crate) lat: f64,
    /// The mean depth of the water around it, if a reduction asked for it and it is known.
    pub(crate) depth_m: Option<f64>,
}

/// Some steps of one node's series.
#[derive(Clone, Copy)]
pub(crate) struct SeriesChunk<'a> {
    pub(crate) node: Node,
    /// How many times the record has been gone through before.
    pub(crate) pass: usize,
    pub(crate) steps: &'a [Step],
    /// Each of the reduction's quantities has a value for each step, which is NaN if it is missing.
    pub(crate) series: &'a [&'a [f64]],
}

/// A table that follows from a reduction's other fields, and so is left out of its key.
#[derive(Clone)]
pub(crate) struct Derived<T>(pub(crate) T);

impl<T> fmt::Debug for Derived<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("_")
    }
}

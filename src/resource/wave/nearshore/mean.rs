//! How a model asks for one of its means as it is at a cell.

use std::fmt;

use super::WaveClimate;
use crate::numerics::simd::Lanes;

/// The sea states of a packet of classes.
#[derive(Clone, Copy)]
pub(crate) struct Seas {
    /// The significant heights. A height of 0 is a calm.
    pub(crate) heights_m: Lanes,
    /// The energy periods.
    pub(crate) periods_s: Lanes,
}

/// The water in which some seas run.
#[derive(Clone, Copy)]
pub(crate) enum Depth<'a> {
    /// They are a node's own, and have the depth with which its record was reduced.
    OfNode(&'a WaveClimate),
    /// They have been brought to a cell that is so many metres deep.
    OfCell(f32),
}

/// How a mean over the record is changed by what the classes show of the way to a cell.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Correction {
    /// It is an amount, and changes by the same ratio, up to a limit.
    Ratio { max: f64 },
    /// It is a share of the time, and changes by the same difference.
    Difference,
}

impl Correction {
    pub(crate) const UNLIMITED: Self = Self::Ratio { max: f64::INFINITY };

    /// The record's `exact` mean at a cell, given the classes' means at the node and at the cell.
    pub(super) fn apply(self, exact: f64, at_node: f64, at_cell: f64) -> f64 {
        match self {
            Self::Ratio { .. } if at_node == 0.0 => at_cell,
            Self::Ratio { .. } => exact * (at_cell / at_node),
            Self::Difference => (exact + (at_cell - at_node)).clamp(0.0, 1.0),
        }
    }

    pub(super) fn max(self) -> f64 {
        match self {
            Self::Ratio { max } => max,
            Self::Difference => 1.0,
        }
    }
}

/// A reduction of the waves whose first results are means of functions of the sea state, and whose
/// last twelve are the first mean by month.
///
/// Its `Debug` text is part of the key in the cache, so all that it depends on must show there.
pub(crate) trait NearshoreMean: fmt::Debug + Send + Sync {
    /// There is one for each of those first results.
    fn corrections(&self) -> Vec<Correction>;

    /// Writes the first function of all the `seas` to `values`, then the second, and so on.
    fn evaluate(&self, seas: &[Seas], depth: Depth, values: &mut [Lanes]);
}

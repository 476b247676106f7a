//! How resampling asks which nodes land keeps from a cell.

use super::{NodeIndex, NodeStep, SourceGrid};

/// Tells which nodes share a cell's sea.
pub(crate) trait Barrier {
    /// The nodes around the cell that lie in the same water. `corner` is the one to its south-west.
    fn reachable(&self, source_grid: &SourceGrid, corner: NodeIndex) -> NodeSet;
}

/// The barrier of a place where no land stands between any cell and any node.
pub(crate) struct OpenSea;

impl Barrier for OpenSea {
    fn reachable(&self, _: &SourceGrid, _: NodeIndex) -> NodeSet {
        NodeSet::ALL
    }
}

/// Some of the 4 × 4 nodes around a cell, with one bit for each, row by row.
///
/// A node is named by its step from the one to the cell's south-west, from -1 to 2 on each axis.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct NodeSet(u16);

impl NodeSet {
    pub(crate) const NONE: Self = Self(0);
    pub(crate) const ALL: Self = Self(u16::MAX);

    /// The steps to all sixteen nodes, row by row from the south.
    pub(crate) fn steps() -> impl Iterator<Item = NodeStep> {
        (-1..=2).flat_map(|north| (-1..=2).map(move |east| NodeStep { east, north }))
    }

    pub(crate) fn insert(&mut self, step: NodeStep) {
        self.0 |= Self::bit(step);
    }

    #[inline]
    pub(crate) fn contains(self, step: NodeStep) -> bool {
        self.0 & Self::bit(step) != 0
    }

    #[inline]
    fn bit(step: NodeStep) -> u16 {
        1 << (4 * (step.north + 1) + step.east + 1)
    }
}

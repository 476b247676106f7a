//! The cells of one block as the bits of a word, so that water spreads by a few shifts.

use std::ops::{BitOr, BitOrAssign, Range};

use crate::grid::NodeStep;

/// A block has no more cells a side than this, so that they fit in 64 bits.
pub(super) const MAX_BLOCK_SIDE: i64 = 8;
/// The bits of one row lie this far from those of the next, whatever the block's own side.
const ROW_BITS: i64 = MAX_BLOCK_SIDE;
const WESTERN_COLUMN: u64 = 0x0101_0101_0101_0101;
const SOUTHERN_ROW: u64 = 0xff;

/// The way from one block to another, in blocks.
#[derive(Debug, Clone, Copy)]
pub(super) struct BlockStep {
    pub(super) east: isize,
    pub(super) north: isize,
}

impl BlockStep {
    /// The steps to a block's neighbours: first the four at its sides, then those at its corners.
    pub(super) const TO_NEIGHBOURS: [Self; 8] = [
        Self::new(-1, 0),
        Self::new(1, 0),
        Self::new(0, -1),
        Self::new(0, 1),
        Self::new(-1, -1),
        Self::new(1, -1),
        Self::new(-1, 1),
        Self::new(1, 1),
    ];

    pub(super) const fn new(east: isize, north: isize) -> Self {
        Self { east, north }
    }
}

/// Some cells of a block, with a byte for each row from the south, and its lowest bit to the west.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct CellSet(u64);

impl CellSet {
    pub(super) const EMPTY: Self = Self(0);

    /// Every cell of a block of `side` cells a side.
    pub(super) fn full(side: i64) -> Self {
        let mut cells = Self::EMPTY;
        for row in 0..side {
            cells |= Self::of_row(row, 0..side);
        }
        cells
    }

    /// The one cell at `step` from the block's south-western cell.
    #[inline]
    pub(super) fn single(step: NodeStep) -> Self {
        Self(1 << (ROW_BITS * step.north + step.east))
    }

    /// The cells of one row that lie in `columns`.
    #[inline]
    pub(super) fn of_row(row: i64, columns: Range<i64>) -> Self {
        let bits: u64 = (1 << columns.end) - (1 << columns.start);
        Self(bits << (ROW_BITS * row))
    }

    #[inline]
    pub(super) fn is_empty(self) -> bool {
        self == Self::EMPTY
    }

    #[inline]
    pub(super) fn intersects(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub(super) fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    /// The step to each of its cells from the block's south-western cell, row by row.
    pub(super) fn steps(self) -> impl Iterator<Item = NodeStep> {
        (0..i64::from(u64::BITS))
            .map(|bit| NodeStep::new(bit % ROW_BITS, bit / ROW_BITS))
            .filter(move |&step| self.intersects(Self::single(step)))
    }

    /// Those of its cells that are joined by their sides to the first. It must not be empty.
    pub(super) fn first_component(self) -> Self {
        let mut reached: u64 = 1 << self.0.trailing_zeros();
        loop {
            // The masks keep a bit from passing from the end of one row into the next.
            let eastward = (reached << 1) & !WESTERN_COLUMN;
            let westward = (reached & !WESTERN_COLUMN) >> 1;
            let northward = reached << ROW_BITS;
            let southward = reached >> ROW_BITS;

            let grown = (reached | eastward | westward | northward | southward) & self.0;
            if grown == reached {
                return Self(reached);
            }
            reached = grown;
        }
    }

    /// The cells that these touch in the block at one side, when blocks are `side` cells a side.
    #[inline]
    pub(super) fn facing(self, step: BlockStep, side: i64) -> Self {
        let last = side - 1;
        Self(if step.east > 0 {
            (self.0 >> last) & WESTERN_COLUMN
        } else if step.east < 0 {
            (self.0 & WESTERN_COLUMN) << last
        } else if step.north > 0 {
            (self.0 >> (ROW_BITS * last)) & SOUTHERN_ROW
        } else {
            (self.0 & SOUTHERN_ROW) << (ROW_BITS * last)
        })
    }
}

impl BitOr for CellSet {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for CellSet {
    #[inline]
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    /// A plain flood fill, one cell at a time.
    fn flood_fill(water: CellSet) -> CellSet {
        let mut reached = CellSet::EMPTY;
        let mut pending: Vec<NodeStep> = water.steps().take(1).collect();
        while let Some(cell) = pending.pop() {
            reached |= CellSet::single(cell);
            for other in water.without(reached).steps() {
                if (other.east - cell.east).abs() + (other.north - cell.north).abs() == 1 {
                    pending.push(other);
                }
            }
        }
        reached
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn shifting_bits_finds_what_a_flood_fill_finds(bits in 1..=u64::MAX) {
            let water = CellSet(bits);
            prop_assert_eq!(water.first_component(), flood_fill(water));
        }
    }
}

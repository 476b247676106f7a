//! The parts that a run can be cut into, each of which a separate process computes.

use serde::{Deserialize, Serialize};

/// One of the parts that a run is cut into.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Shard {
    /// Which part it is, counted from 0.
    pub(crate) index: usize,
    /// How many parts the run has.
    pub(crate) count: usize,
}

impl Shard {
    /// The only part of a run that is not cut.
    pub(crate) const WHOLE: Self = Self { index: 0, count: 1 };
    /// Slurm refuses longer job arrays by default.
    pub(crate) const MAX_COUNT: usize = 1000;

    /// The name that its files carry, such as `0-of-4`.
    pub(crate) fn stem(self) -> String {
        format!("{}-of-{}", self.index, self.count)
    }
}

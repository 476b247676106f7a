//! Screening: from a plan to its cells, and the loop that assesses them a tile at a time.

pub(crate) mod context;
pub(crate) mod fields;
pub(crate) mod patches;
pub(crate) mod sampler;
pub(crate) mod tally;
pub(crate) mod terrain;
pub(crate) mod tiles;

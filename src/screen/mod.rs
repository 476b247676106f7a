//! Screening: from a plan to its cells, and the loop that assesses them a tile at a time.
//!
//! A run first prepares what all its tiles share: the [`fields`] of its reductions, and the
//! [`terrain`] of sea and routes. With those, a [`context`] turns any rectangle of the grid into
//! cells as the models see them. The [`tiles`] loop assesses every cell, stores the rasters, and
//! keeps a [`tally`] of the areas.

mod buffer;
pub(crate) mod context;
mod counters;
mod cyclones;
mod evaluator;
pub(crate) mod fields;
mod marine;
pub(crate) mod nearshore;
pub(crate) mod patches;
mod plant;
pub(crate) mod quality;
pub(crate) mod sampler;
pub(crate) mod tally;
pub(crate) mod terrain;
pub(crate) mod tiles;

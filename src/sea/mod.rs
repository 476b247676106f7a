//! The sea: which cells are sea, where its shore is, and the routes across it.

mod barrier;
mod coastline;
mod ground;
mod mask;
mod nav_graph;
mod routes;
mod survey;

pub(crate) use barrier::Waters;
pub(crate) use coastline::{Coastline, chained};
pub(crate) use ground::{Ground, node_depths};
pub(crate) use mask::{Sea, SeaRules};
pub(crate) use routes::{Harbour, Routes};

//! The sea: which cells are sea, where its shore is, and the routes across it.
//!
//! A [`Sea`] is surveyed once for a run, on the bathymetry's own grid. From it come the [`Ground`]
//! under each tile, the [`Routes`] to harbours, and the [`Waters`] that keep one sea's data out of
//! the next.

mod barrier;
mod coastline;
mod depths;
mod ground;
mod land_extent;
mod lines;
mod mask;
mod nav_graph;
mod routes;
mod shore;
mod survey;
mod survey_area;

pub(crate) use barrier::Waters;
pub(crate) use coastline::Coastline;
pub(crate) use depths::node_depths;
pub(crate) use ground::Ground;
pub(crate) use lines::join_edges;
pub(crate) use mask::{Sea, SeaRules};
pub(crate) use routes::{Harbour, Route, Routes};

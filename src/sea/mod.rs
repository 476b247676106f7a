//! The sea: which cells are sea, where its shore is, and the routes across it.
//!
//! A [`Sea`] is surveyed once for a run, on the bathymetry's own grid. From it come the [`Ground`]
//! under each tile, the [`Routes`] to harbours, and the [`Waters`] that keep one sea's data out of
//! the next.

mod barrier;
mod coastline;
mod depths;
mod enclosed;
mod ground;
pub(crate) mod ice;
mod lakes;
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
pub(crate) use enclosed::EnclosedSea;
pub(crate) use ground::Ground;
pub(crate) use lakes::Lakes;
pub(crate) use lines::join_edges;
pub(crate) use mask::{SMALL_ISLAND_KM2, Sea, SeaRules};
pub(crate) use routes::{Harbour, Route, Routes};

use crate::grid::{LonLat, earth};

/// Whether a place lies in any of some `boxes`, each of which is west, south, east and north.
fn lies_in_any(boxes: &[[f64; 4]], place: LonLat) -> bool {
    let lon = earth::wrap(place.lon);
    boxes.iter().any(|&[west, south, east, north]| {
        (south..=north).contains(&place.lat) && (west..=east).contains(&lon)
    })
}

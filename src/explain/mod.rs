//! Explanations: of a plan, of single cells, of the user's own sites, and of one plant alone.

mod check;
mod messages;
mod points;
pub(crate) mod site;
mod stated;

pub(crate) use check::describe;
pub(crate) use points::rank_points;
pub(crate) use site::explain_site;
#[cfg(test)]
pub(crate) use stated::StatedClimate;
pub(crate) use stated::evaluate;

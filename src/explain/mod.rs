//! Explanations: of a plan, of single cells, of the user's own sites, and of one plant alone.
//!
//! Each is a type whose serialised form is what its command prints with `--json`.

mod cell;
mod check;
mod cyclones;
mod messages;
mod misplaced;
mod nearshore;
mod points;
mod site;
mod stated;

pub(crate) use cell::{CellReport, Scope};
pub(crate) use check::{PlanDescription, PlantDescription};
pub(crate) use nearshore::NearshorePlan;
pub(crate) use points::RankedPoints;
use serde::Serializer;
pub(crate) use site::{PlantAtSite, SiteExplanation};
#[cfg(test)]
pub(crate) use stated::StatedClimate;
pub(crate) use stated::StatedPlant;

use crate::text::Notice;

/// Serialises notices as a list of their English texts, which is the form of `warnings`.
fn in_english<S: Serializer>(notices: &[Notice], to: S) -> Result<S::Ok, S::Error> {
    to.collect_seq(notices.iter().map(Notice::english))
}

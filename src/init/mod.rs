//! Starting a study: a pipeline for some downloads, and the requests that would get more.

mod country;
mod download;
mod draft;
mod entries;
mod groups;
mod layers;
mod pipeline_text;
mod region;
pub(crate) mod requests;

pub(crate) use country::{Place, draft_from_atlas};
pub(crate) use draft::{Draft, draft};

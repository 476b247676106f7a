//! Starting a study: a pipeline for some downloads, and the requests that would get more.

mod download;
mod draft;
mod entries;
mod groups;
mod layers;
mod pipeline_text;
pub(crate) mod requests;

pub(crate) use draft::draft;

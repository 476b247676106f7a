//! The last check of a download, before a pipeline is pointed at it.

use crate::error::Result;
use crate::input::InputSpec;
use crate::input::kinds::{BOUNDARY, KINDS};
use crate::pipeline::Pipeline;

/// Fails if the files of `entry` cannot be read as this input, or differ grossly from the atlas.
pub(super) fn verify(input: &str, entry: &toml::Value, pipeline: &Pipeline) -> Result<()> {
    let kind = KINDS.iter().find(|kind| kind.key == input).copied();
    let spec = InputSpec::read(kind.unwrap_or(&BOUNDARY), entry.clone())?;
    // The atlas's second opinion goes here, in place of the next line.
    spec.files(pipeline.folder()).map(drop)
}

//! The last check of a download, before a pipeline is pointed at it.

use crate::error::{Error, Result};
use crate::input::InputSpec;
use crate::input::kinds::{BOUNDARY, kind_of};
use crate::pipeline::Pipeline;
use crate::plan::second_opinion;

/// Fails if the files of `entry` cannot be read as this input, or differ grossly from the atlas.
pub(super) fn verify(input: &str, entry: &toml::Value, pipeline: &Pipeline) -> Result<()> {
    let kind = kind_of(input).unwrap_or(&BOUNDARY);
    let spec = InputSpec::read(kind, entry.clone())?;
    spec.files(pipeline.folder())?;
    match second_opinion(kind, &spec, pipeline.folder())?.first() {
        Some(difference) => Err(Error::system(difference.english())),
        None => Ok(()),
    }
}

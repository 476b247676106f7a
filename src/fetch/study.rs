//! The pipeline file that is being supplied: reading it, and pointing it at a download.

use std::path::PathBuf;

use super::needs;
use super::plan::{self, Holding, NO_BATHYMETRY};
use super::rewrite::Draft;
use crate::atomic_file;
use crate::error::{Error, Result};
use crate::grid::earth;
use crate::input::kinds::{BATHYMETRY, BOUNDARY, COASTLINE};
use crate::input::text;
use crate::pipeline::{Pipeline, plain_lines};
use crate::resource::wave::WAVES;

/// A pipeline file, and the overrides that it is read with.
///
/// It is read anew for each use, since the user may edit it during a long download.
pub(crate) struct Study {
    pub(crate) path: PathBuf,
    pub(crate) overrides: Vec<String>,
}

impl Study {
    pub(crate) fn load(&self) -> Result<Pipeline> {
        self.read(text::read(&self.path)?)
    }

    /// Reads a pipeline that may not have its bathymetry yet.
    fn read(&self, text: String) -> Result<Pipeline> {
        let keys: toml::Table = plain_lines(&text).parse().unwrap_or_default();
        let entry = keys
            .get("inputs")
            .and_then(|inputs| inputs.get(BATHYMETRY.key));

        let mut overrides = self.overrides.clone();
        if entry.is_none() {
            overrides.insert(0, format!("inputs.{}='{NO_BATHYMETRY}'", BATHYMETRY.key));
        }
        Pipeline::from_text(&self.path, text, &overrides)
    }

    /// Fails if the file could not be changed once a download has ended.
    pub(super) fn check_is_writable(&self) -> Result<()> {
        let metadata = self.path.metadata();
        if metadata.is_ok_and(|metadata| metadata.permissions().readonly()) {
            let fault = "it is read-only, and `fetch` must change its inputs. Work on a copy";
            return Err(Error::file(&self.path, fault));
        }
        Ok(())
    }

    /// Makes `entry` the pipeline's `input`. Returns a sentence on each further change.
    pub(super) fn point(&self, input: &str, entry: &toml::Value) -> Result<Vec<String>> {
        let text = text::read(&self.path)?;
        let pipeline = self.read(text.clone())?;
        let table = if input == BOUNDARY.key {
            "region"
        } else {
            "inputs"
        };
        let earlier = pipeline.keys.get(table).and_then(|keys| keys.get(input));
        // The user may have added keys to an entry that names these very files.
        if earlier.is_some_and(|earlier| paths(earlier) == paths(entry)) {
            return Ok(Vec::new());
        }

        let mut draft = Draft::new(&text)?;
        draft.set(table, input, entry);
        let mut changes = Vec::new();
        if let Holding::Missing(named) = plan::holding(input, &pipeline) {
            changes.push(format!(
                "No file was found at {named}, so {input} has been replaced."
            ));
        }
        if input == BATHYMETRY.key {
            changes.extend(pin_region(&mut draft, &pipeline)?);
            if matches!(plan::holding(COASTLINE.key, &pipeline), Holding::Atlas) {
                draft.remove(table, COASTLINE.key, input);
                changes
                    .push("The bathymetry's own shore replaces the atlas's coastline.".to_owned());
            }
        }
        if input == WAVES.key() && draft.turn_on_wave_plant() {
            changes.push("The wave plant is now turned on.".to_owned());
        }

        let changed = draft.text();
        self.read(changed.clone())?;
        atomic_file::replace(&self.path, changed.as_bytes())?;
        Ok(changes)
    }
}

fn paths(entry: &toml::Value) -> &toml::Value {
    entry.get("path").unwrap_or(entry)
}

/// Writes down a region that was all of the earlier bathymetry, or the new one's margin would
/// widen it.
fn pin_region(draft: &mut Draft, pipeline: &Pipeline) -> Result<Option<String>> {
    /// The sides are rounded to this many steps a degree.
    const STEPS: f64 = 1e4;

    if pipeline.region.bbox.is_some() || pipeline.boundary.is_some() {
        return Ok(None);
    }
    let region = needs::region(pipeline)?;
    let west = earth::wrap(region.west);
    let sides = [
        west,
        region.south,
        west + region.east - region.west,
        region.north,
    ];
    let sides = sides.map(|degrees| (degrees * STEPS).round() / STEPS);
    draft.set("region", "bbox", &sides.to_vec().into());
    Ok(Some(
        "`region.bbox` now holds the extent of the earlier bathymetry.".to_owned(),
    ))
}

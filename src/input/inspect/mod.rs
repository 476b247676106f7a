//! What a file is taken to be, and the values that it stores.

mod grids;
mod layers;
mod probe;

use std::path::Path;
use std::sync::Arc;

pub(crate) use grids::{GridDescription, GridFileDescription, VariableAxes, VariableDescription};
use indexmap::IndexMap;
pub(crate) use layers::{LayerSummary, VectorFileDescription};
pub use probe::{Probe, probe};
pub(crate) use probe::{ProbeResult, look_up};
use serde::Serialize;
use serde_json::{Value, json};

use super::dataset::Dataset;
use super::file::Signature;
use super::kinds::series_kinds;
use super::spec::AxisNames;
use super::{InputSpec, Station, text, vector};
use crate::error::Result;
use crate::settings::List;

/// Describes a grid, a vector file or a table, as `seascreen inspect --json` does.
///
/// For a grid, the result has its format, its variables with their axes, and the inputs that it can
/// serve as. For a vector file, it has the layers.
///
/// ```
/// use std::path::Path;
///
/// let file = seascreen::inspect(Path::new("grids/ocean_temperature.nc"))?;
/// assert_eq!(file["format"], "NetCDF-4");
/// assert_eq!(file["usable_as"]["ocean_temperature"][0], "sea_water_temperature");
/// assert_eq!(file["variables"][0]["depth"]["bottom_m"], 1000.0);
/// # Ok::<(), seascreen::Error>(())
/// ```
pub fn inspect(path: &Path) -> Result<Value> {
    Ok(json!(FileDescription::of(path)?))
}

/// What a file holds. It is serialised as [`inspect`] returns it.
#[derive(Serialize)]
#[serde(untagged)]
pub(crate) enum FileDescription {
    Grids(GridFileDescription),
    Vectors(VectorFileDescription),
    Series(SeriesFileDescription),
}

impl FileDescription {
    pub(crate) fn of(path: &Path) -> Result<Self> {
        let spec = spec_without_overrides();
        if let OpenedFile::Grids(datasets) = open(path, &spec.axes)? {
            return Ok(Self::Grids(GridFileDescription::of(path, &spec, &datasets)));
        }

        let error = match VectorFileDescription::of(path) {
            Ok(description) => return Ok(Self::Vectors(description)),
            Err(error) => error,
        };
        // A table that holds no points may hold the series of one place.
        if text::is_table(path)
            && let Some(description) = SeriesFileDescription::of(path)
        {
            return Ok(Self::Series(description));
        }
        Err(error)
    }
}

/// A table that holds the series of one place.
#[derive(Serialize)]
pub(crate) struct SeriesFileDescription {
    file: String,
    format: &'static str,
    /// The inputs that it can serve as, by their keys. There is at least one.
    pub(crate) series: IndexMap<&'static str, SeriesSummary>,
}

#[derive(Serialize)]
pub(crate) struct SeriesSummary {
    steps: usize,
}

impl SeriesFileDescription {
    fn of(path: &Path) -> Option<Self> {
        let mut series = IndexMap::new();
        for kind in series_kinds() {
            if let Ok(Some(station)) = Station::read(path, kind, &InputSpec::default()) {
                let steps = station.record.timeline.steps.len();
                series.insert(kind.source.key(), SeriesSummary { steps });
            }
        }
        if series.is_empty() {
            return None;
        }

        Some(Self {
            file: path.display().to_string(),
            format: "table",
            series,
        })
    }
}

/// The entry of an input that gives a `path` and nothing else. Its files are opened separately.
fn spec_without_overrides() -> InputSpec {
    InputSpec {
        path: Some(List(Vec::new())),
        ..InputSpec::default()
    }
}

/// The kind of file that a path names.
pub(super) enum OpenedFile {
    Grids(Vec<Arc<Dataset>>),
    /// A vector file or a table, which has not been read yet and may be damaged.
    Vectors,
}

pub(super) fn open(path: &Path, axes: &AxisNames) -> Result<OpenedFile> {
    // GDAL takes some tables for grids, and a GeoPackage may hold both kinds.
    let has_vector_extension = vector::has_vector_extension(path);
    if text::is_table(path) || (has_vector_extension && vector::has_layers(path)) {
        return Ok(OpenedFile::Vectors);
    }

    let error = match Dataset::open(path, axes) {
        Ok(datasets) => return Ok(OpenedFile::Grids(datasets)),
        Err(error) => error,
    };
    // A NetCDF file that is damaged is not tried again through GDAL.
    if has_vector_extension || (!Signature::Netcdf.begins(path) && vector::has_layers(path)) {
        return Ok(OpenedFile::Vectors);
    }
    Err(error)
}

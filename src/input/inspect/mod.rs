//! What a file is taken to be, and the values that it stores.

mod devices;
mod footprint;
mod grid_role;
mod grids;
mod layer_role;
mod layers;
mod map_role;
mod probe;
pub(super) mod words;

use std::path::Path;
use std::sync::Arc;

use devices::DeviceFileDescription;
pub(crate) use footprint::Footprint;
pub(crate) use grid_role::JointSeries;
pub(crate) use grids::{GridDescription, GridFileDescription, VariableAxes, VariableDescription};
use indexmap::IndexMap;
pub(crate) use layer_role::{Evidence, Role, Verdict};
pub(crate) use layers::{LayerDescription, VectorFileDescription};
pub use probe::{Probe, probe};
pub(crate) use probe::{ProbeResult, look_up};
use serde::Serialize;
use serde_json::{Value, json};

use super::dataset::Dataset;
use super::file::Signature;
use super::kinds::series_kinds;
use super::spec::AxisNames;
use super::tracks::TrackFileDescription;
use super::{InputSpec, Station, text, vector};
use crate::error::Result;
use crate::settings::List;
use crate::table::Table;

/// A moored buoy swings by less than this, which is a few kilometres.
const MAX_DRIFT_DEG: f64 = 0.1;

/// Describes a grid, a vector file or a table, as `seascreen inspect --json` does.
///
/// For a grid, the result has its format, its variables with their axes, and the inputs that it can
/// serve as. For a vector file, it has the layers, and what they could serve as.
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
    Grids(Box<GridFileDescription>),
    Vectors(VectorFileDescription),
    Series(SeriesFileDescription),
    Device(DeviceFileDescription),
    Tracks(TrackFileDescription),
}

impl FileDescription {
    pub(crate) fn of(path: &Path) -> Result<Self> {
        // Tracks would pass for a table of points, or for a series of wind.
        if let Some(tracks) = TrackFileDescription::of(path)? {
            return Ok(Self::Tracks(tracks));
        }

        let spec = spec_without_overrides();
        let opened = open(path, &spec.axes);
        let is_damaged_netcdf = opened.is_err() && Signature::Netcdf.begins(path);
        // A provider's series may come compressed, or as a NetCDF file of one point.
        if !is_damaged_netcdf
            && !text::is_table(path)
            && Station::may_be_in(path)
            && let Some(series) = SeriesFileDescription::of(path)
        {
            return Ok(Self::Series(series));
        }

        if let OpenedFile::Grids(datasets) = opened? {
            let grids = GridFileDescription::of(path, &datasets);
            return Ok(Self::Grids(Box::new(grids)));
        }

        let vectors = VectorFileDescription::of(path);
        // A series may give its place in every row, so that it can be read as points too.
        if text::is_table(path)
            && let Some(series) = SeriesFileDescription::of(path)
        {
            return Ok(match vectors {
                Ok(mut points) if series.is_rather(&points) => {
                    points.doubts.extend(series.beside(&points));
                    Self::Vectors(points)
                }
                Ok(_) | Err(_) => Self::Series(series),
            });
        }
        if vectors.is_err()
            && let Some(device) = DeviceFileDescription::of(path)
        {
            return Ok(Self::Device(device));
        }
        vectors.map(Self::Vectors)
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
    /// The first sheet that holds it, if the file is a workbook.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) sheet: Option<String>,
    #[serde(skip)]
    is_dated: bool,
}

impl SeriesFileDescription {
    fn of(path: &Path) -> Option<Self> {
        let mut series = IndexMap::new();
        for sheet in sheets_of(path) {
            // The speeds of a power curve would pass for a series of wind.
            if DeviceFileDescription::of_sheet(path, sheet.clone()).is_some() {
                continue;
            }
            let spec = InputSpec {
                layer: sheet.clone(),
                ..InputSpec::default()
            };
            for kind in series_kinds() {
                if let Ok(Some(station)) = Station::read(path, kind, &spec) {
                    series.entry(kind.source.key()).or_insert(SeriesSummary {
                        steps: station.record.timeline.steps.len(),
                        sheet: sheet.clone(),
                        is_dated: station.record.timeline.is_dated(),
                    });
                }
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

    /// Tells of each series that is on a sheet without `points`.
    fn beside(&self, points: &VectorFileDescription) -> Vec<String> {
        let mut remarks = Vec::new();
        for (key, series) in &self.series {
            if let Some(sheet) = &series.sheet
                && points.layers.iter().all(|it| it.name != series.sheet)
            {
                remarks.push(format!(
                    "sheet `{sheet}`: it is the series of one place, and could be `{key}`"
                ));
            }
        }
        remarks
    }

    /// Whether the table is rather a list of `points`, each with figures of its own.
    fn is_rather(&self, points: &VectorFileDescription) -> bool {
        points.layers.iter().any(|layer| self.yields_to(layer))
    }

    fn yields_to(&self, layer: &LayerDescription) -> bool {
        let mut sheets = self.series.values().map(|series| &series.sheet);
        let is_on_other_sheet = sheets.all(|sheet| *sheet != layer.name);
        if is_on_other_sheet && matches!(layer.verdict, Verdict::Fits(_)) {
            return true;
        }

        let Some(layer) = layer.summary() else {
            return false;
        };
        let Some(bounds) = layer.bounds else {
            return false;
        };
        let spread_deg = f64::max(bounds.east - bounds.west, bounds.north - bounds.south);
        if self.series[0].is_dated {
            spread_deg > MAX_DRIFT_DEG
        } else {
            spread_deg > 0.0 || layer.features == 1
        }
    }
}

/// The visible sheets of a workbook. Any other file has a single `None`.
fn sheets_of(path: &Path) -> Vec<Option<String>> {
    if !text::is_workbook(path) {
        return vec![None];
    }
    let text = text::read(path).unwrap_or_default();
    Table::sheet_names(&text).into_iter().map(Some).collect()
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

//! What a file is taken to be, and the values that it stores.

use std::path::Path;
use std::sync::Arc;

use serde_json::{Value, json};

use super::catalog::{Catalog, Member};
use super::dataset::{Block, Dataset, Decoding, Layout, first_bytes, is_netcdf};
use super::kinds::{SeriesKind, recognise_bathymetry, series_kinds};
use super::spec::AxisNames;
use super::{InputSpec, Series, Station, text, vector};
use crate::calendar::{Date, SECONDS_PER_DAY};
use crate::error::{Error, Result};
use crate::numerics::min_max;
use crate::record::Timestamp;
use crate::settings::List;

/// A place, and optionally a variable, depth and time, to look up with [`probe`].
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Probe {
    /// Degrees east, in any convention.
    pub lon: f64,
    /// Degrees north.
    pub lat: f64,
    /// The variable, GRIB element or vector field. A file with only one needs none.
    pub variable: Option<String>,
    /// Metres down; the first level by default.
    pub depth_m: Option<f64>,
    /// An ISO date and time in UTC; the first step by default.
    pub time: Option<String>,
}

impl Probe {
    /// A probe of a file's only variable, at its first level and step.
    pub fn at(lon: f64, lat: f64) -> Self {
        Self {
            lon,
            lat,
            ..Self::default()
        }
    }
}

/// What kind of file a path names.
pub(super) enum Opened {
    Grids(Vec<Arc<Dataset>>),
    /// A vector layer or a table, sound or not.
    Vectors,
}

pub(super) fn open(path: &Path, axes: &AxisNames) -> Result<Opened> {
    // GDAL takes some tables for grids, and a GeoPackage may hold both kinds.
    let is_named = vector::is_named_as_one(path);
    if text::is_table(path) || (is_named && vector::has_layers(path)) {
        return Ok(Opened::Vectors);
    }
    match Dataset::open(path, axes) {
        Ok(datasets) => Ok(Opened::Grids(datasets)),
        Err(_) if is_named => Ok(Opened::Vectors),
        // A NetCDF file that is damaged is not tried again through GDAL.
        Err(_)
            if !first_bytes(path).is_ok_and(|start| is_netcdf(&start))
                && vector::has_layers(path) =>
        {
            Ok(Opened::Vectors)
        }
        Err(error) => Err(error),
    }
}

/// A table as the series of one place, if it is one.
fn describe_series(path: &Path) -> Option<Value> {
    let read = |kind: &SeriesKind| {
        Some((
            kind.source,
            Station::read(path, kind, &InputSpec::default()).ok()??,
        ))
    };
    let series: serde_json::Map<String, Value> = series_kinds()
        .filter_map(read)
        .map(|(source, station)| {
            (
                source.key().to_owned(),
                json!({ "steps": station.record.timeline.steps.len() }),
            )
        })
        .collect();
    (!series.is_empty())
        .then(|| json!({ "file": path.display().to_string(), "format": "table", "series": series }))
}

/// Describes a grid or vector file: its format, its variables with their axes, and the inputs that
/// it can serve as.
pub fn inspect(path: &Path) -> Result<Value> {
    let spec = InputSpec {
        path: Some(List(Vec::new())),
        ..InputSpec::default()
    };
    let Opened::Grids(datasets) = open(path, &spec.axes)? else {
        let as_series = |error| {
            text::is_table(path)
                .then(|| describe_series(path))
                .flatten()
                .ok_or(error)
        };
        return vector::describe(path).or_else(as_series);
    };
    let catalog = Catalog::of(&spec, Path::new(""), datasets.clone());
    Ok(json!({
        "file": path.display().to_string(),
        "format": datasets[0].format_name,
        "usable_as": roles(&spec, &datasets),
        "variables": catalog.members().map(|member| describe(&member)).collect::<Vec<_>>(),
    }))
}

/// The inputs that these files can be with no override, each with the variables that it would read.
fn roles(spec: &InputSpec, datasets: &[Arc<Dataset>]) -> serde_json::Map<String, Value> {
    let catalog = || Catalog::of(spec, Path::new(""), datasets.to_vec());
    let mut roles = serde_json::Map::new();
    for kind in series_kinds().filter(|kind| kind.is_detected) {
        if let Ok(series) = Series::recognise(kind, &catalog()) {
            roles.insert(
                kind.source.key().to_owned(),
                series
                    .variables()
                    .into_iter()
                    .map(|(_, name)| name)
                    .collect(),
            );
        }
    }
    if roles.is_empty()
        && let Ok(bathymetry) = recognise_bathymetry(&catalog())
        && bathymetry.has_sea().unwrap_or(false)
    {
        roles.insert("bathymetry".to_owned(), json!([bathymetry.variable()]));
    }
    roles
}

fn describe(member: &Member) -> Value {
    let variable = member.variable();
    let mut entry = json!({ "name": variable.name, "long_name": variable.long_name, "units": variable.units, "height_m": variable.height_m });
    match &variable.layout {
        Err(why) => entry["unreadable"] = json!(why),
        Ok(Layout {
            source_grid,
            depths_m,
            stamps,
            calendar,
            ..
        }) => {
            let bounds = source_grid.bounds();
            let when = |stamp: Option<&Timestamp>| stamp.map(|stamp| stamp.describe(*calendar));
            entry["grid"] = json!(source_grid.to_string());
            entry["size"] = json!([source_grid.x.len(), source_grid.y.len()]);
            entry["bounds"] = json!([bounds.west, bounds.south, bounds.east, bounds.north]);
            if !depths_m.is_empty() {
                let (top, bottom) = min_max(depths_m.iter().copied());
                entry["depth"] =
                    json!({ "levels": depths_m.len(), "top_m": top, "bottom_m": bottom });
            }
            if **stamps != [Timestamp::None] {
                entry["time"] = json!({ "steps": stamps.len(), "first": when(stamps.iter().min()), "last": when(stamps.iter().max()) });
            }
        }
    }
    entry
}

/// The stored value nearest to the probe, unpacked but in the file's own units, under `value`;
/// null where it is masked. For polygons it is the field of the feature that holds the place.
pub fn probe(paths: &[impl AsRef<Path>], probe: &Probe) -> Result<Value> {
    let part = probe.variable.clone().map(|name| List(vec![name]));
    let spec = InputSpec {
        path: Some(List(Vec::new())),
        ..InputSpec::default()
    };
    let mut datasets = Vec::new();
    for path in paths.iter().map(AsRef::as_ref) {
        match open(path, &spec.axes)? {
            Opened::Grids(opened) => datasets.extend(opened),
            Opened::Vectors => return vector::probe(path, probe),
        }
    }
    if datasets.is_empty() {
        return Err(Error::input("name a file to look into"));
    }
    let catalog = Catalog::of(&spec, Path::new(""), datasets);
    let any = super::catalog::Known {
        names: &[],
        standard_names: &[],
    };
    let members = catalog
        .given("--var", &part, &any)?
        .or_else(|| catalog.sole());
    let members =
        members.ok_or_else(|| catalog.missing("single variable", "Choose one with --var"))?;

    let unreadable = |text: &String| {
        Error::input(format!(
            "--time {text}: write a date as 2019-01-31 or 2019-01-31T06:00"
        ))
    };
    let date = probe
        .time
        .as_ref()
        .map(|text| Date::parse(text).ok_or_else(|| unreadable(text)))
        .transpose()?;
    let mut nearest: Option<(i64, &Member, &Layout, usize)> = None;
    for member in &members {
        let layout = member
            .variable()
            .layout
            .as_ref()
            .map_err(|why| member.error(why))?;
        let holds_place = layout
            .source_grid
            .x
            .nearest(probe.lon)
            .and(layout.source_grid.y.nearest(probe.lat))
            .is_some();
        for (step, stamp) in layout.stamps.iter().enumerate().filter(|_| holds_place) {
            let apart = match (stamp, date) {
                (Timestamp::At(at), Some(date)) => layout
                    .calendar
                    .seconds(date)
                    .map_or(i64::MAX, |asked| (at - asked).abs()),
                (Timestamp::Month(month), Some(date)) => {
                    (*month as i64 + 1 - date.month).abs() * 30 * SECONDS_PER_DAY
                }
                _ => 0,
            };
            if nearest.is_none_or(|(least, ..)| apart < least) {
                nearest = Some((apart, member, layout, step));
            }
        }
    }
    let Some((_, member, layout, step)) = nearest else {
        let extent = members[0]
            .variable()
            .layout
            .as_ref()
            .map(|layout| layout.source_grid.bounds().to_string())
            .unwrap_or_default();
        return Ok(
            json!({ "value": null, "note": format!("the place lies outside the grid, which covers {extent}") }),
        );
    };
    value_at(member, layout, step, probe)
}

fn value_at(member: &Member, layout: &Layout, step: usize, probe: &Probe) -> Result<Value> {
    let Layout {
        source_grid,
        depths_m,
        ..
    } = layout;
    let apart = |level: usize| {
        probe
            .depth_m
            .map_or(0.0, |depth| (depths_m[level] - depth).abs())
    };
    let level = (0..depths_m.len())
        .min_by(|&a, &b| apart(a).total_cmp(&apart(b)))
        .unwrap_or(0);
    let (column, row) = (
        source_grid.x.nearest(probe.lon).unwrap_or(0),
        source_grid.y.nearest(probe.lat).unwrap_or(0),
    );
    let one = |index: Option<usize>| index.map_or(0..1, |index| index..index + 1);
    let block = Block {
        steps: step..step + 1,
        levels: level..level + 1,
        rows: one(source_grid.y.stored(row)),
        columns: one(source_grid.x.stored(column)),
    };

    let reader = member.dataset.format.open()?;
    let value = match reader.read_places(
        member.index,
        step,
        &[(probe.lon, probe.lat)],
        Decoding::AS_STORED,
    ) {
        Some(values) => values?[0],
        None => reader
            .read(member.index, &block, Decoding::AS_STORED)?
            .first()
            .copied(),
    };
    // By way of its shortest decimal, so that 3.2 does not become 3.200000047683716.
    let value = value
        .filter(|value| value.is_finite())
        .and_then(|value| value.to_string().parse::<f64>().ok());
    Ok(json!({
        "value": value,
        "units": member.variable().units,
        "variable": member.variable().name,
        "lon": crate::grid::earth::wrap(source_grid.x.at(column)),
        "lat": source_grid.y.at(row),
        "depth_m": depths_m.get(level),
        "time": Some(layout.stamps[step]).filter(|stamp| *stamp != Timestamp::None).map(|stamp| stamp.describe(layout.calendar)),
    }))
}

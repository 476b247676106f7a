//! Looking up the value that a file stores for one place.

use std::path::Path;
use std::sync::Arc;

use geo::{Intersects, Point};
use serde::Serialize;
use serde_json::{Value, json};

use super::layers::read_layer;
use super::{OpenedFile, open, spec_without_overrides};
use crate::calendar::{Calendar, Date, SECONDS_PER_DAY};
use crate::error::{Error, Result};
use crate::grid::{LonLat, earth};
use crate::input::catalog::{Catalog, FileVariable, KnownNames};
use crate::input::dataset::{Dataset, GridLayout};
use crate::input::reader::{Decoding, Hyperslab};
use crate::input::vector::{self, Feature};
use crate::record::Timestamp;
use crate::settings::{List, unknown};

/// A point feature this near to the place, which is a few kilometres, answers for it.
const MAX_POINT_DISTANCE_DEG: f64 = 0.05;
/// The months of a climatology are taken to be this far apart.
const SECONDS_PER_MONTH: i64 = 30 * SECONDS_PER_DAY;

/// A place, and optionally a variable, depth and time, to look up with [`probe`].
///
/// This one asks for the temperature of the sea off Guatemala, at 1000 m in July:
///
/// ```
/// let mut cold_water = seascreen::Probe::at(-90.5, 12.8);
/// cold_water.depth_m = Some(1000.0);
/// cold_water.time = Some("2020-07-01".to_owned());
///
/// let found = seascreen::probe(&["grids/ocean_temperature.nc"], &cold_water)?;
/// assert_eq!(found["value"], 4.647);
/// assert_eq!(found["time"], "month 7");
/// # Ok::<(), seascreen::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Probe {
    /// Degrees east, in any convention.
    pub lon: f64,
    /// Degrees north.
    pub lat: f64,
    /// The variable, GRIB element or vector field. A grid with only one variable needs none.
    pub variable: Option<String>,
    /// Metres below the surface. The default is the first level.
    pub depth_m: Option<f64>,
    /// An ISO date and time in UTC. The default is the first step.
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

    fn place(&self) -> LonLat {
        LonLat {
            lon: self.lon,
            lat: self.lat,
        }
    }

    fn date(&self) -> Result<Option<Date>> {
        let Some(text) = &self.time else {
            return Ok(None);
        };
        match Date::parse(text) {
            Some(date) => Ok(Some(date)),
            None => Err(Error::input(format!(
                "--time {text}: write a date as 2019-01-31 or 2019-01-31T06:00"
            ))),
        }
    }
}

/// Looks up the stored value nearest to a probe, as `seascreen inspect --at --json` does.
///
/// The result has it under `value`, unpacked but in the file's own units. That is null where the
/// file masks it. For polygons, it is the field of the feature that holds the place.
///
/// ```
/// use seascreen::{Probe, probe};
///
/// let sea_floor = probe(&["grids/etopo5.nc"], &Probe::at(-90.5, 12.8))?;
/// assert_eq!(sea_floor["value"], -2508.0);
/// assert_eq!(sea_floor["units"], "m");
///
/// let mut cozumel = Probe::at(-87.0, 20.5);
/// cozumel.variable = Some("name".to_owned());
/// assert_eq!(probe(&["grids/zones.geojson"], &cozumel)?["value"], "Mexico");
/// # Ok::<(), seascreen::Error>(())
/// ```
pub fn probe(paths: &[impl AsRef<Path>], probe: &Probe) -> Result<Value> {
    Ok(json!(look_up(paths, probe)?))
}

/// What a probe has found. It is serialised as [`probe`] returns it.
#[derive(Serialize)]
#[serde(untagged)]
pub(crate) enum ProbeResult {
    Node(NodeValue),
    OutsideGrid {
        /// It is serialised as null.
        value: (),
        note: String,
    },
    /// An attribute of a vector feature. It is null if no feature is at the place.
    Attribute {
        value: Value,
    },
}

/// The value of a grid's node, with the node's own place, depth and time.
#[derive(Serialize)]
pub(crate) struct NodeValue {
    value: Option<f64>,
    units: Option<String>,
    variable: String,
    lon: f64,
    lat: f64,
    depth_m: Option<f64>,
    time: Option<String>,
}

impl ProbeResult {
    pub(crate) fn has_value(&self) -> bool {
        match self {
            Self::Node(node) => node.value.is_some(),
            Self::OutsideGrid { .. } => false,
            Self::Attribute { value } => !value.is_null(),
        }
    }
}

/// Looks into all the grids together, or into the first vector file if there is one.
pub(crate) fn look_up(paths: &[impl AsRef<Path>], probe: &Probe) -> Result<ProbeResult> {
    let axes = spec_without_overrides().axes;
    let mut datasets = Vec::new();
    for path in paths {
        match open(path.as_ref(), &axes)? {
            OpenedFile::Grids(opened) => datasets.extend(opened),
            OpenedFile::Vectors => return look_up_attribute(path.as_ref(), probe),
        }
    }
    if datasets.is_empty() {
        return Err(Error::input("name a file to look into"));
    }

    let members = chosen_variable(datasets, probe)?;
    if let Some(step) = nearest_step(&members, probe.place(), probe.date()?)? {
        return Ok(ProbeResult::Node(step.node_value(probe)?));
    }
    let extent = layout_of(&members[0])?.source_grid.bounds();
    Ok(ProbeResult::OutsideGrid {
        value: (),
        note: format!("the place lies outside the grid, which covers {extent}"),
    })
}

/// The variable that the probe names, or else the only one in each file.
fn chosen_variable(datasets: Vec<Arc<Dataset>>, probe: &Probe) -> Result<Vec<FileVariable>> {
    let spec = spec_without_overrides();
    let catalog = Catalog::of(&spec, Path::new(""), datasets);
    let name = probe.variable.clone().map(|name| List(vec![name]));
    let no_known_names = KnownNames {
        names: &[],
        standard_names: &[],
        meaning: None,
    };
    if let Some(members) = catalog.given("--var", &name, &no_known_names)? {
        return Ok(members);
    }
    catalog
        .sole()
        .ok_or_else(|| catalog.missing("single variable", "Choose one with --var"))
}

fn layout_of(member: &FileVariable) -> Result<&GridLayout> {
    let layout = member.variable().layout.as_ref();
    layout.map_err(|why| member.error(why))
}

/// A time step of one file.
struct ProbedStep<'a> {
    member: &'a FileVariable,
    layout: &'a GridLayout,
    index: usize,
}

/// The step that is nearest to `date` in the files that hold `place`. A tie goes to the first.
fn nearest_step(
    members: &[FileVariable],
    place: LonLat,
    date: Option<Date>,
) -> Result<Option<ProbedStep<'_>>> {
    let mut nearest = None;
    let mut nearest_seconds = i64::MAX;
    for member in members {
        let layout = layout_of(member)?;
        let grid = &layout.source_grid;
        if grid.x.nearest(place.lon).is_none() || grid.y.nearest(place.lat).is_none() {
            continue;
        }

        for (index, &stamp) in layout.stamps.iter().enumerate() {
            let seconds = seconds_apart(stamp, date, layout.calendar);
            if nearest.is_none() || seconds < nearest_seconds {
                nearest_seconds = seconds;
                nearest = Some(ProbedStep {
                    member,
                    layout,
                    index,
                });
            }
        }
    }
    Ok(nearest)
}

/// The time between a step and a date. It is zero if either is not given.
fn seconds_apart(stamp: Timestamp, date: Option<Date>, calendar: Calendar) -> i64 {
    let Some(date) = date else {
        return 0;
    };
    match stamp {
        Timestamp::None => 0,
        Timestamp::Month(month) => (month as i64 + 1 - date.month).abs() * SECONDS_PER_MONTH,
        Timestamp::At(seconds) => match calendar.seconds(date) {
            Some(date_seconds) => (seconds - date_seconds).abs(),
            None => i64::MAX,
        },
    }
}

/// The index of the level that is nearest to `depth_m`, or of the first if no depth is given.
fn nearest_level(levels_m: &[f64], depth_m: Option<f64>) -> usize {
    let Some(depth_m) = depth_m else {
        return 0;
    };
    let distance_m = |level: usize| (levels_m[level] - depth_m).abs();
    let nearest = (0..levels_m.len()).min_by(|&a, &b| distance_m(a).total_cmp(&distance_m(b)));
    nearest.unwrap_or(0)
}

impl ProbedStep<'_> {
    fn node_value(&self, probe: &Probe) -> Result<NodeValue> {
        let layout = self.layout;
        let grid = &layout.source_grid;
        let level = nearest_level(&layout.depths_m, probe.depth_m);
        let column = grid.x.nearest(probe.lon).expect("the grid holds the place");
        let row = grid.y.nearest(probe.lat).expect("the grid holds the place");

        let stored_row = grid.y.stored(row).unwrap_or(0);
        let stored_column = grid.x.stored(column).unwrap_or(0);
        let node = Hyperslab {
            steps: self.index..self.index + 1,
            levels: level..level + 1,
            rows: stored_row..stored_row + 1,
            columns: stored_column..stored_column + 1,
        };
        let value = self.read(&node, probe.place())?;

        let variable = self.member.variable();
        Ok(NodeValue {
            value: value.and_then(shortest_decimal),
            units: variable.units.clone(),
            variable: variable.name.clone(),
            lon: earth::wrap(grid.x.at(column)),
            lat: grid.y.at(row),
            depth_m: layout.depths_m.get(level).copied(),
            time: match layout.stamps[self.index] {
                Timestamp::None => None,
                stamp => Some(stamp.describe(layout.calendar)),
            },
        })
    }

    /// The pixel under `place` in a projected file, or else the value of `node`.
    fn read(&self, node: &Hyperslab, place: LonLat) -> Result<Option<f32>> {
        let reader = self.member.dataset.format.open()?;
        let variable = self.member.index;
        let decoding = Decoding::AS_STORED;
        match reader.read_places(variable, self.index, &[place], decoding) {
            Some(pixels) => Ok(pixels?[0]),
            None => Ok(reader.read(variable, node, decoding)?.first().copied()),
        }
    }
}

/// Widens a finite value by way of its decimal form, so that 3.2 is not 3.200000047683716.
fn shortest_decimal(value: f32) -> Option<f64> {
    if !value.is_finite() {
        return None;
    }
    value.to_string().parse().ok()
}

/// A field of the polygon that holds the place, or else of a point near it, in the first layer.
fn look_up_attribute(path: &Path, probe: &Probe) -> Result<ProbeResult> {
    let first_layer = vector::layer_choices(path)?.swap_remove(0);
    let features = read_layer(path, first_layer)?;

    let Some(field) = &probe.variable else {
        return Err(Error::file(
            path,
            "it is a vector layer. Choose a field with --var",
        ));
    };
    if let Some(first) = features.first()
        && first.field(field).is_none()
    {
        return Err(Error::file(
            path,
            unknown("field", field, &first.field_names()),
        ));
    }

    let feature = feature_at(&features, probe.place());
    let value = feature.and_then(|feature| feature.field(field));
    Ok(ProbeResult::Attribute {
        value: value.cloned().unwrap_or(Value::Null),
    })
}

/// The feature that is nearest to a place, if it is near enough. A tie goes to the first.
fn feature_at(features: &[Feature], place: LonLat) -> Option<&Feature> {
    let mut nearest = None;
    let mut nearest_deg = f64::INFINITY;
    for feature in features {
        let distance_deg = distance_deg(feature, place);
        if distance_deg <= MAX_POINT_DISTANCE_DEG && distance_deg < nearest_deg {
            nearest_deg = distance_deg;
            nearest = Some(feature);
        }
    }
    nearest
}

/// The distance to a feature's nearest point, or zero inside one of its polygons.
fn distance_deg(feature: &Feature, place: LonLat) -> f64 {
    let mut nearest_deg = f64::INFINITY;
    // The file's longitudes may follow another convention than the probe's.
    for shift_deg in [0.0, -360.0, 360.0] {
        let place = Point::new(place.lon + shift_deg, place.lat);
        if feature
            .polygons
            .iter()
            .any(|polygon| polygon.intersects(&place))
        {
            return 0.0;
        }
        for point in &feature.points {
            let offset = place - *point;
            nearest_deg = nearest_deg.min(offset.x().hypot(offset.y()));
        }
    }
    nearest_deg
}

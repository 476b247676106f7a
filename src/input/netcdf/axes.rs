//! Telling which dimension is which, and building a variable's grid from its coordinate variables.

use std::collections::HashMap;
use std::sync::Arc;

use super::{numbers, text};
use crate::calendar::Calendar;
use crate::grid::{Axis, SourceGrid};
use crate::input::cf_time::{self, Encoded};
use crate::input::dataset::Layout;
use crate::input::spec::AxisNames;
use crate::input::units::Unit;
use crate::record::Timestamp;

/// No real axis is longer, and a damaged header must not make us allocate for one.
const LONGEST_AXIS: usize = 20_000_000;

/// What a dimension is.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Role {
    Time,
    Depth,
    Latitude,
    Longitude,
    /// ERA5's `expver`: so many slices of the same data, the final one first.
    Versions(usize),
    /// Any other dimension, of which the first index is read.
    Single,
}

/// A coordinate, decoded once for all the variables that use it.
#[derive(Debug, Clone)]
enum Coordinate {
    /// With each step's hours, as [`Layout`] has them.
    Time(Arc<[Timestamp]>, Arc<[f64]>, Calendar),
    Depth(Arc<[f64]>),
    Latitude(Axis),
    Longitude(Axis),
    /// Metres above the surface.
    Height(f64),
}

type Decoded = Result<Coordinate, String>;

pub(super) struct Coordinates {
    /// By dimension; a scalar coordinate goes by its own name.
    found: HashMap<String, (Role, Decoded)>,
    scalar_time: Option<Decoded>,
    /// Variables that describe the grid and hold no data.
    auxiliary: Vec<String>,
}

/// A variable's role as a coordinate, and how sure that is: the lower the surer.
fn role(variable: &netcdf::Variable, names: &AxisNames) -> Option<(Role, u8)> {
    let name = variable.name();
    let [lower, standard, units] = [
        name.clone(),
        text(variable, "standard_name"),
        text(variable, "units"),
    ]
    .map(|text| text.to_lowercase());
    let named = [
        (&names.lon, Role::Longitude),
        (&names.lat, Role::Latitude),
        (&names.depth, Role::Depth),
        (&names.time, Role::Time),
    ];
    if let Some((_, role)) = named
        .iter()
        .find(|(given, _)| given.as_ref() == Some(&name))
    {
        return Some((*role, 0));
    }
    // Rotated and projected axes look like longitude and latitude, and are not.
    if standard.starts_with("grid_l") || standard.starts_with("projection_") {
        return None;
    }
    let in_degrees = units.is_empty() || units.starts_with("deg");
    let direction = units
        .strip_prefix("degree")
        .map(|rest| rest.trim_start_matches(['s', '_', ' ']));
    Some(match (lower.as_str(), standard.as_str(), direction) {
        // cfgrib keeps the start of the forecast in `time`.
        ("valid_time", ..) => (Role::Time, 1),
        (_, "longitude", _) | (.., Some("east" | "e")) => (Role::Longitude, 2),
        (_, "latitude", _) | (.., Some("north" | "n")) => (Role::Latitude, 2),
        (_, "time", _) => (Role::Time, 2),
        (_, "depth", _) => (Role::Depth, 2),
        _ if units.contains(" since ") => (Role::Time, 3),
        _ if text(variable, "positive").eq_ignore_ascii_case("down") => (Role::Depth, 3),
        ("lon" | "longitude" | "long" | "longitud", ..) if in_degrees => (Role::Longitude, 3),
        ("lat" | "latitude" | "latitud", ..) if in_degrees => (Role::Latitude, 3),
        ("x", ..) if in_degrees => (Role::Longitude, 4),
        ("y", ..) if in_degrees => (Role::Latitude, 4),
        ("depth" | "deptht" | "profundidad" | "lev" | "level" | "z" | "zlev", ..) => {
            (Role::Depth, 4)
        }
        ("time" | "date" | "month" | "t", ..) => (Role::Time, 4),
        (_, "height", _) | ("height" | "heightaboveground", ..) if variable.len() == 1 => {
            (Role::Single, 4)
        }
        _ => return None,
    })
}

fn values(variable: &netcdf::Variable) -> Result<Vec<f64>, String> {
    if variable.len() > LONGEST_AXIS {
        return Err(format!(
            "its axis `{}` claims {} values",
            variable.name(),
            variable.len()
        ));
    }
    let stored = variable
        .get_values::<f64, _>(..)
        .map_err(|error| format!("its axis `{}` cannot be read: {error}", variable.name()))?;
    let first = |name: &str| numbers(variable, name).first().copied();
    let (scale, offset) = (
        first("scale_factor").unwrap_or(1.0),
        first("add_offset").unwrap_or(0.0),
    );
    Ok(stored
        .into_iter()
        .map(|value| value * scale + offset)
        .collect())
}

fn decode(file: &netcdf::File, variable: &netcdf::Variable, role: Role) -> Decoded {
    let values = values(variable)?;
    let of_axis = |why: String| format!("its axis `{}` is unusable: {why}", variable.name());
    let step = numbers(variable, "step").first().copied().unwrap_or(0.0);
    Ok(match role {
        Role::Longitude => {
            Coordinate::Longitude(Axis::longitude(&values).map_err(of_axis)?.or_step(step))
        }
        Role::Latitude => {
            Coordinate::Latitude(Axis::latitude(&values).map_err(of_axis)?.or_step(step))
        }
        Role::Time => return decode_time(file, variable, values),
        Role::Depth => {
            let units = Some(text(variable, "units"))
                .filter(|units| !units.is_empty())
                .unwrap_or("m".to_owned());
            let unit = Unit::Metre
                .from(&units)
                .ok_or_else(|| of_axis(format!("it is in `{units}`, not a length")))?;
            // Some files count upward, so that their depths are negative.
            let sign = if values.iter().all(|&value| value <= 0.0) {
                -1.0
            } else {
                1.0
            };
            let depths: Arc<[f64]> = values
                .iter()
                .map(|value| sign * value * unit.scale + 0.0)
                .collect();
            if depths.is_empty()
                || !(depths.is_sorted_by(|a, b| a < b) || depths.is_sorted_by(|a, b| a > b))
            {
                return Err(of_axis(
                    "its levels are empty, repeated or out of order".to_owned(),
                ));
            }
            Coordinate::Depth(depths)
        }
        Role::Single | Role::Versions(_) => {
            Coordinate::Height(values.first().copied().unwrap_or(f64::NAN))
        }
    })
}

fn decode_time(file: &netcdf::File, variable: &netcdf::Variable, mut values: Vec<f64>) -> Decoded {
    if values.is_empty() {
        return Err("it has no time steps".to_owned());
    }
    let (units, calendar) = (text(variable, "units"), text(variable, "calendar"));
    let is_climatology = ["climatology", "modulo"]
        .iter()
        .any(|name| variable.attribute(name).is_some());
    let bounds = |attribute: &str| {
        let bounds = self::values(&file.variable(&text(variable, attribute))?).ok()?;
        (bounds.len() == 2 * values.len() && bounds.iter().all(|bound| bound.is_finite()))
            .then_some(bounds)
    };
    // A monthly mean that is stamped at its end belongs to the month before its stamp.
    let per_day = match units.to_lowercase().get(..2) {
        Some("da") => 1.0,
        Some("ho") => 24.0,
        Some("mi") => 1440.0,
        _ => 86_400.0,
    };
    let mut hours = Vec::new();
    if let Some(bounds) = bounds("bounds").filter(|bounds| bounds[1] - bounds[0] >= 27.0 * per_day)
    {
        values = bounds
            .chunks(2)
            .map(|pair| (pair[0] + pair[1]) / 2.0)
            .collect();
        hours = bounds
            .chunks(2)
            .map(|pair| (pair[1] - pair[0]) / per_day * 24.0)
            .collect();
    }
    let (mut stamps, calendar) = cf_time::decode(&Encoded {
        values: &values,
        units: &units,
        calendar: &calendar,
        is_climatology,
    })?;
    // An annual mean belongs to no month, whatever its stamp.
    let resolution = file
        .attribute("time_coverage_resolution")
        .and_then(|attribute| String::try_from(attribute.value().ok()?).ok());
    if stamps.len() == 1 && matches!(resolution.as_deref(), Some("P01Y" | "P1Y")) {
        stamps[0] = Timestamp::None;
    }
    Ok(Coordinate::Time(stamps.into(), hours.into(), calendar))
}

impl Coordinates {
    pub(super) fn of(file: &netcdf::File, names: &AxisNames) -> Self {
        let mut best: HashMap<String, (Role, u8, netcdf::Variable)> = HashMap::new();
        let mut auxiliary = Vec::new();
        for variable in file.variables() {
            auxiliary.extend(["bounds", "climatology"].map(|name| text(&variable, name)));
            let dimension = match variable.dimensions() {
                [] => variable.name(),
                [only] => only.name(),
                _ => continue,
            };
            let Some((role, rank)) = role(&variable, names) else {
                continue;
            };
            // Of equals, the one named as its dimension is the coordinate.
            let rank = 2 * rank + u8::from(variable.name() != dimension);
            if best.get(&dimension).is_none_or(|held| rank < held.1) {
                best.insert(dimension, (role, rank, variable));
            }
        }
        let scalar_times = best
            .values()
            .filter(|(role, _, variable)| *role == Role::Time && variable.dimensions().is_empty());
        let scalar_time = scalar_times.min_by_key(|(_, rank, variable)| (*rank, variable.name()));
        Self {
            scalar_time: scalar_time.map(|(_, _, variable)| decode(file, variable, Role::Time)),
            found: best
                .iter()
                .map(|(name, (role, _, variable))| {
                    (name.clone(), (*role, decode(file, variable, *role)))
                })
                .collect(),
            auxiliary,
        }
    }

    pub(super) fn may_be_data(&self, variable: &netcdf::Variable) -> bool {
        let name = variable.name();
        variable.dimensions().len() >= 2
            && !self.auxiliary.contains(&name)
            && !name.ends_with("_bnds")
            && !name.ends_with("_bounds")
    }

    /// The height of a variable that has one as a coordinate.
    pub(super) fn height_m(&self, variable: &netcdf::Variable) -> Option<f64> {
        let listed = text(variable, "coordinates");
        let mut names = variable
            .dimensions()
            .iter()
            .map(|dimension| dimension.name())
            .chain(listed.split(' ').map(str::to_owned));
        names.find_map(|name| match self.found.get(&name)? {
            (_, Ok(Coordinate::Height(height))) if *height > 0.0 => Some(*height),
            _ => None,
        })
    }

    /// The role of each of a variable's dimensions, and its grid.
    pub(super) fn layout(
        &self,
        variable: &netcdf::Variable,
    ) -> (Vec<Role>, Result<Layout, String>) {
        let mut roles = Vec::new();
        for dimension in variable.dimensions() {
            let role = match self.found.get(&dimension.name()) {
                _ if dimension.name() == "expver" => Role::Versions(dimension.len()),
                Some((role, _)) if !roles.contains(role) => *role,
                _ => Role::Single,
            };
            roles.push(role);
        }
        let layout = self.assemble(variable, &roles);
        (roles, layout)
    }

    fn assemble(&self, variable: &netcdf::Variable, roles: &[Role]) -> Result<Layout, String> {
        let dimensions = variable.dimensions();
        let at = |role: Role| roles.iter().position(|held| *held == role);
        let coordinate =
            |role: Role| at(role).map(|at| self.found[&dimensions[at].name()].1.clone());
        let (Some(Coordinate::Longitude(x)), Some(Coordinate::Latitude(y))) = (
            coordinate(Role::Longitude).transpose()?,
            coordinate(Role::Latitude).transpose()?,
        ) else {
            let names: Vec<String> = dimensions
                .iter()
                .map(|dimension| dimension.name())
                .collect();
            return Err(format!(
                "no longitude and latitude were found among its dimensions ({}). Name them with `axes = {{ lon = \"…\", lat = \"…\" }}`; \
                 if the grid is projected, rotated or curvilinear, first regrid it, as with `cdo remapbil` or `gdalwarp -t_srs EPSG:4326`",
                names.join(", ")
            ));
        };
        let is_extra = |role: &Role, len: usize| {
            (*role == Role::Single && len != 1) || *role == Role::Versions(0)
        };
        if let Some((extra, _)) = dimensions
            .iter()
            .zip(roles)
            .find(|(dimension, role)| is_extra(role, dimension.len()))
        {
            let (name, len) = (extra.name(), extra.len());
            return Err(format!(
                "it has the extra dimension `{name}` of length {len}. If that is its time or depth, say so with \
                 `axes = {{ time = \"{name}\" }}`; otherwise keep one slice, as with `ncks -d {name},0`"
            ));
        }
        let (stamps, hours, calendar) = match coordinate(Role::Time)
            .or_else(|| self.scalar_time.clone())
            .transpose()?
        {
            Some(Coordinate::Time(stamps, hours, calendar)) => (stamps, hours, calendar),
            _ => (
                Arc::from([Timestamp::None]),
                Arc::default(),
                Calendar::Gregorian,
            ),
        };
        // One level cut from a file keeps its depth as a scalar.
        let scalar_depth = || {
            let listed = text(variable, "coordinates");
            let found = listed.split(' ').filter_map(|name| self.found.get(name));
            found.map(|(_, decoded)| decoded.clone()).find(
                |decoded| matches!(decoded, Ok(Coordinate::Depth(levels)) if levels.len() == 1),
            )
        };
        let depths_m = match coordinate(Role::Depth).or_else(scalar_depth).transpose()? {
            Some(Coordinate::Depth(depths)) => depths,
            _ => Arc::from([]),
        };
        // What is not chunked lies row after row.
        let chunks = variable.chunking().ok().flatten();
        let chunk =
            [Role::Time, Role::Latitude, Role::Longitude].map(|role| match (at(role), &chunks) {
                (Some(at), Some(chunks)) => chunks[at].max(1),
                (Some(at), None) if at == roles.len() - 1 => dimensions[at].len(),
                _ => 1,
            });
        Ok(Layout {
            source_grid: SourceGrid::new(x, y),
            depths_m,
            stamps,
            hours,
            calendar,
            chunk,
        })
    }
}

//! Telling from a variable's name and attributes which axis it is the coordinate of.

use super::{attributes, vertical};
use crate::input::spec::AxisNames;

/// What a dimension stands for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Role {
    Time,
    Depth,
    Latitude,
    Longitude,
    /// ERA5's `expver`, which holds this many versions of the same data. The final one is first.
    Versions(usize),
    /// Heights above the surface, of which the one at this index is read.
    Height(usize),
    /// Levels of air pressure, or those of a model.
    Levels,
    /// Any other dimension. Only its first index is read.
    Other,
}

/// The grounds for taking a variable as a coordinate, from the strongest to the weakest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Evidence {
    /// The user has named it under `axes`.
    Stated,
    /// It is called `valid_time`. Beside it, cfgrib keeps the start of the forecast in `time`.
    ValidTime,
    /// It has the standard name or the units that the CF conventions give to that axis.
    Standard,
    /// It has a name or an attribute that hardly any other variable would have.
    Likely,
    /// It has a name that such an axis often has.
    Possible,
    /// It numbers a model's levels, so any other coordinate of its dimension says more.
    Index,
}

/// The role of a variable that is a coordinate, and the evidence for it.
pub(super) fn recognise(
    variable: &netcdf::Variable,
    names: &AxisNames,
) -> Option<(Role, Evidence)> {
    let name = variable.name();
    let standard_name = attributes::text(variable, "standard_name").to_lowercase();
    let units = attributes::text(variable, "units").to_lowercase();

    if let Some(role) = stated_role(&name, names) {
        return Some((role, Evidence::Stated));
    }
    if is_rotated_or_projected(variable) {
        return None;
    }

    let name = name.to_lowercase();
    if name == "valid_time" {
        return Some((Role::Time, Evidence::ValidTime));
    }
    if let Some(role) = standard_role(&standard_name, &units) {
        return Some((role, Evidence::Standard));
    }
    if units.contains(" since ") {
        return Some((Role::Time, Evidence::Likely));
    }
    let axis = attributes::text(variable, "axis").to_lowercase();
    role_by_name(&name, &units, &axis).or_else(|| vertical::recognise(variable))
}

/// The role of a variable that holds longitudes or latitudes. None of its values is read.
pub(super) fn horizontal(
    variable: &netcdf::Variable,
    names: &AxisNames,
) -> Option<(Role, Evidence)> {
    let name = variable.name();
    let units = attributes::text(variable, "units").to_lowercase();
    let standard_name = attributes::text(variable, "standard_name").to_lowercase();
    let (role, evidence) = if let Some(role) = stated_role(&name, names) {
        (role, Evidence::Stated)
    } else if let Some(role) = standard_role(&standard_name, &units) {
        (role, Evidence::Standard)
    } else {
        role_by_name(&name.to_lowercase(), &units, "")?
    };
    matches!(role, Role::Longitude | Role::Latitude).then_some((role, evidence))
}

/// Such axes look like longitude and latitude, but are not.
fn is_rotated_or_projected(variable: &netcdf::Variable) -> bool {
    let standard_name = attributes::text(variable, "standard_name").to_lowercase();
    let long_name = attributes::text(variable, "long_name").to_lowercase();
    standard_name.starts_with("grid_l")
        || standard_name.starts_with("projection_")
        || long_name.contains("rotated")
        || matches!(variable.name().as_str(), "rlon" | "rlat")
}

fn stated_role(name: &str, names: &AxisNames) -> Option<Role> {
    let stated = [
        (&names.lon, Role::Longitude),
        (&names.lat, Role::Latitude),
        (&names.depth, Role::Depth),
        (&names.time, Role::Time),
    ];
    for (stated_name, role) in stated {
        if stated_name.as_deref() == Some(name) {
            return Some(role);
        }
    }
    None
}

fn standard_role(standard_name: &str, units: &str) -> Option<Role> {
    // The units may be `degrees_east`, `degree_N`, `degreesE` and so on.
    let direction = units
        .strip_prefix("degree")
        .map(|rest| rest.trim_start_matches(['s', '_', ' ']));

    match (standard_name, direction) {
        ("longitude", _) | (_, Some("east" | "e")) => Some(Role::Longitude),
        ("latitude", _) | (_, Some("north" | "n")) => Some(Role::Latitude),
        ("time", _) => Some(Role::Time),
        ("depth", _) => Some(Role::Depth),
        _ => None,
    }
}

/// The role that a variable's name gives it, or else its `axis` attribute.
fn role_by_name(name: &str, units: &str, axis: &str) -> Option<(Role, Evidence)> {
    let is_in_degrees = units.starts_with("deg");
    let may_be_degrees = units.is_empty() || is_in_degrees;
    Some(match (name, axis) {
        ("lon" | "longitude" | "long" | "longitud" | "nav_lon" | "lon_rho", _)
            if may_be_degrees =>
        {
            (Role::Longitude, Evidence::Likely)
        }
        ("lat" | "latitude" | "latitud" | "nav_lat" | "lat_rho", _) if may_be_degrees => {
            (Role::Latitude, Evidence::Likely)
        }
        // Indices are marked as `X` and `Y` too, so the attribute counts only beside a unit.
        (_, "x") if is_in_degrees => (Role::Longitude, Evidence::Possible),
        (_, "y") if is_in_degrees => (Role::Latitude, Evidence::Possible),
        ("x", "y") if may_be_degrees => (Role::Latitude, Evidence::Possible),
        ("y", "x") if may_be_degrees => (Role::Longitude, Evidence::Possible),
        ("x", _) if may_be_degrees => (Role::Longitude, Evidence::Possible),
        ("y", _) if may_be_degrees => (Role::Latitude, Evidence::Possible),
        ("time" | "date" | "month" | "t", _) | (_, "t") => (Role::Time, Evidence::Possible),
        _ => return None,
    })
}

//! Telling from a variable's name and attributes which axis it is the coordinate of.

use super::attributes;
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
    /// Any other dimension, such as a height. Only its first index is read.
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
    // Rotated and projected axes look like longitude and latitude, but are not.
    if standard_name.starts_with("grid_l") || standard_name.starts_with("projection_") {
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
    if attributes::is_positive_down(variable) {
        return Some((Role::Depth, Evidence::Likely));
    }
    if let Some(found) = role_by_name(&name, &units) {
        return Some(found);
    }

    let is_height = standard_name == "height" || name == "height" || name == "heightaboveground";
    if is_height && variable.len() == 1 {
        return Some((Role::Other, Evidence::Possible));
    }
    None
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

fn role_by_name(name: &str, units: &str) -> Option<(Role, Evidence)> {
    let may_be_degrees = units.is_empty() || units.starts_with("deg");
    Some(match name {
        "lon" | "longitude" | "long" | "longitud" if may_be_degrees => {
            (Role::Longitude, Evidence::Likely)
        }
        "lat" | "latitude" | "latitud" if may_be_degrees => (Role::Latitude, Evidence::Likely),
        "x" if may_be_degrees => (Role::Longitude, Evidence::Possible),
        "y" if may_be_degrees => (Role::Latitude, Evidence::Possible),
        "depth" | "deptht" | "profundidad" | "lev" | "level" | "z" | "zlev" => {
            (Role::Depth, Evidence::Possible)
        }
        "time" | "date" | "month" | "t" => (Role::Time, Evidence::Possible),
        _ => return None,
    })
}

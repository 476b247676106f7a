//! Vertical coordinates, as in section 4.3 of the CF conventions: depths, sea pressures, heights,
//! and the levels that are none of these.

use std::sync::Arc;

use netcdf::Variable;

use super::attributes;
use super::coordinate::unpacked_values;
use super::role::{Evidence, Role};
use crate::input::units::{Affine, Unit};
use crate::numerics::min_max;

const DEPTH_NAMES: [&str; 3] = ["depth", "deptht", "profundidad"];
/// These say that an axis is vertical, but not which way it counts.
const LEVEL_NAMES: [&str; 4] = ["lev", "level", "z", "zlev"];
const HEIGHT_NAMES: [&str; 4] = ["height", "heightaboveground", "heightabove", "altura"];
const AIR_PRESSURE_NAMES: [&str; 5] =
    ["plev", "pressurelevel", "isobaric", "isobaricinhpa", "pres"];

const PASCALS_PER_DECIBAR: f64 = 1e4;
const PASCALS_PER_HECTOPASCAL: f64 = 100.0;
/// Heights are rounded to the centimetre, so that one in single precision equals a stated one.
const CENTIMETRES_PER_METRE: f64 = 100.0;

// The depth of a pressure in the standard ocean, from Fofonoff and Millard (1983), UNESCO technical
// papers in marine science 44. The first terms multiply the first to fourth powers of decibars.
const GEOPOTENTIAL_TERMS: [f64; 4] = [9.726_59, -2.2512e-5, 2.279e-10, -1.82e-15];
const EQUATORIAL_GRAVITY_M_S2: f64 = 9.780_318;
const GRAVITY_M_S2_PER_DECIBAR: f64 = 1.092e-6;

/// Levels under the sea's surface.
#[derive(Debug, Clone)]
pub(super) struct Depths {
    /// Metres below the surface, in the file's order.
    pub(super) metres: Arc<[f64]>,
    /// Whether the file gives them as pressures.
    pub(super) are_from_pressure: bool,
    /// Whether they are lengths, and nothing in the axis says which way they count.
    pub(super) may_be_heights: bool,
}

/// Levels that lie at no fixed distance from the surface.
#[derive(Debug, Clone, Copy)]
pub(super) enum Levels {
    /// Surfaces of equal air pressure, of which this is the first.
    Pressure { first_hpa: f64 },
    /// A model's own levels, or levels without a unit.
    Model,
}

/// The role of a variable that is a vertical coordinate, and the evidence for it.
pub(super) fn recognise(variable: &Variable) -> Option<(Role, Evidence)> {
    let name = stem(variable);
    let standard_name = attributes::text(variable, "standard_name");
    let is_height = standard_name == "height" || HEIGHT_NAMES.contains(&name.as_str());
    let is_depth = DEPTH_NAMES.contains(&name.as_str());
    let is_down = attributes::is_positive_down(variable);
    let is_up = is_positive_up(variable);
    let is_marked = is_down
        || is_up
        || attributes::text(variable, "axis").eq_ignore_ascii_case("z")
        || LEVEL_NAMES.contains(&name.as_str());

    if is_sea_pressure(variable) {
        return Some((Role::Depth, Evidence::Likely));
    }
    let is_vertical = is_marked || is_height || is_depth;
    if conversion(variable, Unit::Pascal).is_some() {
        let is_named = standard_name == "air_pressure" || AIR_PRESSURE_NAMES.contains(&&*name);
        return (is_vertical || is_named).then_some((Role::Levels, Evidence::Possible));
    }
    if !is_vertical {
        return None;
    }

    let values = unpacked_values(variable).unwrap_or_default();
    let has_no_unit = attributes::units(variable).is_none();
    let are_unknown_heights = is_height && has_no_unit && values.len() > 1;
    if are_unknown_heights || (!is_depth && is_model_level(variable, &values)) {
        return Some((Role::Levels, Evidence::Index));
    }
    if is_down {
        return Some((Role::Depth, Evidence::Likely));
    }
    if is_depth || counts_upward(&values) {
        return Some((Role::Depth, Evidence::Possible));
    }
    if is_height {
        return Some((Role::Height(0), Evidence::Possible));
    }
    // An altitude counts from sea level, so on land it is no height above the surface.
    if standard_name == "altitude" || name.starts_with("alt") || (is_up && has_no_unit) {
        return None;
    }
    let role = if is_up { Role::Height(0) } else { Role::Depth };
    Some((role, Evidence::Possible))
}

/// The letters of a name in lower case. THREDDS numbers its axes, as in `height_above_ground2`.
fn stem(variable: &Variable) -> String {
    let mut name = variable.name().to_lowercase();
    name.retain(char::is_alphabetic);
    name
}

fn is_positive_up(variable: &Variable) -> bool {
    attributes::text(variable, "positive").eq_ignore_ascii_case("up")
}

fn conversion(variable: &Variable, unit: Unit) -> Option<Affine> {
    unit.conversion_from(&attributes::units(variable)?)
}

/// Only oceanographers use the decibar.
fn is_sea_pressure(variable: &Variable) -> bool {
    let Some(to_pascals) = conversion(variable, Unit::Pascal) else {
        return false;
    };
    to_pascals.scale == PASCALS_PER_DECIBAR
        || attributes::text(variable, "standard_name").starts_with("sea_water_pressure")
}

/// Whether the `values` of a vertical axis number a model's levels, or are fractions of its column.
fn is_model_level(variable: &Variable, values: &[f64]) -> bool {
    let standard_name = attributes::text(variable, "standard_name");
    // ICON calls the numbers of its levels `height`.
    if standard_name.contains("_coordinate")
        || standard_name == "model_level_number"
        || attributes::text(variable, "long_name") == "generalized_height"
    {
        return true;
    }
    if attributes::units(variable).is_some() {
        return conversion(variable, Unit::Metre).is_none();
    }
    values.len() > 1
        && values
            .windows(2)
            .all(|pair| (pair[1] - pair[0]).abs() <= 1.0)
}

/// Whether the levels lie below zero. The top one may be at the surface or a little above it.
fn counts_upward(values: &[f64]) -> bool {
    let (lowest, highest) = min_max(values.iter().copied());
    lowest < 0.0 && -lowest > highest
}

/// The depths of an axis whose `values` are lengths or sea pressures.
pub(super) fn depths(variable: &Variable, values: &[f64]) -> Result<Depths, String> {
    let sign = if counts_upward(values) { -1.0 } else { 1.0 };
    // Adding zero turns -0 into 0.
    let downward = values.iter().map(|value| sign * value + 0.0);
    let to_pascals = conversion(variable, Unit::Pascal);
    let metres: Arc<[f64]> = if let Some(to_pascals) = to_pascals {
        let decibars_per_unit = to_pascals.scale / PASCALS_PER_DECIBAR;
        downward
            .map(|pressure| depth_at_pressure_m(pressure * decibars_per_unit))
            .collect()
    } else {
        let metres_per_unit = metres_per_unit(variable)?;
        downward.map(|depth| depth * metres_per_unit).collect()
    };
    check_order(&metres)?;

    let is_downward = sign < 0.0
        || attributes::is_positive_down(variable)
        || attributes::text(variable, "standard_name") == "depth"
        || DEPTH_NAMES.contains(&stem(variable).as_str());
    Ok(Depths {
        metres,
        are_from_pressure: to_pascals.is_some(),
        may_be_heights: !is_downward && conversion(variable, Unit::Metre).is_some(),
    })
}

/// The depth at the equator. At a pole it is 0.5 % less.
fn depth_at_pressure_m(pressure_dbar: f64) -> f64 {
    let mut geopotential = 0.0;
    for term in GEOPOTENTIAL_TERMS.iter().rev() {
        geopotential = (geopotential + term) * pressure_dbar;
    }
    geopotential / (EQUATORIAL_GRAVITY_M_S2 + GRAVITY_M_S2_PER_DECIBAR * pressure_dbar)
}

/// Metres above the surface, in the file's order.
pub(super) fn heights_m(variable: &Variable, values: &[f64]) -> Result<Arc<[f64]>, String> {
    let metres_per_unit = metres_per_unit(variable)?;
    let heights_m: Arc<[f64]> = values
        .iter()
        .map(|height| to_centimetre(height * metres_per_unit))
        .collect();
    check_order(&heights_m)?;
    Ok(heights_m)
}

pub(super) fn to_centimetre(length_m: f64) -> f64 {
    (length_m * CENTIMETRES_PER_METRE).round() / CENTIMETRES_PER_METRE
}

pub(super) fn levels(variable: &Variable, values: &[f64]) -> Levels {
    match (conversion(variable, Unit::Pascal), values.first()) {
        (Some(to_pascals), Some(&first)) => Levels::Pressure {
            first_hpa: to_pascals.apply(first) / PASCALS_PER_HECTOPASCAL,
        },
        _ => Levels::Model,
    }
}

fn metres_per_unit(variable: &Variable) -> Result<f64, String> {
    let units = attributes::units(variable);
    let units = units.as_deref().unwrap_or("m");
    match Unit::Metre.conversion_from(units) {
        Some(to_metres) => Ok(to_metres.scale),
        None => Err(format!(
            "it is in `{units}`, which is neither a length nor a pressure. If it is in metres, say \
             so with `ncatted -a units,{},o,c,m IN.nc OUT.nc`",
            variable.name()
        )),
    }
}

fn check_order(levels: &[f64]) -> Result<(), String> {
    let is_monotonic = levels.is_sorted_by(|a, b| a < b) || levels.is_sorted_by(|a, b| a > b);
    if levels.is_empty() || !is_monotonic {
        return Err("its levels are empty, repeated or out of order".to_owned());
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_depth_of_a_pressure_is_that_of_the_unesco_table() {
        // The paper's check value is 9712.653 m at 30°, where gravity is 0.1321 % greater.
        assert!((depth_at_pressure_m(10_000.0) / 1.001_320 - 9712.653).abs() < 0.05);
    }
}

//! The reasons to refuse a variable's axes, each with the remedies that can work for it.

use netcdf::{Dimension, File, Variable};

use super::attributes;
use super::coordinate::unpacked_values;
use super::role::Role;
use super::vertical::Levels;
use crate::input::units::Unit;

/// An axis without a unit of time can only be the months of a year.
const MONTHS: usize = 12;
/// Fewer nodes than this may count 1, 2, 3 by chance.
const MIN_INDICES: usize = 3;

/// Fails if the file gives a reason to doubt that the axes `x` and `y` are in degrees.
///
/// This is for axes that have nothing but a name such as `x` to speak for them.
pub(super) fn check_bare_axes(
    file: &File,
    variable: &Variable,
    x: &Variable,
    y: &Variable,
) -> Result<(), String> {
    let Some(doubt) = doubt_of_bare_axes(file, variable, x, y) else {
        return Ok(());
    };
    Err(format!(
        "its axes `{x}` and `{y}` do not say that they are longitude and latitude, and {doubt}. If \
         they are, add `axes = {{ lon = \"{x}\", lat = \"{y}\" }}` to this input; otherwise regrid \
         a file that has its places, as with `cdo remapbil,global_0.25 IN.nc OUT.nc`",
        x = x.name(),
        y = y.name()
    ))
}

fn doubt_of_bare_axes(
    file: &File,
    variable: &Variable,
    x: &Variable,
    y: &Variable,
) -> Option<String> {
    if let Some(mapping) = file.variable(&attributes::text(variable, "grid_mapping")) {
        let projection = attributes::text(&mapping, "grid_mapping_name");
        if !projection.is_empty() && projection != "latitude_longitude" {
            return Some(format!("its `grid_mapping` is `{projection}`"));
        }
    }
    if attributes::units(x).is_some() {
        return None;
    }

    let axes = [unpacked_values(x).ok()?, unpacked_values(y).ok()?];
    if axes.iter().all(|values| are_indices(values)) {
        return Some("both count 0, 1, 2 or 1, 2, 3, as indices do".to_owned());
    }
    let are_whole = axes.iter().flatten().all(|value| value.fract() == 0.0);
    let lost = attributes::listed_coordinates(variable)
        .into_iter()
        .find(|name| name.to_lowercase().contains("lon") && file.variable(name).is_none())?;
    are_whole.then(|| format!("its `coordinates` name `{lost}`, which the file lacks"))
}

fn are_indices(values: &[f64]) -> bool {
    values.len() >= MIN_INDICES
        && (values[0] == 0.0 || values[0] == 1.0)
        && values.windows(2).all(|pair| pair[1] - pair[0] == 1.0)
}

/// The fault of a `dimension` that is no axis, in a variable whose dimensions have `roles`.
pub(super) fn extra_dimension(file: &File, dimension: &Dimension, roles: &[Role]) -> String {
    let name = dimension.name();
    let len = dimension.len();
    let mut fault = format!("it has the extra dimension `{name}` of length {len}. ");
    if len == 0 {
        return fault + "It holds no values; download it again";
    }

    if let Some(axis) = file.variable(&name) {
        let units = attributes::units(&axis);
        let may_be_length = units.is_none_or(|units| Unit::Metre.conversion_from(&units).is_some());
        if len == MONTHS && !roles.contains(&Role::Time) {
            fault += &format!("If those are the months, add `axes = {{ time = \"{name}\" }}`. ");
        }
        if may_be_length && !roles.contains(&Role::Depth) {
            fault += &format!("If those are depths, add `axes = {{ depth = \"{name}\" }}`. ");
        }
    }
    format!(
        "{fault}To keep one slice, run `ncks -d {name},N IN.nc OUT.nc`, where N is its index from \
         0 to {}",
        len - 1
    )
}

/// The fault of a variable that lies on the `levels` of the axis called `name`.
pub(super) fn unusable_levels(name: &str, levels: Levels) -> String {
    match levels {
        Levels::Pressure { first_hpa } => format!(
            "its axis `{name}` holds levels of air pressure, such as {first_hpa} hPa, which are no \
             heights above the surface. Download it at fixed heights, as in ERA5's single levels. \
             If that is the sea's pressure, add `axes = {{ depth = \"{name}\" }}` to this input"
        ),
        Levels::Model => format!(
            "its axis `{name}` holds a model's levels, or has no unit of length. Download it at \
             fixed depths or heights. If they are depths in metres, add `axes = {{ depth = \
             \"{name}\" }}` to this input. For a wind, keep the level with index N by `ncks -d \
             {name},N IN.nc OUT.nc`, and give its `height_m`"
        ),
    }
}

/// The fault of a variable that was asked for whole, although each of its heights is read apart.
pub(super) fn several_heights(axis: &str, level_names: &[String]) -> String {
    format!(
        "it has several heights along `{axis}`. Name one of them in its place, or for a wind give \
         its `height_m`: `{}`. If those are depths, add `axes = {{ depth = \"{axis}\" }}` to this \
         input",
        level_names.join("`, `")
    )
}

//! NetCDF files, read through the `netcdf` crate and, where that is faster, through HDF5 directly.

mod attributes;
mod axes;
mod chunk_cache;
mod chunks;
mod claims;
pub(super) mod classic;
pub(super) mod contiguous;
mod coordinate;
mod datum;
mod doubts;
mod gmt;
mod guard;
mod hdf5;
pub(super) mod ibtracs;
mod index_box;
mod mesh;
mod packing;
mod reader;
mod role;
mod shuffle;
mod time;
mod unreadable;
mod valid_range;
mod vertical;

use std::sync::Arc;

use axes::Coordinates;
use packing::Packing;
use reader::{NetcdfFormat, StoredVariable};
use role::Role;

use super::dataset::{Contents, GridLayout, Variable};
use super::file::Location;
use super::spec::AxisNames;
use crate::error::Result;
use crate::record::Timestamp;
use crate::text::notices;

notices! {
    fn depth_from_pressure(variable: &str) -> Assumption {
        en: "the levels of `{variable}` are sea pressures, and were converted to depths in a \
             standard ocean, where 1000 dbar is 992 m",
        es: "los niveles de `{variable}` son presiones del mar, y se convirtieron en profundidades \
             de un océano estándar, donde 1000 dbar son 992 m",
    }
}

/// Lists the gridded variables of a file. `names` are the axes that the user has named.
pub(super) fn describe(location: &Location, names: &AxisNames) -> Result<Contents> {
    hdf5::locked(|| guard::catch_panic(location, || read_header(location, names)))
}

/// The name and the text of each global attribute that holds text.
pub(super) fn global_texts(location: &Location) -> Result<Vec<(String, String)>> {
    let read = || {
        classic::check_length(location)?;
        let mut texts = Vec::new();
        for attribute in open(location)?.attributes() {
            if let Ok(netcdf::AttributeValue::Str(text)) = attribute.value() {
                texts.push((attribute.name().to_owned(), text));
            }
        }
        Ok(texts)
    };
    hdf5::locked(|| guard::catch_panic(location, read))
}

fn open(location: &Location) -> Result<netcdf::File> {
    // With an absolute path, the library can never take a name for a URL.
    let path = std::path::absolute(&location.disk).map_err(|error| location.damaged_by(error))?;
    hdf5::locked(|| netcdf::open(path)).map_err(|error| location.damaged_by(error))
}

fn read_header(location: &Location, names: &AxisNames) -> Result<Contents> {
    let is_classic = classic::check_length(location)?;
    let file = open(location)?;
    let format_name = if is_classic { "NetCDF-3" } else { "NetCDF-4" };
    if let Some(contents) = gmt::describe(&file, location, format_name) {
        return Ok(contents);
    }
    let coordinates = Coordinates::of(&file, names);
    let atlas_period = world_ocean_atlas_period(location);
    let file_name = location.shown.file_name().unwrap_or_default();
    let file_name = file_name.to_string_lossy();

    let mut variables = Vec::new();
    let mut stored = Vec::new();
    for variable in file.variables() {
        if !coordinates.may_be_data(&variable) {
            continue;
        }
        let Some(packing) = Packing::of(&variable) else {
            continue;
        };

        let roles = coordinates.roles(&variable);
        let mut layout = coordinates.layout(&variable, &roles);
        if let Some(period) = atlas_period
            && let Ok(layout) = &mut layout
            && layout.stamps.len() == 1
        {
            layout.stamps = Arc::from([period]);
        }

        let heights_m = coordinates.heights_m(&variable, &roles);
        let mut assumptions = Vec::new();
        if let Ok(GridLayout { source_grid, .. }) = &mut layout {
            match datum::move_to_wgs_84(&file, &variable, source_grid, &file_name) {
                Ok(guess) => assumptions.extend(guess),
                Err(why) => layout = Err(why),
            }
        }
        if coordinates.has_sea_pressure(&variable, &roles) {
            assumptions.push(depth_from_pressure(&variable.name()));
        }
        let whole = Offered {
            variable: describe_variable(&variable, layout),
            stored: StoredVariable {
                name: variable.name(),
                roles,
                packing,
                is_chunked: matches!(variable.chunking(), Ok(Some(_))),
                assumptions,
            },
        };
        for offered in whole.at_heights(&variable, &heights_m) {
            variables.push(offered.variable);
            stored.push(offered.stored);
        }
    }

    if variables.is_empty() && !is_classic {
        unreadable::check_no_groups(&file, location)?;
    }
    // A filter that is missing for the axes leaves no grid. For the values it shows at the reading.
    if variables.iter().all(|variable| variable.layout.is_err()) {
        unreadable::check_filters(location, file.variables().map(|variable| variable.name()))?;
    }

    Ok(Contents {
        format_name: format_name.to_owned(),
        variables,
        format: Box::new(NetcdfFormat {
            location: location.clone(),
            variables: stored.into(),
        }),
        companions: Vec::new(),
    })
}

/// A variable as the recognisers see it, and where its values are.
#[derive(Clone)]
struct Offered {
    variable: Variable,
    stored: StoredVariable,
}

impl Offered {
    /// Gives it its height. Of several, each becomes a variable with a name such as `WS_100`.
    ///
    /// The whole then stays only to tell those names to a user who asks for it.
    fn at_heights(mut self, source: &netcdf::Variable, heights_m: &[f64]) -> Vec<Self> {
        let mut roles = self.stored.roles.iter();
        let dimension = roles.position(|&role| role == Role::Height(0));
        let is_divided = heights_m.len() > 1 && self.variable.layout.is_ok();
        let Some(dimension) = dimension.filter(|_| is_divided) else {
            self.variable.height_m = heights_m.iter().copied().find(|&height_m| height_m > 0.0);
            return vec![self];
        };

        let mut levels = Vec::new();
        let mut names = Vec::new();
        for (index, &height_m) in heights_m.iter().enumerate() {
            if height_m <= 0.0 {
                continue;
            }
            let mut level = self.clone();
            level.variable.name = self.variable.name_of_level(height_m);
            level.variable.height_m = Some(height_m);
            level.stored.roles[dimension] = Role::Height(index);
            names.push(level.variable.name.clone());
            levels.push(level);
        }

        let axis = source.dimensions()[dimension].name();
        self.variable.layout = Err(doubts::several_heights(&axis, &names));
        levels.push(self);
        levels
    }
}

fn describe_variable(
    variable: &netcdf::Variable,
    layout: std::result::Result<GridLayout, String>,
) -> Variable {
    let cell_methods = attributes::text(variable, "cell_methods");
    let is_time_mean = cell_methods.replace(' ', "").contains("time:mean")
        || attributes::text(variable, "GRIB_stepType").starts_with("avg");
    let remarks = ["comment", "description"].map(|name| attributes::text(variable, name));

    Variable {
        name: variable.name(),
        standard_name: attributes::text(variable, "standard_name"),
        long_name: attributes::text(variable, "long_name"),
        units: attributes::units(variable),
        positive_down: attributes::is_positive_down(variable),
        height_m: None,
        is_time_mean,
        cell_methods,
        comment: remarks.join("; "),
        layout,
    }
}

/// The period that a file of the World Ocean Atlas covers, from its name.
///
/// In `woa23_decav_t07_01.nc`, `t07` is the temperature of period 7. Period 0 is the year, 1 to 12
/// are the months, and 13 to 16 are the seasons. The time axis is no guide: it stamps the year's
/// mean as July's, and its origin changes between editions.
fn world_ocean_atlas_period(location: &Location) -> Option<Timestamp> {
    const FIRST_SEASON: usize = 13;

    let name = location.shown.file_name()?.to_string_lossy().to_lowercase();
    let mut words = name.strip_prefix("woa")?.split('_');
    match words.find_map(atlas_period_number)? {
        0 => Some(Timestamp::None),
        month @ 1..=12 => Some(Timestamp::Month(month - 1)),
        season @ FIRST_SEASON..=16 => {
            let middle_month = 3 * (season - FIRST_SEASON) + 1;
            Some(Timestamp::Month(middle_month))
        }
        _ => None,
    }
}

/// Reads a word such as `t07` for temperature, or `s07` for salinity.
fn atlas_period_number(word: &str) -> Option<usize> {
    let digits = word.strip_prefix(['t', 's'])?;
    if digits.len() != 2 {
        return None;
    }
    digits.parse().ok()
}

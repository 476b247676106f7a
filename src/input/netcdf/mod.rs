//! NetCDF files, read through the `netcdf` crate and, where that is faster, through HDF5 directly.

mod attributes;
mod axes;
mod chunk_cache;
mod chunks;
mod classic;
mod coordinate;
mod guard;
mod hdf5;
mod index_box;
mod packing;
mod reader;
mod role;
mod shuffle;
mod time;

use std::sync::Arc;

use axes::Coordinates;
use packing::Packing;
use reader::{NetcdfFormat, StoredVariable};

use super::dataset::{Contents, GridLayout, Variable};
use super::file::Location;
use super::spec::AxisNames;
use crate::error::Result;
use crate::record::Timestamp;

/// Lists the gridded variables of a file. `names` are the axes that the user has named.
pub(super) fn describe(location: &Location, names: &AxisNames) -> Result<Contents> {
    hdf5::locked(|| guard::catch_panic(location, || read_header(location, names)))
}

fn open(location: &Location) -> Result<netcdf::File> {
    // With an absolute path, the library can never take a name for a URL.
    let path = std::path::absolute(&location.disk).map_err(|error| location.damaged_by(error))?;
    hdf5::locked(|| netcdf::open(path)).map_err(|error| location.damaged_by(error))
}

fn read_header(location: &Location, names: &AxisNames) -> Result<Contents> {
    let is_classic = classic::check_length(location)?;
    let file = open(location)?;
    let coordinates = Coordinates::of(&file, names);
    let atlas_period = world_ocean_atlas_period(location);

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

        let height_m = coordinates.height_m(&variable);
        variables.push(describe_variable(&variable, layout, height_m));
        stored.push(StoredVariable {
            name: variable.name(),
            roles,
            packing,
            is_chunked: matches!(variable.chunking(), Ok(Some(_))),
        });
    }

    Ok(Contents {
        format_name: if is_classic { "NetCDF-3" } else { "NetCDF-4" }.to_owned(),
        variables,
        format: Box::new(NetcdfFormat {
            location: location.clone(),
            variables: stored.into(),
        }),
        companions: Vec::new(),
    })
}

fn describe_variable(
    variable: &netcdf::Variable,
    layout: std::result::Result<GridLayout, String>,
    height_m: Option<f64>,
) -> Variable {
    let cell_methods = attributes::text(variable, "cell_methods").replace(' ', "");
    let is_time_mean = cell_methods.contains("time:mean")
        || attributes::text(variable, "GRIB_stepType").starts_with("avg");

    Variable {
        name: variable.name(),
        standard_name: attributes::text(variable, "standard_name"),
        long_name: attributes::text(variable, "long_name"),
        units: attributes::units(variable),
        positive_down: attributes::is_positive_down(variable),
        height_m,
        is_time_mean,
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

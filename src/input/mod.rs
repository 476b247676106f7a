//! Reading the files that providers and people write.
//!
//! Everything past this module sees rising axes, unpacked values in fixed units, and NaN where a
//! value is missing. A gridded input passes through these steps:
//!
//! 1. `netcdf` or `raster` describes each file as a `Dataset` of variables.
//! 2. The recogniser of the input's kind picks its variables from a `Catalog` of those files.
//! 3. A `Field` joins the files that hold one quantity, and reads any window of it.
//! 4. A [`Series`] puts the fields of one input on one timeline.

mod archive;
mod bathymetry;
mod catalog;
pub(crate) mod cf_time;
mod dataset;
pub(crate) mod family;
mod field;
mod file;
pub(crate) mod inspect;
pub(crate) mod kinds;
mod mask;
mod measure;
mod named_unit;
mod netcdf;
pub(crate) mod origin;
pub(crate) mod outlines;
pub(crate) mod provenance;
mod raster;
mod reader;
mod receipt;
mod sample;
mod series;
mod series_fills;
mod spec;
mod stated;
mod station;
pub(crate) mod text;
mod time_series;
pub(crate) mod tracks;
pub(crate) mod units;
pub(crate) mod vector;

pub(crate) use bathymetry::{Bathymetry, CASPIAN_BASIN, LevelledWater, ReliefSample, WaterLevel};
pub(crate) use dataset::FileIdentity;
pub(crate) use file::has_extension;
pub use inspect::{Probe, inspect, probe};
pub(crate) use mask::Mask;
pub(crate) use netcdf::contiguous::ContiguousMap;
pub(crate) use origin::is_untouched_atlas;
pub(crate) use receipt::Receipt;
pub(crate) use series::{Channel, Glimpse, Series, Visits};
pub(crate) use spec::{InputSpec, expand, resolve};
pub(crate) use stated::Conditions;
pub(crate) use station::{Reading, Station};
pub(crate) use time_series::{SeriesData, TimeSeriesInput};

/// The parsers that the fuzz target calls, and that otherwise only their own readers do.
#[cfg(any(fuzzing, test))]
pub(crate) mod private_parsers {
    pub(crate) use super::netcdf::classic::promised_length;
    pub(crate) use super::raster::grib::sections::{inventory, is_grib};
}

//! Reading what providers and people write. Everything past this module sees rising axes,
//! unpacked values in fixed units, and NaN where there is none.

mod archive;
mod bathymetry;
mod catalog;
mod cf_time;
mod dataset;
mod field;
mod inspect;
pub(crate) mod kinds;
mod mask;
mod measure;
mod netcdf;
pub(crate) mod provenance;
mod raster;
mod series;
mod spec;
mod stated;
mod station;
pub(crate) mod text;
mod time_series;
mod units;
pub(crate) mod vector;

pub(crate) use bathymetry::Bathymetry;
pub(crate) use dataset::FileIdentity;
pub use inspect::{Probe, inspect, probe};
pub(crate) use mask::Mask;
pub(crate) use series::{Channel, Series};
pub(crate) use spec::{InputSpec, resolve};
pub(crate) use stated::Conditions;
pub(crate) use station::Station;
pub(crate) use time_series::{SeriesData, TimeSeriesInput};

/// Whether a file's name ends in one of `extensions`, in any case.
pub(crate) fn has_extension(path: &std::path::Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| {
        extensions
            .iter()
            .any(|extension| own.eq_ignore_ascii_case(extension))
    })
}

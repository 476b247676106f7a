//! One descriptor for each kind of input.
//!
//! A descriptor holds all that the program knows of its input: keys, quantities and units, table
//! columns, recogniser, resource layers, starter plants and provider request. The commands, the
//! schema and the report iterate over [`KINDS`], and name no kind themselves.

mod air_temperature;
mod bathymetry;
mod cyclones;
mod descriptor;
mod ocean_temperature;
mod rasters;
mod solar;
#[cfg(test)]
mod tests;
mod vectors;
mod waves;
mod wind;

pub(crate) use bathymetry::KIND as BATHYMETRY;
pub(super) use bathymetry::recognise as recognise_bathymetry;
pub(crate) use cyclones::KIND as CYCLONES;
pub(crate) use descriptor::{
    Content, CopernicusRequest, Era5Request, Geometry, InputKind, LayerSigns, Request, SeriesKind,
    Starter, StatedForm, TableForm,
};
pub(super) use rasters::{DERIVED_MAPS, RasterSigns, raster_signs};
pub(crate) use solar::extraterrestrial_w_m2;
pub(super) use solar::is_sunlit;
pub(crate) use vectors::{BOUNDARY, COASTLINE, EXCLUSION, LAKES};
pub(crate) use wind::MEAN_PER_WEIBULL_SCALE;

use crate::resource::InputLayers;

/// Every kind that `[inputs]` takes. A new kind is one module and one line here.
pub(crate) static KINDS: &[&InputKind] = &[
    &bathymetry::KIND,
    &vectors::COASTLINE,
    &vectors::LAKES,
    &vectors::PORTS,
    &vectors::GRID_POINTS,
    &vectors::ZONES,
    &ocean_temperature::KIND,
    &waves::KIND,
    &wind::KIND,
    &wind::ATLAS_KIND,
    &solar::KIND,
    &air_temperature::KIND,
    &cyclones::KIND,
];

/// The kind that `[inputs]` takes under `key`.
pub(crate) fn kind_of(key: &str) -> Option<&'static InputKind> {
    KINDS.iter().find(|kind| kind.key == key).copied()
}

/// The kinds that vary in time.
pub(crate) fn series_kinds() -> impl Iterator<Item = &'static SeriesKind> {
    KINDS.iter().filter_map(|kind| kind.series())
}

/// The resource layers of every kind that has any.
pub(crate) fn resource_layers() -> Vec<&'static InputLayers> {
    series_kinds().filter_map(|kind| kind.layers).collect()
}

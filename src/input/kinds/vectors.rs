//! The inputs that are vector layers. Two of them stand outside `[inputs]`.

use super::{Content, Geometry, InputKind};
use crate::input::spec::VECTOR_KEYS;

/// Land polygons, which define the shore in place of the bathymetry's land.
pub(super) static COASTLINE: InputKind = vector_kind(
    "coastline",
    &[VECTOR_KEYS],
    Geometry::Polygons,
    &["coast", "costa", "land_", "_land", "countries", "gshh"],
);

pub(super) static PORTS: InputKind = vector_kind(
    "ports",
    NAMED_FEATURES,
    Geometry::Points,
    &["port", "puerto", "harbo", "pub150"],
);

/// The points at which a cable can join the grid.
pub(super) static GRID_POINTS: InputKind =
    vector_kind("grid_points", NAMED_FEATURES, Geometry::Points, &[]);

/// The areas for which totals are reported.
pub(super) static ZONES: InputKind = vector_kind("zones", NAMED_FEATURES, Geometry::Polygons, &[]);

/// The `boundary` of `[region]`.
pub(crate) static BOUNDARY: InputKind = vector_kind(
    "boundary",
    &[VECTOR_KEYS],
    Geometry::Polygons,
    &["eez", "zee", "boundary", "limite", "region"],
);

/// The files of one `[[exclude]]`. They may be rasters too.
pub(crate) static EXCLUSION: InputKind = vector_kind(
    "exclude",
    &[VECTOR_KEYS, &["variable", "missing_value", "axes"]],
    Geometry::Any,
    &["wdpa", "protect", "proteg", "exclu", "cdda", "anp"],
);

/// The keys of a layer whose features have names.
const NAMED_FEATURES: &[&[&str]] = &[VECTOR_KEYS, &["field"]];

const fn vector_kind(
    key: &'static str,
    shared_keys: &'static [&'static [&'static str]],
    geometry: Geometry,
    name_hints: &'static [&'static str],
) -> InputKind {
    InputKind {
        key,
        shared_keys,
        own_keys: None,
        file_keys: &[],
        content: Content::Features {
            geometry,
            name_hints,
        },
        request: None,
    }
}

//! The signs of what a map holds, where its variable has no telling name.

use std::ops::RangeInclusive;

use super::KINDS;

/// How to tell that a map holds one quantity. Words are English and Spanish, and in the singular.
pub(in crate::input) struct RasterSigns {
    /// The quantity, for a message.
    pub(in crate::input) quantity: &'static str,
    pub(in crate::input) words: &'static [&'static str],
    /// Words that count only if no other quantity is named.
    pub(in crate::input) hints: &'static [&'static str],
    /// The values that a map of it can have, in any usual unit.
    pub(in crate::input) range: RangeInclusive<f32>,
}

/// The signs of the maps that no input takes.
static OTHER_MAPS: RasterSigns = RasterSigns {
    quantity: "another state of the sea or the weather",
    words: &[
        "current",
        "corriente",
        "wave",
        "ola",
        "oleaje",
        "tide",
        "tidal",
        "marea",
        "sst",
        "sea_surface",
        "sea_temp",
        "sea_temperature",
        "water_temp",
        "water_temperature",
        "temperatura_del_mar",
        "temperatura_mar",
        "salinity",
        "salinidad",
        "rain",
        "lluvia",
        "precipitation",
        "vessel",
        "ship",
        "sound",
    ],
    hints: &[],
    range: -5.0..=f32::MAX,
};

/// The signs of every quantity that a map is known to hold.
pub(in crate::input) fn raster_signs() -> impl Iterator<Item = &'static RasterSigns> {
    let of_kinds = KINDS.iter().filter_map(|kind| kind.raster_signs);
    of_kinds.chain([&OTHER_MAPS])
}

/// A map with one of these in its name is no input, even if it was made from one.
pub(in crate::input) const DERIVED_MAPS: &[&str] = &[
    "slope",
    "pendiente",
    "aspect",
    "orientacion",
    "hillshade",
    "sombreado",
    "curvature",
    "curvatura",
    "tpi",
    "bpi",
    "roughness",
    "rugosidad",
    "distance",
    "distancia",
    "dist",
    "anomaly",
    "anomalia",
    "difference",
    "diferencia",
    "diff",
    "trend",
    "tendencia",
    "error",
    "uncertainty",
    "incertidumbre",
    "std",
    "stdev",
    "stddev",
    "deviation",
    "desviacion",
    "variance",
    "varianza",
    "percentile",
    "percentil",
    "return",
    "retorno",
    "extreme",
    "extremo",
    "extrema",
    "max",
    "maximum",
    "maxima",
    "minimum",
    "minima",
    "mask",
    "mascara",
    "density",
    "densidad",
    "direction",
    "direccion",
    "gust",
    "racha",
    "shear",
    "turbulence",
    "turbulencia",
    "rix",
    "weibull",
    "capacity",
    "backscatter",
    "geoid",
    "gravity",
    "magnetic",
    "population",
    "poblacion",
];

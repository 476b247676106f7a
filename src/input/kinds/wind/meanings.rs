//! The words that confirm or contradict the names of the wind and of what comes with it.

use crate::input::catalog::{EXTREMES, Meaning, UPPER_AIR};

pub(super) const WIND: Meaning = Meaning {
    marks: &["wind", "winds", "windspeed", "viento"],
    others: &[
        "water",
        "seawater",
        "ocean",
        "current",
        "currents",
        "corriente",
        "ice",
        "stokes",
        "tidal",
        "barotropic",
        "settling",
    ],
    variants: &[
        UPPER_AIR,
        EXTREMES,
        &["gust", "gusts", "racha", "rachas", "rafaga", "rafagas"],
        &["stress", "friction", "shear", "geostrophic", "upward"],
        &["from_direction", "to_direction", "wind_direction"],
        &["power_density", "sea_water_velocity", "pa"],
    ],
    parts: &[],
};

pub(super) const PRESSURE: Meaning = Meaning {
    marks: &["pressure"],
    others: &["speed", "salinity", "precipitation"],
    variants: &[&["sea_level", "msl", "sea_water", "vapor", "vapour"]],
    parts: &[],
};

pub(super) const ROUGHNESS: Meaning = Meaning {
    marks: &["roughness"],
    others: &[],
    variants: &[&["for_heat", "bottom", "sea_floor"]],
    parts: &[],
};

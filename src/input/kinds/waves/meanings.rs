//! The words that confirm or contradict the names of the waves' quantities.

use crate::input::catalog::{EXTREMES, Meaning};

/// These make a quantity of the waves that of one part of the sea state.
pub(super) const PARTITIONS: &[&str] = &[
    "swell",
    "wind_wave",
    "wind_waves",
    "wind_sea",
    "windsea",
    "partition",
    "mar_de_fondo",
    "mar_de_viento",
];
const WAVES: &[&str] = &["wave", "waves", "ola", "olas", "oleaje"];

pub(super) const HEIGHT: Meaning = Meaning {
    marks: &["wave", "waves", "significant"],
    others: &["snow", "ice", "heat", "sea_surface_height", "sea_level"],
    variants: &[
        EXTREMES,
        &["individual", "crest", "tenth", "wave_mean_height"],
    ],
    parts: PARTITIONS,
};

pub(super) const PERIOD: Meaning = Meaning {
    marks: &["period", "frequency", "periodo"],
    others: &["precipitation", "temperature"],
    variants: &[&["individual", "highest_wave", "maximum_period"]],
    parts: PARTITIONS,
};

pub(super) const DIRECTION: Meaning = Meaning {
    marks: WAVES,
    others: &["wind", "viento", "current", "currents", "corriente"],
    variants: &[&["spread", "spreading", "width"]],
    parts: PARTITIONS,
};

pub(super) const FLUX: Meaning = Meaning {
    marks: WAVES,
    others: &[],
    variants: &[],
    parts: PARTITIONS,
};

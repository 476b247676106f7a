//! The words that confirm or contradict the names of radiation.

use crate::input::catalog::Meaning;

const OTHER_RADIATION: &[&str] = &[
    "net",
    "clear_sky",
    "clearsky",
    "toa",
    "top_of_atmosphere",
    "top_of_the_atmosphere",
    "longwave",
    "long_wave",
    "thermal",
    "upwelling",
    "upward",
    "upwards",
    "reflected",
    "tilted",
    "photosynthetic",
    "photosynthetically",
];
const RADIATION_PARTS: &[&str] = &["direct", "diffuse", "beam"];
const RADIATION: &[&str] = &[
    "shortwave",
    "short_wave",
    "solar",
    "radiation",
    "irradiance",
];

pub(super) const GLOBAL: Meaning = Meaning {
    marks: RADIATION,
    others: &[],
    variants: &[OTHER_RADIATION],
    parts: RADIATION_PARTS,
};

pub(super) const DIRECT: Meaning = Meaning {
    marks: &["direct", "beam"],
    others: &["global", "flow_direction"],
    variants: &[OTHER_RADIATION, &["diffuse", "normal", "along_beam"]],
    parts: &[],
};

pub(super) const NORMAL: Meaning = Meaning {
    marks: &["direct", "beam", "normal"],
    others: &["global"],
    variants: &[OTHER_RADIATION, &["diffuse", "horizontal"]],
    parts: &[],
};

pub(super) const DIFFUSE: Meaning = Meaning {
    marks: &["diffuse"],
    others: &["global", "direct"],
    variants: &[OTHER_RADIATION],
    parts: &[],
};

//! Whether a word stands in a text where a unit would.

use crate::input::inspect::words::{Surroundings, Words};

/// A unit follows one of these.
const ANNOUNCING: &[&str] = &[
    "in", "en", "unit", "units", "unidad", "unidades", "are", "is",
];
/// No one writes "in fathom" for a unit, so a name such as Fathom Five goes on after these.
const SINGULARS: &[&str] = &["fathom", "braza", "knot", "nudo", "metro"];
const QUANTITIES: &[&str] = &[
    "depth",
    "depths",
    "bathy",
    "bathymetry",
    "elevation",
    "dem",
    "height",
    "hs",
    "swh",
    "wave",
    "waves",
    "wind",
    "winds",
    "speed",
    "ws",
    "profundidad",
    "batimetria",
    "elevacion",
    "altura",
    "olas",
    "oleaje",
    "viento",
    "velocidad",
];
/// With numbers, these make up the heights, versions, means and datums that follow a unit.
const QUALIFIERS: &[&str] = &[
    "m", "km", "v", "ver", "version", "rev", "r", "final", "copy", "copia", "clip", "clipped",
    "mean", "avg", "annual", "media", "anual", "agl", "asl", "msl", "mllw", "mlw", "mhw", "lat",
    "navd", "ngvd", "nmm", "wgs", "nad", "utm", "epsg", "t", "z",
];
/// A month may be cut short, to this many letters or more.
const MIN_MONTH_LETTERS: usize = 3;
const MONTHS: &[&str] = &[
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
    "enero",
    "febrero",
    "marzo",
    "abril",
    "mayo",
    "junio",
    "julio",
    "agosto",
    "septiembre",
    "octubre",
    "noviembre",
    "diciembre",
];

/// The places of a word, from the least like that of a unit to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Standing {
    Elsewhere,
    /// It follows the quantity, and other words follow it, as in `depth_ft_gulf`.
    AfterQuantity,
    /// It ends the text, but for heights, dates and versions.
    Last,
    /// It follows a word such as "in", or stands alone, as it does in brackets.
    Announced,
}

impl Standing {
    /// The likeliest of the places that `word` has among the `words` of a clause.
    pub(super) fn of(word: &str, words: &Words) -> Self {
        let places = words.around(word);
        let standings = places.iter().map(|place| Self::at(word, place));
        standings.max().unwrap_or(Self::Elsewhere)
    }

    fn at(word: &str, Surroundings { before, after }: &Surroundings) -> Self {
        let is_last = after.iter().all(|word| is_qualifier(word));
        let is_alone = before.is_empty() && after.is_empty();
        let is_announced = is_among(before.last(), ANNOUNCING);
        let leading = before.iter().rfind(|word| !is_qualifier(word));

        if is_alone || (is_announced && (is_last || !SINGULARS.contains(&word))) {
            Self::Announced
        } else if is_last {
            Self::Last
        } else if is_among(leading, QUANTITIES) {
            Self::AfterQuantity
        } else {
            Self::Elsewhere
        }
    }
}

/// The parts of a text between its brackets and its stops.
pub(super) fn clauses(text: &str) -> impl Iterator<Item = &str> {
    let parts = text.split(['(', ')', '[', ']', ',', ';']);
    parts.flat_map(|part| part.split(". "))
}

fn is_among(word: Option<&String>, list: &[&str]) -> bool {
    word.is_some_and(|word| list.contains(&word.as_str()))
}

fn is_qualifier(word: &str) -> bool {
    let is_month =
        word.len() >= MIN_MONTH_LETTERS && MONTHS.iter().any(|month| month.starts_with(word));
    is_month || QUALIFIERS.contains(&word) || word.bytes().all(|byte| byte.is_ascii_digit())
}

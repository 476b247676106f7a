//! The unit that a file's name or a variable's description speaks of, weighed against the unit
//! that the file declares.

use super::catalog::FileVariable;
use super::inspect::words::{Words, file_names, quoted};
use super::units::{Affine, Unit};
use crate::error::Result;

/// A unit, with the English and Spanish words for it that mean little else in a name.
struct NamedUnit {
    target: Unit,
    /// How to write it in a pipeline file.
    symbol: &'static str,
    words: &'static [&'static str],
}

impl NamedUnit {
    const fn new(target: Unit, symbol: &'static str, words: &'static [&'static str]) -> Self {
        Self {
            target,
            symbol,
            words,
        }
    }

    fn conversion(&self) -> Option<Affine> {
        self.target.conversion_from(self.symbol)
    }
}

const METRES: &[&str] = &["metre", "meter", "metro"];
const FEET: &[&str] = &["feet", "ft", "ftus", "usft", "survey_foot", "pies"];
const KILOMETRES_AN_HOUR: &[&str] = &[
    "kmh",
    "kph",
    "kmph",
    "km_h",
    "km_hr",
    "km_per_hour",
    "kilometre_per_hour",
    "kilometer_per_hour",
    "kilometro_por_hora",
];
const NAMED_UNITS: [NamedUnit; 12] = [
    NamedUnit::new(Unit::Metre, "ft", FEET),
    NamedUnit::new(Unit::Metre, "fathoms", &["fathom", "braza"]),
    NamedUnit::new(
        Unit::Metre,
        "cm",
        &["centimetre", "centimeter", "centimetro"],
    ),
    NamedUnit::new(Unit::Metre, "m", METRES),
    NamedUnit::new(Unit::MetrePerSecond, "knots", &["knot", "kt", "nudo"]),
    NamedUnit::new(Unit::MetrePerSecond, "km/h", KILOMETRES_AN_HOUR),
    NamedUnit::new(
        Unit::MetrePerSecond,
        "mph",
        &["mph", "mile_per_hour", "milla_por_hora"],
    ),
    NamedUnit::new(Unit::MetrePerSecond, "cm/s", &["cm_s"]),
    NamedUnit::new(Unit::MetrePerSecond, "m/s", &["m_s", "mps"]),
    NamedUnit::new(Unit::Celsius, "degF", &["fahrenheit", "degf", "deg_f"]),
    NamedUnit::new(Unit::Celsius, "K", &["kelvin"]),
    NamedUnit::new(Unit::Celsius, "degC", &["celsius", "degc", "deg_c"]),
];

/// A number with more digits than this is a year, and no height or size of a cell.
const MAX_SIZE_DIGITS: usize = 3;

/// Fails if the words of `member` give it another unit of the `target`'s kind than it is read in.
pub(super) fn check(member: &FileVariable, target: Unit) -> Result<()> {
    let variable = member.variable();
    let read_as = variable.units.as_deref().unwrap_or(target.symbol());
    let Some(conversion) = target.conversion_from(read_as) else {
        return Ok(());
    };

    for (source, text) in [
        ("its description", variable.long_name.clone()),
        ("its name", variable.name.clone()),
        ("its file's name", file_names(member)),
    ] {
        let named = units_in(&text, target);
        let agrees = |unit: &NamedUnit| unit.conversion() == Some(conversion);
        // A name such as `feet_to_metres` leaves a declared unit standing.
        if variable.units.is_some() && named.iter().any(|(unit, _)| agrees(unit)) {
            continue;
        }
        let Some((unit, word)) = named.iter().find(|(unit, _)| !agrees(unit)) else {
            continue;
        };
        let other_side = match variable.units {
            Some(_) => format!("it declares `{read_as}`"),
            None => "it declares no unit".to_owned(),
        };
        return Err(member.error(format!(
            "{source} says {}, but {other_side}. Add `units = \"{}\"` to this input, or `units = \
             \"{read_as}\"` if that is what it holds",
            quoted(word),
            unit.symbol
        )));
    }
    Ok(())
}

/// The units of the `target`'s kind that a text speaks of, each with its word.
fn units_in(text: &str, target: Unit) -> Vec<(&'static NamedUnit, &'static str)> {
    let words = Words::of(&without_sizes(text));
    let of_kind = NAMED_UNITS.iter().filter(|unit| unit.target == target);
    of_kind
        .filter_map(|unit| Some((unit, words.find(unit.words)?)))
        .collect()
}

/// A text without lengths such as `10ft` and `30 metres`, which are heights or the size of a cell.
fn without_sizes(text: &str) -> String {
    let mut kept = Vec::new();
    let mut follows_number = false;
    for part in text.split(|letter: char| !letter.is_alphanumeric()) {
        let rest = part.trim_start_matches(|letter: char| letter.is_ascii_digit());
        let has_number = (1..=MAX_SIZE_DIGITS).contains(&(part.len() - rest.len()));
        let says = |units| Words::of(rest).find(units).is_some();
        // The feet of `zone_15_ft` are a unit. Metres are the default, so none is lost by doubt.
        let is_size =
            (has_number && says(FEET)) || ((has_number || follows_number) && says(METRES));
        if !is_size {
            kept.push(part);
        }
        follows_number = has_number && rest.is_empty();
    }
    kept.join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_symbol_is_a_known_unit() {
        for unit in &NAMED_UNITS {
            assert!(unit.conversion().is_some(), "{}", unit.symbol);
        }
    }
}

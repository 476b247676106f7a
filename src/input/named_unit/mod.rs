//! The unit that a file's name or a variable's description speaks of, weighed against the unit
//! that the file declares.

mod standing;

use standing::Standing;

use super::catalog::{Catalog, FileVariable};
use super::inspect::words::{Words, file_stems, quoted};
use super::units::{Affine, Unit};
use crate::error::Result;
use crate::text::notices;

notices! {
    fn unit_word_passed_over(variable: &str, word: &str, read_as: &str, named: &str) -> Assumption {
        en: "`{variable}` is read in {read_as}, though {word} in its file's name or its own may \
             be a unit. Add `units = \"{named}\"` to this input if it is, or \
             `units = \"{read_as}\"` if not",
        es: "`{variable}` se lee en {read_as}, aunque {word} en su nombre o en el de su archivo \
             podría ser una unidad. Añada `units = \"{named}\"` a este insumo si lo es, o \
             `units = \"{read_as}\"` si no",
    }
}

/// A unit, with the English and Spanish words for it.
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
    NamedUnit::new(
        Unit::Metre,
        "fathoms",
        &["fathoms", "brazas", "fathom", "braza"],
    ),
    NamedUnit::new(
        Unit::Metre,
        "cm",
        &["centimetre", "centimeter", "centimetro"],
    ),
    NamedUnit::new(Unit::Metre, "m", METRES),
    NamedUnit::new(
        Unit::MetrePerSecond,
        "knots",
        &["knots", "kts", "knot", "kt", "nudos", "nudo"],
    ),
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

/// These are also parts of the names of places, or codes, as in Fathom Five and Pies Descalzos.
const AMBIGUOUS: &[&str] = &[
    "ft", "pies", "fathoms", "fathom", "brazas", "braza", "knot", "kt", "nudos", "nudo", "metro",
    "kelvin", "mps",
];
/// A comment with one of these tells of a unit that the values once had, or could be given.
const CONVERSIONS: &[&str] = &[
    "convert",
    "converted",
    "conversion",
    "original",
    "originally",
    "source",
    "was",
    "were",
    "multiply",
    "multiplied",
    "divide",
    "divided",
    "convertido",
    "convertida",
    "convertir",
    "originalmente",
];

/// Where a file speaks of a variable.
#[derive(Clone, Copy, PartialEq)]
enum Source {
    Description,
    Name,
    Comment,
    FileName,
}

impl Source {
    fn label(self) -> &'static str {
        match self {
            Self::Description => "its description",
            Self::Name => "its name",
            Self::Comment => "its comment",
            Self::FileName => "its file's name",
        }
    }
}

/// A word for a unit in a text.
struct Mention {
    unit: &'static NamedUnit,
    word: &'static str,
    standing: Standing,
}

/// What follows from a word for another unit than the one in which a variable is read.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    Pass,
    Warn,
    Refuse,
}

impl Mention {
    fn verdict(&self, source: Source, is_declared: bool) -> Verdict {
        if source == Source::Comment {
            // Free text speaks of thresholds and of other quantities too.
            return match self.standing {
                Standing::Announced => Verdict::Refuse,
                _ => Verdict::Pass,
            };
        }
        if !AMBIGUOUS.contains(&self.word) {
            return Verdict::Refuse;
        }
        match (self.standing, is_declared) {
            (Standing::Announced, true) if source != Source::FileName => Verdict::Refuse,
            (Standing::Announced | Standing::Last, false) => Verdict::Refuse,
            (Standing::Announced | Standing::Last, true) => Verdict::Warn,
            (Standing::AfterQuantity, false) => Verdict::Warn,
            (Standing::AfterQuantity, true) | (Standing::Elsewhere, _) => Verdict::Pass,
        }
    }
}

/// Fails if the words of `member` give it another unit of the `target`'s kind than it is read in.
///
/// A word that may as well mean something else draws a warning at most.
pub(super) fn check(catalog: &Catalog, member: &FileVariable, target: Unit) -> Result<()> {
    let declared = member.variable().units.as_deref();
    let read_as = declared.unwrap_or(target.symbol());
    let Some(conversion) = target.conversion_from(read_as) else {
        return Ok(());
    };
    let agrees = |mention: &Mention| mention.unit.conversion() == Some(conversion);

    for (source, text) in texts(member, target) {
        let mentions = mentions_in(&text, target);
        // A name such as `feet_to_metres` leaves a declared unit standing.
        if declared.is_some() && mentions.iter().any(agrees) {
            continue;
        }
        let verdict = |mention: &&Mention| mention.verdict(source, declared.is_some());
        let others = mentions.iter().filter(|mention| !agrees(mention));
        let Some(mention) = others.max_by_key(verdict) else {
            continue;
        };
        let word = quoted(mention.word);
        let named = mention.unit.symbol;
        match verdict(&mention) {
            Verdict::Pass => {}
            Verdict::Warn => {
                catalog.note(unit_word_passed_over(
                    &member.variable().name,
                    &word,
                    read_as,
                    named,
                ));
            }
            Verdict::Refuse => {
                let other_side = match declared {
                    Some(_) => format!("it declares `{read_as}`"),
                    None => "it declares no unit".to_owned(),
                };
                return Err(member.error(format!(
                    "{} says {word}, but {other_side}. Add `units = \"{named}\"` to this input, \
                     or `units = \"{read_as}\"` if that is what it holds",
                    source.label()
                )));
            }
        }
    }
    Ok(())
}

/// The texts that may tell the unit of `member`.
fn texts(member: &FileVariable, target: Unit) -> Vec<(Source, String)> {
    let variable = member.variable();
    let mut texts = vec![
        (Source::Description, variable.long_name.clone()),
        (Source::Name, variable.name.clone()),
    ];
    // A comment outlives a conversion from kelvins, and a temperature's range shows its unit.
    if target != Unit::Celsius && Words::of(&variable.comment).find(CONVERSIONS).is_none() {
        texts.push((Source::Comment, variable.comment.clone()));
    }
    for stem in file_stems(member) {
        texts.push((Source::FileName, stem));
    }
    texts
}

/// The units of the `target`'s kind that a text speaks of.
fn mentions_in(text: &str, target: Unit) -> Vec<Mention> {
    let mut mentions = Vec::new();
    for clause in standing::clauses(text) {
        let words = Words::of(&without_sizes(clause));
        for unit in NAMED_UNITS.iter().filter(|unit| unit.target == target) {
            if let Some(word) = words.find(unit.words) {
                let standing = Standing::of(word, &words);
                mentions.push(Mention {
                    unit,
                    word,
                    standing,
                });
            }
        }
    }
    mentions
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

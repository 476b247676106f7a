//! The unit of power that a matrix states, in its corner cell or in a title above it.

use super::Table;
use crate::conversions::{KW_PER_MW, WATTS_PER_KW};
use crate::error::Result;
use crate::text::slug;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum PowerUnit {
    Watt,
    Kilowatt,
    Megawatt,
}

/// The words for what a matrix may hold in place of power: energy, or a share of the rating.
const NOT_POWER: [&str; 7] = ["wh", "kwh", "mwh", "gwh", "pu", "pct", "percent"];
const METRE_WORDS: [&str; 5] = ["m", "m2", "metre", "meter", "metro"];
/// A title with one of these words gives the unit of the rating, which may not be the matrix's.
const RATING_WORDS: [&str; 5] = ["rated", "rating", "nominal", "capacity", "capacidad"];

impl PowerUnit {
    /// The unit that a word of a slug stands for.
    pub(crate) fn named(word: &str) -> Option<Self> {
        match word {
            "w" | "watt" | "watts" | "vatios" => Some(Self::Watt),
            "kw" | "kwe" | "kilowatt" | "kilowatts" | "kilovatios" => Some(Self::Kilowatt),
            "mw" | "mwe" | "megawatt" | "megawatts" | "megavatios" => Some(Self::Megawatt),
            _ => None,
        }
    }

    pub(crate) fn to_kw(self, power: f64) -> f64 {
        match self {
            Self::Watt => power / WATTS_PER_KW,
            Self::Kilowatt => power,
            Self::Megawatt => power * KW_PER_MW,
        }
    }

    /// The unit that a matrix states. It fails if that is not one of power, or if it states two.
    pub(super) fn of_matrix(table: &Table) -> Result<Option<Self>> {
        let corner = &table.header()[0];
        if names_another_quantity(corner) {
            return Err(table.error(&format!(
                "has `{corner}` in its corner cell, which is not a device's power. Give W, kW or \
                 MW, under a corner such as `kW:hs_m/te_s`"
            )));
        }

        let mut stated = Vec::new();
        for unit in units_in_corner(corner) {
            stated.push((unit, corner));
        }
        let has_unit =
            !stated.is_empty() || table.titles.iter().any(|it| unit_in_title(it).is_some());
        let is_other = |title: &&String| {
            (is_per_metre(title) && unit_in_title(title).is_none())
                || (!has_unit && brackets_another_unit(title))
        };
        if let Some(title) = table.titles.iter().find(is_other) {
            return Err(table.error(&format!(
                "says `{title}`, which is not a device's power. Give the device's own matrix in \
                 W, kW or MW, or remove those words if they are not about its values"
            )));
        }
        for title in &table.titles {
            stated.extend(unit_in_title(title).map(|unit| (unit, title)));
        }

        let Some(&(unit, source)) = stated.first() else {
            return Ok(None);
        };
        if let Some((_, other)) = stated.iter().find(|(other, _)| *other != unit) {
            return Err(table.error(&format!(
                "states two units of power, in `{source}` and in `{other}`. Keep the right one"
            )));
        }
        Ok(Some(unit))
    }
}

fn names_another_quantity(corner: &str) -> bool {
    let has_other_word = slug(corner)
        .split('_')
        .any(|word| NOT_POWER.contains(&word));
    is_per_metre(corner) || has_other_word || corner.contains('%')
}

/// Whether a label has a unit such as kW/m. One that follows a number describes a site.
fn is_per_metre(label: &str) -> bool {
    let spelt = label
        .replace('/', " per ")
        .replace("m-1", " per m")
        .replace("m⁻¹", " per m");
    spelt.split(['(', '[', ':', ',']).any(|phrase| {
        let phrase = format!("_{}", slug(phrase));
        let words: Vec<&str> = phrase.split('_').collect();
        words.windows(4).any(|words| {
            words[0].parse::<u32>().is_err()
                && PowerUnit::named(words[1]).is_some()
                && ["per", "por"].contains(&words[2])
                && METRE_WORDS.contains(&words[3])
        })
    })
}

/// Whether a title is such as `Energy (MWh)` or `Efficiency [%]`.
fn brackets_another_unit(title: &str) -> bool {
    let mut phrases = title.split(['(', ')', '[', ']']).skip(1);
    phrases.any(|phrase| phrase.trim() == "%" || NOT_POWER.contains(&slug(phrase).as_str()))
}

/// The units in a corner cell. One that follows a number, as in `1.5 MW`, belongs to a rating.
fn units_in_corner(corner: &str) -> Vec<PowerUnit> {
    let mut units = Vec::new();
    for phrase in corner.split(['(', '[', ':', ',']) {
        let mut follows_number = false;
        for word in slug(phrase).split('_') {
            if !follows_number {
                units.extend(PowerUnit::named(word));
            }
            follows_number = word.parse::<u32>().is_ok();
        }
    }
    units
}

/// The unit of a title such as `Power (MW)`, `Power, MW` or `Potencia en W`.
fn unit_in_title(title: &str) -> Option<PowerUnit> {
    let title_slug = slug(title);
    let words: Vec<&str> = title_slug.split('_').collect();
    if words.iter().any(|word| RATING_WORDS.contains(word)) {
        return None;
    }

    let mut phrases = title.split(['(', ')', '[', ']', ',', ':']);
    if let Some(unit) = phrases.find_map(|phrase| PowerUnit::named(&slug(phrase))) {
        return Some(unit);
    }
    if is_per_metre(title) {
        return None;
    }
    words.windows(2).find_map(|pair| match pair {
        ["in" | "en" | "power" | "potencia" | "matrix", word] => PowerUnit::named(word),
        _ => None,
    })
}

//! Longitudes and latitudes, in decimal degrees or with minutes and seconds.

use super::Table;
use super::numbers::{TYPESET_MINUSES, is_all_digits};
use crate::error::Result;

/// The characters that may follow the degrees, the minutes or the seconds.
const PART_MARKS: &str = "°º˚'′’‘´`\"″”“¨: ";

/// One part of an angle.
struct AnglePart {
    /// Its value must be below this.
    limit: f64,
    per_degree: f64,
}

/// Degrees, minutes and seconds. The degrees may be 360, and have a fraction.
const PARTS: [AnglePart; 3] = [
    AnglePart {
        limit: 361.0,
        per_degree: 1.0,
    },
    AnglePart {
        limit: 60.0,
        per_degree: 60.0,
    },
    AnglePart {
        limit: 60.0,
        per_degree: 3600.0,
    },
];

impl Table {
    /// A longitude or a latitude in degrees, as [`parse_degrees`] reads it.
    pub(crate) fn degrees(&self, row: usize, column: usize, hemispheres: [&str; 2]) -> Result<f64> {
        let cell = self.text(row, column);
        parse_degrees(cell, hemispheres).ok_or_else(|| {
            let heading = self.header.cell(column);
            let problem = format!(
                "has `{cell}` under `{heading}`. Write decimal degrees, negative in the west and \
                 south. For coordinates in metres, state their CRS with `crs` or `--crs`"
            );
            self.row_error(row, &problem)
        })
    }
}

/// Reads an angle such as `-90.5`, `90,5 W` or `90°30'00"O`. The two strings hold the capital
/// letters that stand for the negative hemisphere, and for the positive one.
pub(crate) fn parse_degrees(cell: &str, [negative, positive]: [&str; 2]) -> Option<f64> {
    // No angle reaches a thousand, so any mark in it is decimal.
    let angle = cell
        .trim_start_matches('\'')
        .to_uppercase()
        .replace(',', ".")
        .replace(TYPESET_MINUSES, "-");
    let angle = with_hemisphere_as_letter(angle);
    if let Ok(degrees) = angle.parse::<f64>() {
        return degrees.is_finite().then_some(degrees);
    }

    let if_negative = strip_hemisphere(&angle, negative);
    let if_positive = strip_hemisphere(&angle, positive);
    match (if_negative, if_positive) {
        // A minus sign only repeats what the letter says.
        (Some(rest), None) => Some(-parse_sexagesimal(rest.trim_start_matches([' ', '-']))?),
        (None, Some(unsigned)) => parse_sexagesimal(unsigned),
        _ => match angle.strip_prefix('-') {
            Some(unsigned) => Some(-parse_sexagesimal(unsigned)?),
            None => parse_sexagesimal(&angle),
        },
    }
}

/// Shortens a hemisphere that is spelled out at the end of an `angle` in capitals.
fn with_hemisphere_as_letter(angle: String) -> String {
    // `OESTE` comes before `ESTE`, with which it ends.
    const NAMES: [&str; 8] = [
        "NORTH", "NORTE", "SOUTH", "SUR", "WEST", "OESTE", "EAST", "ESTE",
    ];

    for name in NAMES {
        if let Some(rest) = angle.strip_suffix(name) {
            return format!("{rest}{}", &name[..1]);
        }
    }
    angle
}

/// What is left of `angle` if it ends or starts with one of `letters`.
fn strip_hemisphere<'a>(angle: &'a str, letters: &str) -> Option<&'a str> {
    let is_letter = |character| letters.contains(character);
    angle
        .strip_suffix(is_letter)
        .or(angle.strip_prefix(is_letter))
}

/// Reads unsigned degrees, with any minutes and seconds. Only the last part may have a fraction.
fn parse_sexagesimal(angle: &str) -> Option<f64> {
    let numerals: Vec<&str> = angle
        .split(|character| PART_MARKS.contains(character))
        .filter(|numeral| !numeral.is_empty())
        .collect();
    let (last, leading) = numerals.split_last()?;
    let is_well_formed = numerals.len() <= PARTS.len()
        && leading.iter().copied().all(is_all_digits)
        && is_all_digits(&last.replace('.', ""));
    if !is_well_formed {
        return None;
    }

    let mut degrees = 0.0;
    for (numeral, part) in numerals.iter().zip(PARTS) {
        let value: f64 = numeral.parse().ok()?;
        if value >= part.limit {
            return None;
        }
        degrees += value / part.per_degree;
    }
    Some(degrees)
}

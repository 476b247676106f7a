//! A unit in the name of a table's file, weighed against the units of its headings.

use std::path::Path;

use super::StationFile;
use crate::input::units::Unit;
use crate::text::{Notice, notices, slug};

notices! {
    fn series_named_in_other_unit(word: &str, heading: &str, unit: &str, factor: f64) -> Caveat {
        en: "the file's name says `{word}`, but `{heading}` is read in {unit}. If the name is \
             right, multiply the values by {factor}; if not, rename the file",
        es: "el nombre del archivo dice `{word}`, pero `{heading}` se lee en {unit}. Si el nombre \
             es correcto, multiplique los valores por {factor}; si no, cambie el nombre del \
             archivo",
    }
}

/// The words that mean nothing but a unit, with the factor from it to the unit of a heading.
const OTHER_UNITS: [(Unit, &[&str], f64); 4] = [
    (Unit::MetrePerSecond, &["knots", "kts", "nudos"], 0.5144),
    (
        Unit::MetrePerSecond,
        &["kmh", "km_h", "kph", "kmph"],
        0.2778,
    ),
    (Unit::MetrePerSecond, &["mph"], 0.447),
    (Unit::Metre, &["feet", "ft", "pies"], 0.3048),
];
/// A name such as `knots_to_ms` tells of a conversion that has been made.
const CONVERTED: [&str; 6] = [
    "to_ms",
    "to_m",
    "to_mps",
    "to_metres",
    "to_meters",
    "a_metros",
];

/// The warning for a file that is named after another unit than one of its columns is read in.
pub(super) fn other_unit(file: &StationFile) -> Option<Notice> {
    let name = Path::new(file.table.name()).file_name()?.to_string_lossy();
    let name = format!("_{}_", slug(&name));
    let says = |word: &&&str| name.contains(&format!("_{word}_"));
    if CONVERTED.iter().any(|word| says(&word)) {
        return None;
    }

    for (column, heading) in file.columns.iter().zip(&file.headings) {
        for (unit, words, factor) in OTHER_UNITS {
            if unit == column.measure.unit
                && let Some(word) = words.iter().find(says)
            {
                return Some(series_named_in_other_unit(
                    word,
                    heading,
                    unit.symbol(),
                    factor,
                ));
            }
        }
    }
    None
}

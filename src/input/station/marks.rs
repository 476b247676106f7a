//! The runs of nines that loggers and providers write in place of a missing value.

use std::collections::HashSet;

use super::Column;
use crate::input::InputSpec;
use crate::input::measure::SENTINELS;
use crate::input::units::Unit;
use crate::text::{Notice, notices};

notices! {
    fn series_mark_taken_as_missing(heading: &str, mark: f32, count: usize) -> Caveat {
        en: "`{heading}` is {mark} in {count} row(s), which is taken as the mark of a missing \
             value. To confirm it, add `missing_value = {mark}` to this input",
        es: "`{heading}` vale {mark} en {count} fila(s), lo que se toma como la marca de un valor \
             faltante. Para confirmarlo, añada `missing_value = {mark}` a este insumo",
    }
}

/// A mark below this, such as 9.99, is too like a reading to be taken as one in a table.
const MIN_MARK: f32 = 99.0;
/// Loggers also write these, with either sign. The last three are the limits of 16-bit numbers.
const LOGGER_MARKS: [f32; 6] = [9999.99, 99_999.0, 999_999.0, 32_767.0, 32_768.0, 65_535.0];
/// The values within this share of a mark show how often it would occur by chance.
const NEARBY_SHARE: f64 = 0.05;
/// A mark stands out if it is this many times as frequent as all the values near it.
const MIN_EXCESS: usize = 3;
/// A value that occurs fewer times than this may do so by chance.
const MIN_REPEATS: usize = 5;
/// In a column with fewer distinct values than this, as in a made-up one, any value stands out.
const MIN_DISTINCT_VALUES: usize = 12;

/// Blanks the `values` that equal `mark`, and counts them.
///
/// They are compared in single precision, in which many files store them.
pub(super) fn blank(values: &mut [f64], mark: f64) -> usize {
    let mut count = 0;
    for value in values.iter_mut().filter(|value| is_mark(**value, mark)) {
        *value = f64::NAN;
        count += 1;
    }
    count
}

/// Blanks the mark that the user has named among the `stored` values of `column`.
///
/// A 0 that could be a measurement is left until the steps are known, since it may be the night.
pub(super) fn blank_stated(stored: &mut [f64], column: &Column, spec: &InputSpec) {
    if let Some(mark) = spec.missing_value
        && (mark != 0.0 || column.conversion.apply(mark) != 0.0 || !column.measure.allows(0.0))
    {
        blank(stored, mark);
    }
}

fn is_mark(value: f64, mark: f64) -> bool {
    value as f32 == mark as f32
}

/// Blanks the usual marks among the `stored` values of `column`, with a notice for each.
pub(super) fn blank_usual(stored: &mut [f64], column: &Column, heading: &str) -> Vec<Notice> {
    let mut notices = Vec::new();
    let common = SENTINELS.into_iter().filter(|mark| mark.abs() >= MIN_MARK);
    let of_loggers = LOGGER_MARKS.into_iter().flat_map(|mark| [mark, -mark]);
    for written in common.chain(of_loggers) {
        let mark = f64::from(written);
        let occurs = stored.iter().any(|&value| is_mark(value, mark));
        if occurs && (!could_be_measured(mark, column) || stands_out(mark, stored)) {
            let count = blank(stored, mark);
            notices.push(series_mark_taken_as_missing(heading, written, count));
        }
    }
    notices
}

/// Whether `mark` is an ordinary value too, as 99° and 999 W/m² are, and as 99 m/s is not.
fn could_be_measured(mark: f64, column: &Column) -> bool {
    let measure = column.measure;
    let is_ordinary = match measure.unit {
        Unit::MetrePerSecond | Unit::Metre | Unit::Second | Unit::Celsius => false,
        Unit::Degree => true,
        _ => mark > 0.0,
    };
    is_ordinary && measure.allows(column.conversion.apply(mark) as f32)
}

/// Whether `mark` occurs far more often than the values around it.
fn stands_out(mark: f64, values: &[f64]) -> bool {
    let mut repeats = 0;
    let mut nearby = 0;
    let mut distinct = HashSet::new();
    for &value in values {
        if is_mark(value, mark) {
            repeats += 1;
        } else if (value - mark).abs() <= NEARBY_SHARE * mark.abs() {
            nearby += 1;
        }
        if distinct.len() < MIN_DISTINCT_VALUES {
            distinct.insert(value.to_bits());
        }
    }
    distinct.len() == MIN_DISTINCT_VALUES && repeats >= MIN_REPEATS.max(MIN_EXCESS * nearby)
}

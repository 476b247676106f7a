//! Numbers as people read them.

use std::fmt::Display;

use super::{Argument, Language};

/// A narrow no-break space sets thousands apart, and means the same in every language.
const NARROW_SPACE: &str = "\u{202f}";
/// A message or a terminal shows this many significant digits.
const PLAIN_DIGITS: i32 = 4;
/// A report or a legend shows this many.
const TYPESET_DIGITS: usize = 3;
/// A threshold shows as many as the float32 that it is compared with.
const EXACT_DIGITS: i32 = 7;
/// A number that would need more decimals than this is written with an exponent.
const MAX_DECIMALS: i32 = 9;
/// A whole part of up to this many digits is not set apart by a space, as in 1234.
const MAX_UNSPACED_DIGITS: usize = 4;

/// A round step may be this many times shorter than the one asked for. It is about √2, so the
/// nearer of two round steps is taken.
const STEP_SLACK: f64 = 1.4;
/// A tick may lie this share of a step outside its range, so that rounding loses none at the ends.
const TICK_TOLERANCE: f64 = 1e-9;
/// No axis has room for more ticks than this.
const MAX_TICKS: usize = 100;

/// An amount in a message. A comma between thousands would be a decimal mark to many readers of
/// Spanish, so there a narrow space sets them apart.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Figure(pub(crate) f64);

impl Argument for Figure {
    fn in_language(&self, language: Language) -> impl Display {
        match language {
            Language::En => plain(self.0),
            Language::Es => rounded(self.0, PLAIN_DIGITS, NARROW_SPACE),
        }
    }
}

/// A total in a sentence, as [`approximate`] writes it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Approximate(pub(crate) f64);

impl Argument for Approximate {
    fn in_language(&self, language: Language) -> impl Display {
        approximate(self.0, separator_in(language))
    }
}

/// A threshold in a sentence, as [`exact`] writes it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Exact(pub(crate) f64);

impl Argument for Exact {
    fn in_language(&self, language: Language) -> impl Display {
        exact(self.0, separator_in(language))
    }
}

fn separator_in(language: Language) -> &'static str {
    match language {
        Language::En => ",",
        Language::Es => NARROW_SPACE,
    }
}

/// Writes an estimate with three significant digits at most, even before the point.
pub(crate) fn approximate(value: f64, separator: &str) -> String {
    rounded(to_three_digits(value), TYPESET_DIGITS as i32, separator)
}

/// Rounds an estimate to three significant digits, so that 31,416 becomes 31,400.
pub(crate) fn to_three_digits(value: f64) -> f64 {
    let decimals = TYPESET_DIGITS - 1;
    format!("{value:.decimals$e}").parse().unwrap_or(value)
}

/// Writes a threshold with the digits that the user gave it.
pub(crate) fn exact(value: f64, separator: &str) -> String {
    rounded(value, EXACT_DIGITS, separator)
}

/// Writes `value` for a terminal or a message.
pub(crate) fn plain(value: f64) -> String {
    rounded(value, PLAIN_DIGITS, ",")
}

/// Writes `value` for a report or a legend. Zeros fill it out to three digits, so that a column of
/// figures lines up.
pub(crate) fn typeset(value: f64) -> String {
    let mut text = rounded(value, TYPESET_DIGITS as i32, NARROW_SPACE);
    let significant = text.trim_start_matches(['-', '0', '.']);
    let digits = significant.chars().filter(char::is_ascii_digit).count();

    if (1..TYPESET_DIGITS).contains(&digits) && !text.contains('e') {
        if !text.contains('.') {
            text.push('.');
        }
        text += &"0".repeat(TYPESET_DIGITS - digits);
    }
    text
}

/// Writes `value` with about `digits` significant digits, but with every digit before the point.
/// Thousands are set apart by `separator`. A value that is not finite is a dash.
pub(crate) fn rounded(value: f64, digits: i32, separator: &str) -> String {
    if value == 0.0 {
        return "0".to_owned();
    }
    if !value.is_finite() {
        return "-".to_owned();
    }

    let magnitude = value.abs();
    let decimals = digits - 1 - magnitude.log10().floor() as i32;
    if decimals > MAX_DECIMALS {
        return format!("{value:.1e}");
    }

    let unsigned = format!("{magnitude:.*}", decimals.max(0) as usize);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((&unsigned, ""));
    let fraction = fraction.trim_end_matches('0');

    let sign = if value < 0.0 { "-" } else { "" };
    let point = if fraction.is_empty() { "" } else { "." };
    let whole = group_thousands(whole, separator);
    format!("{sign}{whole}{point}{fraction}")
}

fn group_thousands(digits: &str, separator: &str) -> String {
    if digits.len() <= MAX_UNSPACED_DIGITS && separator != "," {
        return digits.to_owned();
    }

    let mut grouped = String::new();
    for (index, digit) in digits.char_indices() {
        let digits_left = digits.len() - index;
        if index > 0 && digits_left.is_multiple_of(3) {
            grouped.push_str(separator);
        }
        grouped.push(digit);
    }
    grouped
}

/// About `count` round values from `low` to `high`, and the step between them.
pub(crate) fn ticks(low: f64, high: f64, count: f64) -> (Vec<f64>, f64) {
    let step = round_step((high - low) / count);
    let first = (low / step - TICK_TOLERANCE).ceil() as i64;
    let last = (high / step + TICK_TOLERANCE).floor() as i64;

    let multiples = (first..=last).take(MAX_TICKS);
    let values = multiples.map(|multiple| multiple as f64 * step).collect();
    (values, step)
}

/// The step near `rough_step` that is 1, 2 or 5 times a power of ten. It is 1 for an empty range.
fn round_step(rough_step: f64) -> f64 {
    let is_usable = rough_step > 0.0 && rough_step.is_finite();
    if !is_usable {
        return 1.0;
    }

    let decade = 10f64.powf(rough_step.log10().floor());
    for factor in [1.0, 2.0, 5.0] {
        let step = factor * decade;
        if step * STEP_SLACK >= rough_step {
            return step;
        }
    }
    10.0 * decade
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_are_grouped_and_rounded() {
        let written = [3_186_975.4, -1234.56, 311.93, 0.001_234_56, 20.0, 0.0].map(plain);
        assert_eq!(
            written,
            ["3,186,975", "-1,235", "311.9", "0.001235", "20", "0"]
        );
    }

    #[test]
    fn typeset_figures_have_three_digits() {
        let written = [69.0, 0.05, 100.0, 0.0].map(typeset);
        assert_eq!(written, ["69.0", "0.0500", "100", "0"]);
    }

    #[test]
    fn ticks_are_round() {
        let (values, _) = ticks(-123.0, -80.0, 5.0);
        assert_eq!(values, [-120.0, -110.0, -100.0, -90.0, -80.0]);
    }
}

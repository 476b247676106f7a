//! Checking values against the physical range of their quantity.
//!
//! A value outside it shows a wrong unit, an undeclared fill value or a lost scale factor. A
//! sentinel such as 99 may lie inside it, and shows by standing apart from all other values.

use super::Field;
use super::fragment::Fragment;
use crate::error::{Error, Result};
use crate::input::measure::{Measure, SENTINELS};
use crate::input::units::Unit;
use crate::numerics::vectorised;

/// No mean wind at a turbine's height, outside the core of a cyclone, is faster than this.
const USUAL_WIND_M_S: f32 = 50.0;
/// Only the air over the Antarctic plateau is colder than this.
const USUAL_COLD_C: f32 = -70.0;
/// This many values of each read are searched for sentinels that weather could also give.
const SAMPLED_VALUES: usize = 128;
/// Such a sentinel must occur this often.
const MIN_SENTINELS: usize = 3;
/// No other value may lie within this share of it.
const SENTINEL_CLEARING: f32 = 0.05;
/// Programs mark missing data with the ends of a short integer too.
const SHORT_ENDS: [f32; 4] = [-32_768.0, -32_767.0, 32_767.0, 65_535.0];
/// No quantity is as large as this in any unit.
const MIN_HUGE_MARK: f32 = 1e9;
/// A mark that was converted and converted back is within this share of itself.
const MARK_ROUNDING: f32 = 1e-6;

impl Field {
    /// What a number that its first file stores, unpacked, comes to in the field's unit.
    pub(in crate::input) fn convert(&self, stored: f32) -> f32 {
        convert(&self.fragments[0], stored)
    }
}

fn convert(fragment: &Fragment, stored: f32) -> f32 {
    fragment.decoding.unit.apply(f64::from(stored)) as f32
}

/// Fails if any of the `values` that were read from `fragment` is outside the range of `measure`,
/// or is a sentinel.
pub(super) fn check(measure: &Measure, fragment: &Fragment, values: &[f32]) -> Result<()> {
    let usual = usual_range(measure);
    let has_unusual = is_any_outside(&usual, values);
    if has_unusual && let Some(value) = first_outside(measure, values) {
        return Err(out_of_range(measure, fragment, value, values));
    }

    for stored in SENTINELS {
        let sentinel = convert(fragment, stored);
        let is_fill = if usual.allows(sentinel) {
            can_stand_apart(measure, stored) && stands_apart(sentinel, values)
        } else {
            has_unusual && values.iter().any(|&value| is_same(value, sentinel))
        };
        if is_fill {
            return Err(fragment.member.error(format!(
                "it holds exactly {stored}, which looks like a mark for missing data and not like \
                 a true {}. Add `missing_value = {stored}` to this input; if the variable is \
                 packed, give the whole number that is stored for it",
                measure.name.english()
            )));
        }
    }
    Ok(())
}

/// The part of a range outside which even one sentinel is no weather.
fn usual_range(measure: &Measure) -> Measure {
    let mut usual = *measure;
    if measure.unit == Unit::MetrePerSecond {
        usual.min = measure.min.max(-USUAL_WIND_M_S);
        usual.max = measure.max.min(USUAL_WIND_M_S);
    } else if measure.unit == Unit::Celsius {
        usual.min = measure.min.max(USUAL_COLD_C);
    }
    usual
}

/// Whether a sentinel can be told from the true values of a quantity by standing apart from them.
fn can_stand_apart(measure: &Measure, stored: f32) -> bool {
    // A mask may hold any number, and a bathymetry is judged by the cells around each value.
    let is_elevation = measure.unit == Unit::Metre && measure.min.is_finite();
    let is_weather = measure.unit != Unit::Plain && !is_elevation;
    // A quantity without a lower limit skips its negative values as missing.
    let is_skipped = stored < 0.0 && measure.min.is_infinite();
    // Directions, radiation and speeds in km/h are often whole numbers, and 99 is an ordinary one.
    is_weather && !is_skipped && stored != 99.0
}

/// Whether `sentinel` recurs among `values` that otherwise keep clear of it.
fn stands_apart(sentinel: f32, values: &[f32]) -> bool {
    // An odd stride does not keep to a few columns of a grid.
    let stride = (values.len() / SAMPLED_VALUES) | 1;
    let mut sampled = values.iter().step_by(stride);
    if !sampled.any(|&value| is_same(value, sentinel)) {
        return false;
    }

    let mut sentinels = 0;
    let mut has_others = false;
    for &value in values {
        if is_same(value, sentinel) {
            sentinels += 1;
        } else if (value - sentinel).abs() <= SENTINEL_CLEARING * sentinel.abs() {
            return false;
        } else {
            has_others |= !value.is_nan();
        }
    }
    sentinels >= MIN_SENTINELS && has_others
}

/// Whether a value is the sentinel, but for the rounding of its conversion.
fn is_same(value: f32, sentinel: f32) -> bool {
    (value - sentinel).abs() <= 2.0 * f32::EPSILON * sentinel.abs()
}

/// Whether [`first_outside`] would find a value. Without an early exit, the loop vectorises.
fn is_any_outside(measure: &Measure, values: &[f32]) -> bool {
    vectorised(
        #[inline(always)]
        || {
            let mut found = 0;
            for &value in values {
                found |= u32::from(!measure.allows(value));
            }
            found != 0
        },
    )
}

/// The first value that is outside the range. This is the scalar twin of [`is_any_outside`].
fn first_outside(measure: &Measure, values: &[f32]) -> Option<f32> {
    let mut values = values.iter().copied();
    values.find(|&value| value < measure.min || value > measure.max)
}

/// Whether a number is one that is often written for a missing value.
pub(super) fn is_usual_mark(stored: f32) -> bool {
    let mut marks = SENTINELS.iter().chain(&SHORT_ENDS);
    stored.abs() >= MIN_HUGE_MARK
        || marks.any(|mark| (stored - mark).abs() <= MARK_ROUNDING * mark.abs())
}

/// The usual units in which a stored number would be within the range.
fn fitting_units(measure: &Measure, stored: f32) -> Vec<&'static str> {
    let usual = [
        "degC", "K", "degF", "m", "ft", "cm", "m/s", "km/h", "knots", "cm/s",
    ];
    let fits = |symbol: &&str| {
        let conversion = measure.unit.conversion_from(symbol);
        conversion.is_some_and(|unit| measure.allows(unit.apply(f64::from(stored)) as f32))
    };
    usual.into_iter().filter(fits).collect()
}

/// The error for a `value` among `values`, with only the remedies that could fit them.
fn out_of_range(measure: &Measure, fragment: &Fragment, value: f32, values: &[f32]) -> Error {
    let stored = fragment.unconverted(value);
    let symbol = measure.unit.symbol();
    let limit = if value < measure.min {
        format!("down to {}", measure.min)
    } else {
        format!("up to {}", measure.max)
    };
    let fault = format!(
        "it holds {stored}, which as {} is {value} {symbol}, outside the physical range ({limit})",
        measure.name.english()
    );

    let as_mark = format!("If that value marks missing data, add `missing_value = {stored}`");
    let is_alone = values
        .iter()
        .all(|&other| other == value || measure.allows(other));
    if is_usual_mark(stored) && is_alone {
        return fragment
            .member
            .error(format!("{fault}. {as_mark} to this input"));
    }

    let units = fitting_units(measure, stored);
    let file_units = fragment.member.variable().units.as_deref();
    let mut message = format!(
        "{fault}. {}If its unit is not {}, add `units = \"{}\"`, or whichever it is, to this \
         input; if it is packed, restore its scale_factor",
        measure.hint,
        file_units.unwrap_or(symbol),
        units.first().unwrap_or(&"…"),
    );
    // A wrong unit puts many different values out of range, and a mark only itself.
    let has_others = values
        .iter()
        .any(|&other| other != value && !other.is_nan());
    let could_be_mark = units.is_empty() || (stored.fract() == 0.0 && has_others);
    if is_usual_mark(stored) || (is_alone && could_be_mark) {
        message = format!("{message}. {as_mark}");
    }
    fragment.member.error(message)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;
    use crate::text::Text;

    const HEIGHT: Measure = Measure::new(Text::new("height", "altura"), Unit::Metre, 0.0, 30.0);
    const EDGE_CASES: [f32; 7] = [
        0.0,
        30.0,
        -0.01,
        30.01,
        f32::NAN,
        f32::INFINITY,
        f32::NEG_INFINITY,
    ];

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn the_vectorised_check_agrees_with_a_plain_search(
            mut values in prop::collection::vec(0.0..30.0f32, 1..200),
            edge_case in prop::sample::select(&EDGE_CASES[..]),
            position in any::<prop::sample::Index>(),
        ) {
            *position.get_mut(&mut values) = edge_case;
            let expected = first_outside(&HEIGHT, &values).is_some();
            prop_assert_eq!(is_any_outside(&HEIGHT, &values), expected);
        }
    }
}

//! Checking values against the physical range of their quantity.
//!
//! A value outside it shows a wrong unit, an undeclared fill value or a lost scale factor.

use super::fragment::Fragment;
use crate::error::{Error, Result};
use crate::input::measure::Measure;
use crate::input::units::Affine;
use crate::numerics::vectorised;

/// Fails if any of the `values` that were read from `fragment` is outside the range of `measure`.
pub(super) fn check(measure: &Measure, fragment: &Fragment, values: &[f32]) -> Result<()> {
    if is_any_outside(measure, values)
        && let Some(value) = first_outside(measure, values)
    {
        return Err(out_of_range(measure, fragment, value));
    }
    Ok(())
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

fn out_of_range(measure: &Measure, fragment: &Fragment, value: f32) -> Error {
    let Affine { scale, offset } = fragment.decoding.unit;
    let stored = ((f64::from(value) - offset) / scale) as f32;
    let symbol = measure.unit.symbol();
    let file_units = fragment.member.variable().units.as_deref();

    fragment.member.error(format!(
        "it holds {stored}, which gives a {quantity} of {value} {symbol}, outside the physical \
         range (up to {max}). {hint}If its unit is not {assumed}, add `units = \"…\"` to this \
         input; if that value marks missing data, add `missing_value = {stored}`; if it is packed, \
         restore its scale_factor",
        quantity = measure.name.english(),
        max = measure.max,
        hint = measure.hint,
        assumed = file_units.unwrap_or(symbol),
    ))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::input::units::Unit;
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

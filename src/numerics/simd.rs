//! Vectors of sixteen numbers, for the loops that the compiler does not vectorise by itself.
//!
//! A function that takes a [`Simd`] is compiled for each set of instructions, and must be inlined
//! into [`dispatch`], which picks the best that the processor has. All give the same bits, since no
//! multiplication is fused with an addition and every sum keeps its order.

use std::f32::consts::{FRAC_PI_2, LN_2, LOG2_E, PI, TAU};

pub(crate) use fearless_simd::prelude::*;
pub(crate) use fearless_simd::{Level, dispatch};

pub(crate) const LANES: usize = 16;
/// Added to a smaller number of either sign, it leaves the nearest whole number in the lowest bits.
const ROUNDER: f32 = 1.5 * (1 << FRACTION_BITS) as f32;
const FRACTION_BITS: u32 = f32::MANTISSA_DIGITS - 1;

pub(crate) type Floats<S> = fearless_simd::f32x16<S>;
/// Their arithmetic wraps, so they may also hold numbers below 0.
pub(crate) type Words<S> = fearless_simd::u32x16<S>;
/// A vector as it is stored.
pub(crate) type Lanes = [f32; LANES];

/// The whole numbers nearest to some of under four million, both as floats and as words.
#[inline(always)]
pub(crate) fn nearest<S: Simd>(x: Floats<S>) -> (Floats<S>, Words<S>) {
    let shifted = x + ROUNDER;
    (shifted - ROUNDER, shifted.to_bits() - ROUNDER.to_bits())
}

/// The words as floats. They must be under 2³¹.
#[inline(always)]
pub(crate) fn to_floats<S: Simd>(words: Words<S>) -> Floats<S> {
    words.cast_signed().to_float()
}

/// Two to the power of whole numbers within ±126.
#[inline(always)]
pub(crate) fn power_of_two<S: Simd>(power: Words<S>) -> Floats<S> {
    Floats::from_bits((power << FRACTION_BITS) + 1f32.to_bits())
}

/// The exponential of numbers within ±80, to 1e-5.
///
/// With x = n ln 2 + r, it is 2ⁿ eʳ, where eʳ is Taylor's series to the sixth power.
#[inline(always)]
pub(crate) fn exp<S: Simd>(x: Floats<S>) -> Floats<S> {
    const SERIES: [f32; 7] = [
        1.0,
        1.0,
        0.5,
        1.0 / 6.0,
        1.0 / 24.0,
        1.0 / 120.0,
        1.0 / 720.0,
    ];
    let (whole, power) = nearest(x * LOG2_E);
    polynomial(SERIES, x - whole * LN_2) * power_of_two(power)
}

/// The angles of vectors clockwise from north, from 0 to 2π, to 2e-5.
///
/// The arctangent is the polynomial 4.4.47 of Abramowitz and Stegun.
#[inline(always)]
pub(crate) fn bearing<S: Simd>(east: Floats<S>, north: Floats<S>) -> Floats<S> {
    const SERIES: [f32; 5] = [0.999_866, -0.330_299_5, 0.180_141, -0.085_133, 0.020_835_1];

    let (across, along) = (east.abs(), north.abs());
    let tangent = across.min(along) / across.max(along);
    let in_octant = tangent * polynomial(SERIES, tangent * tangent);
    let in_quadrant = across
        .simd_gt(along)
        .select(FRAC_PI_2 - in_octant, in_octant);
    let in_half = north.simd_lt(0.0).select(PI - in_quadrant, in_quadrant);
    east.simd_lt(0.0).select(TAU - in_half, in_half)
}

/// The cube roots of numbers up to 1, to 1e-4. Below 1e-12 they are that of 1e-12.
///
/// A third of a float's bits is nearly its cube root, and one step of Halley's method does the
/// rest.
#[inline(always)]
pub(crate) fn cube_root<S: Simd>(x: Floats<S>) -> Floats<S> {
    /// It restores the exponent's bias, less what centres the error of the first guess.
    const BIAS_BITS: u32 = 0x2a51_19f2;

    let x = x.max(1e-12);
    let third: fearless_simd::i32x16<S> = (to_floats(x.to_bits()) * (1.0 / 3.0)).to_int();
    let guess = Floats::from_bits(third.cast_unsigned() + BIAS_BITS);
    let cube = guess * guess * guess;
    guess * (cube + 2.0 * x) / (2.0 * cube + x)
}

/// Evaluates `c[0] + c[1] x + c[2] x² + …` by Horner's rule.
#[inline(always)]
fn polynomial<S: Simd, const N: usize>(coefficients: [f32; N], x: Floats<S>) -> Floats<S> {
    let mut sum = Floats::splat(x.simd, coefficients[N - 1]);
    for power in (0..N - 1).rev() {
        sum = sum * x + coefficients[power];
    }
    sum
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{assert_near, assert_relative, seeded};

    fn check<S: Simd>(simd: S, angle: f64, exponent: f32, x: f32) {
        let all = |value: f32| Floats::splat(simd, value);
        let (east, north) = angle.sin_cos();
        let found = bearing(all(east as f32), all(north as f32))[0];
        assert_near(found.into(), angle, 2e-5, "bearing");
        assert_relative(
            exp(all(exponent))[0].into(),
            f64::from(exponent).exp(),
            1e-5,
            "exp",
        );
        assert_relative(
            cube_root(all(x))[0].into(),
            f64::from(x).cbrt(),
            1e-4,
            "cube root",
        );
    }

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn the_functions_are_the_librarys(
            turns in 0.001..0.999f64,
            exponent in -80.0..80f32,
            octaves in -30.0..0f32,
        ) {
            let angle = turns * std::f64::consts::TAU;
            dispatch!(Level::new(), simd => check(simd, angle, exponent, octaves.exp2()));
        }
    }
}

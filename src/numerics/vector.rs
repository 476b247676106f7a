//! Arithmetic for hot loops.
//!
//! The standard library's `ln`, `exp` and `floor` are calls into the C library, which keep a loop
//! from being vectorised. These have no calls or branches. The library's functions are their plain
//! twins, and the tests compare the two.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

/// An `f64` holds its fraction in this many low bits, and above them its exponent plus the bias
/// (IEEE 754).
const FRACTION_BITS: u32 = 52;
const EXPONENT_BIAS: u64 = 1023;

/// Added to a smaller positive number, it leaves the nearest whole number in the lowest bits.
pub(crate) const TWO_TO_52: f64 = 4_503_599_627_370_496.0;
/// It does as [`TWO_TO_52`] does, but for a number of either sign.
const SIGNED_ROUNDER: f64 = 1.5 * TWO_TO_52;

/// The coefficients of Taylor's series of eˣ, which are 1/n!, in fours from n = 0.
const EXP_SERIES: [[f64; 4]; 3] = [
    [1.0, 1.0, 1.0 / 2.0, 1.0 / 6.0],
    [1.0 / 24.0, 1.0 / 120.0, 1.0 / 720.0, 1.0 / 5040.0],
    [
        1.0 / 40_320.0,
        1.0 / 362_880.0,
        1.0 / 3_628_800.0,
        1.0 / 39_916_800.0,
    ],
];
/// The coefficient of the last term, 1/12!.
const EXP_SERIES_LAST: f64 = 1.0 / 479_001_600.0;

/// Does `work` with the widest vector instructions that this processor has, as far as it is
/// inlined. They all give the same bits, since no multiplication is fused with an addition.
#[multiversion::multiversion(targets("x86_64+avx512f+avx512bw+avx512dq+avx512vl", "x86_64+avx2"))]
pub(crate) fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    work()
}

/// Asks the processor to start loading `values`, which will soon be read.
#[inline(always)]
pub(crate) fn prefetch(values: &[f32]) {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        const CACHE_LINE_BYTES: usize = 64;

        for line in values.chunks(CACHE_LINE_BYTES / size_of::<f32>()) {
            // SAFETY: every x86-64 processor has the instruction, and it is only a hint.
            unsafe { _mm_prefetch::<_MM_HINT_T0>(line.as_ptr().cast()) };
        }
    }
}

/// The natural logarithm of a positive, normal number, to 1e-15.
///
/// With x = 2ⁿ m and s = (m - 1) / (m + 1), it is n ln 2 + 2 (s + s³/3 + s⁵/5 + … + s¹⁷/17).
#[inline(always)]
pub(crate) fn ln(x: f64) -> f64 {
    let one_bits = 1f64.to_bits();

    // The offset carries into the exponent from √2 upward, so that m lies between √½ and √2.
    let offset = one_bits - FRAC_1_SQRT_2.to_bits();
    let biased_exponent = x.to_bits().wrapping_add(offset) >> FRACTION_BITS;
    let unscaled_bits = x.to_bits().wrapping_sub(biased_exponent << FRACTION_BITS);
    let mantissa = f64::from_bits(unscaled_bits.wrapping_add(one_bits));

    // This turns the integer into a float, for which AVX2 has no instruction.
    let shifted_exponent = f64::from_bits(TWO_TO_52.to_bits() | biased_exponent);
    let exponent = shifted_exponent - (TWO_TO_52 + EXPONENT_BIAS as f64);

    // Alternate terms are summed apart, so that the processor can work on both sums at once.
    let s = (mantissa - 1.0) / (mantissa + 1.0);
    let s2 = s * s;
    let s4 = s2 * s2;
    let even = 1.0 + s4 * (1.0 / 5.0 + s4 * (1.0 / 9.0 + s4 * (1.0 / 13.0 + s4 * (1.0 / 17.0))));
    let odd = 1.0 / 3.0 + s4 * (1.0 / 7.0 + s4 * (1.0 / 11.0 + s4 * (1.0 / 15.0)));

    exponent * LN_2 + 2.0 * s * (even + s2 * odd)
}

/// The exponential of a number within ±700, to 1e-15.
///
/// With x = n ln 2 + r, it is 2ⁿ eʳ, where eʳ is Taylor's series to the twelfth power.
#[inline(always)]
pub(crate) fn exp(x: f64) -> f64 {
    let shifted_exponent = x * LOG2_E + SIGNED_ROUNDER;
    let exponent = shifted_exponent - SIGNED_ROUNDER;
    let biased_exponent = shifted_exponent.to_bits().wrapping_add(EXPONENT_BIAS);
    let power_of_two = f64::from_bits(biased_exponent << FRACTION_BITS);

    // The series is summed in three parts, which the processor can work on at once.
    let r = x - exponent * LN_2;
    let r4 = (r * r) * (r * r);
    let low = cubic(EXP_SERIES[0], r);
    let middle = cubic(EXP_SERIES[1], r);
    let high = cubic(EXP_SERIES[2], r) + r4 * EXP_SERIES_LAST;

    (low + r4 * (middle + r4 * high)) * power_of_two
}

/// Evaluates `a + b x + c x² + d x³` in two halves that do not wait for each other.
#[inline(always)]
fn cubic([a, b, c, d]: [f64; 4], x: f64) -> f64 {
    (a + x * b) + (x * x) * (c + x * d)
}

/// The whole number at or below `x`.
#[inline]
pub(crate) fn floor(x: f64) -> i64 {
    let truncated = x as i64;
    let was_rounded_up = truncated as f64 > x;
    truncated.saturating_sub(i64::from(was_rounded_up))
}

/// The whole number nearest to `x`. A half goes upward.
#[inline]
pub(crate) fn nearest_whole(x: f64) -> f64 {
    floor(x + 0.5) as f64
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{assert_near, seeded};

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn the_logarithm_and_the_exponential_are_the_librarys(exponent in -40.0..40.0f64) {
            let x = exponent.exp();
            let scale = exponent.abs().max(1.0);
            assert_near(exp(exponent) / x, 1.0, 1e-15 * scale, "exp");
            assert_near(ln(x), x.ln(), 2e-15 * scale, "ln");
        }

        #[test]
        fn rounding_is_the_librarys(quarters in -4000..4000i32) {
            let x = f64::from(quarters) / 4.0;
            prop_assert_eq!(floor(x) as f64, x.floor());
            prop_assert_eq!(nearest_whole(x), (x + 0.5).floor());
        }
    }
}

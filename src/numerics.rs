//! Roots, polynomials, interpolation, and arithmetic that vectorises.

/// The root of `f` between `low` and `high`, by Brent's method, if `f` changes sign there.
pub(crate) fn root(low: f64, high: f64, f: impl FnMut(f64) -> f64) -> Option<f64> {
    struct Tight;
    impl roots::Convergency<f64> for Tight {
        fn is_root_found(&mut self, y: f64) -> bool {
            y == 0.0
        }
        fn is_converged(&mut self, a: f64, b: f64) -> bool {
            (a - b).abs() <= 1e-13 * a.abs().max(b.abs()).max(1e-2)
        }
        fn is_iteration_limit_reached(&mut self, iterations: usize) -> bool {
            iterations > 500
        }
    }
    roots::find_root_brent(low, high, f, &mut Tight)
        .ok()
        .filter(|x| x.is_finite())
}

/// Does `work` with the widest vector instructions that this processor has, as far as it is
/// inlined. They give the same bits: no multiplication is fused with an addition.
#[multiversion::multiversion(targets("x86_64+avx512f+avx512bw+avx512dq+avx512vl", "x86_64+avx2"))]
pub(crate) fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    work()
}

/// Asks the processor to start loading `values`, which will soon be read.
#[inline(always)]
pub(crate) fn prefetch(values: &[f32]) {
    #[cfg(target_arch = "x86_64")]
    for line in values.chunks(16) {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: every x86-64 processor has the instruction, and it is only a hint.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(line.as_ptr().cast()) };
    }
}

/// Added to a smaller positive number, it leaves the nearest whole number in the lowest bits.
pub(crate) const TWO_TO_52: f64 = 4_503_599_627_370_496.0;

/// The natural logarithm of a positive, normal number, to 1e-15. Unlike the library's, it
/// vectorises.
#[inline(always)]
pub(crate) fn ln(x: f64) -> f64 {
    // x is 2ⁿ m, with m from √½ to √2.
    let biased = x
        .to_bits()
        .wrapping_add(1f64.to_bits() - std::f64::consts::FRAC_1_SQRT_2.to_bits())
        >> 52;
    let m = f64::from_bits(
        x.to_bits()
            .wrapping_sub(biased << 52)
            .wrapping_add(1f64.to_bits()),
    );
    let n = f64::from_bits(TWO_TO_52.to_bits() | biased) - (TWO_TO_52 + 1023.0);
    let s = (m - 1.0) / (m + 1.0);
    let (s2, s4) = (s * s, s * s * (s * s));
    let even = 1.0 + s4 * (1.0 / 5.0 + s4 * (1.0 / 9.0 + s4 * (1.0 / 13.0 + s4 * (1.0 / 17.0))));
    let odd = 1.0 / 3.0 + s4 * (1.0 / 7.0 + s4 * (1.0 / 11.0 + s4 * (1.0 / 15.0)));
    n * std::f64::consts::LN_2 + 2.0 * s * (even + s2 * odd)
}

/// The exponential of a number within ±700, to 1e-15. It vectorises too.
#[inline(always)]
pub(crate) fn exp(x: f64) -> f64 {
    use std::f64::consts::{LN_2, LOG2_E};
    // Adding this leaves the nearest whole number in the lowest bits.
    const ROUNDER: f64 = 6_755_399_441_055_744.0;
    let rounded = x * LOG2_E + ROUNDER;
    let rest = x - (rounded - ROUNDER) * LN_2;
    // Taylor's series to the twelfth power, in three parts that the processor works on at once.
    let (r2, r4) = (rest * rest, rest * rest * (rest * rest));
    let part =
        |[a, b, c, d]: [f64; 4]| (1.0 / a + rest * (1.0 / b)) + r2 * (1.0 / c + rest * (1.0 / d));
    let highest =
        part([40_320.0, 362_880.0, 3_628_800.0, 39_916_800.0]) + r4 * (1.0 / 479_001_600.0);
    let series =
        part([1.0, 1.0, 2.0, 6.0]) + r4 * (part([24.0, 120.0, 720.0, 5040.0]) + r4 * highest);
    series * f64::from_bits(rounded.to_bits().wrapping_add(1023) << 52)
}

/// The whole number at or below `x`. On a plain x86-64, `f64::floor` is a call into the C library.
#[inline]
pub(crate) fn floor(x: f64) -> i64 {
    let whole = x as i64;
    whole.saturating_sub(i64::from(whole as f64 > x))
}

/// The whole number nearest to `x`, likewise.
#[inline]
pub(crate) fn nearest_whole(x: f64) -> f64 {
    floor(x + 0.5) as f64
}

/// `c[0] + c[1] x + c[2] x² + …`
#[inline(always)]
pub(crate) fn polynomial(coefficients: &[f64], x: f64) -> f64 {
    coefficients
        .iter()
        .rev()
        .fold(0.0, |sum, coefficient| sum * x + coefficient)
}

/// The value `share` of the way from `a` to `b`.
pub(crate) fn lerp(a: f64, b: f64, share: f64) -> f64 {
    a + (b - a) * share
}

/// Where `x` lies on a rising `axis`: the two neighbours and the share of the way
/// from the first to the second. Beyond either end it is that end.
pub(crate) fn bracket(axis: &[f64], x: f64) -> (usize, usize, f64) {
    let above = axis.partition_point(|&value| value <= x);
    if above == 0 || above == axis.len() {
        let end = above.saturating_sub(1);
        return (end, end, 0.0);
    }
    (
        above - 1,
        above,
        (x - axis[above - 1]) / (axis[above] - axis[above - 1]),
    )
}

/// The mean of `values` under `weights` that sum to 1.
pub(crate) fn weighted_mean(values: &[f64], weights: &[f64]) -> f64 {
    values
        .iter()
        .zip(weights)
        .map(|(value, weight)| value * weight)
        .sum()
}

/// The mean, and the sample standard deviation, which is 0 for a single value.
pub(crate) fn mean_and_deviation(values: &[f64]) -> (f64, f64) {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    (
        mean,
        (values
            .iter()
            .map(|value| (value - mean).powi(2))
            .sum::<f64>()
            / (count - 1.0).max(1.0))
        .sqrt(),
    )
}

/// The middle value, or the mean of the middle two. NaN of nothing.
pub(crate) fn median(values: &mut [f64]) -> f64 {
    let count = values.len();
    if count == 0 {
        return f64::NAN;
    }
    let (below, upper, _) = values.select_nth_unstable_by(count / 2, f64::total_cmp);
    if count % 2 == 1 {
        *upper
    } else {
        (min_max(below.iter().copied()).1 + *upper) / 2.0
    }
}

/// The least and the greatest of `values`.
pub(crate) fn min_max(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    let widen = |(low, high): (f64, f64), value: f64| (low.min(value), high.max(value));
    values
        .into_iter()
        .fold((f64::INFINITY, f64::NEG_INFINITY), widen)
}

#[cfg(test)]
mod tests {
    proptest::proptest! {
        #![proptest_config(crate::testing::seeded(2000))]

        #[test]
        fn the_logarithm_and_the_exponential_are_the_librarys(exponent in -40.0..40.0f64) {
            let x = exponent.exp();
            crate::testing::assert_near(super::exp(exponent) / x, 1.0, 1e-15 * exponent.abs().max(1.0), "exp");
            crate::testing::assert_near(super::ln(x), x.ln(), 2e-15 * exponent.abs().max(1.0), "ln");
        }
    }
}

//! Values from fitted polynomials, and between the points of a table.

/// Evaluates `c[0] + c[1] x + c[2] x² + …` by Horner's rule.
#[inline(always)]
pub(crate) fn polynomial(coefficients: &[f64], x: f64) -> f64 {
    let mut sum = 0.0;
    for coefficient in coefficients.iter().rev() {
        sum = sum * x + coefficient;
    }
    sum
}

/// The value that lies `share` of the way from `start` to `end`.
pub(crate) fn lerp(start: f64, end: f64, share: f64) -> f64 {
    start + (end - start) * share
}

/// Where `x` lies on a rising `axis`: the indices of its two neighbours, and the share of the way
/// from the first to the second. Beyond either end, both neighbours are that end.
pub(crate) fn bracket(axis: &[f64], x: f64) -> (usize, usize, f64) {
    let above = axis.partition_point(|&value| value <= x);
    let below = above.saturating_sub(1);
    if above == 0 || above == axis.len() {
        return (below, below, 0.0);
    }

    let share = (x - axis[below]) / (axis[above] - axis[below]);
    (below, above, share)
}

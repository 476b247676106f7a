//! Summaries of a list of numbers.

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

    let sum_of_squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    let degrees_of_freedom = (count - 1.0).max(1.0);
    (mean, (sum_of_squares / degrees_of_freedom).sqrt())
}

/// The middle value, or the mean of the middle two, or NaN if there are none. It reorders `values`.
pub(crate) fn median(values: &mut [f64]) -> f64 {
    let count = values.len();
    if count == 0 {
        return f64::NAN;
    }

    let (lower_half, upper_middle, _) = values.select_nth_unstable_by(count / 2, f64::total_cmp);
    if count % 2 == 1 {
        return *upper_middle;
    }
    let (_, lower_middle) = min_max(lower_half.iter().copied());
    (lower_middle + *upper_middle) / 2.0
}

/// The minimum and the maximum of `values`, apart from NaN. If there are none, they are ∞ and -∞.
pub(crate) fn min_max(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    let mut min = f64::INFINITY;
    let mut max = f64::NEG_INFINITY;
    for value in values {
        min = min.min(value);
        max = max.max(value);
    }
    (min, max)
}

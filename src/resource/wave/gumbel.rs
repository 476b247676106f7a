//! Extreme values, from a Gumbel distribution fitted to yearly maxima.

use std::f64::consts::LN_2;

/// The Euler–Mascheroni constant, to ten decimals.
const EULER_GAMMA: f64 = 0.577_215_664_9;

/// The value that is exceeded once in `return_period_years`, on average.
///
/// The fit is by the probability-weighted moments `b₀` and `b₁`, and needs two maxima or more.
pub(super) fn return_value(mut maxima: Vec<f64>, return_period_years: f64) -> f64 {
    maxima.sort_by(f64::total_cmp);
    let count = maxima.len() as f64;

    let b0 = maxima.iter().sum::<f64>() / count;
    let mut ranked_sum = 0.0;
    for (rank, maximum) in maxima.iter().enumerate() {
        ranked_sum += maximum * rank as f64 / (count - 1.0);
    }
    let b1 = ranked_sum / count;

    let scale = (2.0 * b1 - b0) / LN_2;
    let location = b0 - EULER_GAMMA * scale;
    let non_exceedance = 1.0 - 1.0 / return_period_years;
    location - scale * (-non_exceedance.ln()).ln()
}

//! The Weibull distribution, and the four ways to fit it in Ángeles Pérez (2023).

use libm::tgamma;

use crate::numerics::{polynomial, root};
use crate::settings::choice;

/// A shape is sought between these bounds, which are assumed to hold any real wind.
pub(super) const MIN_SHAPE: f64 = 0.5;
const MAX_SHAPE: f64 = 20.0;

/// The empirical method takes `k = (σ / mean)^−1.086`.
const EMPIRICAL_EXPONENT: f64 = -1.086;
/// The energy-pattern method takes `k = 1 + 3.69 / Epf²`, where `Epf = mean(v³) / mean(v)³`.
const ENERGY_PATTERN_COEFFICIENT: f64 = 3.69;

choice! {
    pub(crate) enum Estimator { Empirical, Moment, EnergyPattern, Mle }
}

/// The distribution of speeds `F(v) = 1 − exp(−(v / c)^k)`, of shape k and scale c.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Weibull {
    pub(crate) shape: f64,
    pub(crate) scale_m_s: f64,
}

impl Weibull {
    pub(crate) fn with_mean(mean_m_s: f64, shape: f64) -> Self {
        Self {
            shape,
            scale_m_s: mean_m_s / tgamma(1.0 + 1.0 / shape),
        }
    }

    /// The mean of the speed raised to `power`, which is `cⁿ Γ(1 + n / k)`.
    pub(crate) fn moment(self, power: i32) -> f64 {
        self.scale_m_s.powi(power) * tgamma(1.0 + f64::from(power) / self.shape)
    }

    /// The share of time that the speed exceeds `speed_m_s`.
    pub(crate) fn exceedance(self, speed_m_s: f64) -> f64 {
        if speed_m_s <= 0.0 {
            1.0
        } else {
            (-(speed_m_s / self.scale_m_s).powf(self.shape)).exp()
        }
    }
}

/// The moments of the speeds above zero, in powers of m/s.
#[derive(Debug, Clone, Copy)]
pub(super) struct SpeedMoments {
    pub(super) mean: f64,
    pub(super) standard_deviation: f64,
    pub(super) mean_cube: f64,
}

impl SpeedMoments {
    /// The distribution with this mean, and with the shape that `estimator` finds.
    ///
    /// For maximum likelihood it is the fit by moments, which [`Likelihood`] then refines.
    pub(super) fn fit(self, estimator: Estimator) -> Option<Weibull> {
        let variation = self.standard_deviation / self.mean;
        let shape = match estimator {
            Estimator::Empirical => variation.powf(EMPIRICAL_EXPONENT),
            Estimator::EnergyPattern => {
                let energy_pattern_factor = self.mean_cube / self.mean.powi(3);
                1.0 + ENERGY_PATTERN_COEFFICIENT / energy_pattern_factor.powi(2)
            }
            Estimator::Moment | Estimator::Mle => shape_with_variation(variation)?,
        };

        if variation > 0.0 && (MIN_SHAPE..=MAX_SHAPE).contains(&shape) {
            Some(Weibull::with_mean(self.mean, shape))
        } else {
            None
        }
    }
}

/// The method of moments: the root of `Γ(1 + 2/k) / Γ(1 + 1/k)² − 1 = (σ / mean)²`.
fn shape_with_variation(variation: f64) -> Option<f64> {
    root(MIN_SHAPE, MAX_SHAPE, |k| {
        tgamma(1.0 + 2.0 / k) / tgamma(1.0 + 1.0 / k).powi(2) - 1.0 - variation * variation
    })
}

/// The maximum-likelihood fit, from running sums.
///
/// ```text
/// Σ vᵏ ln v / Σ vᵏ − mean(ln v) − 1/k = 0          c = mean(vᵏ)^(1/k)
/// ```
///
/// The equation needs Σvᵏ for the k that is being sought. With x = ln(v/c₀) for a first fit
/// (k₀, c₀), that sum is a power series in k − k₀ whose terms, Σ e^(k₀x) xʲ/j!, take one pass.
pub(super) struct Likelihood {
    pub(super) first_fit: Weibull,
}

impl Likelihood {
    /// The running sums start with this many terms of the series.
    const TERMS: usize = 20;
    /// The place of the sum of the weights.
    const WEIGHT: usize = Self::TERMS;
    /// The place of Σx.
    const LOG_SPEED: usize = Self::WEIGHT + 1;
    pub(super) const SUMS: usize = Self::LOG_SPEED + 1;

    /// The shape is sought within this share of the first fit's, since the series is cut short.
    const MAX_SHAPE_CHANGE: f64 = 0.5;

    /// Adds a speed above zero.
    pub(super) fn add(&self, sums: &mut [f64], weight: f64, speed_m_s: f64) {
        let x = (speed_m_s / self.first_fit.scale_m_s).ln();
        let mut term = weight * (self.first_fit.shape * x).exp();
        for (order, sum) in sums[..Self::TERMS].iter_mut().enumerate() {
            *sum += term;
            term *= x / (order + 1) as f64;
        }
        sums[Self::WEIGHT] += weight;
        sums[Self::LOG_SPEED] += weight * x;
    }

    pub(super) fn fit(&self, sums: &[f64]) -> Option<Weibull> {
        let first = self.first_fit;
        let series = &sums[..Self::TERMS];
        let weight = sums[Self::WEIGHT];
        let mean_log_speed = sums[Self::LOG_SPEED] / weight;

        // The derivative of Σvᵏ with respect to k is Σ vᵏ ln v.
        let derivative: Vec<f64> = (1..Self::TERMS)
            .map(|order| order as f64 * series[order])
            .collect();
        let min_shape = ((1.0 - Self::MAX_SHAPE_CHANGE) * first.shape).max(MIN_SHAPE);
        let max_shape = ((1.0 + Self::MAX_SHAPE_CHANGE) * first.shape).min(MAX_SHAPE);
        let shape = root(min_shape, max_shape, |k| {
            let change = k - first.shape;
            polynomial(&derivative, change) / polynomial(series, change) - mean_log_speed - 1.0 / k
        })?;

        let mean_power = polynomial(series, shape - first.shape) / weight;
        Some(Weibull {
            shape,
            scale_m_s: first.scale_m_s * mean_power.powf(1.0 / shape),
        })
    }
}

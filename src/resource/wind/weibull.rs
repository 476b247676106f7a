//! The Weibull distribution, and four ways to fit it.

use libm::tgamma;

use crate::numerics::{polynomial, root};
use crate::settings::choice;

/// A shape is sought between these.
const SHAPES: (f64, f64) = (0.5, 20.0);

choice! {
    pub(crate) enum Estimator { Empirical, Moment, EnergyPattern, Mle }
}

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

    /// The mean of the speed raised to `power`.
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

/// What is known of the speeds above zero.
#[derive(Debug, Clone, Copy)]
pub(super) struct Moments {
    pub(super) mean: f64,
    pub(super) deviation: f64,
    pub(super) mean_cube: f64,
}

impl Moments {
    /// Maximum likelihood starts from the method of moments.
    pub(super) fn fit(self, estimator: Estimator) -> Option<Weibull> {
        let spread = self.deviation / self.mean;
        let shape = match estimator {
            Estimator::Empirical => spread.powf(-1.086),
            Estimator::EnergyPattern => 1.0 + 3.69 / (self.mean_cube / self.mean.powi(3)).powi(2),
            Estimator::Moment | Estimator::Mle => root(SHAPES.0, SHAPES.1, |k| {
                tgamma(1.0 + 2.0 / k) / tgamma(1.0 + 1.0 / k).powi(2) - 1.0 - spread * spread
            })?,
        };
        (spread > 0.0 && (SHAPES.0..=SHAPES.1).contains(&shape))
            .then(|| Weibull::with_mean(self.mean, shape))
    }
}

/// Running sums for the maximum-likelihood fit.
///
/// Its equation needs Σvᵏ for the k that is being sought. With x = ln(v/c₀) for a first fit
/// (k₀, c₀), that sum is a power series in k − k₀ whose terms, Σ e^(k₀x) xʲ/j!, take one pass.
pub(super) struct Likelihood(pub(super) Weibull);

impl Likelihood {
    const TERMS: usize = 20;
    /// The terms, then the weight and Σx.
    pub(super) const SUMS: usize = Self::TERMS + 2;

    pub(super) fn add(&self, sums: &mut [f64], weight: f64, speed_m_s: f64) {
        let x = (speed_m_s / self.0.scale_m_s).ln();
        let mut term = weight * (self.0.shape * x).exp();
        for (order, sum) in sums[..Self::TERMS].iter_mut().enumerate() {
            *sum += term;
            term *= x / (order + 1) as f64;
        }
        sums[Self::TERMS] += weight;
        sums[Self::TERMS + 1] += weight * x;
    }

    pub(super) fn fit(&self, sums: &[f64]) -> Option<Weibull> {
        let (first, terms, weight) = (self.0, &sums[..Self::TERMS], sums[Self::TERMS]);
        let slopes: Vec<f64> = terms
            .iter()
            .enumerate()
            .skip(1)
            .map(|(order, term)| order as f64 * term)
            .collect();
        let score = |k: f64| {
            polynomial(&slopes, k - first.shape) / polynomial(terms, k - first.shape)
                - sums[Self::TERMS + 1] / weight
                - 1.0 / k
        };
        let shape = root(
            (0.5 * first.shape).max(SHAPES.0),
            (1.5 * first.shape).min(SHAPES.1),
            score,
        )?;
        Some(Weibull {
            shape,
            scale_m_s: first.scale_m_s
                * (polynomial(terms, shape - first.shape) / weight).powf(1.0 / shape),
        })
    }
}

//! The JONSWAP spectrum, which is assumed because reanalyses give only a height and a period.

use std::ops::RangeInclusive;

/// The spectrum is summed over these frequencies, in percent of the peak frequency.
const FREQUENCIES_PCT: RangeInclusive<i32> = 40..=1000;
/// JONSWAP's σ, the relative width of the peak, up to the peak frequency.
const WIDTH_BELOW_PEAK: f64 = 0.07;
/// JONSWAP's σ above the peak frequency.
const WIDTH_ABOVE_PEAK: f64 = 0.09;

/// The standard peak enhancement factor, and the default of `jonswap_gamma`.
pub(super) const STANDARD_GAMMA: f64 = 3.3;

/// The period ratios that MHKiT 1.1.2 gives for [`STANDARD_GAMMA`].
///
/// They are used for a gamma of exactly 3.3 only. Any other gamma takes its ratios from
/// [`Spectrum::period_ratios`], which sums over other frequencies than MHKiT does and differs from
/// these by up to about 0.5 %. A derived period therefore jumps by that much just beside 3.3.
pub(super) const MHKIT_STANDARD_RATIOS: PeriodRatios = PeriodRatios {
    te_over_tp: 0.9033,
    te_over_tm01: 1.0827,
    te_over_tm02: 1.1619,
};

/// The energy period Te over the peak period Tp, the mean period Tm01 and the zero-crossing period
/// Tm02.
#[derive(Debug, Clone, Copy)]
pub(super) struct PeriodRatios {
    pub(super) te_over_tp: f64,
    pub(super) te_over_tm01: f64,
    pub(super) te_over_tm02: f64,
}

impl PeriodRatios {
    /// The ratios with which a record's periods are converted.
    pub(super) fn for_gamma(gamma: f64) -> Self {
        if gamma == STANDARD_GAMMA {
            MHKIT_STANDARD_RATIOS
        } else {
            Spectrum::jonswap(gamma).period_ratios()
        }
    }
}

/// The shape of a spectrum, at evenly spaced frequencies.
pub(super) struct Spectrum {
    bands: Vec<FrequencyBand>,
}

struct FrequencyBand {
    /// The frequency over the peak frequency, which the formulas call `u`.
    relative_frequency: f64,
    /// The spectral density, on an arbitrary scale.
    density: f64,
}

impl Spectrum {
    /// The JONSWAP spectrum with the peak enhancement factor `gamma`.
    pub(super) fn jonswap(gamma: f64) -> Self {
        let mut bands = Vec::new();
        for percent in FREQUENCIES_PCT {
            let relative_frequency = f64::from(percent) / 100.0;
            bands.push(FrequencyBand {
                relative_frequency,
                density: jonswap_density(relative_frequency, gamma),
            });
        }
        Self { bands }
    }

    /// The mean of a function of the relative frequency, weighted by the spectral density.
    pub(super) fn mean(&self, function: impl Fn(f64) -> f64) -> f64 {
        let mut weighted_sum = 0.0;
        let mut total_density = 0.0;
        for band in &self.bands {
            weighted_sum += band.density * function(band.relative_frequency);
            total_density += band.density;
        }
        weighted_sum / total_density
    }

    /// The ratios that follow from the spectral moments: Te = m₋₁/m₀, Tm01 = m₀/m₁ and
    /// Tm02 = √(m₀/m₂).
    pub(super) fn period_ratios(&self) -> PeriodRatios {
        let te_over_tp = self.mean(|u| 1.0 / u);
        PeriodRatios {
            te_over_tp,
            te_over_tm01: te_over_tp * self.mean(|u| u),
            te_over_tm02: te_over_tp * self.mean(|u| u * u).sqrt(),
        }
    }
}

/// The density at `u` times the peak frequency: `u⁻⁵ exp(−1.25 u⁻⁴) γ^exp(−(u − 1)² / 2σ²)`.
fn jonswap_density(u: f64, gamma: f64) -> f64 {
    let sigma = if u <= 1.0 {
        WIDTH_BELOW_PEAK
    } else {
        WIDTH_ABOVE_PEAK
    };
    let pierson_moskowitz = u.powi(-5) * (-1.25 * u.powi(-4)).exp();
    let peak_shape = (-(u - 1.0).powi(2) / (2.0 * sigma * sigma)).exp();
    pierson_moskowitz * gamma.powf(peak_shape)
}

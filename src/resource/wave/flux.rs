//! Wave power per metre of crest, by linear theory, at any depth.

use std::f64::consts::{PI, TAU};

use rayon::prelude::*;

use crate::numerics::lerp;
use crate::resource::{Derived, ResourceSettings};
use crate::settings::choice;

/// The depth factor is tabulated at this many values of ω²h/g, evenly spaced in its logarithm.
const TABLE_POINTS: usize = 512;
const TABLE_RANGE: (f64, f64) = (0.01, 100.0);

choice! {
    pub(crate) enum FluxMethod {
        /// The sum over a JONSWAP spectrum, as in IEC TS 62600-101.
        Spectral,
        /// The group speed at the energy period.
        Bulk,
        /// Deep water everywhere.
        Deep,
    }
}

/// kh, from the dispersion relation `kh tanh(kh) = ω²h/g`.
pub(super) fn relative_depth(deep_water: f64) -> f64 {
    (0..3).fold(deep_water / deep_water.tanh().sqrt(), |x, _| {
        let tanh = x.tanh();
        x - (x * tanh - deep_water) / (tanh + x * (1.0 - tanh * tanh))
    })
}

/// The group speed over its value in deep water, for `ω²h/g`.
pub(super) fn shoaling(deep_water: f64) -> f64 {
    let kh = relative_depth(deep_water);
    let bottom = if 2.0 * kh > 700.0 {
        0.0
    } else {
        2.0 * kh / (2.0 * kh).sinh()
    };
    deep_water / kh * (1.0 + bottom)
}

/// A JONSWAP spectrum, as pairs of frequency over peak frequency and density.
pub(super) struct Spectrum(Vec<(f64, f64)>);

impl Spectrum {
    pub(super) fn jonswap(gamma: f64) -> Self {
        let density = |u: f64| {
            let width: f64 = if u <= 1.0 { 0.07 } else { 0.09 };
            u.powi(-5)
                * (-1.25 * u.powi(-4)).exp()
                * gamma.powf((-(u - 1.0).powi(2) / (2.0 * width * width)).exp())
        };
        Self(
            (40..=1000)
                .map(|step| f64::from(step) / 100.0)
                .map(|u| (u, density(u)))
                .collect(),
        )
    }

    /// The mean of `f` over the spectrum.
    fn mean(&self, f: impl Fn(f64) -> f64) -> f64 {
        self.0
            .iter()
            .map(|&(u, density)| density * f(u))
            .sum::<f64>()
            / self.0.iter().map(|(_, density)| density).sum::<f64>()
    }

    /// The energy period over the peak, the mean and the zero-crossing period.
    pub(super) fn period_ratios(&self) -> [f64; 3] {
        let te_over_tp = self.mean(|u| 1.0 / u);
        [
            te_over_tp,
            te_over_tp * self.mean(|u| u),
            te_over_tp * self.mean(|u| u * u).sqrt(),
        ]
    }
}

#[derive(Debug, Clone)]
pub(super) struct Flux {
    pub(super) method: FluxMethod,
    gravity: f64,
    /// ρg²/(64π), in kW/m per m²·s.
    deep_kw: f64,
    /// With the gamma that it is for.
    depth_factors: (f64, Derived<Vec<f64>>),
}

impl Flux {
    pub(super) fn new(method: FluxMethod, settings: &ResourceSettings) -> Self {
        let spectrum = Spectrum::jonswap(settings.jonswap_gamma);
        let te_over_tp = spectrum.period_ratios()[0];
        let factor = |point: usize| {
            let deep_water = lerp(
                TABLE_RANGE.0.ln(),
                TABLE_RANGE.1.ln(),
                point as f64 / (TABLE_POINTS - 1) as f64,
            )
            .exp();
            spectrum.mean(|u| shoaling(deep_water * (te_over_tp * u).powi(2)) / (te_over_tp * u))
        };
        let table = if method == FluxMethod::Spectral {
            (0..TABLE_POINTS).into_par_iter().map(factor).collect()
        } else {
            Vec::new()
        };
        let gravity = settings.gravity_m_s2;
        Self {
            method,
            gravity,
            deep_kw: settings.seawater_density_kg_m3 * gravity * gravity / (64.0 * PI) / 1000.0,
            depth_factors: (settings.jonswap_gamma, Derived(table)),
        }
    }

    /// In kW/m. An unknown depth is deep.
    pub(super) fn power(&self, hs_m: f64, te_s: f64, depth_m: Option<f64>) -> f64 {
        let deep_water = depth_m.map_or(f64::INFINITY, |depth| {
            (TAU / te_s).powi(2) * depth / self.gravity
        });
        let factor = match self.method {
            _ if deep_water >= TABLE_RANGE.1 => 1.0,
            FluxMethod::Deep => 1.0,
            FluxMethod::Bulk => shoaling(deep_water),
            FluxMethod::Spectral => {
                let table = &self.depth_factors.1.0;
                let at = ((deep_water / TABLE_RANGE.0).ln() / (TABLE_RANGE.1 / TABLE_RANGE.0).ln())
                    .max(0.0)
                    * (TABLE_POINTS - 1) as f64;
                let below = (at as usize).min(TABLE_POINTS - 2);
                lerp(table[below], table[below + 1], at - below as f64)
            }
        };
        self.deep_kw * hs_m * hs_m * te_s * factor
    }
}

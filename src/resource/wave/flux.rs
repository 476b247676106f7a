//! Wave power per metre of crest, by linear theory, at any depth.
//!
//! Every method is the deep-water power `ρ g² Hs² Te / 64π` times a depth factor. That factor
//! depends only on `k₀h = ω²h/g` at the energy period.

use std::f64::consts::{PI, TAU};

use rayon::prelude::*;

use super::dispersion::group_speed_ratio;
use super::nearshore::Seas;
use super::spectrum::Spectrum;
use crate::numerics::simd::*;
use crate::numerics::{OctaveTable, lerp};
use crate::resource::{Derived, ResourceSettings};
use crate::settings::choice;

/// The spectral depth factor is tabulated at this many values of `k₀h`, evenly spaced in its
/// logarithm.
const TABLE_POINTS: usize = 512;
/// The table starts here, and shallower water takes its first entry.
const MIN_K0H: f64 = 0.01;
/// The table ends here, where the water is deep for the whole spectrum and the factor is 1.
const DEEP_K0H: f64 = 100.0;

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

/// Computes the energy flux of a sea state, which is its wave power.
#[derive(Debug, Clone)]
pub(super) struct EnergyFlux {
    pub(super) method: FluxMethod,
    gravity_m_s2: f64,
    /// `ρg²/64π`, in kW/m for each m²·s.
    deep_water_coefficient: f64,
    #[expect(dead_code, reason = "it stands for the table in the cache's key")]
    jonswap_gamma: f64,
    /// It is empty unless the method is spectral.
    depth_factors: Derived<DepthFactorTable>,
}

impl EnergyFlux {
    pub(super) fn new(method: FluxMethod, settings: &ResourceSettings) -> Self {
        let depth_factors = match method {
            FluxMethod::Spectral => DepthFactorTable::new(settings.jonswap_gamma),
            FluxMethod::Bulk | FluxMethod::Deep => DepthFactorTable(Vec::new()),
        };
        let density = settings.seawater_density_kg_m3;
        let gravity = settings.gravity_m_s2;
        Self {
            method,
            gravity_m_s2: gravity,
            deep_water_coefficient: density * gravity * gravity / (64.0 * PI) / 1000.0,
            jonswap_gamma: settings.jonswap_gamma,
            depth_factors: Derived(depth_factors),
        }
    }

    /// The power of a sea state. Water of unknown depth counts as deep.
    pub(super) fn power_kw_m(&self, hs_m: f64, te_s: f64, depth_m: Option<f64>) -> f64 {
        let depth_factor = match depth_m {
            Some(depth_m) => self.depth_factor((TAU / te_s).powi(2) * depth_m / self.gravity_m_s2),
            None => 1.0,
        };
        self.deep_water_coefficient * hs_m * hs_m * te_s * depth_factor
    }

    /// A faster form of it, for many sea states at one depth.
    pub(super) fn tabulated(&self) -> FluxTable {
        let factor = |k0h| self.deep_water_coefficient * self.depth_factor(k0h);
        FluxTable {
            factors: OctaveTable::new(-10..7, factor),
            k0_times_period_squared: (TAU * TAU / self.gravity_m_s2) as f32,
        }
    }

    /// The power over that of the same sea state in deep water.
    fn depth_factor(&self, k0h: f64) -> f64 {
        if k0h >= DEEP_K0H {
            return 1.0;
        }
        match self.method {
            FluxMethod::Spectral => self.depth_factors.0.interpolate(k0h),
            FluxMethod::Bulk => group_speed_ratio(k0h),
            FluxMethod::Deep => 1.0,
        }
    }
}

#[derive(Clone)]
pub(super) struct FluxTable {
    /// The power over Hs² Te, by `k₀h`.
    factors: OctaveTable,
    k0_times_period_squared: f32,
}

impl FluxTable {
    #[inline(always)]
    pub(super) fn powers_kw_m<S: Simd>(&self, simd: S, seas: &Seas, depth_m: f32) -> Lanes {
        let hs_m = Floats::load_array(simd, seas.heights_m);
        let te_s = Floats::load_array(simd, seas.periods_s);
        let k0h = self.k0_times_period_squared * depth_m / (te_s * te_s);
        (hs_m * hs_m * te_s * self.factors.at_all(k0h)).to_array()
    }
}

/// The depth factor of a JONSWAP spectrum, which is too slow to sum for every sea state.
#[derive(Clone)]
struct DepthFactorTable(Vec<f64>);

impl DepthFactorTable {
    fn new(gamma: f64) -> Self {
        let spectrum = Spectrum::jonswap(gamma);
        let te_over_tp = spectrum.period_ratios().te_over_tp;
        let factors = (0..TABLE_POINTS)
            .into_par_iter()
            .map(|point| spectral_depth_factor(&spectrum, te_over_tp, Self::k0h_at(point)))
            .collect();
        Self(factors)
    }

    fn k0h_at(point: usize) -> f64 {
        let share = point as f64 / (TABLE_POINTS - 1) as f64;
        lerp(MIN_K0H.ln(), DEEP_K0H.ln(), share).exp()
    }

    /// Interpolates linearly in the logarithm of `k0h`.
    fn interpolate(&self, k0h: f64) -> f64 {
        let share = (k0h / MIN_K0H).ln() / (DEEP_K0H / MIN_K0H).ln();
        let position = share.max(0.0) * (TABLE_POINTS - 1) as f64;
        let below = (position as usize).min(TABLE_POINTS - 2);
        lerp(self.0[below], self.0[below + 1], position - below as f64)
    }
}

/// The spectrum's mean group speed over the deep-water group speed at its energy period.
fn spectral_depth_factor(spectrum: &Spectrum, te_over_tp: f64, k0h: f64) -> f64 {
    spectrum.mean(|relative_frequency| {
        let te_over_period = te_over_tp * relative_frequency;
        group_speed_ratio(k0h * te_over_period.powi(2)) / te_over_period
    })
}

/// The spectral method without the table: `J = ρ g Σ cg(f, h) S(f) Δf`, which is equation 9 of
/// IEC TS 62600-101 as MHKiT cites it. It is the table's oracle.
#[cfg(test)]
pub(super) fn plain_spectral_power_kw_m(
    settings: &ResourceSettings,
    hs_m: f64,
    te_s: f64,
    depth_m: f64,
) -> f64 {
    let gravity = settings.gravity_m_s2;
    let spectrum = Spectrum::jonswap(settings.jonswap_gamma);
    let tp_s = te_s / spectrum.period_ratios().te_over_tp;

    let mean_group_speed_m_s = spectrum.mean(|relative_frequency| {
        let omega = TAU * relative_frequency / tp_s;
        let deep_group_speed_m_s = gravity / (2.0 * omega);
        deep_group_speed_m_s * group_speed_ratio(omega * omega * depth_m / gravity)
    });
    let energy_j_m2 = settings.seawater_density_kg_m3 * gravity * hs_m * hs_m / 16.0;
    energy_j_m2 * mean_group_speed_m_s / 1000.0
}

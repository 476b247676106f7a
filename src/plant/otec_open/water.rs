//! Fits to the properties of saturated water from 1 to 40 °C (IAPWS-95) and of seawater at the
//! surface's pressure (IAPWS-08).
//!
//! Enthalpies are in kJ/kg. Each polynomial is in the temperature in °C, from its constant term up.

use crate::conversions::ZERO_CELSIUS_K;
use crate::numerics::polynomial;

/// The distillate's density is rounded as in Florido Ortega (2023).
pub(super) const FRESH_WATER_KG_M3: f64 = 1000.0;

const LIQUID_HEAT_CAPACITY_KJ_KG_K: f64 = 4.186;

// Antoine's equation, ln p = A − B / (t + C), gives the saturation pressure in Pa to 0.02 %.
const ANTOINE_A: f64 = 23.780_55;
const ANTOINE_B: f64 = 4145.426;
const ANTOINE_C: f64 = 238.718_25;

/// It is good to 0.02 kJ/kg.
const VAPOUR_ENTHALPY: [f64; 3] = [2500.879, 1.839_39, -5.804e-4];
/// It is good to 0.05 kJ/kg.
const LIQUID_ENTHALPY: [f64; 3] = [0.015, 4.202_82, -3.895e-4];

/// The fits for seawater are linear in the salinity's departure from this.
const REFERENCE_SALINITY_G_KG: f64 = 35.0;

/// A property of seawater, from 1 to 34 °C and from 32 to 39 g/kg.
struct SeawaterFit {
    /// This polynomial gives the property at the reference salinity.
    at_reference: &'static [f64],
    /// This one gives its change with each g/kg of salt.
    per_salinity: &'static [f64],
}

/// It is good to 0.07 kg/m³.
const DENSITY: SeawaterFit = SeawaterFit {
    at_reference: &[1028.049, -0.080_153, -0.004_482_3],
    per_salinity: &[0.796_05, -0.001_727_3],
};
/// It is good to 0.004 kJ/(kg K).
const HEAT_CAPACITY: SeawaterFit = SeawaterFit {
    at_reference: &[3.985_73, 5.592e-4],
    per_salinity: &[-5.1215e-3],
};
/// It is good to 0.06 kJ/kg.
const ENTHALPY: SeawaterFit = SeawaterFit {
    at_reference: &[-0.054, 3.995_46],
    per_salinity: &[-0.022, -0.005_086],
};

pub(super) fn saturation_pa(temperature_c: f64) -> f64 {
    (ANTOINE_A - ANTOINE_B / (temperature_c + ANTOINE_C)).exp()
}

/// The exact inverse of [`saturation_pa`].
pub(super) fn saturation_c(pressure_pa: f64) -> f64 {
    ANTOINE_B / (ANTOINE_A - pressure_pa.ln()) - ANTOINE_C
}

pub(super) fn vapour_enthalpy(temperature_c: f64) -> f64 {
    polynomial(&VAPOUR_ENTHALPY, temperature_c)
}

pub(super) fn liquid_enthalpy(temperature_c: f64) -> f64 {
    polynomial(&LIQUID_ENTHALPY, temperature_c)
}

/// The heat that boils saturated liquid at one temperature.
pub(super) fn latent_heat(temperature_c: f64) -> f64 {
    vapour_enthalpy(temperature_c) - liquid_enthalpy(temperature_c)
}

/// The work, in kJ/kg, of dry saturated steam that expands ideally between two temperatures. It is
/// the work that is available from its latent heat, plus that from cooling its liquid.
pub(super) fn isentropic_drop(inlet_c: f64, exhaust_c: f64) -> f64 {
    let inlet_k = inlet_c + ZERO_CELSIUS_K;
    let exhaust_k = exhaust_c + ZERO_CELSIUS_K;
    let from_latent_heat = latent_heat(inlet_c) * (1.0 - exhaust_k / inlet_k);
    let from_liquid = LIQUID_HEAT_CAPACITY_KJ_KG_K
        * (inlet_k - exhaust_k - exhaust_k * (inlet_k / exhaust_k).ln());
    from_latent_heat + from_liquid
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Seawater {
    pub(super) temperature_c: f64,
    pub(super) salinity_g_kg: f64,
}

impl Seawater {
    pub(super) fn density_kg_m3(self) -> f64 {
        self.property(&DENSITY)
    }

    pub(super) fn heat_capacity_kj_kg_k(self) -> f64 {
        self.property(&HEAT_CAPACITY)
    }

    /// This enthalpy is on a scale of its own, which pure water's does not share.
    pub(super) fn enthalpy(self) -> f64 {
        self.property(&ENTHALPY)
    }

    #[inline(always)]
    fn property(self, fit: &SeawaterFit) -> f64 {
        let excess_salinity = self.salinity_g_kg - REFERENCE_SALINITY_G_KG;
        polynomial(fit.at_reference, self.temperature_c)
            + polynomial(fit.per_salinity, self.temperature_c) * excess_salinity
    }
}

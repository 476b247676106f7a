//! Fits to the properties of saturated water from 1 to 40 °C (IAPWS-95) and of seawater at the
//! surface (IAPWS-08). Temperatures are in °C, enthalpies in kJ/kg and salinity in g/kg.

use crate::numerics::polynomial;

/// Antoine's A, B and C, for pascals.
const ANTOINE: [f64; 3] = [23.780_55, 4145.426, 238.718_25];

pub(super) fn saturation_pa(temperature: f64) -> f64 {
    (ANTOINE[0] - ANTOINE[1] / (temperature + ANTOINE[2])).exp()
}

pub(super) fn saturation_c(pressure_pa: f64) -> f64 {
    ANTOINE[1] / (ANTOINE[0] - pressure_pa.ln()) - ANTOINE[2]
}

pub(super) fn vapour_enthalpy(temperature: f64) -> f64 {
    polynomial(&[2500.879, 1.839_39, -5.804e-4], temperature)
}

pub(super) fn liquid_enthalpy(temperature: f64) -> f64 {
    polynomial(&[0.015, 4.202_82, -3.895e-4], temperature)
}

/// The work of dry saturated steam that expands ideally between two temperatures.
pub(super) fn isentropic_drop(from: f64, to: f64) -> f64 {
    let (from_k, to_k) = (from + 273.15, to + 273.15);
    (vapour_enthalpy(from) - liquid_enthalpy(from)) * (1.0 - to_k / from_k)
        + 4.186 * (from_k - to_k - to_k * (from_k / to_k).ln())
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Seawater {
    pub(super) temperature: f64,
    pub(super) salinity: f64,
}

impl Seawater {
    pub(super) fn density_kg_m3(self) -> f64 {
        polynomial(&[1028.049, -0.080_153, -0.004_482_3], self.temperature)
            + (0.796_05 - 0.001_727_3 * self.temperature) * (self.salinity - 35.0)
    }

    pub(super) fn heat_capacity(self) -> f64 {
        3.985_73 + 5.592e-4 * self.temperature - 5.1215e-3 * (self.salinity - 35.0)
    }

    /// On a scale of its own, which pure water's does not share.
    pub(super) fn enthalpy(self) -> f64 {
        -0.054 + 3.995_46 * self.temperature
            - (0.022 + 0.005_086 * self.temperature) * (self.salinity - 35.0)
    }
}

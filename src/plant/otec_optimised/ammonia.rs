//! The saturated Rankine cycle of ammonia, with the property fits and the efficiencies of Langer
//! and Blok (2023). The fits put the turbine's work 2.1 to 2.5 % above CoolProp's.
//!
//! Enthalpies are in kJ/kg, and entropies in kJ/(kg K). Polynomials start at their constant term.

use crate::numerics::{ln, polynomial};

const LIQUID_DENSITY_KG_M3: f64 = 625.0;
const TURBINE_ISENTROPIC_EFFICIENCY: f64 = 0.82;
const PUMP_ISENTROPIC_EFFICIENCY: f64 = 0.80;
const KPA_PER_BAR: f64 = 100.0;

/// The saturation pressure in bar is this polynomial in the temperature in °C.
const PRESSURE: [f64; 4] = [4.257_396_01, 0.169_576_3, 1.931_03e-3, 2.196e-5];
/// The liquid's enthalpy is this polynomial in the pressure in bar.
const LIQUID_ENTHALPY: [f64; 5] = [-39.559, 97.316, -12.93, 0.9083, -0.0235];
const VAPOUR_ENTHALPY: LogarithmicFit = LogarithmicFit {
    at_one_bar: 1418.1,
    slope: 28.276,
};
const LIQUID_ENTROPY: LogarithmicFit = LogarithmicFit {
    at_one_bar: 0.4644,
    slope: 0.3947,
};
const VAPOUR_ENTROPY: LogarithmicFit = LogarithmicFit {
    at_one_bar: 6.1284,
    slope: -0.352,
};

/// A property that is linear in the logarithm of the pressure in bar.
struct LogarithmicFit {
    at_one_bar: f64,
    slope: f64,
}

impl LogarithmicFit {
    #[inline(always)]
    fn at(&self, ln_pressure: f64) -> f64 {
        self.at_one_bar + self.slope * ln_pressure
    }
}

/// Ammonia's saturated liquid and vapour at one temperature.
struct SaturatedAmmonia {
    pressure_bar: f64,
    liquid_enthalpy: f64,
    vapour_enthalpy: f64,
    liquid_entropy: f64,
    vapour_entropy: f64,
}

impl SaturatedAmmonia {
    #[inline(always)]
    fn at(temperature_c: f64) -> Self {
        let pressure_bar = polynomial(&PRESSURE, temperature_c);
        let ln_pressure = ln(pressure_bar);
        Self {
            pressure_bar,
            liquid_enthalpy: polynomial(&LIQUID_ENTHALPY, pressure_bar),
            vapour_enthalpy: VAPOUR_ENTHALPY.at(ln_pressure),
            liquid_entropy: LIQUID_ENTROPY.at(ln_pressure),
            vapour_entropy: VAPOUR_ENTROPY.at(ln_pressure),
        }
    }
}

/// The work or heat of each part of the cycle, for each kg of ammonia.
#[derive(Debug, Clone, Copy)]
pub(super) struct RankineCycle {
    pub(super) pump_kj_kg: f64,
    pub(super) evaporator_kj_kg: f64,
    pub(super) turbine_kj_kg: f64,
    pub(super) condenser_kj_kg: f64,
}

impl RankineCycle {
    /// The cycle between two saturation temperatures.
    #[inline(always)]
    pub(super) fn between(evaporation_c: f64, condensation_c: f64) -> Self {
        let evaporator = SaturatedAmmonia::at(evaporation_c);
        let condenser = SaturatedAmmonia::at(condensation_c);
        let vapour = evaporator.vapour_enthalpy;
        let condensate = condenser.liquid_enthalpy;

        let pump_kj_kg = (evaporator.pressure_bar - condenser.pressure_bar)
            * (KPA_PER_BAR / (LIQUID_DENSITY_KG_M3 * PUMP_ISENTROPIC_EFFICIENCY));

        let ideal_exhaust_quality = (evaporator.vapour_entropy - condenser.liquid_entropy)
            / (condenser.vapour_entropy - condenser.liquid_entropy);
        let latent_heat = condenser.vapour_enthalpy - condensate;
        let ideal_work_kj_kg = vapour - condensate - ideal_exhaust_quality * latent_heat;
        let turbine_kj_kg = TURBINE_ISENTROPIC_EFFICIENCY * ideal_work_kj_kg;

        Self {
            pump_kj_kg,
            evaporator_kj_kg: vapour - condensate - pump_kj_kg,
            turbine_kj_kg,
            condenser_kj_kg: vapour - turbine_kj_kg - condensate,
        }
    }
}

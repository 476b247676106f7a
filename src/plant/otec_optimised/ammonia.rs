//! The ammonia cycle, by the property fits that Langer and Blok (2023) use. Their turbine work is
//! 2.1 to 2.5 % above CoolProp's.

use crate::numerics::{ln, polynomial};

const LIQUID_DENSITY_KG_M3: f64 = 625.0;
const TURBINE_ISENTROPIC: f64 = 0.82;
const PUMP_ISENTROPIC: f64 = 0.80;

/// Saturated ammonia. Enthalpies are in kJ/kg.
#[derive(Debug, Clone, Copy)]
pub(super) struct Saturated {
    pressure_bar: f64,
    ln_pressure: f64,
}

impl Saturated {
    #[inline(always)]
    pub(super) fn at(temperature_c: f64) -> Self {
        let pressure_bar = polynomial(
            &[4.257_396_01, 0.169_576_3, 1.931_03e-3, 2.196e-5],
            temperature_c,
        );
        Self {
            pressure_bar,
            ln_pressure: ln(pressure_bar),
        }
    }

    fn vapour_enthalpy(self) -> f64 {
        28.276 * self.ln_pressure + 1418.1
    }

    #[inline(always)]
    fn liquid_enthalpy(self) -> f64 {
        polynomial(
            &[-39.559, 97.316, -12.93, 0.9083, -0.0235],
            self.pressure_bar,
        )
    }

    fn vapour_entropy(self) -> f64 {
        6.1284 - 0.352 * self.ln_pressure
    }

    fn liquid_entropy(self) -> f64 {
        0.3947 * self.ln_pressure + 0.4644
    }
}

/// The enthalpy that each part of the cycle moves, in kJ/kg.
#[derive(Debug, Clone, Copy)]
pub(super) struct Cycle {
    pub(super) pump: f64,
    pub(super) evaporator: f64,
    pub(super) turbine: f64,
    pub(super) condenser: f64,
}

impl Cycle {
    #[inline(always)]
    pub(super) fn lerp(evaporating: Saturated, condensing: Saturated) -> Self {
        let (condensate, vapour) = (condensing.liquid_enthalpy(), evaporating.vapour_enthalpy());
        let pump = (evaporating.pressure_bar - condensing.pressure_bar)
            * (100.0 / (LIQUID_DENSITY_KG_M3 * PUMP_ISENTROPIC));
        let quality = (evaporating.vapour_entropy() - condensing.liquid_entropy())
            / (condensing.vapour_entropy() - condensing.liquid_entropy());
        let turbine = TURBINE_ISENTROPIC
            * (vapour - condensate - quality * (condensing.vapour_enthalpy() - condensate));
        Self {
            pump,
            evaporator: vapour - condensate - pump,
            turbine,
            condenser: vapour - turbine - condensate,
        }
    }
}

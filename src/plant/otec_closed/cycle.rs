//! The saturated Rankine cycle, in stages (Monroy Márquez 2017).
//!
//! The two waters run in counterflow, so the first stage has the warmest of both. Each stage takes
//! an equal share of the working fluid and of each water's change in temperature.

use super::design::ClosedCycle;
use super::fluid::Saturation;

/// The temperatures, powers and heat duties of one Rankine cycle.
#[derive(Debug, Clone, Copy)]
pub(super) struct Stage {
    pub(super) warm_in_c: f64,
    pub(super) warm_out_c: f64,
    pub(super) cold_in_c: f64,
    pub(super) cold_out_c: f64,
    pub(super) evaporation_c: f64,
    pub(super) condensation_c: f64,
    pub(super) gross_kw: f64,
    pub(super) feed_pump_kw: f64,
    pub(super) preheating_kw: f64,
    pub(super) boiling_kw: f64,
    pub(super) condensing_kw: f64,
}

/// What the generators make and the feed pumps take, over all the stages.
#[derive(Debug, Clone, Copy)]
pub(super) struct CyclePower {
    pub(super) gross_kw: f64,
    pub(super) feed_pump_kw: f64,
}

impl CyclePower {
    pub(super) const ZERO: Self = Self {
        gross_kw: 0.0,
        feed_pump_kw: 0.0,
    };
}

impl ClosedCycle {
    /// The stage at `index`, from 0, for the temperatures at the plant's intakes.
    ///
    /// It is `None` if the fluid would boil no warmer than it condenses, or outside its table.
    #[inline]
    pub(super) fn stage(&self, index: u32, warm_c: f64, cold_c: f64) -> Option<Stage> {
        let stages = f64::from(self.stages);
        let drop_k = self.warm_drop_k / stages;
        let rise_k = self.cold_rise_k / stages;
        let warm_in_c = warm_c - f64::from(index) * drop_k;
        let warm_out_c = warm_in_c - drop_k;
        let cold_out_c = cold_c + self.cold_rise_k - f64::from(index) * rise_k;
        let cold_in_c = cold_out_c - rise_k;

        let evaporation_c = warm_out_c - self.evaporator_approach_k;
        let condensation_c = cold_out_c + self.condenser_approach_k;
        if evaporation_c <= condensation_c {
            return None;
        }
        let evaporator = self.fluid.saturation(evaporation_c)?;
        let condenser = self.fluid.saturation(condensation_c)?;

        let turbine_kj_kg = self.turbine_efficiency * isentropic_drop(&evaporator, &condenser);
        let exhaust_enthalpy = evaporator.vapour_enthalpy - turbine_kj_kg;
        // The thesis takes the preheating from the internal energy, and not from the enthalpy.
        let preheating_kj_kg = evaporator.liquid_internal_energy - condenser.liquid_internal_energy;
        let boiling_kj_kg = evaporator.vapour_enthalpy - evaporator.liquid_enthalpy;
        let condensing_kj_kg = exhaust_enthalpy - condenser.liquid_enthalpy;

        let flow_kg_s = self.total_fluid_flow_kg_s() / stages;
        let pressure_rise_kpa = evaporator.pressure_kpa - condenser.pressure_kpa;
        let feed_pump_kw = flow_kg_s * condenser.liquid_volume_m3_kg * pressure_rise_kpa
            / (self.feed_pump_efficiency * self.motor_efficiency);

        Some(Stage {
            warm_in_c,
            warm_out_c,
            cold_in_c,
            cold_out_c,
            evaporation_c,
            condensation_c,
            gross_kw: self.generator_efficiency * flow_kg_s * turbine_kj_kg,
            feed_pump_kw,
            preheating_kw: flow_kg_s * preheating_kj_kg,
            boiling_kw: flow_kg_s * boiling_kj_kg,
            condensing_kw: flow_kg_s * condensing_kj_kg,
        })
    }

    /// The power of all the stages together. It is `None` if any one of them has no cycle.
    pub(super) fn power(&self, warm_c: f64, cold_c: f64) -> Option<CyclePower> {
        let mut total = CyclePower::ZERO;
        for index in 0..self.stages {
            let stage = self.stage(index, warm_c, cold_c)?;
            total.gross_kw += stage.gross_kw;
            total.feed_pump_kw += stage.feed_pump_kw;
        }
        Some(total)
    }

    #[inline]
    fn total_fluid_flow_kg_s(&self) -> f64 {
        self.fluid_flow_kg_s
            .unwrap_or(self.fluid.default_flow_kg_s())
    }
}

/// The work, in kJ/kg, of saturated vapour that expands ideally into the condenser.
#[inline]
fn isentropic_drop(evaporator: &Saturation, condenser: &Saturation) -> f64 {
    let exhaust_quality = (evaporator.vapour_entropy - condenser.liquid_entropy)
        / (condenser.vapour_entropy - condenser.liquid_entropy);
    let latent_heat = condenser.vapour_enthalpy - condenser.liquid_enthalpy;
    let exhaust_enthalpy = condenser.liquid_enthalpy + exhaust_quality * latent_heat;
    evaporator.vapour_enthalpy - exhaust_enthalpy
}

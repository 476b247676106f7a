//! The saturated Rankine cycle, in stages. The two waters run in counterflow: the first stage has
//! the warmest of both.

use super::design::Design;

/// Temperatures are in °C.
#[derive(Debug, Clone, Copy)]
pub(super) struct Stage {
    pub(super) warm_in: f64,
    pub(super) warm_out: f64,
    pub(super) cold_in: f64,
    pub(super) cold_out: f64,
    pub(super) evaporation: f64,
    pub(super) condensation: f64,
    pub(super) gross_kw: f64,
    pub(super) feed_pump_kw: f64,
    pub(super) preheating_kw: f64,
    pub(super) boiling_kw: f64,
    pub(super) condensing_kw: f64,
}

impl Design {
    /// Stage `index`, from 0. `None` if it has no cycle.
    #[inline]
    pub(super) fn stage(&self, index: u32, warm_c: f64, cold_c: f64) -> Option<Stage> {
        let stages = f64::from(self.stages);
        let (drop, rise) = (self.warm_drop_k / stages, self.cold_rise_k / stages);
        let (warm_in, cold_out) = (
            warm_c - f64::from(index) * drop,
            cold_c + self.cold_rise_k - f64::from(index) * rise,
        );
        let (evaporation, condensation) = (
            warm_in - drop - self.evaporator_approach_k,
            cold_out + self.condenser_approach_k,
        );
        if evaporation <= condensation {
            return None;
        }
        let (hot, cool) = (
            self.fluid.saturation(evaporation)?,
            self.fluid.saturation(condensation)?,
        );

        let quality = (hot.vapour_entropy - cool.liquid_entropy)
            / (cool.vapour_entropy - cool.liquid_entropy);
        let ideal_exhaust =
            cool.liquid_enthalpy + quality * (cool.vapour_enthalpy - cool.liquid_enthalpy);
        let work = self.turbine_efficiency * (hot.vapour_enthalpy - ideal_exhaust);
        let flow_kg_s = self.fluid_flow_kg_s.unwrap_or(self.fluid.usual_flow_kg_s()) / stages;
        Some(Stage {
            warm_in,
            warm_out: warm_in - drop,
            cold_in: cold_out - rise,
            cold_out,
            evaporation,
            condensation,
            gross_kw: self.generator_efficiency * flow_kg_s * work,
            feed_pump_kw: flow_kg_s
                * cool.liquid_volume_m3_kg
                * (hot.pressure_kpa - cool.pressure_kpa)
                / (self.feed_pump_efficiency * self.motor_efficiency),
            preheating_kw: flow_kg_s * (hot.liquid_energy - cool.liquid_energy),
            boiling_kw: flow_kg_s * (hot.vapour_enthalpy - hot.liquid_enthalpy),
            condensing_kw: flow_kg_s * (hot.vapour_enthalpy - work - cool.liquid_enthalpy),
        })
    }

    /// Gross and feed-pump power of all the stages.
    pub(super) fn cycle_kw(&self, warm_c: f64, cold_c: f64) -> Option<(f64, f64)> {
        (0..self.stages).try_fold((0.0, 0.0), |(gross, feed), index| {
            self.stage(index, warm_c, cold_c)
                .map(|stage| (gross + stage.gross_kw, feed + stage.feed_pump_kw))
        })
    }
}

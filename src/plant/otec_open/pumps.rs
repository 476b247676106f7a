//! The pipes, and the four pumps: for warm water, cold water, fresh water and brine (Florido Ortega
//! 2023).

use std::f64::consts::FRAC_PI_4;

use super::cycle::{CycleState, Inflow};
use super::settings::FlashCycle;
use super::water::{FRESH_WATER_KG_M3, saturation_pa};
use crate::conversions::WATTS_PER_KW;
use crate::plant::otec::WarmCold;

/// Gravity is rounded as in the thesis.
const GRAVITY_M_S2: f64 = 9.81;
const ATMOSPHERE_PA: f64 = 101_325.0;

// The thesis gives the friction head of Hazen and Williams as 6.82 L / D^1.17 × (v / C)^1.85, in m.
const HAZEN_WILLIAMS_FACTOR: f64 = 6.82;
const HAZEN_WILLIAMS_C: f64 = 100.0;
const DIAMETER_EXPONENT: f64 = 1.17;
const SPEED_EXPONENT: f64 = 1.85;

/// A pipe has a given diameter, in m, or is sized for a given speed, in m/s.
#[derive(Debug, Clone, Copy)]
pub(super) enum Bore {
    Diameter(f64),
    ForSpeed(f64),
}

/// A pipe that carries a flow.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Pipe {
    pub(super) diameter_m: f64,
    pub(super) speed_m_s: f64,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct PumpPower {
    pub(super) warm_kw: f64,
    pub(super) cold_kw: f64,
    pub(super) product_kw: f64,
    /// A brine pump would take this much, whether or not the plant has one.
    pub(super) brine_kw: f64,
}

impl Bore {
    pub(super) fn carrying(self, flow_m3_s: f64) -> Pipe {
        match self {
            Self::Diameter(diameter_m) => Pipe {
                diameter_m,
                speed_m_s: flow_m3_s / (FRAC_PI_4 * diameter_m * diameter_m),
            },
            Self::ForSpeed(speed_m_s) => Pipe {
                diameter_m: (flow_m3_s / (FRAC_PI_4 * speed_m_s)).sqrt(),
                speed_m_s,
            },
        }
    }
}

impl Pipe {
    fn friction_head_m(self, length_m: f64) -> f64 {
        HAZEN_WILLIAMS_FACTOR * length_m / self.diameter_m.powf(DIAMETER_EXPONENT)
            * (self.speed_m_s / HAZEN_WILLIAMS_C).powf(SPEED_EXPONENT)
    }
}

/// The absolute pressure under a column of water that is open to the air.
pub(super) fn pressure_under_pa(density_kg_m3: f64, head_m: f64) -> f64 {
    ATMOSPHERE_PA + density_kg_m3 * GRAVITY_M_S2 * head_m
}

impl FlashCycle {
    /// The power of each pump, from the flows, duties and pipes of `state`.
    pub(super) fn pump_power(&self, inflow: &Inflow, state: &CycleState) -> PumpPower {
        let evaporator_duty_kw = state.fresh_water_kg_s * state.flash.boiling_kj_kg;
        PumpPower {
            warm_kw: self.seawater_pump_kw(
                self.evaporator_kw_per_mw * evaporator_duty_kw,
                state.seawater_kg_s.warm,
                self.warm_head_m(state.pipes.warm),
            ),
            cold_kw: self.seawater_pump_kw(
                self.condenser_kw_per_mw * state.condenser.duty_kw,
                state.seawater_kg_s.cold,
                self.cold_head_m(inflow, state.pipes.cold),
            ),
            product_kw: self.discharge_pump_kw(
                state.fresh_water_kg_s,
                FRESH_WATER_KG_M3,
                saturation_pa(state.condenser.saturation_c),
                self.service_head_m,
            ),
            brine_kw: self.discharge_pump_kw(
                state.brine_kg_s(),
                inflow.water.warm.density_kg_m3(),
                saturation_pa(state.flash.steam_c),
                self.brine_head_m,
            ),
        }
    }

    fn warm_head_m(&self, pipe: Pipe) -> f64 {
        let minor_loss_m = self.warm_minor_loss * pipe.speed_m_s.powi(2) / (2.0 * GRAVITY_M_S2);
        pipe.friction_head_m(self.warm_pipe_length_m) + minor_loss_m
    }

    fn cold_head_m(&self, inflow: &Inflow, pipe: Pipe) -> f64 {
        let depth_m = inflow.depths_m.cold;
        let length_m = self.cold_pipe_length_m.unwrap_or(depth_m);
        let friction_head_m = self.cold_friction_multiplier * pipe.friction_head_m(length_m);
        if !self.density_head {
            return friction_head_m;
        }

        // The sea around the pipe is taken to have the mean of the two waters' densities.
        let WarmCold { warm, cold } = inflow.water;
        let density_head_m = depth_m * (1.0 - warm.density_kg_m3() / cold.density_kg_m3()) / 2.0;
        friction_head_m + density_head_m
    }

    /// A seawater pump drives its flow through an exchanger, and against the pipe's head.
    fn seawater_pump_kw(&self, exchanger_w: f64, flow_kg_s: f64, head_m: f64) -> f64 {
        let hydraulic_w = exchanger_w + flow_kg_s * GRAVITY_M_S2 * head_m;
        hydraulic_w / (WATTS_PER_KW * self.seawater_pump_efficiency)
    }

    /// A discharge pump takes water out of a vessel's vacuum, and delivers it at a head.
    fn discharge_pump_kw(
        &self,
        flow_kg_s: f64,
        density_kg_m3: f64,
        vessel_pa: f64,
        head_m: f64,
    ) -> f64 {
        let pressure_rise_pa = pressure_under_pa(density_kg_m3, head_m) - vessel_pa;
        flow_kg_s * pressure_rise_pa
            / (WATTS_PER_KW * density_kg_m3 * self.discharge_pump_efficiency)
    }
}

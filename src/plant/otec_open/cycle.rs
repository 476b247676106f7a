//! The flash cycle: warm seawater boils in a vacuum, drives a turbine, and condenses as fresh
//! water.

use std::f64::consts::FRAC_PI_4;

use serde_json::{Value, json};

use super::water::{
    Seawater, isentropic_drop, liquid_enthalpy, saturation_c, saturation_pa, vapour_enthalpy,
};
use crate::numerics::root;
use crate::plant::otec::log_mean;
use crate::settings::{check, choice, settings};

const GRAVITY: f64 = 9.81;
const ATMOSPHERE_PA: f64 = 101_325.0;
/// Dissolved gas that the vacuum draws out, per kg of warm seawater. Removing it is among the
/// auxiliaries.
pub(super) const GAS_PER_KG: f64 = 19.36e-6;

choice! {
    pub(super) enum Pressures {
        /// They follow each period's temperatures.
        Scaled,
        /// The thesis's, which suit Cozumel only.
        Fixed,
    }
}

settings! {
    pub(super) struct Cycle {
        /// scaled to each period's temperatures, or fixed.
        pressures: Pressures = Pressures::Scaled,
        /// Where the pressures are fixed.
        evaporator_pa: f64 = 2500.0 => "check::positive",
        /// Where the pressures are fixed.
        condenser_pa: f64 = 1500.0 => "check::positive",
        /// Where they are scaled: the share of the gradient between the warm water and the evaporator.
        evaporator_share: f64 = 0.31 => "check::efficiency",
        /// Where they are scaled: the share of the gradient between the condenser and the cold water.
        condenser_share: f64 = 0.34 => "check::efficiency",
        flash_effectiveness: f64 = 0.8 => "check::efficiency",
        turbine_efficiency: f64 = 0.85 => "check::efficiency",
        generator_efficiency: f64 = 0.99 => "check::efficiency",
        seawater_pump_efficiency: f64 = 0.94 * 0.94 * 0.988 => "check::efficiency",
        /// Of the product and brine pumps.
        discharge_pump_efficiency: f64 = 0.87 => "check::efficiency",
        /// Share of gross power, with the removal of gas.
        auxiliaries: f64 = 0.1 => "check::loss",
        condenser_lmtd_k: f64 = 3.5 => "check::positive",
        /// Head at which the fresh water is delivered.
        service_head_m: f64 = 10.0 => "check::non_negative",
        /// Pump the brine out, in place of letting it fall from a raised chamber.
        brine_pump: bool = false,
        brine_head_m: f64 = 2.0 => "check::non_negative",
        warm_pipe_length_m: f64 = 200.0 => "check::positive",
        /// The intake's depth by default.
        cold_pipe_length_m: Option<f64> = None => "check::positive",
        /// Pumping through the evaporator, per MW of heat.
        evaporator_kw_per_mw: f64 = 1.667 => "check::non_negative",
        /// Pumping through the condenser, per MW of heat.
        condenser_kw_per_mw: f64 = 1.601 => "check::non_negative",
        /// Velocity heads lost on the warm side.
        warm_minor_loss: f64 = 0.0 => "check::non_negative",
        cold_friction_multiplier: f64 = 1.0 => "check::non_negative",
        /// Lift the cold water against its greater weight.
        density_head: bool = true,
        /// The thesis's: steam leaves at the brine's temperature, above the chamber's.
        steam_at_brine_temperature: bool = false,
        /// The thesis's: the flash compares seawater's enthalpy with pure water's.
        mixed_enthalpy_scales: bool = false,
        /// The thesis's: this share of the steam is lost as gas.
        gas_share_of_steam: f64 = 0.0 => "check::loss",
        /// The thesis's: the condenser sees an ideal turbine's exhaust.
        ideal_exhaust: bool = false,
    }
}

/// A pipe of a given bore, or one that is sized for a speed.
#[derive(Debug, Clone, Copy)]
pub(super) enum Bore {
    Diameter(f64),
    Speed(f64),
}

impl Bore {
    /// The diameter and the speed at `flow_m3_s`.
    fn at(self, flow_m3_s: f64) -> (f64, f64) {
        match self {
            Self::Diameter(diameter) => (diameter, flow_m3_s / (FRAC_PI_4 * diameter * diameter)),
            Self::Speed(speed) => ((flow_m3_s / (FRAC_PI_4 * speed)).sqrt(), speed),
        }
    }
}

/// What the cycle is given. Pairs are warm, then cold.
#[derive(Debug, Clone, Copy)]
pub(super) struct Inflow {
    pub(super) waters: [Seawater; 2],
    pub(super) warm_m3_s: f64,
    pub(super) bores: [Bore; 2],
    pub(super) depths_m: [f64; 2],
}

/// Temperatures are in °C, flows in kg/s and powers in kW. Pairs are warm, then cold.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct State {
    pub(super) steam_c: f64,
    pub(super) brine_c: f64,
    pub(super) condenser_c: f64,
    pub(super) cold_out_c: f64,
    pub(super) flash_fraction: f64,
    pub(super) exhaust_enthalpy: f64,
    pub(super) flows: [f64; 2],
    pub(super) water: f64,
    pub(super) diameters_m: [f64; 2],
    pub(super) speeds_m_s: [f64; 2],
    pub(super) gross: f64,
    pub(super) pumps: [f64; 2],
    pub(super) product_pump: f64,
    /// What it would take, whether or not there is one.
    pub(super) brine_pump: f64,
    pub(super) net: f64,
}

/// The friction head of Hazen and Williams, in m.
fn friction_m(length_m: f64, (diameter_m, speed_m_s): (f64, f64)) -> f64 {
    6.82 * length_m / diameter_m.powf(1.17) * (speed_m_s / 100.0).powf(1.85)
}

impl Cycle {
    /// `None` if the plant yields nothing.
    pub(super) fn run(&self, inflow: &Inflow) -> Option<State> {
        let [warm, cold] = inflow.waters;
        let gradient = warm.temperature - cold.temperature;
        let (chamber_c, condenser_c) = match self.pressures {
            Pressures::Fixed => (
                saturation_c(self.evaporator_pa),
                saturation_c(self.condenser_pa),
            ),
            Pressures::Scaled => (
                warm.temperature - self.evaporator_share * gradient,
                cold.temperature + self.condenser_share * gradient,
            ),
        };
        let inlet_k = condenser_c - cold.temperature;
        if warm.temperature <= chamber_c
            || chamber_c <= condenser_c
            || inlet_k <= self.condenser_lmtd_k
        {
            return None;
        }

        let brine_c = warm.temperature - self.flash_effectiveness * (warm.temperature - chamber_c);
        let steam_c = if self.steam_at_brine_temperature {
            brine_c
        } else {
            chamber_c
        };
        let latent = vapour_enthalpy(steam_c) - liquid_enthalpy(brine_c);
        let released = if self.mixed_enthalpy_scales {
            warm.enthalpy() - liquid_enthalpy(brine_c)
        } else {
            warm.heat_capacity() * (warm.temperature - brine_c)
        };
        let (warm_kg_s, flash_fraction) =
            (inflow.warm_m3_s * warm.density_kg_m3(), released / latent);
        let water = warm_kg_s * flash_fraction * (1.0 - self.gas_share_of_steam);

        let drop = isentropic_drop(steam_c, condenser_c);
        let gross = water * drop * self.turbine_efficiency * self.generator_efficiency;
        let exhaust_enthalpy = vapour_enthalpy(steam_c)
            - drop
                * if self.ideal_exhaust {
                    1.0
                } else {
                    self.turbine_efficiency
                };
        let condenser_kw = water * (exhaust_enthalpy - liquid_enthalpy(condenser_c));
        let outlet_k = root(1e-12, self.condenser_lmtd_k, |outlet_k| {
            log_mean(inlet_k, outlet_k) - self.condenser_lmtd_k
        })?;
        let cold_kg_s = condenser_kw / (cold.heat_capacity() * (inlet_k - outlet_k));

        let pipes = [
            inflow.bores[0].at(inflow.warm_m3_s),
            inflow.bores[1].at(cold_kg_s / cold.density_kg_m3()),
        ];
        let warm_head = friction_m(self.warm_pipe_length_m, pipes[0])
            + self.warm_minor_loss * pipes[0].1.powi(2) / (2.0 * GRAVITY);
        let weight_head = f64::from(self.density_head)
            * inflow.depths_m[1]
            * (1.0 - warm.density_kg_m3() / cold.density_kg_m3())
            / 2.0;
        let cold_head = self.cold_friction_multiplier
            * friction_m(
                self.cold_pipe_length_m.unwrap_or(inflow.depths_m[1]),
                pipes[1],
            )
            + weight_head;
        let pump = |kw_per_mw: f64, heat_kw: f64, flow: f64, head_m: f64| {
            (kw_per_mw * heat_kw + flow * GRAVITY * head_m)
                / (1000.0 * self.seawater_pump_efficiency)
        };
        let pumps = [
            pump(
                self.evaporator_kw_per_mw,
                water * latent,
                warm_kg_s,
                warm_head,
            ),
            pump(self.condenser_kw_per_mw, condenser_kw, cold_kg_s, cold_head),
        ];
        let lift = |flow: f64, density: f64, head_m: f64, from_c: f64| {
            flow * (ATMOSPHERE_PA + density * GRAVITY * head_m - saturation_pa(from_c))
                / (1000.0 * density * self.discharge_pump_efficiency)
        };
        let product_pump = lift(water, 1000.0, self.service_head_m, condenser_c);
        let brine_pump = lift(
            warm_kg_s * (1.0 - flash_fraction),
            warm.density_kg_m3(),
            self.brine_head_m,
            steam_c,
        );

        let net = gross * (1.0 - self.auxiliaries)
            - pumps[0]
            - pumps[1]
            - product_pump
            - f64::from(self.brine_pump) * brine_pump;
        (net > 0.0 && water > 0.0).then(|| State {
            steam_c,
            brine_c,
            condenser_c,
            cold_out_c: condenser_c - outlet_k,
            flash_fraction,
            exhaust_enthalpy,
            flows: [warm_kg_s, cold_kg_s],
            water,
            diameters_m: pipes.map(|pipe| pipe.0),
            speeds_m_s: pipes.map(|pipe| pipe.1),
            gross,
            pumps,
            product_pump,
            brine_pump,
            net,
        })
    }

    /// The thirteen state points.
    pub(super) fn points(&self, inflow: &Inflow, state: &State) -> Vec<Value> {
        let (
            [warm, cold],
            State {
                flows,
                water,
                steam_c,
                brine_c,
                condenser_c,
                flash_fraction,
                ..
            },
        ) = (inflow.waters, *state);
        let under = |density: f64, head_m: f64| ATMOSPHERE_PA + density * GRAVITY * head_m;
        let intakes =
            [0, 1].map(|side| under(inflow.waters[side].density_kg_m3(), inflow.depths_m[side]));
        let pumped = [0, 1].map(|side| {
            intakes[side]
                + 1000.0 * state.pumps[side] * inflow.waters[side].density_kg_m3() / flows[side]
        });
        let (chamber_pa, condenser_pa, brine_salinity) = (
            saturation_pa(steam_c),
            saturation_pa(condenser_c),
            warm.salinity / (1.0 - flash_fraction),
        );
        let exhaust_quality = (state.exhaust_enthalpy - liquid_enthalpy(condenser_c))
            / (vapour_enthalpy(condenser_c) - liquid_enthalpy(condenser_c));
        let points = [
            (
                "warm intake",
                warm.temperature,
                intakes[0],
                warm.salinity,
                flows[0],
                None,
            ),
            (
                "warm pump outlet",
                warm.temperature,
                pumped[0],
                warm.salinity,
                flows[0],
                None,
            ),
            (
                "deaerator outlet",
                warm.temperature,
                saturation_pa(warm.temperature),
                warm.salinity,
                flows[0],
                None,
            ),
            (
                "flash chamber",
                brine_c,
                chamber_pa,
                warm.salinity,
                flows[0],
                Some(flash_fraction),
            ),
            ("turbine inlet", steam_c, chamber_pa, 0.0, water, Some(1.0)),
            (
                "brine outlet",
                brine_c,
                chamber_pa,
                brine_salinity,
                flows[0] * (1.0 - flash_fraction),
                None,
            ),
            (
                "turbine exhaust",
                condenser_c,
                condenser_pa,
                0.0,
                water,
                Some(exhaust_quality),
            ),
            (
                "condensate",
                condenser_c,
                condenser_pa,
                0.0,
                water,
                Some(0.0),
            ),
            (
                "product pump outlet",
                condenser_c,
                under(1000.0, self.service_head_m),
                0.0,
                water,
                None,
            ),
            (
                "brine discharge",
                brine_c,
                under(warm.density_kg_m3(), self.brine_head_m),
                brine_salinity,
                flows[0] * (1.0 - flash_fraction),
                None,
            ),
            (
                "cold intake",
                cold.temperature,
                intakes[1],
                cold.salinity,
                flows[1],
                None,
            ),
            (
                "cold pump outlet",
                cold.temperature,
                pumped[1],
                cold.salinity,
                flows[1],
                None,
            ),
            (
                "condenser cold outlet",
                state.cold_out_c,
                pumped[1],
                cold.salinity,
                flows[1],
                None,
            ),
        ];
        let rows = (1..).zip(points).map(
            |(point, (name, celsius, pascals, salinity, flow, quality))| {
                json!({
                    "point": point,
                    "name": name,
                    "t_c": celsius,
                    "p_kpa": pascals / 1000.0,
                    "salinity_psu": salinity,
                    "flow_kg_s": flow,
                    "vapour_quality": quality,
                })
            },
        );
        rows.collect()
    }
}

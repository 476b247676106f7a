//! The flash cycle of Florido Ortega (2023): warm seawater boils in a vacuum, drives a turbine, and
//! condenses as fresh water.

use super::pumps::{Bore, Pipe, PumpPower};
use super::settings::{FlashCycle, Pressures};
use super::water::{Seawater, isentropic_drop, liquid_enthalpy, saturation_c, vapour_enthalpy};
use crate::numerics::root;
use crate::plant::otec::WarmCold;
use crate::plant::otec::correlations::log_mean;

/// The search for the condenser's outlet difference starts here, since a log-mean cannot take 0.
const MIN_OUTLET_DIFFERENCE_K: f64 = 1e-12;

/// What the cycle is given in one period.
#[derive(Debug, Clone, Copy)]
pub(super) struct Inflow {
    pub(super) water: WarmCold<Seawater>,
    pub(super) warm_flow_m3_s: f64,
    pub(super) bores: WarmCold<Bore>,
    pub(super) depths_m: WarmCold<f64>,
}

/// The plant in steady operation. Its default, with every figure 0, is a plant that stands idle.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct CycleState {
    pub(super) flash: Flash,
    pub(super) condenser: Condenser,
    pub(super) seawater_kg_s: WarmCold<f64>,
    /// All the steam that passes the turbine becomes fresh water.
    pub(super) fresh_water_kg_s: f64,
    pub(super) pipes: WarmCold<Pipe>,
    pub(super) gross_kw: f64,
    pub(super) pumps: PumpPower,
    pub(super) net_kw: f64,
}

/// What the flash chamber makes of the warm water.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Flash {
    pub(super) steam_c: f64,
    pub(super) brine_c: f64,
    /// The heat that turns a kg of the brine into steam.
    pub(super) boiling_kj_kg: f64,
    /// The share of the warm water that boils.
    pub(super) fraction: f64,
}

/// The surface condenser, in which the cold water takes the heat of the turbine's exhaust.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Condenser {
    pub(super) saturation_c: f64,
    /// The steam enters with this enthalpy.
    pub(super) exhaust_kj_kg: f64,
    pub(super) duty_kw: f64,
    pub(super) cold_out_c: f64,
    cold_flow_kg_s: f64,
}

/// The saturation temperatures at the pressures of the two vessels.
struct VesselTemperatures {
    chamber_c: f64,
    condenser_c: f64,
}

impl FlashCycle {
    /// Runs the cycle on an inflow. It is `None` if the plant yields nothing.
    pub(super) fn run(&self, inflow: &Inflow) -> Option<CycleState> {
        let WarmCold { warm, cold } = inflow.water;
        let vessels = self.vessel_temperatures(warm.temperature_c, cold.temperature_c)?;

        let flash = self.flash(warm, vessels.chamber_c);
        let warm_flow_kg_s = inflow.warm_flow_m3_s * warm.density_kg_m3();
        let steam_kg_s = warm_flow_kg_s * flash.fraction * (1.0 - self.gas_share_of_steam);

        let ideal_work_kj_kg = isentropic_drop(flash.steam_c, vessels.condenser_c);
        let gross_kw =
            steam_kg_s * ideal_work_kj_kg * self.turbine_efficiency * self.generator_efficiency;
        let exhaust_kj_kg = self.exhaust_kj_kg(flash.steam_c, ideal_work_kj_kg);
        let condenser = self.condense(steam_kg_s, exhaust_kj_kg, vessels.condenser_c, cold)?;

        let cold_flow_m3_s = condenser.cold_flow_kg_s / cold.density_kg_m3();
        let mut state = CycleState {
            flash,
            condenser,
            seawater_kg_s: WarmCold {
                warm: warm_flow_kg_s,
                cold: condenser.cold_flow_kg_s,
            },
            fresh_water_kg_s: steam_kg_s,
            pipes: WarmCold {
                warm: inflow.bores.warm.carrying(inflow.warm_flow_m3_s),
                cold: inflow.bores.cold.carrying(cold_flow_m3_s),
            },
            gross_kw,
            ..CycleState::default()
        };
        // The pumps follow from the flows, and do not feed back into them.
        state.pumps = self.pump_power(inflow, &state);
        state.net_kw = self.net_kw(gross_kw, &state.pumps);

        let has_output = state.net_kw > 0.0 && state.fresh_water_kg_s > 0.0;
        has_output.then_some(state)
    }

    /// It is `None` if the warm water would not boil, the steam would not expand, or the cold water
    /// is too warm for the condenser's log-mean difference.
    fn vessel_temperatures(&self, warm_c: f64, cold_c: f64) -> Option<VesselTemperatures> {
        let gradient_k = warm_c - cold_c;
        let vessels = match self.pressures {
            Pressures::Fixed => VesselTemperatures {
                chamber_c: saturation_c(self.evaporator_pa),
                condenser_c: saturation_c(self.condenser_pa),
            },
            Pressures::Scaled => VesselTemperatures {
                chamber_c: warm_c - self.evaporator_share * gradient_k,
                condenser_c: cold_c + self.condenser_share * gradient_k,
            },
        };

        if warm_c <= vessels.chamber_c
            || vessels.chamber_c <= vessels.condenser_c
            || vessels.condenser_c - cold_c <= self.condenser_lmtd_k
        {
            return None;
        }
        Some(vessels)
    }

    /// The heat that the warm water gives up as it cools boils a part of it (equations 2.2 and 2.3
    /// of the thesis).
    fn flash(&self, warm: Seawater, chamber_c: f64) -> Flash {
        let superheat_k = warm.temperature_c - chamber_c;
        let brine_c = warm.temperature_c - self.flash_effectiveness * superheat_k;
        let steam_c = if self.steam_at_brine_temperature {
            brine_c
        } else {
            chamber_c
        };

        let boiling_kj_kg = vapour_enthalpy(steam_c) - liquid_enthalpy(brine_c);
        let released_kj_kg = if self.mixed_enthalpy_scales {
            warm.enthalpy() - liquid_enthalpy(brine_c)
        } else {
            warm.heat_capacity_kj_kg_k() * (warm.temperature_c - brine_c)
        };
        Flash {
            steam_c,
            brine_c,
            boiling_kj_kg,
            fraction: released_kj_kg / boiling_kj_kg,
        }
    }

    /// The enthalpy of the steam that leaves the turbine.
    fn exhaust_kj_kg(&self, steam_c: f64, ideal_work_kj_kg: f64) -> f64 {
        let work_kj_kg = if self.ideal_exhaust {
            ideal_work_kj_kg
        } else {
            ideal_work_kj_kg * self.turbine_efficiency
        };
        vapour_enthalpy(steam_c) - work_kj_kg
    }

    /// Finds the cold flow that condenses the steam at the condenser's log-mean difference.
    fn condense(
        &self,
        steam_kg_s: f64,
        exhaust_kj_kg: f64,
        saturation_c: f64,
        cold: Seawater,
    ) -> Option<Condenser> {
        let lmtd_k = self.condenser_lmtd_k;
        let inlet_difference_k = saturation_c - cold.temperature_c;
        let outlet_difference_k = root(MIN_OUTLET_DIFFERENCE_K, lmtd_k, |difference_k| {
            log_mean(inlet_difference_k, difference_k) - lmtd_k
        })?;
        let cold_rise_k = inlet_difference_k - outlet_difference_k;

        let duty_kw = steam_kg_s * (exhaust_kj_kg - liquid_enthalpy(saturation_c));
        Some(Condenser {
            saturation_c,
            exhaust_kj_kg,
            duty_kw,
            cold_out_c: saturation_c - outlet_difference_k,
            cold_flow_kg_s: duty_kw / (cold.heat_capacity_kj_kg_k() * cold_rise_k),
        })
    }

    fn net_kw(&self, gross_kw: f64, pumps: &PumpPower) -> f64 {
        let without_brine_pump_kw =
            gross_kw * (1.0 - self.auxiliaries) - pumps.warm_kw - pumps.cold_kw - pumps.product_kw;
        if self.brine_pump {
            without_brine_pump_kw - pumps.brine_kw
        } else {
            without_brine_pump_kw
        }
    }
}

impl CycleState {
    /// The warm water that is left after the flash.
    pub(super) fn brine_kg_s(&self) -> f64 {
        self.seawater_kg_s.warm * (1.0 - self.flash.fraction)
    }
}

//! The tables that describe the plant at one site.

use serde::Serialize;

use super::cycle::{CycleState, Inflow};
use super::operation::{OperatingYear, fresh_water_m3_per_day};
use super::pumps::pressure_under_pa;
use super::settings::FlashCycle;
use super::water::{FRESH_WATER_KG_M3, Seawater, latent_heat, liquid_enthalpy, saturation_pa};
use crate::calendar::MONTH_NAMES;
use crate::conversions::{PASCALS_PER_KPA, WATTS_PER_KW};

/// The plant in one period.
#[derive(Serialize)]
pub(super) struct OperationRow {
    month: Option<&'static str>,
    gross_kw: f64,
    warm_pump_kw: f64,
    cold_pump_kw: f64,
    product_pump_kw: f64,
    brine_pump_if_used_kw: f64,
    net_kw: f64,
    water_m3_per_day: f64,
    /// The fresh water over the demand, if there is a demand.
    coverage_pct: Option<f64>,
}

pub(super) fn operation_rows(
    year: &OperatingYear,
    demand_m3_per_day: Option<[f64; 12]>,
) -> Vec<OperationRow> {
    let mut rows = Vec::new();
    for period in &year.periods {
        let state = &period.state;
        let water_m3_per_day = fresh_water_m3_per_day(state.fresh_water_kg_s);
        let coverage_pct = match (demand_m3_per_day, period.month) {
            (Some(demand), Some(month)) => Some(100.0 * water_m3_per_day / demand[month]),
            _ => None,
        };
        rows.push(OperationRow {
            month: period.month.map(|month| MONTH_NAMES[month]),
            gross_kw: state.gross_kw,
            warm_pump_kw: state.pumps.warm_kw,
            cold_pump_kw: state.pumps.cold_kw,
            product_pump_kw: state.pumps.product_kw,
            brine_pump_if_used_kw: state.pumps.brine_kw,
            net_kw: state.net_kw,
            water_m3_per_day,
            coverage_pct,
        });
    }
    rows
}

/// The water or steam at one place in the plant.
#[derive(Serialize)]
pub(super) struct StatePointRow {
    pub(super) point: usize,
    pub(super) name: &'static str,
    pub(super) t_c: f64,
    pub(super) p_kpa: f64,
    pub(super) salinity_psu: f64,
    pub(super) flow_kg_s: f64,
    pub(super) vapour_quality: Option<f64>,
}

/// A stream on its way through the plant. Each piece of equipment changes some of its fields.
#[derive(Clone, Copy)]
struct FlowRow {
    temperature_c: f64,
    pressure_pa: f64,
    salinity_g_kg: f64,
    flow_kg_s: f64,
    /// It is `None` for a stream that is only liquid.
    vapour_quality: Option<f64>,
}

impl FlowRow {
    fn at_intake(water: Seawater, depth_m: f64, flow_kg_s: f64) -> Self {
        Self {
            temperature_c: water.temperature_c,
            pressure_pa: pressure_under_pa(water.density_kg_m3(), depth_m),
            salinity_g_kg: water.salinity_g_kg,
            flow_kg_s,
            vapour_quality: None,
        }
    }

    /// Pure water and its steam, in equilibrium.
    fn saturated(temperature_c: f64, flow_kg_s: f64, vapour_quality: f64) -> Self {
        Self {
            temperature_c,
            pressure_pa: saturation_pa(temperature_c),
            salinity_g_kg: 0.0,
            flow_kg_s,
            vapour_quality: Some(vapour_quality),
        }
    }

    /// The stream after a pump, all of whose power raises its pressure.
    fn pumped(self, pump_kw: f64, density_kg_m3: f64) -> Self {
        let rise_pa = WATTS_PER_KW * pump_kw * density_kg_m3 / self.flow_kg_s;
        self.liquid_at(self.pressure_pa + rise_pa)
    }

    /// The same water, as a liquid at another pressure.
    fn liquid_at(self, pressure_pa: f64) -> Self {
        Self {
            pressure_pa,
            vapour_quality: None,
            ..self
        }
    }

    fn row(self, point: usize, name: &'static str) -> StatePointRow {
        StatePointRow {
            point,
            name,
            t_c: self.temperature_c,
            p_kpa: self.pressure_pa / PASCALS_PER_KPA,
            salinity_psu: self.salinity_g_kg,
            flow_kg_s: self.flow_kg_s,
            vapour_quality: self.vapour_quality,
        }
    }
}

/// The thirteen state points, as Florido Ortega (2023) numbers them.
pub(super) fn state_point_rows(
    cycle: &FlashCycle,
    inflow: &Inflow,
    state: &CycleState,
) -> Vec<StatePointRow> {
    let mut rows = Vec::new();
    rows.extend(warm_water_points(cycle, inflow, state));
    rows.extend(fresh_water_points(cycle, state));
    rows.extend(cold_water_points(inflow, state));
    rows.sort_by_key(|row| row.point);
    rows
}

/// The warm water, from its intake through the flash to its discharge as brine.
fn warm_water_points(
    cycle: &FlashCycle,
    inflow: &Inflow,
    state: &CycleState,
) -> [StatePointRow; 6] {
    let water = inflow.water.warm;
    let density_kg_m3 = water.density_kg_m3();

    let intake = FlowRow::at_intake(water, inflow.depths_m.warm, state.seawater_kg_s.warm);
    let pumped = intake.pumped(state.pumps.warm_kw, density_kg_m3);
    let deaerated = pumped.liquid_at(saturation_pa(water.temperature_c));
    let flashed = FlowRow {
        temperature_c: state.flash.brine_c,
        pressure_pa: saturation_pa(state.flash.steam_c),
        vapour_quality: Some(state.flash.fraction),
        ..deaerated
    };
    let brine = FlowRow {
        salinity_g_kg: water.salinity_g_kg / (1.0 - state.flash.fraction),
        flow_kg_s: state.brine_kg_s(),
        vapour_quality: None,
        ..flashed
    };
    let discharged = brine.liquid_at(pressure_under_pa(density_kg_m3, cycle.brine_head_m));

    [
        intake.row(1, "warm intake"),
        pumped.row(2, "warm pump outlet"),
        deaerated.row(3, "deaerator outlet"),
        flashed.row(4, "flash chamber"),
        brine.row(6, "brine outlet"),
        discharged.row(10, "brine discharge"),
    ]
}

/// The steam, from the turbine through the condenser to its delivery as fresh water.
fn fresh_water_points(cycle: &FlashCycle, state: &CycleState) -> [StatePointRow; 4] {
    let flow_kg_s = state.fresh_water_kg_s;
    let condenser_c = state.condenser.saturation_c;
    let exhaust_quality =
        (state.condenser.exhaust_kj_kg - liquid_enthalpy(condenser_c)) / latent_heat(condenser_c);

    let steam = FlowRow::saturated(state.flash.steam_c, flow_kg_s, 1.0);
    let exhaust = FlowRow::saturated(condenser_c, flow_kg_s, exhaust_quality);
    let condensate = FlowRow::saturated(condenser_c, flow_kg_s, 0.0);
    let product = condensate.liquid_at(pressure_under_pa(FRESH_WATER_KG_M3, cycle.service_head_m));

    [
        steam.row(5, "turbine inlet"),
        exhaust.row(7, "turbine exhaust"),
        condensate.row(8, "condensate"),
        product.row(9, "product pump outlet"),
    ]
}

/// The cold water, from its intake through the condenser.
fn cold_water_points(inflow: &Inflow, state: &CycleState) -> [StatePointRow; 3] {
    let water = inflow.water.cold;
    let intake = FlowRow::at_intake(water, inflow.depths_m.cold, state.seawater_kg_s.cold);
    let pumped = intake.pumped(state.pumps.cold_kw, water.density_kg_m3());
    let warmed = FlowRow {
        temperature_c: state.condenser.cold_out_c,
        ..pumped
    };

    [
        intake.row(11, "cold intake"),
        pumped.row(12, "cold pump outlet"),
        warmed.row(13, "condenser cold outlet"),
    ]
}

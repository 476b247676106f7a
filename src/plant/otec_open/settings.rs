//! The settings of the plant and of its cycle.
//!
//! The cycle's defaults are from Table 4.5 of Florido Ortega (2023). The evaporator's and the
//! condenser's shares of the gradient are those that its fixed pressures have at Cozumel's annual
//! mean. The preset `florido-2023` turns on the settings that reproduce the thesis's errors.

use super::costs::OpenCycleCosts;
use super::osmosis::ReverseOsmosis;
use crate::calendar::{MONTH_DAYS, SECONDS_PER_DAY};
use crate::plant::demand::Demand;
use crate::settings::{check, choice, settings};

settings! {
    pub(super) struct OpenCycleSettings {
        /// Net power at 28 and 5 °C before any brine pump, for a plant that runs at one flow all
        /// year.
        net_kw: f64 = 10_000.0 => "check::positive",
        /// Water that the plant is to follow month by month, in place of `net_kw`.
        demand: Option<Demand> = None,
        /// With a demand: the share of the warm flow that is counted on as fresh water.
        design_flash_fraction: f64 = 0.005 => "check::efficiency",
        /// With a demand: the capacity that is paid for, over the best month's net power.
        capacity_margin: f64 = 1.2 => "check::ratio",
        /// Sized for 1.1 m/s by default.
        warm_pipe_diameter_m: Option<f64> = None => "check::positive",
        /// Sized for 2 m/s by default.
        cold_pipe_diameter_m: Option<f64> = None => "check::positive",
        /// Share of the year in operation.
        availability: f64 = 0.9 => "check::efficiency",
        /// The thesis's totals count 31.
        days_in_every_month: Option<f64> = None => "check::one_to_hundred",
        costs: OpenCycleCosts = OpenCycleCosts::default(),
        /// What the electricity sells for in the cost of water, unless the finance has a tariff.
        electricity_usd_per_mwh: f64 = 154.52 => "check::non_negative",
        /// Finance keys for `water_price`, laid over the plant's.
        #[schemars(with = "crate::finance::Terms")]
        water_finance: toml::Table = toml::Table::new(),
        /// Polishing of part of the water; none by default.
        reverse_osmosis: Option<ReverseOsmosis> = None,
    }
}

impl OpenCycleSettings {
    /// The warm flow that is counted on to meet a demand for fresh water (equation 4.5 of the
    /// thesis).
    pub(super) fn warm_flow_for_demand_m3_s(&self, demand_m3_per_day: f64) -> f64 {
        demand_m3_per_day / (self.design_flash_fraction * SECONDS_PER_DAY as f64)
    }

    /// The days that a month, from 0, counts for in the yearly totals.
    pub(super) fn counted_days(&self, month: usize) -> f64 {
        self.days_in_every_month.unwrap_or(MONTH_DAYS[month] as f64)
    }
}

choice! {
    pub(super) enum Pressures {
        /// They follow each period's temperatures.
        Scaled,
        /// The thesis's, which suit Cozumel only.
        Fixed,
    }
}

settings! {
    pub(super) struct FlashCycle {
        /// scaled to each period's temperatures, or fixed.
        pressures: Pressures = Pressures::Scaled,
        /// Where the pressures are fixed.
        evaporator_pa: f64 = 2500.0 => "check::positive",
        /// Where the pressures are fixed.
        condenser_pa: f64 = 1500.0 => "check::positive",
        /// Where they are scaled: the share of the gradient between the warm water and the
        /// evaporator.
        evaporator_share: f64 = 0.31 => "check::efficiency",
        /// Where they are scaled: the share of the gradient between the condenser and the cold
        /// water.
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

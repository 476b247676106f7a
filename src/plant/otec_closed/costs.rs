//! Capital and running cost, from Table 20 of Monroy Márquez (2017).

use super::sizing::Sized;
use crate::finance::price_year;
use crate::settings::{check, choice, settings};

const SQUARE_FEET_PER_M2: f64 = 10.7639;

choice! {
    pub(super) enum Scenario { Optimistic, Average, Conservative }
}
choice! {
    /// What maintenance is a share of. The thesis's text says the capital cost; its run takes the equipment.
    pub(super) enum MaintenanceBase { Equipment, Capex }
}

settings! {
    /// Those that are not given come from the scenario.
    pub(super) struct CostSettings {
        exchanger_usd_per_ft2: Option<f64> = None => "check::non_negative",
        /// Per kW of gross power.
        turbogenerator_usd_per_kw: Option<f64> = None => "check::non_negative",
        /// Per kW of the seawater pumps.
        pump_usd_per_kw: Option<f64> = None => "check::non_negative",
        /// For 1000 m of pipe.
        cold_pipe_usd: Option<f64> = None => "check::non_negative",
        platform_usd: Option<f64> = None => "check::non_negative",
        /// The riser and the cable's terminals.
        cable_system_usd: Option<f64> = None => "check::non_negative",
        /// Whether the cold pipe's cost grows with its length, which is at least the intake's depth.
        cold_pipe_by_depth: bool = true,
        /// Added to the equipment's cost.
        other_share: f64 = 0.2 => "check::non_negative",
        /// Spent each year.
        maintenance_share: f64 = 0.05 => "check::share",
        /// What maintenance is a share of: equipment or capex.
        maintenance_base: MaintenanceBase = MaintenanceBase::Equipment,
        payroll_usd_per_year: f64 = 415_536.0 => "check::non_negative",
        /// Cost grows as size to this power, by a fit to the designs that Vega (2010) lists.
        size_exponent: f64 = 0.582 => "check::share",
        /// The price year of these costs.
        cost_year: u32 = 2016 => "price_year",
    }
}

impl Scenario {
    pub(super) fn availability(self) -> f64 {
        [0.95, 0.90, 0.85][self as usize]
    }
}

impl CostSettings {
    /// With every cost given.
    pub(super) fn or_scenario(self, scenario: Scenario) -> Self {
        let or = |given: Option<f64>, by_scenario: [f64; 3]| {
            given.or(Some(by_scenario[scenario as usize]))
        };
        Self {
            exchanger_usd_per_ft2: or(self.exchanger_usd_per_ft2, [37.48, 50.11, 62.74]),
            turbogenerator_usd_per_kw: or(self.turbogenerator_usd_per_kw, [2368.0, 3108.0, 3679.0]),
            pump_usd_per_kw: or(self.pump_usd_per_kw, [2185.0, 2220.0, 2255.0]),
            cold_pipe_usd: or(
                self.cold_pipe_usd,
                [20_134_939.0, 22_148_433.0, 24_161_927.0],
            ),
            platform_usd: or(
                self.platform_usd,
                [62_418_312.0, 62_619_661.0, 62_821_011.0],
            ),
            cable_system_usd: or(
                self.cable_system_usd,
                [5_033_735.0, 9_396_305.0, 16_107_951.0],
            ),
            ..self
        }
    }

    /// The equipment of the plant of size 1, whose generator is priced for its best period.
    pub(super) fn equipment_usd(&self, plant: &Sized, peak_gross_kw: f64, pipe_m: f64) -> f64 {
        let items = [
            (
                self.exchanger_usd_per_ft2,
                SQUARE_FEET_PER_M2 * (plant.warm.area_m2 + plant.cold.area_m2),
            ),
            (self.turbogenerator_usd_per_kw, peak_gross_kw),
            (
                self.pump_usd_per_kw,
                plant.warm.pump_kw + plant.cold.pump_kw,
            ),
            (
                self.cold_pipe_usd,
                if self.cold_pipe_by_depth {
                    pipe_m / 1000.0
                } else {
                    1.0
                },
            ),
            (self.platform_usd, 1.0),
            (self.cable_system_usd, 1.0),
        ];
        items
            .iter()
            .map(|(price, quantity)| price.unwrap_or(0.0) * quantity)
            .sum()
    }

    /// Yearly maintenance as a share of the capital cost.
    pub(super) fn running_share(&self) -> f64 {
        match self.maintenance_base {
            MaintenanceBase::Equipment => self.maintenance_share / (1.0 + self.other_share),
            MaintenanceBase::Capex => self.maintenance_share,
        }
    }
}

//! Capital and running cost, after Monroy Márquez (2017). For a plant of size `s`:
//!
//! ```text
//! S     = s^0.582 (exchangers + turbogenerator + pumps + cold pipe + platform + cable system)
//!         + export cable
//! CAPEX = 1.2 S
//! OPEX  = payroll + 0.05 S
//! ```

use super::sizing::SizedPlant;
use crate::finance::{Engine, Project, price_year};
use crate::settings::{check, choice, settings};

const SQUARE_FEET_PER_M2: f64 = 10.7639;
/// The thesis's lump sum for the cold pipe buys this length.
const PRICED_PIPE_LENGTH_M: f64 = 1000.0;

choice! {
    pub(super) enum Scenario { Optimistic, Average, Conservative }
}

choice! {
    /// What maintenance is a share of. The thesis's text says the capital cost; its run takes the
    /// equipment.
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
        /// Whether the cold pipe's cost grows with its length, which is at least the intake's
        /// depth.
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

/// The prices of the equipment, as [`CostSettings`] describes them.
struct UnitCosts {
    exchanger_usd_per_ft2: f64,
    turbogenerator_usd_per_kw: f64,
    pump_usd_per_kw: f64,
    cold_pipe_usd: f64,
    platform_usd: f64,
    cable_system_usd: f64,
}

impl Scenario {
    /// The share of the year in operation, which the thesis calls the capacity factor.
    pub(super) fn availability(self) -> f64 {
        match self {
            Self::Optimistic => 0.95,
            Self::Average => 0.90,
            Self::Conservative => 0.85,
        }
    }

    /// The prices in Table 20 of the thesis.
    fn unit_costs(self) -> UnitCosts {
        match self {
            Self::Optimistic => UnitCosts {
                exchanger_usd_per_ft2: 37.48,
                turbogenerator_usd_per_kw: 2368.0,
                pump_usd_per_kw: 2185.0,
                cold_pipe_usd: 20_134_939.0,
                platform_usd: 62_418_312.0,
                cable_system_usd: 5_033_735.0,
            },
            Self::Average => UnitCosts {
                exchanger_usd_per_ft2: 50.11,
                turbogenerator_usd_per_kw: 3108.0,
                pump_usd_per_kw: 2220.0,
                cold_pipe_usd: 22_148_433.0,
                platform_usd: 62_619_661.0,
                cable_system_usd: 9_396_305.0,
            },
            Self::Conservative => UnitCosts {
                exchanger_usd_per_ft2: 62.74,
                turbogenerator_usd_per_kw: 3679.0,
                pump_usd_per_kw: 2255.0,
                cold_pipe_usd: 24_161_927.0,
                platform_usd: 62_821_011.0,
                cable_system_usd: 16_107_951.0,
            },
        }
    }
}

impl CostSettings {
    /// Fills in each price that is not given from `defaults`, and returns the prices in force.
    fn fill_in(&mut self, defaults: UnitCosts) -> UnitCosts {
        UnitCosts {
            exchanger_usd_per_ft2: *self
                .exchanger_usd_per_ft2
                .get_or_insert(defaults.exchanger_usd_per_ft2),
            turbogenerator_usd_per_kw: *self
                .turbogenerator_usd_per_kw
                .get_or_insert(defaults.turbogenerator_usd_per_kw),
            pump_usd_per_kw: *self.pump_usd_per_kw.get_or_insert(defaults.pump_usd_per_kw),
            cold_pipe_usd: *self.cold_pipe_usd.get_or_insert(defaults.cold_pipe_usd),
            platform_usd: *self.platform_usd.get_or_insert(defaults.platform_usd),
            cable_system_usd: *self
                .cable_system_usd
                .get_or_insert(defaults.cable_system_usd),
        }
    }
}

/// Prices a plant of one size.
pub(super) struct ClosedCycleCosts {
    /// Every price in them is filled in, so that the outputs can record it.
    pub(super) settings: CostSettings,
    unit_costs: UnitCosts,
    /// It turns a cost of the plant of size 1, in its own price year, into that of this plant.
    equipment_factor: f64,
    payroll_usd_per_year: f64,
}

impl ClosedCycleCosts {
    pub(super) fn new(
        mut settings: CostSettings,
        scenario: Scenario,
        size_factor: f64,
        finance: &Engine,
    ) -> Self {
        let price_factor = finance.price_factor(settings.cost_year);
        Self {
            unit_costs: settings.fill_in(scenario.unit_costs()),
            equipment_factor: price_factor * size_factor.powf(settings.size_exponent),
            payroll_usd_per_year: price_factor * settings.payroll_usd_per_year,
            settings,
        }
    }

    /// The cost of all the equipment but the export cable. The quantities are those of the plant
    /// of size 1. The generator is priced for the best period, so that no output is clipped.
    pub(super) fn equipment_usd(
        &self,
        plant: &SizedPlant,
        peak_gross_kw: f64,
        cold_pipe_length_m: f64,
    ) -> f64 {
        let exchangers_ft2 = SQUARE_FEET_PER_M2 * (plant.warm.area_m2 + plant.cold.area_m2);
        let pumps_kw = plant.warm.pump_kw + plant.cold.pump_kw;
        let cold_pipe_factor = if self.settings.cold_pipe_by_depth {
            cold_pipe_length_m / PRICED_PIPE_LENGTH_M
        } else {
            1.0
        };

        let prices = &self.unit_costs;
        let at_size_one_usd = prices.exchanger_usd_per_ft2 * exchangers_ft2
            + prices.turbogenerator_usd_per_kw * peak_gross_kw
            + prices.pump_usd_per_kw * pumps_kw
            + prices.cold_pipe_usd * cold_pipe_factor
            + prices.platform_usd
            + prices.cable_system_usd;
        self.equipment_factor * at_size_one_usd
    }

    /// The project whose equipment, with the export cable, costs `equipment_usd`.
    pub(super) fn project(&self, equipment_usd: f64, energy_mwh_per_year: f64) -> Project {
        let capex_usd = (1.0 + self.settings.other_share) * equipment_usd;
        let opex_usd_per_year = self.payroll_usd_per_year + self.running_share() * capex_usd;
        Project::new(capex_usd, opex_usd_per_year, energy_mwh_per_year)
    }

    /// Yearly maintenance as a share of the capital cost.
    pub(super) fn running_share(&self) -> f64 {
        let settings = &self.settings;
        match settings.maintenance_base {
            MaintenanceBase::Equipment => settings.maintenance_share / (1.0 + settings.other_share),
            MaintenanceBase::Capex => settings.maintenance_share,
        }
    }
}

//! The costs of the plant and of its reverse osmosis (Florido Ortega 2023).

use crate::finance::{Project, price_year};
use crate::plant::demand::Demand;
use crate::settings::{check, settings};

settings! {
    /// The curves are fits to the designs that Vega lists, from 1.4 to 100 MW net.
    pub(super) struct Costs {
        /// Before import; 63754 × MW^-0.41824 by default.
        capex_usd_per_kw: Option<f64> = None => "check::non_negative",
        /// Added to the capital cost.
        import_share: f64 = 0.10 => "check::non_negative",
        /// Operation, maintenance, repair and replacement a year, as a share of the cost before import; by size by default.
        running_share: Option<f64> = None => "check::share",
        /// The thesis's: the running cost is that of one MW of the plant.
        running_cost_of_one_mw: bool = false,
        /// The price year of these costs and of the electricity's prices.
        cost_year: u32 = 2023 => "price_year",
    }
}

impl Costs {
    /// Capital and yearly running cost.
    pub(super) fn of(&self, design_mw: f64) -> (f64, f64) {
        let before_import = 1000.0
            * design_mw
            * self
                .capex_usd_per_kw
                .unwrap_or_else(|| 63_754.0 * design_mw.powf(-0.418_24));
        let share = self.running_share.unwrap_or_else(|| {
            0.042_53 * design_mw.powf(-0.4632) + (0.019_92 + 0.006_336 * design_mw.ln()).max(0.0)
        });
        (
            before_import * (1.0 + self.import_share),
            share * before_import
                / if self.running_cost_of_one_mw {
                    design_mw
                } else {
                    1.0
                },
        )
    }
}

settings! {
    /// Reverse osmosis that polishes part of the distillate.
    pub(super) struct ReverseOsmosis {
        capacity_m3_per_day: f64 = 700.0 => "check::positive",
        /// The water to be polished; the capacity by default.
        demand: Option<Demand> = None,
        /// It comes out of the plant's sales.
        kwh_per_m3: f64 = 8.2 => "check::non_negative",
        /// What that electricity would cost from the grid, which is taken off the running cost.
        credit_usd_per_mwh: f64 = 128.33 => "check::non_negative",
        /// Of a plant of 1000 m³ a day.
        reference_capex_usd: f64 = 405_892.0 * 1.220_44 => "check::non_negative",
        /// Of a plant of 1000 m³ a day.
        reference_opex_usd_per_year: f64 = 343_100.0 * 1.220_44 => "check::non_negative",
        /// Finance keys for its price with debt and tax, laid over `water_finance`.
        #[schemars(with = "crate::finance::Terms")]
        finance: toml::Table = toml::Table::new(),
    }
}

impl ReverseOsmosis {
    /// With its output in m³, and its money times `money`.
    pub(super) fn project(&self, volume_m3: f64, import_share: f64, money: f64) -> Project {
        let scale = money * (self.capacity_m3_per_day / 1000.0).powf(0.8);
        let credit = money * self.credit_usd_per_mwh * self.kwh_per_m3 * volume_m3 / 1000.0;
        Project::new(
            scale * self.reference_capex_usd * (1.0 + import_share),
            scale * self.reference_opex_usd_per_year - credit,
            volume_m3,
        )
    }
}

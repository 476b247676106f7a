//! The plant's costs, which depend only on its capacity (Florido Ortega 2023).
//!
//! The curves are least-squares fits to the designs in Tables F.10 and F.11 of the thesis. They are
//! in dollars of 2023, for a net capacity `P` in MW.

use crate::conversions::KW_PER_MW;
use crate::finance::price_year;
use crate::settings::{check, settings};

/// The capital cost before import, in USD/kW.
const UNIT_CAPEX: PowerLaw = PowerLaw {
    at_one_mw: 63_754.0,
    exponent: -0.418_24,
};
/// Yearly operation and maintenance, as a share of the cost before import.
const MAINTENANCE_SHARE: PowerLaw = PowerLaw {
    at_one_mw: 0.042_53,
    exponent: -0.4632,
};
/// Yearly repair and replacement, as a share of the cost before import, is this at 1 MW.
const REPAIR_SHARE_AT_ONE_MW: f64 = 0.019_92;
/// That share grows by this much with each unit of `ln P`.
const REPAIR_SHARE_PER_LN_MW: f64 = 0.006_336;

/// A quantity that goes as a power of the capacity.
struct PowerLaw {
    at_one_mw: f64,
    exponent: f64,
}

impl PowerLaw {
    fn at(&self, capacity_mw: f64) -> f64 {
        self.at_one_mw * capacity_mw.powf(self.exponent)
    }
}

settings! {
    /// The curves are fits to the designs that Vega lists, from 1.4 to 100 MW net.
    pub(super) struct OpenCycleCosts {
        /// Before import; 63754 × MW^-0.41824 by default.
        capex_usd_per_kw: Option<f64> = None => "check::non_negative",
        /// Added to the capital cost.
        import_share: f64 = 0.10 => "check::non_negative",
        /// Operation, maintenance, repair and replacement a year, as a share of the cost before
        /// import; by size by default.
        running_share: Option<f64> = None => "check::share",
        /// The thesis's: the running cost is that of one MW of the plant.
        running_cost_of_one_mw: bool = false,
        /// The price year of these costs and of the electricity's prices.
        cost_year: u32 = 2023 => "price_year",
    }
}

/// What one plant costs, in the price year of its settings.
pub(super) struct PlantCost {
    pub(super) capex_usd: f64,
    pub(super) opex_usd_per_year: f64,
}

impl OpenCycleCosts {
    pub(super) fn of_capacity(&self, capacity_mw: f64) -> PlantCost {
        let unit_capex_usd_kw = self
            .capex_usd_per_kw
            .unwrap_or_else(|| UNIT_CAPEX.at(capacity_mw));
        let before_import_usd = KW_PER_MW * capacity_mw * unit_capex_usd_kw;

        let running_share = self
            .running_share
            .unwrap_or_else(|| fitted_running_share(capacity_mw));
        let mut opex_usd_per_year = running_share * before_import_usd;
        if self.running_cost_of_one_mw {
            opex_usd_per_year /= capacity_mw;
        }

        PlantCost {
            capex_usd: before_import_usd * (1.0 + self.import_share),
            opex_usd_per_year,
        }
    }
}

fn fitted_running_share(capacity_mw: f64) -> f64 {
    // The fit would turn negative for a plant far smaller than any of its points.
    let repair_share = REPAIR_SHARE_AT_ONE_MW + REPAIR_SHARE_PER_LN_MW * capacity_mw.ln();
    MAINTENANCE_SHARE.at(capacity_mw) + repair_share.max(0.0)
}

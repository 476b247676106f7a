//! The table that `plant --sweep` adds to an explanation.

use serde::Serialize;

use crate::plant::explain::PlantExplanation;
use crate::plant::results;

/// A plant at one value of one setting. A plant that is not feasible there has only a reason.
#[derive(Serialize)]
pub(in crate::cli) struct SweepRow {
    setting: String,
    /// It is as the user wrote it.
    value: String,
    cost_usd_per_mwh: Option<f64>,
    /// The change in the levelised cost from that of the plant as it was stated.
    change_pct: Option<f64>,
    energy_mwh_per_year: Option<f64>,
    npv_usd: Option<f64>,
    irr: Option<f64>,
    payback_years: Option<f64>,
    reason: Option<String>,
}

impl SweepRow {
    pub(in crate::cli) fn new(
        setting: &str,
        value: &str,
        changed: &PlantExplanation,
        base: &PlantExplanation,
    ) -> Self {
        let cost = levelised_cost(changed);
        let change_pct = match (cost, levelised_cost(base)) {
            (Some(cost), Some(base_cost)) => Some(100.0 * (cost / base_cost - 1.0)),
            _ => None,
        };

        Self {
            setting: setting.to_owned(),
            value: value.to_owned(),
            cost_usd_per_mwh: cost,
            change_pct,
            energy_mwh_per_year: changed.figure(&results::ENERGY),
            npv_usd: changed.figure(&results::NPV),
            irr: changed.figure(&results::IRR),
            payback_years: changed.figure(&results::PAYBACK),
            reason: changed.feasibility.reason.clone(),
        }
    }
}

/// The cost of electricity or of heat, whichever the plant makes.
fn levelised_cost(plant: &PlantExplanation) -> Option<f64> {
    Some(plant.economics.as_ref()?.break_even.tariff_usd_per_mwh)
}

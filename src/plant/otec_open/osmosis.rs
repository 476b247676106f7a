//! The reverse osmosis that polishes part of the distillate (Florido Ortega 2023).

use super::messages;
use super::settings::OpenCycleSettings;
use crate::conversions::KWH_PER_MWH;
use crate::error::Result;
use crate::finance::Project;
use crate::numerics::min_max;
use crate::plant::Context;
use crate::plant::demand::Demand;
use crate::settings::{check, merge, settings};

/// The thesis's costs are those of a plant of this size.
const REFERENCE_M3_PER_DAY: f64 = 1000.0;
/// In the thesis, both costs grow as the capacity to this power.
const SCALE_EXPONENT: f64 = 0.8;
/// The thesis brings the reference plant's costs to its own price level with this factor.
const PRICE_INDEX_RATIO: f64 = 1.220_44;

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
        reference_capex_usd: f64 = 405_892.0 * PRICE_INDEX_RATIO => "check::non_negative",
        /// Of a plant of 1000 m³ a day.
        reference_opex_usd_per_year: f64 = 343_100.0 * PRICE_INDEX_RATIO => "check::non_negative",
        /// Finance keys for its price with debt and tax, laid over `water_finance`.
        #[schemars(with = "crate::finance::Terms")]
        finance: toml::Table = toml::Table::new(),
    }
}

/// What the reverse osmosis takes and costs, which is the same in every cell.
#[derive(Clone, Copy)]
pub(super) struct Polishing {
    pub(super) energy_mwh_per_year: f64,
    /// The levelised cost on the plant's own terms of finance.
    pub(super) cost_usd_m3: Option<f64>,
    /// The price that also pays debt and tax.
    pub(super) price_usd_m3: Option<f64>,
}

impl ReverseOsmosis {
    /// Prices the polishing for a `plant`, whose water is priced on the terms of `water_finance`.
    pub(super) fn appraise(
        &self,
        context: &mut Context,
        plant: &OpenCycleSettings,
        water_finance: &toml::Table,
    ) -> Result<Polishing> {
        let daily_m3 = self.daily_m3(context)?;
        let full_year_m3: f64 = (0..12)
            .map(|month| plant.counted_days(month) * daily_m3[month])
            .sum();
        let yearly_m3 = plant.availability * full_year_m3;

        let price_factor = context.finance.price_factor(plant.costs.cost_year);
        let project = self.project(yearly_m3, plant.costs.import_share, price_factor);

        let mut finance_keys = water_finance.clone();
        merge(&mut finance_keys, self.finance.clone());
        let with_debt_and_tax = context.finance_with("finance", finance_keys)?;

        Ok(Polishing {
            energy_mwh_per_year: self.kwh_per_m3 * yearly_m3 / KWH_PER_MWH,
            cost_usd_m3: context.finance.levelised_cost(&project),
            price_usd_m3: with_debt_and_tax.levelised_cost(&project),
        })
    }

    /// The water that is polished each day of each month. It warns if that is above the capacity.
    fn daily_m3(&self, context: &mut Context) -> Result<[f64; 12]> {
        let capacity_m3 = self.capacity_m3_per_day;
        let Some(daily_m3) = Demand::daily_m3(self.demand.as_ref(), context)? else {
            return Ok([capacity_m3; 12]);
        };

        let (_, peak_m3) = min_max(daily_m3);
        if peak_m3 > capacity_m3 {
            context.warn(messages::osmosis_too_small(capacity_m3, peak_m3));
        }
        Ok(daily_m3)
    }

    /// The project, with its output in m³. `price_factor` brings its money to the finance's year.
    pub(super) fn project(&self, yearly_m3: f64, import_share: f64, price_factor: f64) -> Project {
        let relative_size = self.capacity_m3_per_day / REFERENCE_M3_PER_DAY;
        let cost_factor = price_factor * relative_size.powf(SCALE_EXPONENT);
        let electricity_credit_usd =
            price_factor * self.credit_usd_per_mwh * self.kwh_per_m3 * yearly_m3 / KWH_PER_MWH;
        Project::new(
            cost_factor * self.reference_capex_usd * (1.0 + import_share),
            cost_factor * self.reference_opex_usd_per_year - electricity_credit_usd,
            yearly_m3,
        )
    }
}

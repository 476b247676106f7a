//! The costs under which a run states its potential.

use toml::Table;

use crate::error::{Result, ensure};
use crate::settings::{self, List, check, settings};

const DEFAULT_CEILINGS_USD_PER_MWH: [f64; 6] = [100.0, 150.0, 200.0, 300.0, 500.0, 1000.0];
/// Each ceiling is a row of every summary. `supply_curve.csv` is the place for more.
const MAX_CEILINGS: usize = 100;

settings! {
    /// The keys of `[report]`.
    pub(crate) struct ReportSettings {
        /// Area, GW and TWh are stated at or under each of these levelised costs.
        cost_ceilings_usd_per_mwh: List<f64> = List(DEFAULT_CEILINGS_USD_PER_MWH.to_vec())
            => "check::non_negative",
        /// A price of electricity to compare the costs with, in dollars of `finance.price_year`.
        reference_price_usd_per_mwh: Option<f64> = None => "check::positive",
    }
}

impl ReportSettings {
    /// The ceilings come out in rising order, and each once.
    pub(crate) fn read(table: Table) -> Result<Self> {
        let mut report: Self = settings::parse(table, &[])?;
        let List(ceilings) = &mut report.cost_ceilings_usd_per_mwh;
        ceilings.sort_by(f64::total_cmp);
        ceilings.dedup();
        ensure(
            ceilings.len() <= MAX_CEILINGS,
            "cost_ceilings_usd_per_mwh",
            &format!("give at most {MAX_CEILINGS}; supply_curve.csv has the whole curve"),
        )?;
        Ok(report)
    }
}

/// The ceilings of one plant. They are in its own price year, as its raster of cost is.
#[derive(Debug, Clone)]
pub(crate) struct Ceilings {
    /// They are in rising order.
    pub(crate) listed: Vec<f64>,
    pub(crate) reference: Option<f64>,
}

impl Ceilings {
    /// `price_factor` brings the run's dollars to the plant's. It is `None` for heat, with which a
    /// price of electricity cannot be compared.
    pub(crate) fn new(report: &ReportSettings, price_factor: Option<f64>) -> Self {
        let reference = report.reference_price_usd_per_mwh.zip(price_factor);
        Self {
            listed: report.cost_ceilings_usd_per_mwh.0.clone(),
            reference: reference.map(|(price, factor)| price * factor),
        }
    }

    /// How many of them a cost exceeds.
    #[inline]
    pub(super) fn exceeded_by(&self, cost: f32) -> u8 {
        let cost = f64::from(cost);
        let listed = self.listed.partition_point(|&ceiling| ceiling < cost);
        listed as u8 + u8::from(self.reference.is_some_and(|price| price < cost))
    }
}

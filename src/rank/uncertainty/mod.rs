//! The spread of the levelised cost, when settings are drawn from distributions.
//!
//! No physics is run for a draw. A draw is a finance engine, three multipliers, and a value of each
//! varied cost setting. A cell's costs are linear in such a setting, so they are interpolated
//! between those of two plants, built with the setting's lowest and highest draw.
//!
//! - `sampling` makes each plant's draws, once for the run;
//! - `mix` finds a cell's costs, and their slope along each varied cost setting;
//! - `draws` prices those costs in a draw;
//! - `percentiles` finds the percentiles without pricing every draw in every cell.

mod distribution;
mod draws;
mod mix;
mod percentiles;
mod sampling;
mod top_ten;

use distribution::Distribution;
pub(crate) use draws::Draws;
pub(crate) use percentiles::DrawOrderMemo;
use serde::Deserialize;
use toml::{Table, Value};
pub(crate) use top_ten::top_ten_shares;

use crate::error::{Error, Result, ensure};
use crate::settings::{self, settings};

/// Every draw may hold a finance engine of its own, so their number is limited.
const MAX_SAMPLES: u32 = 100_000;
/// Every varied cost setting runs the plant three more times in each cell.
const MAX_VARIED: usize = 50;

const DISTRIBUTION_REMEDY: &str = "give one distribution, as in { uniform = [low, high] }, \
    { triangular = [low, likeliest, high] }, { normal = [mean, deviation] } or \
    { lognormal = [median, sigma] }";

settings! {
    /// The keys of `[uncertainty]`.
    pub(crate) struct Uncertainty {
        /// How many draws are made.
        samples: u32 = 1000,
        /// The same seed gives the same draws.
        seed: u64 = 1,
        /// Dotted keys, each with its distribution: uniform, triangular, normal or lognormal.
        #[schemars(with = "std::collections::BTreeMap<String, Distribution>")]
        vary: Table = Table::new(),
    }
}

/// One entry of `vary`.
struct VariedSetting {
    /// The dotted key of the setting, such as `finance.discount_rate`.
    key: String,
    distribution: Distribution,
}

impl Uncertainty {
    pub(crate) fn read(table: Table) -> Result<Self> {
        let uncertainty: Self = settings::parse(table, &[])?;

        let samples = uncertainty.samples;
        ensure(
            (2..=MAX_SAMPLES).contains(&samples),
            "samples",
            &format!("found {samples}; give from 2 to the limit of {MAX_SAMPLES}"),
        )?;

        let varied = uncertainty.varied_settings()?;
        ensure(
            (1..=MAX_VARIED).contains(&varied.len()),
            "vary",
            &format!(
                "give from 1 to {MAX_VARIED} settings, as in \
                 vary = {{ \"finance.discount_rate\" = {{ uniform = [0.06, 0.12] }} }}"
            ),
        )?;
        Ok(uncertainty)
    }

    /// The entries of `vary`, in the order of their keys.
    ///
    /// A dotted key may be written in quotes or as nested tables. If it is written both ways, the
    /// later entry holds.
    fn varied_settings(&self) -> Result<Vec<VariedSetting>> {
        let mut varied: Vec<VariedSetting> = Vec::new();
        let mut pending = Vec::from_iter(self.vary.clone());
        while let Some((key, value)) = pending.pop() {
            let place = format!("vary.{key}");
            let Value::Table(table) = value else {
                return Err(Error::setting(&place, DISTRIBUTION_REMEDY));
            };

            if !Distribution::is_named_in(&table) {
                for (inner_key, value) in table {
                    pending.push((format!("{key}.{inner_key}"), value));
                }
                continue;
            }

            let distribution = Distribution::deserialize(Value::Table(table))
                .map_err(|error| Error::setting(&place, DISTRIBUTION_REMEDY).caused_by(error))?;
            if varied.iter().all(|setting| setting.key != key) {
                distribution.check().map_err(|error| error.under(&place))?;
                varied.push(VariedSetting { key, distribution });
            }
        }

        varied.sort_by(|a, b| a.key.cmp(&b.key));
        Ok(varied)
    }
}

//! Settings whose draws under `[uncertainty]` cannot move the levelised cost.

use super::{COST, Setup, is_within, setting_has_no_effect};
use crate::finance::Terms;
use crate::plant::ConfiguredPlant;
use crate::text::{Notice, Text};

/// These limits choose a design, and reject no cell.
const DESIGN_LIMITS: [&str; 1] = ["max_fixed_depth_m"];

/// These settings bear on totals, on prices or on other products, and on no cost of energy.
const BESIDE_THE_COST: [&str; 21] = [
    "spacing_m",
    "demand_mwh_per_year",
    "fuel_co2_kg_per_gj",
    "fuel_usd_per_gal",
    "baseline_fuel_gal",
    "loop_flow_kg_s",
    "steam_enthalpy_rise_kj_kg",
    "electricity_usd_per_mwh",
    "days_in_every_month",
    "water_finance",
    "reverse_osmosis.credit_usd_per_mwh",
    "reverse_osmosis.reference_capex_usd",
    "reverse_osmosis.reference_opex_usd_per_year",
    "reverse_osmosis.finance",
    "contract.sell_usd_per_mwh",
    "contract.buy_usd_per_mwh",
    "contract.certificate_usd_per_mwh",
    "contract.load_mwh_per_year",
    "contract.self_consumption_share",
    "contract.utc_offset_hours",
    "boiler.blowdown",
];

impl ConfiguredPlant {
    /// The notice for draws of one of its own keys, if they do nothing. It is asked of the plant
    /// as one of the draws has it.
    pub(crate) fn notice_of_idle_draws(&self, key: &str) -> Option<Notice> {
        let cause = if is_siting_rule(key) {
            Text::new(
                "it is a siting rule, and the draws of `[uncertainty]` price only the cells that \
                 are feasible without them. Compare runs with other values of it",
                "es una regla de emplazamiento, y las muestras de `[uncertainty]` solo valoran las \
                 celdas que son factibles sin ellas. Compare corridas con otros valores",
            )
        } else if BESIDE_THE_COST.iter().any(|listed| is_within(key, listed)) {
            Text::new(
                "the draws of `[uncertainty]` vary only that cost, of which it is no part",
                "las muestras de `[uncertainty]` solo varían ese costo, del que no forma parte",
            )
        } else {
            Setup::of(self).rule_against(key)?.cause
        };
        let place = format!("uncertainty.vary.plants.{}.{key}", self.name);
        Some(setting_has_no_effect(&place, COST, cause))
    }

    /// The notice for draws of a key of its finance, if it does nothing under the `terms` of any
    /// draw. `varied_key` is its entry in `vary`.
    pub(crate) fn notice_of_idle_finance_draws<'a>(
        &self,
        varied_key: &str,
        finance_key: &str,
        terms: impl Iterator<Item = &'a Terms>,
    ) -> Option<Notice> {
        let mut rule = None;
        for terms in terms {
            let setup = Setup { plant: self, terms };
            rule = Some(setup.rule_against_finance(finance_key)?);
        }
        Some(rule?.notice(&format!("uncertainty.vary.{varied_key}")))
    }
}

/// Whether a plant's key only rejects cells. Every such key is named as a least or a most.
fn is_siting_rule(key: &str) -> bool {
    let is_limit = key.starts_with("min_") || key.starts_with("max_");
    is_limit && !DESIGN_LIMITS.contains(&key)
}

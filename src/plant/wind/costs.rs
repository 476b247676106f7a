//! A farm's capital and running costs, from its unit costs and from what the settings give.

use super::network::Network;
use super::settings::WindSettings;
use super::turbine::{Siting, Turbine};
use crate::finance::Engine;

/// The price year of all built-in costs.
const BUILT_IN_COST_YEAR: u32 = 2022;

/// A utility farm on land, in the moderate case of NREL's Annual Technology Baseline 2024.
const ONSHORE_CAPEX_USD_PER_KW: f64 = 1472.0;
const ONSHORE_OPEX_USD_PER_KW_YEAR: f64 = 32.4;

/// A small farm's yearly running cost, as a share of its capital cost (Ángeles Pérez 2023).
pub(super) const SMALL_FARM_OM_SHARE: f64 = 0.02;

/// Built-in costs in 2022 USD, which apply unless the settings give others.
#[derive(Debug, Clone, Copy)]
pub(super) struct WindUnitCosts {
    pub(super) capex_usd_per_kw: f64,
    pub(super) opex_usd_per_kw_year: f64,
}

impl WindUnitCosts {
    pub(super) fn on_land(turbine: &Turbine) -> Self {
        Self {
            capex_usd_per_kw: match turbine.small_farm {
                Some(farm) => farm.capex_usd_per_kw,
                None => ONSHORE_CAPEX_USD_PER_KW,
            },
            opex_usd_per_kw_year: ONSHORE_OPEX_USD_PER_KW_YEAR,
        }
    }
}

/// What is known of a farm's costs before its site is. Money is in the finance's price year.
pub(super) struct FarmCosts {
    capacity_kw: f64,
    /// This brings the built-in costs to the finance's price year.
    pub(super) built_in_price_factor: f64,
    given_capex_usd_per_kw: Option<f64>,
    given_opex_usd_per_kw_year: Option<f64>,
    /// The yearly running cost as a share of the capital cost. It takes the place of the built-in
    /// running cost, and adds to a given one.
    om_share: Option<f64>,
    /// The collection network's cost, where that is added to the farm's.
    added_network_usd: f64,
}

impl FarmCosts {
    pub(super) fn new(
        settings: &WindSettings,
        turbine: &Turbine,
        capacity_kw: f64,
        network: Option<&Network>,
        finance: &Engine,
    ) -> Self {
        let built_in_price_factor = finance.price_factor(BUILT_IN_COST_YEAR);
        let given_price_factor = finance.price_factor(settings.cost_year);
        let in_price_year = |usd: f64| usd * given_price_factor;

        let is_small_on_land = turbine.small_farm.is_some() && turbine.siting == Siting::Onshore;
        let om_share = if is_small_on_land && settings.opex_usd_per_kw_year.is_none() {
            Some(settings.om_share.unwrap_or(SMALL_FARM_OM_SHARE))
        } else {
            settings.om_share
        };

        let added_network_usd = match (network, &settings.network) {
            (Some(network), Some(network_settings)) if network_settings.add_to_capex => {
                network.cost_usd * built_in_price_factor
            }
            _ => 0.0,
        };

        Self {
            capacity_kw,
            built_in_price_factor,
            given_capex_usd_per_kw: settings.capex_usd_per_kw.map(in_price_year),
            given_opex_usd_per_kw_year: settings.opex_usd_per_kw_year.map(in_price_year),
            om_share,
            added_network_usd,
        }
    }

    pub(super) fn capex_usd(&self, built_in: WindUnitCosts, multiplier: f64) -> f64 {
        let usd_per_kw = self
            .given_capex_usd_per_kw
            .unwrap_or(built_in.capex_usd_per_kw * self.built_in_price_factor);
        multiplier * (self.capacity_kw * usd_per_kw) + self.added_network_usd
    }

    pub(super) fn opex_usd_per_year(&self, built_in: WindUnitCosts, capex_usd: f64) -> f64 {
        let usd_per_kw_year = match self.given_opex_usd_per_kw_year {
            Some(given) => given,
            None if self.om_share.is_some() => 0.0,
            None => built_in.opex_usd_per_kw_year * self.built_in_price_factor,
        };
        self.capacity_kw * usd_per_kw_year + self.running_share() * capex_usd
    }

    /// The share of the capital cost that recurs each year as running cost.
    pub(super) fn running_share(&self) -> f64 {
        self.om_share.unwrap_or(0.0)
    }
}

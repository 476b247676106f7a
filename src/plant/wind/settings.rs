//! The keys of the `wind` model.

use serde::{Deserialize, Serialize};

use super::contract::Contract;
use super::mast::Mast;
use super::network::NetworkSettings;
use super::offshore::{Foundation, MAX_FIXED_DEPTH_M};
use super::turbine::{Regulation, Siting};
use crate::finance::price_year;
use crate::settings::{check, settings};

settings! {
    /// The defaults bring NRWAL's offshore costs to those of NREL's Annual Technology Baseline
    /// 2024.
    pub(super) struct ByFoundation {
        fixed: f64 = 1.27 => "check::non_negative",
        floating: f64 = 1.83 => "check::non_negative",
    }
}

impl ByFoundation {
    pub(super) fn same(factor: f64) -> Self {
        Self {
            fixed: factor,
            floating: factor,
        }
    }

    pub(super) fn get(&self, foundation: Foundation) -> f64 {
        match foundation {
            Foundation::Fixed => self.fixed,
            Foundation::Floating => self.floating,
        }
    }
}

// A factor on the capital cost: one number, or one for each kind of foundation. This is no doc
// comment, because that would show in the schema.
#[derive(Debug, Clone, Serialize, schemars::JsonSchema)]
#[serde(untagged)]
pub(super) enum CapexMultiplier {
    Same(f64),
    ByFoundation(ByFoundation),
}

// An untagged enum's derived reader would say only that no variant matched, and not what is wrong.
impl<'de> Deserialize<'de> for CapexMultiplier {
    fn deserialize<D: serde::Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        use serde::de::Error;

        match toml::Value::deserialize(from)? {
            toml::Value::Table(table) => crate::settings::parse(table, &[])
                .map(Self::ByFoundation)
                .map_err(D::Error::custom),
            other => check::non_negative(other)
                .map(Self::Same)
                .map_err(|error| D::Error::custom(error.message())),
        }
    }
}

settings! {
    pub(super) struct WindSettings {
        /// iea_15mw, nrel_5mw, iea_3p4mw, atb_5p5mw, skystream_3p7, enair_200l, enair_200,
        /// enair_70pro, or the path of a curve.
        turbine: Option<String> = None,
        /// A CSV file with `wind_speed_m_s` and `power_kw`, in place of the turbine's curve.
        power_curve: Option<String> = None,
        /// offshore or onshore; the turbine's by default.
        siting: Option<Siting> = None,
        /// The turbine's, or else the curve's largest value.
        rated_kw: Option<f64> = None => "check::positive",
        /// The turbine's by default.
        rotor_m: Option<f64> = None => "check::positive",
        /// The turbine's by default.
        hub_height_m: Option<f64> = None => "check::height",
        /// pitch or stall; the turbine's by default.
        regulation: Option<Regulation> = None,
        /// In the farm: 600 MW offshore, 30 onshore, and about 200 kW of small ones.
        turbines: Option<u32> = None => "check::count",
        /// Across and along the wind, in rotor diameters; 4 by 8 onshore. Offshore they give
        /// 4 MW/km² in version 2, and are otherwise 7 by 7.
        spacing_diameters: Option<[f64; 2]> = None => "check::positive",

        /// That of `[resource]` by default.
        shear_exponent: Option<f64> = None => "check::share",
        /// That of `[resource]` by default.
        roughness_m: Option<f64> = None => "check::roughness",
        /// That of `[resource]` by default.
        weibull_k: Option<f64> = None => "check::weibull_shape",
        /// Allow for the air's density at the hub.
        density_correction: bool = true,
        /// A factor on every speed.
        speed_scale: f64 = 1.0 => "check::ratio",
        /// Scale speeds to a mast's, over their common times.
        mast: Option<Mast> = None,
        /// Scale speeds to the input `wind_atlas`, if it is given.
        use_atlas: bool = true,
        /// A lower mean speed at the hub is rejected; 4 for a small turbine in version 2.
        min_wind_speed_m_s: Option<f64> = None => "check::non_negative",
        /// A lower mean speed at 100 m is rejected; in version 2, 7 offshore and 5.8 onshore.
        min_wind_speed_100m_m_s: Option<f64> = None => "check::non_negative",
        /// The farm's net energy, in place of the wind's.
        energy_mwh_per_year: Option<f64> = None => "check::positive",

        /// 0.10, or a small farm's own.
        wake_loss: Option<f64> = None => "check::loss",
        /// Offshore by wave height and distance; 0.055 onshore.
        availability_loss: Option<f64> = None => "check::loss",
        /// Offshore by depth and distance; 0.02 onshore, or the network's.
        electrical_loss: Option<f64> = None => "check::loss",
        /// About 0.026 offshore and 0.089 onshore.
        other_loss: Option<f64> = None => "check::loss",

        /// Offshore by depth and distance; 1472 onshore, or a small farm's own.
        capex_usd_per_kw: Option<f64> = None => "check::non_negative",
        /// Offshore by wave height and distance; 32.4 onshore.
        opex_usd_per_kw_year: Option<f64> = None => "check::non_negative",
        /// Running cost a year as a share of the capital cost; 0.02 for small farms.
        om_share: Option<f64> = None => "check::share",
        /// Scales the capital cost: a number, or offshore `{ fixed = 1.27, floating = 1.83 }`,
        /// which is the default there.
        capex_multiplier: Option<CapexMultiplier> = None,
        /// The price year of the costs that are given here.
        cost_year: u32 = 2022 => "price_year",
        /// Deeper water takes floating foundations.
        max_fixed_depth_m: f64 = MAX_FIXED_DEPTH_M => "check::depth",
        /// Mean significant wave height, where no wave input of a year or more gives it.
        mean_hs_m: f64 = 1.5 => "check::wave_height",
        /// Share of the installation's time lost to weather; 0.2 fixed and 0.4 floating.
        weather_downtime: Option<f64> = None => "check::loss",
        /// Line from the landing to the grid.
        onshore_spur_km: f64 = 0.0 => "check::distance",

        /// A small farm's collection network.
        network: Option<NetworkSettings> = None,
        /// How an onshore farm is paid, in place of `finance.tariff_usd_per_mwh`.
        contract: Option<Contract> = None,
    }
}

//! The keys of `[resource]`.

use super::wave::FluxMethod;
use super::wave::nearshore::NearshoreMode;
use super::wind::Estimator;
use crate::settings::{check, settings};

settings! {
    /// The keys of `[resource]`.
    pub(crate) struct ResourceSettings {
        /// More layers than the usual ones.
        layers: Vec<String> = Vec::new(),
        /// Smaller land is no shore to land a cable on.
        min_landing_area_km2: f64 = 1.0 => "check::non_negative",
        /// A smaller basin below sea level, cut off from the sea, is land.
        min_enclosed_sea_km2: f64 = 50_000.0 => "check::non_negative",
        /// Height above sea level of an enclosed sea or a lake: -28 for the Caspian.
        water_level_m: Option<f64> = None => "check::elevation",
        /// Depth of the warm-water intake.
        warm_depth_m: f64 = 20.0 => "check::depth",
        /// Depth of the cold-water intake.
        cold_depth_m: f64 = 1000.0 => "check::depth",
        /// Cold water that may be drawn, per unit of sea area. OTEC totals are proportional to it.
        cold_withdrawal_m_per_year: f64 = 4.0 => "check::positive",
        /// Warm flow over cold flow, in the power density of Nihous.
        nihous_flow_ratio: f64 = 2.0 => "check::positive",
        /// How wave power allows for depth: spectral, bulk or deep.
        flux_method: FluxMethod = FluxMethod::Spectral,
        /// Peak enhancement of the JONSWAP spectrum that is assumed.
        jonswap_gamma: f64 = 3.3 => "check::one_to_hundred",
        /// Energy period over peak period; from the spectrum by default.
        te_over_tp: Option<f64> = None => "check::ratio",
        /// Energy period over mean period; from the spectrum by default.
        te_over_tm01: Option<f64> = None => "check::ratio",
        /// Energy period over zero-crossing period; from the spectrum by default.
        te_over_tm02: Option<f64> = None => "check::ratio",
        /// For wave power.
        seawater_density_kg_m3: f64 = 1025.0 => "check::positive",
        /// For wave power.
        gravity_m_s2: f64 = 9.806_65 => "check::positive",
        /// Boats can work below this wave height.
        access_hs_m: f64 = 1.5 => "check::positive",
        /// Whether waves are traced to each cell: auto, on or off. It is auto from version 2 on,
        /// and off in version 1.
        nearshore: Option<NearshoreMode> = None,
        /// How far from a cell land and shoals can shelter it.
        nearshore_reach_km: f64 = 100.0 => "check::ray_reach",
        /// Rays from each cell, for each wave period.
        nearshore_rays: u32 = 72 => "check::ray_count",
        /// Standard deviation of the waves' directions about their mean.
        directional_spread_deg: f64 = 30.0 => "check::spread",
        /// The JONSWAP coefficient of bottom friction; 0 turns it off.
        bottom_friction_m2_s3: f64 = 0.038 => "check::friction",
        /// Highest significant wave height over depth.
        breaker_ratio: f64 = 0.45 => "check::breaker_ratio",
        /// Whether the wave model already allows for the coast; false if it ignores islands.
        waves_feel_coast: bool = true,
        /// Longitude and latitude of a wave series in a table; the deep open sea by default.
        waves_position_deg: Option<[f64; 2]> = None => "check::degrees",
        /// Height of the wind layers.
        wind_height_m: f64 = 100.0 => "check::height",
        /// Power-law exponent in place of the one that the data give; with one level, 0.11 at
        /// sea and 0.143 on land.
        shear_exponent: Option<f64> = None => "check::share",
        /// Roughness length, to use the log law.
        roughness_m: Option<f64> = None => "check::roughness",
        /// How a series is fitted: moment, empirical, energy_pattern or mle.
        weibull_method: Estimator = Estimator::Moment,
        /// Weibull shape assumed for mean speeds.
        weibull_k: f64 = 2.0 => "check::weibull_shape",
        /// Local time less UTC, for tables by the hour; from the longitude by default.
        utc_offset_hours: Option<f64> = None => "check::utc_offset",
    }
}

//! The siting rules that apply where a plant's settings give none.
//!
//! Each version of the pipeline has its own set, so that a stored study keeps its results.

/// The defaults of one class of wind farm.
#[derive(Debug, Clone, Copy)]
pub(crate) struct WindSiting {
    pub(crate) min_speed_100m_m_s: Option<f64>,
    pub(crate) min_hub_speed_m_s: Option<f64>,
    pub(crate) min_depth_m: Option<f64>,
    pub(crate) min_distance_km: Option<f64>,
    /// The turbines are spaced evenly to give this, in place of the model's spacing.
    pub(crate) density_mw_per_km2: Option<f64>,
}

impl WindSiting {
    const ANYWHERE: Self = Self {
        min_speed_100m_m_s: None,
        min_hub_speed_m_s: None,
        min_depth_m: None,
        min_distance_km: None,
        density_mw_per_km2: None,
    };
}

#[derive(Debug)]
pub(crate) struct SitingDefaults {
    pub(crate) offshore_wind: WindSiting,
    pub(crate) onshore_wind: WindSiting,
    /// For turbines on land of up to [`MAX_SMALL_TURBINE_KW`], whose hubs are far below 100 m.
    pub(crate) small_wind: WindSiting,
    pub(crate) max_lcoe_usd_per_mwh: Option<f64>,
}

/// The usual upper limit of a small wind turbine.
pub(super) const MAX_SMALL_TURBINE_KW: f64 = 100.0;

impl SitingDefaults {
    /// Only each model's own limits apply. `seascreen plant` always has these.
    pub(crate) const NONE: Self = Self {
        offshore_wind: WindSiting::ANYWHERE,
        onshore_wind: WindSiting::ANYWHERE,
        small_wind: WindSiting::ANYWHERE,
        max_lcoe_usd_per_mwh: None,
    };

    /// A cell is feasible only where someone might build.
    pub(crate) const REALISTIC: Self = Self {
        // The speed and the density are those of the World Bank's technical potential (ESMAP 2021).
        // The cost fits start at that depth, and the distance is assumed.
        offshore_wind: WindSiting {
            min_speed_100m_m_s: Some(7.0),
            min_hub_speed_m_s: None,
            min_depth_m: Some(10.0),
            min_distance_km: Some(5.0),
            density_mw_per_km2: Some(4.0),
        },
        // Both speeds are the least of a good site in the US Energy Information Administration's
        // "Where wind power is harnessed", which names no height.
        onshore_wind: WindSiting {
            min_speed_100m_m_s: Some(5.8),
            ..WindSiting::ANYWHERE
        },
        small_wind: WindSiting {
            min_hub_speed_m_s: Some(4.0),
            ..WindSiting::ANYWHERE
        },
        // It is assumed, at about ten times what diesel power costs on a remote island.
        max_lcoe_usd_per_mwh: Some(5000.0),
    };
}

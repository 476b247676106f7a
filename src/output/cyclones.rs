//! What a run found of cyclones.

use indexmap::IndexMap;
use serde::Serialize;

use crate::resource::cyclone::StormAtPlace;

/// The fields that are serialised are the keys of `cyclones` in `summary.json`.
#[derive(Debug, Serialize)]
pub(crate) struct CycloneSummary {
    pub(crate) built_in_tracks: bool,
    pub(crate) first_year: u32,
    pub(crate) last_year: u32,
    pub(crate) return_period_years: f64,
    pub(crate) pool_radius_km: f64,
    /// The region's highest `cyclone_wind`. It is `None` if no cell has data.
    pub(crate) highest_wind_m_s: Option<f64>,
    /// The region's highest `cyclone_max_wind`.
    pub(crate) highest_max_wind_m_s: Option<f64>,
    /// The area for which the user's tracks lack a basin.
    pub(crate) no_data_km2: f64,
    /// Each plant is under its name.
    pub(crate) plants: IndexMap<String, PlantCyclones>,
    /// The strongest storm at each port that is the nearest to a ranked site, strongest first.
    pub(crate) ports: IndexMap<String, StormAtPlace>,
}

#[derive(Debug, Serialize)]
pub(crate) struct PlantCyclones {
    pub(crate) strongest_storm_at_best_site: Option<StormAtPlace>,
    /// A wind plant's feasible area by the name of the class that it needs.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub(crate) feasible_km2_by_class: IndexMap<&'static str, f64>,
}

impl CycloneSummary {
    /// Whether a map of `cyclone_wind` would show anything.
    pub(crate) fn has_map(&self) -> bool {
        self.highest_wind_m_s > Some(0.0)
    }
}

//! A turbine's gross yield in a cell.
//!
//! The [`TurbineOutput`] is worked out at the nodes of the wind input. What is finer than those, an
//! atlas or the cell's elevation, then scales the speeds of each cell.

use super::atlas::Atlas;
use super::mast::MastComparison;
use super::output::{Correction, PowerModel, ScaleTable, TurbineOutput, TurbineYield};
use super::settings::WindSettings;
use super::turbine::Turbine;
use super::{MAX_SPEED_CORRECTION, MIN_SPEED_CORRECTION, messages};
use crate::cell::{Cell, Slot, Surface};
use crate::conversions::DEGREES_PER_HOUR;
use crate::error::Result;
use crate::plant::{Context, SiteTable};
use crate::resource::wind::{Profile, Rose, SpeedByHour, WIND, WindStatistics, WindSummary, air};
use crate::resource::{Climate, ResourceSettings};

/// The thinnest and the thickest air that a hub on land is assumed to be in, as a share of the
/// standard density.
const MIN_DENSITY_RATIO: f64 = 0.5;
const MAX_DENSITY_RATIO: f64 = 1.06;
/// The height at which atlases and national studies state the wind.
const REFERENCE_HEIGHT_M: f64 = 100.0;

/// How a farm's output comes from the wind input.
pub(super) struct WindEnergy {
    output: TurbineOutput,
    slot: Slot,
    /// The statistics of the wind at 100 m, if a rule needs them.
    at_100_m: Option<Slot>,
    hub_m: f64,
    /// The user's factor on every speed, times the mast's.
    speed_scale: f64,
    /// Whether the air's density is left to the cell's elevation.
    air_follows_elevation: bool,
    atlas: Option<Atlas>,
    mast: Option<MastComparison>,
    rose: Option<Rose>,
    /// The profile for the table by hour, if the record has dated instants.
    hourly_profile: Option<Profile>,
    /// Local time less UTC, unless it is to come from the longitude.
    utc_offset_hours: Option<f64>,
}

/// The wind at the hub in one cell, and what a turbine makes of it before losses.
pub(super) struct HubWind {
    pub(super) mean_speed_m_s: f64,
    pub(super) gross: TurbineYield,
    /// The factor on the record's speeds, from the user, a mast and an atlas.
    correction: f64,
}

impl WindEnergy {
    pub(super) fn new(
        context: &mut Context,
        settings: &WindSettings,
        turbine: &Turbine,
        model: PowerModel,
    ) -> Result<Self> {
        let hub_m = turbine.hub_m;
        let surface = turbine.siting.surface();
        let resource = resource_settings(context.registry.settings, settings);
        let mut profile = Profile::new(context.registry, WIND, &resource, hub_m, surface)?;
        if !settings.density_correction {
            profile = profile.without_air();
        }

        let mut mast = None;
        let mut atlas = None;
        if let Some(mast_settings) = &settings.mast {
            let comparison = mast_settings.compare(context, &resource, surface);
            mast = Some(comparison.map_err(|error| error.under("mast"))?);
        } else if settings.use_atlas {
            atlas = Atlas::new(context, &resource, surface)?;
        }
        let speed_scale = settings.speed_scale * mast.map_or(1.0, |mast| mast.ratio);

        // Without its own temperature and pressure, the air is the standard atmosphere's: one
        // density at sea, and the cell's on land.
        let has_standard_air = settings.density_correction && !profile.has_air();
        let air_follows_elevation = has_standard_air && surface == Surface::Land;
        let mut correction = if has_standard_air && surface == Surface::Sea {
            model.air_correction(air::standard_density(hub_m))
        } else {
            Correction::NONE
        };
        correction.speed *= speed_scale;
        let scales = scale_table(&model, atlas.is_some(), air_follows_elevation);

        let record = context.registry.record(WIND)?;
        let mut hourly_profile = None;
        if profile.is_instantaneous() && record.timeline.is_dated() {
            hourly_profile = Some(profile.clone().without_air());
        } else if model.has_hourly_market() {
            context.warn(messages::wind_unrelated_to_load());
        }
        let contract = settings.contract.as_ref();
        let contract_offset_hours = contract.map(|contract| contract.utc_offset_hours);

        let mut at_100_m = None;
        if settings.min_wind_speed_100m_m_s > Some(0.0) {
            let registry = &mut *context.registry;
            let profile = Profile::new(registry, WIND, &resource, REFERENCE_HEIGHT_M, surface)?;
            at_100_m = Some(registry.add(WindStatistics {
                source: WIND,
                profile,
                estimator: None,
            }));
        }

        let output = TurbineOutput::new(profile, model, correction, scales);
        Ok(Self {
            slot: context.registry.add(output.clone()),
            output,
            at_100_m,
            hub_m,
            speed_scale,
            air_follows_elevation,
            atlas,
            mast,
            rose: Rose::new(record, hub_m),
            hourly_profile,
            utc_offset_hours: resource.utc_offset_hours.or(contract_offset_hours),
        })
    }

    pub(super) fn has_atlas(&self) -> bool {
        self.atlas.is_some()
    }

    pub(super) fn at(&self, cell: &Cell) -> Option<HubWind> {
        let results = cell.get(self.slot)?;
        let to_atlas = match self.atlas_ratio(cell) {
            Some(ratio) => ratio.clamp(MIN_SPEED_CORRECTION, MAX_SPEED_CORRECTION),
            None => 1.0,
        };
        let air = if self.air_follows_elevation {
            let density = air::standard_density(cell.elevation_m + self.hub_m);
            self.output.model.air_correction(density)
        } else {
            Correction::NONE
        };

        let at_density = self.output.yield_at(results, to_atlas * air.speed);
        let mut gross = at_density.times_power(air.power);
        // A curve may pass its rating a little in some winds, but a year's mean may not.
        if gross.capacity_factor > 1.0 {
            gross = gross.times_power(1.0 / gross.capacity_factor);
            gross.capacity_factor = 1.0;
        }
        Some(HubWind {
            mean_speed_m_s: TurbineOutput::hub_speed_m_s(results) * self.speed_scale * to_atlas,
            correction: self.speed_scale * to_atlas,
            gross,
        })
    }

    /// The mean speed at 100 m, corrected as that at the `hub` is, if a rule has asked for it.
    pub(super) fn speed_at_100_m(&self, cell: &Cell, hub: &HubWind) -> Option<f64> {
        let summary = WindSummary::from_results(cell.get(self.at_100_m?)?);
        Some(summary.mean_speed_m_s * hub.correction)
    }

    /// By how much the wind input's mean speed exceeds the atlas's.
    pub(super) fn bias_pct(&self, cell: &Cell) -> Option<f64> {
        Some(100.0 * (1.0 / self.atlas_ratio(cell)? - 1.0))
    }

    fn atlas_ratio(&self, cell: &Cell) -> Option<f64> {
        self.atlas?.ratio(cell)
    }

    /// Each month's capacity factor over the year's.
    pub(super) fn monthly_shape(&self, cell: &Cell) -> Option<[f64; 12]> {
        self.output.monthly_shape(cell.get(self.slot)?)
    }

    /// The tables that describe a site's wind, as far as the record allows.
    pub(super) fn tables(&self, cell: &Cell, climate: &dyn Climate) -> Result<Vec<SiteTable>> {
        let mut tables = Vec::new();
        if let Some(mast) = self.mast {
            tables.push(SiteTable::new("mast", &[mast]));
        }

        if let Some(rose) = &self.rose
            && let Some(results) = climate.at(rose, cell.lon, cell.lat)?
        {
            tables.push(SiteTable::new("wind_rose", &Rose::table(&results)));
        }

        if let Some(profile) = &self.hourly_profile {
            let zone_offset_hours = (cell.lon / DEGREES_PER_HOUR).round();
            let by_hour = SpeedByHour {
                profile: profile.clone(),
                utc_offset_hours: self.utc_offset_hours.unwrap_or(zone_offset_hours),
            };
            if let Some(results) = climate.at(&by_hour, cell.lon, cell.lat)? {
                let rows = SpeedByHour::table(&results);
                tables.push(SiteTable::new("unscaled_hub_speed_by_hour", &rows));
            }
        }
        Ok(tables)
    }
}

/// The run's resource settings, with the farm's own height law and Weibull shape if it has them.
fn resource_settings(shared: &ResourceSettings, settings: &WindSettings) -> ResourceSettings {
    let mut resource = shared.clone();
    if settings.shear_exponent.is_some() || settings.roughness_m.is_some() {
        resource.shear_exponent = settings.shear_exponent;
        resource.roughness_m = settings.roughness_m;
    }
    if let Some(shape) = settings.weibull_k {
        resource.weibull_k = shape;
    }
    resource
}

/// A table that spans every factor by which a cell may scale its speeds.
fn scale_table(model: &PowerModel, has_atlas: bool, air_follows_elevation: bool) -> ScaleTable {
    let mut min_factor = 1.0;
    let mut max_factor = 1.0;
    if has_atlas {
        min_factor = MIN_SPEED_CORRECTION;
        max_factor = MAX_SPEED_CORRECTION;
    }
    if air_follows_elevation {
        let speed_factor = |ratio: f64| model.air_correction(ratio * air::STANDARD_DENSITY).speed;
        min_factor *= speed_factor(MIN_DENSITY_RATIO);
        max_factor *= speed_factor(MAX_DENSITY_RATIO);
    }
    ScaleTable::spanning(min_factor, max_factor)
}

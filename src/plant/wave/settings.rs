//! The settings of a wave farm, other than its costs.
//!
//! The default downtime is that of NREL's System Advisor Model (SAM). The spacing and the minimum
//! wave power are assumed. "The thesis" is Sánchez Carranza (2022).

use super::layout::{FarmLayout, Shadowing};
use super::power_matrix::Lookup;
use crate::plant::cable::CableSettings;
use crate::record::PeriodKind;
use crate::resource::wave::FluxMethod;
use crate::settings::{check, settings};

settings! {
    pub(super) struct WaveSettings {
        /// rm3, rm5 or rm6; aws, wave_dragon, pelamis, aquabuoy or oyster with `power_matrix`; or
        /// the path of a matrix.
        device: Option<String> = None,
        /// A CSV file of kW by wave height and period.
        power_matrix: Option<String> = None,
        /// The matrix's kind of period, in place of what its corner cell says.
        period_kind: Option<PeriodKind> = None,
        /// How the matrix is read: bilinear or nearest.
        lookup: Lookup = Lookup::Bilinear,
        /// Of one converter; the device's, or else the matrix's largest value.
        rated_kw: Option<f64> = None => "check::positive",
        /// Converters in the farm; 100, or as many as `layout` holds.
        devices: Option<u32> = None => "check::count",
        /// Staggered rows, with their shadowing.
        layout: Option<FarmLayout> = None,
        /// With a layout: upstream or thesis.
        shadowing: Shadowing = Shadowing::Upstream,
        /// Output over that of lone converters; 1, or the layout's.
        array_efficiency: Option<f64> = None => "check::efficiency",
        /// Between converters, for totals over an area.
        spacing_m: f64 = 600.0 => "check::positive",
        /// Share of the year out of operation.
        downtime: f64 = 0.05 => "check::loss",
        /// A flat loss in place of the cable's. As in SAM, it is added to the downtime.
        transmission_loss: Option<f64> = None => "check::loss",
        /// Share of the output that the farm uses itself.
        own_use: f64 = 0.0 => "check::loss",
        cable: CableSettings = CableSettings::default(),
        /// How the rule on wave power allows for depth; that of `[resource]` by default.
        flux_method: Option<FluxMethod> = None,
        /// Weaker waves are rejected.
        min_wave_power_kw_m: f64 = 5.0 => "check::non_negative",
        /// A higher 50-year wave height is rejected.
        max_hs_50_m: Option<f64> = None => "check::positive",
        /// Above this a converter counts as generating.
        generating_threshold_kw: f64 = 0.0 => "check::non_negative",
        /// A port's or a town's demand, to compare the energy with.
        demand_mwh_per_year: Option<f64> = None => "check::positive",
        /// The farm's energy with shadowing and before losses, in place of the waves'.
        energy_mwh_per_year: Option<f64> = None => "check::positive",
        /// The thesis's factor on the energy, which is a rounding error and no loss.
        plant_factor: f64 = 1.0 => "check::efficiency",
    }
}

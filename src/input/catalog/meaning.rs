//! Telling from a variable's description that it is not the quantity that its name suggests.

use super::Description;
use crate::input::dataset::Variable;
use crate::input::units::Unit;

/// The words by which a file shows a variable to be one quantity, or something else.
pub(in crate::input) struct Meaning {
    /// A standard name of this quantity holds one of these phrases.
    pub(in crate::input) marks: &'static [&'static str],
    /// A long name without a mark is of another quantity if it holds one of these.
    pub(in crate::input) others: &'static [&'static str],
    /// These phrases make it a related quantity that cannot stand in for this one.
    pub(in crate::input) variants: &'static [&'static [&'static str]],
    /// These make it one part of this quantity, unless the text names the parts of a whole.
    pub(in crate::input) parts: &'static [&'static str],
}

/// These make any quantity a statistic of itself.
const STATISTICS: &[&str] = &[
    "anomaly",
    "anomalies",
    "anomalia",
    "standard_deviation",
    "standard_error",
    "uncertainty",
    "number_of_observations",
    "status_flag",
    "tendency",
];
/// `min` is not among these, since it is more often the minutes of a mean.
pub(in crate::input) const EXTREMES: &[&str] = &["maximum", "minimum", "max", "maxima", "minima"];
/// The cell methods by which a step is neither an instant, nor a mean or a sum over time.
const TIME_STATISTICS: &[&str] = &[
    "time_maximum",
    "time_minimum",
    "time_range",
    "time_standard_deviation",
    "time_variance",
    "time_mean_of_upper_decile",
];
/// These place a quantity at a level that is no height above the surface.
pub(in crate::input) const UPPER_AIR: &[&str] = &[
    "hpa",
    "mb",
    "mbar",
    "millibar",
    "millibars",
    "isobaric",
    "pressure_level",
    "pressure_levels",
    "pressure_surface",
    "model_level",
    "model_levels",
    "model_layer",
    "hybrid_level",
    "sigma",
    "tropopause",
];
/// A text with one of these names the parts of a whole, and not one part.
const WHOLES: &[&str] = &[
    "combined",
    "and_swell",
    "plus_swell",
    "swell_and",
    "wind_waves_swell",
    "wind_sea_swell",
    "and_diffuse",
    "plus_diffuse",
    "direct_diffuse",
    "diffuse_and",
];

/// WAVEWATCH III and the US NDFD describe these quantities of the whole sea as of "wind waves".
///
/// WAVEWATCH III does so in the standard names of its three mean periods (`w3ounfmetamd.F90`), and
/// once did in that of `cge`. GDAL calls the NDFD's height `WaveHeight` under either of its codes.
const WHOLE_SEA_AS_WIND_WAVES: [&str; 5] = ["t01", "t02", "t0m1", "cge", "WaveHeight"];

impl Meaning {
    /// The description by which `variable` is something else.
    pub(in crate::input) fn objection(&self, variable: &Variable) -> Option<Description> {
        if is_told_apart_later(variable) {
            return None;
        }
        let methods = Description::cell_methods_of(variable);
        if methods.says(TIME_STATISTICS) {
            return Some(methods);
        }

        let mut descriptions = Description::all_of(variable);
        descriptions.retain(|description| !is_providers_habit(variable, description));
        descriptions
            .into_iter()
            .find(|description| self.is_contradicted_by(description))
    }

    fn is_contradicted_by(&self, description: &Description) -> bool {
        let is_part = description.says(self.parts) && !description.says(WHOLES);
        let is_variant = self
            .variants
            .iter()
            .any(|phrases| description.says(phrases));
        if is_part || is_variant || description.says(STATISTICS) {
            return true;
        }
        if description.says(self.marks) {
            return false;
        }
        // One word under `standard_name` is more often a label than a name from CF's table.
        let is_from_table = description.is_standard_name() && description.text().contains('_');
        is_from_table || description.says(self.others)
    }
}

/// The recognisers know ERA5's precipitation and roughness by their unit, and net radiation by its
/// standard name.
fn is_told_apart_later(variable: &Variable) -> bool {
    let units = variable.units.as_deref().unwrap_or_default();
    let is_namesake = ["tp", "fsr"].contains(&variable.name.as_str())
        && Unit::Metre.conversion_from(units).is_some();
    is_namesake || variable.standard_name == "surface_net_downward_shortwave_flux"
}

/// Whether `description` is one that a provider is known to give to the whole sea.
pub(super) fn is_providers_habit(variable: &Variable, description: &Description) -> bool {
    WHOLE_SEA_AS_WIND_WAVES.contains(&variable.name.as_str())
        && description.says(&["wind_wave", "wind_waves"])
        && !description.says(WHOLES)
        && (description.is_standard_name() || variable.name == "WaveHeight")
}

//! The rules on cyclones that every plant has.

use toml::Value;

use super::{Context, PlantConfig, wind};
use crate::cell::{Cell, CellOutputs, Reason};
use crate::error::Result;
use crate::resource::cyclone;
use crate::settings::{self, Settings, check, settings};
use crate::text::messages;

messages! {
    pub(super) fn cyclone_hazard_known() {
        en: "the hazard of cyclones is known",
        es: "se conoce el peligro de ciclones",
    }

    fn max_cyclone_wind(value: f64, limit: f64) {
        en: "cyclone wind {value:.1} m/s is at most {limit} m/s",
        es: "el viento ciclónico, {value:.1} m/s, es de {limit} m/s como máximo",
    }

    fn max_hurricane_rate(value: f64, limit: f64) {
        en: "hurricane rate {value:.4} a year is at most {limit} a year",
        es: "la frecuencia de huracanes, {value:.4} al año, es de {limit} al año como máximo",
    }
}

settings! {
    /// The rules on cyclones that are open to every plant.
    pub(super) struct CycloneLimits {
        /// Cells with a higher `cyclone_wind` are rejected.
        max_cyclone_wind_m_s: Option<f64> = None => "check::non_negative",
        /// Cells with a higher `hurricane_rate` are rejected.
        max_hurricane_rate_per_year: Option<f64> = None => "check::non_negative",
    }
}

impl CycloneLimits {
    #[inline(always)]
    pub(super) fn test(&self, cell: &Cell, outputs: &mut CellOutputs) {
        if self.max_cyclone_wind_m_s.is_none() && self.max_hurricane_rate_per_year.is_none() {
            return;
        }
        let Some(hazard) = outputs.needs(cell.cyclones(), cyclone_hazard_known) else {
            return;
        };

        outputs.at_most(
            Reason::TooSevere,
            hazard.wind_m_s,
            self.max_cyclone_wind_m_s,
            max_cyclone_wind,
        );
        // `at_most` would word the limit to two decimals, which a rate needs more than.
        if let Some(limit) = self.max_hurricane_rate_per_year {
            let rate = hazard.hurricanes_per_year;
            outputs.rule(Reason::TooSevere, rate <= limit, || {
                max_hurricane_rate(rate, limit)
            });
        }
    }
}

/// Whether `name` is that of a layer which only the tracks of cyclones can fill.
pub(crate) fn is_layer(name: &str) -> bool {
    let mut layers = cyclone::LAYERS.iter().chain(wind::cyclones::LAYERS);
    layers.any(|layer| layer.is_called(name))
}

impl PlantConfig {
    /// Whether it has a rule or a loss that depends on cyclones, or asks for such a layer.
    pub(crate) fn needs_cyclones(&self) -> bool {
        let mut keys = [
            CycloneLimits::KEYS,
            wind::cyclones::WindCycloneSettings::KEYS,
        ]
        .into_iter()
        .flatten();
        let is_set = |key: &&str| {
            let value = self.keys.get(*key);
            value.is_some_and(|value| value.as_str() != Some("none"))
        };
        let layers = self.keys.get("layers").and_then(Value::as_array);
        let mut layer_names = layers.into_iter().flatten().filter_map(Value::as_str);
        keys.any(is_set) || layer_names.any(is_layer)
    }
}

impl Context<'_, '_> {
    /// Reads a group of settings on cyclones. Only a run that has cyclones records them.
    pub(super) fn take_on_cyclones<T: Settings>(&mut self) -> Result<T> {
        if self.registry.cyclones.is_some() {
            self.take()
        } else {
            settings::take(&mut self.keys)
        }
    }
}

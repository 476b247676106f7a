//! The resource layers of the ocean's temperature.

use super::{Nihous, OCEAN_TEMPERATURE, Seasons};
use crate::cell::{Cell, CellOutputs, layers};
use crate::error::Result;
use crate::resource::{InputLayers, ReductionRegistry, ResourceMap};
use crate::text::notices;

/// A record needs a period for each season to show the coldest part of the year.
const MIN_PERIODS: usize = 4;

notices! {
    fn ocean_record_lacks_seasons() -> Caveat {
        en: "it does not show the coldest month, so `delta_t_min` is too high, and OTEC may pass \
             in cells where it would fail in winter. Give monthly means",
        es: "no muestra el mes más frío, así que `delta_t_min` es demasiado alto y OTEC puede \
             resultar factible en celdas donde fallaría en invierno. Proporcione promedios \
             mensuales",
    }
}

layers!(pub(crate) LAYERS {
    DELTA_T_MEAN: "delta_t_mean", "K", Higher, Heat,
        en: "Mean thermal gradient",
        es: "Gradiente térmico medio";
    DELTA_T_MIN: "delta_t_min", "K", Higher, Heat,
        en: "Thermal gradient in the worst month",
        es: "Gradiente térmico del peor mes";
    WARM: "warm_temperature", "°C", Higher, Heat,
        en: "Mean temperature at the warm intake",
        es: "Temperatura media en la toma cálida";
    COLD: "cold_temperature", "°C", Lower, Heat,
        en: "Mean temperature at the cold intake",
        es: "Temperatura media en la toma fría";
    POWER_DENSITY: "otec_power_density", "kW/km²", Higher, Gain,
        en: "Sustainable OTEC power density",
        es: "Densidad de potencia OTEC sostenible";
});

pub(crate) static INPUT_LAYERS: InputLayers = InputLayers {
    source: OCEAN_TEMPERATURE,
    offered: || LAYERS.to_vec(),
    default: |_| vec![&DELTA_T_MEAN, &DELTA_T_MIN],
    in_report: &[&DELTA_T_MEAN],
    build: |registry, _| Ok(Box::new(ThermalMap::new(registry)?)),
};

/// Computes the layers by calendar month, at the intake depths of `[resource]`.
struct ThermalMap {
    seasons: Seasons,
    nihous: Nihous,
}

impl ThermalMap {
    fn new(registry: &mut ReductionRegistry) -> Result<Self> {
        let settings = registry.settings;
        let every_step = false;
        let seasons = Seasons::register(
            registry,
            settings.warm_depth_m,
            settings.cold_depth_m,
            every_step,
        )?;
        if seasons.months.len() < MIN_PERIODS {
            registry.warn(ocean_record_lacks_seasons().about(OCEAN_TEMPERATURE.key()));
        }

        Ok(Self {
            seasons,
            nihous: Nihous::new(settings),
        })
    }
}

impl ResourceMap for ThermalMap {
    fn fill(&self, cell: &Cell, outputs: &mut CellOutputs) {
        let reaches_cold_intake = cell
            .depth_m
            .is_some_and(|depth_m| depth_m >= self.seasons.cold_depth_m);
        if !reaches_cold_intake {
            return;
        }
        let Some(water) = self.seasons.at(cell) else {
            return;
        };

        let (warm_c, cold_c) = water.means();
        outputs.set(&DELTA_T_MEAN, warm_c - cold_c);
        outputs.set(&DELTA_T_MIN, water.min_gradient_k());
        outputs.set(&WARM, warm_c);
        outputs.set(&COLD, cold_c);
        if outputs.wants(&POWER_DENSITY) {
            outputs.set(&POWER_DENSITY, self.nihous.density_kw_km2(water));
        }
    }
}

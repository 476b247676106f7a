//! The wind layers.

use super::{Profile, Rose, WIND, WindStatistics, air};
use crate::cell::{Cell, CellOutputs, Slot, Surface, layers};
use crate::error::Result;
use crate::resource::maps::{ResourceMap, Wanted};
use crate::resource::{InputLayers, ReductionRegistry};

layers!(pub(crate) LAYERS {
    SPEED: "wind_speed", "m/s", Gain,
        en: "Mean wind speed",
        es: "Velocidad media del viento";
    POWER_DENSITY: "wind_power_density", "W/m²", Gain,
        en: "Wind power density",
        es: "Densidad de potencia eólica";
    AIR_DENSITY: "air_density", "kg/m³", Gain,
        en: "Air density",
        es: "Densidad del aire";
    SHEAR: "shear_exponent", "", Gain,
        en: "Wind shear exponent",
        es: "Exponente de cizalladura del viento";
    SHAPE: "weibull_k", "", Gain,
        en: "Weibull shape",
        es: "Parámetro de forma de Weibull";
    SCALE: "weibull_c", "m/s", Gain,
        en: "Weibull scale",
        es: "Parámetro de escala de Weibull";
    CALM: "calm_fraction", "", Cost,
        en: "Share of time with no wind",
        es: "Fracción de calmas";
    VALID: "wind_valid_fraction", "", Gain,
        en: "Share of the wind record that is valid",
        es: "Fracción válida del registro de viento";
    DIRECTION: "wind_direction", "°", Compass,
        en: "Sector that the wind most often comes from",
        es: "Sector dominante del viento";
});

/// The weakest class of IEC 61400-1 whose limit on the mean speed at the hub is kept; 0 is class S.
pub(crate) fn iec_class(mean_m_s: f64) -> f64 {
    [10.0, 8.5, 7.5, 6.0]
        .into_iter()
        .filter(|limit| mean_m_s <= *limit)
        .count() as f64
}

pub(crate) static INPUT_LAYERS: InputLayers = InputLayers {
    source: WIND,
    offered: || LAYERS.to_vec(),
    default: |_| vec![&SPEED, &POWER_DENSITY],
    in_report: &[&SPEED],
    build: |registry, wanted| Ok(Box::new(WindMap::new(registry, wanted)?)),
};

struct WindMap {
    /// At sea and on land, which differ only where the shear is assumed.
    statistics: [Slot; 2],
    rose: Option<Slot>,
    has_air: bool,
    height_m: f64,
    density_at_sea: f64,
}

impl WindMap {
    pub(crate) fn new(registry: &mut ReductionRegistry, wanted: Wanted) -> Result<Self> {
        let (settings, height_m) = (registry.settings, registry.settings.wind_height_m);
        let profiles = [
            Profile::new(registry, WIND, settings, height_m, false)?,
            Profile::new(registry, WIND, settings, height_m, true)?,
        ];
        let estimator = (wanted(&SHAPE) || wanted(&SCALE)).then_some(settings.weibull_method);
        let has_air = profiles[0].has_air();
        let rose = Rose::new(registry.record(WIND)?, height_m).filter(|_| wanted(&DIRECTION));
        Ok(Self {
            statistics: profiles.map(|profile| {
                registry.add(WindStatistics {
                    source: WIND,
                    profile,
                    estimator,
                })
            }),
            rose: rose.map(|rose| registry.add(rose)),
            has_air,
            height_m,
            density_at_sea: air::standard_density(height_m),
        })
    }
}

impl ResourceMap for WindMap {
    fn fill(&self, cell: &Cell, outputs: &mut CellOutputs) {
        let Some(values) =
            cell.get(self.statistics[usize::from(cell.surface == Some(Surface::Land))])
        else {
            return;
        };
        let (density, thinning) = WindStatistics::air_at(
            values,
            self.has_air,
            cell,
            self.height_m,
            self.density_at_sea,
        );
        outputs.set(&SPEED, values[WindStatistics::SPEED]);
        outputs.set(
            &POWER_DENSITY,
            values[WindStatistics::POWER_DENSITY] * thinning,
        );
        outputs.set(&AIR_DENSITY, density);
        outputs.set(&SHEAR, values[WindStatistics::SHEAR]);
        outputs.set(&SHAPE, values[WindStatistics::SHAPE]);
        outputs.set(&SCALE, values[WindStatistics::SCALE]);
        outputs.set(&CALM, values[WindStatistics::CALM]);
        outputs.set(&VALID, values[WindStatistics::VALID_SHARE]);
        if let Some(rose) = self.rose.and_then(|slot| cell.get(slot)) {
            let prevailing = Rose::by_sector(rose)
                .enumerate()
                .max_by(|a, b| a.1.total_cmp(&b.1));
            outputs.set(
                &DIRECTION,
                prevailing.map(|(sector, _)| 22.5 * sector as f64),
            );
        }
    }
}

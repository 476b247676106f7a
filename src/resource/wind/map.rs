//! The wind layers.

use super::{Profile, Rose, WIND, WindStatistics, WindSummary, air};
use crate::cell::{Cell, CellOutputs, Slot, Surface, layers};
use crate::error::Result;
use crate::resource::{InputLayers, ReductionRegistry, ResourceMap, Wanted};

layers!(pub(crate) LAYERS {
    SPEED: "wind_speed", "m/s", Higher, Gain,
        en: "Mean wind speed",
        es: "Velocidad media del viento";
    POWER_DENSITY: "wind_power_density", "W/m²", Higher, Gain,
        en: "Wind power density",
        es: "Densidad de potencia eólica";
    AIR_DENSITY: "air_density", "kg/m³", Higher, Gain,
        en: "Air density",
        es: "Densidad del aire";
    SHEAR: "shear_exponent", "", Neither, Gain,
        en: "Wind shear exponent",
        es: "Exponente de cizalladura del viento";
    SHAPE: "weibull_k", "", Neither, Gain,
        en: "Weibull shape",
        es: "Parámetro de forma de Weibull";
    SCALE: "weibull_c", "m/s", Higher, Gain,
        en: "Weibull scale",
        es: "Parámetro de escala de Weibull";
    CALM: "calm_fraction", "", Lower, Cost,
        en: "Share of time with no wind",
        es: "Fracción de calmas";
    VALID: "wind_valid_fraction", "", Higher, Gain,
        en: "Share of the wind record that is valid",
        es: "Fracción válida del registro de viento";
    DIRECTION: "wind_direction", "°", Neither, Compass,
        en: "Sector that the wind most often comes from",
        es: "Sector dominante del viento";
});

/// The highest annual mean speed at the hub for the turbine classes I to IV of IEC 61400-1, as
/// tabulated by Ángeles Pérez (2023).
const IEC_MAX_MEAN_SPEEDS_M_S: [f64; 4] = [10.0, 8.5, 7.5, 6.0];

/// The weakest IEC class whose limit on the mean speed at the hub is kept. Class S is 0.
pub(crate) fn iec_class(mean_m_s: f64) -> f64 {
    IEC_MAX_MEAN_SPEEDS_M_S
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
    /// The statistics at sea differ from those on land only where the shear is assumed.
    statistics_at_sea: Slot,
    statistics_on_land: Slot,
    rose: Option<Slot>,
    /// Whether the record gives the air's density. Otherwise the statistics are for standard air.
    has_air: bool,
    height_m: f64,
    /// The standard atmosphere's density at `height_m`, which all cells at sea share.
    density_at_sea: f64,
}

impl WindMap {
    fn new(registry: &mut ReductionRegistry, wanted: Wanted) -> Result<Self> {
        let settings = registry.settings;
        let height_m = settings.wind_height_m;
        let at_sea = Profile::new(registry, WIND, settings, height_m, Surface::Sea)?;
        let on_land = Profile::new(registry, WIND, settings, height_m, Surface::Land)?;
        let has_air = at_sea.has_air();

        let wants_fit = wanted(&SHAPE) || wanted(&SCALE);
        let statistics = |profile| WindStatistics {
            source: WIND,
            profile,
            estimator: wants_fit.then_some(settings.weibull_method),
        };
        let statistics_at_sea = registry.add(statistics(at_sea));
        let statistics_on_land = registry.add(statistics(on_land));

        let rose = match Rose::new(registry.record(WIND)?, height_m) {
            Some(rose) if wanted(&DIRECTION) => Some(registry.add(rose)),
            _ => None,
        };

        Ok(Self {
            statistics_at_sea,
            statistics_on_land,
            rose,
            has_air,
            height_m,
            density_at_sea: air::standard_density(height_m),
        })
    }

    /// The statistics at a cell. Where the record lacks the air's density, the cell takes that of
    /// the standard atmosphere at its elevation.
    fn summary(&self, cell: &Cell) -> Option<WindSummary> {
        let slot = match cell.surface {
            Some(Surface::Land | Surface::Lake) => self.statistics_on_land,
            _ => self.statistics_at_sea,
        };
        let mut summary = WindSummary::from_results(cell.get(slot)?);

        if !self.has_air {
            summary.air_density = if cell.elevation_m == 0.0 {
                self.density_at_sea
            } else {
                air::standard_density(cell.elevation_m + self.height_m)
            };
            summary.power_density_w_m2 *= summary.air_density / air::STANDARD_DENSITY;
        }
        Some(summary)
    }
}

impl ResourceMap for WindMap {
    fn fill(&self, cell: &Cell, outputs: &mut CellOutputs) {
        let Some(summary) = self.summary(cell) else {
            return;
        };
        outputs.set(&SPEED, summary.mean_speed_m_s);
        outputs.set(&POWER_DENSITY, summary.power_density_w_m2);
        outputs.set(&AIR_DENSITY, summary.air_density);
        outputs.set(&SHEAR, summary.shear_exponent);
        outputs.set(&SHAPE, summary.weibull_shape);
        outputs.set(&SCALE, summary.weibull_scale_m_s);
        outputs.set(&CALM, summary.calm_share);
        outputs.set(&VALID, summary.valid_share);

        if let Some(percent) = self.rose.and_then(|slot| cell.get(slot)) {
            outputs.set(&DIRECTION, Rose::prevailing_direction_deg(percent));
        }
    }
}

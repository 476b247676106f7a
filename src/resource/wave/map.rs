//! The wave layers.

use super::statistics::Height99;
use super::{MeanPower, SeaStates, Variability, WAVES, messages};
use crate::calendar::HOURS_PER_YEAR;
use crate::cell::{Cell, CellOutputs, Layer, Slot, layers};
use crate::error::Result;
use crate::record::{PeriodKind, Sampling};
use crate::resource::maps::{ResourceMap, Wanted};
use crate::resource::{InputLayers, ReductionRegistry};

layers!(pub(super) MEANS {
    POWER: "wave_power", "kW/m", Gain,
        en: "Mean wave power",
        es: "Potencia media del oleaje";
    ENERGY: "wave_energy", "MWh/m/year", Gain,
        en: "Yearly wave energy",
        es: "Energía anual del oleaje";
    HEIGHT: "wave_height", "m", Gain,
        en: "Mean significant wave height",
        es: "Altura significativa media";
    PERIOD: "wave_period", "s", Gain,
        en: "Mean energy period",
        es: "Periodo energético medio";
    VALID: "wave_valid_fraction", "", Gain,
        en: "Share of the wave record that is valid",
        es: "Fracción válida del registro de oleaje";
});
layers!(pub(super) VARIATION {
    MONTHLY_INDEX: "wave_monthly_variability", "", Cost,
        en: "Range of monthly wave power over its mean",
        es: "Índice de variabilidad mensual del oleaje";
    SEASONAL_INDEX: "wave_seasonal_variability", "", Cost,
        en: "Range of seasonal wave power over its mean",
        es: "Índice de variabilidad estacional del oleaje";
    YEARLY_INDEX: "wave_interannual_variability", "", Cost,
        en: "Deviation of yearly wave power over its mean",
        es: "Índice de variabilidad interanual del oleaje";
    DIRECTION: "wave_direction", "°", Compass,
        en: "Direction that wave power comes from",
        es: "Dirección de procedencia del oleaje";
});
layers!(pub(super) SEASONS {
    DJF: "wave_power_djf", "kW/m", Gain,
        en: "Wave power, December to February",
        es: "Potencia del oleaje, de diciembre a febrero";
    MAM: "wave_power_mam", "kW/m", Gain,
        en: "Wave power, March to May",
        es: "Potencia del oleaje, de marzo a mayo";
    JJA: "wave_power_jja", "kW/m", Gain,
        en: "Wave power, June to August",
        es: "Potencia del oleaje, de junio a agosto";
    SON: "wave_power_son", "kW/m", Gain,
        en: "Wave power, September to November",
        es: "Potencia del oleaje, de septiembre a noviembre";
});
layers!(pub(super) MONTHS {
    JAN: "wave_power_jan", "kW/m", Gain,
        en: "Wave power in January",
        es: "Potencia del oleaje en enero";
    FEB: "wave_power_feb", "kW/m", Gain,
        en: "Wave power in February",
        es: "Potencia del oleaje en febrero";
    MAR: "wave_power_mar", "kW/m", Gain,
        en: "Wave power in March",
        es: "Potencia del oleaje en marzo";
    APR: "wave_power_apr", "kW/m", Gain,
        en: "Wave power in April",
        es: "Potencia del oleaje en abril";
    MAY: "wave_power_may", "kW/m", Gain,
        en: "Wave power in May",
        es: "Potencia del oleaje en mayo";
    JUN: "wave_power_jun", "kW/m", Gain,
        en: "Wave power in June",
        es: "Potencia del oleaje en junio";
    JUL: "wave_power_jul", "kW/m", Gain,
        en: "Wave power in July",
        es: "Potencia del oleaje en julio";
    AUG: "wave_power_aug", "kW/m", Gain,
        en: "Wave power in August",
        es: "Potencia del oleaje en agosto";
    SEP: "wave_power_sep", "kW/m", Gain,
        en: "Wave power in September",
        es: "Potencia del oleaje en septiembre";
    OCT: "wave_power_oct", "kW/m", Gain,
        en: "Wave power in October",
        es: "Potencia del oleaje en octubre";
    NOV: "wave_power_nov", "kW/m", Gain,
        en: "Wave power in November",
        es: "Potencia del oleaje en noviembre";
    DEC: "wave_power_dec", "kW/m", Gain,
        en: "Wave power in December",
        es: "Potencia del oleaje en diciembre";
});
// Means hide these.
layers!(pub(super) OF_SEA_STATES {
    COV: "wave_cov", "", Cost,
        en: "Coefficient of variation of wave power",
        es: "Coeficiente de variación de la potencia del oleaje";
    ACCESS: "wave_access_fraction", "", Gain,
        en: "Share of time calm enough for boats",
        es: "Fracción del tiempo accesible en barco";
    HIGHEST: "hs_max", "m", Cost,
        en: "Highest significant wave height on record",
        es: "Altura significativa máxima registrada";
    HEIGHT_99: "hs_p99", "m", Cost,
        en: "99th percentile of significant wave height",
        es: "Percentil 99 de la altura significativa";
    HEIGHT_50: "hs_50", "m", Cost,
        en: "50-year significant wave height, a screening value",
        es: "Altura significativa de 50 años, valor orientativo";
});

pub(crate) fn layers() -> Vec<&'static Layer> {
    [MEANS, VARIATION, OF_SEA_STATES, SEASONS, MONTHS].concat()
}

pub(crate) static INPUT_LAYERS: InputLayers = InputLayers {
    source: WAVES,
    offered: layers,
    default: |_| vec![&POWER],
    in_report: &[&POWER],
    build: |registry, wanted| Ok(Box::new(WaveMap::new(registry, wanted)?)),
};

struct WaveMap {
    mean: Slot,
    variability: Option<Slot>,
    height_99: Option<Slot>,
    has_sea_states: bool,
}

impl WaveMap {
    pub(crate) fn new(registry: &mut ReductionRegistry, wanted: Wanted) -> Result<Self> {
        let (record, method) = (registry.record(WAVES)?, registry.settings.flux_method);
        let has_sea_states = record.sampling == Sampling::Instant;
        if !has_sea_states {
            registry.warn(messages::waves_are_means().about(WAVES.key()));
        }
        if OF_SEA_STATES.iter().any(|layer| {
            registry
                .settings
                .layers
                .iter()
                .any(|name| name == layer.name)
        }) {
            SeaStates::refuse_means(registry, "extremes").map_err(|error| error.under("layers"))?;
        }
        if record.timeline.spans_a_year()
            && record.timeline.is_dated()
            && record.timeline.days() < 9.9 * 365.0
        {
            registry.warn(messages::wave_record_short().about(WAVES.key()));
        }
        let mean = MeanPower::new(registry, method)?;
        let varies = [VARIATION, OF_SEA_STATES, SEASONS, MONTHS]
            .concat()
            .into_iter()
            .any(wanted);
        let variability = varies
            .then(|| Variability::new(registry, method))
            .transpose()?;
        let height_99 = (wanted(&HEIGHT_99) && has_sea_states)
            .then(|| SeaStates::new(registry, PeriodKind::Te))
            .transpose()?;
        Ok(Self {
            mean: registry.add(mean),
            variability: variability.map(|reduction| registry.add(reduction)),
            height_99: height_99.map(|states| registry.add(Height99(states))),
            has_sea_states,
        })
    }
}

impl ResourceMap for WaveMap {
    fn fill(&self, cell: &Cell, outputs: &mut CellOutputs) {
        let Some(mean) = cell.depth_m.and_then(|_| cell.get(self.mean)) else {
            return;
        };
        outputs.set(&POWER, mean[MeanPower::POWER]);
        outputs.set(&ENERGY, mean[MeanPower::POWER] * HOURS_PER_YEAR / 1000.0);
        outputs.set(&HEIGHT, mean[MeanPower::HEIGHT]);
        outputs.set(&PERIOD, mean[MeanPower::PERIOD]);
        outputs.set(&VALID, mean[MeanPower::VALID_SHARE]);

        let Some(values) = self.variability.and_then(|slot| cell.get(slot)) else {
            return;
        };
        outputs.set(&MONTHLY_INDEX, values[Variability::MONTHLY_INDEX]);
        outputs.set(&SEASONAL_INDEX, values[Variability::SEASONAL_INDEX]);
        outputs.set(&YEARLY_INDEX, values[Variability::YEARLY_INDEX]);
        let [east, north] = Variability::FROM.map(|at| values[at]);
        outputs.set(
            &DIRECTION,
            (east != 0.0 || north != 0.0).then(|| east.atan2(north).to_degrees().rem_euclid(360.0)),
        );
        if self.has_sea_states {
            outputs.set(&COV, values[Variability::COV]);
            outputs.set(&ACCESS, values[Variability::ACCESS]);
            outputs.set(&HIGHEST, values[Variability::HIGHEST]);
            outputs.set(
                &HEIGHT_99,
                self.height_99.and_then(|slot| Some(cell.get(slot)?[0])),
            );
            outputs.set(&HEIGHT_50, values[Variability::HEIGHT_50_YEARS]);
        }
        SEASONS
            .iter()
            .chain(MONTHS)
            .zip(&values[Variability::SEASONS..])
            .for_each(|(layer, &value)| outputs.set(layer, value));
    }
}

//! The names, units and titles of the wave layers.

use crate::cell::{Layer, layers};

layers!(pub(super) MEANS {
    POWER: "wave_power", "kW/m", Higher, Gain,
        en: "Mean wave power",
        es: "Potencia media del oleaje";
    ENERGY: "wave_energy", "MWh/m/year", Higher, Gain,
        en: "Yearly wave energy",
        es: "Energía anual del oleaje";
    HEIGHT: "wave_height", "m", Higher, Gain,
        en: "Mean significant wave height",
        es: "Altura significativa media";
    PERIOD: "wave_period", "s", Neither, Gain,
        en: "Mean energy period",
        es: "Periodo energético medio";
    VALID: "wave_valid_fraction", "", Higher, Gain,
        en: "Share of the wave record that is valid",
        es: "Fracción válida del registro de oleaje";
});

layers!(pub(crate) NEARSHORE_LAYERS {
    OFFSHORE_POWER: "wave_power_offshore", "kW/m", Higher, Gain,
        en: "Mean wave power offshore, before shelter and shoaling",
        es: "Potencia media mar adentro, antes del abrigo y el asomeramiento";
    POWER_RATIO: "wave_power_ratio", "", Higher, Gain,
        en: "Wave power at the cell over that offshore",
        es: "Potencia del oleaje en la celda sobre la de mar adentro";
});

layers!(pub(super) VARIATION {
    MONTHLY_INDEX: "wave_monthly_variability", "", Lower, Cost,
        en: "Range of monthly wave power over its mean",
        es: "Índice de variabilidad mensual del oleaje";
    SEASONAL_INDEX: "wave_seasonal_variability", "", Lower, Cost,
        en: "Range of seasonal wave power over its mean",
        es: "Índice de variabilidad estacional del oleaje";
    YEARLY_INDEX: "wave_interannual_variability", "", Lower, Cost,
        en: "Deviation of yearly wave power over its mean, offshore",
        es: "Índice de variabilidad interanual del oleaje, mar adentro";
    DIRECTION: "wave_direction", "°", Neither, Compass,
        en: "Direction that wave power comes from, offshore",
        es: "Dirección de procedencia del oleaje, mar adentro";
});

layers!(pub(super) SEASONS {
    DJF: "wave_power_djf", "kW/m", Higher, Gain,
        en: "Wave power, December to February",
        es: "Potencia del oleaje, de diciembre a febrero";
    MAM: "wave_power_mam", "kW/m", Higher, Gain,
        en: "Wave power, March to May",
        es: "Potencia del oleaje, de marzo a mayo";
    JJA: "wave_power_jja", "kW/m", Higher, Gain,
        en: "Wave power, June to August",
        es: "Potencia del oleaje, de junio a agosto";
    SON: "wave_power_son", "kW/m", Higher, Gain,
        en: "Wave power, September to November",
        es: "Potencia del oleaje, de septiembre a noviembre";
});

layers!(pub(super) MONTHS {
    JAN: "wave_power_jan", "kW/m", Higher, Gain,
        en: "Wave power in January",
        es: "Potencia del oleaje en enero";
    FEB: "wave_power_feb", "kW/m", Higher, Gain,
        en: "Wave power in February",
        es: "Potencia del oleaje en febrero";
    MAR: "wave_power_mar", "kW/m", Higher, Gain,
        en: "Wave power in March",
        es: "Potencia del oleaje en marzo";
    APR: "wave_power_apr", "kW/m", Higher, Gain,
        en: "Wave power in April",
        es: "Potencia del oleaje en abril";
    MAY: "wave_power_may", "kW/m", Higher, Gain,
        en: "Wave power in May",
        es: "Potencia del oleaje en mayo";
    JUN: "wave_power_jun", "kW/m", Higher, Gain,
        en: "Wave power in June",
        es: "Potencia del oleaje en junio";
    JUL: "wave_power_jul", "kW/m", Higher, Gain,
        en: "Wave power in July",
        es: "Potencia del oleaje en julio";
    AUG: "wave_power_aug", "kW/m", Higher, Gain,
        en: "Wave power in August",
        es: "Potencia del oleaje en agosto";
    SEP: "wave_power_sep", "kW/m", Higher, Gain,
        en: "Wave power in September",
        es: "Potencia del oleaje en septiembre";
    OCT: "wave_power_oct", "kW/m", Higher, Gain,
        en: "Wave power in October",
        es: "Potencia del oleaje en octubre";
    NOV: "wave_power_nov", "kW/m", Higher, Gain,
        en: "Wave power in November",
        es: "Potencia del oleaje en noviembre";
    DEC: "wave_power_dec", "kW/m", Higher, Gain,
        en: "Wave power in December",
        es: "Potencia del oleaje en diciembre";
});

// These need single sea states, because a daily or monthly mean smooths away storms and calms.
layers!(pub(super) OF_SEA_STATES {
    COV: "wave_cov", "", Lower, Cost,
        en: "Coefficient of variation of wave power, offshore",
        es: "Coeficiente de variación de la potencia del oleaje, mar adentro";
    ACCESS: "wave_access_fraction", "", Higher, Gain,
        en: "Share of time calm enough for boats, offshore",
        es: "Fracción del tiempo accesible en barco, mar adentro";
    HIGHEST: "hs_max", "m", Lower, Cost,
        en: "Highest significant wave height on record, offshore",
        es: "Altura significativa máxima registrada, mar adentro";
    HEIGHT_99: "hs_p99", "m", Lower, Cost,
        en: "99th percentile of significant wave height, offshore",
        es: "Percentil 99 de la altura significativa, mar adentro";
    HEIGHT_50: "hs_50", "m", Lower, Cost,
        en: "50-year significant wave height offshore, a screening value",
        es: "Altura significativa de 50 años mar adentro, valor orientativo";
});

/// Every wave layer, in the order in which they are listed.
pub(super) fn all() -> Vec<&'static Layer> {
    [
        MEANS,
        NEARSHORE_LAYERS,
        VARIATION,
        OF_SEA_STATES,
        SEASONS,
        MONTHS,
    ]
    .concat()
}

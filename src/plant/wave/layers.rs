//! The layers that a wave farm can write, besides those of every plant.

use crate::cell::layers;

layers!(pub(super) ALL {
    WAVE_POWER: "wave_power", "kW/m", Higher, Gain,
        en: "Mean wave power",
        es: "Potencia media del oleaje";
    DEVICE_POWER: "device_mean", "kW", Higher, Gain,
        en: "Mean power of a lone converter",
        es: "Potencia media de un convertidor aislado";
    GENERATING: "generating_fraction", "", Higher, Gain,
        en: "Share of time generating",
        es: "Fracción del tiempo en generación";
    OUTSIDE: "outside_fraction", "", Lower, Cost,
        en: "Share of time outside the power matrix",
        es: "Fracción del tiempo fuera de la matriz";
    ARRAY_EFFICIENCY: "array_efficiency", "", Higher, Gain,
        en: "Output of the farm over that of lone converters",
        es: "Eficiencia del arreglo";
    TRANSMITTED: "transmitted_power", "kW/m", Lower, Gain,
        en: "Wave power just behind the farm",
        es: "Potencia del oleaje tras la granja";
    HEIGHT_RATIO: "transmitted_height_ratio", "", Lower, Gain,
        en: "Wave height just behind the farm over that before it",
        es: "Razón de alturas tras la granja";
    SUPPLY: "demand_covered", "", Higher, Gain,
        en: "Yearly energy over the stated demand",
        es: "Energía anual sobre la demanda";
});

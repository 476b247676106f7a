//! The layers that a solar water heater can write, besides those of every plant.

use crate::cell::layers;
use crate::text::Text;

static YES_NO: [(u8, Text); 2] = [(0, Text::new("no", "no")), (1, Text::new("yes", "sí"))];

layers!(pub(super) ALL {
    FRACTION: "solar_fraction", "", Higher, Gain,
        en: "Share of the hot water that the sun heats",
        es: "Fracción solar";
    AUXILIARY: "auxiliary_heat", "MWh/year", Lower, Cost,
        en: "Heat left to the backup heater",
        es: "Calor auxiliar";
    COLLECTORS: "collectors", "", Lower, Cost,
        en: "Collectors in one plant",
        es: "Colectores por planta";
    OUTSIDE_FIT: "outside_fit", "", Lower, Classes(&YES_NO),
        en: "Whether a month lies outside f-chart's range",
        es: "Si algún mes queda fuera del rango de f-chart";
    FROST: "frost_risk", "", Lower, Classes(&YES_NO),
        en: "Whether a month averages below 5 °C",
        es: "Si algún mes promedia menos de 5 °C";
    ROW_PITCH: "row_pitch", "m", Lower, Cost,
        en: "Distance between rows",
        es: "Separación entre filas";
    PIPE: "pipe_length", "m", Lower, Cost,
        en: "Pipe in one plant",
        es: "Tubería por planta";
    PUMP: "pump", "W", Lower, Cost,
        en: "Hydraulic power of one plant's pump",
        es: "Potencia hidráulica de la bomba";
});

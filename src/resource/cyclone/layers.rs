//! The resource layers of cyclones.

use crate::cell::{Cell, CellOutputs, Layer, layers};
use crate::resource::ResourceMap;

layers!(pub(crate) LAYERS {
    WIND: "cyclone_wind", "m/s", Lower, Heat,
        en: "Cyclone wind of the return period",
        es: "Viento ciclónico del periodo de retorno";
    MAX_WIND: "cyclone_max_wind", "m/s", Lower, Heat,
        en: "Strongest cyclone wind on record nearby",
        es: "Máximo viento ciclónico registrado en el entorno";
    HURRICANE_RATE: "hurricane_rate", "1/year", Lower, Heat,
        en: "Frequency of hurricane winds",
        es: "Frecuencia de vientos de huracán";
    STORM_RATE: "storm_rate", "1/year", Lower, Heat,
        en: "Frequency of tropical-storm winds",
        es: "Frecuencia de vientos de tormenta tropical";
    MAJOR_HURRICANE_RATE: "major_hurricane_rate", "1/year", Lower, Heat,
        en: "Frequency of major-hurricane winds",
        es: "Frecuencia de vientos de huracán mayor";
});

/// The layers that are written without being asked for.
pub(in crate::resource) static DEFAULT_LAYERS: [&Layer; 3] = [&WIND, &MAX_WIND, &HURRICANE_RATE];

pub(in crate::resource) struct CycloneMap;

impl ResourceMap for CycloneMap {
    fn fill(&self, cell: &Cell, outputs: &mut CellOutputs) {
        let Some(hazard) = cell.cyclones() else {
            return;
        };
        outputs.set(&WIND, hazard.wind_m_s);
        outputs.set(&MAX_WIND, hazard.max_wind_m_s);
        outputs.set(&HURRICANE_RATE, hazard.hurricanes_per_year);
        outputs.set(&STORM_RATE, hazard.storms_per_year);
        outputs.set(&MAJOR_HURRICANE_RATE, hazard.major_hurricanes_per_year);
    }
}

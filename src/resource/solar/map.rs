//! The solar layers: a year's irradiation, for each kind of irradiance that the record has.

use super::{Climatology, DIRECT_HORIZONTAL, DIRECT_NORMAL, GLOBAL_HORIZONTAL, SOLAR};
use crate::calendar::HOURS_PER_YEAR;
use crate::cell::{Cell, CellOutputs, Layer, layers};
use crate::error::Result;
use crate::record::Record;
use crate::resource::{InputLayers, ReductionRegistry, ResourceMap};

layers!(LAYERS {
    GLOBAL: "ghi", "kWh/m²/year", Higher, Heat,
        en: "Global horizontal irradiation",
        es: "Irradiación global horizontal";
    DIRECT: "direct_horizontal", "kWh/m²/year", Higher, Heat,
        en: "Direct irradiation on the horizontal",
        es: "Irradiación directa horizontal";
    NORMAL: "dni", "kWh/m²/year", Higher, Heat,
        en: "Direct normal irradiation",
        es: "Irradiación directa normal";
});

pub(crate) static INPUT_LAYERS: InputLayers = InputLayers {
    source: SOLAR,
    offered: || LAYERS.to_vec(),
    default: default_layers,
    in_report: &[&GLOBAL, &NORMAL],
    build: |registry, _| Ok(Box::new(SolarMap::new(registry)?)),
};

fn default_layers(record: &Record) -> Vec<&'static Layer> {
    let mut layers = Vec::new();
    if record.has(GLOBAL_HORIZONTAL) {
        layers.push(&GLOBAL);
    }
    if record.has(DIRECT_NORMAL) {
        layers.push(&NORMAL);
    }
    layers
}

struct SolarMap {
    irradiances: Vec<MappedIrradiance>,
}

/// One kind of irradiance, and the layer that shows it.
struct MappedIrradiance {
    layer: &'static Layer,
    means_w_m2: Climatology,
}

impl SolarMap {
    fn new(registry: &mut ReductionRegistry) -> Result<Self> {
        let record = registry.record(SOLAR)?;
        let mut irradiances = Vec::new();
        for (layer, quantity) in [
            (&GLOBAL, GLOBAL_HORIZONTAL),
            (&DIRECT, DIRECT_HORIZONTAL),
            (&NORMAL, DIRECT_NORMAL),
        ] {
            if record.has(quantity) {
                let means_w_m2 = Climatology::register(registry, SOLAR, quantity)?;
                irradiances.push(MappedIrradiance { layer, means_w_m2 });
            }
        }
        Ok(Self { irradiances })
    }
}

impl ResourceMap for SolarMap {
    fn fill(&self, cell: &Cell, outputs: &mut CellOutputs) {
        for MappedIrradiance { layer, means_w_m2 } in &self.irradiances {
            if !outputs.wants(layer) {
                continue;
            }
            if let Some(mean_w_m2) = means_w_m2.mean(cell) {
                outputs.set(layer, mean_w_m2 * HOURS_PER_YEAR / 1000.0);
            }
        }
    }
}

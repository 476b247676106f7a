//! The sun's position, and the solar layers.

mod messages;
mod quantities;
pub(crate) mod sun;

pub(crate) use quantities::{DIRECT_HORIZONTAL, DIRECT_NORMAL, GLOBAL_HORIZONTAL, SOLAR};

use super::maps::ResourceMap;
use super::{Means, ReductionRegistry};
use crate::calendar::HOURS_PER_YEAR;
use crate::cell::{Cell, CellOutputs, Layer, Slot, layers};
use crate::error::Result;
use crate::numerics::{polynomial, weighted_mean};
use crate::record::{Quantity, Record, Source};
use crate::resource::InputLayers;
use crate::resource::atmosphere::{AIR, AIR_TEMPERATURE};

layers!(pub(crate) LAYERS {
    GLOBAL: "ghi", "kWh/m²/year", Heat,
        en: "Global horizontal irradiation",
        es: "Irradiación global horizontal";
    DIRECT: "direct_horizontal", "kWh/m²/year", Heat,
        en: "Direct irradiation on the horizontal",
        es: "Irradiación directa horizontal";
    NORMAL: "dni", "kWh/m²/year", Heat,
        en: "Direct normal irradiation",
        es: "Irradiación directa normal";
});

/// In the order of [`LAYERS`].
const QUANTITIES: [Quantity; 3] = [GLOBAL_HORIZONTAL, DIRECT_HORIZONTAL, DIRECT_NORMAL];

/// The diffuse share of an hour's global irradiance, by Erbs, Klein and Duffie (1982).
pub(crate) fn hourly_diffuse_share(clearness: f64) -> f64 {
    match clearness.clamp(0.0, 1.0) {
        low @ ..=0.22 => 1.0 - 0.09 * low,
        middle @ ..=0.8 => polynomial(&[0.9511, -0.1604, 4.388, -16.638, 12.336], middle),
        _ => 0.165,
    }
}

/// The same for a month's mean day, whose sun sets at the hour angle `sunset`, in radians.
pub(crate) fn monthly_diffuse_share(clearness: f64, sunset: f64) -> f64 {
    let fit = if sunset <= 81.4f64.to_radians() {
        [1.391, -3.560, 4.189, -2.137]
    } else {
        [1.311, -3.022, 3.427, -1.821]
    };
    polynomial(&fit, clearness.clamp(0.3, 0.8))
}

/// Says what a plant assumes of a solar record that is one mean, or cannot do with one that lacks a
/// month.
pub(crate) fn warn_of_record(registry: &mut ReductionRegistry, by_clearness: bool) -> Result<()> {
    let timeline = &registry.record(SOLAR)?.timeline;
    if timeline.holds_yearly_means() {
        let notice = if by_clearness {
            messages::annual_irradiation_spread()
        } else {
            messages::annual_beam_in_every_month()
        };
        registry.warn(notice.about(SOLAR.key()));
    } else if timeline.month_hours().contains(&0.0) {
        registry.warn(messages::solar_record_lacks_months().about(SOLAR.key()));
    }
    Ok(())
}

/// A quantity through the year.
#[derive(Debug, Clone)]
pub(crate) struct Yearly {
    slot: Slot,
    weights: Vec<f64>,
    is_one_mean: bool,
}

impl Yearly {
    pub(crate) fn demand(
        registry: &mut ReductionRegistry,
        source: Source,
        quantity: Quantity,
    ) -> Result<Self> {
        let means = Means::monthly(source, registry.record(source)?, quantity);
        Ok(Self {
            weights: means.weights(),
            is_one_mean: means.months == [None],
            slot: registry.add(means),
        })
    }

    /// The air temperature from its own input, or else from the solar one. `ambient_c` is what
    /// stands in for it.
    pub(crate) fn air(registry: &mut ReductionRegistry, ambient_c: f64) -> Result<Option<Self>> {
        let has_air = |source: &Source| {
            registry
                .climate
                .record(*source)
                .is_some_and(|record| record.has(AIR_TEMPERATURE))
        };
        let source = [AIR, SOLAR].into_iter().find(has_air);
        match source {
            Some(source) => registry.warn_if_lacking(
                source,
                messages::air_assumed_in_gaps(ambient_c).about(SOLAR.key()),
            ),
            None => registry.warn(messages::air_assumed(ambient_c).about(SOLAR.key())),
        }
        source
            .map(|source| Self::demand(registry, source, AIR_TEMPERATURE))
            .transpose()
    }

    /// Whether the record is one mean over the whole year.
    pub(crate) fn is_one_mean(&self) -> bool {
        self.is_one_mean
    }

    pub(crate) fn mean(&self, cell: &Cell) -> Option<f64> {
        Some(weighted_mean(cell.get(self.slot)?, &self.weights))
    }

    /// `None` also where the record lacks a month.
    pub(crate) fn months(&self, cell: &Cell) -> Option<[f64; 12]> {
        cell.get(self.slot)?.try_into().ok()
    }
}

pub(crate) static INPUT_LAYERS: InputLayers = InputLayers {
    source: SOLAR,
    offered: || LAYERS.to_vec(),
    default: SolarMap::usual,
    in_report: &[&GLOBAL, &NORMAL],
    build: |registry, _| Ok(Box::new(SolarMap::new(registry)?)),
};

struct SolarMap(Vec<(&'static Layer, Yearly)>);

impl SolarMap {
    pub(super) fn usual(record: &Record) -> Vec<&'static Layer> {
        [(&GLOBAL, GLOBAL_HORIZONTAL), (&NORMAL, DIRECT_NORMAL)]
            .into_iter()
            .filter(|(_, quantity)| record.has(*quantity))
            .map(|(layer, _)| layer)
            .collect()
    }

    pub(super) fn new(registry: &mut ReductionRegistry) -> Result<Self> {
        let record = registry.record(SOLAR)?;
        let held = LAYERS
            .iter()
            .zip(QUANTITIES)
            .filter(|(_, quantity)| record.has(*quantity));
        held.map(|(layer, quantity)| Ok((*layer, Yearly::demand(registry, SOLAR, quantity)?)))
            .collect::<Result<_>>()
            .map(Self)
    }
}

impl ResourceMap for SolarMap {
    fn fill(&self, cell: &Cell, outputs: &mut CellOutputs) {
        for (layer, yearly) in &self.0 {
            if outputs.wants(layer) {
                outputs.set(
                    layer,
                    yearly.mean(cell).map(|w_m2| w_m2 * HOURS_PER_YEAR / 1000.0),
                );
            }
        }
    }
}

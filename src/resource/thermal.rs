//! The ocean's thermal gradient, and the power that it can sustain.

use super::maps::ResourceMap;
use super::{Means, ReductionRegistry, ResourceSettings};
use crate::cell::{Cell, CellOutputs, Slot, layers};
use crate::error::{Result, ensure};
use crate::numerics::weighted_mean;
use crate::record::{Intake, Qualifier, Quantity, Source};
use crate::resource::InputLayers;
use crate::text::notices;

notices! {
    fn ocean_record_lacks_seasons() -> Caveat {
        en: "it does not show the coldest month, so `delta_t_min` is too high, and OTEC may pass \
             in cells where it would fail in winter. Give monthly means",
        es: "no muestra el mes más frío, así que `delta_t_min` es demasiado alto y OTEC puede \
             resultar factible en celdas donde fallaría en invierno. Proporcione promedios \
             mensuales",
    }
}

pub(crate) const OCEAN_TEMPERATURE: Source = Source::marine("ocean_temperature");

/// The water's temperature at an intake, in °C.
pub(crate) const fn sea_temperature(intake: Intake) -> Quantity {
    Quantity::new("SeaTemperature").with(Qualifier::Intake(intake))
}

/// The water's salinity at an intake, in g/kg.
pub(crate) const fn salinity(intake: Intake) -> Quantity {
    Quantity::new("Salinity").with(Qualifier::Intake(intake))
}

const SECONDS_PER_YEAR: f64 = 31_557_600.0;

layers!(pub(crate) LAYERS {
    DELTA_T_MEAN: "delta_t_mean", "K", Heat,
        en: "Mean thermal gradient",
        es: "Gradiente térmico medio";
    DELTA_T_MIN: "delta_t_min", "K", Heat,
        en: "Thermal gradient in the worst month",
        es: "Gradiente térmico del peor mes";
    WARM: "warm_temperature", "°C", Heat,
        en: "Mean temperature at the warm intake",
        es: "Temperatura media en la toma cálida";
    COLD: "cold_temperature", "°C", Heat,
        en: "Mean temperature at the cold intake",
        es: "Temperatura media en la toma fría";
    POWER_DENSITY: "otec_power_density", "kW/km²", Gain,
        en: "Sustainable OTEC power density",
        es: "Densidad de potencia OTEC sostenible";
});

/// The temperatures at two intakes through the seasons.
#[derive(Debug, Clone)]
pub(crate) struct Seasons {
    warm: Slot,
    cold: Slot,
    weights: Vec<f64>,
    /// Each period's calendar month, from 0.
    pub(crate) months: Vec<Option<usize>>,
    pub(crate) cold_depth_m: f64,
}

/// [`Seasons`] at one cell, in °C.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Water<'a> {
    pub(crate) warm_c: &'a [f64],
    pub(crate) cold_c: &'a [f64],
    /// They sum to 1.
    pub(crate) weights: &'a [f64],
}

impl Seasons {
    /// By calendar month, or by every step of the record.
    pub(crate) fn demand(
        registry: &mut ReductionRegistry,
        warm_depth_m: f64,
        cold_depth_m: f64,
        every_step: bool,
    ) -> Result<Self> {
        ensure(
            cold_depth_m > warm_depth_m,
            "cold_depth_m",
            "the cold intake must lie deeper than `warm_depth_m`",
        )?;
        let record = registry.record(OCEAN_TEMPERATURE)?;
        let means = if every_step {
            Means::stepwise
        } else {
            Means::monthly
        };
        let [warm, cold] = [Intake::Warm(warm_depth_m), Intake::Cold(cold_depth_m)]
            .map(|intake| means(OCEAN_TEMPERATURE, record, sea_temperature(intake)));
        Ok(Self {
            weights: warm.weights(),
            months: warm.months.clone(),
            warm: registry.add(warm),
            cold: registry.add(cold),
            cold_depth_m,
        })
    }

    pub(crate) fn at<'a>(&'a self, cell: &Cell<'a>) -> Option<Water<'a>> {
        let cold_c = cell.get(self.cold)?;
        Some(Water {
            warm_c: cell.get(self.warm)?,
            cold_c,
            weights: &self.weights,
        })
    }
}

impl Water<'_> {
    /// Mean warm and cold temperature.
    pub(crate) fn means(&self) -> (f64, f64) {
        (
            weighted_mean(self.warm_c, self.weights),
            weighted_mean(self.cold_c, self.weights),
        )
    }

    /// Each period's warm and cold temperature, and its weight.
    pub(crate) fn periods(&self) -> impl Iterator<Item = (f64, f64, f64)> + Clone {
        self.warm_c
            .iter()
            .zip(self.cold_c)
            .zip(self.weights)
            .map(|((&warm, &cold), &weight)| (warm, cold, weight))
    }

    pub(crate) fn mean_gradient_k(&self) -> f64 {
        let (warm, cold) = self.means();
        warm - cold
    }

    pub(crate) fn least_gradient_k(&self) -> f64 {
        self.periods()
            .map(|(warm, cold, _)| warm - cold)
            .fold(f64::INFINITY, f64::min)
    }
}

/// The hardware-free estimate of Nihous (2007), in which cold water is what runs out.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Nihous {
    flow_ratio: f64,
    /// Seawater pumping, over B (see [`Nihous::kw_per_m3_s`]).
    pumping_k2: f64,
    /// The cold water that one km² of sea may give.
    pub(crate) cold_m3_s_per_km2: f64,
}

impl Nihous {
    pub(crate) fn new(settings: &ResourceSettings) -> Self {
        const DESIGN_GRADIENT_K: f64 = 20.0;
        let flow_ratio = settings.nihous_flow_ratio;
        Self {
            flow_ratio,
            pumping_k2: DESIGN_GRADIENT_K.powi(2) * (0.18 + 0.12 * (flow_ratio / 2.0).powf(2.75)),
            cold_m3_s_per_km2: settings.cold_withdrawal_m_per_year * 1e6 / SECONDS_PER_YEAR,
        }
    }

    /// Gross and pumping power for each m³/s of cold water.
    fn kw_per_m3_s(&self, warm_c: f64, cold_c: f64) -> (f64, f64) {
        // B = ρ cp ε / (8 T), for 1025 kg/m³, 4 kJ/(kg K) and a turbogenerator of 85 %.
        let b = 1025.0 * 4.0 * 0.85 / (8.0 * (warm_c + 273.15));
        (
            b * 1.5 * self.flow_ratio / (1.0 + self.flow_ratio)
                * (warm_c - cold_c).max(0.0).powi(2),
            b * self.pumping_k2,
        )
    }

    pub(crate) fn density_kw_km2(&self, water: Water) -> f64 {
        let net = |(warm, cold, weight): (f64, f64, f64)| {
            let (gross, pumping) = self.kw_per_m3_s(warm, cold);
            weight * (gross - pumping).max(0.0)
        };
        water.periods().map(net).sum::<f64>() * self.cold_m3_s_per_km2
    }
}

pub(crate) static INPUT_LAYERS: InputLayers = InputLayers {
    source: OCEAN_TEMPERATURE,
    offered: || LAYERS.to_vec(),
    default: |_| vec![&DELTA_T_MEAN, &DELTA_T_MIN],
    in_report: &[&DELTA_T_MEAN],
    build: |registry, _| Ok(Box::new(ThermalMap::new(registry)?)),
};

struct ThermalMap {
    seasons: Seasons,
    nihous: Nihous,
}

impl ThermalMap {
    pub(super) fn new(registry: &mut ReductionRegistry) -> Result<Self> {
        let settings = registry.settings;
        let seasons = Seasons::demand(
            registry,
            settings.warm_depth_m,
            settings.cold_depth_m,
            false,
        )?;
        if seasons.months.len() < 4 {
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
        let deep_enough = cell
            .depth_m
            .is_some_and(|depth| depth >= self.seasons.cold_depth_m);
        let Some(water) = deep_enough.then(|| self.seasons.at(cell)).flatten() else {
            return;
        };
        let (warm, cold) = water.means();
        outputs.set(&DELTA_T_MEAN, warm - cold);
        outputs.set(&DELTA_T_MIN, water.least_gradient_k());
        outputs.set(&WARM, warm);
        outputs.set(&COLD, cold);
        if outputs.wants(&POWER_DENSITY) {
            outputs.set(&POWER_DENSITY, self.nihous.density_kw_km2(water));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::rows;

    #[test]
    fn nihous_cases() {
        for row in rows("otec-closed-cycle/nihous_cases.csv") {
            let nihous = Nihous::new(&ResourceSettings {
                nihous_flow_ratio: row.get("flow_ratio"),
                ..ResourceSettings::default()
            });
            let (warm, cold) = (row.get("T_warm_degC"), row.get("T_cold_degC"));
            let (gross, pumping) = nihous.kw_per_m3_s(warm, cold);
            row.expect_printed("gross_kW_per_m3s", gross, 1e-4);
            row.expect_printed("pump_kW_per_m3s", pumping, 1e-4);
            let density = nihous.density_kw_km2(Water {
                warm_c: &[warm],
                cold_c: &[cold],
                weights: &[1.0],
            });
            row.expect_printed("density_at_4m_per_yr_kW_per_km2", density, 1e-4);
        }
    }
}

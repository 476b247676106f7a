//! `otec-closed`: a floating, staged closed-cycle plant of a fixed design, after Monroy Márquez
//! (2017).
//!
//! [`cycle`] and [`sizing`] describe the thesis's plant of about 10 MW, which is the plant of
//! size 1. A plant of another size has its powers and flows times `size_factor`. [`operation`] runs
//! it through a cell's seasons, and [`costs`] prices it.

mod costs;
mod cycle;
mod design;
mod fluid;
mod operation;
mod sizing;
mod tables;
#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;
use std::sync::Arc;

use costs::{ClosedCycleCosts, CostSettings, Scenario};
use design::ClosedCycle;
use sizing::SizedPlant;

use super::cable::{self, Cable, CableSettings};
use super::otec::{self, IntakeSettings, Intakes, TimeSteps};
use super::{
    Context, Limits, Model, Plant, PlantResult, Preset, SiteTable, Spellings, Traits, results,
};
use crate::cell::{Cell, CellOutputs, layers};
use crate::error::Result;
use crate::finance::Engine;
use crate::numerics::{min_max, weighted_mean};
use crate::resource::Climate;
use crate::resource::thermal::OCEAN_TEMPERATURE;
use crate::settings::{SettingsGroup, check, settings};
use crate::text::TextBuf;
use crate::text::notices;

/// The plant of size 1 has roughly this net power.
const NOMINAL_KW: f64 = 10_000.0;
/// The cost curve is a fit to the designs of 1.4 to 100 MW that Vega (2010) lists.
const FITTED_SIZE_FACTORS: RangeInclusive<f64> = 0.14..=10.0;

pub(super) static MODEL: Model = Model {
    name: "otec-closed",
    summary: "Staged closed-cycle OTEC plant of a fixed design",
    technology: super::otec::TECHNOLOGY,
    inputs: &[OCEAN_TEMPERATURE],
    groups: &[
        SettingsGroup::of::<ClosedCycleSettings>(),
        SettingsGroup::of::<IntakeSettings>(),
        SettingsGroup::of::<ClosedCycle>(),
    ],
    defaults: "min_delta_t_k = 20\n\
               min_monthly_delta_t_k = 18\n\
               conditions = { warm_c = 28, cold_c = 4 }",
    preset: Some(Preset {
        name: "monroy-2017",
        toml: include_str!("monroy-2017.toml"),
    }),
    layers: &[
        &LAYERS,
        &otec::LAYERS,
        &otec::OF_FIXED_DESIGNS,
        &otec::OF_CLOSED_CYCLES,
        &cable::LAYERS,
    ],
    report_layers: &[],
    spellings: Spellings::NONE,
    devices: None,
    build,
};

layers!(LAYERS {
    FEED_PUMP: "feed_pump", "kW", Lower, Cost,
        en: "Power of the feed pumps",
        es: "Potencia de las bombas de alimentación";
});

settings! {
    struct ClosedCycleSettings {
        /// Size in units of the 10 MW plant.
        size_factor: f64 = 1.0 => "check::positive",
        /// Unit costs and availability: optimistic, average or conservative.
        scenario: Scenario = Scenario::Average,
        /// Share of the year in operation; the scenario's by default.
        availability: Option<f64> = None => "check::efficiency",
        costs: CostSettings = CostSettings::default(),
        cable: CableSettings = CableSettings::default(),
    }
}

notices! {
    fn closed_cycle_size_outside_fit() -> Caveat {
        en: "`size_factor` is outside 0.14 to 10, the sizes that its cost curve was fitted to",
        es: "`size_factor` está fuera del intervalo de 0.14 a 10, los tamaños con los que se \
             ajustó su curva de costos",
    }
}

struct OtecClosed {
    design: ClosedCycle,
    intakes: Intakes,
    cable: Cable,
    costs: ClosedCycleCosts,
    size_factor: f64,
    availability: f64,
    finance: Arc<Engine>,
}

fn build(context: &mut Context) -> Result<Box<dyn Plant>> {
    let settings: ClosedCycleSettings = context.take()?;
    let size_factor = settings.size_factor;
    if !FITTED_SIZE_FACTORS.contains(&size_factor) {
        context.warn(closed_cycle_size_outside_fit());
    }

    let scenario = settings.scenario;
    let costs = ClosedCycleCosts::new(settings.costs, scenario, size_factor, &context.finance);
    let availability = settings.availability.unwrap_or(scenario.availability());
    context.resolve("costs", &costs.settings);
    context.resolve("availability", availability);

    Ok(Box::new(OtecClosed {
        design: context.take()?,
        intakes: Intakes::new(context, TimeSteps::Monthly)?,
        cable: Cable::new(context, &settings.cable, size_factor * NOMINAL_KW)?,
        costs,
        size_factor,
        availability,
        finance: context.finance.clone(),
    }))
}

impl OtecClosed {
    /// Writes the pumps, flows and exchangers, scaled to this plant's size.
    fn write_hardware(&self, plant: &SizedPlant, outputs: &mut CellOutputs) {
        for (layer, at_size_one) in [
            (&FEED_PUMP, plant.feed_pump_kw),
            (&otec::WARM_PUMP, plant.warm.pump_kw),
            (&otec::COLD_PUMP, plant.cold.pump_kw),
            (&otec::WARM_FLOW, plant.warm.flow_kg_s),
            (&otec::COLD_FLOW, plant.cold.flow_kg_s),
            (&otec::EVAPORATOR, plant.warm.area_m2),
            (&otec::CONDENSER, plant.cold.area_m2),
        ] {
            outputs.set(layer, self.size_factor * at_size_one);
        }
    }
}

impl Plant for OtecClosed {
    fn traits(&self) -> Traits {
        let mut layers = vec![&results::NET_POWER, &otec::POWER_DENSITY];
        if self.intakes.has_several_cold_depths() {
            layers.push(&otec::INTAKE_DEPTH);
        }
        let limits = Limits {
            max_depth_m: Some(otec::MOORING_LIMIT_M),
            ..Limits::default()
        };
        self.intakes.traits(&layers, limits)
    }

    fn assumptions(&self) -> Vec<TextBuf> {
        self.intakes.assumptions()
    }

    fn screen(&self, cell: &Cell, outputs: &mut CellOutputs) {
        self.intakes.screen(cell, outputs);
        self.cable.screen(cell, outputs);
    }

    fn operate(&self, cell: &Cell, outputs: &mut CellOutputs) -> Option<PlantResult> {
        let operation = self.cheapest_operation(cell)?;
        let intake = operation.intake;
        let mean_net_kw = weighted_mean(&operation.power.net_kw, intake.water.weights);
        let (min_net_kw, _) = min_max(operation.power.net_kw.iter().copied());
        let cable_loss_kw = mean_net_kw - operation.mean_delivered_kw;

        outputs.set(&results::NET_POWER, mean_net_kw);
        outputs.set(&results::DELIVERED_POWER, operation.mean_delivered_kw);
        outputs.set(&otec::GROSS_POWER, operation.power.mean_gross_kw);
        outputs.set(&otec::MIN_NET_POWER, min_net_kw);
        self.write_hardware(&operation.plant, outputs);
        operation.link.write(cable_loss_kw, outputs);

        let cold_flow_m3_s =
            self.size_factor * operation.plant.cold.flow_kg_s / self.design.cold_density_kg_m3;
        let plants_per_km2 =
            self.intakes
                .plants_per_km2(intake, mean_net_kw, cold_flow_m3_s, outputs);
        Some(PlantResult {
            running_share: self.costs.running_share(),
            availability: self.availability,
            ..PlantResult::new(operation.project, mean_net_kw, plants_per_km2)
        })
    }

    fn monthly_kw(&self, cell: &Cell) -> Option<[f64; 12]> {
        let operation = self.cheapest_operation(cell)?;
        let sold_kw = operation
            .power
            .net_kw
            .iter()
            .map(|&net_kw| self.availability * operation.link.delivered_kw(net_kw));
        Some(operation.intake.monthly_means(sold_kw))
    }

    fn tables(&self, cell: &Cell, _: &dyn Climate) -> Result<Vec<SiteTable>> {
        let Some(operation) = self.cheapest_operation(cell) else {
            return Ok(Vec::new());
        };
        Ok(vec![
            self.stages_table(operation.intake.water),
            self.seawater_table(&operation.plant),
        ])
    }
}

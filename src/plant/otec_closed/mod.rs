//! `otec-closed`: a floating, staged closed-cycle plant of a fixed design.

mod costs;
mod cycle;
mod design;
mod fluid;
mod sizing;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use costs::{CostSettings, Scenario};
use design::Design;
use serde_json::json;
use sizing::Sized;
use smallvec::SmallVec;

use super::cable::{self, Cable, CableSettings, Link};
use super::otec::{self, IntakeSettings, Intakes};
use super::{Context, Limits, Model, Plant, PlantResult, SiteTable, Traits, results, yearly_mwh};
use crate::cell::{Cell, CellOutputs, layers};
use crate::error::Result;
use crate::finance::{Engine, Project};
use crate::numerics::{min_max, weighted_mean};
use crate::resource::Climate;
use crate::resource::thermal::{OCEAN_TEMPERATURE, Seasons, Water};
use crate::settings::{Group, check, settings};
use crate::text::notices;

notices! {
    fn closed_cycle_size_outside_fit() -> Caveat {
        en: "`size_factor` is outside 0.14 to 10, the sizes that its cost curve was fitted to",
        es: "`size_factor` está fuera del intervalo de 0.14 a 10, los tamaños con los que se \
             ajustó su curva de costos",
    }
}

/// The net power of the plant of size 1, roughly.
const NOMINAL_KW: f64 = 10_000.0;

pub(super) static MODEL: Model = Model {
    name: "otec-closed",
    summary: "Staged closed-cycle OTEC plant of a fixed design",
    inputs: &[OCEAN_TEMPERATURE],
    groups: &[
        Group::of::<Settings>(),
        Group::of::<IntakeSettings>(),
        Group::of::<Design>(),
    ],
    defaults: "min_delta_t_k = 20\nmin_monthly_delta_t_k = 18\nconditions = { warm_c = 28, cold_c = 4 }",
    preset: ("monroy-2017", include_str!("monroy-2017.toml")),
    layers: &[
        &LAYERS,
        &otec::LAYERS,
        &otec::OF_FIXED_DESIGNS,
        &otec::OF_CLOSED_CYCLES,
        &cable::LAYERS,
    ],
    devices: None,
    build,
};

layers!(LAYERS {
    FEED_PUMP: "feed_pump", "kW", Cost,
        en: "Power of the feed pumps",
        es: "Potencia de las bombas de alimentación";
});

settings! {
    struct Settings {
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

struct OtecClosed {
    design: Design,
    intakes: Intakes,
    costs: CostSettings,
    cable: Cable,
    size: f64,
    /// From the equipment of the plant of size 1, in its own price year, to this plant's.
    equipment_factor: f64,
    payroll_usd: f64,
    availability: f64,
    finance: Arc<Engine>,
}

/// The plant with its cold intake at one depth.
struct Operation<'a> {
    intake: (&'a Seasons, Water<'a>),
    plant: Sized,
    link: Link,
    gross_kw: f64,
    /// For each period.
    net_kw: SmallVec<[f64; 12]>,
    delivered_kw: f64,
    project: Project,
}

fn build(context: &mut Context) -> Result<Box<dyn Plant>> {
    let settings: Settings = context.take()?;
    if !(0.14..=10.0).contains(&settings.size_factor) {
        context.warn(closed_cycle_size_outside_fit());
    }
    let costs = settings.costs.or_scenario(settings.scenario);
    let availability = settings
        .availability
        .unwrap_or(settings.scenario.availability());
    context.resolve("costs", &costs);
    context.resolve("availability", availability);
    let money = context.finance.price_factor(costs.cost_year);
    Ok(Box::new(OtecClosed {
        design: context.take()?,
        intakes: Intakes::new(context, false)?,
        cable: Cable::new(context, &settings.cable, settings.size_factor * NOMINAL_KW)?,
        size: settings.size_factor,
        equipment_factor: money * settings.size_factor.powf(costs.size_exponent),
        payroll_usd: money * costs.payroll_usd_per_year,
        availability,
        costs,
        finance: context.finance.clone(),
    }))
}

impl OtecClosed {
    /// Sizes the plant at the mean temperatures. Its flows and pumps then stay as they are through
    /// the seasons.
    fn run<'a>(&self, intake: (&'a Seasons, Water<'a>), distance_km: f64) -> Option<Operation<'a>> {
        let (seasons, water) = intake;
        let (warm_c, cold_c) = water.means();
        let plant = self.design.size(warm_c, cold_c, seasons.cold_depth_m)?;
        let (mut gross_kw, mut peak_gross_kw, mut net_kw) =
            (0.0, 0.0f64, SmallVec::<[f64; 12]>::new());
        for (warm_c, cold_c, weight) in water.periods() {
            let (gross, feed) = self.design.cycle_kw(warm_c, cold_c).unwrap_or((0.0, 0.0));
            (gross_kw, peak_gross_kw) = (
                gross_kw + weight * self.size * gross,
                peak_gross_kw.max(gross),
            );
            net_kw.push(
                self.size * (gross - feed - plant.warm.pump_kw - plant.cold.pump_kw).max(0.0),
            );
        }
        let link = self
            .cable
            .link(distance_km, min_max(net_kw.iter().copied()).1)?;
        let delivered_kw = net_kw
            .iter()
            .zip(water.weights)
            .map(|(&net, weight)| weight * link.delivered_kw(net))
            .sum();

        let pipe_m = self
            .design
            .cold_pipe_length_m
            .unwrap_or(0.0)
            .max(seasons.cold_depth_m);
        let equipment = self.equipment_factor
            * self.costs.equipment_usd(&plant, peak_gross_kw, pipe_m)
            + link.cost_usd;
        let capex = (1.0 + self.costs.other_share) * equipment;
        let project = Project::new(
            capex,
            self.payroll_usd + self.costs.running_share() * capex,
            self.availability * yearly_mwh(delivered_kw),
        );
        Some(Operation {
            intake,
            plant,
            link,
            gross_kw,
            net_kw,
            delivered_kw,
            project,
        })
    }

    /// The cheapest of the candidate depths; the shallower of equals.
    fn best<'a>(&'a self, cell: &Cell<'a>) -> Option<Operation<'a>> {
        let distance_km = cell.cable_km()?;
        let cost = |operation: &Operation| {
            self.finance
                .levelised_cost(&operation.project)
                .unwrap_or(f64::INFINITY)
        };
        self.intakes
            .usable(cell)
            .into_iter()
            .filter_map(|intake| self.run(intake, distance_km))
            .min_by(|a, b| cost(a).total_cmp(&cost(b)))
    }
}

impl Plant for OtecClosed {
    fn traits(&self) -> Traits {
        let mut layers = vec![&results::NET_POWER, &otec::POWER_DENSITY];
        layers.extend((self.intakes.candidates.len() > 1).then_some(&otec::INTAKE_DEPTH));
        self.intakes.traits(
            &layers,
            Limits {
                max_depth_m: Some(otec::MOORING_LIMIT_M),
                ..Limits::default()
            },
        )
    }

    fn screen(&self, cell: &Cell, outputs: &mut CellOutputs) {
        self.intakes.screen(cell, outputs);
        self.cable.screen(cell, outputs);
    }

    fn operate(&self, cell: &Cell, outputs: &mut CellOutputs) -> Option<PlantResult> {
        let Operation {
            intake,
            plant,
            link,
            gross_kw,
            net_kw,
            delivered_kw,
            project,
        } = self.best(cell)?;
        let mean_kw = weighted_mean(&net_kw, intake.1.weights);
        outputs.set(&results::NET_POWER, mean_kw);
        outputs.set(&results::DELIVERED_POWER, delivered_kw);
        outputs.set(&otec::GROSS_POWER, gross_kw);
        outputs.set(&otec::LEAST_POWER, min_max(net_kw).0);
        for (layer, value) in [
            (&FEED_PUMP, plant.feed_pump_kw),
            (&otec::WARM_PUMP, plant.warm.pump_kw),
            (&otec::COLD_PUMP, plant.cold.pump_kw),
            (&otec::WARM_FLOW, plant.warm.flow_kg_s),
            (&otec::COLD_FLOW, plant.cold.flow_kg_s),
            (&otec::EVAPORATOR, plant.warm.area_m2),
            (&otec::CONDENSER, plant.cold.area_m2),
        ] {
            outputs.set(layer, self.size * value);
        }
        link.write(mean_kw - delivered_kw, outputs);
        let cold_m3_s = self.size * plant.cold.flow_kg_s / self.design.cold_density_kg_m3;
        let plants_per_km2 = self
            .intakes
            .plants_per_km2(intake, mean_kw, cold_m3_s, outputs);
        Some(PlantResult {
            running_share: self.costs.running_share(),
            ..PlantResult::new(project, mean_kw, plants_per_km2)
        })
    }

    fn monthly_kw(&self, cell: &Cell) -> Option<[f64; 12]> {
        let Operation {
            intake: (seasons, water),
            link,
            net_kw,
            ..
        } = self.best(cell)?;
        Some(otec::by_month(
            seasons,
            water,
            net_kw
                .iter()
                .map(|&net| self.availability * link.delivered_kw(net)),
        ))
    }

    fn tables(&self, cell: &Cell, _: &dyn Climate) -> Result<Vec<SiteTable>> {
        let Some(Operation {
            intake: (_, water),
            plant,
            ..
        }) = self.best(cell)
        else {
            return Ok(Vec::new());
        };
        let (warm_c, cold_c) = water.means();
        let stages = (0..self.design.stages)
            .filter_map(|index| self.design.stage(index, warm_c, cold_c))
            .zip(1..)
            .map(|(stage, number)| {
                json!({
                    "stage": number,
                    "warm_in_c": stage.warm_in,
                    "cold_in_c": stage.cold_in,
                    "evaporation_c": stage.evaporation,
                    "condensation_c": stage.condensation,
                    "gross_kw": self.size * stage.gross_kw,
                    "feed_pump_kw": self.size * stage.feed_pump_kw,
                })
            });
        let sides = [("warm", plant.warm), ("cold", plant.cold)].map(|(name, side)| {
            json!({
                "side": name,
                "exchanger_drop_pa": side.drop_pa,
                "friction_factor": side.friction,
                "density_head_m": side.head_m,
                "pump_kw": self.size * side.pump_kw,
            })
        });
        Ok(vec![
            SiteTable::new("stages", &stages.collect::<Vec<_>>()),
            SiteTable::new("seawater", sides.as_ref()),
        ])
    }
}

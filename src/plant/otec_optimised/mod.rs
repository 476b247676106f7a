//! `otec-optimised`: a floating closed-cycle ammonia plant, sized in each cell for the least LCOE,
//! by the method of Langer and Blok (2023).
//!
//! In each cell, [`search`] tries nine pairs of design temperatures. For each pair it takes the
//! cheapest of the plants that [`sizing`] makes, and [`operation`] runs that plant through the
//! record. The search is pruned and the operation vectorised, for speed. `scalar.rs` does the same
//! work plainly, and is the place to start reading.

mod ammonia;
mod catalogue;
mod costs;
mod exchanger;
mod layers;
mod operation;
#[cfg(test)]
mod scalar;
mod search;
mod seawater;
mod sizing;
mod tenths;
#[cfg(test)]
mod tests;

use catalogue::Catalogue;
use costs::{ComponentCosts, CostLevel, CostModel};
use search::{DesignSearch, Optimum};
use sizing::Hardware;

use super::otec::{self, IntakeSettings, Intakes, TimeSteps};
use super::{Context, Limits, Model, Plant, PlantResult, Preset, Spellings, Traits, results};
use crate::calendar::HOURS_PER_YEAR;
use crate::cell::{Cell, CellOutputs};
use crate::error::Result;
use crate::numerics::min_max;
use crate::resource::thermal::OCEAN_TEMPERATURE;
use crate::settings::{List, SettingsGroup, check, settings};
use crate::text::TextBuf;

pub(super) static MODEL: Model = Model {
    name: "otec-optimised",
    summary: "Closed-cycle OTEC plant sized in each cell for the least LCOE",
    technology: super::otec::TECHNOLOGY,
    inputs: &[OCEAN_TEMPERATURE],
    groups: &[
        SettingsGroup::of::<SearchSettings>(),
        SettingsGroup::of::<IntakeSettings>(),
    ],
    defaults: "conditions = { warm_c = 28, cold_c = 4 }",
    preset: Some(Preset {
        name: "langer-2023",
        toml: include_str!("langer-2023.toml"),
    }),
    layers: &[&layers::LAYERS, &otec::LAYERS, &otec::OF_CLOSED_CYCLES],
    report_layers: &[],
    spellings: Spellings::NONE,
    devices: None,
    build,
};

// The defaults are those of Langer and Blok (2023).
settings! {
    struct SearchSettings {
        /// Power at the turbine's shaft.
        gross_kw: f64 = 136_000.0 => "check::positive",
        /// The source's low or high costs.
        cost_level: CostLevel = CostLevel::Low,
        /// What the plant is run through: monthly means, or the full series.
        time_steps: TimeSteps = TimeSteps::Monthly,
        operating_hours: f64 = 8000.0 => "check::hours",
        pipe_roughness_m: f64 = 0.03 => "check::share",
        /// The coolings of the warm water that are tried.
        warm_drops_k: List<f64> = List(vec![2.0, 2.5, 3.0, 3.5, 4.0, 4.5, 5.0]),
        /// The heatings of the cold water that are tried.
        cold_rises_k: List<f64> = List(vec![2.0, 2.5, 3.0, 3.5, 4.0, 4.5, 5.0]),
        costs: ComponentCosts = ComponentCosts::default(),
    }
}

struct OtecOptimised {
    intakes: Intakes,
    search: DesignSearch,
}

fn build(context: &mut Context) -> Result<Box<dyn Plant>> {
    let settings: SearchSettings = context.take()?;
    let intakes = Intakes::with_one_cold_depth(context, settings.time_steps)?;
    let catalogue = Catalogue::new(&settings.warm_drops_k, &settings.cold_rises_k)?;
    let costs = CostModel::new(settings.costs, settings.cost_level, &context.finance);
    context.resolve("costs", &costs.settings);

    let search = DesignSearch {
        hardware: Hardware::new(
            settings.gross_kw,
            intakes.depths_m(),
            settings.pipe_roughness_m,
        ),
        catalogue,
        costs,
        availability: settings.operating_hours / HOURS_PER_YEAR,
        finance: context.finance.clone(),
    };
    Ok(Box::new(OtecOptimised { intakes, search }))
}

impl OtecOptimised {
    /// Writes the layers that describe the winning plant.
    fn write_optimum(&self, optimum: &Optimum, outputs: &mut CellOutputs) {
        let design = optimum.design;
        let warm = &design.warm;
        let cold = &design.cold;
        let design_point = optimum.configuration.temperatures;
        let cable_efficiency = optimum.cable_efficiency;

        for (layer, value) in [
            (&results::NET_POWER, optimum.mean_net_kw),
            (
                &results::DELIVERED_POWER,
                optimum.mean_net_kw * cable_efficiency,
            ),
            (
                &layers::CONFIGURATION,
                f64::from(optimum.configuration.number),
            ),
            (&layers::DESIGN_WARM, design_point.warm.degrees()),
            (&layers::DESIGN_COLD, design_point.cold.degrees()),
            (&layers::WARM_DROP, warm.change.degrees()),
            (&layers::COLD_RISE, cold.change.degrees()),
            (&layers::NOMINAL_POWER, design.net_kw * cable_efficiency),
            (&layers::AMMONIA_FLOW, design.ammonia_kg_s),
            (&otec::WARM_FLOW, warm.flow_kg_s),
            (&otec::COLD_FLOW, cold.flow_kg_s),
            (&otec::EVAPORATOR, warm.area_m2),
            (&otec::CONDENSER, cold.area_m2),
            (&otec::WARM_PUMP, warm.pump_kw),
            (&otec::COLD_PUMP, cold.pump_kw),
            (&layers::PUMPS, design.pumps_kw),
            (&layers::WARM_DIAMETER, warm.pipes.diameter_m),
            (&layers::COLD_DIAMETER, cold.pipes.diameter_m),
            (&layers::WARM_PAIRS, warm.pipes.pairs),
            (&layers::COLD_PAIRS, cold.pipes.pairs),
            (&layers::PIPE_MASS, self.search.costs.pipe_mass_kg(design)),
        ] {
            outputs.set(layer, value);
        }
    }
}

impl Plant for OtecOptimised {
    fn traits(&self) -> Traits {
        let default_layers = [&results::NET_POWER, &results::CAPEX, &layers::CONFIGURATION];
        let limits = Limits {
            max_depth_m: Some(otec::MOORING_LIMIT_M),
            ..Limits::default()
        };
        self.intakes.traits(&default_layers, limits)
    }

    fn assumptions(&self) -> Vec<TextBuf> {
        self.intakes.assumptions()
    }

    fn screen(&self, cell: &Cell, outputs: &mut CellOutputs) {
        self.intakes.screen(cell, outputs);
    }

    fn operate(&self, cell: &Cell, outputs: &mut CellOutputs) -> Option<PlantResult> {
        let hardware = &self.search.hardware;
        let intake = self.intakes.shallowest_usable(cell)?;
        let optimum = self.search.optimum(intake.water, cell.cable_km()?)?;

        self.write_optimum(&optimum, outputs);
        if outputs.wants(&otec::MIN_NET_POWER) {
            let (min_net_kw, _) = min_max(hardware.net_kw_by_period(optimum.design, intake.water));
            outputs.set(&otec::MIN_NET_POWER, min_net_kw);
        }

        let net_kw = optimum.mean_net_kw;
        let cold_flow_m3_s = optimum.design.cold.flow_kg_s / hardware.cold.density_kg_m3;
        let plants_per_km2 = self
            .intakes
            .plants_per_km2(intake, net_kw, cold_flow_m3_s, outputs);
        Some(PlantResult {
            running_share: self.search.costs.opex_share(),
            availability: self.search.availability,
            ..PlantResult::new(optimum.project, net_kw, plants_per_km2)
        })
    }

    fn monthly_kw(&self, cell: &Cell) -> Option<[f64; 12]> {
        let hardware = &self.search.hardware;
        let intake = self.intakes.shallowest_usable(cell)?;
        let optimum = self.search.optimum(intake.water, cell.cable_km()?)?;

        let sold_share = self.search.availability * optimum.cable_efficiency;
        let net_kw = hardware.net_kw_by_period(optimum.design, intake.water);
        Some(intake.monthly_means(net_kw.iter().map(|net_kw| sold_share * net_kw)))
    }
}

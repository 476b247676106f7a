//! `otec-optimised`: a floating closed-cycle ammonia plant, sized in each cell for the least LCOE,
//! by the method of Langer and Blok (2023).

mod ammonia;
mod costs;
mod operation;
mod sizing;
#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

use costs::{CostLevel, Costs};
use sizing::{Design, Hardware};
use smallvec::SmallVec;

use super::otec::{self, IntakeSettings, Intakes};
use super::{Context, Limits, Model, Plant, PlantResult, Traits, results, yearly_mwh};
use crate::calendar::HOURS_PER_YEAR;
use crate::cell::{Cell, CellOutputs, layers};
use crate::error::{Result, ensure};
use crate::finance::{Engine, Project};
use crate::numerics::{median, min_max};
use crate::resource::thermal::{OCEAN_TEMPERATURE, Water};
use crate::settings::{Group, List, check, choice, settings};
use crate::text::Text;

/// Every temperature that seawater can have, in tenths of a degree.
const TENTHS: RangeInclusive<i32> = -60..=450;

pub(super) static MODEL: Model = Model {
    name: "otec-optimised",
    summary: "Closed-cycle OTEC plant sized in each cell for the least LCOE",
    inputs: &[OCEAN_TEMPERATURE],
    groups: &[Group::of::<Settings>(), Group::of::<IntakeSettings>()],
    defaults: "conditions = { warm_c = 28, cold_c = 4 }",
    preset: ("langer-2023", include_str!("langer-2023.toml")),
    layers: &[&LAYERS, &otec::LAYERS, &otec::OF_CLOSED_CYCLES],
    devices: None,
    build,
};

layers!(LAYERS {
    CONFIGURATION: "configuration", "", Classes(&CONFIGURATIONS),
        en: "Temperatures that the plant is designed for",
        es: "Temperaturas de diseño de la planta";
    DESIGN_WARM: "design_warm", "°C", Heat,
        en: "Warm temperature of the design",
        es: "Temperatura cálida de diseño";
    DESIGN_COLD: "design_cold", "°C", Heat,
        en: "Cold temperature of the design",
        es: "Temperatura fría de diseño";
    WARM_DROP: "warm_drop", "K", Heat,
        en: "Cooling of the warm water",
        es: "Enfriamiento del agua cálida";
    COLD_RISE: "cold_rise", "K", Heat,
        en: "Heating of the cold water",
        es: "Calentamiento del agua fría";
    NOMINAL_POWER: "delivered_nominal", "kW", Gain,
        en: "Power ashore at the design point",
        es: "Potencia entregada de diseño";
    AMMONIA_FLOW: "ammonia_flow", "kg/s", Gain,
        en: "Ammonia flow",
        es: "Flujo de amoniaco";
    PUMPS: "pumps", "kW", Cost,
        en: "Power of all the pumps",
        es: "Potencia de todas las bombas";
    WARM_DIAMETER: "warm_pipe_diameter", "m", Gain,
        en: "Diameter of the warm pipes",
        es: "Diámetro de las tuberías cálidas";
    COLD_DIAMETER: "cold_pipe_diameter", "m", Gain,
        en: "Diameter of the cold pipes",
        es: "Diámetro de las tuberías frías";
    WARM_PAIRS: "warm_pipe_pairs", "", Cost,
        en: "Pairs of warm pipes",
        es: "Pares de tuberías cálidas";
    COLD_PAIRS: "cold_pipe_pairs", "", Cost,
        en: "Pairs of cold pipes",
        es: "Pares de tuberías frías";
    PIPE_MASS: "pipe_mass", "kg", Cost,
        en: "Mass of the pipes",
        es: "Masa de las tuberías";
});

/// From the most cautious.
static CONFIGURATIONS: [(u8, Text); 9] = [
    (
        1,
        Text::new("lowest warm, highest cold", "cálida mínima, fría máxima"),
    ),
    (
        2,
        Text::new("median warm, highest cold", "cálida mediana, fría máxima"),
    ),
    (
        3,
        Text::new("highest warm, highest cold", "cálida máxima, fría máxima"),
    ),
    (
        4,
        Text::new("lowest warm, median cold", "cálida mínima, fría mediana"),
    ),
    (
        5,
        Text::new("median warm, median cold", "cálida mediana, fría mediana"),
    ),
    (
        6,
        Text::new("highest warm, median cold", "cálida máxima, fría mediana"),
    ),
    (
        7,
        Text::new("lowest warm, lowest cold", "cálida mínima, fría mínima"),
    ),
    (
        8,
        Text::new("median warm, lowest cold", "cálida mediana, fría mínima"),
    ),
    (
        9,
        Text::new("highest warm, lowest cold", "cálida máxima, fría mínima"),
    ),
];

choice! {
    enum TimeSteps { Monthly, Full }
}

settings! {
    struct Settings {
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
        costs: Costs = Costs::default(),
    }
}

/// A design with its cost, all but the cable.
type Priced = (Design, f64);

struct OtecOptimised {
    hardware: Hardware,
    intakes: Intakes,
    costs: Costs,
    /// The pairs of warm drop and cold rise, in tenths, in the order in which ties are settled.
    changes: Vec<(i32, i32)>,
    /// The designs for each pair of design temperatures, worked out when first needed and shared
    /// by all cells.
    designs: Vec<OnceLock<Box<[Priced]>>>,
    capex_factor: f64,
    availability: f64,
    finance: Arc<Engine>,
}

/// The plant that wins in a cell.
struct Choice {
    configuration: u8,
    /// Warm and cold, in tenths.
    temperatures: (i32, i32),
    design: Design,
    net_kw: f64,
    cable_efficiency: f64,
    project: Project,
}

fn tenths(key: &str, changes: &List<f64>) -> Result<Vec<i32>> {
    let is_usable = |change: &f64| {
        (0.1..=operation::MAX_CHANGE as f64 / 10.0).contains(change)
            && (10.0 * change - (10.0 * change).round()).abs() < 1e-9
    };
    ensure(
        changes.0.iter().all(is_usable),
        key,
        "give multiples of 0.1 from 0.1 to 20",
    )?;
    let mut tenths: Vec<i32> = changes
        .0
        .iter()
        .map(|change| (10.0 * change).round() as i32)
        .collect();
    tenths.sort_unstable();
    tenths.dedup();
    Ok(tenths)
}

fn build(context: &mut Context) -> Result<Box<dyn Plant>> {
    let settings: Settings = context.take()?;
    let intakes = Intakes::new(context, settings.time_steps == TimeSteps::Full)?.single()?;
    let (drops, rises) = (
        tenths("warm_drops_k", &settings.warm_drops_k)?,
        tenths("cold_rises_k", &settings.cold_rises_k)?,
    );
    let costs = settings.costs.or_level(settings.cost_level);
    context.resolve("costs", &costs);
    Ok(Box::new(OtecOptimised {
        hardware: Hardware::new(
            settings.gross_kw,
            [intakes.warm_depth_m, intakes.candidates[0].cold_depth_m],
            settings.pipe_roughness_m,
        ),
        intakes,
        changes: rises
            .iter()
            .flat_map(|&rise| drops.iter().map(move |&drop| (drop, rise)))
            .collect(),
        designs: std::iter::repeat_with(OnceLock::new)
            .take(TENTHS.count().pow(2))
            .collect(),
        capex_factor: (1.0 + costs.extras_share.unwrap_or(0.0))
            * context.finance.price_factor(costs.cost_year),
        costs,
        availability: settings.operating_hours / HOURS_PER_YEAR,
        finance: context.finance.clone(),
    }))
}

/// The lowest, the median and the highest of a series, rounded to tenths.
fn design_values(series: &[f64]) -> [i32; 3] {
    let (lowest, highest) = min_max(series.iter().copied());
    let middle = median(&mut SmallVec::<[f64; 12]>::from_slice(series));
    [lowest, middle, highest].map(|value| {
        ((10.0 * value).round_ties_even() as i32).clamp(*TENTHS.start(), *TENTHS.end())
    })
}

impl OtecOptimised {
    fn designs(&self, warm: i32, cold: i32) -> &[Priced] {
        let side = TENTHS.end() - TENTHS.start() + 1;
        self.designs[((warm - TENTHS.start()) * side + cold - TENTHS.start()) as usize].get_or_init(
            || {
                let designs = self
                    .changes
                    .iter()
                    .filter_map(|&(drop, rise)| self.hardware.size(warm, cold, drop, rise));
                designs
                    .map(|design| {
                        (
                            design,
                            self.costs.plant_usd(&design, self.hardware.gross_kw),
                        )
                    })
                    .collect()
            },
        )
    }

    /// For each of the nine configurations, the cheapest design at its design point; of those, the
    /// cheapest over the series.
    fn choose(&self, water: Water, distance_km: f64) -> Option<Choice> {
        let (cable_usd_kw, cable_efficiency) = self.costs.cable(distance_km);
        let cable_usd = cable_usd_kw * self.hardware.gross_kw;
        let (warm, [lowest, middle, highest]) =
            (design_values(water.warm_c), design_values(water.cold_c));
        let pairs: [(i32, i32); 9] =
            std::array::from_fn(|at| (warm[at % 3], [highest, middle, lowest][at / 3]));

        let project = |usd: f64, net_kw: f64| {
            let capex = self.capex_factor * (usd + cable_usd);
            let output = self.availability * yearly_mwh(net_kw * cable_efficiency);
            Project::new(capex, self.costs.opex_share.unwrap_or(0.0) * capex, output)
        };
        let hopeful = |(at, &(warm, cold)): (usize, &(i32, i32))| {
            // Running cost is a share of capital cost, so cost per kW ranks designs as LCOE does.
            let per_kw = self
                .designs(warm, cold)
                .iter()
                .map(|priced| ((priced.1 + cable_usd) / priced.0.net_kw, priced));
            let priced = per_kw.min_by(|a, b| a.0.total_cmp(&b.0))?.1;
            Some((
                self.finance
                    .levelised_cost(&project(priced.1, self.hardware.most_kw(&priced.0, water)))?,
                at,
                priced,
            ))
        };
        let distinct = pairs
            .iter()
            .enumerate()
            .filter(|(at, pair)| !pairs[..*at].contains(pair));
        let mut hopefuls: SmallVec<[_; 9]> = distinct.filter_map(hopeful).collect();
        hopefuls.sort_by(|a, b| a.0.total_cmp(&b.0));

        // Only those whose least possible cost could still win are run in full.
        let mut best: Option<((f64, usize), Choice)> = None;
        for (least, at, &(design, usd)) in hopefuls {
            if best.as_ref().is_some_and(|((cost, _), _)| *cost < least) {
                break;
            }
            let net_kw = self.hardware.mean_kw(&design, water);
            let (project, configuration) = (project(usd, net_kw), at as u8 + 1);
            let Some(cost) = self.finance.levelised_cost(&project) else {
                continue;
            };
            if best.as_ref().is_none_or(|(held, _)| (cost, at) < *held) {
                let choice = Choice {
                    configuration,
                    temperatures: pairs[at],
                    design,
                    net_kw,
                    cable_efficiency,
                    project,
                };
                best = Some(((cost, at), choice));
            }
        }
        best.map(|(_, choice)| choice)
    }
}

impl Plant for OtecOptimised {
    fn traits(&self) -> Traits {
        self.intakes.traits(
            &[&results::NET_POWER, &results::CAPEX, &CONFIGURATION],
            Limits {
                max_depth_m: Some(otec::MOORING_LIMIT_M),
                ..Limits::default()
            },
        )
    }

    fn screen(&self, cell: &Cell, outputs: &mut CellOutputs) {
        self.intakes.screen(cell, outputs);
    }

    fn operate(&self, cell: &Cell, outputs: &mut CellOutputs) -> Option<PlantResult> {
        let intake = *self.intakes.usable(cell).first()?;
        let Choice {
            configuration,
            temperatures,
            design,
            net_kw,
            cable_efficiency,
            project,
        } = self.choose(intake.1, cell.cable_km()?)?;
        let Design { warm, cold, .. } = design;
        for (layer, value) in [
            (&results::NET_POWER, net_kw),
            (&results::DELIVERED_POWER, net_kw * cable_efficiency),
            (&CONFIGURATION, f64::from(configuration)),
            (&DESIGN_WARM, f64::from(temperatures.0) / 10.0),
            (&DESIGN_COLD, f64::from(temperatures.1) / 10.0),
            (&WARM_DROP, f64::from(warm.change) / 10.0),
            (&COLD_RISE, f64::from(cold.change) / 10.0),
            (&NOMINAL_POWER, design.net_kw * cable_efficiency),
            (&AMMONIA_FLOW, design.ammonia_kg_s),
            (&otec::WARM_FLOW, warm.flow_kg_s),
            (&otec::COLD_FLOW, cold.flow_kg_s),
            (&otec::EVAPORATOR, warm.area_m2),
            (&otec::CONDENSER, cold.area_m2),
            (&otec::WARM_PUMP, warm.pump_kw),
            (&otec::COLD_PUMP, cold.pump_kw),
            (&PUMPS, design.pumps_kw),
            (&WARM_DIAMETER, warm.diameter_m),
            (&COLD_DIAMETER, cold.diameter_m),
            (&WARM_PAIRS, warm.pipe_pairs),
            (&COLD_PAIRS, cold.pipe_pairs),
            (&PIPE_MASS, self.costs.pipe_kg(warm.wall_m3 + cold.wall_m3)),
        ] {
            outputs.set(layer, value);
        }
        if outputs.wants(&otec::LEAST_POWER) {
            outputs.set(
                &otec::LEAST_POWER,
                min_max(self.hardware.periods_kw(&design, intake.1)).0,
            );
        }
        let plants_per_km2 = self.intakes.plants_per_km2(
            intake,
            net_kw,
            cold.flow_kg_s / self.hardware.cold.density_kg_m3,
            outputs,
        );
        Some(PlantResult {
            running_share: self.costs.opex_share.unwrap_or(0.0),
            ..PlantResult::new(project, net_kw, plants_per_km2)
        })
    }

    fn monthly_kw(&self, cell: &Cell) -> Option<[f64; 12]> {
        let (seasons, water) = *self.intakes.usable(cell).first()?;
        let Choice {
            design,
            cable_efficiency,
            ..
        } = self.choose(water, cell.cable_km()?)?;
        let delivered = self
            .hardware
            .periods_kw(&design, water)
            .into_iter()
            .map(|kw| self.availability * cable_efficiency * kw);
        Some(otec::by_month(seasons, water, delivered))
    }
}

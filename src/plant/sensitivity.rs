//! How one site's levelised cost answers to each assumption, and the values at which it breaks
//! even.

use serde_json::{Value, json};

use crate::finance::{Engine, Project};
use crate::numerics::root;
use crate::plant::{ConfiguredPlant, PlantResult};
use crate::settings::nested;
use crate::text::Text;

/// Each assumption is lowered and raised by this share.
pub(crate) const SWING: f64 = 0.2;

/// The assumptions of a tornado chart, each with its key and its name.
pub(crate) static ASSUMPTIONS: [(&str, Text); 5] = [
    ("capex_usd", Text::new("Capital cost", "Inversión")),
    (
        "opex_usd_per_year",
        Text::new("Running cost", "Costo de operación"),
    ),
    ("energy_mwh_per_year", Text::new("Energy", "Energía")),
    (
        "finance.discount_rate",
        Text::new("Discount rate", "Tasa de descuento"),
    ),
    ("finance.life_years", Text::new("Life", "Vida útil")),
];

/// The plant's finance at another rate, of whichever kind its method discounts by.
fn at_rate(plant: &ConfiguredPlant, rate: f64) -> Option<Engine> {
    plant
        .finance
        .terms()
        .fixed_charge_rate
        .is_none()
        .then(|| plant.finance.at_rate(rate))
}

fn with_running_cost(project: &Project, factor: f64) -> Project {
    Project {
        fixed_opex: factor * project.fixed_opex,
        variable_opex: factor * project.variable_opex,
        ..*project
    }
}

/// The bars of a tornado chart, widest first. An assumption that cannot change has none.
pub(crate) fn tornado(plant: &ConfiguredPlant, plant_result: &PlantResult) -> Vec<Value> {
    let (engine, project) = (&plant.finance, &plant_result.project);
    let running = project.fixed_opex + project.variable_opex * project.output;
    let changed = |which: usize, factor: f64| match which {
        0 => Some((
            factor * project.capex,
            engine.levelised_cost(&Project {
                capex: factor * project.capex,
                ..*project
            })?,
        )),
        1 => Some((
            factor * running,
            engine.levelised_cost(&with_running_cost(project, factor))?,
        )),
        2 => Some((
            factor * project.output,
            engine.levelised_cost(&Project {
                output: factor * project.output,
                ..*project
            })?,
        )),
        3 => Some((
            factor * engine.rate(),
            at_rate(plant, factor * engine.rate())?.levelised_cost(project)?,
        )),
        _ => {
            let years = (factor * f64::from(engine.terms().life_years)).round();
            Some((
                years,
                plant
                    .finance_with(nested("life_years", (years as i64).into()))
                    .ok()?
                    .levelised_cost(project)?,
            ))
        }
    };
    let bar = |(which, (key, _)): (usize, &(&str, Text))| {
        let (low, high) = (changed(which, 1.0 - SWING)?, changed(which, 1.0 + SWING)?);
        let row = json!({ "setting": key, "low": low.0, "high": high.0, "cost_at_low": low.1, "cost_at_high": high.1 });
        Some(((high.1 - low.1).abs(), row)).filter(|(width, _)| *width > 0.0)
    };
    let mut bars: Vec<(f64, Value)> = ASSUMPTIONS.iter().enumerate().filter_map(bar).collect();
    bars.sort_by(|a, b| b.0.total_cmp(&a.0));
    bars.into_iter().map(|(_, row)| row).collect()
}

/// The tariff at which the plant breaks even and, given a price, the capital cost, running cost and
/// rate. Null where none does.
pub(crate) fn break_even(plant: &ConfiguredPlant, plant_result: &PlantResult) -> Value {
    let (engine, project) = (&plant.finance, &plant_result.project);
    let mut values = json!({ "tariff_usd_per_mwh": engine.levelised_cost(project) });
    let Some(price) = plant_result.price else {
        return values;
    };
    let margin = |engine: &Engine, project: &Project| {
        engine
            .levelised_cost(project)
            .map_or(f64::NAN, |cost| price - cost)
    };
    // Running costs that are a share of the capital cost move with it.
    let with_capex = |capex: f64| Project {
        capex,
        fixed_opex: project.fixed_opex + plant_result.running_share * (capex - project.capex),
        ..*project
    };
    let with_opex = |fixed_opex: f64| Project {
        fixed_opex,
        variable_opex: 0.0,
        ..*project
    };
    let ample = 10.0 * (price.abs() * project.output + project.credit.abs());
    let capex = root(0.0, 100.0 * ample, |capex| {
        margin(engine, &with_capex(capex))
    });
    let opex = root(0.0, ample, |opex| margin(engine, &with_opex(opex)));
    values["price_usd_per_mwh"] = json!(price);
    values["capex_usd"] = json!(capex);
    values["capex_usd_per_kw"] = json!(capex.map(|capex| capex / plant_result.capacity_kw));
    values["opex_usd_per_year"] = json!(opex);
    values["opex_share_of_capex"] = json!(opex.map(|opex| opex / project.capex));
    values["discount_rate"] = json!(root(-0.5, 10.0, |rate| at_rate(plant, rate)
        .map_or(f64::NAN, |engine| margin(&engine, project))));
    values
}

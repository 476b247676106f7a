//! The plant models together, through the public API.

mod cozumel;
mod extremes;
mod manual;
mod trends;

use proptest::test_runner::{Config, RngSeed};
use serde_json::Value;

/// Feasible plants with costs, which between them use every table of settings.
const PLANTS: [(&str, &str); 11] = [
    (
        "otec-closed",
        "warm_c = [27, 29]\ndistance_to_shore_km = 5\ndepth_m = 1500",
    ),
    (
        "otec-optimised",
        "warm_c = [27, 29]\ndistance_to_shore_km = 5\ndepth_m = 1500",
    ),
    (
        "otec-open",
        "warm_c = [27, 29]\ndistance_to_shore_km = 5\ndepth_m = 1500",
    ),
    ("otec-open", "preset = 'florido-2023'"),
    (
        "wave",
        "hs_m = [1.5, 3]\n\
         te_s = 9\n\
         flux_method = 'bulk'\n\
         distance_to_shore_km = 5\n\
         layout = { rows = 3, first_row = 8 }",
    ),
    ("wave", "preset = 'sanchez-2022'"),
    (
        "wind",
        "wind_speed_m_s = [6, 9, 14]\n\
         wind_height_m = 100\n\
         distance_to_shore_km = 5",
    ),
    (
        "wind",
        "turbine = 'enair_200'\nturbines = 2\nwind_speed_m_s = [6, 9, 14]\nelevation_m = 24
         network.circuits = [{ trunk_m = 200, feeders_m = [50, 90] }]
         contract = { kind = 'net_metering', load_mwh_per_year = 100 }",
    ),
    (
        "solar-trough",
        "lat = 14\ndni_kwh_m2_day = 5.5\nboiler = {}",
    ),
    (
        "solar-water",
        "lat = 20\nghi_kwh_m2_day = 5.5\nair_c = 26\nexchanger = {}",
    ),
    (
        "solar-water",
        "lat = 20\n\
         ghi_kwh_m2_day = 5.5\n\
         demand.monthly_m3 = [9e2, 9e2, 9e2, 9e2, 9e2, 0, 0, 9e2, 9e2, 9e2, 9e2, 9e2]",
    ),
];

/// Property tests draw the same cases on every run.
fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(2017),
        failure_persistence: None,
        ..Config::default()
    }
}

/// One of [`PLANTS`] with some dotted keys changed.
fn changed(
    (model, settings): (&str, &str),
    changes: &[(&str, toml::Value)],
) -> seascreen::Result<Value> {
    let mut keys: toml::Table = settings.parse().unwrap();
    for (key, value) in changes {
        let mut parts: Vec<&str> = key.split('.').collect();
        let name = parts.pop().unwrap();
        let table = parts.into_iter().try_fold(&mut keys, |table, part| {
            table
                .entry(part)
                .or_insert_with(|| toml::Table::new().into())
                .as_table_mut()
        });
        table
            .into_iter()
            .for_each(|table| drop(table.insert(name.to_owned(), value.clone())));
    }

    seascreen::plant(model, &keys.to_string())
}

/// Each resolved setting by its dotted key.
fn settings_of(plant: (&str, &str)) -> Vec<(String, Value)> {
    fn leaves(key: String, value: &Value) -> Vec<(String, Value)> {
        match value.as_object() {
            Some(table) => table
                .iter()
                .flat_map(|(name, value)| leaves(format!("{key}{name}."), value))
                .collect(),
            None => vec![(key.trim_end_matches('.').to_owned(), value.clone())],
        }
    }

    leaves(String::new(), &changed(plant, &[]).unwrap()["settings"])
}

/// The levelised cost of electricity or of heat.
fn cost_of(plant: &Value) -> Option<f64> {
    plant["lcoe_usd_per_mwh"]
        .as_f64()
        .or(plant["lcoh_usd_per_mwh"].as_f64())
}

//! Costs and yields that could be true, and settings that do what they seem to.

mod capacity;
mod idle;
mod world;
mod yields;

use serde_json::Value;

use crate::harness::{Row, Workspace, assert_relative, csv_rows, number, project};

const WAVES: &str = "hs_m = 2.5\nte_s = 9\n";
const SEA_WIND: &str = "wind_speed_m_s = 9\ndepth_m = 200\n";

#[track_caller]
fn plant(model: &str, settings: &str) -> Value {
    seascreen::plant(model, settings).unwrap()
}

#[track_caller]
fn figure(plant: &Value, key: &str) -> f64 {
    let figure = plant[key].as_f64().or(plant["without_rules"][key].as_f64());
    figure.unwrap_or_else(|| panic!("no {key} in {plant}"))
}

fn warns_of(plant: &Value, words: &str) -> bool {
    let mut warnings = plant["warnings"].as_array().unwrap().iter();
    warnings.any(|warning| warning.as_str().unwrap().contains(words))
}

fn outside_path(name: &str) -> String {
    project(&format!("tests/reference/outside/{name}.csv"))
}

fn outside(name: &str) -> Vec<Row> {
    csv_rows(&std::fs::read_to_string(outside_path(name)).unwrap())
}

/// A wave farm's capital and running costs for each kW, in SAM's dollars and without a cable.
fn wave_costs(settings: &str) -> (f64, f64) {
    let bare = "cable.enabled = false\nfinance.price_year = 2020";
    let farm = plant("wave", &format!("{WAVES}{bare}\n{settings}"));
    let opex = figure(&farm, "opex_usd_per_year") / figure(&farm, "capacity_kw");
    (figure(&farm, "unit_capex_usd_per_kw"), opex)
}

#[test]
fn the_cable_is_priced_in_2024_dollars() {
    let expected_usd = 1.1 * 109.0 * (241_542.0 + 300_000.0);
    let far = "distance_to_shore_km = 109\n";
    for (model, sea) in [("otec-closed", ""), ("wave", WAVES)] {
        let plant = plant(model, &format!("{far}{sea}"));
        assert_relative(figure(&plant, "cable_cost_usd"), expected_usd, 1e-9);
        assert!(!warns_of(&plant, "cost_year"));
    }

    let own = format!("{far}cable.installation_usd_per_km = 5e5\n");
    assert!(warns_of(&plant("otec-closed", &own), "cable.cost_year"));
    let dated = plant("otec-closed", &format!("{own}cable.cost_year = 2016"));
    assert!(!warns_of(&dated, "cable.cost_year"));
}

#[test]
fn wave_costs_have_the_ratios_of_sams() {
    let (array_capex, _) = wave_costs("");
    assert_relative(array_capex, 450_413_000.0 / 28_600.0, 1e-12);

    for row in outside("sam_wave_cost_by_size") {
        let farm = format!("device = '{}'\ndevices = {}", row["device"], row["units"]);
        let (capex, opex) = wave_costs(&farm);
        let ratio = number(&row, "capex_usd_per_kw_without_cables") / 13_675.0;
        assert_relative(capex / array_capex, ratio, 2e-4);
        assert_relative(opex, number(&row, "opex_usd_per_kw_year"), 3e-4);
    }
}

#[test]
fn a_larger_wave_farm_costs_more_in_all_and_less_for_each_kw() {
    let sizes = [1, 2, 7, 99, 100, 101, 1000, 20_000];
    let costs = sizes.map(|units| (f64::from(units), wave_costs(&format!("devices = {units}"))));
    for pair in costs.windows(2) {
        let (few, (few_capex, few_opex)) = pair[0];
        let (many, (many_capex, many_opex)) = pair[1];
        assert!(many_capex < few_capex && many * many_capex > few * few_capex);
        assert!(many_opex < few_opex && many * many_opex > few * few_opex);
    }

    let extrapolates = |farm: &str| warns_of(&plant("wave", &format!("{WAVES}{farm}")), "extrapol");
    assert!(extrapolates("devices = 101"));
    assert!(!extrapolates("devices = 100") && !extrapolates("devices = 1"));

    let own = "capex_usd_per_kw = 6000\nopex_usd_per_kw_year = 100\n";
    assert!(!extrapolates(&format!("{own}devices = 500")));
    let (capex, opex) = wave_costs(&format!("{own}devices = 1"));
    assert_relative(capex, 6000.0, 1e-12);
    assert_relative(opex, 100.0, 1e-12);
}

#[test]
fn a_multiplier_at_sea_says_what_it_replaces() {
    let default = plant("wind", SEA_WIND);
    let replaced = plant("wind", &format!("{SEA_WIND}capex_multiplier = 1.2"));
    let ratio = figure(&replaced, "capex_usd") / figure(&default, "capex_usd");
    assert_relative(ratio, 1.2 / 1.83, 1e-12);
    assert!(warns_of(&replaced, "1.2 replaces 1.83") && warns_of(&replaced, "2.20 would add 20 %"));
    assert!(!warns_of(&default, "replaces"));

    for scaled in ["capex_usd_per_kw = 4000\n", "siting = 'onshore'\n"] {
        let settings = format!("wind_speed_m_s = 9\n{scaled}capex_multiplier = 1.2");
        assert!(!warns_of(&plant("wind", &settings), "replaces"));
    }

    let sweep =
        "plant wind --set wind_speed_m_s=9 --set depth_m=200 --sweep capex_multiplier=1,1.2";
    let swept = Workspace::new().seascreen(&Vec::from_iter(sweep.split(' ')));
    assert!(swept.succeeds().err.contains("1.2 replaces 1.83"));
}

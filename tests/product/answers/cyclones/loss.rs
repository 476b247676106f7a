//! The yearly loss to cyclones follows the capital cost, and not the running cost.

use serde_json::Value;

use super::{COZUMEL, around, figure};
use crate::harness::assert_relative;

const COST: &str = "lcoe_usd_per_mwh";

/// A farm off Cozumel, at a multiple of one capital cost.
fn farm(curve: &str, capex_factor: f64, settings: &str) -> Value {
    let (lon, lat) = COZUMEL;
    let settings = format!(
        "lon = {lon}\nlat = {lat}\nenergy_mwh_per_year = 2e6\ncyclone_loss = '{curve}'\n\
         capex_usd_per_kw = {}\nopex_usd_per_kw_year = 100\n{settings}",
        4000.0 * capex_factor
    );
    seascreen::plant("wind", &settings).unwrap()
}

#[test]
fn the_loss_follows_the_capital_costs_multiplier_alone() {
    let loss_usd = |settings| {
        let opex = |curve| figure(&farm(curve, 1.0, settings)["opex_usd_per_year"]);
        opex("no_yaw") - opex("none")
    };
    let plain_usd = loss_usd("");
    assert!(plain_usd > 0.0);
    assert_relative(loss_usd("capex_multiplier = 2"), 2.0 * plain_usd, 1e-9);
    assert_relative(loss_usd("opex_multiplier = 2"), plain_usd, 1e-9);
    assert_relative(loss_usd("opex_multiplier = 0"), plain_usd, 1e-9);
}

#[test]
fn the_sensitivity_and_the_break_even_agree_with_farms_built_so() {
    let plain = farm("no_yaw", 1.0, "finance.tariff_usd_per_mwh = 120");
    let bars = plain["sensitivity"].as_array().unwrap();
    for (setting, raised) in [
        ("capex_usd", farm("no_yaw", 1.2, "")),
        (
            "opex_usd_per_year",
            farm("no_yaw", 1.0, "opex_multiplier = 1.2"),
        ),
    ] {
        let bar = bars.iter().find(|bar| bar["setting"] == setting).unwrap();
        assert_relative(figure(&bar["high"]), figure(&raised[setting]), 1e-9);
        assert_relative(figure(&bar["cost_at_high"]), figure(&raised[COST]), 1e-9);
    }

    let factor = figure(&plain["break_even"]["capex_usd"]) / figure(&plain["capex_usd"]);
    assert_relative(figure(&farm("no_yaw", factor, "")[COST]), 120.0, 1e-6);
}

#[test]
fn a_draw_costs_what_the_setting_itself_does() {
    let workspace = around(COZUMEL);
    let own = "cyclone_loss = 'no_yaw'\ncapex_usd_per_kw = 4000\n";
    workspace.write("p.toml", workspace.text("p.toml") + own);
    let at_site = |setting: &str, key: &str| {
        figure(&workspace.site(COZUMEL, &[setting])["plants"]["wind"][key])
    };

    for (varied, key, value) in [
        ("capex_multiplier", "capex_multiplier", 2.0),
        ("opex_multiplier", "opex_multiplier", 2.0),
        ("plants.wind.capex_multiplier", "capex_multiplier", 2.0),
        ("plants.wind.opex_multiplier", "opex_multiplier", 2.0),
        ("plants.wind.capex_usd_per_kw", "capex_usd_per_kw", 8000.0),
    ] {
        let range = [value, value * (1.0 + 1e-7)];
        let draws = format!("uncertainty.vary={{'{varied}'={{uniform={range:?}}}}}");
        let direct = at_site(&format!("plants.wind.{key}={value}"), COST);
        assert_relative(at_site(&draws, "lcoe_p50_usd_per_mwh"), direct, 1e-6);
    }
}

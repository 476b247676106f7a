//! Tests of the whole plant through a year.

use proptest::prelude::*;

use super::{MXN_PER_USD, PRINTED_CAPEX_USD, PRINTED_SOLD_MWH, PRINTED_WATER_M3, THESIS_DEPTHS_M};
use crate::numerics::min_max;
use crate::plant::otec_open::rating::rate;
use crate::plant::otec_open::settings::{FlashCycle, OpenCycleSettings};
use crate::testing::{Trial, assert_near, assert_relative, column, rows, seeded};

const PRESET: &str = "preset = 'florido-2023'";

fn open_cycle(settings: &str) -> Trial {
    Trial::of("otec-open", settings)
}

/// Cozumel's monthly temperatures, as conditions.
fn cozumel_temperatures() -> String {
    let site = rows("otec-open-cycle/site_monthly.csv");
    let warm_c = column(&site, "t_warm_c");
    let cold_c = column(&site, "t_cold_c");
    format!("warm_c = {warm_c:?}\ncold_c = {cold_c:?}")
}

#[test]
fn the_preset_gives_the_printed_months_and_totals() {
    let trial = open_cycle(PRESET);
    for (month, row) in rows("otec-open-cycle/power_printed.csv").iter().enumerate() {
        let found = |key: &str| trial.column("operation", key)[month];
        let found_mw = |key: &str| found(key) / 1000.0;
        row.expect_relative("gross_mw", found_mw("gross_kw"), 0.01);
        row.expect_relative("net_mw", found_mw("net_kw"), 0.015);
        row.expect_near("warm_pump_mw", found_mw("warm_pump_kw"), 0.02);
        row.expect_near("cold_pump_mw", found_mw("cold_pump_kw"), 0.02);
        row.expect_near("product_pump_mw", found_mw("product_pump_kw"), 0.02);
        row.expect_near("brine_pump_mw", found_mw("brine_pump_if_used_kw"), 0.12);
        // The thesis prints September and October against the demand before it is capped.
        if ![8, 9].contains(&month) {
            row.expect_near("coverage_pct", found("coverage_pct"), 2.0);
        }
    }

    for (key, printed, tolerance) in [
        ("capex_usd", PRINTED_CAPEX_USD, 0.002),
        ("energy_mwh_per_year", PRINTED_SOLD_MWH, 0.01),
        ("water_m3_per_year", PRINTED_WATER_M3, 0.01),
    ] {
        assert_relative(trial.get(key), printed, tolerance, key);
    }
    let polishing_usd = trial.get("polishing_cost_usd_per_m3");
    assert_near(polishing_usd, 0.70, 0.01, "reverse osmosis");
    let polishing_mxn = MXN_PER_USD * trial.get("polishing_price_usd_per_m3");
    assert_relative(polishing_mxn, 14.5, 0.02, "reverse osmosis with debt");
    let water_mxn = MXN_PER_USD * trial.get("water_price_usd_per_m3");
    assert_relative(water_mxn, 206.0, 0.05, "water with debt");
}

#[test]
fn a_brine_pump_takes_power_from_the_same_plant() {
    let pumped = open_cycle(&format!("{PRESET}\nbrine_pump = true"));
    let printed = rows("otec-open-cycle/power_printed.csv");
    for (net_kw, row) in pumped.column("operation", "net_kw").iter().zip(printed) {
        // It is the difference of two printed columns, so it has the tolerance of both.
        let tolerance_mw = 0.015 * row.get("net_mw") + 0.12;
        row.expect_near("net_with_brine_pump_mw", net_kw / 1000.0, tolerance_mw);
    }

    for plant in ["", PRESET] {
        let without = open_cycle(&format!("{plant}\nbrine_pump = false"));
        let with = open_cycle(&format!("{plant}\nbrine_pump = true"));
        assert!(with.get("net_mean_kw") < without.get("net_mean_kw"));
        for key in ["capex_usd", "water_m3_per_year"] {
            assert_eq!(with.get(key), without.get(key));
        }
    }
}

#[test]
fn pipes_and_osmosis_that_are_too_small_are_warned_of() {
    let warnings = |settings: &str| open_cycle(settings).0["warnings"].to_string();
    assert_eq!(warnings(""), "[]");
    assert!(warnings("cold_pipe_diameter_m = 3.3").contains("`cold_pipe_diameter_m`"));
    assert!(warnings(PRESET).contains("needs 797"));
}

#[test]
fn the_plant_of_the_map() {
    let cycle = FlashCycle::default();
    let rated = rate(&cycle, &OpenCycleSettings::default(), THESIS_DEPTHS_M, None).unwrap();
    let pipes = cycle.run(&rated).unwrap().pipes;
    assert_relative(rated.warm_flow_m3_s, 27.2476, 1e-5, "warm flow");
    assert_near(pipes.warm.diameter_m, 5.6159, 1e-4, "warm bore");
    assert_near(pipes.cold.diameter_m, 3.8384, 1e-4, "cold bore");

    for row in rows("otec-open-cycle/raster_cell_expected.csv") {
        let temperatures = if row.text("case") == "constant" {
            let warm_c = row.text("t_warm_c");
            let cold_c = row.text("t_cold_c");
            format!("warm_c = {warm_c}\ncold_c = {cold_c}")
        } else {
            cozumel_temperatures()
        };
        let trial = open_cycle(&format!(
            "{temperatures}
             min_monthly_delta_t_k = 0
             distance_to_shore_km = 7
             finance = {{ discount_rate = 0.0819, price_year = 2023 }}"
        ));

        for (column, found) in [
            ("net_mean_kw", trial.get("net_mean_kw")),
            ("energy_kwh_yr", 1000.0 * trial.get("energy_mwh_per_year")),
            ("water_m3_yr", trial.get("water_m3_per_year")),
            ("lcoe_usd_kwh", trial.get("lcoe_usd_per_mwh") / 1000.0),
            ("lcow_usd_m3", trial.get("lcow_usd_per_m3")),
            ("lcow_cogen_usd_m3", trial.get("lcow_cogen_usd_per_m3")),
        ] {
            row.expect_relative(column, found, 1e-3);
        }
    }
}

#[test]
fn the_default_model_follows_the_hotels_demand() {
    let mut capped_demand_m3 = Vec::new();
    for row in rows("otec-open-cycle/hotel_demand.csv") {
        if row.text("profile") == "capped" && row.text("use") == "total" {
            capped_demand_m3.push(1000.0 * row.get("all_dam3"));
        }
    }
    let site = rows("otec-open-cycle/site_monthly.csv");
    let trial = open_cycle(&format!(
        "{}
         warm_salinity = {:?}
         cold_salinity = {:?}
         pressures = 'fixed'
         warm_pipe_diameter_m = 5.5
         cold_pipe_diameter_m = 3.5
         distance_to_shore_km = 7
         demand.monthly_m3 = {capped_demand_m3:?}",
        cozumel_temperatures(),
        column(&site, "sal_warm_psu"),
        column(&site, "sal_cold_psu"),
    ));

    let (_, peak_gross_kw) = min_max(trial.column("operation", "gross_kw"));
    let (_, peak_net_kw) = min_max(trial.column("operation", "net_kw"));
    assert_relative(peak_gross_kw, 16_970.0, 1e-3, "peak gross power");
    assert_relative(peak_net_kw, 10_960.0, 1e-3, "peak net power");
    assert_relative(trial.get("energy_mwh_per_year"), 54_370.0, 1e-3, "energy");
    assert_relative(trial.get("water_m3_per_year"), 5.154e6, 1e-3, "water");
    assert!(
        (5.0..20.0).contains(&trial.get("lcow_cogen_usd_per_m3")),
        "water costs dollars, not fractions of a cent"
    );
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn power_and_water_rise_with_the_gradient(warm_c in 25.0..31.0f64) {
        let cooler = open_cycle(&format!("warm_c = {warm_c}"));
        let warmer = open_cycle(&format!("warm_c = {}", warm_c + 0.2));
        for key in ["net_mean_kw", "water_m3_per_year"] {
            prop_assert!(warmer.get(key) > cooler.get(key));
        }
    }
}

//! The model is tested against pyOTEC, the program of Langer and Blok (2023).

use std::f64::consts::TAU;

use proptest::prelude::*;

use super::layers::CONFIGURATIONS;
use crate::testing::{ReferenceRow, Trial, assert_near, assert_relative, rows, seeded};

/// An independent implementation of the method matches pyOTEC well within this.
const TOLERANCE: f64 = 1e-6;

fn langer(settings: &str) -> Trial {
    let settings = format!("preset = 'langer-2023'\n{settings}");
    Trial::of("otec-optimised", &settings)
}

fn lcoe(settings: &str) -> f64 {
    langer(settings).get("lcoe_usd_per_mwh")
}

#[test]
fn the_cases_of_pyotec() {
    for row in rows("otec-design-search/cases.csv") {
        let warm_c = row.list("warm_series_c");
        let cold_c = row.list("cold_series_c");
        let trial = langer(&format!(
            "gross_kw = {}
             cost_level = '{}'
             distance_to_shore_km = {}
             warm_c = {warm_c:?}
             cold_c = {cold_c:?}",
            row.text("gross_kw"),
            row.text("cost_level"),
            row.text("distance_km"),
        ));

        let is_feasible = row.get("feasible") == 1.0;
        assert_eq!(trial.0["feasible"], is_feasible, "{}", row.text("case"));
        if !is_feasible {
            continue;
        }
        expect_same_choices(&row, &trial);
        expect_same_figures(&row, &trial);
        if warm_c.len() == 12 {
            expect_same_months(&row, &trial);
        }
    }
}

/// What the search chooses must match exactly.
fn expect_same_choices(row: &ReferenceRow, trial: &Trial) {
    let (_, name) = CONFIGURATIONS[row.get("configuration") as usize - 1];
    assert_eq!(trial.0["configuration"], name.english());
    for column in [
        "design_warm_c",
        "design_cold_c",
        "warm_drop_k",
        "cold_rise_k",
        "warm_pipe_pairs",
        "cold_pipe_pairs",
    ] {
        row.expect_near(column, trial.get(column), 0.0);
    }
}

fn expect_same_figures(row: &ReferenceRow, trial: &Trial) {
    let lcoe_cents_kwh = trial.get("lcoe_usd_per_mwh") / 10.0;
    let mean_over_nominal = trial.get("delivered_mean_kw") / trial.get("delivered_nominal_kw");
    for (column, found) in [
        ("ammonia_kg_s", trial.get("ammonia_flow_kg_per_s")),
        ("warm_flow_kg_s", trial.get("warm_flow_kg_per_s")),
        ("cold_flow_kg_s", trial.get("cold_flow_kg_per_s")),
        ("net_nominal_kw", trial.get("delivered_nominal_kw")),
        ("net_mean_kw", trial.get("delivered_mean_kw")),
        ("opex_usd_yr", trial.get("opex_usd_per_year")),
        ("lcoe_usct_kwh", lcoe_cents_kwh),
        ("lcoe_nominal_usct_kwh", lcoe_cents_kwh * mean_over_nominal),
    ] {
        row.expect_relative(column, found, TOLERANCE);
    }

    for column in [
        "evaporator_m2",
        "condenser_m2",
        "warm_pipe_diameter_m",
        "cold_pipe_diameter_m",
        "pumps_kw",
        "capex_usd",
    ] {
        row.expect_relative(column, trial.get(column), TOLERANCE);
    }

    let pipes_kg = row.get("warm_pipe_kg") + row.get("cold_pipe_kg");
    assert_relative(trial.get("pipe_mass_kg"), pipes_kg, TOLERANCE, "pipes");
}

/// Our monthly power counts the downtime, and pyOTEC's does not.
fn expect_same_months(row: &ReferenceRow, trial: &Trial) {
    let monthly_kw = trial.column("monthly", "mean_kw");
    for (sold_kw, expected_kw) in monthly_kw.iter().zip(row.list("net_series_kw")) {
        let running_kw = sold_kw * 8760.0 / 8000.0;
        assert_relative(running_kw, expected_kw, TOLERANCE, "a month's power");
    }
}

#[test]
fn months_that_would_lose_power_count_as_none() {
    let warm_c: Vec<f64> = (0..12)
        .map(|month| 21.5 + 4.5 * (f64::from(month) * TAU / 12.0).sin())
        .collect();
    let trial = langer(&format!(
        "gross_kw = 50000\ndistance_to_shore_km = 15\ncold_c = 7.5\nwarm_c = {warm_c:?}"
    ));

    let monthly_kw = trial.column("monthly", "mean_kw");
    assert!(monthly_kw.contains(&0.0));
    // A twelfth of the year is 730 hours, so each kW gives 0.73 MWh.
    let energy_mwh = 0.73 * monthly_kw.iter().sum::<f64>();
    assert_relative(
        trial.get("energy_mwh_per_year"),
        energy_mwh,
        1e-12,
        "energy",
    );
}

#[test]
fn a_wider_search_and_smoother_pipes_cost_less() {
    let base_lcoe = lcoe("");

    let rises_k: Vec<f64> = (4..=20).map(|halves| f64::from(halves) / 2.0).collect();
    let wider = langer(&format!("cold_rises_k = {rises_k:?}"));
    assert_eq!(wider.get("cold_rise_k"), 6.5);
    let wider_ratio = wider.get("lcoe_usd_per_mwh") / base_lcoe;
    assert_near(wider_ratio, 1.0 - 0.016, 0.0005, "searched to 10 K");

    let smoother_ratio = lcoe("pipe_roughness_m = 3e-5") / base_lcoe;
    assert_near(smoother_ratio, 1.0 - 0.018, 0.0005, "smooth pipes");
}

fn lcoe_at_site(warm_c: f64, distance_km: f64) -> f64 {
    lcoe(&format!(
        "warm_c = {warm_c}\ndistance_to_shore_km = {distance_km}"
    ))
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn cost_falls_with_the_gradient_and_rises_with_distance(
        warm_c in 22.0..30.0f64,
        distance_km in 51.0..300.0f64,
    ) {
        let base_lcoe = lcoe_at_site(warm_c, distance_km);
        prop_assert!(lcoe_at_site(warm_c + 0.5, distance_km) < base_lcoe);
        prop_assert!(lcoe_at_site(warm_c, distance_km + 1.0) > base_lcoe);
    }
}

//! Against pyOTEC.

use proptest::prelude::*;

use super::CONFIGURATIONS;
use crate::testing::{Trial, assert_near, assert_relative, rows, seeded};

fn langer(settings: &str) -> Trial {
    Trial::of(
        "otec-optimised",
        &format!("preset = 'langer-2023'\n{settings}"),
    )
}

#[test]
fn the_cases_of_pyotec() {
    for row in rows("otec-design-search/cases.csv") {
        let (warm, cold) = (row.list("warm_series_c"), row.list("cold_series_c"));
        let (gross, level, distance) = (
            row.text("gross_kw"),
            row.text("cost_level"),
            row.text("distance_km"),
        );
        let trial = langer(&format!(
            "gross_kw = {gross}\ncost_level = '{level}'\ndistance_to_shore_km = {distance}\nwarm_c = {warm:?}\ncold_c = {cold:?}"
        ));
        assert_eq!(
            trial.0["feasible"],
            row.get("feasible") == 1.0,
            "{}",
            row.text("case")
        );
        if row.get("feasible") == 0.0 {
            continue;
        }
        assert_eq!(
            trial.0["configuration"],
            CONFIGURATIONS[row.get("configuration") as usize - 1]
                .1
                .english()
        );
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
        let of_nominal = trial.get("delivered_mean_kw") / trial.get("delivered_nominal_kw");
        for (column, found) in [
            ("ammonia_kg_s", trial.get("ammonia_flow_kg_per_s")),
            ("warm_flow_kg_s", trial.get("warm_flow_kg_per_s")),
            ("cold_flow_kg_s", trial.get("cold_flow_kg_per_s")),
            ("net_nominal_kw", trial.get("delivered_nominal_kw")),
            ("net_mean_kw", trial.get("delivered_mean_kw")),
            ("opex_usd_yr", trial.get("opex_usd_per_year")),
            ("lcoe_usct_kwh", trial.get("lcoe_usd_per_mwh") / 10.0),
            (
                "lcoe_nominal_usct_kwh",
                trial.get("lcoe_usd_per_mwh") / 10.0 * of_nominal,
            ),
        ] {
            row.expect_relative(column, found, 1e-6);
        }
        for column in [
            "evaporator_m2",
            "condenser_m2",
            "warm_pipe_diameter_m",
            "cold_pipe_diameter_m",
            "pumps_kw",
            "capex_usd",
        ] {
            row.expect_relative(column, trial.get(column), 1e-6);
        }
        assert_relative(
            trial.get("pipe_mass_kg"),
            row.get("warm_pipe_kg") + row.get("cold_pipe_kg"),
            1e-6,
            "pipes",
        );
        if warm.len() == 12 {
            for (found, expected) in trial
                .column("monthly", "mean_kw")
                .into_iter()
                .zip(row.list("net_series_kw"))
            {
                assert_relative(found * 8760.0 / 8000.0, expected, 1e-6, "a month's power");
            }
        }
    }
}

#[test]
fn months_that_would_lose_power_count_as_none() {
    let warm: Vec<f64> = (0..12)
        .map(|month| 21.5 + 4.5 * (f64::from(month) * std::f64::consts::TAU / 12.0).sin())
        .collect();
    let trial = langer(&format!(
        "gross_kw = 50000\ndistance_to_shore_km = 15\ncold_c = 7.5\nwarm_c = {warm:?}"
    ));
    let months = trial.column("monthly", "mean_kw");
    assert!(months.contains(&0.0));
    assert_relative(
        trial.get("energy_mwh_per_year"),
        0.73 * months.iter().sum::<f64>(),
        1e-12,
        "energy",
    );
}

#[test]
fn a_wider_search_and_smoother_pipes_cost_less() {
    let base = langer("").get("lcoe_usd_per_mwh");
    let wider = langer(&format!(
        "cold_rises_k = {:?}",
        (4..=20)
            .map(|half| f64::from(half) / 2.0)
            .collect::<Vec<_>>()
    ));
    assert_eq!(wider.get("cold_rise_k"), 6.5);
    assert_near(
        wider.get("lcoe_usd_per_mwh") / base,
        1.0 - 0.016,
        0.0005,
        "searched to 10 K",
    );
    assert_near(
        langer("pipe_roughness_m = 3e-5").get("lcoe_usd_per_mwh") / base,
        1.0 - 0.018,
        0.0005,
        "smooth pipes",
    );
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn cost_falls_with_the_gradient_and_rises_with_distance(warm in 22.0..30.0f64, distance in 51.0..300.0f64) {
        let lcoe = |warm: f64, distance: f64| langer(&format!("warm_c = {warm}\ndistance_to_shore_km = {distance}")).get("lcoe_usd_per_mwh");
        prop_assert!(lcoe(warm + 0.5, distance) < lcoe(warm, distance));
        prop_assert!(lcoe(warm, distance + 1.0) > lcoe(warm, distance));
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn the_bound_that_prunes_the_search_is_never_below_the_power(
        warm_c in prop::collection::vec(12.0..32.0f64, 70),
        cold_c in prop::collection::vec(2.0..10.0f64, 70),
        (warm, cold, drop, rise) in (230..320, 30..70, 20..50, 20..50),
        (gross_kw, roughness_m) in (1e3..2e5f64, prop::sample::select(vec![0.0, 3e-5, 0.03, 1.0])),
    ) {
        let hardware = super::Hardware::new(gross_kw, [20.0, 1000.0], roughness_m);
        let water = crate::resource::thermal::Water { warm_c: &warm_c, cold_c: &cold_c, weights: &[1.0 / 70.0; 70] };
        if let Some(design) = hardware.size(warm, cold, drop, rise) {
            prop_assert!(hardware.most_kw(&design, water) >= hardware.mean_kw(&design, water));
        }
    }
}

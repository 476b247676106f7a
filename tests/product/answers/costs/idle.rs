//! Settings that have no effect.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::{WAVES, figure, plant, warns_of};
use crate::fixtures::coast;

const LAND_WIND: &str = "wind_speed_m_s = 8\nsiting = 'onshore'\n";

#[test]
fn an_idle_setting_is_named_and_changes_nothing() {
    let cases = [
        (
            "otec-closed",
            "finance.method = 'fixed_charge'\n",
            "finance.degradation = 0.01",
        ),
        ("otec-closed", "", "finance.debt_rate = 0.05"),
        (
            "otec-closed",
            "cable.enabled = false\n",
            "cable.route_factor = 2",
        ),
        ("otec-closed", "", "max_distance_to_port_km = 5"),
        ("otec-open", "", "evaporator_pa = 2400"),
        ("otec-open", "preset = 'florido-2023'\n", "net_kw = 5000"),
        ("wave", WAVES, "steel_usd_per_t = 900"),
        ("wave", WAVES, "infrastructure.mooring = 0.3"),
        ("wind", LAND_WIND, "mean_hs_m = 3"),
        ("wind", LAND_WIND, "depth_m = 30"),
        ("wind", LAND_WIND, "cost_year = 2015"),
    ];
    for (model, base, setting) in cases {
        let plain = plant(model, base);
        let changed = plant(model, &format!("{base}{setting}"));
        let (key, _) = setting.split_once(' ').unwrap();
        assert!(
            warns_of(&changed, &format!("`{key}` has no effect")),
            "{key}"
        );
        assert!(!warns_of(&plain, "no effect"), "{model}");
        assert_eq!(changed["lcoe_usd_per_mwh"], plain["lcoe_usd_per_mwh"]);
    }
}

#[test]
fn a_preset_has_no_idle_setting_of_the_users() {
    for (model, preset) in [
        ("otec-closed", "monroy-2017"),
        ("otec-optimised", "langer-2023"),
        ("otec-open", "florido-2023"),
        ("wave", "sanchez-2022"),
        ("wind", "angeles-2023"),
        ("solar-trough", "dimas-2020"),
        ("solar-water", "florido-2023"),
    ] {
        let plant = plant(model, &format!("preset = '{preset}'"));
        assert!(!warns_of(&plant, "no effect") && !warns_of(&plant, "capacity factor"));
    }
}

#[test]
fn draws_that_do_nothing_or_replace_a_calibration_are_named() {
    let vary = "uncertainty.vary={ \
        'plants.otec.max_distance_km' = { uniform = [50, 150] }, \
        'plants.wave.steel_t' = { uniform = [500, 900] }, \
        'plants.wind.capex_multiplier' = { uniform = [0.9, 1.2] }, \
        'finance.debt_rate' = { uniform = [0.03, 0.08] }, \
        'finance.discount_rate' = { uniform = [0.06, 0.1] } }";
    let workspace = coast(0.25);
    let results = workspace.run("out", &[vary]);
    for key in ["otec.max_distance_km", "wave.steel_t", "finance.debt_rate"] {
        assert!(results.warns_of(&format!("{key}` has no effect")), "{key}");
    }
    assert!(results.warns_of("replaces the calibration"));
    assert!(!results.warns_of("discount_rate"));
}

#[test]
fn finance_that_no_plant_takes_is_named() {
    let workspace = coast(0.25);
    let own = ["otec", "wave", "wind"].map(|name| format!("plants.{name}.finance.life_years=25"));
    let run = "finance.life_years=30";
    let untaken = "`finance.life_years` has no effect";
    assert!(
        workspace
            .run("all", &[run, &own[0], &own[1], &own[2]])
            .warns_of(untaken)
    );
    assert!(
        !workspace
            .run("two", &[run, &own[0], &own[1]])
            .warns_of(untaken)
    );
}

/// A value for each key of the finance that differs from its default.
const FINANCE: [&str; 30] = [
    "life_years = 25",
    "discount_rate = 0.1",
    "discount_at_wacc = true",
    "inflation = 0.03",
    "price_escalation = 0.01",
    "opex_escalation = 0.02",
    "replacement_escalation = 0.04",
    "index_offset = 3",
    "timing = 'mid'",
    "degradation = 0.01",
    "replacement_every = 5",
    "construction_months = 24",
    "debt_fraction = 0.6",
    "debt_rate = 0.05",
    "debt_fee = 0.02",
    "debt_years = 15",
    "debt_schedule = 'linear'",
    "equity_rate = 0.12",
    "construction_equity_rate = 0.07",
    "tax_rate = 0.3",
    "tax_brackets = [[0, 0, 0.2]]",
    "tax_holiday_years = 5",
    "depreciation = '1:5'",
    "depreciation_by_year = [0.5, 0.5]",
    "tax_losses = 'lost'",
    "carry_years = 1",
    "tax_indexation = true",
    "interest_deduction = 'real'",
    "construction_spend = [0.5, 0.5]",
    "construction_rate = 0.06",
];

proptest! {
    #![proptest_config(Config {
        cases: 40,
        rng_seed: RngSeed::Fixed(13),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn a_key_that_is_called_idle_leaves_the_cost_as_it_is(
        method in prop::sample::select(vec!["discounted", "equity", "fixed_charge"]),
        lines in prop::sample::subsequence(FINANCE.to_vec(), 5..20),
    ) {
        let with = |lines: &[&str]| {
            let finance = format!("[finance]\nmethod = '{method}'\n{}", lines.join("\n"));
            plant("otec-closed", &finance)
        };
        let whole = with(&lines);
        for (index, line) in lines.iter().enumerate() {
            let (key, _) = line.split_once(' ').unwrap();
            if warns_of(&whole, &format!("`finance.{key}` has no effect")) {
                let mut others = lines.clone();
                others.remove(index);
                let cost = figure(&with(&others), "lcoe_usd_per_mwh");
                let ratio = cost / figure(&whole, "lcoe_usd_per_mwh");
                prop_assert!((ratio - 1.0).abs() < 1e-9, "{key}");
            }
        }
    }
}

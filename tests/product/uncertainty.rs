//! Percentiles, the chance of paying, and sensitivity.

use serde_json::Value;

use crate::fixtures::coast;
use crate::harness::{Outcome, Results, Workspace, assert_relative, csv_rows, number, project};

const NEAR: &str = "plants.otec.max_distance_km=250";

#[track_caller]
fn assert_same_costs(results: &Results, layer: &str, plain: &Results, plant: &str, tolerance: f64) {
    let found = results.raster(&format!("{plant}/{layer}"));
    let expected = plain.raster(&format!("{plant}/lcoe"));
    assert!(expected.valid().count() > 100 && found.valid().count() == expected.valid().count());

    found
        .valid()
        .zip(expected.valid())
        .for_each(|((_, found), (_, expected))| assert_relative(found, expected, tolerance));
}

#[test]
fn with_one_setting_varied_a_percentile_is_a_plain_run_at_that_percentile() {
    let workspace = coast(0.05);
    let taxed = "\
        finance={ method = 'equity', tax_preset = 'mexico', \
        debt_fraction = 0.6, debt_rate = 0.06, equity_rate = 0.12 }";

    // Each case gives a key, its distribution, its values at the low, middle and high cost, and any
    // other setting.
    let cases = [
        (
            "finance.discount_rate",
            "uniform = [0.06, 0.12]",
            [0.066, 0.09, 0.114],
            NEAR,
        ),
        (
            "plants.otec.energy_multiplier",
            "normal = [1.0, 0.1]",
            [1.128_16, 1.0, 0.871_84],
            NEAR,
        ),
        (
            "plants.otec.cable.installation_usd_per_km",
            "lognormal = [3e5, 0.5]",
            [158_065.0, 3e5, 569_386.0],
            NEAR,
        ),
        (
            "finance.equity_rate",
            "triangular = [0.08, 0.12, 0.16]",
            [0.097_889, 0.12, 0.142_111],
            taxed,
        ),
    ];

    for (key, distribution, values, other) in cases {
        let varied = workspace.run(
            "varied",
            &[
                other,
                &format!(
                    "uncertainty={{ samples = 500, vary = {{ '{key}' = {{ {distribution} }} }} }}"
                ),
            ],
        );
        for (layer, value) in ["lcoe_p10", "lcoe_p50", "lcoe_p90"].into_iter().zip(values) {
            // A stratum of 500 holds 0.2 % of the draws.
            assert_same_costs(
                &varied,
                layer,
                &workspace.run("plain", &[other, &format!("{key}={value}")]),
                "otec",
                2e-3,
            );
        }
    }
}

#[test]
fn a_draw_takes_the_place_of_offshore_winds_own_multipliers() {
    let workspace = coast(0.05);
    let share = "plants.wind.om_share=0.03";
    let varied = workspace.run(
        "varied",
        &[
            share,
            "uncertainty.vary={ 'plants.wind.capex_multiplier' = { uniform = [0.5, 0.7] } }",
        ],
    );
    assert_same_costs(
        &varied,
        "lcoe_p90",
        &workspace.run("plain", &[share, "plants.wind.capex_multiplier=0.68"]),
        "wind",
        2e-3,
    );
}

#[test]
fn the_chance_of_paying_is_the_share_of_draws_under_the_tariff() {
    let workspace = coast(0.05);
    let set = [
        "finance.tariff_usd_per_mwh=800",
        "uncertainty.vary.energy_multiplier.uniform=[0.8, 1.2]",
    ];
    let results = workspace.run("out", &set);
    let costs = results.raster("otec/lcoe");
    let chances = results.raster("otec/probability_pays");
    assert!(
        chances
            .valid()
            .any(|(_, chance)| (0.2..0.8).contains(&chance))
    );

    for (place, cost) in costs.valid() {
        let expected = ((1.2 - cost / 800.0) / 0.4).clamp(0.0, 1.0);
        assert!(
            (chances.at(place).unwrap() - expected).abs() < 0.01,
            "{place:?}"
        );
    }

    let site = workspace.site((-90.51, 12.81), &set);
    assert_eq!(
        site["plants"]["otec"]["lcoe_p90_usd_per_mwh"]
            .as_f64()
            .map(|cost| f64::from(cost as f32)),
        results.raster("otec/lcoe_p90").at((-90.51, 12.81))
    );

    // One multiplier for all changes no order.
    for site in results
        .table("sites.csv")
        .iter()
        .filter(|site| site["plant"] == "otec")
    {
        assert_eq!(
            number(site, "top_ten_share"),
            f64::from(number(site, "rank") <= 10.0)
        );
        assert!(
            number(site, "lcoe_p10_usd_per_mwh") < number(site, "lcoe_usd_per_mwh")
                && number(site, "lcoe_usd_per_mwh") < number(site, "lcoe_p90_usd_per_mwh")
        );
    }
}

#[test]
fn the_seed_decides_the_values() {
    let workspace = coast(0.1);
    let vary = "\
        uncertainty.vary={ capex_multiplier = { uniform = [0.5, \
        2] }, 'finance.life_years' = { uniform = [15, 30] } }";
    let high = |seed: &str| {
        workspace
            .run(seed, &[vary, &format!("uncertainty.seed={seed}")])
            .raster("wind/lcoe_p90")
            .values
    };
    assert!(high("1") != high("2"));

    let with_one_thread = [
        "run",
        "p.toml",
        "--out",
        "other",
        "--threads",
        "1",
        "--no-cache",
        "--set",
        vary,
        "--set",
        "uncertainty.seed=1",
    ];
    workspace.seascreen(&with_one_thread).succeeds();
    assert!(
        Results(workspace.path("other"))
            .raster("wind/lcoe_p90")
            .values
            == high("1")
    );
}

#[test]
fn what_cannot_vary_is_refused() {
    let workspace = coast(0.1);

    for (key, distribution, words) in [
        (
            "finance.discount_rat",
            "uniform = [0.05, 0.1]",
            "`discount_rate`",
        ),
        (
            "finance.discount_rate",
            "normal = [0.08, 2]",
            "Every draw must be a valid value",
        ),
        (
            "plants.otec.size_factor",
            "uniform = [1, 5]",
            "energy_multiplier",
        ),
        (
            "plants.wind.hub_height_m",
            "uniform = [130, 170]",
            "physics",
        ),
        (
            "plants.tidal.capex_multiplier",
            "uniform = [1, 2]",
            "unknown",
        ),
        ("capex_multiplier", "uniform = [2, 1]", "[lowest, highest]"),
    ] {
        workspace
            .try_run(
                "out",
                &[&format!(
                    "uncertainty.vary={{ '{key}' = {{ {distribution} }} }}"
                )],
            )
            .is_refused(&[key, words]);
    }
}

#[test]
fn one_model_under_two_names_reads_its_record_once() {
    let workspace = coast(0.1);
    let count = |set: &[&str]| {
        let mut check = workspace.command(&["check", "p.toml", "--json"]);
        Outcome::of(check.args(set)).json()["time_reductions"].take()
    };
    let twins = [
        "--set",
        "plants.big={ model = 'otec-closed', size_factor = 10 }",
        "--set",
        "plants.dear={ model = 'wind', capex_multiplier = 2 }",
    ];
    assert_eq!(count(&twins), count(&[]));
    assert_ne!(
        count(&[
            "--set",
            "plants.other={ model = 'wind', turbine = 'nrel_5mw' }"
        ]),
        count(&[])
    );
}

fn plant(model: &str, preset: &str, more: &[String]) -> Value {
    Outcome::of(
        Workspace::new()
            .command(&[
                "plant",
                model,
                "--preset",
                preset,
                "--sensitivity",
                "--json",
            ])
            .args(more),
    )
    .json()
}

#[test]
fn a_tornados_bars_are_plain_runs() {
    let cost = |set: &str| {
        plant("otec-closed", "monroy-2017", &[format!("--set={set}")])["lcoe_usd_per_mwh"]
            .as_f64()
            .unwrap()
    };
    let bars = plant("otec-closed", "monroy-2017", &[])["sensitivity"].take();
    let high = |setting: &str| {
        bars.as_array()
            .unwrap()
            .iter()
            .find(|bar| bar["setting"] == setting)
            .unwrap()["cost_at_high"]
            .as_f64()
            .unwrap()
    };

    for (setting, set) in [
        ("capex_usd", "capex_multiplier=1.2"),
        ("opex_usd_per_year", "opex_multiplier=1.2"),
        ("energy_mwh_per_year", "energy_multiplier=1.2"),
        ("finance.discount_rate", "finance.discount_rate=0.084"),
        ("finance.life_years", "finance.life_years=30"),
    ] {
        assert_relative(high(setting), cost(set), 1e-9);
    }

    let printed = coast(0.1)
        .seascreen(&["site", "p.toml", "--at", "-90.5,12.8", "--sensitivity"])
        .succeeds()
        .out;
    assert!(
        printed.contains("-----|+++++") && printed.contains("breaks even"),
        "{printed}"
    );
}

#[test]
fn the_break_even_values_of_angeles_2023() {
    for row in csv_rows(
        &std::fs::read_to_string(project("tests/reference/wind/thesis_break_even.csv")).unwrap(),
    ) {
        let price = if row["tariff"] == "PML" { 58.9 } else { 110.5 } + 10.0 * number(&row, "cel");
        let set = [
            format!(
                "finance.discount_rate={}",
                0.04 * number(&row, "discounted")
            ),
            format!("contract={{ kind = 'total_sale', sell_usd_per_mwh = {price} }}"),
            "capex_usd_per_kw=3000".to_owned(),
        ];
        let values = plant(
            "wind",
            "angeles-2023",
            &set.map(|set| format!("--set={set}")),
        )["break_even"]
            .take();
        let (key, factor) = match row["variable"].as_str() {
            "capex_usd_per_kw" => ("capex_usd_per_kw", 1.0),
            "om_pct" => ("opex_share_of_capex", 100.0),
            _ => ("discount_rate", 100.0),
        };
        assert_relative(
            factor * values[key].as_f64().unwrap(),
            number(&row, "computed"),
            1e-3,
        );
    }
}

#[test]
fn the_sensitivities_of_sanchez_2022() {
    let rows = csv_rows(
        &std::fs::read_to_string(project("tests/reference/wave/thesis_sensitivity.csv")).unwrap(),
    );
    let sweep = |row: &crate::harness::Row| {
        let share = number(row, "value") / 100.0;
        match row["variable"].as_str() {
            "plant_factor_pct" => format!("--sweep=plant_factor={share}"),
            "debt_pct" => format!("--sweep=finance.debt_fraction={share}"),
            "sharing_factor_pct" => format!("--sweep=sharing_factor={share}"),
            "steel_usd_per_t" => format!("--sweep=steel_usd_per_t={}", row["value"]),
            // The farm has 108 MW.
            _ => format!("--sweep=energy_mwh_per_year={}", share * 108.0 * 8760.0),
        }
    };
    let found = plant(
        "wave",
        "sanchez-2022",
        &rows
            .iter()
            .map(sweep)
            .chain(["--set=device=aws".to_owned()])
            .collect::<Vec<_>>(),
    )["sweep"]
        .take();

    for (row, found) in rows.iter().zip(found.as_array().unwrap()) {
        // The thesis prints -19.6 for all debt, where its own method gives -19.15.
        let tolerance = if row["variable"] == "debt_pct" && row["value"] == "100" {
            0.5
        } else {
            0.1
        };
        assert!(
            (found["change_pct"].as_f64().unwrap() - number(row, "printed_lcoe_change_pct")).abs()
                <= tolerance,
            "{found}"
        );
    }
}

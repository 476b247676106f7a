//! Against CoolProp, IAPWS, Florido Ortega (2023), and an independent recomputation of its model.

use proptest::prelude::*;

use super::water::*;
use super::*;
use crate::testing::{Trial, assert_near, assert_relative, column, rows, seeded};

const MXN_PER_USD: f64 = 19.0;
/// What the thesis prints: investment, running cost, MWh sold and m³ of water.
const PRINTED: [f64; 4] = [312_116_927.0, 1_069_929.0, 47_485.595, 3_683_682.872];

fn preset() -> toml::Table {
    MODEL.preset.1.parse().unwrap()
}

fn inflow(month: usize, warm_c: f64) -> Inflow {
    let site = &rows("otec-open-cycle/site_monthly.csv")[month - 1];
    Inflow {
        waters: [
            Seawater {
                temperature: warm_c,
                salinity: site.get("sal_warm_psu"),
            },
            Seawater {
                temperature: site.get("t_cold_c"),
                salinity: site.get("sal_cold_psu"),
            },
        ],
        warm_m3_s: site.get("q_warm_m3_s"),
        bores: [5.5, 3.5].map(Bore::Diameter),
        depths_m: [20.0, 1000.0],
    }
}

fn fixed_pressures() -> Cycle {
    Cycle {
        pressures: cycle::Pressures::Fixed,
        ..Cycle::default()
    }
}

/// Cozumel's monthly temperatures, as conditions.
fn cozumel() -> String {
    let site = rows("otec-open-cycle/site_monthly.csv");
    format!(
        "warm_c = {:?}\ncold_c = {:?}\n",
        column(&site, "t_warm_c"),
        column(&site, "t_cold_c")
    )
}

#[test]
fn the_property_fits_keep_their_stated_errors() {
    for row in rows("otec-open-cycle/steam_saturation_check.csv") {
        let celsius = row.get("t_c");
        row.expect_relative("p_sat_pa", saturation_pa(celsius), 2e-4);
        row.expect_near("h_f_kj_kg", liquid_enthalpy(celsius), 0.05);
        row.expect_near("h_g_kj_kg", vapour_enthalpy(celsius), 0.02);
        if row.optional("dh_isentropic_to_8k_lower_kj_kg").is_some() {
            row.expect_relative(
                "dh_isentropic_to_8k_lower_kj_kg",
                isentropic_drop(celsius, celsius - 8.0),
                1e-4,
            );
        }
    }
    for row in rows("otec-open-cycle/seawater_check.csv") {
        let water = Seawater {
            temperature: row.get("t_c"),
            salinity: row.get("salinity_g_kg"),
        };
        row.expect_near("rho_kg_m3", water.density_kg_m3(), 0.07);
        row.expect_near("cp_kj_kg_k", water.heat_capacity(), 0.004);
        row.expect_near("h_kj_kg", water.enthalpy(), 0.06);
    }
}

#[test]
fn every_intermediate_of_the_cycle() {
    for row in rows("otec-open-cycle/cycle_expected.csv") {
        let cycle = match row.text("case") {
            "thesis" => crate::settings::take(&mut preset()).unwrap(),
            "default_fixed" => fixed_pressures(),
            _ => Cycle::default(),
        };
        let state = cycle
            .run(&inflow(row.get("month") as usize, row.get("t_warm_c")))
            .unwrap();
        for (column, found) in [
            (
                "dh_s_kj_kg",
                isentropic_drop(state.steam_c, state.condenser_c),
            ),
            ("t_brine_c", state.brine_c),
            ("t_cond_c", state.condenser_c),
            ("t_cold_out_c", state.cold_out_c),
            ("flash_fraction", state.flash_fraction),
            ("m_warm_kg_s", state.flows[0]),
            ("m_cold_kg_s", state.flows[1]),
            ("m_water_kg_s", state.water),
            ("v_warm_m_s", state.speeds_m_s[0]),
            ("v_cold_m_s", state.speeds_m_s[1]),
            ("gross_kw", state.gross),
            ("warm_pump_kw", state.pumps[0]),
            ("cold_pump_kw", state.pumps[1]),
            ("product_pump_kw", state.product_pump),
            ("brine_pump_if_used_kw", state.brine_pump),
            ("net_kw", state.net),
        ] {
            row.expect_relative(column, found, 1e-4);
        }
    }
}

#[test]
fn the_state_points_of_september() {
    let (cycle, inflow) = (fixed_pressures(), inflow(9, 29.6));
    for (point, row) in cycle
        .points(&inflow, &cycle.run(&inflow).unwrap())
        .iter()
        .zip(rows("otec-open-cycle/state_points_september.csv"))
    {
        assert_eq!(point["name"], row.text("name"));
        for column in [
            "t_c",
            "p_kpa",
            "salinity_psu",
            "flow_kg_s",
            "vapour_quality",
        ] {
            row.expect_optional(column, point[column].as_f64(), 1e-3);
        }
    }
}

#[test]
fn the_preset_gives_the_printed_months_and_totals() {
    let trial = Trial::of("otec-open", "preset = 'florido-2023'");
    for (month, row) in rows("otec-open-cycle/power_printed.csv").iter().enumerate() {
        let found = |key: &str| trial.column("operation", key)[month];
        row.expect_relative("gross_mw", found("gross_kw") / 1000.0, 0.01);
        row.expect_relative("net_mw", found("net_kw") / 1000.0, 0.015);
        for pump in ["warm", "cold", "product"] {
            row.expect_near(
                &format!("{pump}_pump_mw"),
                found(&format!("{pump}_pump_kw")) / 1000.0,
                0.02,
            );
        }
        row.expect_near(
            "brine_pump_mw",
            found("brine_pump_if_used_kw") / 1000.0,
            0.12,
        );
        // It prints September and October against the demand before it is capped.
        if ![8, 9].contains(&month) {
            row.expect_near("coverage_pct", found("coverage_pct"), 2.0);
        }
    }
    assert_relative(trial.get("capex_usd"), PRINTED[0], 0.002, "investment");
    assert_relative(
        trial.get("energy_mwh_per_year"),
        PRINTED[2],
        0.01,
        "electricity sold",
    );
    assert_relative(trial.get("water_m3_per_year"), PRINTED[3], 0.01, "water");
    assert_near(
        trial.get("polishing_cost_usd_per_m3"),
        0.70,
        0.01,
        "reverse osmosis",
    );
    assert_relative(
        MXN_PER_USD * trial.get("polishing_price_usd_per_m3"),
        14.5,
        0.02,
        "reverse osmosis with debt",
    );
    assert_relative(
        MXN_PER_USD * trial.get("water_price_usd_per_m3"),
        206.0,
        0.05,
        "water with debt",
    );
}

#[test]
fn the_printed_levelised_costs_follow_from_the_printed_totals() {
    let [capex, opex, energy, water] = PRINTED;
    for (rate, lcoe, at_full_power, lcow, cogenerated) in [
        (0.0995, 790.0, 370.0, 194.0, 156.0),
        (0.0819, 700.0, 320.0, 171.0, 133.0),
    ] {
        let engine = Engine::from_toml(&format!("discount_rate = {rate}")).unwrap();
        let cost = |output: f64, credit: f64| {
            engine
                .levelised_cost(&Project {
                    credit,
                    ..Project::new(capex, opex, output)
                })
                .unwrap()
        };
        assert_near(cost(energy, 0.0), lcoe, 10.0, "electricity");
        assert_near(
            cost(0.9 * yearly_mwh(13_000.0), 0.0),
            at_full_power,
            10.0,
            "13 MW all year",
        );
        assert_relative(MXN_PER_USD * cost(water, 0.0), lcow, 0.01, "water");
        assert_relative(
            MXN_PER_USD * cost(water, 154.52 * energy),
            cogenerated,
            0.01,
            "water, with the power sold",
        );
    }
}

#[test]
fn the_printed_loan_tax_and_payback() {
    let [capex, opex, energy, water] = PRINTED;
    let engine = Engine::from_toml(&format!(
        "method = 'equity'\n{}",
        preset()["water_finance"].as_table().unwrap()
    ))
    .unwrap();
    let project = Project {
        credit: 154.52 * energy,
        ..Project::new(capex, opex, water)
    };
    let price = engine.levelised_cost(&project).unwrap();
    let ledger = engine.ledger(&project, price);
    assert_near(ledger[0].debt_balance, 141e6, 0.5e6, "debt");
    assert_near(-ledger[0].equity_flow, 244e6, 0.5e6, "equity");
    assert_eq!(ledger.iter().position(|year| year.tax > 0.0), Some(6));
    assert_near(
        engine
            .appraise(&project, price)
            .payback_years
            .unwrap()
            .ceil(),
        10.0,
        1.0,
        "payback",
    );
}

#[test]
fn a_brine_pump_takes_power_from_the_same_plant() {
    let pumped = Trial::of("otec-open", "preset = 'florido-2023'\nbrine_pump = true")
        .column("operation", "net_kw");
    for (found, row) in pumped
        .into_iter()
        .zip(rows("otec-open-cycle/power_printed.csv"))
    {
        // It is the difference of two printed columns, so it has the tolerance of both.
        row.expect_near(
            "net_with_brine_pump_mw",
            found / 1000.0,
            0.015 * row.get("net_mw") + 0.12,
        );
    }
    for plant in ["", "preset = 'florido-2023'"] {
        let [without, with] = [false, true]
            .map(|pump| Trial::of("otec-open", &format!("{plant}\nbrine_pump = {pump}")));
        assert!(with.get("net_mean_kw") < without.get("net_mean_kw"));
        for key in ["capex_usd", "water_m3_per_year"] {
            assert_eq!(with.get(key), without.get(key));
        }
    }
}

#[test]
fn pipes_and_osmosis_that_are_too_small_are_warned_of() {
    let warnings = |settings: &str| Trial::of("otec-open", settings).0["warnings"].to_string();
    assert_eq!(warnings(""), "[]");
    assert!(warnings("cold_pipe_diameter_m = 3.3").contains("`cold_pipe_diameter_m`"));
    assert!(warnings("preset = 'florido-2023'").contains("needs 797"));
}

#[test]
fn the_cost_curves_are_the_fits_to_their_points() {
    let fit = |x: Vec<f64>, y: Vec<f64>, at: f64| {
        let [x_mean, y_mean] = [&x, &y].map(|values| crate::numerics::mean_and_deviation(values).0);
        let slope = x
            .iter()
            .zip(&y)
            .map(|(x, y)| (x - x_mean) * (y - y_mean))
            .sum::<f64>()
            / x.iter().map(|x| (x - x_mean).powi(2)).sum::<f64>();
        y_mean + slope * (at - x_mean)
    };
    let logs = |values: Vec<f64>| values.into_iter().map(f64::ln).collect::<Vec<_>>();
    let (capital, running) = (
        rows("otec-open-cycle/capex_points.csv"),
        rows("otec-open-cycle/opex_points.csv"),
    );
    let shares = |name: &str| {
        running
            .iter()
            .map(|row| row.get(name) / row.get("capex_musd2012"))
            .collect::<Vec<_>>()
    };
    for design_mw in [2.0f64, 13.0, 90.0] {
        let (capex, opex) = Costs {
            import_share: 0.0,
            ..Costs::default()
        }
        .of(design_mw);
        let sizes = || logs(column(&running, "net_mw"));
        assert_relative(
            capex / design_mw / 1000.0,
            fit(
                logs(column(&capital, "net_mw")),
                logs(column(&capital, "usd2023_per_kw")),
                design_mw.ln(),
            )
            .exp(),
            1e-3,
            "capital",
        );
        assert_relative(
            opex / capex,
            fit(sizes(), logs(shares("om_musd2012_per_yr")), design_mw.ln()).exp()
                + fit(sizes(), shares("rr_musd2012_per_yr"), design_mw.ln()),
            1e-3,
            "running",
        );
    }
}

#[test]
fn the_cash_flows_with_debt_and_tax() {
    let [capex, opex, energy, water] = PRINTED;
    for row in rows("otec-open-cycle/cashflow_expected.csv") {
        let mut keys = preset()["water_finance"].as_table().unwrap().clone();
        let project = match row.text("case") {
            "ro" => {
                merge(
                    &mut keys,
                    preset()["reverse_osmosis"]["finance"]
                        .as_table()
                        .unwrap()
                        .clone(),
                );
                ReverseOsmosis::default().project(203_373.0, 0.1, 1.0)
            }
            case => Project {
                credit: 154.52 * energy,
                ..Project::new(
                    capex,
                    if case == "otec_as_printed" {
                        opex
                    } else {
                        13.0 * opex
                    },
                    water,
                )
            },
        };
        let engine = Engine::from_toml(&format!("method = 'equity'\n{keys}")).unwrap();
        row.expect_relative(
            "price_usd_m3",
            engine.levelised_cost(&project).unwrap(),
            1e-3,
        );
        let year = engine.ledger(&project, row.get("price_usd_m3"))[row.get("year") as usize];
        for (column, found) in [
            ("ebitda_usd", year.project_flow),
            ("depreciation_usd", year.depreciation),
            ("interest_with_withholding_usd", year.interest),
            ("principal_usd", year.principal),
            ("tax_usd", year.tax),
            ("equity_flow_usd", year.equity_flow),
        ] {
            row.expect_relative(column, found, 1e-3);
        }
        row.expect_optional("dscr", year.debt_cover(), 1e-3);
    }
}

#[test]
fn the_plant_of_the_map() {
    let rated = rate(
        &Cycle::default(),
        &Settings::default(),
        [20.0, 1000.0],
        None,
    )
    .unwrap();
    assert_relative(rated.warm_m3_s, 27.2476, 1e-5, "warm flow");
    for (found, expected) in Cycle::default()
        .run(&rated)
        .unwrap()
        .diameters_m
        .into_iter()
        .zip([5.6159, 3.8384])
    {
        assert_near(found, expected, 1e-4, "bore");
    }
    for row in rows("otec-open-cycle/raster_cell_expected.csv") {
        let water = if row.text("case") == "constant" {
            format!(
                "warm_c = {}\ncold_c = {}\n",
                row.text("t_warm_c"),
                row.text("t_cold_c")
            )
        } else {
            cozumel()
        };
        let trial = Trial::of(
            "otec-open",
            &format!(
                "{water}min_monthly_delta_t_k = 0\ndistance_to_shore_km = 7\nfinance = {{ discount_rate = 0.0819, price_year = 2023 }}"
            ),
        );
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
    let capped: Vec<f64> = rows("otec-open-cycle/hotel_demand.csv")
        .iter()
        .filter(|row| (row.text("profile"), row.text("use")) == ("capped", "total"))
        .map(|row| 1000.0 * row.get("all_dam3"))
        .collect();
    let plant = "pressures = 'fixed'\nwarm_pipe_diameter_m = 5.5\ncold_pipe_diameter_m = 3.5\ndistance_to_shore_km = 7";
    let site = rows("otec-open-cycle/site_monthly.csv");
    let (warm, cold) = (column(&site, "sal_warm_psu"), column(&site, "sal_cold_psu"));
    let salinity = format!("warm_salinity = {warm:?}\ncold_salinity = {cold:?}\n");
    let trial = Trial::of(
        "otec-open",
        &format!(
            "{}{salinity}{plant}\ndemand.monthly_m3 = {capped:?}",
            cozumel()
        ),
    );
    assert_relative(
        min_max(trial.column("operation", "gross_kw")).1,
        16_970.0,
        1e-3,
        "peak gross power",
    );
    assert_relative(
        min_max(trial.column("operation", "net_kw")).1,
        10_960.0,
        1e-3,
        "peak net power",
    );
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
    fn power_and_water_rise_with_the_gradient(warm in 25.0..31.0f64) {
        let [cooler, warmer] = [warm, warm + 0.2].map(|warm| Trial::of("otec-open", &format!("warm_c = {warm}")));
        for key in ["net_mean_kw", "water_m3_per_year"] {
            prop_assert!(warmer.get(key) > cooler.get(key));
        }
    }
}

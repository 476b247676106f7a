//! Against Monroy Márquez (2017), and against an independent recomputation of its model.

use proptest::prelude::*;

use super::*;
use crate::testing::{Row, Trial, assert_relative, column, rows, seeded};

const TOLERANCE: f64 = 1e-4;
const ITS_OWN_FINANCE: &str =
    "finance = { discount_rate = 0.07, life_years = 25, price_year = 2016 }\n";

fn design_of(row: &Row) -> Design {
    let mut keys: toml::Table = if row.text("preset") == "thesis" {
        MODEL.preset.1.parse().unwrap()
    } else {
        toml::Table::new()
    };
    keys.insert("fluid".to_owned(), row.text("fluid").into());
    Design {
        stages: row.get("stages") as u32,
        fluid_flow_kg_s: Some(row.get("m_wf_kg_s")),
        cold_pipe_length_m: Some(row.get("pipe_length_m")),
        cold_pipe_diameter_m: row.get("cold_pipe_diameter_m"),
        ..crate::settings::take(&mut keys).unwrap()
    }
}

/// The sized plant, and its gross and net power.
fn plant_of(design: &Design, row: &Row) -> (Sized, f64, f64) {
    let (warm, cold) = (row.get("T_warm_degC"), row.get("T_cold_degC"));
    let (plant, (gross, feed)) = (
        design.size(warm, cold, row.get("intake_depth_m")).unwrap(),
        design.cycle_kw(warm, cold).unwrap(),
    );
    (
        plant,
        gross,
        gross - feed - plant.warm.pump_kw - plant.cold.pump_kw,
    )
}

#[test]
fn every_stage_of_the_baseline() {
    let design = Design::default();
    let warm_kw_k =
        design.size(28.0, 4.0, 1000.0).unwrap().warm.flow_kg_s * design.warm_heat_capacity_kj_kg_k;
    for row in rows("otec-closed-cycle/baseline_stages.csv") {
        let stage = design
            .stage(row.get("stage") as u32 - 1, 28.0, 4.0)
            .unwrap();
        for (column, found) in [
            ("warm_in_degC", stage.warm_in),
            ("warm_out_degC", stage.warm_out),
            ("cold_in_degC", stage.cold_in),
            ("cold_out_degC", stage.cold_out),
            ("T_evap_degC", stage.evaporation),
            ("T_cond_degC", stage.condensation),
            (
                "p_evap_kPa",
                design
                    .fluid
                    .saturation(stage.evaporation)
                    .unwrap()
                    .pressure_kpa,
            ),
            (
                "p_cond_kPa",
                design
                    .fluid
                    .saturation(stage.condensation)
                    .unwrap()
                    .pressure_kpa,
            ),
            ("gross_kW", stage.gross_kw),
            ("feed_pump_kW", stage.feed_pump_kw),
            ("Q_preheat_kW", stage.preheating_kw),
            ("Q_boil_kW", stage.boiling_kw),
            ("Q_cond_kW", stage.condensing_kw),
            (
                "area_cond_m2",
                stage.condenser_ua() / design.condenser_u_kw_m2_k,
            ),
            (
                "area_evap_m2",
                stage.evaporator_ua(warm_kw_k) / design.evaporator_u_kw_m2_k,
            ),
        ] {
            row.expect_relative(column, found, TOLERANCE);
        }
    }
}

#[test]
fn plant_cases() {
    for row in rows("otec-closed-cycle/plant_cases.csv") {
        let (
            Sized {
                feed_pump_kw,
                warm,
                cold,
            },
            gross,
            net,
        ) = plant_of(&design_of(&row), &row);
        for (column, found) in [
            ("gross_kW", gross),
            ("net_kW", net),
            ("feed_pump_kW", feed_pump_kw),
            ("cold_pump_kW", cold.pump_kw),
            ("warm_pump_kW", warm.pump_kw),
            ("m_cold_kg_s", cold.flow_kg_s),
            ("m_warm_kg_s", warm.flow_kg_s),
            ("area_cond_m2", cold.area_m2),
            ("area_evap_m2", warm.area_m2),
            ("dp_cond_Pa", cold.drop_pa),
            ("dp_evap_Pa", warm.drop_pa),
            ("f_cold", cold.friction),
            ("f_warm", warm.friction),
            ("density_head_m", cold.head_m),
        ] {
            row.expect_printed(column, found, TOLERANCE);
        }
    }
}

#[test]
fn the_preset_gives_the_published_results() {
    let cases = rows("otec-closed-cycle/plant_cases.csv");
    for row in rows("otec-closed-cycle/published_results.csv") {
        let found = if let Some(case) = cases
            .iter()
            .find(|case| case.text("case") == row.text("case"))
        {
            let (plant, gross, net) = plant_of(&design_of(case), case);
            match row.text("quantity") {
                "cold_pump" => plant.cold.pump_kw,
                "warm_pump" => plant.warm.pump_kw,
                "feed_pump" => plant.feed_pump_kw,
                "gross" => gross,
                "net" => net,
                _ => {
                    plant_of(
                        &Design {
                            cold_pipe_length_m: Some(2000.0),
                            ..design_of(case)
                        },
                        case,
                    )
                    .2 - net
                }
            }
        } else {
            Trial::of(
                "otec-closed",
                &format!("preset = 'monroy-2017'\nscenario = '{}'", row.text("case")),
            )
            .get(match row.text("quantity") {
                "capex" => "capex_usd",
                "capex_per_kW" => "unit_capex_usd_per_kw",
                "opex" => "opex_usd_per_year",
                _ => "lcoe_usd_per_mwh",
            })
        };
        row.expect_near("printed", found, row.get("abs_tolerance"));
    }
}

#[test]
fn economics_cases() {
    let annex = rows("otec-closed-cycle/cost_scenarios.csv");
    for row in rows("otec-closed-cycle/economics_cases.csv") {
        let costs = match row.text("variant") {
            "as_described" => {
                "payroll_usd_per_year = 415536\nmaintenance_base = 'capex'".to_owned()
            }
            "annex_costs" => {
                let unit = annex
                    .iter()
                    .find(|unit| {
                        unit.text("set") == "annex" && unit.text("scenario") == row.text("scenario")
                    })
                    .unwrap();
                let columns = [
                    "hx_usd_per_ft2",
                    "turbogenerator_usd_per_kW",
                    "pump_usd_per_kW",
                    "cold_pipe_usd",
                    "platform_usd",
                    "cable_usd",
                ];
                let lines = <CostSettings as crate::settings::Settings>::KEYS
                    .iter()
                    .zip(columns)
                    .map(|(key, column)| format!("{key} = {}\n", unit.text(column)));
                lines.collect::<String>() + "payroll_usd_per_year = 415536"
            }
            _ => String::new(),
        };
        let (scenario, rate) = (row.text("scenario"), row.text("rate"));
        let trial = Trial::of(
            "otec-closed",
            &format!(
                "preset = 'monroy-2017'\nscenario = '{scenario}'\nfinance = {{ discount_rate = {rate}, tariff = 250 }}\n[costs]\n{costs}"
            ),
        );
        for (column, key) in [
            ("capex_usd", "capex_usd"),
            ("capex_usd_per_kW", "unit_capex_usd_per_kw"),
            ("opex_usd_per_yr", "opex_usd_per_year"),
            ("energy_MWh_per_yr", "energy_mwh_per_year"),
            ("lcoe_usd_per_MWh", "lcoe_usd_per_mwh"),
            ("npv_at_250_usd", "npv_usd"),
            ("irr_at_250", "irr"),
        ] {
            row.expect_printed(column, trial.get(key), TOLERANCE);
        }
        // The table carries its payback on past the plant's life; the engine has none there.
        match trial.optional("payback_years") {
            Some(years) => row.expect_printed("payback_at_250_yr", years, TOLERANCE),
            None => assert!(row.get("payback_at_250_yr") > row.get("years")),
        }
    }
}

#[test]
fn cell_cases() {
    let monthly = rows("otec-closed-cycle/site_monthly.csv");
    for row in rows("otec-closed-cycle/cell_cases.csv") {
        let temperature = |name: &str| {
            row.text(name).strip_prefix("site_monthly:").map_or_else(
                || vec![row.get(name)],
                |level| column(&monthly, &format!("{level}_degC")),
            )
        };
        let trial = Trial::of(
            "otec-closed",
            &format!(
                "{ITS_OWN_FINANCE}min_delta_t_k = 0\nwarm_c = {:?}\ncold_c = {:?}\nsize_factor = {}\ncold_depth_m = {}\ndistance_to_shore_km = {}\ncable.voltage_kv = {}",
                temperature("T_warm_degC"),
                temperature("T_cold_degC"),
                row.text("size_factor"),
                row.text("intake_depth_m"),
                row.text("distance_km"),
                row.text("cable_kV"),
            ),
        );
        row.expect_near("circuits", trial.get("cable_circuits"), 0.0);
        for (column, key) in [
            ("net_mean_kW", "net_mean_kw"),
            ("net_min_kW", "net_min_kw"),
            ("cable_loss_mean_kW", "cable_loss_kw"),
            ("cable_cost_usd", "cable_cost_usd"),
            ("capex_usd", "capex_usd"),
            ("opex_usd_per_yr", "opex_usd_per_year"),
            ("energy_MWh_per_yr", "energy_mwh_per_year"),
            ("lcoe_usd_per_MWh", "lcoe_usd_per_mwh"),
        ] {
            row.expect_printed(column, trial.get(key), TOLERANCE);
        }
    }
}

#[test]
fn the_size_exponent_is_the_fit_to_vegas_costs() {
    let designs = rows("otec-closed-cycle/vega_capital_cost.csv");
    let [x, y] = ["net_MW", "capex_usd_per_kW"].map(|name| {
        column(&designs, name)
            .iter()
            .map(|value| value.ln())
            .collect::<Vec<_>>()
    });
    let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
    let covariance = |a: &[f64], b: &[f64]| {
        a.iter()
            .zip(b)
            .map(|(p, q)| (p - mean(a)) * (q - mean(b)))
            .sum::<f64>()
    };
    assert_relative(
        CostSettings::default().size_exponent,
        1.0 + covariance(&x, &y) / covariance(&x, &x),
        1e-3,
        "exponent",
    );
}

#[test]
fn a_pipe_from_the_shore_fails_on_its_cost_and_not_on_pumping() {
    let [afloat, ashore] = [1000, 111_000].map(|length| {
        Trial::of(
            "otec-closed",
            &format!("{ITS_OWN_FINANCE}cold_pipe_length_m = {length}"),
        )
    });
    assert_relative(ashore.get("net_mean_kw"), 9000.0, 0.005, "net power");
    assert!(ashore.get("capex_usd") - afloat.get("capex_usd") > 110.0 * 22_148_433.0);
}

#[test]
fn each_rule_gives_its_reason() {
    for (conditions, code) in [
        ("depth_m = 900", 3),
        ("depth_m = 3100\nwarm_c = 20", 4),
        ("warm_c = 23.9", 6),
        ("warm_c = [21.9, 29]", 6),
        ("distance_to_shore_km = 400", 7),
        (
            "warm_c = 16\nmin_delta_t_k = 0\nmin_monthly_delta_t_k = 0",
            10,
        ),
        ("max_lcoe_usd_per_mwh = 100", 11),
    ] {
        let trial = Trial::of("otec-closed", conditions);
        assert_eq!(
            (trial.get("reason_code"), trial.optional("lcoe_usd_per_mwh")),
            (f64::from(code), None),
            "{conditions}"
        );
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn output_rises_with_the_gradient_and_cost_with_distance(warm in 26.0..31.0f64, cold in 3.0..5.5f64, distance in 0.0..200.0f64) {
        let at = |warm: f64, cold: f64, distance: f64| Trial::of("otec-closed", &format!("warm_c = {warm}\ncold_c = {cold}\ndistance_to_shore_km = {distance}"));
        let base = at(warm, cold, distance);
        prop_assert!(at(warm + 0.1, cold, distance).get("net_mean_kw") > base.get("net_mean_kw"));
        prop_assert!(at(warm, cold + 0.1, distance).get("net_mean_kw") < base.get("net_mean_kw"));
        prop_assert!(at(warm, cold, distance + 1.0).get("lcoe_usd_per_mwh") > base.get("lcoe_usd_per_mwh"));

        let twelve = Trial::of("otec-closed", &format!("warm_c = {:?}\ncold_c = {cold}\ndistance_to_shore_km = {distance}", [warm; 12]));
        assert_relative(twelve.get("lcoe_usd_per_mwh"), base.get("lcoe_usd_per_mwh"), 1e-12, "twelve equal months");
    }
}

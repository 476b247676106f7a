//! The model is tested against Monroy Márquez (2017), and against an independent recomputation.

use proptest::prelude::*;

use super::MODEL;
use super::costs::CostSettings;
use super::design::ClosedCycle;
use super::sizing::SizedPlant;
use crate::plant::otec::testing::FittedLine;
use crate::settings::{self, Settings};
use crate::testing::{ReferenceRow, Trial, assert_relative, column, rows, seeded};

/// The recomputed tables are matched to 0.01 %.
const TOLERANCE: f64 = 1e-4;
/// These are the terms of the thesis's average scenario.
const THESIS_FINANCE: &str =
    "finance = { discount_rate = 0.07, life_years = 25, price_year = 2016 }";

fn closed_cycle(settings: &str) -> Trial {
    Trial::of("otec-closed", settings)
}

/// The design in one row of `plant_cases.csv`.
fn design_of(case: &ReferenceRow) -> ClosedCycle {
    let mut keys = toml::Table::new();
    if case.text("preset") == "thesis" {
        let preset = MODEL.preset.unwrap().toml;
        keys = preset.parse().unwrap();
    }
    keys.insert("fluid".to_owned(), case.text("fluid").into());
    ClosedCycle {
        stages: case.get("stages") as u32,
        fluid_flow_kg_s: Some(case.get("m_wf_kg_s")),
        cold_pipe_length_m: Some(case.get("pipe_length_m")),
        cold_pipe_diameter_m: case.get("cold_pipe_diameter_m"),
        ..settings::take(&mut keys).unwrap()
    }
}

/// A plant at the temperatures that it was sized for.
struct AtDesignPoint {
    plant: SizedPlant,
    gross_kw: f64,
    net_kw: f64,
}

fn at_design_point(design: &ClosedCycle, case: &ReferenceRow) -> AtDesignPoint {
    let warm_c = case.get("T_warm_degC");
    let cold_c = case.get("T_cold_degC");
    let cold_depth_m = case.get("intake_depth_m");
    let plant = design.size(warm_c, cold_c, cold_depth_m).unwrap();
    let power = design.power(warm_c, cold_c).unwrap();
    AtDesignPoint {
        plant,
        gross_kw: power.gross_kw,
        net_kw: plant.net_kw(power),
    }
}

#[test]
fn every_stage_of_the_baseline() {
    let design = ClosedCycle::default();
    let plant = design.size(28.0, 4.0, 1000.0).unwrap();
    let warm_capacity_rate_kw_k = plant.warm.flow_kg_s * design.warm_heat_capacity_kj_kg_k;
    let pressure_kpa = |celsius| design.fluid.saturation(celsius).unwrap().pressure_kpa;

    for row in rows("otec-closed-cycle/baseline_stages.csv") {
        let index = row.get("stage") as u32 - 1;
        let stage = design.stage(index, 28.0, 4.0).unwrap();
        let condenser_m2 = stage.condenser_ua_kw_k() / design.condenser_u_kw_m2_k;
        let evaporator_m2 =
            stage.evaporator_ua_kw_k(warm_capacity_rate_kw_k) / design.evaporator_u_kw_m2_k;
        for (column, found) in [
            ("warm_in_degC", stage.warm_in_c),
            ("warm_out_degC", stage.warm_out_c),
            ("cold_in_degC", stage.cold_in_c),
            ("cold_out_degC", stage.cold_out_c),
            ("T_evap_degC", stage.evaporation_c),
            ("T_cond_degC", stage.condensation_c),
            ("p_evap_kPa", pressure_kpa(stage.evaporation_c)),
            ("p_cond_kPa", pressure_kpa(stage.condensation_c)),
            ("gross_kW", stage.gross_kw),
            ("feed_pump_kW", stage.feed_pump_kw),
            ("Q_preheat_kW", stage.preheating_kw),
            ("Q_boil_kW", stage.boiling_kw),
            ("Q_cond_kW", stage.condensing_kw),
            ("area_cond_m2", condenser_m2),
            ("area_evap_m2", evaporator_m2),
        ] {
            row.expect_relative(column, found, TOLERANCE);
        }
    }
}

#[test]
fn plant_cases() {
    for row in rows("otec-closed-cycle/plant_cases.csv") {
        let point = at_design_point(&design_of(&row), &row);
        let SizedPlant { warm, cold, .. } = point.plant;
        for (column, found) in [
            ("gross_kW", point.gross_kw),
            ("net_kW", point.net_kw),
            ("feed_pump_kW", point.plant.feed_pump_kw),
            ("cold_pump_kW", cold.pump_kw),
            ("warm_pump_kW", warm.pump_kw),
            ("m_cold_kg_s", cold.flow_kg_s),
            ("m_warm_kg_s", warm.flow_kg_s),
            ("area_cond_m2", cold.area_m2),
            ("area_evap_m2", warm.area_m2),
            ("dp_cond_Pa", cold.exchanger_drop_pa),
            ("dp_evap_Pa", warm.exchanger_drop_pa),
            ("f_cold", cold.friction_factor),
            ("f_warm", warm.friction_factor),
            ("density_head_m", cold.density_head_m),
        ] {
            row.expect_printed(column, found, TOLERANCE);
        }
    }
}

/// Our value of a power that the thesis prints for one of the plant cases.
fn power_kw(case: &ReferenceRow, quantity: &str) -> f64 {
    let point = at_design_point(&design_of(case), case);
    match quantity {
        "cold_pump" => point.plant.cold.pump_kw,
        "warm_pump" => point.plant.warm.pump_kw,
        "feed_pump" => point.plant.feed_pump_kw,
        "gross" => point.gross_kw,
        "net" => point.net_kw,
        // The one that is left is the change in net power with another km of cold pipe.
        _ => {
            let longer = ClosedCycle {
                cold_pipe_length_m: Some(2000.0),
                ..design_of(case)
            };
            at_design_point(&longer, case).net_kw - point.net_kw
        }
    }
}

/// Our value of a cost that the thesis prints for one of its scenarios.
fn cost(scenario: &str, quantity: &str) -> f64 {
    let key = match quantity {
        "capex" => "capex_usd",
        "capex_per_kW" => "unit_capex_usd_per_kw",
        "opex" => "opex_usd_per_year",
        _ => "lcoe_usd_per_mwh",
    };
    closed_cycle(&format!("preset = 'monroy-2017'\nscenario = '{scenario}'")).get(key)
}

#[test]
fn the_preset_gives_the_published_results() {
    let plant_cases = rows("otec-closed-cycle/plant_cases.csv");
    for row in rows("otec-closed-cycle/published_results.csv") {
        let name = row.text("case");
        let found = match plant_cases.iter().find(|case| case.text("case") == name) {
            Some(case) => power_kw(case, row.text("quantity")),
            None => cost(name, row.text("quantity")),
        };
        row.expect_near("printed", found, row.get("abs_tolerance"));
    }
}

/// The settings for the unit costs in the thesis's annex, which are not those of its Table 20.
fn annex_costs(scenario: &str) -> String {
    let sets = rows("otec-closed-cycle/cost_scenarios.csv");
    let annex = sets
        .iter()
        .find(|set| set.text("set") == "annex" && set.text("scenario") == scenario)
        .unwrap();
    // These are in the order of the first keys of the settings.
    let columns = [
        "hx_usd_per_ft2",
        "turbogenerator_usd_per_kW",
        "pump_usd_per_kW",
        "cold_pipe_usd",
        "platform_usd",
        "cable_usd",
    ];

    let mut costs = String::new();
    for (key, column) in CostSettings::KEYS.iter().zip(columns) {
        costs += &format!("{key} = {}\n", annex.text(column));
    }
    costs + "payroll_usd_per_year = 415536"
}

#[test]
fn economics_cases() {
    for row in rows("otec-closed-cycle/economics_cases.csv") {
        let scenario = row.text("scenario");
        let rate = row.text("rate");
        let costs = match row.text("variant") {
            "as_described" => {
                "payroll_usd_per_year = 415536\nmaintenance_base = 'capex'".to_owned()
            }
            "annex_costs" => annex_costs(scenario),
            _ => String::new(),
        };
        let trial = closed_cycle(&format!(
            "preset = 'monroy-2017'
             scenario = '{scenario}'
             finance = {{ discount_rate = {rate}, tariff = 250 }}
             [costs]
             {costs}"
        ));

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
        // The table carries its payback on past the plant's life, where the engine has none.
        match trial.optional("payback_years") {
            Some(years) => row.expect_printed("payback_at_250_yr", years, TOLERANCE),
            None => assert!(row.get("payback_at_250_yr") > row.get("years")),
        }
    }
}

/// The temperatures in a cell of `cell_cases.csv`, which holds a number or names a monthly series.
fn temperatures_c(case: &ReferenceRow, name: &str) -> Vec<f64> {
    match case.text(name).strip_prefix("site_monthly:") {
        Some(level) => {
            let monthly = rows("otec-closed-cycle/site_monthly.csv");
            column(&monthly, &format!("{level}_degC"))
        }
        None => vec![case.get(name)],
    }
}

/// The table takes the cable's prices as they stand, in the year of its other costs.
#[test]
fn cell_cases() {
    for row in rows("otec-closed-cycle/cell_cases.csv") {
        let trial = closed_cycle(&format!(
            "{THESIS_FINANCE}
             min_delta_t_k = 0
             warm_c = {:?}
             cold_c = {:?}
             size_factor = {}
             cold_depth_m = {}
             distance_to_shore_km = {}
             cable.cost_year = 2016
             cable.voltage_kv = {}",
            temperatures_c(&row, "T_warm_degC"),
            temperatures_c(&row, "T_cold_degC"),
            row.text("size_factor"),
            row.text("intake_depth_m"),
            row.text("distance_km"),
            row.text("cable_kV"),
        ));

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
    let mut points = Vec::new();
    for design in rows("otec-closed-cycle/vega_capital_cost.csv") {
        points.push([
            design.get("net_MW").ln(),
            design.get("capex_usd_per_kW").ln(),
        ]);
    }

    // The fit is to the cost per kW, so the whole cost has an exponent that is greater by 1.
    let exponent = 1.0 + FittedLine::through(&points).slope;
    assert_relative(
        CostSettings::default().size_exponent,
        exponent,
        1e-3,
        "exponent",
    );
}

#[test]
fn a_pipe_from_the_shore_fails_on_its_cost_and_not_on_pumping() {
    let afloat = closed_cycle(&format!("{THESIS_FINANCE}\ncold_pipe_length_m = 1000"));
    let ashore = closed_cycle(&format!("{THESIS_FINANCE}\ncold_pipe_length_m = 111000"));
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
        let trial = closed_cycle(conditions);
        assert_eq!(trial.get("reason_code"), f64::from(code), "{conditions}");
        assert_eq!(trial.optional("lcoe_usd_per_mwh"), None, "{conditions}");
    }
}

/// The plant at a site whose warm temperature is one number or a series.
fn at_site(warm_c: impl std::fmt::Debug, cold_c: f64, distance_km: f64) -> Trial {
    closed_cycle(&format!(
        "warm_c = {warm_c:?}\ncold_c = {cold_c}\ndistance_to_shore_km = {distance_km}"
    ))
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn output_rises_with_the_gradient_and_cost_with_distance(
        warm_c in 26.0..31.0f64,
        cold_c in 3.0..5.5f64,
        distance_km in 0.0..200.0f64,
    ) {
        let base = at_site(warm_c, cold_c, distance_km);
        let net_kw = base.get("net_mean_kw");
        let lcoe = base.get("lcoe_usd_per_mwh");

        prop_assert!(at_site(warm_c + 0.1, cold_c, distance_km).get("net_mean_kw") > net_kw);
        prop_assert!(at_site(warm_c, cold_c + 0.1, distance_km).get("net_mean_kw") < net_kw);
        prop_assert!(at_site(warm_c, cold_c, distance_km + 1.0).get("lcoe_usd_per_mwh") > lcoe);

        let monthly = at_site([warm_c; 12], cold_c, distance_km);
        assert_relative(monthly.get("lcoe_usd_per_mwh"), lcoe, 1e-12, "twelve equal months");
    }
}

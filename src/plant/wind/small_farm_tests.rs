//! The small farm, its network and its contracts, against Ángeles Pérez (2023).

use super::conductors::conductors;
use super::costs::SMALL_FARM_OM_SHARE;
use super::gdmth;
use super::network::NetworkSettings;
use crate::calendar::HOURS_PER_YEAR;
use crate::finance::{Engine, Project, capital_recovery};
use crate::plant::yearly_mwh;
use crate::testing::{ReferenceRow, Trial, assert_near, assert_relative, rows};

/// The yearly energy and the capital cost of the thesis's base case, the Enair 200L farm.
const BASE_ENERGY_MWH: f64 = 953.3024;
const BASE_CAPEX_USD: f64 = 1_008_518.44;

fn angeles(settings: &str) -> Trial {
    Trial::of("wind", &format!("preset = 'angeles-2023'\n{settings}"))
}

#[test]
fn the_small_farms_of_the_thesis() {
    for row in rows("wind/thesis_farms.csv") {
        let turbine = format!("turbine = '{}'", row.text("turbine"));
        let at_mast = angeles(&format!(
            "{turbine}
            weibull_k = 1.7929
            weibull_c_m_s = 8.1639
            wind_height_m = 20"
        ));
        let gross_kw = at_mast.get("capacity_kw") * at_mast.get("gross_capacity_factor");
        let capex_usd_per_kw = at_mast.get("unit_capex_usd_per_kw");
        row.expect_relative(
            "computed_certe_weibull_gross_mwh",
            yearly_mwh(gross_kw),
            1e-3,
        );
        row.expect_relative("capex_usd_per_kw", capex_usd_per_kw, 1e-9);

        assert_relative(
            angeles(&turbine).get("energy_mwh_per_year"),
            0.8 * row.get("certe_net_mwh"),
            1e-6,
            "the energy of its finance",
        );
    }
}

#[test]
fn cable_segments_of_the_thesis() {
    let network = NetworkSettings::default();
    let conductors = conductors().unwrap();
    for row in rows("wind/thesis_cable_segments.csv") {
        let length_m = row.get("length_m");
        let power_kw = row.get("power_kw");
        let conductor = conductors
            .iter()
            .find(|conductor| conductor.size == row.text("size_awg"))
            .unwrap();

        let run = network.cable_run(length_m, power_kw, conductor.area_mm2);
        row.expect_relative("computed_current_a", run.current_a, 1e-3);
        row.expect_relative("computed_resistance_ohm", run.resistance_ohm, 1e-3);
        row.expect_relative("computed_drop_pct", 100.0 * run.drop, 1e-3);
        row.expect_relative("computed_loss_kw", run.loss_kw, 1e-3);

        // It prints the loss at the design current, and in places with another conductor's area.
        let printed_kw = power_kw * row.get("printed_current_a") / run.current_a;
        let as_printed = network.cable_run(length_m, printed_kw, row.get("printed_area_mm2"));
        row.expect_near("printed_loss_kw", as_printed.loss_kw, 0.001);
    }
}

#[test]
fn turbine_currents_of_the_thesis() {
    let three_phase = NetworkSettings::default();
    for (power_kw, printed_a) in [(2.4, 3.31), (5.5, 7.59), (10.0, 13.81), (20.0, 27.62)] {
        let run = three_phase.cable_run(1.0, power_kw, 1.0);
        assert_near(run.current_a, printed_a, 0.01, "current");
    }

    let single_phase = NetworkSettings {
        single_phase: true,
        voltage_v: 230.0,
        ..NetworkSettings::default()
    };
    let run = single_phase.cable_run(1.0, 2.4, 1.0);
    assert_near(run.current_a, 10.98, 0.01, "a Skystream on one phase");
}

#[test]
fn a_designed_network_keeps_its_limits() {
    let trial = angeles(
        "turbine = 'enair_200'
        weibull_c_m_s = 8
        network.circuits = [
            { trunk_m = 412, feeders_m = [137.4, 98.2, 59, 60.2, 99.4] },
            { trunk_m = 412, feeders_m = [116.2, 77, 56.2, 95.4, 131.6] },
        ]",
    );
    assert!((2.0..=3.0).contains(&trial.get("network_drop_pct")));
    assert_eq!(trial.get("transformer_kva"), 240.0);
    assert_eq!(trial.0["interconnection"], "MT1");

    let rated_loss = trial.column("network", "loss_kw").iter().sum::<f64>() / 200.0;
    assert!((0.5 * rated_loss..rated_loss).contains(&trial.get("electrical_loss")));
}

/// The keys of `[contract]` for one of the thesis's cases.
fn contract_of(case: &str) -> String {
    let terms = match case.trim_end_matches("_gross").trim_end_matches("_cel") {
        "total_sale" => "kind = 'total_sale'".to_owned(),
        "net_metering_matched" => String::new(),
        "net_metering_campus" => {
            let exported_mwh = 597.75;
            let imported_mwh = 145.08;
            format!(
                "self_consumption_share = {}
                load_mwh_per_year = {}
                charge_residual_load = true",
                1.0 - exported_mwh / BASE_ENERGY_MWH,
                BASE_ENERGY_MWH - exported_mwh + imported_mwh
            )
        }
        _ => "kind = 'net_billing'
            load_mwh_per_year = 147.91
            charge_residual_load = true"
            .to_owned(),
    };
    let certificate = if case.ends_with("_cel") { 10 } else { 0 };
    format!("certificate_usd_per_mwh = {certificate}\n{terms}")
}

/// Compares a case with the values that were recomputed from the thesis's inputs.
fn expect_recomputed(row: &ReferenceRow, trial: &Trial) {
    let net_cost_usd_per_mwh = trial.get("net_cost_per_unit_usd_per_mwh");
    for (column, found) in [
        ("income_usd_per_yr", trial.column("cash_flow", "revenue")[1]),
        ("irr_pct", 100.0 * trial.get("irr")),
        ("roi_pct", 100.0 * trial.get("roi")),
        ("npc_usd", -trial.get("npv_usd")),
        ("net_cost_usd_per_kwh", net_cost_usd_per_mwh / 1000.0),
        ("lcoe_usd_per_kwh", trial.get("lcoe_usd_per_mwh") / 1000.0),
    ] {
        row.expect_relative(column, found, 1e-3);
    }

    for (column, key) in [
        ("payback_yr", "payback_years"),
        ("disc_payback_extrapolated_yr", "discounted_payback_years"),
    ] {
        match trial.optional(key) {
            Some(years) => row.expect_relative(column, years, 1e-3),
            None => assert!(row.get(column) > 20.0, "{}", row.text("case")),
        }
    }
}

/// Compares a case with the values that the thesis prints.
fn expect_as_printed(row: &ReferenceRow, trial: &Trial) {
    let case = row.text("case");
    // Its hourly load is lost, so the cases that rest on it agree less well. The gross cases hold
    // misprints.
    let tolerance = match case {
        "total_sale" | "net_metering_matched" => 0.002,
        "total_sale_cel" => 0.005,
        "net_metering_campus" => 0.015,
        "net_billing_30pct" => 0.025,
        _ => return,
    };
    let expect = |column: &str, found: f64| row.expect_relative(column, found, tolerance);

    expect("printed_roi_pct", 100.0 * trial.get("roi"));
    expect("printed_payback_yr", 1.0 / trial.get("roi"));
    if case.starts_with("total_sale") {
        expect("printed_irr_pct", 100.0 * trial.get("irr"));
    } else if case == "net_metering_matched" {
        expect("printed_payback_yr", trial.get("payback_years"));
        expect(
            "printed_disc_payback_yr",
            trial.get("discounted_payback_years"),
        );
        expect("printed_npc_musd", -trial.get("npv_usd") / 1e6);
    }
}

#[test]
fn the_three_contracts() {
    for row in rows("wind/thesis_contract_cases.csv") {
        let trial = angeles(&format!(
            "energy_mwh_per_year = {}\n[contract]\n{}",
            row.text("energy_mwh"),
            contract_of(row.text("case"))
        ));
        expect_recomputed(&row, &trial);
        expect_as_printed(&row, &trial);
    }
}

#[test]
fn break_even_values() {
    for row in rows("wind/thesis_break_even.csv") {
        let tariff = match row.text("tariff") {
            "PML" => 58.9,
            _ => 110.5,
        };
        let terms = format!(
            "finance.discount_rate = {}
            contract = {{ kind = 'total_sale', sell_usd_per_mwh = {} }}",
            0.04 * row.get("discounted"),
            tariff + 10.0 * row.get("cel")
        );
        let cheaper = format!("{terms}\ncapex_usd_per_kw = 3000");
        let npv_at = |share: f64| angeles(&format!("{cheaper}\nom_share = {share}")).get("npv_usd");

        let found = match row.text("variable") {
            "capex_usd_per_kw" => angeles(&terms).get("break_even_capex_usd_per_kw"),
            // The NPV is linear in the running cost, so two points give its root.
            "om_pct" => 10.0 * npv_at(0.0) / (npv_at(0.0) - npv_at(0.1)),
            _ => 100.0 * angeles(&cheaper).get("irr"),
        };

        row.expect_relative("computed", found, 1e-3);
        if row.text("variable") == "capex_usd_per_kw" {
            row.expect_relative("printed", found, 0.005);
        } else {
            row.expect_near("printed", found, 0.1);
        }
    }
}

#[test]
fn the_32_cases_of_table_6_5() {
    let engine = Engine::from_toml("discount_rate = 0.04").unwrap();
    for row in rows("wind/thesis_table_6_5.csv") {
        let capex_usd = row.get("capex_usd");
        let opex_usd = SMALL_FARM_OM_SHARE * capex_usd;
        let project = Project::new(capex_usd, opex_usd, row.get("energy_mwh"));
        let appraisal = engine.appraise(&project, 1000.0 * row.get("implied_price_usd_per_kwh"));

        let npc_usd = -appraisal.npv;
        row.expect_relative("npc_usd", npc_usd, 1e-3);
        row.expect_near("printed_npc_musd", npc_usd / 1e6, 0.01);

        let irr_pct = appraisal.irr.map(|irr| 100.0 * irr);
        row.expect_optional("irr_pct", irr_pct, 1e-3);
        if let Some(irr_pct) = irr_pct {
            row.expect_near("printed_irr_pct", irr_pct, 0.01);
        }

        // What the thesis prints as its LCOE is net of revenue.
        let net_cost = npc_usd * capital_recovery(0.04, 20) / project.output / 1000.0;
        row.expect_printed("net_cost_usd_per_kwh", net_cost, 1e-3);
        row.expect_near("printed_lcoe_usd_per_kwh", net_cost, 0.01);

        let lcoe = engine.levelised_cost(&project).unwrap() / 1000.0;
        row.expect_relative("lcoe_usd_per_kwh", lcoe, 1e-3);
    }
}

#[test]
fn income_tax_by_brackets_and_at_the_company_rate() {
    let by_brackets = angeles(
        "[finance]
        depreciation = '1:1'
        tax_brackets_per_usd = 20.1
        carry_years = 100
        tax_brackets = [
            [0.01, 0, 0.0192],
            [8952.5, 171.88, 0.064],
            [75984.56, 4461.94, 0.1088],
            [133536.08, 10723.55, 0.16],
            [155229.81, 14194.54, 0.1792],
            [185852.58, 19682.13, 0.2136],
            [374837.89, 60049.4, 0.2352],
            [590796, 110842.74, 0.3],
            [1127926.85, 271981.99, 0.32],
            [1503902.47, 392294.17, 0.34],
            [4511707.38, 1414947.85, 0.35],
        ]",
    );
    let bracket_taxes = by_brackets.column("cash_flow", "tax");
    let company_taxes = angeles("[finance]\ntax_preset = 'mexico'").column("cash_flow", "tax");

    let mean_tax_usd = bracket_taxes.iter().sum::<f64>() / 20.0;
    let roi = angeles("").get("roi") - mean_tax_usd / BASE_CAPEX_USD;
    assert_relative(100.0 * roi, 7.519, 0.002, "the printed return after tax");

    for row in rows("wind/expected_income_tax.csv") {
        let taxes = match row.text("regime") {
            "thesis_brackets" => &bracket_taxes,
            _ => &company_taxes,
        };
        row.expect_near("tax_usd", taxes[row.get("year") as usize], 1.0);
    }
}

#[test]
fn the_hourly_tariff_averages_what_its_charges_imply() {
    let mean = gdmth::prices_usd_per_mwh().iter().sum::<f64>() / HOURS_PER_YEAR;
    assert_near(mean, 71.0, 0.5, "mean of GDMTH in 2022");
}

#[test]
fn net_metering_nets_each_hour() {
    // Half the hours make 200 kW against a flat 50 kW: a quarter of the output is used on site.
    let trial = Trial::of(
        "wind",
        "turbine = 'enair_200l'
        density_correction = false
        wake_loss = 0
        electrical_loss = 0
        wind_speed_m_s = [15, 0]
        finance.price_year = 2022

        [contract]
        kind = 'net_metering'
        load_mwh_per_year = 438
        sell_usd_per_mwh = 40
        buy_usd_per_mwh = 120",
    );
    let expected = 0.25 * 120.0 + 0.75 * 40.0;
    assert_relative(trial.get("price_usd_per_mwh"), expected, 1e-9, "price");
}

#[test]
fn an_hourly_load_and_price_are_netted_in_local_time() {
    // It blows from 18 to 24 h UTC, which is from noon to 18 h in Oaxaca. The site draws 50 kW from
    // noon to 15 h.
    let mut speeds = "time,wind_speed_m_s\n".to_owned();
    let mut loads = "load_kw,buy_usd_per_mwh\n".to_owned();
    for hour in 0..24 {
        let speed_m_s = if hour < 18 { 0 } else { 15 };
        let load_kw = if (12..15).contains(&hour) { 50 } else { 0 };
        speeds += &format!("2022-03-01T{hour:02}:00Z,{speed_m_s}\n");
        loads += &format!("{load_kw},{}\n", 10 * hour);
    }

    let folder = tempfile::tempdir().unwrap();
    let wind_path = folder.path().join("wind.csv");
    let hours_path = folder.path().join("hours.csv");
    std::fs::write(&wind_path, speeds).unwrap();
    std::fs::write(&hours_path, loads).unwrap();

    let trial = angeles(&format!(
        "wake_loss = 0
        electrical_loss = 0
        other_loss = 0
        wind_height_m = 22
        series = {wind_path:?}
        contract = {{ hourly = {hours_path:?}, sell_usd_per_mwh = 40 }}"
    ));
    let income = 50.0 * (120.0 + 130.0 + 140.0) + (1200.0 - 150.0) * 40.0;
    assert_relative(
        trial.get("price_usd_per_mwh"),
        income / 1200.0,
        1e-9,
        "price",
    );
}

#[test]
fn what_the_user_says_of_the_price_prevails_over_the_preset() {
    let half_used = 110.5f64.midpoint(58.9);
    for (settings, expected) in [
        ("", 110.5),
        ("contract = 'net_metering'", 110.5),
        ("contract = 'total_sale'", 58.9),
        ("self_consumption_share = 0.5", half_used),
        ("contract.load_mwh_per_year = 476.6512", half_used),
        ("finance.tariff_usd_per_mwh = 80", 80.0),
    ] {
        let price = angeles(settings).get("price_usd_per_mwh");
        assert_relative(price, expected, 1e-9, settings);
    }
}

#[test]
fn the_return_at_half_and_at_more_than_the_matched_load() {
    for (load_share, printed_pct) in [(0.5, 11.45), (1.2, 12.04)] {
        let trial = angeles(&format!(
            "capex_usd_per_kw = 3000
            [contract]
            load_mwh_per_year = {}
            charge_residual_load = true",
            load_share * BASE_ENERGY_MWH
        ));
        let roi_pct = 100.0 * trial.get("roi");
        assert_relative(roi_pct, printed_pct, 0.002, "return on investment");
    }
}

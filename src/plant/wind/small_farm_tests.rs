//! The small farm, its network and its contracts, against Ángeles Pérez (2023).

use super::network::NetworkSettings;
use super::*;
use crate::finance::Engine;
use crate::testing::{Trial, assert_near, assert_relative, rows};

fn angeles(settings: &str) -> Trial {
    Trial::of("wind", &format!("preset = 'angeles-2023'\n{settings}"))
}

#[test]
fn the_small_farms_of_the_thesis() {
    for row in rows("wind/thesis_farms.csv") {
        let trial = angeles(&format!(
            "turbine = '{}'\nweibull_k = 1.7929\nweibull_c_m_s = 8.1639\nwind_height_m = 20",
            row.text("turbine")
        ));
        row.expect_relative(
            "computed_certe_weibull_gross_mwh",
            yearly_mwh(trial.get("capacity_kw") * trial.get("gross_capacity_factor")),
            1e-3,
        );
        row.expect_relative("capex_usd_per_kw", trial.get("unit_capex_usd_per_kw"), 1e-9);
        let printed = angeles(&format!("turbine = '{}'", row.text("turbine")));
        assert_relative(
            printed.get("energy_mwh_per_year"),
            0.8 * row.get("certe_net_mwh"),
            1e-6,
            "the energy of its finance",
        );
    }
}

#[test]
fn cable_segments_of_the_thesis() {
    let conductors = crate::table::Table::with_columns(
        "",
        include_str!("../../../tables/conductors.csv"),
        &[&["area_mm2"]],
    )
    .unwrap();
    for row in rows("wind/thesis_cable_segments.csv") {
        let conductor = (0..conductors.len())
            .find(|&at| conductors.text(at, 0) == row.text("size_awg"))
            .unwrap();
        let segment = NetworkSettings::default().segment(
            row.get("length_m"),
            row.get("power_kw"),
            conductors.number(conductor, 1).unwrap(),
        );
        row.expect_relative("computed_current_a", segment.current_a, 1e-3);
        row.expect_relative("computed_resistance_ohm", segment.resistance_ohm, 1e-3);
        row.expect_relative("computed_drop_pct", 100.0 * segment.drop, 1e-3);
        row.expect_relative("computed_loss_kw", segment.loss_kw, 1e-3);

        // It prints the loss at the design current, and in places with another conductor's area.
        let printed_kw = row.get("power_kw") * row.get("printed_current_a") / segment.current_a;
        let as_printed = NetworkSettings::default().segment(
            row.get("length_m"),
            printed_kw,
            row.get("printed_area_mm2"),
        );
        row.expect_near("printed_loss_kw", as_printed.loss_kw, 0.001);
    }
    for (power_kw, printed) in [(2.4, 3.31), (5.5, 7.59), (10.0, 13.81), (20.0, 27.62)] {
        assert_near(
            NetworkSettings::default()
                .segment(1.0, power_kw, 1.0)
                .current_a,
            printed,
            0.01,
            "current",
        );
    }
    let single = NetworkSettings {
        single_phase: true,
        voltage_v: 230.0,
        ..NetworkSettings::default()
    };
    assert_near(
        single.segment(1.0, 2.4, 1.0).current_a,
        10.98,
        0.01,
        "a Skystream on one phase",
    );
}

#[test]
fn a_designed_network_keeps_its_limits() {
    let circuits = "[{ trunk_m = 412, feeders_m = [137.4, 98.2, 59, 60.2, 99.4] }, { trunk_m = 412, feeders_m = [116.2, 77, 56.2, 95.4, 131.6] }]";
    let trial = angeles(&format!(
        "turbine = 'enair_200'\nweibull_c_m_s = 8\nnetwork.circuits = {circuits}"
    ));
    assert!((2.0..=3.0).contains(&trial.get("network_drop_pct")));
    assert_eq!(trial.get("transformer_kva"), 240.0);
    assert_eq!(trial.0["interconnection"], "MT1");
    let at_rating = trial.column("network", "loss_kw").iter().sum::<f64>() / 200.0;
    assert!((0.5 * at_rating..at_rating).contains(&trial.get("electrical_loss")));
}

#[test]
fn the_three_contracts() {
    for row in rows("wind/thesis_contract_cases.csv") {
        let case = row.text("case");
        let contract = match case.trim_end_matches("_gross").trim_end_matches("_cel") {
            "total_sale" => "kind = 'total_sale'".to_owned(),
            "net_metering_matched" => String::new(),
            // 597.75 MWh go out and 145.08 come in.
            "net_metering_campus" => format!(
                "self_consumption_share = {}\nload_mwh_per_year = {}\ncharge_residual_load = true",
                1.0 - 597.75 / 953.3024,
                953.3024 - 597.75 + 145.08
            ),
            _ => "kind = 'net_billing'\nload_mwh_per_year = 147.91\ncharge_residual_load = true"
                .to_owned(),
        };
        let certificate = if case.ends_with("_cel") { 10 } else { 0 };
        let trial = angeles(&format!(
            "energy_mwh_per_year = {}\n[contract]\ncertificate_usd_per_mwh = {certificate}\n{contract}",
            row.text("energy_mwh")
        ));
        for (column, found) in [
            ("income_usd_per_yr", trial.column("cash_flow", "revenue")[1]),
            ("irr_pct", 100.0 * trial.get("irr")),
            ("roi_pct", 100.0 * trial.get("roi")),
            ("npc_usd", -trial.get("npv_usd")),
            (
                "net_cost_usd_per_kwh",
                trial.get("net_cost_per_unit_usd_per_mwh") / 1000.0,
            ),
            ("lcoe_usd_per_kwh", trial.get("lcoe_usd_per_mwh") / 1000.0),
        ] {
            row.expect_relative(column, found, 1e-3);
        }
        // Its hourly load is lost, so the cases that rest on it agree less well. The gross cases
        // hold misprints.
        let tolerance = match case {
            "total_sale" | "net_metering_matched" => Some(0.002),
            "total_sale_cel" => Some(0.005),
            "net_metering_campus" => Some(0.015),
            "net_billing_30pct" => Some(0.025),
            _ => None,
        };
        if let Some(tolerance) = tolerance {
            row.expect_relative("printed_roi_pct", 100.0 * trial.get("roi"), tolerance);
            row.expect_relative("printed_payback_yr", 1.0 / trial.get("roi"), tolerance);
            if case.starts_with("total_sale") {
                row.expect_relative("printed_irr_pct", 100.0 * trial.get("irr"), tolerance);
            } else if case == "net_metering_matched" {
                row.expect_relative("printed_payback_yr", trial.get("payback_years"), tolerance);
                row.expect_relative(
                    "printed_disc_payback_yr",
                    trial.get("discounted_payback_years"),
                    tolerance,
                );
                row.expect_relative("printed_npc_musd", -trial.get("npv_usd") / 1e6, tolerance);
            }
        }
        for (column, key) in [
            ("payback_yr", "payback_years"),
            ("disc_payback_extrapolated_yr", "discounted_payback_years"),
        ] {
            match trial.optional(key) {
                Some(years) => row.expect_relative(column, years, 1e-3),
                None => assert!(row.get(column) > 20.0, "{case}"),
            }
        }
    }
}

#[test]
fn break_even_values() {
    for row in rows("wind/thesis_break_even.csv") {
        let price = if row.text("tariff") == "PML" {
            58.9
        } else {
            110.5
        } + 10.0 * row.get("cel");
        let rate = 0.04 * row.get("discounted");
        let at = |more: &str| {
            angeles(&format!(
                "{more}\nfinance.discount_rate = {rate}\ncontract = {{ kind = 'total_sale', sell_usd_per_mwh = {price} }}"
            ))
        };
        let npv_at =
            |share: f64| at(&format!("capex_usd_per_kw = 3000\nom_share = {share}")).get("npv_usd");
        let found = match row.text("variable") {
            "capex_usd_per_kw" => at("").get("break_even_capex_usd_per_kw"),
            "om_pct" => 10.0 * npv_at(0.0) / (npv_at(0.0) - npv_at(0.1)),
            _ => 100.0 * at("capex_usd_per_kw = 3000").get("irr"),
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
        let project = Project::new(
            row.get("capex_usd"),
            SMALL_OM_SHARE * row.get("capex_usd"),
            row.get("energy_mwh"),
        );
        let appraisal = engine.appraise(&project, 1000.0 * row.get("implied_price_usd_per_kwh"));
        row.expect_relative("npc_usd", -appraisal.npv, 1e-3);
        row.expect_optional("irr_pct", appraisal.irr.map(|irr| 100.0 * irr), 1e-3);
        let net_cost =
            -appraisal.npv * crate::finance::capital_recovery(0.04, 20) / project.output / 1000.0;
        row.expect_printed("net_cost_usd_per_kwh", net_cost, 1e-3);
        row.expect_near("printed_lcoe_usd_per_kwh", net_cost, 0.01);
        row.expect_near("printed_npc_musd", -appraisal.npv / 1e6, 0.01);
        if let Some(irr) = appraisal.irr {
            row.expect_near("printed_irr_pct", 100.0 * irr, 0.01);
        }
        row.expect_relative(
            "lcoe_usd_per_kwh",
            engine.levelised_cost(&project).unwrap() / 1000.0,
            1e-3,
        );
    }
}

#[test]
fn income_tax_by_brackets_and_at_the_company_rate() {
    let brackets = "tax_brackets_per_usd = 20.1\ncarry_years = 100\ntax_brackets = [[0.01, 0, 0.0192], [8952.5, 171.88, 0.064], [75984.56, 4461.94, 0.1088],
        [133536.08, 10723.55, 0.16], [155229.81, 14194.54, 0.1792], [185852.58, 19682.13, 0.2136], [374837.89, 60049.4, 0.2352],
        [590796, 110842.74, 0.3], [1127926.85, 271981.99, 0.32], [1503902.47, 392294.17, 0.34], [4511707.38, 1414947.85, 0.35]]";
    let taxes = [
        format!("depreciation = '1:1'\n{brackets}"),
        "tax_preset = 'mexico'".to_owned(),
    ]
    .map(|tax| angeles(&format!("[finance]\n{tax}")).column("cash_flow", "tax"));
    let after_tax = angeles("").get("roi") - taxes[0].iter().sum::<f64>() / 20.0 / 1_008_518.44;
    assert_relative(
        100.0 * after_tax,
        7.519,
        0.002,
        "the printed return after tax",
    );
    for row in rows("wind/expected_income_tax.csv") {
        row.expect_near(
            "tax_usd",
            taxes[usize::from(row.text("regime") != "thesis_brackets")][row.get("year") as usize],
            1.0,
        );
    }
}

#[test]
fn the_hourly_tariff_averages_what_its_charges_imply() {
    assert_near(
        contract::gdmth_2022().iter().sum::<f64>() / HOURS_PER_YEAR,
        71.0,
        0.5,
        "mean of GDMTH in 2022",
    );
}

#[test]
fn net_metering_nets_each_hour() {
    // Half the hours make 200 kW against a flat 50 kW: a quarter of the output is used on site.
    let farm = "turbine = 'enair_200l'\ndensity_correction = false\nwake_loss = 0\nelectrical_loss = 0\nwind_speed_m_s = [15, 0]\nfinance.price_year = 2022";
    let trial = Trial::of(
        "wind",
        &format!(
            "{farm}\ncontract = {{ kind = 'net_metering', load_mwh_per_year = 438, sell_usd_per_mwh = 40, buy_usd_per_mwh = 120 }}"
        ),
    );
    assert_relative(
        trial.get("price_usd_per_mwh"),
        0.25 * 120.0 + 0.75 * 40.0,
        1e-9,
        "price",
    );
}

#[test]
fn an_hourly_load_and_price_are_netted_in_local_time() {
    let folder = tempfile::tempdir().unwrap();
    let (wind, hours) = (
        folder.path().join("wind.csv"),
        folder.path().join("hours.csv"),
    );
    // It blows from 18 to 24 h UTC, which is from noon to 18 h in Oaxaca. The site draws 50 kW from
    // noon to 15 h.
    let speeds: String = (0..24)
        .map(|hour| {
            format!(
                "2022-03-01T{hour:02}:00Z,{}\n",
                if hour < 18 { 0 } else { 15 }
            )
        })
        .collect();
    let loads: String = (0..24)
        .map(|hour| {
            format!(
                "{},{}\n",
                if (12..15).contains(&hour) { 50 } else { 0 },
                10 * hour
            )
        })
        .collect();
    std::fs::write(&wind, format!("time,wind_speed_m_s\n{speeds}")).unwrap();
    std::fs::write(&hours, format!("load_kw,buy_usd_per_mwh\n{loads}")).unwrap();
    let lossless = "wake_loss = 0\nelectrical_loss = 0\nother_loss = 0\nwind_height_m = 22";
    let trial = angeles(&format!(
        "{lossless}\nseries = {wind:?}\ncontract = {{ hourly = {hours:?}, sell_usd_per_mwh = 40 }}"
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
    for (settings, price) in [
        ("", 110.5),
        ("contract = 'net_metering'", 110.5),
        ("contract = 'total_sale'", 58.9),
        ("self_consumption_share = 0.5", 110.5f64.midpoint(58.9)),
        (
            "contract.load_mwh_per_year = 476.6512",
            110.5f64.midpoint(58.9),
        ),
        ("finance.tariff_usd_per_mwh = 80", 80.0),
    ] {
        assert_relative(
            angeles(settings).get("price_usd_per_mwh"),
            price,
            1e-9,
            settings,
        );
    }
}

#[test]
fn the_return_at_half_and_at_more_than_the_matched_load() {
    for (load, printed) in [(0.5f64, 11.45), (1.2, 12.04)] {
        let contract = format!(
            "load_mwh_per_year = {}\ncharge_residual_load = true",
            load * 953.3024
        );
        let trial = angeles(&format!("capex_usd_per_kw = 3000\n[contract]\n{contract}"));
        assert_relative(
            100.0 * trial.get("roi"),
            printed,
            0.002,
            "return on investment",
        );
    }
}

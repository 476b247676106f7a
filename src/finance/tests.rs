//! The engine against numpy-financial, PySAM and the theses.

use proptest::prelude::*;

use super::terms::Timing;
use super::*;
use crate::testing::{Row, assert_near, assert_relative, rows, seeded};

fn engine(settings: &str) -> Engine {
    Engine::from_toml(settings).unwrap()
}

/// Each named column of `row` as a line of TOML.
fn settings_of(row: &Row, numbers: &str, words: &str) -> String {
    let numbers = numbers
        .split_whitespace()
        .map(|key| format!("{key} = {}\n", row.text(key)));
    numbers
        .chain(
            words
                .split_whitespace()
                .map(|key| format!("{key} = '{}'\n", row.text(key))),
        )
        .collect()
}

fn engine_case(row: &Row, method: &str) -> (Engine, Project) {
    let numbers = "life_years discount_rate inflation index_offset price_escalation opex_escalation
        replacement_escalation degradation construction_months debt_fraction debt_rate debt_years grace_years
        debt_fee equity_rate construction_equity_rate tax_rate tax_holiday_years carry_years tax_indexation
        replacement_every";
    let settings = settings_of(
        row,
        numbers,
        "timing debt_schedule tax_losses depreciation interest_deduction",
    );
    let project = Project {
        variable_opex: row.get("variable_opex"),
        credit: row.get("credit"),
        replacement: row.get("replacement"),
        ..Project::new(row.get("capex"), row.get("fixed_opex"), row.get("energy"))
    };
    (engine(&format!("method = '{method}'\n{settings}")), project)
}

#[test]
fn annuity_construction_and_loan_match_numpy_financial() {
    for row in rows("finance/npf_annuity.csv") {
        row.expect_relative(
            "crf",
            capital_recovery(row.get("rate"), row.get("years") as u32),
            1e-9,
        );
        let annuity = engine(&format!(
            "discount_rate = {}\nlife_years = {}",
            row.text("rate"),
            row.text("years")
        ));
        row.expect_relative(
            "annuity_factor",
            annuity.npv(&Project::new(0.0, 0.0, 1.0), 1.0),
            1e-9,
        );
    }
    for row in rows("finance/npf_construction.csv") {
        row.expect_relative(
            "growth_factor",
            rates::construction_growth(row.get("rate"), row.get("months") as u32),
            1e-9,
        );
    }
    for row in rows("finance/npf_loan.csv") {
        let terms = format!(
            "debt_fraction = 1\ndebt_rate = {}\ndebt_years = {}",
            row.text("rate"),
            row.text("years")
        );
        let year = engine(&terms).ledger(&Project::new(row.get("loan_USD"), 0.0, 1.0), 0.0)
            [row.get("year") as usize];
        row.expect_relative("interest_USD", year.interest, 1e-9);
        row.expect_relative("principal_USD", year.principal, 1e-9);
    }
}

#[test]
fn indicators_match_numpy_financial() {
    for row in rows("finance/npf_indicators.csv") {
        let found = Appraisal::of(&row.list("flows_USD"), row.get("rate"), Timing::End);
        row.expect_relative("npf_npv_USD", found.npv, 1e-8);
        row.expect_optional("irr", found.irr, 1e-8);
        row.expect_optional("payback_yr", found.payback_years, 1e-8);
        row.expect_optional(
            "discounted_payback_yr",
            found.discounted_payback_years,
            1e-8,
        );
        row.expect_optional("benefit_cost", found.benefit_cost, 1e-8);
        assert_eq!(found.several_irr, row.get("irr_roots") > 1.0);
    }
}

#[test]
fn fixed_charge_matches_pysam() {
    for row in rows("finance/pysam_fixed_charge.csv") {
        let mut terms = settings_of(
            &row,
            "life_years inflation equity_rate debt_fraction debt_rate tax_rate construction_rate",
            "",
        );
        for key in ["depreciation_by_year", "construction_spend"] {
            terms += &format!("{key} = {:?}\n", row.list(key));
        }
        let engine = engine(&format!("method = 'fixed_charge'\n{terms}"));
        let mut project = Project::new(
            row.get("capex_USD"),
            row.get("fixed_opex_USD_yr"),
            row.get("energy_kWh_yr"),
        );
        project.variable_opex = row.get("variable_opex_USD_kWh");
        row.expect_relative(
            "wacc_real",
            (1.0 + engine.terms().wacc()) / (1.0 + row.get("inflation")) - 1.0,
            1e-9,
        );
        row.expect_relative("fcr", engine.fixed_charge_rate, 1e-9);
        row.expect_relative(
            "lcoe_USD_kWh",
            engine.levelised_cost(&project).unwrap(),
            1e-9,
        );
    }
}

#[test]
fn engine_cases_give_their_indicators() {
    for row in rows("finance/engine_cases.csv") {
        for method in ["discounted", "equity"] {
            let (engine, project) = engine_case(&row, method);
            row.expect_optional(
                &format!("out_lcoe_{method}"),
                engine.levelised_cost(&project),
                1e-7,
            );
            row.expect_optional(
                &format!("out_lcoe_{method}_flat"),
                engine.flat_levelised_cost(&project),
                1e-7,
            );
        }
        let (engine, project) = engine_case(&row, "discounted");
        let (whole, owners) = (
            engine.appraise(&project, row.get("price")),
            engine.appraise_equity(&project, row.get("price")),
        );
        row.expect_relative("out_npv", whole.npv, 1e-7);
        row.expect_relative("out_npv", engine.npv(&project, row.get("price")), 1e-7);
        row.expect_optional("out_irr", whole.irr, 1e-7);
        row.expect_optional("out_payback_yr", whole.payback_years, 1e-7);
        row.expect_optional("out_benefit_cost", whole.benefit_cost, 1e-7);
        row.expect_relative("out_equity_npv", owners.npv, 1e-7);
        row.expect_optional("out_equity_irr", owners.irr, 1e-7);
        row.expect_optional("out_min_dscr", owners.least_debt_cover, 1e-7);
    }
}

#[test]
fn engine_cases_give_their_ledgers() {
    let cases = rows("finance/engine_cases.csv");
    for row in rows("finance/engine_ledgers.csv") {
        let case = cases
            .iter()
            .find(|case| case.text("case") == row.text("case"))
            .unwrap();
        let (engine, project) = engine_case(case, "equity");
        let year = engine.ledger(&project, case.get("price"))[row.get("year") as usize];
        for (key, value) in serde_json::to_value(year).unwrap().as_object().unwrap() {
            let column = key
                .replace("output", "energy")
                .replace("taxable", "taxable_before_losses");
            row.expect_near(&column, value.as_f64().unwrap(), 0.01);
        }
    }
}

#[test]
fn the_tax_ledger_agrees_with_pysams_fixed_charge() {
    let named = |table: &str, case: &str| {
        rows(table)
            .into_iter()
            .find(|row| row.text("case") == case)
            .unwrap()
    };
    let (engine, project) = engine_case(
        &named("finance/engine_cases.csv", "equals_pysam_all_equity_tax"),
        "equity",
    );
    let usd_per_kwh = engine.levelised_cost(&project).unwrap() / 1000.0;
    named("finance/pysam_fixed_charge.csv", "all_equity_tax").expect_relative(
        "lcoe_USD_kWh",
        usd_per_kwh,
        1e-9,
    );
}

#[test]
fn capm_and_wacc_match_florido_and_sanchez() {
    let market = "risk_free_rate = 0.0357, market_premium = 0.0671, country_premium = 0.0316, country_factor = 1.16";
    let equity_rate = |keys: &str| {
        engine(&format!("capm = {{ {market}, tax_rate = 0.3, {keys} }}"))
            .terms()
            .rate(View::Equity)
    };
    assert_near(equity_rate("beta = 0.73"), 0.121339, 1e-6, "CAPM");
    assert_near(
        equity_rate("beta = 0.735, debt_to_equity = 1.1315"),
        0.1605,
        0.0003,
        "levered, renewables",
    );
    assert_near(
        equity_rate("beta = 0.465, debt_to_equity = 0.6189"),
        0.1170,
        0.0003,
        "levered, water",
    );

    let sanchez = engine(
        "discount_at_wacc = true\ndebt_fraction = 0.65\ndebt_rate = 0.0451\nequity_rate = 0.124",
    );
    assert_near(sanchez.terms().discount_rate, 0.0727, 0.00005, "WACC");
}

#[test]
fn the_mexican_preset_yields_to_the_users_keys() {
    let engine = engine("tax_preset = 'mexico'\ncarry_years = 5");
    let terms = engine.terms();
    assert_eq!(
        (terms.tax_rate, terms.carry_years, terms.written_off(1)),
        (0.3, 5, 1.0)
    );
}

#[test]
fn dollars_move_by_the_price_index() {
    assert_relative(
        engine("").price_factor(2016),
        313.689 / 240.007,
        1e-12,
        "2016 to 2024",
    );
}

#[test]
fn unusable_terms_name_their_key() {
    for (settings, key) in [
        ("life_years = 0", "life_years"),
        ("discount_rate = 8", "discount_rate"),
        ("debt_fraction = 0.5\ndebt_years = 30", "debt_years"),
        ("debt_fraction = 0.5\ngrace_years = 10", "grace_years"),
        ("depreciation = '0.8:5;0.8:10'", "depreciation"),
        ("price_year = 1990", "price_year"),
        ("tax_rate = 1", "tax_rate"),
    ] {
        assert_eq!(Engine::from_toml(settings).unwrap_err().key(), Some(key));
    }
}

#[test]
fn a_project_without_output_or_sense_has_no_levelised_cost() {
    let engine = engine("");
    for project in [
        Project::new(1.0, 1.0, 0.0),
        Project::new(-1.0, 1.0, 1.0),
        Project::new(f64::NAN, 1.0, 1.0),
    ] {
        assert_eq!(engine.levelised_cost(&project), None);
    }
    assert_eq!(
        engine
            .levelised_cost(&Project {
                credit: 6.0,
                ..Project::new(0.0, 2.0, 1.0)
            })
            .map(f64::round),
        Some(-4.0)
    );
}

prop_compose! {
    fn any_terms()(
        method in prop::sample::select(vec!["discounted", "equity"]),
        losses in prop::sample::select(vec!["carry_forward", "lost", "immediate"]),
        life in 10..60u32, inflation in 0.0..0.06, debt in 0.0..0.9, tax in 0.0..0.5, months in 0..60u32,
    ) -> String {
        format!(
            "method = '{method}'\ntax_losses = '{losses}'\nlife_years = {life}\ninflation = {inflation}\n\
             debt_fraction = {debt}\ndebt_rate = 0.02\ntax_rate = {tax}\nconstruction_months = {months}\n"
        )
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn npv_is_zero_at_a_tariff_equal_to_the_lcoe(
        terms in any_terms(), capex in 1e4..1e10, share in 0.0..0.1, output in 1.0..1e7,
    ) {
        let (engine, project) = (engine(&terms), Project::new(capex, share * capex, output));
        let lcoe = engine.levelised_cost(&project).unwrap();
        prop_assert!(engine.appraise(&project, lcoe).npv.abs() < 1e-9 * capex);
        assert_relative(engine.break_even_capex(&project, lcoe, share).unwrap(), capex, 1e-8, "break-even");
    }

    #[test]
    fn lcoe_rises_with_the_discount_rate(terms in any_terms(), rate in 0.03..0.3, share in 0.0..0.1) {
        let project = Project::new(1e8, share * 1e8, 1e5);
        let lcoe = |rate: f64| engine(&format!("{terms}discount_rate = {rate}")).levelised_cost(&project).unwrap();
        prop_assert!(lcoe(rate + 0.01) > lcoe(rate));
    }
}

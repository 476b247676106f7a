//! The engine against numpy-financial, PySAM and the theses.

use proptest::prelude::*;

use super::depreciation::share_written_off;
use super::terms::Timing;
use super::*;
use crate::testing::{ReferenceRow, assert_near, assert_relative, rows, seeded};

const ENGINE_CASES: &str = "finance/engine_cases.csv";
const PYSAM_CASES: &str = "finance/pysam_fixed_charge.csv";

fn engine(settings: &str) -> Engine {
    Engine::from_toml(settings).unwrap()
}

/// A line of TOML for each of the columns that `keys` names, which hold numbers or flags.
fn number_settings(row: &ReferenceRow, keys: &str) -> String {
    keys.split_whitespace()
        .map(|key| format!("{key} = {}\n", row.text(key)))
        .collect()
}

/// A line of TOML for each of the columns that `keys` names, which hold words.
fn word_settings(row: &ReferenceRow, keys: &str) -> String {
    keys.split_whitespace()
        .map(|key| format!("{key} = '{}'\n", row.text(key)))
        .collect()
}

fn case_named(table: &str, name: &str) -> ReferenceRow {
    let mut cases = rows(table).into_iter();
    cases.find(|row| row.text("case") == name).unwrap()
}

/// The terms of a row of [`ENGINE_CASES`].
fn engine_of(case: &ReferenceRow, method: &str) -> Engine {
    let numbers = number_settings(
        case,
        "life_years discount_rate inflation index_offset price_escalation opex_escalation
         replacement_escalation degradation construction_months debt_fraction debt_rate debt_years
         grace_years debt_fee equity_rate construction_equity_rate tax_rate tax_holiday_years
         carry_years tax_indexation replacement_every",
    );
    let words = word_settings(
        case,
        "timing debt_schedule tax_losses depreciation interest_deduction",
    );
    engine(&format!("method = '{method}'\n{numbers}{words}"))
}

/// The project of a row of [`ENGINE_CASES`].
fn project_of(case: &ReferenceRow) -> Project {
    Project {
        capex: case.get("capex"),
        fixed_opex: case.get("fixed_opex"),
        variable_opex: case.get("variable_opex"),
        output: case.get("energy"),
        credit: case.get("credit"),
        replacement: case.get("replacement"),
    }
}

#[test]
fn annuities_match_numpy_financial() {
    for row in rows("finance/npf_annuity.csv") {
        let rate = row.get("rate");
        let years = row.get("years") as u32;
        row.expect_relative("crf", capital_recovery(rate, years), 1e-9);

        let engine = engine(&format!("discount_rate = {rate}\nlife_years = {years}"));
        let annuity_factor = engine.npv(&Project::new(0.0, 0.0, 1.0), 1.0);
        row.expect_relative("annuity_factor", annuity_factor, 1e-9);
    }
}

#[test]
fn growth_during_construction_matches_numpy_financial() {
    for row in rows("finance/npf_construction.csv") {
        let growth = rates::construction_growth(row.get("rate"), row.get("months") as u32);
        row.expect_relative("growth_factor", growth, 1e-9);
    }
}

#[test]
fn loans_match_numpy_financial() {
    for row in rows("finance/npf_loan.csv") {
        let engine = engine(&format!(
            "debt_fraction = 1\ndebt_rate = {}\ndebt_years = {}",
            row.text("rate"),
            row.text("years")
        ));
        let project = Project::new(row.get("loan_USD"), 0.0, 1.0);

        let year = engine.ledger(&project, 0.0)[row.get("year") as usize];
        row.expect_relative("interest_USD", year.interest, 1e-9);
        row.expect_relative("principal_USD", year.principal, 1e-9);
    }
}

#[test]
fn indicators_match_numpy_financial() {
    for row in rows("finance/npf_indicators.csv") {
        let found = Appraisal::of(&row.list("flows_USD"), row.get("rate"), Timing::End);
        let discounted_payback = found.discounted_payback_years;

        row.expect_relative("npf_npv_USD", found.npv, 1e-8);
        row.expect_optional("irr", found.irr, 1e-8);
        row.expect_optional("payback_yr", found.payback_years, 1e-8);
        row.expect_optional("discounted_payback_yr", discounted_payback, 1e-8);
        row.expect_optional("benefit_cost", found.benefit_cost, 1e-8);
        assert_eq!(found.several_irr, row.get("irr_roots") > 1.0);
    }
}

#[test]
fn fixed_charge_matches_pysam() {
    for row in rows(PYSAM_CASES) {
        let mut terms = number_settings(
            &row,
            "life_years inflation equity_rate debt_fraction debt_rate tax_rate construction_rate",
        );
        for key in ["depreciation_by_year", "construction_spend"] {
            terms += &format!("{key} = {:?}\n", row.list(key));
        }
        let engine = engine(&format!("method = 'fixed_charge'\n{terms}"));
        let project = Project {
            capex: row.get("capex_USD"),
            fixed_opex: row.get("fixed_opex_USD_yr"),
            variable_opex: row.get("variable_opex_USD_kWh"),
            output: row.get("energy_kWh_yr"),
            ..Project::default()
        };

        let real_wacc = (1.0 + engine.terms().wacc()) / (1.0 + row.get("inflation")) - 1.0;
        let lcoe = engine.levelised_cost(&project).unwrap();
        row.expect_relative("wacc_real", real_wacc, 1e-9);
        row.expect_relative("fcr", engine.fixed_charge_rate, 1e-9);
        row.expect_relative("lcoe_USD_kWh", lcoe, 1e-9);
    }
}

#[test]
fn engine_cases_give_their_levelised_costs() {
    for case in rows(ENGINE_CASES) {
        let project = project_of(&case);
        for method in ["discounted", "equity"] {
            let engine = engine_of(&case, method);
            let real = engine.levelised_cost(&project);
            let flat = engine.flat_levelised_cost(&project);
            case.expect_optional(&format!("out_lcoe_{method}"), real, 1e-7);
            case.expect_optional(&format!("out_lcoe_{method}_flat"), flat, 1e-7);
        }
    }
}

#[test]
fn engine_cases_give_their_indicators() {
    for case in rows(ENGINE_CASES) {
        let engine = engine_of(&case, "discounted");
        let project = project_of(&case);
        let price = case.get("price");

        let whole = engine.appraise(&project, price);
        case.expect_relative("out_npv", whole.npv, 1e-7);
        case.expect_relative("out_npv", engine.npv(&project, price), 1e-7);
        case.expect_optional("out_irr", whole.irr, 1e-7);
        case.expect_optional("out_payback_yr", whole.payback_years, 1e-7);
        case.expect_optional("out_benefit_cost", whole.benefit_cost, 1e-7);

        let owners = engine.appraise_equity(&project, price);
        case.expect_relative("out_equity_npv", owners.npv, 1e-7);
        case.expect_optional("out_equity_irr", owners.irr, 1e-7);
        case.expect_optional("out_min_dscr", owners.least_debt_cover, 1e-7);
    }
}

#[test]
fn engine_cases_give_their_ledgers() {
    for row in rows("finance/engine_ledgers.csv") {
        let case = case_named(ENGINE_CASES, row.text("case"));
        let years = engine_of(&case, "equity").ledger(&project_of(&case), case.get("price"));

        let year = serde_json::to_value(years[row.get("year") as usize]).unwrap();
        for (field, value) in year.as_object().unwrap() {
            let column = match field.as_str() {
                "output" => "energy",
                "taxable" => "taxable_before_losses",
                same => same,
            };
            row.expect_near(column, value.as_f64().unwrap(), 0.01);
        }
    }
}

#[test]
fn the_tax_ledger_agrees_with_pysams_fixed_charge() {
    let case = case_named(ENGINE_CASES, "equals_pysam_all_equity_tax");
    let engine = engine_of(&case, "equity");
    let usd_per_kwh = engine.levelised_cost(&project_of(&case)).unwrap() / 1000.0;

    let pysam = case_named(PYSAM_CASES, "all_equity_tax");
    pysam.expect_relative("lcoe_USD_kWh", usd_per_kwh, 1e-9);
}

/// The cost of equity in the market of Florido Ortega (2023), with these further keys of `capm`.
fn florido_equity_rate(keys: &str) -> f64 {
    let engine = engine(&format!(
        "capm = {{ risk_free_rate = 0.0357, market_premium = 0.0671, country_premium = 0.0316, \
         country_factor = 1.16, tax_rate = 0.3, {keys} }}"
    ));
    engine.terms().rate(Perspective::Equity)
}

#[test]
fn capm_and_wacc_match_florido_and_sanchez() {
    let unlevered = florido_equity_rate("beta = 0.73");
    let renewables = florido_equity_rate("beta = 0.735, debt_to_equity = 1.1315");
    let water = florido_equity_rate("beta = 0.465, debt_to_equity = 0.6189");
    assert_near(unlevered, 0.121339, 1e-6, "CAPM");
    assert_near(renewables, 0.1605, 0.0003, "levered, renewables");
    assert_near(water, 0.1170, 0.0003, "levered, water");

    let sanchez = engine(
        "discount_at_wacc = true\ndebt_fraction = 0.65\ndebt_rate = 0.0451\nequity_rate = 0.124",
    );
    assert_near(sanchez.terms().discount_rate, 0.0727, 0.00005, "WACC");
}

#[test]
fn the_mexican_preset_yields_to_the_users_keys() {
    let engine = engine("tax_preset = 'mexico'\ncarry_years = 5");
    let terms = engine.terms();
    assert_eq!(terms.tax_rate, 0.3);
    assert_eq!(terms.carry_years, 5);
    assert_eq!(share_written_off(terms, 1), 1.0);
}

#[test]
fn dollars_move_by_the_price_index() {
    let factor = engine("").price_factor(2016);
    assert_relative(factor, 313.689 / 240.007, 1e-12, "2016 to 2024");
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
}

#[test]
fn a_credit_above_the_cost_gives_a_negative_levelised_cost() {
    let project = Project {
        credit: 6.0,
        ..Project::new(0.0, 2.0, 1.0)
    };
    let lcoe = engine("").levelised_cost(&project);
    assert_eq!(lcoe.map(f64::round), Some(-4.0));
}

prop_compose! {
    fn any_terms()(
        method in prop::sample::select(vec!["discounted", "equity"]),
        losses in prop::sample::select(vec!["carry_forward", "lost", "immediate"]),
        life in 10..60u32,
        inflation in 0.0..0.06,
        debt in 0.0..0.9,
        tax in 0.0..0.5,
        months in 0..60u32,
    ) -> String {
        format!(
            "method = '{method}'
             tax_losses = '{losses}'
             life_years = {life}
             inflation = {inflation}
             debt_fraction = {debt}
             debt_rate = 0.02
             tax_rate = {tax}
             construction_months = {months}\n"
        )
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    /// The appraisal builds every year, so it is also the oracle of the linear shortcut.
    #[test]
    fn npv_is_zero_at_a_tariff_equal_to_the_lcoe(
        terms in any_terms(),
        capex in 1e4..1e10,
        running_share in 0.0..0.1,
        output in 1.0..1e7,
    ) {
        let engine = engine(&terms);
        let project = Project::new(capex, running_share * capex, output);

        let lcoe = engine.levelised_cost(&project).unwrap();
        prop_assert!(engine.appraise(&project, lcoe).npv.abs() < 1e-9 * capex);

        let break_even = engine.break_even_capex(&project, lcoe, running_share).unwrap();
        assert_relative(break_even, capex, 1e-8, "break-even");
    }

    #[test]
    fn lcoe_rises_with_the_discount_rate(
        terms in any_terms(),
        rate in 0.03..0.3,
        running_share in 0.0..0.1,
    ) {
        let project = Project::new(1e8, running_share * 1e8, 1e5);
        let lower = engine(&format!("{terms}discount_rate = {rate}"));
        let higher = engine(&format!("{terms}discount_rate = {}", rate + 0.01));

        let lower_lcoe = lower.levelised_cost(&project).unwrap();
        let higher_lcoe = higher.levelised_cost(&project).unwrap();
        prop_assert!(higher_lcoe > lower_lcoe);
    }
}

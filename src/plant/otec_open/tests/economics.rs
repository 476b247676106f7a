//! Tests of the cost curves, and of the finance on the totals that the thesis prints.

use super::{
    MXN_PER_USD, PRINTED_CAPEX_USD, PRINTED_OPEX_USD, PRINTED_SOLD_MWH, PRINTED_WATER_M3, preset,
};
use crate::finance::{Engine, Project};
use crate::plant::otec::testing::FittedLine;
use crate::plant::otec_open::costs::OpenCycleCosts;
use crate::plant::otec_open::osmosis::ReverseOsmosis;
use crate::plant::yearly_mwh;
use crate::settings::merge;
use crate::testing::{assert_near, assert_relative, rows};

/// The thesis's results imply that its electricity sells for this.
const TARIFF_USD_PER_MWH: f64 = 154.52;

/// The thesis's plant as a maker of water that sells its electricity.
fn cogeneration(opex_usd: f64) -> Project {
    Project {
        credit: TARIFF_USD_PER_MWH * PRINTED_SOLD_MWH,
        ..Project::new(PRINTED_CAPEX_USD, opex_usd, PRINTED_WATER_M3)
    }
}

fn water_finance() -> toml::Table {
    preset()["water_finance"].as_table().unwrap().clone()
}

fn with_debt_and_tax(keys: &toml::Table) -> Engine {
    Engine::from_toml(&format!("method = 'equity'\n{keys}")).unwrap()
}

#[test]
fn the_printed_levelised_costs_follow_from_the_printed_totals() {
    for (rate, lcoe, lcoe_at_full_power, lcow_mxn, cogeneration_mxn) in [
        (0.0995, 790.0, 370.0, 194.0, 156.0),
        (0.0819, 700.0, 320.0, 171.0, 133.0),
    ] {
        let engine = Engine::from_toml(&format!("discount_rate = {rate}")).unwrap();
        let cost_of = |output: f64| {
            let project = Project::new(PRINTED_CAPEX_USD, PRINTED_OPEX_USD, output);
            engine.levelised_cost(&project).unwrap()
        };

        assert_near(cost_of(PRINTED_SOLD_MWH), lcoe, 10.0, "electricity");
        let at_full_power = cost_of(0.9 * yearly_mwh(13_000.0));
        assert_near(at_full_power, lcoe_at_full_power, 10.0, "13 MW all year");

        let water_mxn = MXN_PER_USD * cost_of(PRINTED_WATER_M3);
        assert_relative(water_mxn, lcow_mxn, 0.01, "water");
        let with_sales = engine.levelised_cost(&cogeneration(PRINTED_OPEX_USD));
        assert_relative(
            MXN_PER_USD * with_sales.unwrap(),
            cogeneration_mxn,
            0.01,
            "water, with the power sold",
        );
    }
}

#[test]
fn the_printed_loan_tax_and_payback() {
    let engine = with_debt_and_tax(&water_finance());
    let project = cogeneration(PRINTED_OPEX_USD);
    let price = engine.levelised_cost(&project).unwrap();

    let years = engine.ledger(&project, price);
    assert_near(years[0].debt_balance, 141e6, 0.5e6, "debt");
    assert_near(-years[0].equity_flow, 244e6, 0.5e6, "equity");
    assert_eq!(years.iter().position(|year| year.tax > 0.0), Some(6));

    let payback_years = engine.appraise(&project, price).payback_years.unwrap();
    assert_near(payback_years.ceil(), 10.0, 1.0, "payback");
}

#[test]
fn the_cost_curves_are_the_fits_to_their_points() {
    let mut ln_unit_capex = Vec::new();
    for row in rows("otec-open-cycle/capex_points.csv") {
        ln_unit_capex.push([row.get("net_mw").ln(), row.get("usd2023_per_kw").ln()]);
    }
    let mut ln_maintenance_share = Vec::new();
    let mut repair_share = Vec::new();
    for row in rows("otec-open-cycle/opex_points.csv") {
        let ln_mw = row.get("net_mw").ln();
        let capex = row.get("capex_musd2012");
        ln_maintenance_share.push([ln_mw, (row.get("om_musd2012_per_yr") / capex).ln()]);
        repair_share.push([ln_mw, row.get("rr_musd2012_per_yr") / capex]);
    }

    let before_import = OpenCycleCosts {
        import_share: 0.0,
        ..OpenCycleCosts::default()
    };
    for capacity_mw in [2.0f64, 13.0, 90.0] {
        let cost = before_import.of_capacity(capacity_mw);
        let fitted = |points| FittedLine::through(points).value_at(capacity_mw.ln());
        assert_relative(
            cost.capex_usd / capacity_mw / 1000.0,
            fitted(&ln_unit_capex).exp(),
            1e-3,
            "capital",
        );
        assert_relative(
            cost.opex_usd_per_year / cost.capex_usd,
            fitted(&ln_maintenance_share).exp() + fitted(&repair_share),
            1e-3,
            "running",
        );
    }
}

#[test]
fn the_cash_flows_with_debt_and_tax() {
    for row in rows("otec-open-cycle/cashflow_expected.csv") {
        let mut keys = water_finance();
        let project = match row.text("case") {
            "ro" => {
                let osmosis_keys = &preset()["reverse_osmosis"]["finance"];
                merge(&mut keys, osmosis_keys.as_table().unwrap().clone());
                ReverseOsmosis::default().project(203_373.0, 0.1, 1.0)
            }
            "otec_as_printed" => cogeneration(PRINTED_OPEX_USD),
            // The printed running cost is that of one of the plant's 13 MW.
            _ => cogeneration(13.0 * PRINTED_OPEX_USD),
        };
        let engine = with_debt_and_tax(&keys);
        let price = engine.levelised_cost(&project).unwrap();
        row.expect_relative("price_usd_m3", price, 1e-3);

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

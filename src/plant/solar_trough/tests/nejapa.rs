//! The thesis's plant at Nejapa: its heat, its savings and its cash flows.

use crate::calendar::MONTH_DAYS;
use crate::finance::{Engine, Project};
use crate::plant::solar_trough::MODEL;
use crate::testing::{Trial, assert_near, assert_relative, column, rows};

/// Under the thesis's finance the real levelised cost is a price that rises by 1 % a year, so its
/// printed costs are compared with this one.
const FLAT_COST: &str = "flat_levelised_cost_usd_per_mwh";

/// The thesis's plant, with some settings changed.
fn dimas(settings: &str) -> Trial {
    let settings = format!("preset = 'dimas-2020'\n{settings}");
    Trial::of("solar-trough", &settings)
}

#[test]
fn the_months_of_nejapa() {
    let months = rows("solar-trough/nejapa_monthly.csv");
    let beam_kwh_m2_day = column(&months, "calc_beam_horizontal_kWh_m2_day");
    let sun = format!("direct_kwh_m2_day = {beam_kwh_m2_day:?}\n");

    for (name, geometry) in [
        ("horizontal", ""),
        ("ns_unshaded", "incidence = 'tracking'\nrow_pitch_ratio = 0"),
        ("ns_pitch2", "incidence = 'tracking'"),
        ("ew_pitch2", "incidence = 'tracking'\naxis_azimuth_deg = 90"),
    ] {
        let means_kw = dimas(&format!("{sun}{geometry}")).column("monthly", "mean_kw");
        for (month, row) in months.iter().enumerate() {
            let heat_mwh = means_kw[month] * 0.024 * MONTH_DAYS[month] as f64;
            row.expect_relative(&format!("calc_heat_{name}_MWh"), heat_mwh, 1e-4);
            if name == "horizontal" {
                row.expect_relative("printed_heat_MWh", heat_mwh, 0.10);
            }
        }
    }
    let year_mwh = dimas(&sun).get("oil_heat_mwh_per_year");
    assert_relative(year_mwh, 394.12, 0.05, "the printed year");

    let corrections = "incidence = 'tracking'\nkettle_loss_in_savings = true";
    let corrected = dimas(&format!("{sun}{corrections}"));
    assert_near(corrected.get(FLAT_COST), 32.7, 0.05, "cost of heat");
    assert_near(corrected.get("irr"), 0.1381, 0.0001, "IRR");
    assert_relative(corrected.get("npv_usd"), 120_523.0, 1e-4, "NPV");
    assert_near(corrected.get("co2_avoided_t_per_year"), 171.5, 0.05, "CO2");
}

#[test]
fn the_default_boiler_is_the_printed_one() {
    // For the boiler the thesis rounds the fuel's heating value, to 150,420 kJ a gallon.
    let kwh_per_gal = 150_420.0 / 3600.0;
    let trial = dimas(&format!(
        "boiler = {{}}\nfuel_lhv_kwh_per_gal = {kwh_per_gal}"
    ));

    let rating_lb_h = trial.get("boiler_rating_kg_per_h") / 0.453_592_37;
    let demand_kg_h = trial.get("steam_demand_kg_per_h");
    assert_relative(rating_lb_h, 4156.25, 5e-4, "boiler rating");
    assert_near(demand_kg_h, 766.34, 0.01, "steam demand");
}

#[test]
fn the_preset_gives_the_printed_year() {
    let trial = dimas("");
    assert_near(trial.get("solar_share"), 0.160, 0.0005, "share of the fuel");
    assert_near(trial.get(FLAT_COST), 42.7, 0.05, "cost of heat");
    assert_eq!(trial.get("payback_years").ceil(), 10.0);
    assert_near(trial.get("steam_t_per_year"), 510.12, 0.02, "steam");
    assert_near(trial.get("fuel_saved_gal_per_year"), 11_096.0, 1.0, "fuel");
    assert_relative(trial.get("npv_usd"), 44_502.0, 0.002, "NPV");
    assert_near(trial.get("irr"), 0.0896, 0.0001, "IRR");
    assert_relative(trial.get("equity_npv_usd"), 19_646.0, 0.001, "owner's NPV");
    assert_near(trial.get("equity_irr"), 0.4101, 0.0001, "owner's IRR");

    let npv_usd = dimas("kettle_loss_in_savings = true").get("npv_usd");
    assert_near(npv_usd, 9604.0, 1.0, "NPV with the kettle's loss");
}

#[test]
fn trough_photovoltaic_and_hybrid_cash_flows() {
    let trough = dimas("");
    let trough_flows = trough.column("cash_flow", "project_flow");
    let trough_debt = trough.column("cash_flow", "debt_balance");

    // The thesis compares the troughs with rooftop photovoltaics on the same terms.
    let (_, terms) = MODEL.preset.unwrap().toml.split_once("[finance]").unwrap();
    let engine = Engine::from_toml(&format!("{terms}degradation = 0.001")).unwrap();
    let roof = Project::new(156_000.0, 3039.2, 227.76 * 0.99);
    let tariff_usd_per_mwh = 100.0;

    let mut hybrid_flows = Vec::new();
    let roof_years = engine.ledger(&roof, tariff_usd_per_mwh);
    for (row, roof_year) in rows("solar-trough/cash_flows.csv").iter().zip(roof_years) {
        let year = roof_year.year as usize;
        row.expect_near("printed_trough_USD", trough_flows[year], 2.0);
        row.expect_near("calc_trough_debt_balance_USD", trough_debt[year], 2.0);
        row.expect_near("calc_trough_USD", trough_flows[year], 2.0);
        row.expect_near("printed_pv_USD", roof_year.project_flow, 2.0);
        row.expect_near("calc_pv_USD", roof_year.project_flow, 2.0);
        hybrid_flows.push(trough_flows[year] + roof_year.project_flow);
    }

    let project = engine.appraise(&roof, tariff_usd_per_mwh);
    assert_relative(project.npv, 85_462.0, 0.002, "photovoltaic NPV");
    assert_near(project.irr.unwrap(), 0.1162, 0.0001, "photovoltaic IRR");
    assert_eq!(project.payback_years.unwrap().ceil(), 8.0);

    let owner = engine.appraise_equity(&roof, tariff_usd_per_mwh);
    assert_relative(owner.npv, 37_435.0, 0.001, "owner's NPV");
    assert_near(owner.irr.unwrap(), 0.5696, 0.0001, "owner's IRR");

    let hybrid = engine.appraise_flows(&hybrid_flows).unwrap();
    assert_relative(hybrid.npv, 131_229.0, 0.012, "hybrid NPV");
    assert_near(hybrid.irr.unwrap(), 0.1035, 0.0005, "hybrid IRR");
    assert_eq!(hybrid.payback_years.unwrap().ceil(), 9.0);
}

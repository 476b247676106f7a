//! The wave farm against PySAM 7.1.1 and the thesis of Sánchez Carranza (2022).

use proptest::prelude::*;

use super::MODEL;
use super::layout::{FarmLayout, Shadowing};
use crate::plant::yearly_mwh;
use crate::testing::{self, ReferenceRow, Trial, assert_near, assert_relative, rows, seeded};

const LCOE: &str = "lcoe_usd_per_mwh";

/// The condition that names a scatter diagram or a series in the reference folder.
fn sea(name: &str) -> String {
    let key = if name.starts_with("scatter") {
        "scatter"
    } else {
        "series"
    };
    let path = testing::path(&format!("wave/{name}.csv"));
    format!("{key} = {path:?}\n")
}

/// The thesis's farm E of one device, with some settings changed.
fn sanchez(device: &str, settings: &str) -> Trial {
    let preset = format!("preset = 'sanchez-2022'\ndevice = '{device}'");
    Trial::of("wave", &format!("{preset}\n{settings}"))
}

#[test]
fn energy_matches_pysam() {
    for row in rows("wave/expected_pysam_energy.csv") {
        let sea = sea(row.text("resource"));
        let device = row.text("device");
        let devices = row.text("n_devices");
        let downtime = row.get("loss_downtime_pct") / 100.0;
        let transmission_loss = row.get("loss_transmission_pct") / 100.0;
        let settings = format!(
            "{sea}lookup = 'nearest'
             device = '{device}'
             devices = {devices}
             downtime = {downtime}
             transmission_loss = {transmission_loss}"
        );

        let trial = Trial::of("wave", &settings);
        let energy_kwh = 1000.0 * trial.get("energy_mwh_per_year");
        let capacity_factor_pct = 100.0 * trial.get("capacity_factor");
        row.expect_relative("device_mean_power_kw", trial.get("device_mean_kw"), 1e-8);
        row.expect_relative("annual_energy_kwh", energy_kwh, 1e-8);
        row.expect_relative("capacity_factor_pct", capacity_factor_pct, 1e-8);
    }
}

#[test]
fn lcoe_matches_pysam() {
    let as_in_sam = "
        lookup = 'nearest'
        transmission_loss = 0.02
        finance = { method = 'fixed_charge', fixed_charge_rate = 0.108, price_year = 2020 }";
    for (scatter, usd_per_mwh) in [
        ("scatter_humboldt", 909.843),
        ("scatter_todos_santos", 1908.479),
    ] {
        let trial = Trial::of("wave", &(sea(scatter) + as_in_sam));
        assert_near(trial.get(LCOE), usd_per_mwh, 1e-3, scatter);
    }
}

#[test]
fn the_built_in_devices_on_the_sam_series() {
    let sea = sea("series_sam_2010");
    for row in rows("wave/expected_series_stats.csv") {
        if !row.text("quantity").starts_with("rm") {
            continue;
        }
        let (device, quantity) = row.text("quantity").split_once('_').unwrap();
        let (lookup, key) = match quantity.strip_prefix("mean_power_") {
            Some(lookup) => (lookup, "device_mean_kw"),
            None => ("bilinear", "outside_fraction"),
        };

        let settings = format!("{sea}device = '{device}'\nlookup = '{lookup}'");
        row.expect_relative("value", Trial::of("wave", &settings).get(key), 1e-4);
    }
}

#[test]
fn rows_shadow_each_other_as_printed() {
    let preset: toml::Table = MODEL.preset.unwrap().toml.parse().unwrap();
    for (device, printed_shares, by_thesis, upstream) in [
        ("wave_dragon", &[0.84, 0.75][..], 0.803_924, 0.935_920),
        ("aws", &[0.87, 0.79, 0.69, 0.63], 0.746_799, 0.824_733),
    ] {
        let layout = preset["when"]["device"][device]["layout"].clone();
        let layout: FarmLayout = layout.try_into().unwrap();

        let shares = layout.transmission(Shadowing::Thesis);
        for (found, printed) in shares.iter().zip(printed_shares) {
            assert_near(*found, *printed, 0.005, device);
        }
        for (shadowing, expected) in [
            (Shadowing::Thesis, by_thesis),
            (Shadowing::Upstream, upstream),
        ] {
            assert_near(layout.array_efficiency(shadowing), expected, 1e-6, device);
        }
    }
}

/// The LCOE of one of the thesis's farms, from its printed energy.
fn farm_lcoe(farm: &ReferenceRow, settings: &str) -> f64 {
    let energy_mwh = 1000.0 * farm.get("e_max_gwh");
    let settings = format!("energy_mwh_per_year = {energy_mwh}\n{settings}");
    sanchez(farm.text("device"), &settings).get(LCOE)
}

#[test]
fn the_sixteen_farms_of_the_thesis() {
    for row in rows("wave/thesis_farms.csv") {
        row.expect_printed(
            "recomputed_lcoe_no_plant_factor_usd2022_per_mwh",
            farm_lcoe(&row, "plant_factor = 1"),
            0.0,
        );

        // Its current dollars are a price that stays flat, solved for again with the tax that this
        // price pays.
        let plant_factor = row.get("e_produced_gwh") / row.get("e_max_gwh");
        let real = format!("plant_factor = {plant_factor}");
        let flat = format!("{real}\nfinance.price_escalation = 0");
        for (money, settings) in [("usd2022", real), ("nominal_usd", flat)] {
            let lcoe = farm_lcoe(&row, &settings);
            let charge = lcoe * 8760.0 * plant_factor;
            row.expect_printed(&format!("recomputed_lcoe_{money}_per_mwh"), lcoe, 0.0);
            row.expect_printed(&format!("recomputed_ccn_{money}_per_mw_yr"), charge, 0.0);

            // It misprints the 2022 figures of Wave Dragon farm 7, and both LCOEs of farm 1.
            let is_wave_dragon = row.text("device") == "wave_dragon";
            if is_wave_dragon && row.text("farm") == "7" && money == "usd2022" {
                continue;
            }
            row.expect_relative(&format!("printed_ccn_{money}_per_mw_yr"), charge, 0.001);
            if is_wave_dragon && row.text("farm") == "1" {
                continue;
            }
            row.expect_relative(&format!("printed_lcoe_{money}_per_mwh"), lcoe, 0.0015);
        }
    }
}

#[test]
fn the_preset_alone_gives_farm_e_of_each_device() {
    for (device, lcoe, capex_kusd, decades_kusd) in [
        ("wave_dragon", 297.8, 107_285.5, [4745.0, 6609.0, 11_594.0]),
        ("aws", 103.2, 113_775.0, [5043.0, 6967.0, 12_307.0]),
    ] {
        let trial = sanchez(device, "");
        assert_near(trial.get(LCOE), lcoe, 0.05, device);
        assert_near(trial.get("capex_usd") / 1000.0, capex_kusd, 0.1, device);

        let flows_usd = trial.column("cash_flow", "equity_flow");
        for (decade_usd, printed_kusd) in flows_usd[1..].chunks(10).zip(decades_kusd) {
            let mean_kusd = decade_usd.iter().sum::<f64>() / 10_000.0;
            assert_relative(mean_kusd, printed_kusd, 0.005, "mean flow of a decade");
        }
    }
}

#[test]
fn exceedance_gives_the_produced_energy() {
    const BAND_KW: u32 = 600;
    const TOP_EDGE_KW: u32 = 5000;

    fn share_above(row: &ReferenceRow, edge_kw: u32) -> f64 {
        if edge_kw > TOP_EDGE_KW {
            return 0.0;
        }
        row.get(&format!("pct_time_above_{edge_kw}_kw")) / 100.0
    }

    let farms = rows("wave/thesis_farms.csv");
    for (row, farm) in rows("wave/thesis_wd_exceedance.csv").iter().zip(farms) {
        // The thesis values each band of power at its lower edge.
        let mut unit_kw = 0.0;
        for edge_kw in (200..=TOP_EDGE_KW).step_by(BAND_KW as usize) {
            let share = share_above(row, edge_kw) - share_above(row, edge_kw + BAND_KW);
            unit_kw += share * f64::from(edge_kw);
        }
        farm.expect_relative("e_produced_gwh", yearly_mwh(5.0 * unit_kw) / 1000.0, 0.015);
    }
}

#[test]
fn the_cash_flow_of_the_aws_farm() {
    let trial = sanchez("aws", "");
    for (year, row) in (1..).zip(rows("wave/expected_cashflow_aws_e.csv")) {
        let kusd = |key: &str| trial.column("cash_flow", key)[year] / 1000.0;
        for key in ["revenue", "interest", "depreciation", "tax", "equity_flow"] {
            row.expect_near(&format!("{key}_kusd"), kusd(key), 0.01);
        }
        let debt_service_kusd = kusd("interest") + kusd("principal");
        row.expect_near("debt_service_kusd", debt_service_kusd, 0.01);
    }
}

/// The debt service cover ratio in each of the loan's 15 years.
fn debt_cover(trial: &Trial) -> Vec<f64> {
    let flow = trial.column("cash_flow", "project_flow");
    let tax = trial.column("cash_flow", "tax");
    let interest = trial.column("cash_flow", "interest");
    let principal = trial.column("cash_flow", "principal");
    (1..=15)
        .map(|year| (flow[year] - tax[year]) / (interest[year] + principal[year]))
        .collect()
}

#[test]
fn the_sensitivities_of_the_aws_farm() {
    let base_lcoe = sanchez("aws", "").get(LCOE);
    for row in rows("wave/thesis_sensitivity.csv") {
        let share = row.get("value") / 100.0;
        let setting = match row.text("variable") {
            "plant_factor_pct" => format!("plant_factor = {share}"),
            "debt_pct" => format!("finance.debt_fraction = {share}"),
            "sharing_factor_pct" => format!("sharing_factor = {share}"),
            "steel_usd_per_t" => format!("steel_usd_per_t = {}", row.text("value")),
            _ => format!("energy_mwh_per_year = {}", yearly_mwh(share * 108_000.0)),
        };
        let trial = sanchez("aws", &setting);

        let change_pct = 100.0 * (trial.get(LCOE) / base_lcoe - 1.0);
        let is_all_debt = row.text("variable") == "debt_pct" && share == 1.0;
        let tolerance = if is_all_debt { 0.5 } else { 0.1 };
        row.expect_near("printed_lcoe_change_pct", change_pct, tolerance);
        row.expect_printed("recomputed_lcoe_change_pct", change_pct, 0.0);

        if row.optional("printed_dscr_year1").is_some() {
            let cover = debt_cover(&trial);
            row.expect_near("printed_dscr_year1", cover[0], 0.01);
            row.expect_near("printed_dscr_mean", cover.iter().sum::<f64>() / 15.0, 0.01);
        }
    }
}

#[test]
fn the_corrections_to_the_thesis() {
    let corrections = "
        plant_factor = 1
        sharing = 'infrastructure'
        finance = { tax_losses = 'carry_forward', tax_holiday_years = 0 }";
    for (device, lcoe) in [("wave_dragon", 239.5), ("aws", 70.1)] {
        assert_near(sanchez(device, corrections).get(LCOE), lcoe, 0.05, device);
    }
}

#[test]
fn a_device_without_costs_has_energy_and_no_lcoe() {
    let trial = Trial::of("wave", "device = 'pelamis'\nenergy_mwh_per_year = 1e5");
    assert!(trial.get("energy_mwh_per_year") > 0.0);
    assert!(trial.optional(LCOE).is_none());
    assert!(trial.0["warnings"].to_string().contains("capex_usd_per_kw"));
}

/// The default farm in a steady sea, in the price year of its cable.
fn farm_offshore(hs_m: f64, distance_km: f64) -> Trial {
    let settings = format!(
        "hs_m = {hs_m}
         te_s = 9
         distance_to_shore_km = {distance_km}
         finance.price_year = 2024"
    );
    Trial::of("wave", &settings)
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn distance_adds_the_cable_and_its_loss(hs_m in 1.5..4.0f64, distance_km in 0.0..100.0f64) {
        let near = farm_offshore(hs_m, distance_km);
        let far = farm_offshore(hs_m, distance_km + 10.0);

        let added_usd = far.get("capex_usd") - near.get("capex_usd");
        assert_relative(added_usd, 11.0 * (241_542.0 + 300_000.0), 1e-9, "ten more kilometres");
        prop_assert!(far.get("energy_mwh_per_year") < near.get("energy_mwh_per_year"));
    }
}

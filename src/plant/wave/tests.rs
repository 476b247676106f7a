//! Against PySAM 7.1.1 and Sánchez Carranza (2022).

use proptest::prelude::*;

use super::*;
use crate::testing::{self, Trial, assert_near, assert_relative, rows, seeded};

/// The condition that names a scatter diagram or a series in the reference folder.
fn sea(name: &str) -> String {
    format!(
        "{} = {:?}\n",
        if name.starts_with("scatter") {
            "scatter"
        } else {
            "series"
        },
        testing::path(&format!("wave/{name}.csv"))
    )
}

fn sanchez(device: &str, settings: &str) -> Trial {
    Trial::of(
        "wave",
        &format!("preset = 'sanchez-2022'\ndevice = '{device}'\n{settings}"),
    )
}

#[test]
fn energy_matches_pysam() {
    for row in rows("wave/expected_pysam_energy.csv") {
        let (downtime, transmission) = (
            row.get("loss_downtime_pct") / 100.0,
            row.get("loss_transmission_pct") / 100.0,
        );
        let farm = format!(
            "device = '{}'\ndevices = {}\ndowntime = {downtime}\ntransmission_loss = {transmission}",
            row.text("device"),
            row.text("n_devices")
        );
        let trial = Trial::of(
            "wave",
            &format!("{}lookup = 'nearest'\n{farm}", sea(row.text("resource"))),
        );
        row.expect_relative("device_mean_power_kw", trial.get("device_mean_kw"), 1e-8);
        row.expect_relative(
            "annual_energy_kwh",
            1000.0 * trial.get("energy_mwh_per_year"),
            1e-8,
        );
        row.expect_relative(
            "capacity_factor_pct",
            100.0 * trial.get("capacity_factor"),
            1e-8,
        );
    }
}

#[test]
fn lcoe_matches_pysam() {
    let sam = "lookup = 'nearest'\ntransmission_loss = 0.02\nfinance = { method = 'fixed_charge', fixed_charge_rate = 0.108, price_year = 2020 }";
    for (scatter, usd_per_mwh) in [
        ("scatter_humboldt", 909.843),
        ("scatter_todos_santos", 1908.479),
    ] {
        assert_near(
            Trial::of("wave", &(sea(scatter) + sam)).get("lcoe_usd_per_mwh"),
            usd_per_mwh,
            1e-3,
            scatter,
        );
    }
}

#[test]
fn the_built_in_devices_on_the_sam_series() {
    for row in rows("wave/expected_series_stats.csv")
        .iter()
        .filter(|row| row.text("quantity").starts_with("rm"))
    {
        let (device, quantity) = row.text("quantity").split_once('_').unwrap();
        let (lookup, key) = quantity
            .strip_prefix("mean_power_")
            .map_or(("bilinear", "outside_fraction"), |lookup| {
                (lookup, "device_mean_kw")
            });
        row.expect_relative(
            "value",
            Trial::of(
                "wave",
                &format!(
                    "{}device = '{device}'\nlookup = '{lookup}'",
                    sea("series_sam_2010")
                ),
            )
            .get(key),
            1e-4,
        );
    }
}

#[test]
fn rows_shadow_each_other_as_printed() {
    for (device, printed, by_thesis, upstream) in [
        ("wave_dragon", &[0.84, 0.75][..], 0.803_924, 0.935_920),
        ("aws", &[0.87, 0.79, 0.69, 0.63], 0.746_799, 0.824_733),
    ] {
        let preset: toml::Table = MODEL.preset.1.parse().unwrap();
        let layout: Layout = preset["when"]["device"][device]["layout"]
            .clone()
            .try_into()
            .unwrap();
        layout
            .transmission(Shadowing::Thesis)
            .iter()
            .zip(printed)
            .for_each(|(found, printed)| assert_near(*found, *printed, 0.005, device));
        assert_near(
            layout.efficiency(Shadowing::Thesis),
            by_thesis,
            1e-6,
            device,
        );
        assert_near(
            layout.efficiency(Shadowing::Upstream),
            upstream,
            1e-6,
            device,
        );
    }
}

#[test]
fn the_sixteen_farms_of_the_thesis() {
    for row in rows("wave/thesis_farms.csv") {
        let (energy, factor) = (
            1000.0 * row.get("e_max_gwh"),
            row.get("e_produced_gwh") / row.get("e_max_gwh"),
        );
        let lcoe = |more: String| {
            sanchez(
                row.text("device"),
                &format!("energy_mwh_per_year = {energy}\n{more}"),
            )
            .get("lcoe_usd_per_mwh")
        };
        // Its current dollars are a price that stays flat, solved for again with the tax that this
        // price pays.
        let real = lcoe(format!("plant_factor = {factor}"));
        let flat = lcoe(format!(
            "plant_factor = {factor}\nfinance.price_escalation = 0"
        ));
        row.expect_printed(
            "recomputed_lcoe_no_plant_factor_usd2022_per_mwh",
            lcoe("plant_factor = 1".to_owned()),
            0.0,
        );
        for (money, lcoe) in [("usd2022", real), ("nominal_usd", flat)] {
            let charge = lcoe * 8760.0 * factor;
            row.expect_printed(&format!("recomputed_lcoe_{money}_per_mwh"), lcoe, 0.0);
            row.expect_printed(&format!("recomputed_ccn_{money}_per_mw_yr"), charge, 0.0);
            // It misprints the 2022 figures of farm 7, and both LCOEs of farm 1.
            let farm = (row.text("device"), row.text("farm"));
            if (farm, money) != (("wave_dragon", "7"), "usd2022") {
                row.expect_relative(&format!("printed_ccn_{money}_per_mw_yr"), charge, 0.001);
                if farm != ("wave_dragon", "1") {
                    row.expect_relative(&format!("printed_lcoe_{money}_per_mwh"), lcoe, 0.0015);
                }
            }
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
        assert_near(trial.get("lcoe_usd_per_mwh"), lcoe, 0.05, device);
        assert_near(trial.get("capex_usd") / 1000.0, capex_kusd, 0.1, device);
        for (flows, printed) in trial.column("cash_flow", "equity_flow")[1..]
            .chunks(10)
            .zip(decades_kusd)
        {
            assert_relative(
                flows.iter().sum::<f64>() / 10_000.0,
                printed,
                0.005,
                "mean flow of a decade",
            );
        }
    }
}

#[test]
fn exceedance_gives_the_produced_energy() {
    let farms = rows("wave/thesis_farms.csv");
    for (row, farm) in rows("wave/thesis_wd_exceedance.csv").iter().zip(farms) {
        let above = |edge: u32| {
            if edge > 5000 {
                0.0
            } else {
                row.get(&format!("pct_time_above_{edge}_kw")) / 100.0
            }
        };
        let mean_kw: f64 = (200..=5000)
            .step_by(600)
            .map(|edge| (above(edge) - above(edge + 600)) * f64::from(edge))
            .sum();
        farm.expect_relative("e_produced_gwh", yearly_mwh(5.0 * mean_kw) / 1000.0, 0.015);
    }
}

#[test]
fn the_cash_flow_of_the_aws_farm() {
    let trial = sanchez("aws", "");
    for (year, row) in rows("wave/expected_cashflow_aws_e.csv").iter().enumerate() {
        let kusd = |key: &str| trial.column("cash_flow", key)[year + 1] / 1000.0;
        for key in ["revenue", "interest", "depreciation", "tax", "equity_flow"] {
            row.expect_near(&format!("{key}_kusd"), kusd(key), 0.01);
        }
        row.expect_near(
            "debt_service_kusd",
            kusd("interest") + kusd("principal"),
            0.01,
        );
    }
}

#[test]
fn the_sensitivities_of_the_aws_farm() {
    let base = sanchez("aws", "").get("lcoe_usd_per_mwh");
    for row in rows("wave/thesis_sensitivity.csv") {
        let share = row.get("value") / 100.0;
        let trial = sanchez(
            "aws",
            &match row.text("variable") {
                "plant_factor_pct" => format!("plant_factor = {share}"),
                "debt_pct" => format!("finance.debt_fraction = {share}"),
                "sharing_factor_pct" => format!("sharing_factor = {share}"),
                "steel_usd_per_t" => format!("steel_usd_per_t = {}", row.text("value")),
                _ => format!("energy_mwh_per_year = {}", yearly_mwh(share * 108_000.0)),
            },
        );
        let change = 100.0 * (trial.get("lcoe_usd_per_mwh") / base - 1.0);
        row.expect_near(
            "printed_lcoe_change_pct",
            change,
            if row.text("variable") == "debt_pct" && share == 1.0 {
                0.5
            } else {
                0.1
            },
        );
        row.expect_printed("recomputed_lcoe_change_pct", change, 0.0);
        if row.optional("printed_dscr_year1").is_some() {
            let [flow, tax, interest, principal] = ["project_flow", "tax", "interest", "principal"]
                .map(|key| trial.column("cash_flow", key));
            let cover: Vec<f64> = (1..=15)
                .map(|year| (flow[year] - tax[year]) / (interest[year] + principal[year]))
                .collect();
            row.expect_near("printed_dscr_year1", cover[0], 0.01);
            row.expect_near("printed_dscr_mean", cover.iter().sum::<f64>() / 15.0, 0.01);
        }
    }
}

#[test]
fn the_corrections_to_the_thesis() {
    let mended = "plant_factor = 1\nsharing = 'infrastructure'\nfinance = { tax_losses = 'carry_forward', tax_holiday_years = 0 }";
    assert_near(
        sanchez("wave_dragon", mended).get("lcoe_usd_per_mwh"),
        239.5,
        0.05,
        "Wave Dragon",
    );
    assert_near(
        sanchez("aws", mended).get("lcoe_usd_per_mwh"),
        70.1,
        0.05,
        "AWS",
    );
}

#[test]
fn a_device_without_costs_has_energy_and_no_lcoe() {
    let trial = Trial::of("wave", "device = 'rm5'\nhs_m = 2.25\nte_s = 8.5");
    assert!(trial.get("energy_mwh_per_year") > 0.0 && trial.optional("lcoe_usd_per_mwh").is_none());
    assert!(trial.0["warnings"].to_string().contains("capex_usd_per_kw"));
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn distance_adds_the_cable_and_its_loss(height in 1.5..4.0f64, distance in 0.0..100.0f64) {
        let at = |distance: f64| Trial::of("wave", &format!("hs_m = {height}\nte_s = 9\ndistance_to_shore_km = {distance}\nfinance.price_year = 2016"));
        let (near, far) = (at(distance), at(distance + 10.0));
        assert_relative(far.get("capex_usd") - near.get("capex_usd"), 11.0 * (241_542.0 + 300_000.0), 1e-9, "ten more kilometres");
        prop_assert!(far.get("energy_mwh_per_year") < near.get("energy_mwh_per_year"));
    }
}

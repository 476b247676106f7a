//! Against PySAM, windpowerlib and NRWAL.

use proptest::prelude::*;

use super::output::Machine;
use super::turbine::TURBINES;
use super::*;
use crate::testing::{self, Trial, assert_relative, rows, seeded};

fn wind(settings: &str) -> Trial {
    Trial::of("wind", settings)
}

fn turbine(name: &str) -> Turbine {
    TURBINES
        .into_iter()
        .find(|turbine| turbine.name == name)
        .unwrap()
}

#[test]
fn each_hours_power_matches_windpowerlib_and_pysam() {
    for turbine in ["iea_3p4mw", "iea_15mw"].map(turbine) {
        let machine = Machine {
            curve: turbine.curve().unwrap(),
            rated_kw: turbine.rated_kw,
            regulation: turbine.regulation,
            market: None,
        };
        for row in rows("wind/series_expected_hourly.csv") {
            let column = |name: &str| format!("{}_{name}", turbine.name);
            let (speed, density) = (
                row.get(&column("hub_speed_m_s")),
                row.get(&column("density_kg_m3")),
            );
            row.expect_near(
                &column("windpowerlib_uncorrected_kw"),
                machine.curve.power_kw(speed),
                0.01,
            );
            row.expect_near(
                &column("pysam_kw"),
                machine.curve.power_kw(speed * machine.in_air(density).0),
                0.001 * turbine.rated_kw,
            );
        }
    }
}

#[test]
fn the_series_capacity_factors_match_windpowerlib_and_pysam() {
    for row in rows("wind/series_expected_summary.csv") {
        let Some((name, kind @ ("uncorrected" | "density_corrected"))) =
            row.text("quantity").split_once("_gross_cf_")
        else {
            continue;
        };
        let series = testing::path("wind/series_input.csv");
        let trial = wind(&format!(
            "turbine = '{name}'\nseries = {series:?}\ndensity_correction = {}",
            kind != "uncorrected"
        ));
        row.expect_relative("value", trial.get("gross_capacity_factor"), 1e-4);
    }
}

#[test]
fn weibull_energy_matches_scipy() {
    // The standard atmosphere has 1.1 kg/m³ at this altitude.
    let altitude_m = crate::numerics::root(0.0, 3000.0, |altitude| {
        air::standard_density(altitude) - 1.1
    })
    .unwrap();
    for row in rows("wind/expected_weibull_aep.csv") {
        let turbine = turbine(row.text("turbine"));
        let site = format!(
            "turbine = '{}'\nsiting = 'onshore'\nweibull_k = {}\nweibull_c_m_s = {}\n",
            turbine.name,
            row.text("k"),
            row.text("c_hub_m_s")
        );
        let energy = |air: &str| {
            yearly_mwh(
                turbine.rated_kw * wind(&format!("{site}{air}")).get("gross_capacity_factor"),
            )
        };
        row.expect_relative("gross_mwh", energy("density_correction = false"), 5e-4);
        row.expect_relative(
            "gross_mwh_density_1p1",
            energy(&format!("elevation_m = {}", altitude_m - turbine.hub_m)),
            5e-4,
        );
    }
}

#[test]
fn offshore_costs_match_nrwal() {
    for row in rows("wind/expected_offshore_cost.csv") {
        let site = Site {
            foundation: if row.text("substructure_type") == "fixed" {
                Foundation::Fixed
            } else {
                Foundation::Floating
            },
            depth_m: row.get("depth_m"),
            cable_km: row.get("shore_km"),
            port_km: row.get("port_km"),
            mean_hs_m: row.get("hs_mean_m"),
            weather_downtime: row.get("weather_downtime_frac"),
            spur_km: row.get("onshore_spur_km"),
        };
        let farm = site.farm();
        for (column, found) in [
            ("substructure_usd2015", farm.substructure),
            ("foundation_usd2015", farm.foundation),
            ("turbine_install_usd2015", farm.turbine_install),
            ("substructure_install_usd2015", farm.substructure_install),
            ("port_staging_usd2015", farm.port_staging),
            ("array_cable_usd2015", farm.array_cable),
            ("export_cable_usd2015", farm.export_cable),
            ("capex_usd2015", farm.capex(site.spur_km)),
            ("opex_usd2015_per_yr", farm.opex_per_year),
            ("electrical_loss_frac", site.electrical_loss()),
            ("availability_loss_frac", 1.0 - farm.availability),
        ] {
            row.expect_relative(column, found, 2e-5);
        }
    }
}

#[test]
fn whole_chains() {
    let common = "density_correction = false\ncapex_multiplier = 1\ndistance_to_port_km = 50
        finance = { method = 'fixed_charge', fixed_charge_rate = 0.071, price_year = 2022 }\n";
    for (site, net, lcoe) in [
        ("turbine = 'iea_3p4mw'\nweibull_c_m_s = 7", 0.2664, 58.68),
        ("weibull_c_m_s = 10\ndepth_m = 30", 0.4167, 105.57),
        ("weibull_c_m_s = 10\ndepth_m = 100", 0.4147, 103.68),
    ] {
        let trial = wind(&format!("{common}{site}"));
        assert_relative(trial.get("capacity_factor"), net, 1e-3, site);
        assert_relative(trial.get("lcoe_usd_per_mwh"), lcoe, 1e-3, site);
    }
    for (depth, atb) in [(30, 5237.0), (100, 7888.0)] {
        let trial = wind(&format!(
            "weibull_c_m_s = 10\ndepth_m = {depth}\ndistance_to_port_km = 50\nfinance.price_year = 2022"
        ));
        assert_relative(
            trial.get("unit_capex_usd_per_kw"),
            atb,
            0.005,
            "the default against ATB 2024",
        );
    }
}

#[test]
fn limits_beyond_the_cost_fits_are_warned_of() {
    assert_eq!(
        wind("weibull_c_m_s = 10\ndistance_to_grid_km = 250").0["reason"],
        "too far"
    );
    let deep = wind("weibull_c_m_s = 10\ndepth_m = 1300\nmax_depth_m = 1500");
    assert_eq!(deep.0["foundation"], "floating");
    assert!(
        deep.0["warnings"]
            .to_string()
            .contains("`max_depth_m` is above 1000")
    );
}

#[test]
fn a_users_own_curve() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("curve.csv");
    std::fs::write(&path, "wind_speed_m_s,power_kw\n4,0\n12,800\n25,800\n").unwrap();
    let machine = format!(
        "turbine = {path:?}\nsiting = 'onshore'\nrotor_m = 60\nhub_height_m = 70\ndensity_correction = false"
    );
    let trial = wind(&format!("{machine}\nwind_speed_m_s = [3, 8, 20, 26]"));
    assert_relative(
        trial.get("gross_capacity_factor"),
        (0.0 + 0.5 + 1.0 + 0.0) / 4.0,
        1e-12,
        "four steps",
    );
}

#[test]
fn a_mast_corrects_the_level_and_reports_the_bias() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, factor: f64| {
        let hour = |at: u32| {
            format!(
                "2018-01-{:02}T{:02}:00Z,{}\n",
                1 + at / 24,
                at % 24,
                factor * f64::from(4 + at % 6)
            )
        };
        let path = folder.path().join(name);
        std::fs::write(
            &path,
            format!(
                "time,wind_speed_m_s\n{}",
                (0..48).map(hour).collect::<String>()
            ),
        )
        .unwrap();
        path
    };
    let (low, true_level) = (write("reanalysis.csv", 1.0), write("mast.csv", 1.25));
    let site = "turbine = 'iea_3p4mw'\nwind_height_m = 110";
    let scaled = wind(&format!(
        "{site}\nseries = {low:?}\nmast = {{ path = {true_level:?}, height_m = 110, at = [0, 0] }}"
    ));
    let measured = wind(&format!("{site}\nseries = {true_level:?}"));
    assert_relative(
        scaled.get("energy_mwh_per_year"),
        measured.get("energy_mwh_per_year"),
        1e-9,
        "energy",
    );
    for (key, expected) in [
        ("steps", 48.0),
        ("ratio", 1.25),
        ("bias_m_s", -0.25 * 6.5),
        ("correlation", 1.0),
    ] {
        assert_relative(scaled.column("mast", key)[0], expected, 1e-9, key);
    }
}

proptest! {
    #![proptest_config(seeded(15))]

    #[test]
    fn offshore_cost_rises_with_distance(depth in 10.0..1000.0f64, distance in 1.0..190.0f64) {
        let lcoe = |distance: f64| wind(&format!("wind_speed_m_s = [8, 11]\ndepth_m = {depth}\ndistance_to_shore_km = {distance}")).get("lcoe_usd_per_mwh");
        prop_assert!(lcoe(distance + 5.0) > lcoe(distance));
    }
}

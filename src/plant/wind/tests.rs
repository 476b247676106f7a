//! The utility farms against PySAM, windpowerlib, SciPy and NRWAL.

use std::path::Path;

use proptest::prelude::*;

use super::offshore::{Foundation, OffshoreSite};
use super::output::PowerModel;
use super::turbine::Turbine;
use crate::numerics::root;
use crate::plant::yearly_mwh;
use crate::resource::wind::air;
use crate::testing::{self, Trial, assert_relative, rows, seeded};

fn wind(settings: &str) -> Trial {
    Trial::of("wind", settings)
}

#[test]
fn each_hours_power_matches_windpowerlib_and_pysam() {
    for name in ["iea_3p4mw", "iea_15mw"] {
        let turbine = Turbine::built_in(name).unwrap();
        let model = PowerModel {
            curve: turbine.built_in_curve().unwrap(),
            rated_kw: turbine.rated_kw,
            regulation: turbine.regulation,
            market: None,
        };
        let column = |quantity: &str| format!("{name}_{quantity}");

        for row in rows("wind/series_expected_hourly.csv") {
            let speed_m_s = row.get(&column("hub_speed_m_s"));
            let uncorrected_kw = model.curve.power_kw(speed_m_s);
            row.expect_near(&column("windpowerlib_uncorrected_kw"), uncorrected_kw, 0.01);

            let correction = model.air_correction(row.get(&column("density_kg_m3")));
            let corrected_kw = model.curve.power_kw(speed_m_s * correction.speed);
            row.expect_near(&column("pysam_kw"), corrected_kw, 0.001 * turbine.rated_kw);
        }
    }
}

#[test]
fn the_series_capacity_factors_match_windpowerlib_and_pysam() {
    let series = testing::path("wind/series_input.csv");
    for row in rows("wind/series_expected_summary.csv") {
        let (name, is_corrected) = match row.text("quantity").split_once("_gross_cf_") {
            Some((name, "uncorrected")) => (name, false),
            Some((name, "density_corrected")) => (name, true),
            _ => continue,
        };
        let trial = wind(&format!(
            "turbine = '{name}'
            series = {series:?}
            density_correction = {is_corrected}"
        ));
        row.expect_relative("value", trial.get("gross_capacity_factor"), 1e-4);
    }
}

#[test]
fn weibull_energy_matches_scipy() {
    // The standard atmosphere has 1.1 kg/m³ at this altitude.
    let altitude_m = root(0.0, 3000.0, |z| air::standard_density(z) - 1.1).unwrap();

    for row in rows("wind/expected_weibull_aep.csv") {
        let name = row.text("turbine");
        let turbine = Turbine::built_in(name).unwrap();
        let site = format!(
            "turbine = '{name}'
            siting = 'onshore'
            weibull_k = {}
            weibull_c_m_s = {}",
            row.text("k"),
            row.text("c_hub_m_s")
        );
        let energy_mwh = |air: &str| {
            let trial = wind(&format!("{site}\n{air}"));
            yearly_mwh(turbine.rated_kw * trial.get("gross_capacity_factor"))
        };

        let thin_air = format!("elevation_m = {}", altitude_m - turbine.hub_m);
        row.expect_relative("gross_mwh", energy_mwh("density_correction = false"), 5e-4);
        row.expect_relative("gross_mwh_density_1p1", energy_mwh(&thin_air), 5e-4);
    }
}

#[test]
fn offshore_costs_match_nrwal() {
    for row in rows("wind/expected_offshore_cost.csv") {
        let site = OffshoreSite {
            foundation: match row.text("substructure_type") {
                "fixed" => Foundation::Fixed,
                _ => Foundation::Floating,
            },
            depth_m: row.get("depth_m"),
            cable_km: row.get("shore_km"),
            port_km: row.get("port_km"),
            mean_hs_m: row.get("hs_mean_m"),
            weather_downtime: row.get("weather_downtime_frac"),
            spur_km: row.get("onshore_spur_km"),
        };
        let farm = site.estimate();

        for (column, found) in [
            ("substructure_usd2015", farm.substructure_usd),
            ("foundation_usd2015", farm.foundation_usd),
            ("turbine_install_usd2015", farm.turbine_install_usd),
            (
                "substructure_install_usd2015",
                farm.substructure_install_usd,
            ),
            ("port_staging_usd2015", farm.port_staging_usd),
            ("array_cable_usd2015", farm.array_cable_usd),
            ("export_cable_usd2015", farm.export_cable_usd),
            ("capex_usd2015", farm.capex_usd()),
            ("opex_usd2015_per_yr", farm.opex_usd_per_year),
            ("electrical_loss_frac", site.electrical_loss()),
            ("availability_loss_frac", 1.0 - farm.availability),
        ] {
            row.expect_relative(column, found, 2e-5);
        }
    }
}

#[test]
fn whole_chains() {
    let common = "density_correction = false
        capex_multiplier = 1
        distance_to_port_km = 50
        finance = { method = 'fixed_charge', fixed_charge_rate = 0.071, price_year = 2022 }";
    for (site, capacity_factor, lcoe) in [
        ("turbine = 'iea_3p4mw'\nweibull_c_m_s = 7", 0.2664, 58.68),
        ("weibull_c_m_s = 10\ndepth_m = 30", 0.4167, 105.57),
        ("weibull_c_m_s = 10\ndepth_m = 100", 0.4147, 103.68),
    ] {
        let trial = wind(&format!("{common}\n{site}"));
        assert_relative(trial.get("capacity_factor"), capacity_factor, 1e-3, site);
        assert_relative(trial.get("lcoe_usd_per_mwh"), lcoe, 1e-3, site);
    }
}

#[test]
fn the_default_offshore_costs_match_the_annual_technology_baseline() {
    for (depth_m, baseline_usd_per_kw) in [(30, 5237.0), (100, 7888.0)] {
        let trial = wind(&format!(
            "weibull_c_m_s = 10
            depth_m = {depth_m}
            distance_to_port_km = 50
            finance.price_year = 2022"
        ));
        let found = trial.get("unit_capex_usd_per_kw");
        assert_relative(found, baseline_usd_per_kw, 0.005, "capital cost");
    }
}

#[test]
fn limits_beyond_the_cost_fits_are_warned_of() {
    let far = wind("weibull_c_m_s = 10\ndistance_to_grid_km = 250");
    assert_eq!(far.0["reason"], "too far");

    let deep = wind("weibull_c_m_s = 10\ndepth_m = 1300\nmax_depth_m = 1500");
    let warnings = deep.0["warnings"].to_string();
    assert_eq!(deep.0["foundation"], "floating");
    assert!(warnings.contains("`max_depth_m` is above 1000"));
}

#[test]
fn a_users_own_curve() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("curve.csv");
    std::fs::write(&path, "wind_speed_m_s,power_kw\n4,0\n12,800\n25,800\n").unwrap();

    let trial = wind(&format!(
        "turbine = {path:?}
        siting = 'onshore'
        rotor_m = 60
        hub_height_m = 70
        density_correction = false
        wind_speed_m_s = [3, 8, 20, 26]"
    ));
    let expected = (0.0 + 0.5 + 1.0 + 0.0) / 4.0;
    assert_relative(
        trial.get("gross_capacity_factor"),
        expected,
        1e-12,
        "four steps",
    );
}

/// Writes two days of hourly speeds, whose mean is `factor` times 6.5 m/s.
fn write_two_days(path: &Path, factor: f64) {
    let mut text = "time,wind_speed_m_s\n".to_owned();
    for step in 0..48 {
        let day = 1 + step / 24;
        let hour = step % 24;
        let speed_m_s = factor * f64::from(4 + step % 6);
        text += &format!("2018-01-{day:02}T{hour:02}:00Z,{speed_m_s}\n");
    }
    std::fs::write(path, text).unwrap();
}

#[test]
fn a_mast_corrects_the_level_and_reports_the_bias() {
    let folder = tempfile::tempdir().unwrap();
    let reanalysis = folder.path().join("reanalysis.csv");
    let mast = folder.path().join("mast.csv");
    write_two_days(&reanalysis, 1.0);
    write_two_days(&mast, 1.25);

    let site = "turbine = 'iea_3p4mw'\nwind_height_m = 110";
    let measured = wind(&format!("{site}\nseries = {mast:?}"));
    let scaled = wind(&format!(
        "{site}
        series = {reanalysis:?}
        mast = {{ path = {mast:?}, height_m = 110, at = [0, 0] }}"
    ));

    let energy = "energy_mwh_per_year";
    assert_relative(scaled.get(energy), measured.get(energy), 1e-9, energy);
    for (key, expected) in [
        ("steps", 48.0),
        ("ratio", 1.25),
        ("bias_m_s", -0.25 * 6.5),
        ("correlation", 1.0),
    ] {
        assert_relative(scaled.column("mast", key)[0], expected, 1e-9, key);
    }
}

fn offshore_lcoe(depth_m: f64, distance_km: f64) -> f64 {
    let trial = wind(&format!(
        "wind_speed_m_s = [8, 11]
        depth_m = {depth_m}
        distance_to_shore_km = {distance_km}"
    ));
    trial.get("lcoe_usd_per_mwh")
}

proptest! {
    #![proptest_config(seeded(15))]

    #[test]
    fn offshore_cost_rises_with_distance(depth_m in 10.0..1000.0f64, shore_km in 1.0..190.0f64) {
        prop_assert!(offshore_lcoe(depth_m, shore_km + 5.0) > offshore_lcoe(depth_m, shore_km));
    }
}

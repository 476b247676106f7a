//! The wind statistics against windpowerlib, SciPy and Ángeles Pérez (2023).

use super::*;
use crate::cell::Surface;
use crate::resource::{Climate, ReductionRegistry, ResourceSettings};
use crate::testing::{self, StatedClimate, assert_near, assert_relative, rows};

/// The reference series: 120 synthetic hours in ERA5's variables, of which one is calm.
fn series() -> StatedClimate {
    let path = testing::path("wind/series_input.csv");
    StatedClimate::of(&format!("series = {path:?}"))
}

fn summary(climate: &StatedClimate, settings: &ResourceSettings, height_m: f64) -> WindSummary {
    let mut registry = ReductionRegistry::new(climate, settings);
    let statistics = WindStatistics {
        source: WIND,
        profile: Profile::new(&mut registry, WIND, settings, height_m, Surface::Land).unwrap(),
        estimator: Some(settings.weibull_method),
    };
    let results = climate.at(&statistics, 0.0, 0.0).unwrap().unwrap();
    WindSummary::from_results(&results)
}

/// Compares a value with the reference summary of the series.
fn expect(quantity: &str, found: f64) {
    rows("wind/series_expected_summary.csv")
        .iter()
        .find(|row| row.text("quantity") == quantity)
        .unwrap()
        .expect_relative("value", found, 1e-4);
}

#[test]
fn means_shear_and_power_density_of_the_series() {
    let at = |height_m: f64| summary(&series(), &ResourceSettings::default(), height_m);
    expect("mean_speed10_m_s", at(10.0).mean_speed_m_s);
    expect("mean_speed100_m_s", at(100.0).mean_speed_m_s);
    expect("shear_exponent", at(100.0).shear_exponent);
    expect("calm_fraction100", at(100.0).calm_share);

    for (turbine, hub_m) in [("iea_3p4mw", 110.0), ("iea_15mw", 150.0)] {
        let quantity = format!("{turbine}_hub_power_density_w_m2");
        expect(&quantity, at(hub_m).power_density_w_m2);
    }
}

#[test]
fn the_four_weibull_fits_match_scipy() {
    for weibull_method in [
        Estimator::Empirical,
        Estimator::Moment,
        Estimator::EnergyPattern,
        Estimator::Mle,
    ] {
        let settings = ResourceSettings {
            weibull_method,
            ..ResourceSettings::default()
        };
        let found = summary(&series(), &settings, 100.0);

        let name = crate::settings::word(weibull_method);
        expect(&format!("weibull100_{name}_k"), found.weibull_shape);
        expect(&format!("weibull100_{name}_c_m_s"), found.weibull_scale_m_s);
    }
}

#[test]
fn the_rose_counts_the_hours() {
    // The series has 119 hours with wind.
    let hours_per_percent = 1.19;
    let rose = Rose { level_m: 100.0 };
    let results = series().at(&rose, 0.0, 0.0).unwrap().unwrap();
    for (sector, percent) in Rose::sector_totals(&results).enumerate() {
        let quantity = format!("rose100_sector{sector:02}_hours");
        expect(&quantity, percent * hours_per_percent);
    }
}

#[test]
fn each_hours_speed_and_density_match_windpowerlib() {
    let log_law = ResourceSettings {
        roughness_m: Some(0.165),
        ..ResourceSettings::default()
    };
    let inputs = rows("wind/series_input.csv");
    for (input, expected) in inputs.iter().zip(rows("wind/series_expected_hourly.csv")) {
        let speed_m_s = expected.get("speed10_m_s");
        let hour = StatedClimate::of(&format!(
            "wind_speed_m_s = [{speed_m_s:?}, {speed_m_s:?}]\nwind_height_m = 10"
        ));
        let at_22_m = summary(&hour, &log_law, 22.0).mean_speed_m_s;
        expected.expect_near("speed22_log_from10_z0_0p165_m_s", at_22_m, 1e-5);

        for (turbine, hub_m) in [("iea_3p4mw", 110.0), ("iea_15mw", 150.0)] {
            let density = air::density(input.get("t2m_k") - 273.15, input.get("sp_pa"), hub_m);
            expected.expect_near(&format!("{turbine}_density_kg_m3"), density, 1e-5);
        }
    }
}

#[test]
fn the_thesis_mast() {
    for row in rows("wind/thesis_weibull.csv") {
        let fit = Weibull {
            shape: row.get("k"),
            scale_m_s: row.get("c_m_s"),
        };
        let power_density_w_m2 = 0.5 * air::STANDARD_DENSITY * fit.moment(3);
        row.expect_relative("computed_mean_m_s", fit.moment(1), 1e-3);
        row.expect_relative("computed_power_density_w_m2", power_density_w_m2, 1e-3);
    }

    let mast = StatedClimate::of("wind_speed_m_s = 7.25\nwind_height_m = 20");
    let power_law = ResourceSettings {
        shear_exponent: Some(0.1831),
        ..ResourceSettings::default()
    };
    let log_law = ResourceSettings {
        roughness_m: Some(0.165),
        ..ResourceSettings::default()
    };
    for settings in [power_law, log_law] {
        let at_80_m = summary(&mast, &settings, 80.0);
        assert_relative(at_80_m.mean_speed_m_s, 9.34, 0.002, "speed at 80 m");
    }
}

#[test]
fn the_iec_class_follows_the_mean_speed() {
    assert_eq!(
        [5.9, 7.38, 8.5, 9.34, 10.1].map(iec_class),
        [4.0, 3.0, 2.0, 1.0, 0.0]
    );
}

#[test]
fn the_standard_atmosphere_thins_with_altitude() {
    let density = air::standard_density(2110.0);
    assert_near(density, 0.995, 0.0005, "density at 2110 m");
}

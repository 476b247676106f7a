//! The wind statistics against windpowerlib, SciPy and Ángeles Pérez (2023).

use super::{WIND, *};
use crate::resource::{Climate, ReductionRegistry, ResourceSettings};
use crate::testing::{self, StatedClimate, assert_near, assert_relative, rows};

fn series() -> StatedClimate {
    StatedClimate::of(&format!(
        "series = {:?}",
        testing::path("wind/series_input.csv")
    ))
}

fn statistics(climate: &StatedClimate, settings: ResourceSettings, height_m: f64) -> Vec<f64> {
    let profile = Profile::new(
        &mut ReductionRegistry::new(climate, &settings),
        WIND,
        &settings,
        height_m,
        true,
    )
    .unwrap();
    climate
        .at(
            &WindStatistics {
                source: WIND,
                profile,
                estimator: Some(settings.weibull_method),
            },
            0.0,
            0.0,
        )
        .unwrap()
        .unwrap()
}

fn expect(quantity: &str, found: f64) {
    let expected = rows("wind/series_expected_summary.csv");
    expected
        .iter()
        .find(|row| row.text("quantity") == quantity)
        .unwrap()
        .expect_relative("value", found, 1e-4);
}

#[test]
fn means_shear_and_power_density_of_the_series() {
    let at = |height_m: f64| statistics(&series(), ResourceSettings::default(), height_m);
    expect("mean_speed10_m_s", at(10.0)[WindStatistics::SPEED]);
    expect("mean_speed100_m_s", at(100.0)[WindStatistics::SPEED]);
    expect("shear_exponent", at(100.0)[WindStatistics::SHEAR]);
    expect("calm_fraction100", at(100.0)[WindStatistics::CALM]);
    expect(
        "iea_3p4mw_hub_power_density_w_m2",
        at(110.0)[WindStatistics::POWER_DENSITY],
    );
    expect(
        "iea_15mw_hub_power_density_w_m2",
        at(150.0)[WindStatistics::POWER_DENSITY],
    );
}

#[test]
fn the_four_weibull_fits_match_scipy() {
    for weibull_method in [
        Estimator::Empirical,
        Estimator::Moment,
        Estimator::EnergyPattern,
        Estimator::Mle,
    ] {
        let found = statistics(
            &series(),
            ResourceSettings {
                weibull_method,
                ..ResourceSettings::default()
            },
            100.0,
        );
        let name = crate::settings::word(weibull_method);
        expect(
            &format!("weibull100_{name}_k"),
            found[WindStatistics::SHAPE],
        );
        expect(
            &format!("weibull100_{name}_c_m_s"),
            found[WindStatistics::SCALE],
        );
    }
}

#[test]
fn the_rose_counts_the_hours() {
    let percent = series()
        .at(&Rose { level_m: 100.0 }, 0.0, 0.0)
        .unwrap()
        .unwrap();
    for (sector, percent) in Rose::by_sector(&percent).enumerate() {
        expect(&format!("rose100_sector{sector:02}_hours"), percent * 1.19);
    }
}

#[test]
fn each_hours_speed_and_density_match_windpowerlib() {
    for (input, expected) in rows("wind/series_input.csv")
        .iter()
        .zip(rows("wind/series_expected_hourly.csv"))
    {
        let hour = StatedClimate::of(&format!(
            "wind_speed_m_s = [{0:?}, {0:?}]\nwind_height_m = 10",
            expected.get("speed10_m_s")
        ));
        let by_log_law = statistics(
            &hour,
            ResourceSettings {
                roughness_m: Some(0.165),
                ..ResourceSettings::default()
            },
            22.0,
        );
        expected.expect_near(
            "speed22_log_from10_z0_0p165_m_s",
            by_log_law[WindStatistics::SPEED],
            1e-5,
        );
        for (turbine, hub_m) in [("iea_3p4mw", 110.0), ("iea_15mw", 150.0)] {
            expected.expect_near(
                &format!("{turbine}_density_kg_m3"),
                air::density(input.get("t2m_k") - 273.15, input.get("sp_pa"), hub_m),
                1e-5,
            );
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
        row.expect_relative("computed_mean_m_s", fit.moment(1), 1e-3);
        row.expect_relative(
            "computed_power_density_w_m2",
            0.5 * air::STANDARD_DENSITY * fit.moment(3),
            1e-3,
        );
    }
    let mast = StatedClimate::of("wind_speed_m_s = 7.25\nwind_height_m = 20");
    let laws = [(Some(0.1831), None), (None, Some(0.165))];
    for (shear_exponent, roughness_m) in laws {
        let at_80_m = statistics(
            &mast,
            ResourceSettings {
                shear_exponent,
                roughness_m,
                ..ResourceSettings::default()
            },
            80.0,
        );
        assert_relative(at_80_m[WindStatistics::SPEED], 9.34, 0.002, "speed at 80 m");
    }
    assert_eq!(
        [5.9, 7.38, 8.5, 9.34, 10.1].map(iec_class),
        [4.0, 3.0, 2.0, 1.0, 0.0]
    );
    assert_near(
        air::standard_density(2110.0),
        0.995,
        0.0005,
        "density at 2110 m",
    );
}

//! Wave power against MHKiT 1.1.2, and the statistics of a real series.

use std::f64::consts::TAU;

use super::flux::{Flux, Spectrum, relative_depth, shoaling};
use super::statistics::{Height99, gumbel_return_value};
use super::*;
use crate::resource::{Climate, Reduction, ResourceSettings};
use crate::testing::{self, StatedClimate, assert_near, assert_relative, rows};

#[test]
fn dispersion_matches_mhkit() {
    let gravity = ResourceSettings::default().gravity_m_s2;
    for row in rows("wave/expected_mhkit_dispersion.csv") {
        let (frequency, depth) = (TAU / row.get("period_s"), row.get("depth_m"));
        let deep_water = frequency * frequency * depth / gravity;
        row.expect_relative(
            "wave_number_rad_per_m",
            relative_depth(deep_water) / depth,
            1e-7,
        );
        row.expect_relative(
            "group_speed_m_per_s",
            shoaling(deep_water) * gravity / (2.0 * frequency),
            1e-7,
        );
    }
}

#[test]
fn power_matches_mhkit() {
    for row in rows("wave/expected_mhkit_flux.csv") {
        let settings = ResourceSettings {
            jonswap_gamma: row.get("gamma"),
            ..ResourceSettings::default()
        };
        let power = |method| {
            Flux::new(method, &settings).power(
                row.get("hm0_m"),
                row.get("te_s"),
                Some(row.get("depth_m")),
            )
        };
        row.expect_relative("flux_kw_per_m", power(FluxMethod::Spectral), 5e-4);
        row.expect_relative("deep_water_flux_kw_per_m", power(FluxMethod::Deep), 1e-8);
    }
}

#[test]
fn period_ratios_match_mhkit() {
    for row in rows("wave/expected_mhkit_period_ratios.csv") {
        let ratios = Spectrum::jonswap(row.get("gamma")).period_ratios();
        for (at, column) in ["te_over_tp", "te_over_tm01", "te_over_tm02"]
            .into_iter()
            .enumerate()
        {
            row.expect_near(column, ratios[at], 0.01);
            if row.get("gamma") == USUAL_RATIOS.0 {
                row.expect_near(column, USUAL_RATIOS.1[at], 0.0);
            }
        }
    }
}

#[test]
fn the_gumbel_fit_gives_the_worked_example() {
    let maxima = vec![5.1, 6.3, 4.8, 7.2, 5.6, 5.9, 6.8, 5.2, 4.9, 6.1];
    assert_near(
        gumbel_return_value(maxima.clone(), 50.0),
        8.129_656,
        1e-6,
        "50 years",
    );
    assert_near(
        gumbel_return_value(maxima, 100.0),
        8.620_997,
        1e-6,
        "100 years",
    );
}

#[test]
fn statistics_of_the_sam_series() {
    let climate = StatedClimate::of(&format!(
        "series = {:?}\ndepth_m = 50",
        testing::path("wave/series_sam_2010.csv")
    ));
    let settings = ResourceSettings::default();
    let registry = &mut ReductionRegistry::new(&climate, &settings);
    let run = |reduction: &dyn Reduction| climate.at(reduction, 0.0, 0.0).unwrap().unwrap();
    let [deep, spectral, bulk] = [FluxMethod::Deep, FluxMethod::Spectral, FluxMethod::Bulk]
        .map(|method| run(&MeanPower::new(registry, method).unwrap()));
    let varying = run(&Variability::new(registry, FluxMethod::Deep).unwrap());
    let states = SeaStates::new(registry, PeriodKind::Te).unwrap();
    let expected = rows("wave/expected_series_stats.csv");
    for (quantity, found) in [
        ("hs_mean", deep[MeanPower::HEIGHT]),
        ("te_mean", deep[MeanPower::PERIOD]),
        ("hs_max", varying[Variability::HIGHEST]),
        ("hs_p99_linear", run(&Height99(states.clone()))[0]),
        ("flux_mean_deep", deep[MeanPower::POWER]),
        (
            "flux_from_mean_hs_te",
            Flux::new(FluxMethod::Deep, &settings).power(
                deep[MeanPower::HEIGHT],
                deep[MeanPower::PERIOD],
                None,
            ),
        ),
        ("flux_mean_spectral_50m", spectral[MeanPower::POWER]),
        ("flux_mean_bulk_50m", bulk[MeanPower::POWER]),
        ("cov_deep", varying[Variability::COV]),
        ("mv_deep", varying[Variability::MONTHLY_INDEX]),
        ("sv_deep", varying[Variability::SEASONAL_INDEX]),
        (
            "access_fraction_hs_below_1.5m",
            varying[Variability::ACCESS],
        ),
    ] {
        expected
            .iter()
            .find(|row| row.text("quantity") == quantity)
            .unwrap()
            .expect_relative("value", found, 1e-4);
    }
    assert!(
        varying[Variability::HEIGHT_50_YEARS].is_nan(),
        "one year gives no 50-year height"
    );
    assert_relative(
        run(&Scatter(states)).iter().sum(),
        100.0,
        1e-12,
        "scatter diagram",
    );
}

//! Wave power against MHKiT 1.1.2, the statistics of a real series, and the fast paths against
//! their plain twins.

use std::f64::consts::TAU;

use proptest::prelude::*;

use super::dispersion::{group_speed_ratio, relative_depth};
use super::flux::{EnergyFlux, plain_spectral_power_kw_m};
use super::percentile::{HeightPercentile, plain_percentile_m};
use super::spectrum::{MHKIT_STANDARD_RATIOS, PeriodRatios, STANDARD_GAMMA, Spectrum};
use super::{FluxMethod, MeanPower, ScatterDiagram, SeaStates, Variability, gumbel};
use crate::record::PeriodKind;
use crate::resource::{Climate, Reduction, ReductionRegistry, ResourceSettings};
use crate::testing::{
    self, ReferenceRow, StatedClimate, assert_near, assert_relative, rows, seeded,
};

fn reduce(climate: &StatedClimate, reduction: &dyn Reduction) -> Vec<f64> {
    climate.at(reduction, 0.0, 0.0).unwrap().unwrap()
}

fn with_gamma(jonswap_gamma: f64) -> ResourceSettings {
    ResourceSettings {
        jonswap_gamma,
        ..ResourceSettings::default()
    }
}

fn expect_ratios(row: &ReferenceRow, ratios: PeriodRatios, tolerance: f64) {
    row.expect_near("te_over_tp", ratios.te_over_tp, tolerance);
    row.expect_near("te_over_tm01", ratios.te_over_tm01, tolerance);
    row.expect_near("te_over_tm02", ratios.te_over_tm02, tolerance);
}

#[test]
fn dispersion_matches_mhkit() {
    let gravity = ResourceSettings::default().gravity_m_s2;
    for row in rows("wave/expected_mhkit_dispersion.csv") {
        let omega = TAU / row.get("period_s");
        let depth_m = row.get("depth_m");
        let k0h = omega * omega * depth_m / gravity;

        let wave_number = relative_depth(k0h) / depth_m;
        let group_speed_m_s = group_speed_ratio(k0h) * gravity / (2.0 * omega);
        row.expect_relative("wave_number_rad_per_m", wave_number, 1e-7);
        row.expect_relative("group_speed_m_per_s", group_speed_m_s, 1e-7);
    }
}

#[test]
fn power_matches_mhkit() {
    for row in rows("wave/expected_mhkit_flux.csv") {
        let settings = with_gamma(row.get("gamma"));
        let hs_m = row.get("hm0_m");
        let te_s = row.get("te_s");
        let depth_m = Some(row.get("depth_m"));

        let power = |method| EnergyFlux::new(method, &settings).power_kw_m(hs_m, te_s, depth_m);
        row.expect_relative("flux_kw_per_m", power(FluxMethod::Spectral), 5e-4);
        row.expect_relative("deep_water_flux_kw_per_m", power(FluxMethod::Deep), 1e-8);
    }
}

#[test]
fn period_ratios_match_mhkit() {
    for row in rows("wave/expected_mhkit_period_ratios.csv") {
        let gamma = row.get("gamma");
        expect_ratios(&row, Spectrum::jonswap(gamma).period_ratios(), 0.01);
        if gamma == STANDARD_GAMMA {
            expect_ratios(&row, MHKIT_STANDARD_RATIOS, 0.0);
        }
    }
}

#[test]
fn the_gumbel_fit_gives_the_worked_example() {
    let maxima_m = vec![5.1, 6.3, 4.8, 7.2, 5.6, 5.9, 6.8, 5.2, 4.9, 6.1];
    let height_50_m = gumbel::return_value(maxima_m.clone(), 50.0);
    let height_100_m = gumbel::return_value(maxima_m, 100.0);
    assert_near(height_50_m, 8.129_656, 1e-6, "50 years");
    assert_near(height_100_m, 8.620_997, 1e-6, "100 years");
}

#[test]
fn statistics_of_the_sam_series() {
    let series = testing::path("wave/series_sam_2010.csv");
    let climate = StatedClimate::of(&format!("series = {series:?}\ndepth_m = 50"));
    let settings = ResourceSettings::default();
    let registry = &mut ReductionRegistry::new(&climate, &settings);

    let mut means = |method| reduce(&climate, &MeanPower::new(registry, method).unwrap());
    let deep = means(FluxMethod::Deep);
    let spectral = means(FluxMethod::Spectral);
    let bulk = means(FluxMethod::Bulk);

    let variability = Variability::new(registry, FluxMethod::Deep).unwrap();
    let variability = reduce(&climate, &variability);
    let states = SeaStates::new(registry, PeriodKind::Te).unwrap();
    let percentile = reduce(&climate, &HeightPercentile(states.clone()));
    let scatter_percent = reduce(&climate, &ScatterDiagram(states));

    let mean_hs_m = deep[MeanPower::HEIGHT];
    let mean_te_s = deep[MeanPower::PERIOD];
    let deep_flux = EnergyFlux::new(FluxMethod::Deep, &settings);
    let power_of_means = deep_flux.power_kw_m(mean_hs_m, mean_te_s, None);
    let access_share = variability[Variability::ACCESS];

    let expected = rows("wave/expected_series_stats.csv");
    for (quantity, found) in [
        ("hs_mean", mean_hs_m),
        ("te_mean", mean_te_s),
        ("hs_max", variability[Variability::MAX_HEIGHT]),
        ("hs_p99_linear", percentile[HeightPercentile::HEIGHT]),
        ("flux_mean_deep", deep[MeanPower::POWER]),
        ("flux_from_mean_hs_te", power_of_means),
        ("flux_mean_spectral_50m", spectral[MeanPower::POWER]),
        ("flux_mean_bulk_50m", bulk[MeanPower::POWER]),
        ("cov_deep", variability[Variability::COV]),
        ("mv_deep", variability[Variability::MONTHLY_INDEX]),
        ("sv_deep", variability[Variability::SEASONAL_INDEX]),
        ("access_fraction_hs_below_1.5m", access_share),
    ] {
        let row = expected.iter().find(|row| row.text("quantity") == quantity);
        row.unwrap().expect_relative("value", found, 1e-4);
    }
    assert!(
        variability[Variability::HEIGHT_50_YEARS].is_nan(),
        "one year gives no 50-year height"
    );
    let total_percent = scatter_percent.iter().sum();
    assert_relative(total_percent, 100.0, 1e-12, "scatter diagram");
}

proptest! {
    #![proptest_config(seeded(10))]

    #[test]
    fn the_table_of_depth_factors_matches_the_sum_over_the_spectrum(
        gamma in 1.0..7.0f64,
        te_s in 4.0..18.0f64,
    ) {
        let settings = with_gamma(gamma);
        let flux = EnergyFlux::new(FluxMethod::Spectral, &settings);
        for depth_m in [2.0, 5.0, 10.0, 20.0, 50.0, 100.0, 300.0, 1000.0, 5000.0] {
            let tabulated = flux.power_kw_m(2.0, te_s, Some(depth_m));
            let summed = plain_spectral_power_kw_m(&settings, 2.0, te_s, depth_m);
            assert_relative(tabulated, summed, 2e-5, "wave power");
        }
    }

    #[test]
    fn the_histograms_find_the_percentile_of_the_sorted_heights(
        heights_m in prop::collection::vec(0.1..6.0f64, 100..1000),
    ) {
        let periods_s = vec![9.0; heights_m.len()];
        let climate = StatedClimate::of(&format!("hs_m = {heights_m:?}\nte_s = {periods_s:?}"));
        let settings = ResourceSettings::default();
        let registry = &mut ReductionRegistry::new(&climate, &settings);
        let states = SeaStates::new(registry, PeriodKind::Te).unwrap();

        let found_m = reduce(&climate, &HeightPercentile(states))[HeightPercentile::HEIGHT];
        // The error is at most a fine bin, which is 5 mm where two coarse bins are divided.
        assert_near(found_m, plain_percentile_m(heights_m), 0.006, "99th percentile");
    }
}

//! The wind statistics at one node, written plainly. They are the model that the kernel computes,
//! and the kernel's oracle.

use super::{MIN_FITTED_STEPS, WindStatistics, WindSummary};
use crate::numerics::root;
use crate::resource::Reduction;
use crate::resource::wind::air::STANDARD_DENSITY;
use crate::resource::wind::test_records::{SyntheticRecord, assert_agrees};
use crate::resource::wind::weibull::SpeedMoments;
use crate::resource::wind::{Estimator, Observation, Profile, WIND, Weibull, Wind};

/// Extrapolates the wind to the profile's height, and takes its means over time.
fn summarise(
    profile: &Profile,
    estimator: Estimator,
    record: &[Observation],
) -> Option<WindSummary> {
    let winds = profile.extrapolate(record);
    let valid_share = profile.valid_share(Wind::hours(&winds))?;

    let density = |wind: &Wind| wind.air_density.unwrap_or(STANDARD_DENSITY);
    let fit = fit_weibull(profile, estimator, &winds);
    Some(WindSummary {
        mean_speed_m_s: mean_speed(&winds),
        power_density_w_m2: Wind::mean(&winds, |wind| 0.5 * density(wind) * wind.moment(3)),
        air_density: Wind::mean(&winds, density),
        shear_exponent: profile.shear_exponent(&profile.shear_sums(record)),
        weibull_shape: fit.map_or(f64::NAN, |fit| fit.shape),
        weibull_scale_m_s: fit.map_or(f64::NAN, |fit| fit.scale_m_s),
        calm_share: Wind::mean(&winds, |wind| f64::from(wind.speed_m_s == 0.0)),
        valid_share,
    })
}

fn mean_speed(winds: &[Wind]) -> f64 {
    Wind::mean(winds, |wind| wind.moment(1))
}

/// Fits a Weibull distribution to the speeds above zero.
fn fit_weibull(profile: &Profile, estimator: Estimator, winds: &[Wind]) -> Option<Weibull> {
    let mut windy = winds.to_vec();
    windy.retain(|wind| wind.speed_m_s > 0.0);
    let count = windy.len() as f64;

    let mean = mean_speed(&windy);
    let variance = Wind::mean(&windy, |wind| wind.moment(2)) - mean * mean;
    let moments = |variance: f64| SpeedMoments {
        mean,
        standard_deviation: variance.sqrt(),
        mean_cube: Wind::mean(&windy, |wind| wind.moment(3)),
    };

    if !profile.is_instantaneous() {
        moments(variance).fit(Estimator::Moment)
    } else if count < MIN_FITTED_STEPS {
        None
    } else if estimator == Estimator::Mle {
        maximum_likelihood(&windy)
    } else {
        moments(variance * count / (count - 1.0)).fit(estimator)
    }
}

/// Solves the likelihood equation directly, with a pass over the speeds for each trial shape.
fn maximum_likelihood(windy: &[Wind]) -> Option<Weibull> {
    let mean_power = |k: f64| Wind::mean(windy, |wind| wind.speed_m_s.powf(k));
    let mean_log = Wind::mean(windy, |wind| wind.speed_m_s.ln());
    let shape = root(0.5, 20.0, |k| {
        let weighted_log = Wind::mean(windy, |wind| wind.speed_m_s.powf(k) * wind.speed_m_s.ln());
        weighted_log / mean_power(k) - mean_log - 1.0 / k
    })?;
    Some(Weibull {
        shape,
        scale_m_s: mean_power(shape).powf(1.0 / shape),
    })
}

#[test]
fn the_kernel_matches_its_scalar_twin() {
    for record in SyntheticRecord::of_every_kind() {
        for estimator in [Estimator::Moment, Estimator::EnergyPattern, Estimator::Mle] {
            let profile = record.profile();
            let statistics = WindStatistics {
                source: WIND,
                profile: profile.clone(),
                estimator: Some(estimator),
            };
            for node in SyntheticRecord::SAMPLE_NODES {
                let found = record.reduce(&statistics, node);
                let observations = record.observations(&statistics.shape(), node);
                let Some(summary) = summarise(&profile, estimator, &observations) else {
                    assert!(found.iter().all(|value| value.is_nan()));
                    continue;
                };

                let winds = profile.extrapolate(&observations);
                let mut expected = summary.to_results().to_vec();
                for month in 0..12 {
                    expected.push(mean_speed(&Wind::in_month(&winds, month)));
                }
                assert_agrees(&found, &expected, 1e-9, record.name);
            }
        }
    }
}

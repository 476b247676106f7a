//! One turbine's output at one node, written plainly. It is the model that the kernel computes,
//! and the kernel's oracle.

use std::sync::Arc;

use super::{Correction, PowerModel, ScaleTable, TurbineOutput, TurbineYield};
use crate::plant::wind::contract::Market;
use crate::plant::wind::turbine::{Regulation, Turbine};
use crate::resource::Reduction;
use crate::resource::sweep::LANES;
use crate::resource::wind::air::STANDARD_DENSITY;
use crate::resource::wind::test_records::{SyntheticRecord, assert_agrees};
use crate::resource::wind::{Observation, Weibull, Wind};

/// Extrapolates the wind to the hub, interpolates the power curve at each step, and takes the means
/// over time. Every speed is multiplied by `scale` first.
fn convert_wind(output: &TurbineOutput, record: &[Observation], scale: f64) -> TurbineYield {
    let winds = output.profile.extrapolate(record);
    mean_yield(output, &winds, scale)
}

fn mean_yield(output: &TurbineOutput, winds: &[Wind], scale: f64) -> TurbineYield {
    let mut means = [0.0; TurbineYield::VALUES];
    for wind in winds {
        let weight = wind.step.hours / Wind::hours(winds);
        for (mean, value) in means
            .iter_mut()
            .zip(step_yield(output, wind, scale).to_array())
        {
            *mean += weight * value;
        }
    }
    TurbineYield::from_array(means)
}

fn step_yield(output: &TurbineOutput, wind: &Wind, scale: f64) -> TurbineYield {
    let model = &output.model;
    let mut speed_m_s = wind.speed_m_s * output.correction.speed * scale;
    let mut power_factor = output.correction.power;

    let density_ratio = wind.air_density.unwrap_or(STANDARD_DENSITY) / STANDARD_DENSITY;
    match model.regulation {
        Regulation::Pitch => speed_m_s *= density_ratio.cbrt(),
        Regulation::Stall => power_factor *= density_ratio,
    }

    if let Some(shape) = wind.shape {
        let scale_m_s = speed_m_s;
        return weibull_yield(model, Weibull { shape, scale_m_s }).times_power(power_factor);
    }
    let capacity_factor = power_factor * model.curve.interpolate_kw(speed_m_s) / model.rated_kw;
    TurbineYield {
        capacity_factor,
        mean_square: capacity_factor * capacity_factor,
        income_usd_per_hour: match &model.market {
            Some(market) => market.gain_usd_per_hour(capacity_factor, &wind.step),
            None => 0.0,
        },
    }
}

/// Sums the curve over a distribution, in equal bins of at most 0.1 m/s.
fn weibull_yield(model: &PowerModel, distribution: Weibull) -> TurbineYield {
    let cut_in_m_s = model.curve.cut_in_m_s();
    let span_m_s = model.curve.cut_out_m_s() - cut_in_m_s;
    let bins = (span_m_s / 0.1 - 1e-9).ceil();
    let width_m_s = span_m_s / bins;

    let mut total = TurbineYield::from_array([0.0; TurbineYield::VALUES]);
    for bin in 0..bins as usize {
        let lower_m_s = cut_in_m_s + bin as f64 * width_m_s;
        let upper_m_s = lower_m_s + width_m_s;
        let share = distribution.exceedance(lower_m_s) - distribution.exceedance(upper_m_s);
        let power_kw = model.curve.interpolate_kw(lower_m_s.midpoint(upper_m_s));
        let capacity_factor = power_kw / model.rated_kw;

        total.capacity_factor += share * capacity_factor;
        total.mean_square += share * capacity_factor * capacity_factor;
        if let Some(market) = &model.market {
            total.income_usd_per_hour += share * market.mean_gain_usd_per_hour(capacity_factor);
        }
    }
    total
}

/// A pitch-regulated turbine, and a stall-regulated one whose income depends on the hour.
fn models() -> [PowerModel; 2] {
    let model = |name: &str, market: Option<Market>| {
        let turbine = Turbine::built_in(name).unwrap();
        PowerModel {
            curve: turbine.built_in_curve().unwrap(),
            rated_kw: turbine.rated_kw,
            regulation: turbine.regulation,
            market: market.map(Arc::new),
        }
    };
    [
        model("iea_15mw", None),
        model("skystream_3p7", Some(Market::example())),
    ]
}

fn compare_at_node(output: &TurbineOutput, record: &SyntheticRecord, node: usize) {
    let results = record.reduce(output, node);
    let observations = record.observations(&output.shape(), node);
    let winds = output.profile.extrapolate(&observations);
    if output.profile.valid_share(Wind::hours(&winds)).is_none() {
        assert!(results.iter().all(|value| value.is_nan()));
        return;
    }

    let mut expected = vec![Wind::mean(&winds, |wind| wind.moment(1))];
    for scale in output.scales.factors() {
        expected.extend(convert_wind(output, &observations, scale).to_array());
    }
    for month in 0..12 {
        let winds = Wind::in_month(&winds, month);
        if winds.is_empty() {
            expected.push(f64::NAN);
        } else {
            expected.push(mean_yield(output, &winds, 1.0).capacity_factor);
        }
    }

    // Where the steps share a shape, the kernel interpolates in a table of the twin's sum.
    let is_tabulated = output.profile.common_shape().is_some();
    let tolerance = if is_tabulated { 1e-5 } else { 1e-12 };
    assert_agrees(&results, &expected, tolerance, record.name);
}

#[test]
fn the_kernel_matches_its_scalar_twin() {
    let correction = Correction {
        speed: 1.1,
        power: 0.9,
    };
    let scales = ScaleTable::spanning(0.95, 1.02);
    for record in SyntheticRecord::of_every_kind() {
        for model in models() {
            let output = TurbineOutput::new(record.profile(), model, correction, scales);
            for node in SyntheticRecord::SAMPLE_NODES {
                // A full sweep of distributions is slow, so only the short one is compared.
                if output.profile.is_instantaneous() || node >= LANES {
                    compare_at_node(&output, &record, node);
                }
            }
        }
    }
}

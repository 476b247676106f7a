//! One turbine's output over the wind record. The curve is applied to every step, never to a mean
//! speed.
//!
//! The model is short: extrapolate the wind to the hub, then interpolate the power curve. `scalar`
//! shows it for one node. This file is the kernel, which does the same for many nodes at once and
//! for each factor of a [`ScaleTable`]. It is the hottest loop of the program, so all that a step
//! calls is inlined into `vectorised`, and nothing is allocated.

mod power_model;
#[cfg(test)]
mod scalar;
mod scale_table;
mod weibull_yield;

pub(super) use power_model::{Correction, PowerModel, TurbineYield};
pub(super) use scale_table::ScaleTable;
use weibull_yield::WeibullYield;

use crate::numerics::vectorised;
use crate::record::Step;
use crate::resource::sweep::{LANES, Lanes, Sweep, add};
use crate::resource::wind::{Profile, WIND, Weibull, WindLanes};
use crate::resource::{ByMonth, Derived, Node, Reduction, ReductionShape};

// The results are the mean speed at the hub, a `TurbineYield` for each factor of the scale table,
// and each month's capacity factor.
const HUB_SPEED: usize = 0;
const YIELDS_START: usize = HUB_SPEED + 1;

// The running sums are the profile's, the valid hours, one for each result up to the months, and
// the months' own.
const HOURS_SUM: usize = Profile::SHEAR_SUMS;
const RESULT_SUMS_START: usize = HOURS_SUM + 1;

/// The running sums of one [`TurbineYield`], in the order of its fields.
type YieldSums = [Lanes; TurbineYield::VALUES];

/// The reduction that gives a turbine's gross yield at each node.
#[derive(Debug, Clone)]
pub(super) struct TurbineOutput {
    profile: Profile,
    pub(super) model: PowerModel,
    /// It applies to every step at every node.
    correction: Correction,
    scales: ScaleTable,
    scale_factors: Derived<Vec<f64>>,
    weibull_yield: Derived<WeibullYield>,
}

/// One step as the power curve meets it, at the nodes of a sweep.
struct HubLanes {
    /// The speeds at the hub with their corrections, or the scales of their distributions.
    speeds: Lanes,
    /// The corrections to the power.
    power_factors: Lanes,
}

impl TurbineOutput {
    pub(super) fn new(
        profile: Profile,
        model: PowerModel,
        correction: Correction,
        scales: ScaleTable,
    ) -> Self {
        Self {
            scale_factors: Derived(scales.factors()),
            weibull_yield: Derived(WeibullYield::new(&model, &profile)),
            profile,
            model,
            correction,
            scales,
        }
    }

    /// The mean speed at the hub, without any correction.
    pub(super) fn hub_speed_m_s(results: &[f64]) -> f64 {
        results[HUB_SPEED]
    }

    /// The yield at a cell that scales its speeds by `factor`.
    pub(super) fn yield_at(&self, results: &[f64], factor: f64) -> TurbineYield {
        let (yields, _) = results[YIELDS_START..].as_chunks::<{ TurbineYield::VALUES }>();
        TurbineYield::from_array(self.scales.interpolate(yields, factor))
    }

    /// Each month's capacity factor over the year's, with the speeds as the node has them. The
    /// results for a map lack the months.
    pub(super) fn monthly_shape(&self, results: &[f64]) -> Option<[f64; 12]> {
        let months: [f64; 12] = results.get(self.months_start()..)?.try_into().ok()?;
        let year = self.yield_at(results, 1.0).capacity_factor;
        Some(months.map(|month| month / year))
    }

    /// The place of the months among the results.
    fn months_start(&self) -> usize {
        YIELDS_START + TurbineYield::VALUES * self.scales.len()
    }

    /// Adds every step of a sweep. `to_hub` has each node's height factor.
    #[inline(always)]
    fn add_steps(&self, sweep: &Sweep, to_hub: &Lanes, sums: &mut [Lanes]) {
        let (totals, months) = sums.split_at_mut(RESULT_SUMS_START + self.months_start());
        let (totals, yields) = totals.split_at_mut(RESULT_SUMS_START + YIELDS_START);
        let yields: &mut [YieldSums] = yields.as_chunks_mut().0;
        let mut hub = HubLanes {
            speeds: Lanes::all(0.0),
            power_factors: Lanes::all(self.correction.power),
        };
        let mut scratch = Lanes::all(0.0);

        self.profile.each_step(
            sweep,
            #[inline(always)]
            |step, winds| {
                let hours = &winds.hours;
                let mean_speeds = winds.moments(1, &mut scratch);
                add(&mut totals[HOURS_SUM], |lane| hours[lane]);
                add(&mut totals[RESULT_SUMS_START + HUB_SPEED], |lane| {
                    hours[lane] * to_hub[lane] * mean_speeds[lane]
                });

                self.extrapolate(winds, to_hub, &mut hub);
                for (sums, &factor) in yields.iter_mut().zip(&self.scale_factors.0) {
                    let values = &mut scratch;
                    values.update(|lane, _| hub.speeds[lane] * factor);
                    match &winds.shapes {
                        None => self.add_instant(sums, step, hours, &hub.power_factors, values),
                        Some(shapes) => {
                            self.add_distribution(sums, shapes, hours, &hub.power_factors, values);
                        }
                    }
                    if factor == 1.0 {
                        ByMonth::add_across(months, step, hours, values);
                    }
                }
            },
        );
    }

    /// Carries one step's wind to the hub, and corrects it for the air's density.
    #[inline(always)]
    fn extrapolate(&self, winds: &WindLanes, to_hub: &Lanes, hub: &mut HubLanes) {
        hub.speeds
            .update(|lane, _| winds.speeds[lane] * to_hub[lane] * self.correction.speed);
        if let Some(densities) = &winds.densities {
            for lane in 0..LANES {
                let air = self.model.air_correction(densities[lane]);
                hub.speeds[lane] *= air.speed;
                hub.power_factors[lane] = self.correction.power * air.power;
            }
        }
    }

    /// Adds the yield of a step that is an instant. The `values` come as its speeds, and leave as
    /// its capacity factors.
    #[inline(always)]
    fn add_instant(
        &self,
        [capacity_factor, mean_square, income]: &mut YieldSums,
        step: &Step,
        hours: &Lanes,
        power_factors: &Lanes,
        values: &mut Lanes,
    ) {
        let per_rated_kw = 1.0 / self.model.rated_kw;
        self.model.curve.speeds_to_kw(values);
        values.update(|lane, power_kw| power_factors[lane] * power_kw * per_rated_kw);

        add(capacity_factor, |lane| hours[lane] * values[lane]);
        add(mean_square, |lane| {
            hours[lane] * values[lane] * values[lane]
        });
        if let Some(market) = &self.model.market {
            add(income, |lane| {
                if hours[lane] > 0.0 {
                    hours[lane] * market.gain_usd_per_hour(values[lane], step)
                } else {
                    0.0
                }
            });
        }
    }

    /// Adds the yield of a step that is a Weibull distribution. The `values` come as its scales,
    /// and leave as its capacity factors.
    #[inline(always)]
    fn add_distribution(
        &self,
        sums: &mut YieldSums,
        shapes: &Lanes,
        hours: &Lanes,
        power_factors: &Lanes,
        values: &mut Lanes,
    ) {
        for lane in 0..LANES {
            if hours[lane] > 0.0 {
                let distribution = Weibull {
                    shape: shapes[lane],
                    scale_m_s: values[lane],
                };
                let gross = self.weibull_yield.0.over(distribution);
                let gross = gross.times_power(power_factors[lane]);
                for (sum, mean) in sums.iter_mut().zip(gross.to_array()) {
                    sum[lane] += hours[lane] * mean;
                }
                values[lane] = gross.capacity_factor;
            }
        }
    }
}

impl Reduction for TurbineOutput {
    fn shape(&self) -> ReductionShape {
        let results = self.months_start();
        let sums = RESULT_SUMS_START + results + ByMonth::SUMS;
        let mut shape = self.profile.reduction_shape(WIND, sums, results);
        if self.profile.needs_a_first_pass() {
            shape.passes = 2;
        }
        shape.and_months()
    }

    fn sweep(&self, sweep: &Sweep, sums: &mut [Lanes]) {
        if self.profile.needs_a_first_pass() && sweep.pass == 0 {
            vectorised(
                #[inline(always)]
                || self.profile.measure_shear(sweep, sums),
            );
            return;
        }

        let mut to_hub = Lanes::all(0.0);
        for (lane, factor) in to_hub.iter_mut().enumerate() {
            let shear_sums: [f64; Profile::SHEAR_SUMS] = std::array::from_fn(|sum| sums[sum][lane]);
            *factor = self.profile.height_factor(&shear_sums);
        }
        vectorised(
            #[inline(always)]
            || self.add_steps(sweep, &to_hub, sums),
        );
    }

    fn finish(&self, _: Node, sums: &[f64], results: &mut [f64]) {
        let hours = sums[HOURS_SUM];
        if self.profile.valid_share(hours).is_none() {
            return;
        }

        let (totals, month_sums) = sums[RESULT_SUMS_START..].split_at(self.months_start());
        let (means, months) = results.split_at_mut(self.months_start());
        for (mean, total) in means.iter_mut().zip(totals) {
            *mean = total / hours;
        }
        months.copy_from_slice(&ByMonth::means(month_sums));
    }
}

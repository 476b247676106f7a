//! One turbine's output over the wind record. The curve is applied to every step, never to a mean
//! speed.

use std::sync::Arc;

use super::contract::Market;
use super::turbine::{Curve, Regulation};
use crate::numerics::{exp, lerp, ln, vectorised};
use crate::record::Step;
use crate::resource::sweep::{LANES, Lanes, Sweep, add};
use crate::resource::wind::air::STANDARD_DENSITY;
use crate::resource::wind::{Profile, WIND, Weibull, Winds};
use crate::resource::{ByMonth, Derived, Node, Reduction, ReductionShape};

/// A Weibull distribution is integrated over bins no wider than this.
const BIN_M_S: f64 = 0.1;
/// Where every step has the same shape, the integral is tabulated at this step of the scale, up to
/// this scale.
const TABLE_M_S: (f64, f64) = (0.02, 50.0);

/// The means that are kept: the capacity factor, its square, and the income in USD an hour.
pub(super) type Means = [f64; 3];

/// The factors by which a cell may still scale its node's speeds, for thin air or an atlas.
/// The output is worked out at each, and the cell interpolates.
#[derive(Debug, Clone, Copy)]
pub(super) struct ScaleTable {
    lowest: i32,
    rungs: usize,
}

impl ScaleTable {
    const RATIO: f64 = 1.04;

    pub(super) fn over(lowest: f64, highest: f64) -> Self {
        let rung = |factor: f64| factor.ln() / Self::RATIO.ln();
        let (first, last) = (rung(lowest).floor() as i32, rung(highest).ceil() as i32);
        Self {
            lowest: first,
            rungs: if lowest == highest {
                1
            } else {
                (last - first + 1).max(4) as usize
            },
        }
    }

    fn factors(self) -> Vec<f64> {
        (0..self.rungs)
            .map(|rung| Self::RATIO.powi(self.lowest + rung as i32))
            .collect()
    }

    /// The cubic through the four rungs around `factor`.
    fn at(self, factor: f64, value: impl Fn(usize) -> f64) -> f64 {
        if self.rungs == 1 {
            return value(0);
        }
        let place = (factor.ln() / Self::RATIO.ln() - f64::from(self.lowest))
            .clamp(0.0, (self.rungs - 1) as f64);
        let first = (place as usize).saturating_sub(1).min(self.rungs - 4);
        let t = place - first as f64;
        let weights = [
            -(t - 1.0) * (t - 2.0) * (t - 3.0) / 6.0,
            t * (t - 2.0) * (t - 3.0) / 2.0,
            -t * (t - 1.0) * (t - 3.0) / 2.0,
            t * (t - 1.0) * (t - 2.0) / 6.0,
        ];
        let (lowest, highest) = crate::numerics::min_max((first..first + 4).map(&value));
        (0..4)
            .map(|at| weights[at] * value(first + at))
            .sum::<f64>()
            .max(lowest)
            .min(highest)
    }
}

/// A turbine, as its output depends on the wind.
#[derive(Debug, Clone)]
pub(super) struct Machine {
    pub(super) curve: Curve,
    pub(super) rated_kw: f64,
    pub(super) regulation: Regulation,
    /// Where income depends on when the power comes.
    pub(super) market: Option<Arc<Market>>,
}

impl Machine {
    /// What air of this density does: a factor on the speed (IEC 61400-12-1), and one on the power.
    #[inline(always)]
    pub(super) fn in_air(&self, density: f64) -> (f64, f64) {
        match self.regulation {
            Regulation::Pitch => (exp(ln(density / STANDARD_DENSITY) / 3.0), 1.0),
            Regulation::Stall => (1.0, density / STANDARD_DENSITY),
        }
    }

    fn at_speed(&self, speed_m_s: f64) -> Means {
        let share = self.curve.power_kw(speed_m_s) / self.rated_kw;
        [
            share,
            share * share,
            self.market
                .as_ref()
                .map_or(0.0, |market| market.usd_per_hour(share, None)),
        ]
    }

    /// The edges of the bins that the curve's span is cut into, each with the means below it. The
    /// last is the cut-out.
    fn bins(&self) -> Vec<(f64, Means)> {
        let (first, last) = self.curve.span();
        let count = ((last - first) / BIN_M_S - 1e-9).ceil();
        let speed = |bin: f64| lerp(first, last, bin / count);
        (0..=count as usize)
            .map(|edge| (speed(edge as f64), self.at_speed(speed(edge as f64 - 0.5))))
            .collect()
    }
}

fn integrate(bins: &[(f64, Means)], spread: Weibull) -> Means {
    let (mut means, mut above) = ([0.0; 3], 1.0);
    for (edge, values) in bins {
        let share = above - spread.exceedance(*edge);
        means
            .iter_mut()
            .zip(values)
            .for_each(|(mean, value)| *mean += share * value);
        above -= share;
    }
    means
}

#[derive(Debug, Clone)]
pub(super) struct Output {
    pub(super) profile: Profile,
    pub(super) machine: Machine,
    /// On every speed, and on every power.
    factors: (f64, f64),
    ladder: ScaleTable,
    rungs: Derived<Vec<f64>>,
    bins: Derived<Vec<(f64, Means)>>,
    by_scale: Derived<Vec<Means>>,
}

impl Output {
    /// The mean speed at the hub comes first, then the means at each rung, then each month's
    /// capacity factor.
    pub(super) const HUB_SPEED: usize = 0;

    pub(super) fn new(
        profile: Profile,
        machine: Machine,
        factors: (f64, f64),
        ladder: ScaleTable,
    ) -> Self {
        let bins = if profile.is_series() {
            Vec::new()
        } else {
            machine.bins()
        };
        let scales = (0..=(TABLE_M_S.1 / TABLE_M_S.0) as usize).map(|at| at as f64 * TABLE_M_S.0);
        let by_scale = profile.common_shape().map(|shape| {
            scales
                .map(|scale_m_s| integrate(&bins, Weibull { shape, scale_m_s }))
                .collect()
        });
        Self {
            profile,
            machine,
            factors,
            ladder,
            rungs: Derived(ladder.factors()),
            bins: Derived(bins),
            by_scale: Derived(by_scale.unwrap_or_default()),
        }
    }

    fn months_at(&self) -> usize {
        1 + 3 * self.ladder.rungs
    }

    /// One of the [`Means`] at a cell that scales its speeds by `factor`.
    pub(super) fn mean(&self, results: &[f64], which: usize, factor: f64) -> f64 {
        self.ladder.at(factor, |rung| results[1 + 3 * rung + which])
    }

    /// Each month's capacity factor over the year's, with the speeds as the node has them.
    pub(super) fn monthly_shape(&self, results: &[f64]) -> Option<[f64; 12]> {
        let months: [f64; 12] = results.get(self.months_at()..)?.try_into().ok()?;
        Some(months.map(|month| month / self.mean(results, 0, 1.0)))
    }

    /// Adds a step's [`Means`] with these factors on the power. `values` come as the speeds, and
    /// leave as the capacity factors.
    #[inline(always)]
    fn add_rung(
        &self,
        sums: &mut [Lanes; 3],
        step: &Step,
        winds: &Winds,
        powers: &Lanes,
        values: &mut Lanes,
    ) {
        let (
            Machine {
                curve,
                rated_kw,
                market,
                ..
            },
            hours,
        ) = (&self.machine, &winds.hours);
        if let Some(shapes) = &winds.shapes {
            for lane in (0..LANES).filter(|&lane| hours[lane] > 0.0) {
                let means = self.over_spread(
                    Weibull {
                        shape: shapes[lane],
                        scale_m_s: values[lane],
                    },
                    powers[lane],
                );
                sums.iter_mut()
                    .zip(means)
                    .for_each(|(sum, mean)| sum[lane] += hours[lane] * mean);
                values[lane] = means[0];
            }
            return;
        }
        let (shares, per_kw) = (values, 1.0 / rated_kw);
        curve.turn_into_kw(shares);
        shares.update(|lane, kw| powers[lane] * kw * per_kw);
        add(&mut sums[0], |lane| hours[lane] * shares[lane]);
        add(&mut sums[1], |lane| {
            hours[lane] * shares[lane] * shares[lane]
        });
        if let Some(market) = market {
            add(&mut sums[2], |lane| {
                if hours[lane] > 0.0 {
                    hours[lane] * market.usd_per_hour(shares[lane], Some(step))
                } else {
                    0.0
                }
            });
        }
    }

    fn over_spread(&self, spread: Weibull, power_factor: f64) -> Means {
        let at = spread.scale_m_s / TABLE_M_S.0;
        let [share, square, income] = match self.by_scale.0.get(at as usize..) {
            Some([below, above, ..]) => {
                [0, 1, 2].map(|which| lerp(below[which], above[which], at.fract()))
            }
            _ => integrate(&self.bins.0, spread),
        };
        [
            share * power_factor,
            square * power_factor * power_factor,
            income * power_factor,
        ]
    }
}

impl Reduction for Output {
    fn shape(&self) -> ReductionShape {
        let sums = Profile::SUMS + 1 + self.months_at() + ByMonth::SUMS;
        ReductionShape {
            passes: 1 + usize::from(self.profile.needs_a_first_pass()),
            ..self
                .profile
                .shape(WIND, sums, self.months_at())
                .and_months()
        }
    }

    fn sweep(&self, sweep: &Sweep, sums: &mut [Lanes]) {
        if self.profile.needs_a_first_pass() && sweep.pass == 0 {
            return vectorised(
                #[inline(always)]
                || self.profile.measure_shear(sweep, sums),
            );
        }
        let to_hub = Lanes(std::array::from_fn(|lane| {
            self.profile.factor(&[sums[0][lane], sums[1][lane]])
        }));
        let (totals, months) = sums[Profile::SUMS..].split_at_mut(1 + self.months_at());
        let (totals, rungs) = totals.split_at_mut(2);
        vectorised(
            #[inline(always)]
            || {
                let (mut speeds, mut values, mut powers) =
                    (Lanes::all(0.0), Lanes::all(0.0), Lanes::all(self.factors.1));
                self.profile.each_step(
                    sweep,
                    #[inline(always)]
                    |step, winds| {
                        let (hours, means) = (&winds.hours, winds.moments(1, &mut values));
                        add(&mut totals[0], |lane| hours[lane]);
                        add(&mut totals[1], |lane| {
                            hours[lane] * to_hub[lane] * means[lane]
                        });

                        speeds.update(|lane, _| winds.speeds[lane] * to_hub[lane] * self.factors.0);
                        if let Some(densities) = &winds.densities {
                            for lane in 0..LANES {
                                let (on_speed, on_power) = self.machine.in_air(densities[lane]);
                                (speeds[lane], powers[lane]) =
                                    (speeds[lane] * on_speed, self.factors.1 * on_power);
                            }
                        }
                        for (sums, &rung) in
                            rungs.as_chunks_mut::<3>().0.iter_mut().zip(&self.rungs.0)
                        {
                            values.update(|lane, _| speeds[lane] * rung);
                            self.add_rung(sums, step, winds, &powers, &mut values);
                            if rung == 1.0 {
                                ByMonth::add_across(months, step, hours, &values);
                            }
                        }
                    },
                );
            },
        );
    }

    fn finish(&self, _: Node, sums: &[f64], results: &mut [f64]) {
        let (totals, months) = sums[Profile::SUMS..].split_at(1 + self.months_at());
        if self.profile.valid_share(totals[0]).is_some() {
            results
                .iter_mut()
                .zip(&totals[1..])
                .for_each(|(result, sum)| *result = sum / totals[0]);
            results[self.months_at()..].copy_from_slice(&ByMonth::means(months));
        }
    }
}

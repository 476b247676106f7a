//! Mean speed, power density and the Weibull fit at one height.
//!
//! This is the kernel, which works from running sums at many nodes at once. Its scalar twin in
//! `scalar` shows the same statistics plainly.

#[cfg(test)]
mod scalar;

use super::weibull::{Estimator, Likelihood, SpeedMoments, Weibull};
use super::{Profile, WindLanes, air};
use crate::numerics::vectorised;
use crate::record::{Source, Step};
use crate::resource::sweep::{LANES, Lanes, Sweep, add, of_lane};
use crate::resource::{ByMonth, Node, Reduction, ReductionShape};

/// A fit to fewer speeds above zero than this is assumed to mean nothing.
const MIN_FITTED_STEPS: f64 = 30.0;

// The running sums are the profile's, the totals, the months' and the likelihood's, in that order.
const TOTALS_START: usize = Profile::SHEAR_SUMS;
const MONTHS_START: usize = TOTALS_START + Totals::<f64>::COUNT;
const LIKELIHOOD_START: usize = MONTHS_START + ByMonth::SUMS;

/// The reduction that gives a [`WindSummary`], followed by each month's mean speed.
#[derive(Debug, Clone)]
pub(crate) struct WindStatistics {
    pub(crate) source: Source,
    pub(crate) profile: Profile,
    /// It is `None` if no Weibull fit is wanted.
    pub(crate) estimator: Option<Estimator>,
}

/// The wind of a whole record at one place. What is not known is NaN.
#[derive(Debug, Clone, Copy)]
pub(crate) struct WindSummary {
    pub(crate) mean_speed_m_s: f64,
    /// The mean of ½ρv³.
    pub(super) power_density_w_m2: f64,
    /// The mean density in kg/m³, or the standard one if the record does not give it.
    pub(super) air_density: f64,
    pub(super) shear_exponent: f64,
    pub(super) weibull_shape: f64,
    pub(super) weibull_scale_m_s: f64,
    /// The share of the valid time that has no wind.
    pub(super) calm_share: f64,
    /// The share of the record that has values.
    pub(super) valid_share: f64,
}

impl WindSummary {
    const RESULTS: usize = 8;

    /// Reads the results of [`WindStatistics`].
    #[inline]
    pub(crate) fn from_results(results: &[f64]) -> Self {
        let &[
            mean_speed_m_s,
            power_density_w_m2,
            air_density,
            shear_exponent,
            weibull_shape,
            weibull_scale_m_s,
            calm_share,
            valid_share,
        ] = results
            .first_chunk()
            .expect("the results start with a summary");
        Self {
            mean_speed_m_s,
            power_density_w_m2,
            air_density,
            shear_exponent,
            weibull_shape,
            weibull_scale_m_s,
            calm_share,
            valid_share,
        }
    }

    fn to_results(self) -> [f64; Self::RESULTS] {
        [
            self.mean_speed_m_s,
            self.power_density_w_m2,
            self.air_density,
            self.shear_exponent,
            self.weibull_shape,
            self.weibull_scale_m_s,
            self.calm_share,
            self.valid_share,
        ]
    }
}

/// Sums over the valid steps, of one node or of a sweep. All but the last are weighted by hours,
/// and the speeds lack the profile's height factor.
struct Totals<T> {
    hours: T,
    speed: T,
    speed_squared: T,
    speed_cubed: T,
    /// This and the next are summed only if the record has the air's density.
    density_speed_cubed: T,
    density: T,
    /// A step is windy if its speed is above zero.
    windy_hours: T,
    windy_steps: T,
}

impl<T> Totals<T> {
    const COUNT: usize = 8;

    /// Names the first of `sums`.
    #[inline(always)]
    fn new(mut sums: impl Iterator<Item = T>) -> Self {
        let mut next = || sums.next().expect("the reduction has a sum for each total");
        Self {
            hours: next(),
            speed: next(),
            speed_squared: next(),
            speed_cubed: next(),
            density_speed_cubed: next(),
            density: next(),
            windy_hours: next(),
            windy_steps: next(),
        }
    }
}

impl Totals<f64> {
    /// The totals among all the running sums of one node.
    fn of_node(sums: &[f64]) -> Self {
        Self::new(sums[TOTALS_START..].iter().copied())
    }
}

impl Totals<&mut Lanes> {
    /// Adds one step to the totals and to the sums of its month.
    #[inline(always)]
    fn add_step(
        &mut self,
        months: &mut [Lanes],
        step: &Step,
        winds: &WindLanes,
        scratch: &mut Lanes,
    ) {
        let hours = &winds.hours;
        let speeds = winds.moments(1, scratch);
        add(self.hours, |lane| hours[lane]);
        add(self.speed, |lane| hours[lane] * speeds[lane]);
        add(self.windy_hours, |lane| {
            if speeds[lane] > 0.0 { hours[lane] } else { 0.0 }
        });
        add(self.windy_steps, |lane| f64::from(speeds[lane] > 0.0));
        ByMonth::add_across(months, step, hours, speeds);

        let squares = winds.moments(2, scratch);
        add(self.speed_squared, |lane| hours[lane] * squares[lane]);

        let cubes = winds.moments(3, scratch);
        add(self.speed_cubed, |lane| hours[lane] * cubes[lane]);
        if let Some(densities) = &winds.densities {
            add(self.density_speed_cubed, |lane| {
                hours[lane] * densities[lane] * cubes[lane]
            });
            add(self.density, |lane| hours[lane] * densities[lane]);
        }
    }
}

impl WindStatistics {
    /// Whether the fit takes a second pass, to maximise the likelihood.
    fn uses_likelihood(&self) -> bool {
        self.estimator == Some(Estimator::Mle) && self.profile.is_instantaneous()
    }

    /// The first pass, which sums all but the likelihood.
    #[inline(always)]
    fn add_totals(&self, sweep: &Sweep, sums: &mut [Lanes]) {
        self.profile.measure_shear(sweep, sums);

        let (totals, months) = sums.split_at_mut(MONTHS_START);
        let mut totals = Totals::new(totals[TOTALS_START..].iter_mut());
        let mut scratch = Lanes::all(0.0);
        self.profile.each_step(
            sweep,
            #[inline(always)]
            |step, winds| totals.add_step(months, step, winds, &mut scratch),
        );
    }

    /// The second pass, which sums each node's likelihood around its fit from the first.
    fn add_likelihood(&self, sweep: &Sweep, sums: &mut [Lanes]) {
        struct FittedNode {
            lane: usize,
            likelihood: Likelihood,
            likelihood_sums: Vec<f64>,
        }

        let mut nodes = Vec::new();
        for lane in 0..LANES {
            let node_sums = of_lane(sums, lane);
            if let Some(first_fit) = self.fit_to_moments(&Totals::of_node(&node_sums)) {
                nodes.push(FittedNode {
                    lane,
                    likelihood: Likelihood { first_fit },
                    likelihood_sums: node_sums[LIKELIHOOD_START..].to_vec(),
                });
            }
        }

        self.profile.each_step(sweep, |_, winds| {
            for node in &mut nodes {
                let hours = winds.hours[node.lane];
                let speed = winds.speeds[node.lane];
                if speed > 0.0 {
                    node.likelihood.add(&mut node.likelihood_sums, hours, speed);
                }
            }
        });

        for node in nodes {
            for (sum, value) in sums[LIKELIHOOD_START..]
                .iter_mut()
                .zip(node.likelihood_sums)
            {
                sum[node.lane] = value;
            }
        }
    }

    /// The fit to the speeds above zero that the first pass gives.
    fn fit_to_moments(&self, totals: &Totals<f64>) -> Option<Weibull> {
        let mut estimator = self.estimator?;
        let mean = totals.speed / totals.windy_hours;
        let mean_square = totals.speed_squared / totals.windy_hours;
        let mut variance = (mean_square - mean * mean).max(0.0);

        if self.profile.is_instantaneous() {
            // The speeds are a sample, so their variance takes the divisor n − 1.
            let count = totals.windy_steps;
            if count < MIN_FITTED_STEPS {
                return None;
            }
            variance = variance * count / (count - 1.0);
        } else {
            // The steps are distributions, whose moments are exact.
            estimator = Estimator::Moment;
        }

        let moments = SpeedMoments {
            mean,
            standard_deviation: variance.sqrt(),
            mean_cube: totals.speed_cubed / totals.windy_hours,
        };
        moments.fit(estimator)
    }

    /// One node's final fit. Its scale lacks the profile's height factor.
    fn fit(&self, sums: &[f64]) -> Option<Weibull> {
        let first_fit = self.fit_to_moments(&Totals::of_node(sums))?;
        if self.uses_likelihood() {
            Likelihood { first_fit }.fit(&sums[LIKELIHOOD_START..])
        } else {
            Some(first_fit)
        }
    }
}

impl Reduction for WindStatistics {
    fn shape(&self) -> ReductionShape {
        let mut shape = self
            .profile
            .reduction_shape(self.source, LIKELIHOOD_START, WindSummary::RESULTS)
            .and_months();
        if self.uses_likelihood() {
            shape.sums += Likelihood::SUMS;
            shape.passes = 2;
        }
        shape
    }

    fn sweep(&self, sweep: &Sweep, sums: &mut [Lanes]) {
        if sweep.pass == 0 {
            vectorised(
                #[inline(always)]
                || self.add_totals(sweep, sums),
            );
        } else {
            self.add_likelihood(sweep, sums);
        }
    }

    fn finish(&self, _: Node, sums: &[f64], results: &mut [f64]) {
        let mut totals = Totals::of_node(sums);
        let hours = totals.hours;
        let Some(valid_share) = self.profile.valid_share(hours) else {
            return;
        };
        if !self.profile.has_air() {
            totals.density_speed_cubed = totals.speed_cubed * air::STANDARD_DENSITY;
            totals.density = hours * air::STANDARD_DENSITY;
        }

        let factor = self.profile.height_factor(sums);
        let fit = self.fit(sums);
        let summary = WindSummary {
            mean_speed_m_s: factor * totals.speed / hours,
            power_density_w_m2: 0.5 * factor.powi(3) * totals.density_speed_cubed / hours,
            air_density: totals.density / hours,
            shear_exponent: self.profile.shear_exponent(sums),
            weibull_shape: fit.map_or(f64::NAN, |fit| fit.shape),
            weibull_scale_m_s: fit.map_or(f64::NAN, |fit| factor * fit.scale_m_s),
            calm_share: 1.0 - totals.windy_hours / hours,
            valid_share,
        };
        let monthly_speeds = ByMonth::means(&sums[MONTHS_START..]).map(|mean| factor * mean);

        results[..WindSummary::RESULTS].copy_from_slice(&summary.to_results());
        results[WindSummary::RESULTS..].copy_from_slice(&monthly_speeds);
    }
}

//! The profile at all the nodes of a sweep at once. Its scalar twin is `Profile::extrapolate`.
//!
//! These are among the hottest loops of the program. Each runs over the lanes with no early exit,
//! and all is inlined into the caller's `vectorised`. A missing value travels as NaN until the end.

use super::{AirSeries, HeightLaw, MIN_ROUGHNESS_M, Profile, SeriesIndex, StepKind, WindLevel};
use crate::numerics::ln;
use crate::record::Step;
use crate::resource::sweep::{Lanes, Sweep, add};
use crate::resource::wind::weibull::MIN_SHAPE;
use crate::resource::wind::{Weibull, air};

/// The wind of one step at the nodes of a sweep.
///
/// At a node that lacks a value, the hours and the speed are 0, so that it adds nothing to a sum.
pub(crate) struct WindLanes {
    /// The time that the step counts for.
    pub(crate) hours: Lanes,
    /// The speed, or the scale of its Weibull distribution. It has yet to be multiplied by the
    /// [`height_factor`](Profile::height_factor).
    pub(crate) speeds: Lanes,
    /// The shape of that distribution, unless the step is an instant.
    pub(crate) shapes: Option<Lanes>,
    /// The air's density, if the record has temperature and pressure.
    pub(crate) densities: Option<Lanes>,
}

impl WindLanes {
    /// The mean over the step of the speed's first, second or third power. It is worked out in
    /// `scratch` if need be.
    #[inline(always)]
    pub(crate) fn moments<'a>(&'a self, power: i32, scratch: &'a mut Lanes) -> &'a Lanes {
        let speeds = &self.speeds;
        match (&self.shapes, power) {
            (None, 1) => return speeds,
            (None, 2) => scratch.update(|lane, _| speeds[lane] * speeds[lane]),
            (None, _) => scratch.update(|lane, _| speeds[lane] * speeds[lane] * speeds[lane]),
            (Some(shapes), _) => scratch.update(|lane, _| {
                let distribution = Weibull {
                    shape: shapes[lane],
                    scale_m_s: speeds[lane],
                };
                if self.hours[lane] > 0.0 {
                    distribution.moment(power)
                } else {
                    0.0
                }
            }),
        }
        scratch
    }

    /// Gives the step its hours at the nodes that have a speed, and none at the others.
    #[inline(always)]
    fn weigh(&mut self, step_hours: f64) {
        for (hours, speed) in self.hours.iter_mut().zip(self.speeds.iter_mut()) {
            let is_missing = speed.is_nan();
            *hours = if is_missing { 0.0 } else { step_hours };
            *speed = if is_missing { 0.0 } else { *speed };
        }
    }
}

impl WindLevel {
    /// Sets `speeds` to this level's at one step. A negative speed counts as a calm.
    #[inline(always)]
    fn load(self, sweep: &Sweep, step: usize, speeds: &mut Lanes) {
        match self {
            Self::Speed(series) => {
                let non_negative = |_, speed| if speed < 0.0 { 0.0 } else { speed };
                sweep.apply(series, step, speeds, non_negative);
            }
            Self::Components { east, north } => {
                sweep.apply(east, step, speeds, |_, u| u * u);
                sweep.apply(north, step, speeds, |u2, v| (u2 + v * v).sqrt());
            }
        }
    }
}

impl Profile {
    /// Adds a sweep to the sums that give each node's shear exponent, if it has two levels. Only
    /// the steps that have both count.
    #[inline(always)]
    pub(crate) fn measure_shear(&self, sweep: &Sweep, sums: &mut [Lanes]) {
        let HeightLaw::MeasuredShear { second_level, .. } = self.law else {
            return;
        };
        let mut speeds = [Lanes::all(0.0); Self::SHEAR_SUMS];
        for (index, step) in sweep.steps.iter().enumerate() {
            self.level.load(sweep, index, &mut speeds[Self::LEVEL_SUM]);
            second_level.load(sweep, index, &mut speeds[Self::SECOND_LEVEL_SUM]);

            let [first, second] = &speeds;
            for (sum, level_speeds) in sums.iter_mut().zip(&speeds) {
                add(sum, |lane| {
                    if (first[lane] + second[lane]).is_nan() {
                        0.0
                    } else {
                        step.hours * level_speeds[lane]
                    }
                });
            }
        }
    }

    /// Gives `work` each step of a sweep, with its wind.
    #[inline(always)]
    pub(crate) fn each_step(&self, sweep: &Sweep, mut work: impl FnMut(&Step, &WindLanes)) {
        let mut winds = WindLanes {
            hours: Lanes::all(0.0),
            speeds: Lanes::all(0.0),
            shapes: match self.step_kind {
                StepKind::Instant => None,
                StepKind::AssumedShape { shape, .. } => Some(Lanes::all(shape)),
                StepKind::RecordedShape { .. } => Some(Lanes::all(f64::NAN)),
            },
            densities: self.has_air().then_some(Lanes::all(0.0)),
        };
        for (index, step) in sweep.steps.iter().enumerate() {
            self.level.load(sweep, index, &mut winds.speeds);
            if let HeightLaw::Logarithmic { roughness } = self.law {
                self.apply_log_law(sweep, index, roughness, &mut winds);
            }
            self.load_distribution(sweep, index, &mut winds);
            if let Some(air) = self.air {
                self.load_densities(sweep, index, air, &mut winds);
            }
            winds.weigh(step.hours);

            work(step, &winds);
        }
    }

    /// Carries the speeds to the height by the log law. It takes two loops, which keep the
    /// processor busier than one would.
    #[inline(always)]
    fn apply_log_law(
        &self,
        sweep: &Sweep,
        step: usize,
        roughness: SeriesIndex,
        winds: &mut WindLanes,
    ) {
        let ln_height = self.height_m.ln();
        let ln_level = self.level_m.ln();
        let max_roughness_m = self.max_roughness_m();

        // The hours are not yet set, so their lanes can hold the logarithms.
        let ln_roughness = &mut winds.hours;
        sweep.apply(
            roughness,
            step,
            ln_roughness,
            // The last term keeps a NaN, which this `ln` would lose.
            #[inline(always)]
            |_, length_m| ln(length_m.clamp(MIN_ROUGHNESS_M, max_roughness_m)) + 0.0 * length_m,
        );
        winds.speeds.update(|lane, speed| {
            speed * ((ln_height - ln_roughness[lane]) / (ln_level - ln_roughness[lane]))
        });
    }

    /// Turns the speeds into Weibull scales, with their shapes, unless the steps are instants.
    #[inline(always)]
    fn load_distribution(&self, sweep: &Sweep, step: usize, winds: &mut WindLanes) {
        let Some(shapes) = &mut winds.shapes else {
            return;
        };
        match self.step_kind {
            StepKind::Instant => {}
            StepKind::AssumedShape {
                scale_per_value, ..
            } => winds.speeds.update(|_, value| value * scale_per_value),
            StepKind::RecordedShape { shape } => {
                sweep.load(shape, step, shapes);
                winds.speeds.update(|lane, scale| {
                    let has_shape = shapes[lane] >= MIN_SHAPE;
                    if has_shape { scale } else { f64::NAN }
                });
            }
        }
    }

    /// Works out the air's density. Where it is missing the speed counts as missing too, and the
    /// density becomes the standard one, so that no NaN reaches a sum.
    #[inline(always)]
    fn load_densities(&self, sweep: &Sweep, step: usize, air: AirSeries, winds: &mut WindLanes) {
        let Some(densities) = &mut winds.densities else {
            return;
        };
        sweep.load(air.temperature, step, densities);
        sweep.apply(
            air.pressure,
            step,
            densities,
            #[inline(always)]
            |air_c, pressure_pa| air::density(air_c, pressure_pa, self.height_m),
        );

        winds.speeds.update(|lane, speed| {
            let is_missing = densities[lane].is_nan();
            if is_missing { f64::NAN } else { speed }
        });
        densities.update(|_, density| {
            if density.is_nan() {
                air::STANDARD_DENSITY
            } else {
                density
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::resource::sweep::{LANES, of_lane};
    use crate::resource::wind::test_records::{SyntheticRecord, assert_agrees};
    use crate::resource::wind::{WIND, Wind};

    /// The valid steps of one node, as the kernel gives them.
    fn winds_of_lane(profile: &Profile, sweep: &Sweep, lane: usize) -> Vec<Wind> {
        let mut sums = [Lanes::all(0.0); Profile::SHEAR_SUMS];
        profile.measure_shear(sweep, &mut sums);
        let factor = profile.height_factor(&of_lane(&sums, lane));

        let mut found = Vec::new();
        profile.each_step(sweep, |step, winds| {
            if winds.hours[lane] > 0.0 {
                found.push(Wind {
                    step: *step,
                    speed_m_s: factor * winds.speeds[lane],
                    shape: winds.shapes.map(|shapes| shapes[lane]),
                    air_density: winds.densities.map(|densities| densities[lane]),
                });
            }
        });
        found
    }

    #[test]
    fn the_kernel_matches_its_scalar_twin() {
        for record in SyntheticRecord::of_every_kind() {
            let profile = record.profile();
            let shape = profile.reduction_shape(WIND, 0, 0);
            for node in SyntheticRecord::SAMPLE_NODES {
                let expected = profile.extrapolate(&record.observations(&shape, node));
                let found = record.with_sweep(&shape, node, 0, |sweep| {
                    winds_of_lane(&profile, sweep, node % LANES)
                });

                assert_eq!(found.len(), expected.len(), "{}", record.name);
                for (found, expected) in found.iter().zip(&expected) {
                    assert_eq!(found.step, expected.step);
                    assert_eq!(found.shape, expected.shape);
                    assert_eq!(found.air_density, expected.air_density);
                    assert_agrees(
                        &[found.speed_m_s],
                        &[expected.speed_m_s],
                        1e-12,
                        record.name,
                    );
                }
            }
        }
    }
}

//! The profile at one node, written plainly. It is the model that the kernel computes, and the
//! kernel's oracle.

use super::{HeightLaw, MIN_ROUGHNESS_M, Profile, StepKind, WindLevel, log_law};
use crate::record::Step;
use crate::resource::wind::weibull::MIN_SHAPE;
use crate::resource::wind::{Weibull, air};

/// What the record holds for one step at one node.
pub(crate) struct Observation {
    pub(crate) step: Step,
    /// A value for each of the profile's quantities. A missing one is NaN.
    pub(crate) values: Vec<f64>,
}

/// The wind of one step at one node, at the profile's height.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Wind {
    pub(crate) step: Step,
    /// The speed, or the scale of its Weibull distribution.
    pub(crate) speed_m_s: f64,
    /// The shape of that distribution, unless the step is an instant.
    pub(crate) shape: Option<f64>,
    pub(crate) air_density: Option<f64>,
}

impl Wind {
    /// The mean over the step of the speed raised to `power`.
    pub(crate) fn moment(&self, power: i32) -> f64 {
        let scale_m_s = self.speed_m_s;
        match self.shape {
            Some(shape) => Weibull { shape, scale_m_s }.moment(power),
            None => self.speed_m_s.powi(power),
        }
    }

    /// The mean of `value` over some steps, each weighted by its hours.
    pub(crate) fn mean(winds: &[Self], value: impl Fn(&Self) -> f64) -> f64 {
        let total: f64 = winds.iter().map(|wind| wind.step.hours * value(wind)).sum();
        total / Self::hours(winds)
    }

    pub(crate) fn hours(winds: &[Self]) -> f64 {
        winds.iter().map(|wind| wind.step.hours).sum()
    }

    /// The steps that fall in a month, which is counted from 0.
    pub(crate) fn in_month(winds: &[Self], month: usize) -> Vec<Self> {
        let mut winds = winds.to_vec();
        winds.retain(|wind| wind.step.month == Some(month));
        winds
    }
}

impl WindLevel {
    fn speed(self, values: &[f64]) -> f64 {
        match self {
            Self::Speed(speed) if values[speed] < 0.0 => 0.0,
            Self::Speed(speed) => values[speed],
            Self::Components { east, north } => values[east].hypot(values[north]),
        }
    }
}

impl Profile {
    /// The wind at the profile's height, at each step that has all its values.
    pub(crate) fn extrapolate(&self, record: &[Observation]) -> Vec<Wind> {
        let factor = self.height_factor(&self.shear_sums(record));

        let mut winds = Vec::new();
        for Observation { step, values } in record {
            let mut speed_m_s = factor * self.level.speed(values);
            if let HeightLaw::Logarithmic { roughness } = self.law {
                let roughness_m = values[roughness].clamp(MIN_ROUGHNESS_M, self.max_roughness_m());
                speed_m_s *= log_law(self.level_m, self.height_m, roughness_m);
            }

            let shape = match self.step_kind {
                StepKind::Instant => None,
                StepKind::RecordedShape { shape } => Some(values[shape]),
                StepKind::AssumedShape {
                    shape,
                    scale_per_value,
                } => {
                    speed_m_s *= scale_per_value;
                    Some(shape)
                }
            };
            let air_density = self.air.map(|air| {
                air::density(values[air.temperature], values[air.pressure], self.height_m)
            });

            let is_valid = !speed_m_s.is_nan()
                && shape.is_none_or(|shape| shape >= MIN_SHAPE)
                && air_density.is_none_or(|density| !density.is_nan());
            if is_valid {
                winds.push(Wind {
                    step: *step,
                    speed_m_s,
                    shape,
                    air_density,
                });
            }
        }
        winds
    }

    /// Speed times hours at each of two levels, summed over the steps that have both.
    pub(crate) fn shear_sums(&self, record: &[Observation]) -> [f64; Self::SHEAR_SUMS] {
        let mut sums = [0.0; Self::SHEAR_SUMS];
        let HeightLaw::MeasuredShear { second_level, .. } = self.law else {
            return sums;
        };
        for Observation { step, values } in record {
            let speed_m_s = self.level.speed(values);
            let second_speed_m_s = second_level.speed(values);
            if !speed_m_s.is_nan() && !second_speed_m_s.is_nan() {
                sums[Self::LEVEL_SUM] += step.hours * speed_m_s;
                sums[Self::SECOND_LEVEL_SUM] += step.hours * second_speed_m_s;
            }
        }
        sums
    }
}

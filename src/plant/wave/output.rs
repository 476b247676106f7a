//! A lone converter's output over the wave record.

use super::power_matrix::PowerMatrix;
use crate::resource::wave::{SeaStates, WAVES};
use crate::resource::{ByMonth, Node, Reduction, ReductionShape, SeriesChunk};

/// The layout of the running sums. Each valid step is weighted by its hours.
mod sum {
    use std::ops::Range;

    use crate::resource::ByMonth;

    pub(super) const HOURS: usize = 0;
    pub(super) const POWER: usize = 1;
    pub(super) const POWER_SQUARED: usize = 2;
    pub(super) const GENERATING_HOURS: usize = 3;
    pub(super) const OUTSIDE_HOURS: usize = 4;
    pub(super) const MONTHLY_POWER: Range<usize> = 5..5 + ByMonth::SUMS;
    pub(super) const COUNT: usize = MONTHLY_POWER.end;
}

/// The reduction to a converter's output. Its constants are the positions of its results.
#[derive(Debug, Clone)]
pub(super) struct ConverterOutput {
    /// They are read by the matrix's own kind of period.
    pub(super) states: SeaStates,
    pub(super) matrix: PowerMatrix,
    /// Above this the converter counts as generating.
    pub(super) threshold_kw: f64,
}

impl ConverterOutput {
    pub(super) const MEAN_KW: usize = 0;
    /// The mean of the squared power, to which the cable's resistive loss is proportional.
    pub(super) const MEAN_SQUARE_KW2: usize = 1;
    /// The share of the time above the threshold.
    pub(super) const GENERATING_SHARE: usize = 2;
    /// The share of the time outside the matrix, which yields nothing.
    pub(super) const OUTSIDE_SHARE: usize = 3;
    /// The first of twelve monthly mean powers, in kW.
    pub(super) const MONTHS: usize = 4;
}

impl Reduction for ConverterOutput {
    fn shape(&self) -> ReductionShape {
        ReductionShape::new(WAVES, self.states.quantities(), sum::COUNT, Self::MONTHS).and_months()
    }

    fn add(&self, chunk: SeriesChunk, sums: &mut [f64]) {
        for state in self.states.valid(chunk) {
            let hours = state.step.hours;
            sums[sum::HOURS] += hours;

            let power_kw = match self.matrix.power_kw(state.height_m, state.period_s) {
                Some(power_kw) => power_kw,
                None => {
                    sums[sum::OUTSIDE_HOURS] += hours;
                    0.0
                }
            };
            sums[sum::POWER] += hours * power_kw;
            sums[sum::POWER_SQUARED] += hours * (power_kw * power_kw);
            sums[sum::GENERATING_HOURS] += hours * f64::from(power_kw > self.threshold_kw);
            ByMonth::add(&mut sums[sum::MONTHLY_POWER], state.step, power_kw);
        }
    }

    fn finish(&self, _: Node, sums: &[f64], results: &mut [f64]) {
        let hours = sums[sum::HOURS];
        if !self.states.is_enough(hours) {
            return;
        }

        results[Self::MEAN_KW] = sums[sum::POWER] / hours;
        results[Self::MEAN_SQUARE_KW2] = sums[sum::POWER_SQUARED] / hours;
        results[Self::GENERATING_SHARE] = sums[sum::GENERATING_HOURS] / hours;
        results[Self::OUTSIDE_SHARE] = sums[sum::OUTSIDE_HOURS] / hours;
        results[Self::MONTHS..].copy_from_slice(&ByMonth::means(&sums[sum::MONTHLY_POWER]));
    }
}

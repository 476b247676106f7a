//! One converter's output over the wave record.

use super::device::PowerMatrix;
use crate::resource::wave::{SeaStates, WAVES};
use crate::resource::{ByMonth, Node, Reduction, ReductionShape, SeriesChunk};

#[derive(Debug, Clone)]
pub(super) struct Output {
    pub(super) states: SeaStates,
    pub(super) matrix: PowerMatrix,
    /// Above this the converter counts as generating.
    pub(super) threshold_kw: f64,
}

impl Output {
    pub(super) const MEAN_KW: usize = 0;
    pub(super) const MEAN_SQUARE: usize = 1;
    pub(super) const GENERATING: usize = 2;
    pub(super) const OUTSIDE: usize = 3;
    pub(super) const MONTHS: usize = 4;
}

impl Reduction for Output {
    fn shape(&self) -> ReductionShape {
        ReductionShape::new(
            WAVES,
            self.states.quantities(),
            5 + ByMonth::SUMS,
            Self::MONTHS,
        )
        .and_months()
    }

    fn add(&self, chunk: SeriesChunk, sums: &mut [f64]) {
        let (totals, months) = sums.split_at_mut(5);
        for (_, step, height, period) in self.states.valid(chunk) {
            let inside = self.matrix.power_kw(height, period);
            let power = inside.unwrap_or(0.0);
            let values = [
                power,
                power * power,
                f64::from(power > self.threshold_kw),
                f64::from(inside.is_none()),
                1.0,
            ];
            totals
                .iter_mut()
                .zip(values)
                .for_each(|(sum, value)| *sum += step.hours * value);
            ByMonth::add(months, step, power);
        }
    }

    fn finish(&self, _: Node, sums: &[f64], results: &mut [f64]) {
        if self.states.is_enough(sums[4]) {
            results
                .iter_mut()
                .zip(&sums[..4])
                .for_each(|(result, sum)| *result = sum / sums[4]);
            results[Self::MONTHS..].copy_from_slice(&ByMonth::means(&sums[5..]));
        }
    }
}

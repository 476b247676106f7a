//! The wave power that comes from each direction.

use super::{MeanPower, WAVE_DIRECTION};
use crate::resource::{Node, Reduction, ReductionShape, SeriesChunk};

/// The layout of the running sums. Each valid step is weighted by its hours.
mod sum {
    pub(super) const HOURS: usize = 0;
    pub(super) const FIRST_SECTOR: usize = 1;
}

/// The reduction to a rose of wave power, for a record that has directions.
///
/// Each sector, clockwise from the north, has two results: the means of its power times the sine
/// and the cosine of the direction. As a vector, a steady direction is not rounded to its sector.
#[derive(Debug, Clone)]
pub(crate) struct PowerRose(pub(crate) MeanPower);

impl PowerRose {
    pub(crate) const SECTORS: usize = 16;
    const RESULTS: usize = 2 * Self::SECTORS;

    fn sector_of(direction_deg: f64) -> usize {
        let turns = direction_deg.rem_euclid(360.0) / 360.0;
        (turns * Self::SECTORS as f64).round() as usize % Self::SECTORS
    }
}

impl Reduction for PowerRose {
    fn shape(&self) -> ReductionShape {
        let mut shape = ReductionShape {
            sums: sum::FIRST_SECTOR + Self::RESULTS,
            results: Self::RESULTS,
            details: 0,
            ..self.0.shape()
        };
        shape.quantities.push(WAVE_DIRECTION);
        shape
    }

    fn add(&self, chunk: SeriesChunk, sums: &mut [f64]) {
        let directions_deg = chunk.series[chunk.series.len() - 1];
        for state in self.0.states.valid(chunk) {
            sums[sum::HOURS] += state.step.hours;

            let direction_deg = directions_deg[state.index];
            if direction_deg.is_finite() {
                let energy_kwh_m = state.step.hours * self.0.power_kw_m(chunk, state);
                let (east, north) = direction_deg.to_radians().sin_cos();
                let first = sum::FIRST_SECTOR + 2 * Self::sector_of(direction_deg);
                sums[first] += energy_kwh_m * east;
                sums[first + 1] += energy_kwh_m * north;
            }
        }
    }

    fn finish(&self, _: Node, sums: &[f64], results: &mut [f64]) {
        let hours = sums[sum::HOURS];
        if !self.0.states.is_enough(hours) {
            return;
        }
        for (result, total) in results.iter_mut().zip(&sums[sum::FIRST_SECTOR..]) {
            *result = total / hours;
        }
    }
}

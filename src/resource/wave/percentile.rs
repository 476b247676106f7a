//! The 99th percentile of the significant wave height.
//!
//! A record is too long to keep and sort at every node, so two histograms stand in for the sort.
//! The first pass finds the coarse bins in which the percentile lies. The second divides just those
//! into fine bins, and takes the mean height in a fine bin for each sea state in it.

use std::ops::RangeInclusive;

use super::{SeaStates, WAVES};
use crate::numerics::lerp;
use crate::resource::{Node, Reduction, ReductionShape, SeriesChunk};

const QUANTILE: f64 = 0.99;
/// Each histogram has this many bins, so the coarse one reaches 24 m.
const BINS: usize = 96;
const COARSE_BIN_M: f64 = 0.25;
/// Higher waves are put here, just inside the last coarse bin.
const MAX_COARSE_POSITION: f64 = BINS as f64 - 1e-6;

/// The layout of the running sums.
mod sum {
    use std::ops::Range;

    use super::BINS;

    pub(super) const HOURS: usize = 0;
    pub(super) const SEA_STATES: usize = 1;
    pub(super) const COARSE_HOURS: Range<usize> = 2..2 + BINS;
    pub(super) const FINE_HOURS: Range<usize> = COARSE_HOURS.end..COARSE_HOURS.end + BINS;
    /// Each height is weighted by its hours.
    pub(super) const FINE_HEIGHTS: Range<usize> = FINE_HOURS.end..FINE_HOURS.end + BINS;
    pub(super) const COUNT: usize = FINE_HEIGHTS.end;
}

/// The reduction to the height that 1 % of the sea states exceed.
#[derive(Debug, Clone)]
pub(super) struct HeightPercentile(pub(super) SeaStates);

impl HeightPercentile {
    /// The position of its only result, which is in m.
    pub(super) const HEIGHT: usize = 0;

    fn add_coarse(&self, chunk: SeriesChunk, sums: &mut [f64]) {
        for state in self.0.valid(chunk) {
            let bin = coarse_position(state.height_m) as usize;
            sums[sum::HOURS] += state.step.hours;
            sums[sum::SEA_STATES] += 1.0;
            sums[sum::COARSE_HOURS][bin] += state.step.hours;
        }
    }

    fn add_fine(&self, chunk: SeriesChunk, sums: &mut [f64]) {
        let coarse_bins = PercentileRank::of(sums).coarse_bins(sums);
        let first = *coarse_bins.start();
        let last = *coarse_bins.end();

        for state in self.0.valid(chunk) {
            let position = coarse_position(state.height_m);
            if !coarse_bins.contains(&(position as usize)) {
                continue;
            }
            let share_of_range = (position - first as f64) / (last + 1 - first) as f64;
            let bin = (share_of_range * BINS as f64) as usize;
            sums[sum::FINE_HOURS][bin] += state.step.hours;
            sums[sum::FINE_HEIGHTS][bin] += state.step.hours * state.height_m;
        }
    }
}

impl Reduction for HeightPercentile {
    fn shape(&self) -> ReductionShape {
        ReductionShape {
            passes: 2,
            ..ReductionShape::new(WAVES, self.0.quantities(), sum::COUNT, 1)
        }
    }

    fn add(&self, chunk: SeriesChunk, sums: &mut [f64]) {
        if chunk.pass == 0 {
            self.add_coarse(chunk, sums);
        } else {
            self.add_fine(chunk, sums);
        }
    }

    fn finish(&self, _: Node, sums: &[f64], results: &mut [f64]) {
        if !self.0.is_enough(sums[sum::HOURS]) {
            return;
        }

        let rank = PercentileRank::of(sums);
        let first_coarse_bin = *rank.coarse_bins(sums).start();
        let hours_below: f64 = sums[sum::COARSE_HOURS][..first_coarse_bin].iter().sum();

        let lower_m = fine_height_m(sums, rank.lower_hours - hours_below);
        let upper_m = fine_height_m(sums, rank.upper_hours - hours_below);
        results[Self::HEIGHT] = lerp(lower_m, upper_m, rank.share);
    }
}

/// The two sea states between which the percentile lies, were all sorted by height.
struct PercentileRank {
    /// The hours from the lowest sea to the middle of the lower of the two.
    lower_hours: f64,
    /// The hours from the lowest sea to the middle of the upper of the two.
    upper_hours: f64,
    /// The percentile's share of the way from the lower to the upper.
    share: f64,
}

impl PercentileRank {
    /// It needs the sums of the whole first pass.
    fn of(sums: &[f64]) -> Self {
        let hours = sums[sum::HOURS];
        let count = sums[sum::SEA_STATES];
        let rank = QUANTILE * (count - 1.0);
        Self {
            lower_hours: (rank.floor() + 0.5) * hours / count,
            upper_hours: (rank.ceil() + 0.5) * hours / count,
            share: rank.fract(),
        }
    }

    /// The coarse bins from that of the lower sea state to that of the upper.
    fn coarse_bins(&self, sums: &[f64]) -> RangeInclusive<usize> {
        let histogram = &sums[sum::COARSE_HOURS];
        bin_reaching(histogram, self.lower_hours)..=bin_reaching(histogram, self.upper_hours)
    }
}

/// A height's place in the coarse histogram: its bin, with the fraction of the way through it.
fn coarse_position(height_m: f64) -> f64 {
    (height_m / COARSE_BIN_M).min(MAX_COARSE_POSITION)
}

/// The mean height in the fine bin where the running total passes `hours`.
fn fine_height_m(sums: &[f64], hours: f64) -> f64 {
    let bin = bin_reaching(&sums[sum::FINE_HOURS], hours);
    sums[sum::FINE_HEIGHTS][bin] / sums[sum::FINE_HOURS][bin]
}

/// The bin in which the running total passes `hours`, or else the last bin that is not empty.
fn bin_reaching(histogram: &[f64], hours: f64) -> usize {
    let mut total_hours = 0.0;
    let mut last_filled = 0;
    for (bin, &bin_hours) in histogram.iter().enumerate() {
        total_hours += bin_hours;
        if total_hours > hours {
            return bin;
        }
        if bin_hours > 0.0 {
            last_filled = bin;
        }
    }
    last_filled
}

/// The percentile of equally long steps, by sorting them. It is the histograms' oracle.
#[cfg(test)]
pub(super) fn plain_percentile_m(mut heights_m: Vec<f64>) -> f64 {
    heights_m.sort_by(f64::total_cmp);
    let rank = QUANTILE * (heights_m.len() - 1) as f64;
    let lower_m = heights_m[rank.floor() as usize];
    let upper_m = heights_m[rank.ceil() as usize];
    lerp(lower_m, upper_m, rank.fract())
}

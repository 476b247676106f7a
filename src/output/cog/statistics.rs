//! A raster's statistics, gathered tile by tile.
//!
//! The count, the extremes, the mean and the deviation are exact. Quantiles come from a sample.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::layout::RasterSize;
use super::store::RasterTiles;

/// Quantiles are read from about this many values.
const SAMPLE_SIZE: u64 = 50_000;
/// The robust range leaves out this share of the values at each end.
const TAIL_SHARE: f64 = 0.02;
/// The quartiles leave out this share at each end.
const QUARTER: f64 = 0.25;
/// This many sums are kept side by side, so that they vectorise. Their order sets the last bits of
/// the mean that is written into the file.
const LANES: usize = 8;

/// The two ends of a range of values.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct ValueRange {
    pub(crate) low: f64,
    pub(crate) high: f64,
}

/// The statistics of the cells that have a value. All are 0 in a raster that has none.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Statistics {
    pub(crate) count: u64,
    /// The share of all cells that have a value.
    pub(crate) valid_share: f64,
    pub(crate) min: f64,
    pub(crate) max: f64,
    pub(crate) mean: f64,
    /// The standard deviation of the population.
    pub(crate) deviation: f64,
    /// The range without its outliers, from the 2nd to the 98th percentile.
    pub(crate) robust_range: ValueRange,
    /// The lower and the upper quartile.
    pub(crate) quartiles: ValueRange,
    /// The codes of the classes that occur.
    pub(crate) codes: BTreeSet<u8>,
}

/// Measures the tiles of one raster. It holds what is known before any of them is decompressed.
pub(super) struct StatisticsPass {
    count: u64,
    min: f64,
    max: f64,
    has_classes: bool,
    /// One cell in this many goes into the sample.
    sample_stride: usize,
}

/// What some tiles add to the statistics.
#[derive(Default)]
pub(super) struct PartialStatistics {
    moments: Moments,
    sample: Vec<f32>,
    codes: BTreeSet<u8>,
}

/// Sums of the values' excess over the raster's minimum. Taking that off keeps their precision.
#[derive(Default)]
struct Moments {
    sum: f64,
    sum_of_squares: f64,
}

impl StatisticsPass {
    pub(super) fn new(tiles: &RasterTiles) -> Self {
        let count: u64 = tiles.stored.iter().map(|tile| u64::from(tile.count)).sum();
        let (min, max) = match count {
            0 => (0.0, 0.0),
            _ => tiles.min_max(),
        };

        Self {
            count,
            min,
            max,
            has_classes: tiles.has_classes,
            // An odd stride does not keep to a few columns.
            sample_stride: (count / SAMPLE_SIZE) as usize | 1,
        }
    }

    /// Measures one tile of the full raster.
    pub(super) fn measure(&self, values: &[f32]) -> PartialStatistics {
        let sampled_cells = values.iter().copied().step_by(self.sample_stride);
        let codes = if self.has_classes {
            codes_in(values)
        } else {
            BTreeSet::new()
        };

        PartialStatistics {
            moments: Moments::of(values, self.min),
            sample: sampled_cells.filter(|value| !value.is_nan()).collect(),
            codes,
        }
    }

    /// Turns the `total` of all tiles into the statistics.
    pub(super) fn finish(&self, mut total: PartialStatistics, size: RasterSize) -> Statistics {
        let divisor = self.count.max(1) as f64;
        let mean_excess = total.moments.sum / divisor;
        let variance = total.moments.sum_of_squares / divisor - mean_excess * mean_excess;

        Statistics {
            count: self.count,
            valid_share: self.count as f64 / (size.width as f64 * size.height as f64),
            min: self.min,
            max: self.max,
            mean: self.min + mean_excess,
            deviation: variance.max(0.0).sqrt(),
            robust_range: trimmed_range(&mut total.sample, TAIL_SHARE),
            quartiles: trimmed_range(&mut total.sample, QUARTER),
            codes: total.codes,
        }
    }
}

impl PartialStatistics {
    pub(super) fn add(&mut self, other: Self) {
        self.moments.sum += other.moments.sum;
        self.moments.sum_of_squares += other.moments.sum_of_squares;
        self.sample.extend(other.sample);
        self.codes.extend(other.codes);
    }
}

impl Moments {
    /// Sums a tile in lanes and with no branch, so that it vectorises.
    fn of(values: &[f32], min: f64) -> Self {
        let mut sums = [0.0; LANES];
        let mut sums_of_squares = [0.0; LANES];

        let (chunks, _) = values.as_chunks::<LANES>();
        for chunk in chunks {
            for (lane, &value) in chunk.iter().enumerate() {
                let excess = if value.is_nan() {
                    0.0
                } else {
                    f64::from(value) - min
                };
                sums[lane] += excess;
                sums_of_squares[lane] += excess * excess;
            }
        }

        Self {
            sum: sums.iter().sum(),
            sum_of_squares: sums_of_squares.iter().sum(),
        }
    }

    /// Does what [`Self::of`] does, one cell at a time.
    #[cfg(test)]
    fn of_scalar(values: &[f32], min: f64) -> Self {
        let mut moments = Self::default();
        for &value in values {
            if !value.is_nan() {
                let excess = f64::from(value) - min;
                moments.sum += excess;
                moments.sum_of_squares += excess * excess;
            }
        }
        moments
    }
}

/// The codes that occur in a tile of classes.
fn codes_in(values: &[f32]) -> BTreeSet<u8> {
    let mut occurs = [false; 1 << u8::BITS];
    for &code in values {
        if !code.is_nan() {
            occurs[usize::from(code as u8)] = true;
        }
    }
    (0..=u8::MAX)
        .filter(|&code| occurs[usize::from(code)])
        .collect()
}

/// The range of `sample` without `tail_share` of it at each end.
fn trimmed_range(sample: &mut [f32], tail_share: f64) -> ValueRange {
    ValueRange {
        low: quantile(sample, tail_share),
        high: quantile(sample, 1.0 - tail_share),
    }
}

/// The value that has `share` of the sample below it, or 0 if the sample is empty.
fn quantile(sample: &mut [f32], share: f64) -> f64 {
    if sample.is_empty() {
        return 0.0;
    }
    let rank = (share * sample.len() as f64) as usize;
    let (_, value, _) = sample.select_nth_unstable_by(rank, f32::total_cmp);
    f64::from(*value)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::output::cog::random_tile;
    use crate::testing::assert_relative;

    #[test]
    fn the_moments_match_their_scalar_twin() {
        let values = random_tile(4, 0.3);
        let found = Moments::of(&values, -1000.0);
        let expected = Moments::of_scalar(&values, -1000.0);

        assert_relative(found.sum, expected.sum, 1e-12, "sum");
        assert_relative(
            found.sum_of_squares,
            expected.sum_of_squares,
            1e-12,
            "sum of squares",
        );
    }
}

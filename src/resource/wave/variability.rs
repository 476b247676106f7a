//! How wave power varies at a node, where it comes from, and how high the waves get.

use super::sea_states::MIN_VALID_SHARE;
use super::{FluxMethod, MeanPower, WAVE_DIRECTION, WAVES, gumbel};
use crate::calendar::HOURS_PER_YEAR;
use crate::error::Result;
use crate::numerics::{mean_and_deviation, min_max};
use crate::resource::{ByMonth, Node, Reduction, ReductionRegistry, ReductionShape, SeriesChunk};

/// The months of each season, from 0: December to February, March to May, and so on.
const SEASON_MONTHS: [[usize; 3]; 4] = [[11, 0, 1], [2, 3, 4], [5, 6, 7], [8, 9, 10]];
/// Fewer complete years are assumed to say nothing of how the years differ.
const MIN_YEARS_FOR_YEARLY_INDEX: usize = 3;
const RETURN_PERIOD_YEARS: f64 = 50.0;

/// The layout of the running sums. Each valid step is weighted by its hours.
mod sum {
    use std::ops::Range;

    use crate::resource::ByMonth;

    pub(super) const HOURS: usize = 0;
    pub(super) const POWER: usize = 1;
    pub(super) const POWER_SQUARED: usize = 2;
    pub(super) const ACCESSIBLE_HOURS: usize = 3;
    pub(super) const POWER_FROM_EAST: usize = 4;
    pub(super) const POWER_FROM_NORTH: usize = 5;
    /// This is a running maximum, and has no weight.
    pub(super) const MAX_HEIGHT: usize = 6;
    pub(super) const MONTHLY_POWER: Range<usize> = 7..7 + ByMonth::SUMS;
    /// From here on, each year of the record has the sums of [`super::year_sum`].
    pub(super) const YEARS: usize = MONTHLY_POWER.end;
}

/// The layout of one year's running sums.
mod year_sum {
    pub(super) const HOURS: usize = 0;
    pub(super) const POWER: usize = 1;
    pub(super) const MAX_HEIGHT: usize = 2;
    pub(super) const COUNT: usize = 3;
}

/// The reduction to measures of variability. Its constants are the positions of its results.
#[derive(Debug, Clone)]
pub(crate) struct Variability {
    mean: MeanPower,
    has_direction: bool,
    record_years: usize,
    /// Boats can work below this wave height.
    access_hs_m: f64,
}

impl Variability {
    /// The share of the time in which boats can work.
    pub(super) const ACCESS: usize = 0;
    /// The coefficient of variation: the standard deviation of power over its mean.
    pub(super) const COV: usize = 1;
    /// The range of the monthly mean powers over the mean power.
    pub(super) const MONTHLY_INDEX: usize = 2;
    /// The range of the seasonal mean powers over the mean power.
    pub(super) const SEASONAL_INDEX: usize = 3;
    /// The standard deviation of the complete years' mean powers over the mean power.
    pub(super) const YEARLY_INDEX: usize = 4;
    /// The mean of power times the sine of its direction. The direction is kept as a vector
    /// because degrees cannot be averaged.
    pub(super) const POWER_FROM_EAST: usize = 5;
    /// The mean of power times the cosine of its direction.
    pub(super) const POWER_FROM_NORTH: usize = 6;
    /// The highest significant height on record, in m.
    pub(super) const MAX_HEIGHT: usize = 7;
    /// The significant height with a return period of 50 years, in m.
    pub(crate) const HEIGHT_50_YEARS: usize = 8;
    /// The first of four seasonal mean powers, in kW/m.
    pub(super) const SEASONS: usize = 9;
    /// The first of twelve monthly mean powers, in kW/m.
    pub(super) const MONTHS: usize = 13;

    /// The Gumbel fit is assumed to need this many complete years.
    pub(crate) const MIN_YEARS_FOR_EXTREMES: usize = 10;

    pub(crate) fn new(registry: &mut ReductionRegistry, method: FluxMethod) -> Result<Self> {
        let record = registry.record(WAVES)?;
        Ok(Self {
            mean: MeanPower::new(registry, method)?,
            has_direction: record.has(WAVE_DIRECTION),
            record_years: record.timeline.years(),
            access_hs_m: registry.settings.access_hs_m,
        })
    }
}

impl Reduction for Variability {
    fn shape(&self) -> ReductionShape {
        let mut shape = ReductionShape {
            sums: sum::YEARS + year_sum::COUNT * self.record_years,
            results: Self::MONTHS + 12,
            details: 0,
            ..self.mean.shape()
        };
        if self.has_direction {
            shape.quantities.push(WAVE_DIRECTION);
        }
        shape
    }

    fn add(&self, chunk: SeriesChunk, sums: &mut [f64]) {
        let directions_deg = if self.has_direction {
            chunk.series.last()
        } else {
            None
        };

        for state in self.mean.states.valid(chunk) {
            let hours = state.step.hours;
            let power_kw_m = self.mean.power_kw_m(chunk, state);
            let (east, north) = match directions_deg {
                Some(degrees) if !degrees[state.index].is_nan() => {
                    degrees[state.index].to_radians().sin_cos()
                }
                _ => (0.0, 0.0),
            };

            sums[sum::HOURS] += hours;
            sums[sum::POWER] += hours * power_kw_m;
            sums[sum::POWER_SQUARED] += hours * (power_kw_m * power_kw_m);
            sums[sum::ACCESSIBLE_HOURS] += hours * f64::from(state.height_m < self.access_hs_m);
            sums[sum::POWER_FROM_EAST] += hours * (power_kw_m * east);
            sums[sum::POWER_FROM_NORTH] += hours * (power_kw_m * north);
            sums[sum::MAX_HEIGHT] = sums[sum::MAX_HEIGHT].max(state.height_m);
            ByMonth::add(&mut sums[sum::MONTHLY_POWER], state.step, power_kw_m);

            if let Some(time) = state.step.time {
                let year = &mut sums[sum::YEARS + year_sum::COUNT * time.year..];
                year[year_sum::HOURS] += hours;
                year[year_sum::POWER] += hours * power_kw_m;
                year[year_sum::MAX_HEIGHT] = year[year_sum::MAX_HEIGHT].max(state.height_m);
            }
        }
    }

    fn finish(&self, _: Node, sums: &[f64], results: &mut [f64]) {
        let hours = sums[sum::HOURS];
        if !self.mean.states.is_enough(hours) {
            return;
        }

        let mean_kw_m = sums[sum::POWER] / hours;
        let variance = sums[sum::POWER_SQUARED] / hours - mean_kw_m * mean_kw_m;
        results[Self::ACCESS] = sums[sum::ACCESSIBLE_HOURS] / hours;
        results[Self::COV] = variance.max(0.0).sqrt() / mean_kw_m;
        results[Self::MAX_HEIGHT] = sums[sum::MAX_HEIGHT];
        if self.has_direction {
            results[Self::POWER_FROM_EAST] = sums[sum::POWER_FROM_EAST] / hours;
            results[Self::POWER_FROM_NORTH] = sums[sum::POWER_FROM_NORTH] / hours;
        }

        let monthly_kw_m = ByMonth::means(&sums[sum::MONTHLY_POWER]);
        let (monthly_totals, month_hours) = sums[sum::MONTHLY_POWER].split_at(12);
        let seasonal_kw_m = seasonal_means(monthly_totals, month_hours);
        results[Self::MONTHLY_INDEX] = variability_index(&monthly_kw_m, mean_kw_m);
        results[Self::SEASONAL_INDEX] = variability_index(&seasonal_kw_m, mean_kw_m);
        results[Self::SEASONS..Self::MONTHS].copy_from_slice(&seasonal_kw_m);
        results[Self::MONTHS..].copy_from_slice(&monthly_kw_m);

        let years = CompleteYears::from_sums(&sums[sum::YEARS..]);
        if years.count() >= MIN_YEARS_FOR_YEARLY_INDEX {
            let (_, deviation_kw_m) = mean_and_deviation(&years.mean_powers_kw_m);
            results[Self::YEARLY_INDEX] = deviation_kw_m / mean_kw_m;
        }
        if years.count() >= Self::MIN_YEARS_FOR_EXTREMES {
            results[Self::HEIGHT_50_YEARS] =
                gumbel::return_value(years.max_heights_m, RETURN_PERIOD_YEARS);
        }
    }
}

/// The statistics of those years that have enough valid steps.
#[derive(Default)]
struct CompleteYears {
    mean_powers_kw_m: Vec<f64>,
    max_heights_m: Vec<f64>,
}

impl CompleteYears {
    fn from_sums(yearly_sums: &[f64]) -> Self {
        let mut years = Self::default();
        for year in yearly_sums.chunks(year_sum::COUNT) {
            let hours = year[year_sum::HOURS];
            if hours >= MIN_VALID_SHARE * HOURS_PER_YEAR {
                years.mean_powers_kw_m.push(year[year_sum::POWER] / hours);
                years.max_heights_m.push(year[year_sum::MAX_HEIGHT]);
            }
        }
        years
    }

    fn count(&self) -> usize {
        self.mean_powers_kw_m.len()
    }
}

/// The mean of each season, from each month's values times their hours. One with no step is NaN.
pub(super) fn seasonal_means(monthly_totals: &[f64], monthly_hours: &[f64]) -> [f64; 4] {
    SEASON_MONTHS.map(|months| {
        let mut total = 0.0;
        let mut hours = 0.0;
        for month in months {
            total += monthly_totals[month];
            hours += monthly_hours[month];
        }
        total / hours
    })
}

/// The range of the monthly or seasonal means over the overall mean. It is NaN if one is missing.
pub(super) fn variability_index(period_means: &[f64], overall_mean: f64) -> f64 {
    if period_means.iter().any(|mean| mean.is_nan()) {
        return f64::NAN;
    }
    let (lowest, highest) = min_max(period_means.iter().copied());
    (highest - lowest) / overall_mean
}

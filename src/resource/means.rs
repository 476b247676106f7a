//! Means of one quantity over the calendar months, or over whatever other periods a record has.

use super::{Node, Reduction, ReductionShape, SeriesChunk};
use crate::numerics::lerp;
use crate::record::{Quantity, Record, Source, Step};

/// A node that has values for a smaller share of the record has no data. The share is assumed.
const MIN_VALID_SHARE: f64 = 0.8;

/// The running sums of one period: its values times their hours, and those hours.
type PeriodSums = [f64; SUMS_PER_PERIOD];
const SUMS_PER_PERIOD: usize = 2;

/// A reduction whose results are the means of a quantity in each of some periods.
#[derive(Debug, Clone)]
pub(crate) struct PeriodMeans {
    source: Source,
    quantity: Quantity,
    grouping: Grouping,
    /// Each period's calendar month, from 0.
    pub(crate) months: Vec<Option<usize>>,
    /// The hours of the record that fall in each period.
    hours: Vec<f64>,
}

/// Which steps make up a period.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Grouping {
    /// All the steps make one period.
    WholeRecord,
    /// Each calendar month belongs to the period that this lists for it.
    ByMonth([usize; 12]),
    /// Each step is a period.
    ByStep,
}

impl PeriodMeans {
    /// Makes a period of each calendar month that the record has, with all its years pooled.
    ///
    /// A record of yearly means has one period. One whose steps are parts of a year, but not
    /// months, has a period for each step.
    pub(crate) fn monthly(source: Source, record: &Record, quantity: Quantity) -> Self {
        let timeline = &record.timeline;
        if timeline.holds_yearly_means() {
            return Self {
                source,
                quantity,
                grouping: Grouping::WholeRecord,
                months: vec![None],
                hours: vec![timeline.hours()],
            };
        }
        if timeline.steps.iter().any(|step| step.month.is_none()) {
            return Self::stepwise(source, record, quantity);
        }

        let mut period_of_month = [0; 12];
        let mut months = Vec::new();
        let mut hours = Vec::new();
        for (month, month_hours) in timeline.month_hours().into_iter().enumerate() {
            period_of_month[month] = months.len();
            if month_hours > 0.0 {
                months.push(Some(month));
                hours.push(month_hours);
            }
        }
        Self {
            source,
            quantity,
            grouping: Grouping::ByMonth(period_of_month),
            months,
            hours,
        }
    }

    /// Makes a period of each step, so the results are the whole series with a node's gaps bridged.
    pub(crate) fn stepwise(source: Source, record: &Record, quantity: Quantity) -> Self {
        let steps = &record.timeline.steps;
        Self {
            source,
            quantity,
            grouping: Grouping::ByStep,
            months: steps.iter().map(|step| step.month).collect(),
            hours: steps.iter().map(|step| step.hours).collect(),
        }
    }

    /// Each period's share of the record.
    pub(crate) fn weights(&self) -> Vec<f64> {
        let total_hours = self.total_hours();
        self.hours.iter().map(|hours| hours / total_hours).collect()
    }

    fn total_hours(&self) -> f64 {
        self.hours.iter().sum()
    }

    fn period_of(&self, step: &Step) -> usize {
        match &self.grouping {
            Grouping::WholeRecord => 0,
            Grouping::ByMonth(period_of_month) => period_of_month[step.month.unwrap_or(0)],
            Grouping::ByStep => step.index,
        }
    }

    /// Whether a node has enough of the record. A missing step can be bridged, but not a month.
    fn has_enough_data(&self, periods: &[PeriodSums]) -> bool {
        let lacks_a_period = periods.iter().any(|period| mean_of(period).is_none());
        if lacks_a_period && self.grouping != Grouping::ByStep {
            return false;
        }
        let valid_hours: f64 = periods.iter().map(|[_, hours]| hours).sum();
        valid_hours >= MIN_VALID_SHARE * self.total_hours()
    }
}

impl Reduction for PeriodMeans {
    fn shape(&self) -> ReductionShape {
        let periods = self.hours.len();
        let sums = SUMS_PER_PERIOD * periods;
        ReductionShape::new(self.source, vec![self.quantity], sums, periods)
    }

    fn add(&self, chunk: SeriesChunk, sums: &mut [f64]) {
        let (periods, _) = sums.as_chunks_mut::<SUMS_PER_PERIOD>();
        for (step, value) in chunk.steps.iter().zip(chunk.series[0]) {
            if value.is_nan() {
                continue;
            }
            let [weighted_sum, hours] = &mut periods[self.period_of(step)];
            *weighted_sum += step.hours * value;
            *hours += step.hours;
        }
    }

    fn finish(&self, _: Node, sums: &[f64], results: &mut [f64]) {
        let (periods, _) = sums.as_chunks::<SUMS_PER_PERIOD>();
        if self.has_enough_data(periods) {
            write_bridged_means(periods, results);
        }
    }
}

fn mean_of(&[weighted_sum, hours]: &PeriodSums) -> Option<f64> {
    (hours > 0.0).then_some(weighted_sum / hours)
}

/// Writes the mean of each period. A gap is bridged by a straight line between the means on its two
/// sides, and one at either end takes the nearest mean.
fn write_bridged_means(periods: &[PeriodSums], means: &mut [f64]) {
    let mut last_valid = None;
    for (period, sums) in periods.iter().enumerate() {
        let Some(mean) = mean_of(sums) else {
            continue;
        };
        means[period] = mean;

        match last_valid {
            Some(before) => {
                for missing in before + 1..period {
                    let share = (missing - before) as f64 / (period - before) as f64;
                    means[missing] = lerp(means[before], mean, share);
                }
            }
            None => means[..period].fill(mean),
        }
        last_valid = Some(period);
    }

    if let Some(last) = last_valid {
        let last_mean = means[last];
        means[last..].fill(last_mean);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gaps_are_bridged_in_a_straight_line_and_held_at_the_ends() {
        let gap = [0.0, 0.0];
        let periods = [gap, [20.0, 2.0], gap, gap, gap, [18.0, 1.0], gap];
        let mut means = [f64::NAN; 7];
        write_bridged_means(&periods, &mut means);
        assert_eq!(means, [10.0, 10.0, 12.0, 14.0, 16.0, 18.0, 18.0]);
    }
}

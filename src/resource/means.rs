//! Means of one quantity over the calendar months, or over whatever else a record has.

use super::{Node, Reduction, ReductionShape, SeriesChunk};
use crate::record::{Quantity, Record, Source};

/// A node with less of the record than this has no data.
const MIN_VALID_SHARE: f64 = 0.8;

/// The mean in each of some periods.
#[derive(Debug, Clone)]
pub(crate) struct Means {
    source: Source,
    quantity: Quantity,
    /// The period of each calendar month. Without it, each step is a period.
    period_of_month: Option<[usize; 12]>,
    /// Each period's calendar month, from 0.
    pub(crate) months: Vec<Option<usize>>,
    hours: Vec<f64>,
}

impl Means {
    /// One period for each calendar month that the record has, with all years pooled.
    pub(crate) fn monthly(source: Source, record: &Record, quantity: Quantity) -> Self {
        if record.timeline.holds_yearly_means() {
            let hours = vec![record.timeline.hours()];
            return Self {
                source,
                quantity,
                period_of_month: Some([0; 12]),
                months: vec![None],
                hours,
            };
        }
        if record
            .timeline
            .steps
            .iter()
            .any(|step| step.month.is_none())
        {
            return Self::stepwise(source, record, quantity);
        }
        let hours = record.timeline.month_hours();
        let held: Vec<usize> = (0..12).filter(|&month| hours[month] > 0.0).collect();
        Self {
            source,
            quantity,
            period_of_month: Some(std::array::from_fn(|month| {
                held.partition_point(|&earlier| earlier < month)
            })),
            months: held.iter().copied().map(Some).collect(),
            hours: held.iter().map(|&month| hours[month]).collect(),
        }
    }

    /// The whole series, with a node's gaps bridged.
    pub(crate) fn stepwise(source: Source, record: &Record, quantity: Quantity) -> Self {
        let (months, hours) = record
            .timeline
            .steps
            .iter()
            .map(|step| (step.month, step.hours))
            .unzip();
        Self {
            source,
            quantity,
            period_of_month: None,
            months,
            hours,
        }
    }

    /// Each period's share of the record.
    pub(crate) fn weights(&self) -> Vec<f64> {
        let total: f64 = self.hours.iter().sum();
        self.hours.iter().map(|hours| hours / total).collect()
    }
}

impl Reduction for Means {
    fn shape(&self) -> ReductionShape {
        ReductionShape::new(
            self.source,
            vec![self.quantity],
            2 * self.hours.len(),
            self.hours.len(),
        )
    }

    fn add(&self, chunk: SeriesChunk, sums: &mut [f64]) {
        for (step, value) in chunk
            .steps
            .iter()
            .zip(chunk.series[0])
            .filter(|(_, value)| !value.is_nan())
        {
            let period = self
                .period_of_month
                .map_or(step.index, |periods| periods[step.month.unwrap_or(0)]);
            sums[2 * period] += step.hours * value;
            sums[2 * period + 1] += step.hours;
        }
    }

    fn finish(&self, _: Node, sums: &[f64], results: &mut [f64]) {
        let periods = sums.as_chunks::<2>().0;
        let valid_hours: f64 = periods.iter().map(|[_, hours]| hours).sum();
        let held: Vec<usize> = (0..periods.len())
            .filter(|&period| periods[period][1] > 0.0)
            .collect();
        let lacks_a_month = self.period_of_month.is_some() && held.len() < periods.len();
        if lacks_a_month || valid_hours < MIN_VALID_SHARE * self.hours.iter().sum::<f64>() {
            return;
        }
        let mean = |period: usize| periods[period][0] / periods[period][1];
        for (period, result) in results.iter_mut().enumerate() {
            if periods[period][1] > 0.0 {
                *result = mean(period);
                continue;
            }
            let next = held.partition_point(|&other| other < period);
            let (before, after) = (held[next.saturating_sub(1)], held[next.min(held.len() - 1)]);
            let share = if before == after {
                1.0
            } else {
                (period - before) as f64 / (after - before) as f64
            };
            *result = if share == 1.0 {
                mean(after)
            } else {
                crate::numerics::lerp(mean(before), mean(after), share)
            };
        }
    }
}

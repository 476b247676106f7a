//! Monthly means by hour of day, in which one day's steps stand for the whole of their month.

use std::borrow::Cow;

use super::weights::{MIN_DAY_HOURS, MIN_MONTH_HOURS};
use super::{Step, Timeline};
use crate::calendar::{Calendar, HOURS_PER_DAY, SECONDS_PER_DAY, SECONDS_PER_HOUR};
use crate::numerics::median;

/// Fewer days than this, a month apart, may be so by chance.
const MIN_MONTHS: usize = 3;

impl Timeline {
    /// Whether it has several steps on one day of each month that it touches, and no others.
    pub(crate) fn has_one_day_a_month(&self) -> bool {
        if self
            .spacing_hours
            .is_none_or(|hours| hours >= MIN_DAY_HOURS)
        {
            return false;
        }

        let mut starts = Vec::new();
        for day in self.steps.chunk_by(are_within_a_day) {
            if day.len() < 2 || !are_within_a_day(&day[0], &day[day.len() - 1]) {
                return false;
            }
            starts.push(day[0]);
        }
        let mut apart_hours: Vec<f64> = starts
            .windows(2)
            .filter_map(|pair| Some(pair[0].seconds_until(&pair[1])? / SECONDS_PER_HOUR))
            .collect();
        starts.len() >= MIN_MONTHS && median(&mut apart_hours) >= MIN_MONTH_HOURS
    }

    /// Whether each of its days is the first of a month, as ERA5 stamps its mean days.
    pub(crate) fn has_only_first_days(&self, calendar: Calendar) -> bool {
        self.steps.chunk_by(are_within_a_day).all(|day| {
            let middle = day[day.len() / 2].time;
            middle.is_some_and(|time| calendar.date(time.seconds).day == 1)
        })
    }

    /// Shares each month among the steps of its one day, and gives them the sun of its middle.
    pub(crate) fn weigh_mean_days(&mut self, calendar: Calendar) {
        for day in self.steps.chunk_by_mut(are_within_a_day) {
            let Some(middle) = day[day.len() / 2].time else {
                continue;
            };
            let date = calendar.date(middle.seconds);
            let month_days = calendar.days_in_month(date.year, date.month) as f64;
            let mid_month_day = middle.day_of_year - date.day as f64 + (month_days + 1.0) / 2.0;
            let day_hours: f64 = day.iter().map(|step| step.hours).sum();

            for step in day {
                step.hours *= HOURS_PER_DAY * month_days / day_hours;
                step.month = Some(date.month as usize - 1);
                if let Some(time) = &mut step.time {
                    time.day_of_year = mid_month_day;
                }
            }
        }
    }

    /// Its steps, with each day that stands for a month made into one.
    pub(super) fn steps_with_mean_days_joined(&self) -> Cow<'_, [Step]> {
        if !self.has_one_day_a_month() {
            return Cow::Borrowed(&self.steps);
        }
        let joined = |day: &[Step]| Step {
            hours: day.iter().map(|step| step.hours).sum(),
            ..day[0]
        };
        self.steps.chunk_by(are_within_a_day).map(joined).collect()
    }
}

fn are_within_a_day(earlier: &Step, later: &Step) -> bool {
    let apart_s = earlier.seconds_until(later);
    apart_s.is_some_and(|seconds| seconds < SECONDS_PER_DAY as f64)
}

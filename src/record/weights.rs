//! How much time each step of a record stands for.
//!
//! A dated step stands for the time to its nearer neighbour, so that a gap gives no weight to the
//! steps beside it. Steps at 0, 1, 2 and 500 hours thus weigh an hour each. A monthly step stands
//! for its month, even in a record that goes on with days or hours.

use std::ops::RangeInclusive;

use super::{Step, Timestamp};
use crate::calendar::{Calendar, Date, HOURS_PER_DAY, MONTH_DAYS, SECONDS_PER_HOUR};
use crate::numerics::median;

/// Steps this many days apart are months.
pub(super) const MONTHLY_DAYS: RangeInclusive<f64> = 27.5..=31.5;
/// Steps this many days apart are seasons.
const SEASONAL_DAYS: RangeInclusive<f64> = 88.0..=93.0;
/// Steps this many days apart are years, in any calendar.
const YEARLY_DAYS: RangeInclusive<f64> = 359.0..=367.0;

/// Steps this far apart are days, even where a clock has changed between two of them.
pub(crate) const MIN_DAY_HOURS: f64 = 23.0;
/// A step at least this long is a month or more. It is a day short of February.
pub(crate) const MIN_MONTH_HOURS: f64 = 27.0 * HOURS_PER_DAY;

/// A step whose length nothing shows counts as an hour.
pub(super) const LONE_STEP_HOURS: f64 = 1.0;
/// Two steps may be this many times as long as they are apart, and still count as consecutive.
const MAX_OVERLAP_FACTOR: f64 = 1.1;
/// A climatology of seasons is stamped with the middle month of each quarter, counted from 0.
const MID_SEASON_MONTHS: [usize; 4] = [1, 4, 7, 10];

/// How far apart the dated steps of a record are.
pub(super) struct Spacing<'a> {
    instants: &'a [i64],
    /// The hours from each step to its nearer neighbour. It is empty if there are not two steps.
    to_neighbour_hours: Vec<f64>,
    /// The median of those hours.
    pub(super) typical_hours: Option<f64>,
}

impl<'a> Spacing<'a> {
    /// Measures rising `instants`, which are in seconds.
    pub(super) fn of(instants: &'a [i64]) -> Self {
        let intervals_hours: Vec<f64> = instants
            .windows(2)
            .map(|pair| (pair[1] - pair[0]) as f64 / SECONDS_PER_HOUR)
            .collect();
        if intervals_hours.is_empty() {
            return Self {
                instants,
                to_neighbour_hours: Vec::new(),
                typical_hours: None,
            };
        }

        // The first and the last step have one interval each, which serves for both sides.
        let mut to_neighbour_hours = Vec::with_capacity(instants.len());
        for index in 0..instants.len() {
            let before = intervals_hours[index.saturating_sub(1)];
            let after = intervals_hours[index.min(intervals_hours.len() - 1)];
            to_neighbour_hours.push(before.min(after));
        }
        Self {
            instants,
            typical_hours: Some(median(&mut to_neighbour_hours.clone())),
            to_neighbour_hours,
        }
    }

    /// The hours that the step at `index`, whose date is `date`, stands for.
    pub(super) fn step_hours(&self, index: usize, date: Date, calendar: Calendar) -> f64 {
        let Some(typical_hours) = self.typical_hours else {
            return LONE_STEP_HOURS;
        };
        let typical_days = typical_hours / HOURS_PER_DAY;

        if self.is_month(index, calendar) {
            return HOURS_PER_DAY * calendar.days_in_month(date.year, date.month) as f64;
        }
        // Sparser steps are samples of unknown length, so each counts as a day.
        if typical_days > *MONTHLY_DAYS.end() {
            return HOURS_PER_DAY.min(self.to_neighbour_hours[index]);
        }

        // A step that is alone between two gaps is only as long as the steps around it.
        let mut max_hours = HOURS_PER_DAY * typical_days;
        if index > 0 {
            max_hours = max_hours.max(self.to_neighbour_hours[index - 1]);
        }
        if let Some(&next_hours) = self.to_neighbour_hours.get(index + 1) {
            max_hours = max_hours.max(next_hours);
        }
        self.to_neighbour_hours[index].min(max_hours)
    }

    /// Whether the step at `index` is more than a month from any other.
    pub(super) fn is_isolated(&self, index: usize) -> bool {
        self.to_neighbour_hours[index] / HOURS_PER_DAY > *MONTHLY_DAYS.end()
    }

    /// Whether the step at `index` is one of a run of months, and has its month to itself.
    fn is_month(&self, index: usize, calendar: Calendar) -> bool {
        let is_in_run = (index.saturating_sub(2)..=index)
            .any(|first| self.is_month_to_next(first) && self.is_month_to_next(first + 1));
        if !is_in_run && !self.typical_hours.is_some_and(is_a_month) {
            return false;
        }
        if self.to_neighbour_hours[index] >= MIN_MONTH_HOURS {
            return true;
        }

        let month_of = |index: usize| {
            let date = calendar.date(*self.instants.get(index)?);
            Some((date.year, date.month))
        };
        let before = index.checked_sub(1).and_then(month_of);
        before != month_of(index) && month_of(index + 1) != month_of(index)
    }

    fn is_month_to_next(&self, index: usize) -> bool {
        match self.instants.get(index..index + 2) {
            Some(pair) => is_a_month((pair[1] - pair[0]) as f64 / SECONDS_PER_HOUR),
            None => false,
        }
    }
}

/// Whether steps that are `spacing_hours` apart are months.
pub(crate) fn is_a_month(spacing_hours: f64) -> bool {
    MONTHLY_DAYS.contains(&(spacing_hours / HOURS_PER_DAY))
}

/// The hours that `month` stands for in a climatology with these `stamps`. That is its season if
/// they are the four seasons, and otherwise the month itself.
pub(super) fn climatology_hours(month: usize, stamps: &[Timestamp]) -> f64 {
    let days = if stamps == MID_SEASON_MONTHS.map(Timestamp::Month) {
        MONTH_DAYS[month - 1..=month + 1].iter().sum()
    } else {
        MONTH_DAYS[month]
    };
    HOURS_PER_DAY * days as f64
}

/// Whether steps that are `spacing_hours` apart are seasons or years.
pub(crate) fn is_seasonal_or_yearly(spacing_hours: f64) -> bool {
    let days = spacing_hours / HOURS_PER_DAY;
    SEASONAL_DAYS.contains(&days) || YEARLY_DAYS.contains(&days)
}

/// The weight of each of `steps`, of which some have a length that their file states.
///
/// A short step that reaches neither neighbour is a sample, such as one hour in three, and goes on
/// standing for the time between them.
pub(super) fn with_stated_lengths(steps: &[Step], stated_hours: &[Option<f64>]) -> Vec<f64> {
    let reaches_next = |index: usize| {
        let apart_s = steps[index].seconds_until(steps.get(index + 1)?)?;
        let mean_hours = stated_hours[index]?.midpoint(stated_hours[index + 1]?);
        Some(MAX_OVERLAP_FACTOR * SECONDS_PER_HOUR * mean_hours >= apart_s)
    };

    let mut weights = Vec::with_capacity(steps.len());
    for (index, step) in steps.iter().enumerate() {
        let mut sides = index.saturating_sub(1)..=index;
        let is_joined = sides.any(|first| reaches_next(first) == Some(true));
        weights.push(match stated_hours[index] {
            // Some tools bound a day by its first and last hours, which are 23 h apart.
            Some(hours) if (MIN_DAY_HOURS..HOURS_PER_DAY).contains(&hours) => {
                step.hours.max(HOURS_PER_DAY)
            }
            Some(hours) if is_joined || hours >= MIN_MONTH_HOURS => hours,
            Some(hours) => hours.max(step.hours),
            None => step.hours,
        });
    }
    weights
}

/// Whether `steps` that lasted these `hours` would follow one another, and not overlap.
///
/// Some climatologies fail this, since they give each month the bounds of all their years.
pub(super) fn are_consecutive(steps: &[Step], hours: &[f64]) -> bool {
    for (pair, pair_hours) in steps.windows(2).zip(hours.windows(2)) {
        let Some(apart_s) = pair[0].seconds_until(&pair[1]) else {
            return false;
        };
        let mean_length_s = SECONDS_PER_HOUR * pair_hours[0].midpoint(pair_hours[1]);
        if mean_length_s > MAX_OVERLAP_FACTOR * apart_s {
            return false;
        }
    }
    hours.iter().all(|&hours| hours > 0.0)
}

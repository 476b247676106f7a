//! The steps of a record, each with its weight and its place in the calendar.

use super::weights::{self, LONE_STEP_HOURS, MONTHLY_DAYS, Spacing};
use super::{Step, Time, Timestamp};
use crate::calendar::{Calendar, Date, HOURS_PER_DAY, HOURS_PER_YEAR, SECONDS_PER_HOUR};

/// A mean over more days than a season has belongs to no one month.
const MAX_SEASON_DAYS: f64 = 100.0;
/// A record this long counts as a year. It may lack a week, or be in a calendar of 360 days.
const MIN_YEAR_DAYS: f64 = 358.0;
/// An hourly series without dates is put in this common year, which begins on a Monday.
const TYPICAL_YEAR: i64 = 2018;

/// The steps of a record, in time order.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Timeline {
    pub(crate) steps: Vec<Step>,
    /// The typical time from one step to the next, if two or more have dates.
    pub(crate) spacing_hours: Option<f64>,
}

impl Timeline {
    /// Makes a step of each of `stamps`, which must rise and be of one kind. Stamps with no time
    /// share a year equally, and [`weights`] says what the others weigh.
    pub(crate) fn new(stamps: &[Timestamp], calendar: Calendar) -> Self {
        let instants: Vec<i64> = stamps.iter().filter_map(|stamp| stamp.instant()).collect();
        let spacing = Spacing::of(&instants);
        let first_year = match instants.first() {
            Some(&first) => calendar.date(first).year,
            None => 0,
        };

        let mut steps = Vec::with_capacity(stamps.len());
        for (index, &stamp) in stamps.iter().enumerate() {
            steps.push(match stamp {
                Timestamp::None => Step::undated(index, HOURS_PER_YEAR / stamps.len() as f64, None),
                Timestamp::Month(month) => {
                    let hours = weights::climatology_hours(month, stamps);
                    Step::undated(index, hours, Some(month))
                }
                Timestamp::At(seconds) => {
                    let date = calendar.date(seconds);
                    let time = Time {
                        seconds,
                        year: (date.year - first_year) as usize,
                        day_of_year: calendar.day_of_year(seconds) as f64,
                        hour: date.second as f64 / SECONDS_PER_HOUR,
                    };
                    Step {
                        index,
                        hours: spacing.step_hours(index, date, calendar),
                        month: Some(date.month as usize - 1),
                        time: Some(time),
                    }
                }
            });
        }

        Self {
            steps,
            spacing_hours: spacing.typical_hours,
        }
    }

    /// A year cut into `count` equal steps. Twelve are the months, and 8760 the hours.
    pub(crate) fn even(count: usize) -> Self {
        if count == HOURS_PER_YEAR as usize {
            return Self::typical_hourly_year();
        }

        let mut timeline = Self::new(&vec![Timestamp::None; count], Calendar::Gregorian);
        if count == 12 {
            for step in &mut timeline.steps {
                step.month = Some(step.index);
            }
        }
        timeline
    }

    /// Each hour of the [`TYPICAL_YEAR`], stamped at its middle.
    fn typical_hourly_year() -> Self {
        const HOUR_S: i64 = SECONDS_PER_HOUR as i64;
        let new_year = Calendar::Gregorian
            .seconds(Date::midnight(TYPICAL_YEAR, 1, 1))
            .expect("every year has a first day");
        let stamps: Vec<Timestamp> = (0..HOURS_PER_YEAR as i64)
            .map(|hour| Timestamp::At(new_year + hour * HOUR_S + HOUR_S / 2))
            .collect();
        Self::new(&stamps, Calendar::Gregorian)
    }

    /// One instant whose time is not known.
    pub(crate) fn snapshot() -> Self {
        Self {
            steps: vec![Step::undated(0, LONE_STEP_HOURS, None)],
            spacing_hours: None,
        }
    }

    /// Gives dated steps their true weights.
    ///
    /// Steps that `are_means` weigh the season or the year from one to the next. The
    /// `stated_hours` of each step, as between its bounds, come before that unless they overlap.
    pub(crate) fn weigh_long_means(&mut self, stated_hours: Option<Vec<f64>>, are_means: bool) {
        if are_means {
            self.weigh_seasons_and_years();
        }
        if let Some(hours) = stated_hours {
            self.weigh_as_stated(&Vec::from_iter(hours.into_iter().map(Some)));
        }
    }

    fn weigh_seasons_and_years(&mut self) {
        let Some(spacing_hours) = self.spacing_hours else {
            return;
        };
        if !self.is_dated() || !weights::is_seasonal_or_yearly(spacing_hours) {
            return;
        }

        let times = self.steps.iter().filter_map(|step| step.time);
        let instants: Vec<i64> = times.map(|time| time.seconds).collect();
        let spacing = Spacing::of(&instants);
        let mut step_hours: Vec<f64> = self.steps.iter().map(|step| step.hours).collect();
        for (index, hours) in step_hours.iter_mut().enumerate() {
            if spacing.is_isolated(index) {
                *hours = spacing_hours;
            }
        }
        self.set_weights(step_hours);
    }

    /// Weighs dated steps by the lengths that their files state, unless those overlap.
    pub(crate) fn weigh_as_stated(&mut self, stated_hours: &[Option<f64>]) {
        if !self.is_dated() || stated_hours.iter().all(Option::is_none) {
            return;
        }
        let lengths = stated_hours
            .iter()
            .map(|hours| hours.unwrap_or(f64::MIN_POSITIVE));
        if weights::are_consecutive(&self.steps, &Vec::from_iter(lengths)) {
            self.set_weights(weights::with_stated_lengths(&self.steps, stated_hours));
        }
    }

    fn set_weights(&mut self, step_hours: Vec<f64>) {
        let max_hours = HOURS_PER_DAY * MAX_SEASON_DAYS;
        let hides_seasons = step_hours.iter().any(|&hours| hours > max_hours);
        for (step, hours) in self.steps.iter_mut().zip(step_hours) {
            step.hours = hours;
            if hides_seasons {
                step.month = None;
            }
        }
    }

    /// Keeps only the steps at these rising `indices`, with the weights that they have.
    pub(crate) fn keep(&mut self, indices: &[usize]) {
        self.steps = indices.iter().map(|&index| self.steps[index]).collect();
        let first_time = self.steps.first().and_then(|step| step.time);
        let first_year = first_time.map_or(0, |time| time.year);
        for (index, step) in self.steps.iter_mut().enumerate() {
            step.index = index;
            if let Some(time) = &mut step.time {
                time.year -= first_year;
            }
        }
    }

    /// The time that its steps stand for, which leaves out any gaps.
    pub(crate) fn hours(&self) -> f64 {
        self.steps.iter().map(|step| step.hours).sum()
    }

    pub(crate) fn days(&self) -> f64 {
        self.hours() / HOURS_PER_DAY
    }

    /// How many calendar years it touches. A record without dates touches none.
    pub(crate) fn years(&self) -> usize {
        match self.steps.last().and_then(|step| step.time) {
            Some(last) => last.year + 1,
            None => 0,
        }
    }

    /// The hours that fall in each calendar month.
    pub(crate) fn month_hours(&self) -> [f64; 12] {
        let mut hours = [0.0; 12];
        for step in &self.steps {
            if let Some(month) = step.month {
                hours[month] += step.hours;
            }
        }
        hours
    }

    /// Whether every step has a date.
    pub(crate) fn is_dated(&self) -> bool {
        self.steps.iter().all(|step| step.time.is_some())
    }

    /// Whether its steps have dates a month apart.
    pub(crate) fn is_monthly(&self) -> bool {
        self.spacing_hours.is_some_and(weights::is_a_month)
    }

    /// Whether every step is a month or more.
    pub(crate) fn holds_long_means(&self) -> bool {
        let min_hours = HOURS_PER_DAY * MONTHLY_DAYS.start();
        self.steps.iter().all(|step| step.hours >= min_hours)
    }

    /// Whether its steps are means that hide the seasons, and not the parts of one year.
    pub(crate) fn holds_yearly_means(&self) -> bool {
        let has_no_months = self.steps.iter().all(|step| step.month.is_none());
        has_no_months && (self.steps.len() == 1 || self.is_dated())
    }

    /// Whether it covers a year or more, to within a few days.
    pub(crate) fn spans_a_year(&self) -> bool {
        self.days() >= MIN_YEAR_DAYS
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The starts of January, February and March 1970, in hours.
    const THREE_MONTHS: [i64; 3] = [0, 744, 1416];

    /// A timeline with steps at these hours after 1970 began.
    fn timeline(hours: impl IntoIterator<Item = i64>) -> Timeline {
        let stamps: Vec<Timestamp> = hours
            .into_iter()
            .map(|hour| Timestamp::At(3600 * hour))
            .collect();
        Timeline::new(&stamps, Calendar::Gregorian)
    }

    fn step_hours(timeline: &Timeline) -> Vec<f64> {
        timeline.steps.iter().map(|step| step.hours).collect()
    }

    #[test]
    fn a_gap_gives_no_weight_and_is_reported() {
        let gapped = timeline([0, 1, 2, 500, 1000, 1001]);
        assert_eq!(step_hours(&gapped), [1.0; 6]);
        assert!(gapped.cautions()[1].english().contains("2 gap(s)"));
    }

    #[test]
    fn coarser_steps_weigh_more() {
        let hours = step_hours(&timeline([0, 1, 2, 3, 4, 5, 6, 9, 12, 15]));
        assert_eq!(hours, [1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 3.0, 3.0, 3.0]);
    }

    #[test]
    fn months_weigh_their_days() {
        assert_eq!(step_hours(&timeline(THREE_MONTHS)), [744.0, 672.0, 744.0]);
    }

    #[test]
    fn months_and_days_keep_their_own_weights_whichever_are_more() {
        let many_months = timeline([0, 744, 1416, 2160, 2880, 2904]);
        assert_eq!(
            step_hours(&many_months),
            [744.0, 672.0, 744.0, 720.0, 24.0, 24.0]
        );

        let many_days = timeline([360, 1080, 1776, 2160, 2184, 2208, 2232]);
        assert_eq!(step_hours(&many_days)[..4], [744.0, 672.0, 744.0, 24.0]);
    }

    #[test]
    fn only_whole_years_draw_no_caution() {
        assert_eq!(timeline(0..8760).cautions(), []);

        let cautions = timeline(0..13_000).cautions();
        assert!(cautions[0].english().contains("not whole years"));
    }

    #[test]
    fn yearly_means_weigh_a_year_once_they_are_marked() {
        let mut years = timeline([0, 8760, 17_520]);
        let cautions = years.cautions();
        assert!(cautions[0].english().contains("not marked as means"));

        years.weigh_long_means(None, true);
        assert!(years.holds_yearly_means());
        assert!(years.cautions().is_empty());
        assert_eq!(years.days(), 3.0 * 365.0);
    }

    #[test]
    fn bounds_give_the_weights_unless_they_overlap() {
        let mut uneven = timeline([45 * 24, 5460]);
        uneven.weigh_long_means(Some(vec![90.0 * 24.0, 275.0 * 24.0]), false);
        assert_eq!(step_hours(&uneven), [2160.0, 6600.0]);

        let mut climatology = timeline(THREE_MONTHS);
        climatology.weigh_long_means(Some(vec![250_000.0; 3]), true);
        assert_eq!(step_hours(&climatology), [744.0, 672.0, 744.0]);
    }

    #[test]
    fn four_seasons_make_a_year() {
        let seasons = Timeline::new(&[1, 4, 7, 10].map(Timestamp::Month), Calendar::Gregorian);
        assert!(seasons.cautions().is_empty());
    }

    #[test]
    fn two_snapshots_years_apart_are_no_climate() {
        assert_eq!(timeline([0, 17_000]).days(), 2.0);
    }
}

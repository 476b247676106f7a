//! Time stamps into weighted steps.

use crate::calendar::{Calendar, Date, HOURS_PER_YEAR, MONTH_DAYS};
use crate::numerics::median;

/// Steps this far apart, in days, are months.
pub(super) const MONTHLY: std::ops::RangeInclusive<f64> = 27.5..=31.5;
/// Likewise for seasons and for years.
const SEASONAL_OR_YEARLY: [std::ops::RangeInclusive<f64>; 2] = [88.0..=93.0, 359.0..=367.0];
/// A longer mean belongs to no one month.
const LONGEST_SEASON_DAYS: f64 = 100.0;
/// A year that begins on a Monday and has no leap day, for hourly series without dates.
const TYPICAL_YEAR: i64 = 2018;

/// When a value holds, as its file says.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Timestamp {
    /// No time is given.
    None,
    /// A month of a climatology, from 0.
    Month(usize),
    /// Seconds since 1970 in the file's calendar.
    At(i64),
}

impl Timestamp {
    pub(crate) fn describe(self, calendar: Calendar) -> String {
        match self {
            Self::None => "no time".to_owned(),
            Self::Month(month) => format!("month {}", month + 1),
            Self::At(seconds) => calendar.date(seconds).to_string(),
        }
    }
}

/// One step of a record.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Step {
    /// Its place in the record.
    pub(crate) index: usize,
    /// The time that it stands for: its weight.
    pub(crate) hours: f64,
    /// From 0.
    pub(crate) month: Option<usize>,
    pub(crate) time: Option<Time>,
}

/// A step's place in the calendar.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Time {
    /// Since 1970.
    pub(crate) seconds: i64,
    /// Years since the record's first.
    pub(crate) year: usize,
    /// From 1.
    pub(crate) day_of_year: f64,
    /// UTC, with its fraction.
    pub(crate) hour: f64,
}

/// The steps of a record, in time order.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Timeline {
    pub(crate) steps: Vec<Step>,
    /// The usual time from one step to the next.
    pub(crate) spacing_hours: Option<f64>,
}

impl Timeline {
    /// Weighs rising `stamps` of one kind. A step stands for the time to its nearer neighbour, so
    /// that a gap gives no weight to the steps beside it; a monthly step stands for its month.
    pub(crate) fn new(stamps: &[Timestamp], calendar: Calendar) -> Self {
        let seconds: Vec<i64> = stamps
            .iter()
            .filter_map(|stamp| {
                if let Timestamp::At(at) = stamp {
                    Some(*at)
                } else {
                    None
                }
            })
            .collect();
        let gaps: Vec<f64> = seconds
            .windows(2)
            .map(|pair| (pair[1] - pair[0]) as f64 / 3600.0)
            .collect();
        let nearer =
            |index: usize| gaps[index.saturating_sub(1)].min(gaps[index.min(gaps.len() - 1)]);
        let spacing_hours = (!gaps.is_empty())
            .then(|| median(&mut (0..seconds.len()).map(nearer).collect::<Vec<_>>()));
        let first_year = seconds
            .first()
            .map_or(0, |&first| calendar.date(first).year);

        let hours = |index: usize, date: Date| match spacing_hours.map(|hours| hours / 24.0) {
            None => 1.0,
            Some(days) if MONTHLY.contains(&days) => {
                24.0 * calendar.days_in_month(date.year, date.month) as f64
            }
            // Sparser steps are samples of unknown length, and count alike.
            Some(days) if days > *MONTHLY.end() => 24.0,
            // A step alone between two gaps is as long as the steps around it.
            Some(days) => {
                let around = index.saturating_sub(1)..(index + 2).min(seconds.len());
                let others = around
                    .filter(|&other| other != index)
                    .map(nearer)
                    .fold(24.0 * days, f64::max);
                nearer(index).min(others)
            }
        };
        let are_seasons = stamps == [1, 4, 7, 10].map(Timestamp::Month);
        let steps = stamps
            .iter()
            .enumerate()
            .map(|(index, stamp)| match *stamp {
                Timestamp::None => Step {
                    index,
                    hours: HOURS_PER_YEAR / stamps.len() as f64,
                    month: None,
                    time: None,
                },
                Timestamp::Month(month) => {
                    let months = if are_seasons {
                        month - 1..=month + 1
                    } else {
                        month..=month
                    };
                    let hours = months.map(|month| 24.0 * MONTH_DAYS[month] as f64).sum();
                    Step {
                        index,
                        hours,
                        month: Some(month),
                        time: None,
                    }
                }
                Timestamp::At(seconds) => {
                    let date = calendar.date(seconds);
                    let time = Time {
                        seconds,
                        year: (date.year - first_year) as usize,
                        day_of_year: calendar.day_of_year(seconds) as f64,
                        hour: date.second as f64 / 3600.0,
                    };
                    Step {
                        index,
                        hours: hours(index, date),
                        month: Some(date.month as usize - 1),
                        time: Some(time),
                    }
                }
            });
        Self {
            steps: steps.collect(),
            spacing_hours,
        }
    }

    /// Gives dated steps of over a month their true weights: the `hours` between their bounds or,
    /// if they are known to be `means`, the season or year from one to the next.
    pub(crate) fn take_as_long_means(&mut self, hours: Option<Vec<f64>>, means: bool) {
        let is_regular = |hours: &f64| {
            means
                && SEASONAL_OR_YEARLY
                    .iter()
                    .any(|days| days.contains(&(hours / 24.0)))
        };
        let regular = self
            .spacing_hours
            .filter(is_regular)
            .map(|hours| vec![hours; self.steps.len()]);
        // Some climatologies give each month the bounds of all their years.
        let follow = |hours: &Vec<f64>| {
            let fits = |(steps, hours): (&[Step], &[f64])| {
                let apart = steps[1]
                    .time
                    .zip(steps[0].time)
                    .map(|(late, early)| late.seconds - early.seconds);
                apart
                    .is_some_and(|apart| 3600.0 * hours[0].midpoint(hours[1]) <= 1.1 * apart as f64)
            };
            hours.iter().all(|hours| *hours > 0.0)
                && self.steps.windows(2).zip(hours.windows(2)).all(fits)
        };
        let Some(hours) = hours.filter(follow).or(regular).filter(|_| self.is_dated()) else {
            return;
        };
        let has_months = hours
            .iter()
            .all(|hours| *hours <= 24.0 * LONGEST_SEASON_DAYS);
        for (step, hours) in self.steps.iter_mut().zip(hours) {
            (step.hours, step.month) = (hours, step.month.filter(|_| has_months));
        }
    }

    /// A year cut into `count` equal steps. Twelve are the months, and 8760 the hours.
    pub(crate) fn even(count: usize) -> Self {
        if count == HOURS_PER_YEAR as usize {
            let start = Calendar::Gregorian
                .seconds(Date::midnight(TYPICAL_YEAR, 1, 1))
                .unwrap_or_default();
            let stamps: Vec<Timestamp> = (0..count as i64)
                .map(|hour| Timestamp::At(start + 3600 * hour + 1800))
                .collect();
            return Self::new(&stamps, Calendar::Gregorian);
        }
        let mut timeline = Self::new(&vec![Timestamp::None; count], Calendar::Gregorian);
        if count == 12 {
            timeline
                .steps
                .iter_mut()
                .for_each(|step| step.month = Some(step.index));
        }
        timeline
    }

    /// One instant whose time is not known.
    pub(crate) fn snapshot() -> Self {
        Self {
            steps: vec![Step {
                index: 0,
                hours: 1.0,
                month: None,
                time: None,
            }],
            spacing_hours: None,
        }
    }

    pub(crate) fn hours(&self) -> f64 {
        self.steps.iter().map(|step| step.hours).sum()
    }

    pub(crate) fn days(&self) -> f64 {
        self.hours() / 24.0
    }

    pub(crate) fn is_monthly(&self) -> bool {
        self.spacing_hours
            .is_some_and(|hours| MONTHLY.contains(&(hours / 24.0)))
    }

    /// Whether every step is a month or more.
    pub(crate) fn holds_long_means(&self) -> bool {
        self.steps
            .iter()
            .all(|step| step.hours >= 24.0 * MONTHLY.start())
    }

    /// Whether its steps are means that hide the seasons, and not the parts of one year.
    pub(crate) fn holds_yearly_means(&self) -> bool {
        self.steps.iter().all(|step| step.month.is_none())
            && (self.steps.len() == 1 || self.is_dated())
    }

    /// Whether the steps have dates.
    pub(crate) fn is_dated(&self) -> bool {
        self.steps.iter().all(|step| step.time.is_some())
    }

    /// How many calendar years it touches.
    pub(crate) fn years(&self) -> usize {
        self.steps
            .last()
            .and_then(|step| step.time)
            .map_or(0, |time| time.year + 1)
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

    /// Whether it covers a year or more, to within a few days.
    pub(crate) fn spans_a_year(&self) -> bool {
        self.days() >= 358.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn timeline(hours: impl IntoIterator<Item = i64>) -> Timeline {
        Timeline::new(
            &hours
                .into_iter()
                .map(|hour| Timestamp::At(3600 * hour))
                .collect::<Vec<_>>(),
            Calendar::Gregorian,
        )
    }

    fn weights(timeline: &Timeline) -> Vec<f64> {
        timeline.steps.iter().map(|step| step.hours).collect()
    }

    #[test]
    fn a_gap_gives_no_weight_and_is_reported() {
        let gapped = timeline([0, 1, 2, 500, 1000, 1001]);
        assert_eq!(weights(&gapped), [1.0; 6]);
        assert!(gapped.cautions()[1].english().contains("2 gap(s)"));
    }

    #[test]
    fn coarser_steps_weigh_more() {
        assert_eq!(
            weights(&timeline([0, 1, 2, 3, 4, 5, 6, 9, 12, 15])),
            [1., 1., 1., 1., 1., 1., 1., 3., 3., 3.]
        );
    }

    #[test]
    fn months_weigh_their_days_and_a_whole_year_draws_no_caution() {
        assert_eq!(weights(&timeline([0, 744, 1416])), [744.0, 672.0, 744.0]);
        assert_eq!(timeline(0..8760).cautions(), []);
        assert!(
            timeline(0..13_000).cautions()[0]
                .english()
                .contains("not whole years")
        );
    }

    #[test]
    fn means_of_seasons_and_years_weigh_their_length() {
        let mut years = timeline([0, 8760, 17_520]);
        assert!(
            years.cautions()[0]
                .english()
                .contains("not marked as means")
        );
        years.take_as_long_means(None, true);
        assert!(
            years.holds_yearly_means()
                && years.cautions().is_empty()
                && years.days() == 3.0 * 365.0
        );

        let mut uneven = timeline([45 * 24, 5460]);
        uneven.take_as_long_means(Some(vec![90.0 * 24.0, 275.0 * 24.0]), false);
        assert_eq!(weights(&uneven), [2160.0, 6600.0]);

        let mut climatology = timeline([0, 744, 1416]);
        climatology.take_as_long_means(Some(vec![250_000.0; 3]), true);
        assert_eq!(weights(&climatology), [744.0, 672.0, 744.0]);
        assert!(
            Timeline::new(&[1, 4, 7, 10].map(Timestamp::Month), Calendar::Gregorian)
                .cautions()
                .is_empty()
        );
    }

    #[test]
    fn two_snapshots_years_apart_are_no_climate() {
        assert_eq!(timeline([0, 17_000]).days(), 2.0);
    }
}

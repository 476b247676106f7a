//! Dates in the calendars of the CF conventions.
//!
//! Climate models keep calendars that no date crate has, such as one of twelve 30-day months. An
//! instant is a count of seconds since 1970 began in its own calendar.

mod parse;
#[cfg(test)]
mod tests;

use std::fmt;

pub(crate) use parse::{number_in, second_of_day};

pub(crate) const SECONDS_PER_HOUR: f64 = 3600.0;
pub(crate) const SECONDS_PER_DAY: i64 = 86_400;
pub(crate) const HOURS_PER_DAY: f64 = 24.0;
/// The hours of a common year, which has no leap day.
pub(crate) const HOURS_PER_YEAR: f64 = 8760.0;
/// The days in each month of a common year.
pub(crate) const MONTH_DAYS: [i64; 12] = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
pub(crate) const MONTH_NAMES: [&str; 12] = [
    "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec",
];

const EPOCH_YEAR: i64 = 1970;
/// 1 January 1970 was a Thursday.
const EPOCH_WEEKDAY: i64 = 4;
/// The days from 1 January of the year 1 to the epoch. The Julian year 1 began two days earlier.
const GREGORIAN_DAYS_TO_EPOCH: i64 = 719_162;
const JULIAN_DAYS_TO_EPOCH: i64 = 719_164;
/// Every calendar repeats its leap years after this many years.
const LEAP_CYCLE_YEARS: i64 = 400;
const COMMON_YEAR_DAYS: i64 = 365;
const FEBRUARY: i64 = 2;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum Calendar {
    /// It is proleptic: its leap years hold before 1582 too.
    #[default]
    Gregorian,
    /// Every fourth year is a leap year. A real day has the same count as in the Gregorian.
    Julian,
    /// Every year has 365 days.
    NoLeap,
    /// Every year has 366 days.
    AllLeap,
    /// Every month has 30 days.
    Day360,
}

/// A date and time of day, in UTC.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Date {
    pub(crate) year: i64,
    /// The month, from 1 to 12.
    pub(crate) month: i64,
    /// The day of the month, from 1.
    pub(crate) day: i64,
    /// The seconds since midnight. The offset of a time zone may carry them outside the day.
    pub(crate) second: i64,
}

impl Date {
    pub(crate) fn midnight(year: i64, month: i64, day: i64) -> Self {
        Self {
            year,
            month,
            day,
            second: 0,
        }
    }

    /// The day alone, as in `2019-01-31`.
    pub(crate) fn day_text(self) -> String {
        format!("{:04}-{:02}-{:02}", self.year, self.month, self.day)
    }
}

/// Writes it to the minute, as in `2019-01-31T06:30`.
impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            year, month, day, ..
        } = self;
        let hour = self.second / 3600;
        let minute = self.second / 60 % 60;
        write!(f, "{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}")
    }
}

impl Calendar {
    /// The length of a `month`, which is counted from 1.
    pub(crate) fn days_in_month(self, year: i64, month: i64) -> i64 {
        if self == Self::Day360 {
            return 30;
        }

        let common_days = MONTH_DAYS[month as usize - 1];
        if month == FEBRUARY {
            let year_days = self.year_start(year + 1) - self.year_start(year);
            common_days + (year_days - COMMON_YEAR_DAYS)
        } else {
            common_days
        }
    }

    /// The seconds since 1970 began, or `None` for a day that this calendar lacks.
    pub(crate) fn seconds(self, date: Date) -> Option<i64> {
        if date.day > self.days_in_month(date.year, date.month) {
            return None;
        }

        let mut days = self.year_start(date.year) + date.day - 1;
        for earlier_month in 1..date.month {
            days += self.days_in_month(date.year, earlier_month);
        }
        Some(days * SECONDS_PER_DAY + date.second)
    }

    /// The inverse of [`seconds`](Self::seconds).
    pub(crate) fn date(self, seconds: i64) -> Date {
        let days = seconds.div_euclid(SECONDS_PER_DAY);
        let year = self.year_of(days);

        let mut month = 1;
        let mut day = days - self.year_start(year) + 1;
        while day > self.days_in_month(year, month) {
            day -= self.days_in_month(year, month);
            month += 1;
        }

        Date {
            year,
            month,
            day,
            second: seconds.rem_euclid(SECONDS_PER_DAY),
        }
    }

    /// The day of a 365-day year, from 1, on which the sun stands as it does at `seconds`.
    pub(crate) fn day_of_year(self, seconds: i64) -> i64 {
        let days = seconds.div_euclid(SECONDS_PER_DAY);
        let elapsed_days = days - self.year_start(self.year_of(days));
        match self {
            Self::Day360 => 1 + elapsed_days * COMMON_YEAR_DAYS / 360,
            _ => 1 + elapsed_days,
        }
    }

    /// The year that holds a day, which is counted from the epoch.
    fn year_of(self, days: i64) -> i64 {
        let cycle_end = self.year_start(EPOCH_YEAR + LEAP_CYCLE_YEARS);
        let cycle_days = cycle_end - self.year_start(EPOCH_YEAR);
        let mean_year_days = cycle_days as f64 / LEAP_CYCLE_YEARS as f64;

        // The estimate is made two years late, so that it need only be corrected downward.
        let mut year = EPOCH_YEAR + 2 + (days as f64 / mean_year_days) as i64;
        while self.year_start(year) > days {
            year -= 1;
        }
        year
    }

    /// The days from the epoch to 1 January of `year`.
    fn year_start(self, year: i64) -> i64 {
        let past_years = year - 1;
        let julian_days = COMMON_YEAR_DAYS * past_years + past_years.div_euclid(4);
        match self {
            Self::Gregorian => {
                let skipped_leap_days = past_years.div_euclid(100) - past_years.div_euclid(400);
                julian_days - skipped_leap_days - GREGORIAN_DAYS_TO_EPOCH
            }
            Self::Julian => julian_days - JULIAN_DAYS_TO_EPOCH,
            Self::NoLeap => 365 * (year - EPOCH_YEAR),
            Self::AllLeap => 366 * (year - EPOCH_YEAR),
            Self::Day360 => 360 * (year - EPOCH_YEAR),
        }
    }
}

/// The day of the week of a Gregorian instant, from 0 for Sunday.
pub(crate) fn weekday(seconds: i64) -> i64 {
    (seconds.div_euclid(SECONDS_PER_DAY) + EPOCH_WEEKDAY).rem_euclid(7)
}

//! One step of a record, and the time stamp that it is made from.

use crate::calendar::Calendar;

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
    /// Writes it for a message.
    pub(crate) fn describe(self, calendar: Calendar) -> String {
        match self {
            Self::None => "no time".to_owned(),
            Self::Month(month) => format!("month {}", month + 1),
            Self::At(seconds) => calendar.date(seconds).to_string(),
        }
    }

    /// Its seconds since 1970, if it is an instant.
    pub(crate) fn instant(self) -> Option<i64> {
        match self {
            Self::At(seconds) => Some(seconds),
            Self::None | Self::Month(_) => None,
        }
    }
}

/// One step of a record.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Step {
    /// Its place in the record, from 0.
    pub(crate) index: usize,
    /// The time that it stands for, which is its weight in a mean.
    pub(crate) hours: f64,
    /// Its calendar month, from 0, if it belongs to one.
    pub(crate) month: Option<usize>,
    /// It is `None` in a record without dates.
    pub(crate) time: Option<Time>,
}

impl Step {
    pub(super) fn undated(index: usize, hours: f64, month: Option<usize>) -> Self {
        Self {
            index,
            hours,
            month,
            time: None,
        }
    }

    /// The time from this step to a `later` one, if both have dates.
    pub(super) fn seconds_until(&self, later: &Self) -> Option<f64> {
        Some((later.time?.seconds - self.time?.seconds) as f64)
    }
}

/// A step's place in the calendar.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Time {
    /// The seconds since 1970 began.
    pub(crate) seconds: i64,
    /// The calendar year, counted from 0 for the record's first.
    pub(crate) year: usize,
    /// The day of the year, from 1.
    pub(crate) day_of_year: f64,
    /// The hour of the day in UTC, with its fraction.
    pub(crate) hour: f64,
}

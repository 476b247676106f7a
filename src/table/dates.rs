//! A column of dates, in ISO order or with the day or the month first.

use super::{Names, Table, slug};
use crate::calendar::{Calendar, Date, MONTH_NAMES, second_of_day};
use crate::error::Result;

pub(crate) const TIME: Names = &[
    "time",
    "time_utc",
    "end_time_utc",
    "valid_time",
    "time_index",
    "datetime",
    "date_time",
    "timestamp",
    "fecha_hora",
    "fecha_y_hora",
    "date",
    "fecha",
];
/// Two columns that make a time together.
const DAY: Names = &["date", "fecha"];
const CLOCK: Names = &["time", "time_utc", "hora", "hour"];
pub(crate) const MONTH: Names = &["month", "mes"];

const MONTHS_IN_SPANISH: [&str; 12] = [
    "ene", "feb", "mar", "abr", "may", "jun", "jul", "ago", "sep", "oct", "nov", "dic",
];

/// A month by its English or Spanish name, from 0.
fn month_named(name: &str) -> Option<usize> {
    let name = slug(name);
    (0..12).find(|&at| {
        [&MONTH_NAMES[at].to_lowercase(), MONTHS_IN_SPANISH[at]]
            .iter()
            .any(|start| name.starts_with(start))
    })
}

/// `3 Jan 2021 06:00`, `03-ene-2021` or `January 3, 2021`.
fn with_month_name(cell: &str) -> Option<Date> {
    let mut rest = cell;
    let mut word = || {
        let is_gap = |letter: char| !letter.is_alphanumeric();
        let start = rest.trim_start_matches(is_gap);
        let (word, after) = start.split_at(start.find(is_gap).unwrap_or(start.len()));
        rest = after;
        word
    };
    let (first, second, year) = (word(), word(), word());
    let (month, day) = month_named(second)
        .map(|month| (month, first))
        .or_else(|| Some((month_named(first)?, second)))?;
    Date::parse(&format!(
        "{year}-{}-{day} {}",
        month + 1,
        rest.trim_start_matches(',')
    ))
}

/// The first two numbers of `31/01/2019 06:00`, with the year and the second of the day.
fn year_last(cell: &str) -> Option<([i64; 2], i64, i64)> {
    let (day, clock) = cell.split_once(' ').unwrap_or((cell, ""));
    let parts: Vec<&str> = day.trim_end_matches(',').split(['/', '-', '.']).collect();
    let &[first, second, year] = parts.as_slice() else {
        return None;
    };
    let small = |text: &str| text.parse().ok().filter(|number| (1..=31).contains(number));
    let year = year
        .parse()
        .ok()
        .filter(|year| (1000..=9999).contains(year))?;
    Some(([small(first)?, small(second)?], year, second_of_day(clock)?))
}

impl Table {
    /// A column of months, by number or by English or Spanish name, counted from 0.
    pub(crate) fn months(&self, column: usize) -> Result<Vec<usize>> {
        let read = |row: usize| {
            let by_number = || {
                (0..12).find(|&at| {
                    self.number(row, column)
                        .is_ok_and(|number| number == at as f64 + 1.0)
                })
            };
            month_named(self.text(row, column))
                .or_else(by_number)
                .ok_or_else(|| {
                    self.fault(
                        row,
                        &format!(
                            "has `{}` for a month. Write 1 to 12",
                            self.text(row, column)
                        ),
                    )
                })
        };
        (0..self.len()).map(read).collect()
    }

    /// A column of dates and times, as seconds since 1970 in UTC. The day and the clock may be a
    /// column each.
    pub(crate) fn times(&self, column: usize) -> Result<Vec<i64>> {
        let is_clock = |&clock: &usize| second_of_day(self.text(0, clock)).is_some();
        let apart = self
            .find(DAY)?
            .filter(|&day| !self.text(0, day).contains(':'))
            .zip(self.find(CLOCK)?.filter(is_clock));
        let cell = |row: usize| match apart {
            Some((day, clock)) => format!("{} {}", self.text(row, day), self.text(row, clock)),
            None => self.text(row, column).to_owned(),
        };
        let joined: Vec<String> = (0..self.len()).map(cell).collect();
        let cells = || joined.iter().map(String::as_str);
        let exceeds_12 = |at: usize| {
            cells()
                .filter_map(year_last)
                .any(|(numbers, ..)| numbers[at] > 12)
        };
        let day_at = match (exceeds_12(0), exceeds_12(1)) {
            (true, false) => Some(0),
            (false, true) => Some(1),
            _ => None,
        };
        let read = |(row, cell): (usize, &str)| {
            let fault = |why: &str| {
                self.fault(
                    row,
                    &format!("has `{cell}`, {why}. Write dates as 2019-01-31 06:00"),
                )
            };
            let date = match year_last(cell) {
                Some((numbers, year, second)) => {
                    let same = (numbers[0] == numbers[1]).then_some(0);
                    let at = day_at.or(same).ok_or_else(|| {
                        fault("which is ambiguous: the day or the month may come first")
                    })?;
                    Some(Date {
                        year,
                        month: numbers[1 - at],
                        day: numbers[at],
                        second,
                    })
                    .filter(|date| date.month <= 12)
                }
                // A short first number could be a day, a month or a year.
                None => Date::parse(cell)
                    .or_else(|| with_month_name(cell))
                    .filter(|date| date.year >= 1000),
            };
            date.and_then(|date| Calendar::Gregorian.seconds(date))
                .ok_or_else(|| fault("which is not a date"))
        };
        cells().enumerate().map(read).collect()
    }
}

//! Columns of months, and of dates in ISO order or with the day or the month first.

use std::ops::RangeInclusive;

use super::{Names, Table};
use crate::calendar::{Calendar, Date, MONTH_NAMES, number_in, second_of_day};
use crate::error::Result;
use crate::text::slug;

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
pub(crate) const MONTH: Names = &["month", "mes"];
/// A column of days and one of times of day may stand in for a [`TIME`] column.
const DAY: Names = &["date", "fecha"];
const CLOCK: Names = &["time", "time_utc", "hora", "hour"];

const SPANISH_MONTH_NAMES: [&str; 12] = [
    "ene", "feb", "mar", "abr", "may", "jun", "jul", "ago", "sep", "oct", "nov", "dic",
];
/// A year must have four digits, since a shorter number could be a day or a month.
const YEARS: RangeInclusive<i64> = 1000..=9999;

/// Why a cell gives no time, as the end of a sentence that quotes the cell.
const NOT_A_DATE: &str = "which is not a date";
const AMBIGUOUS: &str = "which is ambiguous: the day or the month may come first";

impl Table {
    /// A column of months, counted from 0. They are written from 1 to 12, or by their English or
    /// Spanish names.
    pub(crate) fn months(&self, column: usize) -> Result<Vec<usize>> {
        (0..self.len()).map(|row| self.month(row, column)).collect()
    }

    fn month(&self, row: usize, column: usize) -> Result<usize> {
        let cell = self.text(row, column);
        if let Some(month) = month_named(cell) {
            return Ok(month);
        }
        if let Ok(number) = self.number(row, column)
            && number.fract() == 0.0
            && (1.0..=12.0).contains(&number)
        {
            return Ok(number as usize - 1);
        }
        Err(self.row_error(row, &format!("has `{cell}` for a month. Write 1 to 12")))
    }

    /// A column of dates and times, as seconds since 1970 in UTC. The day and the time of day may
    /// have a column each.
    pub(crate) fn times(&self, column: usize) -> Result<Vec<i64>> {
        let cells = self.time_cells(column)?;
        let order = DateOrder::infer(&cells);

        let mut times = Vec::with_capacity(cells.len());
        for (row, cell) in cells.iter().enumerate() {
            match parse_time(cell, order) {
                Ok(seconds) => times.push(seconds),
                Err(why) => {
                    let problem = format!("has `{cell}`, {why}. Write dates as 2019-01-31 06:00");
                    return Err(self.row_error(row, &problem));
                }
            }
        }
        Ok(times)
    }

    /// The text of each row's time. It joins the day and the time of day if the first row has them
    /// in two columns, and otherwise is that of `column`.
    fn time_cells(&self, column: usize) -> Result<Vec<String>> {
        let day_column = self.find(DAY)?;
        let clock_column = self.find(CLOCK)?;
        let rows = 0..self.len();

        if let Some(day) = day_column
            && let Some(clock) = clock_column
            && !self.text(0, day).contains(':')
            && second_of_day(self.text(0, clock)).is_some()
        {
            let join = |row| format!("{} {}", self.text(row, day), self.text(row, clock));
            return Ok(rows.map(join).collect());
        }
        Ok(rows.map(|row| self.text(row, column).to_owned()).collect())
    }
}

/// Which comes first in a date that ends with its year.
#[derive(Clone, Copy)]
enum DateOrder {
    DayFirst,
    MonthFirst,
}

impl DateOrder {
    /// The order that a column shows, by having numbers above 12 in just one of the two places.
    fn infer(cells: &[String]) -> Option<Self> {
        let mut first_is_day = false;
        let mut second_is_day = false;
        for date in cells.iter().filter_map(|cell| YearLastDate::parse(cell)) {
            first_is_day |= date.first_number > 12;
            second_is_day |= date.second_number > 12;
        }
        match (first_is_day, second_is_day) {
            (true, false) => Some(Self::DayFirst),
            (false, true) => Some(Self::MonthFirst),
            _ => None,
        }
    }
}

/// A date such as `03/01/2019 06:00`, before it is known which number is the day.
struct YearLastDate {
    first_number: i64,
    second_number: i64,
    year: i64,
    second_of_day: i64,
}

impl YearLastDate {
    fn parse(cell: &str) -> Option<Self> {
        let (day, clock) = cell.split_once(' ').unwrap_or((cell, ""));
        let numerals: Vec<&str> = day.trim_end_matches(',').split(['/', '-', '.']).collect();
        let &[first, second, year] = numerals.as_slice() else {
            return None;
        };
        Some(Self {
            first_number: number_in(1..=31, first)?,
            second_number: number_in(1..=31, second)?,
            year: number_in(YEARS, year)?,
            second_of_day: second_of_day(clock)?,
        })
    }

    /// The date, or `None` if it depends on an `order` that is not known.
    fn resolve(&self, order: Option<DateOrder>) -> Option<Date> {
        let (day, month) = match order {
            Some(DateOrder::DayFirst) => (self.first_number, self.second_number),
            Some(DateOrder::MonthFirst) => (self.second_number, self.first_number),
            None if self.first_number == self.second_number => {
                (self.first_number, self.first_number)
            }
            None => return None,
        };
        Some(Date {
            year: self.year,
            month,
            day,
            second: self.second_of_day,
        })
    }
}

/// Reads a date in any form as seconds since 1970, or says why it cannot.
fn parse_time(cell: &str, order: Option<DateOrder>) -> std::result::Result<i64, &'static str> {
    let date = match YearLastDate::parse(cell) {
        Some(date) => date.resolve(order).ok_or(AMBIGUOUS)?,
        None => Date::parse(cell)
            .or_else(|| parse_with_month_name(cell))
            .ok_or(NOT_A_DATE)?,
    };
    if date.month > 12 || !YEARS.contains(&date.year) {
        return Err(NOT_A_DATE);
    }
    Calendar::Gregorian.seconds(date).ok_or(NOT_A_DATE)
}

/// Reads a date such as `3 Jan 2021 06:00`, `03-ene-2021` or `January 3, 2021`.
fn parse_with_month_name(cell: &str) -> Option<Date> {
    let (first_word, rest) = split_word(cell);
    let (second_word, rest) = split_word(rest);
    let (year, rest) = split_word(rest);
    let clock = rest.trim_start_matches(',');

    let (month, day) = match month_named(second_word) {
        Some(month) => (month, first_word),
        None => (month_named(first_word)?, second_word),
    };
    Date::parse(&format!("{year}-{}-{day} {clock}", month + 1))
}

/// The first run of letters and digits in `text`, and all that follows it.
fn split_word(text: &str) -> (&str, &str) {
    let is_gap = |character: char| !character.is_alphanumeric();
    let text = text.trim_start_matches(is_gap);
    text.split_at(text.find(is_gap).unwrap_or(text.len()))
}

/// The month, from 0, whose English or Spanish name starts as `name` does.
fn month_named(name: &str) -> Option<usize> {
    let name = slug(name);
    (0..12).find(|&month| {
        name.starts_with(&MONTH_NAMES[month].to_lowercase())
            || name.starts_with(SPANISH_MONTH_NAMES[month])
    })
}

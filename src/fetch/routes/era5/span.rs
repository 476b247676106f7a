//! Dividing years into requests. A form lists years, months and days, and asks for every date that
//! they make. So one request is some days of a month, some months of a year, or some years.

use std::ops::Range;

use crate::calendar::{Calendar, Date, SECONDS_PER_DAY};

/// A request's size is the number of dates that its form lists, in which every month has 31.
const MONTH: i64 = 31;
const YEAR: i64 = 12 * MONTH;

/// The days from `first` to `last`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Span {
    pub(super) first: Date,
    pub(super) last: Date,
}

impl Span {
    pub(super) fn of_years(first: i64, last: i64) -> Self {
        Self {
            first: Date::midnight(first, 1, 1),
            last: end_of_month(last, 12),
        }
    }

    /// From its first midnight to the one that ends it, in seconds since 1970.
    pub(super) fn seconds(self) -> Range<i64> {
        seconds(self.first)..seconds(self.last) + SECONDS_PER_DAY
    }

    pub(super) fn days(self) -> i64 {
        let Range { start, end } = self.seconds();
        (end - start) / SECONDS_PER_DAY
    }

    /// The requests that start on its first day and end within it, from the longest down.
    pub(super) fn requests(self) -> impl Iterator<Item = Self> {
        let Date {
            year, month, day, ..
        } = self.first;
        let month_days = end_of_month(year, month).day;
        let mut ends: Vec<Date> = (day..=month_days)
            .map(|day| Date::midnight(year, month, day))
            .collect();
        if day == 1 {
            ends.extend((month + 1..=12).map(|month| end_of_month(year, month)));
        }
        if (month, day) == (1, 1) {
            ends.extend((year + 1..=self.last.year).map(|year| end_of_month(year, 12)));
        }
        ends.retain(|&last| last <= self.last);
        ends.into_iter()
            .rev()
            .map(move |last| Self { last, ..self })
    }

    /// What is left of it after `day`, if anything is.
    pub(super) fn after(self, day: Date) -> Option<Self> {
        let first = Calendar::Gregorian.date(seconds(day) + SECONDS_PER_DAY);
        (first <= self.last).then_some(Self { first, ..self })
    }

    /// The size of a request.
    pub(super) fn size(self) -> i64 {
        let Self { first, last } = self;
        if first.day == 1 && last == end_of_month(last.year, last.month) {
            (last.year - first.year) * YEAR + (last.month - first.month + 1) * MONTH
        } else {
            last.day - first.day + 1
        }
    }

    /// The size of the longer half of a request. One day has none.
    pub(super) fn half_size(self) -> Option<i64> {
        let size = self.size();
        let unit = [YEAR, MONTH, 1].into_iter().find(|&unit| size > unit)?;
        Some((size / unit + 1) / 2 * unit)
    }

    /// Divides it into the requests for which `is_done` holds, and the gaps between those.
    pub(super) fn divide(self, is_done: impl Fn(Self) -> bool) -> (Vec<Self>, Vec<Self>) {
        let mut done = Vec::new();
        let mut gaps: Vec<Self> = Vec::new();
        let mut remainder = Some(self);
        while let Some(rest) = remainder {
            let day = rest.first;
            if let Some(request) = rest.requests().find(|&request| is_done(request)) {
                done.push(request);
                remainder = rest.after(request.last);
                continue;
            }
            match gaps.last_mut() {
                Some(gap) if gap.seconds().end == seconds(day) => gap.last = day,
                _ => gaps.push(Self { last: day, ..rest }),
            }
            remainder = rest.after(day);
        }
        (done, gaps)
    }
}

impl std::fmt::Display for Span {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} to {}", self.first.day_text(), self.last.day_text())
    }
}

fn end_of_month(year: i64, month: i64) -> Date {
    Date::midnight(year, month, Calendar::Gregorian.days_in_month(year, month))
}

fn seconds(day: Date) -> i64 {
    Calendar::Gregorian
        .seconds(day)
        .expect("a span has real days")
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn a_decade_is_halved_through_years_and_months_down_to_a_day() {
        let decade = Span::of_years(2011, 2020);
        let halves = std::iter::successors(Some(decade), |request| {
            let limit = request.half_size()?;
            decade.requests().find(|half| half.size() <= limit)
        });
        assert_eq!(
            halves.map(Span::days).collect::<Vec<_>>(),
            [3653, 1826, 1096, 731, 365, 181, 90, 59, 31, 16, 8, 4, 2, 1]
        );
    }

    #[test]
    fn runs_that_split_differently_get_every_day_once() {
        let mut random = ChaCha8Rng::seed_from_u64(5);
        let period = Span::of_years(2019, 2021);
        for _ in 0..10 {
            let mut fetched: Vec<Span> = Vec::new();
            // Each turn is a run that has its own limit, and is stopped after one request.
            while let Some(gap) = period.divide(|span| fetched.contains(&span)).1.pop() {
                let limit = [9, 16, 31, 100, 400, 800][random.random_range(0..6)];
                fetched.extend(gap.requests().find(|request| request.size() <= limit));
            }

            fetched.sort_by_key(|span| span.first);
            let is_joined = |pair: &[Span]| pair[0].seconds().end == pair[1].seconds().start;
            assert!(fetched.windows(2).all(is_joined));
            assert_eq!(fetched.iter().map(|span| span.days()).sum::<i64>(), 1096);
        }
    }
}

//! Dates in the calendars of the CF conventions.

pub(crate) const SECONDS_PER_DAY: i64 = 86_400;
pub(crate) const HOURS_PER_YEAR: f64 = 8760.0;
/// Days in each month of a common year.
pub(crate) const MONTH_DAYS: [i64; 12] = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
pub(crate) const MONTH_NAMES: [&str; 12] = [
    "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec",
];

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum Calendar {
    /// Proleptic: its leap years hold before 1582 too.
    #[default]
    Gregorian,
    Julian,
    NoLeap,
    AllLeap,
    Day360,
}

/// A date and time of day, in UTC.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Date {
    pub(crate) year: i64,
    /// 1 to 12.
    pub(crate) month: i64,
    /// From 1.
    pub(crate) day: i64,
    /// Since midnight. A zone offset may carry it outside the day.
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

    /// Reads `2019-01-31`, `1900-1-1 0:0:0`, `2019-01-31T06Z`, `2019/01/31 06:30 -06:00` and the
    /// like.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let (day_text, clock) = text
            .trim()
            .split_once(['T', 't', ' '])
            .unwrap_or((text.trim(), ""));
        let (year, rest) = day_text.split_once(['-', '/'])?;
        let (month, day) = rest.split_once(['-', '/']).unwrap_or((rest, "1"));
        let number = |text: &str, most: i64| {
            text.parse()
                .ok()
                .filter(|number| (0..=most).contains(number))
        };
        let date = Self {
            year: number(year, 9999)?,
            month: number(month, 12)?,
            day: number(day, 31)?,
            second: second_of_day(clock)?,
        };
        (date.month > 0 && date.day > 0).then_some(date)
    }
}

/// Reads a time of day with its zone, if any, as seconds after midnight UTC.
pub(crate) fn second_of_day(text: &str) -> Option<i64> {
    let text = text
        .to_lowercase()
        .replace("a. m.", "am")
        .replace("p. m.", "pm")
        .replace("a.m.", "am")
        .replace("p.m.", "pm");
    let text = text.replace("utc", "").replace("gmt", "").replace('z', "");
    let (clock, offset) = match text.find(['+', '-']) {
        Some(at) => {
            let zone = text[at + 1..].trim();
            let compact = zone.len() == 4 && zone.bytes().all(|byte| byte.is_ascii_digit());
            let seconds = if compact {
                clock_seconds(&format!("{}:{}", &zone[..2], &zone[2..]))?
            } else {
                clock_seconds(zone)?
            };
            (
                text[..at].trim(),
                if text[at..].starts_with('-') {
                    -seconds
                } else {
                    seconds
                },
            )
        }
        None => (text.trim(), 0),
    };
    let half_day = SECONDS_PER_DAY / 2;
    let local = match (clock.strip_suffix("am"), clock.strip_suffix("pm")) {
        (Some(morning), _) => clock_seconds(morning)? % half_day,
        (_, Some(afternoon)) => clock_seconds(afternoon)? % half_day + half_day,
        // UDUNITS allows an unsigned zone after a space, as in `00:00:00 0:00`.
        _ => match clock.split_once(' ') {
            Some((clock, zone)) => clock_seconds(clock)? - clock_seconds(zone)?,
            None => clock_seconds(clock)?,
        },
    };
    Some(local - offset)
}

fn clock_seconds(text: &str) -> Option<i64> {
    let text = text.trim();
    if text.is_empty() {
        return Some(0);
    }
    let parts: Vec<f64> = text
        .split(':')
        .map(|part| part.parse().ok())
        .collect::<Option<_>>()?;
    let sound = parts.len() <= 3
        && parts
            .iter()
            .zip([24.0, 59.0, 60.0])
            .all(|(part, most)| (0.0..=most).contains(part));
    sound.then(|| {
        parts
            .iter()
            .zip([3600.0, 60.0, 1.0])
            .map(|(part, unit)| part * unit)
            .sum::<f64>()
            .round() as i64
    })
}

impl Calendar {
    pub(crate) fn days_in_month(self, year: i64, month: i64) -> i64 {
        match (self, month) {
            (Self::Day360, _) => 30,
            (_, 2) => 28 + self.year_start(year + 1) - self.year_start(year) - 365,
            _ => MONTH_DAYS[month as usize - 1],
        }
    }

    /// Days from 1 January 1970 to 1 January of `year`. Julian days share the Gregorian count.
    fn year_start(self, year: i64) -> i64 {
        let past = year - 1;
        match self {
            Self::Gregorian => {
                365 * past + past.div_euclid(4) - past.div_euclid(100) + past.div_euclid(400)
                    - 719_162
            }
            Self::Julian => 365 * past + past.div_euclid(4) - 719_164,
            Self::NoLeap => 365 * (year - 1970),
            Self::AllLeap => 366 * (year - 1970),
            Self::Day360 => 360 * (year - 1970),
        }
    }

    /// Seconds since 1970 began, or `None` for a day that this calendar lacks.
    pub(crate) fn seconds(self, date: Date) -> Option<i64> {
        let earlier: i64 = (1..date.month)
            .map(|month| self.days_in_month(date.year, month))
            .sum();
        let days = self.year_start(date.year) + earlier + date.day - 1;
        (date.day <= self.days_in_month(date.year, date.month))
            .then_some(days * SECONDS_PER_DAY + date.second)
    }

    pub(crate) fn date(self, seconds: i64) -> Date {
        let days = seconds.div_euclid(SECONDS_PER_DAY);
        let year_days = (self.year_start(2370) - self.year_start(1970)) as f64 / 400.0;
        let mut year = 1972 + (days as f64 / year_days) as i64;
        while self.year_start(year) > days {
            year -= 1;
        }
        let (mut month, mut day) = (1, days - self.year_start(year) + 1);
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
        let elapsed =
            seconds.div_euclid(SECONDS_PER_DAY) - self.year_start(self.date(seconds).year);
        1 + if self == Self::Day360 {
            elapsed * 365 / 360
        } else {
            elapsed
        }
    }
}

/// The day of the week of a Gregorian instant; 0 is Sunday.
pub(crate) fn weekday(seconds: i64) -> i64 {
    (seconds.div_euclid(SECONDS_PER_DAY) + 4).rem_euclid(7)
}

impl std::fmt::Display for Date {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let minutes = self.second / 60;
        write!(
            f,
            "{:04}-{:02}-{:02}T{:02}:{:02}",
            self.year,
            self.month,
            self.day,
            minutes / 60,
            minutes % 60
        )
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    fn unix(text: &str) -> Option<i64> {
        Calendar::Gregorian.seconds(Date::parse(text)?)
    }

    #[test]
    fn known_instants() {
        // As `date -u -d … +%s` gives them.
        assert_eq!(unix("2021-08-26T12:00:00Z"), Some(1_629_979_200));
        assert_eq!(unix("2021/8/26 6:00 -06:00"), Some(1_629_979_200));
        assert_eq!(unix("2021-08-26 12:00 PM"), Some(1_629_979_200));
        assert_eq!(unix("1900-1-1 0:0:0.0"), Some(-2_208_988_800));
        assert_eq!(unix("1900-02-29"), None);
        assert_eq!(weekday(1_629_979_200), 4);
        // The day after 4 October 1582 was 15 October.
        assert_eq!(
            Calendar::Julian.seconds(Date::midnight(1582, 10, 5)),
            unix("1582-10-15")
        );
    }

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn dates_survive_the_round_trip(seconds in -70_000_000_000..70_000_000_000i64) {
            use Calendar::*;
            for calendar in [Gregorian, Julian, NoLeap, AllLeap, Day360] {
                prop_assert_eq!(calendar.seconds(calendar.date(seconds)), Some(seconds));
            }
        }

        #[test]
        fn what_parses_is_a_date(text in "[0-9]{1,4}[-/][0-9]{1,2}[-/][0-9]{1,2}[-0-9:TZ+. apmé]{0,14}") {
            if let Some(date) = Date::parse(&text) {
                prop_assert!((1..=12).contains(&date.month) && date.second.abs() <= 3 * SECONDS_PER_DAY);
            }
        }
    }
}

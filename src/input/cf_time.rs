//! Time coordinates as the CF conventions, and files that bend them, write them.

use crate::calendar::{Calendar, Date, SECONDS_PER_DAY};
use crate::record::Timestamp;

/// Ten thousand years, in seconds. A later or earlier time is a fill value or a fault.
const FURTHEST_SECONDS: f64 = 3.2e11;

/// A time coordinate as it is stored.
pub(super) struct Encoded<'a> {
    pub(super) values: &'a [f64],
    pub(super) units: &'a str,
    pub(super) calendar: &'a str,
    /// Whether an attribute says that it repeats every year.
    pub(super) is_climatology: bool,
}

/// The stamps of a time coordinate, and the calendar that they are in.
pub(super) fn decode(time: &Encoded) -> Result<(Vec<Timestamp>, Calendar), String> {
    let Some((unit, origin)) = time
        .units
        .to_lowercase()
        .split_once(" since ")
        .map(|(unit, origin)| (unit.trim().to_owned(), Date::parse(origin)))
    else {
        return labels(time).map(|stamps| (stamps, Calendar::Gregorian));
    };
    let unreadable = || format!("its time units `{}` are not understood", time.units);
    let origin = origin.ok_or_else(unreadable)?;
    let (origin_calendar, calendar) = calendars(time.calendar, origin)?;
    let start = origin_calendar.seconds(origin).ok_or_else(unreadable)?;
    let unit_seconds = match unit.trim_end_matches('s') {
        "nanosecond" => 1e-9,
        "microsecond" => 1e-6,
        "millisecond" => 1e-3,
        "" | "sec" | "second" => 1.0,
        "min" | "minute" => 60.0,
        "h" | "hr" | "hour" => 3600.0,
        "d" | "day" => 86_400.0,
        "month" => return in_months(time, origin, 1.0, calendar),
        "year" => return in_months(time, origin, 12.0, calendar),
        _ => return Err(unreadable()),
    };
    let seconds = time.values.iter().map(|&value| {
        let offset = value * unit_seconds;
        (offset.abs() < FURTHEST_SECONDS)
            .then(|| start + offset.round() as i64)
            .ok_or_else(|| out_of_range(value))
    });
    let seconds = seconds.collect::<Result<Vec<_>, _>>()?;
    // Years 0 and 1 stand for no year in particular.
    let no_year = seconds.iter().all(|&at| origin_calendar.date(at).year <= 1);
    if (time.is_climatology || no_year)
        && let Some(months) = as_months(&seconds, origin_calendar)
    {
        return Ok((months, calendar));
    }
    Ok((seconds.into_iter().map(Timestamp::At).collect(), calendar))
}

fn out_of_range(value: f64) -> String {
    format!("its time axis holds {value:e}, which is no date")
}

/// The calendar of the origin, and that of the dates. The `standard` one is Julian before October
/// 1582.
fn calendars(name: &str, origin: Date) -> Result<(Calendar, Calendar), String> {
    let calendar = match name.trim().to_lowercase().as_str() {
        "" | "standard" | "gregorian" if origin < Date::midnight(1582, 10, 15) => {
            return Ok((Calendar::Julian, Calendar::Gregorian));
        }
        "" | "standard" | "gregorian" | "proleptic_gregorian" => Calendar::Gregorian,
        "julian" => Calendar::Julian,
        "noleap" | "no_leap" | "365_day" | "365" => Calendar::NoLeap,
        "all_leap" | "366_day" | "366" => Calendar::AllLeap,
        "360_day" | "360" => Calendar::Day360,
        other => return Err(format!("its calendar `{other}` is not a CF calendar")),
    };
    Ok((calendar, calendar))
}

/// The months of a climatology that has at most one step in each.
fn as_months(seconds: &[i64], calendar: Calendar) -> Option<Vec<Timestamp>> {
    let months: Vec<Timestamp> = seconds
        .iter()
        .map(|&at| Timestamp::Month(calendar.date(at).month as usize - 1))
        .collect();
    let distinct = months
        .iter()
        .collect::<std::collections::HashSet<_>>()
        .len()
        == months.len();
    match months.len() {
        _ if distinct => Some(months),
        // Even steps of a twelfth of a year slip against the calendar's months.
        12 => Some((0..12).map(Timestamp::Month).collect()),
        _ => None,
    }
}

/// `months since` counts calendar months; each stamp is put in the middle of its month.
fn in_months(
    time: &Encoded,
    origin: Date,
    per_unit: f64,
    calendar: Calendar,
) -> Result<(Vec<Timestamp>, Calendar), String> {
    let stamp = |&value: &f64| {
        let count = origin.year * 12 + origin.month - 1
            + (value * per_unit + 1e-4).floor().clamp(-1e6, 1e6) as i64;
        let (year, month) = (count.div_euclid(12), count.rem_euclid(12));
        if !value.is_finite() || year.abs() > 9999 {
            return Err(out_of_range(value));
        }
        if (time.is_climatology || origin.year <= 1) && time.values.len() <= 12 {
            return Ok(Timestamp::Month(month as usize));
        }
        Ok(Timestamp::At(
            calendar
                .seconds(Date::midnight(year, month + 1, 15))
                .unwrap_or_default(),
        ))
    };
    Ok((
        time.values.iter().map(stamp).collect::<Result<_, _>>()?,
        calendar,
    ))
}

/// An axis with no origin: month numbers, or dates written as 20190131.
fn labels(time: &Encoded) -> Result<Vec<Timestamp>, String> {
    let counts_from = |first: f64| {
        time.values.len() == 12 && (0..12).all(|at| time.values[at].floor() == first + at as f64)
    };
    if counts_from(1.0) || counts_from(0.0) {
        return Ok((0..12).map(Timestamp::Month).collect());
    }
    let date = |&value: &f64| {
        let whole = (1e7..1e8).contains(&value).then_some(value as i64)?;
        let date = Date::parse(&format!(
            "{}-{}-{}",
            whole / 10_000,
            whole / 100 % 100,
            whole % 100
        ))?;
        Some(Timestamp::At(
            Calendar::Gregorian.seconds(date)?
                + (value.fract() * SECONDS_PER_DAY as f64).round() as i64,
        ))
    };
    match time.values.iter().map(date).collect() {
        Some(stamps) => Ok(stamps),
        None if time.values.len() == 1 => Ok(vec![Timestamp::None]),
        None => Err(format!(
            "its time axis has the units `{}`; it needs some like `hours since 1900-01-01`",
            time.units
        )),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    fn described(
        values: &[f64],
        units: &str,
        calendar: &str,
        is_climatology: bool,
    ) -> Result<String, String> {
        let (stamps, calendar) = decode(&Encoded {
            values,
            units,
            calendar,
            is_climatology,
        })?;
        Ok(stamps
            .iter()
            .map(|stamp| stamp.describe(calendar))
            .collect::<Vec<_>>()
            .join(" "))
    }

    #[test]
    fn providers_times_decode_as_cftime_decodes_them() {
        for (value, units, calendar, expected) in [
            (
                1_025_616.0,
                "hours since 1900-01-01 00:00:00.0",
                "gregorian",
                "2017-01-01T00:00",
            ),
            (
                1_451_606_400.0,
                "seconds since 1970-01-01",
                "proleptic_gregorian",
                "2016-01-01T00:00",
            ),
            (
                60.0,
                "minutes since 2015-01-01 00:30:00",
                "standard",
                "2015-01-01T01:30",
            ),
            (
                17_067_072.0,
                "hours since 1-1-1 00:00:0.0",
                "",
                "1948-01-01T00:00",
            ),
            (59.0, "days since 2000-01-01", "360_day", "2000-02-30T00:00"),
            (59.0, "days since 2000-01-01", "noleap", "2000-03-01T00:00"),
            (13.5, "months since 1960-01-01", "360", "1961-02-15T00:00"),
            (20_190_201.0, "", "", "2019-02-01T00:00"),
        ] {
            assert_eq!(
                described(&[value], units, calendar, false).unwrap(),
                expected,
                "{units}"
            );
        }
    }

    #[test]
    fn a_climatology_is_labelled_by_month() {
        assert_eq!(
            described(
                &[366.0, 1096.485, 8401.335],
                "hour since 0000-01-01 00:00:00",
                "",
                false
            )
            .unwrap(),
            "month 1 month 2 month 12"
        );
        assert_eq!(
            described(&[3890.5], "months since 1955-01-01 00:00:00", "", true).unwrap(),
            "month 3"
        );
        assert!(described(&[9.97e36], "days since 2000-01-01", "", false).is_err());
    }

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn every_unit_gives_the_same_instant(hours in -500_000..500_000i32, year in 1600..2400, calendar in "standard|noleap|360_day|julian") {
            let at = |value: f64, unit: &str| described(&[value], &format!("{unit} since {year}-3-1"), &calendar, false).unwrap();
            let hours = f64::from(hours);
            prop_assert_eq!(at(hours, "hours"), at(hours * 3600.0, "seconds"));
            prop_assert_eq!(at(hours, "hours"), at(hours / 24.0, "days"));
        }

        #[test]
        fn any_axis_gives_a_stamp_for_each_value_or_a_message(value in any::<f64>(), units in "(days|months|years|é)? ?(since )?[-0-9:T .]{0,20}") {
            match decode(&Encoded { values: &[value, 1.0], units: &units, calendar: "", is_climatology: false }) {
                Ok((stamps, _)) => prop_assert_eq!(stamps.len(), 2),
                Err(message) => prop_assert!(message.contains("time")),
            }
        }
    }
}

//! Time coordinates, as the CF conventions write them and as real files bend them.

use std::collections::HashSet;
use std::sync::Arc;

use crate::calendar::{Calendar, Date, SECONDS_PER_DAY, SECONDS_PER_HOUR};
use crate::record::Timestamp;

/// This is ten thousand years. A time further from its origin is a fill value or a fault.
const MAX_OFFSET_SECONDS: f64 = 3.2e11;
/// A count of months is clamped to this, far past [`MAX_YEAR`], so that it cannot overflow.
const MAX_OFFSET_MONTHS: f64 = 1e6;
/// A year must have four digits at most.
const MAX_YEAR: i64 = 9999;
/// The years 0 and 1 stand for no year in particular.
const LAST_NOMINAL_YEAR: i64 = 1;
/// A count this little short of a whole month is taken to be that month, rounded in storage.
const ROUNDING_MONTHS: f64 = 1e-4;
/// A step that is counted in months is stamped on this day.
const MIDDLE_OF_MONTH: i64 = 15;
/// The mean length of a Gregorian month.
const MEAN_MONTH_SECONDS: f64 = 2_629_746.0;
/// The `standard` calendar is Julian before this day.
const GREGORIAN_REFORM: Date = Date {
    year: 1582,
    month: 10,
    day: 15,
    second: 0,
};

/// What a file says of the interval that each of its steps covers. By default it says nothing.
#[derive(Debug, Clone, Default)]
pub(super) struct TimeBounds {
    /// The length of each step. It is empty if the file gives no bounds.
    pub(super) hours: Arc<[f64]>,
    /// The time from each stamp to the middle of its step. If it is empty, they are the same.
    pub(super) to_centre_seconds: Arc<[i64]>,
    /// Whether the steps are those that the provider wrote, so that nobody has averaged them since.
    pub(super) are_as_provided: bool,
}

/// The interval that one step covers.
#[derive(Debug, Clone, Copy)]
pub(super) struct Interval {
    pub(super) hours: f64,
    /// The time from its stamp to its middle.
    pub(super) to_centre_seconds: i64,
}

impl TimeBounds {
    /// The interval of the step at `index` in the file.
    pub(super) fn interval(&self, index: usize) -> Option<Interval> {
        Some(Interval {
            hours: *self.hours.get(index)?,
            to_centre_seconds: self.to_centre_seconds.get(index).copied().unwrap_or(0),
        })
    }
}

/// A time coordinate as it is stored.
pub(crate) struct Encoded<'a> {
    pub(crate) values: &'a [f64],
    /// For example, `hours since 1900-01-01`.
    pub(crate) units: &'a str,
    pub(crate) calendar: &'a str,
    /// Whether an attribute says that it repeats every year.
    pub(crate) is_climatology: bool,
}

/// What a time coordinate counts.
enum TimeUnit {
    Seconds(f64),
    /// Months of the calendar, whatever their length.
    Months(f64),
}

impl TimeUnit {
    /// Reads a unit's name in lower case, singular or plural.
    fn parse(name: &str) -> Option<Self> {
        Some(match name.trim().trim_end_matches('s') {
            "nanosecond" => Self::Seconds(1e-9),
            "microsecond" => Self::Seconds(1e-6),
            "millisecond" => Self::Seconds(1e-3),
            // The name `s` has just lost its only letter.
            "" | "sec" | "second" => Self::Seconds(1.0),
            "min" | "minute" => Self::Seconds(60.0),
            "h" | "hr" | "hour" => Self::Seconds(SECONDS_PER_HOUR),
            "d" | "day" => Self::Seconds(SECONDS_PER_DAY as f64),
            "month" => Self::Months(1.0),
            "year" => Self::Months(12.0),
            _ => return None,
        })
    }
}

/// The calendar in which an axis's origin is written, and the one in which its dates are shown.
struct Calendars {
    of_origin: Calendar,
    of_dates: Calendar,
}

impl Calendars {
    fn parse(name: &str, origin: Date) -> Result<Self, String> {
        let calendar = match name.trim().to_lowercase().as_str() {
            "" | "standard" | "gregorian" if origin < GREGORIAN_REFORM => {
                return Ok(Self {
                    of_origin: Calendar::Julian,
                    of_dates: Calendar::Gregorian,
                });
            }
            "" | "standard" | "gregorian" | "proleptic_gregorian" => Calendar::Gregorian,
            "julian" => Calendar::Julian,
            "noleap" | "no_leap" | "365_day" | "365" => Calendar::NoLeap,
            "all_leap" | "366_day" | "366" => Calendar::AllLeap,
            "360_day" | "360" => Calendar::Day360,
            other => return Err(format!("its calendar `{other}` is not a CF calendar")),
        };
        Ok(Self {
            of_origin: calendar,
            of_dates: calendar,
        })
    }
}

/// The stamps of a time coordinate, and the calendar that they are in.
pub(crate) fn decode(time: &Encoded) -> Result<(Vec<Timestamp>, Calendar), String> {
    let units = time.units.to_lowercase();
    let Some((unit, origin)) = units.split_once(" since ") else {
        return Ok((from_labels(time)?, Calendar::Gregorian));
    };

    let unreadable = || format!("its time units `{}` are not understood", time.units);
    let origin = Date::parse(origin).ok_or_else(unreadable)?;
    let calendars = Calendars::parse(time.calendar, origin)?;
    let origin_seconds = calendars.of_origin.seconds(origin).ok_or_else(unreadable)?;

    let stamps = match TimeUnit::parse(unit).ok_or_else(unreadable)? {
        TimeUnit::Seconds(per_unit) => {
            from_seconds(time, origin_seconds, per_unit, calendars.of_origin)?
        }
        TimeUnit::Months(per_unit) => from_months(time, origin, per_unit, calendars.of_dates)?,
    };
    Ok((stamps, calendars.of_dates))
}

/// The length of the unit that `units` counts in. That of months and years is their mean.
pub(super) fn seconds_per_unit(units: &str) -> Option<f64> {
    let units = units.to_lowercase();
    let (unit, _) = units.split_once(" since ")?;
    Some(match TimeUnit::parse(unit)? {
        TimeUnit::Seconds(seconds) => seconds,
        TimeUnit::Months(months) => months * MEAN_MONTH_SECONDS,
    })
}

/// The instant that lies `value` after the origin, if `units` counts calendar months or years.
pub(super) fn instant_by_months(value: f64, units: &str, calendar: Calendar) -> Option<i64> {
    let units = units.to_lowercase();
    let (unit, origin) = units.split_once(" since ")?;
    let TimeUnit::Months(per_unit) = TimeUnit::parse(unit)? else {
        return None;
    };
    let origin = Date::parse(origin)?;
    let offset_months = (value * per_unit).clamp(-MAX_OFFSET_MONTHS, MAX_OFFSET_MONTHS);
    let whole_months = (offset_months + ROUNDING_MONTHS).floor();
    let months = origin.year * 12 + origin.month - 1 + whole_months as i64;
    let year = months.div_euclid(12);
    let month = months.rem_euclid(12) + 1;

    let first = calendar.seconds(Date::midnight(year, month, 1))?;
    let share = (offset_months - whole_months).max(0.0);
    let days = (origin.day - 1) as f64 + share * calendar.days_in_month(year, month) as f64;
    Some(first + (days * SECONDS_PER_DAY as f64).round() as i64)
}

fn out_of_range(value: f64) -> String {
    format!("its time axis holds {value:e}, which is no date")
}

fn twelve_months() -> Vec<Timestamp> {
    (0..12).map(Timestamp::Month).collect()
}

/// Decodes an axis whose unit has a fixed length.
fn from_seconds(
    time: &Encoded,
    origin_seconds: i64,
    seconds_per_unit: f64,
    calendar: Calendar,
) -> Result<Vec<Timestamp>, String> {
    let mut instants = Vec::with_capacity(time.values.len());
    for &value in time.values {
        let offset_seconds = value * seconds_per_unit;
        if offset_seconds.is_nan() || offset_seconds.abs() >= MAX_OFFSET_SECONDS {
            return Err(out_of_range(value));
        }
        instants.push(origin_seconds + offset_seconds.round() as i64);
    }

    let has_no_year = instants
        .iter()
        .all(|&seconds| calendar.date(seconds).year <= LAST_NOMINAL_YEAR);
    if (time.is_climatology || has_no_year)
        && let Some(months) = climatology_months(&instants, calendar)
    {
        return Ok(months);
    }
    Ok(instants.into_iter().map(Timestamp::At).collect())
}

/// The months of a climatology, if it has at most one step in each.
fn climatology_months(instants: &[i64], calendar: Calendar) -> Option<Vec<Timestamp>> {
    let months: Vec<Timestamp> = instants
        .iter()
        .map(|&seconds| Timestamp::Month(calendar.date(seconds).month as usize - 1))
        .collect();

    let distinct: HashSet<&Timestamp> = months.iter().collect();
    if distinct.len() == months.len() {
        Some(months)
    } else if months.len() == 12 {
        // Even steps of a twelfth of a year slip against the calendar's months.
        Some(twelve_months())
    } else {
        None
    }
}

/// Decodes an axis that counts calendar months. Each stamp is put in the middle of its month.
fn from_months(
    time: &Encoded,
    origin: Date,
    months_per_unit: f64,
    calendar: Calendar,
) -> Result<Vec<Timestamp>, String> {
    let repeats_yearly = time.is_climatology || origin.year <= LAST_NOMINAL_YEAR;
    let is_climatology = repeats_yearly && time.values.len() <= 12;
    let origin_months = origin.year * 12 + origin.month - 1;

    let mut stamps = Vec::with_capacity(time.values.len());
    for &value in time.values {
        let offset_months = (value * months_per_unit + ROUNDING_MONTHS)
            .floor()
            .clamp(-MAX_OFFSET_MONTHS, MAX_OFFSET_MONTHS);
        let months = origin_months + offset_months as i64;
        let year = months.div_euclid(12);
        let month_index = months.rem_euclid(12);
        if !value.is_finite() || year.abs() > MAX_YEAR {
            return Err(out_of_range(value));
        }

        if is_climatology {
            stamps.push(Timestamp::Month(month_index as usize));
        } else {
            let middle = Date::midnight(year, month_index + 1, MIDDLE_OF_MONTH);
            let seconds = calendar.seconds(middle).expect("every month has a 15th");
            stamps.push(Timestamp::At(seconds));
        }
    }
    Ok(stamps)
}

/// Decodes an axis with no origin, which holds month numbers or dates written as 20190131.
fn from_labels(time: &Encoded) -> Result<Vec<Timestamp>, String> {
    if numbers_the_months(time.values, 1) || numbers_the_months(time.values, 0) {
        return Ok(twelve_months());
    }

    let dates = time.values.iter().copied().map(from_date_number).collect();
    match dates {
        Some(stamps) => Ok(stamps),
        None if time.values.len() == 1 => Ok(vec![Timestamp::None]),
        None => Err(format!(
            "its time axis has the units `{}`; it needs some like `hours since 1900-01-01`",
            time.units
        )),
    }
}

/// Whether the whole parts of `values` are the twelve numbers from `january` on.
fn numbers_the_months(values: &[f64], january: i32) -> bool {
    let whole_parts = values.iter().map(|value| value.floor());
    whole_parts.eq((january..january + 12).map(f64::from))
}

/// Reads a number of the form YYYYMMDD, whose fraction is the time of day.
fn from_date_number(value: f64) -> Option<Timestamp> {
    let has_eight_digits = (1e7..1e8).contains(&value);
    if !has_eight_digits {
        return None;
    }

    let digits = value as i64;
    let year = digits / 10_000;
    let month = digits / 100 % 100;
    let day = digits % 100;
    let date = Date::parse(&format!("{year}-{month}-{day}"))?;
    let midnight = Calendar::Gregorian.seconds(date)?;
    let second_of_day = (value.fract() * SECONDS_PER_DAY as f64).round() as i64;
    Some(Timestamp::At(midnight + second_of_day))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    fn axis<'a>(values: &'a [f64], units: &'a str, calendar: &'a str) -> Encoded<'a> {
        Encoded {
            values,
            units,
            calendar,
            is_climatology: false,
        }
    }

    /// The decoded stamps, separated by spaces.
    fn described(time: &Encoded) -> Result<String, String> {
        let (stamps, calendar) = decode(time)?;
        let texts: Vec<String> = stamps
            .iter()
            .map(|stamp| stamp.describe(calendar))
            .collect();
        Ok(texts.join(" "))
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
            let found = described(&axis(&[value], units, calendar)).unwrap();
            assert_eq!(found, expected, "{units}");
        }
    }

    #[test]
    fn a_climatology_is_labelled_by_month() {
        let in_year_zero = axis(
            &[366.0, 1096.485, 8401.335],
            "hour since 0000-01-01 00:00:00",
            "",
        );
        assert_eq!(
            described(&in_year_zero).unwrap(),
            "month 1 month 2 month 12"
        );

        let declared = Encoded {
            is_climatology: true,
            ..axis(&[3890.5], "months since 1955-01-01 00:00:00", "")
        };
        assert_eq!(described(&declared).unwrap(), "month 3");

        let fill_value = axis(&[9.97e36], "days since 2000-01-01", "");
        assert!(described(&fill_value).is_err());
    }

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn every_unit_gives_the_same_instant(
            hours in -500_000..500_000i32,
            year in 1600..2400,
            calendar in "standard|noleap|360_day|julian",
        ) {
            let instant = |value: f64, unit: &str| {
                let units = format!("{unit} since {year}-3-1");
                described(&axis(&[value], &units, &calendar)).unwrap()
            };
            let hours = f64::from(hours);
            prop_assert_eq!(instant(hours, "hours"), instant(hours * 3600.0, "seconds"));
            prop_assert_eq!(instant(hours, "hours"), instant(hours / 24.0, "days"));
        }

        #[test]
        fn any_axis_gives_a_stamp_for_each_value_or_a_message(
            value in any::<f64>(),
            units in "(days|months|years|é)? ?(since )?[-0-9:T .]{0,20}",
        ) {
            match decode(&axis(&[value, 1.0], &units, "")) {
                Ok((stamps, _)) => prop_assert_eq!(stamps.len(), 2),
                Err(message) => prop_assert!(message.contains("time")),
            }
        }
    }
}

//! Reading dates and times of day, as people and the CF conventions write them.

use std::ops::RangeInclusive;

use super::{Date, SECONDS_PER_DAY, SECONDS_PER_HOUR};

const SECONDS_PER_HALF_DAY: i64 = SECONDS_PER_DAY / 2;

/// One field of a time of day.
struct ClockField {
    max: f64,
    unit_s: f64,
}

/// Hours, minutes and seconds. The hour 24 ends a day, and the second 60 is a leap second.
const CLOCK_FIELDS: [ClockField; 3] = [
    ClockField {
        max: 24.0,
        unit_s: SECONDS_PER_HOUR,
    },
    ClockField {
        max: 59.0,
        unit_s: 60.0,
    },
    ClockField {
        max: 60.0,
        unit_s: 1.0,
    },
];

impl Date {
    /// Reads `2019-01-31`, `1900-1-1 0:0:0`, `2019-01-31T06Z`, `2019/01/31 06:30 -06:00` and the
    /// like. A date with no day is the first of its month.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        let (date, clock) = text.split_once(['T', 't', ' ']).unwrap_or((text, ""));
        let (year, rest) = date.split_once(['-', '/'])?;
        let (month, day) = rest.split_once(['-', '/']).unwrap_or((rest, "1"));
        Some(Self {
            year: number_in(0..=9999, year)?,
            month: number_in(1..=12, month)?,
            day: number_in(1..=31, day)?,
            second: second_of_day(clock)?,
        })
    }
}

/// Reads one number of a date, which must lie in `range`.
pub(crate) fn number_in(range: RangeInclusive<i64>, text: &str) -> Option<i64> {
    let number = text.parse().ok()?;
    range.contains(&number).then_some(number)
}

/// Reads a time of day with its zone, if any, as seconds after midnight UTC. No text is midnight.
pub(crate) fn second_of_day(text: &str) -> Option<i64> {
    let text = normalise(text);
    let Some(sign_index) = text.find(['+', '-']) else {
        return local_seconds(text.trim());
    };

    let (clock, zone) = text.split_at(sign_index);
    let local_s = local_seconds(clock.trim())?;
    let offset_s = zone_seconds(zone[1..].trim())?;
    if zone.starts_with('-') {
        Some(local_s + offset_s)
    } else {
        Some(local_s - offset_s)
    }
}

/// Puts `text` in lower case, spells `am` and `pm` in one way, and drops the names of UTC.
fn normalise(text: &str) -> String {
    text.to_lowercase()
        .replace("a. m.", "am")
        .replace("p. m.", "pm")
        .replace("a.m.", "am")
        .replace("p.m.", "pm")
        .replace("utc", "")
        .replace("gmt", "")
        .replace('z', "")
}

/// Reads the size of a zone's offset, written as `6`, `06:00` or `0600`.
fn zone_seconds(zone: &str) -> Option<i64> {
    let is_compact = zone.len() == 4 && zone.bytes().all(|byte| byte.is_ascii_digit());
    if is_compact {
        let (hours, minutes) = zone.split_at(2);
        clock_seconds(&format!("{hours}:{minutes}"))
    } else {
        clock_seconds(zone)
    }
}

/// Reads a time on a clock of 12 or 24 hours.
fn local_seconds(clock: &str) -> Option<i64> {
    if let Some(morning) = clock.strip_suffix("am") {
        return Some(clock_seconds(morning)? % SECONDS_PER_HALF_DAY);
    }
    if let Some(afternoon) = clock.strip_suffix("pm") {
        return Some(clock_seconds(afternoon)? % SECONDS_PER_HALF_DAY + SECONDS_PER_HALF_DAY);
    }

    // UDUNITS allows an unsigned zone after a space, as in `00:00:00 0:00`.
    match clock.split_once(' ') {
        Some((clock, zone)) => Some(clock_seconds(clock)? - clock_seconds(zone)?),
        None => clock_seconds(clock),
    }
}

/// Reads `6`, `6:30` or `06:30:15.5`, to the nearest second.
fn clock_seconds(text: &str) -> Option<i64> {
    let text = text.trim();
    if text.is_empty() {
        return Some(0);
    }

    let mut seconds = 0.0;
    for (index, numeral) in text.split(':').enumerate() {
        let field = CLOCK_FIELDS.get(index)?;
        let value: f64 = numeral.parse().ok()?;
        if !(0.0..=field.max).contains(&value) {
            return None;
        }
        seconds += value * field.unit_s;
    }
    Some(seconds.round() as i64)
}

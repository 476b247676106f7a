//! HURDAT2, the text format of the US National Hurricane Center (Landsea and Franklin 2013).
//!
//! ```text
//! EP182023,               OTIS,     22,
//! 20231025, 0645, L, HU, 16.8N,  99.9W, 140,  929, …,    5
//! ```

use std::io::BufRead;

use super::records::{Fault, FixRecord, Records, minute_of};
use crate::calendar::{Date, number_in};
use crate::grid::LonLat;
use crate::resource::cyclone::KM_PER_NAUTICAL_MILE;

// The fields of a fix, counted from 0. Older files lack the radius of maximum wind.
const DATE: usize = 0;
const CLOCK: usize = 1;
const LATITUDE: usize = 4;
const LONGITUDE: usize = 5;
const WIND: usize = 6;
const RADIUS: usize = 20;

/// The line before the fixes of a storm.
#[derive(Default)]
pub(super) struct Heading {
    id: String,
    name: String,
    /// How many of its fixes are still to come.
    fixes_left: usize,
}

impl Heading {
    /// An id is two letters for the basin, two digits for the storm, and the year.
    pub(super) fn parse(line: &str) -> Option<Self> {
        let mut fields = line
            .trim_start_matches('\u{feff}')
            .split(',')
            .map(str::trim);
        let id = fields.next()?;
        let (basin, digits) = id.split_at_checked(2)?;
        let is_id = basin.bytes().all(|byte| byte.is_ascii_uppercase())
            && digits.len() == 6
            && digits.bytes().all(|byte| byte.is_ascii_digit());
        let heading = Self {
            id: id.to_owned(),
            name: fields.next()?.to_owned(),
            fixes_left: fields.next()?.parse().ok()?,
        };
        is_id.then_some(heading)
    }

    fn check_complete(&self) -> Result<(), Fault> {
        if self.fixes_left == 0 {
            return Ok(());
        }
        Err(format!(
            "the storm `{}` lacks {} of the fixes that its heading counts. The file may be \
             truncated; download it again",
            self.id, self.fixes_left
        ))
    }
}

pub(super) fn read(text: impl BufRead, records: &mut Records) -> Result<(), Fault> {
    let mut storm = Heading::default();
    for (number, line) in (1..).zip(text.lines()) {
        let line = line.map_err(|error| {
            format!("cannot read it ({error}). It may be truncated or corrupt; download it again")
        })?;
        read_line(&line, &mut storm, records).map_err(|fault| format!("line {number}: {fault}"))?;
    }
    storm.check_complete()
}

fn read_line(line: &str, storm: &mut Heading, records: &mut Records) -> Result<(), Fault> {
    if line.trim().is_empty() {
        return Ok(());
    }
    if let Some(next) = Heading::parse(line) {
        return std::mem::replace(storm, next).check_complete();
    }

    storm.fixes_left = storm.fixes_left.saturating_sub(1);
    let fields: Vec<&str> = line.split(',').map(str::trim).collect();
    match fix(&fields, storm) {
        Some(record) => records.add(&record),
        None => Err(
            "it is neither the heading of a storm nor a fix, as HURDAT2 writes them. \
                     Download the file again, as plain text"
                .to_owned(),
        ),
    }
}

fn fix<'a>(fields: &[&str], storm: &'a Heading) -> Option<FixRecord<'a>> {
    let radius_miles: Option<f64> = match fields.get(RADIUS) {
        None | Some(&"") => None,
        Some(text) => Some(text.parse().ok()?),
    };
    Some(FixRecord {
        storm: &storm.id,
        name: &storm.name,
        track_type: "",
        minute: minute_of(date(fields.get(DATE)?, fields.get(CLOCK)?)?)?,
        eye: LonLat {
            lon: angle(fields.get(LONGITUDE)?, 'E', 'W')?,
            lat: angle(fields.get(LATITUDE)?, 'N', 'S')?,
        },
        wind_kt: Some(fields.get(WIND)?.parse().ok()?),
        radius_km: radius_miles.map(|miles| miles * KM_PER_NAUTICAL_MILE),
        agency_wind_kt: None,
        agency: "",
    })
}

/// Reads `20231025` and `0645`.
fn date(day: &str, clock: &str) -> Option<Date> {
    let hour = number_in(0..=24, clock.get(..2)?)?;
    let minute = number_in(0..=59, clock.get(2..)?)?;
    Some(Date {
        year: number_in(1000..=9999, day.get(..4)?)?,
        month: number_in(1..=12, day.get(4..6)?)?,
        day: number_in(1..=31, day.get(6..)?)?,
        second: 3600 * hour + 60 * minute,
    })
}

/// Reads degrees that end in the letter of their hemisphere.
fn angle(text: &str, positive: char, negative: char) -> Option<f64> {
    if let Some(degrees) = text.strip_suffix(positive) {
        return degrees.parse().ok();
    }
    let degrees: f64 = text.strip_suffix(negative)?.parse().ok()?;
    Some(-degrees)
}

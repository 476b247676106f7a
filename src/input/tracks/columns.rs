//! Tracks with one fix a row: the CSV and the layers of IBTrACS, and plain tables.

use std::borrow::Cow;
use std::io::Read;

use super::records::{Fault, FixRecord, Records, minute_of};
use crate::calendar::{Date, number_in};
use crate::grid::LonLat;
use crate::resource::cyclone::{KM_PER_NAUTICAL_MILE, M_S_PER_KNOT};
use crate::table::is_blank;
use crate::text::slug;

/// The second row of an IBTrACS file holds units, such as this one under `LAT`.
const LATITUDE_UNIT: &str = "degrees_north";

/// A column of numbers, with the factor that brings them to the unit of a [`FixRecord`].
#[derive(Clone, Copy)]
struct Scaled {
    column: usize,
    factor: f64,
}

/// Where a row holds each part of a fix.
pub(super) struct Columns {
    pub(super) is_ibtracs: bool,
    storm: usize,
    pub(super) time: usize,
    lon: usize,
    lat: usize,
    name: Option<usize>,
    track_type: Option<usize>,
    agency: Option<usize>,
    wind: Option<Scaled>,
    agency_wind: Option<Scaled>,
    radius: Option<Scaled>,
}

impl Columns {
    /// It is `None` unless the header is that of IBTrACS or of a plain table of tracks.
    pub(super) fn find(header: impl Iterator<Item = impl AsRef<str>>) -> Option<Self> {
        let headings: Vec<String> = header.map(|heading| slug(heading.as_ref())).collect();
        let find = |name: &str| headings.iter().position(|heading| heading == name);
        let scaled = |name: &str, factor: f64| find(name).map(|column| Scaled { column, factor });

        let columns = Self {
            is_ibtracs: find("sid").is_some(),
            storm: find("sid").or(find("storm"))?,
            time: find("iso_time").or(find("time"))?,
            lon: find("lon").or(find("longitude"))?,
            lat: find("lat").or(find("latitude"))?,
            name: find("name"),
            track_type: find("track_type"),
            agency: find("wmo_agency"),
            wind: scaled("usa_wind", 1.0)
                .or(scaled("wind_kt", 1.0))
                .or(scaled("wind_m_s", 1.0 / M_S_PER_KNOT)),
            // Without its agency, the time over which this wind is a mean is unknown.
            agency_wind: find("wmo_agency").and(scaled("wmo_wind", 1.0)),
            radius: scaled("usa_rmw", KM_PER_NAUTICAL_MILE).or(scaled("rmw_km", 1.0)),
        };
        (columns.wind.is_some() || columns.agency_wind.is_some()).then_some(columns)
    }

    /// The columns that are read.
    pub(super) fn used(&self) -> Vec<usize> {
        let mut used = vec![self.storm, self.time];
        used.extend([self.name, self.track_type, self.agency].iter().flatten());
        used.extend(self.numeric());
        used
    }

    /// Those of them that hold numbers.
    pub(super) fn numeric(&self) -> Vec<usize> {
        let mut numeric = vec![self.lon, self.lat];
        for scaled in [self.wind, self.agency_wind, self.radius].iter().flatten() {
            numeric.push(scaled.column);
        }
        numeric
    }

    /// Adds the fix of one row, of which `cell` gives the trimmed text in each column.
    pub(super) fn add_row<'a>(
        &self,
        cell: impl Fn(usize) -> Cow<'a, str>,
        records: &mut Records,
    ) -> Result<(), Fault> {
        self.add_fix(&cell, || minute(&cell(self.time)), records)
    }

    /// Does as [`add_row`](Self::add_row) does, with the time that `minute` gives.
    pub(super) fn add_fix<'a>(
        &self,
        cell: impl Fn(usize) -> Cow<'a, str>,
        minute: impl FnOnce() -> Result<i64, Fault>,
        records: &mut Records,
    ) -> Result<(), Fault> {
        if cell(self.lat) == LATITUDE_UNIT {
            return Ok(());
        }
        let text = |column: Option<usize>| column.map(&cell).unwrap_or_default();
        let amount = |scaled: Option<Scaled>| -> Result<Option<f64>, Fault> {
            match scaled {
                Some(it) => Ok(number(&cell(it.column))?.map(|value| value * it.factor)),
                None => Ok(None),
            }
        };

        let wind_kt = amount(self.wind)?;
        let agency_wind_kt = amount(self.agency_wind)?;
        if wind_kt.is_none() && agency_wind_kt.is_none() {
            return Ok(());
        }
        let (Some(lon), Some(lat)) = (number(&cell(self.lon))?, number(&cell(self.lat))?) else {
            return Err("it has a wind but no position. Complete the row, or remove it".to_owned());
        };
        records.add(&FixRecord {
            storm: &cell(self.storm),
            name: &text(self.name),
            track_type: &text(self.track_type),
            minute: minute()?,
            eye: LonLat { lon, lat },
            wind_kt,
            radius_km: amount(self.radius)?,
            agency_wind_kt,
            agency: &text(self.agency),
        })
    }
}

/// Reads a table whose first line is its header.
pub(super) fn read_text(
    text: impl Read,
    separator: u8,
    records: &mut Records,
) -> Result<(), Fault> {
    let damaged = |error: csv::Error| {
        format!("cannot read it ({error}). It may be truncated or corrupt; download it again")
    };
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .from_reader(text);
    let header = reader.byte_headers().map_err(damaged)?;
    let columns = Columns::find(header.iter().map(String::from_utf8_lossy))
        .ok_or("its header cannot be read. Put the names of the columns on the first line")?;

    let mut row = csv::ByteRecord::new();
    while reader.read_byte_record(&mut row).map_err(damaged)? {
        let cell = |column: usize| String::from_utf8_lossy(row[column].trim_ascii());
        columns.add_row(cell, records).map_err(|fault| {
            let line = row.position().map_or(0, csv::Position::line);
            format!("line {line}: {fault}")
        })?;
    }
    Ok(())
}

/// Reads a number with a decimal point or comma. No figure of a track has thousands to set apart.
fn number(text: &str) -> Result<Option<f64>, Fault> {
    if is_blank(text) {
        return Ok(None);
    }
    match text.parse().or_else(|_| text.replace(',', ".").parse()) {
        Ok(value) => Ok(Some(value)),
        Err(_) => Err(format!(
            "found `{text}` where a number belongs. Leave a missing value empty"
        )),
    }
}

/// Reads a time that starts with its year, since any other order of a date is ambiguous.
fn minute(text: &str) -> Result<i64, Fault> {
    let starts_with_year = text.find(['-', '/']) == Some(4);
    let date = usual_date(text).or_else(|| Date::parse(text).filter(|_| starts_with_year));
    date.and_then(minute_of).ok_or_else(|| {
        format!("found `{text}` where a time belongs. Write it as 2023-10-25 06:00, in UTC")
    })
}

/// Reads `2023-10-25 06:00`, with or without `:00`, several times as fast as [`Date::parse`].
fn usual_date(text: &str) -> Option<Date> {
    let (date, clock) = text.split_once(' ')?;
    let (year, rest) = date.split_once('-')?;
    let (month, day) = rest.split_once('-')?;
    let (hour, rest) = clock.split_once(':')?;
    let minute = rest.strip_suffix(":00").unwrap_or(rest);
    Some(Date {
        year: number_in(1000..=9999, year)?,
        month: number_in(1..=12, month)?,
        day: number_in(1..=31, day)?,
        second: 3600 * number_in(0..=23, hour)? + 60 * number_in(0..=59, minute)?,
    })
}

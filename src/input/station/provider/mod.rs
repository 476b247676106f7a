//! Providers' series of one place, turned into the columns that a typed table would have.
//!
//! Nothing here touches a file.

mod era5;
mod ndbc;
mod power;
mod select;

pub(super) use select::{MIN_VALID_SHARE, series_column_left_out};

use crate::calendar::{Calendar, Date, SECONDS_PER_DAY};
use crate::error::{Error, Result};
use crate::input::units::Affine;
use crate::record::Sampling;
use crate::table::Table;
use crate::text::Notice;

/// Two positions that differ by less than this are one place. ERA5's waves and its wind, for
/// example, come from the nearest nodes of two different grids.
const SAME_PLACE_DEG: f64 = 0.5;
/// A year has four digits.
const MAX_YEAR: f64 = 9999.0;
/// Steps that are at least this far apart are months.
const MIN_MONTH_SECONDS: i64 = 28 * SECONDS_PER_DAY;

/// What a provider's file holds.
#[derive(Debug, Clone, Default)]
pub(super) struct ProviderSeries {
    /// The time of each row on the file's own clock, in seconds since 1970.
    pub(super) times: Vec<i64>,
    /// Where two give the same quantity, the earlier is preferred.
    pub(super) columns: Vec<SeriesColumn>,
    /// Longitude and latitude.
    pub(super) place: Option<[f64; 2]>,
    /// The file's clock less UTC.
    pub(super) utc_offset_hours: f64,
    /// Whether the file leaves its clock unsaid.
    pub(super) is_clock_assumed: bool,
    pub(super) sampling: Option<Sampling>,
    /// Whether its radiation is stamped at the start of its interval, and not at the end.
    pub(super) is_stamped_at_start: bool,
    pub(super) notices: Vec<Notice>,
}

#[derive(Debug, Clone)]
pub(super) struct SeriesColumn {
    /// Its heading in a typed table, such as `hs_m` or `speed50_m_s`.
    pub(super) heading: String,
    /// One value for each time, in the file's unit. A missing one is NaN.
    pub(super) stored: Vec<f64>,
    /// The conversion to the unit that the heading names.
    pub(super) conversion: Affine,
}

impl SeriesColumn {
    pub(super) fn new(heading: &str, stored: Vec<f64>, conversion: Affine) -> Self {
        Self {
            heading: heading.to_owned(),
            stored,
            conversion,
        }
    }
}

impl ProviderSeries {
    /// Reads the `text` of the file `name`. The result is `None` if it is no provider's.
    pub(super) fn parse(name: &str, text: &str) -> Result<Option<Self>> {
        if let Some(series) = ndbc::parse(name, text)? {
            return Ok(Some(series));
        }
        if let Some(series) = power::parse(name, text)? {
            return Ok(Some(series));
        }
        era5::parse(name, text)
    }

    /// Takes ERA5's sums of radiation to cover a day if the steps are months, as they then do.
    pub(super) fn scale_monthly_sums(&mut self) {
        let is_month = |pair: &[i64]| pair[0].abs_diff(pair[1]) >= MIN_MONTH_SECONDS as u64;
        if self.times.len() < 2 || !self.times.windows(2).all(is_month) {
            return;
        }
        for column in &mut self.columns {
            let heading = match column.heading.as_str() {
                "ssrd_j_m2" => "ghi_w_m2",
                "fdir_j_m2" => "direct_w_m2",
                _ => continue,
            };
            column.heading = heading.to_owned();
            column.conversion.scale /= SECONDS_PER_DAY as f64;
        }
    }

    /// Adds the rows of the file `name`, which may hold other times or other columns.
    pub(super) fn append(&mut self, other: Self, name: &str) -> Result<()> {
        if let (Some(first), Some(second)) = (self.place, other.place)
            && !is_same_place(first, second)
        {
            return Err(Error::input(format!(
                "{name} is the series of {second:?}, and an earlier file is that of {first:?}. \
                 Name the files of one place"
            )));
        }
        let clock = |it: &Self| (it.utc_offset_hours, it.sampling, it.is_stamped_at_start);
        if clock(self) != clock(&other) {
            return Err(Error::input(format!(
                "{name} has another clock or step than an earlier file. Name the files of one \
                 product"
            )));
        }

        let earlier_rows = self.times.len();
        self.times.extend(other.times);
        for column in other.columns {
            let mut held = self.columns.iter();
            let same = held.position(|held| {
                held.heading == column.heading
                    && held.conversion == column.conversion
                    && held.stored.len() == earlier_rows
            });
            let index = same.unwrap_or_else(|| {
                let gap = vec![f64::NAN; earlier_rows];
                let empty = SeriesColumn::new(&column.heading, gap, column.conversion);
                self.columns.push(empty);
                self.columns.len() - 1
            });
            self.columns[index].stored.extend(column.stored);
        }
        for column in &mut self.columns {
            column.stored.resize(self.times.len(), f64::NAN);
        }

        self.place = self.place.or(other.place);
        for notice in other.notices {
            if !self.notices.contains(&notice) {
                self.notices.push(notice);
            }
        }
        Ok(())
    }
}

pub(super) fn is_same_place(first: [f64; 2], second: [f64; 2]) -> bool {
    let lon_deg = crate::grid::earth::wrap(first[0] - second[0]);
    lon_deg.abs() < SAME_PLACE_DEG && (first[1] - second[1]).abs() < SAME_PLACE_DEG
}

/// A longitude and a latitude as a place, if they lie on the globe.
pub(super) fn place_at(lon: f64, lat: f64) -> Option<[f64; 2]> {
    let west_or_east = if lon > 180.0 { lon - 360.0 } else { lon };
    (west_or_east.abs() <= 180.0 && lat.abs() <= 90.0).then_some([west_or_east, lat])
}

/// The place that a table gives in its columns. It fails if the rows are of several places.
fn place_in_columns(table: &Table) -> Result<Option<[f64; 2]>> {
    let lon_column = table.find(&["longitude", "lon"])?;
    let lat_column = table.find(&["latitude", "lat"])?;
    let Some((lon_column, lat_column)) = lon_column.zip(lat_column) else {
        return Ok(None);
    };

    let position = |row| [table.text(row, lon_column), table.text(row, lat_column)];
    if let Some(row) = (1..table.len()).find(|&row| position(row) != position(0)) {
        return Err(table.row_error(
            row,
            "is of another place than the first row. A table holds the series of one place; \
             download an area as NetCDF",
        ));
    }
    let lon = table.optional_number(0, lon_column)?;
    let lat = table.optional_number(0, lat_column)?;
    Ok(lon.zip(lat).and_then(|(lon, lat)| place_at(lon, lat)))
}

/// The seconds since 1970 of a year, month, day, hour and minute, if they are a date.
fn seconds_at([year, month, day, hour, minute]: [f64; 5]) -> Option<i64> {
    let whole = |number: f64, min: f64, max: f64| {
        ((min..=max).contains(&number) && number.fract() == 0.0).then_some(number as i64)
    };
    Calendar::Gregorian.seconds(Date {
        year: whole(year, 1000.0, MAX_YEAR)?,
        month: whole(month, 1.0, 12.0)?,
        day: whole(day, 1.0, 31.0)?,
        second: 3600 * whole(hour, 0.0, 24.0)? + 60 * whole(minute, 0.0, 59.0)?,
    })
}

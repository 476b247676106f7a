//! The NetCDF layout of IBTrACS: a row for each storm, of which the first `numobs` fixes are real.

use std::ops::Range;

use netcdf::{Extent, File, Variable};

use super::{attributes, classic, guard, hdf5};
use crate::calendar::{Calendar, Date};
use crate::error::{Error, Result};
use crate::grid::LonLat;
use crate::input::cf_time::seconds_per_unit;
use crate::input::file::Location;
use crate::input::tracks::records::{FixRecord, Records, nearest_minute};
use crate::resource::cyclone::KM_PER_NAUTICAL_MILE;

/// The variables that every such file has.
const REQUIRED: [&str; 5] = ["sid", "numobs", "time", "lon", "lat"];
/// The storms are read this many at a time, so that the whole record takes little memory.
const STORMS_PER_BLOCK: usize = 256;
/// IBTrACS has 6,840 values a storm in its largest variable, and some 14,000 storms.
const MAX_VALUES_PER_STORM: usize = 100_000;
const MAX_STORMS: usize = 1_000_000;
/// The years 1000 to 9999, in seconds since 1970.
const CREDIBLE_SECONDS: Range<f64> = -3.06e10..2.53e11;

/// Whether a NetCDF file is laid out in this way.
pub(in crate::input) fn is_in(location: &Location) -> Result<bool> {
    with_file(location, |file| {
        Ok(REQUIRED.iter().all(|name| file.variable(name).is_some()))
    })
}

pub(in crate::input) fn read(location: &Location, records: &mut Records) -> Result<()> {
    with_file(location, |file| {
        let time = file.variable("time");
        let clock = time.as_ref().and_then(Clock::of);
        let clock = clock.ok_or_else(|| location.damaged("`time` has no unit"))?;
        let (storm_count, row_length) = match time.as_ref().map(Variable::dimensions) {
            Some([storms, fixes]) if storms.len() <= MAX_STORMS => (storms.len(), fixes.len()),
            _ => return Err(location.damaged("`time` is not on `storm` and `date_time`")),
        };

        for first in (0..storm_count).step_by(STORMS_PER_BLOCK) {
            let block = Block {
                file,
                location,
                storms: first..storm_count.min(first + STORMS_PER_BLOCK),
                row_length,
            };
            block.read(&clock, records)?;
        }
        Ok(())
    })
}

fn with_file<T>(location: &Location, work: impl FnOnce(&File) -> Result<T>) -> Result<T> {
    classic::check_length(location)?;
    hdf5::locked(|| guard::catch_panic(location, || work(&super::open(location)?)))
}

/// How the file counts time.
struct Clock {
    origin_seconds: f64,
    seconds_per_unit: f64,
}

impl Clock {
    fn of(time: &Variable) -> Option<Self> {
        let units = attributes::units(time)?;
        let (_, origin) = units.split_once(" since ")?;
        Some(Self {
            origin_seconds: Calendar::Gregorian.seconds(Date::parse(origin)?)? as f64,
            seconds_per_unit: seconds_per_unit(&units)?,
        })
    }

    fn minute(&self, value: f64) -> Option<i64> {
        let seconds = self.origin_seconds + value * self.seconds_per_unit;
        CREDIBLE_SECONDS
            .contains(&seconds)
            .then(|| nearest_minute(seconds))
    }
}

/// Some consecutive storms of a file.
struct Block<'a> {
    file: &'a File,
    location: &'a Location,
    storms: Range<usize>,
    /// The room for the fixes of each storm.
    row_length: usize,
}

/// Texts of one length, each padded with zeros or spaces.
#[derive(Default)]
struct Texts {
    bytes: Vec<u8>,
    length: usize,
}

impl Texts {
    fn get(&self, index: usize) -> &str {
        let bytes = &self.bytes[index * self.length..][..self.length];
        str::from_utf8(bytes)
            .unwrap_or("")
            .trim_matches(['\0', ' '])
    }
}

impl Block<'_> {
    fn read(&self, clock: &Clock, records: &mut Records) -> Result<()> {
        let ids = self.texts("sid", 1)?;
        let names = self.texts("name", 1)?;
        let track_types = self.texts("track_type", 1)?;
        let counts = self.numbers("numobs", 1)?;
        let agencies = self.texts("wmo_agency", self.row_length)?;
        let of_fixes = |name: &str| self.numbers(name, self.row_length);
        let times = of_fixes("time")?;
        let lons = of_fixes("lon")?;
        let lats = of_fixes("lat")?;
        let winds_kt = of_fixes("usa_wind")?;
        let radii_miles = of_fixes("usa_rmw")?;
        let agency_winds_kt = of_fixes("wmo_wind")?;

        for (storm, count) in counts.into_iter().enumerate() {
            let id = ids.get(storm);
            let at_fault =
                |fault: &str| Error::file(&self.location.shown, format!("storm `{id}`: {fault}"));
            let count = self.row_length.min(count.unwrap_or(0.0) as usize);
            for index in (storm * self.row_length..).take(count) {
                if winds_kt[index].is_none() && agency_winds_kt[index].is_none() {
                    continue;
                }
                let minute = times[index].and_then(|value| clock.minute(value));
                let (Some(minute), Some(lon), Some(lat)) = (minute, lons[index], lats[index])
                else {
                    return Err(at_fault("a fix has no time or position. Download it again"));
                };
                let record = FixRecord {
                    storm: id,
                    name: names.get(storm),
                    track_type: track_types.get(storm),
                    minute,
                    eye: LonLat { lon, lat },
                    wind_kt: winds_kt[index],
                    radius_km: radii_miles[index].map(|miles| miles * KM_PER_NAUTICAL_MILE),
                    agency_wind_kt: agency_winds_kt[index],
                    agency: agencies.get(index),
                };
                records.add(&record).map_err(|fault| at_fault(&fault))?;
            }
        }
        Ok(())
    }

    /// A variable with `per_storm` numbers for each storm. All are `None` if the file lacks it.
    fn numbers(&self, name: &str, per_storm: usize) -> Result<Vec<Option<f64>>> {
        let count = self.storms.len() * per_storm;
        let Some(variable) = self.file.variable(name) else {
            return Ok(vec![None; count]);
        };
        let values: Vec<f64> = variable
            .get_values(self.extents(&variable)?)
            .map_err(|error| self.location.damaged_by(error))?;
        if values.len() != count {
            return Err(self.misshapen(name));
        }

        let fill = attributes::number(&variable, "_FillValue");
        let known = |value: f64| (value.is_finite() && Some(value) != fill).then_some(value);
        Ok(values.into_iter().map(known).collect())
    }

    /// A variable with `per_storm` texts for each storm. All are empty if the file lacks it.
    fn texts(&self, name: &str, per_storm: usize) -> Result<Texts> {
        let Some(variable) = self.file.variable(name) else {
            return Ok(Texts::default());
        };
        let length = variable.dimensions().last().map_or(0, |it| it.len());
        if variable.vartype().size() != 1 {
            return Err(self.misshapen(name));
        }
        let bytes = variable
            .get_raw_values(self.extents(&variable)?)
            .map_err(|error| self.location.damaged_by(error))?;
        if bytes.len() != self.storms.len() * per_storm * length {
            return Err(self.misshapen(name));
        }
        Ok(Texts { bytes, length })
    }

    /// All of a variable's values for the block's storms.
    fn extents(&self, variable: &Variable) -> Result<Vec<Extent>> {
        let mut extents = vec![Extent::from(self.storms.clone())];
        let mut per_storm: usize = 1;
        for dimension in variable.dimensions().iter().skip(1) {
            extents.push(Extent::from(0..dimension.len()));
            per_storm = per_storm.saturating_mul(dimension.len());
        }
        if per_storm > MAX_VALUES_PER_STORM {
            return Err(self.misshapen(&variable.name()));
        }
        Ok(extents)
    }

    fn misshapen(&self, name: &str) -> Error {
        let fault = format!(
            "`{name}` has another shape or type than in IBTrACS. Give the provider's own file, or \
             its CSV"
        );
        Error::file(&self.location.shown, fault)
    }
}

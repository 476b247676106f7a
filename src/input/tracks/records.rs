//! Fixes as the files record them, and the storms that they make.

use indexmap::IndexMap;

use crate::calendar::{Calendar, Date};
use crate::grid::{LonLat, earth};
use crate::resource::cyclone::{Fix, M_S_PER_KNOT, Storm};

/// What is wrong with a record, in words that end with the remedy. Its reader adds where it is.
pub(in crate::input) type Fault = String;

/// The strongest wind on record is 185 kt, so a much higher one is a fill or in another unit.
const MAX_WIND_KT: f64 = 200.0;
/// The widest storms stay well under this, so a larger radius is a fill or in another unit.
const MAX_RADIUS_KM: f64 = 1500.0;
const MAX_LONGITUDE_DEG: f64 = 720.0;
/// A storm needs this many 1-minute winds to do without those of its regional agency.
const MIN_OWN_WINDS: usize = 2;
/// An id that comes back after this long is a name that has been used again.
const MAX_PAUSE_MINUTES: i64 = 30 * 24 * 60;
/// Two fixes of one time that lie further apart than this belong to different storms.
const MAX_REPEAT_OFFSET_DEG: f64 = 2.0;
/// What the providers call a storm that has no name.
const NO_NAMES: [&str; 4] = ["", "UNNAMED", "NOT_NAMED", "NOT NAMED"];

// From the agencies' own means to 1-minute winds (Knapp and Kruk 2010).
const TEN_MINUTE_AGENCIES: [&str; 4] = ["reunion", "bom", "nadi", "wellington"];
const TEN_MINUTE_RATIO: f64 = 0.88;
const TOKYO_OFFSET_KT: f64 = 23.3;
const TOKYO_SLOPE: f64 = 0.6;

/// One row of a file. A number that is negative, like one that is absent, is missing.
pub(in crate::input) struct FixRecord<'a> {
    pub(in crate::input) storm: &'a str,
    pub(in crate::input) name: &'a str,
    /// IBTrACS marks side branches and tracks that are not yet reviewed here.
    pub(in crate::input) track_type: &'a str,
    pub(in crate::input) minute: i64,
    pub(in crate::input) eye: LonLat,
    /// The 1-minute wind.
    pub(in crate::input) wind_kt: Option<f64>,
    pub(in crate::input) radius_km: Option<f64>,
    /// The wind of the regional `agency`, over that agency's own time of averaging.
    pub(in crate::input) agency_wind_kt: Option<f64>,
    pub(in crate::input) agency: &'a str,
}

/// The records of one file, by storm.
#[derive(Default)]
pub(in crate::input) struct Records(IndexMap<String, StormRecords>);

#[derive(Default)]
struct StormRecords {
    name: Option<String>,
    is_provisional: bool,
    /// The last agency that was named, since the rows between its reports name none.
    agency: String,
    fixes: Vec<Fix>,
    agency_fixes: Vec<Fix>,
}

impl Records {
    pub(in crate::input) fn add(&mut self, record: &FixRecord) -> Result<(), Fault> {
        if record.track_type.contains("spur") {
            return Ok(());
        }
        record.check()?;

        let index = match self.0.get_index_of(record.storm) {
            Some(index) => index,
            None => {
                let storm = StormRecords::default();
                self.0.insert_full(record.storm.to_owned(), storm).0
            }
        };
        let storm = &mut self.0[index];
        if storm.name.is_none() && !NO_NAMES.contains(&record.name) {
            storm.name = Some(capitalised(record.name));
        }
        storm.is_provisional |= record.track_type.contains("PROVISIONAL");
        if !record.agency.is_empty() {
            storm.agency = record.agency.to_lowercase();
        }

        if let Some(wind_kt) = known_wind_kt(record.wind_kt)? {
            storm.fixes.push(record.fix(wind_kt));
        }
        if let Some(wind_kt) = known_wind_kt(record.agency_wind_kt)? {
            let converted_kt = one_minute_kt(wind_kt, &storm.agency);
            storm.agency_fixes.push(record.fix(converted_kt));
        }
        Ok(())
    }

    /// The storms that have a wind, in the file's order.
    pub(super) fn into_storms(self) -> Result<Vec<Storm>, Fault> {
        let mut storms = Vec::new();
        for (id, records) in self.0 {
            let mut fixes = records.fixes;
            if fixes.len() < MIN_OWN_WINDS && !records.agency_fixes.is_empty() {
                fixes = records.agency_fixes;
            }
            fixes.sort_by_key(|fix| fix.minute);
            check_repeats(&id, &fixes)?;
            fixes.dedup_by_key(|fix| fix.minute);

            for part in fixes.chunk_by(|a, b| b.minute - a.minute <= MAX_PAUSE_MINUTES) {
                storms.push(Storm {
                    id: id.clone(),
                    name: records.name.clone(),
                    is_provisional: records.is_provisional,
                    fixes: part.to_vec(),
                });
            }
        }
        if storms.is_empty() {
            return Err("it has no fix with a wind. Give a file of best tracks".to_owned());
        }
        Ok(storms)
    }
}

impl FixRecord<'_> {
    fn check(&self) -> Result<(), Fault> {
        let LonLat { lon, lat } = self.eye;
        if !(lon.abs() <= MAX_LONGITUDE_DEG && lat.abs() <= 90.0) {
            return Err(format!(
                "found longitude {lon} and latitude {lat}. Give degrees, and check that the two \
                 are not swapped"
            ));
        }
        if self.storm.is_empty() {
            return Err("it names no storm. Give the storm's id in every row".to_owned());
        }
        match self.radius_km {
            Some(km) if km > MAX_RADIUS_KM => Err(format!(
                "found a radius of maximum wind of {km:.0} km, which no storm has. Check its \
                 unit, and leave a missing one empty"
            )),
            _ => Ok(()),
        }
    }

    fn fix(&self, wind_kt: f64) -> Fix {
        Fix {
            minute: self.minute,
            eye: LonLat {
                lon: earth::wrap(self.eye.lon),
                lat: self.eye.lat,
            },
            wind_m_s: wind_kt * M_S_PER_KNOT,
            radius_km: self.radius_km.filter(|&km| km > 0.0),
        }
    }
}

fn known_wind_kt(wind_kt: Option<f64>) -> Result<Option<f64>, Fault> {
    match wind_kt {
        Some(kt) if kt > MAX_WIND_KT => Err(format!(
            "found a wind of {kt:.0} kt, and no storm has had more than {MAX_WIND_KT} kt. Check \
             its unit, and leave a missing wind empty"
        )),
        _ => Ok(wind_kt.filter(|&kt| kt >= 0.0)),
    }
}

fn one_minute_kt(wind_kt: f64, agency: &str) -> f64 {
    if agency == "tokyo" {
        (wind_kt / TEN_MINUTE_RATIO).max((wind_kt - TOKYO_OFFSET_KT) / TOKYO_SLOPE)
    } else if TEN_MINUTE_AGENCIES.contains(&agency) {
        wind_kt / TEN_MINUTE_RATIO
    } else {
        wind_kt
    }
}

/// Fails if a storm is in two places at once. Its `fixes` are in order of time.
fn check_repeats(id: &str, fixes: &[Fix]) -> Result<(), Fault> {
    for pair in fixes.windows(2) {
        let east_deg = earth::wrap(pair[1].eye.lon - pair[0].eye.lon);
        let north_deg = pair[1].eye.lat - pair[0].eye.lat;
        if pair[0].minute == pair[1].minute && east_deg.hypot(north_deg) > MAX_REPEAT_OFFSET_DEG {
            let time = Calendar::Gregorian.date(60 * pair[0].minute);
            return Err(format!(
                "the storm `{id}` is in two places at {time}. Give each storm an id of its own, \
                 and each fix its time of day"
            ));
        }
    }
    Ok(())
}

/// A name as it is written in prose: `OTIS` becomes `Otis`.
fn capitalised(name: &str) -> String {
    let mut written = String::new();
    let mut is_in_word = false;
    for letter in name.chars() {
        if is_in_word {
            written.extend(letter.to_lowercase());
        } else {
            written.extend(letter.to_uppercase());
        }
        is_in_word = letter.is_alphabetic();
    }
    written
}

/// The minutes from the start of 1970 to a date, if the calendar has that date.
pub(super) fn minute_of(date: Date) -> Option<i64> {
    let seconds = Calendar::Gregorian.seconds(date)?;
    Some(nearest_minute(seconds as f64)).filter(|_| date.year > 0)
}

pub(in crate::input) fn nearest_minute(seconds: f64) -> i64 {
    (seconds / 60.0).round() as i64
}

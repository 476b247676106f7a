//! The clock of a table of radiation, on which the sun's position depends.

use super::sunshine::{Clock, Reading, Sunshine, judged_quantity};
use super::{Accumulation, HOURLY_JOULES, SolarKeys, StampAt};
use crate::calendar::{Calendar, HOURS_PER_DAY};
use crate::error::{Result, ensure};
use crate::grid::LonLat;
use crate::input::station::{Station, StationFile};
use crate::record::Sampling;
use crate::table::TIME;
use crate::text::Notice;

/// Moves each step of a table to the middle of its interval, and checks it by the sun.
pub(super) fn centre_steps(station: &mut Station, file: &StationFile) -> Result<Vec<Notice>> {
    let keys: SolarKeys = file.spec.own()?;
    let record = &mut station.record;
    record.interval_hours = interval_hours(record.interval_hours, &keys, file);
    if record.interval_hours >= HOURS_PER_DAY {
        record.sampling = Sampling::Mean;
        return judge(station, file, None);
    }
    if file.table.find(TIME)?.is_none() {
        return Err(file.table.error(
            "has no `time` column, which the sun's position needs. Add one, in UTC or with its \
             offset",
        ));
    }

    let stamp = keys.stamp.unwrap_or(StampAt::End);
    record.timeline = file.shifted_timeline(stamp.seconds_to_centre(record.interval_hours))?;
    if record.timeline.has_one_day_a_month() {
        record.timeline.weigh_mean_days(Calendar::Gregorian);
    }

    let clock = Clock {
        stamp,
        utc_offset_hours: file.spec.utc_offset_hours.unwrap_or(0.0),
        may_be_thinned: keys.accumulation.is_none(),
    };
    judge(station, file, Some(clock))
}

/// The hours that each value tells the mean radiation of, in steps of `step_hours`.
fn interval_hours(step_hours: f64, keys: &SolarKeys, file: &StationFile) -> f64 {
    match keys.accumulation {
        Some(Accumulation::Hourly) if step_hours >= HOURS_PER_DAY => step_hours,
        None | Some(Accumulation::Hourly) if file.has_conversion(HOURLY_JOULES) => 1.0,
        _ if step_hours >= HOURS_PER_DAY => step_hours,
        Some(Accumulation::Hourly) => step_hours.min(1.0),
        Some(Accumulation::ThreeHourly) => step_hours.min(3.0),
        _ => step_hours,
    }
}

fn judge(station: &Station, file: &StationFile, clock: Option<Clock>) -> Result<Vec<Notice>> {
    let record = &station.record;
    let Some(quantity) = judged_quantity(record) else {
        return Ok(Vec::new());
    };
    let steps = record.timeline.steps.iter().copied();
    let values = station.values(quantity).unwrap_or_default();
    let sunshine = Sunshine {
        record,
        quantity,
        place: station.place.map(|[lon, lat]| LonLat { lon, lat }),
        values: steps.zip(values.iter().copied()).collect(),
    };
    let reading = Reading {
        sum_hours: None,
        clock,
        is_table: true,
    };
    sunshine
        .judge(&reading)
        .map_err(|fault| file.table.error(&fault))
}

/// Fails if a table has no place.
pub(super) fn check_for_map(station: &Station) -> Result<()> {
    ensure(
        station.place.is_some(),
        "at",
        "the sun's position needs the series' place; add `at = [lon, lat]` beside its `path`",
    )
}

//! The clock of a table of radiation, on which the sun's position depends.

use super::{HOURLY_JOULES, SolarKeys, StampAt, is_radiation};
use crate::conversions::DEGREES_PER_HOUR;
use crate::error::{Result, ensure};
use crate::input::station::{Station, StationFile};
use crate::record::Sampling;
use crate::table::TIME;
use crate::text::Notice;

/// Afternoon clouds move the middle of the sunshine by less than this.
const MAX_NOON_ERROR_HOURS: f64 = 1.75;

/// Moves each step of a table to the middle of its interval, and checks the clock by the sun.
pub(super) fn centre_steps(station: &mut Station, file: &StationFile) -> Result<()> {
    let record = &mut station.record;
    if file.conversions.contains(&HOURLY_JOULES) {
        record.interval_hours = 1.0;
    }
    if record.interval_hours >= 24.0 {
        record.sampling = Sampling::Mean;
        return Ok(());
    }
    if file.table.find(TIME)?.is_none() {
        return Err(file.table.error(
            "has no `time` column, which the sun's position needs. Add one, in UTC or with its \
             offset",
        ));
    }

    let keys: SolarKeys = file.spec.own()?;
    let stamp = keys.stamp.unwrap_or(StampAt::End);
    record.timeline = file.shifted_timeline(stamp.seconds_to_centre(record.interval_hours))?;

    if let Some(hours) = noon_error_hours(station)
        && hours.abs() > MAX_NOON_ERROR_HOURS
    {
        return Err(file.table.error(&format!(
            "has its sunshine {:.1} h from the sun's own noon at that longitude. Its times are \
             read as UTC: if they are local, write them as 2019-01-31 06:00 -06:00, or in a \
             pipeline add `utc_offset_hours = {hours:.0}` to this input",
            hours.abs()
        )));
    }
    Ok(())
}

/// How long after solar noon the middle of the day's radiation falls.
///
/// This is the circular mean of the hour angle, weighted by the radiation. It is `None` for a
/// record that cannot show it.
fn noon_error_hours(station: &Station) -> Option<f64> {
    const MAX_INTERVAL_HOURS: f64 = 3.0;
    const MIN_DAYS: f64 = 7.0;
    /// Under the midnight sun the day has no clear middle, and the mean vector is shorter than
    /// this.
    const MIN_MEAN_LENGTH: f64 = 0.3;

    let record = &station.record;
    if record.interval_hours > MAX_INTERVAL_HOURS || record.timeline.days() < MIN_DAYS {
        return None;
    }
    let [lon, _] = station.place?;
    let column = record.quantities.iter().position(is_radiation)?;

    let mut sum_of_sines = 0.0;
    let mut sum_of_cosines = 0.0;
    let mut total = 0.0;
    for (step, &radiation) in record.timeline.steps.iter().zip(&station.columns[column]) {
        if radiation > 0.0 {
            let hour_angle = (DEGREES_PER_HOUR * (step.time?.hour - 12.0) + lon).to_radians();
            sum_of_sines += radiation * hour_angle.sin();
            sum_of_cosines += radiation * hour_angle.cos();
            total += radiation;
        }
    }

    let mean_angle_deg = sum_of_sines.atan2(sum_of_cosines).to_degrees();
    let has_middle = sum_of_sines.hypot(sum_of_cosines) > MIN_MEAN_LENGTH * total;
    has_middle.then_some(mean_angle_deg / DEGREES_PER_HOUR)
}

pub(super) fn require_place(station: &Station) -> Result<Vec<Notice>> {
    ensure(
        station.place.is_some(),
        "at",
        "the sun's position needs the series' place; add `at = [lon, lat]` beside its `path`",
    )?;
    Ok(Vec::new())
}

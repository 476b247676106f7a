//! A table's sums of radiation over other periods than an hour, such as ERA5-Land's since 00 UTC.

use super::{Accumulation, HOURLY_JOULES, RADIATION, SolarKeys};
use crate::calendar::HOURS_PER_DAY;
use crate::error::Result;
use crate::input::station::StationFile;
use crate::table::TIME;

const HOUR_SECONDS: i64 = 3600;
const DAY_SECONDS: i64 = 24 * HOUR_SECONDS;
/// Within a day, a running sum falls only by rounding. Sunshine itself falls as far as it rises.
const MAX_FALL_PER_RISE: f64 = 0.02;
/// In steps further apart than this, every afternoon may lie between two days' steps.
const MAX_TELLING_STEP_SECONDS: i64 = 3 * HOUR_SECONDS;

/// A row of the table, at its time in UTC.
#[derive(Clone, Copy)]
struct Sum {
    row: usize,
    seconds: i64,
    j_m2: f64,
}

impl Sum {
    /// When a running sum began. The one at 00 UTC is that of the whole day before.
    fn day_start(self) -> i64 {
        (self.seconds - 1).div_euclid(DAY_SECONDS) * DAY_SECONDS
    }
}

/// Turns the `values` under `heading` into J/m² an hour, as `accumulation` says.
pub(super) fn to_hourly(file: &StationFile, heading: &str, values: &mut [f64]) -> Result<()> {
    let keys: SolarKeys = file.spec.own()?;
    let sums = in_time_order(file, values)?;
    let step_seconds = usual_step_seconds(&sums);

    let hours = match (keys.accumulation, step_seconds) {
        (Some(Accumulation::SinceMidnight), Some(step_seconds)) => {
            let step_seconds = step_seconds.min(DAY_SECONDS);
            return take_differences(file, heading, &sums, step_seconds, values);
        }
        (None, Some(step_seconds)) if seem_running(&sums, step_seconds) => {
            return Err(file.table.error(&format!(
                "has sums under `{heading}` that grow through each UTC day or cover all of it, \
                 as ERA5-Land's do, and not sums of an hour. Add `accumulation = \"since_00utc\"` \
                 to this input, or `--set accumulation=since_00utc` to `seascreen plant`"
            )));
        }
        (Some(Accumulation::Step), Some(seconds)) => seconds as f64 / HOUR_SECONDS as f64,
        (Some(Accumulation::ThreeHourly), _) => 3.0,
        (Some(Accumulation::Daily), _) => HOURS_PER_DAY,
        _ => return Ok(()),
    };
    values.iter_mut().for_each(|value| *value /= hours);
    Ok(())
}

/// The rows that have a value. There are none if the table has no times.
fn in_time_order(file: &StationFile, values: &[f64]) -> Result<Vec<Sum>> {
    let Some(column) = file.table.find(TIME)? else {
        return Ok(Vec::new());
    };
    let offset_seconds = (HOUR_SECONDS as f64 * file.spec.utc_offset_hours.unwrap_or(0.0)) as i64;
    let mut sums = Vec::new();
    for (row, time) in file.table.times(column)?.into_iter().enumerate() {
        sums.push(Sum {
            row,
            seconds: time - offset_seconds,
            j_m2: values[row],
        });
    }
    sums.retain(|sum| !sum.j_m2.is_nan());
    sums.sort_by_key(|sum| sum.seconds);
    Ok(sums)
}

fn usual_step_seconds(sums: &[Sum]) -> Option<i64> {
    let steps = sums.windows(2).map(|it| it[1].seconds - it[0].seconds);
    let mut steps: Vec<i64> = steps.filter(|&seconds| seconds > 0).collect();
    steps.sort_unstable();
    steps.get(steps.len() / 2).copied()
}

/// How far the sums rise in all within their days, and how far they fall.
fn rise_and_fall(sums: &[Sum]) -> (f64, f64) {
    let mut rise = 0.0;
    let mut fall = 0.0;
    for pair in sums.windows(2) {
        if pair[0].day_start() == pair[1].day_start() {
            rise += (pair[1].j_m2 - pair[0].j_m2).max(0.0);
            fall += (pair[0].j_m2 - pair[1].j_m2).max(0.0);
        }
    }
    (rise, fall)
}

fn seem_running(sums: &[Sum], step_seconds: i64) -> bool {
    let (rise, fall) = rise_and_fall(sums);
    let grows = fall < MAX_FALL_PER_RISE * rise;
    let are_whole_days = sums.iter().all(|sum| sum.seconds % DAY_SECONDS == 0);
    let is_too_high = |sum: &Sum| !RADIATION.allows(HOURLY_JOULES.apply(sum.j_m2) as f32);
    if sums.iter().any(|sum| sum.j_m2 > 0.0 && is_too_high(sum)) {
        return grows || are_whole_days;
    }

    // Winter's sums stay within an hour's range, but they last to the end of each day.
    let ends = sums.iter().filter(|sum| sum.seconds % DAY_SECONDS == 0);
    grows && step_seconds <= MAX_TELLING_STEP_SECONDS && ends.count() > 1
}

/// Gives each row what was added to the running sum in its step. A row after a gap is left blank.
fn take_differences(
    file: &StationFile,
    heading: &str,
    sums: &[Sum],
    step_seconds: i64,
    values: &mut [f64],
) -> Result<()> {
    let (rise, fall) = rise_and_fall(sums);
    if fall > MAX_FALL_PER_RISE * rise {
        return Err(file.table.error(&format!(
            "has values under `{heading}` that fall within the UTC day, which sums since 00 UTC \
             never do. Remove `accumulation`, or give the table's clock with `utc_offset_hours`"
        )));
    }

    let step_hours = step_seconds as f64 / HOUR_SECONDS as f64;
    let mut previous: Option<Sum> = None;
    for &sum in sums {
        let start = sum.seconds - step_seconds;
        let earlier = previous.filter(|it| it.seconds == start && start > sum.day_start());
        let added_j_m2 = match earlier {
            Some(earlier) => (sum.j_m2 - earlier.j_m2).max(0.0),
            None if start == sum.day_start() => sum.j_m2,
            None => f64::NAN,
        };
        values[sum.row] = added_j_m2 / step_hours;
        previous = Some(sum);
    }

    if values.iter().all(|value| value.is_nan()) {
        return Err(file.table.error(&format!(
            "has sums since 00 UTC under `{heading}` that cover no whole step. Give every hour, \
             or each day's sum at 00 UTC"
        )));
    }
    Ok(())
}

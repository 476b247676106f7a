//! Decoding a time coordinate and its bounds.

use std::sync::Arc;

use netcdf::{File, Variable};

use super::attributes;
use super::coordinate::unpacked_values;
use crate::calendar::{Calendar, HOURS_PER_DAY, SECONDS_PER_DAY};
use crate::input::cf_time::{self, Encoded, TimeBounds};
use crate::record::Timestamp;

/// A step at least this long is a month or more. It is a day short of February.
const MIN_MONTH_DAYS: f64 = 27.0;
const MINUTES_PER_DAY: f64 = 1440.0;

#[derive(Debug, Clone)]
pub(super) struct TimeAxis {
    pub(super) stamps: Arc<[Timestamp]>,
    pub(super) bounds: TimeBounds,
    pub(super) calendar: Calendar,
}

impl TimeAxis {
    /// The one step of a variable that has no time.
    pub(super) fn timeless() -> Self {
        Self {
            stamps: Arc::from([Timestamp::None]),
            bounds: TimeBounds::default(),
            calendar: Calendar::Gregorian,
        }
    }
}

pub(super) fn time_axis(
    file: &File,
    variable: &Variable,
    mut values: Vec<f64>,
) -> Result<TimeAxis, String> {
    if values.is_empty() {
        return Err("it has no time steps".to_owned());
    }
    let units = attributes::text(variable, "units");
    let calendar_name = attributes::text(variable, "calendar");
    let is_climatology =
        variable.attribute("climatology").is_some() || variable.attribute("modulo").is_some();

    // A monthly mean that is stamped at its end belongs to the month before its stamp, so long
    // steps are stamped anew in their middle.
    let units_per_day = units_per_day(&units);
    let mut hours = Vec::new();
    if let Some(bounds) = step_bounds(file, variable, values.len())
        && bounds[0].length() >= MIN_MONTH_DAYS * units_per_day
    {
        for (value, step) in values.iter_mut().zip(bounds) {
            *value = (step.start + step.end) / 2.0;
            hours.push(step.length() / units_per_day * HOURS_PER_DAY);
        }
    }

    let (mut stamps, calendar) = cf_time::decode(&Encoded {
        values: &values,
        units: &units,
        calendar: &calendar_name,
        is_climatology,
    })?;
    // An annual mean belongs to no month, whatever its stamp.
    if has_yearly_resolution(file) && stamps.len() == 1 {
        stamps[0] = Timestamp::None;
    }

    Ok(TimeAxis {
        stamps: stamps.into(),
        bounds: TimeBounds {
            hours: hours.into(),
        },
        calendar,
    })
}

/// Any unit but days, hours and minutes is taken to be seconds.
fn units_per_day(units: &str) -> f64 {
    match units.to_lowercase().get(..2) {
        Some("da") => 1.0,
        Some("ho") => HOURS_PER_DAY,
        Some("mi") => MINUTES_PER_DAY,
        _ => SECONDS_PER_DAY as f64,
    }
}

/// The interval that a step covers, in the units of its axis.
struct StepBounds {
    start: f64,
    end: f64,
}

impl StepBounds {
    fn length(&self) -> f64 {
        self.end - self.start
    }
}

/// The bounds of each step, if the axis names a variable that holds all of them.
fn step_bounds(file: &File, time: &Variable, steps: usize) -> Option<Vec<StepBounds>> {
    let variable = file.variable(&attributes::text(time, "bounds"))?;
    let values = unpacked_values(&variable).ok()?;
    if values.len() != 2 * steps || !values.iter().all(|value| value.is_finite()) {
        return None;
    }

    let (pairs, _) = values.as_chunks();
    Some(
        pairs
            .iter()
            .map(|&[start, end]| StepBounds { start, end })
            .collect(),
    )
}

/// Whether the file gives its resolution as one year, written as an ISO 8601 duration.
fn has_yearly_resolution(file: &File) -> bool {
    let Some(attribute) = file.attribute("time_coverage_resolution") else {
        return false;
    };
    let resolution = attribute.value().and_then(String::try_from);
    matches!(resolution.as_deref(), Ok("P01Y" | "P1Y"))
}

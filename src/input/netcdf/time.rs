//! Decoding a time coordinate and its bounds.

use std::sync::Arc;

use netcdf::{File, Variable};

use super::attributes;
use super::coordinate::unpacked_values;
use crate::calendar::{Calendar, SECONDS_PER_HOUR};
use crate::input::cf_time::{self, Encoded, TimeBounds};
use crate::record::{MIN_MONTH_HOURS, Timestamp};

/// No step is longer than a thousand years. Bounds that are further apart are fill values.
const MAX_STEP_SECONDS: f64 = 3.2e10;
/// Two steps overlap if they share more than this much of the shorter, which allows for rounding.
const MAX_SHARED_FRACTION: f64 = 0.1;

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

    let mut bounds = TimeBounds::default();
    let mut steps = Vec::new();
    if let Some(unit_seconds) = cf_time::seconds_per_unit(&units)
        && let Some(found) = step_bounds(file, variable, &values, unit_seconds)
    {
        bounds = measure_steps(&found, &mut values, unit_seconds);
        steps = found;
    }

    let (mut stamps, calendar) = cf_time::decode(&Encoded {
        values: &values,
        units: &units,
        calendar: &calendar_name,
        is_climatology,
    })?;
    if !bounds.to_centre_seconds.is_empty()
        && let Some(by_calendar) = measure_months(&steps, &stamps, &units, calendar)
    {
        bounds = by_calendar;
    }
    bounds.are_as_provided = has_version_of_each_step(file, values.len());

    // An annual mean belongs to no month, whatever its stamp.
    if has_yearly_resolution(file) && stamps.len() == 1 {
        stamps[0] = Timestamp::None;
    }

    Ok(TimeAxis {
        stamps: stamps.into(),
        bounds,
        calendar,
    })
}

/// The length and the middle of each step.
///
/// A monthly mean that is stamped at its end belongs to the month before its stamp, so the `values`
/// of long steps are moved to their middle. Short steps keep their stamps, by which they are
/// matched with those of other variables.
fn measure_steps(steps: &[StepBounds], values: &mut [f64], unit_seconds: f64) -> TimeBounds {
    let hours_of = |step: &StepBounds| step.length() * unit_seconds / SECONDS_PER_HOUR;
    let hours = steps.iter().map(hours_of).collect();
    // The bounds of a climatology span all its years, so their middle says nothing.
    if steps.windows(2).any(|pair| pair[0].overlaps(&pair[1])) {
        return TimeBounds {
            hours,
            ..TimeBounds::default()
        };
    }

    let mut to_centre_seconds = Vec::with_capacity(steps.len());
    for (value, step) in values.iter_mut().zip(steps) {
        let centre = step.start.midpoint(step.end);
        if hours_of(step) >= MIN_MONTH_HOURS {
            *value = centre;
        }
        to_centre_seconds.push(((centre - *value) * unit_seconds).round() as i64);
    }
    TimeBounds {
        hours,
        to_centre_seconds: to_centre_seconds.into(),
        ..TimeBounds::default()
    }
}

/// The true length and middle of dated steps that are counted in months or years, which vary.
fn measure_months(
    steps: &[StepBounds],
    stamps: &[Timestamp],
    units: &str,
    calendar: Calendar,
) -> Option<TimeBounds> {
    let mut hours = Vec::new();
    let mut to_centre_seconds = Vec::new();
    for (step, stamp) in steps.iter().zip(stamps) {
        let Timestamp::At(seconds) = stamp else {
            return None;
        };
        let start = cf_time::instant_by_months(step.start, units, calendar)?;
        let end = cf_time::instant_by_months(step.end, units, calendar)?;
        hours.push((end - start) as f64 / SECONDS_PER_HOUR);
        to_centre_seconds.push(start.midpoint(end) - seconds);
    }
    Some(TimeBounds {
        hours: hours.into(),
        to_centre_seconds: to_centre_seconds.into(),
        ..TimeBounds::default()
    })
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

    fn overlaps(&self, other: &Self) -> bool {
        let shared = self.end.min(other.end) - self.start.max(other.start);
        shared > MAX_SHARED_FRACTION * self.length().min(other.length())
    }

    /// Whether `stamp` is no further from it than its own length.
    fn is_near(&self, stamp: f64) -> bool {
        (self.start - self.length()..=self.end + self.length()).contains(&stamp)
    }
}

/// The bounds of each step, if a variable holds all of them and they fit the `stamps`.
///
/// They do not fit where they have no length, or were left behind when the axis was rewritten.
fn step_bounds(
    file: &File,
    time: &Variable,
    stamps: &[f64],
    unit_seconds: f64,
) -> Option<Vec<StepBounds>> {
    // Tools often drop the attribute and keep the variable.
    let names = [
        attributes::text(time, "bounds"),
        format!("{}_bnds", time.name()),
        format!("{}_bounds", time.name()),
    ];
    let variable = names.iter().find_map(|name| file.variable(name))?;
    let values = unpacked_values(&variable).ok()?;
    if values.len() != 2 * stamps.len() || !values.iter().all(|value| value.is_finite()) {
        return None;
    }

    let (pairs, _) = values.as_chunks();
    let mut steps = Vec::with_capacity(stamps.len());
    for (&[first, second], &stamp) in pairs.iter().zip(stamps) {
        let step = StepBounds {
            start: f64::min(first, second),
            end: f64::max(first, second),
        };
        let has_length = (1.0..MAX_STEP_SECONDS).contains(&(step.length() * unit_seconds));
        if !has_length || !step.is_near(stamp) {
            return None;
        }
        steps.push(step);
    }
    Some(steps)
}

/// ERA5 labels each step with its version. Labels cannot be averaged, so means have lost them.
fn has_version_of_each_step(file: &File, steps: usize) -> bool {
    file.variable("expver")
        .is_some_and(|versions| versions.len() == steps)
}

/// Whether the file gives its resolution as one year, written as an ISO 8601 duration.
fn has_yearly_resolution(file: &File) -> bool {
    let Some(attribute) = file.attribute("time_coverage_resolution") else {
        return false;
    };
    let resolution = attribute.value().and_then(String::try_from);
    matches!(resolution.as_deref(), Ok("P01Y" | "P1Y"))
}

//! Decoding the values of a coordinate variable.
//!
//! A fault here is a text and not an error, since it matters only if a variable on that axis is
//! used.

use std::sync::Arc;

use netcdf::{File, Variable};

use super::attributes;
use super::role::Role;
use crate::calendar::{Calendar, HOURS_PER_DAY, SECONDS_PER_DAY};
use crate::grid::Axis;
use crate::input::cf_time::{self, Encoded};
use crate::input::reader::MAX_AXIS_NODES;
use crate::input::units::Unit;
use crate::record::Timestamp;

/// A step at least this long is a month or more. It is a day short of February.
const MIN_MONTH_DAYS: f64 = 27.0;
const MINUTES_PER_DAY: f64 = 1440.0;

/// A coordinate, decoded once for all the variables that use it.
#[derive(Debug, Clone)]
pub(super) enum Coordinate {
    Time(TimeAxis),
    /// Metres below the surface, in the file's order.
    Depth(Arc<[f64]>),
    Latitude(Axis),
    Longitude(Axis),
    /// Metres above the surface.
    Height(f64),
}

#[derive(Debug, Clone)]
pub(super) struct TimeAxis {
    pub(super) stamps: Arc<[Timestamp]>,
    /// The length of each step, if its bounds are a month or more apart. Otherwise it is empty.
    pub(super) hours: Arc<[f64]>,
    pub(super) calendar: Calendar,
}

impl TimeAxis {
    /// The one step of a variable that has no time.
    pub(super) fn sampling_without_time() -> Self {
        Self {
            stamps: Arc::from([Timestamp::None]),
            hours: Arc::from([]),
            calendar: Calendar::Gregorian,
        }
    }
}

impl Coordinate {
    pub(super) fn decode(file: &File, variable: &Variable, role: Role) -> Result<Self, String> {
        let values = unpacked_values(variable)?;
        let unusable = |why: String| format!("its axis `{}` is unusable: {why}", variable.name());
        // An axis with a single node can give its cell size only in an attribute.
        let step_deg = attributes::number(variable, "step").unwrap_or(0.0);

        Ok(match role {
            Role::Longitude => {
                let axis = Axis::longitude(&values).map_err(unusable)?;
                Self::Longitude(axis.or_step(step_deg))
            }
            Role::Latitude => {
                let axis = Axis::latitude(&values).map_err(unusable)?;
                Self::Latitude(axis.or_step(step_deg))
            }
            Role::Time => Self::Time(time_axis(file, variable, values)?),
            Role::Depth => Self::Depth(depths_m(variable, &values).map_err(unusable)?),
            Role::Other | Role::Versions(_) => {
                Self::Height(values.first().copied().unwrap_or(f64::NAN))
            }
        })
    }
}

fn unpacked_values(variable: &Variable) -> Result<Vec<f64>, String> {
    let name = variable.name();
    let len = variable.len();
    if len > MAX_AXIS_NODES {
        return Err(format!("its axis `{name}` claims {len} values"));
    }

    let mut values = variable
        .get_values::<f64, _>(..)
        .map_err(|error| format!("its axis `{name}` cannot be read: {error}"))?;
    let unpacking = attributes::unpacking(variable);
    for value in &mut values {
        *value = unpacking.apply(*value);
    }
    Ok(values)
}

fn depths_m(variable: &Variable, values: &[f64]) -> Result<Arc<[f64]>, String> {
    let units = attributes::units(variable);
    let units = units.as_deref().unwrap_or("m");
    let Some(to_metres) = Unit::Metre.conversion_from(units) else {
        return Err(format!("it is in `{units}`, not a length"));
    };

    // Some files count upward, so that their depths are negative.
    let counts_upward = values.iter().all(|&value| value <= 0.0);
    let sign = if counts_upward { -1.0 } else { 1.0 };
    // Adding zero turns -0 into 0.
    let depths_m: Arc<[f64]> = values
        .iter()
        .map(|value| sign * value * to_metres.scale + 0.0)
        .collect();

    let is_monotonic = depths_m.is_sorted_by(|a, b| a < b) || depths_m.is_sorted_by(|a, b| a > b);
    if depths_m.is_empty() || !is_monotonic {
        return Err("its levels are empty, repeated or out of order".to_owned());
    }
    Ok(depths_m)
}

fn time_axis(file: &File, variable: &Variable, mut values: Vec<f64>) -> Result<TimeAxis, String> {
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
        hours: hours.into(),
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

//! Decoding the values of a coordinate variable.
//!
//! A fault here is a text and not an error, since it matters only if a variable on that axis is
//! used.

use std::sync::Arc;

use netcdf::{File, Variable};

use super::attributes;
use super::role::Role;
use super::time::{TimeAxis, time_axis};
use crate::grid::Axis;
use crate::input::reader::MAX_AXIS_NODES;
use crate::input::units::Unit;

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

pub(super) fn unpacked_values(variable: &Variable) -> Result<Vec<f64>, String> {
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

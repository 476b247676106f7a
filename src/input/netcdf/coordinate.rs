//! Decoding the values of a coordinate variable.
//!
//! A fault here is a text and not an error, since it matters only if a variable on that axis is
//! used.

use std::sync::Arc;

use netcdf::{File, Variable};

use super::attributes;
use super::role::Role;
use super::time::{TimeAxis, time_axis};
use super::vertical::{self, Depths, Levels};
use crate::grid::Axis;
use crate::input::reader::MAX_AXIS_NODES;

/// A coordinate, decoded once for all the variables that use it.
#[derive(Debug, Clone)]
pub(super) enum Coordinate {
    Time(TimeAxis),
    Depth(Depths),
    Latitude(Axis),
    Longitude(Axis),
    /// Metres above the surface, in the file's order.
    Height(Arc<[f64]>),
    Levels(Levels),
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
            Role::Depth => Self::Depth(vertical::depths(variable, &values).map_err(unusable)?),
            Role::Height(_) => {
                Self::Height(vertical::heights_m(variable, &values).map_err(unusable)?)
            }
            Role::Levels | Role::Other | Role::Versions(_) => {
                Self::Levels(vertical::levels(variable, &values))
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

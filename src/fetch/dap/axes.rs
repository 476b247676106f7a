//! The coordinates of a data set, and the nodes on them that an order needs.

use super::das::Attributes;
use super::dds::Type;
use super::packing::Packing;
use super::quantity::conversion;
use super::selection::Selection;
use crate::calendar::{Calendar, SECONDS_PER_HOUR};
use crate::error::{Error, Result};
use crate::grid::Bounds;
use crate::input::cf_time::{self, Encoded};
use crate::input::units::Unit;
use crate::record::Timestamp;

/// A step this near to a whole hour is on it. Days in single precision are good to two minutes.
const ON_THE_HOUR_S: f64 = 300.0;

/// What a dimension runs along.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Time,
    Depth,
    Latitude,
    Longitude,
}

impl Role {
    pub(super) fn of(dimension: &str) -> Option<Self> {
        match dimension.to_ascii_lowercase().as_str() {
            "time" | "t" => Some(Self::Time),
            "depth" | "z" | "lev" | "level" | "zlev" | "altitude" => Some(Self::Depth),
            "latitude" | "lat" | "y" => Some(Self::Latitude),
            "longitude" | "lon" | "x" => Some(Self::Longitude),
            _ => None,
        }
    }
}

/// One dimension of a data set, with its numbers as they are stored.
pub(super) struct Axis {
    pub(super) name: String,
    pub(super) role: Role,
    pub(super) element: Type,
    pub(super) stored: Vec<f64>,
    pub(super) attributes: Attributes,
}

/// Every dimension of a data set's variables, in their order.
pub(crate) struct Axes {
    pub(super) address: String,
    pub(super) axes: Vec<Axis>,
}

/// The rows from south to north, and the columns from west to east.
#[derive(Clone)]
pub(crate) struct Area {
    pub(crate) lat: Selection,
    pub(crate) lon: Selection,
}

/// The maps of an area that are read. Any other dimension must have a single node.
#[derive(Clone)]
pub(crate) enum Layers {
    Single,
    /// Their coordinates are depths in metres.
    Levels(Selection),
    /// Their coordinates are seconds since 1970 began.
    Steps(Selection),
}

impl Layers {
    pub(super) fn along(&self, role: Role) -> Option<&Selection> {
        match (self, role) {
            (Self::Levels(nodes), Role::Depth) | (Self::Steps(nodes), Role::Time) => Some(nodes),
            _ => None,
        }
    }

    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Single => 1,
            Self::Levels(nodes) | Self::Steps(nodes) => nodes.len(),
        }
    }
}

impl Axes {
    /// The nodes within a box, and the next one past each of its sides.
    pub(crate) fn area(&self, bounds: &Bounds) -> Result<Area> {
        Ok(Area {
            lat: self.choose(Role::Latitude, |axis| {
                Selection::latitudes(&axis.stored, bounds)
            })?,
            lon: self.choose(Role::Longitude, |axis| {
                Selection::longitudes(&axis.stored, bounds)
            })?,
        })
    }

    /// The levels from the surface down to the first that is deeper than `depth_m`, or to the last.
    pub(crate) fn levels(&self, depth_m: f64) -> Result<Selection> {
        self.choose(Role::Depth, |axis| {
            let mut to_metres = conversion(Unit::Metre, &axis.attributes)?;
            if axis.attributes.text("positive").eq_ignore_ascii_case("up") {
                to_metres.scale = -to_metres.scale;
            }

            let mut levels = Selection::whole(&axis.stored);
            for level in &mut levels.0 {
                level.value = to_metres.apply(level.stored);
            }
            if !levels.0.iter().all(|level| level.value >= 0.0) {
                return Err("it holds a depth above the surface".to_owned());
            }
            Ok(levels.down_to(depth_m))
        })
    }

    /// Every step that has a date, in order.
    pub(crate) fn steps(&self) -> Result<Selection> {
        self.choose(Role::Time, dated_steps)
    }

    fn choose(
        &self,
        role: Role,
        select: impl Fn(&Axis) -> std::result::Result<Selection, String>,
    ) -> Result<Selection> {
        let Some(axis) = self.axes.iter().find(|axis| axis.role == role) else {
            let role = format!("{role:?}").to_lowercase();
            return Err(self.fault(&format!("it has no {role} axis")));
        };
        select(axis)
            .map_err(|fault| self.fault(&format!("`{}` cannot be used: {fault}", axis.name)))
    }

    fn fault(&self, cause: &str) -> Error {
        super::dataset::unexpected(&self.address, cause)
    }
}

/// A file that is still being written has fill values at the end of its time axis.
fn dated_steps(axis: &Axis) -> std::result::Result<Selection, String> {
    let packing = Packing::of(axis.element, &axis.attributes)?;
    let mut steps = Selection::whole(&axis.stored);
    for step in &mut steps.0 {
        step.value = packing.value(step.stored);
    }
    let mut steps = steps.filtered(f64::is_finite);

    let (stamps, calendar) = cf_time::decode(&Encoded {
        values: &steps.values(),
        units: axis.attributes.text("units"),
        calendar: axis.attributes.text("calendar"),
        is_climatology: false,
    })?;
    for (step, stamp) in steps.0.iter_mut().zip(stamps) {
        let (Timestamp::At(seconds), Calendar::Gregorian) = (stamp, calendar) else {
            return Err("it holds no real dates".to_owned());
        };
        step.value = on_the_hour(seconds as f64);
    }

    let mut steps = steps.sorted();
    steps.0.dedup_by_key(|step| step.value);
    Ok(steps)
}

fn on_the_hour(seconds: f64) -> f64 {
    let hour = (seconds / SECONDS_PER_HOUR).round() * SECONDS_PER_HOUR;
    if (seconds - hour).abs() <= ON_THE_HOUR_S {
        hour
    } else {
        seconds
    }
}

//! The names of the air's input and series. The wind and solar inputs may hold these series too.

use crate::record::{Quantity, Source};

pub(crate) const AIR: Source = Source::atmospheric("air_temperature");

/// The temperature at 2 m, in °C.
pub(crate) const AIR_TEMPERATURE: Quantity = Quantity::new("AirTemperature");
/// The pressure at the surface, in Pa.
pub(crate) const SURFACE_PRESSURE: Quantity = Quantity::new("SurfacePressure");

//! The ocean's thermal gradient, and the power that it can sustain.

mod map;
mod nihous;
mod seasons;

pub(crate) use map::INPUT_LAYERS;
pub(crate) use nihous::Nihous;
pub(crate) use seasons::{Seasons, Water};

use crate::record::{Intake, Qualifier, Quantity, Source};

pub(crate) const OCEAN_TEMPERATURE: Source = Source::marine("ocean_temperature");

/// The water's temperature at an intake, in °C.
pub(crate) const fn sea_temperature(intake: Intake) -> Quantity {
    Quantity::new("SeaTemperature").with(Qualifier::Intake(intake))
}

/// The water's salinity at an intake, in g/kg.
pub(crate) const fn salinity(intake: Intake) -> Quantity {
    Quantity::new("Salinity").with(Qualifier::Intake(intake))
}

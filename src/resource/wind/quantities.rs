//! The names of the wind inputs and of their series.

use crate::record::{Qualifier, Quantity, Source};

pub(crate) const WIND: Source = Source::atmospheric("wind");
/// A fine map of the mean speed, to which the wind input is scaled.
pub(crate) const WIND_ATLAS: Source = Source::atmospheric("wind_atlas");

pub(crate) const WEIBULL_SHAPE: Quantity = Quantity::new("WeibullShape");
/// The roughness length, in m.
pub(crate) const ROUGHNESS: Quantity = Quantity::new("Roughness");

/// The eastward component, in m/s.
pub(crate) const fn wind_east(height_m: f64) -> Quantity {
    Quantity::new("WindEast").with(Qualifier::Height(height_m))
}

/// The northward component, in m/s.
pub(crate) const fn wind_north(height_m: f64) -> Quantity {
    Quantity::new("WindNorth").with(Qualifier::Height(height_m))
}

/// The speed, in m/s.
pub(crate) const fn wind_speed(height_m: f64) -> Quantity {
    Quantity::new("WindSpeed").with(Qualifier::Height(height_m))
}

/// The scale of the Weibull distribution of speeds, in m/s.
pub(crate) const fn weibull_scale(height_m: f64) -> Quantity {
    Quantity::new("WeibullScale").with(Qualifier::Height(height_m))
}

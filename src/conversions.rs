//! The factors between units that more than one module needs. Those of time are in `calendar`.

pub(crate) const WATTS_PER_KW: f64 = 1000.0;
pub(crate) const KW_PER_MW: f64 = 1000.0;
pub(crate) const KWH_PER_MWH: f64 = 1000.0;
pub(crate) const M2_PER_KM2: f64 = 1e6;
pub(crate) const PASCALS_PER_KPA: f64 = 1000.0;
pub(crate) const ZERO_CELSIUS_K: f64 = 273.15;
/// The Earth turns through this much longitude in an hour of solar time.
pub(crate) const DEGREES_PER_HOUR: f64 = 15.0;

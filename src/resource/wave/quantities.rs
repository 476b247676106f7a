//! The names of the wave input and of its series.

use crate::record::{PeriodKind, Qualifier, Quantity, Source};

pub(crate) const WAVES: Source = Source::marine("waves");

/// The significant wave height, in m.
pub(crate) const WAVE_HEIGHT: Quantity = Quantity::new("WaveHeight");
/// The direction that the waves come from, in degrees.
pub(crate) const WAVE_DIRECTION: Quantity = Quantity::new("WaveDirection");
/// The wave model's own energy flux, in kW/m.
pub(crate) const WAVE_FLUX: Quantity = Quantity::new("WaveFlux");
/// The wave model's own water depth, in m.
pub(crate) const MODEL_DEPTH: Quantity = Quantity::new("ModelDepth");

/// One of the periods of a sea state, in s.
pub(crate) const fn wave_period(kind: PeriodKind) -> Quantity {
    Quantity::new("WavePeriod").with(Qualifier::Period(kind))
}

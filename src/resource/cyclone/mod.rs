//! Tropical cyclones: from best tracks to the winds that a place must expect.
//!
//! A `track` is cut into short steps, each with a `vortex` of wind. That gives every storm's
//! `peaks` at the nodes of a fixed `lattice`. Each node then takes its statistics from the `pool`
//! of peaks around it, and a cell lies between the nodes of the resulting `field`.

mod basin;
mod climate;
mod field;
mod lattice;
mod layers;
mod peaks;
mod pool;
mod settings;
#[cfg(test)]
mod tests;
mod track;
mod vortex;

pub(crate) use basin::Basin;
pub(crate) use climate::{CycloneClimate, StormAtPlace};
pub(crate) use field::HazardField;
pub(crate) use lattice::NodeBox;
pub(super) use layers::{CycloneMap, DEFAULT_LAYERS};
pub(crate) use layers::{HURRICANE_RATE, LAYERS, MAX_WIND, WIND};
pub(crate) use settings::CycloneSettings;
pub(crate) use track::{Fix, Storm};

/// A knot is a nautical mile an hour.
pub(crate) const KM_PER_NAUTICAL_MILE: f64 = 1.852;
pub(crate) const M_S_PER_KNOT: f64 = 1852.0 / 3600.0;

/// The 1-minute wind of a tropical storm. A weaker peak counts for nothing.
const STORM_M_S: f64 = 34.0 * M_S_PER_KNOT;

/// A 10-minute mean over a 1-minute mean, at sea (Harper et al. 2010, WMO/TD-1555).
const TEN_MINUTE_FACTOR: f64 = 0.93;

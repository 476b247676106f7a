//! The wind climate. Speed is taken at each step, before any averaging or regridding.
//!
//! A [`Profile`] carries the wind from the levels of a record to one height. The reductions built
//! on it work on many nodes at once, and each has a scalar twin that shows its model for one node.

pub(crate) mod air;
mod by_hour;
mod map;
mod messages;
mod profile;
mod quantities;
mod rose;
mod statistics;
#[cfg(test)]
pub(crate) mod test_records;
#[cfg(test)]
mod tests;
mod weibull;

pub(crate) use by_hour::SpeedByHour;
pub(crate) use map::{INPUT_LAYERS, iec_class};
#[cfg(test)]
pub(crate) use profile::{Observation, Wind};
pub(crate) use profile::{Profile, WindLanes};
pub(crate) use quantities::{
    ROUGHNESS, WEIBULL_SHAPE, WIND, WIND_ATLAS, weibull_scale, wind_east, wind_north, wind_speed,
};
pub(crate) use rose::Rose;
pub(crate) use statistics::{WindStatistics, WindSummary};
pub(crate) use weibull::{Estimator, Weibull};

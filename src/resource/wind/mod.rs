//! The wind climate. Speed is taken at each step, before any averaging or regridding.

pub(crate) mod air;
mod map;
mod messages;
mod profile;
mod quantities;
mod statistics;
#[cfg(test)]
mod tests;
mod weibull;

pub(crate) use map::{INPUT_LAYERS, iec_class};
pub(crate) use profile::{Profile, Winds};
pub(crate) use quantities::{
    ROUGHNESS, WEIBULL_SHAPE, WIND, WIND_ATLAS, weibull_scale, wind_east, wind_north, wind_speed,
};
pub(crate) use statistics::{ByHour, Rose, WindStatistics};
pub(crate) use weibull::{Estimator, Weibull};

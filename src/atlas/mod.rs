//! The built-in world atlas: coarse grids, countries, ports and towns.

mod climate;
#[cfg(test)]
mod grid_tests;
mod layer;
mod packed;
mod relief;

pub(crate) use climate::{
    SEA_WIND_HEIGHT_M, ocean_temperature_c, sea_wind_m_s, sunshine_kwh_m2_day,
};
pub(crate) use layer::Layer;
pub(crate) use relief::{RELIEF_STEP_DEG, elevation_m, elevation_range_m, has_sea, is_open_sea};

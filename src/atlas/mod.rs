//! The built-in world atlas: coarse grids, countries, ports and towns.

mod climate;
mod countries;
#[cfg(test)]
mod grid_tests;
mod layer;
mod names;
mod packed;
#[cfg(test)]
mod place_tests;
mod polygons;
mod relief;
mod settlements;
mod shapes;

pub(crate) use climate::{
    SEA_WIND_HEIGHT_M, ocean_temperature_c, sea_wind_m_s, sunshine_kwh_m2_day,
};
pub(crate) use countries::Country;
pub(crate) use layer::Layer;
pub(crate) use polygons::unpack_polygons;
pub(crate) use relief::{RELIEF_STEP_DEG, elevation_m, elevation_range_m, has_sea, is_open_sea};
pub(crate) use settlements::{PORTS_CREDIT, TOWNS_CREDIT, ports, towns};
pub(crate) use shapes::{LAND_CREDIT, ZONE_CREDIT, land};

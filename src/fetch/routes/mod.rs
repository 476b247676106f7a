//! One route for each input of each source.

mod cawcr;
mod copernicus;
mod era5;
mod etopo;
mod extent;
mod gebco;
pub(super) mod marine_regions;
mod pacioos;
mod power;
mod wave_months;
mod woa;

pub(crate) use copernicus::Subset;
pub(crate) use era5::{ERA5_DATASET, Era5Form};

use super::route::Route;

/// Every route. A new source is one module, and a line here for each input that it gives.
pub(crate) static ROUTES: &[&Route] = &[
    // The boundary.
    &marine_regions::BOUNDARY,
    // The bathymetry, by default.
    &etopo::ROUTE,
    // The bathymetry, by choice.
    &gebco::ROUTE,
    // The ocean's temperature and the waves, by default or as a fallback.
    &woa::QUARTER_DEGREE,
    &woa::ONE_DEGREE,
    &cawcr::ROUTE,
    &pacioos::ROUTE,
    // The wind, the sunshine and the air, by default.
    &power::WIND,
    &power::WIND_AND_AIR,
    &power::SUNSHINE,
    &power::AIR,
    // The sources that need an account.
    &copernicus::GLORYS_ROUTE,
    &copernicus::WAVERYS_ROUTE,
    &era5::WAVE_ROUTE,
    &era5::WIND_ROUTE,
    &era5::SOLAR_ROUTE,
    &era5::AIR_ROUTE,
];

//! The solar resource: the sun's position, the diffuse share of its light, and the solar layers.

mod climatology;
mod diffuse;
mod map;
mod messages;
mod quantities;
pub(crate) mod sun;

pub(crate) use climatology::{
    Climatology, MonthlySpread, spread_over_months, warn_of_incomplete_record,
};
pub(crate) use diffuse::{hourly_diffuse_share, monthly_diffuse_share};
pub(crate) use map::INPUT_LAYERS;
pub(crate) use quantities::{DIRECT_HORIZONTAL, DIRECT_NORMAL, GLOBAL_HORIZONTAL, SOLAR};

/// A mean of 1 W gives this many kWh in a day.
pub(crate) const KWH_PER_WATT_DAY: f64 = 0.024;

//! The keys of `[cyclones]`.

use crate::settings::{check, settings};

/// Best tracks give the wind at this height.
const TRACK_HEIGHT_M: f64 = 10.0;

settings! {
    /// The keys of `[cyclones]`.
    pub(crate) struct CycloneSettings {
        /// The first year whose storms count: 1980, or the tracks' first if that is later.
        first_year: Option<u32> = None => "check::calendar_year",
        /// The last year whose storms count: the tracks' last, unless that is provisional.
        last_year: Option<u32> = None => "check::calendar_year",
        /// That of `cyclone_wind`. A turbine's class always takes 50 years.
        return_period_years: f64 = 50.0 => "check::return_period",
        /// Each node's statistics take in the storms at all nodes within this distance.
        pool_radius_km: f64 = 150.0 => "check::pool_radius",
        /// Power-law exponent of extreme wind; that of IEC 61400-1 by default.
        shear_exponent: f64 = 0.11 => "check::share",
    }
}

impl CycloneSettings {
    /// A cyclone's wind at `height_m` over its wind at 10 m.
    pub(crate) fn shear_factor(&self, height_m: f64) -> f64 {
        (height_m / TRACK_HEIGHT_M).powf(self.shear_exponent)
    }
}

//! From a month's irradiation on the horizontal to that on a collector that faces the equator:
//! Erbs's diffuse share, Klein's beam ratio and an isotropic sky.

use std::f64::consts::TAU;

use crate::resource::solar::monthly_diffuse_share;
use crate::resource::solar::sun::{MEAN_DAYS, Sun};

/// One month's geometry at one latitude.
#[derive(Debug, Clone, Copy)]
pub(super) struct Month {
    /// On the horizontal, above the atmosphere, in kWh/m² a day.
    pub(super) clear: f64,
    sunset: f64,
    beam_ratio: f64,
}

pub(super) fn months(lat_deg: f64, tilt_deg: f64) -> [Month; 12] {
    let lat = lat_deg.to_radians();
    let facing = lat
        - tilt_deg
            .to_radians()
            .copysign(if lat >= 0.0 { 1.0 } else { -1.0 });
    MEAN_DAYS.map(|day| {
        // The method goes with Cooper's declination, not Spencer's.
        let declination = (23.45f64.to_radians() * (TAU * (284.0 + day) / 365.0).sin()).sin_cos();
        let sun = Sun {
            declination,
            equation_of_time_min: 0.0,
            irradiance_w_m2: 1367.0 * (1.0 + 0.033 * (TAU * day / 365.0).cos()),
        };
        let (sunset, clear) = (sun.sunset(lat), sun.daily_wh_m2(lat, sun.sunset(lat)));
        Month {
            clear: clear / 1000.0,
            sunset,
            beam_ratio: sun.daily_wh_m2(facing, sunset.min(sun.sunset(facing))) / clear,
        }
    })
}

impl Month {
    /// Both in kWh/m² a day.
    pub(super) fn on_collector(&self, horizontal: f64, tilt_deg: f64, albedo: f64) -> f64 {
        if self.clear <= 0.0 {
            return 0.0;
        }
        let (diffuse, sky) = (
            monthly_diffuse_share(horizontal / self.clear, self.sunset),
            (1.0 + tilt_deg.to_radians().cos()) / 2.0,
        );
        horizontal.max(0.0)
            * ((1.0 - diffuse) * self.beam_ratio + diffuse * sky + albedo * (1.0 - sky))
    }
}

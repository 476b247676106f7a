//! From a month's irradiation on the horizontal to that on a collector that faces the equator.
//!
//! This is the standard monthly method: Erbs's diffuse share, Klein's beam ratio and an isotropic
//! sky.

use std::cell::Cell;
use std::f64::consts::TAU;

use crate::resource::solar::sun::{MEAN_DAYS, SinCos, Sun};
use crate::resource::solar::{KWH_PER_WATT_DAY, monthly_diffuse_share};

/// Cooper's declination on day `n` is `23.45° sin(2π (284 + n) / 365)`.
const OBLIQUITY_DEG: f64 = 23.45;
const COOPER_OFFSET_DAYS: f64 = 284.0;
/// The method's irradiance above the atmosphere is `1367 (1 + 0.033 cos(2π n / 365))`.
const SOLAR_CONSTANT_W_M2: f64 = 1367.0;
const ECCENTRICITY_AMPLITUDE: f64 = 0.033;

/// How the sun falls on a tilted collector through the year, at one latitude.
#[derive(Clone, Copy)]
pub(super) struct TiltedPlane {
    lat_deg: f64,
    tilt_deg: f64,
    months: [MonthGeometry; 12],
}

impl TiltedPlane {
    /// The same as [`new`](Self::new), but it remembers the last plane, because the cells of a row
    /// share their latitude.
    pub(super) fn cached(lat_deg: f64, tilt_deg: f64) -> Self {
        thread_local!(static LAST_PLANE: Cell<Option<TiltedPlane>> = const { Cell::new(None) });

        match LAST_PLANE.get() {
            Some(plane) if plane.lat_deg == lat_deg && plane.tilt_deg == tilt_deg => plane,
            _ => {
                let plane = Self::new(lat_deg, tilt_deg);
                LAST_PLANE.set(Some(plane));
                plane
            }
        }
    }

    fn new(lat_deg: f64, tilt_deg: f64) -> Self {
        // The collector is parallel to level ground that lies its tilt nearer to the equator.
        let lat_rad = lat_deg.to_radians();
        let hemisphere = if lat_rad >= 0.0 { 1.0 } else { -1.0 };
        let parallel_lat_rad = lat_rad - tilt_deg.to_radians().copysign(hemisphere);
        Self {
            lat_deg,
            tilt_deg,
            months: MEAN_DAYS.map(|day| MonthGeometry::new(day, lat_rad, parallel_lat_rad)),
        }
    }

    /// Each month's irradiation on the horizontal, above the atmosphere.
    pub(super) fn extraterrestrial_kwh_m2_day(&self) -> [f64; 12] {
        self.months.map(|month| month.extraterrestrial_kwh_m2_day)
    }

    /// Each month's irradiation on the collector, from its mean irradiance on the horizontal.
    pub(super) fn irradiation_kwh_m2_day(&self, global_w_m2: [f64; 12], albedo: f64) -> [f64; 12] {
        let sky_view = (1.0 + self.tilt_deg.to_radians().cos()) / 2.0;
        std::array::from_fn(|month| {
            let global_kwh_m2_day = KWH_PER_WATT_DAY * global_w_m2[month];
            self.months[month].tilted_kwh_m2_day(global_kwh_m2_day, sky_view, albedo)
        })
    }
}

/// The geometry of one month's mean day.
#[derive(Clone, Copy)]
struct MonthGeometry {
    extraterrestrial_kwh_m2_day: f64,
    sunset_rad: f64,
    /// Klein's ratio of the beam on the collector to that on the horizontal.
    beam_ratio: f64,
}

impl MonthGeometry {
    fn new(day_of_year: f64, lat_rad: f64, parallel_lat_rad: f64) -> Self {
        let sun = cooper_sun(day_of_year);
        let sunset_rad = sun.sunset_rad(lat_rad);
        let horizontal_wh_m2 = sun.daily_extraterrestrial_wh_m2(lat_rad, sunset_rad);

        // In summer the sun goes behind the collector before it sets.
        let tilted_sunset_rad = sunset_rad.min(sun.sunset_rad(parallel_lat_rad));
        let tilted_wh_m2 = sun.daily_extraterrestrial_wh_m2(parallel_lat_rad, tilted_sunset_rad);
        Self {
            extraterrestrial_kwh_m2_day: horizontal_wh_m2 / 1000.0,
            sunset_rad,
            beam_ratio: tilted_wh_m2 / horizontal_wh_m2,
        }
    }

    /// `sky_view` is the share of the collector's view that is sky. The rest is ground.
    fn tilted_kwh_m2_day(&self, global_kwh_m2_day: f64, sky_view: f64, albedo: f64) -> f64 {
        let is_polar_night = self.extraterrestrial_kwh_m2_day <= 0.0;
        if is_polar_night {
            return 0.0;
        }

        let clearness = global_kwh_m2_day / self.extraterrestrial_kwh_m2_day;
        let diffuse_share = monthly_diffuse_share(clearness, self.sunset_rad);
        let beam = (1.0 - diffuse_share) * self.beam_ratio;
        let sky = diffuse_share * sky_view;
        let ground = albedo * (1.0 - sky_view);
        global_kwh_m2_day.max(0.0) * (beam + sky + ground)
    }
}

/// The method goes with Cooper's declination, not Spencer's. A whole day needs no equation of time.
fn cooper_sun(day_of_year: f64) -> Sun {
    let season = (TAU * (COOPER_OFFSET_DAYS + day_of_year) / 365.0).sin();
    let eccentricity_factor = 1.0 + ECCENTRICITY_AMPLITUDE * (TAU * day_of_year / 365.0).cos();
    Sun {
        declination: SinCos::of_radians(OBLIQUITY_DEG.to_radians() * season),
        equation_of_time_min: 0.0,
        extraterrestrial_w_m2: SOLAR_CONSTANT_W_M2 * eccentricity_factor,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_remembered_plane_gives_what_a_new_one_does() {
        let irradiation = |plane: TiltedPlane| plane.irradiation_kwh_m2_day([200.0; 12], 0.2);
        for (lat_deg, tilt_deg) in [(20.0, 20.0), (20.0, 20.0), (20.0, 45.0), (-35.0, 45.0)] {
            assert_eq!(
                irradiation(TiltedPlane::cached(lat_deg, tilt_deg)),
                irradiation(TiltedPlane::new(lat_deg, tilt_deg))
            );
        }
    }
}

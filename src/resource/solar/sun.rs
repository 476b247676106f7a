//! Where the sun is, by the Fourier series of Spencer (1971). Refraction is left out.

use std::f64::consts::{PI, TAU};

use crate::calendar::HOURS_PER_DAY;
use crate::conversions::DEGREES_PER_HOUR;

/// The day of the year, for each month, whose sun is nearest to the month's mean (Klein 1977).
pub(crate) const MEAN_DAYS: [f64; 12] = [
    17.0, 47.0, 75.0, 105.0, 135.0, 162.0, 198.0, 228.0, 258.0, 288.0, 318.0, 344.0,
];
pub(crate) const NOON_HOUR: f64 = 12.0;
/// The irradiance at the Earth's mean distance from the sun, as in pvlib.
pub(crate) const SOLAR_CONSTANT_W_M2: f64 = 1366.1;

/// The Earth takes this long to turn one radian.
const MINUTES_PER_RADIAN: f64 = 229.2;

const DECLINATION_RAD: FourierSeries<3> = FourierSeries {
    mean: 0.006_918,
    cosines: [-0.399_912, -0.006_758, -0.002_697],
    sines: [0.070_257, 0.000_907, 0.001_48],
};
const EQUATION_OF_TIME_RAD: FourierSeries<2> = FourierSeries {
    mean: 0.000_075,
    cosines: [0.001_868, -0.014_615],
    sines: [-0.032_077, -0.040_89],
};
/// The square of the Earth's mean distance from the sun over its distance on the day.
const ECCENTRICITY_FACTOR: FourierSeries<2> = FourierSeries {
    mean: 1.000_11,
    cosines: [0.034_221, 0.000_719],
    sines: [0.001_28, 0.000_077],
};

/// `mean + Σ (cosines[n − 1] cos nB + sines[n − 1] sin nB)`, where `B` is the day angle.
struct FourierSeries<const HARMONICS: usize> {
    mean: f64,
    cosines: [f64; HARMONICS],
    sines: [f64; HARMONICS],
}

impl<const HARMONICS: usize> FourierSeries<HARMONICS> {
    fn at(&self, day_angle_rad: f64) -> f64 {
        let mut periodic = 0.0;
        for harmonic in 0..HARMONICS {
            let phase = SinCos::of_radians((harmonic + 1) as f64 * day_angle_rad);
            periodic += self.cosines[harmonic] * phase.cos + self.sines[harmonic] * phase.sin;
        }
        self.mean + periodic
    }
}

/// An angle as its sine and cosine, so that they are computed only once.
#[derive(Debug, Clone, Copy)]
pub(crate) struct SinCos {
    pub(crate) sin: f64,
    pub(crate) cos: f64,
}

impl SinCos {
    pub(crate) fn of_radians(radians: f64) -> Self {
        let (sin, cos) = radians.sin_cos();
        Self { sin, cos }
    }

    pub(crate) fn of_degrees(degrees: f64) -> Self {
        Self::of_radians(degrees.to_radians())
    }

    /// The sum of the two angles.
    pub(crate) fn plus(self, other: Self) -> Self {
        Self {
            sin: self.sin * other.cos + self.cos * other.sin,
            cos: self.cos * other.cos - self.sin * other.sin,
        }
    }
}

/// The unit vector from a place towards the sun.
#[derive(Debug, Clone, Copy)]
pub(crate) struct SunVector {
    pub(crate) east: f64,
    pub(crate) north: f64,
    /// The cosine of the zenith angle, which is negative at night.
    pub(crate) up: f64,
}

/// The sun at one instant, for the whole Earth.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Sun {
    pub(crate) declination: SinCos,
    /// Apparent solar time less mean solar time.
    pub(crate) equation_of_time_min: f64,
    /// The irradiance above the atmosphere, on a surface that faces the sun.
    pub(crate) extraterrestrial_w_m2: f64,
}

impl Sun {
    /// The sun at an hour of a day. The first of January is day 1.
    pub(crate) fn at(day_of_year: f64, utc_hour: f64) -> Self {
        let elapsed_days = day_of_year - 1.0 + (utc_hour - NOON_HOUR) / HOURS_PER_DAY;
        let day_angle_rad = TAU * elapsed_days / 365.0;
        Self {
            declination: SinCos::of_radians(DECLINATION_RAD.at(day_angle_rad)),
            equation_of_time_min: MINUTES_PER_RADIAN * EQUATION_OF_TIME_RAD.at(day_angle_rad),
            extraterrestrial_w_m2: SOLAR_CONSTANT_W_M2 * ECCENTRICITY_FACTOR.at(day_angle_rad),
        }
    }

    /// The hour angle at Greenwich. That of any other place is this plus its longitude.
    pub(crate) fn greenwich_hour_angle_rad(&self, utc_hour: f64) -> f64 {
        let solar_hour = utc_hour + self.equation_of_time_min / 60.0;
        (DEGREES_PER_HOUR * (solar_hour - NOON_HOUR)).to_radians()
    }

    /// The direction of the sun from a latitude, at the local hour angle.
    pub(crate) fn direction(&self, lat: SinCos, hour_angle: SinCos) -> SunVector {
        let declination = self.declination;
        SunVector {
            east: -declination.cos * hour_angle.sin,
            north: declination.sin * lat.cos - declination.cos * lat.sin * hour_angle.cos,
            up: declination.sin * lat.sin + declination.cos * lat.cos * hour_angle.cos,
        }
    }

    /// The hour angle of sunset. It is 0 in the polar night, and π under the midnight sun.
    pub(crate) fn sunset_rad(&self, lat_rad: f64) -> f64 {
        let cos_sunset = -lat_rad.tan() * self.declination.sin / self.declination.cos;
        cos_sunset.clamp(-1.0, 1.0).acos()
    }

    /// What a level surface would receive with no atmosphere, between the hour angles
    /// `-sunset_rad` and `sunset_rad`.
    pub(crate) fn daily_extraterrestrial_wh_m2(&self, lat_rad: f64, sunset_rad: f64) -> f64 {
        let cos_zenith_integral = lat_rad.cos() * self.declination.cos * sunset_rad.sin()
            + sunset_rad * lat_rad.sin() * self.declination.sin;
        HOURS_PER_DAY / PI * self.extraterrestrial_w_m2 * cos_zenith_integral
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::rows;

    #[test]
    fn the_series_match_pvlib() {
        for row in rows("solar-trough/pvlib_spencer.csv") {
            let sun = Sun::at(row.get("day_of_year"), NOON_HOUR);
            let declination_deg = sun.declination.sin.asin().to_degrees();
            row.expect_near("declination_deg", declination_deg, 1e-5);
            row.expect_near("equation_of_time_min", sun.equation_of_time_min, 0.03);
            row.expect_near("extraterrestrial_W_m2", sun.extraterrestrial_w_m2, 1e-5);
        }
    }
}

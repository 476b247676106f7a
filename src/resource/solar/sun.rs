//! Where the sun is, by the series of Spencer (1971).

use std::f64::consts::{PI, TAU};

/// The day of each month whose sun is nearest to the month's mean (Klein 1977).
pub(crate) const MEAN_DAYS: [f64; 12] = [
    17.0, 47.0, 75.0, 105.0, 135.0, 162.0, 198.0, 228.0, 258.0, 288.0, 318.0, 344.0,
];

/// The sun at one instant, for the whole Earth.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Sun {
    /// Sine and cosine.
    pub(crate) declination: (f64, f64),
    pub(crate) equation_of_time_min: f64,
    /// Above the atmosphere.
    pub(crate) irradiance_w_m2: f64,
}

/// The unit vector towards the sun.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Direction {
    pub(crate) east: f64,
    pub(crate) north: f64,
    pub(crate) up: f64,
}

impl Sun {
    /// `day` counts from 1, and `hour` is UTC.
    pub(crate) fn at(day: f64, hour: f64) -> Self {
        let angle = TAU * (day - 1.0 + (hour - 12.0) / 24.0) / 365.0;
        let series = |mean: f64, terms: &[(f64, f64)]| {
            let term = |(order, (cosine, sine)): (u8, &(f64, f64))| {
                let (sin, cos) = (f64::from(order) * angle).sin_cos();
                cosine * cos + sine * sin
            };
            mean + (1..).zip(terms).map(term).sum::<f64>()
        };
        Self {
            declination: series(
                0.006_918,
                &[
                    (-0.399_912, 0.070_257),
                    (-0.006_758, 0.000_907),
                    (-0.002_697, 0.001_48),
                ],
            )
            .sin_cos(),
            equation_of_time_min: 229.2
                * series(
                    0.000_075,
                    &[(0.001_868, -0.032_077), (-0.014_615, -0.040_89)],
                ),
            irradiance_w_m2: 1366.1
                * series(1.000_11, &[(0.034_221, 0.001_28), (0.000_719, 0.000_077)]),
        }
    }

    /// The hour angle at Greenwich, in radians. A place's is this plus its longitude.
    pub(crate) fn hour_angle(&self, hour: f64) -> f64 {
        (15.0 * (hour + self.equation_of_time_min / 60.0 - 12.0)).to_radians()
    }

    /// From the sine and cosine of a latitude and of an hour angle.
    pub(crate) fn direction(
        &self,
        (sin_lat, cos_lat): (f64, f64),
        (sin_hour, cos_hour): (f64, f64),
    ) -> Direction {
        let (sin, cos) = self.declination;
        Direction {
            east: -cos * sin_hour,
            north: sin * cos_lat - cos * sin_lat * cos_hour,
            up: sin * sin_lat + cos * cos_lat * cos_hour,
        }
    }

    /// The hour angle of sunset at a latitude, in radians: 0 in the polar night.
    pub(crate) fn sunset(&self, lat: f64) -> f64 {
        (-lat.tan() * self.declination.0 / self.declination.1)
            .clamp(-1.0, 1.0)
            .acos()
    }

    /// What a level surface at `lat`, in radians, would receive with no atmosphere, in Wh/m²,
    /// between the hour angles `-until` and `until`.
    pub(crate) fn daily_wh_m2(&self, lat: f64, until: f64) -> f64 {
        let (sin, cos) = self.declination;
        24.0 / PI * self.irradiance_w_m2 * (lat.cos() * cos * until.sin() + until * lat.sin() * sin)
    }
}

/// Spreads a year's mean over the months in proportion to `clear`, so at a constant clearness
/// index.
pub(crate) fn spread_over_months(yearly_mean: f64, clear: [f64; 12]) -> [f64; 12] {
    let days = crate::calendar::MONTH_DAYS;
    let clear_mean = clear
        .iter()
        .zip(days)
        .map(|(clear, days)| clear * days as f64)
        .sum::<f64>()
        / 365.0;
    clear.map(|clear| yearly_mean * clear / clear_mean)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::resource::solar::hourly_diffuse_share;
    use crate::testing::rows;

    #[test]
    fn the_series_match_pvlib() {
        for row in rows("solar-trough/pvlib_spencer.csv") {
            let sun = Sun::at(row.get("day_of_year"), 12.0);
            row.expect_near(
                "declination_deg",
                sun.declination.0.asin().to_degrees(),
                1e-5,
            );
            row.expect_near("equation_of_time_min", sun.equation_of_time_min, 0.03);
            row.expect_near("extraterrestrial_W_m2", sun.irradiance_w_m2, 1e-5);
        }
    }

    #[test]
    fn the_diffuse_share_matches_pvlib() {
        for row in rows("solar-trough/pvlib_erbs.csv")
            .iter()
            .filter(|row| row.get("zenith_deg") <= 87.0)
        {
            let (global, up) = (
                row.get("ghi_W_m2"),
                row.get("zenith_deg").to_radians().cos(),
            );
            let diffuse = hourly_diffuse_share(
                global / (Sun::at(row.get("day_of_year"), 12.0).irradiance_w_m2 * up.max(0.065)),
            );
            row.expect_near("dhi_W_m2", global * diffuse, 1e-3);
            row.expect_near("dni_W_m2", global * (1.0 - diffuse) / up, 1e-3);
        }
    }
}

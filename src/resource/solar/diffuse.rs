//! The diffuse share of global irradiance, by the correlations of Erbs, Klein and Duffie (1982).
//!
//! Both take the clearness index `k`: the global irradiance over that above the atmosphere. The
//! polynomials are in `k`, with the constant term first.

use crate::numerics::polynomial;

/// Up to this clearness an hour is overcast, and its share is `1 − OVERCAST_SLOPE k`.
const MAX_OVERCAST_CLEARNESS: f64 = 0.22;
const OVERCAST_SLOPE: f64 = 0.09;
/// From there up to this clearness, an hour's share follows [`PARTLY_CLOUDY_FIT`].
const MAX_PARTLY_CLOUDY_CLEARNESS: f64 = 0.8;
const PARTLY_CLOUDY_FIT: [f64; 5] = [0.9511, -0.1604, 4.388, -16.638, 12.336];
/// The share in any clearer hour.
const CLEAR_SKY_SHARE: f64 = 0.165;

/// A month's clearness is held within the range of the monthly fits.
const MIN_MONTHLY_CLEARNESS: f64 = 0.3;
const MAX_MONTHLY_CLEARNESS: f64 = 0.8;
/// A month's days are short if the sun sets by this hour angle.
const SHORT_DAY_SUNSET_DEG: f64 = 81.4;
const SHORT_DAY_FIT: [f64; 4] = [1.391, -3.560, 4.189, -2.137];
const LONG_DAY_FIT: [f64; 4] = [1.311, -3.022, 3.427, -1.821];

/// The diffuse share of an hour's global irradiance.
pub(crate) fn hourly_diffuse_share(clearness: f64) -> f64 {
    let clearness = clearness.clamp(0.0, 1.0);
    if clearness <= MAX_OVERCAST_CLEARNESS {
        1.0 - OVERCAST_SLOPE * clearness
    } else if clearness <= MAX_PARTLY_CLOUDY_CLEARNESS {
        polynomial(&PARTLY_CLOUDY_FIT, clearness)
    } else {
        CLEAR_SKY_SHARE
    }
}

/// The diffuse share of a month's global irradiation. The sun of its mean day sets at the hour
/// angle `sunset_rad`.
pub(crate) fn monthly_diffuse_share(clearness: f64, sunset_rad: f64) -> f64 {
    let fit = if sunset_rad <= SHORT_DAY_SUNSET_DEG.to_radians() {
        SHORT_DAY_FIT
    } else {
        LONG_DAY_FIT
    };
    let clearness = clearness.clamp(MIN_MONTHLY_CLEARNESS, MAX_MONTHLY_CLEARNESS);
    polynomial(&fit, clearness)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::resource::solar::sun::Sun;
    use crate::testing::rows;

    #[test]
    fn the_diffuse_share_matches_pvlib() {
        for row in rows("solar-trough/pvlib_erbs.csv") {
            // pvlib gives a lower sun no beam at all.
            if row.get("zenith_deg") > 87.0 {
                continue;
            }
            let global_w_m2 = row.get("ghi_W_m2");
            let cos_zenith = row.get("zenith_deg").to_radians().cos();
            let sun = Sun::at(row.get("day_of_year"), 12.0);
            let clearness = global_w_m2 / (sun.extraterrestrial_w_m2 * cos_zenith.max(0.065));

            let diffuse = hourly_diffuse_share(clearness);
            row.expect_near("dhi_W_m2", global_w_m2 * diffuse, 1e-3);
            row.expect_near("dni_W_m2", global_w_m2 * (1.0 - diffuse) / cos_zenith, 1e-3);
        }
    }
}

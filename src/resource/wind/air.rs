//! The density of dry air, in kg/m³.

use crate::conversions::ZERO_CELSIUS_K;
use crate::numerics::exp;

/// The density at sea level in the standard atmosphere. Power curves are given for it.
pub(crate) const STANDARD_DENSITY: f64 = 1.225;

/// The specific gas constant of dry air.
const GAS_CONSTANT_J_KG_K: f64 = 287.058;
/// Standard gravity.
const GRAVITY_M_S2: f64 = 9.806_65;
/// Weather records give the air's temperature at this height.
const THERMOMETER_HEIGHT_M: f64 = 2.0;

// These five describe the troposphere of the standard atmosphere.
const LAPSE_RATE_K_PER_M: f64 = 0.0065;
const SEA_LEVEL_TEMPERATURE_K: f64 = 288.15;
const SEA_LEVEL_PRESSURE_PA: f64 = 101_325.0;
/// The lapse rate over the temperature at sea level.
const RELATIVE_LAPSE_PER_M: f64 = 2.255_77e-5;
/// Gravity over the product of the gas constant and the lapse rate.
const PRESSURE_EXPONENT: f64 = 5.255_88;

/// The density at `height_m` above ground, from the temperature at 2 m and the surface pressure.
///
/// The air cools at the standard lapse rate, and its pressure falls as in a layer at the mean of
/// the two temperatures:
///
/// ```text
/// Th = T2 − 0.0065 (h − 2)     ph = ps exp(−g h / (R (T2 + Th) / 2))     ρ = ph / (R Th)
/// ```
#[inline(always)]
pub(crate) fn density(air_c: f64, surface_pressure_pa: f64, height_m: f64) -> f64 {
    let surface_k = air_c + ZERO_CELSIUS_K;
    let aloft_k = surface_k - LAPSE_RATE_K_PER_M * (height_m - THERMOMETER_HEIGHT_M);
    let exponent = -2.0 * GRAVITY_M_S2 * height_m / (GAS_CONSTANT_J_KG_K * (surface_k + aloft_k));
    let pressure_pa = surface_pressure_pa * exp(exponent);
    pressure_pa / (GAS_CONSTANT_J_KG_K * aloft_k)
}

/// The density of the standard atmosphere at `altitude_m` above sea level.
pub(crate) fn standard_density(altitude_m: f64) -> f64 {
    let temperature_k = SEA_LEVEL_TEMPERATURE_K - LAPSE_RATE_K_PER_M * altitude_m;
    let pressure_pa =
        SEA_LEVEL_PRESSURE_PA * (1.0 - RELATIVE_LAPSE_PER_M * altitude_m).powf(PRESSURE_EXPONENT);
    pressure_pa / (GAS_CONSTANT_J_KG_K * temperature_k)
}

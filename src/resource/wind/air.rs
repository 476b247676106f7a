//! The density of dry air, in kg/m³.

/// Power curves are given for this density.
pub(crate) const STANDARD_DENSITY: f64 = 1.225;
const GAS_CONSTANT: f64 = 287.058;
const LAPSE_K_PER_M: f64 = 0.0065;
const GRAVITY: f64 = 9.806_65;

/// At `height_m` above ground, from the temperature at 2 m and the pressure at the surface.
#[inline(always)]
pub(crate) fn density(air_c: f64, pressure_pa: f64, height_m: f64) -> f64 {
    let surface_k = air_c + 273.15;
    let aloft_k = surface_k - LAPSE_K_PER_M * (height_m - 2.0);
    pressure_pa
        * crate::numerics::exp(-2.0 * GRAVITY * height_m / (GAS_CONSTANT * (surface_k + aloft_k)))
        / (GAS_CONSTANT * aloft_k)
}

/// In the standard atmosphere, `altitude_m` above sea level.
pub(crate) fn standard_density(altitude_m: f64) -> f64 {
    101_325.0 * (1.0 - 2.255_77e-5 * altitude_m).powf(5.255_88)
        / (GAS_CONSTANT * (288.15 - LAPSE_K_PER_M * altitude_m))
}

//! Distances and areas on the WGS 84 ellipsoid.

const EQUATORIAL_RADIUS_KM: f64 = 6378.137;
const ECCENTRICITY_SQUARED: f64 = 0.006_694_379_990_14;
pub(crate) const MEAN_RADIUS_KM: f64 = 6371.0088;
/// No degree of latitude is shorter.
pub(crate) const MIN_KM_PER_DEGREE: f64 = 110.5;

/// A place on the ellipsoid, in km from the Earth's centre.
pub(crate) type Ecef = [f64; 3];

/// A longitude from -180 to below 180.
pub(crate) fn wrap(lon: f64) -> f64 {
    lon - 360.0 * ((lon + 180.0) / 360.0).floor()
}

/// A parallel's radius and its height over the equator, in km.
pub(crate) fn parallel(lat: f64) -> (f64, f64) {
    let (sin, cos) = lat.to_radians().sin_cos();
    let normal = EQUATORIAL_RADIUS_KM / (1.0 - ECCENTRICITY_SQUARED * sin * sin).sqrt();
    (normal * cos, normal * (1.0 - ECCENTRICITY_SQUARED) * sin)
}

pub(crate) fn position(lon: f64, lat: f64) -> Ecef {
    on_parallel(parallel(lat), wrap(lon).to_radians().sin_cos())
}

/// The place on a [`parallel`] at the longitude whose sine and cosine are given.
pub(crate) fn on_parallel((radius, height): (f64, f64), (sin, cos): (f64, f64)) -> Ecef {
    [radius * cos, radius * sin, height]
}

pub(crate) fn chord_squared(a: Ecef, b: Ecef) -> f64 {
    (a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2) + (a[2] - b[2]).powi(2)
}

/// The distance over the surface that a chord of the ellipsoid spans. The chord is exact, and only
/// the small excess of the arc is taken from a sphere, so this is within 0.1 % up to 8000 km.
pub(crate) fn arc_km(chord_km: f64) -> f64 {
    2.0 * MEAN_RADIUS_KM * (chord_km / (2.0 * MEAN_RADIUS_KM)).min(1.0).asin()
}

/// The inverse of [`arc_km`].
pub(crate) fn chord_km(arc_km: f64) -> f64 {
    2.0 * MEAN_RADIUS_KM * (arc_km / (2.0 * MEAN_RADIUS_KM)).sin()
}

pub(crate) fn distance_km(a: Ecef, b: Ecef) -> f64 {
    arc_km(chord_squared(a, b).sqrt())
}

/// The area of a cell centred on `lat`, as far as it lies on the globe.
pub(crate) fn cell_area_km2(lat: f64, width_deg: f64, height_deg: f64) -> f64 {
    let eccentricity = ECCENTRICITY_SQUARED.sqrt();
    let zone = |lat: f64| {
        let sin = lat.clamp(-90.0, 90.0).to_radians().sin();
        sin / (1.0 - ECCENTRICITY_SQUARED * sin * sin) + (eccentricity * sin).atanh() / eccentricity
    };
    let band = zone(lat + height_deg / 2.0) - zone(lat - height_deg / 2.0);
    EQUATORIAL_RADIUS_KM.powi(2) * (1.0 - ECCENTRICITY_SQUARED) / 2.0
        * band
        * width_deg.to_radians()
}

#[cfg(test)]
mod tests {
    use geo::{Distance, Geodesic, Point};
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{assert_relative, seeded};

    #[test]
    fn the_cells_add_up_to_the_ellipsoid() {
        let total: f64 = (-90..=90)
            .map(|lat| cell_area_km2(f64::from(lat), 360.0, 1.0))
            .sum();
        assert_relative(total, 510_065_621.7, 1e-9, "area of WGS 84");
    }

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn distances_match_karneys_geodesics(lon in -180.0..180.0, lat in -60.0..60.0, east in -50.0..50.0, north in -29.0..29.0) {
            let exact = Geodesic.distance(Point::new(lon, lat), Point::new(lon + east, lat + north)) / 1000.0;
            assert_relative(distance_km(position(lon, lat), position(lon + east, lat + north)), exact, 1e-3, "distance");
        }
    }
}

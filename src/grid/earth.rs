//! Distances and areas on the WGS 84 ellipsoid.
//!
//! A place is turned once into Cartesian coordinates, by [`position`]. Finding the nearest of many
//! places then takes no trigonometry, since the shortest chord belongs to the shortest arc.

use std::ops::{Div, Sub};

/// The semi-major axis of WGS 84.
const EQUATORIAL_RADIUS_KM: f64 = 6378.137;
/// The square of the first eccentricity of WGS 84.
const ECCENTRICITY_SQUARED: f64 = 0.006_694_379_990_14;
/// The mean of the three semi-axes of WGS 84.
pub(crate) const MEAN_RADIUS_KM: f64 = 6371.0088;

/// A lower bound on a degree of latitude, which is shortest at the equator, at 110.57 km.
///
/// Dividing a distance by it gives a margin in degrees that is sure to be wide enough.
pub(crate) const MIN_KM_PER_DEGREE: f64 = 110.5;
/// An upper bound on a degree in any direction. The longest, of latitude at a pole, is 111.69 km.
///
/// Multiplying degrees by it gives a distance that is sure to be long enough.
pub(crate) const MAX_KM_PER_DEGREE: f64 = 112.0;
/// A degree in round figures, for sizing a piece of work, where an error either way does no harm.
pub(crate) const ROUGH_KM_PER_DEGREE: f64 = 111.0;
/// A degree of a great circle on the sphere of mean radius, which is about 111.2 km.
pub(crate) const MEAN_KM_PER_DEGREE: f64 = MEAN_RADIUS_KM.to_radians();

/// The whole turns by which two longitudes of one meridian may differ, between any two files.
pub(super) const LONGITUDE_SHIFTS_DEG: [f64; 5] = [-720.0, -360.0, 0.0, 360.0, 720.0];

/// A point in Earth-centred, Earth-fixed coordinates, or the vector between two such points.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Ecef {
    /// The distance towards 0° E on the equator, in km.
    pub(crate) x: f64,
    /// The distance towards 90° E on the equator, in km.
    pub(crate) y: f64,
    /// The distance towards the North Pole, in km.
    pub(crate) z: f64,
}

impl Ecef {
    /// The point of the ellipsoid at which a parallel and a meridian cross.
    #[inline]
    pub(crate) fn at(parallel: Parallel, meridian: Meridian) -> Self {
        Self {
            x: parallel.radius_km * meridian.cos,
            y: parallel.radius_km * meridian.sin,
            z: parallel.height_km,
        }
    }

    #[inline]
    pub(super) fn length_squared(self) -> f64 {
        self.x.powi(2) + self.y.powi(2) + self.z.powi(2)
    }

    #[inline]
    pub(super) fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y + self.z * other.z
    }

    #[inline]
    pub(super) fn cross(self, other: Self) -> Self {
        Self {
            x: self.y * other.z - self.z * other.y,
            y: self.z * other.x - self.x * other.z,
            z: self.x * other.y - self.y * other.x,
        }
    }

    /// The middle of the chord between two points, which lies below the surface.
    #[inline]
    pub(super) fn midpoint(self, other: Self) -> Self {
        Self {
            x: self.x.midpoint(other.x),
            y: self.y.midpoint(other.y),
            z: self.z.midpoint(other.z),
        }
    }

    #[inline]
    pub(super) fn to_array(self) -> [f64; 3] {
        [self.x, self.y, self.z]
    }

    #[inline]
    pub(super) fn from_array([x, y, z]: [f64; 3]) -> Self {
        Self { x, y, z }
    }
}

impl Sub for Ecef {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self {
            x: self.x - other.x,
            y: self.y - other.y,
            z: self.z - other.z,
        }
    }
}

impl Div<f64> for Ecef {
    type Output = Self;

    #[inline]
    fn div(self, divisor: f64) -> Self {
        Self {
            x: self.x / divisor,
            y: self.y / divisor,
            z: self.z / divisor,
        }
    }
}

/// A circle of latitude. A grid works out one for each row, to save trigonometry at each cell.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Parallel {
    radius_km: f64,
    /// The height of its plane above that of the equator.
    height_km: f64,
}

impl Parallel {
    pub(crate) fn at(lat: f64) -> Self {
        let (sin, cos) = lat.to_radians().sin_cos();
        let prime_vertical_km =
            EQUATORIAL_RADIUS_KM / (1.0 - ECCENTRICITY_SQUARED * sin * sin).sqrt();
        Self {
            radius_km: prime_vertical_km * cos,
            height_km: prime_vertical_km * (1.0 - ECCENTRICITY_SQUARED) * sin,
        }
    }
}

/// The sine and cosine of a longitude. A grid works out one for each column.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Meridian {
    sin: f64,
    cos: f64,
}

impl Meridian {
    /// The caller should [`wrap`] the longitude, so that every convention rounds alike.
    pub(crate) fn at(lon: f64) -> Self {
        let (sin, cos) = lon.to_radians().sin_cos();
        Self { sin, cos }
    }
}

/// The same meridian as `lon`, as a longitude from -180° to below 180°.
pub(crate) fn wrap(lon: f64) -> f64 {
    lon - 360.0 * ((lon + 180.0) / 360.0).floor()
}

/// The point of the ellipsoid at a longitude and a latitude, both in degrees.
pub(crate) fn position(lon: f64, lat: f64) -> Ecef {
    Ecef::at(Parallel::at(lat), Meridian::at(wrap(lon)))
}

/// The distance between two places over the Earth's surface, in km.
///
/// The chord between them is exact on the ellipsoid. Only the small excess of the arc over the
/// chord is taken from a sphere, so the result is within 0.1 % of the geodesic up to 8000 km.
///
/// ```text
/// let new_york = position(-74.006, 40.7128);
/// let london = position(-0.1278, 51.5074);
/// distance_km(new_york, london) // The geodesic is 5585 km.
/// ```
pub(crate) fn distance_km(from: Ecef, to: Ecef) -> f64 {
    let chord_km = chord_squared(from, to).sqrt();
    arc_km(chord_km)
}

/// The square of the straight distance between two points, through the Earth, in km².
#[inline]
pub(crate) fn chord_squared(from: Ecef, to: Ecef) -> f64 {
    (from - to).length_squared()
}

/// The length of the great circle's arc that a chord spans, on the sphere of mean radius.
pub(crate) fn arc_km(chord_km: f64) -> f64 {
    let diameter_km = 2.0 * MEAN_RADIUS_KM;
    // A chord of the ellipsoid can be a little longer than the sphere's diameter.
    let sin_half_angle = (chord_km / diameter_km).min(1.0);
    diameter_km * sin_half_angle.asin()
}

/// The length of the chord that spans an arc. It is the inverse of [`arc_km`].
pub(crate) fn chord_km(arc_km: f64) -> f64 {
    let diameter_km = 2.0 * MEAN_RADIUS_KM;
    let half_angle = arc_km / diameter_km;
    diameter_km * half_angle.sin()
}

/// The exact area on the ellipsoid of a cell centred on `lat`, as far as it lies on the globe.
pub(crate) fn cell_area_km2(lat: f64, width_deg: f64, height_deg: f64) -> f64 {
    let polar_radius_squared = EQUATORIAL_RADIUS_KM.powi(2) * (1.0 - ECCENTRICITY_SQUARED);
    let north = zone_integral(lat + height_deg / 2.0);
    let south = zone_integral(lat - height_deg / 2.0);
    polar_radius_squared / 2.0 * (north - south) * width_deg.to_radians()
}

/// The area between the equator and `lat` for each radian of longitude, in units of half the polar
/// radius squared: `sin φ / (1 - e² sin² φ) + artanh(e sin φ) / e`.
fn zone_integral(lat: f64) -> f64 {
    let eccentricity = ECCENTRICITY_SQUARED.sqrt();
    let sin = lat.clamp(-90.0, 90.0).to_radians().sin();
    sin / (1.0 - ECCENTRICITY_SQUARED * sin * sin) + (eccentricity * sin).atanh() / eccentricity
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

    #[test]
    fn london_is_5585_km_from_new_york() {
        let new_york = position(-74.006, 40.7128);
        let london = position(-0.1278, 51.5074);
        assert_relative(distance_km(new_york, london), 5585.2, 1e-3, "distance");
    }

    #[test]
    fn every_degree_of_latitude_lies_between_the_bounds() {
        for lat in (0..90).map(f64::from) {
            let degree_km = distance_km(position(0.0, lat), position(0.0, lat + 1.0));
            assert!((MIN_KM_PER_DEGREE..MAX_KM_PER_DEGREE).contains(&degree_km));
        }
    }

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn distances_match_karneys_geodesics(
            lon in -180.0..180.0,
            lat in -60.0..60.0,
            east in -50.0..50.0,
            north in -29.0..29.0,
        ) {
            let exact_m =
                Geodesic.distance(Point::new(lon, lat), Point::new(lon + east, lat + north));
            let found_km = distance_km(position(lon, lat), position(lon + east, lat + north));
            assert_relative(found_km, exact_m / 1000.0, 1e-3, "distance");
        }
    }
}

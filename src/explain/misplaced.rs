//! Hints for a place that lies outside the region through a slip in its coordinates.

use crate::grid::{Bounds, LonLat};

/// The place in the region that `place` becomes with the opposite sign on one or both of its
/// coordinates. It is `None` for a place that is in the region already.
pub(super) fn with_opposite_sign(bounds: &Bounds, place: LonLat) -> Option<LonLat> {
    let LonLat { lon, lat } = place;
    if bounds.contains(lon, lat) {
        return None;
    }
    let mirrored = [
        LonLat { lon: -lon, lat },
        LonLat { lon, lat: -lat },
        LonLat {
            lon: -lon,
            lat: -lat,
        },
    ];
    mirrored
        .into_iter()
        .find(|place| bounds.contains(place.lon, place.lat))
}

/// Says where `place` would be with the opposite sign, if that is in the region.
pub(super) fn sign_hint(bounds: &Bounds, place: LonLat) -> Option<String> {
    let LonLat { lon, lat } = with_opposite_sign(bounds, place)?;
    Some(format!(
        "with the opposite sign, {lon},{lat} lies inside the region"
    ))
}

/// Whether `place` lies in the region only if its coordinates are swapped.
pub(super) fn is_swapped(bounds: &Bounds, LonLat { lon, lat }: LonLat) -> bool {
    !bounds.contains(lon, lat) && bounds.contains(lat, lon)
}

//! Whether a raster's datum, prime meridian or angular unit sets it apart from WGS 84.

use gdal::spatial_ref::SpatialRef;
use geo::Coord;

use super::georeference::RasterGeometry;
use crate::grid::projection::Projection;
use crate::grid::{LonLat, earth};

/// A smaller shift is ignored. Modern datums, such as NAD83 and ITRF, are this near to WGS 84.
const NEGLIGIBLE_SHIFT_KM: f64 = 0.005;
/// Shifts are measured at these shares of a raster's width and height.
const PROBED_SHARES: [f64; 3] = [0.1, 0.5, 0.9];
/// GDAL's names for geographic CRSs that need no shift. A weather model's sphere is no datum.
const UNSHIFTED_NAMES: [&str; 2] = ["WGS 84", "Coordinate System imported from GRIB file"];

/// The way into a geographic CRS, unless the raster's coordinates can pass for those of WGS 84.
pub(super) fn unless_wgs_84(
    crs: &SpatialRef,
    geometry: &RasterGeometry,
) -> Result<Option<Projection>, String> {
    if !crs.is_geographic() || is_plainly_wgs_84(crs) {
        return Ok(None);
    }

    let as_stored = |point: Coord| {
        Some(LonLat {
            lon: point.x,
            lat: point.y,
        })
    };
    let Some(full) = full_projection(crs) else {
        let name = crs.name().unwrap_or_default();
        return Err(format!(
            "its CRS, {name}, cannot be related to WGS 84. State the right one with \
             `gdal_translate -a_srs CRS IN OUT.tif`"
        ));
    };
    Ok(disagrees(&full, geometry, as_stored).then_some(full))
}

/// The projection of a PROJ string, or that of the whole `crs` if the string has lost its datum.
///
/// A PROJ string holds one shift at most, and an old datum has a different one in each region.
pub(super) fn restore(
    short: Projection,
    crs: &SpatialRef,
    geometry: &RasterGeometry,
) -> Projection {
    if is_plainly_wgs_84(crs) {
        return short;
    }
    let Some(full) = full_projection(crs) else {
        return short;
    };

    let by_string = |point: Coord| {
        let place = short.with(|projector| projector.unproject(point.x, point.y));
        place.ok()?
    };
    if disagrees(&full, geometry, by_string) {
        full
    } else {
        short
    }
}

/// This spares most files the search of PROJ's database.
fn is_plainly_wgs_84(crs: &SpatialRef) -> bool {
    let name = crs.geog_cs().ok().and_then(|geographic| geographic.name());
    let meridian = crs.get_attr_value("PRIMEM", 1).ok().flatten();
    name.is_some_and(|name| UNSHIFTED_NAMES.contains(&name.as_str()))
        && meridian.is_some_and(|longitude| longitude == "0")
        && (crs.angular_units().to_degrees() - 1.0).abs() < f64::from(f32::EPSILON)
}

fn full_projection(crs: &SpatialRef) -> Option<Projection> {
    let projection = Projection::new(&crs.to_projjson().ok()?);
    projection.with(|_| ()).ok()?;
    Some(projection)
}

/// Whether `shortcut` puts some point of the raster elsewhere than the `full` projection does.
fn disagrees(
    full: &Projection,
    geometry: &RasterGeometry,
    shortcut: impl Fn(Coord) -> Option<LonLat>,
) -> bool {
    let shift_km = |point: Coord| {
        let right = full
            .with(|projector| projector.unproject(point.x, point.y))
            .ok()??;
        let taken = shortcut(point)?;
        Some(earth::distance_km(
            earth::position(right.lon, right.lat),
            earth::position(taken.lon, taken.lat),
        ))
    };

    for across in PROBED_SHARES {
        for down in PROBED_SHARES {
            let column = across * geometry.columns as f64;
            let row = down * geometry.rows as f64;
            if shift_km(geometry.point(column, row)) > Some(NEGLIGIBLE_SHIFT_KM) {
                return true;
            }
        }
    }
    false
}

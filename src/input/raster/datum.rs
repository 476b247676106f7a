//! Whether a raster's datum, prime meridian or angular unit sets it apart from WGS 84.

use gdal::spatial_ref::SpatialRef;
use geo::Coord;

use super::georeference::RasterGeometry;
use crate::grid::projection::Projection;
use crate::grid::{LonLat, SourceGrid, earth};
use crate::text::{Notice, notices};

notices! {
    fn raster_datum_unknown(file: &str, ellipsoid: &str) -> Assumption {
        en: "{file} is on the ellipsoid {ellipsoid}, but no shift from its datum to WGS 84 is \
             known, so it may lie some hundred metres off. State its CRS with `gdal_translate \
             -a_srs EPSG:CODE IN OUT.tif`",
        es: "{file} usa el elipsoide {ellipsoid}, pero no se conoce la transformación de su datum \
             a WGS 84, así que puede estar desplazado unos cientos de metros. Indique su SRC con \
             `gdal_translate -a_srs EPSG:CODE IN OUT.tif`",
    }

    fn raster_crs_assumed(file: &str) -> Assumption {
        en: "{file} has no CRS, and is taken to be on WGS 84. Another datum would move it by \
             several cells. State its CRS with `gdal_translate -a_srs EPSG:CODE IN OUT.tif`",
        es: "{file} no tiene SRC, y se supone que está en WGS 84. Otro datum lo desplazaría varias \
             celdas. Indique su SRC con `gdal_translate -a_srs EPSG:CODE IN OUT.tif`",
    }
}

/// A smaller shift is ignored. Modern datums, such as NAD83 and ITRF, are this near to WGS 84.
pub(in crate::input) const NEGLIGIBLE_SHIFT_KM: f64 = 0.005;
/// Shifts are measured at these shares of a raster's width and height.
pub(in crate::input) const PROBED_SHARES: [f64; 3] = [0.1, 0.5, 0.9];
/// GDAL's names for geographic CRSs that need no shift. A weather model's sphere is no datum.
const UNSHIFTED_NAMES: [&str; 2] = ["WGS 84", "Coordinate System imported from GRIB file"];
/// The semi-axes of WGS 84. Those of GRS 80 and WGS 72 are within [`SAME_AXIS_M`] of them.
const WGS_84_AXES_M: [f64; 2] = [6_378_137.0, 6_356_752.3];
const SAME_AXIS_M: f64 = 3.0;
/// Cells under this size, 55 m, are those of a local survey, which an old datum moves by several.
/// GEBCO and EMODnet, whose ASCII grids have no CRS and are on WGS 84, have larger ones.
const SURVEY_CELL_DEG: f64 = 0.0005;
/// A latitude that changes by less than this has not been shifted, but only rounded.
const UNSHIFTED_DEG: f64 = 1e-9;

/// The notice for a raster whose datum is only guessed to be WGS 84, where that could matter.
pub(super) fn guess(dataset: &gdal::Dataset, grid: &SourceGrid, file: &str) -> Option<Notice> {
    let Some(crs) = dataset.spatial_ref().ok().filter(|crs| !crs.is_local()) else {
        return (grid.y.step().abs() < SURVEY_CELL_DEG).then(|| raster_crs_assumed(file));
    };
    unknown_shift(&crs, grid, file)
}

/// The notice for a grid on an old ellipsoid, from whose datum no shift is known.
pub(in crate::input) fn unknown_shift(
    crs: &SpatialRef,
    grid: &SourceGrid,
    file: &str,
) -> Option<Notice> {
    if is_modern_or_sphere([crs.semi_major().ok()?, crs.semi_minor().ok()?])
        || is_shifted(crs, grid)?
    {
        return None;
    }
    let ellipsoid = crs.get_attr_value("SPHEROID", 0).ok()??;
    Some(raster_datum_unknown(file, &ellipsoid))
}

/// Whether an ellipsoid with these semi-axes is as good as that of WGS 84, or is a model's sphere.
pub(in crate::input) fn is_modern_or_sphere(axes_m: [f64; 2]) -> bool {
    let is_near = |first_m: f64, second_m: f64| (first_m - second_m).abs() < SAME_AXIS_M;
    let is_modern = is_near(axes_m[0], WGS_84_AXES_M[0]) && is_near(axes_m[1], WGS_84_AXES_M[1]);
    let is_sphere = is_near(axes_m[0], axes_m[1]);
    is_modern || is_sphere
}

/// Whether PROJ knows a shift to WGS 84 in the middle of `grid`. If not, it keeps the latitude.
fn is_shifted(crs: &SpatialRef, grid: &SourceGrid) -> Option<bool> {
    let geographic = crs.geog_cs().ok()?;
    let unit_deg = geographic.angular_units().to_degrees();
    let meridian_deg: f64 = geographic.get_attr_value("PRIMEM", 1).ok()??.parse().ok()?;
    let lon = earth::wrap(grid.x.at(grid.x.len() as i64 / 2) - meridian_deg);
    let lat = grid.y.at(grid.y.len() as i64 / 2);

    let place = full_projection(&geographic)?
        .with(|projector| projector.unproject(lon / unit_deg, lat / unit_deg))
        .ok()??;
    Some((place.lat - lat).abs() > UNSHIFTED_DEG)
}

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
pub(in crate::input) fn is_plainly_wgs_84(crs: &SpatialRef) -> bool {
    let name = crs.geog_cs().ok().and_then(|geographic| geographic.name());
    let meridian = crs.get_attr_value("PRIMEM", 1).ok().flatten();
    name.is_some_and(|name| UNSHIFTED_NAMES.contains(&name.as_str()))
        && meridian.is_some_and(|longitude| longitude == "0")
        && (crs.angular_units().to_degrees() - 1.0).abs() < f64::from(f32::EPSILON)
}

pub(in crate::input) fn full_projection(crs: &SpatialRef) -> Option<Projection> {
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

//! The datum that a variable's `grid_mapping` gives to its longitudes and latitudes (CF 5.6).

use gdal::spatial_ref::SpatialRef;
use netcdf::{File, Variable};

use super::attributes;
use crate::gdal_setup::start_gdal;
use crate::grid::projection::Projection;
use crate::grid::{Axis, LonLat, SourceGrid, earth};
use crate::input::raster::datum::{
    NEGLIGIBLE_SHIFT_KM, PROBED_SHARES, full_projection, is_modern_or_sphere, is_plainly_wgs_84,
    unknown_shift,
};
use crate::text::Notice;

/// A shift of less than this share of a cell changes no map.
const NEGLIGIBLE_CELLS: f64 = 0.05;
/// A grid is moved as a whole if that leaves each node within its own cell.
const MAX_MISPLACED_CELLS: f64 = 0.5;
/// An unknown datum, which is some hundred metres off, matters to cells under this size, 5 km.
const FINE_CELL_DEG: f64 = 0.045;

/// Moves the `grid` of a variable onto WGS 84. It gives a notice if the way there is not known.
pub(super) fn move_to_wgs_84(
    file: &File,
    variable: &Variable,
    grid: &mut SourceGrid,
    file_name: &str,
) -> Result<Option<Notice>, String> {
    let Some(crs) = foreign_crs(file, variable) else {
        return Ok(None);
    };
    let Some(projection) = full_projection(&crs) else {
        return Ok(None);
    };
    let Some(middle) = shift_at(&projection, grid, 0.5, 0.5) else {
        return Ok(None);
    };

    let shifts = probed_shifts(&projection, grid);
    let differs =
        |from: Shift, cells: f64| shifts.iter().any(|shift| shift.is_apart(from, grid, cells));
    if differs(middle, MAX_MISPLACED_CELLS) {
        return Err(format!(
            "its `grid_mapping` is on {}, whose shift from WGS 84 varies across the grid by over \
             half a cell. Convert it with `gdalwarp -t_srs EPSG:4326 -ot Float32 -dstnodata nan \
             NETCDF:IN.nc:{} OUT.tif`",
            crs.name().unwrap_or_default(),
            variable.name()
        ));
    }
    if differs(Shift::default(), NEGLIGIBLE_CELLS) {
        grid.x = grid.x.moved(middle.east_deg);
        grid.y = grid.y.moved(middle.north_deg);
    }
    if grid.y.step().abs() >= FINE_CELL_DEG {
        return Ok(None);
    }
    Ok(unknown_shift(&crs, grid, file_name))
}

/// What must be added to a stored place to give the one on WGS 84.
#[derive(Clone, Copy, Default)]
struct Shift {
    east_deg: f64,
    north_deg: f64,
}

impl Shift {
    /// Whether it differs from `other` by over a number of `cells`, and by more than a few metres.
    fn is_apart(self, other: Self, grid: &SourceGrid, cells: f64) -> bool {
        let negligible_deg = NEGLIGIBLE_SHIFT_KM / earth::MEAN_RADIUS_KM.to_radians();
        let limit_deg = |axis: &Axis| (cells * axis.step().abs()).max(negligible_deg);
        (self.east_deg - other.east_deg).abs() > limit_deg(&grid.x)
            || (self.north_deg - other.north_deg).abs() > limit_deg(&grid.y)
    }
}

fn probed_shifts(projection: &Projection, grid: &SourceGrid) -> Vec<Shift> {
    let mut shifts = Vec::new();
    for across in PROBED_SHARES {
        for up in PROBED_SHARES {
            shifts.extend(shift_at(projection, grid, across, up));
        }
    }
    shifts
}

/// The shift at shares of a grid's width and height.
fn shift_at(projection: &Projection, grid: &SourceGrid, across: f64, up: f64) -> Option<Shift> {
    let node = |axis: &Axis, share: f64| axis.at((share * axis.len() as f64) as i64);
    let stored = LonLat {
        lon: earth::wrap(node(&grid.x, across)),
        lat: node(&grid.y, up),
    };
    let place = projection
        .with(|projector| projector.unproject(stored.lon, stored.lat))
        .ok()??;
    Some(Shift {
        east_deg: earth::wrap(place.lon - stored.lon),
        north_deg: place.lat - stored.lat,
    })
}

/// The geographic CRS of a variable, unless it has none or is plainly on WGS 84.
fn foreign_crs(file: &File, variable: &Variable) -> Option<SpatialRef> {
    // The attribute may go on to list coordinates, as in `crs: lat lon`.
    let attribute = attributes::text(variable, "grid_mapping");
    let mapping = file.variable(attribute.split(':').next()?.trim())?;
    let crs = crs_by_text(&mapping).or_else(|| crs_by_parameters(&mapping))?;
    let is_geographic = crs.is_geographic() && !crs.is_derived_geographic();
    (is_geographic && !is_plainly_wgs_84(&crs)).then_some(crs)
}

fn crs_by_text(mapping: &Variable) -> Option<SpatialRef> {
    let texts = ["crs_wkt", "spatial_ref"].map(|name| attributes::text(mapping, name));
    let wkt = texts.iter().find(|text| !text.is_empty())?;
    start_gdal();
    SpatialRef::from_wkt(wkt).ok()
}

/// The CRS that CF's own attributes describe, unless they leave it as good as WGS 84.
fn crs_by_parameters(mapping: &Variable) -> Option<SpatialRef> {
    if attributes::text(mapping, "grid_mapping_name") != "latitude_longitude" {
        return None;
    }
    let number = |name| attributes::number(mapping, name);
    let major_m = number("semi_major_axis")?;
    let inverse_flattening = number("inverse_flattening").filter(|&inverse| inverse > 1.0);
    let flattened_m = inverse_flattening.map(|inverse| major_m - major_m / inverse);
    let minor_m = number("semi_minor_axis").or(flattened_m).unwrap_or(major_m);
    let meridian_deg = number("longitude_of_prime_meridian").unwrap_or(0.0);
    let to_wgs_84 = attributes::numbers(mapping, "towgs84");
    if is_modern_or_sphere([major_m, minor_m]) && meridian_deg == 0.0 && to_wgs_84.is_empty() {
        return None;
    }

    let mut definition = format!("+proj=longlat +a={major_m} +b={minor_m} +pm={meridian_deg}");
    if !to_wgs_84.is_empty() {
        let terms: Vec<String> = to_wgs_84.iter().map(f64::to_string).collect();
        definition += &format!(" +towgs84={}", terms.join(","));
    }
    start_gdal();
    SpatialRef::from_proj4(&definition).ok()
}

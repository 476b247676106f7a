//! The outputs' coordinate reference system.

use gdal::errors::GdalError;
use gdal::spatial_ref::{AxisMappingStrategy, SpatialRef};

use super::cog::GeoKeys;
use crate::error::{Error, Result};
use crate::gdal_setup::{gdal_cause, start_gdal};

/// The code of longitude and latitude on WGS 84, the only geographic CRS that outputs may have.
const WGS_84: &str = "EPSG:4326";

/// A CRS that GDAL knows, and that is either projected or WGS 84.
#[derive(Debug, Clone)]
pub(crate) struct Crs {
    pub(crate) wkt: String,
    /// It is empty if the definition gives no name.
    pub(crate) name: String,
    /// The authority's code, such as `EPSG:4326`. It is empty if the CRS has none.
    pub(crate) code: String,
    /// The length of its unit, if it is projected.
    pub(crate) unit_m: Option<f64>,
    /// How a GeoTIFF holds it.
    pub(super) geo_keys: GeoKeys,
}

impl Crs {
    /// Longitude and latitude on WGS 84.
    pub(crate) fn lon_lat() -> Result<Self> {
        Self::new(WGS_84)
    }

    /// Reads a code, a PROJ string or WKT.
    pub(crate) fn new(definition: &str) -> Result<Self> {
        start_gdal();
        if is_address(definition) {
            return Err(unusable(definition, "it is an address"));
        }

        let refused = |error: GdalError| unusable(definition, &gdal_cause(&error)).caused_by(error);
        let crs = SpatialRef::from_definition(definition).map_err(refused)?;
        let code = crs.authority().unwrap_or_default();
        let unit_m = if crs.is_projected() {
            Some(crs.linear_units())
        } else if code == WGS_84 {
            None
        } else {
            return Err(unusable(
                definition,
                "it is neither projected nor EPSG:4326",
            ));
        };

        let mut usable = Self {
            wkt: crs.to_wkt().map_err(refused)?,
            name: crs.name().unwrap_or_default(),
            code,
            unit_m,
            geo_keys: GeoKeys::ByGdal,
        };
        if unit_m.is_some() {
            usable.geo_keys = GeoKeys::that_hold(&usable)
                .ok_or_else(|| unusable(definition, "a GeoTIFF cannot hold it"))?;
        }
        Ok(usable)
    }

    /// The same CRS as GDAL takes it, with the easting or the longitude first.
    pub(super) fn for_gdal(&self) -> gdal::errors::Result<SpatialRef> {
        let mut crs = SpatialRef::from_wkt(&self.wkt)?;
        crs.set_axis_mapping_strategy(AxisMappingStrategy::TraditionalGisOrder);
        Ok(crs)
    }
}

/// Whether a definition is a web address. GDAL would take one, as it would a file's name.
///
/// WKT, which always has brackets, may quote an address and still be used.
fn is_address(definition: &str) -> bool {
    definition.contains("://") && !definition.contains('[')
}

fn unusable(definition: &str, reason: &str) -> Error {
    Error::input(format!(
        "`{definition}` is no CRS that can be used ({reason}). \
         Give a projected one, such as \"EPSG:6372\""
    ))
}

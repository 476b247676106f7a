//! The outputs' coordinate reference system.

use gdal::spatial_ref::{AxisMappingStrategy, SpatialRef};

use crate::error::{Error, Result};
use crate::gdal_setup::{gdal_cause, start_gdal};

#[derive(Debug, Clone)]
pub(crate) struct Crs {
    pub(crate) wkt: String,
    pub(crate) name: String,
    /// Such as `EPSG:4326`; empty if it has none.
    pub(crate) code: String,
    /// The length of its unit, if it is projected.
    pub(crate) unit_m: Option<f64>,
}

impl Crs {
    pub(crate) fn lon_lat() -> Result<Self> {
        Self::new("EPSG:4326")
    }

    /// From a code, a PROJ string or WKT.
    pub(crate) fn new(definition: &str) -> Result<Self> {
        start_gdal();
        let unknown = |why: String| {
            Error::input(format!(
                "`{definition}` is no CRS that can be used ({why}). Give a projected one, such as \"EPSG:6372\""
            ))
        };
        // GDAL would also take a file's name or a web address.
        if definition.contains("://") && !definition.contains('[') {
            return Err(unknown("it is an address".to_owned()));
        }
        let crs =
            SpatialRef::from_definition(definition).map_err(|error| unknown(gdal_cause(&error)))?;
        let code = crs.authority().unwrap_or_default();
        if !crs.is_projected() && code != "EPSG:4326" {
            return Err(unknown("it is neither projected nor EPSG:4326".to_owned()));
        }
        Ok(Self {
            wkt: crs.to_wkt().map_err(|error| unknown(gdal_cause(&error)))?,
            name: crs.name().unwrap_or_default(),
            unit_m: crs.is_projected().then(|| crs.linear_units()),
            code,
        })
    }

    pub(super) fn for_gdal(&self) -> gdal::errors::Result<SpatialRef> {
        let mut crs = SpatialRef::from_wkt(&self.wkt)?;
        crs.set_axis_mapping_strategy(AxisMappingStrategy::TraditionalGisOrder);
        Ok(crs)
    }
}

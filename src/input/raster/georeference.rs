//! Where on the Earth a raster's pixels lie.

use std::fmt::Display;
use std::path::Path;

use gdal::spatial_ref::SpatialRef;

use super::projected::ProjectedRaster;
use crate::error::{Error, Result};
use crate::grid::{Axis, SourceGrid};

/// A raster's size and GDAL's geotransform of it, in the units of its CRS.
#[derive(Debug, Clone, Copy)]
pub(super) struct RasterGeometry {
    pub(super) columns: usize,
    pub(super) rows: usize,
    /// The outer edge of the first column.
    pub(super) left: f64,
    /// The outer edge of the first row.
    pub(super) top: f64,
    pub(super) column_step: f64,
    /// It is negative in a raster that has north at the top.
    pub(super) row_step: f64,
    is_rotated: bool,
}

impl RasterGeometry {
    pub(super) fn of(dataset: &gdal::Dataset, path: &Path) -> Result<Self> {
        const UNPLACED: &str =
            "it does not say where on the Earth it lies. Export it again with its georeferencing";

        let (columns, rows) = dataset.raster_size();
        let [left, column_step, x_skew, top, y_skew, row_step] = dataset
            .geo_transform()
            .map_err(|error| Error::file(path, UNPLACED).caused_by(error))?;
        Ok(Self {
            columns,
            rows,
            left,
            top,
            column_step,
            row_step,
            is_rotated: x_skew != 0.0 || y_skew != 0.0,
        })
    }

    /// The centres of the pixels, if the raster's units are degrees of longitude and latitude.
    fn source_grid(&self) -> std::result::Result<SourceGrid, String> {
        let first_lon = self.left + self.column_step / 2.0;
        let first_lat = self.top + self.row_step / 2.0;
        Ok(SourceGrid {
            x: Axis::even(first_lon, self.column_step, self.columns, true)?,
            y: Axis::even(first_lat, self.row_step, self.rows, false)?,
        })
    }
}

/// A raster as a grid of longitudes and latitudes.
pub(super) struct Placement {
    pub(super) source_grid: SourceGrid,
    /// The way to the stored pixels, if those are not the nodes of the source grid.
    pub(super) projected: Option<ProjectedRaster>,
}

impl Placement {
    /// A raster without a CRS is taken to be in longitude and latitude.
    pub(super) fn of(
        dataset: &gdal::Dataset,
        geometry: RasterGeometry,
        path: &Path,
    ) -> Result<Self> {
        if geometry.is_rotated {
            return Err(needs_warping(path, "its grid is rotated"));
        }

        let crs = dataset.spatial_ref().ok().filter(|crs| !crs.is_local());
        if let Some(crs) = &crs
            && (crs.is_projected() || crs.is_derived_geographic())
        {
            return Self::of_projected(crs, geometry, path);
        }

        match geometry.source_grid() {
            Ok(source_grid) => Ok(Self {
                source_grid,
                projected: None,
            }),
            Err(why) if crs.is_some() => {
                Err(Error::file(path, format!("its grid is unusable: {why}")))
            }
            Err(why) => Err(Error::file(
                path,
                format!("it has no CRS, and {why}. Give it one with `gdal_translate -a_srs`"),
            )),
        }
    }

    /// A derived geographic CRS, such as one with a rotated pole, is refused.
    fn of_projected(crs: &SpatialRef, geometry: RasterGeometry, path: &Path) -> Result<Self> {
        let unusable = || needs_warping(path, "its CRS cannot be used");
        if !crs.is_projected() {
            return Err(unusable());
        }

        let proj_string = crs
            .to_proj4()
            .map_err(|error| unusable().caused_by(error))?;
        let projected = ProjectedRaster::new(&proj_string, geometry)
            .map_err(|error| needs_warping(path, &error).caused_by(error))?;
        Ok(Self {
            source_grid: projected.source_grid.clone(),
            projected: Some(projected),
        })
    }
}

fn needs_warping(path: &Path, why: impl Display) -> Error {
    Error::file(
        path,
        format!("{why}. Convert it with `gdalwarp -t_srs EPSG:4326`"),
    )
}

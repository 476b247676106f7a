//! Where on the Earth a raster's pixels lie.

use std::fmt::Display;

use gdal::spatial_ref::SpatialRef;

use super::datum;
use super::projected::ProjectedRaster;
use crate::grid::projection::Projection;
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
    /// The error does not name the file.
    pub(super) fn of(dataset: &gdal::Dataset) -> Result<Self, String> {
        const UNPLACED: &str =
            "it does not say where on the Earth it lies. Export it again with its georeferencing";

        let (columns, rows) = dataset.raster_size();
        let Ok([left, column_step, x_skew, top, y_skew, row_step]) = dataset.geo_transform() else {
            if dataset.gcps().is_empty() {
                return Err(UNPLACED.to_owned());
            }
            return Err(needs_warping("it is placed only by control points"));
        };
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

    /// The point at a fractional `column` and `row`, counted from the raster's outer corner.
    pub(super) fn point(&self, column: f64, row: f64) -> geo::Coord {
        geo::Coord {
            x: self.left + column * self.column_step,
            y: self.top + row * self.row_step,
        }
    }

    /// The centres of the pixels, if the raster's units are degrees of longitude and latitude.
    pub(super) fn source_grid(&self) -> Result<SourceGrid, String> {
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
    /// A raster without a CRS is taken to be in longitude and latitude on WGS 84.
    ///
    /// The error does not name the file.
    pub(super) fn of(dataset: &gdal::Dataset, geometry: RasterGeometry) -> Result<Self, String> {
        if geometry.is_rotated {
            return Err(needs_warping("its grid is rotated"));
        }

        let crs = dataset.spatial_ref().ok().filter(|crs| !crs.is_local());
        if let Some(crs) = &crs {
            if crs.is_projected() || crs.is_derived_geographic() {
                return Self::of_projected(crs, geometry);
            }
            if let Some(projection) = datum::unless_wgs_84(crs, &geometry)? {
                let turn = std::f64::consts::TAU / crs.angular_units();
                let shifted = ProjectedRaster::shifted(projection, geometry, turn);
                return shifted.map(Self::through).map_err(needs_warping);
            }
        }

        match geometry.source_grid() {
            Ok(source_grid) => Ok(Self {
                source_grid,
                projected: None,
            }),
            Err(why) if crs.is_some() => Err(format!("its grid is unusable: {why}")),
            Err(why) => Err(format!(
                "it has no CRS, and {why}. Give it one with `gdal_translate -a_srs`"
            )),
        }
    }

    /// A derived geographic CRS, such as one with a rotated pole, is refused.
    fn of_projected(crs: &SpatialRef, geometry: RasterGeometry) -> Result<Self, String> {
        let proj_string = match crs.to_proj4() {
            Ok(proj_string) if crs.is_projected() => proj_string,
            _ => return Err(needs_warping("its CRS cannot be used")),
        };

        let projection = datum::restore(Projection::unwrapped(&proj_string), crs, &geometry);
        let projected = ProjectedRaster::new(projection, geometry);
        projected.map(Self::through).map_err(needs_warping)
    }

    fn through(projected: ProjectedRaster) -> Self {
        Self {
            source_grid: projected.source_grid.clone(),
            projected: Some(projected),
        }
    }

    /// What to add to the name of the file's format.
    pub(super) fn format_suffix(&self) -> &'static str {
        match &self.projected {
            Some(projected) if projected.is_geographic() => ", not on WGS 84",
            Some(_) => ", projected",
            None => "",
        }
    }
}

/// Without a value for no data, `gdalwarp` would fill the corners with zeros.
fn needs_warping(why: impl Display) -> String {
    format!(
        "{why}. Convert it with `gdalwarp -t_srs EPSG:4326 -ot Float32 -dstnodata nan IN OUT.tif`"
    )
}

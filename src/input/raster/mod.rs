//! GeoTIFF, ASCII grids, GRIB and the other rasters that GDAL reads.

mod ascii;
mod grib;
mod projected;

use std::ffi::{CStr, OsStr};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use gdal::{DatasetOptions, GdalOpenFlags, Metadata};
use ndarray::{Array2, Array4};
use projected::Projected;

use super::dataset::{
    Block, Contents, Decoding, Format, Layout, Location, Picked, Reader, Variable, pick,
};
use super::units::Affine;
use crate::calendar::Calendar;
use crate::error::{Error, Result};
use crate::gdal_setup::{gdal_cause, start_gdal};
use crate::grid::{Axis, SourceGrid};
use crate::record::Timestamp;

/// The bands that make up one variable, a step each.
type Bands = Vec<usize>;

#[derive(Clone)]
struct RasterFormat {
    location: Location,
    bands: Arc<[Bands]>,
    projected: Option<Arc<Projected>>,
}

struct RasterReader {
    dataset: Mutex<Option<gdal::Dataset>>,
    format: RasterFormat,
}

/// Runs GDAL on an input. A VRT may lead it into the netCDF library, which must then be ours alone.
fn locked<T>(work: impl FnOnce() -> T) -> T {
    start_gdal();
    let _lock = netcdf_sys::libnetcdf_lock.lock();
    work()
}

fn open(location: &Location) -> Result<gdal::Dataset> {
    let options = DatasetOptions {
        open_flags: GdalOpenFlags::GDAL_OF_RASTER | GdalOpenFlags::GDAL_OF_VERBOSE_ERROR,
        ..Default::default()
    };
    let path = std::path::absolute(&location.disk).map_err(|error| location.damaged(error))?;
    gdal::Dataset::open_ex(path, options).map_err(|error| match gdal_cause(&error) {
        cause if super::dataset::first_bytes(&location.disk).is_ok_and(|start| start.starts_with(b"GRIB")) => grib::unreadable(location, &cause),
        cause if cause.contains("not recognized as") => Error::file(
            &location.shown,
            "it is not a grid in a known format. Give a NetCDF, GeoTIFF, ASCII grid or GRIB file; a failed download often leaves a web page instead",
        ),
        cause => location.damaged(cause),
    })
}

pub(super) fn describe(location: &Location) -> Result<Contents> {
    locked(|| {
        let dataset = open(location)?;
        let driver = dataset.driver().short_name();
        let (width, height) = dataset.raster_size();
        let sound = [width, height]
            .iter()
            .all(|side| (1..=20_000_000).contains(side))
            && dataset.raster_count() > 0;
        if !sound {
            return Err(if driver == "GRIB" {
                grib::unreadable(location, "its grid is reduced, or not a rectangle")
            } else {
                location.damaged("it has no cells")
            });
        }
        let mut transform = dataset.geo_transform().map_err(|_| {
            Error::file(
                &location.shown,
                "it does not say where on the Earth it lies. Export it again with its georeferencing",
            )
        })?;
        check_whole(&dataset, location)?;
        if driver == "GRIB" {
            grib::mend_step(&mut transform);
        }
        let (source_grid, projected) =
            place(&dataset, transform).map_err(|why| Error::file(&location.shown, why))?;
        let first = dataset
            .rasterband(1)
            .map_err(|error| location.damaged(gdal_cause(&error)))?;
        let (block_width, block_height) = if driver == "GRIB" || projected.is_some() {
            (source_grid.x.len(), source_grid.y.len())
        } else {
            first.block_size()
        };
        let layout = Layout {
            source_grid,
            depths_m: Arc::from([]),
            stamps: Arc::from([Timestamp::None]),
            hours: Arc::from([]),
            calendar: Calendar::Gregorian,
            chunk: [1, block_height.max(1), block_width.max(1)],
        };
        let (variables, bands) = if driver == "GRIB" {
            grib::variables(&dataset, &layout)
        } else {
            variables(&dataset, &layout)
        };
        let format = RasterFormat {
            location: location.clone(),
            bands: bands.into(),
            projected: projected.map(Arc::new),
        };
        let reprojected = if format.projected.is_some() {
            ", projected"
        } else {
            ""
        };
        Ok(Contents {
            format_name: format!("{}{reprojected}", dataset.driver().long_name()),
            variables,
            format: Box::new(format),
            companions: companions(&dataset),
        })
    })
}

/// Fails for a download that broke off, which GDAL opens as if it were whole.
fn check_whole(dataset: &gdal::Dataset, location: &Location) -> Result<()> {
    let (width, height) = dataset.raster_size();
    match dataset.driver().short_name().as_str() {
        "GRIB" => grib::check_end(location),
        "AAIGrid" => ascii::check_count(location, width * height),
        "GTiff" => {
            let corner = (width as isize - 1, height as isize - 1);
            let band = dataset.rasterband(dataset.raster_count());
            let last = band.and_then(|band| band.read_as::<f64>(corner, (1, 1), (1, 1), None));
            last.map(drop)
                .map_err(|error| location.damaged(gdal_cause(&error)))
        }
        _ => Ok(()),
    }
}

/// The files that GDAL reads a raster from.
fn companions(dataset: &gdal::Dataset) -> Vec<PathBuf> {
    // SAFETY: the dataset is open. GDAL returns null or a new list of C strings, which is copied
    // and then freed once.
    unsafe {
        let list = gdal_sys::GDALGetFileList(dataset.c_dataset());
        let name = |at: usize| OsStr::from_bytes(CStr::from_ptr(*list.add(at)).to_bytes()).into();
        let files = (0..gdal_sys::CSLCount(list) as usize).map(name).collect();
        gdal_sys::CSLDestroy(list);
        files
    }
}

/// The longitudes and latitudes of a raster's cells.
fn place(
    dataset: &gdal::Dataset,
    transform: [f64; 6],
) -> std::result::Result<(SourceGrid, Option<Projected>), String> {
    const REGRID: &str = "Convert it with `gdalwarp -t_srs EPSG:4326`";
    let (width, height) = dataset.raster_size();
    let [left, dx, x_skew, top, y_skew, dy] = transform;
    if x_skew != 0.0 || y_skew != 0.0 {
        return Err(format!("its grid is rotated. {REGRID}"));
    }
    let crs = dataset.spatial_ref().ok().filter(|crs| !crs.is_local());
    if let Some(crs) = crs
        .as_ref()
        .filter(|crs| crs.is_projected() || crs.is_derived_geographic())
    {
        let definition = crs
            .to_proj4()
            .ok()
            .filter(|_| crs.is_projected())
            .ok_or(format!("its CRS cannot be used. {REGRID}"))?;
        let projected = Projected::new(&definition, transform, (width, height))
            .map_err(|why| format!("{why}. {REGRID}"))?;
        return Ok((projected.source_grid.clone(), Some(projected)));
    }
    let unplaced = |why: String| match crs {
        Some(_) => format!("its grid is unusable: {why}"),
        None => format!("it has no CRS, and {why}. Give it one with `gdal_translate -a_srs`"),
    };
    let x = Axis::even(left + dx / 2.0, dx, width, true).map_err(unplaced)?;
    let y = Axis::even(top + dy / 2.0, dy, height, false).map_err(unplaced)?;
    Ok((SourceGrid { x, y }, None))
}

/// A variable for each band, or one for twelve bands, which are taken to be the months.
fn variables(dataset: &gdal::Dataset, layout: &Layout) -> (Vec<Variable>, Vec<Bands>) {
    let variable = |(number, band): (usize, gdal::raster::RasterBand)| Variable {
        name: format!("band {number}"),
        standard_name: String::new(),
        long_name: band.description().unwrap_or_default(),
        units: Some(band.unit()).filter(|unit| !unit.is_empty()),
        positive_down: false,
        height_m: None,
        is_time_mean: true,
        layout: Ok(layout.clone()),
    };
    let bands = dataset.rasterbands().flatten();
    let bands = bands.take_while(|band| {
        band.color_interpretation() != gdal::raster::ColorInterpretation::AlphaBand
    });
    let mut variables: Vec<Variable> = (1..).zip(bands).map(variable).collect();
    if variables.len() == 12 {
        let layout = Ok(Layout {
            stamps: (0..12).map(Timestamp::Month).collect(),
            ..layout.clone()
        });
        return (
            vec![Variable {
                name: "bands 1-12".to_owned(),
                layout,
                ..variables.swap_remove(0)
            }],
            vec![(1..=12).collect()],
        );
    }
    let bands = (1..=variables.len()).map(|number| vec![number]).collect();
    (variables, bands)
}

impl Format for RasterFormat {
    fn open(&self) -> Result<Arc<dyn Reader>> {
        let dataset = Mutex::new(Some(locked(|| open(&self.location))?));
        Ok(Arc::new(RasterReader {
            dataset,
            format: self.clone(),
        }))
    }
}

impl Drop for RasterReader {
    fn drop(&mut self) {
        locked(|| {
            drop(
                self.dataset
                    .get_mut()
                    .unwrap_or_else(PoisonError::into_inner)
                    .take(),
            )
        });
    }
}

/// Rows and columns of a band.
type Pixels = [std::ops::Range<usize>; 2];

impl RasterReader {
    fn read_pixels(
        &self,
        band: usize,
        [rows, columns]: Pixels,
        decoding: Decoding,
    ) -> Result<Array2<f32>> {
        let location = &self.format.location;
        let size = (columns.len(), rows.len());
        let read = || {
            let dataset = self.dataset.lock().unwrap_or_else(PoisonError::into_inner);
            let band = dataset
                .as_ref()
                .expect("open until dropped")
                .rasterband(band)?;
            let corner = (columns.start as isize, rows.start as isize);
            let mut stored = band.read_as::<f64>(corner, size, size, None)?;
            // A clipped raster may mark its empty cells in a mask, and hold zeros in them.
            if band.mask_flags()?.is_per_dataset() {
                let mask = band
                    .open_mask_band()?
                    .read_as::<u8>(corner, size, size, None)?;
                let empty = stored
                    .data_mut()
                    .iter_mut()
                    .zip(mask.data())
                    .filter(|(_, mask)| **mask == 0);
                empty.for_each(|(value, _)| *value = f64::NAN);
            }
            let unpack = Affine {
                scale: band.scale().unwrap_or(1.0),
                offset: band.offset().unwrap_or(0.0),
            };
            Ok((stored.into_shape_and_vec().1, band.no_data_value(), unpack))
        };
        let (stored, no_data, unpack) =
            locked(read).map_err(|error| location.damaged(gdal_cause(&error)))?;
        let Affine { scale, offset } = unpack.then(decoding.unit);
        // Compared as float32, since that is what a float32 band's nodata was rounded from.
        let fills =
            [no_data, decoding.missing_value].map(|fill| fill.map_or(f32::NAN, |fill| fill as f32));
        let values = stored.into_iter().map(|value| {
            if fills.contains(&(value as f32)) {
                f32::NAN
            } else {
                (value * scale + offset) as f32
            }
        });
        Array2::from_shape_vec((rows.len(), columns.len()), values.collect())
            .map_err(|error| location.damaged(error))
    }
}

impl Reader for RasterReader {
    fn read(&self, variable: usize, block: &Block, decoding: Decoding) -> Result<Array4<f32>> {
        let mut values =
            Array4::zeros((block.steps.len(), 1, block.rows.len(), block.columns.len()));
        let wanted = [block.rows.clone(), block.columns.clone()];
        let sources = self
            .format
            .projected
            .as_ref()
            .map(|projected| projected.pixels_of(wanted.clone()))
            .transpose()?;
        for (&band, mut plane) in self.format.bands[variable][block.steps.clone()]
            .iter()
            .zip(values.outer_iter_mut())
        {
            let read = |pixels: Pixels| self.read_pixels(band, pixels, decoding);
            match &sources {
                Some(sources) => {
                    let picked = pick(sources, read)?;
                    plane
                        .iter_mut()
                        .zip(picked)
                        .for_each(|(value, picked)| *value = picked.unwrap_or(f32::NAN));
                }
                None => plane.assign(&read(wanted.clone())?),
            }
        }
        Ok(values)
    }

    fn read_places(
        &self,
        variable: usize,
        step: usize,
        places: &[(f64, f64)],
        decoding: Decoding,
    ) -> Option<Result<Picked>> {
        let read =
            |pixels: Pixels| self.read_pixels(self.format.bands[variable][step], pixels, decoding);
        Some(
            self.format
                .projected
                .as_ref()?
                .pixels(places.iter().copied())
                .and_then(|pixels| pick(&pixels, read)),
        )
    }
}

//! GeoTIFF, ASCII grids, GRIB and the other rasters that GDAL reads.

mod ascii;
pub(super) mod datum;
mod foreign;
mod georeference;
pub(super) mod grib;
mod projected;
mod reader;

use std::ffi::{CStr, OsStr};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::sync::Arc;

use gdal::errors::GdalError;
use gdal::raster::{ColorInterpretation, RasterBand};
use gdal::{DatasetOptions, GdalOpenFlags, Metadata};
use georeference::{Placement, RasterGeometry};
use grib::GribFile;
use reader::RasterFormat;

use super::dataset::{Contents, GridLayout, Variable};
use super::file::Location;
use super::reader::MAX_AXIS_NODES;
use crate::calendar::Calendar;
use crate::error::{Error, Result};
use crate::gdal_setup::{gdal_cause, start_gdal};
use crate::grid::SourceGrid;
use crate::input::cf_time::TimeBounds;
use crate::input::dataset::ChunkShape;
use crate::record::Timestamp;

/// A variable, and the bands that hold it.
struct BandedVariable {
    variable: Variable,
    /// The number of the band for each step. GDAL counts bands from 1.
    bands: Vec<usize>,
}

/// Lists the variables of a raster.
pub(super) fn describe(location: &Location) -> Result<Contents> {
    match GribFile::open(location)? {
        Some(grib) => locked(|| grib.describe(location)),
        None => locked(|| read_header(location)),
    }
}

/// Runs GDAL on an input with the netCDF library locked, since a VRT may lead GDAL into it.
fn locked<T>(work: impl FnOnce() -> T) -> T {
    start_gdal();
    let _lock = netcdf_sys::libnetcdf_lock.lock();
    work()
}

/// The error for a file on which GDAL has failed.
fn damaged(location: &Location, error: GdalError) -> Error {
    location.damaged(gdal_cause(&error)).caused_by(error)
}

fn open(location: &Location) -> Result<gdal::Dataset> {
    let path = std::path::absolute(&location.disk).map_err(|error| location.damaged_by(error))?;
    let options = DatasetOptions {
        open_flags: GdalOpenFlags::GDAL_OF_RASTER | GdalOpenFlags::GDAL_OF_VERBOSE_ERROR,
        ..Default::default()
    };
    gdal::Dataset::open_ex(path, options).map_err(|error| cannot_open(location, error))
}

fn cannot_open(location: &Location, error: GdalError) -> Error {
    match foreign::refusal(&location.disk, &gdal_cause(&error)) {
        Some(message) => Error::file(&location.shown, message).caused_by(error),
        None => damaged(location, error),
    }
}

fn read_header(location: &Location) -> Result<Contents> {
    // GDAL opens a tar archive that starts with a NetCDF-4 file, as HDF5 that lies nowhere.
    let refused = |why: String| {
        let by_mark = foreign::refusal_by_mark(&location.disk);
        Error::file(&location.shown, by_mark.unwrap_or(why))
    };
    let dataset = open(location)?;
    if !has_cells(&dataset) {
        return Err(match foreign::container_refusal(&dataset, location) {
            Some(message) => refused(message),
            None => location.damaged("it has no cells"),
        });
    }
    let geometry = RasterGeometry::of(&dataset).map_err(refused)?;
    check_whole(&dataset, location)?;

    let placement = Placement::of(&dataset, geometry).map_err(refused)?;
    let first_band = dataset
        .rasterband(1)
        .map_err(|error| damaged(location, error))?;
    // A projected raster's blocks are not the source grid's.
    let block_size = placement
        .projected
        .is_none()
        .then(|| first_band.block_size());
    let layout = band_layout(placement.source_grid.clone(), block_size);
    let found = band_variables(&dataset, &layout);

    let format_name = dataset.driver().long_name() + placement.format_suffix();
    let file_name = location.shown.file_name().unwrap_or_default();
    let datum_guess = datum::guess(
        &dataset,
        &placement.source_grid,
        &file_name.to_string_lossy(),
    );
    let format = RasterFormat {
        location: location.clone(),
        bands: found.iter().map(|found| found.bands.clone()).collect(),
        projected: placement.projected.map(Arc::new),
        assumptions: Vec::from_iter(datum_guess),
    };
    Ok(Contents {
        format_name,
        variables: found.into_iter().map(|found| found.variable).collect(),
        format: Box::new(format),
        companions: companions(&dataset),
    })
}

fn has_cells(dataset: &gdal::Dataset) -> bool {
    let (width, height) = dataset.raster_size();
    let plausible = 1..=MAX_AXIS_NODES;
    plausible.contains(&width) && plausible.contains(&height) && dataset.raster_count() > 0
}

/// Fails for a download that broke off, which GDAL opens as if it were whole.
fn check_whole(dataset: &gdal::Dataset, location: &Location) -> Result<()> {
    let (width, height) = dataset.raster_size();
    match dataset.driver().short_name().as_str() {
        "AAIGrid" => ascii::check_count(location, width * height),
        "GTiff" => read_last_pixel(dataset).map_err(|error| damaged(location, error)),
        _ => Ok(()),
    }
}

fn read_last_pixel(dataset: &gdal::Dataset) -> gdal::errors::Result<()> {
    let (width, height) = dataset.raster_size();
    let corner = (width as isize - 1, height as isize - 1);
    let last_band = dataset.rasterband(dataset.raster_count())?;
    last_band.read_as::<f64>(corner, (1, 1), (1, 1), None)?;
    Ok(())
}

/// The layout of a single band, which has no depth and no time.
///
/// `block_size` is the columns and rows that are stored together, if that is not all of them.
fn band_layout(source_grid: SourceGrid, block_size: Option<(usize, usize)>) -> GridLayout {
    let whole_map = (source_grid.x.len(), source_grid.y.len());
    let (block_width, block_height) = block_size.unwrap_or(whole_map);
    GridLayout {
        source_grid,
        depths_m: Arc::from([]),
        stamps: Arc::from([Timestamp::None]),
        bounds: TimeBounds::default(),
        calendar: Calendar::Gregorian,
        chunk: ChunkShape {
            steps: 1,
            rows: block_height.max(1),
            columns: block_width.max(1),
        },
    }
}

/// A variable for each band, or one for twelve bands, which are taken to be the months.
fn band_variables(dataset: &gdal::Dataset, layout: &GridLayout) -> Vec<BandedVariable> {
    let mut found = Vec::new();
    for (number, band) in (1..).zip(dataset.rasterbands().flatten()) {
        if band.color_interpretation() == ColorInterpretation::AlphaBand {
            break;
        }
        found.push(BandedVariable {
            variable: band_variable(number, &band, layout),
            bands: vec![number],
        });
    }
    if found.len() != 12 {
        return found;
    }

    let monthly_layout = GridLayout {
        stamps: (0..12).map(Timestamp::Month).collect(),
        ..layout.clone()
    };
    let january = found.swap_remove(0).variable;
    vec![BandedVariable {
        variable: Variable {
            name: "bands 1-12".to_owned(),
            layout: Ok(monthly_layout),
            ..january
        },
        bands: (1..=12).collect(),
    }]
}

fn band_variable(number: usize, band: &RasterBand, layout: &GridLayout) -> Variable {
    let unit = band.unit();
    Variable {
        name: format!("band {number}"),
        standard_name: String::new(),
        long_name: band.description().unwrap_or_default(),
        units: if unit.is_empty() { None } else { Some(unit) },
        positive_down: false,
        height_m: None,
        is_time_mean: true,
        cell_methods: String::new(),
        comment: band.metadata_item("comment", "").unwrap_or_default(),
        layout: Ok(layout.clone()),
    }
}

/// The files that GDAL reads a raster from.
fn companions(dataset: &gdal::Dataset) -> Vec<PathBuf> {
    let mut files = Vec::new();
    // SAFETY: the dataset is open. GDAL returns null or a new list of C strings, which is copied
    // and then freed once.
    unsafe {
        let list = gdal_sys::GDALGetFileList(dataset.c_dataset());
        for index in 0..gdal_sys::CSLCount(list) as usize {
            let name = CStr::from_ptr(*list.add(index));
            files.push(OsStr::from_bytes(name.to_bytes()).into());
        }
        gdal_sys::CSLDestroy(list);
    }
    files
}

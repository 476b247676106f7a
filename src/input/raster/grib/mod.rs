//! GRIB, whose messages each have their own grid.
//!
//! GDAL gives every message the grid of the first that it meets, and prints to standard output if
//! any byte follows the last. So [`sections`] lists the messages, and for each grid GDAL is shown
//! only the stretch of the file from the first message on that grid to the end of the last.

mod fields;
mod obstacle;
mod reader;
pub(crate) mod sections;

use std::ffi::OsString;
use std::fs::File;
use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::sync::Arc;

use gdal::{DatasetOptions, GdalOpenFlags};
use obstacle::{Obstacle, unexplained};
use reader::GribFormat;
use sections::{Bytes, GridSection, Inventory};

use super::georeference::{Placement, RasterGeometry};
use super::has_cells;
use crate::error::{Error, Result};
use crate::gdal_setup::gdal_cause;
use crate::grid::earth;
use crate::input::dataset::Contents;
use crate::input::file::{self, Location};

/// GRIB 1 gives angles in thousandths of a degree.
const UNITS_PER_DEGREE: f64 = 1000.0;
/// The value of the top bit in the 16 bits that hold the step of a GRIB 1 grid.
const SIGN_BIT_DEG: f64 = 32.768;

/// A file whose messages can be listed.
pub(super) struct GribFile {
    file: File,
    size: u64,
}

impl Bytes for GribFile {
    fn size(&self) -> u64 {
        self.size
    }

    fn at(&self, offset: u64, count: usize) -> Vec<u8> {
        let mut bytes = vec![0; self.size.saturating_sub(offset).min(count as u64) as usize];
        // Bytes that cannot be read show as a message that is not whole.
        if self.file.read_exact_at(&mut bytes, offset).is_err() {
            bytes.clear();
        }
        bytes
    }
}

/// The messages of a file that lie on one grid.
struct GridPart {
    /// They reach from the start of its first message to the end of its last.
    bytes: Range<u64>,
    /// The index in the file of its first field, which is band 1 of those bytes.
    first_field: usize,
    /// Its place on the Earth, or the reason why its messages cannot be read.
    placement: std::result::Result<Placement, String>,
}

impl GribFile {
    /// Opens a file, unless it is of another format.
    pub(super) fn open(location: &Location) -> Result<Option<Self>> {
        let unreadable = |error| file::unreadable(&location.shown, error);
        let file = File::open(&location.disk).map_err(unreadable)?;
        let size = file.metadata().map_err(unreadable)?.len();
        let opened = Self { file, size };
        Ok(sections::is_grib(&opened).then_some(opened))
    }

    /// Lists its variables. The caller must be [`locked`](super::locked).
    pub(super) fn describe(&self, location: &Location) -> Result<Contents> {
        let mut inventory = sections::inventory(self).map_err(|fault| location.damaged(fault))?;
        admit_ccsds_if_readable(location, &mut inventory);
        let whole = open_whole(location, &inventory)?;
        let parts = grid_parts(location, &inventory, &whole);

        let (variables, stored) = fields::variables(&whole, &inventory, &parts);
        if variables.iter().all(|variable| variable.layout.is_err())
            && let Some(Err(why)) = variables.first().map(|variable| &variable.layout)
        {
            return Err(Error::file(&location.shown, why));
        }

        let mut format_name = whole.driver().long_name();
        if let Ok(placement) = &parts[0].placement {
            format_name += placement.format_suffix();
        }
        let format = GribFormat {
            location: location.clone(),
            parts,
            variables: stored,
        };
        Ok(Contents {
            format_name,
            variables,
            format: Box::new(Arc::new(format)),
            companions: Vec::new(),
        })
    }
}

/// Whether GDAL reads CCSDS packing depends on how it was built, so one message is tried.
fn admit_ccsds_if_readable(location: &Location, inventory: &mut Inventory) {
    let fields = inventory.fields.iter_mut();
    let mut packed = fields.filter(|field| field.rare_packing == Some(Obstacle::CcsdsPacking));
    if let Some(first) = packed.next()
        && let Ok(dataset) = open_bytes(location, &first.message)
        && super::read_last_pixel(&dataset).is_ok()
    {
        first.rare_packing = None;
        for field in packed {
            field.rare_packing = None;
        }
    }
}

/// Opens all the messages, for their names and times. Its grid is only that of the first.
fn open_whole(location: &Location, inventory: &Inventory) -> Result<gdal::Dataset> {
    let fields = &inventory.fields;
    let bytes = fields[0].message.start..fields[fields.len() - 1].message.end;
    let whole = open_bytes(location, &bytes)
        .map_err(|cause| Error::file(&location.shown, unreadable(inventory, 0, &cause)))?;

    let found = whole.raster_count();
    if found != fields.len() {
        let cause = format!("it finds {found} of its {} fields", fields.len());
        return Err(Error::file(
            &location.shown,
            unreadable(inventory, 0, &cause),
        ));
    }
    Ok(whole)
}

/// Opens the messages in a stretch of a file, or gives GDAL's reason for failing.
fn open_bytes(
    location: &Location,
    bytes: &Range<u64>,
) -> std::result::Result<gdal::Dataset, String> {
    let path = std::path::absolute(&location.disk).map_err(|error| error.to_string())?;
    let length = bytes.end - bytes.start;
    let mut name = OsString::from(format!("/vsisubfile/{}_{length},", bytes.start));
    name.push(path);

    let options = DatasetOptions {
        open_flags: GdalOpenFlags::GDAL_OF_RASTER | GdalOpenFlags::GDAL_OF_VERBOSE_ERROR,
        allowed_drivers: Some(&["GRIB"]),
        // An index beside the file describes all of it, and may be that of another download.
        open_options: Some(&["USE_IDX=NO"]),
        sibling_files: None,
    };
    gdal::Dataset::open_ex(&name, options)
        .map_err(|error| gdal_cause(&error).replace(&*name.to_string_lossy(), "it"))
}

/// A part for each of the inventory's grids, under the same index.
fn grid_parts(location: &Location, inventory: &Inventory, whole: &gdal::Dataset) -> Vec<GridPart> {
    let mut parts: Vec<GridPart> = Vec::new();
    for (index, field) in inventory.fields.iter().enumerate() {
        if let Some(part) = parts.get_mut(field.grid) {
            part.bytes.end = field.message.end;
            continue;
        }
        parts.push(GridPart {
            bytes: field.message.clone(),
            first_field: index,
            placement: place_field(location, inventory, index, whole),
        });
    }
    parts
}

/// Finds where the grid of the field at `index` lies.
fn place_field(
    location: &Location,
    inventory: &Inventory,
    index: usize,
    whole: &gdal::Dataset,
) -> std::result::Result<Placement, String> {
    let field = &inventory.fields[index];
    let unreadable = |cause: &str| unreadable(inventory, index, cause);
    let own_message;
    let dataset = if index == 0 {
        whole
    } else if inventory.fields[index - 1].message == field.message {
        return Err(Obstacle::SeveralGridsInMessage.to_string());
    } else {
        own_message = open_bytes(location, &field.message).map_err(|cause| unreadable(&cause))?;
        &own_message
    };

    let grid = &inventory.grids[field.grid];
    if grid.obstacle().is_some() || !has_cells(dataset) {
        return Err(unreadable("its grid is not a rectangle"));
    }
    if dataset
        .spatial_ref()
        .is_ok_and(|crs| crs.is_derived_geographic())
    {
        return Err(Obstacle::RotatedPole.to_string());
    }
    let mut geometry = RasterGeometry::of(dataset)?;
    // The step of a projected grid is in metres, and so looks like a misread one.
    if dataset.spatial_ref().is_ok_and(|crs| crs.is_geographic()) {
        mend_latitude_step(&mut geometry);
    }
    mend_western_edge(&mut geometry, grid);
    Placement::of(dataset, geometry)
}

/// Why the field at `index` cannot be read, and what to do. Its sections say more than `cause`.
fn unreadable(inventory: &Inventory, index: usize, cause: &str) -> String {
    let field = &inventory.fields[index];
    match inventory.grids[field.grid]
        .obstacle()
        .or(field.rare_packing)
    {
        Some(obstacle) => obstacle.to_string(),
        None => unexplained(cause),
    }
}

/// Some GRIB 1 files set the sign bit of their latitude step, which GDAL reads as 32.768° more.
fn mend_latitude_step(geometry: &mut RasterGeometry) {
    let misread_deg = geometry.row_step;
    if misread_deg < -SIGN_BIT_DEG {
        let step_units = ((misread_deg + SIGN_BIT_DEG) * UNITS_PER_DEGREE).round();
        geometry.row_step = step_units / UNITS_PER_DEGREE;
        // GDAL has put the top edge half of the misread step from the first row's centre.
        geometry.top += (misread_deg - geometry.row_step) / 2.0;
    }
}

/// GDAL turns rows that run westward round, and yet starts them at the first stored longitude.
fn mend_western_edge(geometry: &mut RasterGeometry, grid: &GridSection) {
    if let Some(west_deg) = grid.west_if_stored_last_deg() {
        geometry.left = earth::wrap(west_deg) - geometry.column_step / 2.0;
    }
}

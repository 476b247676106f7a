//! GMT's older layout, in which GMRT and the first GEBCO grids come.
//!
//! The variable `z` holds the rows end to end from north to south. Other variables give its extent
//! and its shape.

use std::sync::Arc;

use ndarray::Array4;
use netcdf::File;

use super::coordinate::unpacked_values;
use super::packing::Packing;
use super::time::TimeAxis;
use super::{attributes, axes, describe_variable, hdf5, unreadable};
use crate::error::Result;
use crate::grid::{Axis, SourceGrid};
use crate::input::dataset::{ChunkShape, Contents};
use crate::input::file::Location;
use crate::input::reader::{Decoding, Format, Hyperslab, MAX_AXIS_NODES, Reader};
use crate::input::units::Unit;

const VALUES: &str = "z";

/// The contents of a file in this layout, or `None` for any other file.
pub(super) fn describe(file: &File, location: &Location, format_name: &str) -> Option<Contents> {
    let values = file.variable(VALUES)?;
    if values.dimensions().len() != 1 || file.variable("x_range").is_none() {
        return None;
    }
    let packing = Packing::of(&values)?;

    let shape = shape(file, values.len());
    let columns = shape.as_ref().map_or(0, |[columns, _]| *columns);
    let chunk = ChunkShape {
        steps: 1,
        rows: 1,
        columns,
    };
    let layout = shape
        .and_then(|shape| source_grid(file, &values, shape))
        .map(|grid| axes::grid_layout(grid, Arc::from([]), TimeAxis::timeless(), chunk))
        .map_err(|why| {
            format!(
                "it is in GMT's one-dimensional layout, and {why}. Download it as GeoTIFF or as CF \
                 NetCDF"
            )
        });

    let mut variable = describe_variable(&values, layout);
    variable.units = variable.units.or_else(|| length_unit(file, "z_range"));
    Some(Contents {
        format_name: format!("{format_name}, in GMT's one-dimensional layout"),
        variables: vec![variable],
        format: Box::new(GmtFormat {
            location: location.clone(),
            packing,
            columns,
        }),
        companions: Vec::new(),
    })
}

/// The unit of a range, if it is a length. As a rule GMT leaves `user_z_unit` there.
fn length_unit(file: &File, range: &str) -> Option<String> {
    let text = attributes::units(&file.variable(range)?)?;
    // It may follow a name, as in `Elevation (m)`.
    let units = text.rsplit(['(', '[']).next()?.trim_end_matches([')', ']']);
    Unit::Metre.conversion_from(units)?;
    Some(units.to_owned())
}

fn pair(file: &File, name: &str) -> std::result::Result<[f64; 2], String> {
    let fault = || format!("`{name}` is not a pair of numbers");
    let variable = file.variable(name).ok_or_else(fault)?;
    unpacked_values(&variable)?.try_into().map_err(|_| fault())
}

/// The numbers of columns and of rows.
fn shape(file: &File, len: usize) -> std::result::Result<[usize; 2], String> {
    let [columns, rows] = pair(file, "dimension")?.map(|count| count as usize);
    let counts = 2..=MAX_AXIS_NODES;
    if !counts.contains(&columns) || !counts.contains(&rows) || columns * rows != len {
        return Err(format!(
            "its {len} values make no map of {columns} by {rows}"
        ));
    }
    Ok([columns, rows])
}

fn source_grid(
    file: &File,
    values: &netcdf::Variable,
    [columns, rows]: [usize; 2],
) -> std::result::Result<SourceGrid, String> {
    if let Some(units) = length_unit(file, "x_range") {
        return Err(format!("its `x_range` is in {units}, not in degrees"));
    }
    let [west, east] = pair(file, "x_range")?;
    let [south, north] = pair(file, "y_range")?;

    // The ranges reach either the outer cells' edges or their centres.
    let reaches_edges = match attributes::number(values, "node_offset") {
        Some(node_offset) => node_offset == 1.0,
        None => {
            let [spacing, _] = pair(file, "spacing")?;
            ((east - west) / spacing).round() == columns as f64
        }
    };
    let inset_steps = if reaches_edges { 0.5 } else { 0.0 };
    let axis = |from: f64, to: f64, len: usize, is_longitude: bool| {
        let step = (to - from) / (len as f64 - 1.0 + 2.0 * inset_steps);
        Axis::even(from + inset_steps * step, step, len, is_longitude)
    };
    Ok(SourceGrid::new(
        axis(west, east, columns, true)?,
        axis(north, south, rows, false)?,
    ))
}

#[derive(Clone)]
struct GmtFormat {
    location: Location,
    packing: Packing,
    columns: usize,
}

impl Format for GmtFormat {
    fn open(&self) -> Result<Arc<dyn Reader>> {
        Ok(Arc::new(GmtReader {
            file: super::open(&self.location)?,
            format: self.clone(),
        }))
    }
}

struct GmtReader {
    file: File,
    format: GmtFormat,
}

impl GmtReader {
    /// The stored numbers of a slab, row after row.
    fn read_raw(&self, slab: &Hyperslab) -> Result<Vec<u8>> {
        let location = &self.format.location;
        let Some(variable) = self.file.variable(VALUES) else {
            return Err(location.damaged("it changed while it was being read"));
        };

        let width = slab.columns.len();
        let row_bytes = width * self.format.packing.bytes_per_value();
        let mut bytes = vec![0; slab.rows.len() * row_bytes];
        for (row, bytes) in slab.rows.clone().zip(bytes.chunks_mut(row_bytes.max(1))) {
            let first = row * self.format.columns + slab.columns.start;
            variable
                .get_raw_values_into(bytes, first..first + width)
                .map_err(|error| unreadable::failed_read(location, VALUES, error))?;
        }
        Ok(bytes)
    }
}

impl Reader for GmtReader {
    fn read(&self, _variable: usize, slab: &Hyperslab, decoding: Decoding) -> Result<Array4<f32>> {
        let bytes = hdf5::locked(|| self.read_raw(slab))?;
        let shape = (1, 1, slab.rows.len(), slab.columns.len());
        let mut values = vec![0.0; slab.rows.len() * slab.columns.len()];
        self.format.packing.decode(&bytes, decoding, &mut values);
        Array4::from_shape_vec(shape, values)
            .map_err(|error| self.format.location.damaged_by(error))
    }
}

//! Writing grids as CF NetCDF, which is how the atlas and the downloads reach the readers.

use std::path::{Path, PathBuf};

use netcdf::{FileMut, NcTypeDescriptor, VariableMut};

use crate::calendar::MONTH_DAYS;
use crate::error::{Error, Result};

const FLOAT_FILL: f32 = -9999.0;
const PACKED_FILL: i16 = i16::MIN;
/// A chunk holds about this many values, so that a reader inflates little that it does not need.
const VALUES_PER_CHUNK: usize = 1 << 18;
const MAX_CHUNK_SIDE: usize = 256;
/// Higher levels take much longer, and save only a few per cent.
const DEFLATE_LEVEL: i32 = 1;

/// Text attributes, each with its name.
pub(crate) type Attributes<'a> = &'a [(&'a str, &'a str)];

/// The axes of a file. Every variable has all of them: time, depth, latitude and then longitude.
pub(crate) struct Axes<'a> {
    pub(crate) time: Option<TimeAxis<'a>>,
    pub(crate) depth_m: Option<&'a [f64]>,
    pub(crate) lat: &'a [f64],
    /// These may pass 180°.
    pub(crate) lon: &'a [f64],
}

/// The steps of a file. Times are seconds since 1970-01-01 00:00 UTC.
pub(crate) enum TimeAxis<'a> {
    /// Months of a climatology, where January is 0.
    Months(&'a [usize]),
    Instants(&'a [i64]),
    /// The start and the end of each step.
    Intervals(&'a [[i64; 2]]),
}

/// How a variable's values are stored.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Storage {
    Float,
    /// As 16-bit integers, which a reader multiplies by `scale` and adds to `offset`.
    Packed {
        scale: f64,
        offset: f64,
    },
}

/// A file that is being written. It is whole only once it has been closed.
pub(crate) struct GridFile {
    file: FileMut,
    path: PathBuf,
    /// The name and the length of each axis, in the order of storage.
    dimensions: Vec<(&'static str, usize)>,
    storages: Vec<(String, Storage)>,
}

impl GridFile {
    pub(crate) fn create(path: &Path, axes: &Axes, attributes: Attributes) -> Result<Self> {
        let file = netcdf::create(path).map_err(|error| Error::writing(path, error))?;
        let mut grid_file = Self {
            file,
            path: path.to_owned(),
            dimensions: Vec::new(),
            storages: Vec::new(),
        };
        let outcome = grid_file.write_header(axes, attributes);
        outcome.map_err(|error| Error::writing(path, error))?;
        Ok(grid_file)
    }

    /// Declares a variable. Its `attributes` should include `units` and `standard_name`.
    pub(crate) fn add(
        &mut self,
        name: &str,
        storage: Storage,
        attributes: Attributes,
    ) -> Result<()> {
        self.storages.push((name.to_owned(), storage));
        let outcome = self.declare(name, storage, attributes);
        outcome.map_err(|error| Error::writing(&self.path, error))
    }

    /// Writes whole slices of a variable's first axis, from the index `first` on. NaN is missing.
    pub(crate) fn put(&mut self, name: &str, first: usize, values: &[f32]) -> Result<()> {
        let declared = self.storages.iter().find(|(known, _)| known == name);
        match declared.expect("a variable is added before it is put").1 {
            Storage::Float => {
                let filled = |&value: &f32| if value.is_nan() { FLOAT_FILL } else { value };
                let stored: Vec<f32> = values.iter().map(filled).collect();
                self.put_stored(name, first, &stored)
            }
            Storage::Packed { scale, offset } => {
                let mut stored = Vec::with_capacity(values.len());
                for &value in values {
                    stored.push(packed(value, scale, offset).ok_or_else(|| {
                        Error::system(format!("`{name}` cannot hold the value {value}"))
                    })?);
                }
                self.put_stored(name, first, &stored)
            }
        }
    }

    pub(crate) fn close(self) -> Result<()> {
        let outcome = self.file.close();
        outcome.map_err(|error| Error::writing(&self.path, error))
    }

    fn write_header(&mut self, axes: &Axes, attributes: Attributes) -> netcdf::Result<()> {
        self.file.add_attribute("Conventions", "CF-1.8")?;
        for &(name, value) in attributes {
            self.file.add_attribute(name, value)?;
        }

        if let Some(time) = &axes.time {
            self.add_time(time)?;
        }
        if let Some(depth_m) = axes.depth_m {
            let meaning = [
                ("standard_name", "depth"),
                ("units", "m"),
                ("positive", "down"),
            ];
            self.add_axis("depth", depth_m, &meaning)?;
        }
        let north = [("standard_name", "latitude"), ("units", "degrees_north")];
        self.add_axis("lat", axes.lat, &north)?;
        let east = [("standard_name", "longitude"), ("units", "degrees_east")];
        self.add_axis("lon", axes.lon, &east)
    }

    fn add_time(&mut self, time: &TimeAxis) -> netcdf::Result<()> {
        const UNIX_SECONDS: (&str, &str) = ("units", "seconds since 1970-01-01 00:00:00");
        // The year of a climatology is only a label.
        const DAYS_OF_YEAR: (&str, &str) = ("units", "days since 0001-01-01 00:00:00");

        let mut attributes = vec![
            ("standard_name", "time"),
            ("calendar", "proleptic_gregorian"),
        ];
        let spans: Vec<[f64; 2]> = match time {
            TimeAxis::Instants(seconds) => {
                attributes.push(UNIX_SECONDS);
                let stamps: Vec<f64> = seconds.iter().map(|&second| second as f64).collect();
                return self.add_axis("time", &stamps, &attributes);
            }
            TimeAxis::Intervals(spans) => {
                attributes.extend([UNIX_SECONDS, ("bounds", "time_bounds")]);
                spans
                    .iter()
                    .map(|span| span.map(|second| second as f64))
                    .collect()
            }
            TimeAxis::Months(months) => {
                attributes.extend([DAYS_OF_YEAR, ("climatology", "time_bounds")]);
                let days_before = |month: usize| MONTH_DAYS[..month].iter().sum::<i64>() as f64;
                months
                    .iter()
                    .map(|&month| [month, month + 1].map(days_before))
                    .collect()
            }
        };

        let middles: Vec<f64> = spans
            .iter()
            .map(|[start, end]| start.midpoint(*end))
            .collect();
        self.add_axis("time", &middles, &attributes)?;
        self.file.add_dimension("nv", 2)?;
        let mut bounds = self
            .file
            .add_variable::<f64>("time_bounds", &["time", "nv"])?;
        bounds.put_values(spans.as_flattened(), ..)
    }

    fn add_axis(
        &mut self,
        name: &'static str,
        values: &[f64],
        attributes: Attributes,
    ) -> netcdf::Result<()> {
        self.dimensions.push((name, values.len()));
        self.file.add_dimension(name, values.len())?;
        let mut axis = self.file.add_variable::<f64>(name, &[name])?;
        put_attributes(&mut axis, attributes)?;
        axis.put_values(values, ..)
    }

    fn declare(
        &mut self,
        name: &str,
        storage: Storage,
        attributes: Attributes,
    ) -> netcdf::Result<()> {
        let dimensions: Vec<&str> = self.dimensions.iter().map(|&(name, _)| name).collect();
        let chunk_shape = self.chunk_shape();
        let mut variable = match storage {
            Storage::Float => {
                let mut variable = self.file.add_variable::<f32>(name, &dimensions)?;
                variable.set_fill_value(FLOAT_FILL)?;
                variable
            }
            Storage::Packed { scale, offset } => {
                let mut variable = self.file.add_variable::<i16>(name, &dimensions)?;
                variable.set_fill_value(PACKED_FILL)?;
                if (scale, offset) != (1.0, 0.0) {
                    variable.put_attribute("scale_factor", scale)?;
                    variable.put_attribute("add_offset", offset)?;
                }
                variable
            }
        };
        variable.set_chunking(&chunk_shape)?;
        variable.set_compression(DEFLATE_LEVEL, true)?;
        put_attributes(&mut variable, attributes)
    }

    /// A chunk is a part of one level's map, for as many steps as fill it.
    fn chunk_shape(&self) -> Vec<usize> {
        let mut shape = Vec::new();
        for &(name, length) in self.dimensions.iter().rev() {
            let longest = match name {
                "time" => VALUES_PER_CHUNK / shape.iter().product::<usize>(),
                "depth" => 1,
                _ => MAX_CHUNK_SIDE,
            };
            shape.insert(0, length.min(longest).max(1));
        }
        shape
    }

    fn put_stored<T: NcTypeDescriptor>(
        &mut self,
        name: &str,
        first: usize,
        stored: &[T],
    ) -> Result<()> {
        let mut extents: Vec<_> = self
            .dimensions
            .iter()
            .map(|&(_, length)| 0..length)
            .collect();
        let slice_length: usize = extents[1..].iter().map(|extent| extent.len()).product();
        extents[0] = first..first + stored.len() / slice_length.max(1);

        let mut variable = self.file.variable_mut(name).expect("it has been added");
        let outcome = variable.put_values(stored, extents.as_slice());
        outcome.map_err(|error| Error::writing(&self.path, error))
    }
}

fn put_attributes(variable: &mut VariableMut, attributes: Attributes) -> netcdf::Result<()> {
    for &(name, value) in attributes {
        variable.put_attribute(name, value)?;
    }
    Ok(())
}

/// The integer that stands for `value`, or `None` if 16 bits cannot hold it.
fn packed(value: f32, scale: f64, offset: f64) -> Option<i16> {
    if value.is_nan() {
        return Some(PACKED_FILL);
    }
    let steps = ((f64::from(value) - offset) / scale).round();
    (steps.abs() <= f64::from(i16::MAX)).then_some(steps as i16)
}

//! Writing small files in any provider's layout.

use std::io::Write;

use super::steps;
use crate::fixtures::Mesh;
use crate::harness::Workspace;

/// Where a value is stored.
#[derive(Clone, Copy, Default)]
pub struct At {
    /// The longitude runs from -180 to 180, whatever the file's convention.
    pub lon: f64,
    pub lat: f64,
    pub depth: f64,
    pub time: f64,
    /// The index along the time axis.
    pub step: usize,
    /// The coordinate along any other axis.
    pub other: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Role {
    Lon,
    Lat,
    Depth,
    Time,
    Other,
}

/// How values are stored. A NaN is written as the fill value.
#[derive(Debug, Clone, Copy)]
pub enum Store {
    /// Values are floats, with this fill value.
    Float(f32),
    /// Values are packed with this scale and offset, and the fill value -32767.
    Packed(f64, f64),
    /// Values have no fill value.
    Short,
}

pub const FLOAT: Store = Store::Float(f32::NAN);

/// A NetCDF file in the making. Each variable has all the axes so far, in the order in which they
/// came.
pub struct Nc {
    file: netcdf::FileMut,
    axes: Vec<(Role, String, Vec<f64>)>,
    chunks: Option<Vec<usize>>,
}

/// Attributes are written as `units=m;positive=down`.
fn describe(variable: &mut netcdf::VariableMut, attributes: &str) {
    for (key, value) in attributes
        .split(';')
        .filter_map(|pair| pair.split_once('='))
    {
        variable.put_attribute(key, value).unwrap();
    }
}

impl Nc {
    pub fn new(workspace: &Workspace, name: &str) -> Self {
        Self::create(workspace, name, netcdf::Options::NETCDF4)
    }

    /// Starts a NetCDF-3 file with 64-bit offsets.
    pub fn classic(workspace: &Workspace, name: &str) -> Self {
        Self::create(workspace, name, netcdf::Options::_64BIT_OFFSET)
    }

    fn create(workspace: &Workspace, name: &str, format: netcdf::Options) -> Self {
        // A child that another test is starting may still hold the lock of an earlier file of this
        // name.
        std::fs::remove_file(workspace.path(name)).ok();
        Self {
            file: netcdf::create_with(workspace.path(name), format).unwrap(),
            axes: Vec::new(),
            chunks: None,
        }
    }

    /// Adds a variable. NetCDF-3 must be told when its definition is over; NetCDF-4 does not mind.
    fn put<T: netcdf::NcTypeDescriptor + Copy>(
        &mut self,
        name: &str,
        dimensions: &[&str],
        values: &[T],
        define: impl FnOnce(&mut netcdf::VariableMut),
    ) {
        define(&mut self.file.add_variable::<T>(name, dimensions).unwrap());
        self.file.enddef().unwrap();
        if !values.is_empty() {
            self.file
                .variable_mut(name)
                .unwrap()
                .put_values(values, ..)
                .unwrap();
        }
        self.file.redef().unwrap();
    }

    pub fn axis(mut self, role: Role, name: &str, values: &[f64], attributes: &str) -> Self {
        self.file.add_dimension(name, values.len()).unwrap();
        self.put(name, &[name], values, |axis| describe(axis, attributes));
        self.axes.push((role, name.to_owned(), values.to_vec()));
        self
    }

    pub fn time(self, values: &[f64], attributes: &str) -> Self {
        self.axis(Role::Time, "time", values, attributes)
    }

    pub fn depth(self, levels: &[f64]) -> Self {
        self.axis(Role::Depth, "depth", levels, "units=m;positive=down")
    }

    pub fn map(self, lons: &[f64], lats: &[f64]) -> Self {
        self.axis(Role::Lat, "latitude", lats, "units=degrees_north")
            .axis(Role::Lon, "longitude", lons, "units=degrees_east")
    }

    pub fn mesh(self, mesh: Mesh) -> Self {
        self.map(&mesh.centres(0), &mesh.centres(1))
    }

    /// Adds axes of whole degrees around the tests' coast, from north to south.
    pub fn degrees(self) -> Self {
        self.map(&steps(-95.0, 1.0, 9), &steps(16.0, -1.0, 8))
    }

    /// Adds a variable with no dimension, or one along a single axis.
    pub fn beside(
        mut self,
        name: &str,
        dimensions: &[&str],
        values: &[f64],
        attributes: &str,
    ) -> Self {
        self.put(name, dimensions, values, |variable| {
            describe(variable, attributes)
        });
        self
    }

    /// Adds ERA5's `expver`, as a string for each step.
    pub fn versions(mut self, dimension: &str) -> Self {
        let mut versions = self
            .file
            .add_string_variable("expver", &[dimension])
            .unwrap();
        (0..versions.len()).for_each(|step| versions.put_string("0001", step).unwrap());
        self
    }

    /// Later variables are deflated in chunks of this shape, or of as much of it as they have.
    pub fn deflated(mut self, chunks: &[usize]) -> Self {
        self.chunks = Some(
            chunks
                .iter()
                .zip(&self.axes)
                .map(|(chunk, axis)| axis.2.len().min(*chunk))
                .collect(),
        );
        self
    }

    fn values(&self, value: impl Fn(At) -> f64) -> Vec<f64> {
        let place = |mut rest: usize| {
            let mut at = At::default();
            for (role, _, values) in self.axes.iter().rev() {
                let index = rest % values.len();
                rest /= values.len();
                match role {
                    Role::Lon => at.lon = (values[index] + 180.0).rem_euclid(360.0) - 180.0,
                    Role::Lat => at.lat = values[index],
                    Role::Depth => at.depth = values[index].abs(),
                    Role::Time => (at.time, at.step) = (values[index], index),
                    Role::Other => at.other = values[index],
                }
            }
            at
        };
        (0..self.axes.iter().map(|axis| axis.2.len()).product())
            .map(place)
            .map(value)
            .collect()
    }

    pub fn variable(
        self,
        name: &str,
        store: Store,
        attributes: &str,
        value: impl Fn(At) -> f64,
    ) -> Self {
        let values = self.values(value);
        self.stored(name, store, attributes, &values)
    }

    /// Adds a packed variable that takes no room on disk: nothing is written, so all of it reads as
    /// `value`.
    pub fn uniform(mut self, name: &str, attributes: &str, value: f64) -> Self {
        // The library fills a byte with -127, which unlike its other fills is a value.
        let packing = format!(
            "{attributes};scale_factor=0.5;add_offset={}",
            value + 0.5 * 127.0
        );
        let axes = self.axes.clone();
        let chunks = self.chunks.clone().expect("only chunks are left unwritten");
        let dimensions: Vec<&str> = axes.iter().map(|axis| axis.1.as_str()).collect();
        self.put::<i8>(name, &dimensions, &[], |variable| {
            variable.set_chunking(&chunks).unwrap();
            variable.set_compression(1, true).unwrap();
            describe(variable, &packing);
        });
        self
    }

    fn stored(mut self, name: &str, store: Store, attributes: &str, values: &[f64]) -> Self {
        let axes = self.axes.clone();
        let chunks = self.chunks.clone();
        let dimensions: Vec<&str> = axes.iter().map(|axis| axis.1.as_str()).collect();
        let define = |variable: &mut netcdf::VariableMut| {
            if let Some(chunks) = chunks {
                variable
                    .set_chunking(&chunks)
                    .and_then(|()| variable.set_compression(1, true))
                    .unwrap();
            }
            match store {
                Store::Float(fill) => variable.set_fill_value(fill).unwrap(),
                Store::Packed(scale, offset) => {
                    variable.set_fill_value(-32_767i16).unwrap();
                    variable.put_attribute("scale_factor", scale).unwrap();
                    variable.put_attribute("add_offset", offset).unwrap();
                }
                Store::Short => {}
            }
            describe(variable, attributes);
        };
        let shorts = |scale: f64, offset: f64| {
            let pack = |value: &f64| {
                if value.is_nan() {
                    -32_767
                } else {
                    ((value - offset) / scale).round() as i16
                }
            };
            values.iter().map(pack).collect::<Vec<_>>()
        };
        match store {
            Store::Float(fill) => {
                let floats: Vec<f32> = values
                    .iter()
                    .map(|&value| if value.is_nan() { fill } else { value as f32 })
                    .collect();
                self.put(name, &dimensions, &floats, define);
            }
            Store::Packed(scale, offset) => {
                self.put(name, &dimensions, &shorts(scale, offset), define)
            }
            Store::Short => self.put(name, &dimensions, &shorts(1.0, 0.0), define),
        }
        self
    }
}

/// Writes an Esri ASCII grid, with no CRS.
pub fn write_ascii(workspace: &Workspace, name: &str, mesh: Mesh, value: impl Fn(f64, f64) -> f64) {
    let lons = mesh.centres(0);
    let lats = mesh.centres(1);
    let Mesh([west, south, ..], step) = mesh;
    let row = |&lat: &f64| {
        lons.iter()
            .map(|&lon| format!(" {}", value(lon, lat)))
            .collect::<String>()
            + "\n"
    };
    let rows: String = lats.iter().rev().map(row).collect();
    let size = format!("ncols {}\nnrows {}", lons.len(), lats.len());
    workspace.write(
        name,
        format!(
            "{size}\n\
             xllcorner {west}\n\
             yllcorner {south}\n\
             cellsize {step}\n\
             NODATA_value -32767\n\
             {rows}"
        ),
    );
}

/// Writes a GeoTIFF in longitude and latitude, with no unit.
pub fn write_tiff(workspace: &Workspace, name: &str, mesh: Mesh, value: impl Fn(f64, f64) -> f64) {
    write_ascii(workspace, "draft.asc", mesh, value);
    super::gdal(
        workspace,
        &format!("gdal_translate -a_srs EPSG:4326 draft.asc {name}"),
    );
}

/// Moves `members` into a ZIP archive.
pub fn write_zip(workspace: &Workspace, name: &str, members: &[&str]) {
    let mut zip = zip::ZipWriter::new(std::fs::File::create(workspace.path(name)).unwrap());
    for member in members {
        zip.start_file(*member, zip::write::SimpleFileOptions::default())
            .unwrap();
        zip.write_all(&std::fs::read(workspace.path(member)).unwrap())
            .unwrap();
        std::fs::remove_file(workspace.path(member)).unwrap();
    }

    zip.finish().unwrap();
}

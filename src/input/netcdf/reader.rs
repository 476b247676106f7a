//! Reading the values of a NetCDF variable.

use std::sync::Arc;

use ndarray::{Array4, ArrayD, Axis, Ix4, ShapeError, Zip};

use super::chunks::ChunkFile;
use super::index_box::IndexBox;
use super::packing::Packing;
use super::role::Role;
use super::{hdf5, unreadable};
use crate::error::Result;
use crate::input::file::Location;
use crate::input::reader::{Decoding, Format, Hyperslab, Reader, ValidLimits};
use crate::text::Notice;

/// The library is asked for about this many values at a time. They are decoded while they are still
/// in the processor's cache, and other threads get a turn at the lock meanwhile.
const VALUES_PER_LIBRARY_READ: usize = 1 << 16;

/// The order of the dimensions that a [`Reader`] returns.
const STANDARD_ORDER: [Role; 4] = [Role::Time, Role::Depth, Role::Latitude, Role::Longitude];

/// How one variable is stored.
#[derive(Debug, Clone)]
pub(super) struct StoredVariable {
    pub(super) name: String,
    /// The role of each dimension, in the file's order.
    pub(super) roles: Vec<Role>,
    pub(super) packing: Packing,
    pub(super) is_chunked: bool,
    /// What was assumed in reading its axes.
    pub(super) assumptions: Vec<Notice>,
}

#[derive(Clone)]
pub(super) struct NetcdfFormat {
    pub(super) location: Location,
    pub(super) variables: Arc<[StoredVariable]>,
}

impl Format for NetcdfFormat {
    fn open(&self) -> Result<Arc<dyn Reader>> {
        Ok(Arc::new(NetcdfReader::open(self.clone())?))
    }

    fn assumptions(&self, variable: usize) -> &[Notice] {
        &self.variables[variable].assumptions
    }

    fn valid_limits(&self, variable: usize) -> Option<ValidLimits> {
        let stored = &self.variables[variable];
        let (min, max) = stored.packing.valid_values()?;
        Some(ValidLimits {
            variable: stored.name.clone(),
            min,
            max,
        })
    }
}

struct NetcdfReader {
    /// This is declared before `file`, so that it closes first.
    chunks: Option<ChunkFile>,
    file: netcdf::File,
    format: NetcdfFormat,
}

impl NetcdfReader {
    fn open(format: NetcdfFormat) -> Result<Self> {
        let file = super::open(&format.location)?;
        Ok(Self {
            chunks: ChunkFile::open(&format.location.disk),
            file,
            format,
        })
    }

    /// The values in a box of a variable, in the file's order of dimensions.
    fn read_box(
        &self,
        variable: &StoredVariable,
        wanted: &IndexBox,
        decoding: Decoding,
    ) -> Result<ArrayD<f32>> {
        if let Some(chunks) = &self.chunks
            && let Some(values) = chunks.read(variable, wanted, decoding)
        {
            return Ok(values);
        }
        self.read_by_library(variable, wanted, decoding)
    }

    /// Reads a box through the netCDF library, some slices of its first dimension at a time.
    fn read_by_library(
        &self,
        variable: &StoredVariable,
        wanted: &IndexBox,
        decoding: Decoding,
    ) -> Result<ArrayD<f32>> {
        let slice_len = wanted.slice_len().max(1);
        let slices_per_read = if variable.is_chunked {
            // The library would inflate a chunk anew for each part of it, so all is read at once.
            wanted.shape[0].max(1)
        } else {
            VALUES_PER_LIBRARY_READ.div_ceil(slice_len)
        };

        let mut values = vec![0.0; wanted.len()];
        let mut part = wanted.clone();
        let mut bytes = Vec::new();
        for part_values in values.chunks_mut(slices_per_read * slice_len) {
            part.shape[0] = part_values.len() / slice_len;
            bytes.resize(part_values.len() * variable.packing.bytes_per_value(), 0);
            hdf5::locked(|| self.read_raw(&variable.name, &part, &mut bytes))?;
            variable.packing.decode(&bytes, decoding, part_values);
            part.start[0] += slices_per_read;
        }

        ArrayD::from_shape_vec(wanted.shape.as_slice(), values)
            .map_err(|error| self.format.location.damaged_by(error))
    }

    /// Fills `bytes` with the stored numbers of a box, in this machine's byte order.
    fn read_raw(&self, name: &str, part: &IndexBox, bytes: &mut [u8]) -> Result<()> {
        let location = &self.format.location;
        let Some(variable) = self.file.variable(name) else {
            return Err(location.damaged("it changed while it was being read"));
        };
        variable
            .get_raw_values_into(bytes, (part.start.as_slice(), part.shape.as_slice()))
            .map_err(|error| unreadable::failed_read(location, name, error))
    }
}

impl Reader for NetcdfReader {
    fn read(&self, variable: usize, slab: &Hyperslab, decoding: Decoding) -> Result<Array4<f32>> {
        let variable = &self.format.variables[variable];
        let wanted = in_file_order(slab, &variable.roles);
        let values = self.read_box(variable, &wanted, decoding)?;
        in_standard_order(values, variable.roles.clone())
            .map_err(|error| self.format.location.damaged_by(error))
    }
}

/// The box that holds `slab` in a variable whose dimensions have `roles`.
fn in_file_order(slab: &Hyperslab, roles: &[Role]) -> IndexBox {
    let ranges = roles.iter().map(|role| match role {
        Role::Time => slab.steps.clone(),
        Role::Depth => slab.levels.clone(),
        Role::Latitude => slab.rows.clone(),
        Role::Longitude => slab.columns.clone(),
        Role::Versions(count) => 0..*count,
        Role::Height(level) => *level..level + 1,
        Role::Levels | Role::Other => 0..1,
    });
    ranges.collect()
}

/// Brings an array whose dimensions have `roles` to the [`STANDARD_ORDER`].
///
/// Other dimensions are collapsed, and each missing one is added with a length of one.
fn in_standard_order(
    mut values: ArrayD<f32>,
    mut roles: Vec<Role>,
) -> std::result::Result<Array4<f32>, ShapeError> {
    while let Some(extra) = roles.iter().position(|role| !STANDARD_ORDER.contains(role)) {
        values = first_valid(values, Axis(extra));
        roles.remove(extra);
    }

    let mut order = Vec::with_capacity(STANDARD_ORDER.len());
    for wanted in STANDARD_ORDER {
        if let Some(dimension) = roles.iter().position(|&role| role == wanted) {
            order.push(dimension);
        } else {
            let dimension = values.ndim();
            values.insert_axis_inplace(Axis(dimension));
            order.push(dimension);
        }
    }
    values.permuted_axes(order).into_dimensionality::<Ix4>()
}

/// Collapses `axis`, and keeps at each place the first slice that has a value.
///
/// This takes ERA5's final data before its preliminary data.
fn first_valid(values: ArrayD<f32>, axis: Axis) -> ArrayD<f32> {
    if values.len_of(axis) == 1 {
        return values.remove_axis(axis);
    }

    let mut merged = values.index_axis(axis, 0).to_owned();
    for later in values.axis_iter(axis).skip(1) {
        // `Zip` walks arrays of any layout far faster than their iterators do.
        Zip::from(&mut merged)
            .and(later)
            .for_each(|kept, &other| *kept = if kept.is_nan() { other } else { *kept });
    }
    merged
}

#[cfg(test)]
mod tests {
    use std::ops::Range;
    use std::path::Path;

    use super::*;

    const FILL: i16 = -32767;

    /// Writes the same packed and deflated numbers as the variables `shuffled` and `plain`.
    fn write_deflated(path: &Path, shape: [usize; 3], chunk_shape: [usize; 3]) {
        let dimensions = ["time", "lat", "lon"];
        let mut file = netcdf::create(path).unwrap();
        for (name, len) in dimensions.into_iter().zip(shape) {
            file.add_dimension(name, len).unwrap();
        }

        let mut stored = Vec::new();
        for index in 0..shape.iter().product::<usize>() {
            let number = (index * 41 % 30_011) as i16 - 9000;
            stored.push(if index % 13 == 0 { FILL } else { number });
        }
        for (name, is_shuffled) in [("shuffled", true), ("plain", false)] {
            let mut variable = file.add_variable::<i16>(name, &dimensions).unwrap();
            variable.set_chunking(&chunk_shape).unwrap();
            variable.set_compression(1, is_shuffled).unwrap();
            variable.set_fill_value(FILL).unwrap();
            variable.put_attribute("scale_factor", 0.003).unwrap();
            variable.put_values(&stored, ..).unwrap();
        }
    }

    fn assert_both_ways_agree(
        shape: [usize; 3],
        chunk_shape: [usize; 3],
        boxes: &[[Range<usize>; 3]],
    ) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("chunks.nc");
        write_deflated(&path, shape, chunk_shape);
        let format = NetcdfFormat {
            location: Location::of(&path),
            variables: Arc::new([]),
        };
        let reader = NetcdfReader::open(format).unwrap();
        let chunks = reader.chunks.as_ref().unwrap();

        for name in ["shuffled", "plain"] {
            let variable = StoredVariable {
                name: name.to_owned(),
                roles: Vec::new(),
                packing: Packing::of(&reader.file.variable(name).unwrap()).unwrap(),
                is_chunked: true,
                assumptions: Vec::new(),
            };
            for ranges in boxes {
                let wanted: IndexBox = ranges.iter().cloned().collect();
                let decoding = Decoding::AS_STORED;
                let direct = chunks.read(&variable, &wanted, decoding).unwrap();
                let library = reader
                    .read_by_library(&variable, &wanted, decoding)
                    .unwrap();
                assert_eq!(direct.mapv(f32::to_bits), library.mapv(f32::to_bits));
            }
        }
    }

    #[test]
    fn inflating_chunks_here_gives_the_librarys_bits() {
        let boxes = [[0..11, 0..7, 0..9], [3..11, 2..7, 4..6]];
        assert_both_ways_agree([11, 7, 9], [4, 3, 5], &boxes);
    }

    #[test]
    fn lines_longer_than_a_batch_and_cached_maps_give_the_librarys_bits() {
        let boxes = [
            [0..2, 0..200, 0..150],
            [1..2, 10..190, 0..150],
            [1..2, 5..200, 1..149],
        ];
        assert_both_ways_agree([2, 200, 150], [1, 160, 150], &boxes);
    }
}

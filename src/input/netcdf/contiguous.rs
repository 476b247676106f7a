//! Where a NetCDF-4 file stores a map of 16-bit integers, so that its rows can be read as bytes.

use std::ffi::CStr;
use std::ops::Range;
use std::path::Path;
use std::ptr::null_mut;

use hdf5_metno_sys::h5::hsize_t;
use hdf5_metno_sys::h5p::H5P_DEFAULT;
use hdf5_metno_sys::h5s::H5S_ALL;
use hdf5_metno_sys::{h5a, h5d, h5s, h5t};

use super::hdf5::{Handle, Hdf5File, locked};

/// A grid of the world at 1″ has 1.3 million columns.
const MAX_AXIS_NODES: usize = 1 << 21;
const PACKING_ATTRIBUTES: [&CStr; 2] = [c"scale_factor", c"add_offset"];

/// A variable on `lat` and `lon`, whose rows follow one another without chunks or compression.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct ContiguousMap {
    /// Its place in the file.
    pub(crate) bytes: Range<u64>,
    rows: usize,
    columns: usize,
    is_big_endian: bool,
}

impl ContiguousMap {
    pub(crate) const BYTES_PER_VALUE: usize = size_of::<i16>();

    /// Reads the layout of a variable from the file's metadata. An error says what is amiss.
    pub(crate) fn find(path: &Path, variable: &str) -> Result<Self, String> {
        let file = Hdf5File::open(path).ok_or("it is no NetCDF-4 file, or a damaged one")?;
        let dataset = file.dataset(variable);
        let dataset = dataset.ok_or_else(|| format!("it has no variable `{variable}`"))?;
        let fault = |what: &str| format!("its `{variable}` {what}");

        let Some(&[rows, columns]) = shape(&dataset).as_deref() else {
            return Err(fault("is no map"));
        };
        let is_big_endian = byte_order(&dataset);
        let is_big_endian = is_big_endian.ok_or_else(|| fault("does not hold 16-bit integers"))?;
        if PACKING_ATTRIBUTES
            .iter()
            .any(|name| has_attribute(&dataset, name))
        {
            return Err(fault("has a scale or an offset"));
        }

        // SAFETY: the dataset is open, and the library is locked.
        let start = locked(|| unsafe { h5d::H5Dget_offset(dataset.id) });
        let length = rows as u64 * columns as u64 * Self::BYTES_PER_VALUE as u64;
        // A dataset that is not contiguous has the highest address that there is.
        let end = start.checked_add(length);
        let end = end.ok_or_else(|| fault("is stored in chunks, and cannot be read by rows"))?;
        Ok(Self {
            bytes: start..end,
            rows,
            columns,
            is_big_endian,
        })
    }

    /// Reads its latitudes and longitudes, in the order of storage.
    pub(crate) fn axes(&self, path: &Path) -> Option<(Vec<f64>, Vec<f64>)> {
        let file = Hdf5File::open(path)?;
        let lat = read_axis(&file.dataset("lat")?, self.rows)?;
        let lon = read_axis(&file.dataset("lon")?, self.columns)?;
        Some((lat, lon))
    }

    /// The bytes of the file that hold some `columns` of a `row`.
    pub(crate) fn bytes_of(&self, row: usize, columns: &Range<usize>) -> Range<u64> {
        let address = |column: usize| {
            let values_before = row as u64 * self.columns as u64 + column as u64;
            self.bytes.start + values_before * Self::BYTES_PER_VALUE as u64
        };
        address(columns.start)..address(columns.end)
    }

    /// The values in some of its bytes.
    pub(crate) fn decode(&self, bytes: &[u8]) -> Vec<i16> {
        let from_bytes = if self.is_big_endian {
            i16::from_be_bytes
        } else {
            i16::from_le_bytes
        };
        let (pairs, _) = bytes.as_chunks();
        pairs.iter().copied().map(from_bytes).collect()
    }
}

/// The length of each dimension. It is `None` if one is empty, or longer than any grid's.
fn shape(dataset: &Handle) -> Option<Vec<usize>> {
    // SAFETY: the dataset is open, and the library is locked.
    let id = locked(|| unsafe { h5d::H5Dget_space(dataset.id) });
    let space = Handle::new(id, h5s::H5Sclose)?;
    let mut lengths = [0; h5s::H5S_MAX_RANK as usize];
    // SAFETY: the dataspace is open, `lengths` has room for any rank, and the library is locked.
    let rank = locked(|| unsafe {
        h5s::H5Sget_simple_extent_dims(space.id, lengths.as_mut_ptr(), null_mut())
    });

    let lengths = lengths.get(..usize::try_from(rank).ok()?)?;
    let is_plausible = |length: &hsize_t| (1..=MAX_AXIS_NODES as hsize_t).contains(length);
    let shape = lengths.iter().map(|&length| length as usize).collect();
    lengths.iter().all(is_plausible).then_some(shape)
}

/// Whether a dataset of signed 16-bit integers is big-endian. It is `None` for any other type.
fn byte_order(dataset: &Handle) -> Option<bool> {
    // SAFETY: the dataset is open, and the library is locked.
    let id = locked(|| unsafe { h5d::H5Dget_type(dataset.id) });
    let datatype = Handle::new(id, h5t::H5Tclose)?;
    // SAFETY: the datatype is open, and the library is locked.
    locked(|| unsafe {
        let is_short = h5t::H5Tget_class(datatype.id) == h5t::H5T_INTEGER
            && h5t::H5Tget_size(datatype.id) == ContiguousMap::BYTES_PER_VALUE
            && h5t::H5Tget_sign(datatype.id) == h5t::H5T_SGN_2;
        is_short.then(|| h5t::H5Tget_order(datatype.id) == h5t::H5T_ORDER_BE)
    })
}

fn has_attribute(dataset: &Handle, name: &CStr) -> bool {
    // SAFETY: the dataset is open, the name is a C string, and the library is locked.
    locked(|| unsafe { h5a::H5Aexists(dataset.id, name.as_ptr()) > 0 })
}

fn read_axis(dataset: &Handle, length: usize) -> Option<Vec<f64>> {
    if shape(dataset)? != [length] {
        return None;
    }
    let mut values = vec![f64::NAN; length];
    // SAFETY: the dataset is open, so the library has set up its types. `values` is as long as the
    // dataset, and the library is locked.
    let status = locked(|| unsafe {
        let doubles = *h5t::H5T_NATIVE_DOUBLE;
        let buffer = values.as_mut_ptr().cast();
        h5d::H5Dread(dataset.id, doubles, H5S_ALL, H5S_ALL, H5P_DEFAULT, buffer)
    });
    (status >= 0).then_some(values)
}

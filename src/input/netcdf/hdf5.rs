//! The calls into HDF5 that fetch the compressed chunks of a NetCDF-4 variable.

use std::ffi::CString;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::ptr::null_mut;

use hdf5_metno_sys::h5::{herr_t, hsize_t};
use hdf5_metno_sys::h5i::hid_t;
use hdf5_metno_sys::h5p::H5P_DEFAULT;
use hdf5_metno_sys::{LOCK, h5d, h5e, h5f, h5p, h5t, h5z};

/// HDF5 allows no chunk of 4 GB or more, so such a size means a damaged header.
const CHUNK_LIMIT_BYTES: usize = 1 << 32;
/// Deflating never makes a chunk longer than twice its size plus this.
const MAX_DEFLATE_OVERHEAD_BYTES: usize = 1024;

unsafe extern "C" {
    // HDF5 has had this since 1.10.2, but the bindings lack it.
    fn H5Dget_chunk_storage_size(
        dataset: hid_t,
        offset: *const hsize_t,
        bytes: *mut hsize_t,
    ) -> herr_t;
}

/// Does `work` with the netCDF and HDF5 libraries locked, and keeps HDF5 from printing.
///
/// Errors still come back as values. A thread that holds the lock may take it again.
pub(super) fn locked<T>(work: impl FnOnce() -> T) -> T {
    let _lock = LOCK.lock();
    // SAFETY: a null handler turns printing off on this thread, and the library is locked.
    unsafe { h5e::H5Eset_auto2(h5e::H5E_DEFAULT, None, null_mut()) };

    let result = work();

    // Errors that a thread leaves as it ends keep the library from closing, which it reports at
    // exit.
    // SAFETY: the error stack is this thread's own, and the library is locked.
    unsafe { h5e::H5Eclear2(h5e::H5E_DEFAULT) };
    result
}

type CloseFunction = unsafe extern "C" fn(hid_t) -> herr_t;

/// An open HDF5 identifier, which is closed when it is dropped.
pub(super) struct Handle {
    pub(super) id: hid_t,
    close: CloseFunction,
}

impl Handle {
    /// HDF5 returns a negative identifier when it fails.
    pub(super) fn new(id: hid_t, close: CloseFunction) -> Option<Self> {
        if id < 0 {
            return None;
        }
        Some(Self { id, close })
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        let _lock = LOCK.lock();
        // SAFETY: the identifier is open, this is its own closing function, and the library is
        // locked.
        unsafe { (self.close)(self.id) };
    }
}

/// A file that is open for reading in HDF5.
pub(super) struct Hdf5File(Handle);

impl Hdf5File {
    /// The result is `None` if the file is not HDF5, as a NetCDF-3 file is not.
    pub(super) fn open(path: &Path) -> Option<Self> {
        let path = CString::new(path.as_os_str().as_bytes()).ok()?;
        // SAFETY: the path is a C string, and the library is locked.
        let id =
            locked(|| unsafe { h5f::H5Fopen(path.as_ptr(), h5f::H5F_ACC_RDONLY, H5P_DEFAULT) });
        Handle::new(id, h5f::H5Fclose).map(Self)
    }

    /// The number of a filter that a variable needs, and that the library cannot load.
    pub(super) fn missing_filter(&self, name: &str) -> Option<h5z::H5Z_filter_t> {
        let dataset = self.dataset(name)?;
        let mut needed = filters(&creation_properties(&dataset)?).into_iter();
        // SAFETY: the query takes any number, and the library is locked.
        needed.find(|&filter| filter > 0 && locked(|| unsafe { h5z::H5Zfilter_avail(filter) }) <= 0)
    }

    pub(super) fn dataset(&self, name: &str) -> Option<Handle> {
        let name = CString::new(name).ok()?;
        // SAFETY: the file is open, the name is a C string, and the library is locked.
        let id = locked(|| unsafe { h5d::H5Dopen2(self.0.id, name.as_ptr(), H5P_DEFAULT) });
        Handle::new(id, h5d::H5Dclose)
    }
}

/// A variable that is chunked, deflated, perhaps shuffled, and in this machine's byte order.
pub(super) struct DeflatedVariable {
    dataset: Handle,
    pub(super) chunk_shape: Vec<usize>,
    /// The size of one chunk once it is inflated.
    pub(super) chunk_bytes: usize,
    pub(super) is_shuffled: bool,
}

impl DeflatedVariable {
    /// Opens a variable of `rank` dimensions. The result is `None` if it is stored in another way.
    pub(super) fn open(
        file: &Hdf5File,
        name: &str,
        rank: usize,
        bytes_per_value: usize,
    ) -> Option<Self> {
        // Holding the lock throughout saves waiting for it at each query.
        let _lock = LOCK.lock();

        let dataset = file.dataset(name)?;
        if !has_native_byte_order(&dataset) {
            return None;
        }

        let properties = creation_properties(&dataset)?;
        let is_shuffled = match filters(&properties)[..] {
            [h5z::H5Z_FILTER_SHUFFLE, h5z::H5Z_FILTER_DEFLATE] => true,
            [h5z::H5Z_FILTER_DEFLATE] => false,
            _ => return None,
        };

        let chunk_shape = chunk_shape(&properties, rank)?;
        let mut chunk_bytes = bytes_per_value;
        for &length in &chunk_shape {
            chunk_bytes = chunk_bytes.checked_mul(length)?;
        }
        if chunk_bytes >= CHUNK_LIMIT_BYTES {
            return None;
        }

        Some(Self {
            dataset,
            chunk_shape,
            chunk_bytes,
            is_shuffled,
        })
    }

    /// Inflates the chunk that starts at `origin` into `inflated`. Only the fetch takes the lock.
    pub(super) fn inflate(&self, origin: &[usize], inflated: &mut Vec<u8>) -> Option<()> {
        let offset: Vec<hsize_t> = origin.iter().map(|&index| index as hsize_t).collect();
        let compressed = locked(|| self.fetch(&offset))?;

        inflated.resize(self.chunk_bytes, 0);
        let mut decompressor = libdeflater::Decompressor::new();
        let length = decompressor.zlib_decompress(&compressed, inflated).ok()?;
        (length == self.chunk_bytes).then_some(())
    }

    /// The stored bytes of a chunk, if it was written with all its filters. The caller must hold
    /// the lock.
    fn fetch(&self, offset: &[hsize_t]) -> Option<Vec<u8>> {
        let dataset = self.dataset.id;
        let mut stored_bytes = 0;
        // SAFETY: `offset` has one index for each dimension, and the library is locked.
        let status =
            unsafe { H5Dget_chunk_storage_size(dataset, offset.as_ptr(), &mut stored_bytes) };
        let stored_bytes = stored_bytes as usize;
        let plausible_bytes = 1..=2 * self.chunk_bytes + MAX_DEFLATE_OVERHEAD_BYTES;
        if status < 0 || !plausible_bytes.contains(&stored_bytes) {
            return None;
        }

        let mut compressed = vec![0u8; stored_bytes];
        let mut skipped_filters = 0;
        // SAFETY: `offset` has one index for each dimension, the buffer is as long as the library
        // says that the chunk is, and the library is locked.
        let status = unsafe {
            h5d::H5Dread_chunk1(
                dataset,
                H5P_DEFAULT,
                offset.as_ptr(),
                &mut skipped_filters,
                compressed.as_mut_ptr().cast(),
            )
        };
        (status >= 0 && skipped_filters == 0).then_some(compressed)
    }
}

fn creation_properties(dataset: &Handle) -> Option<Handle> {
    // SAFETY: the dataset is open, and the library is locked.
    let id = locked(|| unsafe { h5d::H5Dget_create_plist(dataset.id) });
    Handle::new(id, h5p::H5Pclose)
}

/// Whether both the dataset and this machine are little-endian.
fn has_native_byte_order(dataset: &Handle) -> bool {
    // SAFETY: the dataset is open, and the library is locked.
    let id = locked(|| unsafe { h5d::H5Dget_type(dataset.id) });
    let Some(datatype) = Handle::new(id, h5t::H5Tclose) else {
        return false;
    };
    // SAFETY: the datatype is open, and the library is locked.
    let order = locked(|| unsafe { h5t::H5Tget_order(datatype.id) });
    cfg!(target_endian = "little") && order == h5t::H5T_ORDER_LE
}

/// The filters that a dataset's chunks went through when they were written, in that order.
fn filters(properties: &Handle) -> Vec<h5z::H5Z_filter_t> {
    // SAFETY: the property list is open, and the library is locked.
    let count = locked(|| unsafe { h5p::H5Pget_nfilters(properties.id) });
    (0..count)
        .map(|index| filter(properties, index as u32))
        .collect()
}

fn filter(properties: &Handle, index: u32) -> h5z::H5Z_filter_t {
    // SAFETY: the property list is open, the query is given no buffers to fill, and the library is
    // locked.
    locked(|| unsafe {
        h5p::H5Pget_filter2(
            properties.id,
            index,
            null_mut(),
            null_mut(),
            null_mut(),
            0,
            null_mut(),
            null_mut(),
        )
    })
}

/// The shape of a dataset's chunks, if it has chunks of `rank` dimensions.
fn chunk_shape(properties: &Handle, rank: usize) -> Option<Vec<usize>> {
    let mut shape: Vec<hsize_t> = vec![0; rank];
    let rank = rank as i32;
    // SAFETY: the property list is open, `shape` holds `rank` values, and the library is locked.
    let stored_rank =
        locked(|| unsafe { h5p::H5Pget_chunk(properties.id, rank, shape.as_mut_ptr()) });
    if stored_rank != rank {
        return None;
    }
    Some(shape.into_iter().map(|length| length as usize).collect())
}

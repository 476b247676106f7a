//! Reading deflated NetCDF-4 variables on every core.
//!
//! One lock guards the netCDF and HDF5 libraries, so threads gain nothing through them. Here only
//! the fetch of each compressed chunk takes the lock; inflating and unpacking happen outside it.
//! Whatever is unusual returns `None`, and the library reads it instead.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::ffi::CString;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock};

use hdf5_metno_sys::h5::{herr_t, hsize_t};
use hdf5_metno_sys::h5i::hid_t;
use hdf5_metno_sys::h5p::H5P_DEFAULT;
use hdf5_metno_sys::{LOCK, h5d, h5e, h5f, h5p, h5t, h5z};
use ndarray::{ArrayD, Dimension, IxDyn};
use rayon::prelude::*;

use super::Storage;
use crate::input::dataset::Decoding;
use crate::numerics::vectorised;

/// So many values are unshuffled and unpacked at a time, within the processor's cache.
const AT_ONCE: usize = 16_384;
/// Inflated chunks are kept up to this size, or two of them.
const KEPT_BYTES: usize = 128 << 20;

unsafe extern "C" {
    // In HDF5 since 1.10.2, but missing from the bindings.
    fn H5Dget_chunk_storage_size(
        dataset: hid_t,
        offset: *const hsize_t,
        bytes: *mut hsize_t,
    ) -> herr_t;
}

/// Does `work` with the libraries locked, and keeps HDF5 from printing; errors still come back as
/// values.
pub(super) fn quietly<T>(work: impl FnOnce() -> T) -> T {
    let _lock = LOCK.lock();
    // SAFETY: a null handler turns printing off on this thread, and the library is locked.
    unsafe { h5e::H5Eset_auto2(h5e::H5E_DEFAULT, None, std::ptr::null_mut()) };
    let result = work();
    // Errors that a thread leaves as it ends keep the library from closing, which it reports at
    // exit. SAFETY: the stack is this thread's own, and the library is locked.
    unsafe { h5e::H5Eclear2(h5e::H5E_DEFAULT) };
    result
}

/// An HDF5 identifier, with the function that closes it.
struct Handle(hid_t, unsafe extern "C" fn(hid_t) -> herr_t);

impl Handle {
    fn new(id: hid_t, close: unsafe extern "C" fn(hid_t) -> herr_t) -> Option<Self> {
        (id >= 0).then(|| Self(id, close))
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        let _lock = LOCK.lock();
        // SAFETY: the identifier is open, this is its own closing function, and the library is
        // locked.
        unsafe { (self.1)(self.0) };
    }
}

/// A chunk's variable and origin, and its bytes once someone has inflated them.
type Kept = ((String, Vec<usize>), Arc<OnceLock<Option<Vec<u8>>>>);

pub(super) struct ChunkFile {
    file: Handle,
    /// The last chunks of single maps. Bathymetry is read a tile at a time, and many tiles share a
    /// chunk.
    kept: Mutex<VecDeque<Kept>>,
}

/// A variable that is deflated, perhaps shuffled, and in this machine's byte order.
struct Deflated {
    dataset: Handle,
    shape: Vec<usize>,
    shuffled: bool,
}

impl ChunkFile {
    pub(super) fn open(path: &Path) -> Option<Self> {
        let path = CString::new(path.as_os_str().as_bytes()).ok()?;
        // SAFETY: the path is a C string, and the library is locked.
        let file =
            quietly(|| unsafe { h5f::H5Fopen(path.as_ptr(), h5f::H5F_ACC_RDONLY, H5P_DEFAULT) });
        Handle::new(file, h5f::H5Fclose).map(|file| Self {
            file,
            kept: Mutex::default(),
        })
    }

    fn deflated(&self, name: &str, rank: usize) -> Option<Deflated> {
        let name = CString::new(name).ok()?;
        // SAFETY: every identifier is checked before use, `shape` holds `rank` values, the filter
        // query is given no buffers to fill, and the library is locked.
        quietly(|| unsafe {
            let dataset = Handle::new(
                h5d::H5Dopen2(self.file.0, name.as_ptr(), H5P_DEFAULT),
                h5d::H5Dclose,
            )?;
            let properties = Handle::new(h5d::H5Dget_create_plist(dataset.0), h5p::H5Pclose)?;
            let datatype = Handle::new(h5d::H5Dget_type(dataset.0), h5t::H5Tclose)?;
            let mut shape: Vec<hsize_t> = vec![0; rank];
            let chunked =
                h5p::H5Pget_chunk(properties.0, rank as i32, shape.as_mut_ptr()) == rank as i32;
            let native = cfg!(target_endian = "little")
                && h5t::H5Tget_order(datatype.0) == h5t::H5T_ORDER_LE;
            let filter = |at: i32| {
                use std::ptr::null_mut;
                h5p::H5Pget_filter2(
                    properties.0,
                    at as u32,
                    null_mut(),
                    null_mut(),
                    null_mut(),
                    0,
                    null_mut(),
                    null_mut(),
                )
            };
            let shuffled = match (0..h5p::H5Pget_nfilters(properties.0))
                .map(filter)
                .collect::<Vec<_>>()[..]
            {
                [h5z::H5Z_FILTER_SHUFFLE, h5z::H5Z_FILTER_DEFLATE] => true,
                [h5z::H5Z_FILTER_DEFLATE] => false,
                _ => return None,
            };
            let shape = shape.into_iter().map(|length| length as usize).collect();
            (chunked && native).then_some(Deflated {
                dataset,
                shape,
                shuffled,
            })
        })
    }

    /// The place for a chunk among those that are kept.
    fn keep(
        &self,
        key: (String, Vec<usize>),
        bytes: usize,
    ) -> Option<Arc<OnceLock<Option<Vec<u8>>>>> {
        let mut kept = self.kept.lock().ok()?;
        let held = kept
            .iter()
            .position(|(held, _)| *held == key)
            .and_then(|at| kept.remove(at));
        kept.truncate((KEPT_BYTES / bytes.max(1)).clamp(2, 256) - 1);
        kept.push_front(held.unwrap_or((key, Arc::default())));
        Some(kept[0].1.clone())
    }

    /// A box of a variable, in the file's order of dimensions.
    pub(super) fn read(
        &self,
        storage: &Storage,
        start: &[usize],
        count: &[usize],
        decoding: Decoding,
    ) -> Option<ArrayD<f32>> {
        let variable = self.deflated(&storage.name, start.len())?;
        let (rank, shape, size) = (
            start.len(),
            &variable.shape,
            storage.packing.bytes_per_value(),
        );
        let first: Vec<usize> = (0..rank).map(|at| start[at] / shape[at]).collect();
        let chunks: Vec<usize> = (0..rank)
            .map(|at| (start[at] + count[at]).div_ceil(shape[at]) - first[at])
            .collect();
        let chunk_bytes = shape
            .iter()
            .fold(size, |bytes, &values| bytes.saturating_mul(values));
        let is_one_map = [count, shape].iter().all(|lengths| {
            lengths[..rank.saturating_sub(2)]
                .iter()
                .all(|&length| length == 1)
        });
        // Chunks that differ along the first dimension fill different layers, each with a lock of
        // its own.
        let mut values = vec![0.0; count.iter().product()];
        let (slice, mut rest) = (count[1..].iter().product::<usize>(), &mut values[..]);
        let layer = |chunk: usize| {
            let [from, to] = [chunk, chunk + 1]
                .map(|chunk| (chunk * shape[0]).clamp(start[0], start[0] + count[0]) - start[0]);
            Some((
                from * slice,
                Mutex::new(rest.split_off_mut(..(to - from) * slice)?),
            ))
        };
        let layers: Vec<(usize, Mutex<&mut [f32]>)> = (first[0]..first[0] + chunks[0])
            .map(layer)
            .collect::<Option<_>>()?;

        let read_chunk = |buffer: &mut Vec<u8>, chunk: &IxDyn| {
            let origin: Vec<usize> = (0..rank)
                .map(|at| (first[at] + chunk[at]) * shape[at])
                .collect();
            let kept = is_one_map
                .then(|| self.keep((storage.name.clone(), origin.clone()), chunk_bytes))
                .flatten();
            let inflated = match &kept {
                Some(kept) => kept
                    .get_or_init(|| {
                        variable
                            .inflate(&origin, size, buffer)
                            .map(|()| std::mem::take(buffer))
                    })
                    .as_ref()?,
                None => variable.inflate(&origin, size, buffer).map(|()| &*buffer)?,
            };
            // The part of this chunk that is wanted, line by line along the last dimension.
            let from: Vec<usize> = (0..rank).map(|at| start[at].max(origin[at])).collect();
            let extent: Vec<usize> = (0..rank)
                .map(|at| (start[at] + count[at]).min(origin[at] + shape[at]) - from[at])
                .collect();
            // Dimensions that are whole in both the chunk and the box make longer lines.
            let whole = (1..rank)
                .rev()
                .take_while(|&at| extent[at] == shape[at] && extent[at] == count[at])
                .count();
            let (outer, line) = (
                rank - 1 - whole,
                extent[rank - 1 - whole..].iter().product::<usize>(),
            );
            let starts = |origin, shape| line_starts(&from, &extent, outer, origin, shape);
            let lines = starts(&origin, shape).into_iter().zip(starts(start, count));
            let (before, layer) = &layers[chunk[0]];
            let pieces: Vec<_> = lines
                .flat_map(|(from, to)| {
                    (0..line).step_by(AT_ONCE).map(move |skip| {
                        (from + skip, to + skip - before, (line - skip).min(AT_ONCE))
                    })
                })
                .collect();
            let (mut bytes, mut decoded) = (vec![0; AT_ONCE * size], Vec::new());
            for pieces in pieces.chunks(AT_ONCE / line.min(AT_ONCE)) {
                let mut length = 0;
                vectorised(
                    #[inline(always)]
                    || {
                        for &(from, _, more) in pieces {
                            variable.copy_line(
                                inflated,
                                from,
                                size,
                                &mut bytes[length * size..(length + more) * size],
                            );
                            length += more;
                        }
                    },
                );
                if let [(_, to, _)] = *pieces {
                    storage.packing.decode(
                        &bytes[..length * size],
                        decoding,
                        &mut layer.lock().ok()?[to..to + length],
                    );
                    continue;
                }
                decoded.resize(length, 0.0);
                storage
                    .packing
                    .decode(&bytes[..length * size], decoding, &mut decoded);
                let (mut values, mut decoded) = (layer.lock().ok()?, &decoded[..]);
                for &(_, to, more) in pieces {
                    values[to..to + more].copy_from_slice(decoded.split_off(..more)?);
                }
            }
            Some(())
        };
        let chunks: Vec<IxDyn> = ndarray::indices(IxDyn(&chunks)).into_iter().collect();
        // Each thread keeps its buffer, which would otherwise be cleared for every chunk.
        thread_local!(static INFLATED: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) });
        chunks.par_iter().try_for_each(|chunk| {
            INFLATED.with_borrow_mut(|inflated| read_chunk(inflated, chunk))
        })?;
        ArrayD::from_shape_vec(IxDyn(count).slice(), values).ok()
    }
}

/// Where each line of the box at `from` begins, in a row-major array of `shape` that starts at
/// `origin`. A line runs along all but the first `outer` dimensions.
fn line_starts(
    from: &[usize],
    extent: &[usize],
    outer: usize,
    origin: &[usize],
    shape: &[usize],
) -> Vec<usize> {
    let mut starts = vec![0];
    for at in 0..shape.len() {
        let lines = if at >= outer { 1 } else { extent[at] };
        let within = |start: usize| {
            (0..lines).map(move |line| start * shape[at] + from[at] - origin[at] + line)
        };
        starts = starts.into_iter().flat_map(within).collect();
    }
    starts
}

impl Deflated {
    /// Fetches the chunk at `origin` and inflates it. A chunk at an edge has the full shape too.
    fn inflate(&self, origin: &[usize], size: usize, inflated: &mut Vec<u8>) -> Option<()> {
        let offset: Vec<hsize_t> = origin.iter().map(|&index| index as hsize_t).collect();
        let length = self
            .shape
            .iter()
            .try_fold(size, |bytes, &values| bytes.checked_mul(values))
            .filter(|&bytes| bytes < 1 << 32)?;
        // SAFETY: `offset` has one index for each dimension, the buffer is as long as the
        // library says that the chunk is, and the library is locked.
        let compressed = quietly(|| unsafe {
            let (mut stored, mut skipped_filters) = (0, 0);
            let known =
                H5Dget_chunk_storage_size(self.dataset.0, offset.as_ptr(), &mut stored) >= 0;
            (known && stored > 0 && stored as usize <= 2 * length + 1024).then_some(())?;
            let mut compressed = vec![0u8; stored as usize];
            let buffer = compressed.as_mut_ptr().cast();
            let read = h5d::H5Dread_chunk1(
                self.dataset.0,
                H5P_DEFAULT,
                offset.as_ptr(),
                &mut skipped_filters,
                buffer,
            );
            (read >= 0 && skipped_filters == 0).then_some(compressed)
        })?;
        inflated.resize(length, 0);
        (libdeflater::Decompressor::new()
            .zlib_decompress(&compressed, inflated)
            .ok()?
            == length)
            .then_some(())
    }

    /// Copies values from index `at` of an inflated chunk, undoing any shuffle.
    #[inline(always)]
    fn copy_line(&self, inflated: &[u8], at: usize, size: usize, bytes: &mut [u8]) {
        match size {
            2 if self.shuffled => unshuffle::<2>(inflated, at, bytes),
            4 if self.shuffled => unshuffle::<4>(inflated, at, bytes),
            8 if self.shuffled => unshuffle::<8>(inflated, at, bytes),
            _ => bytes.copy_from_slice(&inflated[at * size..at * size + bytes.len()]),
        }
    }
}

/// The shuffle filter stores every value's first byte, then every value's second, and so on.
#[inline(always)]
fn unshuffle<const SIZE: usize>(inflated: &[u8], at: usize, bytes: &mut [u8]) {
    let values = bytes.as_chunks_mut::<SIZE>().0;
    let planes: [&[u8]; SIZE] = std::array::from_fn(|plane| {
        &inflated[plane * (inflated.len() / SIZE) + at..][..values.len()]
    });
    for (index, value) in values.iter_mut().enumerate() {
        for (byte, plane) in value.iter_mut().zip(&planes) {
            *byte = plane[index];
        }
    }
}

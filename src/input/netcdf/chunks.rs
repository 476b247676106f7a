//! Reading deflated NetCDF-4 variables on every core.
//!
//! One lock guards the netCDF and HDF5 libraries, so threads gain nothing through them. Here only
//! the fetch of each compressed chunk takes the lock. Inflating, unshuffling and unpacking happen
//! outside it. Anything unusual gives `None`, and the library then reads the variable instead.

use std::cell::RefCell;
use std::path::Path;
use std::sync::Mutex;

use ndarray::ArrayD;
use rayon::prelude::*;

use super::chunk_cache::ChunkCache;
use super::hdf5::{DeflatedVariable, Hdf5File};
use super::index_box::IndexBox;
use super::reader::StoredVariable;
use super::shuffle::unshuffle;
use crate::input::reader::Decoding;
use crate::numerics::vectorised;

/// At most this many values are unshuffled and unpacked together, so that they stay in the
/// processor's cache.
const BATCH_VALUES: usize = 16_384;

thread_local! {
    /// Each thread keeps the buffer that it inflates into, since a new one would have to be cleared
    /// for every chunk.
    static INFLATE_BUFFER: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

/// A NetCDF-4 file, opened a second time for direct access to its chunks.
pub(super) struct ChunkFile {
    file: Hdf5File,
    cache: ChunkCache,
}

impl ChunkFile {
    pub(super) fn open(path: &Path) -> Option<Self> {
        Some(Self {
            file: Hdf5File::open(path)?,
            cache: ChunkCache::default(),
        })
    }

    /// The values in a box of a variable, in the file's order of dimensions.
    pub(super) fn read(
        &self,
        variable: &StoredVariable,
        wanted: &IndexBox,
        decoding: Decoding,
    ) -> Option<ArrayD<f32>> {
        let bytes_per_value = variable.packing.bytes_per_value();
        let deflated =
            DeflatedVariable::open(&self.file, &variable.name, wanted.rank(), bytes_per_value)?;
        let chunk_shape = &deflated.chunk_shape;
        // A series is streamed, so only the chunks of a single map are likely to be needed again.
        let is_cached = is_one_map(&wanted.shape) && is_one_map(chunk_shape);

        let mut values = vec![0.0; wanted.len()];
        let request = BoxRequest {
            variable,
            deflated: &deflated,
            wanted,
            decoding,
            cache: is_cached.then_some(&self.cache),
            slabs: split_into_slabs(&mut values, wanted, chunk_shape),
        };
        wanted
            .chunks(chunk_shape)
            .par_iter()
            .try_for_each(|chunk| request.read_chunk(chunk))?;

        ArrayD::from_shape_vec(wanted.shape.as_slice(), values).ok()
    }
}

/// Whether all the dimensions but the last two have a length of one.
fn is_one_map(shape: &[usize]) -> bool {
    let outer = &shape[..shape.len().saturating_sub(2)];
    outer.iter().all(|&length| length == 1)
}

/// The part of the result that is filled by the chunks that share their first index.
///
/// Each slab has a lock of its own, so threads that work on different time steps never wait.
struct ResultSlab<'a> {
    /// The number of values in the slabs before this one.
    offset: usize,
    values: Mutex<&'a mut [f32]>,
}

/// Cuts the result wherever a new chunk begins along the first dimension.
fn split_into_slabs<'a>(
    mut values: &'a mut [f32],
    wanted: &IndexBox,
    chunk_shape: &[usize],
) -> Vec<ResultSlab<'a>> {
    let mut slabs = Vec::new();
    let mut offset = 0;
    for number in wanted.chunk_numbers(0, chunk_shape) {
        let start = (number * chunk_shape[0]).max(wanted.start[0]);
        let end = ((number + 1) * chunk_shape[0]).min(wanted.end(0));
        let len = (end - start) * wanted.slice_len();

        let (slab, rest) = values.split_at_mut(len);
        slabs.push(ResultSlab {
            offset,
            values: Mutex::new(slab),
        });
        values = rest;
        offset += len;
    }
    slabs
}

/// Values that are neighbours both in a chunk and in a slab of the result.
#[derive(Clone, Copy)]
struct ValueSpan {
    chunk_index: usize,
    slab_index: usize,
    len: usize,
}

/// One reading of a box, which the threads share.
struct BoxRequest<'a> {
    variable: &'a StoredVariable,
    deflated: &'a DeflatedVariable,
    wanted: &'a IndexBox,
    decoding: Decoding,
    cache: Option<&'a ChunkCache>,
    slabs: Vec<ResultSlab<'a>>,
}

impl<'a> BoxRequest<'a> {
    /// Inflates a chunk, or finds it in the cache, and decodes its wanted part into the result.
    fn read_chunk(&self, chunk: &IndexBox) -> Option<()> {
        let Some(cache) = self.cache else {
            return INFLATE_BUFFER.with_borrow_mut(|buffer| {
                self.deflated.inflate(&chunk.start, buffer)?;
                self.decode_chunk(chunk, buffer)
            });
        };

        let slot = cache.slot(&self.variable.name, &chunk.start, self.deflated.chunk_bytes);
        let inflated = slot.get_or_init(|| self.inflate_to_keep(chunk));
        self.decode_chunk(chunk, inflated.as_ref()?)
    }

    fn inflate_to_keep(&self, chunk: &IndexBox) -> Option<Vec<u8>> {
        let mut inflated = INFLATE_BUFFER.take();
        self.deflated.inflate(&chunk.start, &mut inflated)?;
        Some(inflated)
    }

    /// Decodes the wanted part of an inflated chunk into the result, one batch of spans at a time.
    fn decode_chunk(&self, chunk: &IndexBox, inflated: &[u8]) -> Option<()> {
        let packing = &self.variable.packing;
        let slab = self.slab_of(chunk);
        let spans = self.spans(chunk, slab);
        // No span is longer than the first.
        let spans_per_batch = BATCH_VALUES / spans.first()?.len;

        let mut gathered = vec![0; BATCH_VALUES * packing.bytes_per_value()];
        let mut decoded = Vec::new();
        for batch in spans.chunks(spans_per_batch) {
            let len = vectorised(
                #[inline(always)]
                || self.gather(inflated, batch, &mut gathered),
            );
            let bytes = &gathered[..len * packing.bytes_per_value()];

            if let [only] = batch {
                // A single span needs no scattering, so it is decoded straight into its place.
                let mut values = slab.values.lock().ok()?;
                packing.decode(bytes, self.decoding, &mut values[only.slab_index..][..len]);
            } else {
                decoded.resize(len, 0.0);
                packing.decode(bytes, self.decoding, &mut decoded);
                scatter(&decoded, batch, &mut slab.values.lock().ok()?);
            }
        }
        Some(())
    }

    fn slab_of(&self, chunk: &IndexBox) -> &ResultSlab<'a> {
        let first_number = self.wanted.chunk_numbers(0, &chunk.shape).start;
        let number = chunk.start[0] / chunk.shape[0];
        &self.slabs[number - first_number]
    }

    /// The wanted part of a chunk, as spans of no more than [`BATCH_VALUES`].
    fn spans(&self, chunk: &IndexBox, slab: &ResultSlab) -> Vec<ValueSpan> {
        let part = chunk.intersection(self.wanted);

        // A line runs along the last dimension. Where that is whole in both the chunk and the box,
        // the line runs on through the dimension before it, and so on.
        let mut line_dimension = part.rank() - 1;
        while line_dimension > 0
            && part.shape[line_dimension] == chunk.shape[line_dimension]
            && part.shape[line_dimension] == self.wanted.shape[line_dimension]
        {
            line_dimension -= 1;
        }
        let line_len: usize = part.shape[line_dimension..].iter().product();
        let starts_in_chunk = part.line_starts(line_dimension, chunk);
        let starts_in_result = part.line_starts(line_dimension, self.wanted);

        let mut spans = Vec::with_capacity(starts_in_chunk.len());
        for (in_chunk, in_result) in starts_in_chunk.into_iter().zip(starts_in_result) {
            for skipped in (0..line_len).step_by(BATCH_VALUES) {
                spans.push(ValueSpan {
                    chunk_index: in_chunk + skipped,
                    slab_index: in_result + skipped - slab.offset,
                    len: (line_len - skipped).min(BATCH_VALUES),
                });
            }
        }
        spans
    }

    /// Copies the spans of a chunk end to end into `gathered`, and undoes any shuffle.
    ///
    /// Returns the number of values.
    #[inline(always)]
    fn gather(&self, inflated: &[u8], spans: &[ValueSpan], gathered: &mut [u8]) -> usize {
        let bytes_per_value = self.variable.packing.bytes_per_value();
        let mut count = 0;
        for span in spans {
            let bytes = &mut gathered[count * bytes_per_value..][..span.len * bytes_per_value];
            if self.deflated.is_shuffled {
                unshuffle(inflated, bytes_per_value, span.chunk_index, bytes);
            } else {
                let first_byte = span.chunk_index * bytes_per_value;
                bytes.copy_from_slice(&inflated[first_byte..][..bytes.len()]);
            }
            count += span.len;
        }
        count
    }
}

/// Copies values that lie end to end to the places of their spans in a slab.
fn scatter(mut decoded: &[f32], spans: &[ValueSpan], slab: &mut [f32]) {
    for span in spans {
        let (values, rest) = decoded.split_at(span.len);
        slab[span.slab_index..][..span.len].copy_from_slice(values);
        decoded = rest;
    }
}

//! One array of a store, and the values in its chunks.

use std::ops::Range;

use serde_json::{Map, Value};

use super::compressor::Compressor;
use super::number::NumberType;

/// How an array is cut into chunks, and how each of them is stored.
#[derive(Debug)]
pub(crate) struct Array {
    pub(crate) name: String,
    /// The name of each axis, which is also that of the array of its coordinates.
    pub(crate) dimensions: Vec<String>,
    pub(crate) shape: Vec<usize>,
    pub(crate) chunk_shape: Vec<usize>,
    /// The length of an inflated chunk. One at the array's edge is padded to the same length.
    pub(crate) chunk_bytes: usize,
    pub(super) strides: Vec<usize>,
    pub(super) separator: &'static str,
    pub(super) compressor: Compressor,
    pub(super) filter: Option<ScaleOffset>,
    pub(super) number_type: NumberType,
    pub(super) packing: Packing,
    pub(super) attributes: Map<String, Value>,
}

/// The filter `fixedscaleoffset` of numcodecs, which stores `(value - offset) * scale`, rounded.
#[derive(Debug, Clone, Copy)]
pub(super) struct ScaleOffset {
    pub(super) scale: f64,
    pub(super) offset: f64,
    pub(super) stored_type: NumberType,
}

/// The packing of the CF conventions, which is undone after any filter.
#[derive(Debug)]
pub(super) struct Packing {
    /// The packed values that mean that there is none.
    pub(super) fills: Vec<f64>,
    pub(super) scale: f64,
    pub(super) offset: f64,
}

/// An inflated chunk.
pub(crate) struct Chunk<'a> {
    array: &'a Array,
    bytes: Vec<u8>,
}

impl Array {
    /// An attribute, if it is text.
    pub(crate) fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.get(name)?.as_str()
    }

    /// The path within the store of the chunk that has these `numbers` along the axes.
    pub(crate) fn chunk_key(&self, numbers: &[usize]) -> String {
        let numbers = Vec::from_iter(numbers.iter().map(usize::to_string));
        format!("{}/{}", self.name, numbers.join(self.separator))
    }

    pub(crate) fn chunk_count(&self, axis: usize) -> usize {
        self.shape[axis].div_ceil(self.chunk_shape[axis])
    }

    /// The indices along `axis` that the chunk with this `number` holds, without its padding.
    pub(crate) fn indices_in(&self, axis: usize, number: usize) -> Range<usize> {
        let length = self.chunk_shape[axis];
        number * length..((number + 1) * length).min(self.shape[axis])
    }

    /// Inflates a chunk as the store sent it.
    pub(crate) fn decode(&self, stored: &[u8]) -> Result<Chunk<'_>, String> {
        Ok(Chunk {
            array: self,
            bytes: self.compressor.inflate(stored, self.chunk_bytes)?,
        })
    }

    /// What the array's `index` along `axis` adds to the position of a value in its chunk.
    pub(crate) fn offset(&self, axis: usize, index: usize) -> usize {
        index % self.chunk_shape[axis] * self.strides[axis]
    }
}

impl Chunk<'_> {
    /// The value at a `position`, which is the sum of an [`Array::offset`] along each axis. It is
    /// NaN if there is none.
    #[inline]
    pub(crate) fn value(&self, position: usize) -> f64 {
        let packing = &self.array.packing;
        let packed = self.packed(position);
        if !packed.is_finite() || packing.fills.contains(&packed) {
            return f64::NAN;
        }
        packed * packing.scale + packing.offset
    }

    /// A value of an axis. None is missing, though writers often give an axis the fill 0.
    pub(crate) fn coordinate(&self, position: usize) -> f64 {
        let packing = &self.array.packing;
        self.packed(position) * packing.scale + packing.offset
    }

    #[inline]
    fn packed(&self, position: usize) -> f64 {
        let number_type = self.array.number_type;
        match self.array.filter {
            Some(filter) => {
                let stored = filter.stored_type.read(&self.bytes, position);
                number_type.cast(stored / filter.scale + filter.offset)
            }
            None => number_type.read(&self.bytes, position),
        }
    }
}

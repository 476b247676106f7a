//! Turns one tile's values into its bytes in the file, and back.
//!
//! Tiles are compressed with Deflate. Floats go through the [`predictor`] first. In memory a tile
//! is always [`CELLS`] floats, row by row, with NaN where a cell has no value.

use std::cell::RefCell;

use libdeflater::{CompressionLvl, Compressor, Decompressor};

use super::predictor;

/// The cells along a tile's side. Tiles at the raster's edge are padded to it.
pub(crate) const SIDE: usize = 256;
/// The cells in a tile.
pub(crate) const CELLS: usize = SIDE * SIDE;
/// Marks a cell with no value in a raster of floats.
pub(super) const NO_VALUE: f32 = -9999.0;
/// Marks a cell with no value in a raster of classes.
pub(super) const NO_CLASS: u8 = crate::cell::OUTSIDE;
/// The low bytes of measured values are noise, so higher levels take twice as long to save a few
/// percent.
const DEFLATE_LEVEL: i32 = 1;

thread_local! {
    static COMPRESSOR: RefCell<Compressor> = {
        let level = CompressionLvl::new(DEFLATE_LEVEL).expect("libdeflate has levels 0 to 12");
        RefCell::new(Compressor::new(level))
    };
}

/// How the file holds a cell's value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum SampleType {
    /// The code of a class, in one byte.
    Class,
    /// A 32-bit float.
    Float,
}

impl SampleType {
    pub(super) fn new(has_classes: bool) -> Self {
        if has_classes {
            Self::Class
        } else {
            Self::Float
        }
    }

    pub(super) fn bytes_per_cell(self) -> usize {
        match self {
            Self::Class => size_of::<u8>(),
            Self::Float => size_of::<f32>(),
        }
    }
}

/// Compresses a tile.
pub(super) fn encode(values: &[f32], sample_type: SampleType) -> Vec<u8> {
    let uncompressed = match sample_type {
        SampleType::Class => values.iter().copied().map(class_to_byte).collect(),
        SampleType::Float => predictor::apply(values),
    };
    COMPRESSOR.with_borrow_mut(|compressor| compress(compressor, &uncompressed))
}

/// Decompresses a tile. Returns `None` if the bytes are damaged.
pub(super) fn decode(bytes: &[u8], sample_type: SampleType) -> Option<Vec<f32>> {
    let mut uncompressed = vec![0; sample_type.bytes_per_cell() * CELLS];
    let length = Decompressor::new()
        .zlib_decompress(bytes, &mut uncompressed)
        .ok()?;
    if length != uncompressed.len() {
        return None;
    }

    Some(match sample_type {
        SampleType::Class => uncompressed.into_iter().map(byte_to_class).collect(),
        SampleType::Float => predictor::undo(uncompressed),
    })
}

fn compress(compressor: &mut Compressor, uncompressed: &[u8]) -> Vec<u8> {
    let mut bytes = vec![0; compressor.zlib_compress_bound(uncompressed.len())];
    let length = compressor
        .zlib_compress(uncompressed, &mut bytes)
        .expect("the buffer is as long as the bound");
    bytes.truncate(length);
    bytes
}

#[inline(always)]
fn class_to_byte(code: f32) -> u8 {
    if code.is_nan() { NO_CLASS } else { code as u8 }
}

#[inline(always)]
fn byte_to_class(byte: u8) -> f32 {
    if byte == NO_CLASS {
        f32::NAN
    } else {
        f32::from(byte)
    }
}

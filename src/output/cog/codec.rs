//! One tile's values and its bytes in the file: Deflate, with TIFF's floating-point predictor for
//! floats.

use std::cell::RefCell;

use libdeflater::{CompressionLvl, Compressor, Decompressor};

/// A tile's side. Tiles at the raster's edge are padded to it.
pub(crate) const SIDE: usize = 256;
pub(crate) const CELLS: usize = SIDE * SIDE;
pub(super) const NO_VALUE: f32 = -9999.0;
pub(super) const NO_CLASS: u8 = crate::cell::OUTSIDE;
/// The low bytes of measured values are noise, so higher levels take twice as long to save a few
/// percent.
const LEVEL: i32 = 1;

thread_local! {
    static COMPRESSOR: RefCell<Compressor> = RefCell::new(Compressor::new(CompressionLvl::new(LEVEL).unwrap_or_default()));
}

/// NaN stands for no value.
pub(super) fn encode(values: &[f32], as_classes: bool) -> Vec<u8> {
    let plain = if as_classes {
        values
            .iter()
            .map(|&code| if code.is_nan() { NO_CLASS } else { code as u8 })
            .collect()
    } else {
        predicted(values)
    };
    COMPRESSOR.with_borrow_mut(|compressor| {
        let mut bytes = vec![0; compressor.zlib_compress_bound(plain.len())];
        let length = compressor
            .zlib_compress(&plain, &mut bytes)
            .expect("the buffer is as long as the bound");
        bytes.truncate(length);
        bytes
    })
}

/// Each row as four planes of bytes, the most significant first, with each byte less the one
/// before.
fn predicted(values: &[f32]) -> Vec<u8> {
    let (mut bytes, mut planes) = (vec![0; 4 * CELLS], [0u8; 4 * SIDE + 1]);
    for (row, bytes) in values
        .as_chunks::<SIDE>()
        .0
        .iter()
        .zip(bytes.as_chunks_mut::<{ 4 * SIDE }>().0)
    {
        // A true value must not be taken for the mark of none.
        let bits = row.map(|value| {
            if value.is_nan() {
                NO_VALUE.to_bits()
            } else {
                value.to_bits() + u32::from(value == NO_VALUE)
            }
        });
        for (plane, shift) in planes[1..]
            .as_chunks_mut::<SIDE>()
            .0
            .iter_mut()
            .zip([24, 16, 8, 0])
        {
            plane
                .iter_mut()
                .zip(&bits)
                .for_each(|(byte, bits)| *byte = (bits >> shift) as u8);
        }
        bytes
            .iter_mut()
            .zip(planes[1..].iter().zip(&planes))
            .for_each(|(byte, (this, before))| *byte = this.wrapping_sub(*before));
    }
    bytes
}

/// `None` if the bytes are damaged.
pub(super) fn decode(bytes: &[u8], as_classes: bool) -> Option<Vec<f32>> {
    let mut plain = vec![0; if as_classes { CELLS } else { 4 * CELLS }];
    (Decompressor::new()
        .zlib_decompress(bytes, &mut plain)
        .ok()?
        == plain.len())
    .then_some(())?;
    if as_classes {
        return Some(
            plain
                .into_iter()
                .map(|code| {
                    if code == NO_CLASS {
                        f32::NAN
                    } else {
                        f32::from(code)
                    }
                })
                .collect(),
        );
    }
    let mut values = vec![0.0; CELLS];
    for (row, bytes) in values
        .as_chunks_mut::<SIDE>()
        .0
        .iter_mut()
        .zip(plain.as_chunks_mut::<{ 4 * SIDE }>().0)
    {
        let mut sum = 0u8;
        for byte in bytes.iter_mut() {
            sum = sum.wrapping_add(*byte);
            *byte = sum;
        }
        for (at, value) in row.iter_mut().enumerate() {
            let read = f32::from_bits((0..4).fold(0, |bits, plane| {
                bits << 8 | u32::from(bytes[plane * SIDE + at])
            }));
            *value = if read == NO_VALUE { f32::NAN } else { read };
        }
    }
    Some(values)
}

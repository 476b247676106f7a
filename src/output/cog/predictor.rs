//! TIFF's floating-point predictor, which rearranges a tile's bytes so that they compress well.
//!
//! Each row becomes four planes of bytes: the most significant byte of every value, then the next
//! byte of every value, and so on. Each byte is then replaced by its difference from the one before
//! it. Neighbouring cells mostly share their sign and exponent, so the first planes are nearly all
//! zeros.

use std::iter::zip;

use super::codec::{CELLS, NO_VALUE, SIDE};

/// A row has one plane for each byte of a float.
const PLANES: usize = size_of::<f32>();
const ROW_BYTES: usize = PLANES * SIDE;
/// How far the byte of each plane lies from a float's lowest bit.
const PLANE_SHIFTS: [u32; PLANES] = [24, 16, 8, 0];

/// Applies the predictor to a tile.
///
/// Each step is a loop over a whole row, so that it vectorises. `apply_scalar` is the plain form.
pub(super) fn apply(values: &[f32]) -> Vec<u8> {
    let mut predicted = vec![0; PLANES * CELLS];
    // The first byte stays 0. It stands before the row, whose first byte has no neighbour.
    let mut padded_planes = [0u8; 1 + ROW_BYTES];

    let (rows, _) = values.as_chunks::<SIDE>();
    let (predicted_rows, _) = predicted.as_chunks_mut::<ROW_BYTES>();
    for (row, predicted_row) in zip(rows, predicted_rows) {
        let row_bits = row.map(stored_bits);

        let (planes, _) = padded_planes[1..].as_chunks_mut::<SIDE>();
        for (plane, shift) in zip(planes, PLANE_SHIFTS) {
            for (byte, bits) in zip(plane, &row_bits) {
                *byte = (bits >> shift) as u8;
            }
        }

        let neighbours = zip(&padded_planes[1..], &padded_planes);
        for (difference, (byte, previous)) in zip(predicted_row, neighbours) {
            *difference = byte.wrapping_sub(*previous);
        }
    }
    predicted
}

/// Does what [`apply`] does, one byte at a time.
#[cfg(test)]
fn apply_scalar(values: &[f32]) -> Vec<u8> {
    let mut predicted = Vec::new();
    for row in values.chunks(SIDE) {
        let mut previous = 0;
        for plane in 0..PLANES {
            for &value in row {
                let byte = stored_bits(value).to_be_bytes()[plane];
                predicted.push(byte.wrapping_sub(previous));
                previous = byte;
            }
        }
    }
    predicted
}

/// Recovers a tile's values from what [`apply`] made of them.
pub(super) fn undo(mut predicted: Vec<u8>) -> Vec<f32> {
    let mut values = vec![0.0; CELLS];

    let (rows, _) = values.as_chunks_mut::<SIDE>();
    let (predicted_rows, _) = predicted.as_chunks_mut::<ROW_BYTES>();
    for (row, bytes) in zip(rows, predicted_rows) {
        let mut previous = 0u8;
        for byte in bytes.iter_mut() {
            *byte = previous.wrapping_add(*byte);
            previous = *byte;
        }

        for (column, value) in row.iter_mut().enumerate() {
            let mut bits = 0;
            for plane in 0..PLANES {
                bits = bits << 8 | u32::from(bytes[plane * SIDE + column]);
            }
            let stored = f32::from_bits(bits);
            *value = if stored == NO_VALUE { f32::NAN } else { stored };
        }
    }
    values
}

/// The bits that the file holds for a value.
///
/// A true value that equals [`NO_VALUE`] moves to the next float, so it is not taken for a gap.
#[inline(always)]
fn stored_bits(value: f32) -> u32 {
    if value.is_nan() {
        NO_VALUE.to_bits()
    } else {
        value.to_bits() + u32::from(value == NO_VALUE)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::output::cog::random_tile;

    #[test]
    fn the_predictor_matches_its_scalar_twin() {
        let mut values = random_tile(1, 0.3);
        values[..4].copy_from_slice(&[NO_VALUE, -0.0, f32::INFINITY, f32::MIN_POSITIVE]);

        assert!(apply(&values) == apply_scalar(&values));
    }

    #[test]
    fn undoing_the_predictor_gives_back_every_value_and_gap() {
        let values = random_tile(2, 0.3);

        for (found, expected) in zip(undo(apply_scalar(&values)), values) {
            assert_eq!(found.to_bits(), expected.to_bits());
        }
    }

    #[test]
    fn a_value_that_equals_the_mark_of_no_value_is_not_lost() {
        let values = undo(apply(&vec![NO_VALUE; CELLS]));

        assert_eq!(values[0], NO_VALUE.next_down());
    }
}

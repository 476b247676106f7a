//! Undoing HDF5's shuffle filter.
//!
//! To help compression, the filter stores the first byte of every value in a chunk, then the second
//! byte of every value, and so on. Each of these parts is called a plane.

/// Fills `bytes` with the values of a shuffled chunk from the index `first` on.
#[inline(always)]
pub(super) fn unshuffle(chunk: &[u8], bytes_per_value: usize, first: usize, bytes: &mut [u8]) {
    match bytes_per_value {
        2 => unshuffle_sized::<2>(chunk, first, bytes),
        4 => unshuffle_sized::<4>(chunk, first, bytes),
        8 => unshuffle_sized::<8>(chunk, first, bytes),
        // The only other size is one byte, which the filter leaves in place.
        _ => bytes.copy_from_slice(&chunk[first..][..bytes.len()]),
    }
}

/// With the size known and the planes cut to length beforehand, the loop vectorises.
#[inline(always)]
fn unshuffle_sized<const SIZE: usize>(chunk: &[u8], first: usize, bytes: &mut [u8]) {
    let (values, _) = bytes.as_chunks_mut::<SIZE>();
    let plane_length = chunk.len() / SIZE;
    let planes: [&[u8]; SIZE] =
        std::array::from_fn(|plane| &chunk[plane * plane_length + first..][..values.len()]);

    for (index, value) in values.iter_mut().enumerate() {
        for (byte, plane) in value.iter_mut().zip(&planes) {
            *byte = plane[index];
        }
    }
}

/// The bytes of the value at `index`. This is the scalar twin of [`unshuffle`].
#[cfg(test)]
fn unshuffle_one(chunk: &[u8], bytes_per_value: usize, index: usize) -> Vec<u8> {
    let plane_length = chunk.len() / bytes_per_value;
    let mut bytes = Vec::new();
    for plane in 0..bytes_per_value {
        bytes.push(chunk[plane * plane_length + index]);
    }
    bytes
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::numerics::vectorised;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn many_values_unshuffle_as_they_do_one_at_a_time(
            chunk in prop::collection::vec(any::<u8>(), 8 * 200),
            bytes_per_value in prop::sample::select(&[1usize, 2, 4, 8][..]),
            first in 0..50usize,
            count in 0..=150usize,
        ) {
            let mut bytes = vec![0; count * bytes_per_value];
            vectorised(
                #[inline(always)]
                || unshuffle(&chunk, bytes_per_value, first, &mut bytes),
            );

            for (offset, value) in bytes.chunks(bytes_per_value).enumerate() {
                prop_assert_eq!(value, unshuffle_one(&chunk, bytes_per_value, first + offset));
            }
        }
    }
}

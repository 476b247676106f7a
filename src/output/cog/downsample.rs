//! Halves a tile along both sides, for the next overview.

use std::iter::zip;

use super::codec::{CELLS, SIDE};

/// The cells along the side of a halved tile.
pub(super) const HALF_SIDE: usize = SIDE / 2;
/// The weight of one cell in a block of four.
const CELL_WEIGHT: f32 = 0.25;

/// How a block of 2 by 2 cells becomes one cell. Cells with no value are left out.
#[derive(Debug, Clone, Copy)]
pub(super) enum Resampling {
    Average,
    /// The first value in reading order. It suits codes and directions, which have no mean.
    Nearest,
}

/// Halves a tile. A block in which no cell has a value gives NaN.
///
/// The rows have a fixed length and each method has its own loop, so that they vectorise.
/// `halve_scalar` is the plain form.
pub(super) fn halve(values: &[f32], resampling: Resampling) -> Vec<f32> {
    match resampling {
        Resampling::Average => halve_by(values, average),
        Resampling::Nearest => halve_by(values, first_value),
    }
}

/// Does what [`halve`] does, one block at a time.
#[cfg(test)]
fn halve_scalar(values: &[f32], resampling: Resampling) -> Vec<f32> {
    let mut halved = Vec::new();
    for row in (0..SIDE).step_by(2) {
        for column in (0..SIDE).step_by(2) {
            let corner = row * SIDE + column;
            let mut block = [&values[corner..][..2], &values[corner + SIDE..][..2]].concat();
            block.retain(|value| !value.is_nan());

            halved.push(match resampling {
                _ if block.is_empty() => f32::NAN,
                Resampling::Average => block.iter().sum::<f32>() / block.len() as f32,
                Resampling::Nearest => block[0],
            });
        }
    }
    halved
}

#[inline(always)]
fn halve_by(values: &[f32], combine: impl Fn([f32; 4]) -> f32) -> Vec<f32> {
    let mut halved = vec![0.0; CELLS / 4];

    let (halved_rows, _) = halved.as_chunks_mut::<HALF_SIDE>();
    let (row_pairs, _) = values.as_chunks::<{ 2 * SIDE }>();
    for (halved_row, row_pair) in zip(halved_rows, row_pairs) {
        let (upper, lower) = row_pair.split_at(SIDE);
        for (column, value) in halved_row.iter_mut().enumerate() {
            let left = 2 * column;
            *value = combine([upper[left], upper[left + 1], lower[left], lower[left + 1]]);
        }
    }
    halved
}

/// Each value is weighted before it is added, so the sum cannot overflow.
#[inline(always)]
fn average(block: [f32; 4]) -> f32 {
    let mut sum = 0.0;
    let mut weight = 0.0;
    for value in block {
        if !value.is_nan() {
            sum += CELL_WEIGHT * value;
            weight += CELL_WEIGHT;
        }
    }
    sum / weight
}

#[inline(always)]
fn first_value(block: [f32; 4]) -> f32 {
    let mut first = f32::NAN;
    for value in block {
        if first.is_nan() {
            first = value;
        }
    }
    first
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::output::cog::random_tile;

    #[test]
    fn halving_matches_its_scalar_twin() {
        // With half the cells missing, blocks with every number of values occur.
        let values = random_tile(3, 0.5);

        for resampling in [Resampling::Average, Resampling::Nearest] {
            let found = halve(&values, resampling);
            let expected = halve_scalar(&values, resampling);

            assert_eq!(found.len(), expected.len());
            for (found, expected) in zip(found, expected) {
                assert!(
                    found == expected || (found.is_nan() && expected.is_nan()),
                    "{resampling:?}: {found} is not {expected}"
                );
            }
        }
    }
}

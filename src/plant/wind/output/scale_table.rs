//! The factors by which a cell may still scale its node's speeds, for thin air or an atlas.
//!
//! The record is reduced at the nodes, before any cell is known. So the output is worked out at
//! each factor of a table, and the cell interpolates.

use std::array;

use crate::numerics::{min_max, weighted_mean};

/// Each factor is this many times the one before. A finer table would take longer to work out.
const RATIO: f64 = 1.04;
/// A cubic takes this many entries.
const CUBIC_ENTRIES: usize = 4;

/// Factors that are consecutive whole powers of [`RATIO`].
#[derive(Debug, Clone, Copy)]
pub(crate) struct ScaleTable {
    first_exponent: i32,
    len: usize,
}

impl ScaleTable {
    /// The table that covers these factors. It has one entry if they are the same.
    pub(crate) fn spanning(min_factor: f64, max_factor: f64) -> Self {
        let first_exponent = exponent_of(min_factor).floor() as i32;
        let last_exponent = exponent_of(max_factor).ceil() as i32;
        let len = if min_factor == max_factor {
            1
        } else {
            (first_exponent..=last_exponent).count().max(CUBIC_ENTRIES)
        };
        Self {
            first_exponent,
            len,
        }
    }

    pub(super) fn len(self) -> usize {
        self.len
    }

    pub(super) fn factors(self) -> Vec<f64> {
        (0..self.len)
            .map(|entry| RATIO.powi(self.first_exponent + entry as i32))
            .collect()
    }

    /// The values at `factor`, given those at each of the table's factors.
    ///
    /// Each follows Lagrange's cubic through the four entries around `factor`, and is kept within
    /// their range, since a cubic can overshoot.
    pub(super) fn interpolate<const N: usize>(self, entries: &[[f64; N]], factor: f64) -> [f64; N] {
        if self.len == 1 {
            return entries[0];
        }

        let place = exponent_of(factor) - f64::from(self.first_exponent);
        let place = place.clamp(0.0, (self.len - 1) as f64);
        let first = (place as usize)
            .saturating_sub(1)
            .min(self.len - CUBIC_ENTRIES);
        let neighbours = &entries[first..first + CUBIC_ENTRIES];
        let weights = lagrange_weights(place - first as f64);

        array::from_fn(|column| {
            let values: [f64; CUBIC_ENTRIES] = array::from_fn(|entry| neighbours[entry][column]);
            let (min, max) = min_max(values);
            weighted_mean(&values, &weights).max(min).min(max)
        })
    }
}

/// The power of [`RATIO`] that `factor` is.
fn exponent_of(factor: f64) -> f64 {
    factor.ln() / RATIO.ln()
}

/// The weights of the values at 0, 1, 2 and 3 in the cubic through them, at `t`.
fn lagrange_weights(t: f64) -> [f64; CUBIC_ENTRIES] {
    [
        -(t - 1.0) * (t - 2.0) * (t - 3.0) / 6.0,
        t * (t - 2.0) * (t - 3.0) / 2.0,
        -t * (t - 1.0) * (t - 3.0) / 2.0,
        t * (t - 1.0) * (t - 2.0) / 6.0,
    ]
}

//! A function of a positive number, tabulated so that a look-up needs no logarithm.

use std::ops::Range;

use super::simd::{self, *};

/// The low bits of a float's fraction say where it lies between two entries. That leaves 128
/// entries for each doubling.
const FRACTION_BITS: u32 = 16;

/// The bits of a positive float rise almost as its logarithm does, so they serve as the index.
#[derive(Clone)]
pub(crate) struct OctaveTable {
    first_bits: u32,
    last_bits: u32,
    /// Each entry has a value, and the rise from it to the next.
    entries: Vec<[f32; 2]>,
}

impl OctaveTable {
    /// Tabulates `function` between the powers of two that `octaves` gives.
    pub(crate) fn new(octaves: Range<i32>, function: impl Fn(f64) -> f64) -> Self {
        let first_bits = 2f32.powi(octaves.start).to_bits();
        let last_bits = 2f32.powi(octaves.end).to_bits();
        let arguments = (first_bits..=last_bits).step_by(1 << FRACTION_BITS);
        let values = Vec::from_iter(arguments.map(|bits| function(f32::from_bits(bits).into())));

        let next_values = values.iter().skip(1).chain(values.last());
        let entries = values.iter().zip(next_values);
        Self {
            first_bits,
            last_bits,
            entries: Vec::from_iter(entries.map(|(it, next)| [*it as f32, (next - it) as f32])),
        }
    }

    /// Interpolates linearly. Beyond either end, it gives the value at that end.
    #[inline(always)]
    pub(crate) fn at(&self, x: f32) -> f32 {
        let offset = x.to_bits().max(self.first_bits).min(self.last_bits) - self.first_bits;
        let [value, rise] = self.entries[(offset >> FRACTION_BITS) as usize];
        let fraction = (offset & ((1 << FRACTION_BITS) - 1)) as i32 as f32;
        value + rise * (fraction / (1 << FRACTION_BITS) as f32)
    }

    /// Does as [`at`](Self::at) does, for a vector.
    #[inline(always)]
    pub(crate) fn at_all<S: Simd>(&self, x: Floats<S>) -> Floats<S> {
        let offsets = x.to_bits().clamp(self.first_bits, self.last_bits) - self.first_bits;
        let (mut values, mut rises) = (x, x);
        for (lane, index) in (offsets >> FRACTION_BITS)
            .to_array()
            .into_iter()
            .enumerate()
        {
            [values[lane], rises[lane]] = self.entries[index as usize];
        }
        let fractions = simd::to_floats(offsets & ((1 << FRACTION_BITS) - 1));
        values + rises * (fractions / (1 << FRACTION_BITS) as f32)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{assert_relative, seeded};

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn it_follows_the_function_and_holds_its_ends(exponent in -4.0..6.0f32) {
            let table = OctaveTable::new(-2..4, f64::sqrt);
            let x = exponent.exp2();
            let expected = f64::from(x).clamp(0.25, 16.0).sqrt();
            assert_relative(table.at(x).into(), expected, 1e-5, "square root");
        }
    }
}

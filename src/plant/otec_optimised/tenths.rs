//! Temperatures in whole tenths of a degree, to which Langer and Blok (2023) round their designs.

use std::ops::{Add, Sub};

const TENTHS_PER_DEGREE: f64 = 10.0;
/// A decimal such as 0.3 is this close to its whole number of tenths, despite binary rounding.
const WHOLE_WITHIN_TENTHS: f64 = 1e-9;

/// A temperature in tenths of a °C, or a difference in tenths of a kelvin. As a whole number, it
/// can be compared exactly and can index a table.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Tenths(pub(super) i32);

impl Tenths {
    /// Rounds to the nearest tenth. A tie goes to the even one, as in the source.
    pub(super) fn nearest(degrees: f64) -> Self {
        Self((TENTHS_PER_DEGREE * degrees).round_ties_even() as i32)
    }

    /// It is `None` unless `degrees` is a multiple of 0.1.
    pub(super) fn exactly(degrees: f64) -> Option<Self> {
        let nearest = Self::nearest(degrees);
        let remainder = TENTHS_PER_DEGREE * degrees - f64::from(nearest.0);
        (remainder.abs() < WHOLE_WITHIN_TENTHS).then_some(nearest)
    }

    /// The value in °C or in kelvin.
    #[inline(always)]
    pub(super) const fn degrees(self) -> f64 {
        self.0 as f64 / TENTHS_PER_DEGREE
    }
}

impl Add for Tenths {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sub for Tenths {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

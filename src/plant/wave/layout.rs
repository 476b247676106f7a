//! A farm of staggered rows that face the waves, and the shadow that each row casts.
//!
//! The method is that of Sánchez Carranza (2022), equations 7 to 14, which the settings call "the
//! thesis". They count rows from 1, and the code counts them from 0.

use crate::conversions::M2_PER_KM2;
use crate::settings::{check, choice, settings};

choice! {
    pub(super) enum Shadowing {
        /// A row meets what the rows before it let through.
        Upstream,
        /// The thesis's: each row shadows itself too, and even rows count one gap too many.
        Thesis,
    }
}

settings! {
    pub(super) struct FarmLayout {
        rows: u32 = 1 => "check::one_to_hundred",
        /// Units in each odd row; even rows have one fewer.
        first_row: u32 = 1 => "check::count",
        /// One unit's size along the waves.
        unit_length_m: f64 = 20.0 => "check::positive",
        /// One unit's size across the waves.
        unit_width_m: f64 = 20.0 => "check::positive",
        /// The gap between rows, in unit lengths.
        gap_along: f64 = 1.0 => "check::non_negative",
        /// The gap within a row, in unit widths.
        gap_across: f64 = 1.0 => "check::non_negative",
        /// The share of the energy that passes one unit. Square a ratio of heights.
        unit_transmission: f64 = 0.5 => "check::share",
    }
}

impl FarmLayout {
    /// The number of converters in the farm.
    pub(super) fn units(&self) -> f64 {
        (0..self.rows).map(|row| self.units_in_row(row)).sum()
    }

    /// The area of the rectangle around the converters.
    pub(super) fn area_km2(&self) -> f64 {
        let length_in_units = f64::from(self.rows) + f64::from(self.rows - 1) * self.gap_along;
        let length_m = length_in_units * self.unit_length_m;
        length_m * self.width_in_units() * self.unit_width_m / M2_PER_KM2
    }

    /// For each row, the share of the incoming energy that is left behind it.
    pub(super) fn transmission(&self, shadowing: Shadowing) -> Vec<f64> {
        let mut shares_left = Vec::new();
        let mut share_left = 1.0;
        for row in 0..self.rows {
            share_left *= self.row_transmission(row, shadowing).min(1.0);
            shares_left.push(share_left);
        }
        shares_left
    }

    /// The farm's output over that of as many lone converters.
    pub(super) fn array_efficiency(&self, shadowing: Shadowing) -> f64 {
        let mut effective_units = 0.0;
        let mut share_before = 1.0;
        for (row, share_behind) in (0..self.rows).zip(self.transmission(shadowing)) {
            let share_met = match shadowing {
                Shadowing::Upstream => share_before,
                Shadowing::Thesis => share_behind,
            };
            effective_units += self.units_in_row(row) * share_met;
            share_before = share_behind;
        }
        effective_units / self.units()
    }

    /// The share of the energy that reaches a row which also passes it.
    fn row_transmission(&self, row: u32, shadowing: Shadowing) -> f64 {
        let units = self.units_in_row(row);
        match shadowing {
            Shadowing::Upstream => {
                let blocked_width = units * (1.0 - self.unit_transmission);
                1.0 - blocked_width / self.width_in_units()
            }
            Shadowing::Thesis => {
                let gaps = self.units_in_row(row + 1);
                let open_width = units * self.unit_transmission + gaps * self.gap_across;
                open_width / self.width_in_units()
            }
        }
    }

    fn units_in_row(&self, row: u32) -> f64 {
        f64::from(self.first_row - row % 2)
    }

    /// The width of the first row with its gaps, in unit widths.
    fn width_in_units(&self) -> f64 {
        let units = self.units_in_row(0);
        units + (units - 1.0) * self.gap_across
    }
}

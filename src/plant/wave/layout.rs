//! A farm of staggered rows that face the waves, and the shadow that each casts (Sánchez Carranza
//! 2022).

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
    pub(super) struct Layout {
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

impl Layout {
    fn in_row(&self, row: u32) -> f64 {
        f64::from(self.first_row - row % 2)
    }

    pub(super) fn units(&self) -> f64 {
        (0..self.rows).map(|row| self.in_row(row)).sum()
    }

    /// In unit widths.
    fn width(&self) -> f64 {
        self.in_row(0) + self.in_row(1) * self.gap_across
    }

    pub(super) fn area_km2(&self) -> f64 {
        let length = f64::from(self.rows) + f64::from(self.rows - 1) * self.gap_along;
        length * self.unit_length_m * self.width() * self.unit_width_m / 1e6
    }

    /// The share of the energy that is left behind each row.
    pub(super) fn transmission(&self, shadowing: Shadowing) -> Vec<f64> {
        let passes = |row: u32| match shadowing {
            Shadowing::Upstream => {
                1.0 - self.in_row(row) * (1.0 - self.unit_transmission) / self.width()
            }
            Shadowing::Thesis => {
                (self.in_row(row) * self.unit_transmission + self.in_row(row + 1) * self.gap_across)
                    / self.width()
            }
        };
        (0..self.rows)
            .scan(1.0, |left, row| {
                *left *= passes(row).min(1.0);
                Some(*left)
            })
            .collect()
    }

    /// The farm's output over that of as many lone units.
    pub(super) fn efficiency(&self, shadowing: Shadowing) -> f64 {
        let undisturbed = (shadowing == Shadowing::Upstream).then_some(1.0);
        let met = undisturbed.into_iter().chain(self.transmission(shadowing));
        (0..self.rows)
            .zip(met)
            .map(|(row, share)| self.in_row(row) * share)
            .sum::<f64>()
            / self.units()
    }
}

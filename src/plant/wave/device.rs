//! Wave energy converters and their power matrices.

use crate::numerics::{bracket, lerp};
use crate::settings::choice;
use crate::table::Matrix;

/// What is published of a converter.
pub(super) struct Device {
    pub(super) name: &'static str,
    pub(super) rated_kw: f64,
    pub(super) depths_m: (f64, f64),
    /// Steel and ballast.
    pub(super) masses_t: Option<(f64, f64)>,
    /// Only those with an open licence are built in.
    pub(super) matrix: Option<&'static str>,
}

pub(super) fn listed() -> Vec<[String; 2]> {
    let line = |Device {
                    name,
                    rated_kw,
                    depths_m: (least, most),
                    matrix,
                    ..
                }: Device| {
        let matrix = if matrix.is_some() {
            ""
        } else {
            "; you supply its `power_matrix`"
        };
        [
            name.to_owned(),
            format!("{rated_kw} kW, in {least} to {most} m of water{matrix}"),
        ]
    };
    DEVICES.map(line).into()
}

pub(super) const DEVICES: [Device; 8] = [
    Device {
        name: "rm3",
        rated_kw: 286.0,
        depths_m: (40.0, 100.0),
        masses_t: Some((687.0, 0.0)),
        matrix: Some(include_str!("../../../tables/power_matrix_rm3.csv")),
    },
    Device {
        name: "rm5",
        rated_kw: 360.0,
        depths_m: (50.0, 100.0),
        masses_t: Some((800.0, 0.0)),
        matrix: Some(include_str!("../../../tables/power_matrix_rm5.csv")),
    },
    Device {
        name: "rm6",
        rated_kw: 350.5,
        depths_m: (40.0, 100.0),
        masses_t: Some((1809.0, 0.0)),
        matrix: Some(include_str!("../../../tables/power_matrix_rm6.csv")),
    },
    Device {
        name: "aws",
        rated_kw: 2470.0,
        depths_m: (25.0, 100.0),
        masses_t: Some((1526.0, 0.0)),
        matrix: None,
    },
    Device {
        name: "wave_dragon",
        rated_kw: 7000.0,
        depths_m: (25.0, 50.0),
        masses_t: Some((20_790.0, 12_210.0)),
        matrix: None,
    },
    Device {
        name: "pelamis",
        rated_kw: 750.0,
        depths_m: (50.0, 100.0),
        masses_t: None,
        matrix: None,
    },
    Device {
        name: "aquabuoy",
        rated_kw: 250.0,
        depths_m: (50.0, 100.0),
        masses_t: None,
        matrix: None,
    },
    Device {
        name: "oyster",
        rated_kw: 291.0,
        depths_m: (10.0, 15.0),
        masses_t: None,
        matrix: None,
    },
];

choice! {
    pub(super) enum Lookup {
        /// Between the bins' centres, and down to no power in a calm.
        Bilinear,
        /// The bin that holds the sea state, as in NREL's System Advisor Model.
        Nearest,
    }
}

#[derive(Debug, Clone)]
pub(super) struct PowerMatrix {
    pub(super) matrix: Matrix,
    pub(super) lookup: Lookup,
}

/// The outer edges of an axis's first and last bins.
fn edges(axis: &[f64]) -> (f64, f64) {
    let last = axis.len() - 1;
    (
        axis[0] - (axis[1] - axis[0]) / 2.0,
        axis[last] + (axis[last] - axis[last - 1]) / 2.0,
    )
}

impl PowerMatrix {
    /// `None` outside the matrix, which is never extrapolated.
    pub(super) fn power_kw(&self, height_m: f64, period_s: f64) -> Option<f64> {
        let Matrix {
            heights_m,
            periods_s,
            values,
            ..
        } = &self.matrix;
        let ((shortest, longest), (lowest, highest)) = (edges(periods_s), edges(heights_m));
        if period_s < shortest || period_s >= longest || height_m >= highest {
            return None;
        }
        let ((below, above, up), (before, after, along)) =
            (bracket(heights_m, height_m), bracket(periods_s, period_s));
        let value = |row: usize, column: usize| values[row * periods_s.len() + column];
        Some(match self.lookup {
            Lookup::Nearest if height_m < lowest => 0.0,
            Lookup::Nearest => value(
                if up < 0.5 { below } else { above },
                if along < 0.5 { before } else { after },
            ),
            Lookup::Bilinear => {
                let in_row = |row: usize| lerp(value(row, before), value(row, after), along);
                if height_m < heights_m[0] {
                    in_row(0) * height_m / heights_m[0]
                } else {
                    lerp(in_row(below), in_row(above), up)
                }
            }
        })
    }
}

//! Looking up a converter's power in its matrix of wave heights and periods.

use crate::numerics::{bracket, lerp};
use crate::settings::choice;
use crate::table::SeaStateMatrix;

choice! {
    pub(super) enum Lookup {
        /// Between the bins' centres, and down to no power in a calm.
        Bilinear,
        /// The bin that holds the sea state, as in NREL's System Advisor Model.
        Nearest,
    }
}

/// A matrix of kW, with the way in which it is read. Both of its axes are bin centres.
#[derive(Debug, Clone)]
pub(super) struct PowerMatrix {
    pub(super) matrix: SeaStateMatrix,
    pub(super) lookup: Lookup,
}

impl PowerMatrix {
    /// The power in a sea state, or `None` outside the matrix, which is never extrapolated.
    ///
    /// Waves lower than the first row count as inside, because their power is known to fall to 0.
    pub(super) fn power_kw(&self, height_m: f64, period_s: f64) -> Option<f64> {
        let periods_s = &self.matrix.periods_s;
        let is_outside = period_s < lower_edge(periods_s)
            || period_s >= upper_edge(periods_s)
            || height_m >= upper_edge(&self.matrix.heights_m);
        if is_outside {
            return None;
        }

        Some(match self.lookup {
            Lookup::Bilinear => self.bilinear_kw(height_m, period_s),
            Lookup::Nearest => self.nearest_kw(height_m, period_s),
        })
    }

    fn bilinear_kw(&self, height_m: f64, period_s: f64) -> f64 {
        let heights_m = &self.matrix.heights_m;
        let (shorter, longer, period_share) = bracket(&self.matrix.periods_s, period_s);
        let row_kw = |row| {
            lerp(
                self.cell_kw(row, shorter),
                self.cell_kw(row, longer),
                period_share,
            )
        };

        if height_m < heights_m[0] {
            return row_kw(0) * height_m / heights_m[0];
        }
        let (lower, higher, height_share) = bracket(heights_m, height_m);
        lerp(row_kw(lower), row_kw(higher), height_share)
    }

    fn nearest_kw(&self, height_m: f64, period_s: f64) -> f64 {
        if height_m < lower_edge(&self.matrix.heights_m) {
            return 0.0;
        }
        let row = nearest_bin(&self.matrix.heights_m, height_m);
        let column = nearest_bin(&self.matrix.periods_s, period_s);
        self.cell_kw(row, column)
    }

    pub(super) fn cell_kw(&self, row: usize, column: usize) -> f64 {
        self.matrix.values[row * self.matrix.periods_s.len() + column]
    }
}

/// The bin whose centre is nearest to `value`. A tie goes to the upper one.
fn nearest_bin(centres: &[f64], value: f64) -> usize {
    let (below, above, share) = bracket(centres, value);
    if share < 0.5 { below } else { above }
}

/// Where the first bin starts: half a step before its centre.
pub(super) fn lower_edge(centres: &[f64]) -> f64 {
    centres[0] - (centres[1] - centres[0]) / 2.0
}

/// Where the last bin ends: half a step after its centre.
pub(super) fn upper_edge(centres: &[f64]) -> f64 {
    let last = centres.len() - 1;
    centres[last] + (centres[last] - centres[last - 1]) / 2.0
}

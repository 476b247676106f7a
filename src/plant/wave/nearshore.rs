//! A converter's output in the seas that reach a cell.
//!
//! Its matrix is read some hundreds of times for each cell, so here it is read for sixteen seas at
//! once. [`PowerMatrix::power_kw`] is the plain twin.

use super::output::ConverterOutput;
use super::power_matrix::{Lookup, PowerMatrix, lower_edge, upper_edge};
use crate::numerics::simd::*;
use crate::resource::wave::SeaStates;
use crate::resource::wave::nearshore::{Correction, Depth, NearshoreMean, Seas};

#[derive(Debug)]
pub(super) struct NearshoreOutput {
    /// The matrix's kind of period over the energy period.
    period_over_te: f32,
    threshold_kw: f32,
    peak_kw: f64,
    lookup: Lookup,
    heights: MatrixAxis,
    periods: MatrixAxis,
    /// For each bin, row by row: its power, that of the next period, and the same two in the next
    /// row. The last row and column stand for those after them.
    squares_kw: Vec<[f32; 4]>,
}

#[derive(Debug)]
struct MatrixAxis {
    lower_edge: f32,
    upper_edge: f32,
    /// The centre of each bin but the last, with one over the way to the next.
    intervals: Vec<[f32; 2]>,
}

impl MatrixAxis {
    fn new(centres: &[f64]) -> Self {
        let interval = |pair: &[f64]| [pair[0] as f32, (1.0 / (pair[1] - pair[0])) as f32];
        Self {
            lower_edge: lower_edge(centres) as f32,
            upper_edge: upper_edge(centres) as f32,
            intervals: centres.windows(2).map(interval).collect(),
        }
    }

    /// The bins at or below some `values`, and the shares of the way to the next bins.
    #[inline(always)]
    fn locate<S: Simd>(&self, values: Floats<S>, lookup: Lookup) -> [Floats<S>; 2] {
        let mut position = Floats::splat(values.simd, 0.0);
        for &[centre, per_step] in &self.intervals {
            position += ((values - centre) * per_step).max(0.0).min(1.0);
        }
        if lookup == Lookup::Nearest {
            position = (position + 0.5).floor();
        }
        [position.floor(), position - position.floor()]
    }
}

impl NearshoreOutput {
    /// `by_te` reads the same record by its energy period.
    pub(super) fn new(output: &ConverterOutput, by_te: &SeaStates) -> Self {
        let period_over_te = output.states.period_over(by_te);
        Self::of_matrix(&output.matrix, period_over_te, output.threshold_kw)
    }

    fn of_matrix(matrix: &PowerMatrix, period_over_te: f64, threshold_kw: f64) -> Self {
        let (heights_m, periods_s) = (&matrix.matrix.heights_m, &matrix.matrix.periods_s);
        let mut squares_kw = Vec::new();
        for row in 0..heights_m.len() {
            for column in 0..periods_s.len() {
                let higher = (row + 1).min(heights_m.len() - 1);
                let longer = (column + 1).min(periods_s.len() - 1);
                let square = [
                    (row, column),
                    (row, longer),
                    (higher, column),
                    (higher, longer),
                ];
                squares_kw.push(square.map(|(row, column)| matrix.cell_kw(row, column) as f32));
            }
        }
        Self {
            period_over_te: period_over_te as f32,
            threshold_kw: threshold_kw as f32,
            peak_kw: matrix.matrix.peak(),
            lookup: matrix.lookup,
            heights: MatrixAxis::new(heights_m),
            periods: MatrixAxis::new(periods_s),
            squares_kw,
        }
    }

    /// The functions of some seas, in the order of the results of [`ConverterOutput`].
    #[inline(always)]
    fn functions<S: Simd>(&self, simd: S, seas: &Seas) -> [Floats<S>; 4] {
        let [zero, one] = [Floats::splat(simd, 0.0), Floats::splat(simd, 1.0)];
        let heights_m = Floats::load_array(simd, seas.heights_m);
        let periods_s = Floats::load_array(simd, seas.periods_s) * self.period_over_te;
        let [row, height_share] = self.heights.locate(heights_m, self.lookup);
        let [column, period_share] = self.periods.locate(periods_s, self.lookup);

        let columns = self.periods.intervals.len() + 1;
        let (_, bins) = nearest(row * columns as f32 + column);
        let [mut a, mut b, mut c, mut d] = [zero; 4];
        for lane in 0..LANES {
            [a[lane], b[lane], c[lane], d[lane]] = self.squares_kw[bins[lane] as usize];
        }
        let lower_kw = a + (b - a) * period_share;
        let higher_kw = c + (d - c) * period_share;
        let in_matrix_kw = lower_kw + (higher_kw - lower_kw) * height_share;

        // Below the first row, the power falls to nothing.
        let [first_height_m, _] = self.heights.intervals[0];
        let share_of_first_row = match self.lookup {
            Lookup::Bilinear if first_height_m > 0.0 => (heights_m / first_height_m).min(1.0),
            _ => heights_m.simd_lt(self.heights.lower_edge).select(zero, one),
        };
        let is_outside = periods_s.simd_lt(self.periods.lower_edge)
            | periods_s.simd_ge(self.periods.upper_edge)
            | heights_m.simd_ge(self.heights.upper_edge);
        let power_kw = is_outside.select(zero, in_matrix_kw * share_of_first_row);
        let generating = power_kw.simd_gt(self.threshold_kw).select(one, zero);
        [
            power_kw,
            power_kw * power_kw,
            generating,
            is_outside.select(one, zero),
        ]
    }
}

impl NearshoreMean for NearshoreOutput {
    fn corrections(&self) -> Vec<Correction> {
        let [power, square] = [1, 2].map(|it| Correction::Ratio {
            max: self.peak_kw.powi(it),
        });
        vec![
            power,
            square,
            Correction::Difference,
            Correction::Difference,
        ]
    }

    fn evaluate(&self, seas: &[Seas], _: Depth, values: &mut [Lanes]) {
        let count = seas.len();
        dispatch!(Level::new(), simd => for (index, seas) in seas.iter().enumerate() {
            for (result, function) in self.functions(simd, seas).into_iter().enumerate() {
                values[result * count + index] = function.to_array();
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::table::SeaStateMatrix;
    use crate::testing::{assert_near, seeded};

    const UNEVEN: &str = "kW:hs_m/te_s,5,6,8,12\n0.5,1,5,9,2\n1,4,20,36,8\n3,30,90,100,70\n";

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn each_lane_reads_the_matrix_as_one_sea_does(
            heights_m in prop::array::uniform16(0.0..5f32),
            periods_s in prop::array::uniform16(3.0..15f32),
            lookup in prop_oneof![Just(Lookup::Bilinear), Just(Lookup::Nearest)],
        ) {
            let matrix = SeaStateMatrix::parse("uneven", UNEVEN).unwrap();
            let matrix = PowerMatrix { matrix, lookup };
            let mut values = [[0.0; LANES]; 4];
            let seas = [Seas { heights_m, periods_s }];
            let fast = NearshoreOutput::of_matrix(&matrix, 1.1, 10.0);
            fast.evaluate(&seas, Depth::OfCell(50.0), &mut values);

            for lane in 0..LANES {
                let found = |result: usize| f64::from(values[result][lane]);
                let period_s = 1.1 * f64::from(periods_s[lane]);
                let inside_kw = matrix.power_kw(heights_m[lane].into(), period_s);
                let kw = inside_kw.unwrap_or(0.0);
                assert_near(found(ConverterOutput::MEAN_KW), kw, 1e-3, "power");
                assert_near(found(ConverterOutput::MEAN_SQUARE_KW2), kw * kw, 0.1, "square");
                prop_assert_eq!(found(ConverterOutput::GENERATING_SHARE), f64::from(kw > 10.0));
                let outside = f64::from(inside_kw.is_none());
                prop_assert_eq!(found(ConverterOutput::OUTSIDE_SHARE), outside);
            }
        }
    }
}

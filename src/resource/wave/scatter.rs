//! The scatter diagram: the percent of the time in each bin of wave height and period.

use indexmap::IndexMap;
use serde::Serialize;

use super::{SeaStates, WAVES};
use crate::resource::{Node, Reduction, ReductionShape, SeriesChunk};

/// The rows, in m. Bins of 0.5 m by 1 s are the widest that IEC TS 62600-101 suggests.
const HEIGHTS: ScatterAxis = ScatterAxis {
    bins: 21,
    bin_width: 0.5,
};
/// The columns, in s.
const PERIODS: ScatterAxis = ScatterAxis {
    bins: 25,
    bin_width: 1.0,
};
const CELLS: usize = HEIGHTS.bins * PERIODS.bins;

/// Equal bins from 0. The last one holds all that is beyond the others.
struct ScatterAxis {
    bins: usize,
    bin_width: f64,
}

impl ScatterAxis {
    fn bin_of(&self, value: f64) -> usize {
        ((value / self.bin_width) as usize).min(self.bins - 1)
    }

    /// A heading such as `1.5-2`, or `10+` for the last bin.
    fn label(&self, bin: usize) -> String {
        let lower = bin as f64 * self.bin_width;
        let upper = (bin + 1) as f64 * self.bin_width;
        if bin + 1 == self.bins {
            format!("{lower}+")
        } else {
            format!("{lower}-{upper}")
        }
    }
}

/// The position of a cell among the sums and among the results, which both go row by row.
fn cell_index(row: usize, column: usize) -> usize {
    row * PERIODS.bins + column
}

/// One bin of heights, as it is printed.
#[derive(Serialize)]
pub(crate) struct ScatterRow {
    #[serde(rename = "hs_m/te_s")]
    heights: String,
    #[serde(flatten)]
    percent_by_period: IndexMap<String, f64>,
}

/// The reduction to a scatter diagram.
#[derive(Debug, Clone)]
pub(crate) struct ScatterDiagram(pub(crate) SeaStates);

impl ScatterDiagram {
    /// Lays out the results as a table, without the empty rows and columns around its edges.
    pub(crate) fn table(percent: &[f64]) -> Vec<ScatterRow> {
        let mut first_row = HEIGHTS.bins;
        let mut last_row = 0;
        let mut first_column = PERIODS.bins;
        let mut last_column = 0;
        for row in 0..HEIGHTS.bins {
            for column in 0..PERIODS.bins {
                if percent[cell_index(row, column)] > 0.0 {
                    first_row = first_row.min(row);
                    last_row = last_row.max(row);
                    first_column = first_column.min(column);
                    last_column = last_column.max(column);
                }
            }
        }

        let mut table = Vec::new();
        for row in first_row..=last_row {
            let mut percent_by_period = IndexMap::new();
            for column in first_column..=last_column {
                percent_by_period.insert(PERIODS.label(column), percent[cell_index(row, column)]);
            }
            table.push(ScatterRow {
                heights: HEIGHTS.label(row),
                percent_by_period,
            });
        }
        table
    }
}

impl Reduction for ScatterDiagram {
    fn shape(&self) -> ReductionShape {
        ReductionShape::new(WAVES, self.0.quantities(), CELLS, CELLS)
    }

    fn add(&self, chunk: SeriesChunk, sums: &mut [f64]) {
        for state in self.0.valid(chunk) {
            let row = HEIGHTS.bin_of(state.height_m);
            let column = PERIODS.bin_of(state.period_s);
            sums[cell_index(row, column)] += state.step.hours;
        }
    }

    fn finish(&self, _: Node, sums: &[f64], results: &mut [f64]) {
        let total_hours: f64 = sums.iter().sum();
        if !self.0.is_enough(total_hours) {
            return;
        }
        for (percent, cell_hours) in results.iter_mut().zip(sums) {
            *percent = 100.0 * cell_hours / total_hours;
        }
    }
}

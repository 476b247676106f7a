//! The rows of totals, means and extremes that people put at the foot of a table.

use super::Table;
use super::rows::TextRow;
use crate::text::slug;

/// The words that begin the label of a mean, and of any other statistic, in English and Spanish.
const MEAN_WORDS: [&str; 6] = ["average", "averages", "avg", "mean", "promedio", "media"];
const OTHER_WORDS: [&str; 13] = [
    "max", "maximum", "maximo", "maxima", "min", "minimum", "minimo", "minima", "median",
    "mediana", "std", "stdev", "count",
];
/// No table has more such rows than this.
const MAX_SUMMARIES: usize = 10;
/// A stated mean may miss that of its column by this share, through rounding or weights.
const MEAN_TOLERANCE: f64 = 0.02;
/// A label is weighed against this many of the first rows.
const SAMPLED_ROWS: usize = 12;

impl Table {
    pub(super) fn drop_summaries(&mut self) {
        for _ in 0..MAX_SUMMARIES {
            if !self.ends_in_totals() && !self.ends_in_statistic() {
                return;
            }
            self.rows.pop();
        }
    }

    /// Whether the last row is labelled as a statistic, and is no place that has such a name.
    fn ends_in_statistic(&self) -> bool {
        let Some((last, above @ [_, ..])) = self.rows.split_last() else {
            return false;
        };
        let Some(column) = last.cells.iter().position(|cell| !cell.is_empty()) else {
            return false;
        };
        let label = slug(last.cell(column));
        let word = label.split('_').next().unwrap_or_default();
        let is_mean = MEAN_WORDS.contains(&word);
        if !is_mean && !OTHER_WORDS.contains(&word) {
            return false;
        }

        // A word under times or numbers is no datum.
        let is_figure =
            |row: &TextRow| row.cell(column).starts_with(|it: char| it.is_ascii_digit());
        let sampled = above.len().div_ceil(2).min(SAMPLED_ROWS);
        above[..sampled].iter().all(is_figure)
            || (is_mean && label == word && self.holds_means(last, above))
    }

    fn holds_means(&self, last: &TextRow, above: &[TextRow]) -> bool {
        let mut columns = 0..self.header().len();
        columns.all(|column| {
            let Ok(stated) = self.notation.read(last.cell(column)) else {
                return true;
            };
            let numbers = above
                .iter()
                .filter_map(|row| self.notation.read(row.cell(column)).ok());
            let mean = numbers.clone().sum::<f64>() / numbers.count() as f64;
            (stated - mean).abs() <= MEAN_TOLERANCE * stated.abs()
        })
    }
}

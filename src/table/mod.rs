//! The one reader of tables that people type and spreadsheets save.
//!
//! It finds the header under any title, and works out the separator and the decimal mark. What it
//! cannot tell for sure it refuses, with the line and the remedy.

mod angles;
mod dates;
mod matrix;
mod matrix_doubts;
mod matrix_heights;
mod matrix_margins;
mod numbers;
mod parse;
mod power_unit;
mod rows;
mod sheets;
mod summaries;
#[cfg(test)]
mod tests;

pub(crate) use angles::parse_degrees;
pub(crate) use dates::{MONTH, TIME};
pub(crate) use matrix::SeaStateMatrix;
use numbers::Notation;
pub(crate) use numbers::{is_ambiguous, is_numeric};
pub(crate) use power_unit::PowerUnit;
use rows::TextRow;
pub(crate) use sheets::SHEET_MARK;

use crate::error::{Error, Result};
use crate::text::slug;

/// What spreadsheets and data libraries write for a missing value, in either case.
const BLANKS: [&str; 6] = ["", "na", "n/a", "nan", "#n/a", "null"];

/// Whether a cell stands for a missing value.
pub(crate) fn is_blank(cell: &str) -> bool {
    BLANKS.iter().any(|blank| cell.eq_ignore_ascii_case(blank))
}

/// What stands in the text of a workbook for a formula that no spreadsheet has yet worked out.
pub(crate) const UNSAVED_FORMULA: &str = "=formula with no saved value";

/// The names that a column may go by, as [`slug`] leaves them. The first is the one to recommend.
pub(crate) type Names<'a> = &'a [&'a str];

/// A header and the rows under it, of which there is at least one.
#[derive(Debug, Clone)]
pub(crate) struct Table {
    /// What a message calls it. As a rule that is its path.
    name: String,
    /// The rows above the header that hold one cell, or only words.
    titles: Vec<String>,
    header: TextRow,
    rows: Vec<TextRow>,
    notation: Notation,
}

impl Table {
    /// The rows of some numeric `columns` of a table that ships inside the program.
    pub(crate) fn built_in<const N: usize>(text: &str, columns: [&str; N]) -> Vec<[f64; N]> {
        Self::numeric_rows(text, columns).expect("the tests read every built-in table")
    }

    fn numeric_rows<const N: usize>(text: &str, names: [&str; N]) -> Result<Vec<[f64; N]>> {
        let table = Self::with_columns("built-in table", text, &[&names[..1]])?;
        let mut rows = vec![[0.0; N]; table.len()];
        for (index, name) in names.into_iter().enumerate() {
            let numbers = table.numbers(table.require(&[name])?)?;
            for (row, number) in rows.iter_mut().zip(numbers) {
                row[index] = number;
            }
        }
        Ok(rows)
    }

    /// What a message calls it.
    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// The number of rows under the header.
    pub(crate) fn len(&self) -> usize {
        self.rows.len()
    }

    /// The header as it was written.
    pub(crate) fn header(&self) -> &[String] {
        &self.header.cells
    }

    /// The column that goes by the earliest of `names` that any does. It fails if two columns go
    /// by that name.
    pub(crate) fn find(&self, names: Names) -> Result<Option<usize>> {
        let headings: Vec<String> = self.header().iter().map(|cell| slug(cell)).collect();
        for name in names {
            let Some(column) = headings.iter().position(|heading| heading == name) else {
                continue;
            };
            if headings[column + 1..].contains(&headings[column]) {
                return Err(self.error(&format!("has two columns named `{name}`. Rename one")));
            }
            return Ok(Some(column));
        }
        Ok(None)
    }

    /// The column that [`find`](Self::find) gives. It fails if there is none.
    pub(crate) fn require(&self, names: Names) -> Result<usize> {
        self.find(names)?
            .ok_or_else(|| self.error(&format!("has no column `{}`. Add it", names[0])))
    }

    /// A cell as it was written, but trimmed.
    pub(crate) fn text(&self, row: usize, column: usize) -> &str {
        self.rows[row].cell(column)
    }

    /// A cell's number, or `None` if the cell is blank or says that there is none.
    pub(crate) fn optional_number(&self, row: usize, column: usize) -> Result<Option<f64>> {
        let cell = self.text(row, column);
        if is_blank(cell) {
            return Ok(None);
        }

        match self.notation.read(cell) {
            Ok(number) => Ok(Some(number)),
            Err(_) if cell == UNSAVED_FORMULA => Err(self.row_error(
                row,
                "has a formula with no saved value. Open the workbook in a spreadsheet, and save \
                 it again",
            )),
            Err(problem) => {
                let heading = self.header.cell(column);
                Err(self.row_error(row, &format!("has `{cell}` under `{heading}`, {problem}")))
            }
        }
    }

    /// A cell's number. It fails if the cell is blank.
    pub(crate) fn number(&self, row: usize, column: usize) -> Result<f64> {
        self.optional_number(row, column)?.ok_or_else(|| {
            let heading = self.header.cell(column);
            self.row_error(row, &format!("has no value under `{heading}`. Fill it in"))
        })
    }

    /// A column that must have a number in every row.
    pub(crate) fn numbers(&self, column: usize) -> Result<Vec<f64>> {
        (0..self.len())
            .map(|row| self.number(row, column))
            .collect()
    }

    /// A column in which blanks are NaN.
    pub(crate) fn numbers_with_gaps(&self, column: usize) -> Result<Vec<f64>> {
        (0..self.len())
            .map(|row| Ok(self.optional_number(row, column)?.unwrap_or(f64::NAN)))
            .collect()
    }

    /// The header's cells after the first, as numbers.
    pub(crate) fn header_numbers(&self) -> Result<Vec<f64>> {
        let mut numbers = Vec::new();
        for cell in self.header().iter().skip(1) {
            match self.notation.read(cell) {
                Ok(number) => numbers.push(number),
                Err(problem) => {
                    return Err(self.error(&format!("has `{cell}` in its header, {problem}")));
                }
            }
        }
        Ok(numbers)
    }

    /// The number of the line that a row stands on.
    pub(crate) fn line(&self, row: usize) -> u64 {
        self.rows[row].line
    }

    /// An error in the whole table. In the message, `predicate` follows the table's name.
    pub(crate) fn error(&self, predicate: &str) -> Error {
        Error::input(format!("{} {predicate}", self.name))
    }

    /// An error in one row. In the message, `predicate` follows the row's line number.
    pub(crate) fn row_error(&self, row: usize, predicate: &str) -> Error {
        let line = self.rows[row].line;
        Error::input(format!("{}, line {line} {predicate}", self.name))
    }
}

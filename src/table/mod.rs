//! The one reader of tables that people type and spreadsheets save.

mod dates;
mod matrix;
mod numbers;
#[cfg(test)]
mod tests;

pub(crate) use dates::{MONTH, TIME};
pub(crate) use matrix::Matrix;
use numbers::Marks;

use crate::error::{Error, Result};
use crate::text::slug;

/// A header is looked for this far down, past any title.
const HEADER_WITHIN_ROWS: usize = 50;
/// A comma comes last, since it may be a decimal mark.
const DELIMITERS: [u8; 4] = *b"\t;|,";
/// Fifty years of ten-minute steps fit in these.
const MAX_ROWS: usize = 3_000_000;
const MAX_CELLS: usize = 30_000_000;
const MAX_COLUMNS: usize = 1000;

#[derive(Debug, Clone)]
struct Row {
    line: u64,
    cells: Vec<String>,
}

impl Row {
    fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

/// A header and the rows under it.
#[derive(Debug, Clone)]
pub(crate) struct Table {
    /// What to call it in a message: its path, as a rule.
    name: String,
    header: Row,
    rows: Vec<Row>,
    marks: Marks,
}

/// The names that a column may go by, as [`slug`] leaves them. The first is the one to recommend.
pub(crate) type Names<'a> = &'a [&'a str];

impl Table {
    /// Reads `text`. Its header is the first row that has each of the `required` columns.
    pub(crate) fn with_columns(name: &str, text: &str, required: &[Names]) -> Result<Self> {
        let is_header = |cells: &[String]| {
            required.iter().all(|names| {
                cells
                    .iter()
                    .any(|cell| names.contains(&slug(cell).as_str()))
            })
        };
        let wanted: Vec<String> = required
            .iter()
            .map(|names| format!("`{}`", names[0]))
            .collect();
        Self::parse(
            name,
            text,
            is_header,
            &format!("a header row with the columns {}", wanted.join(", ")),
        )
    }

    /// Reads `text`. Its header is the first row that passes `is_header`; `wanted` describes such a
    /// row.
    pub(crate) fn parse(
        name: &str,
        text: &str,
        is_header: impl Fn(&[String]) -> bool,
        wanted: &str,
    ) -> Result<Self> {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let (at, delimiter) = find_header(&text, is_header).map_err(|found| {
            Error::input(format!(
                "{name}: expected {wanted}, but found {found}. Mend the header"
            ))
        })?;
        check_size(name, &text, delimiter)?;
        let mut rows = split(&text, delimiter).skip(at);
        let header = rows.next().unwrap_or(Row {
            line: 0,
            cells: Vec::new(),
        });
        let mut rows: Vec<Row> = rows.collect();
        rows.retain(|row| row.cells != header.cells);
        let marks = Marks::of(
            rows.iter().chain([&header]).flat_map(|row| &row.cells),
            delimiter,
        );
        let mut table = Self {
            name: name.to_owned(),
            header,
            rows,
            marks,
        };
        if table.header.cells.len() > MAX_COLUMNS {
            return Err(table.error(&format!(
                "is past the limit of {MAX_COLUMNS} columns. Keep those that are needed"
            )));
        }
        if table.ends_in_totals() {
            table.rows.pop();
        }
        if let Some(row) = table
            .rows
            .iter()
            .position(|row| row.cells.len() > table.header.cells.len())
        {
            let remedy = "has more cells than the header. Name every column, and quote any value that holds the separator";
            return Err(table.fault(row, remedy));
        }
        if table.rows.is_empty() {
            return Err(table.error("has a header but no rows. Add them"));
        }
        Ok(table)
    }

    /// Whether the last row is labelled as the totals, and holds the sums of the columns above it.
    fn ends_in_totals(&self) -> bool {
        let Some((last, above)) = self.rows.split_last() else {
            return false;
        };
        let is_label = |cell: &String| {
            ["total", "totals", "totales", "sum", "suma"].contains(&slug(cell).as_str())
        };
        let is_sum = |(column, cell): (usize, &String)| {
            let sum = || {
                above
                    .iter()
                    .filter_map(|row| self.marks.read(row.cell(column)).ok())
                    .sum::<f64>()
            };
            self.marks
                .read(cell)
                .ok()
                .is_none_or(|total| (total - sum()).abs() <= 0.01 * total.abs())
        };
        last.cells.iter().any(is_label)
            && last.cells.iter().take(MAX_COLUMNS).enumerate().all(is_sum)
    }

    /// Numeric columns of a table that ships inside the program.
    pub(crate) fn built_in<const N: usize>(text: &str, columns: [&str; N]) -> Vec<[f64; N]> {
        let read = || {
            let table = Self::with_columns("built-in table", text, &[&columns[..1]])?;
            let columns = columns
                .iter()
                .map(|name| table.numbers(table.require(&[name])?))
                .collect::<Result<Vec<_>>>()?;
            Ok::<_, Error>(
                (0..table.len())
                    .map(|row| std::array::from_fn(|at| columns[at][row]))
                    .collect(),
            )
        };
        read().expect("the tests read every built-in table")
    }

    pub(crate) fn len(&self) -> usize {
        self.rows.len()
    }

    /// The header as it was written.
    pub(crate) fn header(&self) -> &[String] {
        &self.header.cells
    }

    /// The column that goes by one of `names`, if there is one. Two that go by the same name are a
    /// fault.
    pub(crate) fn find(&self, names: Names) -> Result<Option<usize>> {
        for name in names {
            let mut matching =
                (0..self.header.cells.len()).filter(|&at| slug(self.header.cell(at)) == *name);
            match (matching.next(), matching.next()) {
                (Some(_), Some(_)) => {
                    return Err(self.error(&format!("has two columns named `{name}`. Rename one")));
                }
                (Some(column), None) => return Ok(Some(column)),
                _ => {}
            }
        }
        Ok(None)
    }

    pub(crate) fn require(&self, names: Names) -> Result<usize> {
        self.find(names)?
            .ok_or_else(|| self.error(&format!("has no column `{}`. Add it", names[0])))
    }

    pub(crate) fn text(&self, row: usize, column: usize) -> &str {
        self.rows[row].cell(column)
    }

    /// A cell's number; `None` if it is blank or says that there is none.
    pub(crate) fn optional_number(&self, row: usize, column: usize) -> Result<Option<f64>> {
        let cell = self.text(row, column);
        if ["", "na", "n/a", "nan", "#n/a", "null"]
            .iter()
            .any(|blank| cell.eq_ignore_ascii_case(blank))
        {
            return Ok(None);
        }
        let fault = |why: &str| {
            self.fault(
                row,
                &format!("has `{cell}` under `{}`, {why}", self.header.cell(column)),
            )
        };
        self.marks.read(cell).map(Some).map_err(fault)
    }

    pub(crate) fn number(&self, row: usize, column: usize) -> Result<f64> {
        let blank = || {
            self.fault(
                row,
                &format!(
                    "has no value under `{}`. Fill it in",
                    self.header.cell(column)
                ),
            )
        };
        self.optional_number(row, column)?.ok_or_else(blank)
    }

    /// A longitude or a latitude, whose negative and positive hemispheres go by the letters in
    /// `sides`.
    pub(crate) fn degrees(&self, row: usize, column: usize, sides: [&str; 2]) -> Result<f64> {
        let cell = self.text(row, column);
        numbers::degrees(cell, sides).ok_or_else(|| {
            let found = if cell.is_empty() { "no value".to_owned() } else { format!("`{cell}`") };
            let name = self.header.cell(column);
            self.fault(
                row,
                &format!("has {found} under `{name}`. Write decimal degrees, negative in the west and south"),
            )
        })
    }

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
        let read = |cell: &String| {
            self.marks
                .read(cell)
                .map_err(|why| self.error(&format!("has `{cell}` in its header, {why}")))
        };
        self.header.cells.iter().skip(1).map(read).collect()
    }

    /// A fault of the whole table; `what` follows its name.
    pub(crate) fn error(&self, what: &str) -> Error {
        Error::input(format!("{} {what}", self.name))
    }

    /// A fault of one row; `what` follows its line number.
    pub(crate) fn fault(&self, row: usize, what: &str) -> Error {
        Error::input(format!(
            "{}, line {} {what}",
            self.name, self.rows[row].line
        ))
    }
}

/// Whether a cell is a number in anybody's notation.
pub(crate) fn is_numeric(cell: &str) -> bool {
    numbers::digits_and_marks(cell).is_some()
}

/// The header's place among the rows, and the separator that makes it one; or else the likeliest
/// row, for a message.
fn find_header(
    text: &str,
    is_header: impl Fn(&[String]) -> bool,
) -> std::result::Result<(usize, u8), String> {
    const HEAD_BYTES: usize = 1 << 20;
    let head = &text[..(0..=HEAD_BYTES.min(text.len()))
        .rfind(|&at| text.is_char_boundary(at))
        .unwrap_or(0)];
    let rows = |delimiter: u8| split(head, delimiter).take(HEADER_WITHIN_ROWS);
    let find = |delimiter: u8, least_cells: usize| {
        Some((
            rows(delimiter)
                .position(|row| row.cells.len() >= least_cells && is_header(&row.cells))?,
            delimiter,
        ))
    };
    // A single column has no separator to give it away, so its commas are decimal unless they end
    // its lines.
    let lone = if head.lines().any(|line| line.trim_end().ends_with(',')) {
        b','
    } else {
        b';'
    };
    let found = DELIMITERS
        .into_iter()
        .find_map(|delimiter| find(delimiter, 2))
        .or_else(|| find(lone, 1));
    found.ok_or_else(|| {
        let all = DELIMITERS.into_iter().flat_map(rows);
        let names = |row: &Row| row.cells.iter().filter(|cell| !is_numeric(cell)).count();
        all.min_by_key(|row| (std::cmp::Reverse(names(row)), row.line))
            .map_or("nothing".to_owned(), |row| {
                format!(
                    "`{}` on line {}",
                    row.cells.join(", ").chars().take(200).collect::<String>(),
                    row.line
                )
            })
    })
}

/// Counts before anything is split, so that an oversized table is refused and not held.
fn check_size(name: &str, text: &str, delimiter: u8) -> Result<()> {
    let count = |wanted: u8| text.bytes().filter(|&byte| byte == wanted).count();
    let lines = count(b'\n');
    if lines > MAX_ROWS || lines + count(delimiter) > MAX_CELLS {
        return Err(Error::input(format!(
            "{name} is past the limit of 3 million rows or 30 million cells. Keep the rows and columns that are needed"
        )));
    }
    Ok(())
}

/// The rows that hold anything, with cells trimmed and empty cells at their ends dropped.
fn split(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(text.as_bytes());
    let trim = |cell: &str| {
        let cell = cell.trim_matches(|letter: char| {
            letter.is_whitespace() || ['\u{feff}', '\u{200b}', '\u{1a}'].contains(&letter)
        });
        // A quote after a space is not seen as one by the CSV reader.
        cell.strip_prefix('"')
            .and_then(|inner| inner.strip_suffix('"'))
            .unwrap_or(cell)
            .to_owned()
    };
    reader.into_records().flatten().filter_map(move |record| {
        let mut cells: Vec<String> = record.iter().map(trim).collect();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty())? + 1);
        // The reader counts from where it began to look, before any empty lines.
        let start = record.position()?;
        let skipped = text.as_bytes()[start.byte() as usize..]
            .iter()
            .take_while(|&&byte| byte == b'\n')
            .count();
        Some(Row {
            line: start.line() + skipped as u64,
            cells,
        })
    })
}

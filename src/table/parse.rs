//! Finding a table in text: its header, its separator and its rows of data.

use std::cmp::Reverse;

use super::numbers::{Notation, is_numeric};
use super::rows::{TextRow, split};
use super::{Names, SHEET_MARK, Table};
use crate::error::{Error, Result};
use crate::text::slug;

/// The separators, in the order in which they are tried. A comma may be a decimal mark, so it is
/// the last.
const DELIMITERS: [u8; 4] = *b"\t;|,";
/// A header is looked for this far into the text, which is past any title.
const HEADER_WITHIN_ROWS: usize = 50;
const HEADER_WITHIN_BYTES: usize = 1 << 20;
/// A message quotes this many characters of a row at most.
const MAX_QUOTED_CHARS: usize = 200;

/// Fifty years of ten-minute steps fit within these limits.
const MAX_ROWS: usize = 3_000_000;
const MAX_CELLS: usize = 30_000_000;
const MAX_COLUMNS: usize = 1000;

/// The labels of a row of totals, in English and Spanish.
const TOTAL_LABELS: [&str; 5] = ["total", "totals", "totales", "sum", "suma"];
/// A total may miss the sum of its column by this share, since both were rounded.
const TOTAL_TOLERANCE: f64 = 0.01;

/// Tells whether some cells are the header that is looked for.
pub(super) type HeaderTest<'a> = &'a dyn Fn(&[String]) -> bool;

/// Where a table starts, and how it is separated.
struct HeaderPlace {
    /// How many rows that hold anything come before the header.
    rows_before: usize,
    delimiter: u8,
}

impl Table {
    /// Reads `text`. Its header is the first row that has each of the `required` columns.
    pub(crate) fn with_columns(name: &str, text: &str, required: &[Names]) -> Result<Self> {
        let recommended: Vec<String> = required
            .iter()
            .map(|names| format!("`{}`", names[0]))
            .collect();
        let expected = format!("a header row with the columns {}", recommended.join(", "));
        Self::parse(name, text, |cells| has_columns(cells, required), &expected)
    }

    /// Reads `text`. Its header is the first row that passes `is_header`. If there is none, the
    /// error says that such a row was `expected`.
    pub(crate) fn parse(
        name: &str,
        text: &str,
        is_header: impl Fn(&[String]) -> bool,
        expected: &str,
    ) -> Result<Self> {
        if text.starts_with(SHEET_MARK) {
            Self::parse_workbook(name, text, &is_header, expected)
        } else {
            Self::parse_text(name, text, &is_header, expected)
        }
    }

    /// Reads a text file, or one sheet.
    pub(super) fn parse_text(
        name: &str,
        text: &str,
        is_header: HeaderTest,
        expected: &str,
    ) -> Result<Self> {
        let text = with_plain_line_ends(text);
        let head = head_of(&text);
        let Some(place) = find_header(head, is_header) else {
            let found = likeliest_header_of(head);
            return Err(Error::input(format!(
                "{name}: expected {expected}, but found {found}. Mend the header"
            )));
        };
        check_size(name, &text, place.delimiter)?;

        let mut table = Self::starting_at(&place, name, &text);
        if table.header.cells.len() > MAX_COLUMNS {
            return Err(table.error(&format!(
                "is past the limit of {MAX_COLUMNS} columns. Keep those that are needed"
            )));
        }
        table.drop_empty_margin();
        table.drop_summaries();
        table.check_rows()?;
        Ok(table)
    }

    fn starting_at(place: &HeaderPlace, name: &str, text: &str) -> Self {
        let mut all_rows = split(text, place.delimiter);
        let mut titles = Vec::new();
        for mut row in all_rows.by_ref().take(place.rows_before) {
            row.cells.retain(|cell| !cell.is_empty());
            // A comment may hold the separator. A row with a number gives some other fact.
            if row.cells.len() == 1 || !row.cells.iter().any(|cell| is_numeric(cell)) {
                titles.push(row.cells.join(", "));
            }
        }
        // Should the whole text split otherwise than its head did, the table is refused as empty.
        let header = all_rows.next().unwrap_or_default();
        // A table that was pasted together from several repeats its header.
        let rows: Vec<TextRow> = all_rows.filter(|row| row.cells != header.cells).collect();

        let cells = rows.iter().chain([&header]).flat_map(|row| &row.cells);
        Self {
            name: name.to_owned(),
            notation: Notation::infer(cells, place.delimiter),
            titles,
            header,
            rows,
        }
    }

    /// Drops the empty columns to the left of a table that does not start in a sheet's first.
    fn drop_empty_margin(&mut self) {
        let indent = |row: &TextRow| row.cells.iter().take_while(|cell| cell.is_empty()).count();
        let margin = self
            .rows
            .iter()
            .map(indent)
            .fold(indent(&self.header), usize::min);
        for row in self.rows.iter_mut().chain([&mut self.header]) {
            row.cells.drain(..margin);
        }
    }

    /// Whether the last row is labelled as the totals, and holds the sums of the columns above it.
    pub(super) fn ends_in_totals(&self) -> bool {
        let Some((last, above)) = self.rows.split_last() else {
            return false;
        };
        if !has_columns(&last.cells, &[&TOTAL_LABELS]) {
            return false;
        }

        for (column, cell) in last.cells.iter().enumerate().take(MAX_COLUMNS) {
            let Ok(total) = self.notation.read(cell) else {
                continue;
            };
            let sum: f64 = above
                .iter()
                .filter_map(|row| self.notation.read(row.cell(column)).ok())
                .sum();
            if (total - sum).abs() > TOTAL_TOLERANCE * total.abs() {
                return false;
            }
        }
        true
    }

    fn check_rows(&self) -> Result<()> {
        let columns = self.header.cells.len();
        if let Some(row) = self.rows.iter().position(|row| row.cells.len() > columns) {
            return Err(self.row_error(
                row,
                "has more cells than the header. Name every column, and quote any value that \
                 holds the separator",
            ));
        }
        if self.rows.is_empty() {
            return Err(self.error("has a header but no rows. Add them"));
        }
        Ok(())
    }
}

/// Whether, for each of the `required` sets of names, one of `cells` goes by one of them.
fn has_columns(cells: &[String], required: &[Names]) -> bool {
    let headings: Vec<String> = cells.iter().map(|cell| slug(cell)).collect();
    required.iter().all(|names| {
        headings
            .iter()
            .any(|heading| names.contains(&heading.as_str()))
    })
}

fn with_plain_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// Whether a row near the start of a text file, or of one sheet, passes `is_header`.
pub(super) fn text_has_header(text: &str, is_header: HeaderTest) -> bool {
    find_header(&with_plain_line_ends(head_of(text)), is_header).is_some()
}

/// The start of `text`, in which the header is looked for.
fn head_of(text: &str) -> &str {
    let mut end = HEADER_WITHIN_BYTES.min(text.len());
    while !text.is_char_boundary(end) {
        end -= 1;
    }
    &text[..end]
}

fn leading_rows(head: &str, delimiter: u8) -> impl Iterator<Item = TextRow> {
    split(head, delimiter).take(HEADER_WITHIN_ROWS)
}

/// Finds the first separator under which some row passes `is_header`.
fn find_header(head: &str, is_header: impl Fn(&[String]) -> bool) -> Option<HeaderPlace> {
    for delimiter in DELIMITERS {
        let mut rows = leading_rows(head, delimiter);
        if let Some(rows_before) = rows.position(|row| row.cells.len() > 1 && is_header(&row.cells))
        {
            return Some(HeaderPlace {
                rows_before,
                delimiter,
            });
        }
    }

    // A single column has no separator to give it away, so its commas are taken as decimal marks
    // unless they end its lines.
    let has_trailing_commas = head.lines().any(|line| line.trim_end().ends_with(','));
    let delimiter = if has_trailing_commas { b',' } else { b';' };
    let rows_before = leading_rows(head, delimiter).position(|row| is_header(&row.cells))?;
    Some(HeaderPlace {
        rows_before,
        delimiter,
    })
}

/// Quotes the row that was most likely meant as the header: the first with the most words.
pub(super) fn likeliest_header_of(text: &str) -> String {
    let head = head_of(text);
    let likeliest = DELIMITERS
        .into_iter()
        .flat_map(|delimiter| leading_rows(head, delimiter))
        .min_by_key(|row| (Reverse(count_words(row)), row.line));
    let Some(row) = likeliest else {
        return "nothing".to_owned();
    };

    let cells = row.cells.join(", ");
    let quoted: String = cells.chars().take(MAX_QUOTED_CHARS).collect();
    format!("`{quoted}` on line {}", row.line)
}

/// How many of the cells of `row` are not numbers.
fn count_words(row: &TextRow) -> usize {
    row.cells.iter().filter(|cell| !is_numeric(cell)).count()
}

/// Counts before anything is split, so that an oversized table is refused before it fills memory.
fn check_size(name: &str, text: &str, delimiter: u8) -> Result<()> {
    let lines = text.bytes().filter(|&byte| byte == b'\n').count();
    let delimiters = text.bytes().filter(|&byte| byte == delimiter).count();
    if lines > MAX_ROWS || lines + delimiters > MAX_CELLS {
        return Err(Error::input(format!(
            "{name} is past the limit of 3 million rows or 30 million cells. Keep the rows and \
             columns that are needed"
        )));
    }
    Ok(())
}

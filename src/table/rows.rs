//! Splitting text into rows of cells.

use csv::StringRecord;

/// Editors leave these in text unseen: the byte order mark, the zero-width space, and the
/// end-of-file mark of DOS.
const INVISIBLE: [char; 3] = ['\u{feff}', '\u{200b}', '\u{1a}'];

/// A row with its cells trimmed, and with no empty cells at its end.
#[derive(Debug, Clone, Default)]
pub(super) struct TextRow {
    /// The line of the file that it starts on, from 1.
    pub(super) line: u64,
    pub(super) cells: Vec<String>,
}

impl TextRow {
    /// Makes a row of a `record` that was read from `text`, unless all its cells are empty.
    fn new(record: &StringRecord, text: &str) -> Option<Self> {
        let mut cells: Vec<String> = record.iter().map(trim).collect();
        let last_filled = cells.iter().rposition(|cell| !cell.is_empty())?;
        cells.truncate(last_filled + 1);

        // The reader gives the place where it began to look, which is before any empty lines.
        let start = record.position()?;
        let rest = &text.as_bytes()[start.byte() as usize..];
        let empty_lines = rest.iter().take_while(|&&byte| byte == b'\n').count();

        Some(Self {
            line: start.line() + empty_lines as u64,
            cells,
        })
    }

    /// The text in a column, which is empty past the row's end.
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

/// The rows of `text` that hold anything. Its lines must end in `\n` alone.
pub(super) fn split(text: &str, delimiter: u8) -> impl Iterator<Item = TextRow> {
    let reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(text.as_bytes());
    reader
        .into_records()
        .filter_map(move |record| TextRow::new(&record.ok()?, text))
}

fn trim(cell: &str) -> String {
    let cell = cell.trim_matches(|c: char| c.is_whitespace() || INVISIBLE.contains(&c));

    // The CSV reader does not take a quote as one if a space comes before it.
    if let Some(opened) = cell.strip_prefix('"')
        && let Some(unquoted) = opened.strip_suffix('"')
    {
        return unquoted.to_owned();
    }
    cell.to_owned()
}

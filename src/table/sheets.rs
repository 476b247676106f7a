//! Choosing the sheet of a workbook that holds a table.

use super::Table;
use super::parse::{HeaderTest, likeliest_header_of, text_has_header};
use crate::error::{Error, Result};

/// In the text of a workbook, each sheet starts with this mark and then its name, on a line of
/// their own. No text file holds the mark.
pub(crate) const SHEET_MARK: char = '\0';

struct Sheet<'a> {
    name: &'a str,
    text: &'a str,
}

/// The sheets of a workbook's `text` that hold anything.
fn sheets_of(text: &str) -> Vec<Sheet<'_>> {
    let mut sheets = Vec::new();
    for part in text.split(SHEET_MARK) {
        if let Some((name, text)) = part.split_once('\n')
            && !text.trim().is_empty()
        {
            sheets.push(Sheet { name, text });
        }
    }
    sheets
}

impl Table {
    /// Whether `text`, or any sheet of it, has a row that passes `is_header`.
    pub(crate) fn has_header(text: &str, is_header: impl Fn(&[String]) -> bool) -> bool {
        if !text.starts_with(SHEET_MARK) {
            return text_has_header(text, &is_header);
        }
        let sheets = sheets_of(text);
        sheets
            .iter()
            .any(|sheet| text_has_header(sheet.text, &is_header))
    }

    /// The names of the sheets in `text` that have figures under a row that passes `is_header`.
    pub(crate) fn sheets_with(text: &str, is_header: impl Fn(&[String]) -> bool) -> Vec<String> {
        let mut sheets = sheets_of(text);
        sheets.retain(|sheet| has_figures(sheet, &is_header));
        sheets.iter().map(|sheet| sheet.name.to_owned()).collect()
    }

    /// The names of the sheets in `text` that hold anything.
    pub(crate) fn sheet_names(text: &str) -> Vec<String> {
        let sheets = sheets_of(text);
        sheets.iter().map(|sheet| sheet.name.to_owned()).collect()
    }

    /// Reads the one sheet that has the header. It fails if several do, since any could be meant.
    pub(super) fn parse_workbook(
        name: &str,
        text: &str,
        is_header: HeaderTest,
        expected: &str,
    ) -> Result<Self> {
        let sheets = sheets_of(text);
        let mut tables = Vec::new();
        for sheet in &sheets {
            if text_has_header(sheet.text, is_header) {
                let name = format!("{name}, sheet `{}`", sheet.name);
                let table = Self::parse_text(&name, sheet.text, is_header, expected);
                tables.push((sheet, table));
            }
        }

        // An empty template and a list that explains the columns have the header, but no figures.
        if tables
            .iter()
            .any(|(sheet, _)| has_figures(sheet, is_header))
        {
            tables.retain(|(sheet, _)| has_figures(sheet, is_header));
        }
        if tables.len() > 1 {
            let names: Vec<&str> = tables.iter().map(|(sheet, _)| sheet.name).collect();
            return Err(several_sheets(name, &names));
        }
        match tables.pop() {
            Some((_, table)) => table,
            None => Err(no_sheet(name, &sheets, expected)),
        }
    }
}

/// Whether any line of a sheet has a digit, other than its header and those above it.
fn has_figures(sheet: &Sheet, is_header: HeaderTest) -> bool {
    let from_header = sheet
        .text
        .lines()
        .skip_while(|line| !text_has_header(line, is_header));
    from_header
        .skip(1)
        .any(|line| line.contains(|letter: char| letter.is_ascii_digit()))
}

fn several_sheets(name: &str, sheets: &[&str]) -> Error {
    let first = sheets[0];
    Error::input(format!(
        "{name} has such a table on each of the sheets `{}`. Name one by adding `#{first}` to \
         the file's name, or with `layer = \"{first}\"` in an input or `--layer` for `site`",
        sheets.join("`, `")
    ))
}

fn no_sheet(name: &str, sheets: &[Sheet], expected: &str) -> Error {
    let mut found = Vec::new();
    for sheet in sheets {
        let row = likeliest_header_of(sheet.text);
        found.push(format!("{row} of the sheet `{}`", sheet.name));
    }
    if found.is_empty() {
        found.push("nothing".to_owned());
    }
    Error::input(format!(
        "{name}: expected {expected}, but found {}. Mend the header, or unhide its sheet",
        found.join(", and ")
    ))
}

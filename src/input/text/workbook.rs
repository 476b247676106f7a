//! The sheets of an Excel or OpenDocument workbook, as the text that the table reader takes.

use std::io::Cursor;
use std::path::Path;

use calamine::{
    Data, ExcelDateTime, ExcelDateTimeType, Range, Reader, Sheet, SheetType, SheetVisible,
};

use crate::error::{Error, Result};
use crate::settings::unknown;
use crate::table::{SHEET_MARK, UNSAVED_FORMULA, is_ambiguous};

pub(super) const EXTENSIONS: [&str; 4] = ["xlsx", "xlsm", "xls", "ods"];

/// A workbook is a ZIP archive, or a compound file if it is an `.xls` or has a password.
const SIGNATURES: [&[u8]; 2] = [b"PK\x03\x04", b"\xd0\xcf\x11\xe0"];
/// A small archive may unpack to far more text than any table has.
const MAX_TEXT_BYTES: usize = 256 << 20;
const SECONDS_PER_DAY: f64 = 86_400.0;

/// Whether `bytes` begin as a workbook does.
pub(super) fn may_be_in(bytes: &[u8]) -> bool {
    SIGNATURES.iter().any(|start| bytes.starts_with(start))
}

/// The sheet that is `wanted`, or else every sheet that is not hidden. Each follows its name.
pub(super) fn to_text(path: &Path, bytes: &[u8], wanted: Option<&str>) -> Result<String> {
    let unreadable = |cause: calamine::Error| {
        let fault = "it is not a text file, nor a workbook that can be read. From a spreadsheet, \
                     save it as CSV, or as .xlsx without a password";
        Error::file(path, fault).caused_by(cause)
    };
    let mut workbook =
        calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(unreadable)?;

    let mut text = String::new();
    for name in sheet_names(path, workbook.sheets_metadata(), wanted)? {
        let mut cells = workbook.worksheet_range(&name).map_err(unreadable)?;
        if cells.cells().any(|(_, _, cell)| *cell == Data::Empty)
            && let Ok(formulas) = workbook.worksheet_formula(&name)
        {
            mark_unsaved(&mut cells, &formulas);
        }
        text.push(SHEET_MARK);
        text += &on_one_line(&name);
        text.push('\n');
        append_rows(path, &cells, &mut text)?;
    }
    Ok(text)
}

/// Marks the formulas of a sheet that a program wrote without their values. In a sheet that has
/// saved any, a formula without one gave a blank.
fn mark_unsaved(cells: &mut Range<Data>, formulas: &Range<String>) {
    let Some((first_row, first_column)) = formulas.start() else {
        return;
    };
    let mut unsaved = Vec::new();
    for (row, column, _) in formulas.used_cells() {
        let place = (first_row + row as u32, first_column + column as u32);
        match cells.get_value(place) {
            Some(Data::Empty) => unsaved.push(place),
            Some(_) => return,
            None => {}
        }
    }
    for place in unsaved {
        cells.set_value(place, Data::String(UNSAVED_FORMULA.to_owned()));
    }
}

fn sheet_names(path: &Path, sheets: &[Sheet], wanted: Option<&str>) -> Result<Vec<String>> {
    let mut names = Vec::new();
    for sheet in sheets {
        let is_offered = wanted.is_some() || sheet.visible == SheetVisible::Visible;
        if sheet.typ == SheetType::WorkSheet && is_offered {
            names.push(sheet.name.clone());
        }
    }

    let Some(wanted) = wanted else {
        return Ok(names);
    };
    let is_wanted = |name: &&String| name.trim().to_lowercase() == wanted.trim().to_lowercase();
    match names.iter().find(is_wanted) {
        Some(name) => Ok(vec![name.clone()]),
        None => Err(Error::file(path, unknown("sheet", wanted, &names))),
    }
}

/// Writes each row on the line that has its number, with tabs between its cells.
fn append_rows(path: &Path, cells: &Range<Data>, text: &mut String) -> Result<()> {
    let Some((first_row, _)) = cells.start() else {
        return Ok(());
    };
    let empty_rows = (first_row as usize).min(MAX_TEXT_BYTES);
    text.push_str(&"\n".repeat(empty_rows));

    for row in cells.rows() {
        let last_filled = row.iter().rposition(|cell| *cell != Data::Empty);
        let filled = &row[..last_filled.map_or(0, |last| last + 1)];
        for (column, cell) in filled.iter().enumerate() {
            if column > 0 {
                text.push('\t');
            }
            text.push_str(&cell_text(cell));
            if text.len() > MAX_TEXT_BYTES {
                let fault = "it holds too much for a table. Keep the sheet that is needed";
                return Err(Error::file(path, fault));
            }
        }
        text.push('\n');
    }
    Ok(())
}

fn cell_text(cell: &Data) -> String {
    match cell {
        Data::Float(number) => number_text(*number),
        Data::String(words) if words.contains('"') => {
            format!("\"{}\"", on_one_line(words).replace('"', "\"\""))
        }
        Data::DateTime(moment) => serial_date_text(moment),
        Data::DateTimeIso(moment) => {
            let short = moment.trim_end_matches("T00:00:00");
            on_one_line(short).replace('T', " ")
        }
        // OpenDocument keeps a time of day as `PT06H30M00S`.
        Data::DurationIso(span) => {
            let parts = span.trim_start_matches("PT").trim_end_matches('S');
            on_one_line(parts).replace(['H', 'M'], ":")
        }
        other => on_one_line(&other.to_string()),
    }
}

fn on_one_line(words: &str) -> String {
    words.replace(char::is_control, " ")
}

/// A number to the 15 digits that a spreadsheet shows, in a form that has one reading only.
fn number_text(number: f64) -> String {
    let shown: f64 = format!("{number:.14e}").parse().unwrap_or(number);
    let mut text = shown.to_string();
    if is_ambiguous(&text) {
        text.push('0');
    }
    text
}

/// A count of days as a date, a time of day, or both.
fn serial_date_text(moment: &ExcelDateTime) -> String {
    let days = moment.as_f64();
    // A column that was filled by adding an hour to each cell drifts by fractions of a second.
    let seconds = (days * SECONDS_PER_DAY).round();
    if moment.is_duration() || days <= 1.0 {
        let seconds = seconds as i64;
        let minutes = seconds / 60;
        return format!(
            "{:02}:{:02}:{:02}",
            minutes / 60,
            minutes % 60,
            seconds % 60
        );
    }

    let parts_of = |days, is_from_1904| {
        ExcelDateTime::new(days, ExcelDateTimeType::DateTime, is_from_1904).to_ymd_hms_milli()
    };
    let is_from_1904 = moment.to_ymd_hms_milli() != parts_of(days, false);
    let (year, month, day, hour, minute, second, _) =
        parts_of(seconds / SECONDS_PER_DAY, is_from_1904);

    let date = format!("{year}-{month:02}-{day:02}");
    if (hour, minute, second) == (0, 0, 0) {
        return date;
    }
    format!("{date} {hour:02}:{minute:02}:{second:02}")
}

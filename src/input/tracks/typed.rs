//! Plain tables of tracks as people save them, through the reader that every such table has.

use std::borrow::Cow;
use std::path::Path;

use super::columns::Columns;
use super::records::{Records, nearest_minute};
use crate::error::{Error, Result};
use crate::input::text;
use crate::table::Table;

/// A larger table was written by a program. The built-in tracks would take 6 MB.
const MAX_BYTES: u64 = 32 << 20;

/// The table in a file, if it is a plain table of tracks that is small enough to read whole.
pub(super) fn open(path: &Path) -> Option<Table> {
    if !text::is_table(path) || path.metadata().ok()?.len() > MAX_BYTES {
        return None;
    }
    let is_header = |row: &[String]| Columns::find(row.iter()).is_some_and(|it| !it.is_ibtracs);
    let name = path.display().to_string();
    Table::parse(&name, &text::read(path).ok()?, is_header, "a header").ok()
}

pub(super) fn read(table: &Table, records: &mut Records) -> Result<()> {
    let columns = Columns::find(table.header().iter()).expect("the header was found by this test");
    let times = table.times(columns.time)?;
    let numeric = columns.numeric();

    for (row, seconds) in times.into_iter().enumerate() {
        let mut cells = Vec::new();
        for column in 0..table.header().len() {
            cells.push(if numeric.contains(&column) {
                let number = table.optional_number(row, column)?;
                number.map_or(String::new(), |number| number.to_string())
            } else {
                table.text(row, column).to_owned()
            });
        }

        let cell = |column: usize| Cow::from(&cells[column]);
        let minute = || Ok(nearest_minute(seconds as f64));
        columns.add_fix(cell, minute, records).map_err(|fault| {
            Error::input(format!(
                "{}: line {}: {fault}",
                table.name(),
                table.line(row)
            ))
        })?;
    }
    Ok(())
}

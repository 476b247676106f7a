//! Tables as CSV that is safe to open in a spreadsheet.

use super::{OutputTable, TableValue};

impl OutputTable {
    pub(crate) fn to_csv(&self) -> Vec<u8> {
        let lines = self.write_csv();
        lines.expect("the lines are equally long, and writing to memory cannot fail")
    }

    fn write_csv(&self) -> csv::Result<Vec<u8>> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.write_record(self.columns.iter().map(|column| defused(column)))?;
        for row in &self.rows {
            writer.write_record(self.columns.iter().map(|column| field(row.get(column))))?;
        }
        Ok(writer.into_inner().map_err(|error| error.into_error())?)
    }
}

fn field(value: &TableValue) -> String {
    match value {
        TableValue::Text(text) => defused(text),
        other => other.to_string(),
    }
}

/// Puts an apostrophe before text that a spreadsheet would run as a formula.
fn defused(text: &str) -> String {
    let looks_like_formula =
        text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    if looks_like_formula && !is_negative_number(text) {
        format!("'{text}")
    } else {
        text.to_owned()
    }
}

/// The user's own columns are read as text, with either a point or a comma as the decimal mark.
fn is_negative_number(text: &str) -> bool {
    let Some(magnitude) = text.strip_prefix('-') else {
        return false;
    };
    magnitude.starts_with(|letter: char| letter.is_ascii_digit())
        && text.replace(',', ".").parse::<f64>().is_ok()
}

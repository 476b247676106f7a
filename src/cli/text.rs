//! Results laid out for a terminal.
//!
//! The layouts work on the JSON form of a result. The text therefore shows whatever `--json` does,
//! under the same keys, and a new figure needs no code here.

use indexmap::IndexSet;
use serde::Serialize;
use serde_json::{Map, Value, json};
use unicode_width::UnicodeWidthStr;

use crate::text::figures::{plain, rounded};
use crate::text::printable;

/// The numbers under these keys are coordinates or stored values, and not amounts. They get more
/// digits, and no commas.
const EXACT_KEYS: [&str; 4] = ["lon", "lat", "value", "bounds"];
/// A float32 holds about this many digits.
const EXACT_DIGITS: i32 = 7;
const COLUMN_GAP: &str = "  ";

/// A result as indented JSON.
pub(super) fn json(result: impl Serialize) -> String {
    format!("{:#}\n", json!(result))
}

/// The fields of a struct as JSON, ready to be laid out.
pub(super) fn fields_of(result: &impl Serialize) -> Map<String, Value> {
    match json!(result) {
        Value::Object(fields) => fields,
        _ => unreachable!("a struct is serialised as an object"),
    }
}

/// A value on one line. Its `key` tells a coordinate from an amount.
pub(super) fn brief(key: &str, value: &Value) -> String {
    match value {
        Value::Null => "-".to_owned(),
        Value::Bool(true) => "yes".to_owned(),
        Value::Bool(false) => "no".to_owned(),
        Value::String(text) => printable(text),
        Value::Number(number) => brief_number(key, number),
        Value::Array(items) => {
            let items: Vec<String> = items.iter().map(|item| brief(key, item)).collect();
            items.join(", ")
        }
        Value::Object(object) => {
            let mut fields = Vec::new();
            for (key, value) in object {
                fields.push(format!("{key} {}", brief(key, value)));
            }
            fields.join("; ")
        }
    }
}

fn brief_number(key: &str, number: &serde_json::Number) -> String {
    match number.as_f64() {
        Some(real) if number.is_f64() && EXACT_KEYS.contains(&key) => {
            rounded(real, EXACT_DIGITS, "")
        }
        Some(real) if number.is_f64() => plain(real),
        // An integer is a year, a count or a code, and keeps every digit.
        _ => number.to_string(),
    }
}

/// How one column of text is set.
struct ColumnLayout {
    /// It is counted in the terminal's cells: an accent takes none, and some scripts take two.
    width: usize,
    is_set_right: bool,
}

impl ColumnLayout {
    /// The layouts of all the columns of `rows`, which need not be equally long.
    fn of_rows(rows: &[Vec<String>]) -> Vec<Self> {
        let count = rows.iter().map(Vec::len).max().unwrap_or(0);
        let mut layouts = Vec::new();
        for index in 0..count {
            let entries: Vec<&String> = rows.iter().filter_map(|row| row.get(index)).collect();
            // Two columns are a list of keys and values, and a first column holds labels. The first
            // entry of a column may be its heading.
            let may_hold_figures = count > 2 && index > 0;
            let holds_only_numbers = entries.iter().skip(1).all(|entry| is_number(entry));
            layouts.push(Self {
                width: entries.iter().map(|entry| entry.width()).max().unwrap_or(0),
                is_set_right: may_hold_figures && holds_only_numbers,
            });
        }
        layouts
    }

    fn pad(&self, entry: &str) -> String {
        let padding = " ".repeat(self.width - entry.width());
        if self.is_set_right {
            padding + entry
        } else {
            format!("{entry}{padding}")
        }
    }
}

fn is_number(text: &str) -> bool {
    text.chars()
        .all(|letter| letter.is_ascii_digit() || "-,.e".contains(letter))
}

/// Rows in columns. In a table, a column that holds only numbers is set to the right.
pub(super) fn columns(indent: &str, rows: &[Vec<String>]) -> String {
    let layouts = ColumnLayout::of_rows(rows);
    let mut text = String::new();
    for row in rows {
        let mut padded = Vec::new();
        for (entry, layout) in row.iter().zip(&layouts) {
            padded.push(layout.pad(entry));
        }
        text += &format!("{indent}{}\n", padded.join(COLUMN_GAP).trim_end());
    }
    text
}

/// Objects as the rows of a table, without the columns that hold nothing but 0.
pub(super) fn table(indent: &str, rows: &[Value]) -> String {
    let objects: Vec<_> = rows.iter().filter_map(Value::as_object).collect();
    let mut keys = IndexSet::new();
    for object in &objects {
        keys.extend(object.keys());
    }
    keys.retain(|key| objects.iter().any(|object| has_content(object, key)));

    let mut lines = vec![keys.iter().map(|&key| key.clone()).collect()];
    for object in objects {
        let mut line = Vec::new();
        for &key in &keys {
            line.push(brief(key, object.get(key).unwrap_or(&Value::Null)));
        }
        lines.push(line);
    }
    columns(indent, &lines)
}

fn has_content(object: &Map<String, Value>, key: &str) -> bool {
    match object.get(key) {
        None | Some(Value::Null) => false,
        Some(value) => value.as_f64() != Some(0.0),
    }
}

/// An object's plain values in two columns, and then each object and table in it under its key.
pub(super) fn outline(indent: &str, object: &Map<String, Value>) -> String {
    let deeper = format!("{indent}  ");
    let mut plain_rows = Vec::new();
    let mut sections = String::new();

    for (key, value) in object {
        let section = match value {
            Value::Null => continue,
            Value::Array(items) if items.is_empty() => continue,
            Value::Array(items) if items[0].is_object() => table(&deeper, items),
            Value::Object(inner) => outline(&deeper, inner),
            _ => {
                plain_rows.push(vec![printable(key), brief(key, value)]);
                continue;
            }
        };
        sections += &format!("\n{indent}{}\n{section}", printable(key));
    }

    columns(indent, &plain_rows) + &sections
}

#[cfg(test)]
mod tests {
    use super::columns;

    #[test]
    fn columns_line_up_whatever_the_script() {
        let rows = [["Juchita\u{301}n", "a"], ["久米島", "b"], ["Cozumel", "c"]];
        let rows = rows.map(|row| row.map(str::to_owned).to_vec());

        assert_eq!(
            columns("", &rows),
            "Juchita\u{301}n  a\n久米島    b\nCozumel   c\n"
        );
    }
}

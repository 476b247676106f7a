//! JSON laid out for a terminal.

use serde_json::{Map, Value};

use crate::output::tables::Table;
use crate::text::figures::{plain, rounded};
use crate::text::printable;

pub(super) fn json(value: impl Into<Value>) -> String {
    format!("{:#}\n", value.into())
}

/// A value on one line. `key` tells a year or a coordinate from an amount.
pub(super) fn brief(key: &str, value: &Value) -> String {
    match value {
        Value::Null => "-".to_owned(),
        Value::Bool(yes) => if *yes { "yes" } else { "no" }.to_owned(),
        Value::String(text) => printable(text),
        Value::Number(number) if !number.is_f64() => number.to_string(),
        Value::Number(number) if ["lon", "lat", "value", "bounds"].contains(&key) => {
            rounded(number.as_f64().unwrap_or_default(), 7, "")
        }
        Value::Number(number) => plain(number.as_f64().unwrap_or_default()),
        Value::Array(items) => items
            .iter()
            .map(|item| brief(key, item))
            .collect::<Vec<_>>()
            .join(", "),
        Value::Object(object) => object
            .iter()
            .map(|(key, value)| format!("{key} {}", brief(key, value)))
            .collect::<Vec<_>>()
            .join("; "),
    }
}

/// Rows in columns. A column that holds only numbers is set to the right.
pub(super) fn columns(indent: &str, rows: &[Vec<String>]) -> String {
    let count = rows.iter().map(Vec::len).max().unwrap_or(0);
    let cells = |at: usize| rows.iter().filter_map(move |row| row.get(at));
    let widths: Vec<usize> = (0..count)
        .map(|at| {
            cells(at)
                .map(|cell| cell.chars().count())
                .max()
                .unwrap_or(0)
        })
        .collect();
    let is_number = |cell: &String| {
        cell.chars()
            .all(|letter| letter.is_ascii_digit() || "-,.e".contains(letter))
    };
    let is_right: Vec<bool> = (0..count)
        .map(|at| at > 0 && count > 2 && cells(at).skip(1).all(is_number))
        .collect();
    let line = |row: &Vec<String>| {
        let padded = row
            .iter()
            .zip(&widths)
            .zip(&is_right)
            .map(|((cell, &width), &is_right)| {
                if is_right {
                    format!("{cell:>width$}")
                } else {
                    format!("{cell:width$}")
                }
            });
        format!(
            "{indent}{}\n",
            padded.collect::<Vec<_>>().join("  ").trim_end()
        )
    };
    rows.iter().map(line).collect()
}

/// Rows of objects, without the columns that hold nothing but 0.
pub(super) fn table(indent: &str, rows: &[Value]) -> String {
    let Table {
        columns: mut names,
        rows,
    } = Table::new(&[], rows.iter().cloned());
    names.retain(|name| {
        rows.iter()
            .filter_map(|row| row.get(name))
            .any(|value| !value.is_null() && *value != 0.0)
    });
    let lines = rows.iter().map(|row| {
        names
            .iter()
            .map(|name| brief(name, row.get(name).unwrap_or(&Value::Null)))
            .collect()
    });
    columns(
        indent,
        &[names.clone()].into_iter().chain(lines).collect::<Vec<_>>(),
    )
}

/// An object's plain values in two columns, and then each object and table in it under its key.
pub(super) fn outline(indent: &str, object: &Map<String, Value>) -> String {
    let is_nested = |value: &Value| value.is_object() || value[0].is_object();
    let is_shown =
        |value: &Value| !value.is_null() && value.as_array().is_none_or(|items| !items.is_empty());
    let plain = object
        .iter()
        .filter(|(_, value)| !is_nested(value) && is_shown(value));
    let mut text = columns(
        indent,
        &plain
            .map(|(key, value)| vec![printable(key), brief(key, value)])
            .collect::<Vec<_>>(),
    );
    for (key, value) in object.iter().filter(|(_, value)| is_nested(value)) {
        let deeper = format!("{indent}  ");
        let body = value.as_object().map_or_else(
            || table(&deeper, value.as_array().map_or(&[], Vec::as_slice)),
            |inner| outline(&deeper, inner),
        );
        text += &format!("\n{indent}{}\n{body}", printable(key));
    }
    text
}

//! Where the figures come from: the reference tables, and seascreen itself.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::Result;

pub(crate) const MXN_PER_USD_2023: f64 = 19.0;

/// A file of the repository.
pub(crate) fn file(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name)
}

pub(crate) fn reference(name: &str) -> PathBuf {
    file(&format!("tests/reference/{name}.csv"))
}

/// One line of a reference table.
pub(crate) struct Row(HashMap<String, String>);

pub(crate) fn rows(name: &str) -> Result<Vec<Row>> {
    csv::Reader::from_path(reference(name))?
        .deserialize()
        .map(|cells| Ok(Row(cells?)))
        .collect()
}

/// The first row of the table `name` that has `text` in `column`.
pub(crate) fn row(name: &str, column: &str, text: &str) -> Result<Row> {
    Ok(rows(name)?
        .into_iter()
        .find(|row| row.text(column) == text)
        .ok_or(format!("{name} has no {text}"))?)
}

pub(crate) fn column(rows: &[Row], name: &str) -> Result<Vec<f64>> {
    rows.iter().map(|row| row.get(name)).collect()
}

impl Row {
    pub(crate) fn text(&self, column: &str) -> &str {
        self.0.get(column).map_or("", String::as_str)
    }

    pub(crate) fn get(&self, column: &str) -> Result<f64> {
        Ok(self
            .text(column)
            .parse()
            .map_err(|error| format!("{column}: {error}"))?)
    }

    pub(crate) fn list(&self, column: &str) -> Result<Vec<f64>> {
        self.text(column)
            .split([';', ' '])
            .map(|number| Ok(number.parse()?))
            .collect()
    }
}

/// What `seascreen plant --json` prints.
pub(crate) struct Plant(pub(crate) Value);

impl Plant {
    pub(crate) fn new(model: &str, settings: &str) -> Result<Self> {
        Ok(Self(seascreen::plant(model, settings)?))
    }

    /// A figure of the plant, even where a siting rule rejects it.
    pub(crate) fn get(&self, key: &str) -> Result<f64> {
        let figure = self.0[key]
            .as_f64()
            .or(self.0["without_rules"][key].as_f64());
        Ok(figure.ok_or(format!("{} gives no {key}", self.0["model"]))?)
    }

    pub(crate) fn column(&self, table: &str, key: &str) -> Result<Vec<f64>> {
        let values = self.0[table]
            .as_array()
            .and_then(|rows| rows.iter().map(|row| row[key].as_f64()).collect());
        Ok(values.ok_or(format!("{} gives no {key} in {table}", self.0["model"]))?)
    }

    pub(crate) fn total(&self, table: &str, key: &str) -> Result<f64> {
        Ok(self.column(table, key)?.iter().sum())
    }
}

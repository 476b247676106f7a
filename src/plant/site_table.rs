//! The tables with which a model describes one site.

use serde::Serialize;

/// A named table, such as a wind rose. It is only ever printed, so its rows may be of any type.
#[derive(Debug, Clone)]
pub(crate) struct SiteTable {
    /// Its key in the output of `seascreen site` and `seascreen plant`.
    pub(crate) name: &'static str,
    rows: serde_json::Value,
}

impl SiteTable {
    /// The fields of a row are the table's columns.
    pub(crate) fn new(name: &'static str, rows: &[impl Serialize]) -> Self {
        Self {
            name,
            rows: serde_json::json!(rows),
        }
    }

    /// A few words on another table, under a key of their own.
    pub(crate) fn label(name: &'static str, words: &str) -> Self {
        Self {
            name,
            rows: words.into(),
        }
    }
}

impl Serialize for SiteTable {
    fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        self.rows.serialize(to)
    }
}

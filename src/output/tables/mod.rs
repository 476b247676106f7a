//! Tables of typed values, which are written as CSV or as GeoPackage.

mod csv;
mod geopackage;
mod of_run;
mod value;

use indexmap::{IndexMap, IndexSet};
use serde::Serialize;
pub(crate) use value::{TableValue, raster_precision};

/// The values of one row, by column, in the order in which they were first set.
#[derive(Debug, Clone, Default, Serialize)]
#[serde(transparent)]
pub(crate) struct Row(IndexMap<String, TableValue>);

impl Row {
    pub(crate) fn set(&mut self, column: &str, value: impl Into<TableValue>) {
        self.0.insert(column.to_owned(), value.into());
    }

    /// Sets one column for each field of `record`, so that its columns are its keys in JSON.
    pub(crate) fn set_fields(&mut self, record: &impl Serialize) {
        let record = serde_json::json!(record);
        let fields = record.as_object().expect("a record has named fields");
        for (column, value) in fields {
            self.set(column, value);
        }
    }

    pub(crate) fn has(&self, column: &str) -> bool {
        self.0.contains_key(column)
    }

    pub(crate) fn columns(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    /// A column that the row lacks is empty.
    fn get(&self, column: &str) -> &TableValue {
        self.0.get(column).unwrap_or(&TableValue::Empty)
    }
}

/// Rows need not have the same columns: plants of different models share one table of sites.
pub(crate) struct OutputTable {
    columns: IndexSet<String>,
    pub(crate) rows: Vec<Row>,
    /// The names and texts that describe the whole. Only a GeoPackage has a place for them.
    metadata: Vec<(String, String)>,
}

impl OutputTable {
    /// The `first` columns exist even without rows. The others follow as the rows bring them.
    pub(crate) fn new(first: impl IntoIterator<Item = impl Into<String>>, rows: Vec<Row>) -> Self {
        let mut columns: IndexSet<String> = first.into_iter().map(Into::into).collect();
        for column in rows.iter().flat_map(Row::columns) {
            if !columns.contains(column) {
                columns.insert(column.to_owned());
            }
        }
        Self {
            columns,
            rows,
            metadata: Vec::new(),
        }
    }

    pub(crate) fn with_metadata(mut self, name: &str, text: &str) -> Self {
        self.metadata.push((name.to_owned(), text.to_owned()));
        self
    }

    /// Adds the caveat on a run's inputs to the metadata, if there is one.
    pub(crate) fn with_caveat(self, caveat: Option<String>) -> Self {
        match caveat {
            Some(caveat) => self.with_metadata(super::CAVEAT_ITEM, &caveat),
            None => self,
        }
    }

    /// Moves a column to the end, if the table has it.
    pub(crate) fn with_last(mut self, column: &str) -> Self {
        if let Some(column) = self.columns.shift_take(column) {
            self.columns.insert(column);
        }
        self
    }

    /// A table with no columns, for geometries that have no attributes.
    pub(crate) fn without_columns(rows: usize) -> Self {
        Self {
            columns: IndexSet::new(),
            rows: vec![Row::default(); rows],
            metadata: Vec::new(),
        }
    }
}

//! Reads the files that a run leaves in its output folder.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::PathBuf;

use serde_json::Value;

use super::Raster;

/// One row of a CSV table, by column name.
pub type Row = HashMap<String, String>;

pub fn csv_rows(text: &str) -> Vec<Row> {
    csv::Reader::from_reader(text.as_bytes())
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

#[track_caller]
pub fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

/// The output folder of a run.
pub struct Results(pub PathBuf);

impl Results {
    #[track_caller]
    pub fn text(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.join(name)).unwrap()
    }

    #[track_caller]
    pub fn summary(&self) -> Value {
        serde_json::from_str(&self.text("summary.json")).unwrap()
    }

    /// Tells whether any of the summary's warnings holds `words`.
    pub fn warns_of(&self, words: &str) -> bool {
        let summary = self.summary();
        let warnings = summary["warnings"].as_array().unwrap();
        warnings
            .iter()
            .any(|warning| warning.as_str().unwrap().contains(words))
    }

    #[track_caller]
    pub fn table(&self, name: &str) -> Vec<Row> {
        csv_rows(&self.text(name))
    }

    /// Reads the layer `name`, such as `otec/lcoe`.
    #[track_caller]
    pub fn raster(&self, name: &str) -> Raster {
        Raster::read(&self.0.join(format!("{name}.tif")))
    }

    /// Reads every file that is not hidden, and keys its bytes by its relative path.
    pub fn files(&self) -> BTreeMap<String, Vec<u8>> {
        let folder = glob::Pattern::escape(self.0.to_str().unwrap());
        let mut files = BTreeMap::new();
        for path in glob::glob(&format!("{folder}/**/*")).unwrap().flatten() {
            let name = path.strip_prefix(&self.0).unwrap().to_str().unwrap();
            if path.is_file() && !name.starts_with('.') {
                files.insert(name.to_owned(), std::fs::read(&path).unwrap());
            }
        }
        files
    }

    /// Names the files that differ from those of `other`, or that only one of the two has.
    pub fn differences(&self, other: &BTreeMap<String, Vec<u8>>) -> Vec<String> {
        let files = self.files();
        let names: BTreeSet<&String> = files.keys().chain(other.keys()).collect();
        names
            .into_iter()
            .filter(|name| files.get(*name) != other.get(*name))
            .cloned()
            .collect()
    }
}

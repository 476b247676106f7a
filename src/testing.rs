//! For tests: the tables of expected values in `tests/reference`, and comparisons with them.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use proptest::test_runner::{Config, RngSeed};
use serde_json::Value;

pub(crate) use crate::explain::StatedClimate;

/// One line of a reference table.
pub(crate) struct ReferenceRow {
    place: String,
    cells: HashMap<String, String>,
}

pub(crate) fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/reference")
        .join(name)
}

/// The rows of `tests/reference/<name>`, which must have some.
pub(crate) fn rows(name: &str) -> Vec<ReferenceRow> {
    let mut reader = csv::Reader::from_path(path(name)).unwrap();
    let row = |(line, cells): (usize, csv::Result<_>)| ReferenceRow {
        place: format!("{name}:{line}"),
        cells: cells.unwrap(),
    };
    let rows: Vec<ReferenceRow> = (2..).zip(reader.deserialize()).map(row).collect();
    assert!(!rows.is_empty(), "{name} is empty");
    rows
}

/// One column of `rows`.
pub(crate) fn column(rows: &[ReferenceRow], name: &str) -> Vec<f64> {
    rows.iter().map(|row| row.get(name)).collect()
}

impl ReferenceRow {
    pub(crate) fn text(&self, column: &str) -> &str {
        self.cells
            .get(column)
            .unwrap_or_else(|| panic!("{} has no {column}", self.place))
    }

    pub(crate) fn optional(&self, column: &str) -> Option<f64> {
        Some(self.text(column))
            .filter(|text| !text.is_empty())
            .map(|text| text.parse().unwrap())
    }

    pub(crate) fn get(&self, column: &str) -> f64 {
        self.optional(column)
            .unwrap_or_else(|| panic!("{} has an empty {column}", self.place))
    }

    pub(crate) fn list(&self, column: &str) -> Vec<f64> {
        self.text(column)
            .split([';', ' '])
            .map(|number| number.parse().unwrap())
            .collect()
    }

    #[track_caller]
    pub(crate) fn expect_near(&self, column: &str, found: f64, tolerance: f64) {
        assert_near(
            found,
            self.get(column),
            tolerance,
            &format!("{} {column}", self.place),
        );
    }

    #[track_caller]
    pub(crate) fn expect_relative(&self, column: &str, found: f64, tolerance: f64) {
        assert_relative(
            found,
            self.get(column),
            tolerance,
            &format!("{} {column}", self.place),
        );
    }

    /// Within `tolerance`, relative, or one unit of the last digit printed.
    #[track_caller]
    pub(crate) fn expect_printed(&self, column: &str, found: f64, tolerance: f64) {
        let decimals = self
            .text(column)
            .split_once('.')
            .map_or(0, |(_, decimals)| decimals.len());
        self.expect_near(
            column,
            found,
            (tolerance * self.get(column).abs()).max(0.1f64.powi(decimals as i32)),
        );
    }

    /// An empty cell expects `None`.
    #[track_caller]
    pub(crate) fn expect_optional(&self, column: &str, found: Option<f64>, tolerance: f64) {
        assert_eq!(
            found.is_some(),
            self.optional(column).is_some(),
            "{} {column}: found {found:?}",
            self.place
        );
        if let Some(found) = found {
            self.expect_relative(column, found, tolerance);
        }
    }
}

#[track_caller]
pub(crate) fn assert_near(found: f64, expected: f64, tolerance: f64, what: &str) {
    assert!(
        (found - expected).abs() <= tolerance,
        "{what}: found {found}, expected {expected} ± {tolerance}"
    );
}

/// An expected 0 allows rounding noise only.
#[track_caller]
pub(crate) fn assert_relative(found: f64, expected: f64, tolerance: f64, what: &str) {
    assert_near(
        found,
        expected,
        (tolerance * expected.abs()).max(1e-12),
        what,
    );
}

/// Property tests draw the same cases on every run.
pub(crate) fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(2017),
        failure_persistence: None,
        ..Config::default()
    }
}

/// What `seascreen plant --json` prints.
pub(crate) struct Trial(pub(crate) Value);

impl Trial {
    #[track_caller]
    pub(crate) fn of(model: &str, settings: &str) -> Self {
        Self(crate::plant(model, settings).unwrap_or_else(|error| panic!("{error}\n{settings}")))
    }

    pub(crate) fn optional(&self, key: &str) -> Option<f64> {
        self.0[key].as_f64()
    }

    #[track_caller]
    pub(crate) fn get(&self, key: &str) -> f64 {
        let brief = || {
            self.0
                .as_object()
                .into_iter()
                .flatten()
                .filter(|(_, value)| !value.is_array())
                .collect::<Vec<_>>()
        };
        self.optional(key)
            .unwrap_or_else(|| panic!("no {key} in {:?}", brief()))
    }

    #[track_caller]
    pub(crate) fn column(&self, table: &str, key: &str) -> Vec<f64> {
        let rows = self.0[table]
            .as_array()
            .unwrap_or_else(|| panic!("no table {table}"));
        rows.iter()
            .map(|row| {
                row[key]
                    .as_f64()
                    .unwrap_or_else(|| panic!("no {key} in {row}"))
            })
            .collect()
    }
}

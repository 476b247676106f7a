//! Runs the stored version 1 pipelines, and holds their outputs to those of the release.

use std::path::Path;
use std::sync::LazyLock;

use serde_json::Value;

use crate::facts::{Facts, Kind, assert_kept};
use crate::files;
use crate::json::{Types, add_values};
use crate::workspace::{Workspace, visible_files};

const PIPELINES: [&str; 5] = ["defaults", "presets", "everything", "series", "rules"];
const HEADLINES: [&str; 5] = [
    "feasible_km2",
    "best_usd_per_mwh",
    "median_usd_per_mwh",
    "capacity_gw",
    "energy_twh_per_year",
];

/// What the runs gave. They are made once, because they take most of this crate's time.
static RUNS: LazyLock<Runs> = LazyLock::new(Runs::new);

#[derive(Default)]
struct Runs {
    summaries: Vec<(&'static str, Value)>,
    files: Facts,
    columns: Facts,
    reasons: Facts,
}

impl Runs {
    fn new() -> Self {
        let workspace = Workspace::new();
        let mut runs = Self::default();
        for name in PIPELINES {
            workspace.run(&format!("run {name}.toml --quiet --cache cache"));
            let summary = workspace.read(&format!("outputs/{name}/summary.json"));
            let summary = serde_json::from_slice(&summary).unwrap();
            let folder = workspace.path(&format!("outputs/{name}"));
            runs.add_files(name, &folder, &summary);
            runs.add_reasons(name, &folder, &summary);
            runs.summaries.push((name, summary));
        }
        runs
    }

    fn add_files(&mut self, pipeline: &str, folder: &Path, summary: &Value) {
        let listed = summary["files"].as_array().unwrap();
        for file in visible_files(folder) {
            let name = format!("{pipeline}/{file}");
            let path = folder.join(&file);
            assert!(
                listed.contains(&file.as_str().into()),
                "the summary omits {name}"
            );
            files::describe(&mut self.files, &name, &path);
            if file.ends_with(".csv") {
                self.columns.insert(name, files::header(&path));
            }
        }
    }

    /// Takes the codes from the raster and their names from the summary, so both are held.
    fn add_reasons(&mut self, pipeline: &str, folder: &Path, summary: &Value) {
        for (name, plant) in summary["plants"].as_object().unwrap() {
            for code in files::codes(&folder.join(name).join("feasibility.tif")) {
                let reason = &plant["reasons"][code.to_string()]["name"];
                self.reasons
                    .insert(format!("{pipeline}.{name}.{code}"), reason.to_string());
            }
        }
    }
}

#[test]
fn every_file_layer_and_field_is_still_written() {
    assert_kept("files", Kind::Names, &RUNS.files);
}

#[test]
fn tables_keep_their_columns_in_order() {
    assert_kept("columns", Kind::Columns, &RUNS.columns);
}

#[test]
fn reasons_keep_their_codes_and_names() {
    assert_kept("reasons", Kind::Names, &RUNS.reasons);
}

#[test]
fn the_summary_keeps_its_keys_and_their_types() {
    let mut types = Types::default();
    for (_, summary) in &RUNS.summaries {
        types.add("summary", summary);
    }
    assert_kept("summary_keys", Kind::Types, &types.into_facts());
}

#[test]
fn version_1_pipelines_keep_their_defaults() {
    let mut settings = Facts::new();
    for (name, summary) in &RUNS.summaries {
        add_values(&mut settings, name, &summary["pipeline"]);
        for key in ["format_version", "name"] {
            add_values(
                &mut settings,
                &format!("{name}.summary.{key}"),
                &summary[key],
            );
        }
        for key in ["width", "height", "crs"] {
            add_values(
                &mut settings,
                &format!("{name}.grid.{key}"),
                &summary["grid"][key],
            );
        }
        for (plant, results) in summary["plants"].as_object().unwrap() {
            for key in ["model", "product", "illustrative", "price_year"] {
                add_values(
                    &mut settings,
                    &format!("{name}.summary.{plant}.{key}"),
                    &results[key],
                );
            }
        }
    }
    assert_kept("pipeline_defaults", Kind::Settings, &settings);
}

#[test]
fn headline_numbers_change_only_by_a_stated_correction() {
    let mut numbers = Facts::new();
    for (name, summary) in &RUNS.summaries {
        for key in ["region_km2", "sea_km2"] {
            add_values(&mut numbers, &format!("{name}.{key}"), &summary[key]);
        }
        for (plant, results) in summary["plants"].as_object().unwrap() {
            for key in HEADLINES {
                add_values(
                    &mut numbers,
                    &format!("{name}.{plant}.{key}"),
                    &results[key],
                );
            }
        }
    }
    assert_kept("numbers", Kind::Results, &numbers);
}

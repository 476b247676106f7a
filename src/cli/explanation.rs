//! One plant in one place, as `site` and `plant` print it.

use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::{Map, Value, json};

use super::text;
use crate::error::{Error, Result};
use crate::output::tables::Table;
use crate::plant::sensitivity::{ASSUMPTIONS, SWING};
use crate::text::figures::plain;

#[derive(Args)]
pub(super) struct Showing {
    /// Print JSON
    #[arg(long)]
    pub(super) json: bool,
    /// Also show what moves the cost, and the values at which the plant breaks even
    #[arg(long)]
    pub(super) sensitivity: bool,
    /// Write the yearly cash flow to this CSV file
    #[arg(long, value_name = "FILE")]
    pub(super) cash_flow: Option<PathBuf>,
}

/// Writes a file that a command was asked for. It takes the place of an earlier one only when it is
/// whole.
pub(super) fn save(path: &Path, write: impl FnOnce(&Path) -> Result<()>) -> Result<()> {
    let failed = |error: std::io::Error| Error::writing(path, error);
    let parent = path
        .parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    std::fs::create_dir_all(parent).map_err(failed)?;
    let aside = tempfile::tempdir_in(parent).map_err(failed)?;
    let made = aside.path().join(
        path.file_name()
            .ok_or_else(|| Error::file(path, "it names a folder. Give a file's name"))?,
    );
    write(&made)?;
    std::fs::rename(made, path).map_err(failed)
}

pub(super) fn save_csv(path: &Path, table: &Table) -> Result<()> {
    save(path, |made| {
        std::fs::write(made, table.to_csv()).map_err(|error| Error::writing(path, error))
    })
}

impl Showing {
    /// Writes the cash flows of `plants`, by name, if that was asked for.
    pub(super) fn save_cash_flow<'a>(
        &self,
        plants: impl Iterator<Item = (&'a str, &'a Value)>,
    ) -> Result<()> {
        let Some(path) = &self.cash_flow else {
            return Ok(());
        };
        let years = plants.flat_map(|(name, plant)| {
            plant["cash_flow"]
                .as_array()
                .into_iter()
                .flatten()
                .map(move |year| (name, year.clone()))
        });
        let rows = years.map(|(name, mut year)| {
            year["plant"] = json!(name);
            year
        });
        save_csv(path, &Table::new(&["plant", "year"], rows))
    }

    pub(super) fn text(&self, name: &str, plant: &Value) -> String {
        let mut rest: Map<String, Value> = plant.as_object().cloned().unwrap_or_default();
        let mut take = |key: &str| rest.shift_remove(key).unwrap_or_default();
        let [rules, sensitivity, break_even, ..] = [
            "rules",
            "sensitivity",
            "break_even",
            "feasible",
            "reason",
            "reason_code",
            "illustrative",
            "warnings",
            "settings",
        ]
        .map(&mut take);
        let verdict = plant["reason"]
            .as_str()
            .map_or("feasible".to_owned(), |reason| {
                format!("not feasible: {reason}")
            });
        let mark = if plant["illustrative"] == true {
            " (illustrative)"
        } else {
            ""
        };
        let rule = |rule: &Value| {
            vec![
                if rule["passed"] == true {
                    "pass"
                } else {
                    "FAIL"
                }
                .to_owned(),
                text::brief("", &rule["rule"]),
            ]
        };
        let rules: Vec<Vec<String>> = rules.as_array().into_iter().flatten().map(rule).collect();
        let mut printed = format!(
            "{}\n{}\n{}",
            text::brief("", &json!(format!("{name}{mark}: {verdict}"))),
            text::columns("  ", &rules),
            text::outline("  ", &rest)
        );
        if let (true, Some(bars), Some(values)) = (
            self.sensitivity,
            sensitivity.as_array(),
            break_even.as_object(),
        ) {
            let base = values["tariff_usd_per_mwh"].as_f64().unwrap_or_default();
            printed += &format!(
                "\n  Levelised cost, {} USD/MWh, with each assumption {} % lower (-) and higher (+)\n",
                plain(base),
                100.0 * SWING
            );
            printed += &tornado(base, bars);
            printed += &format!(
                "\n  It breaks even at each of these{}\n",
                if values.len() == 1 {
                    "; set finance.tariff_usd_per_mwh for more"
                } else {
                    ""
                }
            );
            let shown = values.iter().map(|(key, value)| {
                vec![
                    key.clone(),
                    if value.is_null() {
                        "none".to_owned()
                    } else {
                        text::brief(key, value)
                    },
                ]
            });
            printed += &text::columns("    ", &shown.collect::<Vec<_>>());
        }
        printed
    }
}

fn tornado(base: f64, bars: &[Value]) -> String {
    const HALF: f64 = 20.0;
    let changes = |bar: &Value| {
        [("cost_at_low", "-"), ("cost_at_high", "+")]
            .map(|(key, sign)| (bar[key].as_f64().unwrap_or(base) - base, sign))
    };
    let reach = bars
        .iter()
        .flat_map(changes)
        .map(|(change, _)| change.abs())
        .fold(1e-12, f64::max);
    let row = |bar: &Value| {
        let mut sides = changes(bar);
        sides.sort_by(|a, b| a.0.total_cmp(&b.0));
        let [left, right] =
            sides.map(|(change, sign)| sign.repeat((HALF * change.abs() / reach).round() as usize));
        let name = ASSUMPTIONS
            .iter()
            .find(|(key, _)| bar["setting"] == *key)
            .map_or("", |(_, name)| name.english());
        vec![
            name.to_owned(),
            plain(base + sides[0].0),
            format!("{left:>0$}|{right}", HALF as usize),
            plain(base + sides[1].0),
        ]
    };
    text::columns("    ", &bars.iter().map(row).collect::<Vec<_>>())
}

//! One plant in one place, as `site` and `plant` print it.

mod save;
mod sensitivity;
mod sweep;

use std::path::PathBuf;

use clap::Args;
pub(super) use save::{save, save_csv};
use serde_json::json;
pub(super) use sweep::SweepRow;

use super::text;
use crate::error::Result;
use crate::output::tables::{OutputTable, Row};
use crate::plant::explain::{Feasibility, PlantExplanation, TestedRule};
use crate::text::printable;

/// These fields of an explanation have a layout of their own, so its outline leaves them out.
const SHOWN_APART: [&str; 7] = [
    "feasible",
    "reason",
    "reason_code",
    "illustrative",
    "rules",
    "sensitivity",
    "break_even",
];

#[derive(Args)]
pub(super) struct Showing {
    /// Print JSON
    #[arg(long)]
    pub(super) json: bool,
    /// Also show what moves the cost, and the values at which the plant breaks even
    #[arg(long)]
    sensitivity: bool,
    /// Write the yearly cash flow to this CSV file
    #[arg(long, value_name = "FILE")]
    cash_flow: Option<PathBuf>,
}

impl Showing {
    /// Writes the cash flows of the named `plants` to one file, if that was asked for.
    pub(super) fn save_cash_flows(&self, plants: &[(&str, &PlantExplanation)]) -> Result<()> {
        let Some(path) = &self.cash_flow else {
            return Ok(());
        };

        let mut rows = Vec::new();
        for &(name, plant) in plants {
            let Some(economics) = &plant.economics else {
                continue;
            };
            for year in &economics.cash_flow {
                let mut row = Row::default();
                row.set("plant", name);
                row.set_fields(year);
                rows.push(row);
            }
        }
        save_csv(path, &OutputTable::new(["plant", "year"], rows))
    }

    /// The verdict, the rules, an outline of everything else, and the sensitivity if it is wanted.
    pub(super) fn text(&self, name: &str, plant: &PlantExplanation, sweep: &[SweepRow]) -> String {
        let mut title = name.to_owned();
        if plant.illustrative {
            title += " (illustrative)";
        }

        let mut details = text::fields_of(plant);
        details.retain(|key, _| !SHOWN_APART.contains(&key.as_str()));
        details.insert("sweep".to_owned(), json!(sweep));

        let mut printed = format!(
            "{}\n{}\n{}",
            heading(&title, &plant.feasibility),
            rules(&plant.rules),
            text::outline("  ", &details)
        );
        if self.sensitivity
            && let Some(economics) = &plant.economics
        {
            printed += &sensitivity::tornado(economics);
            printed += &sensitivity::break_even(&economics.break_even);
        }
        printed
    }
}

/// The first line of a plant's explanation.
pub(super) fn heading(title: &str, feasibility: &Feasibility) -> String {
    let mut line = match &feasibility.reason {
        Some(_) if feasibility.in_lake => format!("{title}: not feasible: in a lake"),
        Some(reason) => format!("{title}: not feasible: {reason}"),
        None => format!("{title}: feasible"),
    };
    if let Some(destination) = feasibility.too_far_from {
        line = format!("{line} {}", destination.after_too_far().english());
    }
    printable(&line)
}

fn rules(rules: &[TestedRule]) -> String {
    let mut rows = Vec::new();
    for rule in rules {
        let verdict = if rule.passed { "pass" } else { "FAIL" };
        let wording = printable(rule.message.text.english());
        rows.push(vec![verdict.to_owned(), wording]);
    }
    text::columns("  ", &rows)
}

//! `seascreen check`.

use clap::Args;
use serde_json::Value;

use super::progress::Watcher;
use super::{Loading, text};
use crate::error::Result;
use crate::text::figures::plain;

/// Check a pipeline and its inputs, and print the plan, without computing
#[derive(Args)]
#[command(after_help = "Example:\n  seascreen check mexico.toml --set region.resolution_deg=0.01")]
pub(super) struct Check {
    #[command(flatten)]
    loading: Loading,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Check {
    pub(super) fn execute(self) -> Result<String> {
        let plan = self.loading.load()?.check()?;
        Watcher::new(true).warn_of(
            &plan["warnings"]
                .as_array()
                .into_iter()
                .flatten()
                .filter_map(Value::as_str)
                .collect::<Vec<_>>(),
        );
        if self.json {
            return Ok(text::json(plan));
        }
        let (say, entries) = (
            |value: &Value| text::brief("", value),
            |key: &str| plan[key].as_object().into_iter().flatten(),
        );
        let input = |(name, input): (&String, &Value)| {
            let files = input["files"].as_array().map_or(0, Vec::len);
            let variables = input["variables"]
                .as_object()
                .map(|variables| say(&variables.values().cloned().collect()));
            let period = input["period"]
                .as_array()
                .filter(|ends| ends[0] != "no time")
                .map(|ends| {
                    format!(
                        "{} step(s), {} to {}",
                        input["steps"],
                        say(&ends[0]),
                        say(&ends[1])
                    )
                });
            let features = input
                .get("features")
                .map(|count| format!("{count} feature(s)"));
            let facts = [
                Some(format!("{files} file(s)")),
                variables,
                features,
                input.get("grid").or(input.get("extent")).map(say),
                period,
            ];
            vec![
                say(&name.as_str().into()),
                facts.into_iter().flatten().collect::<Vec<_>>().join("; "),
            ]
        };
        let plant = |(name, plant): (&String, &Value)| {
            let mark = if plant["illustrative"] == true {
                ", illustrative"
            } else {
                ""
            };
            vec![
                name.clone(),
                format!("{} ({}{mark})", say(&plant["layers"]), say(&plant["model"])),
            ]
        };
        let layers: Vec<Vec<String>> = [vec!["resource".to_owned(), say(&plan["resource_layers"])]]
            .into_iter()
            .chain(entries("plants").map(plant))
            .collect();
        let size = |key: &str| {
            let mb = plan["estimate"][key].as_f64().unwrap_or_default();
            if mb < 1000.0 {
                format!("{mb} MB")
            } else {
                format!("{} GB", plain((mb / 100.0).ceil() / 10.0))
            }
        };
        let grid = &plan["grid"];
        Ok(format!(
            "{} is ready to run.\n\nGrid: {} × {} cells in {}, {}\n\nInputs\n{}\nLayers\n{}\nMemory: about {}\nDisk: up to about {}, and {} while it runs\n",
            say(&plan["name"]),
            grid["width"],
            grid["height"],
            say(&grid["crs"]),
            say(&grid["extent"]),
            text::columns("  ", &entries("inputs").map(input).collect::<Vec<_>>()),
            text::columns("  ", &layers),
            size("memory_mb"),
            size("disk_mb"),
            size("disk_while_running_mb"),
        ))
    }
}

//! `seascreen inspect`.

use std::path::PathBuf;

use clap::Args;
use serde_json::Value;

use super::{place, text};
use crate::error::Result;
use crate::input::{Probe, inspect, probe};

/// Say what a file is taken to be, or look up one of its values
#[derive(Args)]
#[command(
    after_help = "Examples:\n  seascreen inspect era5.nc\n  seascreen inspect glorys.nc --var thetao --at -90.5,12.8 --depth 1000 --time 2020-07-01"
)]
pub(super) struct Inspect {
    /// Grids or vector layers
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// The variable, GRIB element or field to look up
    #[arg(long, value_name = "NAME", requires = "at")]
    var: Option<String>,
    /// Give the stored value nearest to this place, unpacked, in the file's units
    #[arg(long, value_name = "LON,LAT", value_parser = place, allow_hyphen_values = true)]
    at: Option<(f64, f64)>,
    /// The depth, in metres [default: the first level]
    #[arg(long, value_name = "M", requires = "at", allow_negative_numbers = true)]
    depth: Option<f64>,
    /// The date and time, in UTC [default: the first step]
    #[arg(long, value_name = "ISO", requires = "at")]
    time: Option<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Inspect {
    pub(super) fn execute(self) -> Result<String> {
        let mut found: Vec<Value> = match self.at {
            Some((lon, lat)) => {
                vec![probe(
                    &self.files,
                    &Probe {
                        lon,
                        lat,
                        variable: self.var,
                        depth_m: self.depth,
                        time: self.time,
                    },
                )?]
            }
            None => self
                .files
                .iter()
                .map(|path| inspect(path))
                .collect::<Result<_>>()?,
        };
        if self.json {
            return Ok(if found.len() == 1 {
                text::json(found.remove(0))
            } else {
                text::json(found)
            });
        }
        Ok(found
            .into_iter()
            .map(describe)
            .collect::<Vec<_>>()
            .join("\n"))
    }
}

fn describe(mut file: Value) -> String {
    if file.get("value").is_some_and(Value::is_null) {
        file["value"] = "none".into();
    }
    if file["usable_as"]
        .as_object()
        .is_some_and(|roles| roles.is_empty())
    {
        file["usable_as"] =
            "no input without overrides; `seascreen check` says which to add".into();
    }
    // Their lines are too long for a table.
    for key in ["variables", "layers"] {
        if let Some(Value::Array(items)) = file.get_mut(key).map(Value::take) {
            let entry = |mut item: Value| {
                let facts = item.as_object_mut().into_iter().flatten();
                facts.for_each(|(key, value)| match key.as_str() {
                    "size" | "bounds" => *value = Value::Null,
                    _ if value.is_object() => *value = text::brief(key, value).into(),
                    _ => {}
                });
                (text::brief("", &item["name"].take()), item)
            };
            file[key] = items.into_iter().map(entry).collect();
        }
    }
    file.as_object()
        .map(|file| text::outline("", file))
        .unwrap_or_default()
}

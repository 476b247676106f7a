//! `seascreen inspect`.

use std::path::PathBuf;

use clap::Args;
use serde_json::{Map, Value, json};

use super::{place, text};
use crate::error::Result;
use crate::grid::LonLat;
use crate::input::Probe;
use crate::input::inspect::{
    FileDescription, GridFileDescription, ProbeResult, VariableAxes, VariableDescription,
    VectorFileDescription, look_up,
};

/// Say what a file is taken to be, or look up one of its values
#[derive(Args)]
#[command(after_help = "Examples:\n  \
    seascreen inspect era5.nc\n  \
    seascreen inspect glorys.nc --var thetao --at -90.5,12.8 --depth 1000 --time 2020-07-01")]
pub(super) struct Inspect {
    /// Grids or vector layers
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// The variable, GRIB element or field to look up
    #[arg(long, value_name = "NAME", requires = "at")]
    var: Option<String>,
    /// Give the stored value nearest to this place, unpacked, in the file's units
    #[arg(long, value_name = "LON,LAT", value_parser = place, allow_hyphen_values = true)]
    at: Option<LonLat>,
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
        let Some(LonLat { lon, lat }) = self.at else {
            return self.describe_files();
        };

        let probe = Probe {
            lon,
            lat,
            variable: self.var,
            depth_m: self.depth,
            time: self.time,
        };
        let found = look_up(&self.files, &probe)?;
        if self.json {
            Ok(text::json(json!(found)))
        } else {
            Ok(outline(&probe_entries(&found)))
        }
    }

    fn describe_files(&self) -> Result<String> {
        let mut descriptions = Vec::new();
        for path in &self.files {
            descriptions.push(FileDescription::of(path)?);
        }

        if self.json {
            return Ok(match &descriptions[..] {
                [only] => text::json(json!(only)),
                several => text::json(json!(several)),
            });
        }
        let outlines: Vec<String> = descriptions.iter().map(file_outline).collect();
        Ok(outlines.join("\n"))
    }
}

/// Lays out the entries of an object for the terminal. Those that are null are not shown.
fn outline(entries: &Value) -> String {
    let entries = entries.as_object().expect("it is made from a struct");
    text::outline("", entries)
}

fn probe_entries(found: &ProbeResult) -> Value {
    let mut entries = json!(found);
    if !found.has_value() {
        entries["value"] = "none".into();
    }
    entries
}

/// Variables and layers each get a heading, since their lines are too long for a table.
fn file_outline(description: &FileDescription) -> String {
    outline(&match description {
        FileDescription::Grids(grids) => grid_file_entries(grids),
        FileDescription::Vectors(vectors) => vector_file_entries(vectors),
        FileDescription::Series(table) => json!(table),
        FileDescription::Device(table) => json!(table),
        FileDescription::Tracks(tracks) => json!(tracks),
    })
}

fn grid_file_entries(grids: &GridFileDescription) -> Value {
    let usable_as = if grids.usable_as.is_empty() {
        json!("no input without overrides; `seascreen check` says which to add")
    } else {
        json!(grids.usable_as)
    };

    let mut variables = Map::new();
    for variable in &grids.variables {
        variables.insert(one_line(&variable.name), variable_entries(variable));
    }
    json!({
        "file": grids.file,
        "format": grids.format,
        "usable_as": usable_as,
        "doubts": doubts(&grids.doubts),
        "variables": variables,
    })
}

fn variable_entries(variable: &VariableDescription) -> Value {
    match &variable.axes {
        // The size and the bounds are left out, since the grid's summary gives them in words.
        VariableAxes::Grid(grid) => json!({
            "long_name": variable.long_name,
            "units": variable.units,
            "height_m": variable.height_m,
            "grid": grid.summary,
            "depth": grid.depth.as_ref().map(one_line),
            "time": grid.time.as_ref().map(one_line),
        }),
        VariableAxes::Unreadable { reason } => json!({
            "long_name": variable.long_name,
            "units": variable.units,
            "height_m": variable.height_m,
            "unreadable": reason,
        }),
    }
}

fn vector_file_entries(vectors: &VectorFileDescription) -> Value {
    let mut layers = Map::new();
    for layer in &vectors.layers {
        layers.insert(one_line(&layer.name), json!(layer.contents));
    }
    let usable_as = if vectors.usable_as.is_empty() {
        json!("no input for certain; a pipeline can name it as any that suits its shapes")
    } else {
        json!(vectors.usable_as)
    };
    json!({
        "file": vectors.file,
        "format": vectors.format,
        "usable_as": usable_as,
        "doubts": doubts(&vectors.doubts),
        "layers": layers,
    })
}

fn doubts(doubts: &[String]) -> Option<String> {
    (!doubts.is_empty()).then(|| doubts.join("; "))
}

fn one_line(value: &impl serde::Serialize) -> String {
    text::brief("", &json!(value))
}

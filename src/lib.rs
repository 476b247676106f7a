//! Site screening for ocean thermal, wave, wind and solar plants: provider grids in, feasibility
//! GeoTIFFs out.
//!
//! Most people want the `seascreen` command. This library does the same from Rust:
//!
//! - [`Pipeline`] loads a pipeline file, and runs it, checks it or explains one of its cells;
//! - [`plant`] evaluates one plant under stated conditions;
//! - [`inspect`] and [`probe`] say what a file holds;
//! - [`finance`] is the cash-flow engine.
//!
//! Results are the JSON that the command prints. Later versions may add keys to it, and keep those
//! that it has.

mod atomic_file;
mod calendar;
mod cell;
mod cli;
mod error;
mod exclusion;
mod explain;
pub mod finance;
mod gdal_setup;
mod grid;
mod init;
mod input;
mod numerics;
mod output;
mod pipeline;
mod plan;
mod plant;
mod progress;
mod rank;
mod record;
mod reduce;
mod resource;
mod run;
mod screen;
mod sea;
mod settings;
mod table;
#[cfg(test)]
mod testing;
mod text;

pub use cli::command_line;
pub use error::{Error, Result};
pub use input::{Probe, inspect, probe};
pub use pipeline::Pipeline;
use plan::Plan;
use progress::NoProgress;
pub use run::RunOptions;
use serde_json::{Value, json};

impl Pipeline {
    /// Writes the rasters, tables, QGIS project and report. Returns what `summary.json` holds.
    pub fn run(&self, options: &RunOptions) -> Result<Value> {
        options.install(|| Ok(json!(run::run(&Plan::new(self)?, options, &NoProgress)?)))
    }

    /// Opens and checks every input, and describes the run, as `seascreen check --json` does.
    pub fn check(&self) -> Result<Value> {
        Ok(explain::describe(
            &Plan::new(self)?,
            rayon::current_num_threads(),
        ))
    }

    /// Explains the cell that holds a place, as `seascreen site --json` does.
    pub fn site(&self, lon: f64, lat: f64) -> Result<Value> {
        explain::explain_site(self, lon, lat, &NoProgress).map(Into::into)
    }
}

/// Evaluates one plant under stated conditions, as `seascreen plant --json` does.
///
/// `settings` is TOML: the plant's keys, `finance`, and conditions such as `warm_c`.
///
/// ```
/// let otec = seaexplain::plant("otec-closed", "preset = 'monroy-2017'\nwarm_c = 28\ncold_c = 4")?;
/// assert!((otec["lcoe_usd_per_mwh"].as_f64().unwrap() - 311.9).abs() < 0.1);
/// # Ok::<(), seaexplain::Error>(())
/// ```
pub fn plant(model: &str, settings: &str) -> Result<Value> {
    let mut keys: toml::Table = settings
        .parse()
        .map_err(|error| Error::input(format!("settings: {error}")))?;
    keys.insert("model".to_owned(), model.into());
    explain::evaluate(keys).map(Into::into)
}

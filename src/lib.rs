//! Site screening for ocean thermal, wave, wind and solar plants: provider grids in, feasibility
//! GeoTIFFs out.
//!
//! Most people want the `seascreen` command. This library does the same from Rust:
//!
//! - [`Pipeline`] loads a pipeline file, and runs it, checks it or explains one of its cells;
//! - [`plant()`] evaluates one plant under stated conditions;
//! - [`inspect()`] and [`probe`] say what a file holds;
//! - [`finance`] is the cash-flow engine.
//!
//! Results are the JSON that the command prints. Later versions may add keys to it, and keep those
//! that it has.

mod atlas;
mod atomic_file;
mod calendar;
mod cell;
mod cli;
mod conversions;
mod error;
mod exclusion;
mod explain;
mod fetch;
pub mod finance;
#[cfg(any(fuzzing, test))]
pub mod fuzzing;
mod gdal_setup;
mod grid;
mod grid_file;
mod init;
mod input;
mod nearshore;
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

use serde_json::{Value, json};

pub use crate::cli::command_line;
pub use crate::error::{Error, Result};
use crate::explain::{PlanDescription, SiteExplanation, StatedPlant};
use crate::grid::LonLat;
pub use crate::input::{Probe, inspect, probe};
pub use crate::pipeline::Pipeline;
use crate::plan::Plan;
use crate::progress::NoProgress;
pub use crate::run::RunOptions;

impl Pipeline {
    /// Writes the rasters, tables, QGIS project and report. Returns what `summary.json` holds.
    ///
    /// ```
    /// use seascreen::{Pipeline, RunOptions};
    ///
    /// // One square degree of the Pacific, off Guatemala.
    /// let region = "region.bbox = [-91, 12.5, -90, 13.5]";
    /// let pipeline = Pipeline::load_with("pipelines/guatemala.toml", &[region])?;
    /// let out = tempfile::tempdir()?;
    ///
    /// let summary = pipeline.run(&RunOptions::new(out.path()))?;
    ///
    /// assert!(summary["plants"]["otec"]["feasible_km2"].as_f64() > Some(0.0));
    /// assert!(out.path().join("otec/lcoe.tif").exists());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn run(&self, options: &RunOptions) -> Result<Value> {
        let summary = options.install(|| {
            let plan = Plan::new(self)?;
            run::run(&plan, options, &NoProgress)
        })?;
        Ok(json!(summary))
    }

    /// Opens and checks every input, and describes the run, as `seascreen check --json` does.
    ///
    /// ```
    /// let plan = seascreen::Pipeline::load("pipelines/guatemala.toml")?.check()?;
    ///
    /// assert_eq!(plan["grid"]["crs"], "EPSG:4326");
    /// assert_eq!(plan["plants"]["otec"]["model"], "otec-closed");
    /// println!("The run needs about {} MB.", plan["estimate"]["memory_mb"]);
    /// # Ok::<(), seascreen::Error>(())
    /// ```
    pub fn check(&self) -> Result<Value> {
        Ok(json!(PlanDescription::new(self)?))
    }

    /// Explains the cell that holds a place, as `seascreen site --json` does.
    ///
    /// The place is in degrees east and north. One that lies off the region's grid is an error.
    ///
    /// ```
    /// let pipeline = seascreen::Pipeline::load("pipelines/guatemala.toml")?;
    ///
    /// // The Pacific south of Puerto Quetzal is deep enough for a cold-water pipe.
    /// let site = pipeline.site(-90.5, 12.8)?;
    ///
    /// assert!(site["resource"]["depth_m"].as_f64() > Some(1000.0));
    /// assert_eq!(site["plants"]["otec"]["feasible"], true);
    /// # Ok::<(), seascreen::Error>(())
    /// ```
    pub fn site(&self, lon: f64, lat: f64) -> Result<Value> {
        let site = SiteExplanation::new(self, LonLat { lon, lat }, &NoProgress)?;
        Ok(json!(site))
    }
}

/// Evaluates one plant under stated conditions, as `seascreen plant --json` does.
///
/// `settings` is TOML: the plant's keys, `finance`, and conditions such as `warm_c`.
///
/// ```
/// let settings = "
///     preset = 'monroy-2017'
///     warm_c = 28
///     cold_c = 4
/// ";
/// let otec = seascreen::plant("otec-closed", settings)?;
///
/// assert!((otec["lcoe_usd_per_mwh"].as_f64().unwrap() - 311.9).abs() < 0.1);
/// # Ok::<(), seascreen::Error>(())
/// ```
pub fn plant(model: &str, settings: &str) -> Result<Value> {
    let mut keys = settings
        .parse::<toml::Table>()
        .map_err(|error| Error::input(format!("settings: {error}")).caused_by(error))?;
    keys.insert("model".to_owned(), model.into());
    Ok(json!(StatedPlant::evaluate(keys)?))
}

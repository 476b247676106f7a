//! `seascreen site`.

use std::path::{Path, PathBuf};

use clap::{ArgGroup, Args};
use gdal::vector::OGRwkbGeometryType::wkbPoint;
use serde_json::Value;

use super::explanation::{Showing, save, save_csv};
use super::progress::Watcher;
use super::{Loading, place, text};
use crate::error::{Error, Result};
use crate::explain::{explain_site, rank_points};
use crate::input::has_extension;
use crate::output::tables::Table;

/// Explain one cell, or rank a table of candidate sites
#[derive(Args)]
#[command(group(ArgGroup::new("where").required(true).args(["at", "points"])))]
#[command(
    after_help = "Examples:\n  seascreen site guatemala.toml --at -90.5,12.8 --sensitivity\n  seascreen site mexico.toml --points candidates.csv --out ranked.gpkg"
)]
pub(super) struct Site {
    #[command(flatten)]
    loading: Loading,
    /// The place, in decimal degrees
    #[arg(long, value_name = "LON,LAT", value_parser = place, allow_hyphen_values = true)]
    at: Option<(f64, f64)>,
    /// Candidates, as CSV or any vector file. The ranked table is printed as CSV
    #[arg(long, value_name = "FILE", conflicts_with_all = ["cash_flow", "sensitivity"])]
    points: Option<PathBuf>,
    /// Write the ranked table to this .csv or .gpkg file
    #[arg(long, value_name = "FILE", conflicts_with = "at")]
    out: Option<PathBuf>,
    #[command(flatten)]
    showing: Showing,
}

impl Site {
    pub(super) fn execute(self) -> Result<String> {
        let (pipeline, watcher) = (
            self.loading.load()?,
            Watcher::new(!std::io::IsTerminal::is_terminal(&std::io::stderr())),
        );
        let Some((lon, lat)) = self.at else {
            let points = self.points.as_deref().unwrap_or(Path::new(""));
            if let Some(out) = self.out.as_ref().filter(|out| {
                out.canonicalize()
                    .is_ok_and(|out| points.canonicalize().is_ok_and(|points| out == points))
            }) {
                return Err(Error::file(
                    out,
                    "it is the file of candidates itself. Choose another --out",
                ));
            }
            if let Some(out) = self.out.as_ref().filter(|out| {
                out.extension().is_some() && !has_extension(out, &["csv", "txt", "gpkg"])
            }) {
                return Err(Error::file(
                    out,
                    "the table is written as CSV or GeoPackage. Give a name that ends in .csv or .gpkg",
                ));
            }
            return self.print_table(rank_points(&pipeline, points, &watcher)?);
        };
        let mut site = explain_site(&pipeline, lon, lat, &watcher)?;
        watcher.warn_of(
            &site["warnings"]
                .as_array()
                .into_iter()
                .flatten()
                .filter_map(Value::as_str)
                .collect::<Vec<_>>(),
        );
        let plants = site["plants"].as_object().cloned().unwrap_or_default();
        self.showing
            .save_cash_flow(plants.iter().map(|(name, plant)| (name.as_str(), plant)))?;
        if self.showing.json {
            return Ok(text::json(site));
        }
        site.retain(|key, _| key != "plants" && key != "warnings");
        Ok(plants
            .iter()
            .fold(text::outline("", &site), |printed, (name, plant)| {
                printed + "\n" + &self.showing.text(name, plant)
            }))
    }

    fn print_table(&self, table: Table) -> Result<String> {
        match &self.out {
            Some(path) if has_extension(path, &["gpkg"]) => {
                let degrees = |value: &Value| value.as_f64().unwrap_or_default();
                let points: Vec<geo::Geometry> = table
                    .rows
                    .iter()
                    .map(|row| geo::Point::new(degrees(&row["lon"]), degrees(&row["lat"])).into())
                    .collect();
                save(path, |made| {
                    table.to_geopackage(made, "sites", wkbPoint, &points)
                })?;
            }
            Some(path) => save_csv(path, &table)?,
            None => {}
        }
        Ok(match &self.out {
            _ if self.showing.json => text::json(table.rows),
            Some(path) => format!("Wrote {} rows to {}\n", table.rows.len(), path.display()),
            None => String::from_utf8_lossy(&table.to_csv()).into_owned(),
        })
    }
}

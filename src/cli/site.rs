//! `seascreen site`.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use clap::{ArgGroup, Args};
use gdal::vector::OGRwkbGeometryType::wkbPoint;
use geo::{Geometry, Point};

use super::explanation::{Showing, heading, save, save_csv};
use super::progress::Watcher;
use super::{PipelineArgs, place, text};
use crate::error::{Error, Result};
use crate::explain::{PlantAtSite, RankedPoints, SiteExplanation};
use crate::grid::LonLat;
use crate::input::{InputSpec, has_extension};
use crate::pipeline::Pipeline;
use crate::settings::List;

/// Explain one cell, or rank a table of candidate sites
#[derive(Args)]
#[command(group(ArgGroup::new("where").required(true).args(["at", "points"])))]
#[command(after_help = "Examples:\n  \
    seascreen site guatemala.toml --at -90.5,12.8 --sensitivity\n  \
    seascreen site mexico.toml --points candidates.csv --out ranked.gpkg")]
pub(super) struct SiteCommand {
    #[command(flatten)]
    loading: PipelineArgs,
    /// The place, in decimal degrees
    #[arg(long, value_name = "LON,LAT", value_parser = place, allow_hyphen_values = true)]
    at: Option<LonLat>,
    /// Candidates, as CSV, a workbook or any vector file. The ranked table is printed as CSV
    #[arg(long, value_name = "FILE", conflicts_with_all = ["cash_flow", "sensitivity"])]
    points: Option<PathBuf>,
    /// The table's columns of longitude and latitude, or of easting and northing
    #[arg(long, value_name = "X,Y", value_delimiter = ',', conflicts_with = "at")]
    columns: Option<Vec<String>>,
    /// The CRS of the table's coordinates, such as EPSG:32614 or "UTM 14N"
    #[arg(long, value_name = "CRS", conflicts_with = "at")]
    crs: Option<String>,
    /// The sheet of the workbook, or the layer of the vector file
    #[arg(long, value_name = "NAME", conflicts_with = "at")]
    layer: Option<String>,
    /// Write the ranked table to this .csv or .gpkg file
    #[arg(long, value_name = "FILE", conflicts_with = "at")]
    out: Option<PathBuf>,
    #[command(flatten)]
    showing: Showing,
}

impl SiteCommand {
    pub(super) fn execute(self) -> Result<String> {
        let pipeline = self.loading.load()?;
        // The command is short, so its progress is worth showing only to someone who is watching.
        let is_quiet = !std::io::stderr().is_terminal();
        let watcher = Watcher::new(is_quiet);

        match (self.at, &self.points) {
            (Some(place), _) => self.explain_place(&pipeline, place, &watcher),
            (None, Some(points)) => self.rank_points(&pipeline, points, &watcher),
            (None, None) => unreachable!("clap requires either --at or --points"),
        }
    }

    fn explain_place(
        &self,
        pipeline: &Pipeline,
        place: LonLat,
        watcher: &Watcher,
    ) -> Result<String> {
        let site = SiteExplanation::new(pipeline, place, watcher)?;
        watcher.warn_all(&site.warnings);

        let mut explained = Vec::new();
        for (name, plant) in &site.plants {
            if let PlantAtSite::Explained(explanation) = plant {
                explained.push((name.as_str(), explanation.as_ref()));
            }
        }
        self.showing.save_cash_flows(&explained)?;

        if self.showing.json {
            return Ok(text::json(&site));
        }
        let mut printed = text::outline("", &text::fields_of(&site.cell));
        for (name, plant) in &site.plants {
            printed += "\n";
            printed += &match plant {
                PlantAtSite::Explained(explanation) => self.showing.text(name, explanation, &[]),
                PlantAtSite::OutsideRegion(feasibility) => heading(name, feasibility) + "\n\n",
            };
        }
        Ok(printed)
    }

    fn rank_points(&self, pipeline: &Pipeline, points: &Path, watcher: &Watcher) -> Result<String> {
        if let Some(out) = &self.out {
            check_destination(out, points)?;
        }
        let spec = InputSpec {
            path: Some(List(vec![points.to_string_lossy().into_owned()])),
            columns: self.columns.clone().map(List),
            crs: self.crs.clone(),
            layer: self.layer.clone(),
            keeps_unplaced_rows: true,
            ..InputSpec::default()
        };
        let spec = spec.with_sheet_as_layer()?;
        let ranked = RankedPoints::new(pipeline, &spec, watcher)?;
        if let Some(out) = &self.out {
            save_points(out, &ranked)?;
        }

        let table = &ranked.table;
        if self.showing.json {
            return Ok(text::json(&table.rows));
        }
        Ok(match &self.out {
            Some(out) => format!("Wrote {} rows to {}\n", table.rows.len(), out.display()),
            None => String::from_utf8_lossy(&table.to_csv()).into_owned(),
        })
    }
}

/// Refuses an `--out` that would destroy the file of `points`, or whose name promises another
/// format.
fn check_destination(out: &Path, points: &Path) -> Result<()> {
    if let Ok(real_out) = out.canonicalize()
        && let Ok(real_points) = points.canonicalize()
        && real_out == real_points
    {
        return Err(Error::file(
            out,
            "it is the file of candidates itself. Choose another --out",
        ));
    }
    if out.extension().is_some() && !has_extension(out, &["csv", "txt", "gpkg"]) {
        return Err(Error::file(
            out,
            "the table is written as CSV or GeoPackage. Give a name that ends in .csv or .gpkg",
        ));
    }
    Ok(())
}

fn save_points(out: &Path, ranked: &RankedPoints) -> Result<()> {
    if !has_extension(out, &["gpkg"]) {
        return save_csv(out, &ranked.table);
    }

    let mut points = Vec::new();
    for place in &ranked.places {
        let point = match place {
            Some(place) => Point::new(place.lon, place.lat),
            // This is how a GeoPackage stores an empty point.
            None => Point::new(f64::NAN, f64::NAN),
        };
        points.push(Geometry::from(point));
    }
    save(out, |draft| {
        ranked
            .table
            .to_geopackage(draft, "sites", wkbPoint, &points)
    })
}

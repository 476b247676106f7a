//! What a run leaves behind: rasters, tables, the QGIS project and the report.

pub(crate) mod cog;
mod crs;

mod folder;
mod legend;
pub(crate) mod qgis;
mod raster;
pub(crate) mod report;

mod summary;
pub(crate) mod tables;

pub(crate) use crs::Crs;
pub(crate) use folder::{Folder, Shard};
pub(crate) use legend::Legend;
pub(crate) use raster::{Class, Raster};
pub(crate) use summary::{Notices, PlantSummary, Removed, Site, Summary, ZoneSummary};

pub(crate) const SUMMARY: &str = "summary.json";
pub(crate) const REPORT: &str = "report.html";
pub(crate) const PROJECT: &str = "project.qgs";
pub(crate) const SITES_CSV: &str = "sites.csv";
pub(crate) const SITES_GPKG: &str = "sites.gpkg";
pub(crate) const COASTLINE: &str = "coastline.gpkg";
pub(crate) const SUPPLY_CURVE: &str = "supply_curve.csv";
pub(crate) const TOTALS: &str = "totals.csv";
/// The files that every run writes.
pub(crate) const ALWAYS: [&str; 8] = [
    REPORT,
    PROJECT,
    SITES_CSV,
    SITES_GPKG,
    SUPPLY_CURVE,
    TOTALS,
    COASTLINE,
    SUMMARY,
];

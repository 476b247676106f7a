//! What a run leaves behind: rasters, tables, the QGIS project and the report.

mod area;
pub(crate) mod cog;
mod crs;
mod cyclones;
mod folder;
mod legend;
mod nearshore;
mod potential;
pub(crate) mod qgis;
mod raster;
pub(crate) mod report;
mod site;
mod summary;
pub(crate) mod tables;
mod unit;

pub(crate) use area::{CandidateArea, CycloneHazard, Spread};
pub(crate) use crs::Crs;
pub(crate) use cyclones::{CycloneSummary, PlantCyclones};
pub(crate) use folder::{Folder, Shard};
pub(crate) use legend::Legend;
pub(crate) use nearshore::NearshoreStatus;
pub(crate) use potential::{IncomingPower, PotentialUnder};
pub(crate) use raster::{Class, Raster};
pub(crate) use site::{NearestHarbour, Site, SiteFacts, SiteRecord};
pub(crate) use summary::{
    CheapestArea, Notices, OutputGridDescription, PlantSummary, RemovedArea, Summary, SupplyStep,
    ZoneSummary,
};

/// The folder of the rasters that belong to no plant. Each plant's folder has the plant's name.
pub(crate) const RESOURCE_FOLDER: &str = "resource";
/// The raster that compares the plants lies in the output folder itself.
pub(crate) const TOP_FOLDER: &str = "";
/// The name of each plant's raster of feasibility and reasons.
const FEASIBILITY_RASTER: &str = "feasibility";

/// The item of metadata in which a raster or a GeoPackage has the caveats on the run's inputs.
pub(crate) const CAVEAT_ITEM: &str = "DATA_CAVEAT";

pub(crate) const SUMMARY: &str = "summary.json";
pub(crate) const REPORT: &str = "report.html";
pub(crate) const PROJECT: &str = "project.qgs";
pub(crate) const SITES_CSV: &str = "sites.csv";
pub(crate) const SITES_GPKG: &str = "sites.gpkg";
pub(crate) const AREAS_CSV: &str = "areas.csv";
pub(crate) const AREAS_GPKG: &str = "areas.gpkg";
pub(crate) const COASTLINE: &str = "coastline.gpkg";
pub(crate) const SUPPLY_CURVE: &str = "supply_curve.csv";
pub(crate) const TOTALS: &str = "totals.csv";

/// The files that every run writes.
pub(crate) const ALWAYS: [&str; 10] = [
    REPORT,
    PROJECT,
    SITES_CSV,
    SITES_GPKG,
    AREAS_CSV,
    AREAS_GPKG,
    SUPPLY_CURVE,
    TOTALS,
    COASTLINE,
    SUMMARY,
];

/// A raster that has been written, and the legend that its values call for.
pub(crate) struct StyledRaster<'a> {
    pub(crate) raster: &'a Raster,
    pub(crate) legend: Legend,
}

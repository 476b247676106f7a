//! From screened tiles to the files of the output folder.
//!
//! Every file is first staged out of sight, and all are published together at the end.

use gdal::vector::OGRwkbGeometryType::{wkbLineString, wkbMultiPolygon, wkbPoint};
use geo::{Geometry, LineString, Point};
use rayon::prelude::*;

use super::tile_results::{TileResults, TiledRaster};
use super::{areas, cyclones, maps, messages, parts, ranked, summarise};
use crate::error::Result;
use crate::output::cog::{self, PreviousRaster, WrittenRaster};
use crate::output::tables::OutputTable;
use crate::output::{self, Folder, Legend, StyledRaster, Summary, qgis, report};
use crate::plan::Plan;
use crate::plant::{assumptions, results};
use crate::progress::Progress;
use crate::screen::terrain::Terrain;

/// Writes every file of a run, and returns what the run found.
pub(super) fn publish(
    plan: &Plan,
    terrain: &Terrain,
    results: &TileResults,
    folder: &Folder,
    progress: &dyn Progress,
) -> Result<Summary> {
    let rasters = plan.rasters();
    let tiled = results.by_raster(&rasters);
    let mut summary = summarise::summarise(plan, terrain, &results.tally(plan), &tiled)
        .map_err(|error| plan.pipeline.locate(error))?;

    let written = stage_rasters(plan, &tiled, folder, progress)?;
    let mut styled = Vec::new();
    for (raster, written) in rasters.iter().zip(&written) {
        let legend = Legend::new(raster, &written.statistics);
        styled.push(StyledRaster { raster, legend });
    }

    progress.begin("Ranking sites and writing the report", 0);
    let sites_by_plant = ranked::best_sites(plan, terrain, results, &tiled)?;
    for (plant, sites) in summary.plants.iter_mut().zip(sites_by_plant) {
        let best_site = sites.first().filter(|_| plant.best_usd_per_mwh.is_some());
        let capacity_kw = best_site.and_then(|site| site.record.figure(&results::CAPACITY));
        plant.assumptions.extend(capacity_kw.map(assumptions::size));
        plant.sites = sites;
    }
    areas::add_to(&mut summary, plan, terrain, results, &tiled)?;
    cyclones::add_to(&mut summary, plan, results, &tiled);

    let coast = maps::coast(plan, terrain);
    stage_tables(plan, &summary, folder)?;
    stage_areas(plan, &summary, folder)?;
    stage_coastline(plan, &coast, folder)?;
    stage_for_qgis(plan, &summary, &styled, folder)?;

    let pictures = maps::stage_maps(plan, terrain, &summary, &styled, &coast, folder)?;
    let report = report::document(&summary, &pictures, plan.pipeline.heading.language);
    folder.stage(output::REPORT, report)?;
    let summary_json = serde_json::json!(summary);
    folder.stage(output::SUMMARY, format!("{summary_json:#}\n"))?;

    let edited_files = folder.publish(&summary.files)?;
    // These two records only save work next time, and the results stand without them.
    let _ = PreviousRaster::record(folder, &rasters, &written);
    let _ = parts::mark_merged(plan, folder);

    // The plan's own notices were given before the run began.
    for notice in &summary.notices.all[plan.notices.len()..] {
        progress.warn(notice);
    }
    for path in edited_files {
        progress.warn(&messages::edited_result_kept(&path.display().to_string()));
    }
    Ok(summary)
}

fn stage_rasters(
    plan: &Plan,
    rasters: &[TiledRaster],
    folder: &Folder,
    progress: &dyn Progress,
) -> Result<Vec<WrittenRaster>> {
    progress.begin("Writing rasters", rasters.len() as u64);
    let region = &plan.region;

    // Rasters differ widely in the work that they take, so each is a task of its own.
    let tasks = rasters.par_iter().with_max_len(1);
    tasks
        .map(|TiledRaster { raster, tiles }| {
            let written = cog::write(folder, raster, &region.grid, &region.crs, tiles)?;
            progress.advance(1);
            Ok(written)
        })
        .collect()
}

fn stage_tables(plan: &Plan, summary: &Summary, folder: &Folder) -> Result<()> {
    let sites = OutputTable::of_sites(summary).with_caveat(plan.data_caveat());
    folder.stage(output::SITES_CSV, sites.to_csv())?;
    folder.stage(
        output::SUPPLY_CURVE,
        OutputTable::of_supply(summary).to_csv(),
    )?;
    folder.stage(output::TOTALS, OutputTable::of_totals(summary).to_csv())?;

    // The points take the grid's own longitudes, so that they lie on the rasters across 180°.
    let mut points = Vec::new();
    for site in summary.plants.iter().flat_map(|plant| &plant.sites) {
        let lon = plan.region.grid.longitude(site.lon);
        points.push(Geometry::from(Point::new(lon, site.lat)));
    }
    let path = folder.staged(output::SITES_GPKG)?;
    sites.to_geopackage(&path, "sites", wkbPoint, &points)
}

fn stage_areas(plan: &Plan, summary: &Summary, folder: &Folder) -> Result<()> {
    let table = OutputTable::of_areas(summary).with_caveat(plan.data_caveat());
    folder.stage(output::AREAS_CSV, table.to_csv())?;

    let areas = summary.plants.iter().flat_map(|plant| &plant.areas);
    let outlines: Vec<Geometry> = areas.map(|area| area.outline.clone().into()).collect();
    let path = folder.staged(output::AREAS_GPKG)?;
    table.to_geopackage(&path, "areas", wkbMultiPolygon, &outlines)
}

fn stage_coastline(plan: &Plan, coast: &[LineString], folder: &Folder) -> Result<()> {
    let lines: Vec<Geometry> = coast.iter().cloned().map(Geometry::from).collect();
    let path = folder.staged(output::COASTLINE)?;
    let table = OutputTable::without_columns(lines.len()).with_caveat(plan.data_caveat());
    table.to_geopackage(&path, "coastline", wkbLineString, &lines)
}

fn stage_for_qgis(
    plan: &Plan,
    summary: &Summary,
    rasters: &[StyledRaster],
    folder: &Folder,
) -> Result<()> {
    let language = plan.pipeline.heading.language;
    for styled in rasters {
        let raster = styled.raster;
        folder.stage(&raster.path("qml"), qgis::style(styled, language))?;
        if raster.has_classes() {
            folder.stage(&raster.path("tif.aux.xml"), qgis::category_names(raster))?;
        }
    }

    let region = &plan.region;
    let project = qgis::project(summary, rasters, &region.grid, &region.crs, language)?;
    folder.stage(output::PROJECT, project)
}

//! From screened tiles to the files of the output folder.

use gdal::vector::OGRwkbGeometryType::{wkbLineString, wkbPoint};
use geo::{Geometry, LineString, Point};
use rayon::prelude::*;

use super::{messages, parts, ranked, summarise};
use crate::error::Result;
use crate::input::vector::rings;
use crate::output::cog::{self, PreviousRaster, Spool, Tiles, Written};
use crate::output::report::{self, Base, MapSheet, Picture};
use crate::output::tables::Table;
use crate::output::{self, Crs, Folder, Legend, Raster, Shard, Summary, qgis};
use crate::plan::Plan;
use crate::progress::Progress;
use crate::screen::fields::Fields;
use crate::screen::tally::Tally;
use crate::screen::terrain::Terrain;
use crate::screen::tiles::Screened;
use crate::sea::chained;

/// Lends the reductions of one shard's band.
pub(crate) type WithFields<'a> =
    &'a dyn Fn(Shard, &mut dyn FnMut(&Fields) -> Result<()>) -> Result<()>;

/// Every tile of a run, however it was cut.
pub(crate) struct TileResults<'a> {
    pub(crate) screened: Vec<Screened>,
    pub(crate) spools: &'a [Spool],
    pub(crate) earlier: &'a [Option<PreviousRaster>],
    pub(crate) shards: usize,
    pub(crate) with_fields: WithFields<'a>,
}

pub(crate) fn finish(
    plan: &Plan,
    terrain: &Terrain,
    results: &TileResults,
    folder: &Folder,
    progress: &dyn Progress,
) -> Result<Summary> {
    let (rasters, region) = (plan.rasters(), &plan.region);
    let tiles_of = |(at, raster): (usize, &Raster)| Tiles {
        stored: results
            .screened
            .iter()
            .map(|tile| tile.stored[at])
            .collect(),
        as_classes: raster.has_classes(),
        spools: results.spools,
        earlier: results.earlier.get(at).and_then(Option::as_ref),
    };
    let tiles: Vec<Tiles> = rasters.iter().enumerate().map(tiles_of).collect();
    let mut tally = Tally::new(plan.plants.len());
    results
        .screened
        .iter()
        .for_each(|tile| tally.add(&tile.tally));
    let mut summary = summarise::summarise(plan, terrain, &tally, &rasters, &tiles)
        .map_err(|error| plan.pipeline.locate(error))?;

    progress.begin("Writing rasters", rasters.len() as u64);
    let write = |(raster, tiles): (&Raster, &Tiles)| {
        cog::write(folder, raster, &region.grid, &region.crs, tiles)
            .inspect(|_| progress.advance(1))
    };
    let written: Vec<Written> = rasters
        .par_iter()
        .zip(&tiles)
        .with_max_len(1)
        .map(write)
        .collect::<Result<_>>()?;
    let styled: Vec<(&Raster, Legend)> = rasters
        .iter()
        .zip(&written)
        .map(|(raster, written)| (raster, Legend::new(raster, &written.statistics)))
        .collect();

    progress.begin("Ranking sites and writing the report", 0);
    for (plant, sites) in summary.plants.iter_mut().zip(ranked::best_sites(
        plan, terrain, results, &rasters, &tiles,
    )?) {
        plant.sites = sites;
    }
    let coast = coast(plan, terrain);
    stage_tables(plan, &summary, &coast, folder)?;
    stage_for_qgis(plan, &summary, &styled, folder)?;
    stage_report(plan, terrain, &summary, &styled, &coast, folder)?;
    folder.stage(
        output::SUMMARY,
        format!("{:#}\n", serde_json::json!(summary)),
    )?;

    let kept = folder.publish(&summary.files)?;
    // These only save work, and the results stand without them.
    let _ =
        PreviousRaster::record(folder, &rasters, &written).and(parts::mark_merged(plan, folder));
    summary.notices.all[plan.notices.len()..]
        .iter()
        .for_each(|warning| progress.warn(warning));
    for path in kept {
        progress.warn(&messages::edited_result_kept(&path.display().to_string()));
    }
    Ok(summary)
}

/// The user's coastline if there is one, or else the bathymetry's.
fn coast(plan: &Plan, terrain: &Terrain) -> Vec<LineString> {
    // A projected grid has corners outside the region.
    let grid = &plan.region.grid;
    let bounds = if grid.is_projected() {
        plan.bounds().widened_deg(3.0, 3.0)
    } else {
        plan.bounds()
    };
    let edges = match &plan.inputs.coastline {
        Some(coastline) => coastline.shore(bounds, 0.0),
        None => terrain.sea.outline(bounds),
    };
    let beside_grid = |[from, to]: [geo::Coord; 2]| {
        let shift = geo::Coord {
            x: grid.longitude(from.x) - from.x,
            y: 0.0,
        };
        [from + shift, to + shift]
    };
    chained(edges.into_iter().map(beside_grid).collect())
}

fn stage_tables(
    plan: &Plan,
    summary: &Summary,
    coast: &[LineString],
    folder: &Folder,
) -> Result<()> {
    let sites = Table::of_sites(summary);
    folder.stage(output::SITES_CSV, sites.to_csv())?;
    folder.stage(output::SUPPLY_CURVE, Table::of_supply(summary).to_csv())?;
    folder.stage(output::TOTALS, Table::of_totals(summary).to_csv())?;
    let points = summary
        .plants
        .iter()
        .flat_map(|plant| &plant.sites)
        .map(|site| Point::new(plan.region.grid.longitude(site.lon), site.lat).into());
    sites.to_geopackage(
        &folder.staged(output::SITES_GPKG)?,
        "sites",
        wkbPoint,
        &points.collect::<Vec<Geometry>>(),
    )?;
    let lines: Vec<Geometry> = coast.iter().cloned().map(Geometry::from).collect();
    Table::new(&[], lines.iter().map(|_| serde_json::json!({}))).to_geopackage(
        &folder.staged(output::COASTLINE)?,
        "coastline",
        wkbLineString,
        &lines,
    )
}

fn stage_for_qgis(
    plan: &Plan,
    summary: &Summary,
    styled: &[(&Raster, Legend)],
    folder: &Folder,
) -> Result<()> {
    let language = plan.pipeline.heading.language;
    for (raster, legend) in styled {
        folder.stage(&raster.path("qml"), qgis::style(raster, legend, language))?;
        if raster.has_classes() {
            folder.stage(&raster.path("tif.aux.xml"), qgis::category_names(raster))?;
        }
    }
    folder.stage(
        output::PROJECT,
        qgis::project(
            summary,
            styled,
            &plan.region.grid,
            [&plan.region.crs, &Crs::lon_lat()?],
            language,
        ),
    )
}

fn stage_report(
    plan: &Plan,
    terrain: &Terrain,
    summary: &Summary,
    styled: &[(&Raster, Legend)],
    coast: &[LineString],
    folder: &Folder,
) -> Result<()> {
    let language = plan.pipeline.heading.language;
    let boundary: Vec<&LineString> = plan
        .region
        .boundary
        .iter()
        .flat_map(|areas| areas.polygons().flat_map(rings))
        .collect();
    let is_sea = |lon, lat| terrain.sea.holds(lon, lat);
    let base = Base::new(&plan.region.grid, &is_sea, coast, &boundary, language)?;
    let draw = |(raster, legend, path): (&'_ Raster, &Legend, String)| {
        let staged = folder.staged(&raster.path("tif"))?;
        let mut values = cog::preview(
            &if staged.exists() {
                staged
            } else {
                folder.published(&raster.path("tif"))
            },
            base.cells,
        )?;
        if raster.folder.is_empty() {
            // Where no plant is feasible, the ground shows.
            values
                .iter_mut()
                .filter(|code| **code == 0.0)
                .for_each(|code| *code = f32::NAN);
        }
        let plant = summary
            .plants
            .iter()
            .find(|plant| plant.name == raster.folder);
        let title = plant.map_or(raster.title(language), |plant| {
            format!("{}: {}", plant.name, raster.title(language))
        });
        let sites = plant
            .filter(|_| !raster.has_classes())
            .map_or(&[][..], |plant| &plant.sites);
        let png = base.draw(
            &MapSheet {
                title: title.clone(),
                unit: raster.unit_in(language),
                legend,
                values: &values,
                sites,
            },
            language,
        )?;
        folder.stage(&path, &png)?;
        Ok(Picture {
            folder: raster.folder.clone(),
            name: raster.name,
            title,
            png,
        })
    };
    let mapped = styled
        .par_iter()
        .filter_map(|(raster, legend)| Some((*raster, legend, raster.map_path()?)));
    let pictures: Vec<Picture> = mapped.map(draw).collect::<Result<_>>()?;
    folder.stage(output::REPORT, report::page(summary, &pictures, language))
}

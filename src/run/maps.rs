//! The maps of the report, drawn from the rasters that a run has just written.

use geo::{Coord, LineString};
use rayon::prelude::*;

use crate::error::Result;
use crate::input::vector::rings;
use crate::output::report::{BaseMap, MapSheet, Picture};
use crate::output::{Folder, Raster, StyledRaster, Summary, TOP_FOLDER, cog};
use crate::plan::Plan;
use crate::screen::terrain::Terrain;
use crate::sea::join_edges;
use crate::text::Language;

/// A projected grid has corners outside the region, so its coast is drawn this much further out.
const PROJECTED_MARGIN_DEG: f64 = 3.0;
/// The code in `best_technology.tif` of a cell in which no plant is feasible.
const NO_PLANT_CODE: f32 = 0.0;

/// The user's coastline if there is one, or else the bathymetry's, in the grid's own longitudes.
pub(super) fn coast(plan: &Plan, terrain: &Terrain) -> Vec<LineString> {
    let grid = &plan.region.grid;
    let mut bounds = plan.bounds();
    if grid.is_projected() {
        bounds = bounds.widened_deg(PROJECTED_MARGIN_DEG, PROJECTED_MARGIN_DEG);
    }
    let mut edges = match &plan.inputs.coastline {
        Some(coastline) => coastline.shore(bounds, 0.0),
        None => terrain.sea.outline(bounds),
    };

    // Both ends of an edge move by the same whole turns, so that no edge spans the globe.
    for [from, to] in &mut edges {
        let shift = Coord {
            x: grid.longitude(from.x) - from.x,
            y: 0.0,
        };
        *from = *from + shift;
        *to = *to + shift;
    }
    join_edges(edges)
}

/// Draws each raster that the report has a map of, and stages each map as a PNG too.
pub(super) fn stage_maps<'a>(
    plan: &Plan,
    terrain: &Terrain,
    summary: &Summary,
    rasters: &[StyledRaster<'a>],
    coast: &[LineString],
    folder: &Folder,
) -> Result<Vec<Picture<'a>>> {
    let language = plan.pipeline.heading.language;
    let mut boundary = Vec::new();
    if let Some(areas) = &plan.region.boundary {
        boundary.extend(areas.polygons().flat_map(rings).flat_map(without_seam));
    }
    let boundary = Vec::from_iter(&boundary);
    let is_sea = |lon, lat| terrain.sea.is_sea(lon, lat);
    let atlas = MapDrawer {
        base: BaseMap::new(&plan.region.grid, &is_sea, coast, &boundary, language)?,
        summary,
        folder,
        language,
    };

    rasters
        .par_iter()
        .filter_map(|styled| {
            let path = styled.raster.map_path()?;
            let is_wanted = summary.files.contains(&path);
            is_wanted.then(|| atlas.stage_map(styled, &path))
        })
        .collect()
}

/// The parts of a ring, without its edges along 180°. A zone is only cut there, and does not end.
fn without_seam(ring: &LineString) -> impl Iterator<Item = LineString> {
    let is_on_seam = |coord: &Coord| coord.x.abs() == 180.0;
    let parts = ring
        .0
        .chunk_by(move |from, to| !(is_on_seam(from) && is_on_seam(to)));
    parts.map(|part| LineString(part.to_vec()))
}

/// What all the maps of a run are drawn from.
struct MapDrawer<'a> {
    base: BaseMap<'a>,
    summary: &'a Summary,
    folder: &'a Folder,
    language: Language,
}

impl MapDrawer<'_> {
    fn stage_map<'a>(&self, styled: &StyledRaster<'a>, path: &str) -> Result<Picture<'a>> {
        let raster = styled.raster;
        let mut title = raster.title(self.language);
        if let Some(cyclones) = &self.summary.cyclones
            && raster.is_cyclone_wind()
        {
            title = cyclones.map_title().get(self.language).to_owned();
        }
        let mut sites: &[_] = &[];
        let mut areas: &[_] = &[];
        let mut plants = self.summary.plants.iter();
        if let Some(plant) = plants.find(|plant| plant.name == raster.folder) {
            title = format!("{}: {title}", plant.name);
            if !raster.has_classes() {
                sites = &plant.sites;
                areas = &plant.areas;
            }
        }

        let sheet = MapSheet {
            title: title.clone(),
            unit: raster.unit_in(self.language),
            legend: &styled.legend,
            values: &self.shown_values(raster)?,
            sites,
            areas,
            caveats: &self.summary.data_caveats,
        };
        let png = self.base.draw(&sheet, self.language)?;
        self.folder.stage(path, &png)?;
        Ok(Picture { raster, title, png })
    }

    /// A raster's values at the resolution of the map, with NaN where the ground is to show.
    fn shown_values(&self, raster: &Raster) -> Result<Vec<f32>> {
        // A raster that is the same as the last run's has not been staged again.
        let name = raster.path("tif");
        let mut path = self.folder.staged(&name)?;
        if !path.exists() {
            path = self.folder.published(&name);
        }

        let mut values = cog::preview(&path, self.base.cells)?;
        if raster.folder == TOP_FOLDER {
            for code in &mut values {
                if *code == NO_PLANT_CODE {
                    *code = f32::NAN;
                }
            }
        }
        Ok(values)
    }
}

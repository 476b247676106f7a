//! Checking that the land of a pipeline is where the bathymetry has land.

use super::sign::CONTRADICTING_SHARE;
use super::{Plan, messages};
use crate::error::Result;
use crate::grid::earth;
use crate::grid::runs::RunLengthMask;
use crate::input::ReliefSample;
use crate::input::kinds::COASTLINE;
use crate::text::Notice;

/// No shore is misplaced so far that most of the land lies past the shelf, which ends here.
const DEEP_WATER_M: f32 = 200.0;
/// A bathymetry may lack an island of up to this area.
const MISSING_ISLAND_KM2: f64 = 1000.0;
/// A coarse one may lack an island of up to this many cells.
const MISSING_ISLAND_CELLS: f64 = 25.0;
/// An area is nearly all sea if this share of it is.
const NEARLY_ALL: f64 = 0.9;

/// The cells of a sample on one side of a coastline.
#[derive(Default)]
struct Side {
    land: usize,
    water: usize,
    deep: usize,
    water_km2: f64,
}

impl Side {
    fn share(&self, cells: usize) -> f64 {
        cells as f64 / (self.land + self.water).max(1) as f64
    }
}

/// Fails if the coastline's polygons lie mostly over the sea, as those of a maritime zone do.
pub(super) fn check_coastline(plan: &Plan, sample: &ReliefSample) -> Result<()> {
    let Some(coastline) = &plan.inputs.coastline else {
        return Ok(());
    };
    // The atlas's coast is in its place, so any fault is the bathymetry's, which is judged later.
    if plan.inputs.provenance.is_atlas(COASTLINE.key) {
        return Ok(());
    }
    // A made-up study may draw all its land on a flat floor.
    if sample.has_flat_floor() && sample.count(|z| z >= 0.0 || z.is_nan()) == 0 {
        return Ok(());
    }

    let bathymetry = &plan.inputs.bathymetry;
    let grid = bathymetry.source_grid();
    let cell_km2 = earth::cell_area_km2(plan.bounds().middle().lat, grid.x.step(), grid.y.step());
    let island_km2 = MISSING_ISLAND_KM2.max(MISSING_ISLAND_CELLS * cell_km2);
    // The atolls of an archipelago add up to a large area, and a bathymetry may lack them all.
    let drawn = sample.cover(coastline.land_larger_than(island_km2));
    let mut inside = Side::default();
    let mut outside = Side::default();
    for cell in sample.cells() {
        let side = if drawn.contains(cell.offset) {
            &mut inside
        } else {
            &mut outside
        };
        if cell.elevation_m < 0.0 {
            side.water += 1;
            side.deep += usize::from(cell.elevation_m < -DEEP_WATER_M);
            side.water_km2 += cell_km2 * sample.cells_per_sample();
        } else {
            side.land += 1;
        }
    }

    let is_wet = inside.share(inside.water) >= NEARLY_ALL;
    let is_island = inside.water_km2 <= island_km2;
    let misses_land = is_wet && outside.land > inside.land && !is_island;
    let is_over_deep_water = inside.share(inside.deep) > 0.5 && !is_island;
    if !is_over_deep_water && !misses_land {
        return Ok(());
    }

    let mut message = format!(
        "its polygons are taken for land, but {:.0} % of their area is sea in the bathymetry, and \
         {:.0} % is deeper than {DEEP_WATER_M} m. If they are a zone at sea, such as an EEZ, move \
         the file to `boundary` under [region], and give polygons of the land here or none",
        100.0 * inside.share(inside.water),
        100.0 * inside.share(inside.deep),
    );
    if outside.share(outside.land) >= CONTRADICTING_SHARE {
        let opposite = bathymetry.sign.opposite();
        message += &format!(
            ". If they are the land, the bathymetry counts the other way: give it `positive = \
             \"{opposite}\"`"
        );
    }
    Err(coastline.land.error(&message).under("inputs.coastline"))
}

/// A notice for each plant on land, if the region is nearly all sea.
pub(super) fn of_land_plants(plan: &Plan) -> Result<Vec<Notice>> {
    let plants = plan.plants.iter().map(|planned| &planned.plant);
    let on_land: Vec<_> = plants.filter(|plant| plant.is_on_land()).collect();
    if on_land.is_empty() {
        return Ok(Vec::new());
    }

    let sea_share = sea_share(plan)?;
    let mut notices = Vec::new();
    if sea_share >= NEARLY_ALL {
        for plant in on_land {
            notices.push(messages::land_plant_at_sea(100.0 * sea_share).about(&plant.name));
        }
    }
    Ok(notices)
}

/// The share of the region that lies below sea level and outside the coastline.
fn sea_share(plan: &Plan) -> Result<f64> {
    let sample = plan.inputs.bathymetry.sample(plan.bounds())?;
    let boundary = plan.region.boundary.as_ref();
    let in_boundary = boundary.map(|boundary| sample.cover(boundary.polygons()));
    let coastline = plan.inputs.coastline.as_ref();
    let drawn = coastline.map(|coastline| sample.cover(coastline.land.polygons()));

    let mut cells = 0;
    let mut sea_cells = 0;
    for cell in sample.cells() {
        let holds_cell = |mask: &RunLengthMask| mask.contains(cell.offset);
        if in_boundary.as_ref().is_none_or(holds_cell) {
            let is_sea = cell.elevation_m < 0.0 && !drawn.as_ref().is_some_and(holds_cell);
            cells += 1;
            sea_cells += usize::from(is_sea);
        }
    }
    Ok(sea_cells as f64 / f64::from(cells.max(1)))
}

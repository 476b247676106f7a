//! Regions that are too small for the cells of the built-in atlas.
//!
//! Such a region may hold no cell's centre at all. Its cells are divided here, and not by a setting
//! in the pipeline, so that a finer bathymetry brings its own cells as soon as it takes over.

use crate::atlas::RELIEF_STEP_DEG;
use crate::error::Result;
use crate::grid::{Bounds, LonLat, OutputGrid, PolygonSet, SourceGrid};
use crate::input::vector::Vectors;
use crate::pipeline::RegionSettings;
use crate::text::{Notice, notices};

/// A region of fewer of the atlas's cells than this has them divided.
const MIN_ATLAS_CELLS: f64 = 25.0;
/// They are divided until it has about this many, which is enough to show its outline.
const DIVIDED_CELLS: f64 = 400.0;
/// They are never divided into more parts a side than this, which are about 10 m long.
const MAX_DIVISIONS: f64 = 1000.0;
/// A box of more of the atlas's cells than this is not looked at, since no country in one is small.
const MAX_BOX_CELLS: f64 = 2500.0;

/// A lattice has at least this many points along the longer side of its box.
const MIN_LATTICE_SIDE: f64 = 256.0;
/// Its spacing is no more than the atlas's, unless it would then have more points than this.
const MAX_LATTICE_POINTS: f64 = 1e6;
/// This spacing is about a metre. A smaller box may hold no point.
const MIN_LATTICE_STEP_DEG: f64 = 1e-5;

notices! {
    fn region_below_atlas_cells(cells: usize) -> Caveat {
        en: "it is no larger than {cells} of the atlas's cells, which are divided only to draw its \
             outline. The maps show the climate around it, but its own depths, areas and sites are \
             not known. `seascreen fetch` brings cells of about 450 m",
        es: "no es mayor que {cells} celda(s) del atlas, que se dividen solo para dibujar su \
             contorno. Los mapas muestran el clima de su entorno, pero no se conocen sus propias \
             profundidades, áreas ni sitios. `seascreen fetch` trae celdas de unos 450 m",
    }
}

/// Evenly spaced places in a region.
pub(crate) struct Lattice {
    pub(crate) places: Vec<LonLat>,
    step_deg: f64,
}

impl Lattice {
    /// The places in `bounds` that lie within the `boundary`, if there is one.
    pub(crate) fn new(bounds: Bounds, boundary: Option<&PolygonSet>) -> Result<Self> {
        let width_deg = bounds.east - bounds.west;
        let height_deg = bounds.north - bounds.south;
        let wanted_deg = (width_deg.max(height_deg) / MIN_LATTICE_SIDE).min(RELIEF_STEP_DEG);
        let finest_deg = (bounds.area_deg2() / MAX_LATTICE_POINTS).sqrt();
        // A whole number of steps must go round the globe.
        let step_deg =
            360.0 / (360.0 / wanted_deg.max(finest_deg).max(MIN_LATTICE_STEP_DEG)).ceil();

        let grid = OutputGrid::in_degrees(step_deg, bounds)?;
        let whole = grid.whole();
        let all = grid.places(&whole)?;
        let is_inside = match boundary {
            Some(boundary) => boundary.cover(&grid, &whole, &all, bounds),
            None => Some(vec![true; whole.len()]),
        };
        let flagged = all.centres().zip(is_inside.unwrap_or_default());
        let places = flagged.filter_map(|(place, is_inside)| is_inside.then_some(place));
        Ok(Self {
            places: places.collect(),
            step_deg,
        })
    }
}

/// The size of the cells, in degrees, for a region that is too small for those of the `atlas`.
pub(super) fn divided_cells(
    settings: &RegionSettings,
    atlas: &SourceGrid,
    bounds: Bounds,
    boundary: Option<&Vectors>,
) -> Result<Option<(f64, Notice)>> {
    let step_deg = atlas.y.step();
    let has_own_cells = settings.resolution_deg.is_some()
        || settings.resolution_m.is_some()
        || settings.crs.is_some();
    if has_own_cells || bounds.area_deg2() / step_deg.powi(2) > MAX_BOX_CELLS {
        return Ok(None);
    }
    let boundary = boundary.map(|boundary| PolygonSet::new(boundary.polygons(), bounds));
    let lattice = Lattice::new(bounds, boundary.as_ref())?;
    let cells = lattice.places.len() as f64 * (lattice.step_deg / step_deg).powi(2);
    if cells == 0.0 || cells >= MIN_ATLAS_CELLS {
        return Ok(None);
    }

    // The atlas's cells have their edges at odd multiples of half a step, which an even number of
    // parts keeps.
    let divisions = 2.0 * ((DIVIDED_CELLS / cells).sqrt() / 2.0).ceil();
    let divided_deg = step_deg / divisions.min(MAX_DIVISIONS);
    let notice = region_below_atlas_cells(cells.ceil() as usize);
    Ok(Some((divided_deg, notice)))
}

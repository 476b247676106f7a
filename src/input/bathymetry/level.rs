//! Water whose surface is not at sea level: an enclosed sea, or a lake whose bed the relief shows.
//!
//! Which water a level belongs to is judged from the whole file, so that the region's box cannot
//! change it.

use std::ops::RangeInclusive;

use geo::{BoundingRect, Polygon};
use ndarray::Array2;

use super::Bathymetry;
use crate::error::Result;
use crate::grid::{Bounds, SourceGrid, Window, WindowOffset};
use crate::input::outlines::CASPIAN;

/// The Caspian Sea with all the lowland around it that lies below sea level. It holds no other sea.
pub(crate) const CASPIAN_BASIN: Bounds = Bounds {
    west: 43.5,
    south: 35.0,
    east: 58.0,
    north: 52.0,
};
/// A level in this range is taken to be the Caspian's, with room for its rise and fall.
const CASPIAN_LEVELS_M: RangeInclusive<f32> = -35.0..=-20.0;
/// A real relief has at least this share of the Caspian's outline below sea level.
const MIN_WET_SHARE: f64 = 0.85;
/// The Caspian's lowland lies above this, but for a few hollows.
const LOWLAND_FLOOR_M: f32 = -60.0;
/// Those hollows are assumed to cover less than this share of the sea's own area.
const MAX_HOLLOW_SHARE: f64 = 0.1;
/// ETOPO5 has both the northern Caspian and the steppe around it at -30 m. So outside the outline,
/// what lies no more than this below the water is dry.
const DRY_FLATS_M: f32 = 3.0;

/// Half of a lake's rim may lie this far below its surface, since outlines and reliefs differ.
const RIM_BELOW_M: f32 = 20.0;
/// The lowest tenth of a lake's rim is assumed to lie within this height of its surface.
const RIM_ABOVE_M: f32 = 50.0;
/// Less relief than this is a lake's surface, and not its bed.
const MIN_BED_RELIEF_M: f32 = 2.0;
/// A lake with fewer cells than this shows no bed.
const MIN_BED_CELLS: usize = 8;
/// This many cells are read around a lake, so that its rim is among them.
const RIM_MARGIN_CELLS: f64 = 2.0;

pub(crate) struct WaterLevel {
    /// The height of the water's surface above sea level.
    pub(crate) level_m: f32,
    pub(crate) water: LevelledWater,
}

/// The water that has a level of its own. Any other stays at sea level.
#[derive(Debug)]
pub(crate) enum LevelledWater {
    Caspian,
    /// The lakes whose shores lie at the level, and whose beds the relief shows.
    Lakes(Vec<Polygon>),
    /// No outline fits the level, so it holds throughout the bathymetry.
    All,
}

impl WaterLevel {
    /// Finds the water whose surface lies at `level_m`, in a bathymetry that has no level yet.
    pub(super) fn find(bathymetry: &Bathymetry, level_m: f32, lakes: &[Polygon]) -> Result<Self> {
        let level_of = |water| Ok(Self { level_m, water });
        if level_m == 0.0 {
            return level_of(LevelledWater::All);
        }
        if CASPIAN_LEVELS_M.contains(&level_m) && shows_caspian(bathymetry)? {
            return level_of(LevelledWater::Caspian);
        }

        let mut fitting = Vec::new();
        for lake in lakes {
            if LakeRelief::read(bathymetry, lake)?.is_some_and(|relief| relief.fits(level_m)) {
                fitting.push(lake.clone());
            }
        }
        if fitting.is_empty() {
            return level_of(LevelledWater::All);
        }
        level_of(LevelledWater::Lakes(fitting))
    }

    /// The outlines of its water, if that has any.
    pub(crate) fn outlines(&self) -> &[Polygon] {
        match &self.water {
            LevelledWater::Caspian => &CASPIAN,
            LevelledWater::Lakes(lakes) => lakes,
            LevelledWater::All => &[],
        }
    }

    /// Turns the elevations of a `window` into heights above the water.
    pub(super) fn apply(&self, grid: &SourceGrid, window: &Window, values_m: &mut Array2<f32>) {
        match &self.water {
            LevelledWater::Caspian => self.apply_to_caspian(grid, window, values_m),
            LevelledWater::Lakes(_) => self.apply_to_lakes(grid, window, values_m),
            LevelledWater::All => *values_m -= self.level_m,
        }
    }

    fn apply_to_caspian(&self, grid: &SourceGrid, window: &Window, values_m: &mut Array2<f32>) {
        let outlined = grid.cover(window, self.outlines().iter());
        let middle = CASPIAN_BASIN.middle();
        let columns = window.columns.clone();
        let is_basin_column: Vec<bool> = columns
            .map(|column| CASPIAN_BASIN.contains(grid.x.at(column), middle.lat))
            .collect();

        for (row, mut row_m) in values_m.rows_mut().into_iter().enumerate() {
            let lat = grid.y.at(window.rows.start + row as i64);
            if !CASPIAN_BASIN.contains(middle.lon, lat) {
                continue;
            }
            for (column, value_m) in row_m.iter_mut().enumerate() {
                if is_basin_column[column] {
                    *value_m -= self.level_m;
                    let is_flat = (-DRY_FLATS_M..0.0).contains(value_m);
                    if is_flat && !outlined.contains(WindowOffset { column, row }) {
                        *value_m = 0.0;
                    }
                }
            }
        }
    }

    fn apply_to_lakes(&self, grid: &SourceGrid, window: &Window, values_m: &mut Array2<f32>) {
        // The mask has a rim, so each of the window's cells lies one further along both its axes.
        let outlined = grid.cover(&window.with_rim(), self.outlines().iter());
        let is_lake = |column, row| outlined.contains(WindowOffset { column, row });

        for ((row, column), value_m) in values_m.indexed_iter_mut() {
            if is_lake(column + 1, row + 1) {
                *value_m -= self.level_m;
            } else if *value_m < 0.0 {
                // A shore below sea level, as the Dead Sea has, must not pass for more water.
                let is_shore = is_lake(column, row + 1)
                    || is_lake(column + 2, row + 1)
                    || is_lake(column + 1, row)
                    || is_lake(column + 1, row + 2);
                if is_shore {
                    *value_m = 0.0;
                }
            }
        }
    }
}

/// Whether the bathymetry reaches the Caspian's basin, and is not of a made-up place there.
fn shows_caspian(bathymetry: &Bathymetry) -> Result<bool> {
    if !bathymetry.source_grid().bounds().overlaps(&CASPIAN_BASIN) {
        return Ok(false);
    }
    let sample = bathymetry.sample(CASPIAN_BASIN)?;
    let outlined = sample.cover(CASPIAN.iter());

    let mut inside = 0.0;
    let mut wet = 0.0;
    let mut hollows = 0.0;
    for cell in sample.cells().filter(|cell| !cell.elevation_m.is_nan()) {
        if outlined.contains(cell.offset) {
            inside += 1.0;
            wet += f64::from(cell.elevation_m < 0.0);
        } else {
            hollows += f64::from(cell.elevation_m < LOWLAND_FLOOR_M);
        }
    }
    Ok(wet >= MIN_WET_SHARE * inside && hollows <= MAX_HOLLOW_SHARE * inside)
}

/// The elevations in a lake's outline and next to it, each in rising order.
struct LakeRelief {
    inside_m: Vec<f32>,
    rim_m: Vec<f32>,
}

impl LakeRelief {
    /// It is `None` if the bathymetry has too few cells of the lake.
    fn read(bathymetry: &Bathymetry, lake: &Polygon) -> Result<Option<Self>> {
        let grid = bathymetry.source_grid();
        let Some(rect) = lake.bounding_rect().filter(|_| grid.bounds().reaches(lake)) else {
            return Ok(None);
        };
        let bounds = Bounds {
            west: rect.min().x,
            south: rect.min().y,
            east: rect.max().x,
            north: rect.max().y,
        };
        let margin_deg = RIM_MARGIN_CELLS * grid.coarser_step_deg();
        let sample = bathymetry.sample(bounds.widened_deg(margin_deg, margin_deg))?;
        let outlined = sample.cover(std::iter::once(lake));

        let mut inside_m = Vec::new();
        let mut rim_m = Vec::new();
        for cell in sample.cells().filter(|cell| !cell.elevation_m.is_nan()) {
            let WindowOffset { column, row } = cell.offset;
            let is_lake = |column| outlined.contains(WindowOffset { column, row });
            if is_lake(column) {
                inside_m.push(cell.elevation_m);
            } else if is_lake(column + 1) || is_lake(column.saturating_sub(1)) {
                rim_m.push(cell.elevation_m);
            }
        }
        inside_m.sort_by(f32::total_cmp);
        rim_m.sort_by(f32::total_cmp);

        let is_shown = inside_m.len() >= MIN_BED_CELLS && !rim_m.is_empty();
        Ok(is_shown.then_some(Self { inside_m, rim_m }))
    }

    /// Whether its shore lies at `level_m`, around a bed that lies below it.
    fn fits(&self, level_m: f32) -> bool {
        let rim_m = decile(&self.rim_m, 5);
        let has_shore =
            rim_m >= level_m - RIM_BELOW_M && decile(&self.rim_m, 1) <= level_m + RIM_ABOVE_M;

        let bed_m = decile(&self.inside_m, 5);
        let relief_m = bed_m - decile(&self.inside_m, 1);
        let is_hollow = bed_m < level_m.min(rim_m) - MIN_BED_RELIEF_M;
        let is_surface = relief_m < MIN_BED_RELIEF_M && bed_m >= level_m - RIM_BELOW_M;
        has_shore && is_hollow && !is_surface
    }
}

/// The value that has so many `tenths` of the `sorted` values below it.
fn decile(sorted: &[f32], tenths: usize) -> f32 {
    sorted[sorted.len() * tenths / 10]
}

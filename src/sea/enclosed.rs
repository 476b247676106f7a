//! Finding a sea that land encloses, whose surface need not lie at sea level.

use super::lakes::OutlinedWater;
use super::mask::SeaCells;
use super::survey::Survey;
use super::{Lakes, SeaRules};
use crate::error::Result;
use crate::grid::runs::{Connectivity, RunLengthMask};
use crate::grid::{Bounds, LonLat, Window, earth};
use crate::input::Bathymetry;

/// No more cells than this are searched. The Caspian, which is the one such sea on Earth that
/// passes the default `min_enclosed_sea_km2`, is known by its place in a file of any size.
const MAX_CELLS: usize = 2 << 20;
/// A larger file is searched this far around the region.
const MARGIN_KM: f64 = 500.0;
/// Smaller water is assumed to be a fjord or a lagoon whose mouth is narrower than a cell.
const MIN_AREA_KM2: f64 = 10_000.0;

/// Seas at sea level whose straits a coarse grid may close, as west, south, east and north.
const BEHIND_STRAITS: [[f64; 4]; 12] = [
    // The Mediterranean and the Black Sea.
    [-6.0, 30.0, 42.0, 47.5],
    // The Baltic.
    [9.0, 53.0, 31.0, 66.0],
    // The Red Sea.
    [32.0, 12.0, 44.0, 30.0],
    // The Persian Gulf.
    [47.0, 23.0, 57.0, 31.0],
    // The White Sea.
    [32.0, 63.0, 45.0, 68.0],
    // The Bohai Sea and the Sea of Japan.
    [117.0, 33.0, 143.0, 52.0],
    // The seas of Indonesia and the Philippines.
    [105.0, -9.0, 132.0, 13.0],
    // Hudson Bay.
    [-96.0, 50.0, -70.0, 66.0],
    // The Gulf of California.
    [-115.0, 22.0, -107.0, 32.0],
    // The Gulf of Mexico and the Caribbean, with Lake Maracaibo.
    [-98.0, 8.0, -60.0, 31.0],
    // The channels of the Arctic.
    [-180.0, 66.0, 180.0, 90.0],
    // The channels of the Antarctic.
    [-180.0, -90.0, 180.0, -65.0],
];

pub(crate) struct EnclosedSea {
    pub(crate) area_km2: f64,
    pub(crate) middle: LonLat,
}

impl EnclosedSea {
    /// The largest that reaches into `region`, and that is not known to lie behind a strait.
    pub(crate) fn find(
        bathymetry: &Bathymetry,
        lakes: &Lakes,
        region: Bounds,
        rules: SeaRules,
    ) -> Result<Option<Self>> {
        let Some(window) = searched_window(bathymetry, region) else {
            return Ok(None);
        };
        let survey = Survey::read(bathymetry, window)?;
        let area = &survey.area;
        let relevant = area.source_grid.window(region, 0);
        let outlined = OutlinedWater::new(&survey, lakes, None);
        let sea = SeaCells::find(&survey, &outlined, &relevant, rules);
        let seas = area.bodies(&sea.cells, Connectivity::Sides, &relevant);

        let mut enclosed = Vec::new();
        for (label, body) in seas.by_label.iter().enumerate() {
            let is_open = body.reaches_file_edge || body.is_truncated;
            if body.is_relevant && !is_open && body.area_km2 >= MIN_AREA_KM2 {
                let cells = seas.components.select(|other| other == label);
                enclosed.push(Self {
                    area_km2: body.area_km2,
                    middle: middle_of(&cells, &survey),
                });
            }
        }
        enclosed.retain(|sea| !super::lies_in_any(&BEHIND_STRAITS, sea.middle));
        let by_area = |a: &Self, b: &Self| a.area_km2.total_cmp(&b.area_km2);
        Ok(enclosed.into_iter().max_by(by_area))
    }
}

/// The whole file, or else the region's surroundings, unless even those are too large.
fn searched_window(bathymetry: &Bathymetry, region: Bounds) -> Option<Window> {
    let grid = bathymetry.source_grid();
    let whole = Window {
        columns: 0..grid.x.len() as i64,
        rows: 0..grid.y.len() as i64,
    };
    let surroundings = grid.window(region.widened_km(MARGIN_KM), 1);
    let mut windows = [whole, surroundings].into_iter();
    windows.find(|window| window.len() <= MAX_CELLS)
}

/// The middle of the run that lies halfway through some cells. There must be at least one.
fn middle_of(cells: &RunLengthMask, survey: &Survey) -> LonLat {
    let area = &survey.area;
    let mut middles = Vec::new();
    for (row, runs) in area.window.rows.clone().zip(&cells.rows) {
        for run in runs {
            let column = area.window.columns.start + i64::from(run.start.midpoint(run.end));
            middles.push(LonLat {
                lon: earth::wrap(area.source_grid.x.at(column)),
                lat: area.source_grid.y.at(row),
            });
        }
    }
    middles[middles.len() / 2]
}

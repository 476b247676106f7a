//! One pass over a window of the bathymetry, which sorts its cells into water and land.

use rayon::prelude::*;

use super::survey_area::SurveyArea;
use crate::error::Result;
use crate::grid::Window;
use crate::grid::runs::{self, RowRuns, RunLengthMask};
use crate::input::Bathymetry;
use crate::resource::wave::nearshore::OPEN_DEPTH_M;

/// About this many cells are read at a time, which take 16 MB.
const STRIP_CELLS: usize = 4 << 20;
/// Known dry basins and salt lakes at a coast lie above this; a strait or a gulf reaches below it.
const DEEP_ELEVATION_M: f32 = -100.0;

/// The water and the land of an area. A cell with no elevation is in neither.
pub(super) struct Survey {
    pub(super) area: SurveyArea,
    /// The cells below sea level.
    pub(super) water: RunLengthMask,
    /// The water that lies below [`DEEP_ELEVATION_M`].
    pub(super) deep: RunLengthMask,
    /// The cells at sea level or above it.
    pub(super) land: RunLengthMask,
    /// The land, and the water that is less deep than [`OPEN_DEPTH_M`].
    pub(super) shallow: RunLengthMask,
}

/// One row of each of a survey's masks.
struct SurveyedRow {
    water: RowRuns,
    deep: RowRuns,
    land: RowRuns,
    shallow: RowRuns,
}

impl Survey {
    pub(super) fn read(bathymetry: &Bathymetry, window: Window) -> Result<Self> {
        let strips: Vec<Result<Vec<SurveyedRow>>> = strips_of(&window)
            .par_iter()
            .map(|strip| read_strip(bathymetry, strip))
            .collect();

        let mut survey = Self {
            area: SurveyArea {
                source_grid: bathymetry.source_grid().clone(),
                window,
            },
            water: RunLengthMask::empty(0),
            deep: RunLengthMask::empty(0),
            land: RunLengthMask::empty(0),
            shallow: RunLengthMask::empty(0),
        };
        // Failures are looked at in order, so that the threads do not decide which one is reported.
        for strip in strips {
            for row in strip? {
                survey.water.rows.push(row.water);
                survey.deep.rows.push(row.deep);
                survey.land.rows.push(row.land);
                survey.shallow.rows.push(row.shallow);
            }
        }
        Ok(survey)
    }

    /// Whether a place was surveyed and lies below sea level.
    pub(super) fn is_water(&self, lon: f64, lat: f64) -> bool {
        match self.area.offset_of_place(lon, lat) {
            Some(cell) => self.water.contains(cell),
            None => false,
        }
    }
}

/// Cuts a window into strips of whole rows, from the south.
fn strips_of(window: &Window) -> Vec<Window> {
    // A power of two makes whole blocks of a tiled file, where memory allows.
    let rows_that_fit = STRIP_CELLS / window.width().max(1);
    let height = rows_that_fit.max(1).next_power_of_two();

    let mut strips = Vec::new();
    for start in window.rows.clone().step_by(height) {
        strips.push(Window {
            columns: window.columns.clone(),
            rows: start..(start + height as i64).min(window.rows.end),
        });
    }
    strips
}

fn read_strip(bathymetry: &Bathymetry, strip: &Window) -> Result<Vec<SurveyedRow>> {
    let mut rows = Vec::with_capacity(strip.height());
    for row in bathymetry.read(strip)?.rows() {
        let elevations_m = row.to_vec();
        rows.push(SurveyedRow {
            water: runs::encode(&elevations_m, |&z| z < 0.0),
            deep: runs::encode(&elevations_m, |&z| z < DEEP_ELEVATION_M),
            land: runs::encode(&elevations_m, |&z| z >= 0.0),
            shallow: runs::encode(&elevations_m, |&z| z > -OPEN_DEPTH_M),
        });
    }
    Ok(rows)
}

//! The elevation of the land and of the sea floor, read a window at a time.

mod fills;
mod level;
mod sample;

use std::path::Path;
use std::sync::Arc;

use geo::Polygon;
pub(crate) use level::{CASPIAN_BASIN, LevelledWater, WaterLevel};
use ndarray::{Array2, Axis};
use sample::MAX_WHOLE_CELLS;
pub(crate) use sample::ReliefSample;

use super::catalog::Catalog;
use super::field::Field;
use super::provenance::{GridFacts, InputProvenance};
use super::{FileIdentity, InputSpec, kinds};
use crate::error::{Error, Result};
use crate::grid::{Bounds, SourceGrid, Window};
use crate::text::Notice;

/// A large bathymetry is judged this far around the region, where its shore as a rule lies.
const JUDGED_MARGIN_KM: f64 = 300.0;

/// Which way a bathymetry's values count, and on whose word.
#[derive(Clone, Copy)]
pub(crate) struct Sign {
    pub(crate) counts_down: bool,
    /// Whether the pipeline says so.
    pub(crate) is_stated: bool,
}

impl Sign {
    /// The value of `positive` that turns it over.
    pub(crate) fn opposite(self) -> &'static str {
        if self.counts_down { "up" } else { "down" }
    }
}

pub(crate) struct Bathymetry {
    field: Arc<Field>,
    pub(crate) sign: Sign,
    /// A grid of depths leaves the land empty, and so do some grids of elevations.
    empty_is_land: bool,
    /// The level of the water, if the pipeline gives one.
    water_level: Option<WaterLevel>,
    /// The assumptions that were made in reading it.
    pub(crate) notices: Vec<Notice>,
}

impl Bathymetry {
    pub(crate) fn open(spec: &InputSpec, folder: &Path) -> Result<Self> {
        kinds::recognise_bathymetry(&Catalog::open(spec, folder)?)
    }

    pub(super) fn new(field: Arc<Field>, sign: Sign, catalog: &Catalog) -> Self {
        let files: Vec<FileIdentity> = field.identities().cloned().collect();
        Self {
            field,
            sign,
            empty_is_land: sign.counts_down,
            water_level: None,
            notices: catalog.take_notices(&files),
        }
    }

    /// Measures from `level_m` whatever water has its surface there. It may be among the `lakes`.
    pub(crate) fn with_water_level(mut self, level_m: f64, lakes: &[Polygon]) -> Result<Self> {
        self.water_level = Some(WaterLevel::find(&self, level_m as f32, lakes)?);
        Ok(self)
    }

    pub(crate) fn water_level(&self) -> Option<&WaterLevel> {
        self.water_level.as_ref()
    }

    pub(crate) fn source_grid(&self) -> &SourceGrid {
        &self.field.source_grid
    }

    pub(crate) fn variable(&self) -> &str {
        &self.field.first().variable().name
    }

    pub(crate) fn files(&self) -> Vec<FileIdentity> {
        self.field.identities().cloned().collect()
    }

    pub(crate) fn provenance(&self) -> InputProvenance {
        let variables = [("Elevation".to_owned(), self.variable().to_owned())];
        InputProvenance {
            grid: Some(GridFacts::new(self.source_grid(), variables.into())),
            ..InputProvenance::of_files(self.files())
        }
    }

    /// A fault of the bathymetry as a whole.
    pub(crate) fn error(&self, what: &str) -> Error {
        Error::file(&self.field.first().dataset.path, what)
    }

    /// Text that changes whenever its values may have changed.
    pub(crate) fn fingerprint(&self) -> String {
        let stored = self.field.fingerprint();
        match &self.water_level {
            Some(level) => format!("{stored} {} {:?}", level.level_m, level.water),
            None => stored,
        }
    }

    /// Whether any of it lies below the water.
    pub(crate) fn has_sea(&self) -> Result<bool> {
        /// A strip of this many cells takes 4 MB.
        const STRIP_CELLS: usize = 1 << 20;

        let width = self.source_grid().x.len();
        let height = self.source_grid().y.len();
        let strip_rows = STRIP_CELLS.div_ceil(width);
        // In bit-reversed order the first few strips are scattered, and as a rule they find the
        // sea.
        let mut strips: Vec<usize> = (0..height.div_ceil(strip_rows)).collect();
        strips.sort_by_key(|strip| strip.reverse_bits());

        for strip in strips {
            let first_row = strip * strip_rows;
            let end_row = height.min(first_row + strip_rows);
            let window = Window {
                columns: 0..width as i64,
                rows: first_row as i64..end_row as i64,
            };
            if self.read(&window)?.iter().any(|&elevation| elevation < 0.0) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A sample of the cells in `bounds`.
    pub(crate) fn sample(&self, bounds: Bounds) -> Result<ReliefSample> {
        let window = self.source_grid().window(bounds, 0);
        ReliefSample::read(self, window, self.water_level())
    }

    /// The sample by which it is judged: all of a small file, or the surroundings of `region`.
    pub(crate) fn sample_around(&self, region: Bounds) -> Result<ReliefSample> {
        let SourceGrid { x, y } = self.source_grid();
        if x.len() * y.len() > MAX_WHOLE_CELLS {
            return self.sample(region.widened_km(JUDGED_MARGIN_KM));
        }
        let whole = Window {
            columns: 0..x.len() as i64,
            rows: 0..y.len() as i64,
        };
        ReliefSample::read(self, whole, self.water_level())
    }

    /// Refuses undeclared fills, and settles whether its empty cells are land.
    pub(crate) fn settle_fills(
        &mut self,
        sample: &ReliefSample,
        has_coastline: bool,
    ) -> Result<Option<Notice>> {
        // A fill is known by the number that is stored, whatever the water's level.
        let as_stored = match self.water_level {
            Some(_) => Some(sample.as_stored(self)?),
            None => None,
        };
        let sample = as_stored.as_ref().unwrap_or(sample);

        fills::refuse_sentinels(self, sample)?;
        fills::refuse_zeros(self, sample)?;
        let (empty_is_land, notice) = fills::judge_empty_cells(self, sample, has_coastline)?;
        self.empty_is_land = empty_is_land;
        Ok(notice)
    }

    /// Reads metres above the water, with rows from south to north. NaN marks a cell with no value.
    pub(crate) fn read(&self, window: &Window) -> Result<Array2<f32>> {
        let mut values = self.read_as_stored(window)?;
        if let Some(level) = &self.water_level {
            level.apply(self.source_grid(), window, &mut values);
        }
        if self.empty_is_land {
            values.mapv_inplace(|value| if value.is_nan() { 0.0 } else { value });
        }
        Ok(values)
    }

    /// Reads metres above sea level, whatever the water's level, and leaves every empty cell NaN.
    pub(crate) fn read_as_stored(&self, window: &Window) -> Result<Array2<f32>> {
        let values = self
            .field
            .read(self.source_grid(), window, &[Some(0)], None)?;
        Ok(values.remove_axis(Axis(0)))
    }
}

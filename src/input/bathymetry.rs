//! The elevation of the land and of the sea floor, read a window at a time.

use std::path::Path;
use std::sync::Arc;

use ndarray::{Array2, Axis};

use super::catalog::Catalog;
use super::field::Field;
use super::provenance::{GridFacts, InputProvenance};
use super::{FileIdentity, InputSpec, kinds};
use crate::error::{Error, Result};
use crate::grid::{SourceGrid, Window};
use crate::text::Notice;

pub(crate) struct Bathymetry {
    field: Arc<Field>,
    /// A grid of depths leaves the land empty.
    empty_is_land: bool,
    /// The assumptions that were made in reading it.
    pub(crate) notices: Vec<Notice>,
}

impl Bathymetry {
    pub(crate) fn open(spec: &InputSpec, folder: &Path) -> Result<Self> {
        kinds::recognise_bathymetry(&Catalog::open(spec, folder)?)
    }

    pub(super) fn new(field: Arc<Field>, empty_is_land: bool, catalog: &Catalog) -> Self {
        let files: Vec<FileIdentity> = field.identities().cloned().collect();
        Self {
            field,
            empty_is_land,
            notices: catalog.take_notices(&files),
        }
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
        self.field.fingerprint()
    }

    /// Whether any of it lies below sea level.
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

    /// Reads metres above sea level, with rows from south to north. NaN marks a cell with no value.
    pub(crate) fn read(&self, window: &Window) -> Result<Array2<f32>> {
        let mut values = self
            .field
            .read(self.source_grid(), window, &[Some(0)], None)?
            .remove_axis(Axis(0));
        if self.empty_is_land {
            values.mapv_inplace(|value| if value.is_nan() { 0.0 } else { value });
        }
        Ok(values)
    }
}

//! Elevation of land and sea floor, from GEBCO, ETOPO and the like, read by window.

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
    /// How it was read, where that rests on an assumption.
    pub(crate) notes: Vec<Notice>,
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
            notes: catalog.take_notes(&files),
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

    /// All that its values depend on.
    pub(crate) fn fingerprint(&self) -> String {
        self.field.fingerprint()
    }

    /// Whether any of it lies below sea level. A few scattered strips show that, as a rule.
    pub(crate) fn has_sea(&self) -> Result<bool> {
        const STRIP_CELLS: usize = 1 << 20;
        let (width, height) = (
            self.source_grid().x.len(),
            self.source_grid().y.len() as i64,
        );
        let rows = STRIP_CELLS.div_ceil(width);
        let mut starts: Vec<i64> = (0..height).step_by(rows).collect();
        starts.sort_by_key(|start| (*start as usize / rows).reverse_bits());
        for start in starts {
            let strip = self.read(&Window {
                columns: 0..width as i64,
                rows: start..(start + rows as i64).min(height),
            })?;
            if strip.iter().any(|&elevation| elevation < 0.0) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Metres above sea level, with rows from south to north; NaN where the files have nothing.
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

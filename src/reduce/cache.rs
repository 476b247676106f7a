//! The cache of reductions: one file for each, named by a hash of all that it depends on.

use std::path::PathBuf;

use super::Reducer;
use crate::atomic_file;
use crate::error::Result;
use crate::grid::{NodeField, Window};
use crate::input::{Bathymetry, Series};
use crate::resource::{Reduction, ReductionShape};

/// This many digits of the key go into the file's name. The file itself holds all of them.
const KEY_DIGITS_IN_NAME: usize = 32;
/// Stands in the key for a step that belongs to no month. The months are 0 to 11.
const NO_MONTH: u64 = 12;

/// The place of one reduction in the cache.
pub(super) struct CacheEntry<'a> {
    series: &'a Series,
    window: &'a Window,
    shape: ReductionShape,
    key: String,
    /// It is `None` in a run that keeps no cache.
    path: Option<PathBuf>,
}

impl<'a> CacheEntry<'a> {
    pub(super) fn new(
        reducer: &Reducer,
        series: &'a Series,
        reduction: &dyn Reduction,
        window: &'a Window,
    ) -> Result<Self> {
        let shape = reduction.shape();
        let key = key(reducer.bathymetry, series, reduction, window)?;
        let name = format!("{}-{}", shape.source.key(), &key[..KEY_DIGITS_IN_NAME]);
        let path = reducer.cache_folder.map(|folder| folder.join(name));
        Ok(Self {
            series,
            window,
            shape,
            key,
            path,
        })
    }

    /// The stored results, if they are there and whole. A window with no nodes needs no file.
    pub(super) fn load(&self) -> Option<NodeField> {
        let mut values = Vec::new();
        if self.window.len() > 0 {
            let bytes = atomic_file::read_bytes(self.path.as_ref()?, &self.key)?;
            values = bytemuck::pod_collect_to_vec(&bytes);
        }
        if values.len() != self.shape.results * self.window.len() {
            return None;
        }
        Some(NodeField {
            source_grid: self.series.source_grid.clone(),
            window: self.window.clone(),
            per_node: self.shape.results,
            values,
            is_marine: self.shape.source.is_marine(),
        })
    }

    pub(super) fn store(&self, field: &NodeField) -> Result<()> {
        match &self.path {
            Some(path) => {
                atomic_file::write_bytes(path, &self.key, bytemuck::cast_slice(&field.values))
            }
            None => Ok(()),
        }
    }
}

/// A hash of all that the results of a reduction depend on.
fn key(
    bathymetry: &Bathymetry,
    series: &Series,
    reduction: &dyn Reduction,
    window: &Window,
) -> Result<String> {
    let record = &series.record;
    let build = (env!("CARGO_PKG_VERSION"), env!("SEASCREEN_BUILD"));
    let description = format!(
        "{build:?} {reduction:?} {window:?} {:?} {:?} {}",
        series.source_grid, record.sampling, record.interval_hours
    );
    let mut hasher = blake3::Hasher::new();
    hasher.update(description.as_bytes());

    for step in &record.timeline.steps {
        hasher.update(bytemuck::cast_slice(&[
            step.hours.to_bits(),
            step.month.map_or(NO_MONTH, |month| month as u64),
            step.time.map_or(0, |time| time.seconds as u64),
        ]));
    }

    let shape = reduction.shape();
    for &quantity in &shape.quantities {
        hasher.update(series.channel(quantity)?.fingerprint().as_bytes());
    }
    if shape.needs_depth {
        hasher.update(bathymetry.fingerprint().as_bytes());
    }
    Ok(hasher.finalize().to_hex().to_string())
}

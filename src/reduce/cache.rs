//! The cache of reductions: one file for each, named by a hash of all that it depends on.

use std::path::{Path, PathBuf};

use super::Reducer;
use crate::atomic_file;
use crate::error::Result;
use crate::grid::{NodeField, Window};
use crate::input::{Bathymetry, Series, SeriesData, TimeSeriesInput};
use crate::record::Record;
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
        let of_series = of_series(reducer.bathymetry, series, reduction)?;
        let key = blake3::hash(format!("{of_series} {window:?}").as_bytes()).to_string();
        let path_in = |folder| cache_path(folder, shape.source.key(), &key);
        let path = reducer.cache_folder.map(path_in);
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

/// The file in the cache's `folder` of the entry that has this `key`. Its name starts with `kind`.
pub(crate) fn cache_path(folder: &Path, kind: &str, key: &str) -> PathBuf {
    folder.join(format!("{kind}-{}", &key[..KEY_DIGITS_IN_NAME]))
}

/// A hash of all that the results of a reduction depend on, at whatever node.
pub(crate) fn fingerprint(
    bathymetry: &Bathymetry,
    input: &TimeSeriesInput,
    reduction: &dyn Reduction,
) -> Result<String> {
    match &input.data {
        SeriesData::Grid(series) => of_series(bathymetry, series, reduction),
        SeriesData::Station(station) => {
            let mut hasher = of_record(&station.record, reduction);
            for quantity in reduction.shape().quantities {
                hasher.update(bytemuck::cast_slice(
                    station.values(quantity).unwrap_or_default(),
                ));
            }
            Ok(hasher.finalize().to_string())
        }
    }
}

fn of_series(
    bathymetry: &Bathymetry,
    series: &Series,
    reduction: &dyn Reduction,
) -> Result<String> {
    let mut hasher = of_record(&series.record, reduction);
    hasher.update(format!("{:?}", series.source_grid).as_bytes());

    let shape = reduction.shape();
    for &quantity in &shape.quantities {
        hasher.update(series.channel(quantity)?.fingerprint().as_bytes());
    }
    if shape.needs_depth {
        hasher.update(bathymetry.fingerprint().as_bytes());
    }
    Ok(hasher.finalize().to_string())
}

/// Starts a hash with the build, the reduction and the record's steps.
fn of_record(record: &Record, reduction: &dyn Reduction) -> blake3::Hasher {
    let build = (env!("CARGO_PKG_VERSION"), env!("SEASCREEN_BUILD"));
    let description = format!(
        "{build:?} {reduction:?} {:?} {}",
        record.sampling, record.interval_hours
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
    hasher
}

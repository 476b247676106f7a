//! What the models ask of the inputs, each thing once.

use std::sync::Arc;

use super::{Reduction, ResourceSettings};
use crate::cell::Slot;
use crate::error::{Error, Result};
use crate::record::{Record, Source};
use crate::text::Notice;

/// The inputs that vary in time, be they grids or stated conditions.
pub(crate) trait Climate {
    fn record(&self, source: Source) -> Option<&Record>;

    /// How to supply an input that is missing.
    fn remedy(&self, source: Source) -> String;

    /// Runs a reduction for one place only.
    fn at(&self, reduction: &dyn Reduction, lon: f64, lat: f64) -> Result<Option<Vec<f64>>>;
}

/// Gathers reductions, and the assumptions made in choosing them.
pub(crate) struct ReductionRegistry<'a> {
    pub(crate) climate: &'a dyn Climate,
    pub(crate) settings: &'a ResourceSettings,
    /// By slot.
    pub(crate) reductions: Vec<Arc<dyn Reduction>>,
    keys: Vec<String>,
    pub(crate) notices: Vec<Notice>,
    /// The notices that hold only if a secondary input turns out to lack some cell.
    pub(crate) fallbacks: Vec<(Source, Notice)>,
}

impl<'a> ReductionRegistry<'a> {
    pub(crate) fn new(climate: &'a dyn Climate, settings: &'a ResourceSettings) -> Self {
        Self {
            climate,
            settings,
            reductions: Vec::new(),
            keys: Vec::new(),
            notices: Vec::new(),
            fallbacks: Vec::new(),
        }
    }

    /// The record of an input that cannot be done without.
    pub(crate) fn record(&self, source: Source) -> Result<&'a Record> {
        let missing = || {
            Error::input(format!(
                "it needs {}. {}",
                source.key().replace('_', " "),
                self.climate.remedy(source)
            ))
        };
        self.climate.record(source).ok_or_else(missing)
    }

    /// Asks for a reduction. Models that ask for the same one share it.
    pub(crate) fn add(&mut self, reduction: impl Reduction + 'static) -> Slot {
        let key = format!("{reduction:?}");
        Slot(
            self.keys
                .iter()
                .position(|held| *held == key)
                .unwrap_or_else(|| {
                    self.keys.push(key);
                    self.reductions.push(Arc::new(reduction));
                    self.keys.len() - 1
                }),
        )
    }

    /// Adds a notice that holds only if `source` turns out to lack some cell.
    pub(crate) fn warn_if_lacking(&mut self, source: Source, notice: Notice) {
        if self.fallbacks.iter().all(|(_, held)| *held != notice) {
            self.fallbacks.push((source, notice));
        }
    }

    pub(crate) fn warn(&mut self, notice: Notice) {
        if !self.notices.contains(&notice) {
            self.notices.push(notice);
        }
    }
}

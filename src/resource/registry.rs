//! The reductions that the models ask for. One that several ask for is run once.

use std::sync::Arc;

use super::cyclone::CycloneSettings;
use super::wave::NEARSHORE_LAYERS;
use super::wave::nearshore::NearshoreMean;
use super::{Reduction, ResourceSettings};
use crate::cell::{Layer, Slot};
use crate::error::{Error, Result};
use crate::record::{Record, Source};
use crate::text::Notice;

/// The inputs that vary in time, be they grids or stated conditions.
pub(crate) trait Climate {
    /// The record of an input, if it was given.
    fn record(&self, source: Source) -> Option<&Record>;

    /// A sentence that says how to supply an input that is missing.
    fn remedy(&self, source: Source) -> String;

    /// Runs a reduction for one place only.
    fn at(&self, reduction: &dyn Reduction, lon: f64, lat: f64) -> Result<Option<Vec<f64>>>;
}

/// Gathers reductions, and the assumptions made in choosing them.
pub(crate) struct ReductionRegistry<'a> {
    pub(crate) climate: &'a dyn Climate,
    pub(crate) settings: &'a ResourceSettings,
    /// It is `None` unless the cells will know their hazard of cyclones.
    pub(crate) cyclones: Option<CycloneSettings>,
    /// The reductions whose results are brought to each cell. It is `None` unless waves are traced.
    pub(crate) nearshore: Option<Vec<(Slot, Arc<dyn NearshoreMean>)>>,
    /// A [`Slot`] is an index into this list.
    pub(crate) reductions: Vec<Arc<dyn Reduction>>,
    /// The `Debug` text of each reduction, which tells it from any other.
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
            cyclones: None,
            nearshore: None,
            reductions: Vec::new(),
            keys: Vec::new(),
            notices: Vec::new(),
            fallbacks: Vec::new(),
        }
    }

    /// The record of an input that cannot be done without.
    pub(crate) fn record(&self, source: Source) -> Result<&'a Record> {
        self.climate.record(source).ok_or_else(|| {
            let name = source.key().replace('_', " ");
            let remedy = self.climate.remedy(source);
            Error::input(format!("it needs {name}. {remedy}"))
        })
    }

    /// Asks for a reduction. Models that ask for the same one share it.
    pub(crate) fn add(&mut self, reduction: impl Reduction + 'static) -> Slot {
        let key = format!("{reduction:?}");
        if let Some(index) = self.keys.iter().position(|known| *known == key) {
            return Slot(index);
        }

        self.keys.push(key);
        self.reductions.push(Arc::new(reduction));
        Slot(self.reductions.len() - 1)
    }

    /// Asks that a reduction of the waves be brought to each cell, if the run traces waves. Its
    /// results are then given by [`Cell::get_nearshore`](crate::cell::Cell::get_nearshore).
    pub(crate) fn add_nearshore<M: NearshoreMean + 'static>(
        &mut self,
        slot: Slot,
        mean: impl FnOnce() -> M,
    ) {
        if let Some(means) = &mut self.nearshore
            && means.iter().all(|(known, _)| *known != slot)
        {
            means.push((slot, Arc::new(mean())));
        }
    }

    /// Whether a resource layer is on offer. Those of traced waves say nothing new in a run that
    /// traces none, so there they must be asked for by name.
    pub(super) fn offers(&self, layer: &Layer) -> bool {
        let mut asked = self.settings.layers.iter();
        self.nearshore.is_some()
            || !layer.is_among(NEARSHORE_LAYERS)
            || asked.any(|name| layer.is_called(name))
    }

    /// Adds a notice that holds only if `source` turns out to lack some cell.
    pub(crate) fn warn_if_lacking(&mut self, source: Source, notice: Notice) {
        if self.fallbacks.iter().all(|(_, known)| *known != notice) {
            self.fallbacks.push((source, notice));
        }
    }

    /// Adds a notice, unless the same one is there already.
    pub(crate) fn warn(&mut self, notice: Notice) {
        if !self.notices.contains(&notice) {
            self.notices.push(notice);
        }
    }
}

//! What a model is given to build a plant from.

use std::sync::Arc;

use serde::Serialize;
use serde_json::{Map, Value};
use toml::Table;

use super::SitingDefaults;
use crate::error::Result;
use crate::finance::{Engine, Terms};
use crate::record::Source;
use crate::resource::ReductionRegistry;
use crate::settings::{self, Settings, merge};
use crate::text::Notice;

/// Reads the file that a setting names. It gives the file's name for messages, and then its text.
///
/// The caller supplies it, so that no model touches a file.
pub(crate) type ReadFile<'a> = &'a dyn Fn(&str) -> Result<(String, String)>;

pub(super) struct Context<'a, 'b> {
    /// The model asks it for the reductions that the plant needs.
    pub(super) registry: &'a mut ReductionRegistry<'b>,
    pub(super) finance: Arc<Engine>,
    pub(super) finance_keys: Table,
    pub(super) has_own_tariff: bool,
    pub(super) read_file: ReadFile<'a>,
    /// The plant's name in the pipeline.
    pub(super) name: &'a str,
    /// The settings that have not been read yet.
    pub(super) keys: Table,
    pub(super) siting: &'static SitingDefaults,
    /// The settings that the user wrote.
    pub(super) given: Table,
    /// The settings that have been read, with their defaults, as the outputs record them.
    pub(super) resolved: Map<String, Value>,
}

impl Context<'_, '_> {
    /// Reads one of the model's groups of settings.
    pub(super) fn take<T: Settings>(&mut self) -> Result<T> {
        let taken: T = settings::take(&mut self.keys)?;
        if let Value::Object(values) = settings::to_json(&taken) {
            for (key, value) in values {
                self.resolved.entry(key).or_insert(value);
            }
        }
        Ok(taken)
    }

    /// Records the value of a setting whose default depends on other settings.
    pub(super) fn resolve(&mut self, key: &str, value: impl Serialize) {
        self.resolved
            .insert(key.to_owned(), settings::to_json(&value));
    }

    /// One of the [`Limits`](super::Limits), if the user sets it.
    pub(super) fn given_limit(&self, key: &str) -> Option<f64> {
        self.keys.get(key)?.clone().try_into().ok()
    }

    /// The tariff in the plant's own finance. The run's tariff is for electricity only.
    pub(super) fn own_tariff(&self) -> Option<f64> {
        if self.has_own_tariff {
            self.finance.terms().tariff_usd_per_mwh
        } else {
            None
        }
    }

    /// Adds a notice about this plant.
    pub(super) fn warn(&mut self, notice: Notice) {
        self.registry.warn(notice.about(self.name));
    }

    /// Adds a notice about what this plant assumes in any cells that `source` does not cover.
    pub(super) fn warn_if_lacking(&mut self, source: Source, notice: Notice) {
        self.registry
            .warn_if_lacking(source, notice.about(self.name));
    }

    /// Reads the file at `path`, which the setting `key` names. `parse` gets its name and its text.
    pub(super) fn file<T>(
        &self,
        key: &str,
        path: &str,
        parse: impl FnOnce(&str, &str) -> Result<T>,
    ) -> Result<T> {
        let parsed = (self.read_file)(path).and_then(|(name, text)| parse(&name, &text));
        parsed.map_err(|error| error.under(key))
    }

    /// The plant's finance, with the `overrides` that the setting `key` holds.
    pub(super) fn finance_with(&self, key: &str, overrides: Table) -> Result<Engine> {
        finance_engine(&self.finance_keys, overrides).map_err(|error| error.under(key))
    }
}

/// The cash-flow engine for some finance `keys`, with some of them overridden.
pub(super) fn finance_engine(keys: &Table, overrides: Table) -> Result<Engine> {
    let mut keys = keys.clone();
    merge(&mut keys, overrides);
    Terms::read(keys).map(Engine::new)
}

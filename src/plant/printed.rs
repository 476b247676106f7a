//! The yield that a preset's source prints, which holds only for the source's own plant.

use serde_json::Value as Json;
use toml::{Table, Value};

use super::{PlantConfig, ReadFile};
use crate::error::{Error, Result};
use crate::resource::ReductionRegistry;
use crate::settings::{merge, to_json};

/// A printed yield that is in use, for a plant whose size or design the user has set.
#[derive(Clone)]
pub(super) struct PrintedYield {
    /// The setting that holds the yield.
    key: String,
    /// Those of the user's settings on which the yield depends.
    design: Table,
    /// The plant's settings without them.
    source_keys: Table,
}

impl PrintedYield {
    /// `printed_for` lists the settings on which a yield depends, under the yield's key.
    ///
    /// The result is `None` unless the yield is `built_in` and one of those settings is `given`.
    pub(super) fn at_stake(printed_for: Table, built_in: &Table, given: &Table) -> Option<Self> {
        let (key, design_keys) = printed_for.into_iter().next()?;
        if !built_in.contains_key(&key) || given.contains_key(&key) {
            return None;
        }

        let mut others = given.clone();
        let mut design = Table::new();
        for name in design_keys.as_array()?.iter().filter_map(Value::as_str) {
            if let Some(value) = others.remove(name) {
                design.insert(name.to_owned(), value);
            }
        }
        if design.is_empty() {
            return None;
        }

        let mut source_keys = built_in.clone();
        merge(&mut source_keys, others);
        Some(Self {
            key,
            design,
            source_keys,
        })
    }
}

impl PlantConfig {
    /// Fails if the plant would take its source's yield without being its source's plant.
    pub(super) fn check_printed_yield(
        &self,
        registry: &ReductionRegistry,
        read_file: ReadFile,
    ) -> Result<()> {
        let Some(printed) = &self.printed_yield else {
            return Ok(());
        };

        // Many defaults depend on the device, so only the built plant tells what the source has.
        let source_config = Self {
            keys: printed.source_keys.clone(),
            printed_yield: None,
            ..self.clone()
        };
        let mut scratch = ReductionRegistry::new(registry.climate, registry.settings);
        let source = source_config.build("", &Table::new(), &mut scratch, read_file)?;

        for (key, value) in &printed.design {
            let resolved = source.settings.get(key).unwrap_or(&Json::Null);
            if !restates(value, resolved) {
                let remedy = registry.climate.remedy(self.model.inputs[0]);
                let message = format!(
                    "the preset's printed yield holds only for its source's plant, and this is \
                     one of another size or design. Give this plant's yield with `--set {}=…`, or \
                     the weather to compute it from. {remedy}",
                    printed.key
                );
                return Err(Error::setting(key, message));
            }
        }
        Ok(())
    }
}

/// Whether a `given` setting says nothing but what `resolved` does. A table may leave keys out.
pub(super) fn restates(given: &Value, resolved: &Json) -> bool {
    match given {
        Value::Table(table) => {
            let mut entries = table.iter();
            resolved.is_object() && entries.all(|(key, value)| restates(value, &resolved[key]))
        }
        Value::Integer(number) => resolved.as_f64() == Some(*number as f64),
        Value::Float(number) => resolved.as_f64() == Some(*number),
        other => to_json(other) == *resolved,
    }
}

//! The tables that name files: `[inputs]` and `[[exclude]]`.

use toml::{Table, Value};

use crate::cell::Reason;
use crate::error::{Error, Result, ensure};
use crate::exclusion::ExclusionSettings;
use crate::input::InputSpec;
use crate::input::kinds::{EXCLUSION, KINDS, LAKES, kind_of};
use crate::settings::{self, Settings, unknown};

/// Reads `[inputs]` into each input's key and its files.
pub(super) fn read_inputs(table: Table) -> Result<Vec<(String, InputSpec)>> {
    let has_bathymetry = table.contains_key("bathymetry");

    let mut inputs = Vec::new();
    for (key, value) in table {
        // `lakes = true` asks for the built-in lakes, and `false` for none.
        if key == LAKES.key && value.is_bool() {
            continue;
        }
        let spec = read_input(&key, value).map_err(|error| error.under(&key))?;
        inputs.push((key, spec));
    }

    // This comes last, so that a misspelt `bathymetry` is reported as that.
    ensure(
        has_bathymetry,
        "bathymetry",
        "it is required. Under [inputs], add `bathymetry = \"gebco.nc\"`, \
         with the path of your own file",
    )?;
    Ok(inputs)
}

fn read_input(key: &str, value: Value) -> Result<InputSpec> {
    let Some(kind) = kind_of(key) else {
        let valid: Vec<&str> = KINDS.iter().map(|kind| kind.key).collect();
        return Err(Error::input(unknown("input", key, &valid)));
    };
    InputSpec::read(kind, value)
}

/// Reads every `[[exclude]]`. A single `[exclude]` is taken for a list of one.
pub(super) fn read_exclusions(value: Option<Value>) -> Result<Vec<(ExclusionSettings, InputSpec)>> {
    let entries = match value {
        None => Vec::new(),
        Some(Value::Array(entries)) => entries,
        Some(single) => vec![single],
    };
    if entries.len() > Reason::MAX_EXCLUSIONS {
        let message = format!(
            "found {}; the limit is {}. Name several files in one `path`",
            entries.len(),
            Reason::MAX_EXCLUSIONS
        );
        return Err(Error::setting("exclude", message));
    }

    let mut exclusions = Vec::new();
    for (index, entry) in entries.into_iter().enumerate() {
        let key = format!("exclude[{index}]");
        exclusions.push(read_exclusion(entry).map_err(|error| error.under(&key))?);
    }
    Ok(exclusions)
}

/// One table holds both an exclusion's own settings and the keys that describe its files.
fn read_exclusion(entry: Value) -> Result<(ExclusionSettings, InputSpec)> {
    let Value::Table(mut table) = entry else {
        return Err(Error::input("write [[exclude]], and its `path` under it"));
    };

    let valid = [ExclusionSettings::KEYS, &EXCLUSION.keys()].concat();
    if let Some(key) = table.keys().find(|key| !valid.contains(&key.as_str())) {
        return Err(Error::setting(key, unknown("key", key, &valid)));
    }

    let exclusion = settings::take(&mut table)?;
    let files = InputSpec::read(&EXCLUSION, table.into())?;
    Ok((exclusion, files))
}

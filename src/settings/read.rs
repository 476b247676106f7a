//! Reads TOML tables into checked types, with errors that name the key and the remedy.

use serde::de::DeserializeOwned;
use toml::{Table, Value};

use super::Settings;
use super::wording::reword;
use crate::error::{Error, Result};

/// Reads all of `table`.
///
/// `siblings` are keys that were valid beside these, and have been taken out. They too are
/// suggested for a misspelt key.
pub(crate) fn parse<T: DeserializeOwned>(table: Table, siblings: &[&str]) -> Result<T> {
    let error = match serde_path_to_error::deserialize(Value::Table(table)) {
        Ok(settings) => return Ok(settings),
        Err(error) => error,
    };

    let key = error.path().to_string();
    let is_in_inner_table = key.contains('.');
    let siblings = if is_in_inner_table { &[] } else { siblings };
    let message = reword(error.inner().message(), siblings);
    Err(Error::setting(key.trim_matches('.'), message).caused_by(error.into_inner()))
}

/// Takes the keys of `T` out of `table` and reads them.
pub(crate) fn take<T: Settings>(table: &mut Table) -> Result<T> {
    parse(take_keys(table, T::KEYS), &[])
}

/// Moves those of `keys` that `table` has into a table of their own.
pub(crate) fn take_keys(table: &mut Table, keys: &[&str]) -> Table {
    keys.iter()
        .filter_map(|&key| table.remove_entry(key))
        .collect()
}

/// Takes the inner table `key` out of `table`. It is empty if there is none.
pub(crate) fn take_table(table: &mut Table, key: &str) -> Result<Table> {
    match table.remove(key) {
        None => Ok(Table::new()),
        Some(Value::Table(inner)) => Ok(inner),
        Some(other) => Err(Error::setting(
            key,
            format!("found {other}, but a table of settings belongs here"),
        )),
    }
}

/// Fails if `table` holds `nan` or `inf` at any depth. TOML allows them, but no setting does.
pub(crate) fn refuse_non_finite(table: &Table) -> Result<()> {
    for (key, value) in table {
        refuse_non_finite_value(value).map_err(|error| error.under(key))?;
    }
    Ok(())
}

fn refuse_non_finite_value(value: &Value) -> Result<()> {
    match value {
        Value::Float(number) if !number.is_finite() => Err(Error::input(format!(
            "found {number}; give a finite number"
        ))),
        Value::Array(items) => items.iter().try_for_each(refuse_non_finite_value),
        Value::Table(table) => refuse_non_finite(table),
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::settings::{List, check, settings};

    settings! {
        struct Pump {
            efficiency: f64 = 0.9 => "check::efficiency",
            heads_m: List<f64> = List(vec![1.0]) => "check::positive",
        }
    }

    fn fault(text: &str) -> String {
        let table = text.parse().unwrap();
        parse::<Pump>(table, &["layers"]).unwrap_err().to_string()
    }

    #[test]
    fn faults_name_the_key_and_the_remedy() {
        assert!(fault("eficiency = 1").contains("did you mean `efficiency`?"));
        assert!(fault("layer = 1").contains("did you mean `layers`?"));
        assert!(fault("efficiency = 90").starts_with("`efficiency`: found 90"));
        assert!(fault("efficiency = '0.9'").contains("expected a number"));
        assert!(fault("heads_m = [1, -2]").starts_with("`heads_m`: found -2"));
    }
}

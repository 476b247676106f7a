//! Overriding one table of settings with another, such as that of `--set`.

use toml::{Table, Value};

use super::refuse_non_finite;
use crate::error::{Error, Result};

/// Writes `overrides` into `base`. Inner tables are merged key by key, and other values replaced.
pub(crate) fn merge(base: &mut Table, overrides: Table) {
    for (key, value) in overrides {
        match (base.get_mut(&key), value) {
            (Some(Value::Table(inner_base)), Value::Table(inner_overrides)) => {
                merge(inner_base, inner_overrides);
            }
            (_, value) => {
                base.insert(key, value);
            }
        }
    }
}

/// The table that holds `value` under a dotted `key`, such as `finance.discount_rate`.
pub(crate) fn nested(key: &str, value: Value) -> Table {
    let mut table = Table::new();
    match key.split_once('.') {
        Some((outer, inner)) => table.insert(outer.to_owned(), nested(inner, value).into()),
        None => table.insert(key.to_owned(), value),
    };
    table
}

/// Reads one `KEY=VALUE` of the command line: a dotted key and a TOML value, or a bare word.
pub(crate) fn assignment(text: &str) -> Result<Table> {
    let Some((key, value)) = text.split_once('=') else {
        return Err(malformed_assignment(text));
    };

    // TOML itself reads the key, so that its parts may be quoted.
    let line = format!("{key} = {}", value_or_bare_word(value.trim()));
    let table = line
        .parse::<Table>()
        .map_err(|error| malformed_assignment(text).caused_by(error))?;
    refuse_non_finite(&table)?;
    Ok(table)
}

/// Whatever is not a TOML value is text. So is a date, since no setting takes TOML's own dates.
fn value_or_bare_word(text: &str) -> Value {
    match text.parse() {
        Ok(Value::Datetime(_)) | Err(_) => Value::String(text.to_owned()),
        Ok(value) => value,
    }
}

fn malformed_assignment(text: &str) -> Error {
    Error::input(format!(
        "--set {text}: write KEY=VALUE, as in --set finance.discount_rate=0.1"
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_assignment_is_toml_or_a_bare_word() {
        let mut table = assignment("a.b=10").unwrap();
        merge(&mut table, assignment("a.c=otec-closed").unwrap());
        merge(&mut table, assignment(r"d=C:\data\x.nc").unwrap());

        let expected = r"
            a = { b = 10, c = 'otec-closed' }
            d = 'C:\data\x.nc'
        ";
        assert_eq!(table, expected.parse().unwrap());
        assert!(assignment("a").is_err());
        assert!(assignment("a=nan").is_err());
    }
}

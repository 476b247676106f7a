//! Tables of settings: declaring them, layering them, and reading them into checked types.

pub(crate) mod check;
pub(crate) mod schema;

use serde::de::DeserializeOwned;
use toml::{Table, Value};

use crate::error::{Error, Result};

/// Declares a table of settings. Each line gives a key, its type, its default and,
/// after `=>`, the function of [`check`] that bounds it.
macro_rules! settings {
    (
        $(#[$meta:meta])*
        $vis:vis struct $name:ident {
            $( $(#[$field_meta:meta])* $field:ident : $type:ty = $default:expr $(=> $check:literal)? ),* $(,)?
        }
    ) => {
        $(#[$meta])*
        #[derive(Debug, Clone, serde::Deserialize, serde::Serialize, schemars::JsonSchema)]
        #[serde(default, deny_unknown_fields, expecting = "a table of settings")]
        $vis struct $name {
            $( $(#[$field_meta])* $(#[serde(deserialize_with = $check)])? $vis $field: $type ),*
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $( $field: $default ),* }
            }
        }

        impl $crate::settings::Settings for $name {
            const KEYS: &[&str] = &[$( stringify!($field) ),*];
        }
    };
}
pub(crate) use settings;

/// Declares a setting that is one of a few words.
macro_rules! choice {
    ($(#[$meta:meta])* $vis:vis enum $name:ident { $($variants:tt)* }) => {
        $(#[$meta])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Deserialize, serde::Serialize, schemars::JsonSchema)]
        #[serde(rename_all = "snake_case")]
        $vis enum $name { $($variants)* }
    };
}
pub(crate) use choice;

/// A type declared with [`settings!`].
pub(crate) trait Settings:
    DeserializeOwned + serde::Serialize + Default + schemars::JsonSchema
{
    const KEYS: &[&str];
}

/// A table of settings, for listing and for telling which keys are whose.
#[derive(Clone, Copy)]
pub(crate) struct Group {
    pub(crate) keys: &'static [&'static str],
    pub(crate) schema: fn() -> serde_json::Value,
    check: fn(Table) -> Result<()>,
}

impl Group {
    pub(crate) const fn of<T: Settings>() -> Self {
        Self {
            keys: T::KEYS,
            schema: schema::of::<T>,
            check: |table| parse::<T>(table, &[]).map(drop),
        }
    }

    /// Takes its keys out of `table`, and checks that they can be read.
    pub(crate) fn take_checked(&self, table: &mut Table) -> Result<Table> {
        let own: Table = self
            .keys
            .iter()
            .filter_map(|key| table.remove_entry(*key))
            .collect();
        (self.check)(own.clone())?;
        Ok(own)
    }
}

/// The word that stands for a [`choice!`] in a pipeline file.
pub(crate) fn word(choice: impl serde::Serialize) -> String {
    to_json(&choice).as_str().unwrap_or_default().to_owned()
}

/// Resolved settings as they are recorded in the outputs.
pub(crate) fn to_json(settings: &impl serde::Serialize) -> serde_json::Value {
    serde_json::to_value(settings).unwrap_or_default()
}

/// A setting that may be written as one value or as a list.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[serde(transparent)]
pub(crate) struct List<T>(pub(crate) Vec<T>);

impl<'de, T: DeserializeOwned> serde::Deserialize<'de> for List<T> {
    fn deserialize<D: serde::Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
        let values = match Value::deserialize(from)? {
            Value::Array(values) => values,
            one => vec![one],
        };
        if values.is_empty() {
            return Err(serde::de::Error::custom(
                "the list is empty; give at least one value",
            ));
        }
        let items = values.into_iter().map(|value| T::deserialize(value));
        items
            .collect::<std::result::Result<_, _>>()
            .map(Self)
            .map_err(|error| serde::de::Error::custom(error.message()))
    }
}

/// Reads `table`. `siblings` are keys that were valid beside these, and are offered for a misspelt
/// one.
pub(crate) fn parse<T: DeserializeOwned>(table: Table, siblings: &[&str]) -> Result<T> {
    serde_path_to_error::deserialize(Value::Table(table)).map_err(|error| {
        let key = error.path().to_string();
        let siblings = if key.contains('.') { &[] } else { siblings };
        Error::setting(
            key.trim_matches('.'),
            reword(error.inner().message(), siblings),
        )
    })
}

/// Takes the keys of `T` out of `table` and reads them.
pub(crate) fn take<T: Settings>(table: &mut Table) -> Result<T> {
    let own = T::KEYS
        .iter()
        .filter_map(|&key| Some((key.to_owned(), table.remove(key)?)));
    parse(own.collect(), &[])
}

/// Takes the sub-table `key` out of `table`; empty if there is none.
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

/// Turns serde's words into an analyst's.
fn reword(message: &str, siblings: &[&str]) -> String {
    let mut quoted = message.split('`').skip(1).step_by(2);
    let found = quoted.next().unwrap_or_default();
    let mut valid: Vec<&str> = quoted.collect();
    if message.starts_with("unknown field") {
        valid.extend(siblings);
        unknown("key", found, &valid)
    } else if message.starts_with("unknown variant") {
        unknown("choice", found, &valid)
    } else if message.starts_with("missing field") {
        format!("the key `{found}` is missing; add it")
    } else {
        let swaps = [
            ("invalid type: ", "found "),
            ("invalid value: ", "found "),
            ("floating point", "the number"),
            ("found integer", "found the number"),
            ("found string", "found the text"),
            ("found sequence", "found a list"),
            ("found map", "found a table"),
            ("found unit variant", "found a value"),
            (
                "expected f64",
                "expected a number, without quotes or a unit",
            ),
            ("expected u32", "expected a whole number, 0 or more"),
            ("expected u64", "expected a whole number, 0 or more"),
            ("expected i32", "expected a whole number"),
            ("expected a boolean", "expected true or false"),
            ("expected a sequence", "expected a list in [brackets]"),
            ("expected a string", "expected text in quotes"),
            ("expected string only", "expected a word in quotes"),
        ];
        swaps.iter().fold(message.to_owned(), |text, (from, to)| {
            text.replace(from, to)
        })
    }
}

/// The message for a name that is not among `valid`, with the nearest that is.
pub(crate) fn unknown(kind: &str, found: &str, valid: &[impl AsRef<str>]) -> String {
    const LISTED_UP_TO: usize = 30;
    let valid: Vec<&str> = valid.iter().map(AsRef::as_ref).collect();
    let lower = found.to_lowercase();
    let likeness = |name: &str| {
        let name = name.to_lowercase();
        strsim::jaro_winkler(&lower, &name) + strsim::normalized_damerau_levenshtein(&lower, &name)
    };
    let mut message = format!("unknown {kind} `{found}`");
    if let Some(nearest) = valid
        .iter()
        .max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
    {
        message += &format!("; did you mean `{nearest}`?");
    }
    if (2..=LISTED_UP_TO).contains(&valid.len()) {
        message += &format!(" Valid here: {}", valid.join(", "));
    }
    message
}

/// Lays `over` on `base`, table within table.
pub(crate) fn merge(base: &mut Table, over: Table) {
    for (key, value) in over {
        match (base.get_mut(&key), value) {
            (Some(Value::Table(inner)), Value::Table(over)) => merge(inner, over),
            (_, value) => {
                base.insert(key, value);
            }
        }
    }
}

/// The table that holds `value` under a dotted `key`.
pub(crate) fn nested(key: &str, value: Value) -> Table {
    match key.split_once('.') {
        Some((outer, inner)) => Table::from_iter([(outer.to_owned(), nested(inner, value).into())]),
        None => Table::from_iter([(key.to_owned(), value)]),
    }
}

/// Reads one `KEY=VALUE` of the command line: a dotted key and a TOML value, or a bare word.
pub(crate) fn assignment(text: &str) -> Result<Table> {
    let malformed = || {
        Error::input(format!(
            "--set {text}: write KEY=VALUE, as in --set finance.discount_rate=0.1"
        ))
    };
    let (key, value) = text.split_once('=').ok_or_else(malformed)?;
    let value = value.trim();
    let parsed = match value.parse::<Value>() {
        Ok(Value::Datetime(_)) | Err(_) => Value::String(value.to_owned()),
        Ok(parsed) => parsed,
    };
    let table = format!("{key} = {parsed}")
        .parse()
        .map_err(|_| malformed())?;
    refuse_non_finite(&table)?;
    Ok(table)
}

/// TOML can spell `nan` and `inf`; no setting has a use for them.
pub(crate) fn refuse_non_finite(table: &Table) -> Result<()> {
    fn visit(value: &Value) -> Result<()> {
        match value {
            Value::Float(number) if !number.is_finite() => Err(Error::input(format!(
                "found {number}; give a finite number"
            ))),
            Value::Array(values) => values.iter().try_for_each(visit),
            Value::Table(table) => refuse_non_finite(table),
            _ => Ok(()),
        }
    }
    table
        .iter()
        .try_for_each(|(key, value)| visit(value).map_err(|error| error.under(key)))
}

#[cfg(test)]
mod tests {
    use super::*;

    settings! {
        struct Pump {
            efficiency: f64 = 0.9 => "check::efficiency",
            heads_m: List<f64> = List(vec![1.0]) => "check::positive",
        }
    }

    fn fault(text: &str) -> String {
        parse::<Pump>(text.parse().unwrap(), &["layers"])
            .unwrap_err()
            .to_string()
    }

    #[test]
    fn faults_name_the_key_and_the_remedy() {
        assert!(fault("eficiency = 1").contains("did you mean `efficiency`?"));
        assert!(fault("layer = 1").contains("did you mean `layers`?"));
        assert!(fault("efficiency = 90").starts_with("`efficiency`: found 90"));
        assert!(fault("efficiency = '0.9'").contains("expected a number"));
        assert!(fault("heads_m = [1, -2]").starts_with("`heads_m`: found -2"));
    }

    #[test]
    fn an_assignment_is_toml_or_a_bare_word() {
        let mut table = assignment("a.b=10").unwrap();
        merge(&mut table, assignment("a.c=otec-closed").unwrap());
        merge(&mut table, assignment(r"d=C:\data\x.nc").unwrap());
        assert_eq!(
            table,
            r"a = { b = 10, c = 'otec-closed' }
d = 'C:\data\x.nc'"
                .parse()
                .unwrap()
        );
        assert!(assignment("a").is_err());
        assert!(assignment("a=nan").is_err());
    }
}

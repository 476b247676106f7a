//! Flattens JSON into facts: the type of each key, or the value of each setting.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use crate::facts::Facts;

/// The types found under each path. The items of an array share the path `[]`, and plants share
/// the path `plants.*`, since their names are the user's.
#[derive(Default)]
pub(crate) struct Types(BTreeMap<String, BTreeSet<&'static str>>);

impl Types {
    pub(crate) fn add(&mut self, path: &str, value: &Value) {
        self.0
            .entry(path.to_owned())
            .or_default()
            .insert(type_name(value));
        for item in value.as_array().into_iter().flatten() {
            self.add(&format!("{path}[]"), item);
        }
        for (key, item) in value.as_object().into_iter().flatten() {
            let key = if path.ends_with(".plants") { "*" } else { key };
            self.add(&format!("{path}.{key}"), item);
        }
    }

    pub(crate) fn into_facts(self) -> Facts {
        self.0
            .into_iter()
            .map(|(path, types)| (path, Vec::from_iter(types).join("|")))
            .collect()
    }
}

fn type_name(value: &Value) -> &'static str {
    match value {
        Value::Null => "null",
        Value::Bool(_) => "boolean",
        Value::Number(number) if number.is_f64() => "number",
        Value::Number(_) => "integer",
        Value::String(_) => "string",
        Value::Array(_) => "array",
        Value::Object(_) => "object",
    }
}

/// Adds each value under its dotted path. A list stays whole unless it holds tables.
pub(crate) fn add_values(facts: &mut Facts, path: &str, value: &Value) {
    match value {
        Value::Object(table) => {
            for (key, item) in table {
                add_values(facts, &format!("{path}.{key}"), item);
            }
        }
        Value::Array(items) if items.iter().any(Value::is_object) => {
            for (index, item) in items.iter().enumerate() {
                add_values(facts, &format!("{path}[{index}]"), item);
            }
        }
        _ => {
            facts.insert(path.to_owned(), value.to_string());
        }
    }
}

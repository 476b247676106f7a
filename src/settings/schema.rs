//! The JSON Schema of a table of settings, derived from its type.

use schemars::JsonSchema;
use schemars::generate::SchemaSettings;
use serde_json::{Map, Value};

pub(crate) use super::units::unit_of;

/// The schema of `T`, with nothing left to references, so that it can stand inside another.
pub(crate) fn of<T: JsonSchema>() -> Value {
    let mut options = SchemaSettings::draft07();
    options.inline_subschemas = true;
    options.meta_schema = None;
    let generator = options.into_generator();
    let mut schema = generator.into_root_schema_for::<T>().to_value();

    // The title is the name of the Rust type, which means nothing to a user.
    if let Value::Object(keywords) = &mut schema {
        keywords.shift_remove("title");
    }
    adapt_to_toml(&mut schema);
    schema
}

/// Removes what TOML does not have, at every depth.
///
/// It has no null, so a setting that may be absent is just left out. Nor has it Rust's widths of
/// number, which schemars gives as a `format`.
fn adapt_to_toml(schema: &mut Value) {
    match schema {
        Value::Array(items) => {
            items.retain(|item| !stands_for_null(item));
            for item in items {
                adapt_to_toml(item);
            }
        }
        Value::Object(keywords) => {
            keywords.retain(|name, value| !value.is_null() && !is_format(name, value));
            for value in keywords.values_mut() {
                adapt_to_toml(value);
            }
            unwrap_single_type(keywords);
            unwrap_single_alternative(keywords);
        }
        _ => {}
    }
}

/// Whether an item of a list is the value null, the name of its type, or its schema.
fn stands_for_null(item: &Value) -> bool {
    item.is_null() || item == "null" || item.get("type").is_some_and(|name| name == "null")
}

/// A setting that is itself called `format` holds a schema, and not a word.
fn is_format(name: &str, value: &Value) -> bool {
    name == "format" && value.is_string()
}

/// Turns `"type": ["number"]` into `"type": "number"`.
fn unwrap_single_type(keywords: &mut Map<String, Value>) {
    if let Some(types) = keywords.get_mut("type")
        && let Value::Array(names) = types
        && let [name] = names.as_slice()
    {
        *types = name.clone();
    }
}

/// Replaces an `anyOf` that has one alternative left with that alternative's keywords.
fn unwrap_single_alternative(keywords: &mut Map<String, Value>) {
    if let Some(Value::Array(alternatives)) = keywords.get("anyOf")
        && let [Value::Object(alternative)] = alternatives.as_slice()
    {
        let alternative = alternative.clone();
        keywords.shift_remove("anyOf");
        for (name, value) in alternative {
            keywords.entry(name).or_insert(value);
        }
    }
}

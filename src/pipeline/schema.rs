//! The JSON Schema of pipeline files, put together from the types that read them.

use serde_json::{Map, Value, json};

use super::plants::RESERVED_NAME;
use super::version::VERSIONS;
use super::{Heading, RegionSettings};
use crate::exclusion::ExclusionSettings;
use crate::finance::Terms;
use crate::input::InputSpec;
use crate::input::kinds::{BOUNDARY, EXCLUSION, InputKind, KINDS, LAKES};
use crate::plant::{MODELS, Model};
use crate::rank::{Ranking, ReportSettings, Uncertainty};
use crate::resource::ResourceSettings;
use crate::resource::cyclone::CycloneSettings;
use crate::settings::{List, schema};

/// The schema of each key of a table, by that key.
type Properties = Map<String, Value>;

/// The schema of a whole pipeline file.
pub(crate) fn schema() -> Value {
    let mut root = schema::of::<Heading>();

    let properties = properties_mut(&mut root);
    let versions = Vec::from_iter(VERSIONS.iter().map(|version| version.number));
    set(&mut properties["version"], "enum", json!(versions));
    for (key, table) in [
        ("region", region()),
        ("inputs", inputs()),
        ("resource", schema::of::<ResourceSettings>()),
        ("cyclones", schema::of::<CycloneSettings>()),
        ("finance", finance_reference()),
        ("plants", plants()),
        ("exclude", exclusions()),
        ("ranking", schema::of::<Ranking>()),
        ("uncertainty", schema::of::<Uncertainty>()),
        ("report", schema::of::<ReportSettings>()),
    ] {
        properties.insert(key.to_owned(), table);
    }

    for (keyword, value) in [
        ("required", json!(["version", "inputs"])),
        ("definitions", json!({ "finance": schema::of::<Terms>() })),
        ("$schema", json!("http://json-schema.org/draft-07/schema#")),
        ("title", json!("seascreen pipeline")),
    ] {
        set(&mut root, keyword, value);
    }
    root
}

/// The pipeline and every plant take the same finance keys, which are therefore defined once.
fn finance_reference() -> Value {
    json!({ "$ref": "#/definitions/finance" })
}

fn region() -> Value {
    let mut region = schema::of::<RegionSettings>();
    properties_mut(&mut region).insert("boundary".to_owned(), input(&BOUNDARY));
    region
}

fn inputs() -> Value {
    let mut properties = Properties::new();
    for kind in KINDS {
        properties.insert(kind.key.to_owned(), input(kind));
    }
    if let Some(forms) = properties[LAKES.key]["anyOf"].as_array_mut() {
        forms.push(json!({
            "type": "boolean",
            "description": "Whether Natural Earth's lakes are used. They are by default.",
        }));
    }
    json!({
        "type": "object",
        "properties": properties,
        "required": ["bathymetry"],
        "additionalProperties": false,
    })
}

fn input(kind: &InputKind) -> Value {
    let table = json!({
        "type": "object",
        "properties": input_properties(kind),
        "additionalProperties": false,
    });
    json!({
        "description": "A path, a glob, a list of them, or a table with `path` and overrides.",
        "anyOf": [schema::of::<List<String>>(), table],
    })
}

/// The schema of each key that an input of this `kind` takes.
fn input_properties(kind: &InputKind) -> Properties {
    let mut known = into_properties(schema::of::<InputSpec>());
    if let Some(group) = kind.own_keys {
        // The kind's own declaration of a key replaces the one that all inputs share.
        known.extend(into_properties((group.schema)()));
    }

    let mut properties = Properties::new();
    for key in kind.keys() {
        let key_schema = known.get(key).cloned().unwrap_or(Value::Null);
        properties.insert(key.to_owned(), key_schema);
    }
    properties
}

fn exclusions() -> Value {
    let mut exclusion = schema::of::<ExclusionSettings>();
    properties_mut(&mut exclusion).extend(input_properties(&EXCLUSION));
    set(&mut exclusion, "required", json!(["path"]));
    json!({ "type": "array", "items": exclusion })
}

/// A plant may have any name but one, and its `model` decides which other keys it takes.
fn plants() -> Value {
    let mut model_names = Vec::new();
    let mut keys_by_model = Vec::new();
    for model in MODELS {
        model_names.push(model.name);
        keys_by_model.push(json!({
            "if": {
                "properties": { "model": { "const": model.name } },
                "required": ["model"],
            },
            "then": model.schema(),
        }));
    }

    json!({
        "type": "object",
        "propertyNames": { "not": { "const": RESERVED_NAME } },
        "additionalProperties": {
            "type": "object",
            "required": ["model"],
            "properties": { "model": { "enum": model_names } },
            "allOf": keys_by_model,
        },
    })
}

impl Model {
    /// The schema of a plant of this model.
    pub(crate) fn schema(&self) -> Value {
        let mut properties = Properties::new();
        properties.insert("model".to_owned(), json!({ "const": self.name }));
        if let Some(preset) = self.preset {
            let schema = json!({
                "const": preset.name,
                "description": "Settings that reproduce the model's source.",
            });
            properties.insert("preset".to_owned(), schema);
        }

        // The model's own groups come first, so its declaration of a shared key is the one kept.
        for group in self.all_groups() {
            for (key, key_schema) in into_properties((group.schema)()) {
                properties.entry(key).or_insert(key_schema);
            }
        }

        let defaults: toml::Table = self.defaults.parse().expect("a model's defaults are TOML");
        for (key, default) in defaults {
            if let Some(key_schema) = properties.get_mut(&key) {
                set(key_schema, "default", json!(default));
            }
        }

        properties.insert("finance".to_owned(), finance_reference());
        json!({
            "description": self.summary,
            "properties": properties,
            "additionalProperties": false,
        })
    }
}

/// Adds a keyword to a schema, or replaces it.
fn set(schema: &mut Value, keyword: &str, value: Value) {
    schema[keyword] = value;
}

fn properties_mut(table_schema: &mut Value) -> &mut Properties {
    table_schema
        .get_mut("properties")
        .and_then(Value::as_object_mut)
        .expect("the table is declared with at least one key")
}

/// The properties of a table's schema. A table that has no keys has none.
fn into_properties(mut table_schema: Value) -> Properties {
    match table_schema.get_mut("properties").map(Value::take) {
        Some(Value::Object(properties)) => properties,
        _ => Properties::new(),
    }
}

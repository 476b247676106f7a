//! The JSON Schema of pipeline files, put together from the types that read them.

use serde_json::{Map, Value, json};

use super::{FORMAT_VERSION, Heading, RegionSettings};
use crate::exclusion::ExclusionSettings;
use crate::finance::Terms;
use crate::input::InputSpec;
use crate::input::kinds::{BOUNDARY, EXCLUSION, InputKind, KINDS};
use crate::plant::{MODELS, Model};
use crate::rank::{Ranking, Uncertainty};
use crate::resource::ResourceSettings;
use crate::settings::List;
use crate::settings::schema::of;

pub(crate) fn schema() -> Value {
    let mut root = of::<Heading>();
    let mut region = of::<RegionSettings>();
    region["properties"]["boundary"] = input(&BOUNDARY);
    let mut exclusion = of::<ExclusionSettings>();
    file_keys(&EXCLUSION)
        .into_iter()
        .for_each(|(key, schema)| exclusion["properties"][key] = schema);
    exclusion["required"] = json!(["path"]);
    let inputs: Map<String, Value> = KINDS
        .iter()
        .map(|kind| (kind.key.to_owned(), input(kind)))
        .collect();
    let by_model = |model: &&Model| json!({ "if": { "properties": { "model": { "const": model.name } }, "required": ["model"] }, "then": model.schema() });
    let any_plant = json!({
        "type": "object",
        "required": ["model"],
        "properties": { "model": { "enum": MODELS.iter().map(|model| model.name).collect::<Vec<_>>() } },
        "allOf": MODELS.iter().map(by_model).collect::<Vec<_>>(),
    });
    for (key, schema) in [
        ("region", region),
        (
            "inputs",
            json!({ "type": "object", "properties": inputs, "required": ["bathymetry"], "additionalProperties": false }),
        ),
        ("resource", of::<ResourceSettings>()),
        ("finance", json!({ "$ref": "#/definitions/finance" })),
        (
            "plants",
            json!({ "type": "object", "propertyNames": { "not": { "const": "resource" } }, "additionalProperties": any_plant }),
        ),
        ("exclude", json!({ "type": "array", "items": exclusion })),
        ("ranking", of::<Ranking>()),
        ("uncertainty", of::<Uncertainty>()),
    ] {
        root["properties"][key] = schema;
    }
    root["properties"]["version"]["const"] = json!(FORMAT_VERSION);
    root["required"] = json!(["version", "inputs"]);
    root["definitions"] = json!({ "finance": of::<Terms>() });
    root["$schema"] = json!("http://json-schema.org/draft-07/schema#");
    root["title"] = json!("seascreen pipeline");
    root
}

/// The schema of each key that an input of this `kind` takes.
fn file_keys(kind: &InputKind) -> Map<String, Value> {
    let shared = of::<InputSpec>();
    let own = kind.own_keys.map_or(Value::Null, |group| (group.schema)());
    let schema_of = |key: &str| {
        own["properties"]
            .get(key)
            .unwrap_or(&shared["properties"][key])
            .clone()
    };
    kind.keys()
        .into_iter()
        .map(|key| (key.to_owned(), schema_of(key)))
        .collect()
}

fn input(kind: &InputKind) -> Value {
    let table =
        json!({ "type": "object", "properties": file_keys(kind), "additionalProperties": false });
    json!({ "description": "A path, a glob, a list of them, or a table with `path` and overrides.", "anyOf": [of::<List<String>>(), table] })
}

impl Model {
    /// The schema of a plant of this model.
    pub(crate) fn schema(&self) -> Value {
        let mut properties = Map::new();
        properties.insert("model".to_owned(), json!({ "const": self.name }));
        properties.insert(
            "preset".to_owned(),
            json!({ "const": self.preset.0, "description": "Settings that reproduce the model's source." }),
        );
        for (key, schema) in self.all_groups().flat_map(|group| {
            (group.schema)()["properties"]
                .as_object()
                .cloned()
                .unwrap_or_default()
        }) {
            properties.entry(key).or_insert(schema);
        }
        for (key, default) in self.defaults.parse::<toml::Table>().unwrap_or_default() {
            properties
                .entry(key)
                .and_modify(|schema| schema["default"] = json!(default));
        }
        properties.insert(
            "finance".to_owned(),
            json!({ "$ref": "#/definitions/finance" }),
        );
        json!({ "description": self.summary, "properties": properties, "additionalProperties": false })
    }
}

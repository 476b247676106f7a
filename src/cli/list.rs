//! `seascreen list`.

use clap::Args;
use serde_json::{Map, Value, json};

use super::text;
use crate::cell::Layer;
use crate::error::{Error, Result};
use crate::input::Conditions;
use crate::plant::{MODELS, Model, results};
use crate::settings::schema::unit_of;
use crate::settings::unknown;

const TABLES: [&str; 6] = [
    "region",
    "resource",
    "finance",
    "exclude",
    "ranking",
    "uncertainty",
];

/// List the models, devices, presets and layers, or settings with their defaults and units
#[derive(Args)]
#[command(
    visible_alias = "models",
    after_help = "Examples:\n  seascreen list\n  seascreen list wind\n  seascreen list finance\n  seascreen list layers"
)]
pub(super) struct List {
    /// A model; a table of the pipeline, such as finance or resource; conditions; layers; or all
    topic: Option<String>,
    /// Print JSON, of everything unless a topic is given
    #[arg(long)]
    json: bool,
}

impl List {
    pub(super) fn execute(self) -> Result<String> {
        let (mut topics, schema) = (Map::new(), crate::pipeline::schema());
        topics.extend(
            MODELS
                .iter()
                .map(|model| (model.name.to_owned(), of_model(model))),
        );
        for name in TABLES {
            let table = [
                &schema["properties"][name],
                &schema["properties"][name]["items"],
                &schema["definitions"][name],
            ]
            .into_iter()
            .find(|table| table.get("properties").is_some());
            topics.insert(
                name.to_owned(),
                json!({ "settings": settings("", table.unwrap_or(&Value::Null), &Value::Null) }),
            );
        }
        let conditions =
            Conditions::groups().flat_map(|group| settings("", &(group.schema)(), &Value::Null));
        topics.insert(
            "conditions".to_owned(),
            json!({ "settings": conditions.collect::<Vec<_>>() }),
        );
        let mut resource_layers = crate::resource::TERRAIN_LAYERS.to_vec();
        for input in crate::input::kinds::resource_layers() {
            resource_layers.extend((input.offered)());
        }
        let layers = json!({ "resource": layers(&resource_layers), "any plant": layers(&results::shared()), "classes": layers(crate::plan::LAYERS) });
        topics.insert("layers".to_owned(), layers);

        let chosen = match self.topic.as_deref() {
            None | Some("models" | "devices" | "presets") if !self.json => {
                return Ok(overview(&topics));
            }
            None | Some("all" | "settings" | "models" | "devices" | "presets") => topics,
            Some(name) => {
                let fault =
                    Error::input(unknown("topic", name, &topics.keys().collect::<Vec<_>>()));
                Map::from_iter([topics.shift_remove_entry(name).ok_or(fault)?])
            }
        };
        Ok(if self.json {
            text::json(chosen)
        } else {
            text::outline("", &chosen)
        })
    }
}

fn overview(topics: &Map<String, Value>) -> String {
    let models: Vec<Value> = MODELS
        .iter()
        .map(|model| json!({ "model": model.name, "preset": model.preset.0, "what it is": model.summary }))
        .collect();
    let mut printed = text::table("", &models);
    for devices in topics
        .values()
        .filter_map(|topic| topic["devices"].as_array())
    {
        printed += &format!("\n{}", text::table("", devices));
    }
    format!(
        "{printed}\nFor settings, defaults, units and layers: seascreen list TOPIC\nTopics: a model, {}, conditions, layers, all\n",
        TABLES.join(", ")
    )
}

fn of_model(model: &Model) -> Value {
    let resolved = crate::plant(model.name, &Conditions::example())
        .map(|mut plant| plant["settings"].take())
        .unwrap_or_default();
    let devices = model.devices.map(|(key, list)| {
        list()
            .into_iter()
            .map(|[name, text]| json!({ key: name, "what it is": text }))
            .collect::<Vec<_>>()
    });
    json!({
        "summary": model.summary,
        "preset": model.preset.0,
        "devices": devices,
        "settings": settings("", &model.schema(), &resolved),
        "layers": layers(&model.layers.iter().flat_map(|list| list.iter().copied()).collect::<Vec<_>>()),
    })
}

fn layers(layers: &[&Layer]) -> Vec<Value> {
    layers
        .iter()
        .map(|layer| json!({ "layer": layer.name, "unit": layer.unit, "description": layer.title.english() }))
        .collect()
}

/// A row for each key of a table's schema, and of the tables in it. `resolved` has the defaults as
/// a plant works them out.
fn settings(prefix: &str, table: &Value, resolved: &Value) -> Vec<Value> {
    let mut rows = Vec::new();
    for (name, schema) in table["properties"]
        .as_object()
        .into_iter()
        .flatten()
        .filter(|(_, schema)| schema.get("$ref").or(schema.get("const")).is_none())
    {
        let key = format!("{prefix}{name}");
        if schema.get("properties").is_some()
            && schema["properties"].get("discount_at_wacc").is_none()
        {
            let inner = if resolved[name].is_object() {
                &resolved[name]
            } else {
                &schema["default"]
            };
            rows.extend(settings(&format!("{key}."), schema, inner));
            continue;
        }
        let choices = schema["enum"]
            .as_array()
            .cloned()
            .unwrap_or_default()
            .into_iter()
            .chain(
                schema["oneOf"]
                    .as_array()
                    .into_iter()
                    .flatten()
                    .flat_map(|one| {
                        one["enum"]
                            .as_array()
                            .cloned()
                            .unwrap_or_else(|| vec![one["const"].clone()])
                    }),
            );
        let choices = text::brief("", &choices.collect());
        let description = schema["description"]
            .as_str()
            .unwrap_or_default()
            .replace('\n', " ");
        let description = if choices.is_empty() {
            description
        } else {
            format!("{description} [{choices}]").trim().to_owned()
        };
        let default = if resolved[name].is_null() {
            &schema["default"]
        } else {
            &resolved[name]
        };
        rows.push(json!({ "key": key, "default": default, "unit": unit_of(&key), "description": description }));
    }
    rows
}

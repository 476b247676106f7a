//! The topics of `seascreen list`. The names of their fields are the keys of its JSON.

use indexmap::IndexMap;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use serde_json::Value;

use super::settings::{SchemaNode, SettingRow};
use crate::cell::{Better, Layer};
use crate::input::{Conditions, kinds};
use crate::plant::{DeviceDescription, MODELS, Model, results};

/// The tables of a pipeline that hold only settings. Each is a topic.
pub(super) const PIPELINE_TABLES: [&str; 8] = [
    "region",
    "resource",
    "cyclones",
    "finance",
    "exclude",
    "ranking",
    "uncertainty",
    "report",
];

/// Topics by their names, in the order in which they are printed.
pub(super) type Topics = IndexMap<&'static str, Topic>;

#[derive(Serialize)]
#[serde(untagged)]
pub(super) enum Topic {
    Model(ModelTopic),
    /// A table of the pipeline, or the conditions that `seascreen plant` takes.
    Settings {
        settings: Vec<SettingRow>,
    },
    Layers(LayersTopic),
}

#[derive(Serialize)]
pub(super) struct ModelTopic {
    pub(super) summary: &'static str,
    pub(super) preset: Option<&'static str>,
    /// It is `None` for a model that has no choice of devices.
    pub(super) devices: Option<Vec<DeviceRow>>,
    settings: Vec<SettingRow>,
    layers: Vec<LayerRow>,
}

/// The layers that belong to no one model.
#[derive(Serialize)]
pub(super) struct LayersTopic {
    resource: Vec<LayerRow>,
    #[serde(rename = "any plant")]
    any_plant: Vec<LayerRow>,
    classes: Vec<LayerRow>,
}

#[derive(Serialize)]
struct LayerRow {
    layer: &'static str,
    unit: &'static str,
    description: &'static str,
    /// Which end of it a ranking prefers.
    better: Better,
}

pub(super) struct DeviceRow {
    /// The setting that chooses the device, such as `turbine`. It heads the column of names.
    setting: &'static str,
    name: String,
    description: String,
}

impl Serialize for DeviceRow {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut row = serializer.serialize_map(Some(2))?;
        row.serialize_entry(self.setting, &self.name)?;
        row.serialize_entry("what it is", &self.description)?;
        row.end()
    }
}

/// Every topic: the models, the pipeline's tables, the conditions and the layers.
pub(super) fn all() -> Topics {
    let mut topics = Topics::new();
    for model in MODELS {
        topics.insert(model.name, Topic::Model(ModelTopic::new(model)));
    }

    let pipeline_schema = crate::pipeline::schema();
    for name in PIPELINE_TABLES {
        let settings = SchemaNode(&pipeline_schema).table(name).rows();
        topics.insert(name, Topic::Settings { settings });
    }

    let mut settings = Vec::new();
    for group in Conditions::groups() {
        settings.extend(SchemaNode(&(group.schema)()).rows());
    }
    topics.insert("conditions", Topic::Settings { settings });

    topics.insert("layers", Topic::Layers(LayersTopic::new()));
    topics
}

impl ModelTopic {
    fn new(model: &Model) -> Self {
        let preset = model.preset.map(|preset| preset.name);
        let mut layers = Vec::new();
        for list in model.layers {
            layers.extend(layer_rows(list));
        }

        Self {
            summary: model.summary,
            preset,
            devices: device_rows(model),
            settings: SchemaNode(&model.schema()).rows_with_defaults(&resolved_settings(model)),
            layers,
        }
    }
}

/// The settings that a plant ends up with when it is given none, or null if it cannot be built.
///
/// Some defaults depend on others, such as a rotor's size on the turbine, so the schema lacks them.
fn resolved_settings(model: &Model) -> Value {
    if let Ok(mut plant) = crate::plant(model.name, &Conditions::example())
        && let Some(settings) = plant.get_mut("settings")
    {
        settings.take()
    } else {
        Value::Null
    }
}

fn device_rows(model: &Model) -> Option<Vec<DeviceRow>> {
    let devices = model.devices?;

    let mut rows = Vec::new();
    for DeviceDescription { name, description } in (devices.list)() {
        rows.push(DeviceRow {
            setting: devices.key,
            name: name.to_owned(),
            description,
        });
    }
    Some(rows)
}

impl LayersTopic {
    fn new() -> Self {
        let mut resource_layers = crate::resource::TERRAIN_LAYERS.to_vec();
        for input in kinds::resource_layers() {
            resource_layers.extend((input.offered)());
        }
        resource_layers.extend(crate::resource::cyclone::LAYERS);

        Self {
            resource: layer_rows(&resource_layers),
            any_plant: layer_rows(&results::shared()),
            classes: layer_rows(crate::plan::LAYERS),
        }
    }
}

fn layer_rows(layers: &[&Layer]) -> Vec<LayerRow> {
    let mut rows = Vec::new();
    for layer in layers {
        rows.push(LayerRow {
            layer: layer.name,
            unit: layer.unit,
            description: layer.title.english(),
            better: layer.better,
        });
    }
    rows
}

//! `seascreen list`: what the program offers, by topic.

mod settings;
mod topics;

use clap::Args;
use serde::Serialize;
use serde_json::{Map, Value};
use topics::{PIPELINE_TABLES, Topic, Topics};

use super::text;
use crate::error::{Error, Result};
use crate::settings::{to_json, unknown};

/// List the models, devices, presets and layers, or settings with their defaults and units
#[derive(Args)]
#[command(
    visible_alias = "models",
    after_help = "Examples:\n  \
                  seascreen list\n  \
                  seascreen list wind\n  \
                  seascreen list finance\n  \
                  seascreen list layers"
)]
pub(super) struct ListTopics {
    /// A model; a table of the pipeline, such as finance or resource; conditions; layers; or all
    topic: Option<String>,
    /// Print JSON, of everything unless a topic is given
    #[arg(long)]
    json: bool,
}

/// What the user has asked to see.
enum Selection<'a> {
    /// The models with their presets and devices.
    Overview,
    Everything,
    Topic(&'a str),
}

/// A model's line in the overview.
#[derive(Serialize)]
struct ModelRow<'a> {
    model: &'a str,
    preset: Option<&'a str>,
    #[serde(rename = "what it is")]
    summary: &'a str,
}

impl ListTopics {
    pub(super) fn execute(self) -> Result<String> {
        let topics = topics::all();
        match self.selection() {
            Selection::Overview => Ok(overview(&topics)),
            Selection::Everything => Ok(self.print(&topics)),
            Selection::Topic(name) => Ok(self.print(&only(topics, name)?)),
        }
    }

    fn selection(&self) -> Selection<'_> {
        match self.topic.as_deref() {
            None | Some("models" | "devices" | "presets") => {
                if self.json {
                    Selection::Everything
                } else {
                    Selection::Overview
                }
            }
            Some("all" | "settings") => Selection::Everything,
            Some(name) => Selection::Topic(name),
        }
    }

    /// The terminal's outline is laid out from the same JSON that `--json` prints.
    fn print(&self, topics: &Topics) -> String {
        let object: Map<String, Value> = topics
            .iter()
            .map(|(&name, topic)| (name.to_owned(), to_json(topic)))
            .collect();

        if self.json {
            text::json(object)
        } else {
            text::outline("", &object)
        }
    }
}

/// Keeps the topic `name`, and fails if there is none.
fn only(mut topics: Topics, name: &str) -> Result<Topics> {
    if !topics.contains_key(name) {
        let names: Vec<&str> = topics.keys().copied().collect();
        return Err(Error::input(unknown("topic", name, &names)));
    }
    topics.retain(|&topic_name, _| topic_name == name);
    Ok(topics)
}

/// A table of the models, a table of each one's devices, and how to ask for more.
fn overview(topics: &Topics) -> String {
    let mut models = Vec::new();
    let mut device_tables = String::new();
    for (name, topic) in topics {
        let Topic::Model(model) = topic else {
            continue;
        };
        models.push(ModelRow {
            model: name,
            preset: model.preset,
            summary: model.summary,
        });
        if let Some(devices) = &model.devices {
            device_tables += &format!("\n{}", table(devices));
        }
    }

    format!(
        "{}{device_tables}\n\
         For settings, defaults, units and layers: seascreen list TOPIC\n\
         Topics: a model, {}, conditions, layers, all\n",
        table(&models),
        PIPELINE_TABLES.join(", ")
    )
}

fn table(rows: &[impl Serialize]) -> String {
    let rows: Vec<Value> = rows.iter().map(to_json).collect();
    text::table("", &rows)
}

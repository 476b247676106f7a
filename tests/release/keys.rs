//! Every key, word and alias of a version 1 pipeline is still accepted, and still offered.

use seascreen::Pipeline;
use serde::Deserialize;
use serde_json::Value;

use crate::facts::{Facts, Kind, assert_kept};
use crate::json::add_values;
use crate::workspace::{Workspace, fixture, read_text};

#[derive(Deserialize)]
struct Cases {
    case: Vec<Case>,
}

/// Assignments, as `--set` takes them, that the release accepted together.
#[derive(Deserialize)]
struct Case {
    set: Vec<String>,
}

#[test]
fn every_released_key_is_accepted() {
    let cases: Cases = toml::from_str(&read_text(&fixture("recorded/keys.toml"))).unwrap();
    let path = fixture("stored/no_plants.toml");
    let mut refusals = Vec::new();
    for case in cases.case {
        let plan = Pipeline::load_with(&path, &case.set).and_then(|pipeline| pipeline.check());
        if let Err(error) = plan {
            refusals.push(format!("{error}\n    in {:?}", case.set));
        }
    }
    assert!(refusals.is_empty(), "{}", refusals.join("\n"));
}

#[test]
fn the_schema_offers_every_released_key() {
    let schema = Workspace::new().json("schema");
    let mut keys = Facts::new();
    add_schema_keys(&mut keys, "pipeline", &schema, &schema);
    assert_kept("schema", Kind::Names, &keys);
}

/// Adds the keys and words that `node` allows, however its alternatives are nested.
fn add_schema_keys(keys: &mut Facts, path: &str, node: &Value, root: &Value) {
    if let Some(reference) = node["$ref"].as_str() {
        let target = root.pointer(reference.trim_start_matches('#')).unwrap();
        add_schema_keys(keys, path, target, root);
    }
    for (key, inner) in node["properties"].as_object().into_iter().flatten() {
        let path = format!("{path}.{key}");
        add_schema_keys(keys, &path, inner, root);
        keys.insert(path, "key".to_owned());
    }
    let words = node["enum"]
        .as_array()
        .into_iter()
        .flatten()
        .chain(node.get("const"));
    for word in words {
        keys.insert(format!("{path}:{word}"), "value".to_owned());
    }
    for keyword in ["anyOf", "oneOf", "allOf"] {
        for alternative in node[keyword].as_array().into_iter().flatten() {
            add_schema_keys(keys, path, alternative, root);
        }
    }
    let path = match node["if"]["properties"]["model"]["const"].as_str() {
        Some(model) => format!("{path}.{model}"),
        None => path.to_owned(),
    };
    for keyword in ["then", "else", "items", "additionalProperties"] {
        if let Some(inner) = node.get(keyword) {
            add_schema_keys(keys, &path, inner, root);
        }
    }
}

#[test]
fn the_listing_offers_every_released_setting_layer_and_device() {
    let listing = Workspace::new().json("list --json");
    let mut names = Facts::new();
    let mut defaults = Facts::new();
    for (topic, lists) in listing.as_object().unwrap() {
        for (list, rows) in lists.as_object().unwrap() {
            for row in rows.as_array().into_iter().flatten() {
                let name = ["key", "layer", "device", "turbine"]
                    .iter()
                    .find_map(|key| row[key].as_str());
                let Some(name) = name else { continue };
                names.insert(format!("{topic}.{list}.{name}"), row["unit"].to_string());
                if let Some(default) = row.get("default") {
                    add_values(&mut defaults, &format!("list.{topic}.{name}"), default);
                }
            }
        }
    }
    assert_kept("listing", Kind::Names, &names);
    assert_kept("listed_defaults", Kind::Settings, &defaults);
}

//! The descriptors must agree with each other and with the models.

use std::collections::BTreeSet;

use super::{KINDS, Request, series_kinds};
use crate::input::Conditions;
use crate::plant::MODELS;

#[test]
fn no_two_kinds_share_a_key_or_a_condition() {
    let keys: BTreeSet<&str> = KINDS.iter().map(|kind| kind.key).collect();
    assert_eq!(keys.len(), KINDS.len());

    let conditions = Conditions::keys();
    assert_eq!(BTreeSet::from_iter(&conditions).len(), conditions.len());
}

#[test]
fn no_two_commands_share_a_json_key() {
    let mut keys = BTreeSet::from(["gebco", "era5", "years"]);
    for kind in KINDS {
        if let Some(Request::CopernicusMarine(request)) = &kind.request {
            assert!(keys.insert(request.json_key), "{}", kind.key);
        }
    }
}

#[test]
fn each_descriptor_names_only_what_it_has() {
    for kind in KINDS {
        for key in kind.file_keys {
            assert!(kind.keys().contains(key), "{}: {key}", kind.key);
        }
        let Some(series) = kind.series() else {
            continue;
        };
        assert_eq!(series.source.key(), kind.key);
        if let Some(layers) = series.layers {
            assert_eq!(layers.source, series.source);
        }
        if let Some(form) = &series.stated {
            for key in form.weather_keys {
                assert!(form.keys.keys.contains(key), "{}: {key}", kind.key);
            }
        }
    }
}

#[test]
fn the_main_input_of_every_model_has_a_starter_plant() {
    for model in MODELS {
        let kind = series_kinds().find(|kind| kind.source == model.inputs[0]);
        assert!(
            kind.is_some_and(|kind| !kind.starters.is_empty()),
            "{}",
            model.name
        );
    }
}

#[test]
fn every_starter_plant_uses_its_input() {
    for kind in series_kinds() {
        for starter in kind.starters {
            let model = MODELS.iter().find(|model| model.name == starter.model);
            assert!(
                model.is_some_and(|model| model.inputs.contains(&kind.source)),
                "{}",
                starter.name
            );
        }
    }
}

#[test]
fn the_example_conditions_are_enough_for_every_model() {
    for model in MODELS {
        if let Err(error) = crate::plant(model.name, &Conditions::example()) {
            panic!("{}: {error}", model.name);
        }
    }
}

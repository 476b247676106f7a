//! Choosing the attribute that names ports, grid points and zones.

use std::collections::HashSet;

use serde_json::Value;

use super::Feature;
use crate::text::slug;

/// The attributes that name any feature, with the likeliest first.
const NAME_FIELDS: [&str; 6] = [
    "name",
    "nombre",
    "main_port_name",
    "port_name",
    "geoname",
    "title",
];
/// These name a zone even by a number. Of a point, they more often say where it lies.
const GROUP_FIELDS: [&str; 3] = ["zone", "region", "site"];
/// A header with one of these words holds the name of something.
const NAME_WORDS: [&str; 6] = ["name", "nombre", "nom", "nomb", "nome", "nomgeo"];
const POINT_WORDS: [&str; 12] = [
    "port",
    "puerto",
    "porto",
    "harbour",
    "harbor",
    "terminal",
    "substation",
    "subestacion",
    "site",
    "sitio",
    "place",
    "lugar",
];
const AREA_WORDS: [&str; 6] = ["zone", "zona", "region", "area", "site", "sitio"];

/// The attribute that names the features best, if any does.
pub(super) fn name_field(features: &[Feature]) -> Option<String> {
    let first_present = |fields: &[&str]| {
        let is_present = |field: &&&str| features.iter().any(|it| it.field(field).is_some());
        fields.iter().find(is_present).map(|&it| it.to_owned())
    };
    let are_points = features.iter().all(|feature| feature.polygons.is_empty());
    let by_header = || by_header(features, are_points);
    let by_group = || first_present(&GROUP_FIELDS);

    first_present(&NAME_FIELDS)
        .or_else(|| {
            if are_points {
                by_header().or_else(by_group)
            } else {
                by_group().or_else(by_header)
            }
        })
        .or_else(|| by_values(features))
        .or_else(|| first_present(&["id"]))
}

/// The text column whose header says that it names such features: `NOM_PUERTO`, then `Puerto`, and
/// then any other name that tells them apart.
fn by_header(features: &[Feature], are_points: bool) -> Option<String> {
    let subjects: &[&str] = if are_points {
        &POINT_WORDS
    } else {
        &AREA_WORDS
    };
    let rank = |field: &str| {
        let header = slug(field);
        let has_word = |words: &[&str]| header.split('_').any(|word| words.contains(&word));
        if has_word(&NAME_WORDS) && has_word(subjects) {
            Some(0)
        } else if subjects.contains(&header.as_str()) {
            Some(1)
        } else {
            (has_word(&NAME_WORDS) && tells_apart(features, field)).then_some(2)
        }
    };

    let fields = text_fields(features).into_iter();
    let ranked = fields.filter_map(|field| Some((rank(&field)?, field)));
    ranked.min_by_key(|(rank, _)| *rank).map(|(_, field)| field)
}

/// The first text column that has another value for each feature.
fn by_values(features: &[Feature]) -> Option<String> {
    let mut fields = text_fields(features).into_iter();
    fields.find(|field| tells_apart(features, field))
}

/// The columns in which most features have words. A table keeps even its numbers as text.
fn text_fields(features: &[Feature]) -> Vec<String> {
    let has_words = |text: &&str| text.chars().any(char::is_alphabetic);
    let mut fields = features
        .first()
        .map(Feature::field_names)
        .unwrap_or_default();
    fields.retain(|field| 2 * texts(features, field).filter(has_words).count() >= features.len());
    fields
}

fn tells_apart(features: &[Feature], field: &str) -> bool {
    let mut seen = HashSet::new();
    texts(features, field).all(|text| text.is_empty() || seen.insert(text))
}

fn texts<'a>(features: &'a [Feature], field: &'a str) -> impl Iterator<Item = &'a str> {
    features.iter().filter_map(move |feature| {
        let (_, value) = feature.fields.iter().find(|(name, _)| name == field)?;
        Value::as_str(value)
    })
}

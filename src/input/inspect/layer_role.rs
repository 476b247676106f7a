//! The input that a vector layer could be, by its fields and shapes and then by its name.

use super::words::{Words, quoted};
use crate::input::kinds::{BOUNDARY, Content, EXCLUSION, Geometry, InputKind, KINDS, LayerSigns};
use crate::input::vector::Feature;

/// A table with this many rows at one place is a series, whatever else it says.
const MIN_SERIES_ROWS: usize = 3;

/// What speaks for a role, with the weakest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Evidence {
    /// A word that other things are named with too, such as `region`.
    Hint,
    Name,
    Fields,
}

/// An input that a layer could be.
#[derive(Clone)]
pub(crate) struct Role {
    pub(crate) key: &'static str,
    pub(crate) evidence: Evidence,
    /// The evidence in words.
    pub(crate) ground: String,
    geometry: Geometry,
}

#[derive(Clone)]
pub(crate) enum Verdict {
    Fits(Role),
    /// The evidence conflicts, for this reason.
    InDoubt(String),
    /// Nothing speaks for any role.
    Unknown,
}

/// Judges the layer called `name`.
pub(super) fn judge(name: &str, features: &[Feature]) -> Verdict {
    if repeats_one_place(features) {
        let reason = "all its rows are at one place, as those of a series are, but it lacks the \
                      columns of any input";
        return Verdict::InDoubt(reason.to_owned());
    }

    if is_extended_shelf(features) {
        let reason = "its field `pol_type` says that it is an extended continental shelf, which \
                      lies beyond the economic zone";
        return Verdict::InDoubt(reason.to_owned());
    }

    let mut roles = suggested_roles(&Words::of(name), features);
    let Some(best) = roles.iter().map(|role| role.evidence).max() else {
        return Verdict::Unknown;
    };
    let strongest = roles[0].clone();
    roles.retain(|role| has_geometry(features, role.geometry));
    let (leading, lesser): (Vec<Role>, Vec<Role>) =
        roles.into_iter().partition(|role| role.evidence == best);

    match &leading[..] {
        [] => Verdict::InDoubt(wrong_geometry(&strongest)),
        [only] => match dissenting_name(only, &lesser) {
            Some(other) => Verdict::InDoubt(conflict(only, other)),
            None => Verdict::Fits(only.clone()),
        },
        [first, second, ..] => Verdict::InDoubt(conflict(first, second)),
    }
}

/// A role for each sign that the layer shows, with the strongest first.
fn suggested_roles(words: &Words, features: &[Feature]) -> Vec<Role> {
    let says = |phrase| format!("its name says {}", quoted(phrase));
    let kinds: &[&InputKind] = &[&BOUNDARY, &EXCLUSION];

    let mut roles = Vec::new();
    for kind in KINDS.iter().chain(kinds) {
        let Content::Features(signs) = &kind.content else {
            continue;
        };
        for (evidence, ground) in [
            (Evidence::Fields, telling_field(signs, features)),
            (Evidence::Name, words.find(signs.words).map(says)),
            (Evidence::Hint, words.find(signs.hints).map(says)),
        ] {
            roles.extend(ground.map(|ground| Role {
                key: kind.key,
                evidence,
                ground,
                geometry: signs.geometry,
            }));
        }
    }
    roles.sort_by_key(|role| std::cmp::Reverse(role.evidence));
    roles
}

fn telling_field(signs: &LayerSigns, features: &[Feature]) -> Option<String> {
    let first = features.first()?;
    for (provider, fields) in signs.fields {
        if let Some(field) = fields.iter().find(|field| first.field(field).is_some()) {
            return Some(format!("it has the field `{field}` of {provider}"));
        }
    }
    for &(field, value) in signs.values {
        if first.field(field).is_some_and(|found| found == value) {
            return Some(format!("its field `{field}` says \"{value}\""));
        }
    }
    None
}

/// Another role that the name speaks for, unless the name speaks for `chosen` too.
fn dissenting_name<'a>(chosen: &Role, lesser: &'a [Role]) -> Option<&'a Role> {
    let mut named = lesser.iter().filter(|role| role.evidence == Evidence::Name);
    if named.clone().any(|role| role.key == chosen.key) {
        return None;
    }
    named.next()
}

fn has_geometry(features: &[Feature], geometry: Geometry) -> bool {
    features.iter().any(|feature| match geometry {
        Geometry::Any => true,
        Geometry::Polygons => !feature.polygons.is_empty(),
        Geometry::Points => !feature.points.is_empty(),
    })
}

fn repeats_one_place(features: &[Feature]) -> bool {
    let is_at_first =
        |feature: &Feature| feature.points.len() == 1 && feature.points == features[0].points;
    features.len() >= MIN_SERIES_ROWS && features.iter().all(is_at_first)
}

/// Marine Regions gives such a shelf the fields of an economic zone.
fn is_extended_shelf(features: &[Feature]) -> bool {
    let is_shelf = |feature: &Feature| {
        let kind = feature.field("pol_type").and_then(|kind| kind.as_str());
        kind.is_some_and(|kind| kind.starts_with("ECS"))
    };
    !features.is_empty() && features.iter().all(is_shelf)
}

fn wrong_geometry(role: &Role) -> String {
    let shapes = match role.geometry {
        Geometry::Any => "shapes",
        Geometry::Polygons => "polygons",
        Geometry::Points => "points",
    };
    format!(
        "{}, which suggests `{}`, but it has no {shapes}",
        role.ground, role.key
    )
}

fn conflict(first: &Role, second: &Role) -> String {
    format!(
        "{}, which suggests `{}`, but {}, which suggests `{}`",
        first.ground, first.key, second.ground, second.key
    )
}

//! The words in which a draft names its files, in the pipeline and to the user.

use indexmap::IndexMap;

use super::download::{Candidate, Download};
use super::pipeline_text::quoted;
use crate::input::kinds::Starter;
use crate::text::printable;

/// A comment lists no more of a boundary's fields than this, to stay readable.
const MAX_LISTED_FIELDS: usize = 12;
/// A message lists no more files than this, since an archive may have one for each month.
pub(super) const MAX_LISTED_FILES: usize = 4;

/// The entry of an input, with one path, a list of them, or one layer.
pub(super) fn input_line(key: &str, candidates: &[Candidate]) -> String {
    if let [only] = candidates
        && only.layer_name().is_some()
    {
        return format!("{key} = {{ {} }}\n", layer_keys(only).join(", "));
    }
    let files: Vec<_> = candidates.iter().flat_map(|one| &one.files).collect();
    if let [only] = files[..] {
        return format!("{key} = {}\n", quoted(&only.path));
    }

    let mut list = String::new();
    for file in files {
        list += &format!("  {},\n", quoted(&file.path));
    }
    format!("{key} = [\n{list}]\n")
}

/// The settings that name a vector layer.
pub(super) fn layer_keys(candidate: &Candidate) -> Vec<String> {
    let mut keys = vec![format!("path = {}", quoted(&candidate.files[0].path))];
    if let Some(name) = candidate.layer_name() {
        keys.push(format!("layer = {}", quoted(name)));
    }
    keys
}

/// The entry of a boundary. If the file has several features, a comment says how to choose.
pub(super) fn boundary_lines(candidate: &Candidate) -> String {
    let mut lines = format!("boundary = {{ {} }}\n", layer_keys(candidate).join(", "));
    if let Some(layer) = candidate.layer.and_then(|layer| layer.summary())
        && let Some(fields) = &layer.fields
        && layer.features != 1
        && !fields.is_empty()
    {
        let listed = &fields[..fields.len().min(MAX_LISTED_FIELDS)];
        lines += &format!(
            "# To choose features, add `where = \"FIELD = 'value'\"`. Its fields: {}\n",
            printable(&listed.join(", "))
        );
    }
    lines
}

/// The table of a plant to start with.
pub(super) fn starter_lines(starter: &Starter) -> String {
    let Starter { name, model, hint } = starter;
    let mut lines = format!("\n[plants.{name}]\nmodel = \"{model}\"\n");
    if let Some(hint) = hint {
        lines += &format!("{hint}\n");
    }
    lines
}

/// What a message calls a file, or one of its layers.
pub(super) fn label(file: &Download, layer: Option<&str>) -> String {
    match layer {
        Some(layer) => format!("{}, layer `{layer}`", file.path),
        None => file.path.clone(),
    }
}

/// A line for each ground on which files are taken for the input `key`.
pub(super) fn guesses(key: &str, candidates: &[Candidate]) -> Vec<String> {
    let mut by_ground: IndexMap<&str, Vec<String>> = IndexMap::new();
    for candidate in candidates {
        let labels = by_ground.entry(&candidate.ground).or_default();
        for file in &candidate.files {
            labels.push(label(file, candidate.layer_name()));
        }
    }

    let mut lines = Vec::new();
    for (ground, labels) in by_ground {
        let listed = labels.len().min(MAX_LISTED_FILES);
        let mut files = labels[..listed].join(", ");
        if labels.len() > listed {
            files += &format!(" and {} more", labels.len() - listed);
        }
        lines.push(format!("Took {files} as `{key}`: {ground}"));
    }
    lines
}

//! The list of the files that a run wrote. The next run may replace these, and no others.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Component, Path};

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Folder;
use crate::atomic_file;
use crate::error::Result;
use crate::output::SUMMARY;

/// The name of the hidden file, which is also the purpose that its checksum covers.
const MANIFEST_FILE: &str = "written";

/// The BLAKE3 hash of a file's contents.
pub(super) type FileHash = [u8; 32];

/// The files of one run, by their paths in the output folder.
///
/// Those that people edit, which are all but the rasters, have their hash.
///
/// This is a released format. Every later version must read what an earlier one wrote, so neither
/// this type nor [`MANIFEST_FILE`] may change.
#[derive(Default, Serialize, Deserialize)]
#[serde(transparent)]
pub(super) struct Manifest(BTreeMap<String, Option<FileHash>>);

impl Manifest {
    /// The files of the last run in `folder`. There are none if no run has finished there.
    pub(super) fn load(folder: &Folder) -> Self {
        let stored = atomic_file::read(&folder.hidden(MANIFEST_FILE), MANIFEST_FILE);
        let Self(mut files) = stored.unwrap_or_default();

        // The summary lists them too, which serves a folder that was copied without its hidden
        // part.
        if files.is_empty()
            && let Some(names) = names_in_summary(&folder.published(SUMMARY))
        {
            files.extend(names.into_iter().map(|name| (name, None)));
        }

        files.retain(|name, _| stays_inside_folder(name));
        Self(files)
    }

    pub(super) fn store(&self, folder: &Folder) -> Result<()> {
        atomic_file::write(&folder.hidden(MANIFEST_FILE), MANIFEST_FILE, self)
    }

    pub(super) fn insert(&mut self, name: &str, hash: Option<FileHash>) {
        self.0.insert(name.to_owned(), hash);
    }

    pub(super) fn contains(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &String> {
        self.0.keys()
    }

    /// The hash that a file had when it was written, if that is known.
    pub(super) fn hash_of(&self, name: &str) -> Option<FileHash> {
        *self.0.get(name)?
    }
}

/// The hash of the file at `path`, or `None` if it cannot be read.
pub(super) fn hash_file(path: &Path) -> Option<FileHash> {
    let contents = fs::read(path).ok()?;
    Some(blake3::hash(&contents).into())
}

/// The files that the summary at `path` lists, if it is one that seascreen wrote.
///
/// It may come from any version, and may have been edited, so nothing else in it is relied on.
fn names_in_summary(path: &Path) -> Option<Vec<String>> {
    let summary: Value = serde_json::from_slice(&fs::read(path).ok()?).ok()?;
    if !summary.get("seascreen")?.is_string() {
        return None;
    }

    let files = summary.get("files")?.as_array()?;
    let names = files.iter().filter_map(Value::as_str);
    Some(names.map(str::to_owned).collect())
}

/// Listed files may be deleted, so a name that leads out of the folder is never trusted.
fn stays_inside_folder(name: &str) -> bool {
    Path::new(name)
        .components()
        .all(|component| matches!(component, Component::Normal(_)))
}

//! The record that `seascreen fetch` leaves beside the files of a finished download.
//!
//! Some of those files are a provider's own, so their source cannot be marked inside them.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::text::{Language, TextBuf, printable};

/// What a download holds, and where it came from. Users keep these, so a new field needs a default.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Receipt {
    pub(crate) source: String,
    pub(crate) title: String,
    pub(crate) credit: String,
    pub(crate) terms: String,
    pub(crate) years: Option<[u32; 2]>,
    pub(crate) date: String,
    /// Whether the user named this source.
    pub(crate) is_chosen: bool,
    /// The title of the source that failed, if this one is its fallback.
    pub(crate) stands_in_for: Option<String>,
    /// What every output must say of it, in English and then in Spanish.
    pub(crate) caveat: Option<[String; 2]>,
    pub(crate) files: Vec<String>,
    /// Any keys that the pipeline's entry needs beside `path`.
    pub(crate) keys: toml::Table,
}

impl Receipt {
    pub(crate) const FILE_NAME: &str = "source.json";

    /// The receipt of the one download that all of `files` belong to.
    pub(crate) fn of(files: &[PathBuf]) -> Option<Self> {
        let folder = files.first()?.parent()?;
        let receipt = Self::in_folder(folder)?;
        let is_listed =
            |file: &PathBuf| receipt.files.iter().any(|name| folder.join(name) == *file);
        files.iter().all(is_listed).then_some(receipt)
    }

    pub(crate) fn caveat(&self) -> Option<TextBuf> {
        let [english, spanish] = self.caveat.as_ref()?;
        Some(TextBuf::from_fn(|language| match language {
            Language::En => printable(english),
            Language::Es => printable(spanish),
        }))
    }

    pub(crate) fn in_folder(folder: &Path) -> Option<Self> {
        let path = Some(folder.join(Self::FILE_NAME)).filter(|path| path.is_file())?;
        serde_json::from_slice(&std::fs::read(path).ok()?).ok()
    }
}

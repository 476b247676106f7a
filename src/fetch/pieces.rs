//! A folder of files that are either whole or absent, so that a download can resume.
//!
//! A file is written under a hidden name, and gets its own once it is complete. A line of the
//! folder's ledger then records its checksum, its address and the date.

use std::collections::HashMap;
use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use serde::{Deserialize, Serialize};

use crate::atomic_file::{UNFINISHED, create_parent_folder};
use crate::error::{Error, Result};

/// It has one JSON object a line, so a kill can spoil only its last line.
const LEDGER: &str = "checksums.jsonl";

#[derive(Clone, Serialize, Deserialize)]
struct Entry {
    file: String,
    bytes: u64,
    blake3: String,
    address: String,
    date: String,
}

pub(super) struct Pieces {
    folder: PathBuf,
    entries: Mutex<HashMap<String, Entry>>,
    /// The folders of the same order for other years.
    siblings: Vec<Pieces>,
}

impl Pieces {
    /// Reads the ledger of `folder`, which need not exist yet.
    pub(super) fn open(folder: PathBuf, siblings: Vec<Pieces>) -> Self {
        let ledger = fs::read(folder.join(LEDGER)).unwrap_or_default();
        let mut entries = HashMap::new();
        for line in ledger.split(|&byte| byte == b'\n') {
            if let Ok(entry) = serde_json::from_slice::<Entry>(line) {
                entries.insert(entry.file.clone(), entry);
            }
        }
        Self {
            folder,
            entries: Mutex::new(entries),
            siblings,
        }
    }

    pub(super) fn folder(&self) -> &Path {
        &self.folder
    }

    /// Whether no piece has ever been finished here.
    pub(super) fn is_empty(&self) -> bool {
        self.entries().is_empty()
    }

    /// Whether the piece is whole, here or in a sibling.
    pub(super) fn has(&self, name: &str) -> bool {
        self.holds(name) || self.siblings.iter().any(|sibling| sibling.holds(name))
    }

    /// Whether the piece is whole in this very folder.
    pub(super) fn holds(&self, name: &str) -> bool {
        self.whole_entry(name).is_some()
    }

    pub(super) fn make(
        &self,
        name: &str,
        write: impl FnOnce(&Path) -> Result<String>,
    ) -> Result<PathBuf> {
        let path = self.folder.join(name);
        if self.holds(name) {
            return Ok(path);
        }

        // The name keeps its extension, by which some programs choose a format.
        let temporary = self.folder.join(format!(".{UNFINISHED}{name}"));
        // A killed run may have left a link to a sibling's piece, which must not be written to.
        let _ = fs::remove_file(&temporary);
        let entry = match self.take_from_sibling(name, &temporary) {
            Some(entry) => Ok(entry),
            None => write(&temporary).and_then(|address| new_entry(name, &temporary, address)),
        };
        let outcome = entry.and_then(|entry| {
            self.keep(entry, &temporary)
                .map_err(|error| Error::writing(&path, error))
        });

        if outcome.is_err() {
            let _ = fs::remove_file(&temporary);
        }
        outcome.map(|()| path)
    }

    /// Copies a piece aside if it has changed since it was written, and returns the copy's path.
    ///
    /// It may be damaged, but it may as well be the user's work.
    pub(super) fn set_aside_if_changed(&self, name: &str) -> Result<Option<PathBuf>> {
        const DIGITS_IN_NAME: usize = 8;

        let path = self.folder.join(name);
        let recorded = self.entries().get(name).cloned();
        let (Some(recorded), Ok((_, found))) = (recorded, checksum(&path)) else {
            return Ok(None);
        };
        if found == recorded.blake3 {
            return Ok(None);
        }
        let aside = self
            .folder
            .join(format!("changed/{}-{name}", &found[..DIGITS_IN_NAME]));
        create_parent_folder(&aside)
            .and_then(|()| fs::copy(&path, &aside))
            .map_err(|error| Error::writing(&aside, error))?;
        Ok(Some(aside))
    }

    fn whole_entry(&self, name: &str) -> Option<Entry> {
        let entry = self.entries().get(name)?.clone();
        let (_, blake3) = checksum(&self.folder.join(name)).ok()?;
        (blake3 == entry.blake3).then_some(entry)
    }

    fn take_from_sibling(&self, name: &str, target: &Path) -> Option<Entry> {
        self.siblings.iter().find_map(|sibling| {
            let entry = sibling.whole_entry(name)?;
            let source = sibling.folder.join(name);
            let is_taken =
                fs::hard_link(&source, target).is_ok() || fs::copy(&source, target).is_ok();
            is_taken.then_some(entry)
        })
    }

    fn keep(&self, entry: Entry, temporary: &Path) -> io::Result<()> {
        fs::rename(temporary, self.folder.join(&entry.file))?;

        let mut entries = self.entries();
        let path = self.folder.join(LEDGER);
        let mut ledger = OpenOptions::new().create(true).append(true).open(path)?;
        // The line break comes first, to end any line that a kill cut short.
        let start = if ledger.metadata()?.len() > 0 {
            "\n"
        } else {
            ""
        };
        ledger.write_all(format!("{start}{}", serde_json::to_string(&entry)?).as_bytes())?;
        entries.insert(entry.file.clone(), entry);
        Ok(())
    }

    /// A thread that panicked has at worst left an entry out, so the lock's poison is ignored.
    fn entries(&self) -> MutexGuard<'_, HashMap<String, Entry>> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn new_entry(name: &str, path: &Path, address: String) -> Result<Entry> {
    let (bytes, blake3) = checksum(path).map_err(|error| Error::writing(path, error))?;
    Ok(Entry {
        file: name.to_owned(),
        bytes,
        blake3,
        address,
        date: super::today().day_text(),
    })
}

/// The length of a file and its BLAKE3 hash.
fn checksum(path: &Path) -> io::Result<(u64, String)> {
    let mut hasher = blake3::Hasher::new();
    hasher.update_reader(File::open(path)?)?;
    Ok((hasher.count(), hasher.finalize().to_string()))
}

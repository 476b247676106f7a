//! The journal, by which a replacement of results is finished even if its run is stopped.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

use serde::{Deserialize, Serialize};

use super::Folder;
use super::manifest::Manifest;
use crate::atomic_file::{self, create_parent_folder};
use crate::error::{Error, Result};

/// The name of the hidden file, which is also the purpose that its checksum covers.
const JOURNAL_FILE: &str = "journal";

/// What is left to do once the new results are whole. Whichever run finds it does it.
///
/// That run may be of a later version, so the fields must keep their order.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Journal {
    /// The staged results that are to be moved into place.
    pub(super) arriving: Vec<String>,
    /// The earlier results that the new run does not have.
    pub(super) stale: Vec<String>,
    /// All the new run's results.
    pub(super) manifest: Manifest,
}

impl Journal {
    pub(super) fn path(folder: &Folder) -> PathBuf {
        folder.hidden(JOURNAL_FILE)
    }

    /// The journal that waits in `folder`, if there is one and it is whole.
    pub(super) fn load(folder: &Folder) -> Option<Self> {
        atomic_file::read(&Self::path(folder), JOURNAL_FILE)
    }

    /// This is the point of no return: from here on, the new results will replace the old.
    pub(super) fn store(&self, folder: &Folder) -> Result<()> {
        atomic_file::write(&Self::path(folder), JOURNAL_FILE, self)
    }

    /// Replaces the results, and then removes the journal. Every step can safely be done twice.
    pub(super) fn apply(&self, folder: &Folder) -> Result<()> {
        for name in &self.stale {
            let path = folder.published(name);
            if !path.is_dir() {
                check_step(&path, fs::remove_file(&path))?;
            }
        }

        for name in &self.arriving {
            let path = folder.published(name);
            check_step(&path, move_file(&folder.path_in_stage(name), &path))?;
        }

        self.remove_emptied_folders(folder);
        self.manifest.store(folder)?;

        let path = Self::path(folder);
        check_step(&path, fs::remove_file(&path))
    }

    fn remove_emptied_folders(&self, folder: &Folder) {
        let mut subfolders = BTreeSet::new();
        for name in &self.stale {
            if let Some((subfolder, _)) = name.split_once('/') {
                subfolders.insert(subfolder);
            }
        }

        for subfolder in subfolders {
            // This fails if anything is left in the folder, which then stays.
            let _ = fs::remove_dir(folder.published(subfolder));
        }
    }
}

fn move_file(from: &Path, to: &Path) -> io::Result<()> {
    create_parent_folder(to)?;
    fs::rename(from, to)
}

/// A missing file is no failure: it means that the run that was stopped had done this step.
fn check_step(path: &Path, outcome: io::Result<()>) -> Result<()> {
    match outcome {
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(Error::writing(path, error)),
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_replacement_that_was_cut_short_is_finished_by_the_next_run() {
        let root = tempfile::tempdir().unwrap();
        let folder = Folder::open(root.path(), None).unwrap();
        let old_results = ["a.tif", "b.tif", "old/c.tif"].map(str::to_owned);
        for name in &old_results {
            folder.stage(name, "old").unwrap();
        }
        folder.publish(&old_results).unwrap();

        // A second run is stopped when it has moved one of its two results into place.
        folder.stage("b.tif", "new").unwrap();
        fs::write(folder.published("a.tif"), "new").unwrap();
        let journal = Journal {
            arriving: vec!["a.tif".to_owned(), "b.tif".to_owned()],
            stale: vec!["old/c.tif".to_owned()],
            manifest: Manifest::default(),
        };
        journal.store(&folder).unwrap();
        drop(folder);

        let folder = Folder::open(root.path(), None).unwrap();
        for name in ["a.tif", "b.tif"] {
            assert_eq!(fs::read_to_string(folder.published(name)).unwrap(), "new");
        }
        assert!(!folder.published("old").exists());
        assert!(!folder.hidden("stage").exists());
    }
}

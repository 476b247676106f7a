//! Puts the staged results in the place of the earlier ones, without losing anything of the user's.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use super::Folder;
use super::journal::Journal;
use super::manifest::{Manifest, hash_file};
use crate::atomic_file::create_parent_folder;
use crate::error::{Error, Result};

/// The hidden folder that keeps the earlier results that someone had edited.
const EDITED: &str = "edited";
/// Each edited result goes into a folder that is named by this many digits of its hash.
const HASH_DIGITS_IN_NAME: usize = 8;

impl Folder {
    /// Fails if anything but an earlier result stands where one of `names` is to go.
    pub(crate) fn check_free(&self, names: &[String]) -> Result<()> {
        let earlier = Manifest::load(self);
        for name in names {
            let path = self.published(name);
            if let Some(parent) = path.parent()
                && parent.exists()
                && !parent.is_dir()
            {
                return Err(in_the_way(parent));
            }

            // Unlike `exists`, this also sees a link that leads nowhere.
            let is_taken = path.symlink_metadata().is_ok();
            let is_replaceable = (earlier.contains(name) || is_sidecar(name)) && !path.is_dir();
            if is_taken && !is_replaceable {
                return Err(in_the_way(&path));
            }
        }
        Ok(())
    }

    /// Makes `names` the folder's results: those that are staged, and those that stay as they are.
    ///
    /// Returns where it has kept any earlier result that someone had edited.
    pub(crate) fn publish(&self, names: &[String]) -> Result<Vec<PathBuf>> {
        self.check_free(names)?;
        let earlier = Manifest::load(self);
        let journal = self.prepare_journal(names, &earlier)?;
        let kept = self.keep_edited_results(&journal, &earlier)?;

        // New folders need room on the disk, so they come before the point of no return.
        for name in &journal.arriving {
            if let Some(parent) = self.published(name).parent() {
                fs::create_dir_all(parent).map_err(|error| Error::writing(parent, error))?;
            }
        }

        journal.store(self)?;
        journal.apply(self)?;
        self.clear_stage();
        Ok(kept)
    }

    /// Works out which files arrive and which go, and makes sure that the new ones are on the disk.
    fn prepare_journal(&self, names: &[String], earlier: &Manifest) -> Result<Journal> {
        let mut journal = Journal::default();
        for name in names {
            let staged = self.path_in_stage(name);
            let published = self.published(name);
            let hash = if is_raster(name) {
                None
            } else {
                hash_file(&staged)
            };

            let is_unchanged = hash.is_some() && hash == hash_file(&published);
            if staged.exists() && !is_unchanged {
                sync(&staged).map_err(|error| Error::writing(&published, error))?;
                journal.arriving.push(name.clone());
            }
            journal.manifest.insert(name, hash);
        }

        for name in earlier.names() {
            if !journal.manifest.contains(name) {
                journal.stale.push(name.clone());
            }
        }
        Ok(journal)
    }

    /// Copies aside each edited result that the journal would replace or remove.
    fn keep_edited_results(&self, journal: &Journal, earlier: &Manifest) -> Result<Vec<PathBuf>> {
        let mut copies = Vec::new();
        for name in journal.arriving.iter().chain(&journal.stale) {
            let path = self.published(name);
            if !is_sidecar(name)
                && let Some(written_hash) = earlier.hash_of(name)
                && let Some(present_hash) = hash_file(&path)
                && present_hash != written_hash
            {
                let digits = blake3::Hash::from(present_hash).to_hex();
                let subfolder = self.hidden(EDITED).join(&digits[..HASH_DIGITS_IN_NAME]);
                let copy = subfolder.join(name);
                copy_file(&path, &copy).map_err(|error| Error::writing(&copy, error))?;
                copies.push(copy);
            }
        }
        Ok(copies)
    }
}

fn is_raster(name: &str) -> bool {
    name.ends_with(".tif")
}

/// GDAL and QGIS leave such notes beside any raster that they open, so they are nobody's work.
fn is_sidecar(name: &str) -> bool {
    name.ends_with(".aux.xml")
}

fn in_the_way(path: &Path) -> Error {
    Error::file(
        path,
        "a result would replace it, and it is not from an earlier run. \
         Move it, or choose another --out",
    )
}

fn sync(path: &Path) -> io::Result<()> {
    File::open(path)?.sync_data()
}

fn copy_file(from: &Path, to: &Path) -> io::Result<()> {
    create_parent_folder(to)?;
    fs::copy(from, to)?;
    Ok(())
}

//! The output folder. Results are made aside, and take the place of the earlier ones only when all
//! are done.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File, TryLockError};
use std::io::ErrorKind;
use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::SUMMARY;
use crate::atomic_file;
use crate::error::{Error, Result};

const HIDDEN: &str = ".seascreen";
const JOURNAL: &str = "journal";
const WRITTEN: &str = "written";

/// One of the parts that a run is cut into.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Shard {
    /// From 0.
    pub(crate) index: usize,
    pub(crate) count: usize,
}

impl Shard {
    pub(crate) const WHOLE: Self = Self { index: 0, count: 1 };
    /// Slurm refuses longer job arrays by default.
    pub(crate) const MAX_COUNT: usize = 1000;

    pub(crate) fn stem(self) -> String {
        format!("{}-of-{}", self.index, self.count)
    }
}

/// What is left to do once new results are whole. Whoever finds it does it.
#[derive(Serialize, Deserialize)]
struct Journal {
    arriving: Vec<String>,
    stale: Vec<String>,
    written: Written,
}

/// The files of the last run. Those that people edit, which are all but the rasters, have their
/// hash.
type Written = BTreeMap<String, Option<[u8; 32]>>;

pub(crate) struct Folder {
    root: PathBuf,
    /// The system lets go of them when the process ends, however it ends.
    _locks: Vec<File>,
}

impl Folder {
    /// Takes the folder for a whole run or a merge, or shares it with other shards.
    pub(crate) fn open(root: &Path, shard: Option<Shard>) -> Result<Self> {
        if root.exists() && !root.is_dir() {
            return Err(Error::file(
                root,
                "it is a file, and a folder is needed for the results. Choose another --out",
            ));
        }
        let mut folder = Self {
            root: root.to_owned(),
            _locks: Vec::new(),
        };
        fs::create_dir_all(folder.hidden("")).map_err(|error| Error::writing(root, error))?;
        folder.lock("lock", shard.is_some())?;
        match shard {
            Some(shard) => folder.lock(&format!("lock-{}", shard.stem()), false)?,
            None => folder.recover()?,
        }
        Ok(folder)
    }

    fn lock(&mut self, name: &str, shared: bool) -> Result<()> {
        let path = self.hidden(name);
        let file = File::options()
            .read(true)
            .append(true)
            .create(true)
            .open(&path)
            .map_err(|error| Error::writing(&path, error))?;
        match if shared {
            file.try_lock_shared()
        } else {
            file.try_lock()
        } {
            Err(TryLockError::WouldBlock) => Err(Error::file(
                &self.root,
                "another run is writing to this folder. Wait for it to end, or choose another --out",
            )),
            Err(TryLockError::Error(error)) => Err(Error::writing(
                &path,
                format!("cannot lock it ({error}); the file system must support locks"),
            )),
            Ok(()) => {
                self._locks.push(file);
                Ok(())
            }
        }
    }

    /// Finishes a replacement that was cut short, and clears what else a stopped run left.
    fn recover(&self) -> Result<()> {
        if let Some(journal) = atomic_file::read(&self.hidden(JOURNAL), JOURNAL) {
            self.apply(&journal)?;
        }
        self.clear_stage();
        for entry in ["", "cache", "parts"]
            .iter()
            .flat_map(|folder| self.hidden(folder).read_dir())
            .flatten()
            .flatten()
        {
            if [atomic_file::UNFINISHED, "lock-"]
                .iter()
                .any(|start| entry.file_name().to_string_lossy().starts_with(start))
            {
                let _ = fs::remove_file(entry.path());
            }
        }
        Ok(())
    }

    /// Drops what was made and has not been published.
    pub(crate) fn clear_stage(&self) {
        if !self.hidden(JOURNAL).exists()
            || atomic_file::read::<Journal>(&self.hidden(JOURNAL), JOURNAL).is_none()
        {
            let _ = fs::remove_file(self.hidden(JOURNAL));
            let _ = fs::remove_dir_all(self.hidden("stage"));
        }
    }

    /// A working file or folder of the output folder `root`.
    pub(crate) fn hidden_in(root: &Path, name: &str) -> PathBuf {
        root.join(HIDDEN).join(name)
    }

    pub(crate) fn hidden(&self, name: &str) -> PathBuf {
        Self::hidden_in(&self.root, name)
    }

    /// Where the result `name` is once it is published.
    pub(crate) fn published(&self, name: &str) -> PathBuf {
        self.root.join(name)
    }

    /// Where to make the result `name`.
    pub(crate) fn staged(&self, name: &str) -> Result<PathBuf> {
        let path = self.hidden("stage").join(name);
        fs::create_dir_all(path.parent().unwrap_or(&path))
            .map_err(|error| Error::writing(&path, error))?;
        Ok(path)
    }

    pub(crate) fn stage(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<()> {
        fs::write(self.staged(name)?, contents)
            .map_err(|error| Error::writing(&self.published(name), error))
    }

    /// The files of the last run. The summary lists them too, for a folder that was copied without
    /// its hidden part.
    fn written(&self) -> Written {
        let mut written: Written =
            atomic_file::read(&self.hidden(WRITTEN), WRITTEN).unwrap_or_default();
        let summary = fs::read(self.published(SUMMARY))
            .ok()
            .and_then(|text| serde_json::from_slice::<serde_json::Value>(&text).ok());
        if let Some(summary) =
            summary.filter(|summary| written.is_empty() && summary["seascreen"].is_string())
        {
            written.extend(
                summary["files"]
                    .as_array()
                    .into_iter()
                    .flatten()
                    .filter_map(|name| Some((name.as_str()?.to_owned(), None))),
            );
        }
        written.retain(|name, _| {
            Path::new(name)
                .components()
                .all(|part| matches!(part, Component::Normal(_)))
        });
        written
    }

    /// Fails if anything but an earlier result stands where one of `names` is to go.
    pub(crate) fn check_free(&self, names: &[String]) -> Result<()> {
        let written = self.written();
        for name in names {
            let path = self.published(name);
            let parent = path
                .parent()
                .filter(|parent| parent.exists() && !parent.is_dir());
            // GDAL and QGIS leave such notes beside any raster that they open.
            let may_go =
                (written.contains_key(name) || name.ends_with(".aux.xml")) && !path.is_dir();
            if let Some(obstacle) =
                parent.or((path.symlink_metadata().is_ok() && !may_go).then_some(&path))
            {
                return Err(Error::file(
                    obstacle,
                    "a result would replace it, and it is not from an earlier run. Move it, or choose another --out",
                ));
            }
        }
        Ok(())
    }

    /// Makes `names` the folder's results: those that are staged, and those that stay as they are.
    /// Returns where it has kept any earlier result that someone had edited.
    pub(crate) fn publish(&self, names: &[String]) -> Result<Vec<PathBuf>> {
        self.check_free(names)?;
        let hash = |path: PathBuf| {
            fs::read(path)
                .ok()
                .map(|bytes| <[u8; 32]>::from(blake3::hash(&bytes)))
        };
        let earlier = self.written();
        let mut journal = Journal {
            arriving: Vec::new(),
            stale: Vec::new(),
            written: Written::new(),
        };
        for name in names {
            let staged = self.hidden("stage").join(name);
            let own = (!name.ends_with(".tif"))
                .then(|| hash(staged.clone()))
                .flatten();
            if staged.exists() && (own.is_none() || own != hash(self.published(name))) {
                File::open(&staged)
                    .and_then(|file| file.sync_data())
                    .map_err(|error| Error::writing(&self.published(name), error))?;
                journal.arriving.push(name.clone());
            }
            journal.written.insert(name.clone(), own);
        }
        journal.stale = earlier
            .keys()
            .filter(|name| !journal.written.contains_key(*name))
            .cloned()
            .collect();

        let mut kept = Vec::new();
        for name in journal
            .arriving
            .iter()
            .chain(&journal.stale)
            .filter(|name| !name.ends_with(".aux.xml"))
        {
            let Some((then, now)) = earlier
                .get(name)
                .copied()
                .flatten()
                .and_then(|then| Some((then, hash(self.published(name))?)))
            else {
                continue;
            };
            if then != now {
                let copy = self
                    .hidden("edited")
                    .join(&blake3::Hash::from(now).to_hex()[..8])
                    .join(name);
                fs::create_dir_all(copy.parent().unwrap_or(&copy))
                    .and_then(|()| fs::copy(self.published(name), &copy))
                    .map_err(|error| Error::writing(&copy, error))?;
                kept.push(copy);
            }
        }
        // New folders need room on the disk, so they come before the point of no return.
        for parent in journal
            .arriving
            .iter()
            .filter_map(|name| Some(self.published(name).parent()?.to_owned()))
        {
            fs::create_dir_all(&parent).map_err(|error| Error::writing(&parent, error))?;
        }
        atomic_file::write(&self.hidden(JOURNAL), JOURNAL, &journal)?;
        self.apply(&journal)?;
        self.clear_stage();
        Ok(kept)
    }

    fn apply(&self, journal: &Journal) -> Result<()> {
        let done = |path: &Path, result: std::io::Result<()>| match result {
            Err(error) if error.kind() != ErrorKind::NotFound => Err(Error::writing(path, error)),
            _ => Ok(()),
        };
        for path in journal
            .stale
            .iter()
            .map(|name| self.published(name))
            .filter(|path| !path.is_dir())
        {
            done(&path, fs::remove_file(&path))?;
        }
        for name in &journal.arriving {
            let path = self.published(name);
            done(
                &path,
                fs::create_dir_all(path.parent().unwrap_or(&path))
                    .and_then(|()| fs::rename(self.hidden("stage").join(name), &path)),
            )?;
        }
        let emptied: BTreeSet<&str> = journal
            .stale
            .iter()
            .filter_map(|name| Some(name.split_once('/')?.0))
            .collect();
        for folder in emptied {
            // It stays if anything is left in it.
            let _ = fs::remove_dir(self.published(folder));
        }
        atomic_file::write(&self.hidden(WRITTEN), WRITTEN, &journal.written)?;
        done(&self.hidden(JOURNAL), fs::remove_file(self.hidden(JOURNAL)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_replacement_that_was_cut_short_is_finished_by_the_next_run() {
        let root = tempfile::tempdir().unwrap();
        let names = |names: &[&str]| {
            names
                .iter()
                .map(|name| name.to_string())
                .collect::<Vec<_>>()
        };
        let folder = Folder::open(root.path(), None).unwrap();
        for name in ["a.tif", "b.tif", "old/c.tif"] {
            folder.stage(name, "old").unwrap();
        }
        folder
            .publish(&names(&["a.tif", "b.tif", "old/c.tif"]))
            .unwrap();

        folder.stage("b.tif", "new").unwrap();
        fs::write(folder.published("a.tif"), "new").unwrap();
        let journal = Journal {
            arriving: names(&["a.tif", "b.tif"]),
            stale: names(&["old/c.tif"]),
            written: Written::new(),
        };
        atomic_file::write(&folder.hidden(JOURNAL), JOURNAL, &journal).unwrap();
        drop(folder);

        let folder = Folder::open(root.path(), None).unwrap();
        assert_eq!(
            ["a.tif", "b.tif"].map(|name| fs::read_to_string(folder.published(name)).unwrap()),
            ["new", "new"]
        );
        assert!(!folder.published("old").exists() && !folder.hidden("stage").exists());
    }
}

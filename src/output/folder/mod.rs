//! The output folder.
//!
//! Results are made aside, in the stage, and take the place of the earlier ones only when all are
//! done. The stage and the other working files are in the folder's hidden part, `.seascreen`.

mod journal;
mod manifest;
mod publish;
mod shard;

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use journal::Journal;
pub(crate) use shard::Shard;

use crate::atomic_file::{self, create_parent_folder};
use crate::error::{Error, Result};

/// The folder, inside the output folder, that holds the working files.
const HIDDEN: &str = ".seascreen";
/// The hidden folder in which results are made.
const STAGE: &str = "stage";
/// The hidden file that a whole run locks for itself, and that shards lock together.
const FOLDER_LOCK: &str = "lock";
/// The start of the name of the hidden file that one shard locks for itself.
const SHARD_LOCK_PREFIX: &str = "lock-";
/// A stopped run may leave files in the hidden folder itself and in these two inside it.
const FOLDERS_WITH_LEFTOVERS: [&str; 3] = ["", "cache", "parts"];

/// An output folder that this process has locked.
pub(crate) struct Folder {
    root: PathBuf,
    /// The system lets go of them when the process ends, however it ends.
    locks: Vec<File>,
}

#[derive(Clone, Copy)]
enum LockMode {
    Exclusive,
    Shared,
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
            locks: Vec::new(),
        };
        fs::create_dir_all(folder.hidden("")).map_err(|error| Error::writing(root, error))?;

        if let Some(shard) = shard {
            let shard_lock = format!("{SHARD_LOCK_PREFIX}{}", shard.stem());
            folder.lock(FOLDER_LOCK, LockMode::Shared)?;
            folder.lock(&shard_lock, LockMode::Exclusive)?;
        } else {
            folder.lock(FOLDER_LOCK, LockMode::Exclusive)?;
            folder.recover()?;
        }
        Ok(folder)
    }

    /// Locks the hidden file `name` for as long as the folder is open. It fails rather than wait.
    fn lock(&mut self, name: &str, mode: LockMode) -> Result<()> {
        let path = self.hidden(name);
        let file = File::options()
            .read(true)
            .append(true)
            .create(true)
            .open(&path)
            .map_err(|error| Error::writing(&path, error))?;

        let attempt = match mode {
            LockMode::Exclusive => file.try_lock(),
            LockMode::Shared => file.try_lock_shared(),
        };
        match attempt {
            Ok(()) => {
                self.locks.push(file);
                Ok(())
            }
            Err(TryLockError::WouldBlock) => Err(Error::file(
                &self.root,
                "another run is writing to this folder. \
                 Wait for it to end, or choose another --out",
            )),
            Err(TryLockError::Error(error)) => {
                let reason =
                    format!("cannot lock it ({error}); the file system must support locks");
                Err(Error::writing(&path, reason).caused_by(error))
            }
        }
    }

    /// Finishes a replacement that was cut short, and clears what else a stopped run left.
    fn recover(&self) -> Result<()> {
        if let Some(journal) = Journal::load(self) {
            journal.apply(self)?;
        }
        self.clear_stage();

        for name in FOLDERS_WITH_LEFTOVERS {
            remove_leftovers(&self.hidden(name));
        }
        Ok(())
    }

    /// Drops what was made and has not been published, unless a journal still needs it.
    pub(crate) fn clear_stage(&self) {
        if Journal::load(self).is_none() {
            // A journal that cannot be read is of no use. What will not go now does no harm.
            let _ = fs::remove_file(Journal::path(self));
            let _ = fs::remove_dir_all(self.hidden(STAGE));
        }
    }

    /// The path of a working file or folder of the output folder `root`, which need not be open.
    pub(crate) fn hidden_in(root: &Path, name: &str) -> PathBuf {
        root.join(HIDDEN).join(name)
    }

    /// The path of a working file or folder.
    pub(crate) fn hidden(&self, name: &str) -> PathBuf {
        Self::hidden_in(&self.root, name)
    }

    /// Where the result `name` is once it is published.
    pub(crate) fn published(&self, name: &str) -> PathBuf {
        self.root.join(name)
    }

    /// Where to make the result `name`. The folder that will hold it is created.
    pub(crate) fn staged(&self, name: &str) -> Result<PathBuf> {
        let path = self.path_in_stage(name);
        create_parent_folder(&path).map_err(|error| Error::writing(&path, error))?;
        Ok(path)
    }

    /// Writes the result `name` into the stage.
    pub(crate) fn stage(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<()> {
        fs::write(self.staged(name)?, contents)
            .map_err(|error| Error::writing(&self.published(name), error))
    }

    fn path_in_stage(&self, name: &str) -> PathBuf {
        self.hidden(STAGE).join(name)
    }
}

/// Removes the half-written files and the shards' locks in `folder`, as far as it can.
fn remove_leftovers(folder: &Path) {
    let Ok(entries) = folder.read_dir() else {
        return;
    };
    for entry in entries.flatten() {
        let name = entry.file_name();
        let name = name.to_string_lossy();
        if name.starts_with(atomic_file::UNFINISHED) || name.starts_with(SHARD_LOCK_PREFIX) {
            let _ = fs::remove_file(entry.path());
        }
    }
}

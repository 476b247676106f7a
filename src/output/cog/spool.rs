//! The files in which compressed tiles wait until their raster is put together.

use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use serde::{Deserialize, Serialize};

use crate::atomic_file::create_parent_folder;
use crate::error::{Error, Result};

/// Where a tile's compressed bytes are.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(super) struct TileLocation {
    /// The number of the spool that holds them, or `None` if they are in the raster's own file.
    pub(super) spool: Option<usize>,
    pub(super) offset: u64,
    pub(super) length: u32,
}

impl TileLocation {
    /// A tile with no values has no bytes.
    pub(super) const NOWHERE: Self = Self {
        spool: None,
        offset: 0,
        length: 0,
    };

    pub(super) fn is_nowhere(self) -> bool {
        self.length == 0
    }

    pub(super) fn read_from(self, file: &File) -> io::Result<Vec<u8>> {
        let mut bytes = vec![0; self.length as usize];
        file.read_exact_at(&mut bytes, self.offset)?;
        Ok(bytes)
    }
}

/// A file that many threads append tiles to.
pub(crate) struct Spool {
    /// Its place among the spools of a run.
    number: usize,
    /// A finished spool is not kept open, because a merge may have a thousand of them.
    file: Option<File>,
    path: PathBuf,
    /// The offset at which the next tile goes.
    end: AtomicU64,
}

impl Spool {
    /// Starts a shard's spool at `path`, in place of any that is there.
    pub(crate) fn create(path: &Path, number: usize) -> Result<Self> {
        create_parent_folder(path).map_err(|error| Error::writing(path, error))?;
        let file = File::options()
            .read(true)
            .write(true)
            .create(true)
            .truncate(true)
            .open(path)
            .map_err(|error| Error::writing(path, error))?;
        Ok(Self::new(path, number, Some(file)))
    }

    /// Starts a spool on the disk of `path`. It has no name, so it goes when the process ends.
    pub(crate) fn beside(path: &Path) -> Result<Self> {
        let folder = path.parent().unwrap_or(path);
        let file = tempfile::tempfile_in(folder).map_err(|error| Error::writing(path, error))?;
        Ok(Self::new(path, 0, Some(file)))
    }

    /// Refers to the spool that a shard has left at `path`. It can only be read.
    pub(crate) fn finished(path: &Path, number: usize) -> Self {
        Self::new(path, number, None)
    }

    fn new(path: &Path, number: usize, file: Option<File>) -> Self {
        Self {
            number,
            file,
            path: path.to_owned(),
            end: AtomicU64::new(0),
        }
    }

    /// Makes sure that all of it is on the disk.
    pub(crate) fn sync(&self) -> Result<()> {
        let Some(file) = &self.file else {
            return Ok(());
        };
        file.sync_data()
            .map_err(|error| Error::writing(&self.path, error))
    }

    pub(super) fn append(&self, bytes: &[u8]) -> Result<TileLocation> {
        let Some(file) = &self.file else {
            return Err(Error::writing(&self.path, "it is finished"));
        };

        // Each thread reserves its own range of the file, so the writes need no lock.
        let offset = self.end.fetch_add(bytes.len() as u64, Ordering::Relaxed);
        file.write_all_at(bytes, offset)
            .map_err(|error| Error::writing(&self.path, error))?;

        Ok(TileLocation {
            spool: Some(self.number),
            offset,
            length: bytes.len() as u32,
        })
    }

    pub(super) fn read(&self, location: TileLocation) -> io::Result<Vec<u8>> {
        match &self.file {
            Some(file) => location.read_from(file),
            None => location.read_from(&File::open(&self.path)?),
        }
    }
}

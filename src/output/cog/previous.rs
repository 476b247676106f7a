//! What a run remembers of its rasters, so that the next run can reuse their tiles.

use std::collections::BTreeMap;
use std::fs::File;
use std::os::unix::fs::MetadataExt;

use serde::{Deserialize, Serialize};

use super::{Statistics, StoredTile};
use crate::atomic_file;
use crate::error::Result;
use crate::output::{Folder, Raster};

/// The hidden file that holds a [`WrittenRaster`] for each raster, by its path.
const INDEX_FILE: &str = "rasters";
/// Only the build that wrote the index reads it, so its format is free to change.
const BUILD: &str = env!("SEASCREEN_BUILD");
/// Each previous raster stays open for the whole run, and a process may open only so many files.
const MAX_OPEN_RASTERS: usize = 400;

/// A raster that has been written, as the next run needs to know it.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct WrittenRaster {
    /// A hash of all that is in the file.
    pub(super) hash: [u8; 32],
    /// It is `None` if the system would not give it, and the file is then never reused.
    pub(super) stamp: Option<FileStamp>,
    pub(super) tiles: Vec<StoredTile>,
    pub(crate) statistics: Statistics,
}

/// A file's size and the time of its last change, which show whether anybody has edited it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct FileStamp {
    length: u64,
    modified_seconds: i64,
    modified_nanoseconds: i64,
}

impl FileStamp {
    pub(super) fn of(file: &File) -> Option<Self> {
        let metadata = file.metadata().ok()?;
        Some(Self {
            length: metadata.len(),
            modified_seconds: metadata.mtime(),
            modified_nanoseconds: metadata.mtime_nsec(),
        })
    }
}

/// A raster of the last run that is still as it was written.
pub(crate) struct PreviousRaster {
    pub(super) written: WrittenRaster,
    pub(super) file: File,
}

impl PreviousRaster {
    /// Looks for the previous file of each of `rasters`, and returns them in the same order.
    pub(crate) fn find(folder: &Folder, rasters: &[Raster]) -> Vec<Option<Self>> {
        let mut index: BTreeMap<String, WrittenRaster> =
            atomic_file::read(&folder.hidden(INDEX_FILE), BUILD).unwrap_or_default();

        let mut found = Vec::new();
        for raster in rasters.iter().take(MAX_OPEN_RASTERS) {
            let name = raster.path("tif");
            found.push(match index.remove(&name) {
                Some(written) => Self::open_if_unchanged(folder, &name, written),
                None => None,
            });
        }
        found.resize_with(rasters.len(), || None);
        found
    }

    fn open_if_unchanged(folder: &Folder, name: &str, written: WrittenRaster) -> Option<Self> {
        let file = File::open(folder.published(name)).ok()?;
        if FileStamp::of(&file)? != written.stamp? {
            return None;
        }
        Some(Self { written, file })
    }

    /// Writes the index by which the next run finds these rasters.
    pub(crate) fn record(
        folder: &Folder,
        rasters: &[Raster],
        written: &[WrittenRaster],
    ) -> Result<()> {
        let names = rasters.iter().map(|raster| raster.path("tif"));
        let index: BTreeMap<String, &WrittenRaster> = names.zip(written).collect();
        atomic_file::write(&folder.hidden(INDEX_FILE), BUILD, &index)
    }
}

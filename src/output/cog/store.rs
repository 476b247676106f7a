//! Where compressed tiles wait until their raster is put together.

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use serde::{Deserialize, Serialize};

use super::{PreviousRaster, codec};
use crate::error::{Error, Result};

/// Some bytes of a file. A tile with no values has none.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Piece {
    /// Which spool; `None` for the earlier raster itself.
    pub(super) spool: Option<usize>,
    pub(super) offset: u64,
    pub(super) length: u32,
}

/// One tile of one raster.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Stored {
    pub(super) hash: [u8; 16],
    pub(super) piece: Piece,
    /// How many cells have a value.
    pub(crate) count: u32,
    pub(crate) least: f32,
    pub(crate) greatest: f32,
}

impl Stored {
    pub(crate) const EMPTY: Self = Self {
        hash: [0; 16],
        piece: Piece {
            spool: None,
            offset: 0,
            length: 0,
        },
        count: 0,
        least: f32::INFINITY,
        greatest: f32::NEG_INFINITY,
    };
}

/// A file that many threads add to.
pub(crate) struct Spool {
    /// Its place among the spools of a run.
    number: usize,
    /// Without it, the spool is opened for each read, since a merge may have a thousand.
    file: Option<File>,
    path: PathBuf,
    end: AtomicU64,
}

impl Spool {
    pub(crate) fn create(path: &Path, number: usize) -> Result<Self> {
        let create = || {
            std::fs::create_dir_all(path.parent().unwrap_or(path))?;
            File::options()
                .read(true)
                .write(true)
                .create(true)
                .truncate(true)
                .open(path)
        };
        let file = create().map_err(|error| Error::writing(path, error))?;
        Ok(Self {
            file: Some(file),
            ..Self::finished(path, number)
        })
    }

    /// One that has no name, and so goes with the process, on the disk of `path`.
    pub(crate) fn beside(path: &Path) -> Result<Self> {
        let file = tempfile::tempfile_in(path.parent().unwrap_or(path))
            .map_err(|error| Error::writing(path, error))?;
        Ok(Self {
            file: Some(file),
            ..Self::finished(path, 0)
        })
    }

    /// One that a shard has left.
    pub(crate) fn finished(path: &Path, number: usize) -> Self {
        Self {
            number,
            file: None,
            path: path.to_owned(),
            end: AtomicU64::new(0),
        }
    }

    /// Makes sure that it is all on the disk.
    pub(crate) fn sync(&self) -> Result<()> {
        self.file
            .iter()
            .try_for_each(File::sync_data)
            .map_err(|error| Error::writing(&self.path, error))
    }

    pub(super) fn add(&self, bytes: &[u8]) -> Result<Piece> {
        let offset = self.end.fetch_add(bytes.len() as u64, Ordering::Relaxed);
        let file = self
            .file
            .as_ref()
            .ok_or_else(|| Error::writing(&self.path, "it is finished"))?;
        file.write_all_at(bytes, offset)
            .map_err(|error| Error::writing(&self.path, error))?;
        Ok(Piece {
            spool: Some(self.number),
            offset,
            length: bytes.len() as u32,
        })
    }

    pub(super) fn read(&self, piece: Piece) -> std::io::Result<Vec<u8>> {
        match &self.file {
            Some(file) => read(file, piece),
            None => read(&File::open(&self.path)?, piece),
        }
    }

    /// Keeps the tile `index` of a raster, unless the `earlier` raster has the same. NaN stands for
    /// no value.
    pub(crate) fn store(
        &self,
        values: &[f32],
        as_classes: bool,
        index: usize,
        earlier: Option<&PreviousRaster>,
    ) -> Result<Stored> {
        let count = values.iter().map(|value| u32::from(!value.is_nan())).sum();
        let mut stored = Stored {
            count,
            ..Stored::EMPTY
        };
        if count == 0 {
            return Ok(stored);
        }
        stored.hash.copy_from_slice(
            &blake3::Hasher::new()
                .update(bytemuck::cast_slice(values))
                .update(&[as_classes.into()])
                .finalize()
                .as_bytes()[..16],
        );
        if let Some(same) = earlier
            .and_then(|earlier| earlier.written.tiles.get(index))
            .filter(|same| same.hash == stored.hash)
        {
            return Ok(*same);
        }
        // In lanes, so that it vectorises. A comparison with NaN fails, which leaves it out.
        let (mut least, mut greatest) = ([stored.least; 16], [stored.greatest; 16]);
        for lanes in values.as_chunks::<16>().0 {
            for (lane, &value) in lanes.iter().enumerate() {
                least[lane] = if value < least[lane] {
                    value
                } else {
                    least[lane]
                };
                greatest[lane] = if value > greatest[lane] {
                    value
                } else {
                    greatest[lane]
                };
            }
        }
        (stored.least, stored.greatest) = (
            least.into_iter().fold(stored.least, f32::min),
            greatest.into_iter().fold(stored.greatest, f32::max),
        );
        Ok(Stored {
            piece: self.add(&codec::encode(values, as_classes))?,
            ..stored
        })
    }
}

fn read(file: &File, piece: Piece) -> std::io::Result<Vec<u8>> {
    let mut bytes = vec![0; piece.length as usize];
    file.read_exact_at(&mut bytes, piece.offset).map(|()| bytes)
}

/// All the tiles of one raster, row by row.
pub(crate) struct Tiles<'a> {
    pub(crate) stored: Vec<Stored>,
    pub(crate) as_classes: bool,
    pub(crate) spools: &'a [Spool],
    pub(crate) earlier: Option<&'a PreviousRaster>,
}

impl Tiles<'_> {
    pub(super) fn bytes(&self, piece: Piece) -> std::io::Result<Vec<u8>> {
        match (piece.spool, self.earlier) {
            (Some(spool), _) => self.spools[spool].read(piece),
            (None, Some(earlier)) => read(&earlier.file, piece),
            (None, None) => Err(std::io::ErrorKind::NotFound.into()),
        }
    }

    /// A tile's values, with NaN for none; `None` if it has none at all.
    pub(crate) fn values(&self, index: usize) -> Result<Option<Vec<f32>>> {
        let Stored { count, piece, .. } = self.stored[index];
        let damaged = || {
            Error::system(
                "a tile was damaged on the disk after it was computed. Run again with --no-cache",
            )
        };
        (count > 0)
            .then(|| {
                self.bytes(piece)
                    .ok()
                    .and_then(|bytes| codec::decode(&bytes, self.as_classes))
                    .ok_or_else(damaged)
            })
            .transpose()
    }

    /// The least and greatest value.
    pub(crate) fn min_max(&self) -> (f64, f64) {
        let ends = self
            .stored
            .iter()
            .filter(|tile| tile.count > 0)
            .flat_map(|tile| [tile.least, tile.greatest]);
        crate::numerics::min_max(ends.map(f64::from))
    }
}

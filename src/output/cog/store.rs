//! Stores a raster's tiles as they are computed, and reads them back.

use std::io;

use serde::{Deserialize, Serialize};

use super::codec::{self, SampleType};
use super::previous::PreviousRaster;
use super::spool::{Spool, TileLocation};
use crate::error::{Error, Result};
use crate::numerics::min_max;

/// This much of a tile's hash is kept, which is ample to tell whether the tile has changed.
const HASH_BYTES: usize = 16;
/// This many extremes are kept side by side, so that the search for them vectorises.
const LANES: usize = 16;

/// One stored tile of one raster.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct StoredTile {
    pub(super) hash: [u8; HASH_BYTES],
    pub(super) location: TileLocation,
    /// How many cells have a value.
    pub(crate) count: u32,
    pub(crate) min: f32,
    pub(crate) max: f32,
}

impl StoredTile {
    /// A tile in which no cell has a value.
    pub(crate) const EMPTY: Self = Self {
        hash: [0; HASH_BYTES],
        location: TileLocation::NOWHERE,
        count: 0,
        min: f32::INFINITY,
        max: f32::NEG_INFINITY,
    };
}

impl Spool {
    /// Compresses and keeps tile `index` of a raster, unless the `previous` raster has the same.
    ///
    /// NaN stands for no value.
    pub(crate) fn store(
        &self,
        values: &[f32],
        has_classes: bool,
        index: usize,
        previous: Option<&PreviousRaster>,
    ) -> Result<StoredTile> {
        let count = values.iter().map(|value| u32::from(!value.is_nan())).sum();
        if count == 0 {
            return Ok(StoredTile::EMPTY);
        }

        let hash = tile_hash(values, has_classes);
        if let Some(previous) = previous
            && let Some(previous_tile) = previous.written.tiles.get(index)
            && previous_tile.hash == hash
        {
            return Ok(*previous_tile);
        }

        let extremes = Extremes::of(values);
        let bytes = codec::encode(values, SampleType::new(has_classes));
        Ok(StoredTile {
            hash,
            location: self.append(&bytes)?,
            count,
            min: extremes.min,
            max: extremes.max,
        })
    }
}

fn tile_hash(values: &[f32], has_classes: bool) -> [u8; HASH_BYTES] {
    let mut hasher = blake3::Hasher::new();
    hasher.update(bytemuck::cast_slice(values));
    hasher.update(&[has_classes.into()]);

    let mut hash = [0; HASH_BYTES];
    hash.copy_from_slice(&hasher.finalize().as_bytes()[..HASH_BYTES]);
    hash
}

/// The smallest and the largest value in a tile.
#[derive(Debug, PartialEq)]
struct Extremes {
    min: f32,
    max: f32,
}

impl Extremes {
    /// Searches in lanes and with no branch, so that it vectorises.
    fn of(values: &[f32]) -> Self {
        let mut minima = [f32::INFINITY; LANES];
        let mut maxima = [f32::NEG_INFINITY; LANES];

        let (chunks, _) = values.as_chunks::<LANES>();
        for chunk in chunks {
            for (lane, &value) in chunk.iter().enumerate() {
                let min = minima[lane];
                let max = maxima[lane];
                // A comparison with NaN is false, which leaves out the cells with no value.
                minima[lane] = if value < min { value } else { min };
                maxima[lane] = if value > max { value } else { max };
            }
        }

        Self {
            min: minima.into_iter().fold(f32::INFINITY, f32::min),
            max: maxima.into_iter().fold(f32::NEG_INFINITY, f32::max),
        }
    }

    /// Does what [`Self::of`] does, one cell at a time.
    #[cfg(test)]
    fn of_scalar(values: &[f32]) -> Self {
        let mut min = f32::INFINITY;
        let mut max = f32::NEG_INFINITY;
        for &value in values {
            if !value.is_nan() {
                min = min.min(value);
                max = max.max(value);
            }
        }
        Self { min, max }
    }
}

/// All the tiles of one raster, and the files that hold their bytes.
pub(crate) struct RasterTiles<'a> {
    /// The tiles, row by row.
    pub(crate) stored: Vec<StoredTile>,
    /// Whether the values are the codes of classes.
    pub(crate) has_classes: bool,
    pub(crate) spools: &'a [Spool],
    /// The previous run's raster, which holds the tiles that have not changed.
    pub(crate) previous: Option<&'a PreviousRaster>,
}

impl RasterTiles<'_> {
    /// A tile's compressed bytes.
    pub(super) fn bytes(&self, location: TileLocation) -> io::Result<Vec<u8>> {
        if let Some(spool) = location.spool {
            return self.spools[spool].read(location);
        }
        match self.previous {
            Some(previous) => location.read_from(&previous.file),
            None => Err(io::ErrorKind::NotFound.into()),
        }
    }

    /// A tile's values, with NaN where a cell has none. Returns `None` if no cell has one.
    pub(crate) fn values(&self, index: usize) -> Result<Option<Vec<f32>>> {
        let tile = &self.stored[index];
        if tile.count == 0 {
            return Ok(None);
        }

        let bytes = self
            .bytes(tile.location)
            .map_err(|error| damaged_tile().caused_by(error))?;
        match codec::decode(&bytes, SampleType::new(self.has_classes)) {
            Some(values) => Ok(Some(values)),
            None => Err(damaged_tile()),
        }
    }

    /// The smallest and the largest value in the raster.
    pub(crate) fn min_max(&self) -> (f64, f64) {
        let filled_tiles = self.stored.iter().filter(|tile| tile.count > 0);
        let extremes = filled_tiles.flat_map(|tile| [tile.min, tile.max]);
        min_max(extremes.map(f64::from))
    }
}

fn damaged_tile() -> Error {
    Error::system("a tile was damaged on the disk after it was computed. Run again with --no-cache")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::output::cog::random_tile;

    #[test]
    fn the_extremes_match_their_scalar_twin() {
        for (seed, gap_share) in [(5, 0.0), (6, 0.5), (7, 0.9999), (8, 1.0)] {
            let values = random_tile(seed, gap_share);

            assert_eq!(Extremes::of(&values), Extremes::of_scalar(&values));
        }
    }
}

//! The order of a Cloud Optimized GeoTIFF: every directory first, then the tiles from the smallest
//! overview to the full raster (OGC 21-026, with the hints that GDAL's COG driver adds).

use std::fs::File;
use std::io::{BufWriter, Result, Write};

use super::codec::{self, CELLS, SIDE, SampleType};
use super::header::CogHeader;
use super::spool::TileLocation;
use super::tiff::{Tag, TiffFormat};

/// GDAL's layout puts each tile's length before it.
const LEADER_BYTES: u64 = 4;
/// GDAL's layout repeats each tile's last bytes after it.
const TRAILER_BYTES: u64 = 4;
/// With more tile data than this, offsets may not fit 32 bits, and the file is a BigTIFF.
const MAX_CLASSIC_BYTES: u64 = 4_000_000_000;
/// It holds several tiles, so that they take few calls to the system.
const WRITE_BUFFER_BYTES: usize = 1 << 20;

/// The size of a raster or an overview, in cells.
#[derive(Clone, Copy)]
pub(super) struct RasterSize {
    pub(super) width: usize,
    pub(super) height: usize,
}

impl RasterSize {
    /// The size of the next overview.
    pub(super) fn halved(self) -> Self {
        Self {
            width: self.width.div_ceil(2),
            height: self.height.div_ceil(2),
        }
    }

    pub(super) fn longer_side(self) -> usize {
        self.width.max(self.height)
    }

    pub(super) fn tiles_across(self) -> usize {
        self.width.div_ceil(SIDE)
    }

    pub(super) fn tiles_down(self) -> usize {
        self.height.div_ceil(SIDE)
    }
}

/// The full raster or one overview.
#[derive(Clone)]
pub(super) struct Level {
    pub(super) size: RasterSize,
    /// Where its tiles are, row by row.
    pub(super) tiles: Vec<TileLocation>,
}

/// Writes the file, and returns where in it the full raster's tiles are.
///
/// `levels` start with the full raster. `read_tile` takes a level's index and one of its tiles.
pub(super) fn write(
    file: &File,
    sample_type: SampleType,
    levels: &[Level],
    metadata: &[Tag],
    read_tile: &dyn Fn(usize, TileLocation) -> Result<Vec<u8>>,
) -> Result<Vec<TileLocation>> {
    let blank_tile = codec::encode(&vec![f32::NAN; CELLS], sample_type);
    let mut levels_in_file = with_blank_tiles(levels, blank_tile.len() as u32);

    // A first placing gives the size of the tile data, and so the format. The header's length
    // depends on that, but not on the offsets in it.
    let tile_bytes = place_tiles(&mut levels_in_file, 0);
    let format = if tile_bytes > MAX_CLASSIC_BYTES {
        TiffFormat::BIG
    } else {
        TiffFormat::CLASSIC
    };
    let header = CogHeader {
        format,
        sample_type,
        metadata,
    };
    let header_bytes = header.encode(&levels_in_file).len() as u64;
    place_tiles(&mut levels_in_file, header_bytes);

    let mut out = BufWriter::with_capacity(WRITE_BUFFER_BYTES, file);
    out.write_all(&header.encode(&levels_in_file))?;
    for (index, level) in levels.iter().enumerate().rev() {
        for &tile in &level.tiles {
            if tile.is_nowhere() {
                write_tile(&mut out, &blank_tile)?;
            } else {
                write_tile(&mut out, &read_tile(index, tile)?)?;
            }
        }
    }
    out.flush()?;

    Ok(levels_in_file.swap_remove(0).tiles)
}

/// A copy of `levels` in which the tiles that have no values take the room of a blank tile.
fn with_blank_tiles(levels: &[Level], blank_length: u32) -> Vec<Level> {
    let mut levels = levels.to_vec();
    for level in &mut levels {
        for tile in &mut level.tiles {
            if tile.is_nowhere() {
                tile.length = blank_length;
            }
        }
    }
    levels
}

/// Gives each tile its offset in the file, from `start` on. Returns the offset after the last.
fn place_tiles(levels: &mut [Level], start: u64) -> u64 {
    let mut end = start;
    for level in levels.iter_mut().rev() {
        for tile in &mut level.tiles {
            tile.spool = None;
            tile.offset = end + LEADER_BYTES;
            end = tile.offset + u64::from(tile.length) + TRAILER_BYTES;
        }
    }
    end
}

/// Writes a tile between its leader and its trailer.
fn write_tile(out: &mut impl Write, bytes: &[u8]) -> Result<()> {
    out.write_all(&(bytes.len() as u32).to_le_bytes())?;
    out.write_all(bytes)?;
    out.write_all(&bytes[bytes.len() - TRAILER_BYTES as usize..])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::output::cog::preview;

    #[test]
    fn gdal_reads_a_bigtiff() {
        let values: Vec<f32> = (0..CELLS).map(|cell| cell as f32 / 7.0).collect();
        let tile = codec::encode(&values, SampleType::Float);
        let mut levels = [Level {
            size: RasterSize {
                width: 200,
                height: 100,
            },
            tiles: vec![TileLocation {
                length: tile.len() as u32,
                ..TileLocation::NOWHERE
            }],
        }];
        let header = CogHeader {
            format: TiffFormat::BIG,
            sample_type: SampleType::Float,
            metadata: &[],
        };
        let header_bytes = header.encode(&levels).len() as u64;
        place_tiles(&mut levels, header_bytes);

        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(&header.encode(&levels)).unwrap();
        write_tile(&mut file, &tile).unwrap();

        crate::gdal_setup::start_gdal();
        let read = preview(file.path(), (200, 100)).unwrap();
        assert_eq!(read[0], values[0]);
        assert_eq!(read[99 * 200 + 199], values[99 * SIDE + 199]);
    }
}

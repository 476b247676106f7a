//! Cloud Optimized GeoTIFFs, put together from tiles that were compressed as they were computed.
//!
//! GDAL's COG driver takes only a finished raster, and compresses all of it again on one lock.
//! Here GDAL encodes the CRS and the metadata, and the tiles are laid out around them as its driver
//! would. Compression then overlaps the models, shards merge by copying, and an unchanged tile is
//! never compressed twice.
//!
//! A tile is compressed by [`codec`] and waits in a [`Spool`]. Once all are there, [`pyramid`]
//! makes the overviews and the statistics, [`metadata`] asks GDAL for the tags, and [`layout`]
//! writes the file.

mod codec;
mod downsample;
mod geo_keys;
mod header;
mod layout;
mod metadata;
mod predictor;
mod previous;
mod pyramid;
mod spool;
mod statistics;
mod store;
mod tiff;

use std::fs::File;
use std::path::Path;

use codec::SampleType;
pub(crate) use codec::{CELLS, SIDE};
pub(super) use geo_keys::GeoKeys;
use layout::{Level, RasterSize};
use previous::FileStamp;
pub(crate) use previous::{PreviousRaster, WrittenRaster};
pub(crate) use spool::Spool;
use spool::TileLocation;
pub(crate) use statistics::{Statistics, ValueRange};
pub(crate) use store::{RasterTiles, StoredTile};

use super::{Crs, Folder, Raster};
use crate::error::{Error, Result};
use crate::grid::OutputGrid;

/// Stages a raster's GeoTIFF, unless the previous run left the same file.
pub(crate) fn write(
    folder: &Folder,
    raster: &Raster,
    grid: &OutputGrid,
    crs: &Crs,
    tiles: &RasterTiles,
) -> Result<WrittenRaster> {
    let hash = content_hash(raster, grid, crs, tiles);
    if let Some(previous) = tiles.previous
        && previous.written.hash == hash
    {
        return Ok(previous.written.clone());
    }

    let staged = folder.staged(&raster.path("tif"))?;
    // Errors give the name by which the user knows the file.
    let published = folder.published(&raster.path("tif"));
    let size = RasterSize {
        width: grid.width(),
        height: grid.height(),
    };

    let overview_spool = Spool::beside(&staged)?;
    let (overviews, statistics) = pyramid::build(raster, size, tiles, &overview_spool)?;
    let tags = metadata::tags(raster, grid.transform(), crs, &statistics)
        .map_err(|error| Error::writing(&published, error))?;

    let mut levels = vec![Level {
        size,
        tiles: tiles.stored.iter().map(|tile| tile.location).collect(),
    }];
    levels.extend(overviews);
    let read_tile = |level: usize, location: TileLocation| match level {
        0 => tiles.bytes(location),
        _ => overview_spool.read(location),
    };

    let sample_type = SampleType::new(raster.has_classes());
    let file = File::create(&staged).map_err(|error| Error::writing(&published, error))?;
    let locations = layout::write(&file, sample_type, &levels, &tags, &read_tile)
        .map_err(|error| Error::writing(&published, error))?;

    let tiles_in_file = std::iter::zip(&tiles.stored, locations)
        .map(|(tile, location)| StoredTile { location, ..*tile })
        .collect();
    Ok(WrittenRaster {
        hash,
        stamp: FileStamp::of(&file),
        tiles: tiles_in_file,
        statistics,
    })
}

/// A hash of all that goes into a raster's file.
fn content_hash(raster: &Raster, grid: &OutputGrid, crs: &Crs, tiles: &RasterTiles) -> [u8; 32] {
    let description = format!(
        "{raster:?} {:?} {} {} {} {:?}",
        grid.transform(),
        grid.width(),
        grid.height(),
        crs.wkt,
        crs.geo_keys
    );

    let mut hasher = blake3::Hasher::new();
    hasher.update(description.as_bytes());
    for tile in &tiles.stored {
        hasher.update(&tile.hash);
    }
    hasher.finalize().into()
}

/// Reads a written raster at `size`, which is columns and rows, from its overviews.
///
/// The values come row by row, with NaN where the raster has none.
pub(crate) fn preview(path: &Path, size: (usize, usize)) -> Result<Vec<f32>> {
    read_resampled(path, size).map_err(|error| {
        Error::system(format!("cannot read back {}: {error}", path.display())).caused_by(error)
    })
}

fn read_resampled(
    path: &Path,
    size: (usize, usize),
) -> std::result::Result<Vec<f32>, Box<dyn std::error::Error + Send + Sync>> {
    let dataset = gdal::Dataset::open(std::path::absolute(path)?)?;
    let band = dataset.rasterband(1)?;
    let no_data = band.no_data_value();

    let buffer = band.read_as::<f32>((0, 0), band.size(), size, None)?;
    let (_, mut values) = buffer.into_shape_and_vec();
    for value in &mut values {
        if Some(f64::from(*value)) == no_data {
            *value = f32::NAN;
        }
    }
    Ok(values)
}

/// A tile of arbitrary values for the kernels' tests. About `gap_share` of its cells have none.
#[cfg(test)]
fn random_tile(seed: u64, gap_share: f64) -> Vec<f32> {
    use rand::{Rng, SeedableRng};

    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(seed);
    let mut values = vec![f32::NAN; CELLS];
    for value in &mut values {
        if !random.random_bool(gap_share) {
            *value = random.random_range(-1000.0..1000.0);
        }
    }
    values
}

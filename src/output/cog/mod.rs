//! Cloud Optimized GeoTIFFs, put together from tiles that were compressed as they were computed.
//!
//! GDAL's COG driver takes only a finished raster, and compresses all of it again on one lock.
//! Here GDAL encodes the CRS and the metadata, and the tiles are laid out around them as its driver
//! would. Compression then overlaps the models, shards merge by copying, and an unchanged tile is
//! never compressed twice.

mod codec;
mod layout;
mod pyramid;
mod store;
mod tags;

use std::collections::BTreeMap;
use std::fs::File;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

pub(crate) use codec::{CELLS, SIDE};
pub(crate) use pyramid::Statistics;
use serde::{Deserialize, Serialize};
use store::Piece;
pub(crate) use store::{Spool, Stored, Tiles};

use super::{Crs, Folder, Raster};
use crate::atomic_file;
use crate::error::{Error, Result};
use crate::grid::OutputGrid;

/// A raster that has been written, as the next run needs to know it.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Written {
    /// Of all that is in the file.
    hash: [u8; 32],
    /// Its size and time, which show that nobody has changed it.
    stamp: [i64; 3],
    tiles: Vec<Stored>,
    pub(crate) statistics: Statistics,
}

fn stamp(file: &File) -> Option<[i64; 3]> {
    file.metadata()
        .ok()
        .map(|file| [file.len() as i64, file.mtime(), file.mtime_nsec()])
}

/// A raster of the last run that is still as it was written.
pub(crate) struct PreviousRaster {
    written: Written,
    file: File,
}

const INDEX: &str = "rasters";

impl PreviousRaster {
    /// For each of `rasters`, if there is one.
    pub(crate) fn find(folder: &Folder, rasters: &[Raster]) -> Vec<Option<Self>> {
        // Each stays open for the run, and a process may hold only so many files.
        const MAX: usize = 400;
        let mut index: BTreeMap<String, Written> =
            atomic_file::read(&folder.hidden(INDEX), env!("SEASCREEN_BUILD")).unwrap_or_default();
        let find = |(at, raster): (usize, &Raster)| {
            let written = index.remove(&raster.path("tif")).filter(|_| at < MAX)?;
            let file = File::open(folder.published(&raster.path("tif"))).ok()?;
            (stamp(&file)? == written.stamp).then_some(Self { written, file })
        };
        rasters.iter().enumerate().map(find).collect()
    }

    /// Leaves what the next run needs to find these rasters.
    pub(crate) fn record(folder: &Folder, rasters: &[Raster], written: &[Written]) -> Result<()> {
        let index: BTreeMap<String, &Written> = rasters
            .iter()
            .map(|raster| raster.path("tif"))
            .zip(written)
            .collect();
        atomic_file::write(&folder.hidden(INDEX), env!("SEASCREEN_BUILD"), &index)
    }
}

/// Stages a raster's GeoTIFF, unless the earlier one is the same.
pub(crate) fn write(
    folder: &Folder,
    raster: &Raster,
    grid: &OutputGrid,
    crs: &Crs,
    tiles: &Tiles,
) -> Result<Written> {
    let mut hasher = blake3::Hasher::new();
    hasher.update(
        format!(
            "{raster:?} {:?} {} {} {}",
            grid.transform(),
            grid.width(),
            grid.height(),
            crs.wkt
        )
        .as_bytes(),
    );
    tiles
        .stored
        .iter()
        .for_each(|tile| _ = hasher.update(&tile.hash));
    let hash = hasher.finalize().into();
    if let Some(earlier) = tiles.earlier.filter(|earlier| earlier.written.hash == hash) {
        return Ok(earlier.written.clone());
    }

    let path = folder.staged(&raster.path("tif"))?;
    let failed = |error: &dyn std::fmt::Display| {
        Error::writing(&folder.published(&raster.path("tif")), error.to_string())
    };
    let spool = Spool::beside(&path)?;
    let (overviews, statistics) =
        pyramid::build(raster, [grid.width(), grid.height()], tiles, &spool)?;
    let tags =
        tags::of(raster, grid.transform(), crs, &statistics).map_err(|error| failed(&error))?;

    let full = layout::Level {
        size: [grid.width(), grid.height()],
        pieces: tiles.stored.iter().map(|tile| tile.piece).collect(),
    };
    let levels: Vec<layout::Level> = [full].into_iter().chain(overviews).collect();
    let read = |level: usize, piece: Piece| {
        if level == 0 {
            tiles.bytes(piece)
        } else {
            spool.read(piece)
        }
    };
    let file = File::create(&path).map_err(|error| failed(&error))?;
    let placed = layout::write(&file, raster.has_classes(), &levels, &tags, &read)
        .map_err(|error| failed(&error))?;
    let tiles = tiles
        .stored
        .iter()
        .zip(placed)
        .map(|(tile, piece)| Stored { piece, ..*tile })
        .collect();
    Ok(Written {
        hash,
        stamp: stamp(&file).unwrap_or_default(),
        tiles,
        statistics,
    })
}

/// A raster's values at `size`, from its overviews; NaN where it has none.
pub(crate) fn preview(path: &Path, size: (usize, usize)) -> Result<Vec<f32>> {
    let read = || {
        let dataset = gdal::Dataset::open(std::path::absolute(path).unwrap_or_default())?;
        let band = dataset.rasterband(1)?;
        let (none, values) = (
            band.no_data_value(),
            band.read_as::<f32>((0, 0), band.size(), size, None)?
                .into_shape_and_vec()
                .1,
        );
        Ok(values
            .into_iter()
            .map(|value| {
                if Some(f64::from(value)) == none {
                    f32::NAN
                } else {
                    value
                }
            })
            .collect())
    };
    read().map_err(|error: gdal::errors::GdalError| {
        Error::system(format!("cannot read back {}: {error}", path.display()))
    })
}

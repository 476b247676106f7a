//! One pass over a raster's tiles that makes its overviews and its statistics.
//!
//! The tiles form a quadtree, with the smallest overview as its root. The pass goes depth first, so
//! each tile is decompressed once and only a few are in memory at a time.

use std::iter::zip;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::codec::{self, CELLS, SIDE, SampleType};
use super::downsample::{HALF_SIDE, Resampling, halve};
use super::layout::{Level, RasterSize};
use super::spool::{Spool, TileLocation};
use super::statistics::{PartialStatistics, Statistics, StatisticsPass};
use super::store::RasterTiles;
use crate::cell::Ramp;
use crate::error::Result;
use crate::output::Raster;

/// The four tiles under a tile, counted from the first of them, in reading order.
const QUADRANTS: [TileIndex; 4] = [
    TileIndex { row: 0, column: 0 },
    TileIndex { row: 0, column: 1 },
    TileIndex { row: 1, column: 0 },
    TileIndex { row: 1, column: 1 },
];

/// A tile of one level. Rows count from the north.
#[derive(Clone, Copy)]
struct TileIndex {
    row: usize,
    column: usize,
}

struct Pyramid<'a> {
    tiles: &'a RasterTiles<'a>,
    /// Takes the overviews' tiles.
    spool: &'a Spool,
    /// The full raster is level 0, and the smallest overview is the last.
    levels: Vec<PendingLevel>,
    resampling: Resampling,
    statistics: StatisticsPass,
}

/// A level whose tiles many threads are making.
struct PendingLevel {
    size: RasterSize,
    tiles: Mutex<Vec<TileLocation>>,
}

/// What a tile hands to the tile above it.
struct HalvedTile {
    values: Vec<f32>,
    /// Those of all the full raster's tiles that lie under it.
    statistics: PartialStatistics,
}

/// Returns the overviews, largest first, and the statistics. The overviews' tiles go into `spool`.
pub(super) fn build(
    raster: &Raster,
    size: RasterSize,
    tiles: &RasterTiles,
    spool: &Spool,
) -> Result<(Vec<Level>, Statistics)> {
    let resampling = match raster.ramp {
        Ramp::Classes(_) | Ramp::Compass => Resampling::Nearest,
        _ => Resampling::Average,
    };
    let pyramid = Pyramid {
        tiles,
        spool,
        levels: level_sizes(size)
            .into_iter()
            .map(PendingLevel::new)
            .collect(),
        resampling,
        statistics: StatisticsPass::new(tiles),
    };

    let top_level = pyramid.levels.len() - 1;
    let total = match pyramid.visit(top_level, TileIndex { row: 0, column: 0 })? {
        Some(root) => root.statistics,
        None => PartialStatistics::default(),
    };

    let statistics = pyramid.statistics.finish(total, size);
    let overviews = pyramid.levels.into_iter().skip(1).map(PendingLevel::finish);
    Ok((overviews.collect(), statistics))
}

/// The sizes of the full raster and its overviews, down to one that fits in a tile.
///
/// Every raster of more than one cell has at least one overview.
fn level_sizes(full_size: RasterSize) -> Vec<RasterSize> {
    let mut sizes = vec![full_size];
    if full_size.longer_side() <= 1 {
        return sizes;
    }

    let mut size = full_size;
    loop {
        size = size.halved();
        sizes.push(size);
        if size.longer_side() <= SIDE {
            return sizes;
        }
    }
}

impl PendingLevel {
    fn new(size: RasterSize) -> Self {
        let tile_count = size.tiles_across() * size.tiles_down();
        Self {
            size,
            tiles: Mutex::new(vec![TileLocation::NOWHERE; tile_count]),
        }
    }

    /// A tile's number, counted row by row, or `None` if it lies past the raster's edge.
    fn number_of(&self, tile: TileIndex) -> Option<usize> {
        let tiles_across = self.size.tiles_across();
        if tile.column >= tiles_across || tile.row >= self.size.tiles_down() {
            return None;
        }
        Some(tile.row * tiles_across + tile.column)
    }

    fn set(&self, number: usize, location: TileLocation) {
        let mut tiles = self.tiles.lock().unwrap_or_else(PoisonError::into_inner);
        tiles[number] = location;
    }

    fn finish(self) -> Level {
        let tiles = self.tiles.into_inner();
        Level {
            size: self.size,
            tiles: tiles.unwrap_or_else(PoisonError::into_inner),
        }
    }
}

impl Pyramid<'_> {
    /// Makes a tile and all those under it. Returns it at half its size, if it has any values.
    fn visit(&self, level: usize, tile: TileIndex) -> Result<Option<HalvedTile>> {
        let Some(number) = self.levels[level].number_of(tile) else {
            return Ok(None);
        };
        if level == 0 {
            return self.visit_leaf(number);
        }

        let children: Vec<Option<HalvedTile>> = QUADRANTS
            .into_par_iter()
            .map(|quadrant| self.visit(level - 1, tile.child(quadrant)))
            .collect::<Result<_>>()?;
        if children.iter().all(Option::is_none) {
            return Ok(None);
        }

        // The children are added in a fixed order, so the sums do not depend on the threads.
        let mut values = vec![f32::NAN; CELLS];
        let mut statistics = PartialStatistics::default();
        for (quadrant, child) in zip(QUADRANTS, children) {
            if let Some(child) = child {
                fill_quadrant(&mut values, quadrant, &child.values);
                statistics.add(child.statistics);
            }
        }

        let bytes = codec::encode(&values, SampleType::new(self.tiles.has_classes));
        self.levels[level].set(number, self.spool.append(&bytes)?);
        Ok(Some(HalvedTile {
            values: halve(&values, self.resampling),
            statistics,
        }))
    }

    /// Reads and measures a tile of the full raster.
    fn visit_leaf(&self, number: usize) -> Result<Option<HalvedTile>> {
        let Some(values) = self.tiles.values(number)? else {
            return Ok(None);
        };
        Ok(Some(HalvedTile {
            values: halve(&values, self.resampling),
            statistics: self.statistics.measure(&values),
        }))
    }
}

impl TileIndex {
    /// The tile of the next larger level that lies under one of this tile's [`QUADRANTS`].
    fn child(self, quadrant: Self) -> Self {
        Self {
            row: 2 * self.row + quadrant.row,
            column: 2 * self.column + quadrant.column,
        }
    }
}

/// Copies a halved tile into one of the [`QUADRANTS`] of `tile`.
fn fill_quadrant(tile: &mut [f32], quadrant: TileIndex, halved: &[f32]) {
    let first_row = quadrant.row * HALF_SIDE;
    let first_column = quadrant.column * HALF_SIDE;

    let rows = tile.chunks_mut(SIDE).skip(first_row);
    for (row, halved_row) in zip(rows, halved.chunks(HALF_SIDE)) {
        row[first_column..][..HALF_SIDE].copy_from_slice(halved_row);
    }
}

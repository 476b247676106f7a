//! The tile loop, which evaluates and stores the rasters a tile at a time on every core.

use std::ops::Range;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::buffer::TileBuffer;
use super::context::RunContext;
use super::evaluator::evaluate_tile;
use super::tally::Tally;
use crate::error::Result;
use crate::grid::Tile;
use crate::output::Raster;
use crate::output::cog::{PreviousRaster, SIDE, Spool, StoredTile};
use crate::plan::Plan;
use crate::progress::Progress;

/// A thread takes no more tiles at once than this. Tiles differ greatly in cost, so a longer batch
/// could leave the other threads idle at the end.
const MAX_TILES_PER_BATCH: usize = 4;

/// A tile that is done.
#[derive(Serialize, Deserialize)]
pub(crate) struct ScreenedTile {
    /// Where each raster's tile is stored.
    pub(crate) stored: Vec<StoredTile>,
    pub(crate) tally: Tally,
}

impl ScreenedTile {
    /// A tile with no cell in the region.
    pub(crate) fn empty(raster_count: usize) -> Self {
        Self {
            stored: vec![StoredTile::EMPTY; raster_count],
            tally: Tally::default(),
        }
    }
}

/// Where finished tiles go.
pub(crate) struct Sink<'a> {
    pub(crate) rasters: &'a [Raster],
    pub(crate) spool: &'a Spool,
    /// What an earlier run left of each raster. The list may stop short of the last raster.
    pub(crate) previous: &'a [Option<PreviousRaster>],
}

impl Sink<'_> {
    /// Stores each raster's tile number `tile_index`.
    fn store(&self, buffer: &TileBuffer, tile_index: usize) -> Result<Vec<StoredTile>> {
        let mut stored = Vec::with_capacity(self.rasters.len());
        for (index, (values, raster)) in buffer.rasters().zip(self.rasters).enumerate() {
            let previous = self.previous.get(index).and_then(Option::as_ref);
            let has_classes = raster.has_classes();
            stored.push(
                self.spool
                    .store(values, has_classes, tile_index, previous)?,
            );
        }
        Ok(stored)
    }
}

impl Plan<'_> {
    /// The tiles of the grid, row by row, as the rasters store them.
    pub(crate) fn tiles(&self) -> Vec<Tile> {
        self.region.grid.whole().cut(SIDE)
    }
}

/// Screens those of the plan's tiles whose indices are in `tile_indices`.
pub(crate) fn screen(
    context: RunContext,
    tile_indices: Range<usize>,
    sink: &Sink,
    progress: &dyn Progress,
) -> Result<Vec<ScreenedTile>> {
    let tiles = context.plan.tiles();
    context
        .trace_tiles(&tiles[tile_indices.clone()], progress)
        .map_err(|error| context.plan.pipeline.locate(error))?;
    progress.begin("Screening", tile_indices.len() as u64);

    let new_buffer = || TileBuffer::new(sink.rasters.len());
    tile_indices
        .into_par_iter()
        .with_max_len(MAX_TILES_PER_BATCH)
        .map_init(new_buffer, |buffer, index| {
            let mut tally = evaluate_tile(context, &tiles[index], buffer)?;
            tally.outages.merge(&context.fields.outages);
            let stored = sink.store(buffer, index)?;
            progress.advance(1);
            Ok(ScreenedTile { stored, tally })
        })
        .collect::<Result<_>>()
        .map_err(|error| context.plan.pipeline.locate(error))
}

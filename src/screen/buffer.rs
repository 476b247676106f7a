//! The memory in which one tile of every raster is put together.

use std::slice::IterMut;

use crate::output::cog::CELLS;

/// This many unused values, or 64 bytes, follow each raster's tile. They keep the same cell of
/// every raster from competing for one line of the processor's cache.
const PADDING: usize = 16;
const PADDED_CELLS: usize = CELLS + PADDING;

/// One tile of each raster. A thread uses the same buffer for one tile after another.
pub(super) struct TileBuffer {
    values: Vec<f32>,
}

impl TileBuffer {
    pub(super) fn new(raster_count: usize) -> Self {
        Self {
            values: vec![0.0; PADDED_CELLS * raster_count],
        }
    }

    /// Leaves every cell of every raster without a value.
    pub(super) fn clear(&mut self) {
        self.values.fill(f32::NAN);
    }

    /// The cells of each raster, row by row.
    pub(super) fn rasters(&self) -> impl Iterator<Item = &[f32]> {
        let padded = self.values.chunks_exact(PADDED_CELLS);
        padded.map(|raster| &raster[..CELLS])
    }

    /// Starts to write the cell at `offset` in each raster's tile.
    #[inline(always)]
    pub(super) fn cell(&mut self, offset: usize) -> CellWriter<'_> {
        let (rasters, _) = self.values.as_chunks_mut();
        CellWriter {
            rasters: rasters.iter_mut(),
            offset,
        }
    }
}

/// Writes one cell's values to one raster after another.
pub(super) struct CellWriter<'a> {
    rasters: IterMut<'a, [f32; PADDED_CELLS]>,
    offset: usize,
}

impl CellWriter<'_> {
    /// Writes a value to the next raster, if there is one.
    #[inline(always)]
    pub(super) fn push(&mut self, value: f64) {
        // The buffer starts as NaN and most of it stays so. Not writing NaN saves memory traffic.
        if let Some(raster) = self.rasters.next()
            && !value.is_nan()
        {
            raster[self.offset] = value as f32;
        }
    }

    /// Writes each of `values` to a raster of its own.
    #[inline(always)]
    pub(super) fn extend(&mut self, values: &[f64]) {
        for &value in values {
            self.push(value);
        }
    }

    /// Leaves the cell without a value in the next `count` rasters.
    #[inline(always)]
    pub(super) fn skip(&mut self, count: usize) {
        for _ in 0..count {
            self.rasters.next();
        }
    }
}

//! Cutting a record into blocks of nodes and batches of steps that fit in memory.
//!
//! A file is compressed in chunks, and reading any part of one costs as much as reading it all. So
//! the cuts follow the edges of the chunks wherever memory allows.

use std::ops::{Range, RangeInclusive};

use crate::grid::Window;
use crate::input::Series;

/// A slab has this many values for each thread, over all its quantities. They take 8 MiB.
const SLAB_VALUES_PER_THREAD: usize = 2 << 20;
/// A slab is sized as if the number of threads lay in this range.
const SLAB_THREADS: RangeInclusive<usize> = 2..=32;
/// A slab may have up to this many values, or 512 MiB, if a stored chunk does.
const MAX_SLAB_VALUES: usize = 128 << 20;
/// A block has at most this many running sums, which take 128 MiB.
const MAX_BLOCK_SUMS: usize = 16 << 20;

/// About the most memory that reading a record of so many `values` takes.
///
/// Two slabs are in memory at a time. It allows for four copies of their values, to cover the one
/// in the making, and adds the running sums.
pub(crate) fn max_bytes(values: usize) -> usize {
    const COPIES: usize = 4;
    let slab_bytes = COPIES * size_of::<f32>() * values.min(2 * slab_values());
    let sum_bytes = values.min(size_of::<f64>() * MAX_BLOCK_SUMS);
    slab_bytes + sum_bytes
}

/// The number of values that a slab should have.
fn slab_values() -> usize {
    let threads = rayon::current_num_threads();
    SLAB_VALUES_PER_THREAD * threads.clamp(*SLAB_THREADS.start(), *SLAB_THREADS.end())
}

/// What each node of a block needs room for.
pub(super) struct Budget {
    pub(super) channels: usize,
    pub(super) sums_per_node: usize,
    /// The steps of the longest stored chunk, which one slab must be able to hold.
    pub(super) chunk_steps: usize,
}

impl Budget {
    /// Cuts `window` into blocks whose slabs and sums fit in memory.
    pub(super) fn blocks(&self, series: &Series, window: &Window) -> Vec<Window> {
        let target_nodes = self.nodes_within(slab_values());
        let max_nodes = self.nodes_within(MAX_SLAB_VALUES);
        let row_chunks = stored_chunks(&window.rows, |row| series.chunk_of_row(row));
        let column_chunks = stored_chunks(&window.columns, |column| series.chunk_of_column(column));

        let mut blocks = Vec::new();
        for rows in join(&row_chunks, target_nodes / window.width().max(1)) {
            let height = (rows.end - rows.start) as usize;
            for columns in join(&column_chunks, target_nodes / height) {
                let rows = rows.clone();
                blocks.extend(split_rows(Window { columns, rows }, max_nodes));
            }
        }
        blocks
    }

    /// Joins stored `chunks` of steps into batches, for as long as a slab of `block` has room.
    pub(super) fn batches(&self, chunks: &[Vec<usize>], block: &Window) -> Vec<Vec<usize>> {
        let max_steps = slab_values() / (block.len() * self.channels);

        let mut batches: Vec<Vec<usize>> = Vec::new();
        for chunk in chunks {
            match batches.last_mut() {
                Some(batch) if batch.len() + chunk.len() <= max_steps => batch.extend(chunk),
                _ => batches.push(chunk.clone()),
            }
        }
        batches
    }

    /// How many nodes a block can have, if a slab may have `slab_values`.
    fn nodes_within(&self, slab_values: usize) -> usize {
        let by_values = slab_values / (self.chunk_steps * self.channels);
        let by_sums = (MAX_BLOCK_SUMS / self.sums_per_node.max(1)).max(1);
        by_values.min(by_sums)
    }
}

/// Cuts `indices` wherever one stored chunk ends and the next begins.
fn stored_chunks(indices: &Range<i64>, chunk_of: impl Fn(i64) -> Option<usize>) -> Vec<Range<i64>> {
    let mut chunks: Vec<Range<i64>> = Vec::new();
    for index in indices.clone() {
        match chunks.last_mut() {
            Some(chunk) if chunk_of(chunk.start) == chunk_of(index) => {
                chunk.end = index + 1;
            }
            _ => chunks.push(index..index + 1),
        }
    }
    chunks
}

/// Joins neighbouring `ranges` for as long as they stay within `max_length`.
fn join(ranges: &[Range<i64>], max_length: usize) -> Vec<Range<i64>> {
    let mut joined: Vec<Range<i64>> = Vec::new();
    for range in ranges {
        match joined.last_mut() {
            Some(last) if range.end - last.start <= max_length as i64 => last.end = range.end,
            _ => joined.push(range.clone()),
        }
    }
    joined
}

/// Cuts `block` into bands of rows with up to `max_nodes` each. There is more than one band only if
/// a single chunk has too many nodes, and that chunk is then read once for each band.
fn split_rows(block: Window, max_nodes: usize) -> Vec<Window> {
    let max_rows = (max_nodes / block.width()).max(1);

    let mut bands = Vec::new();
    for start in block.rows.clone().step_by(max_rows) {
        let end = (start + max_rows as i64).min(block.rows.end);
        bands.push(Window {
            columns: block.columns.clone(),
            rows: start..end,
        });
    }
    bands
}

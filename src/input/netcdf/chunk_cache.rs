//! The chunks that were inflated most recently.
//!
//! Bathymetry is read one tile at a time, and many tiles share a chunk.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// The cache holds about this much, unless that is fewer than [`MIN_CHUNKS`].
const CAPACITY_BYTES: usize = 128 << 20;
/// A tile that straddles two chunks needs both, however large they are.
const MIN_CHUNKS: usize = 2;
/// The cache is searched from end to end, so it must stay short.
const MAX_CHUNKS: usize = 256;

/// The bytes of a chunk, or `None` if it could not be inflated.
///
/// The first thread that needs the chunk fills this in, and any others wait for it.
pub(super) type ChunkSlot = Arc<OnceLock<Option<Vec<u8>>>>;

#[derive(Default)]
pub(super) struct ChunkCache {
    /// The most recently used chunk is first.
    chunks: Mutex<VecDeque<CachedChunk>>,
}

struct CachedChunk {
    variable: String,
    origin: Vec<usize>,
    slot: ChunkSlot,
}

impl ChunkCache {
    /// The slot for the chunk of `variable` that starts at `origin`. A new one is empty.
    pub(super) fn slot(&self, variable: &str, origin: &[usize], chunk_bytes: usize) -> ChunkSlot {
        let mut chunks = self.chunks.lock().unwrap_or_else(PoisonError::into_inner);
        let index = chunks
            .iter()
            .position(|chunk| chunk.variable == variable && chunk.origin == origin);
        let chunk = match index {
            Some(index) => chunks.remove(index).expect("it was just found there"),
            None => CachedChunk {
                variable: variable.to_owned(),
                origin: origin.to_vec(),
                slot: ChunkSlot::default(),
            },
        };

        let capacity = (CAPACITY_BYTES / chunk_bytes.max(1)).clamp(MIN_CHUNKS, MAX_CHUNKS);
        let slot = chunk.slot.clone();
        chunks.truncate(capacity - 1);
        chunks.push_front(chunk);
        slot
    }
}

//! Where the nodes of an axis lie in their file.

use std::ops::Range;

use super::Axis;

/// How an axis's rising indices map to the file's.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct StorageOrder {
    /// The number of nodes in the file, with any that it repeats.
    pub(super) len: usize,
    pub(super) reversed: bool,
    /// The first node's index in the file, once any reversal is undone.
    pub(super) start: usize,
}

/// Neighbouring nodes that are neighbours in the file too, so that one read fetches them all.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct StoredRun {
    /// Where they go among the nodes that were asked for.
    pub(crate) at: Range<usize>,
    /// Where they lie in the file.
    pub(crate) stored: Range<usize>,
    /// Whether the file holds them in the opposite order.
    pub(crate) reversed: bool,
}

impl StoredRun {
    /// Adds a node if it comes next both among those asked for and in the file. Tells if it did.
    fn try_push(&mut self, target: usize, stored: usize) -> bool {
        if self.at.end != target {
            return false;
        }
        if !self.reversed && self.stored.end == stored {
            self.stored.end += 1;
        } else if self.reversed && self.stored.start == stored + 1 {
            self.stored.start -= 1;
        } else {
            return false;
        }
        self.at.end += 1;
        true
    }
}

impl Axis {
    /// A node's index in the file, if the file has that node.
    pub(crate) fn stored(&self, index: i64) -> Option<usize> {
        let storage = self.storage;
        let on_axis = self.offset_in(&(0..self.len as i64), index)?;
        let rising = (on_axis + storage.start) % storage.len;
        if storage.reversed {
            Some(storage.len - 1 - rising)
        } else {
            Some(rising)
        }
    }

    /// The runs of the file that hold `indices`. Nodes that the file lacks are left out.
    pub(crate) fn runs(&self, indices: impl Iterator<Item = i64>) -> Vec<StoredRun> {
        let mut runs: Vec<StoredRun> = Vec::new();
        for (target, index) in indices.enumerate() {
            let Some(stored) = self.stored(index) else {
                continue;
            };
            if let Some(run) = runs.last_mut()
                && run.try_push(target, stored)
            {
                continue;
            }
            runs.push(StoredRun {
                at: target..target + 1,
                stored: stored..stored + 1,
                reversed: self.storage.reversed,
            });
        }
        runs
    }
}

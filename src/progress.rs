//! How long work tells its caller what it is doing.

use crate::text::Notice;

/// Receives the progress and the warnings of a run.
pub(crate) trait Progress: Sync {
    /// A task begins, and the one before it has ended. It has 0 `steps` if its length is unknown.
    fn begin(&self, _task: &str, _steps: u64) {}

    /// The current task has done this many more steps.
    fn advance(&self, _steps: u64) {}

    /// Something has happened that explains a delay.
    fn tell(&self, _line: &str) {}

    fn warn(&self, _notice: &Notice) {}
}

/// Reports nothing.
pub(crate) struct NoProgress;

impl Progress for NoProgress {}

//! Keeping standard output for the command's own result.
//!
//! GDAL's decoders print some of their remarks there, and no setting stops them.

use std::fs::File;
use std::io;
use std::os::fd::{AsFd, AsRawFd, OwnedFd};

/// Runs `work`, and discards whatever is written to standard output meanwhile.
pub(super) fn silenced<T>(work: impl FnOnce() -> T) -> T {
    // If standard output cannot be set aside, the work is still worth doing.
    let _original = OriginalStdout::set_aside();
    work()
}

/// The process's own standard output, which is put back when this is dropped.
struct OriginalStdout(OwnedFd);

impl OriginalStdout {
    fn set_aside() -> io::Result<Self> {
        let original = Self(io::stdout().as_fd().try_clone_to_owned()?);
        redirect_to(&File::options().write(true).open("/dev/null")?);
        Ok(original)
    }
}

impl Drop for OriginalStdout {
    fn drop(&mut self) {
        redirect_to(&self.0);
    }
}

fn redirect_to(target: &impl AsRawFd) {
    // SAFETY: a null stream asks C to flush all its streams, which sends what they hold to where
    // it was meant for. `target` is open, and the descriptor that it replaces stays valid.
    unsafe {
        libc::fflush(std::ptr::null_mut());
        libc::dup2(target.as_raw_fd(), libc::STDOUT_FILENO);
    }
}

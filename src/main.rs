//! The `seascreen` command.

use std::backtrace::{Backtrace, BacktraceStatus};
use std::io::Write;
use std::panic::{self, PanicHookInfo};
use std::process::ExitCode;
use std::sync::{Mutex, PoisonError};

/// The message of each panic so far, on any thread.
static PANIC_MESSAGES: Mutex<String> = Mutex::new(String::new());

/// Runs the command, and prints a panic's message only if that panic ends the program.
///
/// The `netcdf` crate panics on a damaged header. The library catches that and returns an ordinary
/// error, but Rust's default hook would already have printed the panic.
fn main() -> ExitCode {
    keep_freed_memory();
    panic::set_hook(Box::new(record_panic));

    match panic::catch_unwind(seascreen::command_line) {
        Ok(code) => code,
        Err(payload) => {
            print_recorded_panics();
            panic::resume_unwind(payload)
        }
    }
}

fn record_panic(panic: &PanicHookInfo) {
    let mut message = format!("seascreen {panic}\n");
    let backtrace = Backtrace::capture();
    if backtrace.status() == BacktraceStatus::Captured {
        message += &format!("stack backtrace:\n{backtrace}");
    }

    let messages = PANIC_MESSAGES.lock();
    *messages.unwrap_or_else(PoisonError::into_inner) += &message;
}

fn print_recorded_panics() {
    let messages = PANIC_MESSAGES.lock();
    let messages = messages.unwrap_or_else(PoisonError::into_inner);
    // If standard error is closed, there is nowhere left to report to.
    let _ = std::io::stderr().write_all(messages.as_bytes());
}

/// Tells glibc's allocator to keep large blocks for reuse.
///
/// The slabs of a series are allocated and freed many times a second. By default glibc gives each
/// back to the system, and getting it again costs a quarter of the time that a record takes to
/// read.
fn keep_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        /// Smaller blocks come from the heap. glibc allows no higher threshold.
        const MMAP_THRESHOLD_BYTES: i32 = 32 << 20;
        /// The heap shrinks only when this much is free at its top.
        const TRIM_THRESHOLD_BYTES: i32 = 128 << 20;
        /// The heap grows by this much more than is asked for.
        const TOP_PAD_BYTES: i32 = 64 << 20;

        // SAFETY: these only set the allocator's thresholds, before any other thread exists.
        unsafe {
            libc::mallopt(libc::M_MMAP_THRESHOLD, MMAP_THRESHOLD_BYTES);
            libc::mallopt(libc::M_TRIM_THRESHOLD, TRIM_THRESHOLD_BYTES);
            libc::mallopt(libc::M_TOP_PAD, TOP_PAD_BYTES);
        }
    }
}

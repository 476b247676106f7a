//! The `seascreen` command.

fn main() -> std::process::ExitCode {
    keep_freed_memory();
    seascreen::command_line()
}

/// Slabs of a series come and go many times a second. By default glibc gives each back to the
/// system, and getting it again costs a quarter of the time that a record takes to read.
fn keep_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: these only set the allocator's thresholds, before any other thread exists.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 32 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 128 << 20);
        libc::mallopt(libc::M_TOP_PAD, 64 << 20);
    }
}

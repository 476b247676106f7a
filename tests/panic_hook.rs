//! The `netcdf` crate panics on a damaged header. The library must return an error and leave the
//! panic hook alone, and the command must print only that error.
//!
//! A panic hook belongs to the whole process, so this test has a binary to itself.

use std::panic;
use std::path::Path;
use std::process::Command;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Writes a file that opens, but in which the name of a variable is not UTF-8.
fn write_damaged_netcdf(path: &Path) {
    const NAME: &str = "elevation";

    // A NetCDF-3 header has no checksum, so the library does not notice the damage.
    let mut file = netcdf::create_with(path, netcdf::Options::_64BIT_OFFSET).unwrap();
    file.add_dimension("lat", 2).unwrap();
    file.add_dimension("lon", 2).unwrap();
    file.add_variable::<f32>(NAME, &["lat", "lon"]).unwrap();
    drop(file);

    let mut bytes = std::fs::read(path).unwrap();
    let mut words = bytes.windows(NAME.len());
    let name_start = words.position(|word| word == NAME.as_bytes()).unwrap();
    bytes[name_start + 1] ^= 0xff;
    std::fs::write(path, bytes).unwrap();
}

#[test]
fn a_damaged_header_reaches_the_callers_hook_and_the_command_prints_only_the_error() {
    static PANICS_SEEN: AtomicUsize = AtomicUsize::new(0);

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("damaged.nc");
    write_damaged_netcdf(&path);

    panic::set_hook(Box::new(|_| {
        PANICS_SEEN.fetch_add(1, Ordering::Relaxed);
    }));
    let outcome = seascreen::inspect(&path);
    drop(panic::take_hook());

    let error = outcome.unwrap_err();
    assert!(error.is_bad_input());
    assert!(error.to_string().contains("is unreadable"), "{error}");
    assert!(std::error::Error::source(&error).is_some());
    assert_eq!(PANICS_SEEN.load(Ordering::Relaxed), 1);

    let mut command = Command::new(env!("CARGO_BIN_EXE_seascreen"));
    let output = command.arg("inspect").arg(&path).output().unwrap();
    let printed = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(2));
    assert_eq!(printed, format!("error: {error}\n"));
}

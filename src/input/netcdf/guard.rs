//! The `netcdf` crate panics on a header that its library cannot read. Here that becomes an error.

use std::any::Any;
use std::panic::{self, AssertUnwindSafe};

use crate::error::Result;
use crate::input::file::Location;

/// Runs `read_header`, and takes a panic in it to mean that the file is damaged.
///
/// The process's panic hook still sees the panic. It belongs to the application, so it is for the
/// application to keep it quiet, as the `seascreen` command does.
pub(super) fn catch_panic<T>(
    location: &Location,
    read_header: impl FnOnce() -> Result<T>,
) -> Result<T> {
    match panic::catch_unwind(AssertUnwindSafe(read_header)) {
        Ok(outcome) => outcome,
        Err(payload) => {
            let error = location.damaged("its list of variables or attributes is unreadable");
            Err(error.caused_by(panic_message(payload.as_ref())))
        }
    }
}

fn panic_message(payload: &(dyn Any + Send)) -> &str {
    if let Some(message) = payload.downcast_ref::<String>() {
        message
    } else if let Some(message) = payload.downcast_ref::<&str>() {
        message
    } else {
        "the netcdf crate panicked"
    }
}

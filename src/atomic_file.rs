//! Working files that are either whole or absent.
//!
//! A file is written under another name and then renamed. It ends with a checksum, and is read only
//! if that holds. The checksum also covers a `purpose`, which the file does not store, so a file
//! that was made for another purpose is taken for absent.
//!
//! Output folders of earlier versions hold such files, so this layout must not change.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::{Error, Result};

/// The start of the name of a file that is still being written.
pub(crate) const UNFINISHED: &str = "unfinished-";

/// Writes `value` to `path`, in postcard's binary format.
pub(crate) fn write(path: &Path, purpose: &str, value: &impl Serialize) -> Result<()> {
    let bytes = postcard::to_allocvec(value).map_err(|error| Error::writing(path, error))?;
    write_bytes(path, purpose, &bytes)
}

/// Reads what [`write()`] wrote. Returns `None` if it is missing, damaged or for another purpose.
pub(crate) fn read<T: DeserializeOwned>(path: &Path, purpose: &str) -> Option<T> {
    let bytes = read_bytes(path, purpose)?;
    postcard::from_bytes(&bytes).ok()
}

/// Writes `bytes` to `path`, and creates its folder if need be.
pub(crate) fn write_bytes(path: &Path, purpose: &str, bytes: &[u8]) -> Result<()> {
    let checksum = checksum(purpose, bytes);
    write_and_rename(path, &[bytes, checksum.as_bytes()])
        .map_err(|error| Error::writing(path, error))
}

/// Writes a file that people read, and that therefore has no checksum.
///
/// If `path` is a link, the file behind it is replaced. That file keeps its permissions.
pub(crate) fn replace(path: &Path, bytes: &[u8]) -> Result<()> {
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let earlier = fs::metadata(&target);
    write_and_rename(&target, &[bytes]).map_err(|error| Error::writing(path, error))?;
    if let Ok(earlier) = earlier {
        // Some disks have no permissions to set.
        let _ = fs::set_permissions(&target, earlier.permissions());
    }
    Ok(())
}

/// Reads what [`write_bytes`] wrote. Returns `None` if it is missing, damaged or for another
/// purpose.
pub(crate) fn read_bytes(path: &Path, purpose: &str) -> Option<Vec<u8>> {
    let mut bytes = fs::read(path).ok()?;
    let length = bytes.len().checked_sub(blake3::OUT_LEN)?;
    let stored_checksum = bytes.split_off(length);

    if checksum(purpose, &bytes) == stored_checksum[..] {
        Some(bytes)
    } else {
        None
    }
}

/// Creates the folder that is to hold the file at `path`, and any above it.
pub(crate) fn create_parent_folder(path: &Path) -> io::Result<()> {
    fs::create_dir_all(path.parent().unwrap_or(path))
}

fn write_and_rename(path: &Path, contents: &[&[u8]]) -> io::Result<()> {
    let folder = path.parent().unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;

    // Only its owner could read an ordinary temporary file. This one is created as any other file
    // is, so that others on a shared disk can read it.
    let mut file = tempfile::Builder::new()
        .prefix(UNFINISHED)
        .make_in(folder, |path| File::create_new(path))?;
    for bytes in contents {
        file.write_all(bytes)?;
    }

    file.persist(path)?;
    Ok(())
}

fn checksum(purpose: &str, bytes: &[u8]) -> blake3::Hash {
    let mut hasher = blake3::Hasher::new();
    hasher.update(purpose.as_bytes());
    hasher.update(bytes);
    hasher.finalize()
}

//! Working files that are whole or absent: written under another name, and read only if their
//! checksum holds.

use std::io::Write;
use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::{Error, Result};

/// The start of the name of a file that is still being written.
pub(crate) const UNFINISHED: &str = "unfinished-";

/// The checksum also covers `purpose`, so a file that was made for another is not taken.
fn seal(purpose: &str, bytes: &[u8]) -> blake3::Hash {
    blake3::Hasher::new()
        .update(purpose.as_bytes())
        .update(bytes)
        .finalize()
}

pub(crate) fn write_bytes(path: &Path, purpose: &str, bytes: &[u8]) -> Result<()> {
    let write = || {
        let folder = path.parent().unwrap_or(Path::new("."));
        std::fs::create_dir_all(folder)?;
        // As any other file is created, so that others on a shared disk can read it.
        let create = |path: &Path| std::fs::File::create_new(path);
        let mut file = tempfile::Builder::new()
            .prefix(UNFINISHED)
            .make_in(folder, create)?;
        file.write_all(bytes)?;
        file.write_all(seal(purpose, bytes).as_bytes())?;
        file.persist(path).map(drop).map_err(|error| error.error)
    };
    write().map_err(|error| Error::writing(path, error))
}

pub(crate) fn read_bytes(path: &Path, purpose: &str) -> Option<Vec<u8>> {
    let mut bytes = std::fs::read(path).ok()?;
    let stored = bytes.split_off(bytes.len().checked_sub(blake3::OUT_LEN)?);
    (seal(purpose, &bytes) == stored[..]).then_some(bytes)
}

pub(crate) fn write(path: &Path, purpose: &str, value: &impl Serialize) -> Result<()> {
    write_bytes(
        path,
        purpose,
        &postcard::to_allocvec(value).map_err(|error| Error::writing(path, error))?,
    )
}

pub(crate) fn read<T: DeserializeOwned>(path: &Path, purpose: &str) -> Option<T> {
    postcard::from_bytes(&read_bytes(path, purpose)?).ok()
}

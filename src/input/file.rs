//! What can be told of a file before its format is known, and the errors for an unreadable one.

use std::fmt::Display;
use std::fs::{File, Metadata};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

/// This many bytes at the start of a file are enough to tell its format.
const SIGNATURE_BYTES: u64 = 8;
/// A gzipped file begins with these bytes.
pub(super) const GZIP_SIGNATURE: &[u8] = &[0x1f, 0x8b];

/// A file's place on disk, and the name that the user knows it by.
///
/// The two differ for a member of an archive, which is unpacked into a temporary folder.
#[derive(Debug, Clone)]
pub(super) struct Location {
    pub(super) disk: PathBuf,
    pub(super) shown: PathBuf,
}

impl Location {
    /// A file that the user named directly.
    pub(super) fn of(path: &Path) -> Self {
        Self {
            disk: path.to_owned(),
            shown: path.to_owned(),
        }
    }

    /// The error for a file whose contents make no sense.
    pub(super) fn damaged(&self, reason: impl Display) -> Error {
        let message =
            format!("cannot read it ({reason}). It may be truncated or corrupt; download it again");
        Error::file(&self.shown, message)
    }

    /// The error for a file on which a library or the system has failed with `cause`.
    pub(super) fn damaged_by(
        &self,
        cause: impl std::error::Error + Send + Sync + 'static,
    ) -> Error {
        self.damaged(&cause).caused_by(cause)
    }
}

/// The error for a file that the system cannot read.
pub(super) fn unreadable(path: &Path, cause: io::Error) -> Error {
    Error::file(path, format!("cannot read it: {cause}")).caused_by(cause)
}

/// The metadata of `path`, which must name a regular file or a file geodatabase.
pub(super) fn metadata(path: &Path) -> Result<Metadata> {
    match std::fs::metadata(path) {
        Ok(metadata) if metadata.is_file() || is_geodatabase(path) => Ok(metadata),
        Ok(_) => Err(Error::file(
            path,
            "it is a folder or a device, not a file. Name the files, as in \"folder/*.nc\"",
        )),
        Err(error) if error.kind() == ErrorKind::NotFound => {
            let message = "there is no such file. Check the path; in a pipeline it is relative to \
                           the pipeline file";
            Err(Error::file(path, message).caused_by(error))
        }
        Err(error) => Err(unreadable(path, error)),
    }
}

/// Whether `path` is one of Esri's file geodatabases, which are folders.
pub(super) fn is_geodatabase(path: &Path) -> bool {
    has_extension(path, &["gdb"]) && path.is_dir()
}

/// Whether a file's name ends in one of `extensions`, in upper or lower case.
pub(crate) fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let Some(actual) = path.extension() else {
        return false;
    };
    extensions
        .iter()
        .any(|extension| actual.eq_ignore_ascii_case(extension))
}

/// The extension of an archive's member in lower case, or an empty string if it has none.
pub(super) fn lowercase_extension(name: &str) -> String {
    match Path::new(name).extension() {
        Some(extension) => extension.to_string_lossy().to_lowercase(),
        None => String::new(),
    }
}

/// Whether a member of a ZIP archive is one of the resource files that macOS adds.
pub(super) fn is_macos_metadata(name: &str) -> bool {
    name.starts_with("__MACOSX")
}

/// The format that a file's first bytes announce. Providers' extensions often mislead.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Signature {
    Empty,
    Zip,
    /// NetCDF-3, or the HDF5 in which NetCDF-4 is stored.
    Netcdf,
    Grib,
    AsciiGrid,
    Other,
}

impl Signature {
    pub(super) fn of(path: &Path) -> io::Result<Self> {
        let mut start = Vec::new();
        File::open(path)?
            .take(SIGNATURE_BYTES)
            .read_to_end(&mut start)?;
        Ok(Self::of_start(&start))
    }

    /// The signature of contents that begin with these bytes.
    pub(super) fn of_start(start: &[u8]) -> Self {
        match start {
            [] => Self::Empty,
            [b'P', b'K', 3, 4, ..] => Self::Zip,
            [b'C', b'D', b'F', ..] | [0x89, b'H', b'D', b'F', ..] => Self::Netcdf,
            [b'G', b'R', b'I', b'B', ..] => Self::Grib,
            _ if start.to_ascii_lowercase().starts_with(b"ncols") => Self::AsciiGrid,
            _ => Self::Other,
        }
    }

    /// Whether the file at `path` can be read and has this signature.
    pub(super) fn begins(self, path: &Path) -> bool {
        Self::of(path).is_ok_and(|signature| signature == self)
    }
}

//! Grids that arrive in a ZIP archive, as ERA5's and GEBCO's do.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::Path;

use super::dataset::Location;
use crate::error::{Error, Result};

const GRID_EXTENSIONS: [&str; 10] = [
    "nc", "nc4", "cdf", "tif", "tiff", "asc", "grib", "grib2", "grb", "grb2",
];
/// Well above the global GEBCO grid.
const LARGEST_UNPACKED_BYTES: u64 = 64 << 30;

const PREFIX: &str = "seascreen-unpacked-";

/// A temporary folder, which is locked for as long as it is in use.
pub(super) struct Unpacked {
    folder: tempfile::TempDir,
    _lock: File,
}

impl Unpacked {
    /// Also removes those that killed runs have left.
    fn new() -> std::io::Result<Self> {
        for entry in std::env::temp_dir()
            .read_dir()
            .into_iter()
            .flatten()
            .flatten()
        {
            let is_ours = entry.file_name().to_string_lossy().starts_with(PREFIX);
            if is_ours
                && File::open(entry.path().join("lock")).is_ok_and(|lock| lock.try_lock().is_ok())
            {
                // It may be another user's.
                let _ = std::fs::remove_dir_all(entry.path());
            }
        }
        let folder = tempfile::Builder::new().prefix(PREFIX).tempdir()?;
        // It gets its name only once it is held, which on some file systems is never.
        let lock = File::create(folder.path().join("new"))?;
        if lock.try_lock().is_ok() {
            std::fs::rename(folder.path().join("new"), folder.path().join("lock"))?;
        }
        Ok(Self {
            folder,
            _lock: lock,
        })
    }
}

/// Unpacks the grids in an archive into a temporary folder, under names of our own.
pub(super) fn unpack(archive: &Location) -> Result<(Unpacked, Vec<Location>)> {
    let file = File::open(&archive.disk).map_err(|error| archive.damaged(error))?;
    let mut zip = zip::ZipArchive::new(file).map_err(|error| archive.damaged(error))?;
    let unpacked = Unpacked::new().map_err(|error| Error::writing(&std::env::temp_dir(), error))?;
    let (mut members, mut total) = (Vec::new(), 0u64);
    for index in 0..zip.len() {
        let member = zip
            .by_index(index)
            .map_err(|error| archive.damaged(error))?;
        let (name, size) = (member.name().to_owned(), member.size());
        let extension = Path::new(&name)
            .extension()
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase();
        // GEBCO packs its source-type grid beside the elevations.
        if !GRID_EXTENSIONS.contains(&extension.as_str())
            || name.starts_with("__MACOSX")
            || name.contains("_tid")
        {
            continue;
        }
        total = total.saturating_add(size);
        if total > LARGEST_UNPACKED_BYTES {
            return Err(Error::file(
                &archive.shown,
                "it unpacks to more than 64 GB. Unpack it yourself and name its files",
            ));
        }
        let disk = unpacked.folder.path().join(format!("{index}.{extension}"));
        let mut copy = File::create(&disk).map_err(|error| Error::writing(&disk, error))?;
        std::io::copy(&mut member.take(size + 1), &mut copy).map_err(|error| {
            match error.kind() {
                ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => {
                    Error::writing(&disk, error)
                }
                _ => archive.damaged(error),
            }
        })?;
        members.push(Location {
            disk,
            shown: format!("{} ({name})", archive.shown.display()).into(),
        });
    }
    if members.is_empty() {
        return Err(Error::file(
            &archive.shown,
            "this ZIP archive holds no NetCDF, GeoTIFF, ASCII grid or GRIB file",
        ));
    }
    Ok((unpacked, members))
}

//! Grids that arrive in a ZIP archive, as ERA5's and GEBCO's do.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;

use super::file::{Location, is_macos_metadata, lowercase_extension};
use crate::error::{Error, Result};

const GRID_EXTENSIONS: [&str; 10] = [
    "nc", "nc4", "cdf", "tif", "tiff", "asc", "grib", "grib2", "grb", "grb2",
];
/// This is well above the 7.5 GB of the global GEBCO grid.
const MAX_UNPACKED_BYTES: u64 = 64 << 30;

/// The name of each temporary folder starts with this, so that a later run can recognise it.
const FOLDER_PREFIX: &str = "seascreen-unpacked-";
/// The file in such a folder that is locked for as long as the folder is in use.
const LOCK_NAME: &str = "lock";

/// The grids of an archive, on disk.
pub(super) struct UnpackedArchive {
    pub(super) folder: UnpackedFolder,
    pub(super) members: Vec<Location>,
}

/// A temporary folder, which is locked while it is in use and removed when it is dropped.
pub(super) struct UnpackedFolder {
    folder: tempfile::TempDir,
    _lock: File,
}

impl UnpackedFolder {
    fn new() -> io::Result<Self> {
        let folder = tempfile::Builder::new().prefix(FOLDER_PREFIX).tempdir()?;

        // The lock file gets its name only once it is locked, or another run might take the folder
        // for abandoned. On a file system without locks, it never gets that name.
        let provisional = folder.path().join("new");
        let lock = File::create(&provisional)?;
        if lock.try_lock().is_ok() {
            std::fs::rename(provisional, folder.path().join(LOCK_NAME))?;
        }
        Ok(Self {
            folder,
            _lock: lock,
        })
    }

    fn path(&self) -> &Path {
        self.folder.path()
    }
}

/// Removes the temporary folders that killed runs have left behind.
fn remove_abandoned_folders() {
    let Ok(entries) = std::env::temp_dir().read_dir() else {
        return;
    };
    for entry in entries.flatten() {
        let name = entry.file_name();
        if name.to_string_lossy().starts_with(FOLDER_PREFIX) && is_abandoned(&entry.path()) {
            // This may fail, since the folder may be another user's.
            let _ = std::fs::remove_dir_all(entry.path());
        }
    }
}

fn is_abandoned(folder: &Path) -> bool {
    File::open(folder.join(LOCK_NAME)).is_ok_and(|lock| lock.try_lock().is_ok())
}

/// Unpacks the grids in an archive into a temporary folder.
///
/// The files are named by their index, so no name in the archive can lead out of that folder.
pub(super) fn unpack(archive: &Location) -> Result<UnpackedArchive> {
    let file = File::open(&archive.disk).map_err(|error| archive.damaged_by(error))?;
    let mut zip = zip::ZipArchive::new(file).map_err(|error| archive.damaged_by(error))?;

    remove_abandoned_folders();
    let folder =
        UnpackedFolder::new().map_err(|error| Error::writing(&std::env::temp_dir(), error))?;

    let mut members = Vec::new();
    let mut total_bytes = 0u64;
    for index in 0..zip.len() {
        let member = zip
            .by_index(index)
            .map_err(|error| archive.damaged_by(error))?;
        let name = member.name().to_owned();
        if !is_grid(&name) {
            continue;
        }

        let stated_bytes = member.size();
        total_bytes = total_bytes.saturating_add(stated_bytes);
        if total_bytes > MAX_UNPACKED_BYTES {
            return Err(Error::file(
                &archive.shown,
                "it unpacks to more than 64 GB. Unpack it yourself and name its files",
            ));
        }

        let extension = lowercase_extension(&name);
        let disk = folder.path().join(format!("{index}.{extension}"));
        // Asking for one byte more reaches the member's end, where its checksum is tested.
        extract(member.take(stated_bytes + 1), &disk, archive)?;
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
    Ok(UnpackedArchive { folder, members })
}

fn is_grid(member_name: &str) -> bool {
    // GEBCO packs its type-identifier grid, which holds source codes, beside the elevations.
    let is_source_codes = member_name.contains("_tid");
    GRID_EXTENSIONS.contains(&lowercase_extension(member_name).as_str())
        && !is_macos_metadata(member_name)
        && !is_source_codes
}

/// Copies a member of `archive` to `target`, and tells a full disk from a damaged archive.
fn extract(mut member: impl Read, target: &Path, archive: &Location) -> Result<()> {
    let mut copy = File::create(target).map_err(|error| Error::writing(target, error))?;
    let Err(error) = io::copy(&mut member, &mut copy) else {
        return Ok(());
    };
    match error.kind() {
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => {
            Err(Error::writing(target, error))
        }
        _ => Err(archive.damaged_by(error)),
    }
}

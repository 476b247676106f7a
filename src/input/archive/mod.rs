//! Grids that arrive in a ZIP archive, as ERA5's and GEBCO's do.

pub(super) mod copies;

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use zip::ZipArchive;
use zip::result::ZipError;

use super::file::{Location, Signature, is_macos_metadata, lowercase_extension};
use crate::error::{Error, Result};
use crate::settings::unknown;

const GRID_EXTENSIONS: [&str; 10] = [
    "nc", "nc4", "cdf", "tif", "tiff", "asc", "grib", "grib2", "grb", "grb2",
];
/// Rasters of these rarer formats are read from an archive that holds none of the usual ones.
const RARER_EXTENSIONS: [&str; 9] = [
    "bil", "bip", "bsq", "flt", "img", "grd", "jp2", "sdat", "rst",
];
/// The files that give a raster its CRS, place, scale, nodata value or mask end in one of these,
/// either after the raster's own extension or in its stead.
const SIDECAR_ENDINGS: [&str; 20] = [
    "prj",
    "aux.xml",
    "aux",
    "msk",
    "msk.aux.xml",
    "tfw",
    "tifw",
    "tiffw",
    "wld",
    "tab",
    "hdr",
    "blw",
    "bpw",
    "bqw",
    "j2w",
    "pgw",
    "jgw",
    "ige",
    "sgrd",
    "rdc",
];
/// A message names this many of an archive's members.
const MAX_LISTED_MEMBERS: usize = 5;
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

/// A file that the user named, and the one member that is meant if it is an archive.
pub(super) struct NamedFile {
    pub(super) path: PathBuf,
    pub(super) member: Option<String>,
}

impl NamedFile {
    /// A member is named as `download.zip/grid.tif`, or as messages do: `download.zip (grid.tif)`.
    pub(super) fn of(path: &Path) -> Self {
        let whole_file = Self {
            path: path.to_owned(),
            member: None,
        };
        let text = match path.to_str() {
            Some(text) if !path.exists() => text,
            _ => return whole_file,
        };

        let mut readings = Vec::new();
        for (at, _) in text.match_indices('/') {
            readings.push((&text[..at], &text[at + 1..]));
        }
        let bracketed = text.strip_suffix(')').unwrap_or_default();
        for (at, bracket) in bracketed.match_indices(" (") {
            readings.push((&text[..at], &bracketed[at + bracket.len()..]));
        }

        for (archive, member) in readings {
            let archive = Path::new(archive);
            if archive.is_file() && Signature::Zip.begins(archive) {
                return Self {
                    path: archive.to_owned(),
                    member: Some(member.to_owned()),
                };
            }
        }
        whole_file
    }
}

/// Unpacks the grids in an archive, or `only` one, with their sidecars, into a temporary folder.
///
/// The files are named by their index, so no name in the archive can lead out of that folder.
pub(super) fn unpack(archive: &Location, only: Option<&str>) -> Result<UnpackedArchive> {
    let file = File::open(&archive.disk).map_err(|error| archive.damaged_by(error))?;
    let zip = ZipArchive::new(file).map_err(|error| archive.damaged_by(error))?;
    let names: Vec<String> = zip.file_names().map(str::to_owned).collect();
    let grids = choose_grids(&names, only).map_err(|why| Error::file(&archive.shown, why))?;
    let by_lowercase_name: HashMap<String, usize> = names
        .iter()
        .map(|name| name.to_lowercase())
        .zip(0..)
        .collect();

    remove_abandoned_folders();
    let folder =
        UnpackedFolder::new().map_err(|error| Error::writing(&std::env::temp_dir(), error))?;
    let mut unpacker = Unpacker {
        archive,
        zip,
        total_bytes: 0,
    };

    let mut members = Vec::new();
    for index in grids {
        let name = &names[index];
        let on_disk = |ending: &str| folder.path().join(format!("{index}.{ending}"));
        let disk = on_disk(&safe_extension(name));
        unpacker.copy(index, &disk)?;
        for (ending, sidecar) in sidecars(name, &by_lowercase_name) {
            unpacker.copy(sidecar, &on_disk(&ending))?;
        }
        members.push(Location {
            disk,
            shown: format!("{} ({name})", archive.shown.display()).into(),
        });
    }
    Ok(UnpackedArchive { folder, members })
}

/// The indices of the members to read. There is at least one.
fn choose_grids(names: &[String], only: Option<&str>) -> std::result::Result<Vec<usize>, String> {
    if let Some(only) = only {
        return match names.iter().position(|name| name == only) {
            Some(index) => Ok(vec![index]),
            None => Err(unknown("member", only, names)),
        };
    }

    for extensions in [&GRID_EXTENSIONS[..], &RARER_EXTENSIONS] {
        let mut grids: Vec<usize> = (0..names.len()).collect();
        grids.retain(|&index| is_grid(&names[index], extensions));
        if !grids.is_empty() {
            return Ok(grids);
        }
    }

    let files = names.iter().filter(|name| !name.ends_with('/'));
    let listed: Vec<&str> = files.take(MAX_LISTED_MEMBERS).map(String::as_str).collect();
    Err(format!(
        "this ZIP archive holds no NetCDF, GeoTIFF, ASCII grid or GRIB file, but such files as \
         {listed:?}. Unpack it, and name the file that holds the grid"
    ))
}

fn is_grid(member_name: &str, extensions: &[&str]) -> bool {
    // GEBCO packs its type-identifier grid, which holds source codes, beside the elevations.
    let file_name = member_name.rsplit('/').next().unwrap_or_default();
    let mut words = file_name.split(['_', '.']).skip(1);
    let is_source_codes = words.any(|word| word.eq_ignore_ascii_case("tid"));
    extensions.contains(&lowercase_extension(member_name).as_str())
        && !is_macos_metadata(member_name)
        && !file_name.starts_with("._")
        && !is_source_codes
}

/// A member's extension, with nothing in it that means something in a path.
fn safe_extension(member_name: &str) -> String {
    let mut extension = lowercase_extension(member_name);
    extension.retain(|letter| letter.is_ascii_alphanumeric());
    extension
}

/// The members that belong to a grid: what follows the grid's stem in each name, and its index.
fn sidecars(grid_name: &str, by_lowercase_name: &HashMap<String, usize>) -> Vec<(String, usize)> {
    let extension = safe_extension(grid_name);
    let name = grid_name.to_lowercase();
    let stem = name.strip_suffix(&format!(".{extension}")).unwrap_or(&name);

    let mut found = Vec::new();
    for ending in SIDECAR_ENDINGS {
        for ending in [ending.to_owned(), format!("{extension}.{ending}")] {
            if let Some(&index) = by_lowercase_name.get(&format!("{stem}.{ending}")) {
                found.push((ending, index));
            }
        }
    }
    found
}

/// An open archive, and how much has been taken out of it.
struct Unpacker<'a> {
    archive: &'a Location,
    zip: ZipArchive<File>,
    total_bytes: u64,
}

impl Unpacker<'_> {
    fn copy(&mut self, index: usize, target: &Path) -> Result<()> {
        let archive = self.archive;
        let member = self
            .zip
            .by_index(index)
            .map_err(|error| cannot_unpack(archive, error))?;

        let stated_bytes = member.size();
        self.total_bytes = self.total_bytes.saturating_add(stated_bytes);
        if self.total_bytes > MAX_UNPACKED_BYTES {
            return Err(Error::file(
                &archive.shown,
                "it unpacks to more than 64 GB. Unpack it yourself and name its files",
            ));
        }
        // Asking for one byte more reaches the member's end, where its checksum is tested.
        extract(member.take(stated_bytes + 1), target, archive)
    }
}

/// Tells a sound archive that needs another program from a damaged one.
fn cannot_unpack(archive: &Location, error: ZipError) -> Error {
    let obstacle = match error {
        ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED) => "has a password",
        ZipError::UnsupportedArchive(_) => {
            "is compressed by another method than Deflate, such as Deflate64, bzip2 or LZMA"
        }
        _ => return archive.damaged_by(error),
    };
    let message = format!("this ZIP archive {obstacle}. Unpack it yourself and name its files");
    Error::file(&archive.shown, message).caused_by(error)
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

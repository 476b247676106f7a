//! Opening the files of one place's series: text, gzipped text, NetCDF, or a ZIP of those.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::point;
use super::provider::ProviderSeries;
use crate::error::{Error, Result};
use crate::input::file::GZIP_SIGNATURE;
use crate::input::file::{self, Location, Signature, has_extension};
use crate::input::{archive, text};

/// No series unpacks to more than this, which is the limit of any text file.
const MAX_UNPACKED_BYTES: usize = 256 << 20;
const TEXT_EXTENSIONS: [&str; 2] = ["csv", "txt"];
/// The Climate Data Store has this word in the name of each file of its time-series service.
const SERIES_WORD: &str = "timeseries";

/// What the files of a series hold.
pub(super) enum Contents {
    /// The text of a table with this program's own headings, or of none.
    Typed(String),
    Provided(ProviderSeries),
}

impl Contents {
    /// Reads and joins `paths`, of which there is at least one. Only a provider's can be joined.
    pub(super) fn of_files(paths: &[PathBuf], sheet: Option<&str>) -> Result<Self> {
        let mut parts = Vec::new();
        for path in paths {
            parts.extend(parts_of(path, sheet)?);
        }

        let mut parts = parts.into_iter();
        let (_, mut whole) = parts.next().ok_or_else(only_one_table)?;
        for (name, part) in parts {
            let (Self::Provided(series), Self::Provided(more)) = (&mut whole, part) else {
                return Err(only_one_table());
            };
            series.append(more, &name)?;
        }
        Ok(whole)
    }

    pub(super) fn of_text(name: &str, text: String) -> Result<Self> {
        Ok(match ProviderSeries::parse(name, &text)? {
            Some(series) => Self::Provided(series),
            None => Self::Typed(text),
        })
    }
}

fn only_one_table() -> Error {
    Error::setting(
        "path",
        "give one table, or a provider's files of one place, or grids only",
    )
}

/// Whether a file is text that may hold a series, packed or not.
pub(super) fn is_text(path: &Path) -> bool {
    text::is_table(path) || is_gzipped_text(path) || !members(path, is_text_name).is_empty()
}

/// Whether a file is NetCDF of one place, packed or not.
pub(super) fn is_point(path: &Path) -> bool {
    point::open(&Location::of(path)).is_some() || !members(path, is_point_name).is_empty()
}

/// What a file holds, or each member of an archive, with the name that a message gives it.
fn parts_of(path: &Path, sheet: Option<&str>) -> Result<Vec<(String, Contents)>> {
    let location = Location::of(path);
    let named = |location: &Location, contents| (location.shown.display().to_string(), contents);
    let of_text = |location: &Location, text| {
        let contents = Contents::of_text(&location.shown.display().to_string(), text)?;
        Ok(named(location, contents))
    };

    let mut parts = Vec::new();
    for member in members(path, is_text_name) {
        let shown = Location::of(&path.join(&member));
        parts.push(of_text(&shown, unzip(&location, &member)?)?);
    }
    if !members(path, is_point_name).is_empty() {
        let unpacked = archive::unpack(&location, None)?;
        for member in &unpacked.members {
            parts.push(named(member, read_point(member)?));
        }
    }
    if !parts.is_empty() {
        return Ok(parts);
    }

    Ok(vec![if Signature::Netcdf.begins(path) {
        named(&location, read_point(&location)?)
    } else if is_gzipped_text(path) {
        of_text(&location, gunzip(&location)?)?
    } else {
        of_text(&location, text::read_sheet(path, sheet)?)?
    }])
}

fn read_point(location: &Location) -> Result<Contents> {
    let Some(file) = point::open(location) else {
        let fault = "it is not the series of one place. Name grids under `[inputs]` in a \
                     pipeline, and apart from any such series";
        return Err(Error::file(&location.shown, fault));
    };
    point::read(&file, location).map(Contents::Provided)
}

fn is_gzipped_text(path: &Path) -> bool {
    has_extension(path, &["gz"]) && has_extension(&path.with_extension(""), &TEXT_EXTENSIONS)
}

fn gunzip(location: &Location) -> Result<String> {
    file::metadata(&location.disk)?;
    let packed = std::fs::read(&location.disk);
    let packed = packed.map_err(|error| file::unreadable(&location.shown, error))?;
    // Some browsers unpack a download and leave its name.
    if !packed.starts_with(GZIP_SIGNATURE) {
        return text::read(&location.disk);
    }

    // The format ends with the length of what it holds.
    let length = packed
        .last_chunk()
        .map_or(0, |&end| u32::from_le_bytes(end));
    let mut bytes = vec![0; MAX_UNPACKED_BYTES.min(length as usize)];
    let unpacked = libdeflater::Decompressor::new().gzip_decompress(&packed, &mut bytes);
    if unpacked.map_err(|error| location.damaged_by(error))? != bytes.len() {
        return Err(location.damaged("it does not unpack to its stated length"));
    }
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

fn is_text_name(name: &str) -> bool {
    has_extension(Path::new(name), &["csv"])
}

fn is_point_name(name: &str) -> bool {
    has_extension(Path::new(name), &["nc"]) && name.contains(SERIES_WORD)
}

fn open_zip(path: &Path) -> zip::result::ZipResult<zip::ZipArchive<std::fs::File>> {
    zip::ZipArchive::new(std::fs::File::open(path)?)
}

/// The members of a ZIP archive, if all of them are `wanted`.
fn members(path: &Path, wanted: fn(&str) -> bool) -> Vec<String> {
    if !path.is_file() || !Signature::Zip.begins(path) {
        return Vec::new();
    }
    let Ok(archive) = open_zip(path) else {
        return Vec::new();
    };
    let is_file = |name: &&str| !name.ends_with('/') && !file::is_macos_metadata(name);
    let names: Vec<&str> = archive.file_names().filter(is_file).collect();
    if !names.iter().all(|name| wanted(name)) {
        return Vec::new();
    }
    names.into_iter().map(str::to_owned).collect()
}

fn unzip(location: &Location, name: &str) -> Result<String> {
    let mut archive = open_zip(&location.disk).map_err(|error| location.damaged_by(error))?;
    let member = archive.by_name(name);
    let member = member.map_err(|error| location.damaged_by(error))?;

    let mut bytes = Vec::new();
    let read = member
        .take(MAX_UNPACKED_BYTES as u64)
        .read_to_end(&mut bytes);
    if read.map_err(|error| location.damaged_by(error))? == MAX_UNPACKED_BYTES {
        return Err(location.damaged("it unpacks to more text than any series has"));
    }
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

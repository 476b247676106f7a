//! Telling the formats of tracks apart by their contents, and opening them gzipped or not.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use flate2::read::MultiGzDecoder;
use tempfile::TempDir;

use super::columns::{self, Columns};
use super::records::Records;
use super::{hurdat, layer, typed};
use crate::error::{Error, Result};
use crate::input::file::{self, GZIP_SIGNATURE, Location, Signature, has_extension};
use crate::input::netcdf::ibtracs;
use crate::resource::cyclone::Storm;
use crate::table::Table;

const LAYER_EXTENSIONS: [&str; 3] = ["shp", "zip", "gpkg"];
/// The files that go with a `.shp`, of which the fields are in the second.
const SHAPEFILE_PARTS: [&str; 2] = ["shx", "dbf"];
const SEPARATORS: [u8; 3] = [b',', b';', b'\t'];
/// This much of a file holds its first line. That of IBTrACS has under 2,000 bytes.
const START_BYTES: u64 = 16_384;
/// The whole of IBTrACS is far smaller in every format, so a larger file is something else.
const MAX_UNPACKED_BYTES: u64 = 8 << 30;

pub(super) enum Format {
    Hurdat,
    /// A plain table, which has been read whole.
    Typed(Box<Table>),
    /// A table that is read a row at a time.
    Table {
        separator: u8,
        is_ibtracs: bool,
    },
    Netcdf,
    Layer,
}

impl Format {
    pub(super) fn name(&self) -> &'static str {
        match self {
            Self::Hurdat => "HURDAT2",
            Self::Table { is_ibtracs, .. } if *is_ibtracs => "IBTrACS CSV",
            Self::Typed(_) | Self::Table { .. } => "table of tracks",
            Self::Netcdf => "IBTrACS NetCDF",
            Self::Layer => "layer of tracks",
        }
    }

    /// The format of text that begins with `start`, if it is of tracks.
    fn of_text(start: &[u8]) -> Option<Self> {
        let text = String::from_utf8_lossy(start);
        let line = text.lines().find(|line| !line.trim().is_empty())?;
        if hurdat::Heading::parse(line).is_some() {
            return Some(Self::Hurdat);
        }
        SEPARATORS.into_iter().find_map(|separator| {
            let columns = Columns::find(line.split(char::from(separator)))?;
            Some(Self::Table {
                separator,
                is_ibtracs: columns.is_ibtracs,
            })
        })
    }
}

/// The error for a file that is in none of the formats.
pub(super) fn unknown(path: &Path) -> Error {
    Error::file(
        path,
        "it holds no cyclone tracks. Give HURDAT2 text; IBTrACS as CSV, NetCDF or a shapefile; or \
         a table whose header names `storm`, `time`, `lon`, `lat`, and `wind_kt` or \
         `wind_m_s`",
    )
}

/// A file that holds tracks.
pub(super) struct TrackFile {
    pub(super) format: Format,
    location: Location,
    /// A library needs a whole file, so one that is gzipped is unpacked into this folder.
    _unpacked: Option<TempDir>,
}

impl TrackFile {
    /// It is `None` if the file holds something else.
    pub(super) fn open(path: &Path) -> Result<Option<Self>> {
        file::metadata(path)?;
        let mut location = Location::of(path);
        let mut start = Vec::new();
        let reading = contents(path)?.take(START_BYTES).read_to_end(&mut start);
        reading.map_err(|error| location.damaged_by(error))?;

        let is_netcdf = Signature::of_start(&start) == Signature::Netcdf;
        let is_layer = has_extension(&without_gz(path), &LAYER_EXTENSIONS);
        let mut unpacked = None;
        if (is_netcdf || is_layer) && is_gzipped(path) {
            let folder = TempDir::new().map_err(|it| Error::writing(&std::env::temp_dir(), it))?;
            location.disk = unpack_with_parts(path, folder.path())?;
            unpacked = Some(folder);
        }

        let format = if is_netcdf {
            ibtracs::is_in(&location)?.then_some(Format::Netcdf)
        } else if is_layer {
            layer::are_in(&location.disk)?.then_some(Format::Layer)
        } else if let Some(table) = typed::open(path) {
            Some(Format::Typed(Box::new(table)))
        } else {
            Format::of_text(&start)
        };
        Ok(format.map(|format| Self {
            format,
            location,
            _unpacked: unpacked,
        }))
    }

    pub(super) fn storms(&self) -> Result<Vec<Storm>> {
        let Location { disk, shown } = &self.location;
        let in_file = |fault| Error::file(shown, fault);
        let mut records = Records::default();
        match &self.format {
            Format::Hurdat => hurdat::read(contents(disk)?, &mut records).map_err(in_file)?,
            Format::Typed(table) => typed::read(table, &mut records)?,
            Format::Table { separator, .. } => {
                columns::read_text(contents(disk)?, *separator, &mut records).map_err(in_file)?;
            }
            Format::Netcdf => ibtracs::read(&self.location, &mut records)?,
            Format::Layer => layer::read(disk, shown, &mut records)?,
        }
        records.into_storms().map_err(in_file)
    }
}

fn is_gzipped(path: &Path) -> bool {
    let mut start = [0; 2];
    let reading = File::open(path).and_then(|mut file| file.read_exact(&mut start));
    reading.is_ok() && start == GZIP_SIGNATURE
}

fn without_gz(path: &Path) -> PathBuf {
    if has_extension(path, &["gz"]) {
        path.with_extension("")
    } else {
        path.to_owned()
    }
}

/// The bytes of a file, which are inflated as they are read if it is gzipped.
fn contents(path: &Path) -> Result<Box<dyn BufRead>> {
    let file = File::open(path).map_err(|error| file::unreadable(path, error))?;
    if is_gzipped(path) {
        let inflated = MultiGzDecoder::new(file).take(MAX_UNPACKED_BYTES);
        Ok(Box::new(BufReader::new(inflated)))
    } else {
        Ok(Box::new(BufReader::new(file)))
    }
}

/// Unpacks a file into `folder`, with the other parts of a shapefile, and returns its new path.
fn unpack_with_parts(path: &Path, folder: &Path) -> Result<PathBuf> {
    let plain = without_gz(path);
    let extension = plain.extension().unwrap_or_default();
    let copy = folder.join("tracks").with_extension(extension);
    unpack(path, &copy)?;

    if has_extension(&plain, &["shp"]) {
        for part in SHAPEFILE_PARTS {
            let mut source = plain.with_extension(format!("{part}.gz"));
            if !source.exists() {
                source = plain.with_extension(part);
            }
            unpack(&source, &copy.with_extension(part))?;
        }
    }
    Ok(copy)
}

fn unpack(path: &Path, copy: &Path) -> Result<()> {
    let mut target = File::create(copy).map_err(|error| Error::writing(copy, error))?;
    match io::copy(&mut contents(path)?, &mut target) {
        Ok(_) => Ok(()),
        Err(error) if error.kind() == io::ErrorKind::StorageFull => {
            Err(Error::writing(copy, error))
        }
        Err(error) => Err(Location::of(path).damaged_by(error)),
    }
}

//! Naming a file that cannot be read as a grid, with what to do about it.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use gdal::{DatasetOptions, GdalOpenFlags, Metadata};

use crate::input::file::{Location, has_extension};

/// This many bytes reach the mark of every format here.
const START_BYTES: u64 = 512;
/// A message names this many of the grids in a container.
const MAX_LISTED_GRIDS: usize = 10;

const UNPACK: &str = "Unpack it, and name the file that it holds";
const UNTAR: &str = "Unpack it with `tar -xf`, and name its files";
const EXPORT: &str = "Export it as a GeoTIFF from a program that reads it";

/// A format that is known by the bytes at an offset.
struct ForeignFormat {
    offset: usize,
    mark: &'static [u8],
    what: &'static str,
    remedy: &'static str,
}

impl ForeignFormat {
    const fn starting(mark: &'static [u8], what: &'static str, remedy: &'static str) -> Self {
        Self {
            offset: 0,
            mark,
            what,
            remedy,
        }
    }
}

const FORMATS: [ForeignFormat; 13] = [
    ForeignFormat::starting(
        b"\x1f\x8b",
        "compressed with gzip",
        "Unpack it with `gunzip`",
    ),
    ForeignFormat::starting(
        b"\x1f\x9d",
        "compressed with compress",
        "Unpack it with `gunzip`",
    ),
    ForeignFormat::starting(b"BZh", "compressed with bzip2", "Unpack it with `bunzip2`"),
    ForeignFormat::starting(b"\xfd7zXZ", "compressed with xz", "Unpack it with `unxz`"),
    ForeignFormat::starting(
        b"\x28\xb5\x2f\xfd",
        "compressed with zstd",
        "Unpack it with `unzstd`",
    ),
    ForeignFormat::starting(b"7z\xbc\xaf", "a 7-Zip archive", UNPACK),
    ForeignFormat::starting(b"Rar!", "a RAR archive", UNPACK),
    ForeignFormat::starting(b"PK\x03\x04", "a ZIP archive inside another", UNPACK),
    ForeignFormat {
        offset: 257,
        mark: b"ustar",
        what: "a tar archive",
        remedy: UNTAR,
    },
    ForeignFormat::starting(b"msid", "a MrSID image", EXPORT),
    ForeignFormat::starting(
        b"\x0e\x03\x13\x01",
        "an HDF4 file that this GDAL cannot read",
        EXPORT,
    ),
    ForeignFormat::starting(
        b"BUFR",
        "a BUFR file, which holds observations and no grid",
        "Ask the provider for a gridded product",
    ),
    ForeignFormat::starting(
        b"version https://git-lfs",
        "a Git LFS pointer, and not the file itself",
        "Fetch that with `git lfs pull`",
    ),
];

/// What to say of a file that GDAL has refused for `cause`. It is `None` if the file is damaged.
pub(super) fn refusal(path: &Path, cause: &str) -> Option<String> {
    if let Some(message) = refusal_by_mark(path) {
        return Some(message);
    }
    if cause.contains("missing codec") {
        return Some(format!(
            "it is a TIFF whose compression this GDAL lacks ({cause}). Export it again with \
             Deflate or LZW compression"
        ));
    }
    if let Some(format) = vector_format(path) {
        return Some(format!(
            "it holds features or a table ({format}), where a grid is needed. Give a NetCDF, \
             GeoTIFF, ASCII grid or GRIB file"
        ));
    }

    const UNKNOWN: &str = "it is not a grid in a known format. Give a NetCDF, GeoTIFF, ASCII grid \
                           or GRIB file; a failed download often leaves a web page instead";
    cause
        .contains("not recognized as")
        .then(|| UNKNOWN.to_owned())
}

/// What to say of a file whose first bytes show a format that is not read.
pub(super) fn refusal_by_mark(path: &Path) -> Option<String> {
    let format = marked_format(path)?;
    if format.what.starts_with("compressed") && is_named_as_tar(path) {
        return Some(format!("it is a tar archive, {}. {UNTAR}", format.what));
    }
    Some(format!("it is {}. {}", format.what, format.remedy))
}

/// Whether its name ends as those of compressed tar archives do, such as in `.tar.gz` or `.tgz`.
fn is_named_as_tar(path: &Path) -> bool {
    has_extension(path, &["tar", "tgz", "taz", "tbz", "tbz2", "txz", "tzst"])
        || has_extension(&path.with_extension(""), &["tar"])
}

fn marked_format(path: &Path) -> Option<&'static ForeignFormat> {
    let mut start = Vec::new();
    File::open(path)
        .ok()?
        .take(START_BYTES)
        .read_to_end(&mut start)
        .ok()?;
    FORMATS.iter().find(|format| {
        let rest = start.get(format.offset..).unwrap_or_default();
        rest.starts_with(format.mark)
    })
}

fn vector_format(path: &Path) -> Option<String> {
    let options = DatasetOptions {
        open_flags: GdalOpenFlags::GDAL_OF_VECTOR,
        // These read nothing but the file itself.
        allowed_drivers: Some(&[
            "ESRI Shapefile",
            "GPKG",
            "GeoJSON",
            "FlatGeobuf",
            "KML",
            "CSV",
        ]),
        ..Default::default()
    };
    let dataset = gdal::Dataset::open_ex(std::path::absolute(path).ok()?, options).ok()?;
    (dataset.layer_count() > 0).then(|| dataset.driver().short_name())
}

/// What to say of a file that has no bands of its own, if it holds several rasters.
pub(super) fn container_refusal(dataset: &gdal::Dataset, location: &Location) -> Option<String> {
    let on_disk = std::path::absolute(&location.disk).ok()?;
    let mut names = Vec::new();
    for number in 1..=MAX_LISTED_GRIDS {
        let key = format!("SUBDATASET_{number}_NAME");
        if let Some(name) = dataset.metadata_item(&key, "SUBDATASETS") {
            names.push(name.replace(&*on_disk.to_string_lossy(), "IN"));
        }
    }

    let first = names.first()?;
    Some(format!(
        "it holds several rasters ({}): {}. Take out the one that you need, as with \
         `gdal_translate '{first}' OUT.tif`, where IN is the file",
        dataset.driver().long_name(),
        names.join(", ")
    ))
}

//! Opening a vector file through GDAL, whether it is zipped or not.

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use gdal::vector::{Layer, LayerAccess};
use gdal::{Dataset, DatasetOptions, GdalOpenFlags};
use zip::ZipArchive;

use crate::error::{Error, Result};
use crate::gdal_setup::{gdal_cause, start_gdal};
use crate::input::file::{self, is_macos_metadata, lowercase_extension};
use crate::input::{has_extension, text};

/// The extensions of vector files. An archive that has several is read by the first in this list,
/// since a JSON or KML file beside a shapefile is its metadata or its copy.
pub(super) const EXTENSIONS: [&str; 10] = [
    "shp", "gpkg", "gdb", "geojson", "json", "kml", "kmz", "gml", "fgb", "tab",
];
/// In the formats of these drivers, the layers are parts of one whole.
const DRIVERS_OF_ONE_WHOLE: [&str; 3] = ["ESRI Shapefile", "KML", "LIBKML"];
/// Protected Planet's geodatabases have a layer of polygons and one of points, whose names start
/// with one of these. They too are parts of one whole.
const PROTECTED_PLANET_PREFIXES: [&str; 2] = ["WDPA_", "WDOECM_"];
/// Every file geodatabase lists its tables in this one.
const GEODATABASE_CATALOGUE: &str = "a00000001.gdbtable";
/// A sidecar holds a line or two of text, so no more than this is unpacked of one.
const MAX_SIDECAR_BYTES: u64 = 1 << 16;

/// One of GDAL's datasets. A ZIP archive may hold several.
pub(in crate::input) struct VectorSource {
    dataset: Dataset,
    /// Whether its coordinates have the latitude as x.
    pub(super) is_latitude_first: bool,
}

impl VectorSource {
    /// The datasets in a file. There is at least one, and each has a layer of shapes.
    pub(in crate::input) fn open_all(path: &Path) -> Result<Vec<Self>> {
        start_gdal();
        file::metadata(path)?;

        let full_path =
            std::path::absolute(path).map_err(|error| unreadable(path, &error).caused_by(error))?;
        let gdal_name = full_path.display().to_string();
        if let Ok(file) = File::open(path)
            && let Ok(archive) = ZipArchive::new(file)
        {
            return Self::open_members(path, &gdal_name, archive);
        }
        Ok(vec![Self::open(
            path,
            &gdal_name,
            &Sidecars::on_disk(path),
        )?])
    }

    /// Opens the members of an archive through GDAL's `/vsizip/` file system.
    fn open_members(
        path: &Path,
        gdal_name: &str,
        mut archive: ZipArchive<File>,
    ) -> Result<Vec<Self>> {
        let names = vector_members(&archive);
        // The files of a geodatabase may be zipped without their folder, whose name GDAL needs.
        if names.is_empty() && archive.index_for_name(GEODATABASE_CATALOGUE).is_some() {
            if !gdal_name.to_lowercase().ends_with(".gdb.zip") {
                let fault = "it holds the files of a geodatabase without their folder. Rename it \
                             to end in .gdb.zip";
                return Err(Error::file(path, fault));
            }
            let whole = format!("/vsizip/{gdal_name}");
            return Ok(vec![Self::open(path, &whole, &Sidecars::on_disk(path))?]);
        }
        if names.is_empty() {
            return Err(unreadable(path, "this ZIP archive holds no vector file"));
        }

        let mut sources = Vec::new();
        for name in names {
            let mut member = format!("/vsizip/{{{gdal_name}}}/{name}");
            if lowercase_extension(&name) == "zip" {
                member = format!("/vsizip/{{{member}}}");
            }
            let sidecars = Sidecars::in_archive(&mut archive, &name);
            sources.push(Self::open(path, &member, &sidecars)?);
        }
        Ok(sources)
    }

    /// Opens the dataset that GDAL knows as `gdal_name`. Errors name the user's `path`.
    fn open(path: &Path, gdal_name: &str, sidecars: &Sidecars) -> Result<Self> {
        let encoding_option = format!("ENCODING={}", sidecars.encoding.trim());
        let mut open_options = Vec::new();
        if !sidecars.encoding.is_empty() {
            open_options.push(encoding_option.as_str());
        }
        let options = DatasetOptions {
            open_flags: GdalOpenFlags::GDAL_OF_VECTOR | GdalOpenFlags::GDAL_OF_VERBOSE_ERROR,
            open_options: Some(&open_options),
            ..Default::default()
        };
        let dataset = Dataset::open_ex(gdal_name, options)
            .map_err(|error| unreadable(path, gdal_cause(&error)).caused_by(error))?;

        let source = Self {
            dataset,
            is_latitude_first: sidecars.say_latitude_first(),
        };
        if source.layers().is_empty() {
            return Err(unreadable(path, "it has no layer of shapes"));
        }
        Ok(source)
    }

    /// Its layers of shapes, without any plain tables.
    pub(in crate::input) fn layers(&self) -> Vec<Layer<'_>> {
        let layers = self.dataset.layers();
        layers
            .filter(|layer| layer.defn().geom_fields().next().is_some())
            .collect()
    }

    /// Whether it has several unrelated layers, so that the user must choose one.
    pub(super) fn needs_layer_choice(&self) -> bool {
        let driver = self.dataset.driver().short_name();
        let layers = self.layers();
        let is_one_whole = DRIVERS_OF_ONE_WHOLE.contains(&driver.as_str())
            || (driver.ends_with("FileGDB") && layers.iter().all(is_of_protected_planet));
        layers.len() > 1 && !is_one_whole
    }
}

fn is_of_protected_planet(layer: &Layer) -> bool {
    let name = layer.name();
    let mut prefixes = PROTECTED_PLANET_PREFIXES.iter();
    prefixes.any(|prefix| name.starts_with(prefix))
}

fn unreadable(path: &Path, reason: impl Display) -> Error {
    let message = format!(
        "cannot read it as a vector layer ({reason}). Give a GeoPackage, GeoJSON, a whole .gdb \
         folder, or a shapefile with its .shx and .dbf"
    );
    Error::file(path, message)
}

/// The sorted names of the members to read. Failing any vector file, they are the nested archives.
fn vector_members(archive: &ZipArchive<File>) -> Vec<String> {
    for extension in EXTENSIONS.into_iter().chain(["zip"]) {
        let mut names: Vec<String> = archive
            .file_names()
            .map(dataset_of_member)
            .filter(|name| !is_macos_metadata(name) && lowercase_extension(name) == extension)
            .map(str::to_owned)
            .collect();
        if !names.is_empty() {
            names.sort();
            names.dedup();
            return names;
        }
    }
    Vec::new()
}

/// Whether a file is a ZIP archive of a geodatabase's files, without their folder.
pub(super) fn is_bare_geodatabase(path: &Path) -> bool {
    let archive = File::open(path)
        .ok()
        .and_then(|file| ZipArchive::new(file).ok());
    archive.is_some_and(|archive| archive.index_for_name(GEODATABASE_CATALOGUE).is_some())
}

/// The geodatabase that a member of an archive lies in, or else the member itself.
fn dataset_of_member(name: &str) -> &str {
    match name.rsplit_once('/') {
        Some((folder, _)) if lowercase_extension(folder) == "gdb" => folder,
        _ => name,
    }
}

/// The files of a geodatabase that hold its rows. An edit changes these, and not their folder.
pub(super) fn geodatabase_tables(path: &Path) -> Vec<PathBuf> {
    let Ok(entries) = path.read_dir() else {
        return Vec::new();
    };
    let mut tables: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
    tables.retain(|table| has_extension(table, &["gdbtable"]));
    tables.sort();
    tables
}

/// The file beside a shapefile that has this `extension`, in lower or upper case.
pub(in crate::input) fn shapefile_sidecar(path: &Path, extension: &str) -> Option<PathBuf> {
    if !has_extension(path, &["shp"]) {
        return None;
    }
    let spellings = [
        path.with_extension(extension),
        path.with_extension(extension.to_uppercase()),
    ];
    spellings.into_iter().find(|sidecar| sidecar.exists())
}

/// The texts beside a shapefile that show GeoServer's habits. One that is missing is empty.
struct Sidecars {
    /// GeoServer names the encoding in a `.cst` file, which GDAL does not read.
    encoding: String,
    /// The definition of the CRS, from the `.prj` file.
    crs: String,
}

impl Sidecars {
    fn on_disk(path: &Path) -> Self {
        Self {
            encoding: read_sidecar(path, "cst").unwrap_or_default(),
            crs: read_sidecar(path, "prj").unwrap_or_default(),
        }
    }

    fn in_archive(archive: &mut ZipArchive<File>, member: &str) -> Self {
        Self {
            encoding: unpack_sidecar(archive, member, "cst"),
            crs: unpack_sidecar(archive, member, "prj"),
        }
    }

    /// GeoServer writes shapefiles with latitude as x, and says so in words that no other writer
    /// uses.
    fn say_latitude_first(&self) -> bool {
        let latitude = self.crs.find("AXIS[\"Geodetic latitude\"");
        let longitude = self.crs.find("AXIS[\"Geodetic longitude\"");
        match (latitude, longitude) {
            (Some(latitude), Some(longitude)) => latitude < longitude,
            _ => false,
        }
    }
}

fn read_sidecar(path: &Path, extension: &str) -> Option<String> {
    text::read(&shapefile_sidecar(path, extension)?).ok()
}

fn unpack_sidecar(archive: &mut ZipArchive<File>, member: &str, extension: &str) -> String {
    let name = Path::new(member).with_extension(extension);
    let mut text = String::new();
    if let Ok(sidecar) = archive.by_name(&name.to_string_lossy()) {
        // The shapes may well be readable even if this is not.
        let _ = sidecar.take(MAX_SIDECAR_BYTES).read_to_string(&mut text);
    }
    text
}

//! The files that are cut from the atlas.
//!
//! They are first written to a temporary folder, where the draft is checked against them. So a
//! refusal leaves nothing behind.

use std::path::{Path, PathBuf};

use gdal::vector::OGRwkbGeometryType::{self, wkbMultiPolygon, wkbPoint, wkbPolygon};
use geo::{Geometry, Point};
use tempfile::TempDir;

use crate::atlas::{self, Country, Layer};
use crate::error::{Error, Result};
use crate::gdal_setup::start_gdal;
use crate::grid::Bounds;
use crate::init::pipeline_text::quoted;
use crate::input::origin::{ATLAS_CHECKSUMS, ATLAS_MARK, CREDIT_MARK, checksum_line};
use crate::output::tables::{OutputTable, Row};
use crate::text::Language;

/// A file that is to be written beside the pipeline.
pub(crate) struct AtlasFile {
    pub(crate) path: PathBuf,
    pub(crate) bytes: Vec<u8>,
}

/// Each method that stages a file returns its path, for the draft to use until it is finished.
pub(super) struct Staging {
    folder: TempDir,
    /// Where the files will be, from the pipeline's folder.
    pub(super) destination: String,
}

/// The features of a vector file, each with a row of attributes.
struct Features {
    geometry_type: OGRwkbGeometryType::Type,
    geometries: Vec<Geometry>,
    rows: Vec<Row>,
}

impl Staging {
    pub(super) fn new(destination: &str) -> Result<Self> {
        let folder =
            tempfile::tempdir().map_err(|error| Error::writing(&std::env::temp_dir(), error))?;
        Ok(Self {
            folder,
            destination: destination.to_owned(),
        })
    }

    /// Stages a grid under the name of its input, in place of any that is there.
    pub(super) fn grid(&self, layer: Layer, key: &str, bounds: Bounds) -> Result<String> {
        let path = self.folder.path().join(format!("{key}.nc"));
        if path.exists() {
            std::fs::remove_file(&path).map_err(|error| Error::writing(&path, error))?;
        }
        layer.write(bounds, &path)?;
        Ok(path.display().to_string())
    }

    pub(super) fn zone(&self, country: &Country) -> Result<String> {
        let mut row = Row::default();
        row.set("name", country.name(Language::En));
        row.set("iso3", country.iso3.as_str());
        let features = Features {
            geometry_type: wkbMultiPolygon,
            geometries: vec![country.zone().into()],
            rows: vec![row],
        };
        self.vectors("zone", atlas::ZONE_CREDIT, features)
    }

    /// It is `None` if there is no land in `bounds`.
    pub(super) fn land(&self, bounds: Bounds) -> Result<Option<String>> {
        let polygons = atlas::land(bounds);
        if polygons.is_empty() {
            return Ok(None);
        }
        let features = Features {
            geometry_type: wkbPolygon,
            rows: vec![Row::default(); polygons.len()],
            geometries: polygons.into_iter().map(Geometry::from).collect(),
        };
        self.vectors("land", atlas::LAND_CREDIT, features).map(Some)
    }

    /// It is `None` if there is no port in `bounds`.
    pub(super) fn ports(&self, bounds: Bounds) -> Result<Option<String>> {
        let mut features = Features {
            geometry_type: wkbPoint,
            geometries: Vec::new(),
            rows: Vec::new(),
        };
        for port in atlas::ports(bounds) {
            let mut row = Row::default();
            row.set("name", port.name);
            row.set("country", port.country.iso3.as_str());
            features.rows.push(row);
            let point = Point::new(port.position.lon, port.position.lat);
            features.geometries.push(point.into());
        }
        if features.rows.is_empty() {
            return Ok(None);
        }
        // A run with these ports names its areas after the atlas's towns too.
        let credit = format!("{}. Towns: {}", atlas::PORTS_CREDIT, atlas::TOWNS_CREDIT);
        self.vectors("ports", &credit, features).map(Some)
    }

    fn vectors(&self, name: &str, credit: &str, features: Features) -> Result<String> {
        let no_columns: [&str; 0] = [];
        let table = OutputTable::new(no_columns, features.rows)
            .with_metadata(ATLAS_MARK, name)
            .with_metadata(CREDIT_MARK, credit);

        let path = self.folder.path().join(format!("{name}.gpkg"));
        start_gdal();
        table.to_geopackage(&path, name, features.geometry_type, &features.geometries)?;
        Ok(path.display().to_string())
    }

    /// The staged files that `text` names, and their checksums, for a pipeline in `folder`.
    pub(super) fn files_named_in(&self, text: &str, folder: &Path) -> Result<Vec<AtlasFile>> {
        let staged = self.folder.path();
        let unreadable = |error| Error::writing(staged, error);

        let mut files = Vec::new();
        for entry in staged.read_dir().map_err(unreadable)?.flatten() {
            if text.contains(&quoted(&entry.path().display().to_string())) {
                files.push(AtlasFile {
                    path: folder.join(&self.destination).join(entry.file_name()),
                    bytes: std::fs::read(entry.path()).map_err(unreadable)?,
                });
            }
        }
        files.sort_by(|a, b| a.path.cmp(&b.path));

        let lines = files
            .iter()
            .map(|file| checksum_line(&file.path, &file.bytes) + "\n");
        let checksums = String::from_iter(lines);
        if !checksums.is_empty() {
            files.push(AtlasFile {
                path: folder.join(&self.destination).join(ATLAS_CHECKSUMS),
                bytes: checksums.into_bytes(),
            });
        }
        Ok(files)
    }

    /// `text` with the path of each staged file replaced by the one that it will have.
    pub(super) fn with_final_paths(&self, text: &str) -> String {
        let staged = self.folder.path().display().to_string();
        let escaped = quoted(&staged);
        let in_toml = &escaped[1..escaped.len() - 1];
        text.replace(in_toml, &self.destination)
            .replace(&staged, &self.destination)
    }
}

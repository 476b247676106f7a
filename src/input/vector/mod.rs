//! Vector layers in any GDAL format and CRS, and tables of points, as features in longitude and
//! latitude.

mod antimeridian;
mod encoding;
mod feature;
mod layers;
mod naming;
mod points;
mod source;

use std::path::{Path, PathBuf};

use antimeridian::LonSpan;
pub(crate) use antimeridian::unwrap_polygon;
pub(crate) use feature::{Feature, rings};
use geo::Polygon;
use serde_json::Value;
pub(super) use source::{VectorSource, shapefile_sidecar};

use super::inspect::{self, OpenedFile};
use super::{FileIdentity, InputSpec, has_extension, text};
use crate::error::{Error, Result};
use crate::grid::Bounds;
use crate::numerics::min_max;
use crate::settings::unknown;

/// No convention for longitudes goes past two turns.
const MAX_LONGITUDE_DEG: f64 = 720.0;
/// Rounding may carry a vertex at a pole a little past it.
const MAX_LATITUDE_DEG: f64 = 90.001;

/// The features of an input's files. At least one has a shape.
pub(crate) struct Vectors {
    pub(crate) features: Vec<Feature>,
    pub(crate) files: Vec<FileIdentity>,
}

impl Vectors {
    pub(crate) fn open(spec: &InputSpec, folder: &Path) -> Result<Self> {
        let mut files = Vec::new();
        let mut features = Vec::new();
        for path in spec.files(folder)? {
            files.push(FileIdentity::of(&path)?);
            files.extend(sidecar_identities(&path));
            features.extend(read(&path, spec)?);
        }

        let vectors = Self { features, files };
        if !vectors.features.iter().any(Feature::has_shape) {
            let remedy = match &spec.filter {
                Some(filter) => {
                    format!("None passes `where = \"{filter}\"`; check its field and value")
                }
                None => "Check the file".to_owned(),
            };
            return Err(vectors.error(&format!("it has no feature with a geometry. {remedy}")));
        }
        Ok(vectors)
    }

    /// Whether the input's first file is a vector layer or a table of points.
    pub(crate) fn are_in(spec: &InputSpec, folder: &Path) -> Result<bool> {
        let files = spec.files(folder)?;
        let first = inspect::open(&files[0], &spec.axes)?;
        Ok(matches!(first, OpenedFile::Vectors))
    }

    /// Whether the input's files can be read, and hold no feature even without a `where`.
    pub(crate) fn are_empty(spec: &InputSpec, folder: &Path) -> bool {
        let is_empty = |path: &PathBuf| read(path, spec).is_ok_and(|features| features.is_empty());
        spec.filter.is_none()
            && spec
                .files(folder)
                .is_ok_and(|files| files.iter().all(is_empty))
    }

    /// A fault of the input as a whole, under the name of its first file.
    pub(crate) fn error(&self, what: &str) -> Error {
        Error::file(&self.files[0].path, what)
    }

    /// Fails unless there are polygons.
    pub(crate) fn of_polygons(self) -> Result<Self> {
        if self.polygons().next().is_none() {
            return Err(self.error(
                "it holds points or lines, and polygons are needed here. Give a polygon layer",
            ));
        }
        Ok(self)
    }

    /// The name of each feature.
    ///
    /// It is the attribute `field`, or else an attribute that looks like a name, or else the
    /// feature's number.
    pub(crate) fn names(&self, field: Option<&str>) -> Result<Vec<String>> {
        let field = match field {
            Some(field) if self.has_field(field) => Some(field.to_owned()),
            Some(field) => {
                let fault = unknown("field", field, &self.features[0].field_names());
                return Err(self.error(&fault).under("field"));
            }
            None => naming::name_field(&self.features),
        };

        let mut names = Vec::new();
        for (index, feature) in self.features.iter().enumerate() {
            let value = field.as_ref().and_then(|field| feature.field(field));
            names.push(match value.and_then(as_name) {
                Some(name) => name,
                None => (index + 1).to_string(),
            });
        }
        Ok(names)
    }

    fn has_field(&self, name: &str) -> bool {
        self.features
            .iter()
            .any(|feature| feature.field(name).is_some())
    }

    pub(crate) fn polygons(&self) -> impl Iterator<Item = &Polygon> {
        self.features.iter().flat_map(|feature| &feature.polygons)
    }

    /// The smallest box around all the features. It crosses 180° if that is shorter.
    pub(crate) fn bounds(&self) -> Bounds {
        bounds(&self.features)
    }
}

/// The files beside a shapefile that hold its attributes and its CRS, or a geodatabase's tables.
fn sidecar_identities(path: &Path) -> Vec<FileIdentity> {
    let mut paths = source::geodatabase_tables(path);
    for extension in ["dbf", "prj"] {
        paths.extend(source::shapefile_sidecar(path, extension));
    }
    let identities = paths.iter().map(|path| FileIdentity::of(path));
    identities.flatten().collect()
}

fn as_name(attribute: &Value) -> Option<String> {
    match attribute {
        Value::String(text) if !text.trim().is_empty() => Some(text.clone()),
        // Going through a float writes 7 and 7.0 alike.
        Value::Number(number) => Some(number.as_f64()?.to_string()),
        _ => None,
    }
}

/// The smallest box around some features. It crosses 180° if that is shorter.
pub(super) fn bounds(features: &[Feature]) -> Bounds {
    let mut spans = Vec::new();
    for feature in features {
        for outline in feature.outlines() {
            spans.push(LonSpan::of(outline));
        }
        for point in &feature.points {
            spans.push(LonSpan {
                west: point.x(),
                east: point.x(),
            });
        }
    }
    // An outline without vertices covers no longitude.
    spans.retain(|span| span.west <= span.east);

    let LonSpan { west, east } = antimeridian::shortest_cover(spans);
    let vertices = features.iter().flat_map(Feature::vertices);
    let (south, north) = min_max(vertices.map(|vertex| vertex.y));
    Bounds {
        west,
        south,
        east,
        north,
    }
}

/// The features of one file that the `layer` and `where` of `spec` select.
pub(super) fn read(path: &Path, spec: &InputSpec) -> Result<Vec<Feature>> {
    let features = if text::is_table(path) {
        points::read(path, spec)?
    } else {
        layers::read(path, spec)?
    };

    for geo::Coord { x, y } in features.iter().flat_map(Feature::vertices) {
        let is_on_globe = x.abs() <= MAX_LONGITUDE_DEG && y.abs() <= MAX_LATITUDE_DEG;
        if !is_on_globe {
            let message = format!(
                "it holds the point {x}, {y}, which is no longitude and latitude. Give the file \
                 its CRS, and check that x and y are not swapped"
            );
            return Err(Error::file(path, message));
        }
    }
    Ok(features)
}

/// The values that `layer` could have for a file. It is a single `None` if there is no choice.
pub(super) fn layer_choices(path: &Path) -> Result<Vec<Option<String>>> {
    if text::is_workbook(path)
        && let sheets = points::sheets(path)?
        && !sheets.is_empty()
    {
        return Ok(sheets.into_iter().map(Some).collect());
    }
    if text::is_table(path) {
        return Ok(vec![None]);
    }
    layers::choices(path)
}

/// Whether a file's extension is that of a table or a vector layer.
pub(super) fn has_vector_extension(path: &Path) -> bool {
    let is_geodatabase = has_extension(path, &["zip"]) && source::is_bare_geodatabase(path);
    text::is_table(path) || has_extension(path, &source::EXTENSIONS) || is_geodatabase
}

/// Whether GDAL finds a layer of features in a file.
pub(super) fn has_layers(path: &Path) -> bool {
    layers::choices(path).is_ok()
}

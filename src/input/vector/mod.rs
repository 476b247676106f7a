//! Vector layers in any GDAL format and CRS, and tables of points, as features in longitude and
//! latitude.

mod layers;
mod points;
mod seam;

use std::path::Path;

use geo::{Geometry, InteriorPoint, Intersects, LineString, Point, Polygon};
use serde_json::{Value, json};

use super::inspect::Opened;
use super::{FileIdentity, InputSpec, Probe};
use crate::error::{Error, Result};
use crate::grid::Bounds;
use crate::numerics::min_max;
use crate::text::slug;

/// One feature, taken apart into simple shapes.
#[derive(Debug, Clone, Default)]
pub(crate) struct Feature {
    pub(crate) polygons: Vec<Polygon>,
    pub(crate) lines: Vec<LineString>,
    pub(crate) points: Vec<Point>,
    /// Attributes, in the layer's order.
    pub(crate) fields: Vec<(String, Value)>,
}

impl Feature {
    fn add(&mut self, geometry: Geometry) {
        match geometry {
            Geometry::Point(point) => self.points.push(point),
            Geometry::MultiPoint(points) => self.points.extend(points),
            Geometry::Line(line) => self.lines.push(line.into()),
            Geometry::LineString(line) => self.lines.push(seam::joined_line(line)),
            Geometry::MultiLineString(lines) => {
                self.lines.extend(lines.into_iter().map(seam::joined_line))
            }
            Geometry::Polygon(polygon) => self.polygons.push(seam::joined(polygon)),
            Geometry::MultiPolygon(polygons) => {
                self.polygons.extend(polygons.into_iter().map(seam::joined))
            }
            Geometry::Rect(rect) => self.polygons.push(rect.to_polygon()),
            Geometry::Triangle(triangle) => self.polygons.push(triangle.to_polygon()),
            Geometry::GeometryCollection(parts) => {
                parts.into_iter().for_each(|part| self.add(part))
            }
        }
    }

    /// Its rings and lines.
    pub(crate) fn outlines(&self) -> impl Iterator<Item = &LineString> {
        self.polygons.iter().flat_map(rings).chain(&self.lines)
    }

    fn coords(&self) -> impl Iterator<Item = geo::Coord> {
        self.outlines()
            .flat_map(|line| line.0.iter().copied())
            .chain(self.points.iter().map(|point| point.0))
    }

    /// The places that it stands for: its points, or else a point on each of its lines and
    /// polygons.
    pub(crate) fn places(&self) -> Vec<Point> {
        let on_lines = self.lines.iter().filter_map(InteriorPoint::interior_point);
        let on_polygons = self
            .polygons
            .iter()
            .filter_map(InteriorPoint::interior_point);
        self.points
            .iter()
            .copied()
            .chain(on_lines)
            .chain(on_polygons)
            .collect()
    }

    /// The attribute called `name`, whatever its case.
    pub(crate) fn field(&self, name: &str) -> Option<&Value> {
        self.fields
            .iter()
            .find(|(held, _)| slug(held) == slug(name))
            .map(|(_, value)| value)
    }
}

/// A polygon's outer ring, then its holes.
pub(crate) fn rings(polygon: &Polygon) -> impl Iterator<Item = &LineString> {
    [polygon.exterior()].into_iter().chain(polygon.interiors())
}

/// The features of an input's files.
pub(crate) struct Vectors {
    pub(crate) features: Vec<Feature>,
    pub(crate) files: Vec<FileIdentity>,
}

impl Vectors {
    pub(crate) fn open(spec: &InputSpec, folder: &Path) -> Result<Self> {
        let mut vectors = Self {
            features: Vec::new(),
            files: Vec::new(),
        };
        for path in spec.files(folder)? {
            vectors.files.push(FileIdentity::of(&path)?);
            // A shapefile's attributes and CRS lie in files beside it.
            let beside = ["dbf", "prj"]
                .into_iter()
                .filter_map(|end| layers::beside(&path, end));
            vectors
                .files
                .extend(beside.flat_map(|path| FileIdentity::of(&path)));
            vectors.features.extend(read(&path, spec)?);
        }
        if vectors.features.is_empty() {
            let remedy = spec
                .filter
                .as_ref()
                .map_or("Check the file".to_owned(), |filter| {
                    format!("None passes `where = \"{filter}\"`; check its field and value")
                });
            return Err(vectors.error(&format!("it has no feature with a geometry. {remedy}")));
        }
        Ok(vectors)
    }

    /// Whether the input's first file is a vector layer or a table of points.
    pub(crate) fn are_in(spec: &InputSpec, folder: &Path) -> Result<bool> {
        let first = &spec.files(folder)?[0];
        Ok(matches!(
            super::inspect::open(first, &spec.axes)?,
            Opened::Vectors
        ))
    }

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

    /// Each feature's name: the attribute `field`, or else the first that looks like a name, or
    /// else its number.
    pub(crate) fn names(&self, field: Option<&str>) -> Result<Vec<String>> {
        const USUAL: [&str; 10] = [
            "name",
            "nombre",
            "main_port_name",
            "port_name",
            "geoname",
            "title",
            "zone",
            "region",
            "site",
            "id",
        ];
        let has = |name: &&str| {
            self.features
                .iter()
                .any(|feature| feature.field(name).is_some())
        };
        if let Some(field) = field.filter(|field| !has(field)) {
            let names: Vec<&String> = self.features[0]
                .fields
                .iter()
                .map(|(name, _)| name)
                .collect();
            return Err(self
                .error(&crate::settings::unknown("field", field, &names))
                .under("field"));
        }
        let field = field.or_else(|| USUAL.into_iter().find(has));
        let name = |(index, feature): (usize, &Feature)| match field
            .and_then(|field| feature.field(field))
        {
            Some(Value::String(text)) => text.clone(),
            Some(Value::Number(number)) => number.as_f64().unwrap_or_default().to_string(),
            _ => (index + 1).to_string(),
        };
        Ok(self.features.iter().enumerate().map(name).collect())
    }

    pub(crate) fn polygons(&self) -> impl Iterator<Item = &Polygon> {
        self.features.iter().flat_map(|feature| &feature.polygons)
    }

    /// The least box around all the features, which crosses 180° if that is shorter.
    pub(crate) fn bounds(&self) -> Bounds {
        let outlines = self
            .features
            .iter()
            .flat_map(|feature| feature.outlines())
            .map(|line| min_max(line.0.iter().map(|coord| coord.x)));
        let points = self
            .features
            .iter()
            .flat_map(|feature| &feature.points)
            .map(|point| (point.x(), point.x()));
        let (west, east) = seam::least_arc(
            outlines
                .chain(points)
                .filter(|(west, east)| west <= east)
                .collect(),
        );
        let (south, north) = min_max(
            self.features
                .iter()
                .flat_map(Feature::coords)
                .map(|coord| coord.y),
        );
        Bounds {
            west,
            south,
            east,
            north,
        }
    }
}

fn read(path: &Path, spec: &InputSpec) -> Result<Vec<Feature>> {
    let features = if super::text::is_table(path) {
        points::read(path, spec)?
    } else {
        layers::read(path, spec)?
    };
    let off_globe = |coord: &geo::Coord| !(coord.x.abs() <= 720.0 && coord.y.abs() <= 90.001);
    if let Some(coord) = features.iter().flat_map(Feature::coords).find(off_globe) {
        let (x, y) = coord.x_y();
        return Err(Error::file(
            path,
            format!(
                "it holds the point {x}, {y}, which is no longitude and latitude. Give the file its CRS, and check that x and y are not swapped"
            ),
        ));
    }
    Ok(features)
}

/// Whether a file's extension is that of a table or a vector layer.
pub(super) fn is_named_as_one(path: &Path) -> bool {
    super::text::is_table(path) || super::has_extension(path, &layers::EXTENSIONS)
}

/// Whether GDAL finds a layer of features in a file.
pub(super) fn has_layers(path: &Path) -> bool {
    layers::names(path).is_ok()
}

/// What a vector file holds.
pub(super) fn describe(path: &Path) -> Result<Value> {
    let names = if super::text::is_table(path) {
        vec![None]
    } else {
        layers::names(path)?
    };
    let is_only = names.len() == 1;
    let describe = |layer: Option<String>| {
        let features = read(
            path,
            &InputSpec {
                layer: layer.clone(),
                ..InputSpec::default()
            },
        );
        let vectors = match features {
            Ok(features) => Vectors {
                features,
                files: Vec::new(),
            },
            Err(error) if is_only => return Err(error),
            Err(error) => return Ok(json!({ "name": layer, "unreadable": error.to_string() })),
        };
        let count =
            |parts: fn(&Feature) -> usize| vectors.features.iter().map(parts).sum::<usize>();
        Ok(json!({
            "name": layer,
            "features": vectors.features.len(),
            "polygons": count(|feature| feature.polygons.len()),
            "lines": count(|feature| feature.lines.len()),
            "points": count(|feature| feature.points.len()),
            "extent": (!vectors.features.is_empty()).then(|| vectors.bounds().to_string()),
            "fields": vectors.features.first().map(|feature| feature.fields.iter().map(|(name, _)| name).collect::<Vec<_>>()),
        }))
    };
    let layers: Vec<Value> = names.into_iter().map(describe).collect::<Result<_>>()?;
    Ok(json!({ "file": path.display().to_string(), "format": "vector", "layers": layers }))
}

/// A field of the polygon that holds the place, or else of a point within a few kilometres of it.
pub(super) fn probe(path: &Path, probe: &Probe) -> Result<Value> {
    const NEAR_DEG: f64 = 0.05;
    let layer = if super::text::is_table(path) {
        None
    } else {
        layers::names(path)?.swap_remove(0)
    };
    let features = read(
        path,
        &InputSpec {
            layer,
            ..InputSpec::default()
        },
    )?;
    let places = [0.0, -360.0, 360.0].map(|shift| Point::new(probe.lon + shift, probe.lat));
    let apart = |feature: &Feature| {
        let holds = feature
            .polygons
            .iter()
            .any(|polygon| places.iter().any(|place| polygon.intersects(place)));
        let to_points = feature.points.iter().flat_map(|point| {
            places.map(|place| (place.x() - point.x()).hypot(place.y() - point.y()))
        });
        if holds { 0.0 } else { min_max(to_points).0 }
    };
    let name = probe
        .variable
        .as_deref()
        .ok_or_else(|| Error::file(path, "it is a vector layer. Choose a field with --var"))?;
    if let Some(first) = features.first().filter(|first| first.field(name).is_none()) {
        let names: Vec<&String> = first.fields.iter().map(|(name, _)| name).collect();
        return Err(Error::file(
            path,
            crate::settings::unknown("field", name, &names),
        ));
    }
    let nearest = features
        .iter()
        .map(|feature| (apart(feature), feature))
        .min_by(|a, b| a.0.total_cmp(&b.0));
    Ok(
        json!({ "value": nearest.filter(|(apart, _)| *apart <= NEAR_DEG).and_then(|(_, feature)| feature.field(name)) }),
    )
}

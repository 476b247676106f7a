//! One feature of a vector layer.

use geo::{Coord, Geometry, InteriorPoint, LineString, Point, Polygon};
use serde_json::Value;

use super::antimeridian::{unwrap_line, unwrap_polygon};
use crate::text::slug;

/// A feature, taken apart into simple shapes in longitude and latitude.
#[derive(Debug, Clone, Default)]
pub(crate) struct Feature {
    pub(crate) polygons: Vec<Polygon>,
    pub(crate) lines: Vec<LineString>,
    pub(crate) points: Vec<Point>,
    /// The name and value of each attribute, in the layer's order. Their types are the user's, and
    /// they pass unchanged into the results.
    pub(crate) fields: Vec<(String, Value)>,
    /// The line that it stands on, if it is a row of a table.
    pub(crate) line: Option<u64>,
}

impl Feature {
    /// Adds the parts of `geometry`. Those that cross 180° are made continuous.
    pub(super) fn add(&mut self, geometry: Geometry) {
        match geometry {
            Geometry::Point(point) => self.points.push(point),
            Geometry::MultiPoint(points) => self.points.extend(points),
            Geometry::Line(line) => self.lines.push(line.into()),
            Geometry::LineString(line) => self.lines.push(unwrap_line(&line)),
            Geometry::MultiLineString(lines) => self.lines.extend(lines.iter().map(unwrap_line)),
            Geometry::Polygon(polygon) => self.polygons.push(unwrap_polygon(polygon)),
            Geometry::MultiPolygon(polygons) => {
                self.polygons
                    .extend(polygons.into_iter().map(unwrap_polygon));
            }
            Geometry::Rect(rect) => self.polygons.push(rect.to_polygon()),
            Geometry::Triangle(triangle) => self.polygons.push(triangle.to_polygon()),
            Geometry::GeometryCollection(parts) => {
                for part in parts {
                    self.add(part);
                }
            }
        }
    }

    /// Whether it lies anywhere. A row without a position does not.
    pub(crate) fn has_shape(&self) -> bool {
        self.vertices().next().is_some()
    }

    /// The rings of its polygons, and then its lines.
    pub(crate) fn outlines(&self) -> impl Iterator<Item = &LineString> {
        self.polygons.iter().flat_map(rings).chain(&self.lines)
    }

    /// The vertices of its outlines, and then its points.
    pub(super) fn vertices(&self) -> impl Iterator<Item = Coord> {
        let on_outlines = self.outlines().flat_map(LineString::coords).copied();
        on_outlines.chain(self.points.iter().copied().map(Coord::from))
    }

    /// The places that it stands for: its points, and a point on each of its lines and polygons.
    pub(crate) fn places(&self) -> Vec<Point> {
        let mut places = self.points.clone();
        places.extend(self.lines.iter().filter_map(InteriorPoint::interior_point));
        places.extend(
            self.polygons
                .iter()
                .filter_map(InteriorPoint::interior_point),
        );
        places
    }

    /// The attribute called `name`, whatever its case.
    pub(crate) fn field(&self, name: &str) -> Option<&Value> {
        let wanted = slug(name);
        let (_, value) = self.fields.iter().find(|(name, _)| slug(name) == wanted)?;
        Some(value)
    }

    pub(crate) fn field_names(&self) -> Vec<String> {
        self.fields.iter().map(|(name, _)| name.clone()).collect()
    }
}

/// A polygon's outer ring, and then its holes.
pub(crate) fn rings(polygon: &Polygon) -> impl Iterator<Item = &LineString> {
    std::iter::once(polygon.exterior()).chain(polygon.interiors())
}

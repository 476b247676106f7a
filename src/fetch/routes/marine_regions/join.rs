//! Joining a finely drawn sea with coarsely drawn land, so that no gap is left along the coast.
//!
//! All shapes here have longitudes that run on past 180°, so that nothing is cut at that meridian.

use geo::orient::Direction;
use geo::{
    BooleanOps, BoundingRect, Buffer, ChamberlainDuquetteArea, Contains, InteriorPoint,
    MultiPolygon, Orient, Point, Polygon, Rect, Translate, unary_union,
};

use crate::grid::Bounds;

/// A gap that is open at one end is closed if it is under twice this wide, which is about 9 km.
/// The atlas's coast seldom lies half as far from the true one.
const CLOSING_DEG: f64 = 0.04;
/// Shapes that are this close touch. It is about 10 m.
const TOUCHING_DEG: f64 = 1e-4;
/// No island that the atlas lacks is this large. A larger hole far from land is the high seas.
const MAX_ISLAND_KM2: f64 = 500.0;
/// A smaller overlap is only the rounding of a line that two shapes share.
const MIN_OVERLAP_KM2: f64 = 0.05;
const M2_PER_KM2: f64 = 1e6;

/// What the atlas knows of a country.
pub(super) struct Surroundings {
    /// The box around the zone, in whose longitudes the shapes are.
    pub(super) frame: Bounds,
    pub(super) land: MultiPolygon,
    /// The land, and the sea that is nearer to it than to any other country's.
    pub(super) zone: MultiPolygon,
    pub(super) foreign_land: MultiPolygon,
}

impl Surroundings {
    /// The `sea` with the land and the gaps between them. No gap is filled with `shared_sea`.
    pub(super) fn joined(&self, sea: &MultiPolygon, shared_sea: &MultiPolygon) -> MultiPolygon {
        let foreign = self.foreign_land.union(shared_sea);
        let drawn = sea.union(&self.land);

        // Filling the holes first leaves a far shorter outline to close.
        let filled = self.with_holes_filled(drawn, &foreign);
        let closed = filled.buffer(CLOSING_DEG).buffer(-CLOSING_DEG);
        // Closing also rounds the corners in which a neighbour lies, so the atlas has a say.
        let own = closed.intersection(&self.zone).difference(&foreign);
        self.with_holes_filled(filled.union(&own), &foreign)
    }

    /// `shape` without its holes, but for enclaves and pockets of the high seas.
    fn with_holes_filled(&self, shape: MultiPolygon, foreign: &MultiPolygon) -> MultiPolygon {
        let rings = shape.iter().flat_map(Polygon::interiors);
        let holes = merged(rings.map(|ring| Polygon::new(ring.clone(), Vec::new())));
        let enclaves = holes.difference(&shape).intersection(foreign);
        let enclaves = enclaves.iter().filter(|it| area_km2(*it) > MIN_OVERLAP_KM2);
        let foreign_points: Vec<Point> = enclaves.filter_map(Polygon::interior_point).collect();

        merged(shape.into_iter().map(|polygon| {
            let (exterior, mut holes) = polygon.into_inner();
            holes.retain(|ring| {
                let hole = Polygon::new(ring.clone(), Vec::new());
                foreign_points.iter().any(|point| hole.contains(point)) || self.is_high_seas(&hole)
            });
            Polygon::new(exterior, holes)
        }))
    }

    fn is_high_seas(&self, hole: &Polygon) -> bool {
        area_km2(hole) > MAX_ISLAND_KM2
            && hole
                .buffer(TOUCHING_DEG)
                .intersection(&self.land)
                .0
                .is_empty()
    }
}

pub(super) fn area_km2(shape: &impl ChamberlainDuquetteArea<f64>) -> f64 {
    shape.chamberlain_duquette_unsigned_area() / M2_PER_KM2
}

/// All that any of the `polygons` covers, whichever way their rings turn.
pub(super) fn merged(polygons: impl IntoIterator<Item = Polygon>) -> MultiPolygon {
    let oriented = polygons.into_iter().map(|it| it.orient(Direction::Default));
    unary_union(&Vec::from_iter(oriented))
}

/// Polygons that are cut at 180°, each moved by whole turns to lie near `frame`, and merged.
pub(super) fn moved_into(
    frame: Bounds,
    polygons: impl IntoIterator<Item = Polygon>,
) -> MultiPolygon {
    merged(polygons.into_iter().filter_map(|polygon| {
        let middle = polygon.bounding_rect()?.center().x;
        let turns = ((frame.near(middle) - middle) / 360.0).round();
        Some(polygon.translate(360.0 * turns, 0.0))
    }))
}

/// `shape` with longitudes from -180° to 180°, and cut there, as GeoJSON asks.
pub(super) fn cut_at_180(shape: &MultiPolygon) -> MultiPolygon {
    let mut polygons = Vec::new();
    for turn_deg in [-360.0, 0.0, 360.0] {
        let world = Rect::new((turn_deg - 180.0, -90.0), (turn_deg + 180.0, 90.0));
        let part = shape.intersection(&world.to_polygon());
        polygons.extend(part.translate(-turn_deg, 0.0));
    }
    MultiPolygon(polygons)
}

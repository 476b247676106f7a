//! The user's land polygons, and which of them are large enough to land a cable on.

use std::collections::HashMap;

use geo::{ChamberlainDuquetteArea, Coord, Polygon};

use super::lines::VertexKey;
use crate::conversions::M2_PER_KM2;
use crate::grid::runs::UnionFind;
use crate::grid::{Bounds, Edge, earth};
use crate::input::vector::{Vectors, rings};

pub(crate) struct Coastline {
    pub(crate) land: Vectors,
    /// For each polygon, the area of the land mass that it is part of.
    mass_km2: Vec<f64>,
}

impl Coastline {
    pub(crate) fn new(land: Vectors) -> Self {
        let polygons: Vec<&Polygon> = land.polygons().collect();
        let mut masses = land_masses(&polygons);

        // A land mass's area is summed at the index of its first polygon.
        let mut sums_km2 = vec![0.0; polygons.len()];
        for (index, polygon) in polygons.iter().enumerate() {
            sums_km2[masses.find(index)] += area_with_lakes_km2(polygon);
        }

        let mass_km2 = (0..polygons.len())
            .map(|index| sums_km2[masses.find(index)])
            .collect();
        Self { land, mass_km2 }
    }

    /// The polygons of the land masses that are larger than `area_km2`.
    pub(crate) fn land_larger_than(&self, area_km2: f64) -> impl Iterator<Item = &Polygon> {
        let with_masses = self.land.polygons().zip(&self.mass_km2);
        with_masses.filter_map(move |(polygon, &km2)| (km2 > area_km2).then_some(polygon))
    }

    /// The edges that reach into `bounds`, of the land masses no smaller than `min_area_km2`.
    pub(crate) fn shore(&self, bounds: Bounds, min_area_km2: f64) -> Vec<Edge> {
        let mut edges = Vec::new();
        for (polygon, &mass_km2) in self.land.polygons().zip(&self.mass_km2) {
            if mass_km2 >= min_area_km2 {
                for line in rings(polygon).flat_map(|ring| ring.lines()) {
                    let edge = [line.start, line.end];
                    if bounds.meets(&edge) {
                        edges.push(edge);
                    }
                }
            }
        }
        edges
    }
}

/// Groups the polygons that share a vertex, as neighbouring countries do.
fn land_masses(polygons: &[&Polygon]) -> UnionFind {
    let mut masses = UnionFind::new(polygons.len());
    let mut first_polygon_at = HashMap::new();
    for (index, polygon) in polygons.iter().enumerate() {
        for coord in polygon.exterior() {
            // Wrapping joins the two halves of land that is cut at 180°.
            let vertex = VertexKey::of(Coord {
                x: earth::wrap(coord.x),
                y: coord.y,
            });
            let first = *first_polygon_at.entry(vertex).or_insert(index);
            masses.join(index, first);
        }
    }
    masses
}

/// The area inside a polygon's outer ring, on a sphere.
fn area_with_lakes_km2(polygon: &Polygon) -> f64 {
    let outline = Polygon::new(polygon.exterior().clone(), Vec::new());
    outline.chamberlain_duquette_unsigned_area() / M2_PER_KM2
}

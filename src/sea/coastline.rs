//! The user's land polygons, and which of them are large enough to land a cable on.

use std::collections::HashMap;

use geo::{ChamberlainDuquetteArea, Coord, LineString, Polygon};

use crate::grid::Bounds;
use crate::grid::runs::UnionFind;
use crate::input::vector::{Vectors, rings};

pub(crate) struct Coastline {
    pub(crate) land: Vectors,
    /// For each polygon, the area of the land mass that it is part of.
    mass_km2: Vec<f64>,
}

impl Coastline {
    pub(crate) fn new(land: Vectors) -> Self {
        // Polygons that share a vertex, as neighbouring countries do, are one land mass.
        let polygons: Vec<&Polygon> = land.polygons().collect();
        let (mut masses, mut owners) = (UnionFind::new(polygons.len()), HashMap::new());
        for (index, polygon) in polygons.iter().enumerate() {
            for coord in polygon.exterior() {
                let rounded = [crate::grid::earth::wrap(coord.x), coord.y]
                    .map(|degrees| (degrees * 1e6).round() as i32);
                masses.join(index, *owners.entry(rounded).or_insert(index));
            }
        }
        let mut area_km2 = vec![0.0; polygons.len()];
        for (index, polygon) in polygons.iter().enumerate() {
            area_km2[masses.find(index)] += Polygon::new(polygon.exterior().clone(), Vec::new())
                .chamberlain_duquette_unsigned_area()
                / 1e6;
        }
        Self {
            mass_km2: (0..polygons.len())
                .map(|index| area_km2[masses.find(index)])
                .collect(),
            land,
        }
    }

    /// The edges that reach into `bounds`, of land masses no smaller than `least_km2`.
    pub(crate) fn shore(&self, bounds: Bounds, least_km2: f64) -> Vec<[Coord; 2]> {
        let landable = self
            .land
            .polygons()
            .zip(&self.mass_km2)
            .filter(|(_, area)| **area >= least_km2);
        let edges = landable
            .flat_map(|(polygon, _)| rings(polygon))
            .flat_map(|ring| ring.lines());
        edges
            .map(|line| [line.start, line.end])
            .filter(|edge| bounds.meets(edge))
            .collect()
    }
}

/// Joins edges end to end into lines, for drawing. An edge that two polygons share is a border, and
/// is dropped.
pub(crate) fn chained(edges: Vec<[Coord; 2]>) -> Vec<LineString> {
    let key = |coord: Coord| [coord.x, coord.y].map(|degrees| (degrees * 1e6).round() as i32);
    let mut keyed: Vec<([[i32; 2]; 2], [Coord; 2])> = edges
        .into_iter()
        .map(|edge| (edge.map(key), edge))
        .collect();
    keyed
        .iter_mut()
        .filter(|(keys, _)| keys[1] < keys[0])
        .for_each(|(keys, edge)| (*keys, *edge) = ([keys[1], keys[0]], [edge[1], edge[0]]));
    keyed.sort_unstable_by_key(|(keys, _)| *keys);
    let edges: Vec<[Coord; 2]> = keyed
        .chunk_by(|a, b| a.0 == b.0)
        .filter(|same| same.len() == 1)
        .map(|same| same[0].1)
        .collect();

    let mut at_vertex: HashMap<[i32; 2], smallvec::SmallVec<[usize; 2]>> = HashMap::new();
    for (index, edge) in edges.iter().enumerate() {
        edge.iter()
            .for_each(|&end| at_vertex.entry(key(end)).or_default().push(index));
    }
    let (mut is_used, mut lines) = (vec![false; edges.len()], Vec::new());
    for (index, edge) in edges.iter().enumerate() {
        if std::mem::replace(&mut is_used[index], true) {
            continue;
        }
        let mut line = edge.to_vec();
        for _end in 0..2 {
            while let Some(&next) = at_vertex[&key(line[line.len() - 1])]
                .iter()
                .find(|&&next| !is_used[next])
            {
                is_used[next] = true;
                line.push(
                    edges[next][usize::from(key(edges[next][0]) == key(line[line.len() - 1]))],
                );
            }
            line.reverse();
        }
        // Straight stretches of a raster's shore need no vertex at each cell.
        lines.push(geo::Simplify::simplify(&LineString::new(line), 1e-9));
    }
    lines
}

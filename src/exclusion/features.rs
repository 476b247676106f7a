//! The cells that vector features exclude: those inside a polygon, and those near any feature.

use std::f64::consts::FRAC_1_SQRT_2;

use geo::LineString;

use crate::grid::{Bounds, Edge, NearestIndex, OutputGrid, Places, PolygonSet, Tile};
use crate::input::vector::{Vectors, rings};
use crate::text::{Notice, notices};

notices! {
    fn exclusion_far_from_region(extent: Bounds) -> Caveat {
        en: "none of its features lies near the region; they span {extent}",
        es: "ninguno de sus elementos está cerca de la región; abarcan {extent}",
    }

    fn buffer_narrower_than_cells(cell_km: f64) -> Caveat {
        en: "its buffer is narrower than the {cell_km:.1} km cells, and takes only those whose \
             centre it holds",
        es: "su franja de amortiguamiento es más angosta que las celdas de {cell_km:.1} km, y \
             solo excluye aquellas cuyo centro contiene",
    }
}

/// The features of a vector file that can touch the region.
pub(super) struct BufferedFeatures {
    polygons: PolygonSet,
    /// The lines and the points, and the polygons' rings too if there is a buffer.
    edges: NearestIndex,
    /// A cell whose centre is within this of an edge is excluded.
    reach_km: f64,
}

impl BufferedFeatures {
    pub(super) fn new(vectors: &Vectors, buffer_km: f64, region: Bounds, cell_km: f64) -> Self {
        // With no buffer, a line or a point still takes the cells that it passes through. Their
        // centres lie within half a diagonal of it.
        let has_buffer = buffer_km > 0.0;
        let reach_km = if has_buffer {
            buffer_km
        } else {
            cell_km * FRAC_1_SQRT_2
        };
        let bounds = region.widened_km(reach_km + cell_km);
        let polygons = PolygonSet::new(vectors.polygons(), bounds);

        let mut lines: Vec<&LineString> = Vec::new();
        let mut points: Vec<Edge> = Vec::new();
        for feature in &vectors.features {
            lines.extend(&feature.lines);
            points.extend(feature.points.iter().map(|point| [point.0, point.0]));
        }
        if has_buffer {
            lines.extend(polygons.polygons().flat_map(rings));
        }

        let edges = lines.into_iter().flat_map(edges_of).chain(points);
        Self {
            edges: NearestIndex::new(edges.filter(|edge| bounds.meets(edge))),
            polygons,
            reach_km,
        }
    }

    /// A warning, if the features will exclude less than the user is likely to expect.
    pub(super) fn caveat(&self, vectors: &Vectors, buffer_km: f64, cell_km: f64) -> Option<Notice> {
        if self.edges.is_empty() && self.polygons.is_empty() {
            Some(exclusion_far_from_region(vectors.bounds()))
        } else if buffer_km > 0.0 && 2.0 * buffer_km < cell_km {
            Some(buffer_narrower_than_cells(cell_km))
        } else {
            None
        }
    }

    /// For each cell of `tile`, whether it is excluded. Only `wanted` cells are measured to edges.
    pub(super) fn cover(
        &self,
        grid: &OutputGrid,
        tile: &Tile,
        places: &Places,
        bounds: Bounds,
        wanted: &[bool],
    ) -> Vec<bool> {
        let mut excluded = match self.polygons.cover(grid, tile, places, bounds) {
            Some(covered) => covered,
            None => vec![false; tile.len()],
        };
        if self.edges.is_empty() {
            return excluded;
        }

        let undecided: Vec<bool> = wanted
            .iter()
            .zip(&excluded)
            .map(|(&is_wanted, &is_excluded)| is_wanted && !is_excluded)
            .collect();
        let distances_km =
            self.edges
                .distances_km(&places.position, tile.width(), &undecided, self.reach_km);
        for (is_excluded, distance_km) in excluded.iter_mut().zip(distances_km) {
            *is_excluded |= distance_km <= self.reach_km;
        }
        excluded
    }
}

fn edges_of(line: &LineString) -> impl Iterator<Item = Edge> {
    line.lines().map(|segment| [segment.start, segment.end])
}

//! Distance to the nearest of many lines or points.

use std::ops::Range;

use geo::Coord;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::earth::{self, Ecef, chord_squared};

/// Lines are cut into pieces no longer than this, in km. The nearest vertex then has the nearest
/// piece beside it, to within `length² / (8 distance)`.
const LONGEST_PIECE_KM: f64 = 0.5;
/// The index is searched once for a block of this many cells a side.
const SEARCH_BLOCK: usize = 64;
/// A block no larger is not divided further.
const LEAF_CELLS: usize = 16;

/// A vertex, with its place among the vertices in order.
type Vertex = GeomWithData<Ecef, u32>;

/// Lines and points on the ellipsoid.
pub(crate) struct NearestIndex {
    vertices: RTree<Vertex>,
    /// The far ends of the pieces at each vertex: those of vertex `i` begin at `first_arm[i]`.
    arms: Vec<Ecef>,
    first_arm: Vec<u32>,
}

/// Places in rows, and the distances found for them.
struct Search<'a> {
    places: &'a [Ecef],
    wanted: &'a [bool],
    width: usize,
    distances_km: Vec<f64>,
}

impl NearestIndex {
    /// From edges that are straight in longitude and latitude. A point is an edge of no length.
    pub(crate) fn new(edges: impl Iterator<Item = [Coord; 2]>) -> Self {
        let mut pieces: Vec<[Ecef; 2]> = Vec::new();
        for [from, to] in edges {
            let span_km = (to.x - from.x).hypot(to.y - from.y) * earth::MIN_KM_PER_DEGREE;
            let count = (span_km / LONGEST_PIECE_KM - 1e-6).ceil().max(1.0);
            let mut last = earth::position(from.x, from.y);
            for piece in 1..=count as usize {
                let end = if piece == count as usize {
                    to
                } else {
                    from + (to - from) * (piece as f64 / count)
                };
                let next = earth::position(end.x, end.y);
                pieces.extend([[last, next], [next, last]]);
                last = next;
            }
        }
        // In an order that does not depend on what else was read, so that ties always fall alike.
        pieces.sort_unstable_by_key(|[at, _]| at.map(f64::to_bits));
        let (mut vertices, mut first_arm) = (Vec::new(), vec![0]);
        for group in pieces.chunk_by(|a, b| a[0] == b[0]) {
            vertices.push(Vertex::new(group[0][0], vertices.len() as u32));
            first_arm.push(first_arm[first_arm.len() - 1] + group.len() as u32);
        }
        let arms = pieces.into_iter().map(|[_, end]| end).collect();
        Self {
            vertices: RTree::bulk_load(vertices),
            arms,
            first_arm,
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.arms.is_empty()
    }

    /// `None` if there are no features.
    pub(crate) fn distance_km(&self, place: Ecef) -> Option<f64> {
        Some(self.along_arms(self.vertices.nearest_neighbor(place)?, place))
    }

    /// Whether any vertex is within about `km` of a place, which is quicker to find than the
    /// nearest.
    pub(crate) fn has_vertex_within(&self, place: Ecef, km: f64) -> bool {
        self.vertices
            .locate_within_distance(place, km * km)
            .next()
            .is_some()
    }

    /// The distance of each `wanted` place, where that may be within `reach_km`, and NaN elsewhere.
    /// The places lie in rows of `width`, with neighbours near each other.
    pub(crate) fn distances_km(
        &self,
        places: &[Ecef],
        width: usize,
        wanted: &[bool],
        reach_km: f64,
    ) -> Vec<f64> {
        let height = places.len() / width;
        let mut search = Search {
            places,
            wanted,
            width,
            distances_km: vec![f64::NAN; places.len()],
        };
        for (top, left) in (0..height).step_by(SEARCH_BLOCK).flat_map(|top| {
            (0..width)
                .step_by(SEARCH_BLOCK)
                .map(move |left| (top, left))
        }) {
            let block = [
                top..(top + SEARCH_BLOCK).min(height),
                left..(left + SEARCH_BLOCK).min(width),
            ];
            let Some((centre, radius)) = search.sphere(&block) else {
                continue;
            };
            let Some(nearest) = self.vertices.nearest_neighbor(centre) else {
                break;
            };
            let least = chord_squared(*nearest.geom(), centre).sqrt();
            if least - radius - LONGEST_PIECE_KM <= reach_km {
                let candidates: Vec<&Vertex> = self
                    .vertices
                    .locate_within_distance(centre, (least + 2.0 * radius + 1e-6).powi(2))
                    .collect();
                self.narrow(&mut search, block, &candidates);
            }
        }
        search.distances_km
    }

    /// Drops the candidates that no cell of the block can be nearest to, then halves the block.
    fn narrow(&self, search: &mut Search, block: [Range<usize>; 2], candidates: &[&Vertex]) {
        let Some((centre, radius)) = search.sphere(&block) else {
            return;
        };
        let best = *nearest_of(candidates, centre).geom();
        let least = chord_squared(best, centre);
        // The plane halfway between a vertex and the best one must cut the block's sphere.
        let may_win = |vertex: &&Vertex| {
            let excess = chord_squared(*vertex.geom(), centre) - least - 1e-6;
            excess <= 0.0
                || excess * excess <= 4.0 * radius * radius * chord_squared(*vertex.geom(), best)
        };
        let candidates: Vec<&Vertex> = candidates.iter().copied().filter(may_win).collect();
        let [rows, columns] = block;
        if candidates.len() <= 4 || rows.len() * columns.len() <= LEAF_CELLS {
            for cell in rows
                .flat_map(|row| columns.clone().map(move |column| (row, column)))
                .map(|(row, column)| row * search.width + column)
            {
                if search.wanted[cell] {
                    search.distances_km[cell] = self.along_arms(
                        nearest_of(&candidates, search.places[cell]),
                        search.places[cell],
                    );
                }
            }
            return;
        }
        let halves = |range: Range<usize>| {
            [
                range.start..range.start.midpoint(range.end),
                range.start.midpoint(range.end)..range.end,
            ]
        };
        for rows in halves(rows) {
            for columns in halves(columns.clone()) {
                self.narrow(search, [rows.clone(), columns], &candidates);
            }
        }
    }

    /// The distance from `place` to the pieces that meet at `vertex`.
    fn along_arms(&self, vertex: &Vertex, place: Ecef) -> f64 {
        let from = *vertex.geom();
        let squared = chord_squared(from, place);
        let arms = &self.arms[self.first_arm[vertex.data as usize] as usize
            ..self.first_arm[vertex.data as usize + 1] as usize];
        let saving = |end: &Ecef| {
            let along: f64 = (0..3)
                .map(|axis| (place[axis] - from[axis]) * (end[axis] - from[axis]))
                .sum();
            if along > 0.0 {
                along * along / chord_squared(from, *end)
            } else {
                0.0
            }
        };
        earth::arc_km(
            (squared - arms.iter().map(saving).fold(0.0, f64::max))
                .max(0.0)
                .sqrt(),
        )
    }
}

fn nearest_of<'a>(candidates: &[&'a Vertex], place: Ecef) -> &'a Vertex {
    let mut best = (f64::INFINITY, candidates[0]);
    for &vertex in candidates {
        let squared = chord_squared(*vertex.geom(), place);
        if squared < best.0 || (squared == best.0 && vertex.data < best.1.data) {
            best = (squared, vertex);
        }
    }
    best.1
}

impl Search<'_> {
    /// The centre and radius of a sphere around the block's wanted places, if it has any.
    fn sphere(&self, [rows, columns]: &[Range<usize>; 2]) -> Option<(Ecef, f64)> {
        let cells = || {
            rows.clone()
                .flat_map(|row| row * self.width + columns.start..row * self.width + columns.end)
                .filter(|&cell| self.wanted[cell])
        };
        let (first, last) = (
            self.places[cells().next()?],
            self.places[cells().next_back()?],
        );
        let centre = [0, 1, 2].map(|axis| first[axis].midpoint(last[axis]));
        let squared = cells()
            .map(|cell| chord_squared(self.places[cell], centre))
            .fold(0.0, |most, next| if next > most { next } else { most });
        Some((centre, squared.sqrt()))
    }
}

#[cfg(test)]
mod tests {
    use geo::{Distance, Geodesic, Point};
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{assert_relative, seeded};

    #[test]
    fn the_distance_to_a_parallel_is_the_meridians_arc() {
        let coast = NearestIndex::new([[(-95.0, 14.0).into(), (-85.0, 14.0).into()]].into_iter());
        for lat in [13.99, 12.8, 4.0] {
            let exact =
                Geodesic.distance(Point::new(-90.503, lat), Point::new(-90.503, 14.0)) / 1000.0;
            assert_relative(
                coast.distance_km(earth::position(-90.503, lat)).unwrap(),
                exact,
                1e-4,
                "distance",
            );
        }
    }

    proptest! {
        #![proptest_config(seeded(12))]

        #[test]
        fn blocks_give_what_single_searches_give(line in prop::collection::vec((178.0..182.0, -18.0..-15.0), 2..12), step in 0.002..0.2) {
            let coast = NearestIndex::new(line.windows(2).map(|edge| [edge[0].into(), edge[1].into()]));
            let places: Vec<Ecef> = (0..70 * 70).map(|at| earth::position(179.0 + step * f64::from(at % 70), -17.0 + step * f64::from(at / 70))).collect();
            let found = coast.distances_km(&places, 70, &[true; 70 * 70], f64::INFINITY);
            for (place, found) in places.into_iter().zip(found) {
                assert_relative(found, coast.distance_km(place).unwrap(), 1e-9, "distance");
            }
        }
    }
}

//! Distance to the nearest of many lines or points.
//!
//! Lines are cut into short segments, whose vertices go into an R-tree. The distance from a place
//! is that to the segments at its nearest vertex. Neighbouring cells have much the same nearest
//! vertices, so a map searches the tree once for a block of cells, and then narrows the candidates
//! down quadrant by quadrant.

use std::ops::Range;

use geo::Coord;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::Edge;
use super::earth::{self, Ecef, chord_squared};

/// Lines are cut into segments of about this length at most. The nearest vertex then has the
/// nearest segment beside it, to within `length² / (8 distance)`.
const MAX_SEGMENT_KM: f64 = 0.5;
/// The tree is searched once for a block of this many cells a side.
const SEARCH_BLOCK_SIDE: usize = 64;
/// A block of no more cells than this is not divided further.
const MAX_LEAF_CELLS: usize = 16;
/// A block with no more candidates than this is not divided further.
const MAX_LEAF_CANDIDATES: usize = 4;
/// Limits are eased by this much, so that rounding cannot decide a case that lies right on one.
const ROUNDING_SLACK: f64 = 1e-6;

/// A vertex as the tree holds it: its [`Ecef`] coordinates, and its number.
type Vertex = GeomWithData<[f64; 3], u32>;

/// Lines and points on the ellipsoid.
pub(crate) struct NearestIndex {
    vertices: RTree<Vertex>,
    /// The far ends of the segments at each vertex, one vertex after another.
    far_ends: Vec<Ecef>,
    /// Those of vertex number `i` run from `first_far_end[i]` up to `first_far_end[i + 1]`.
    first_far_end: Vec<u32>,
}

/// A short part of a line, seen from one of its ends.
struct DirectedSegment {
    start: Ecef,
    end: Ecef,
}

impl NearestIndex {
    /// Indexes some edges. A point is given as an edge of no length.
    pub(crate) fn new(edges: impl Iterator<Item = Edge>) -> Self {
        let mut segments = Vec::new();
        for [from, to] in edges {
            push_segments(from, to, &mut segments);
        }

        // The vertices are numbered in an order that does not depend on what else was read, so
        // that ties always fall alike.
        segments.sort_unstable_by_key(|segment| segment.start.to_array().map(f64::to_bits));

        let mut vertices = Vec::new();
        let mut first_far_end = vec![0];
        let mut segment_count = 0;
        for group in segments.chunk_by(|a, b| a.start == b.start) {
            let number = vertices.len() as u32;
            vertices.push(Vertex::new(group[0].start.to_array(), number));
            segment_count += group.len() as u32;
            first_far_end.push(segment_count);
        }

        let far_ends = segments.into_iter().map(|segment| segment.end).collect();
        Self {
            vertices: RTree::bulk_load(vertices),
            far_ends,
            first_far_end,
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.far_ends.is_empty()
    }

    /// The distance from a place to the nearest feature. It is `None` if there are no features.
    pub(crate) fn distance_km(&self, place: Ecef) -> Option<f64> {
        let vertex = self.vertices.nearest_neighbor(place.to_array())?;
        Some(self.distance_to_segments_km(vertex, place))
    }

    /// Whether any vertex is within about `km` of a place. That is quicker to tell than a distance.
    pub(crate) fn has_vertex_within(&self, place: Ecef, km: f64) -> bool {
        self.vertices
            .locate_within_distance(place.to_array(), km * km)
            .next()
            .is_some()
    }

    /// The distance of each `wanted` place, where that may be within `reach_km`, and NaN elsewhere.
    ///
    /// The places lie in rows of `width`, with neighbours near each other. The distances are those
    /// that [`distance_km`](Self::distance_km) gives one at a time.
    pub(crate) fn distances_km(
        &self,
        places: &[Ecef],
        width: usize,
        wanted: &[bool],
        reach_km: f64,
    ) -> Vec<f64> {
        let mut search = BlockSearch {
            index: self,
            places,
            wanted,
            width,
            distances_km: vec![f64::NAN; places.len()],
        };

        let height = places.len() / width;
        for top in (0..height).step_by(SEARCH_BLOCK_SIDE) {
            for left in (0..width).step_by(SEARCH_BLOCK_SIDE) {
                let block = SearchBlock {
                    rows: top..(top + SEARCH_BLOCK_SIDE).min(height),
                    columns: left..(left + SEARCH_BLOCK_SIDE).min(width),
                };
                search.measure(&block, reach_km);
            }
        }
        search.distances_km
    }

    /// The distance from `place` to the nearest of the segments that meet at `vertex`.
    fn distance_to_segments_km(&self, vertex: &Vertex, place: Ecef) -> f64 {
        let start = position_of(vertex);
        let number = vertex.data as usize;
        let ends = self.first_far_end[number] as usize..self.first_far_end[number + 1] as usize;

        // By Pythagoras, the squared distance to a segment is that to the vertex, less the square
        // of how far along the segment the place lies.
        let mut max_along_squared: f64 = 0.0;
        for &end in &self.far_ends[ends] {
            let dot = (place - start).dot(end - start);
            if dot > 0.0 {
                max_along_squared = max_along_squared.max(dot * dot / chord_squared(start, end));
            }
        }

        let across_squared = (chord_squared(start, place) - max_along_squared).max(0.0);
        earth::arc_km(across_squared.sqrt())
    }
}

/// Cuts an edge into segments, and adds each of them once in each direction.
fn push_segments(from: Coord, to: Coord, segments: &mut Vec<DirectedSegment>) {
    let length_km = (to.x - from.x).hypot(to.y - from.y) * earth::MIN_KM_PER_DEGREE;
    let count = (length_km / MAX_SEGMENT_KM - ROUNDING_SLACK)
        .ceil()
        .max(1.0);

    let mut start = earth::position(from.x, from.y);
    for number in 1..=count as usize {
        // The last end is taken as it is given, so that the next edge shares its vertex exactly.
        let coord = if number == count as usize {
            to
        } else {
            from + (to - from) * (number as f64 / count)
        };
        let end = earth::position(coord.x, coord.y);
        segments.push(DirectedSegment { start, end });
        segments.push(DirectedSegment {
            start: end,
            end: start,
        });
        start = end;
    }
}

#[inline]
fn position_of(vertex: &Vertex) -> Ecef {
    Ecef::from_array(*vertex.geom())
}

/// The candidate that is nearest to a place. Of several equally near, it is the lowest numbered.
fn nearest_of<'a>(candidates: &[&'a Vertex], place: Ecef) -> &'a Vertex {
    let mut nearest = candidates[0];
    let mut min_squared = f64::INFINITY;
    for &vertex in candidates {
        let squared = chord_squared(position_of(vertex), place);
        if squared < min_squared || (squared == min_squared && vertex.data < nearest.data) {
            nearest = vertex;
            min_squared = squared;
        }
    }
    nearest
}

/// A rectangle of the places that are searched.
struct SearchBlock {
    rows: Range<usize>,
    columns: Range<usize>,
}

impl SearchBlock {
    fn len(&self) -> usize {
        self.rows.len() * self.columns.len()
    }

    fn quadrants(&self) -> [Self; 4] {
        let Self { rows, columns } = self;
        let middle_row = rows.start.midpoint(rows.end);
        let middle_column = columns.start.midpoint(columns.end);
        let quadrant = |rows, columns| Self { rows, columns };
        [
            quadrant(rows.start..middle_row, columns.start..middle_column),
            quadrant(rows.start..middle_row, middle_column..columns.end),
            quadrant(middle_row..rows.end, columns.start..middle_column),
            quadrant(middle_row..rows.end, middle_column..columns.end),
        ]
    }

    /// The indices of its places, among some that lie in rows of `width`.
    fn indices(&self, width: usize) -> impl DoubleEndedIterator<Item = usize> {
        let Range { start, end } = self.columns;
        let rows = self.rows.clone();
        rows.flat_map(move |row| row * width + start..row * width + end)
    }
}

/// A sphere that holds the wanted places of a block.
struct BoundingSphere {
    centre: Ecef,
    radius_km: f64,
}

impl BoundingSphere {
    /// Those of the candidates that may be the nearest to some place in the sphere.
    ///
    /// A vertex can beat the one nearest to the centre only if the plane halfway between the two
    /// cuts the sphere. That plane lies `excess / (2 separation)` from the centre.
    fn contenders<'a>(&self, candidates: &[&'a Vertex]) -> Vec<&'a Vertex> {
        let nearest = position_of(nearest_of(candidates, self.centre));
        let nearest_squared = chord_squared(nearest, self.centre);
        let diameter_squared = 4.0 * self.radius_km * self.radius_km;

        let mut contenders = Vec::new();
        for &vertex in candidates {
            let position = position_of(vertex);
            let excess = chord_squared(position, self.centre) - nearest_squared - ROUNDING_SLACK;
            if excess <= 0.0
                || excess * excess <= diameter_squared * chord_squared(position, nearest)
            {
                contenders.push(vertex);
            }
        }
        contenders
    }
}

/// Places in rows, and the distances that have been found for them so far.
struct BlockSearch<'a> {
    index: &'a NearestIndex,
    places: &'a [Ecef],
    wanted: &'a [bool],
    width: usize,
    distances_km: Vec<f64>,
}

impl BlockSearch<'_> {
    /// Finds the distances of a block, unless all of it is further than `reach_km` from a feature.
    fn measure(&mut self, block: &SearchBlock, reach_km: f64) {
        let vertices = &self.index.vertices;
        let Some(BoundingSphere { centre, radius_km }) = self.bounding_sphere(block) else {
            return;
        };
        let Some(nearest) = vertices.nearest_neighbor(centre.to_array()) else {
            return;
        };

        let nearest_km = chord_squared(position_of(nearest), centre).sqrt();
        if nearest_km - radius_km - MAX_SEGMENT_KM <= reach_km {
            // By the triangle inequality, no place's nearest vertex is further from the centre.
            let search_km = nearest_km + 2.0 * radius_km + ROUNDING_SLACK;
            let candidates: Vec<&Vertex> = vertices
                .locate_within_distance(centre.to_array(), search_km.powi(2))
                .collect();
            self.narrow(block, &candidates);
        }
    }

    /// Drops the candidates that no place of the block can be nearest to, and then divides it.
    fn narrow(&mut self, block: &SearchBlock, candidates: &[&Vertex]) {
        let Some(sphere) = self.bounding_sphere(block) else {
            return;
        };
        let candidates = sphere.contenders(candidates);

        if candidates.len() > MAX_LEAF_CANDIDATES && block.len() > MAX_LEAF_CELLS {
            for quadrant in &block.quadrants() {
                self.narrow(quadrant, &candidates);
            }
            return;
        }

        for cell in block.indices(self.width) {
            if self.wanted[cell] {
                let place = self.places[cell];
                let vertex = nearest_of(&candidates, place);
                self.distances_km[cell] = self.index.distance_to_segments_km(vertex, place);
            }
        }
    }

    /// A sphere around the block's wanted places, if it has any.
    fn bounding_sphere(&self, block: &SearchBlock) -> Option<BoundingSphere> {
        let wanted_cells = || block.indices(self.width).filter(|&cell| self.wanted[cell]);
        let first = self.places[wanted_cells().next()?];
        let last = self.places[wanted_cells().next_back()?];
        let centre = first.midpoint(last);

        // A fold runs the rows as nested loops, and a comparison is quicker than `f64::max`.
        let radius_squared = wanted_cells()
            .map(|cell| chord_squared(self.places[cell], centre))
            .fold(0.0, |max, next| if next > max { next } else { max });
        Some(BoundingSphere {
            centre,
            radius_km: radius_squared.sqrt(),
        })
    }
}

#[cfg(test)]
mod tests {
    use geo::{Distance, Geodesic, Point, coord};
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{assert_relative, seeded};

    #[test]
    fn the_distance_to_a_parallel_is_the_meridians_arc() {
        let parallel = [coord! { x: -95.0, y: 14.0 }, coord! { x: -85.0, y: 14.0 }];
        let coast = NearestIndex::new([parallel].into_iter());

        let lon = -90.503;
        for lat in [13.99, 12.8, 4.0] {
            let exact_m = Geodesic.distance(Point::new(lon, lat), Point::new(lon, 14.0));
            let found_km = coast.distance_km(earth::position(lon, lat)).unwrap();
            assert_relative(found_km, exact_m / 1000.0, 1e-4, "distance");
        }
    }

    proptest! {
        #![proptest_config(seeded(12))]

        #[test]
        fn blocks_give_what_single_searches_give(
            line in prop::collection::vec((178.0..182.0, -18.0..-15.0), 2..12),
            step in 0.002..0.2,
        ) {
            let edges = line.windows(2).map(|edge| [edge[0].into(), edge[1].into()]);
            let coast = NearestIndex::new(edges);

            let mut places = Vec::new();
            for row in (0..70).map(f64::from) {
                for column in (0..70).map(f64::from) {
                    places.push(earth::position(179.0 + step * column, -17.0 + step * row));
                }
            }

            let found = coast.distances_km(&places, 70, &[true; 70 * 70], f64::INFINITY);
            for (place, found) in places.into_iter().zip(found) {
                assert_relative(found, coast.distance_km(place).unwrap(), 1e-9, "distance");
            }
        }
    }
}

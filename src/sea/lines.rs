//! Joining the loose edges of a shore into lines, for drawing.

use std::collections::HashMap;

use geo::{Coord, LineString, Simplify};
use smallvec::SmallVec;

use crate::grid::Edge;

/// Vertices are compared to a millionth of a degree, which is about 0.1 m.
const KEY_UNITS_PER_DEGREE: f64 = 1e6;
/// A vertex this near to the line between its neighbours adds nothing but rounding error.
const COLLINEAR_WITHIN_DEG: f64 = 1e-9;

/// A vertex's rounded coordinates, by which two edges are known to share it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct VertexKey {
    lon: i32,
    lat: i32,
}

impl VertexKey {
    pub(super) fn of(coord: Coord) -> Self {
        Self {
            lon: (coord.x * KEY_UNITS_PER_DEGREE).round() as i32,
            lat: (coord.y * KEY_UNITS_PER_DEGREE).round() as i32,
        }
    }
}

/// Joins edges end to end into lines. An edge that two polygons share is a border, and is dropped.
pub(crate) fn join_edges(edges: Vec<Edge>) -> Vec<LineString> {
    let edges = without_borders(edges);
    let mut unused = UnusedEdges::new(&edges);

    let mut lines = Vec::new();
    for index in 0..edges.len() {
        let Some(edge) = unused.take(index) else {
            continue;
        };

        // The line grows from one end and then from the other, and is left facing as it began.
        let mut line = edge.to_vec();
        unused.extend(&mut line);
        line.reverse();
        unused.extend(&mut line);
        line.reverse();

        // The straight parts of a raster's shore need no vertex at each cell.
        lines.push(LineString::new(line).simplify(COLLINEAR_WITHIN_DEG));
    }
    lines
}

/// An edge that runs from its lower key to its higher, so that two copies of it compare equal.
struct KeyedEdge {
    keys: [VertexKey; 2],
    edge: Edge,
}

impl KeyedEdge {
    fn new(mut edge: Edge) -> Self {
        let mut keys = edge.map(VertexKey::of);
        if keys[1] < keys[0] {
            keys.reverse();
            edge.reverse();
        }
        Self { keys, edge }
    }
}

/// The edges that occur only once, sorted by their ends.
fn without_borders(edges: Vec<Edge>) -> Vec<Edge> {
    let mut keyed: Vec<KeyedEdge> = edges.into_iter().map(KeyedEdge::new).collect();
    keyed.sort_unstable_by_key(|edge| edge.keys);

    let mut unique = Vec::new();
    for copies in keyed.chunk_by(|a, b| a.keys == b.keys) {
        if let [only] = copies {
            unique.push(only.edge);
        }
    }
    unique
}

/// The edges that no line has taken yet.
struct UnusedEdges<'a> {
    edges: &'a [Edge],
    is_used: Vec<bool>,
    /// The indices of the edges that end at each vertex.
    by_vertex: HashMap<VertexKey, SmallVec<[usize; 2]>>,
}

impl<'a> UnusedEdges<'a> {
    fn new(edges: &'a [Edge]) -> Self {
        let mut by_vertex: HashMap<_, SmallVec<_>> = HashMap::new();
        for (index, edge) in edges.iter().enumerate() {
            for &end in edge {
                by_vertex.entry(VertexKey::of(end)).or_default().push(index);
            }
        }
        Self {
            edges,
            is_used: vec![false; edges.len()],
            by_vertex,
        }
    }

    /// Takes an edge, unless it is used already.
    fn take(&mut self, index: usize) -> Option<Edge> {
        if self.is_used[index] {
            return None;
        }
        self.is_used[index] = true;
        Some(self.edges[index])
    }

    /// Takes an edge that ends at `vertex`, and returns its other end.
    fn follow(&mut self, vertex: Coord) -> Option<Coord> {
        let key = VertexKey::of(vertex);
        let mut indices = self.by_vertex[&key].iter().copied();
        let index = indices.find(|&index| !self.is_used[index])?;

        let [from, to] = self.take(index)?;
        Some(if VertexKey::of(from) == key { to } else { from })
    }

    /// Adds edges to the end of a line for as long as any follows on.
    fn extend(&mut self, line: &mut Vec<Coord>) {
        while let Some(next) = self.follow(line[line.len() - 1]) {
            line.push(next);
        }
    }
}

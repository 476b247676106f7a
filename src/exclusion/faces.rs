//! The faces that a network of lines encloses, wherever its lines meet or cross.

use std::collections::{BTreeMap, BTreeSet};

use geo::line_intersection::{LineIntersection, line_intersection};
use geo::{Area, Coord, Line, LineString, Polygon};
use rstar::primitives::{GeomWithData, Line as IndexedLine};
use rstar::{RTree, RTreeObject};

use super::areas::SNAP_DEG;

/// Vertices are rounded to about a centimetre, so that one crossing is one node.
const STEPS_PER_DEGREE: f64 = 1e7;

/// A vertex, in whole steps of longitude and latitude.
type Node = [i64; 2];
/// Each segment is stored with its index.
type SegmentTree = RTree<GeomWithData<IndexedLine<[f64; 2]>, usize>>;

struct Segment {
    edge: Line,
    /// The index of its line.
    line: usize,
    /// Where other segments meet it.
    cuts: Vec<Coord>,
}

/// The faces, unless finding them means comparing more than `max_pairs` of segments.
pub(super) fn of(lines: &[&LineString], max_pairs: usize) -> Option<Vec<Polygon>> {
    let mut segments = segments_of(lines);
    if segments.len() > max_pairs {
        return None;
    }
    let indexed = segments.iter().enumerate().map(|(index, segment)| {
        let Line { start, end } = segment.edge;
        GeomWithData::new(IndexedLine::new(start.into(), end.into()), index)
    });
    let tree = SegmentTree::bulk_load(indexed.collect());

    cut_at_crossings(&mut segments, &tree, max_pairs)?;
    let mut edges = link_loose_ends(lines, &mut segments, &tree);
    for segment in segments {
        edges.extend(segment.pieces());
    }
    Some(bounded_faces(&edges))
}

fn segments_of(lines: &[&LineString]) -> Vec<Segment> {
    let mut segments = Vec::new();
    for (line, vertices) in lines.iter().enumerate() {
        let edges = vertices.lines().filter(|edge| edge.start != edge.end);
        segments.extend(edges.map(|edge| Segment {
            edge,
            line,
            cuts: Vec::new(),
        }));
    }
    segments
}

fn cut_at_crossings(segments: &mut [Segment], tree: &SegmentTree, max_pairs: usize) -> Option<()> {
    let mut pairs_left = max_pairs;
    for own in tree {
        let near = tree.locate_in_envelope_intersecting(own.envelope());
        for other in near.filter(|other| other.data > own.data) {
            pairs_left = pairs_left.checked_sub(1)?;
            let shared = line_intersection(segments[own.data].edge, segments[other.data].edge);
            let cuts = match shared {
                Some(LineIntersection::SinglePoint { intersection, .. }) => [intersection; 2],
                Some(LineIntersection::Collinear { intersection }) => {
                    [intersection.start, intersection.end]
                }
                None => continue,
            };
            for cut in cuts {
                segments[own.data].cut(cut);
                segments[other.data].cut(cut);
            }
        }
    }
    Some(())
}

/// The short links from the ends of lines to other lines that they stop just short of.
fn link_loose_ends(
    lines: &[&LineString],
    segments: &mut [Segment],
    tree: &SegmentTree,
) -> Vec<Line> {
    let mut links = Vec::new();
    for (line, vertices) in lines.iter().enumerate() {
        for &end in vertices.0.first().into_iter().chain(vertices.0.last()) {
            let mut reaches = Vec::new();
            for near in tree.locate_within_distance(end.into(), SNAP_DEG * SNAP_DEG) {
                let other = &segments[near.data];
                if other.line != line && other.edge.start != end && other.edge.end != end {
                    let foot = Coord::from(near.geom().nearest_point(&end.into()));
                    reaches.push((near.data, Line::new(end, foot)));
                }
            }
            let length = |link: &Line| link.dx().hypot(link.dy());
            let shortest = reaches
                .into_iter()
                .min_by(|(_, one), (_, other)| length(one).total_cmp(&length(other)));
            if let Some((index, link)) = shortest {
                segments[index].cut(link.end);
                links.push(link);
            }
        }
    }
    links
}

impl Segment {
    fn cut(&mut self, at: Coord) {
        if at != self.edge.start && at != self.edge.end {
            self.cuts.push(at);
        }
    }

    /// The stretches between its cuts.
    fn pieces(self) -> Vec<Line> {
        let Line { start, end } = self.edge;
        let along = |cut: &Coord| (cut.x - start.x).hypot(cut.y - start.y);
        let mut vertices = self.cuts;
        vertices.sort_by(|one, other| along(one).total_cmp(&along(other)));
        vertices.insert(0, start);
        vertices.push(end);
        LineString::new(vertices).lines().collect()
    }
}

/// Walks round each face of edges that meet only at their ends, with the face on the left. The
/// outside of a network is thus walked clockwise, and has a negative area.
fn bounded_faces(edges: &[Line]) -> Vec<Polygon> {
    let neighbours = neighbours_anticlockwise(edges);
    let mut walked = BTreeSet::new();
    let mut faces = Vec::new();
    for (&start, around) in &neighbours {
        for &first in around {
            let mut ring = Vec::new();
            let mut step = [start, first];
            while walked.insert(step) {
                let [from, to] = step;
                ring.push(from.map(|steps| steps as f64 / STEPS_PER_DEGREE));
                let ways = &neighbours[&to];
                let back = ways.iter().position(|&way| way == from).unwrap_or(0);
                step = [to, ways[(back + ways.len() - 1) % ways.len()]];
            }
            let face = Polygon::new(ring.into(), Vec::new());
            // Rounding leaves a walk along both sides of an open line a trace of area.
            if face.signed_area() > SNAP_DEG * SNAP_DEG {
                faces.push(face);
            }
        }
    }
    faces
}

fn neighbours_anticlockwise(edges: &[Line]) -> BTreeMap<Node, Vec<Node>> {
    let node = |at: Coord| [at.x, at.y].map(|degrees| (degrees * STEPS_PER_DEGREE).round() as i64);
    let mut neighbours: BTreeMap<Node, Vec<Node>> = BTreeMap::new();
    for edge in edges {
        let [start, end] = [edge.start, edge.end].map(node);
        if start != end {
            neighbours.entry(start).or_default().push(end);
            neighbours.entry(end).or_default().push(start);
        }
    }
    for ([x, y], around) in &mut neighbours {
        let angle = |to: &Node| ((to[1] - y) as f64).atan2((to[0] - x) as f64);
        around.sort_by(|one, other| angle(one).total_cmp(&angle(other)).then(one.cmp(other)));
        around.dedup();
    }
    neighbours
}

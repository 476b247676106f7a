//! Shapes that cross the antimeridian, at 180°.
//!
//! A file's longitudes jump by a whole turn there. Unwrapping lets them run on past ±180° instead.

use geo::{Coord, LineString, Polygon};

use crate::grid::earth::wrap;
use crate::numerics::min_max;

/// An edge that spans more longitude than this is assumed to go the short way, across 180°.
const MAX_EDGE_DEG: f64 = 300.0;
/// A vertex this near to 180° is on it, but for rounding.
const ON_ANTIMERIDIAN_DEG: f64 = 1e-9;
/// A ring with a vertex past this latitude has been drawn to the pole.
const AT_POLE_DEG: f64 = 89.9;
/// A ring around the globe is assumed to enclose a pole only if it starts past this latitude.
const MIN_POLAR_RING_DEG: f64 = 50.0;

/// A range of longitudes. `east` passes 180 where the range crosses that meridian.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct LonSpan {
    pub(super) west: f64,
    pub(super) east: f64,
}

impl LonSpan {
    pub(super) fn of(line: &LineString) -> Self {
        let (west, east) = min_max(line.coords().map(|vertex| vertex.x));
        Self { west, east }
    }

    /// The same range, with its west end from -180 to below 180.
    fn wrapped(self) -> Self {
        let west = wrap(self.west);
        Self {
            west,
            east: west + (self.east - self.west),
        }
    }
}

/// The line with longitudes that run on past ±180° where they jumped.
pub(super) fn unwrap_line(line: &LineString) -> LineString {
    unwrap_edges(line, |end| !is_side_of_global_box(&line.0, end))
}

/// Unwraps each long edge that `is_jump` accepts, given the index of its last vertex.
fn unwrap_edges(line: &LineString, is_jump: impl Fn(usize) -> bool) -> LineString {
    let stored = &line.0;
    let mut unwrapped = Vec::with_capacity(stored.len());
    let mut shift_deg = 0.0;
    for (index, vertex) in stored.iter().enumerate() {
        let jump_deg = vertex.x - stored[index.saturating_sub(1)].x;
        if jump_deg.abs() > MAX_EDGE_DEG && is_jump(index) {
            shift_deg -= 360.0 * jump_deg.signum();
        }
        unwrapped.push(Coord {
            x: vertex.x + shift_deg,
            y: vertex.y,
        });
    }
    LineString::new(unwrapped)
}

/// Whether the edge that ends at the vertex `end` is the side of a box around the whole globe.
///
/// Such an edge is no jump. Its own two vertices lie on the antimeridian, and so do their
/// neighbours.
fn is_side_of_global_box(vertices: &[Coord], end: usize) -> bool {
    let nearby = end.saturating_sub(2)..(end + 2).min(vertices.len());
    vertices[nearby]
        .iter()
        .all(|vertex| (vertex.x.abs() - 180.0).abs() < ON_ANTIMERIDIAN_DEG)
}

/// The polygon with each ring unwrapped, and with its holes in the same turn as its outer ring.
pub(crate) fn unwrap_polygon(polygon: Polygon) -> Polygon {
    let (stored_exterior, stored_holes) = polygon.into_inner();
    let exterior = unwrap_ring(stored_exterior);
    let LonSpan { west, east } = LonSpan::of(&exterior);

    let mut holes = Vec::with_capacity(stored_holes.len());
    for stored in stored_holes {
        let mut hole = unwrap_ring(stored);
        move_near(&mut hole, (west + east) / 2.0);
        holes.push(hole);
    }
    Polygon::new(exterior, holes)
}

fn unwrap_ring(stored: LineString) -> LineString {
    let mut ring = unwrap_line(&stored);
    let [first, .., last] = ring.0[..] else {
        return ring;
    };
    if !circles_globe(&ring) {
        return ring;
    }

    // An island that was cut at 180° and joined again can have several vertices in a row there.
    let rejoined = unwrap_edges(&stored, |_| true);
    if !circles_globe(&rejoined) {
        return rejoined;
    }

    // The ring goes around a pole, as Antarctica's does. It is closed through that pole, unless it
    // was drawn to it already or lies too far from it.
    let reaches_pole = stored.coords().any(|vertex| vertex.y.abs() > AT_POLE_DEG);
    if reaches_pole || first.y.abs() < MIN_POLAR_RING_DEG {
        return stored;
    }
    let pole = 90f64.copysign(first.y);
    ring.0.push(Coord { y: pole, ..last });
    ring.0.push(Coord { y: pole, ..first });
    ring.0.push(first);
    ring
}

/// Whether an unwrapped ring ends a whole turn from where it starts.
fn circles_globe(ring: &LineString) -> bool {
    matches!(ring.0[..], [first, .., last] if (first.x - last.x).abs() > 180.0)
}

/// Moves a ring by whole turns, so that it starts within half a turn of `lon`.
fn move_near(ring: &mut LineString, lon: f64) {
    let Some(first) = ring.0.first() else {
        return;
    };
    let shift_deg = 360.0 * ((lon - first.x) / 360.0).round();
    for vertex in ring.coords_mut() {
        vertex.x += shift_deg;
    }
}

/// The shortest range of longitudes that covers all the `spans`.
///
/// It is the whole circle without the widest gap between them.
pub(super) fn shortest_cover(spans: Vec<LonSpan>) -> LonSpan {
    let mut spans: Vec<LonSpan> = spans.into_iter().map(LonSpan::wrapped).collect();
    spans.sort_by(|a, b| a.west.total_cmp(&b.west));

    // The sweep goes eastward, and starts from where the spans ended one turn earlier.
    let (_, mut covered_to) = min_max(spans.iter().map(|span| span.east - 360.0));
    let mut widest_gap_deg = 0.0;
    let mut west = -180.0;
    for span in spans {
        let gap_deg = span.west - covered_to;
        if gap_deg > widest_gap_deg {
            widest_gap_deg = gap_deg;
            west = span.west;
        }
        covered_to = covered_to.max(span.east);
    }
    LonSpan {
        west,
        east: west + (360.0 - widest_gap_deg),
    }
}

#[cfg(test)]
mod tests {
    use geo::{Area, polygon};

    use super::*;

    fn span(west: f64, east: f64) -> LonSpan {
        LonSpan { west, east }
    }

    #[test]
    fn a_ring_across_the_antimeridian_stays_small_and_a_belt_stays_whole() {
        let fiji = unwrap_polygon(polygon![
            (x: 177.0, y: -19.0),
            (x: -178.0, y: -19.0),
            (x: -178.0, y: -16.0),
            (x: 177.0, y: -16.0),
        ]);
        assert_eq!(fiji.unsigned_area(), 15.0);

        let tropics = unwrap_polygon(polygon![
            (x: -180.0, y: -20.0),
            (x: 180.0, y: -20.0),
            (x: 180.0, y: 20.0),
            (x: -180.0, y: 20.0),
        ]);
        assert_eq!(tropics.unsigned_area(), 360.0 * 40.0);
    }

    #[test]
    fn an_island_with_a_stretch_of_shore_on_the_antimeridian_stays_small() {
        let island = unwrap_polygon(polygon![
            (x: 179.0, y: -18.0),
            (x: 180.0, y: -18.0),
            (x: 180.0, y: -17.0),
            (x: -180.0, y: -17.0),
            (x: -180.0, y: -16.5),
            (x: -179.0, y: -16.5),
            (x: -179.0, y: -16.0),
            (x: 179.0, y: -16.0),
        ]);
        assert_eq!(island.unsigned_area(), 2.5);
    }

    #[test]
    fn parts_on_both_sides_of_the_antimeridian_have_a_short_box() {
        let across = vec![span(-180.0, -176.0), span(172.0, 180.0)];
        assert_eq!(shortest_cover(across), span(172.0, 184.0));

        let overlapping = vec![span(-118.0, -90.0), span(-97.0, -86.0)];
        assert_eq!(shortest_cover(overlapping), span(-118.0, -86.0));
    }
}

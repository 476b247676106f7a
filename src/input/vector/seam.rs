//! Shapes that cross 180°.

use geo::{Coord, LineString, Polygon};

use crate::grid::earth::wrap;

/// An edge that spans more longitude than this goes the short way, across 180°.
const LONGEST_EDGE_DEG: f64 = 300.0;

/// The line with longitudes that run on past ±180° where they jumped.
pub(super) fn joined_line(line: LineString) -> LineString {
    let stored = &line.0;
    let on_seam = |at: Option<usize>| {
        at.and_then(|at| stored.get(at))
            .is_none_or(|coord| (coord.x.abs() - 180.0).abs() < 1e-9)
    };
    let mut shift = 0.0;
    let join = |(at, coord): (usize, &Coord)| {
        let jump = coord.x - stored[at.saturating_sub(1)].x;
        // The side of a box around the whole globe is no jump.
        let circles = (0..4).all(|near| on_seam((at + near).checked_sub(2)));
        if jump.abs() > LONGEST_EDGE_DEG && !circles {
            shift -= 360.0 * jump.signum();
        }
        Coord {
            x: coord.x + shift,
            y: coord.y,
        }
    };
    stored.iter().enumerate().map(join).collect()
}

pub(super) fn joined(polygon: Polygon) -> Polygon {
    let ring = |stored: LineString| {
        let mut ring = joined_line(stored.clone());
        if let (Some(&first), Some(&last)) = (ring.0.first(), ring.0.last())
            && (first.x - last.x).abs() > 180.0
        {
            // It circles a pole, as Antarctica does, and is closed there unless it was drawn to it.
            if stored.0.iter().any(|coord| coord.y.abs() > 89.9) || first.y.abs() < 50.0 {
                return stored;
            }
            let pole = 90f64.copysign(first.y);
            ring.0.extend([
                Coord { x: last.x, y: pole },
                Coord {
                    x: first.x,
                    y: pole,
                },
                first,
            ]);
        }
        ring
    };
    let (exterior, holes) = polygon.into_inner();
    let exterior = ring(exterior);
    let (west, east) = crate::numerics::min_max(exterior.0.iter().map(|coord| coord.x));
    let hole = |stored: LineString| {
        let mut hole = ring(stored);
        let shift = hole.0.first().map_or(0.0, |first| {
            360.0 * (((west + east) / 2.0 - first.x) / 360.0).round()
        });
        hole.0.iter_mut().for_each(|coord| coord.x += shift);
        hole
    };
    Polygon::new(exterior, holes.into_iter().map(hole).collect())
}

/// The west and east ends of the shortest arc of longitude that covers all the `spans`.
pub(super) fn least_arc(mut spans: Vec<(f64, f64)>) -> (f64, f64) {
    spans
        .iter_mut()
        .for_each(|(west, east)| (*west, *east) = (wrap(*west), wrap(*west) + (*east - *west)));
    spans.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut reached = spans
        .iter()
        .map(|span| span.1 - 360.0)
        .fold(f64::NEG_INFINITY, f64::max);
    let (mut widest_gap, mut start) = (0.0, -180.0);
    for (west, east) in spans {
        if west - reached > widest_gap {
            (widest_gap, start) = (west - reached, west);
        }
        reached = reached.max(east);
    }
    (start, start + (360.0 - widest_gap))
}

#[cfg(test)]
mod tests {
    use geo::{Area, polygon};

    use super::*;

    #[test]
    fn a_ring_across_the_seam_stays_small_and_a_belt_stays_whole() {
        let fiji = joined(
            polygon![(x: 177.0, y: -19.0), (x: -178.0, y: -19.0), (x: -178.0, y: -16.0), (x: 177.0, y: -16.0)],
        );
        assert_eq!(fiji.unsigned_area(), 15.0);
        let tropics = joined(
            polygon![(x: -180.0, y: -20.0), (x: 180.0, y: -20.0), (x: 180.0, y: 20.0), (x: -180.0, y: 20.0)],
        );
        assert_eq!(tropics.unsigned_area(), 360.0 * 40.0);
    }

    #[test]
    fn parts_on_both_sides_of_the_seam_have_a_short_box() {
        assert_eq!(
            least_arc(vec![(-180.0, -176.0), (172.0, 180.0)]),
            (172.0, 184.0)
        );
        assert_eq!(
            least_arc(vec![(-118.0, -90.0), (-97.0, -86.0)]),
            (-118.0, -86.0)
        );
    }
}

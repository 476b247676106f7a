//! Lanes that run with the waves. The patches in one lane draw on the same power.

use std::collections::BTreeMap;
use std::ops::Range;

use geo::Coord;

use super::patches::Patch;

/// Waves spread sideways and fill a shadow in, so power is shared over about this width. The figure
/// is assumed.
const LANE_KM: f64 = 50.0;
/// A lane is cut lengthwise into this many strips, to tell how much of its width the patches span.
pub(super) const STRIPS_PER_LANE: usize = 128;
/// No footprint is narrower than this on the chart, which is a few millimetres.
const MIN_WIDTH: f64 = 1e-9;

/// The part of a patch that lies in one lane.
pub(super) struct Occupant {
    /// The patch's index.
    pub(super) patch: usize,
    /// The share of the patch that this is.
    pub(super) share: f64,
    /// The strips that it spans. There is at least one.
    pub(super) strips: Range<usize>,
    /// The width of one of them on the ground here.
    pub(super) strip_km: f64,
    /// Its place along the lane.
    along: f64,
}

/// Lays lanes along the unit vector `heading` over the patches whose indices are `members`.
///
/// Each lane lists its occupants from one end to the other.
pub(super) fn lay(patches: &[&Patch], members: &[usize], heading: Coord) -> Vec<Vec<Occupant>> {
    let across = Coord {
        x: heading.y,
        y: -heading.x,
    };
    let span_of = |index: usize| {
        let footprint = &patches[index].footprint;
        let middle = dot(footprint.centre(), across);
        let half_width = footprint.width(across).max(MIN_WIDTH) / 2.0;
        middle - half_width..middle + half_width
    };

    let mut first_edge = f64::INFINITY;
    let mut last_edge = f64::NEG_INFINITY;
    let mut km_per_unit: f64 = 0.0;
    for &index in members {
        let span = span_of(index);
        first_edge = first_edge.min(span.start);
        last_edge = last_edge.max(span.end);
        km_per_unit = km_per_unit.max(patches[index].footprint.km_per_unit());
    }
    // Whole lanes fill the extent, so that neither end has a sliver.
    let extent = last_edge - first_edge;
    let lane_count = (extent * km_per_unit / LANE_KM).round().max(1.0);
    let lane_width = extent / lane_count;

    let mut lanes: BTreeMap<usize, Vec<Occupant>> = BTreeMap::new();
    for &index in members {
        let footprint = &patches[index].footprint;
        let span = span_of(index);
        let start = (span.start - first_edge) / lane_width;
        let end = ((span.end - first_edge) / lane_width).min(lane_count);

        for lane in start as usize..end.ceil() as usize {
            let part = (start - lane as f64).max(0.0)..(end - lane as f64).min(1.0);
            lanes.entry(lane).or_default().push(Occupant {
                patch: index,
                share: (part.end - part.start) / (end - start),
                strips: strips_of(&part),
                strip_km: lane_width * footprint.km_per_unit() / STRIPS_PER_LANE as f64,
                along: dot(footprint.centre(), heading),
            });
        }
    }

    let mut lanes: Vec<_> = lanes.into_values().collect();
    for lane in &mut lanes {
        lane.sort_by(|a, b| a.along.total_cmp(&b.along));
    }
    lanes
}

/// The strips whose middles lie in a part of a lane's width, or else the nearest one.
fn strips_of(part: &Range<f64>) -> Range<usize> {
    let edge = |share: f64| (share * STRIPS_PER_LANE as f64).round() as usize;
    let first = edge(part.start).min(STRIPS_PER_LANE - 1);
    first..edge(part.end).max(first + 1)
}

fn dot(a: Coord, b: Coord) -> f64 {
    a.x * b.x + a.y * b.y
}

/// The unit vector of a bearing, in radians clockwise from the north.
pub(super) fn heading_of(bearing: f64) -> Coord {
    let (x, y) = bearing.sin_cos();
    Coord { x, y }
}

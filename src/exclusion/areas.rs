//! The areas that points and lines stand for: a point's reported area, and a closed line's inside.

use std::collections::HashMap;
use std::f64::consts::PI;

use geo::{Coord, Destination, Distance, Euclidean, Geodesic, LineString, Point, Polygon, Rect};

use super::reported::km2_per_point;
use crate::grid::{Bounds, earth};
use crate::input::vector::Feature;

/// A polygon of this many sides has the area of its circle to within 0.05 %.
const CIRCLE_SIDES: u32 = 128;
/// A line that is drawn by hand may miss its own start by this share of its length.
const MAX_GAP_SHARE: f64 = 0.01;
/// It may also run on past its start, by this share of its length.
const MAX_OVERSHOOT_SHARE: f64 = 0.1;
/// Ends that were drawn without snapping meet if they are within this, which is about 10 m.
pub(super) const SNAP_DEG: f64 = 1e-4;
/// A ring has three corners at least, and its start again.
const MIN_RING_VERTICES: usize = 4;

/// The circle that a point with a reported area stands for.
pub(super) struct Circle {
    pub(super) outline: Polygon,
    pub(super) area_km2: f64,
}

/// A circle for each point of a feature that reports an area.
pub(super) fn circles(feature: &Feature) -> Vec<Circle> {
    if feature.points.is_empty() || !feature.polygons.is_empty() {
        return Vec::new();
    }
    let Some(area_km2) = km2_per_point(feature) else {
        return Vec::new();
    };

    let radius_km = (area_km2 / PI).sqrt();
    let circle = |&centre: &Point| Circle {
        outline: circle_around(centre, radius_km),
        area_km2,
    };
    feature.points.iter().map(circle).collect()
}

fn circle_around(centre: Point, radius_km: f64) -> Polygon {
    // A circle that holds a pole is no ring in longitude and latitude, so its whole cap is taken.
    let radius_deg = radius_km / earth::MIN_KM_PER_DEGREE;
    if centre.y().abs() + radius_deg >= 90.0 {
        let side = centre.y().signum();
        let rim = centre.y() - side * radius_deg;
        return Rect::new((-180.0, rim), (180.0, side * 90.0)).to_polygon();
    }

    let meridian = Bounds::point(centre.x(), 0.0);
    let vertices = (0..CIRCLE_SIDES).map(|side| {
        let bearing_deg = 360.0 * f64::from(side) / f64::from(CIRCLE_SIDES);
        let vertex = Geodesic.destination(centre, bearing_deg, 1000.0 * radius_km);
        (meridian.near(vertex.x()), vertex.y())
    });
    Polygon::new(vertices.collect(), Vec::new())
}

/// The areas inside those of `lines` that close, alone or when they are joined end to end.
pub(super) fn enclosed_by(lines: &[&LineString]) -> Vec<Polygon> {
    let drawn = lines.iter().copied().filter(|line| line.0.len() > 1);
    let (mut rings, mut open): (Vec<_>, Vec<_>) = drawn.cloned().partition(closes);
    snap_ends(&mut open);
    rings.extend(chains(&open).into_iter().filter(closes));

    let polygons = rings.into_iter().map(|ring| Polygon::new(ring, Vec::new()));
    polygons.collect()
}

fn closes(line: &LineString) -> bool {
    let [first, .., last] = line.0[..] else {
        return false;
    };
    let length_deg: f64 = line.lines().map(|edge| edge.dx().hypot(edge.dy())).sum();
    let gap_deg = (last.x - first.x).hypot(last.y - first.y);
    if line.0.len() < MIN_RING_VERTICES || gap_deg > MAX_OVERSHOOT_SHARE * length_deg {
        return false;
    }
    if gap_deg <= MAX_GAP_SHARE * length_deg {
        return true;
    }

    let head = stretch(line.coords(), MAX_OVERSHOOT_SHARE * length_deg);
    let tail = stretch(line.coords().rev(), MAX_OVERSHOOT_SHARE * length_deg);
    Euclidean.distance(&head, &tail) <= SNAP_DEG
}

/// The first `length_deg` of the line through some vertices.
fn stretch<'a>(vertices: impl Iterator<Item = &'a Coord>, length_deg: f64) -> LineString {
    let mut kept: Vec<Coord> = Vec::new();
    let mut left_deg = length_deg;
    for &vertex in vertices {
        let from = kept.last().copied().unwrap_or(vertex);
        let way = vertex - from;
        let way_deg = way.x.hypot(way.y);
        if way_deg > left_deg {
            kept.push(from + way * (left_deg / way_deg));
            break;
        }
        kept.push(vertex);
        left_deg -= way_deg;
    }
    LineString::new(kept)
}

/// Moves each end of some lines to any earlier end that is near it.
///
/// An end that already meets another stays, or a short link between two lines would vanish.
fn snap_ends(lines: &mut [LineString]) {
    let mut meetings: HashMap<[u64; 2], usize> = HashMap::new();
    for line in lines.iter() {
        for end in [line.0[0], line.0[line.0.len() - 1]] {
            *meetings.entry(key(end)).or_default() += 1;
        }
    }

    let mut loose: HashMap<[i64; 2], Coord> = HashMap::new();
    for line in lines {
        for index in [0, line.0.len() - 1] {
            let end = line.0[index];
            if meetings[&key(end)] > 1 {
                continue;
            }
            let [column, row] = [end.x, end.y].map(|degrees| (degrees / SNAP_DEG).floor() as i64);
            let squares = (-1..=1).flat_map(|x| (-1..=1).map(move |y| [column + x, row + y]));
            let mut earlier = squares.filter_map(|square| loose.get(&square).copied());
            match earlier.find(|other| (other.x - end.x).hypot(other.y - end.y) <= SNAP_DEG) {
                Some(other) => line.0[index] = other,
                None => _ = loose.insert([column, row], end),
            }
        }
    }
}

fn key(vertex: Coord) -> [u64; 2] {
    [vertex.x.to_bits(), vertex.y.to_bits()]
}

/// Joins lines wherever exactly two ends meet. Where more meet, they are a network.
fn chains(lines: &[LineString]) -> Vec<LineString> {
    let mut ending_at: HashMap<[u64; 2], Vec<usize>> = HashMap::new();
    for (index, line) in lines.iter().enumerate() {
        for end in [line.0[0], line.0[line.0.len() - 1]] {
            ending_at.entry(key(end)).or_default().push(index);
        }
    }

    let mut is_used = vec![false; lines.len()];
    let mut chains = Vec::new();
    for (first, line) in lines.iter().enumerate() {
        if std::mem::replace(&mut is_used[first], true) {
            continue;
        }
        let mut chain = line.0.clone();
        while let Some(&end) = chain.last()
            && let Some(pair @ [_, _]) = ending_at.get(&key(end)).map(Vec::as_slice)
            && let Some(&next) = pair.iter().find(|&&index| !is_used[index])
        {
            is_used[next] = true;
            let vertices = &lines[next].0;
            if vertices[0] == end {
                chain.extend(&vertices[1..]);
            } else {
                chain.extend(vertices.iter().rev().skip(1));
            }
        }
        chains.push(LineString::new(chain));
    }
    chains
}

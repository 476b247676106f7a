//! The areas that points and lines stand for: a point's reported area, and a closed line's inside.

use std::collections::HashMap;
use std::f64::consts::PI;

use geo::{Coord, Destination, Geodesic, LineString, Point, Polygon, Rect};
use serde_json::Value;

use crate::grid::{Bounds, earth};
use crate::input::vector::Feature;

const KM2_PER_HECTARE: f64 = 0.01;
/// The attributes that report an area, each with its unit in km². The first four are WDPA's.
const AREA_FIELDS: [(&str, f64); 8] = [
    ("rep_area", 1.0),
    ("rep_m_area", 1.0),
    ("gis_area", 1.0),
    ("gis_m_area", 1.0),
    ("area_km2", 1.0),
    ("area_sqkm", 1.0),
    ("area_ha", KM2_PER_HECTARE),
    ("hectares", KM2_PER_HECTARE),
];
/// No protected area comes near this size, so a larger figure is a mark or in another unit.
const MAX_AREA_KM2: f64 = 1e7;
/// A polygon of this many sides has the area of its circle to within 0.05 %.
const CIRCLE_SIDES: u32 = 128;
/// A line that is drawn by hand may miss its own start by this share of its length.
const MAX_GAP_SHARE: f64 = 0.01;
/// A ring has three corners at least, and its start again.
const MIN_RING_VERTICES: usize = 4;

/// The circle that a point with a reported area stands for.
pub(super) struct Circle {
    pub(super) outline: Polygon,
    pub(super) area_km2: f64,
}

/// A circle for each point of a feature that reports an area. Its points share the area equally.
pub(super) fn circles(feature: &Feature) -> Vec<Circle> {
    if feature.points.is_empty() || !feature.polygons.is_empty() {
        return Vec::new();
    }
    let Some(total_km2) = reported_km2(feature) else {
        return Vec::new();
    };

    let area_km2 = total_km2 / feature.points.len() as f64;
    let radius_km = (area_km2 / PI).sqrt();
    let circle = |&centre: &Point| Circle {
        outline: circle_around(centre, radius_km),
        area_km2,
    };
    feature.points.iter().map(circle).collect()
}

fn reported_km2(feature: &Feature) -> Option<f64> {
    AREA_FIELDS.iter().find_map(|&(name, unit_km2)| {
        let area = match feature.field(name)? {
            Value::String(text) => text.trim().parse().ok()?,
            other => other.as_f64()?,
        };
        let area_km2 = area * unit_km2;
        (area_km2 > 0.0 && area_km2 <= MAX_AREA_KM2).then_some(area_km2)
    })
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
    let (mut rings, open): (Vec<LineString>, Vec<LineString>) = drawn.cloned().partition(closes);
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
    line.0.len() >= MIN_RING_VERTICES && gap_deg <= MAX_GAP_SHARE * length_deg
}

/// Joins lines wherever exactly two ends meet. Where more meet, they are a network.
fn chains(lines: &[LineString]) -> Vec<LineString> {
    let key = |vertex: Coord| [vertex.x.to_bits(), vertex.y.to_bits()];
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

//! Polygons in the packed form that `grids/lakes.py` describes.

use geo::{Coord, LineString, Polygon};

const STEPS_PER_DEGREE: f64 = 1000.0;

/// The steps east and north from each vertex of a ring to the next.
type RingSteps = Vec<[i32; 2]>;

/// Unpacks a list of polygons that is built into the program.
pub(crate) fn unpack_polygons(bytes: &[u8]) -> Vec<Polygon> {
    let stored: Vec<Vec<RingSteps>> =
        postcard::from_bytes(bytes).expect("the built-in outlines are whole");

    let mut polygons = Vec::with_capacity(stored.len());
    for rings in &stored {
        let mut rings = rings.iter().map(|steps| ring(steps));
        if let Some(exterior) = rings.next() {
            polygons.push(Polygon::new(exterior, rings.collect()));
        }
    }
    polygons
}

pub(super) fn degrees(steps: i32) -> f64 {
    f64::from(steps) / STEPS_PER_DEGREE
}

fn ring(steps: &[[i32; 2]]) -> LineString {
    let mut east = 0;
    let mut north = 0;
    let mut vertices = Vec::with_capacity(steps.len() + 1);
    for [step_east, step_north] in steps {
        east += step_east;
        north += step_north;
        vertices.push(Coord {
            x: degrees(east),
            y: degrees(north),
        });
    }
    LineString(vertices)
}

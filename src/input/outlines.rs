//! The outlines that are built in: Natural Earth's lakes, lagoons and Caspian Sea, at 1:10 million.
//!
//! `grids/lakes.py` cuts the files, and describes their format.

use std::sync::LazyLock;

use geo::{Coord, LineString, Polygon};

const STEPS_PER_DEGREE: f64 = 1000.0;

pub(crate) static LAKES: LazyLock<Vec<Polygon>> =
    LazyLock::new(|| decode(include_bytes!("../../grids/lakes.bin")));

/// The parts of the ocean that lie behind a narrow mouth.
pub(crate) static LAGOONS: LazyLock<Vec<Polygon>> =
    LazyLock::new(|| decode(include_bytes!("../../grids/lagoons.bin")));

pub(super) static CASPIAN: LazyLock<Vec<Polygon>> =
    LazyLock::new(|| decode(include_bytes!("../../grids/caspian.bin")));

/// The steps east and north from each vertex of a ring to the next.
type RingSteps = Vec<[i32; 2]>;

fn decode(bytes: &[u8]) -> Vec<Polygon> {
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

fn ring(steps: &[[i32; 2]]) -> LineString {
    let mut east = 0;
    let mut north = 0;
    let mut vertices = Vec::with_capacity(steps.len() + 1);
    for [step_east, step_north] in steps {
        east += step_east;
        north += step_north;
        vertices.push(Coord {
            x: f64::from(east) / STEPS_PER_DEGREE,
            y: f64::from(north) / STEPS_PER_DEGREE,
        });
    }
    LineString(vertices)
}

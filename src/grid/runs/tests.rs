use super::{Connectivity, RunLengthMask, encode};
use crate::grid::{FractionalIndex, Window};

/// The mask of the cells marked `#` in a picture whose rows are parted by spaces.
fn drawn(picture: &str) -> RunLengthMask {
    let mut rows = Vec::new();
    for row in picture.split(' ') {
        rows.push(encode(row.as_bytes(), |&cell| cell == b'#'));
    }
    RunLengthMask { rows }
}

fn vertex(column: f64, row: f64) -> FractionalIndex {
    FractionalIndex { column, row }
}

fn square(low: f64, high: f64) -> Vec<FractionalIndex> {
    vec![
        vertex(low, low),
        vertex(high, low),
        vertex(high, high),
        vertex(low, high),
        vertex(low, low),
    ]
}

fn rasterised(rings: Vec<Vec<FractionalIndex>>) -> RunLengthMask {
    let window = Window {
        columns: 0..5,
        rows: 0..3,
    };
    let mut mask = RunLengthMask::empty(window.height());
    mask.add_polygon(&window, rings.into_iter());
    mask.normalise();
    mask
}

#[test]
fn components_join_by_side_corner_or_seam_as_asked() {
    let mask = drawn("#.#.# #.#.# ###.. ...#.");
    let count = |connectivity, lap_width| mask.components(connectivity, lap_width).count();

    assert_eq!(count(Connectivity::Sides, None), 3);
    assert_eq!(count(Connectivity::SidesAndCorners, None), 2);
    assert_eq!(count(Connectivity::SidesAndCorners, Some(5)), 1);
}

#[test]
fn a_polygon_covers_the_centres_inside_it() {
    let with_hole = vec![square(-0.5, 2.5), square(0.5, 1.5)];
    assert_eq!(rasterised(with_hole), drawn("###.. #.#.. ###.."));

    let bow_tie = vec![
        vertex(-0.5, -0.5),
        vertex(4.5, 2.5),
        vertex(4.5, -0.5),
        vertex(-0.5, 2.5),
        vertex(-0.5, -0.5),
    ];
    assert_eq!(rasterised(vec![bow_tie]), drawn("#...# ##### #...#"));
}

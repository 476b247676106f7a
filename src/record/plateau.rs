//! The plateau that rounding makes where a smooth series turns, as sunshine does at a solstice.

use std::ops::Range;

/// This many steps on each side of a plateau show the resolution of the series.
const NEARBY_STEPS: usize = 48;
/// A change of less than this many times the resolution is one step of it.
const ONE_STEP: f64 = 1.5;
/// A turning point is approached by this many changes of one step or none.
const GENTLE_CHANGES: usize = 3;
/// A rounded parabola holds the next value for at least a fifth as long as its top one. This
/// ratio leaves room for flatter curves.
const MAX_PLATEAU_PER_SHOULDER: usize = 10;

/// Whether `values` enter and leave a `run` of one value as a smooth curve does once it is rounded.
pub(super) fn is_rounded_turn(values: &[f64], run: &Range<usize>) -> bool {
    // Each side starts on the plateau, and leads away from it.
    let before = values[..=run.start].iter().rev().take(NEARBY_STEPS);
    let after = values[run.end - 1..].iter().take(NEARBY_STEPS);
    let mut sides: Vec<Vec<f64>> = vec![before.copied().collect(), after.copied().collect()];
    sides.retain(|side| side.len() > 1);

    let all_changes = sides.iter().flat_map(|side| changes(side));
    let resolution = all_changes.filter(|&it| it > 0.0).fold(f64::MAX, f64::min);
    let is_gentle = |side: &Vec<f64>| {
        let mut nearest = changes(side).take(GENTLE_CHANGES);
        nearest.all(|change| change < ONE_STEP * resolution)
    };
    // Where the record ends on a plateau, only the one side's shape tells it from a stall.
    let has_shoulder = |side: &Vec<f64>| {
        let shoulder = side[1..].iter().take_while(|&&value| value == side[1]);
        shoulder.count() * MAX_PLATEAU_PER_SHOULDER >= run.len()
    };
    let turns = matches!(&sides[..], [before, after] if before[1] == after[1]);
    sides.iter().all(is_gentle) && (turns || sides.iter().all(has_shoulder))
}

fn changes(values: &[f64]) -> impl Iterator<Item = f64> {
    values.windows(2).map(|pair| (pair[1] - pair[0]).abs())
}

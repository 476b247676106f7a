//! Picking a sample without random numbers.

/// Its multiples fall evenly between 0 and 1, and in step with no period.
const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;

/// The index below `count` that a sample takes at its `turn`.
///
/// The first turns already spread over all the indices, and keep to no hour of the day or column
/// of a grid. Two turns may give the same index.
pub(crate) fn scattered_index(turn: usize, count: usize) -> usize {
    ((turn as f64 * GOLDEN_RATIO).fract() * count as f64) as usize
}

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

/// About `wanted` different indices below `count`, in order, or all of them if they are no more.
pub(crate) fn scattered_indices(wanted: usize, count: usize) -> Vec<usize> {
    if count <= wanted {
        return (0..count).collect();
    }
    let mut indices = Vec::from_iter((0..wanted).map(|turn| scattered_index(turn, count)));
    indices.sort_unstable();
    indices.dedup();
    indices
}

/// `wanted` pairs of a column and a row, or all of them if they are no more.
///
/// The first pairs of a sample already spread over the whole rectangle.
pub(crate) fn scattered_pairs(wanted: usize, width: usize, height: usize) -> Vec<[usize; 2]> {
    /// The inverse powers of the plastic number do in a plane what the golden ratio does on a line.
    const STRIDES: [f64; 2] = [0.754_877_666_246_693, 0.569_840_290_998_053];

    if width * height <= wanted {
        let pair = |index| [index % width, index / width];
        return (0..width * height).map(pair).collect();
    }
    let pair = |turn: usize| {
        let [east, north] = STRIDES.map(|stride| (0.5 + turn as f64 * stride).fract());
        [east * width as f64, north * height as f64].map(|index| index as usize)
    };
    (0..wanted).map(pair).collect()
}

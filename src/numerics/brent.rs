//! Finding a root by Brent's method.

/// A bracket is narrow enough at this share of its ends, which is some hundreds of roundings.
const RELATIVE_TOLERANCE: f64 = 1e-13;
/// Nearer to 0, the tolerance is that of a root of this size. A relative one could not be met.
const MIN_SCALE: f64 = 1e-2;
/// This only stops a search that has gone wrong. A smooth function needs about ten steps.
const MAX_ITERATIONS: usize = 500;

/// The root of `function` between `low` and `high`, if it changes sign there.
pub(crate) fn root(low: f64, high: f64, function: impl FnMut(f64) -> f64) -> Option<f64> {
    let root = roots::find_root_brent(low, high, function, &mut NarrowBracket).ok()?;
    root.is_finite().then_some(root)
}

/// Stops on the width of the bracket. A small value of the function proves nothing, since its unit
/// is not known here.
struct NarrowBracket;

impl roots::Convergency<f64> for NarrowBracket {
    fn is_root_found(&mut self, value: f64) -> bool {
        value == 0.0
    }

    fn is_converged(&mut self, a: f64, b: f64) -> bool {
        let scale = a.abs().max(b.abs()).max(MIN_SCALE);
        (a - b).abs() <= RELATIVE_TOLERANCE * scale
    }

    fn is_iteration_limit_reached(&mut self, iterations: usize) -> bool {
        iterations > MAX_ITERATIONS
    }
}

//! Making an axis from the coordinates that a file stores, in whatever order and convention.

use std::ops::RangeInclusive;

use super::{Axis, EVEN_WITHIN_STEPS, StorageOrder};
use crate::numerics::median;

/// Latitudes outside this are not in degrees. It allows for a last row a little past a pole.
const PLAUSIBLE_LATITUDES: RangeInclusive<f64> = -90.5..=90.5;
/// Longitudes outside this are not in degrees. It allows for a turn beyond either convention.
const PLAUSIBLE_LONGITUDES: RangeInclusive<f64> = -540.0..=720.0;
/// The cell size that is assumed for an axis of one node, if nothing else gives it.
const SINGLE_NODE_STEP_DEG: f64 = 0.1;
/// A gap of more spacings than this is a break in an axis. One missing node would make it two.
const MAX_GAP_STEPS: f64 = 1.5;
/// Even steps close the circle if they add up to 360° to within this share of one.
const CLOSES_WITHIN_STEPS: f64 = 0.25;
/// The relative error that is allowed in coordinates for having been kept in single precision.
const SINGLE_PRECISION_ERROR: f64 = 4.0 * f32::EPSILON as f64;

impl Axis {
    /// The axis of a file's latitudes, which are given in the file's order.
    pub(crate) fn latitude(stored: &[f64]) -> Result<Self, String> {
        if let Some(value) = first_outside(stored, PLAUSIBLE_LATITUDES) {
            return Err(format!("a latitude of {value} is not in degrees"));
        }
        Self::new(stored.to_vec(), false)
    }

    /// The axis of a file's longitudes, which are given in the file's order.
    pub(crate) fn longitude(stored: &[f64]) -> Result<Self, String> {
        if let Some(value) = first_outside(stored, PLAUSIBLE_LONGITUDES) {
            return Err(format!("a longitude of {value} is not in degrees"));
        }

        // Two nodes half the globe apart, or a sorted cut across the seam, only look like a jump.
        // Undoing that would put them out of order.
        let unwrapped = without_jumps(stored);
        if is_rising(&unwrapped) || is_falling(&unwrapped) {
            Self::new(unwrapped, true)
        } else {
            Self::new(stored.to_vec(), true)
        }
    }

    /// Evenly spaced nodes, stored from `first` on by `step`, which may be negative.
    pub(crate) fn even(
        first: f64,
        step: f64,
        len: usize,
        is_longitude: bool,
    ) -> Result<Self, String> {
        let values: Vec<f64> = (0..len).map(|index| first + index as f64 * step).collect();
        let axis = if is_longitude {
            Self::longitude(&values)?
        } else {
            Self::latitude(&values)?
        };
        Ok(axis.or_step(step.abs()))
    }

    /// Nodes at every multiple of `step`. Only the conversions to and from an index are meaningful.
    pub(in crate::grid) fn unbounded(step: f64, is_longitude: bool) -> Self {
        Self {
            first: 0.0,
            step,
            len: 1,
            uneven: None,
            is_longitude,
            wraps: false,
            storage: StorageOrder {
                len: 1,
                reversed: false,
                start: 0,
            },
        }
    }

    /// The same nodes, each `shift_deg` further east or north.
    pub(crate) fn moved(&self, shift_deg: f64) -> Self {
        let moved = |nodes: &[f64]| nodes.iter().map(|node| node + shift_deg).collect();
        Self {
            first: self.first + shift_deg,
            uneven: self.uneven.as_deref().map(moved),
            ..self.clone()
        }
    }

    /// Gives an axis of one node its cell size. Any other axis is left as it is.
    pub(crate) fn or_step(self, step: f64) -> Self {
        if self.len == 1 && step > 0.0 {
            Self { step, ..self }
        } else {
            self
        }
    }

    fn new(mut values: Vec<f64>, is_longitude: bool) -> Result<Self, String> {
        let mut storage = StorageOrder {
            len: values.len(),
            reversed: values.first() > values.last(),
            start: 0,
        };
        if storage.reversed {
            values.reverse();
        }
        if values.is_empty() || !is_rising(&values) {
            return Err("its coordinates are empty, repeated or out of order".to_owned());
        }

        let mut is_global = false;
        if is_longitude {
            match arrange_longitudes(&mut values) {
                LongitudeExtent::Global => is_global = true,
                LongitudeExtent::Regional { start } => storage.start = start,
            }
        }

        let first = values[0];
        let len = values.len();
        let mut step = mean_step(&values);
        let is_even = is_evenly_spaced(&values, step);
        let closes_circle = (step * len as f64 - 360.0).abs() < CLOSES_WITHIN_STEPS * step;
        if is_global && closes_circle {
            // Rounded steps add up to a little more or less than the globe, as in ETOPO5.
            step = 360.0 / len as f64;
        }

        Ok(Self {
            first,
            step,
            len,
            uneven: if is_even { None } else { Some(values.into()) },
            is_longitude,
            wraps: is_global && (closes_circle || !is_even),
            storage,
        })
    }
}

/// How much of the globe some longitudes cover.
enum LongitudeExtent {
    /// They go all the way round.
    Global,
    /// They cover a part, whose western node was at index `start` of the rising longitudes.
    Regional { start: usize },
}

/// Makes one unbroken line from west to east of rising longitudes, with no meridian twice.
fn arrange_longitudes(values: &mut Vec<f64>) -> LongitudeExtent {
    let stored_len = values.len();
    let mut gaps: Vec<f64> = values.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let Some(before_widest) = (0..gaps.len()).max_by(|&a, &b| gaps[a].total_cmp(&gaps[b])) else {
        return LongitudeExtent::Regional { start: 0 };
    };
    let widest_gap = gaps[before_widest];
    let median_gap = median(&mut gaps);

    // A global grid may repeat its first columns at its end.
    let second_lap = values[0] + 360.0 - median_gap / 2.0;
    values.retain(|&value| value < second_lap);
    let closing_gap = values[0] + 360.0 - values[values.len() - 1];

    // A region across the seam of the file's convention may have been sorted, as in 0°, 1°, 358°
    // and 359°. It then starts after its gap.
    if widest_gap > MAX_GAP_STEPS * closing_gap.max(median_gap) && values.len() == stored_len {
        let start = before_widest + 1;
        for value in &mut values[..start] {
            *value += 360.0;
        }
        values.rotate_left(start);
        return LongitudeExtent::Regional { start };
    }

    if closing_gap < MAX_GAP_STEPS * median_gap {
        LongitudeExtent::Global
    } else {
        LongitudeExtent::Regional { start: 0 }
    }
}

/// Moves each longitude by whole turns to within half a turn of the one before it.
fn without_jumps(longitudes: &[f64]) -> Vec<f64> {
    let mut values = longitudes.to_vec();
    for index in 1..values.len() {
        let turns = ((values[index - 1] - values[index]) / 360.0).round();
        values[index] += 360.0 * turns;
    }
    values
}

fn first_outside(values: &[f64], range: RangeInclusive<f64>) -> Option<f64> {
    values.iter().copied().find(|value| !range.contains(value))
}

fn is_rising(values: &[f64]) -> bool {
    values.is_sorted_by(|a, b| a < b)
}

fn is_falling(values: &[f64]) -> bool {
    values.is_sorted_by(|a, b| a > b)
}

fn mean_step(values: &[f64]) -> f64 {
    match values {
        [first, .., last] => (last - first) / (values.len() - 1) as f64,
        _ => SINGLE_NODE_STEP_DEG,
    }
}

fn is_evenly_spaced(values: &[f64], step: f64) -> bool {
    let first = values[0];
    let last = values[values.len() - 1];
    let tolerance = EVEN_WITHIN_STEPS * step + SINGLE_PRECISION_ERROR * first.abs().max(last.abs());
    values
        .iter()
        .enumerate()
        .all(|(index, value)| (value - first - index as f64 * step).abs() <= tolerance)
}

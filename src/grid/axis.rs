//! One coordinate of a grid. However a file orders it, it rises here; longitudes compare modulo
//! 360.

use std::ops::Range;
use std::sync::Arc;

use crate::numerics::{bracket, floor, median, nearest_whole};

/// Coordinates within this share of a step of a straight line are evenly spaced.
const EVEN_WITHIN: f64 = 0.02;
/// A place this near a node, in steps, is on it. Rounding then cannot pick its neighbours.
const ON_NODE: f64 = 1e-7;
/// The cell size of a one-node axis that nothing else tells, in degrees.
const LONE_STEP_DEG: f64 = 0.1;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Axis {
    first: f64,
    /// The mean spacing.
    step: f64,
    len: usize,
    /// The coordinates, where they are not evenly spaced.
    uneven: Option<Arc<[f64]>>,
    is_longitude: bool,
    /// Whether it circles the globe. Every whole number is then a valid index.
    wraps: bool,
    storage: Storage,
}

/// How rising indices map to the file's.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Storage {
    len: usize,
    reversed: bool,
    /// The first node's index, once any reversal is undone.
    start: usize,
}

/// Neighbouring nodes that are neighbours in the file too.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Run {
    /// Where they go among the nodes asked for.
    pub(crate) at: Range<usize>,
    pub(crate) stored: Range<usize>,
    pub(crate) reversed: bool,
}

impl Axis {
    pub(crate) fn latitude(stored: &[f64]) -> Result<Self, String> {
        match stored.iter().find(|value| !(-90.5..=90.5).contains(*value)) {
            Some(value) => Err(format!("a latitude of {value} is not in degrees")),
            None => Self::new(stored.to_vec(), false),
        }
    }

    pub(crate) fn longitude(stored: &[f64]) -> Result<Self, String> {
        if let Some(value) = stored
            .iter()
            .find(|value| !(-540.0..=720.0).contains(*value))
        {
            return Err(format!("a longitude of {value} is not in degrees"));
        }
        let mut values = stored.to_vec();
        for at in 1..values.len() {
            values[at] += 360.0 * ((values[at - 1] - values[at]) / 360.0).round();
        }
        // Two nodes half the globe apart, or a sorted cut across the seam, are no jump to undo.
        let ordered =
            |values: &[f64]| values.is_sorted_by(|a, b| a < b) || values.is_sorted_by(|a, b| a > b);
        Self::new(
            if ordered(&values) {
                values
            } else {
                stored.to_vec()
            },
            true,
        )
    }

    fn new(mut values: Vec<f64>, is_longitude: bool) -> Result<Self, String> {
        let mut storage = Storage {
            len: values.len(),
            reversed: values.first() > values.last(),
            start: 0,
        };
        if storage.reversed {
            values.reverse();
        }
        if values.is_empty() || !values.is_sorted_by(|a, b| a < b) {
            return Err("its coordinates are empty, repeated or out of order".to_owned());
        }
        let mut gaps: Vec<f64> = values.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let widest = (0..gaps.len())
            .max_by(|&a, &b| gaps[a].total_cmp(&gaps[b]))
            .map(|at| (at, gaps[at]));
        let usual = median(&mut gaps);
        let mut wraps = false;
        if is_longitude && let Some((at, widest)) = widest {
            // A global grid may repeat its first columns at its end.
            let round_again = values[0] + 360.0 - usual / 2.0;
            values.retain(|&value| value < round_again);
            let outside = values[0] + 360.0 - values[values.len() - 1];
            if widest > 1.5 * outside.max(usual) && values.len() == storage.len {
                // A cut across the seam of the file's convention, sorted: it starts after its gap.
                storage.start = at + 1;
                values[..=at].iter_mut().for_each(|value| *value += 360.0);
                values.rotate_left(at + 1);
            } else {
                wraps = outside < 1.5 * usual;
            }
        }
        let (first, len) = (values[0], values.len());
        let mut step = if len > 1 {
            (values[len - 1] - first) / (len - 1) as f64
        } else {
            LONE_STEP_DEG
        };
        let slack = EVEN_WITHIN * step
            + 4.0 * f64::from(f32::EPSILON) * first.abs().max(values[len - 1].abs());
        let even = values
            .iter()
            .enumerate()
            .all(|(at, value)| (value - first - at as f64 * step).abs() <= slack);
        let closes = (step * len as f64 - 360.0).abs() < 0.25 * step;
        if wraps && closes {
            // Rounded steps add up to a little more or less than the globe, as in ETOPO5.
            step = 360.0 / len as f64;
        }
        wraps &= closes || !even;
        Ok(Self {
            first,
            step,
            len,
            uneven: (!even).then(|| values.into()),
            is_longitude,
            wraps,
            storage,
        })
    }

    /// Evenly spaced nodes, stored from `first` on by `step`, which may be negative.
    pub(crate) fn even(
        first: f64,
        step: f64,
        len: usize,
        is_longitude: bool,
    ) -> Result<Self, String> {
        let values: Vec<f64> = (0..len).map(|at| first + at as f64 * step).collect();
        let axis = if is_longitude {
            Self::longitude(&values)?
        } else {
            Self::latitude(&values)?
        };
        Ok(axis.or_step(step.abs()))
    }

    /// Nodes at every multiple of `step`, for use by index alone.
    pub(super) fn unbounded(step: f64, is_longitude: bool) -> Self {
        let storage = Storage {
            len: 1,
            reversed: false,
            start: 0,
        };
        Self {
            first: 0.0,
            step,
            len: 1,
            uneven: None,
            is_longitude,
            wraps: false,
            storage,
        }
    }

    /// Gives a one-node axis its cell size.
    pub(crate) fn or_step(self, step: f64) -> Self {
        if self.len == 1 && step > 0.0 {
            Self { step, ..self }
        } else {
            self
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn step(&self) -> f64 {
        self.step
    }

    pub(crate) fn wraps(&self) -> bool {
        self.wraps
    }

    pub(crate) fn is_even(&self) -> bool {
        self.uneven.is_none()
    }

    /// The coordinate of a node. Past the ends the spacing carries on.
    pub(crate) fn at(&self, index: i64) -> f64 {
        let Some(values) = &self.uneven else {
            return self.first + index as f64 * self.step;
        };
        let len = self.len as i64;
        if self.wraps {
            return values[index.rem_euclid(len) as usize] + 360.0 * index.div_euclid(len) as f64;
        }
        let inner = index.clamp(0, len - 2);
        let (low, high) = (values[inner as usize], values[inner as usize + 1]);
        low + (index - inner) as f64 * (high - low)
    }

    /// The fractional index of `value` taken as it stands, inside the axis or not.
    #[inline]
    pub(crate) fn index_of(&self, value: f64) -> f64 {
        let index = match &self.uneven {
            None => (value - self.first) / self.step,
            Some(values) => {
                let laps = if self.wraps {
                    ((value - self.first) / 360.0).floor()
                } else {
                    0.0
                };
                let below =
                    bracket(values, value - 360.0 * laps).0 as i64 + laps as i64 * self.len as i64;
                below as f64 + (value - self.at(below)) / (self.at(below + 1) - self.at(below))
            }
        };
        let node = nearest_whole(index);
        if (index - node).abs() < ON_NODE {
            node
        } else {
            index
        }
    }

    /// A longitude in the axis's own convention: within half a turn of its middle.
    #[inline]
    pub(crate) fn near(&self, value: f64) -> f64 {
        if !self.is_longitude {
            return value;
        }
        let middle = self.first + (self.len - 1) as f64 * self.step / 2.0;
        if (value - middle).abs() < 180.0 {
            value
        } else {
            value - 360.0 * nearest_whole((value - middle) / 360.0)
        }
    }

    /// The fractional index of `value`, or `None` outside the outer cells.
    #[inline]
    pub(crate) fn position(&self, value: f64) -> Option<f64> {
        let index = self.index_of(self.near(value));
        (self.wraps || (-0.5 - ON_NODE..=self.len as f64 - 0.5 + ON_NODE).contains(&index))
            .then_some(index)
    }

    /// The node whose cell holds `value`. An edge belongs to the higher cell.
    #[inline]
    pub(crate) fn nearest(&self, value: f64) -> Option<i64> {
        let index = floor(self.position(value)? + 0.5 + ON_NODE);
        Some(if self.wraps {
            index
        } else {
            index.clamp(0, self.len as i64 - 1)
        })
    }

    /// The nodes from `low` to `high`, and `margin` more on each side, as far as there are any.
    pub(crate) fn window(&self, low: f64, high: f64, margin: i64) -> Range<i64> {
        // Rounded coordinates must not lose a node that lies on the box's edge.
        const SLACK: f64 = 1e-3;
        let between = |shift: f64| {
            let start = (self.index_of(low + shift) - SLACK).ceil() as i64 - margin;
            start..(self.index_of(high + shift) + SLACK).floor() as i64 + 1 + margin
        };
        let len = self.len as i64;
        if self.wraps {
            let nodes = between(0.0);
            return nodes.start..nodes.end.min(nodes.start + len);
        }
        let shifts: &[f64] = if self.is_longitude {
            &[-720.0, -360.0, 0.0, 360.0, 720.0]
        } else {
            &[0.0]
        };
        let parts = shifts
            .iter()
            .map(|&shift| between(shift))
            .map(|nodes| nodes.start.max(0)..nodes.end.min(len));
        parts
            .filter(|nodes| !nodes.is_empty())
            .reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
            .unwrap_or(0..0)
    }

    /// Where `index` falls in `window`, if it does.
    #[inline]
    pub(crate) fn offset_in(&self, window: &Range<i64>, index: i64) -> Option<usize> {
        let offset = index - window.start;
        if window.contains(&index) {
            return Some(offset as usize);
        }
        let offset = offset.rem_euclid(self.len as i64);
        (self.wraps && offset < window.end - window.start).then_some(offset as usize)
    }

    /// A node's index in the file.
    pub(crate) fn stored(&self, index: i64) -> Option<usize> {
        let Storage {
            len,
            reversed,
            start,
        } = self.storage;
        let rising = (self.offset_in(&(0..self.len as i64), index)? + start) % len;
        Some(if reversed { len - 1 - rising } else { rising })
    }

    /// The stretches of the file that hold `indices`. Those that it lacks are left out.
    pub(crate) fn runs(&self, indices: impl Iterator<Item = i64>) -> Vec<Run> {
        let reversed = self.storage.reversed;
        let mut runs: Vec<Run> = Vec::new();
        for (at, stored) in indices
            .enumerate()
            .filter_map(|(at, index)| Some((at, self.stored(index)?)))
        {
            match runs.last_mut().filter(|run| run.at.end == at) {
                Some(run) if !reversed && run.stored.end == stored => {
                    (run.at.end, run.stored.end) = (at + 1, stored + 1)
                }
                Some(run) if reversed && run.stored.start == stored + 1 => {
                    (run.at.end, run.stored.start) = (at + 1, stored)
                }
                _ => runs.push(Run {
                    at: at..at + 1,
                    stored: stored..stored + 1,
                    reversed,
                }),
            }
        }
        runs
    }

    /// The index here of the first node of `other`, if all its nodes lie on this axis's line of
    /// nodes.
    pub(crate) fn offset_of(&self, other: &Self) -> Option<i64> {
        let shift = self.near(other.first) - other.first;
        let offset = self.index_of(other.first + shift).round() as i64;
        let agrees = |index: i64| {
            (self.at(offset + index) - other.at(index) - shift).abs()
                <= 2.0 * EVEN_WITHIN * self.step
        };
        let last = other.len as i64 - 1;
        let all_agree = if self.is_even() && other.is_even() {
            agrees(0) && agrees(last)
        } else {
            (0..=last).all(agrees)
        };
        all_agree.then_some(offset)
    }

    /// The least axis that holds the nodes of both, if they lie on one line of nodes.
    pub(crate) fn union(&self, other: &Self) -> Option<Self> {
        let offset = self.offset_of(other)?;
        let (start, end) = (
            offset.min(0),
            (offset + other.len as i64).max(self.len as i64),
        );
        if self.wraps || end - start == self.len as i64 {
            return Some(self.clone());
        }
        Self::even(
            self.at(start),
            self.step,
            (end - start) as usize,
            self.is_longitude,
        )
        .ok()
        .filter(|_| self.is_even())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stored(axis: &Axis, values: &[f64]) -> Vec<Option<usize>> {
        values
            .iter()
            .map(|&value| axis.stored(axis.nearest(value)?))
            .collect()
    }

    #[test]
    fn every_longitude_convention_finds_the_same_node() {
        for first in [-180.0, 0.0, 20.0] {
            let values: Vec<f64> = (0..=36).map(|at| first + 10.0 * f64::from(at)).collect();
            let axis = Axis::longitude(&values).unwrap();
            assert!(axis.wraps() && axis.len() == 36);
            for lon in [-100.0, -1.0, 14.0, 179.0, 260.0] {
                let found = values[axis.stored(axis.nearest(lon).unwrap()).unwrap()];
                assert!(
                    (found - lon + 4.5).rem_euclid(360.0) < 9.0,
                    "{lon} found {found}"
                );
            }
        }
    }

    #[test]
    fn a_cut_across_a_seam_is_one_stretch() {
        let jumping = Axis::longitude(&[178.0, 179.0, -180.0, -179.0]).unwrap();
        assert_eq!(
            stored(&jumping, &[179.0, 181.0, -178.0, 0.0]),
            [Some(1), Some(3), None, None]
        );
        let sorted = Axis::longitude(&[0.0, 1.0, 358.0, 359.0]).unwrap();
        assert!(sorted.is_even());
        assert_eq!(
            stored(&sorted, &[-2.0, -1.0, 1.0, 180.0]),
            [Some(2), Some(3), Some(1), None]
        );
        assert_eq!(sorted.runs(sorted.window(-2.0, 1.0, 0)).len(), 2);
    }

    #[test]
    fn rounded_coordinates_are_even_and_uneven_ones_are_kept() {
        let rounded: Vec<f64> = (0..500)
            .map(|at| f64::from((240.48 + 0.08 * f64::from(at)) as f32))
            .collect();
        assert!(Axis::longitude(&rounded).unwrap().is_even());
        let uneven = Axis::latitude(&[10.0, 6.0, 2.0, 1.0, 0.0]).unwrap();
        assert_eq!(uneven.position(4.0), Some(2.5));
        assert_eq!(stored(&uneven, &[11.9, 12.1]), [Some(0), None]);
    }
}

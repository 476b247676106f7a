//! One coordinate of a grid.
//!
//! However a file orders its coordinates, they rise here, and longitudes compare modulo 360°.

mod build;
mod storage;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::Arc;

use storage::StorageOrder;
pub(crate) use storage::StoredRun;

use super::earth;
use crate::numerics::{bracket, floor, nearest_whole};

/// Coordinates within this share of a step of a straight line are evenly spaced.
const EVEN_WITHIN_STEPS: f64 = 0.02;
/// A place this near a node is on it, so that rounding cannot decide which neighbours it has.
const ON_NODE_STEPS: f64 = 1e-7;
/// A node this far outside a box is in it, so that rounding cannot lose one on the box's edge.
const ON_EDGE_STEPS: f64 = 1e-3;
/// Two indices of one node lie no more laps apart than this, whatever their files' conventions.
const MAX_LAPS: i64 = 3;

/// The longitudes or the latitudes of a grid's nodes, in degrees.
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
    storage: StorageOrder,
}

impl Axis {
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// The mean spacing of its nodes, in degrees.
    pub(crate) fn step(&self) -> f64 {
        self.step
    }

    /// Whether it circles the globe.
    pub(crate) fn wraps(&self) -> bool {
        self.wraps
    }

    pub(crate) fn is_even(&self) -> bool {
        self.uneven.is_none()
    }

    /// The same node's index from 0 to below the length. Unless the axis wraps, that is `index`.
    #[inline]
    pub(crate) fn on_first_lap(&self, index: i64) -> i64 {
        if self.wraps {
            index.rem_euclid(self.len as i64)
        } else {
            index
        }
    }

    /// The amounts by which two indices of one node may differ. Unless it wraps, that is only 0.
    pub(crate) fn lap_shifts(&self) -> impl Iterator<Item = i64> + use<> {
        let max_laps = if self.wraps { MAX_LAPS } else { 0 };
        let len = self.len as i64;
        (-max_laps..=max_laps).map(move |laps| laps * len)
    }

    /// The coordinate of a node. Past the ends the spacing carries on.
    pub(crate) fn at(&self, index: i64) -> f64 {
        let Some(values) = &self.uneven else {
            return self.first + index as f64 * self.step;
        };

        let len = self.len as i64;
        if self.wraps {
            let laps = index.div_euclid(len);
            return values[index.rem_euclid(len) as usize] + 360.0 * laps as f64;
        }

        let interval = index.clamp(0, len - 2);
        let low = values[interval as usize];
        let high = values[interval as usize + 1];
        low + (index - interval) as f64 * (high - low)
    }

    /// The fractional index of `value` taken as it stands, whether it is inside the axis or not.
    #[inline]
    pub(crate) fn index_of(&self, value: f64) -> f64 {
        let index = match &self.uneven {
            None => (value - self.first) / self.step,
            Some(values) => self.uneven_index_of(values, value),
        };

        let node = nearest_whole(index);
        if (index - node).abs() < ON_NODE_STEPS {
            node
        } else {
            index
        }
    }

    fn uneven_index_of(&self, values: &[f64], value: f64) -> f64 {
        let laps = if self.wraps {
            ((value - self.first) / 360.0).floor()
        } else {
            0.0
        };
        let (below_on_lap, ..) = bracket(values, value - 360.0 * laps);
        let below = below_on_lap as i64 + laps as i64 * self.len as i64;

        let low = self.at(below);
        let high = self.at(below + 1);
        below as f64 + (value - low) / (high - low)
    }

    /// A longitude in the axis's own convention, which is within half a turn of its middle.
    ///
    /// A latitude is left as it is.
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

    /// The whole turns, in degrees, that bring `value` into the axis's own convention.
    pub(crate) fn shift_for(&self, value: f64) -> f64 {
        self.near(value) - value
    }

    /// The fractional index of `value`, or `None` outside the outer cells.
    #[inline]
    pub(crate) fn position(&self, value: f64) -> Option<f64> {
        let index = self.index_of(self.near(value));
        let extent = -0.5 - ON_NODE_STEPS..=self.len as f64 - 0.5 + ON_NODE_STEPS;
        (self.wraps || extent.contains(&index)).then_some(index)
    }

    /// The node whose cell holds `value`. An edge belongs to the higher cell.
    #[inline]
    pub(crate) fn nearest(&self, value: f64) -> Option<i64> {
        let index = floor(self.position(value)? + 0.5 + ON_NODE_STEPS);
        if self.wraps {
            Some(index)
        } else {
            Some(index.clamp(0, self.len as i64 - 1))
        }
    }

    /// The nodes from `low` to `high`, and `margin` more on each side, as far as there are any.
    pub(crate) fn window(&self, low: f64, high: f64, margin: i64) -> Range<i64> {
        if self.wraps {
            let nodes = self.indices_between(low, high, margin);
            return nodes.start..nodes.end.min(nodes.start + self.len as i64);
        }

        // A box may meet a regional axis on any turn of the globe, and even at both of its ends.
        let shifts: &[f64] = if self.is_longitude {
            &earth::LONGITUDE_SHIFTS_DEG
        } else {
            &[0.0]
        };
        let mut window = 0..0;
        for shift in shifts {
            let nodes = self.clip(self.indices_between(low + shift, high + shift, margin));
            if nodes.is_empty() {
                continue;
            }
            window = if window.is_empty() {
                nodes
            } else {
                window.start.min(nodes.start)..window.end.max(nodes.end)
            };
        }
        window
    }

    /// The indices from `low` to `high` and `margin` more, whether the axis has such nodes or not.
    fn indices_between(&self, low: f64, high: f64, margin: i64) -> Range<i64> {
        let first = (self.index_of(low) - ON_EDGE_STEPS).ceil() as i64;
        let last = (self.index_of(high) + ON_EDGE_STEPS).floor() as i64;
        first - margin..last + 1 + margin
    }

    /// Those of `indices` at which the axis has nodes.
    pub(crate) fn clip(&self, indices: Range<i64>) -> Range<i64> {
        if self.wraps {
            indices
        } else {
            indices.start.max(0)..indices.end.min(self.len as i64)
        }
    }

    /// Where `index` falls in `window`, if it does on any lap of the globe.
    #[inline]
    pub(crate) fn offset_in(&self, window: &Range<i64>, index: i64) -> Option<usize> {
        let offset = index - window.start;
        if window.contains(&index) {
            return Some(offset as usize);
        }
        let offset = offset.rem_euclid(self.len as i64);
        (self.wraps && offset < window.end - window.start).then_some(offset as usize)
    }

    /// The index here of the first node of `other`, if the two axes are aligned.
    ///
    /// They are if every node of `other` lies on a node of this axis or of its continuation.
    pub(crate) fn offset_of(&self, other: &Self) -> Option<i64> {
        let shift = self.shift_for(other.first);
        let offset = self.index_of(other.first + shift).round() as i64;

        // Each of the two may stray from the even spacing by the usual allowance.
        let tolerance = 2.0 * EVEN_WITHIN_STEPS * self.step;
        let agrees =
            |index: i64| (self.at(offset + index) - other.at(index) - shift).abs() <= tolerance;

        let last = other.len as i64 - 1;
        let is_aligned = if self.is_even() && other.is_even() {
            agrees(0) && agrees(last)
        } else {
            (0..=last).all(agrees)
        };
        is_aligned.then_some(offset)
    }

    /// Whether the two have the same nodes. Two that circle the globe may start at different ones.
    pub(super) fn has_same_nodes(&self, other: &Self) -> bool {
        self.len == other.len
            && self
                .offset_of(other)
                .is_some_and(|offset| offset == 0 || self.wraps)
    }

    /// The shortest axis that holds the nodes of both, if they are aligned.
    pub(crate) fn union(&self, other: &Self) -> Option<Self> {
        let offset = self.offset_of(other)?;
        let start = offset.min(0);
        let end = (offset + other.len as i64).max(self.len as i64);
        let len = (end - start) as usize;

        if self.wraps || len == self.len {
            return Some(self.clone());
        }
        if !self.is_even() {
            return None;
        }
        Self::even(self.at(start), self.step, len, self.is_longitude).ok()
    }
}

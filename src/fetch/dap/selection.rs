//! The nodes of a server's axis that a region needs, and the slices that ask for them.

use std::fmt;
use std::ops::Range;

use crate::grid::Bounds;
use crate::numerics::median;

/// Neighbours that are further apart than this many steps have a node missing between them.
const MAX_GAP_STEPS: f64 = 1.5;
/// A coordinate is at a side of the box if it is this near, which allows for single precision.
const ROUNDING_DEG: f64 = 1e-4;
const FULL_TURN_DEG: f64 = 360.0;
/// No convention puts a longitude further from zero than this.
const MAX_LONGITUDE_DEG: f64 = 720.0;
const MAX_LATITUDE_DEG: f64 = 90.0 + ROUNDING_DEG;

/// One chosen node of an axis.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Node {
    /// Its place on the server's axis.
    pub(super) index: usize,
    /// The server's own number for it, against which replies are checked.
    pub(super) stored: f64,
    /// Its coordinate in the file that is written.
    pub(super) value: f64,
}

/// Nodes of one axis, in the order in which they are wanted.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Selection(pub(super) Vec<Node>);

impl Selection {
    /// Every node of an axis, in the server's order.
    pub(super) fn whole(stored: &[f64]) -> Self {
        let node = |(index, &stored)| Node {
            index,
            stored,
            value: stored,
        };
        Self(stored.iter().enumerate().map(node).collect())
    }

    /// The latitudes within a box and the next one past each side, from south to north.
    pub(super) fn latitudes(stored: &[f64], bounds: &Bounds) -> Result<Self, String> {
        let step = step_of(stored, MAX_LATITUDE_DEG)?;
        let reach = step - ROUNDING_DEG;
        let span = bounds.south - reach..bounds.north + reach;
        let within = Self::whole(stored).filtered(|value| span.contains(&value));
        within.sorted().unbroken(step)
    }

    /// The longitudes within a box and the next one past each side, from west to east.
    ///
    /// They are moved by whole turns to the box's own longitudes, whatever the server's convention.
    pub(super) fn longitudes(stored: &[f64], bounds: &Bounds) -> Result<Self, String> {
        let step = step_of(stored, MAX_LONGITUDE_DEG)?;
        let reach = step - ROUNDING_DEG;
        let west = bounds.west - reach;

        let mut nodes = Self::whole(stored);
        for node in &mut nodes.0 {
            node.value -= FULL_TURN_DEG * ((node.stored - west) / FULL_TURN_DEG).floor();
        }
        let mut within = nodes.filtered(|value| value < bounds.east + reach).sorted();
        // A global axis may repeat its first meridian at its end.
        within
            .0
            .dedup_by(|next, kept| next.value - kept.value < step / 2.0);
        within.unbroken(step)
    }

    /// The levels from the surface down to the first that is deeper than `depth_m`, or to the last.
    pub(super) fn down_to(self, depth_m: f64) -> Self {
        let mut levels = self.sorted();
        let reached = levels.0.partition_point(|level| level.value <= depth_m);
        levels.0.truncate(reached + 1);
        levels
    }

    /// The nodes whose coordinate passes a test.
    pub(crate) fn filtered(&self, is_kept: impl Fn(f64) -> bool) -> Self {
        let nodes = self.0.iter().filter(|node| is_kept(node.value));
        Self(nodes.copied().collect())
    }

    /// The nodes at these places among the chosen ones.
    pub(crate) fn part(&self, places: Range<usize>) -> Self {
        Self(self.0[places].to_vec())
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn values(&self) -> Vec<f64> {
        self.0.iter().map(|node| node.value).collect()
    }

    pub(super) fn sorted(mut self) -> Self {
        self.0.sort_by(|a, b| a.value.total_cmp(&b.value));
        self
    }

    /// Cuts the nodes into evenly spaced runs of at most `max_len`, each of which is one slice.
    pub(super) fn runs(&self, max_len: usize) -> Vec<Run> {
        let stride_at = |place: usize| {
            let next = self.0.get(place + 1)?;
            Some(next.index as isize - self.0[place].index as isize)
        };

        let mut runs = Vec::new();
        let mut start = 0;
        while start < self.len() {
            let stride = stride_at(start).unwrap_or(1);
            let mut end = start + 1;
            while end - start < max_len && stride_at(end - 1) == Some(stride) {
                end += 1;
            }
            runs.push(Run {
                places: start..end,
                lowest: self.0[start].index.min(self.0[end - 1].index),
                stride: if end - start > 1 { stride } else { 1 },
            });
            start = end;
        }
        runs
    }

    fn unbroken(self, step: f64) -> Result<Self, String> {
        if self.0.is_empty() {
            return Err("it does not reach the region".to_owned());
        }
        match self
            .0
            .windows(2)
            .find(|pair| pair[1].value - pair[0].value > MAX_GAP_STEPS * step)
        {
            Some(pair) => Err(format!(
                "it has nothing between {} and {}",
                pair[0].value, pair[1].value
            )),
            None => Ok(self),
        }
    }
}

/// Nodes that follow one another in a selection, and are evenly spaced on the server.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Run {
    /// Their places in the selection.
    pub(super) places: Range<usize>,
    /// The least of their indices on the server.
    lowest: usize,
    /// It is negative where the server has them in the opposite order.
    stride: isize,
}

impl Run {
    /// The run of these neighbouring indices, of which there is at least one.
    pub(super) fn of(indices: Range<usize>) -> Self {
        Self {
            places: 0..indices.len(),
            lowest: indices.start,
            stride: 1,
        }
    }

    pub(super) fn is_reversed(&self) -> bool {
        self.stride < 0
    }
}

/// Writes `[first:stride:last]`. Its last index is included, and servers refuse bare brackets.
impl fmt::Display for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let stride = self.stride.unsigned_abs();
        let highest = self.lowest + stride * (self.places.len() - 1);
        write!(f, "%5B{}:{stride}:{highest}%5D", self.lowest)
    }
}

/// The usual spacing of an axis in degrees, which must rise or fall throughout.
fn step_of(stored: &[f64], max_deg: f64) -> Result<f64, String> {
    if !stored.iter().all(|value| value.abs() <= max_deg) {
        return Err("it is not in degrees".to_owned());
    }
    let is_ordered = stored.is_sorted_by(|a, b| a < b) || stored.is_sorted_by(|a, b| a > b);
    if stored.len() < 2 || !is_ordered {
        return Err("it is too short, or out of order".to_owned());
    }
    let steps = stored.windows(2).map(|pair| (pair[1] - pair[0]).abs());
    Ok(median(&mut steps.collect::<Vec<_>>()))
}

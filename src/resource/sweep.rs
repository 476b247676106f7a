//! Many nodes at once, a step at a time. This is how files store a series, and the processor's
//! vector instructions then work across the nodes, while each node still adds its steps in order.

use std::ops::{Deref, DerefMut};

use super::SeriesChunk;
use crate::numerics::prefetch;
use crate::record::Step;

/// The nodes of a sweep.
pub(crate) const LANES: usize = 128;
const STEPS_AHEAD: usize = 4;

/// A number for each node. Aligned, so that no vector lies across two lines of the processor's
/// cache.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Lanes(pub(crate) [f64; LANES]);

impl Lanes {
    pub(crate) const fn all(value: f64) -> Self {
        Self([value; LANES])
    }

    /// Changes each number in place, given its lane.
    #[inline(always)]
    pub(crate) fn update(&mut self, value: impl Fn(usize, f64) -> f64) {
        for (lane, held) in self.iter_mut().enumerate() {
            *held = value(lane, *held);
        }
    }
}

impl Deref for Lanes {
    type Target = [f64; LANES];

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl DerefMut for Lanes {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

/// Some steps of up to [`LANES`] nodes.
pub(crate) struct Sweep<'a> {
    /// How many times the record has been gone through before.
    pub(crate) pass: usize,
    pub(crate) steps: &'a [Step],
    pub(crate) values: Values<'a>,
}

/// For each of the reduction's quantities.
pub(crate) enum Values<'a> {
    /// Of so many nodes that lie side by side, with each step `stride` on from the last.
    Planes {
        planes: &'a [&'a [f32]],
        nodes: usize,
        stride: usize,
    },
    OfOneNode(&'a [&'a [f64]]),
}

impl<'a> Sweep<'a> {
    pub(super) fn of(
        SeriesChunk {
            pass,
            steps,
            series,
            ..
        }: SeriesChunk<'a>,
    ) -> Self {
        Self {
            pass,
            steps,
            values: Values::OfOneNode(series),
        }
    }

    /// Changes each of `lanes`, given a quantity at the step `at`; that is NaN where there is no
    /// value, or no node.
    #[inline(always)]
    pub(crate) fn apply(
        &self,
        quantity: usize,
        at: usize,
        lanes: &mut Lanes,
        change: impl Fn(f64, f64) -> f64,
    ) {
        match self.values {
            Values::Planes {
                planes,
                nodes: LANES,
                stride,
            } => {
                // The processor does not foresee so long a stride.
                let later = (at + STEPS_AHEAD) * stride;
                planes[quantity]
                    .get(later..later + LANES)
                    .into_iter()
                    .for_each(prefetch);
                let values = &planes[quantity][at * stride..][..LANES];
                lanes.update(|lane, held| change(held, values[lane].into()));
            }
            Values::Planes {
                planes,
                nodes,
                stride,
            } => {
                let values = &planes[quantity][at * stride..][..nodes];
                lanes.update(|lane, held| {
                    change(
                        held,
                        values.get(lane).map_or(f64::NAN, |&value| value.into()),
                    )
                });
            }
            Values::OfOneNode(series) => {
                lanes[0] = change(lanes[0], series[quantity][at]);
                lanes[1..].fill(f64::NAN);
            }
        }
    }

    /// Sets `lanes` to a quantity at the step `at`.
    #[inline(always)]
    pub(crate) fn load(&self, quantity: usize, at: usize, lanes: &mut Lanes) {
        self.apply(quantity, at, lanes, |_, value| value);
    }
}

#[inline(always)]
pub(crate) fn add(sums: &mut Lanes, value: impl Fn(usize) -> f64) {
    sums.update(|lane, sum| sum + value(lane));
}

/// One node's own sums.
pub(crate) fn of_lane(sums: &[Lanes], lane: usize) -> Vec<f64> {
    sums.iter().map(|sum| sum[lane]).collect()
}

/// Lends `work` one node's `sums` as the first lane of each.
pub(super) fn as_lanes(sums: &mut [f64], work: impl FnOnce(&mut [Lanes])) {
    let mut lanes: Vec<Lanes> = sums.iter().map(|&sum| Lanes::all(sum)).collect();
    work(&mut lanes);
    sums.copy_from_slice(&of_lane(&lanes, 0));
}

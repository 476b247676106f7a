//! Reducing many nodes at once, a step at a time.
//!
//! Files store a series with the nodes of a step side by side. A sweep takes them so, with a *lane*
//! for each node, and the processor's vector instructions work across the lanes. Each node still
//! adds its own steps in order, so it gets the same bits as it would alone.

use std::ops::{Deref, DerefMut};

use super::SeriesChunk;
use crate::numerics::prefetch;
use crate::record::Step;

/// A sweep takes this many nodes, so one number for each is a kibibyte.
pub(crate) const LANES: usize = 128;
/// Values are asked for this many steps before they are needed.
const PREFETCH_STEPS: usize = 4;

/// A number for each node of a sweep. It is aligned so that no vector lies across two lines of the
/// processor's cache.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Lanes(pub(crate) [f64; LANES]);

impl Lanes {
    pub(crate) const fn all(value: f64) -> Self {
        Self([value; LANES])
    }

    /// Replaces each number by what `change` makes of its lane and of the number itself.
    #[inline(always)]
    pub(crate) fn update(&mut self, change: impl Fn(usize, f64) -> f64) {
        for (lane, number) in self.iter_mut().enumerate() {
            *number = change(lane, *number);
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

/// The values of a sweep, with one slice for each of the reduction's quantities.
pub(crate) enum Values<'a> {
    /// They are as a grid stores them.
    Planes {
        planes: &'a [&'a [f32]],
        /// This many nodes lie side by side at each step.
        nodes: usize,
        /// Each step starts this many values after the one before.
        stride: usize,
    },
    /// They are the series of a single node, which takes the first lane.
    OfOneNode(&'a [&'a [f64]]),
}

impl<'a> Sweep<'a> {
    pub(super) fn of_one_node(chunk: SeriesChunk<'a>) -> Self {
        Self {
            pass: chunk.pass,
            steps: chunk.steps,
            values: Values::OfOneNode(chunk.series),
        }
    }

    /// Sets `lanes` to the values of a quantity at a step. Both are given by their index. A lane
    /// with no value or no node is NaN.
    #[inline(always)]
    pub(crate) fn load(&self, quantity: usize, step: usize, lanes: &mut Lanes) {
        self.apply(quantity, step, lanes, |_, value| value);
    }

    /// Replaces each of `lanes` by what `combine` makes of it and of the value that
    /// [`load`](Self::load) would give it.
    #[inline(always)]
    pub(crate) fn apply(
        &self,
        quantity: usize,
        step: usize,
        lanes: &mut Lanes,
        combine: impl Fn(f64, f64) -> f64,
    ) {
        match self.values {
            // A full sweep has an arm of its own, since its fixed length lets the loop vectorise.
            Values::Planes {
                planes,
                nodes: LANES,
                stride,
            } => {
                let plane = planes[quantity];

                // The processor does not foresee so long a stride by itself.
                let ahead = (step + PREFETCH_STEPS) * stride;
                if let Some(later_values) = plane.get(ahead..ahead + LANES) {
                    prefetch(later_values);
                }

                let values = &plane[step * stride..][..LANES];
                lanes.update(|lane, number| combine(number, values[lane].into()));
            }
            Values::Planes {
                planes,
                nodes,
                stride,
            } => {
                let values = &planes[quantity][step * stride..][..nodes];
                lanes.update(|lane, number| match values.get(lane) {
                    Some(&value) => combine(number, value.into()),
                    None => combine(number, f64::NAN),
                });
            }
            Values::OfOneNode(series) => {
                lanes[0] = combine(lanes[0], series[quantity][step]);
                lanes[1..].fill(f64::NAN);
            }
        }
    }
}

/// Adds to each of `sums` the `term` of its lane.
#[inline(always)]
pub(crate) fn add(sums: &mut Lanes, term: impl Fn(usize) -> f64) {
    sums.update(|lane, sum| sum + term(lane));
}

/// The sums of the node in one `lane`.
pub(crate) fn of_lane(sums: &[Lanes], lane: usize) -> Vec<f64> {
    sums.iter().map(|sum| sum[lane]).collect()
}

/// Lets `work` change one node's `sums` as if they were the first lane of a sweep.
pub(super) fn in_first_lane(sums: &mut [f64], work: impl FnOnce(&mut [Lanes])) {
    let mut lanes: Vec<Lanes> = sums.iter().map(|&sum| Lanes::all(sum)).collect();
    work(&mut lanes);
    sums.copy_from_slice(&of_lane(&lanes, 0));
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::record::Timeline;
    use crate::testing::seeded;

    const STEPS: usize = 7;
    const STRIDE: usize = LANES + 5;

    /// The plain twin of a sweep that sums its values: it adds up the series of one node.
    fn plain_sum(plane: &[f32], node: usize) -> f64 {
        let mut sum = 0.0;
        for step in 0..STEPS {
            sum += f64::from(plane[step * STRIDE + node]);
        }
        sum
    }

    proptest! {
        #![proptest_config(seeded(12))]

        #[test]
        fn each_lane_gets_the_series_of_its_node(
            plane in prop::collection::vec(-50.0..50.0f32, STEPS * STRIDE),
            nodes in prop_oneof![Just(LANES), 1..LANES],
        ) {
            let sweep = Sweep {
                pass: 0,
                steps: &Timeline::even(STEPS).steps,
                values: Values::Planes { planes: &[&plane], nodes, stride: STRIDE },
            };
            let mut sums = Lanes::all(0.0);
            for step in 0..STEPS {
                sweep.apply(0, step, &mut sums, |sum, value| sum + value);
            }

            for node in 0..nodes {
                prop_assert_eq!(sums[node], plain_sum(&plane, node));
            }
            prop_assert!(sums[nodes..].iter().all(|sum| sum.is_nan()));
        }
    }
}

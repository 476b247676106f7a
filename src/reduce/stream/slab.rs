//! Reading the values of one batch of steps at one block of nodes.

use ndarray::Array3;
use rayon::prelude::*;

use crate::error::Result;
use crate::grid::Window;
use crate::input::{Channel, Series};
use crate::record::{Quantity, Step};

/// The values of some steps at a block of nodes.
pub(super) struct Slab {
    pub(super) steps: Vec<Step>,
    /// Each channel's values by step, row and column, or `None` if the pass does not read it.
    channels: Vec<Option<Array3<f32>>>,
}

impl Slab {
    /// Each channel's values as one slice, in which the nodes of a step lie side by side. The slice
    /// of a channel that was not read is empty.
    pub(super) fn planes(&self) -> Vec<&[f32]> {
        let mut planes = Vec::with_capacity(self.channels.len());
        for channel in &self.channels {
            let plane = channel.as_ref().and_then(|values| values.as_slice());
            planes.push(plane.unwrap_or(&[]));
        }
        planes
    }
}

/// Reads some quantities of a series, each through a channel of its own.
pub(super) struct SlabReader<'a> {
    steps: &'a [Step],
    channels: Vec<Channel<'a>>,
}

impl<'a> SlabReader<'a> {
    pub(super) fn new(series: &'a Series, quantities: &[Quantity]) -> Result<Self> {
        let channels = quantities.iter().map(|&quantity| series.channel(quantity));
        Ok(Self {
            steps: &series.record.timeline.steps,
            channels: channels.collect::<Result<_>>()?,
        })
    }

    /// Reads the `wanted` channels in parallel, at `nodes` and at the steps that `batch` lists.
    pub(super) fn read(&self, nodes: &Window, batch: &[usize], wanted: &[usize]) -> Result<Slab> {
        let read_channel = |(index, channel): (usize, &Channel)| {
            if wanted.contains(&index) {
                channel.read(batch, nodes).map(Some)
            } else {
                Ok(None)
            }
        };

        // Every read is waited for, so that the error that is reported is the same on every run.
        let channels = self.channels.par_iter().enumerate();
        let outcomes: Vec<Result<_>> = channels.map(read_channel).collect();

        Ok(Slab {
            steps: batch.iter().map(|&index| self.steps[index]).collect(),
            channels: outcomes.into_iter().collect::<Result<_>>()?,
        })
    }
}

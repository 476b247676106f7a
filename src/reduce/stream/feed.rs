//! Feeding a slab to the reductions.
//!
//! A reduction takes its values in one of two ways. One that sweeps takes them as they are stored,
//! many nodes at a time. For the others, each node's series is first gathered from the slab.

use std::ops::Range;

use smallvec::SmallVec;

use super::block::NodeBlock;
use super::jobs::Job;
use crate::record::Step;
use crate::resource::SeriesChunk;
use crate::resource::sweep::{LANES, Lanes, Sweep, Values};

/// The series of this many nodes are gathered together. Their values at a step fill a cache line.
pub(super) const GATHER_NODES: usize = 16;
/// This many steps are gathered at a time, so that the series stay in the processor's cache.
const GATHER_STEPS: usize = 256;
/// The series of a reduction with up to this many quantities are listed without allocating.
const INLINE_QUANTITIES: usize = 8;

/// A slab as it is fed to some jobs in one pass.
pub(super) struct Feed<'a> {
    pub(super) block: &'a NodeBlock<'a>,
    pub(super) jobs: Vec<&'a Job<'a>>,
    pub(super) pass: usize,
    pub(super) steps: &'a [Step],
    /// The values of each channel, as `Slab::planes` gives them.
    pub(super) planes: &'a [&'a [f32]],
}

impl Feed<'_> {
    /// Sweeps up to [`LANES`] nodes from `first_node` on, whose sums are `sums`.
    pub(super) fn sweep(&self, first_node: usize, sums: &mut [Lanes]) {
        let block_nodes = self.block.nodes.len();
        for job in &self.jobs {
            let channels = job.channels_in(self.pass).iter();
            let planes: SmallVec<[&[f32]; INLINE_QUANTITIES]> = channels
                .map(|&channel| &self.planes[channel][first_node..])
                .collect();
            let sweep = Sweep {
                pass: self.pass,
                steps: self.steps,
                values: Values::Planes {
                    planes: &planes,
                    nodes: LANES.min(block_nodes - first_node),
                    stride: block_nodes,
                },
            };
            job.reduction.sweep(&sweep, &mut sums[job.sums.clone()]);
        }
    }

    /// Gathers and adds the series of up to [`GATHER_NODES`] nodes from `first_node` on, whose sums
    /// are `sums`.
    pub(super) fn gather(
        &self,
        first_node: usize,
        sums: &mut [f64],
        sums_per_node: usize,
        buffer: &mut GatherBuffer,
    ) {
        let nodes = first_node..first_node + sums.len() / sums_per_node;
        for (part, steps) in self.steps.chunks(GATHER_STEPS).enumerate() {
            let first_step = part * GATHER_STEPS;
            buffer.fill(self, nodes.clone(), first_step..first_step + steps.len());

            for (member, node_sums) in sums.chunks_mut(sums_per_node).enumerate() {
                let node = self.block.node(first_node + member);
                for job in &self.jobs {
                    let channels = job.channels.iter();
                    let series: SmallVec<[&[f64]; INLINE_QUANTITIES]> = channels
                        .map(|&channel| buffer.series(channel, member, steps.len()))
                        .collect();
                    let chunk = SeriesChunk {
                        node,
                        pass: self.pass,
                        steps,
                        series: &series,
                    };
                    job.reduction.add(chunk, &mut node_sums[job.sums.clone()]);
                }
            }
        }
    }
}

/// Room for some steps of a group of nodes, with the steps of each series side by side.
pub(super) struct GatherBuffer {
    /// The series of each member of the group for the first channel, then for the next, and so on.
    values: Vec<f64>,
    /// The distance from one series to the next. It is one more than their length, so that they do
    /// not all fall in the same set of the processor's cache.
    stride: usize,
}

impl GatherBuffer {
    pub(super) fn new(feed: &Feed) -> Self {
        let stride = feed.steps.len().min(GATHER_STEPS) + 1;
        Self {
            values: vec![0.0; feed.planes.len() * GATHER_NODES * stride],
            stride,
        }
    }

    /// Transposes these `nodes` and `steps` of every channel that was read.
    fn fill(&mut self, feed: &Feed, nodes: Range<usize>, steps: Range<usize>) {
        let stride = self.stride;
        let block_nodes = feed.block.nodes.len();
        let channels = self.values.chunks_mut(GATHER_NODES * stride);

        for (plane, gathered) in feed.planes.iter().zip(channels) {
            if plane.is_empty() {
                continue;
            }
            for (position, step) in steps.clone().enumerate() {
                let values = &plane[step * block_nodes..][nodes.clone()];
                for (&value, series) in values.iter().zip(gathered.chunks_mut(stride)) {
                    series[position] = f64::from(value);
                }
            }
        }
    }

    /// The first `steps` values of one channel, for one member of the group.
    fn series(&self, channel: usize, member: usize, steps: usize) -> &[f64] {
        let start = (channel * GATHER_NODES + member) * self.stride;
        &self.values[start..start + steps]
    }
}

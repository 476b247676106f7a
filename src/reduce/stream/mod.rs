//! Running reductions over a gridded record, in the order in which it is stored.
//!
//! A record may be far larger than memory. So its nodes are cut into *blocks*, and its steps into
//! *batches*, both along the edges of the file's chunks. The values of one batch at one block are a
//! *slab*. Each slab is added to the block's running sums while the next one is being read.
//!
//! Every node adds its steps in the stored order, so no result depends on the number of threads or
//! on how the nodes were cut into blocks.

mod block;
mod feed;
mod jobs;
mod partition;
mod slab;
mod sums;

use block::NodeBlock;
use jobs::{Job, Jobs};
use partition::Budget;
pub(crate) use partition::max_bytes;
use slab::{Slab, SlabReader};
use sums::BlockSums;

use crate::error::Result;
use crate::grid::{NodeField, Window};
use crate::input::Series;
use crate::resource::Reduction;

/// Several reductions of one input, fed by one reading of it.
pub(crate) struct Stream<'a> {
    series: &'a Series,
    window: &'a Window,
    /// The water depth at each node of the window. It is empty unless a reduction needs it.
    depths_m: &'a [f32],
    jobs: Jobs<'a>,
    reader: SlabReader<'a>,
}

/// One batch of steps in one pass over the record.
#[derive(Clone, Copy)]
struct Visit<'a> {
    pass: usize,
    /// The indices of the steps in the record.
    batch: &'a [usize],
}

impl<'a> Stream<'a> {
    pub(crate) fn new(
        series: &'a Series,
        window: &'a Window,
        depths_m: &'a [f32],
        reductions: &[&'a dyn Reduction],
    ) -> Result<Self> {
        let jobs = Jobs::new(reductions);
        Ok(Self {
            series,
            window,
            depths_m,
            reader: SlabReader::new(series, &jobs.quantities)?,
            jobs,
        })
    }

    /// The node-steps that [`run`](Self::run) will report.
    pub(crate) fn work(&self) -> u64 {
        let steps = self.series.record.timeline.steps.len();
        (self.window.len() * steps * self.jobs.passes()) as u64
    }

    /// Makes a field for each reduction. `advance` is told of the node-steps as they are done.
    pub(crate) fn run(&self, advance: &(dyn Fn(u64) + Sync)) -> Result<Vec<NodeField>> {
        let mut fields: Vec<NodeField> = self.jobs.iter().map(|job| self.blank(job)).collect();
        let chunks = self.series.stored_order();
        let budget = Budget {
            channels: self.jobs.quantities.len(),
            sums_per_node: self.jobs.sums_per_node,
            chunk_steps: chunks.iter().map(Vec::len).max().unwrap_or(1),
        };

        for nodes in budget.blocks(self.series, self.window) {
            let batches = budget.batches(&chunks, &nodes);
            let block = NodeBlock::new(nodes, self.series, self.window, self.depths_m);
            let sums = self.accumulate(&block, &batches, advance)?;
            sums.finish(&mut fields);
        }
        Ok(fields)
    }

    /// A field for the results of `job`, with no data yet.
    fn blank(&self, job: &Job) -> NodeField {
        NodeField {
            source_grid: self.series.source_grid.clone(),
            window: self.window.clone(),
            per_node: job.shape.results,
            values: vec![f32::NAN; self.window.len() * job.shape.results],
            is_marine: job.shape.source.is_marine(),
        }
    }

    /// Goes through the whole record at one block, once for each pass.
    fn accumulate<'b>(
        &'b self,
        block: &'b NodeBlock,
        batches: &[Vec<usize>],
        advance: &(dyn Fn(u64) + Sync),
    ) -> Result<BlockSums<'b>> {
        let mut visits = Vec::new();
        for pass in 0..self.jobs.passes() {
            visits.extend(batches.iter().map(|batch| Visit { pass, batch }));
        }

        let mut sums = BlockSums::new(block, &self.jobs);
        let mut slab = self.read(block, visits[0])?;
        for (index, visit) in visits.iter().enumerate() {
            // A record that fits in one slab is read once for all its passes.
            if batches.len() > 1
                && let Some(&next_visit) = visits.get(index + 1)
            {
                let (next_slab, ()) = rayon::join(
                    || self.read(block, next_visit),
                    || sums.add(&slab, visit.pass),
                );
                slab = next_slab?;
            } else {
                sums.add(&slab, visit.pass);
            }
            advance((block.nodes.len() * visit.batch.len()) as u64);
        }
        Ok(sums)
    }

    fn read(&self, block: &NodeBlock, visit: Visit) -> Result<Slab> {
        let channels = self.jobs.channels_in(visit.pass);
        self.reader.read(&block.nodes, visit.batch, &channels)
    }
}

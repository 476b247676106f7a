//! The running sums of a block, from their first slab to their results.

use rayon::prelude::*;

use super::block::NodeBlock;
use super::feed::{Feed, GATHER_NODES, GatherBuffer};
use super::jobs::{Job, Jobs};
use super::slab::Slab;
use crate::grid::NodeField;
use crate::resource::sweep::{LANES, Lanes};

/// The running sums of every job at the nodes of one block.
pub(super) struct BlockSums<'a> {
    block: &'a NodeBlock<'a>,
    jobs: &'a Jobs<'a>,
    /// All the sums of the first node, then all those of the next, and so on.
    by_node: Vec<f64>,
    /// The jobs that sweep keep their sums here until the end, for [`LANES`] nodes at a time. It is
    /// empty if none does.
    by_lane: Vec<Lanes>,
}

impl<'a> BlockSums<'a> {
    pub(super) fn new(block: &'a NodeBlock<'a>, jobs: &'a Jobs<'a>) -> Self {
        let nodes = block.nodes.len();
        let lane_groups = if jobs.iter().any(|job| job.shape.sweeps) {
            nodes.div_ceil(LANES)
        } else {
            0
        };
        Self {
            block,
            jobs,
            by_node: vec![0.0; nodes * jobs.sums_per_node],
            by_lane: vec![Lanes::all(0.0); lane_groups * jobs.sums_per_node],
        }
    }

    /// Adds the steps of `slab` to the sums of every job that runs in `pass`.
    pub(super) fn add(&mut self, slab: &Slab, pass: usize) {
        let planes = slab.planes();
        let running = self.jobs.iter().filter(|job| job.runs_in(pass));
        let (sweeping_jobs, gathering_jobs) = running.partition(|job| job.shape.sweeps);

        let gathering = Feed {
            block: self.block,
            jobs: gathering_jobs,
            pass,
            steps: &slab.steps,
            planes: &planes,
        };
        if !gathering.jobs.is_empty() {
            self.add_gathered(&gathering);
        }

        let sweeping = Feed {
            jobs: sweeping_jobs,
            ..gathering
        };
        if !sweeping.jobs.is_empty() {
            self.add_swept(&sweeping);
        }
    }

    fn add_gathered(&mut self, feed: &Feed) {
        let sums_per_node = self.jobs.sums_per_node;
        let groups = self.by_node.par_chunks_mut(GATHER_NODES * sums_per_node);
        groups.enumerate().for_each_init(
            || GatherBuffer::new(feed),
            |buffer, (group, sums)| feed.gather(group * GATHER_NODES, sums, sums_per_node, buffer),
        );
    }

    fn add_swept(&mut self, feed: &Feed) {
        // Each group is a task of its own, so that a thread that has finished reading can take one.
        let groups = self.by_lane.par_chunks_mut(self.jobs.sums_per_node);
        groups
            .enumerate()
            .with_max_len(1)
            .for_each(|(group, sums)| feed.sweep(group * LANES, sums));
    }

    /// Writes each job's results into its own one of `fields`, at the nodes of the block.
    pub(super) fn finish(mut self, fields: &mut [NodeField]) {
        self.collect_lanes();

        let block = self.block;
        for (job, field) in self.jobs.iter().zip(fields) {
            let values_per_row = block.window.width() * job.shape.results;
            let rows = field.values.par_chunks_mut(values_per_row);
            rows.skip(block.row_offset())
                .take(block.nodes.height())
                .enumerate()
                .for_each(|(row, values)| self.finish_row(job, row, values));
        }
    }

    /// Moves the sums of the jobs that sweep to their nodes.
    fn collect_lanes(&mut self) {
        let sums_per_node = self.jobs.sums_per_node;
        for job in self.jobs.iter().filter(|job| job.shape.sweeps) {
            for (node, node_sums) in self.by_node.chunks_mut(sums_per_node).enumerate() {
                let group_sums = &self.by_lane[node / LANES * sums_per_node..];
                for sum in job.sums.clone() {
                    node_sums[sum] = group_sums[sum][node % LANES];
                }
            }
        }
    }

    /// Finishes one `row` of the block, counted from the south. `window_row` holds the job's
    /// results across the whole width of the window.
    fn finish_row(&self, job: &Job, row: usize, window_row: &mut [f32]) {
        let sums_per_node = self.jobs.sums_per_node;
        let results_per_node = job.shape.results;
        let row_start = self.block.row_start(row);
        let block_row = &mut window_row[self.block.column_offset() * results_per_node..];

        let mut results = vec![f64::NAN; results_per_node];
        for column in 0..self.block.nodes.width() {
            let index = row_start + column;
            let sums = &self.by_node[index * sums_per_node..][job.sums.clone()];
            results.fill(f64::NAN);
            job.reduction
                .finish(self.block.node(index), sums, &mut results);

            let stored = &mut block_row[column * results_per_node..];
            for (stored, &result) in stored.iter_mut().zip(&results) {
                *stored = result as f32;
            }
        }
    }
}

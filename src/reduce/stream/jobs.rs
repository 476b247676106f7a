//! How several reductions share the channels that are read and the sums that are kept.

use std::ops::Range;

use crate::record::Quantity;
use crate::resource::{Reduction, ReductionShape};

/// One reduction's place in a shared reading.
pub(super) struct Job<'a> {
    pub(super) reduction: &'a dyn Reduction,
    pub(super) shape: ReductionShape,
    /// The channel of each of its quantities.
    pub(super) channels: Vec<usize>,
    /// Its part of a node's running sums.
    pub(super) sums: Range<usize>,
}

impl Job<'_> {
    pub(super) fn runs_in(&self, pass: usize) -> bool {
        pass < self.shape.passes
    }

    /// The channels that it reads in `pass`.
    pub(super) fn channels_in(&self, pass: usize) -> &[usize] {
        if !self.runs_in(pass) {
            &[]
        } else if pass == 0 {
            &self.channels
        } else {
            &self.channels[..self.channels.len() - self.shape.first_pass_only]
        }
    }
}

/// The reductions that one reading feeds.
pub(super) struct Jobs<'a> {
    jobs: Vec<Job<'a>>,
    /// Every quantity that some job reads, once each. Its index here is its channel.
    pub(super) quantities: Vec<Quantity>,
    /// How many running sums all the jobs together keep for a node.
    pub(super) sums_per_node: usize,
}

impl<'a> Jobs<'a> {
    pub(super) fn new(reductions: &[&'a dyn Reduction]) -> Self {
        let mut jobs = Self {
            jobs: Vec::new(),
            quantities: Vec::new(),
            sums_per_node: 0,
        };
        for &reduction in reductions {
            jobs.push(reduction);
        }
        jobs
    }

    fn push(&mut self, reduction: &'a dyn Reduction) {
        let shape = reduction.shape();
        let quantities = shape.quantities.iter();
        let channels = quantities.map(|&quantity| self.channel(quantity)).collect();

        let first_sum = self.sums_per_node;
        self.sums_per_node += shape.sums;
        self.jobs.push(Job {
            reduction,
            shape,
            channels,
            sums: first_sum..self.sums_per_node,
        });
    }

    /// The channel of `quantity`, which is a new one if no job has asked for it yet.
    fn channel(&mut self, quantity: Quantity) -> usize {
        if let Some(channel) = self.quantities.iter().position(|&known| known == quantity) {
            return channel;
        }
        self.quantities.push(quantity);
        self.quantities.len() - 1
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Job<'a>> {
        self.jobs.iter()
    }

    /// How many times the record must be gone through.
    pub(super) fn passes(&self) -> usize {
        self.iter().map(|job| job.shape.passes).max().unwrap_or(0)
    }

    /// The channels that some job reads in `pass`. One may be listed more than once.
    pub(super) fn channels_in(&self, pass: usize) -> Vec<usize> {
        let channels = self.iter().flat_map(|job| job.channels_in(pass));
        channels.copied().collect()
    }
}

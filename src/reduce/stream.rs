//! Running reductions over a record, in the order in which it is stored.
//!
//! Every node adds its steps in that one order, so no result depends on the threads or on how the
//! nodes were cut into blocks.

use std::ops::Range;

use ndarray::Array3;
use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::grid::{NodeField, Window, earth};
use crate::input::{Channel, Series, Station};
use crate::record::{Quantity, Step};
use crate::resource::sweep::{LANES, Lanes, Sweep, Values};
use crate::resource::{Node, Reduction, ReductionShape, SeriesChunk};

/// The values of one slab, over all quantities, for each thread. Two slabs are in memory at a time.
const SLAB_VALUES_A_THREAD: usize = 2 << 20;
/// A slab may have this many, if a stored chunk does.
const MAX_SLAB_VALUES: usize = 128 << 20;
/// The running sums of one block of nodes.
const BLOCK_SUMS: usize = 16 << 20;
/// Nodes whose series are gathered together: a cache line of each step.
const GROUP_NODES: usize = 16;
/// Steps gathered at a time, so that a group's series stay in the processor's cache.
const GATHER_STEPS: usize = 256;

fn slab_values() -> usize {
    SLAB_VALUES_A_THREAD * rayon::current_num_threads().clamp(2, 32)
}

/// About the most memory that reading a record of so many values takes: two slabs, one in the
/// making, and the sums.
pub(crate) fn max_bytes(values: usize) -> usize {
    4 * 4 * values.min(2 * slab_values()) + values.min(8 * BLOCK_SUMS)
}

/// Reduces the series of one place.
pub(crate) fn reduce_station(
    station: &Station,
    reduction: &dyn Reduction,
    node: Node,
) -> Result<Option<Vec<f64>>> {
    let shape = reduction.shape();
    let missing =
        |quantity| Error::system(format!("{quantity:?} was asked of a series that lacks it"));
    let series = shape
        .quantities
        .iter()
        .map(|&quantity| station.values(quantity).ok_or_else(|| missing(quantity)))
        .collect::<Result<Vec<_>>>()?;
    let (mut sums, mut results) = (vec![0.0; shape.sums], vec![f64::NAN; shape.results]);
    for pass in 0..shape.passes {
        reduction.add(
            SeriesChunk {
                node,
                pass,
                steps: &station.record.timeline.steps,
                series: &series,
            },
            &mut sums,
        );
    }
    reduction.finish(node, &sums, &mut results);
    Ok(Some(results).filter(|results| !results[0].is_nan()))
}

/// One reduction's place in a shared reading.
struct Job<'a> {
    reduction: &'a dyn Reduction,
    shape: ReductionShape,
    /// Which channel each of its quantities is.
    channels: Vec<usize>,
    /// Its part of a node's sums.
    sums: Range<usize>,
}

impl Job<'_> {
    /// The channels that it reads in a pass.
    fn channels_of(&self, pass: usize) -> &[usize] {
        let unread = if pass == 0 {
            0
        } else {
            self.shape.first_pass_only
        };
        if pass < self.shape.passes {
            &self.channels[..self.channels.len() - unread]
        } else {
            &[]
        }
    }
}

/// Several reductions of one input, fed by one reading of it.
pub(crate) struct Stream<'a> {
    series: &'a Series,
    window: &'a Window,
    /// For each node of the window, if a reduction needs them.
    depths_m: &'a [f32],
    channels: Vec<Channel<'a>>,
    jobs: Vec<Job<'a>>,
    sums_per_node: usize,
}

/// Some steps of a block, for each channel that the pass reads.
struct Slab {
    steps: Vec<Step>,
    values: Vec<Option<Array3<f32>>>,
}

impl<'a> Stream<'a> {
    pub(crate) fn new(
        series: &'a Series,
        window: &'a Window,
        depths_m: &'a [f32],
        reductions: &[&'a dyn Reduction],
    ) -> Result<Self> {
        let (mut quantities, mut jobs, mut sums_per_node) = (Vec::<Quantity>::new(), Vec::new(), 0);
        for &reduction in reductions {
            let shape = reduction.shape();
            let mut channel_of = |quantity: &Quantity| {
                quantities
                    .iter()
                    .position(|held| held == quantity)
                    .unwrap_or_else(|| {
                        quantities.push(*quantity);
                        quantities.len() - 1
                    })
            };
            let channels = shape.quantities.iter().map(&mut channel_of).collect();
            let sums = sums_per_node..sums_per_node + shape.sums;
            sums_per_node = sums.end;
            jobs.push(Job {
                reduction,
                shape,
                channels,
                sums,
            });
        }
        let channels = quantities
            .into_iter()
            .map(|quantity| series.channel(quantity))
            .collect::<Result<_>>()?;
        Ok(Self {
            series,
            window,
            depths_m,
            channels,
            jobs,
            sums_per_node,
        })
    }

    fn passes(&self) -> usize {
        self.jobs
            .iter()
            .map(|job| job.shape.passes)
            .max()
            .unwrap_or(0)
    }

    /// The node-steps that [`run`](Self::run) will report.
    pub(crate) fn work(&self) -> u64 {
        (self.window.len() * self.series.record.timeline.steps.len() * self.passes()) as u64
    }

    /// A field for each reduction. `advance` is told of the node-steps done.
    pub(crate) fn run(&self, advance: &(dyn Fn(u64) + Sync)) -> Result<Vec<NodeField>> {
        let field = |job: &Job| NodeField {
            source_grid: self.series.source_grid.clone(),
            window: self.window.clone(),
            per_node: job.shape.results,
            values: vec![f32::NAN; self.window.len() * job.shape.results],
            is_marine: job.shape.source.is_marine(),
        };
        let mut fields: Vec<NodeField> = self.jobs.iter().map(field).collect();
        let chunks = self.series.stored_order();
        for block in self.blocks(chunks.iter().map(Vec::len).max().unwrap_or(1)) {
            let batches = batches(&chunks, slab_values() / (block.len() * self.channels.len()));
            let mut sums = vec![0.0; block.len() * self.sums_per_node];
            let groups = if self.jobs.iter().any(|job| job.shape.sweeps) {
                block.len().div_ceil(LANES)
            } else {
                0
            };
            let mut swept = vec![Lanes::all(0.0); groups * self.sums_per_node];
            let mut slab = self.read(&block, &batches[0], 0)?;
            let mut order = (0..self.passes())
                .flat_map(|pass| batches.iter().map(move |batch| (pass, batch)))
                .peekable();
            while let Some((pass, batch)) = order.next() {
                // A record that fits in one slab is read once for all its passes.
                let following = order.peek().filter(|_| batches.len() > 1);
                let read_next = || {
                    following
                        .map(|(pass, batch)| self.read(&block, batch, *pass))
                        .transpose()
                };
                let (next, ()) = rayon::join(read_next, || {
                    self.add(&block, &slab, pass, &mut sums, &mut swept)
                });
                slab = next?.unwrap_or(slab);
                advance((block.len() * batch.len()) as u64);
            }
            for (at, sums) in sums.chunks_mut(self.sums_per_node).enumerate() {
                for sum in self
                    .jobs
                    .iter()
                    .filter(|job| job.shape.sweeps)
                    .flat_map(|job| job.sums.clone())
                {
                    sums[sum] = swept[at / LANES * self.sums_per_node + sum][at % LANES];
                }
            }
            self.finish(&block, &sums, &mut fields);
        }
        Ok(fields)
    }

    /// Cuts the window between stored chunks, into blocks whose slabs and sums fit in memory.
    fn blocks(&self, chunk_steps: usize) -> Vec<Window> {
        let chunk_nodes = slab_values() / (chunk_steps * self.channels.len());
        let summed_nodes = (BLOCK_SUMS / self.sums_per_node.max(1)).max(1);
        let most_nodes = chunk_nodes.min(summed_nodes);
        let stored = |axis: usize, range: &Range<i64>| {
            let indices: Vec<i64> = range.clone().collect();
            let parts = indices
                .chunk_by(|&a, &b| self.series.chunk_of(axis, a) == self.series.chunk_of(axis, b));
            parts
                .map(|part| part[0]..part[part.len() - 1] + 1)
                .collect::<Vec<_>>()
        };
        let mut blocks = Vec::new();
        for rows in joined(
            stored(1, &self.window.rows),
            most_nodes / self.window.width().max(1),
        ) {
            for columns in joined(
                stored(2, &self.window.columns),
                most_nodes / (rows.end - rows.start) as usize,
            ) {
                // Where even one chunk has too many nodes, it is read more than once.
                let most_rows = (summed_nodes
                    .min(MAX_SLAB_VALUES / (chunk_steps * self.channels.len()))
                    / (columns.end - columns.start) as usize)
                    .max(1);
                let parts = rows
                    .clone()
                    .step_by(most_rows)
                    .map(|start| start..(start + most_rows as i64).min(rows.end));
                blocks.extend(parts.map(|rows| Window {
                    columns: columns.clone(),
                    rows,
                }));
            }
        }
        blocks
    }

    fn read(&self, block: &Window, batch: &[usize], pass: usize) -> Result<Slab> {
        let read = |(at, channel): (usize, &Channel)| {
            let is_used = self
                .jobs
                .iter()
                .any(|job| job.channels_of(pass).contains(&at));
            is_used.then(|| channel.read(batch, block)).transpose()
        };
        // Collected whole, so that the first fault is the same on every run.
        let values: Vec<Result<_>> = self.channels.par_iter().enumerate().map(read).collect();
        let steps = batch
            .iter()
            .map(|&step| self.series.record.timeline.steps[step])
            .collect();
        Ok(Slab {
            steps,
            values: values.into_iter().collect::<Result<_>>()?,
        })
    }

    /// From a block's row as it is read to the same row counted from the south, or back.
    fn turn(&self, block: &Window, row: usize) -> usize {
        if self.series.runs_southward() {
            block.height() - 1 - row
        } else {
            row
        }
    }

    /// A block's node, and its place in the window.
    fn node(&self, block: &Window, at: usize) -> (Node, usize) {
        let (column, row) = (
            block.columns.start + (at % block.width()) as i64,
            block.rows.start + self.turn(block, at / block.width()) as i64,
        );
        let place = (row - self.window.rows.start) as usize * self.window.width()
            + (column - self.window.columns.start) as usize;
        let depth_m = self
            .depths_m
            .get(place)
            .map(|&depth| f64::from(depth))
            .filter(|depth| *depth > 0.0);
        (
            Node {
                lon: earth::wrap(self.series.source_grid.x.at(column)),
                lat: self.series.source_grid.y.at(row),
                depth_m,
            },
            place,
        )
    }

    /// The jobs that sweep keep their sums in `swept`, a group of nodes at a time; the others in
    /// `sums`, by node.
    fn add(&self, block: &Window, slab: &Slab, pass: usize, sums: &mut [f64], swept: &mut [Lanes]) {
        let planes: Vec<&[f32]> = slab
            .values
            .iter()
            .map(|values| {
                values
                    .as_ref()
                    .and_then(|values| values.as_slice())
                    .unwrap_or_default()
            })
            .collect();
        let (sweeping, others): (Vec<&Job>, Vec<&Job>) = self
            .jobs
            .iter()
            .filter(|job| pass < job.shape.passes)
            .partition(|job| job.shape.sweeps);
        if !others.is_empty() {
            self.add_by_node(block, (&slab.steps, &planes), pass, &others, sums);
        }
        swept
            .par_chunks_mut(self.sums_per_node)
            .enumerate()
            .with_max_len(1)
            .for_each(|(group, sums)| {
                for job in &sweeping {
                    let planes: Vec<&[f32]> = job
                        .channels_of(pass)
                        .iter()
                        .map(|&channel| &planes[channel][group * LANES..])
                        .collect();
                    let nodes = LANES.min(block.len() - group * LANES);
                    let values = Values::Planes {
                        planes: &planes,
                        nodes,
                        stride: block.len(),
                    };
                    job.reduction.sweep(
                        &Sweep {
                            pass,
                            steps: &slab.steps,
                            values,
                        },
                        &mut sums[job.sums.clone()],
                    );
                }
            });
    }

    /// Gathers each node's series for the `jobs` that take it whole.
    fn add_by_node(
        &self,
        block: &Window,
        (steps, planes): (&[Step], &[&[f32]]),
        pass: usize,
        jobs: &[&Job],
        sums: &mut [f64],
    ) {
        let stride = steps.len().min(GATHER_STEPS) + 1;
        let buffer = || vec![0.0; planes.len() * GROUP_NODES * stride];
        sums.par_chunks_mut(GROUP_NODES * self.sums_per_node)
            .enumerate()
            .for_each_init(buffer, |gathered, (group, sums)| {
                let (first, count) = (group * GROUP_NODES, sums.len() / self.sums_per_node);
                for (part, steps) in steps.chunks(GATHER_STEPS).enumerate() {
                    for (plane, gathered) in planes
                        .iter()
                        .zip(gathered.chunks_mut(GROUP_NODES * stride))
                        .filter(|(plane, _)| !plane.is_empty())
                    {
                        for step in 0..steps.len() {
                            let values = &plane
                                [(part * GATHER_STEPS + step) * block.len() + first..][..count];
                            values
                                .iter()
                                .zip(gathered.chunks_mut(stride))
                                .for_each(|(&value, series)| series[step] = f64::from(value));
                        }
                    }
                    for (at, sums) in sums.chunks_mut(self.sums_per_node).enumerate() {
                        let node = self.node(block, first + at).0;
                        for job in jobs {
                            let series_of = |&channel: &usize| {
                                &gathered[(channel * GROUP_NODES + at) * stride..][..steps.len()]
                            };
                            let series: smallvec::SmallVec<[&[f64]; 8]> =
                                job.channels.iter().map(series_of).collect();
                            job.reduction.add(
                                SeriesChunk {
                                    node,
                                    pass,
                                    steps,
                                    series: &series,
                                },
                                &mut sums[job.sums.clone()],
                            );
                        }
                    }
                }
            });
    }

    fn finish(&self, block: &Window, sums: &[f64], fields: &mut [NodeField]) {
        for (job, field) in self.jobs.iter().zip(fields) {
            let count = job.shape.results;
            let rows = field
                .values
                .par_chunks_mut(self.window.width() * count)
                .skip((block.rows.start - self.window.rows.start) as usize);
            rows.take(block.height())
                .enumerate()
                .for_each(|(row, stored)| {
                    let (row, per_row) =
                        (self.turn(block, row), block.width() * self.sums_per_node);
                    let sums = &sums[row * per_row..][..per_row];
                    let mut results = vec![0.0; count];
                    for (at, sums) in sums.chunks(self.sums_per_node).enumerate() {
                        let (node, place) = self.node(block, row * block.width() + at);
                        results.fill(f64::NAN);
                        job.reduction
                            .finish(node, &sums[job.sums.clone()], &mut results);
                        let stored = &mut stored[place % self.window.width() * count..];
                        stored
                            .iter_mut()
                            .zip(&results)
                            .for_each(|(stored, &result)| *stored = result as f32);
                    }
                });
        }
    }
}

/// Joins neighbouring ranges for as long as they stay within `most`.
fn joined(mut parts: Vec<Range<i64>>, most: usize) -> Vec<Range<i64>> {
    parts.dedup_by(|next, kept| {
        let fits = next.end - kept.start <= most as i64;
        if fits {
            kept.end = next.end;
        }
        fits
    });
    parts
}

/// Joins chunks of steps for as long as they stay within `most`.
fn batches(chunks: &[Vec<usize>], most: usize) -> Vec<Vec<usize>> {
    let mut batches: Vec<Vec<usize>> = Vec::new();
    for chunk in chunks {
        match batches
            .last_mut()
            .filter(|batch| batch.len() + chunk.len() <= most)
        {
            Some(batch) => batch.extend(chunk),
            None => batches.push(chunk.clone()),
        }
    }
    batches
}

//! One node's part in the means of a cell.
//!
//! The classes say by how much a mean changes between the node and the cell. That change is then
//! applied to the record's exact mean, which cancels most of the classes' own error.

use std::array::from_fn;

use super::classes::SECTORS;
use super::seas::{ClassPacket, Gains};
use super::{CellTables, Correction, Depth, NearshoreMean, RayModel, Seas, WaveClimate};
use crate::numerics::simd::*;

/// A node counts as no more sheltered than this, so that no cell gets over four times its own gain.
const MIN_NODE_GAIN: f32 = 0.25;
/// A point around a node counts by its depth, up to this.
const FULL_WEIGHT_DEPTH_M: f32 = 100.0;
const MONTHS: usize = 12;

/// A node's classes, ready to be brought to cells.
pub(crate) struct NodeWaves<'a> {
    model: &'a RayModel,
    climate: &'a WaveClimate,
    shares: Shares,
    packets: Vec<ClassPacket>,
    /// For each of the plan's means, its functions over the classes as they are at the node.
    at_node: Vec<ClassMeans>,
}

/// The shelter that the wave model has already given a node, which must not be counted twice.
pub(crate) struct NodeGain {
    /// There is one for each packet of classes.
    gains: Vec<Gains>,
    /// From a quarter to 1. A sheltered node says less about the sea outside.
    pub(crate) exposure: f64,
}

/// The classes' shares of the time.
struct Shares {
    by_class: Vec<f32>,
    /// For each sector, the number of classes in it and in those before it.
    sector_ends: [usize; SECTORS],
}

/// The means over a node's classes of some functions of the sea state.
#[derive(Default)]
struct ClassMeans {
    means: Vec<f64>,
    /// Each sector's part of the first mean.
    first_by_sector: [f64; SECTORS],
}

impl<'a> NodeWaves<'a> {
    pub(crate) fn new(
        model: &'a RayModel,
        climate: &'a WaveClimate,
        means: &[&dyn NearshoreMean],
    ) -> Self {
        let classes = &climate.classes;
        let packets = Vec::from_iter(classes.chunks(LANES).map(|it| ClassPacket::new(model, it)));
        let seas = Vec::from_iter(packets.iter().map(|packet| packet.seas));
        let shares = Shares {
            by_class: classes.iter().map(|class| class.share).collect(),
            sector_ends: from_fn(|sector| {
                classes.partition_point(|it| usize::from(it.sector) <= sector)
            }),
        };

        let mut at_node = Vec::new();
        for mean in means {
            let mut values = vec![[0.0; LANES]; mean.corrections().len() * seas.len()];
            mean.evaluate(&seas, Depth::OfNode(climate), &mut values);
            let mut class_means = ClassMeans::default();
            class_means.set(&shares, &values);
            at_node.push(class_means);
        }
        Self {
            model,
            climate,
            shares,
            packets,
            at_node,
        }
    }

    /// The node's own gain: the mean of those of some `points`. Each is a cell's depth, with its
    /// tables unless it is open.
    pub(crate) fn own_gain(&self, points: &[(f32, Option<&CellTables>)]) -> NodeGain {
        let mut gains = vec![Gains::OPEN; self.packets.len()];
        if points.iter().any(|(_, tables)| tables.is_some()) {
            for (own, packet) in gains.iter_mut().zip(&self.packets) {
                *own = dispatch!(Level::new(), simd => mean_gains(simd, packet, points));
            }
        }

        let mut power = 0.0;
        let mut power_outside = 0.0;
        for (index, class) in self.climate.classes.iter().enumerate() {
            let own = f64::from(class.share * class.height_m.powi(2) * class.period_s);
            power += own;
            power_outside += own / f64::from(gains[index / LANES].energy[index % LANES]);
        }
        let is_sheltered = power < power_outside;
        NodeGain {
            gains,
            exposure: if is_sheltered {
                power / power_outside
            } else {
                1.0
            },
        }
    }

    /// Sets the seas of a cell to what the classes become there.
    #[inline(always)]
    fn bring_to<S: Simd>(&self, simd: S, own: &NodeGain, cell: &mut CellAtHand) {
        cell.seas.clear();
        for (packet, own) in self.packets.iter().zip(&own.gains) {
            let gains = match cell.tables {
                Some(tables) => packet.gains(simd, tables, cell.depth_m),
                None => Gains::OPEN,
            };
            cell.seas
                .push(packet.at_cell(simd, self.model, [&gains, own], cell.depth_m));
        }
    }
}

#[inline(always)]
fn mean_gains<S: Simd>(
    simd: S,
    packet: &ClassPacket,
    points: &[(f32, Option<&CellTables>)],
) -> Gains {
    let mut energy = [0.0; LANES];
    let mut power = [0.0; LANES];
    let mut total_weight = 0.0;
    for &(depth_m, tables) in points {
        let gains = match tables {
            Some(tables) => packet.gains(simd, tables, depth_m),
            None => Gains::OPEN,
        };
        let weight = depth_m.min(FULL_WEIGHT_DEPTH_M);
        total_weight += weight;
        for lane in 0..LANES {
            energy[lane] += weight * gains.energy[lane];
            power[lane] += weight * gains.power[lane];
        }
    }

    let period_ratio = |lane: usize| match power[lane] > 0.0 {
        true => power[lane] / energy[lane],
        false => 1.0,
    };
    let kept_energy = energy.map(|energy| (energy / total_weight).max(MIN_NODE_GAIN));
    Gains {
        energy: kept_energy,
        power: from_fn(|lane| kept_energy[lane] * period_ratio(lane)),
        ..Gains::OPEN
    }
}

impl ClassMeans {
    /// `values` holds the first function of every class, then the second, and so on.
    fn set(&mut self, shares: &Shares, values: &[Lanes]) {
        let count = shares.by_class.len();
        let (first, others) = values
            .as_flattened()
            .split_at(count.next_multiple_of(LANES));
        self.first_by_sector = [0.0; SECTORS];
        let mut start = 0;
        for (sum, &end) in self.first_by_sector.iter_mut().zip(&shares.sector_ends) {
            *sum = dot(&shares.by_class[start..end], &first[start..end]);
            start = end;
        }

        self.means.clear();
        self.means.push(self.first_by_sector.iter().sum());
        let others = others.chunks(first.len());
        self.means
            .extend(others.map(|values| dot(&shares.by_class, &values[..count])));
    }
}

/// The sum of the products of two lists. Four partial sums let the processor work on all at once.
#[inline(always)]
fn dot(shares: &[f32], values: &[f32]) -> f64 {
    let (share_fours, last_shares) = shares.as_chunks::<4>();
    let (value_fours, last_values) = values.as_chunks::<4>();
    let mut sums = [0.0; 4];
    for (shares, values) in share_fours.iter().zip(value_fours) {
        sums = from_fn(|index| sums[index] + shares[index] * values[index]);
    }
    let rest = last_shares
        .iter()
        .zip(last_values)
        .map(|(share, value)| share * value);
    f64::from((sums[0] + sums[1]) + (sums[2] + sums[3]) + rest.sum::<f32>())
}

/// The cell whose means are being summed, and the seas of the last node that was brought to it.
struct CellAtHand<'a> {
    depth_m: f32,
    /// It is `None` for an open cell.
    tables: Option<&'a CellTables>,
    seas: Vec<Seas>,
}

/// Sums the nodes' parts in the results of one cell after another.
pub(crate) struct CellSum<'a> {
    means: &'a [&'a dyn NearshoreMean],
    corrections: Vec<Vec<Correction>>,
    /// The hours of the record in each month.
    month_hours: [f64; MONTHS],
    cell: CellAtHand<'a>,
    values: Vec<Lanes>,
    at_cell: ClassMeans,
    /// For each mean, the weighted sums of all its reduction's results.
    sums: Vec<Vec<f64>>,
    total_weight: f64,
}

impl<'a> CellSum<'a> {
    pub(crate) fn new(means: &'a [&'a dyn NearshoreMean], month_hours: [f64; MONTHS]) -> Self {
        Self {
            means,
            corrections: means.iter().map(|mean| mean.corrections()).collect(),
            month_hours,
            cell: CellAtHand {
                depth_m: 0.0,
                tables: None,
                seas: Vec::new(),
            },
            values: Vec::new(),
            at_cell: ClassMeans::default(),
            sums: vec![Vec::new(); means.len()],
            total_weight: 0.0,
        }
    }

    /// Forgets the last cell. An open cell has no `tables`.
    pub(crate) fn begin(&mut self, depth_m: f32, tables: Option<&'a CellTables>) {
        self.cell.depth_m = depth_m;
        self.cell.tables = tables;
        self.sums.iter_mut().for_each(Vec::clear);
        self.total_weight = 0.0;
    }

    /// Adds a node whose waves reach the cell as they are. `exact` has its results for each mean.
    pub(crate) fn add_unchanged(&mut self, weight: f64, exact: &[Vec<f64>]) {
        self.total_weight += weight;
        for (sums, exact) in self.sums.iter_mut().zip(exact) {
            sums.resize(exact.len(), 0.0);
            for (sum, result) in sums.iter_mut().zip(exact) {
                *sum += weight * result;
            }
        }
    }

    /// Adds a node with its `weight` in the interpolation.
    pub(crate) fn add(
        &mut self,
        weight: f64,
        exact: &[Vec<f64>],
        node: &NodeWaves,
        own: &NodeGain,
    ) {
        dispatch!(Level::new(), simd => node.bring_to(simd, own, &mut self.cell));
        let seas = &self.cell.seas;
        let weight = weight * own.exposure;
        self.total_weight += weight;

        for (index, mean) in self.means.iter().enumerate() {
            let corrections = &self.corrections[index];
            self.values
                .resize(corrections.len() * seas.len(), [0.0; LANES]);
            mean.evaluate(seas, Depth::OfCell(self.cell.depth_m), &mut self.values);
            self.at_cell.set(&node.shares, &self.values);

            let (exact, at_node) = (&exact[index], &node.at_node[index]);
            let corrected = |result: usize| match corrections.get(result) {
                Some(it) => it.apply(
                    exact[result],
                    at_node.means[result],
                    self.at_cell.means[result],
                ),
                None => exact[result],
            };
            let first_month = exact.len() - MONTHS;
            let months = Months {
                exact: &exact[first_month..],
                hours: &self.month_hours,
                climate: node.climate,
            };
            let months = months.at_cell(exact[0], corrected(0), at_node, &self.at_cell);

            let sums = &mut self.sums[index];
            sums.resize(exact.len(), 0.0);
            for (sum, result) in sums
                .iter_mut()
                .zip((0..first_month).map(corrected).chain(months))
            {
                *sum += weight * result;
            }
        }
    }

    /// Appends the cell's results: all those of the first mean's reduction, then the next one's.
    pub(crate) fn finish(&self, results: &mut Vec<f32>) {
        for (sums, corrections) in self.sums.iter().zip(&self.corrections) {
            for (index, sum) in sums.iter().enumerate() {
                let is_month = index >= sums.len() - MONTHS;
                let correction = corrections.get(if is_month { 0 } else { index });
                let max = correction.map_or(f64::INFINITY, |correction| correction.max());
                let result = sum / self.total_weight;
                results.push(if result > max { max } else { result } as f32);
            }
        }
    }
}

/// A node's monthly means. That of a month with no step is NaN.
struct Months<'a> {
    exact: &'a [f64],
    hours: &'a [f64; MONTHS],
    climate: &'a WaveClimate,
}

impl Months<'_> {
    /// Changes each month as its own directions change, and then scales all to the cell's year.
    fn at_cell(
        &self,
        exact_year: f64,
        year: f64,
        at_node: &ClassMeans,
        at_cell: &ClassMeans,
    ) -> [f64; MONTHS] {
        let year_ratio = year / exact_year;
        let sector_ratios: [f64; SECTORS] =
            from_fn(|sector| match at_node.first_by_sector[sector] {
                0.0 => year_ratio,
                part => at_cell.first_by_sector[sector] / part,
            });
        let months: [f64; MONTHS] = from_fn(|month| {
            let shares = self.climate.sectors_by_month[month].iter();
            let terms = shares.zip(sector_ratios);
            self.exact[month]
                * terms
                    .map(|(&share, ratio)| f64::from(share) * ratio)
                    .sum::<f64>()
        });

        let scale = year_ratio * self.total(self.exact) / self.total(&months);
        if scale.is_finite() {
            return months.map(|month| scale * month);
        }
        // The node yields nothing, or nothing of it arrives, so the months cannot be told apart.
        from_fn(|month| {
            if self.exact[month].is_nan() {
                f64::NAN
            } else {
                year
            }
        })
    }

    fn total(&self, means: &[f64]) -> f64 {
        let terms = means.iter().zip(self.hours);
        let terms = terms.map(|(mean, hours)| mean * hours);
        terms.filter(|term| !term.is_nan()).sum()
    }
}

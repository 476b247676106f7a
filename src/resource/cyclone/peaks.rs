//! The strongest wind of each storm at each node.

use rayon::prelude::*;

use super::STORM_M_S;
use super::basin::Basin;
use super::lattice::{NodeBox, degrees, indices_around};
use super::track::{Storm, Surroundings};
use super::vortex::Vortex;
use crate::grid::NodeIndex;
use crate::grid::earth::MEAN_KM_PER_DEGREE;

/// The storms are worked on in batches of this many, each with one map of the nodes.
const STORMS_PER_BATCH: usize = 64;

/// One storm's strongest 1-minute wind at one node.
#[derive(Debug, Clone, Copy)]
pub(super) struct NodePeak {
    /// The node's place in its box.
    node: u32,
    pub(super) wind_m_s: f32,
    pub(super) basin: Basin,
}

/// The peaks of storm force or more at the nodes of a box.
pub(super) struct Peaks {
    pub(super) nodes: NodeBox,
    /// They are in order of node, and then of storm.
    peaks: Vec<NodePeak>,
    /// Where each node's peaks start, and last where they all end.
    starts: Vec<usize>,
}

impl Peaks {
    pub(super) fn new(storms: &[Storm], nodes: NodeBox) -> Self {
        let batches = storms.par_chunks(STORMS_PER_BATCH);
        let mut peaks: Vec<NodePeak> = batches
            .flat_map_iter(|batch| peaks_of(batch, nodes))
            .collect();
        // The sort is stable, so sums over a node's peaks do not depend on the threads or the box.
        peaks.par_sort_by_key(|peak| peak.node);

        let mut starts = vec![0; nodes.len() + 1];
        for peak in &peaks {
            starts[peak.node as usize + 1] += 1;
        }
        for index in 0..nodes.len() {
            starts[index + 1] += starts[index];
        }
        Self {
            nodes,
            peaks,
            starts,
        }
    }

    /// Those of the node that the box stores at `index`.
    pub(super) fn at(&self, index: usize) -> &[NodePeak] {
        &self.peaks[self.starts[index]..self.starts[index + 1]]
    }
}

fn peaks_of(storms: &[Storm], nodes: NodeBox) -> Vec<NodePeak> {
    let surroundings = Surroundings::of(nodes.bounds());
    let mut swath = Swath {
        nodes,
        winds_m_s: vec![0.0; nodes.len()],
        reached: Vec::new(),
    };

    let mut peaks = Vec::new();
    for storm in storms {
        for step in storm.steps(surroundings) {
            swath.add(&step.vortex);
        }
        let basin = Basin::of(storm);
        for index in swath.reached.drain(..) {
            peaks.push(NodePeak {
                node: index as u32,
                wind_m_s: std::mem::take(&mut swath.winds_m_s[index]) as f32,
                basin,
            });
        }
    }
    peaks
}

/// One storm's strongest wind so far at each node.
struct Swath {
    nodes: NodeBox,
    /// It is 0 where the storm has not reached storm force.
    winds_m_s: Vec<f64>,
    /// The nodes whose wind is not 0.
    reached: Vec<usize>,
}

impl Swath {
    fn add(&mut self, vortex: &Vortex) {
        let Some(reach_km) = vortex.reach_km(STORM_M_S) else {
            return;
        };
        let columns = indices_around(vortex.eye.lon, reach_km / vortex.km_per_degree_east);
        for row in indices_around(vortex.eye.lat, reach_km / MEAN_KM_PER_DEGREE) {
            for column in columns.clone() {
                self.add_at(vortex, NodeIndex { column, row });
            }
        }
    }

    #[inline(always)]
    fn add_at(&mut self, vortex: &Vortex, node: NodeIndex) {
        let Some(index) = self.nodes.index_of(node) else {
            return;
        };
        let east_deg = degrees(node.column) - vortex.eye.lon;
        let offset = vortex.offset(east_deg, degrees(node.row) - vortex.eye.lat);

        // Most steps cannot raise a node's peak, and the bound tells so without the exponentials.
        let so_far_m_s = self.winds_m_s[index];
        let to_match_m_s = so_far_m_s.max(STORM_M_S);
        if vortex.bound_m_s(offset.distance_km) < to_match_m_s {
            return;
        }
        let wind_m_s = vortex.wind_m_s(offset);
        if wind_m_s >= to_match_m_s {
            self.winds_m_s[index] = wind_m_s;
            if so_far_m_s == 0.0 {
                self.reached.push(index);
            }
        }
    }
}

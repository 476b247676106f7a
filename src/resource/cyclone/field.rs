//! The hazard at the nodes of a box, and between them.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::basin::Basin;
use super::lattice::{NodeBox, STEP_DEG};
use crate::cell::CycloneHazard;
use crate::grid::{LonLat, NodeIndex};
use crate::numerics::floor;
use crate::text::Notice;

/// A place within this share of a step from a line of nodes lies on it, but for rounding.
const ON_LINE_TOLERANCE: f64 = 1e-6;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum HazardNode {
    /// The figures of a [`CycloneHazard`].
    Known([f32; CycloneHazard::LEN]),
    /// The tracks lack the storms of this basin, which would make a false calm here.
    Lacking(Basin),
}

pub(crate) struct HazardField {
    node_box: NodeBox,
    nodes: Vec<HazardNode>,
}

impl HazardField {
    /// It is `None` unless there is one of `nodes` for each of the box's.
    pub(crate) fn new(node_box: NodeBox, nodes: Vec<HazardNode>) -> Option<Self> {
        (nodes.len() == node_box.len()).then_some(Self { node_box, nodes })
    }

    pub(crate) fn nodes(&self) -> &[HazardNode] {
        &self.nodes
    }

    /// The hazard at a place, bilinear between the nodes.
    ///
    /// It is `None` beside any node without data. The others there lie at the edge of the missing
    /// storms, and would understate the hazard.
    #[inline]
    pub(crate) fn at(&self, place: LonLat) -> Option<CycloneHazard> {
        let mut figures = [0.0; CycloneHazard::LEN];
        for (node, weight) in corners(place) {
            if weight == 0.0 {
                continue;
            }
            let HazardNode::Known(values) = self.node(node)? else {
                return None;
            };
            for (figure, &value) in figures.iter_mut().zip(values) {
                *figure += weight * f64::from(value);
            }
        }
        Some(CycloneHazard::from_array(figures))
    }

    /// The basin for want of which a place has no data, if it has none.
    pub(crate) fn missing_basin(&self, place: LonLat) -> Option<Basin> {
        let mut corners = corners(place).into_iter();
        corners.find_map(|(node, weight)| match self.node(node)? {
            HazardNode::Lacking(basin) if weight > 0.0 => Some(*basin),
            _ => None,
        })
    }

    /// A warning for each basin that the tracks lack at any of `places`.
    pub(crate) fn notices_at(&self, places: &[LonLat]) -> Vec<Notice> {
        let basins = places.iter().filter_map(|&place| self.missing_basin(place));
        let basins = BTreeSet::from_iter(basins);
        basins.into_iter().map(Basin::is_missing_here).collect()
    }

    #[inline(always)]
    fn node(&self, node: NodeIndex) -> Option<&HazardNode> {
        Some(&self.nodes[self.node_box.index_of(node)?])
    }
}

/// The four nodes around a place, each with its weight.
#[inline(always)]
fn corners(place: LonLat) -> [(NodeIndex, f64); 4] {
    let (west, east_share) = split(place.lon);
    let (south, north_share) = split(place.lat);
    let node = |column, row| NodeIndex { column, row };
    [
        (node(west, south), (1.0 - east_share) * (1.0 - north_share)),
        (node(west + 1, south), east_share * (1.0 - north_share)),
        (node(west, south + 1), (1.0 - east_share) * north_share),
        (node(west + 1, south + 1), east_share * north_share),
    ]
}

/// The line of nodes at or before a coordinate, and the share of the way to the next.
#[inline(always)]
fn split(degrees: f64) -> (i64, f64) {
    let steps = degrees / STEP_DEG;
    let line = floor(steps + ON_LINE_TOLERANCE);
    let share = steps - line as f64;
    if share < ON_LINE_TOLERANCE {
        (line, 0.0)
    } else {
        (line, share)
    }
}

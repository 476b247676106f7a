//! From the nodes of an input to the cells of the output.
//!
//! A cell takes the bilinear mean of the four nodes around it. Where some of them have no values,
//! the weights of the others are scaled up to sum to 1. Where none has any, the cell is filled from
//! the nearest node that has, if that is within reach and in the same water.

use smallvec::SmallVec;

use super::{Barrier, LonLat, NodeIndex, NodeSet, NodeStep, SourceGrid, Window};
use crate::numerics::floor;

/// A gap is filled from no further than this many node spacings.
const FILL_REACH_NODES: f64 = 1.5;
/// This is added to the square of that reach, so that rounding cannot lose a node right on it.
const FILL_REACH_SLACK: f64 = 1e-6;
/// Distances to nodes are rounded to this many parts of a spacing, so that nodes equally far tie
/// whatever the file's convention of longitudes.
const DISTANCE_PARTS_PER_NODE: f64 = 1e6;

/// The four nodes around a place: to its south-west, south-east, north-west and north-east.
const CORNERS: [NodeStep; 4] = [
    NodeStep::new(0, 0),
    NodeStep::new(1, 0),
    NodeStep::new(0, 1),
    NodeStep::new(1, 1),
];

/// Some values for each node of a window.
#[derive(Debug, Clone)]
pub(crate) struct NodeField {
    pub(crate) source_grid: SourceGrid,
    pub(crate) window: Window,
    /// How many values each node has.
    pub(crate) per_node: usize,
    /// The nodes follow each other row by row. One whose first value is NaN has none.
    pub(crate) values: Vec<f32>,
    /// Whether a node across land is never used. Otherwise it is kept only from filling a gap.
    pub(crate) is_marine: bool,
}

/// Where a cell's values came from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    /// They are a mean of the four nodes around it.
    Interpolated,
    /// They are a nearby node's, since none of those four had any.
    Filled,
}

/// Where a place lies among an input's nodes. All of the input's fields share it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Stencil {
    square: NodeSquare,
    /// The place's share of the way from the square's western nodes to its eastern ones.
    east_share: f64,
    /// The place's share of the way from the square's southern nodes to its northern ones.
    north_share: f64,
    lat: f64,
}

impl Stencil {
    /// The bilinear weights, in the order of [`CORNERS`].
    #[inline]
    fn weights(&self) -> [f64; 4] {
        let east = self.east_share;
        let north = self.north_share;
        [
            (1.0 - east) * (1.0 - north),
            east * (1.0 - north),
            (1.0 - east) * north,
            east * north,
        ]
    }

    fn is_within_fill_reach(&self, step: NodeStep) -> bool {
        let east = step.east as f64 - self.east_share;
        let north = step.north as f64 - self.north_share;
        east.powi(2) + north.powi(2) <= FILL_REACH_NODES.powi(2) + FILL_REACH_SLACK
    }

    /// The distance to a node on the ground, in whole parts of the spacing of the rows.
    fn rounded_distance(&self, step: NodeStep, aspect_ratio: f64) -> i64 {
        let east = (step.east as f64 - self.east_share) * aspect_ratio;
        let north = step.north as f64 - self.north_share;
        (DISTANCE_PARTS_PER_NODE * east.hypot(north)).round() as i64
    }
}

/// The nodes around a place, and which of them it may use.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct NodeSquare {
    /// The node to the place's south-west.
    corner: NodeIndex,
    usable: NodeSet,
}

/// The four nodes of one field that were used last, since the next cell mostly has the same.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct CornerCache<'a> {
    square: Option<NodeSquare>,
    /// The values of each node that is valid and usable, in the order of [`CORNERS`].
    corners: [Option<&'a [f32]>; 4],
}

impl NodeField {
    /// How many nodes beyond a box its cells may draw on.
    pub(crate) const MARGIN_NODES: i64 = 2;

    /// All its values at one place. It allocates, so a map uses [`sample`](Self::sample) instead.
    pub(crate) fn at(
        &self,
        lon: f64,
        lat: f64,
        barrier: &dyn Barrier,
    ) -> Option<(Vec<f64>, Origin)> {
        let stencil = self.stencil(lon, lat, barrier)?;
        let mut values = vec![0.0; self.per_node];
        let origin = self.sample(&stencil, &mut CornerCache::default(), barrier, &mut values)?;
        Some((values, origin))
    }

    /// Locates a place among the nodes. It is `None` outside the input's extent.
    #[inline]
    pub(crate) fn stencil(
        &self,
        lon: f64,
        lat: f64,
        barrier: &(impl Barrier + ?Sized),
    ) -> Option<Stencil> {
        let column = self.source_grid.x.position(lon)?;
        let row = self.source_grid.y.position(lat)?;
        let corner = NodeIndex {
            column: floor(column),
            row: floor(row),
        };

        let usable = if self.is_marine {
            barrier.reachable(&self.source_grid, corner)
        } else {
            NodeSet::ALL
        };
        Some(Stencil {
            square: NodeSquare { corner, usable },
            east_share: column - corner.column as f64,
            north_share: row - corner.row as f64,
            lat,
        })
    }

    /// Writes as many of its values at a place as `values` holds, or returns `None` if it has none.
    #[inline]
    pub(crate) fn sample<'a>(
        &'a self,
        stencil: &Stencil,
        cache: &mut CornerCache<'a>,
        barrier: &dyn Barrier,
        values: &mut [f64],
    ) -> Option<Origin> {
        if cache.square != Some(stencil.square) {
            cache.square = Some(stencil.square);
            cache.corners =
                CORNERS.map(|step| Some(self.values_of(self.valid_node(stencil.square, step)?)));
        }

        let weights = stencil.weights();
        if let [Some(a), Some(b), Some(c), Some(d)] = cache.corners
            && stencil.east_share > 0.0
            && stencil.north_share > 0.0
        {
            interpolate_all([a, b, c, d], weights, values);
            return Some(Origin::Interpolated);
        }
        if interpolate_valid(&cache.corners, weights, values) {
            return Some(Origin::Interpolated);
        }

        let nearest = self.values_of(self.nearest_valid(stencil, barrier)?);
        for (value, &node_value) in values.iter_mut().zip(nearest) {
            *value = f64::from(node_value);
        }
        Some(Origin::Filled)
    }

    /// The nodes from which [`sample`](Self::sample) takes a place's values, each by its index in
    /// the window. Their weights sum to 1.
    #[inline]
    pub(crate) fn weights(
        &self,
        place: LonLat,
        barrier: &impl Barrier,
    ) -> SmallVec<[(usize, f64); 4]> {
        let mut weights = SmallVec::new();
        let Some(stencil) = self.stencil(place.lon, place.lat, barrier) else {
            return weights;
        };
        for (step, weight) in CORNERS.into_iter().zip(stencil.weights()) {
            let node = self.valid_node(stencil.square, step);
            weights.extend(node.filter(|_| weight > 0.0).map(|node| (node, weight)));
        }
        if weights.is_empty() {
            weights.extend(
                self.nearest_valid(&stencil, barrier)
                    .map(|node| (node, 1.0)),
            );
        }

        let total: f64 = weights.iter().map(|(_, weight)| weight).sum();
        for (_, weight) in &mut weights {
            *weight /= total;
        }
        weights
    }

    /// The node that has this `index` in the window. Its column is on the first lap of the globe.
    pub(crate) fn node(&self, index: usize) -> NodeIndex {
        let column = self.window.columns.start + (index % self.window.width()) as i64;
        NodeIndex {
            column: self.source_grid.x.on_first_lap(column),
            row: self.window.rows.start + (index / self.window.width()) as i64,
        }
    }

    /// The values of the node that has this `index` in the window.
    #[inline]
    pub(crate) fn values_of(&self, index: usize) -> &[f32] {
        &self.values[index * self.per_node..][..self.per_node]
    }

    /// The index of the node at `step` from the square's corner, if it has values and is usable.
    #[inline]
    fn valid_node(&self, square: NodeSquare, step: NodeStep) -> Option<usize> {
        let node = square.corner.moved(step);
        let offset = self.source_grid.offset_in(&self.window, node)?;
        let index = offset.row * self.window.width() + offset.column;
        (!self.values_of(index)[0].is_nan() && square.usable.contains(step)).then_some(index)
    }

    /// The index of the nearest valid node that is within reach and in the same water.
    fn nearest_valid(&self, stencil: &Stencil, barrier: &dyn Barrier) -> Option<usize> {
        let mut square = NodeSquare {
            corner: stencil.square.corner,
            usable: NodeSet::ALL,
        };
        let steps_in_reach = || NodeSet::steps().filter(|&step| stencil.is_within_fill_reach(step));

        // Asking the barrier is slow, and most gaps have no valid node near them at all.
        if !steps_in_reach().any(|step| self.valid_node(square, step).is_some()) {
            return None;
        }
        square.usable = barrier.reachable(&self.source_grid, square.corner);

        let aspect_ratio = self.source_grid.aspect_ratio(stencil.lat);
        let nearest = steps_in_reach()
            .filter(|&step| self.valid_node(square, step).is_some())
            .min_by_key(|&step| stencil.rounded_distance(step, aspect_ratio))?;
        self.valid_node(square, nearest)
    }
}

/// The bilinear mean of four valid nodes. It is the fast case of [`interpolate_valid`].
#[inline(always)]
fn interpolate_all(corners: [&[f32]; 4], weights: [f64; 4], values: &mut [f64]) {
    // Slices of a known length spare the loop its bounds checks.
    let count = values.len();
    let south_west = &corners[0][..count];
    let south_east = &corners[1][..count];
    let north_west = &corners[2][..count];
    let north_east = &corners[3][..count];

    for (index, value) in values.iter_mut().enumerate() {
        let south =
            weights[0] * f64::from(south_west[index]) + weights[1] * f64::from(south_east[index]);
        let north =
            weights[2] * f64::from(north_west[index]) + weights[3] * f64::from(north_east[index]);
        *value = south + north;
    }
}

/// The weighted mean of those nodes that are valid. Returns whether any of them has a weight.
#[inline(always)]
fn interpolate_valid(corners: &[Option<&[f32]>; 4], weights: [f64; 4], values: &mut [f64]) -> bool {
    let contributors = || {
        let weighted = corners.iter().zip(weights);
        weighted.filter_map(|(corner, weight)| match corner {
            Some(node) if weight > 0.0 => Some((node, weight)),
            _ => None,
        })
    };

    let total_weight: f64 = contributors().map(|(_, weight)| weight).sum();
    if total_weight == 0.0 {
        return false;
    }
    for (index, value) in values.iter_mut().enumerate() {
        let terms = contributors().map(|(node, weight)| weight * f64::from(node[index]));
        *value = terms.sum::<f64>() / total_weight;
    }
    true
}

#[cfg(test)]
mod tests {
    use super::Origin::{Filled, Interpolated};
    use super::*;
    use crate::grid::{Axis, OpenSea};

    const GAP: f32 = f32::NAN;

    /// Samples two rows of nodes a degree apart, from 0° E, 0° N. The northern is 100 higher.
    fn sample(southern_row: &[f32], lon: f64, lat: f64) -> Option<(f64, Origin)> {
        let width = southern_row.len();
        let northern_row = southern_row.iter().map(|value| value + 100.0);
        let field = NodeField {
            source_grid: SourceGrid::new(
                Axis::even(0.0, 1.0, width, true).unwrap(),
                Axis::even(0.0, 1.0, 2, false).unwrap(),
            ),
            window: Window {
                columns: 0..width as i64,
                rows: 0..2,
            },
            per_node: 1,
            values: southern_row.iter().copied().chain(northern_row).collect(),
            is_marine: true,
        };

        let (values, origin) = field.at(lon, lat, &OpenSea)?;
        Some((values[0], origin))
    }

    #[test]
    fn a_plane_is_reproduced() {
        assert_eq!(sample(&[0.0, 8.0], 0.25, 0.5), Some((52.0, Interpolated)));
    }

    #[test]
    fn a_masked_node_takes_no_weight_and_a_fill_is_bounded() {
        let row = [20.0, GAP, GAP, GAP];
        assert_eq!(sample(&row, 0.9, 0.5), Some((70.0, Interpolated)));
        assert_eq!(sample(&row, 1.4, 0.1), Some((20.0, Filled)));
        assert_eq!(sample(&row, 1.6, 0.1), None);
    }

    #[test]
    fn nothing_is_known_past_the_outer_cells() {
        assert_eq!(sample(&[0.0, 8.0], 1.4, 0.0), Some((8.0, Interpolated)));
        assert_eq!(sample(&[0.0, 8.0], 1.6, 0.0), None);
    }
}

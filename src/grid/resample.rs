//! From the nodes of an input to the cells of the output.

use super::{SourceGrid, Window};
use crate::numerics::floor;

/// A gap is filled from no further than this many node spacings.
const FILL_REACH_NODES: f64 = 1.5;

/// Some numbers for each node of a window. A node whose first is NaN has none.
#[derive(Debug, Clone)]
pub(crate) struct NodeField {
    pub(crate) source_grid: SourceGrid,
    pub(crate) window: Window,
    pub(crate) per_node: usize,
    pub(crate) values: Vec<f32>,
    /// Whether a node across land is never used. Otherwise it is kept only from filling a gap.
    pub(crate) is_marine: bool,
}

/// Tells which nodes share a cell's sea.
pub(crate) trait Barrier {
    /// Of the 4 × 4 nodes from one before `corner` to two after it, those in the same water as
    /// the cell: one bit each, row by row.
    fn reachable(&self, source_grid: &SourceGrid, corner: (i64, i64)) -> u16;
}

/// Where a cell's numbers came from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    /// The four nodes around it.
    Interpolated,
    /// A neighbour, since none of those four had any.
    Filled,
}

/// Where a place lies among an input's nodes. All of the input's fields share it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Stencil {
    /// The node to its south-west.
    corner: (i64, i64),
    /// Its share of the way to the next node, eastward and northward.
    shares: (f64, f64),
    lat: f64,
    /// As [`Barrier::reachable`] gives it, or every node where land bars only a fill.
    reachable: u16,
}

/// The four nodes that were last used of one field, since the next cell mostly has the same.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Square<'a> {
    key: Option<((i64, i64), u16)>,
    nodes: [Option<&'a [f32]>; 4],
}

impl NodeField {
    /// How many nodes beyond a box its cells may draw on.
    pub(crate) const MARGIN_NODES: i64 = 2;

    /// The numbers of the node at `(dx, dy)` from `corner`, if it has any and is `reachable`.
    fn node(&self, corner: (i64, i64), reachable: u16, (dx, dy): (i64, i64)) -> Option<&[f32]> {
        let x = self
            .source_grid
            .x
            .offset_in(&self.window.columns, corner.0 + dx)?;
        let y = self
            .source_grid
            .y
            .offset_in(&self.window.rows, corner.1 + dy)?;
        let values = &self.values[(y * self.window.width() + x) * self.per_node..][..self.per_node];
        (!values[0].is_nan() && reachable >> (4 * (dy + 1) + dx + 1) & 1 == 1).then_some(values)
    }

    /// `None` outside the input's extent.
    #[inline]
    pub(crate) fn stencil(
        &self,
        lon: f64,
        lat: f64,
        barrier: &(impl Barrier + ?Sized),
    ) -> Option<Stencil> {
        let (x, y) = (
            self.source_grid.x.position(lon)?,
            self.source_grid.y.position(lat)?,
        );
        let corner = (floor(x), floor(y));
        let reachable = if self.is_marine {
            barrier.reachable(&self.source_grid, corner)
        } else {
            u16::MAX
        };
        Some(Stencil {
            corner,
            shares: (x - corner.0 as f64, y - corner.1 as f64),
            lat,
            reachable,
        })
    }

    /// Writes the first of its numbers to `values`: bilinear over the valid nodes around the place,
    /// with the weights renormalised, or else the nearest valid node's.
    #[inline]
    pub(crate) fn sample<'a>(
        &'a self,
        stencil: &Stencil,
        square: &mut Square<'a>,
        barrier: &dyn Barrier,
        values: &mut [f64],
    ) -> Option<Origin> {
        let Stencil {
            corner,
            shares: (east, north),
            reachable,
            ..
        } = *stencil;
        if square.key != Some((corner, reachable)) {
            let nodes =
                [(0, 0), (1, 0), (0, 1), (1, 1)].map(|offset| self.node(corner, reachable, offset));
            *square = Square {
                key: Some((corner, reachable)),
                nodes,
            };
        }
        let weights = [
            (1.0 - east) * (1.0 - north),
            east * (1.0 - north),
            (1.0 - east) * north,
            east * north,
        ];
        if let ([Some(a), Some(b), Some(c), Some(d)], true) =
            (square.nodes, east > 0.0 && north > 0.0)
        {
            let count = values.len();
            let nodes = [&a[..count], &b[..count], &c[..count], &d[..count]];
            for (at, value) in values.iter_mut().enumerate() {
                let part = |node: usize| weights[node] * f64::from(nodes[node][at]);
                *value = (part(0) + part(1)) + (part(2) + part(3));
            }
            return Some(Origin::Interpolated);
        }
        let used = || {
            square
                .nodes
                .iter()
                .zip(weights)
                .filter_map(|(node, weight)| Some(((*node)?, weight)).filter(|_| weight > 0.0))
        };
        let total: f64 = used().map(|(_, weight)| weight).sum();
        if total == 0.0 {
            let nearest = self.nearest(stencil, barrier)?;
            values
                .iter_mut()
                .zip(nearest)
                .for_each(|(value, &own)| *value = own.into());
            return Some(Origin::Filled);
        }
        for (at, value) in values.iter_mut().enumerate() {
            *value = used()
                .map(|(node, weight)| weight * f64::from(node[at]))
                .sum::<f64>()
                / total;
        }
        Some(Origin::Interpolated)
    }

    /// The nearest valid node within reach, and in the same water.
    fn nearest(&self, stencil: &Stencil, barrier: &dyn Barrier) -> Option<&[f32]> {
        let Stencil {
            corner,
            shares: (east, north),
            lat,
            ..
        } = *stencil;
        let is_near = |&(dx, dy): &(i64, i64)| {
            (dx as f64 - east).powi(2) + (dy as f64 - north).powi(2)
                <= FILL_REACH_NODES.powi(2) + 1e-6
        };
        let near = (-1..=2)
            .flat_map(|dy| (-1..=2).map(move |dx| (dx, dy)))
            .filter(is_near);
        let mut near = near
            .filter(|&offset| self.node(corner, u16::MAX, offset).is_some())
            .peekable();
        near.peek()?;
        let reachable = barrier.reachable(&self.source_grid, corner);
        let aspect = self.source_grid.x.step() * lat.to_radians().cos() / self.source_grid.y.step();
        // Rounded, so that nodes equally far tie whatever the file's convention.
        let apart = |(dx, dy): (i64, i64)| {
            (1e6 * ((dx as f64 - east) * aspect).hypot(dy as f64 - north)).round() as i64
        };
        let nodes =
            near.filter_map(|offset| Some((apart(offset), self.node(corner, reachable, offset)?)));
        nodes
            .min_by_key(|(apart, _)| *apart)
            .map(|(_, values)| values)
    }

    /// All its numbers at one place.
    pub(crate) fn at(
        &self,
        lon: f64,
        lat: f64,
        barrier: &dyn Barrier,
    ) -> Option<(Vec<f64>, Origin)> {
        let mut values = vec![0.0; self.per_node];
        let origin = self.sample(
            &self.stencil(lon, lat, barrier)?,
            &mut Square::default(),
            barrier,
            &mut values,
        )?;
        Some((values, origin))
    }
}

/// No land stands between any cell and any node.
pub(crate) struct OpenSea;

impl Barrier for OpenSea {
    fn reachable(&self, _: &SourceGrid, _: (i64, i64)) -> u16 {
        u16::MAX
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::Axis;

    const GAP: f32 = f32::NAN;

    /// Two rows of nodes a degree apart, from 0° E, 0° N.
    fn at(row: &[f32], lon: f64, lat: f64) -> Option<(f64, bool)> {
        let source_grid = SourceGrid::new(
            Axis::even(0.0, 1.0, row.len(), true).unwrap(),
            Axis::even(0.0, 1.0, 2, false).unwrap(),
        );
        let window = Window {
            columns: 0..row.len() as i64,
            rows: 0..2,
        };
        let values = row
            .iter()
            .copied()
            .chain(row.iter().map(|value| value + 100.0))
            .collect();
        let (values, origin) = NodeField {
            source_grid,
            window,
            per_node: 1,
            values,
            is_marine: true,
        }
        .at(lon, lat, &OpenSea)?;
        Some((values[0], origin == Origin::Filled))
    }

    #[test]
    fn a_plane_is_reproduced() {
        assert_eq!(at(&[0.0, 8.0], 0.25, 0.5), Some((52.0, false)));
    }

    #[test]
    fn a_masked_node_takes_no_weight_and_a_fill_is_bounded() {
        let row = [20.0, GAP, GAP, GAP];
        assert_eq!(at(&row, 0.9, 0.5), Some((70.0, false)));
        assert_eq!(at(&row, 1.4, 0.1), Some((20.0, true)));
        assert_eq!(at(&row, 1.6, 0.1), None);
    }

    #[test]
    fn nothing_is_known_past_the_outer_cells() {
        assert_eq!(at(&[0.0, 8.0], 1.4, 0.0), Some((8.0, false)));
        assert_eq!(at(&[0.0, 8.0], 1.6, 0.0), None);
    }
}

//! The grid of longitudes and latitudes on which an input gives its values.

use std::fmt;

use super::{Axis, Bounds, NodeIndex, Window, WindowOffset};

/// The nodes of an input: columns from west to east, and rows from south to north.
///
/// Each node stands for the cell that reaches halfway to its neighbours.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct SourceGrid {
    pub(crate) x: Axis,
    pub(crate) y: Axis,
}

impl SourceGrid {
    /// An axis with one node takes its cell size from the other.
    pub(crate) fn new(x: Axis, y: Axis) -> Self {
        let x_step = x.step();
        let y_step = y.step();
        Self {
            x: x.or_step(y_step),
            y: y.or_step(x_step),
        }
    }

    /// The outer edges of all its cells.
    pub(crate) fn bounds(&self) -> Bounds {
        self.bounds_of(&Window {
            columns: 0..self.x.len() as i64,
            rows: 0..self.y.len() as i64,
        })
    }

    /// The outer edges of the cells of `window`.
    pub(crate) fn bounds_of(&self, window: &Window) -> Bounds {
        let lower_edge = |axis: &Axis, index: i64| (axis.at(index - 1) + axis.at(index)) / 2.0;
        Bounds {
            west: lower_edge(&self.x, window.columns.start),
            south: lower_edge(&self.y, window.rows.start).max(-90.0),
            east: lower_edge(&self.x, window.columns.end),
            north: lower_edge(&self.y, window.rows.end).min(90.0),
        }
    }

    /// The nodes inside `bounds`, and `margin` more on each side.
    pub(crate) fn window(&self, bounds: Bounds, margin: i64) -> Window {
        Window {
            columns: self.x.window(bounds.west, bounds.east, margin),
            rows: self.y.window(bounds.south, bounds.north, margin),
        }
    }

    /// The node whose cell holds a place. It is `None` outside the grid, and for NaN.
    #[inline]
    pub(crate) fn nearest_node(&self, lon: f64, lat: f64) -> Option<NodeIndex> {
        if lon.is_nan() {
            return None;
        }
        Some(NodeIndex {
            column: self.x.nearest(lon)?,
            row: self.y.nearest(lat)?,
        })
    }

    /// Where `node` falls in `window`, if it does on any lap of the globe.
    #[inline]
    pub(crate) fn offset_in(&self, window: &Window, node: NodeIndex) -> Option<WindowOffset> {
        Some(WindowOffset {
            column: self.x.offset_in(&window.columns, node.column)?,
            row: self.y.offset_in(&window.rows, node.row)?,
        })
    }

    /// The larger of its two spacings, in degrees.
    pub(crate) fn coarser_step_deg(&self) -> f64 {
        self.x.step().max(self.y.step())
    }

    /// The width of a cell at `lat` over its height, on the ground.
    pub(crate) fn aspect_ratio(&self, lat: f64) -> f64 {
        self.x.step() * lat.to_radians().cos() / self.y.step()
    }

    /// Whether the two have the same nodes, whatever order their files keep.
    pub(crate) fn matches(&self, other: &Self) -> bool {
        self.x.has_same_nodes(&other.x) && self.y.has_same_nodes(&other.y)
    }
}

impl fmt::Display for SourceGrid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let round = |degrees: f64| (degrees * 1e5).round() / 1e5;
        write!(
            f,
            "{} × {} nodes of {}° × {}°, {}",
            self.x.len(),
            self.y.len(),
            round(self.x.step()),
            round(self.y.step()),
            self.bounds()
        )
    }
}

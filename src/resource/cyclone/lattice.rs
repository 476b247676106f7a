//! The nodes at which the hazard is computed. They are the same whatever a run's grid is.
//!
//! Column 0 lies on the prime meridian and row 0 on the equator. Columns repeat around the globe.

use std::ops::RangeInclusive;

use crate::grid::earth::MEAN_KM_PER_DEGREE;
use crate::grid::{Bounds, NodeIndex};

pub(super) const STEP_DEG: f64 = 0.25;
const COLUMNS_PER_TURN: i64 = 1440;
/// The row of the north pole.
const POLE_ROW: i64 = 360;
/// With this many columns to each side of a node, no column comes twice.
const MAX_HALF_WIDTH: i64 = COLUMNS_PER_TURN / 2 - 1;

/// The longitude of a column, or the latitude of a row.
pub(super) fn degrees(index: i64) -> f64 {
    index as f64 * STEP_DEG
}

/// The columns or rows within `half_width_deg` of `middle_deg`.
pub(super) fn indices_around(middle_deg: f64, half_width_deg: f64) -> RangeInclusive<i64> {
    let half_width_deg = half_width_deg.min(degrees(MAX_HALF_WIDTH));
    let first = ((middle_deg - half_width_deg) / STEP_DEG).ceil();
    let last = ((middle_deg + half_width_deg) / STEP_DEG).floor();
    first as i64..=last as i64
}

/// A rectangle of nodes, whose values are stored row by row from the south-west.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct NodeBox {
    west: i64,
    south: i64,
    width: i64,
    height: i64,
}

impl NodeBox {
    /// The nodes between which the places of `bounds` lie, and one more on each side.
    pub(crate) fn around(bounds: Bounds) -> Self {
        let below = |degrees: f64| (degrees / STEP_DEG).floor() as i64 - 1;
        let above = |degrees: f64| (degrees / STEP_DEG).ceil() as i64 + 1;
        Self::of(
            below(bounds.west)..=above(bounds.east),
            below(bounds.south)..=above(bounds.north),
        )
    }

    fn of(columns: RangeInclusive<i64>, rows: RangeInclusive<i64>) -> Self {
        let south = (*rows.start()).clamp(-POLE_ROW, POLE_ROW);
        let north = (*rows.end()).clamp(south, POLE_ROW);
        Self {
            west: *columns.start(),
            south,
            width: (columns.end() - columns.start() + 1).clamp(1, COLUMNS_PER_TURN),
            height: north - south + 1,
        }
    }

    /// The box that also holds the pool of each of its nodes.
    pub(super) fn with_pools(self, radius_km: f64) -> Self {
        let highest_row = self.south.abs().max(self.rows().end().abs());
        let pool = PoolShape::new(highest_row, radius_km);
        let margin = |step: fn(&PoolRow) -> i64| pool.rows.iter().map(step).max().unwrap_or(0);
        let columns = margin(|row| row.half_width);
        let rows = margin(|row| row.rows_north.abs());
        Self::of(
            self.west - columns..=self.columns().end() + columns,
            self.south - rows..=self.rows().end() + rows,
        )
    }

    pub(crate) fn len(self) -> usize {
        (self.width * self.height) as usize
    }

    pub(super) fn rows(self) -> RangeInclusive<i64> {
        self.south..=self.south + self.height - 1
    }

    pub(super) fn columns(self) -> RangeInclusive<i64> {
        self.west..=self.west + self.width - 1
    }

    pub(super) fn bounds(self) -> Bounds {
        Bounds {
            west: degrees(self.west),
            south: degrees(self.south),
            east: degrees(*self.columns().end()),
            north: degrees(*self.rows().end()),
        }
    }

    /// Where a node is stored, if the box holds it. Its column may be of any turn of the globe.
    #[inline(always)]
    pub(super) fn index_of(self, node: NodeIndex) -> Option<usize> {
        let column = (node.column - self.west).rem_euclid(COLUMNS_PER_TURN);
        let row = node.row - self.south;
        let is_inside = column < self.width && (0..self.height).contains(&row);
        is_inside.then_some((row * self.width + column) as usize)
    }
}

/// The nodes within some distance of a node. It is the same for all the nodes of a row.
pub(super) struct PoolShape {
    rows: Vec<PoolRow>,
}

struct PoolRow {
    rows_north: i64,
    /// It has this many nodes to each side of its middle.
    half_width: i64,
}

impl PoolShape {
    pub(super) fn new(row: i64, radius_km: f64) -> Self {
        let radius_steps = radius_km / (MEAN_KM_PER_DEGREE * STEP_DEG);
        let cos_lat = degrees(row).to_radians().cos();
        let half_height = radius_steps as i64;

        let mut rows = Vec::new();
        for rows_north in -half_height..=half_height {
            let across = (radius_steps.powi(2) - (rows_north as f64).powi(2)).sqrt();
            rows.push(PoolRow {
                rows_north,
                half_width: ((across / cos_lat) as i64).min(MAX_HALF_WIDTH),
            });
        }
        Self { rows }
    }

    /// The pool's nodes around `centre`. Some may lie past a pole, where no box holds them.
    pub(super) fn around(&self, centre: NodeIndex) -> impl Iterator<Item = NodeIndex> {
        self.rows.iter().flat_map(move |row| {
            (-row.half_width..=row.half_width).map(move |columns_east| NodeIndex {
                column: centre.column + columns_east,
                row: centre.row + row.rows_north,
            })
        })
    }
}

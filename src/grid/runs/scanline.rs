//! Rasterising polygons row by row, by the non-zero winding rule.
//!
//! A ring holds whatever it winds around, so one that crosses or retraces itself needs no repair.

use std::cmp::Ordering;

use super::{RowRuns, RunLengthMask, difference};
use crate::grid::{FractionalIndex, Window};

/// A point at which an edge of a ring crosses a row of nodes.
struct Crossing {
    row: i64,
    /// Whether the ring is one of the polygon's holes.
    is_hole: bool,
    column: f64,
    /// What it adds to the winding number of the nodes to its east: 1 or -1.
    winding: i32,
}

impl Crossing {
    /// Orders crossings by row, then with the outer ring's before the holes', then from the west.
    fn scan_order(&self, other: &Self) -> Ordering {
        self.row
            .cmp(&other.row)
            .then(self.is_hole.cmp(&other.is_hole))
            .then(self.column.total_cmp(&other.column))
    }
}

impl RunLengthMask {
    /// Adds the nodes of `window` that lie in a polygon, whose outer ring comes first.
    ///
    /// Call [`normalise`](Self::normalise) after the last polygon.
    pub(crate) fn add_polygon(
        &mut self,
        window: &Window,
        rings: impl Iterator<Item = Vec<FractionalIndex>>,
    ) {
        let mut crossings = Vec::new();
        for (index, ring) in rings.enumerate() {
            let is_hole = index > 0;
            push_crossings(&ring, is_hole, window, &mut crossings);
        }
        crossings.sort_unstable_by(Crossing::scan_order);

        for of_row in crossings.chunk_by(|a, b| a.row == b.row) {
            let first_hole = of_row.partition_point(|crossing| !crossing.is_hole);
            let outer = enclosed_runs(&of_row[..first_hole], window);
            let holes = enclosed_runs(&of_row[first_hole..], window);

            let row = (of_row[0].row - window.rows.start) as usize;
            self.rows[row].extend(difference(&outer, &holes));
        }
    }
}

/// Adds the points at which a ring crosses the rows of `window`.
fn push_crossings(
    ring: &[FractionalIndex],
    is_hole: bool,
    window: &Window,
    crossings: &mut Vec<Crossing>,
) {
    // Every ring counts as if it ran anticlockwise, or else two holes that overlap could cancel.
    let orientation = orientation(ring);

    for edge in ring.windows(2) {
        let mut south = edge[0];
        let mut north = edge[1];
        let mut winding = orientation;
        let runs_northward = edge[0].row < edge[1].row;
        if !runs_northward {
            std::mem::swap(&mut south, &mut north);
            winding = -orientation;
        }

        let first_row = (south.row.ceil() as i64).max(window.rows.start);
        let end_row = (north.row.ceil() as i64).min(window.rows.end);
        for row in first_row..end_row {
            let share = (row as f64 - south.row) / (north.row - south.row);
            crossings.push(Crossing {
                row,
                is_hole,
                column: south.column + share * (north.column - south.column),
                winding,
            });
        }
    }
}

/// The sign of a ring's area by the shoelace formula: 1 if it runs anticlockwise, and else -1.
fn orientation(ring: &[FractionalIndex]) -> i32 {
    let twice_area: f64 = ring
        .windows(2)
        .map(|edge| edge[0].column * edge[1].row - edge[1].column * edge[0].row)
        .sum();
    twice_area.signum() as i32
}

/// The nodes of one row whose winding number is not 0, from its crossings in order.
fn enclosed_runs(crossings: &[Crossing], window: &Window) -> RowRuns {
    let mut runs = RowRuns::new();
    let mut winding = 0;
    for pair in crossings.windows(2) {
        winding += pair[0].winding;
        let run = next_column(&pair[0], window)..next_column(&pair[1], window);
        if winding != 0 && !run.is_empty() {
            runs.push(run);
        }
    }
    runs
}

/// The first column of `window` that is not west of a crossing, counted from the window's first.
fn next_column(crossing: &Crossing, window: &Window) -> u32 {
    let columns = &window.columns;
    let column = (crossing.column.ceil() as i64).clamp(columns.start, columns.end);
    (column - columns.start) as u32
}

//! The depth of the water at the nodes of an input other than the bathymetry.

use std::ops::Range;

use ndarray::{ArrayView2, s};
use rayon::prelude::*;

use crate::error::Result;
use crate::grid::{Axis, SourceGrid, Window};
use crate::input::Bathymetry;

/// A node of the bathymetry within this share of a step of a cell's edge counts as on that edge,
/// so that rounding cannot move it from one cell to the other.
const ON_EDGE_STEPS: f64 = 1e-3;

/// The mean depth of the water in the cell of each node of `window`, or NaN where none is known.
///
/// Wave height changes as waves shoal, so a node's waves go with the depth around the node and
/// never with that of one fine cell. A node with no water of its own takes its neighbours'.
pub(crate) fn node_depths(
    bathymetry: &Bathymetry,
    source_grid: &SourceGrid,
    window: &Window,
) -> Result<Vec<f32>> {
    let fine_grid = bathymetry.source_grid();
    let padded = window.with_rim();
    let fine_columns = column_footprints(&source_grid.x, &fine_grid.x, padded.columns);

    let sums: Vec<Vec<DepthSum>> = padded
        .rows
        .into_par_iter()
        .map(|row| footprint(&source_grid.y, &fine_grid.y, row))
        .map(|fine_rows| sum_row(bathymetry, fine_rows, &fine_columns))
        .collect::<Result<_>>()?;

    let mut depths_m = Vec::with_capacity(window.len());
    for row in 1..=window.height() {
        for column in 1..=window.width() {
            let mut sum = sums[row][column];
            if sum.cells == 0.0 {
                sum = sum_around(&sums, row, column);
            }
            depths_m.push((sum.depth_m / sum.cells) as f32);
        }
    }
    Ok(depths_m)
}

/// The total depth of some of the bathymetry's cells that lie below sea level, and their number.
#[derive(Clone, Copy, Default)]
struct DepthSum {
    depth_m: f64,
    cells: f64,
}

impl DepthSum {
    fn of(elevations_m: ArrayView2<f32>) -> Self {
        let mut sum = Self::default();
        for row in elevations_m.rows() {
            // A fold lets `ndarray` run through a row as through a slice.
            sum = row.iter().fold(sum, Self::with);
        }
        sum
    }

    #[inline]
    fn with(mut self, &elevation_m: &f32) -> Self {
        if elevation_m < 0.0 {
            self.depth_m -= f64::from(elevation_m);
            self.cells += 1.0;
        }
        self
    }
}

/// The sum over a node and its eight neighbours.
fn sum_around(sums: &[Vec<DepthSum>], row: usize, column: usize) -> DepthSum {
    let mut total = DepthSum::default();
    for sums_of_row in &sums[row - 1..=row + 1] {
        for sum in &sums_of_row[column - 1..=column + 1] {
            total.depth_m += sum.depth_m;
            total.cells += sum.cells;
        }
    }
    total
}

/// Reads the bathymetry under one row of the input's nodes, and sums it for each of them.
fn sum_row(
    bathymetry: &Bathymetry,
    fine_rows: Range<i64>,
    fine_columns: &[Range<i64>],
) -> Result<Vec<DepthSum>> {
    let fine_grid = bathymetry.source_grid();
    let start = fine_columns.iter().map(|columns| columns.start).min();
    let end = fine_columns.iter().map(|columns| columns.end).max();
    let window = Window {
        columns: fine_grid.x.clip(start.unwrap_or(0)..end.unwrap_or(0)),
        rows: fine_grid.y.clip(fine_rows),
    };
    let strip = bathymetry.read(&window)?;

    let width = strip.ncols() as i64;
    let in_strip = |column: i64| (column - window.columns.start).clamp(0, width) as usize;
    let mut sums = Vec::with_capacity(fine_columns.len());
    for columns in fine_columns {
        let under_node = strip.slice(s![.., in_strip(columns.start)..in_strip(columns.end)]);
        sums.push(DepthSum::of(under_node));
    }
    Ok(sums)
}

/// The footprint of each of `columns`. They keep rising across the seam of a global bathymetry.
fn column_footprints(axis: &Axis, fine_axis: &Axis, columns: Range<i64>) -> Vec<Range<i64>> {
    let lap = fine_axis.len() as i64;
    let mut footprints: Vec<Range<i64>> = Vec::new();
    for column in columns {
        let mut nodes = footprint(axis, fine_axis, column);
        if fine_axis.wraps()
            && let Some(previous) = footprints.last()
            && nodes.start < previous.start
        {
            nodes = nodes.start + lap..nodes.end + lap;
        }
        footprints.push(nodes);
    }
    footprints
}

/// The nodes of `fine_axis` in the cell of one node of `axis`, or else the one nearest to it.
fn footprint(axis: &Axis, fine_axis: &Axis, node: i64) -> Range<i64> {
    let centre = axis.at(node);
    let shift = fine_axis.shift_for(centre);
    let first_from = |edge: f64| (fine_axis.index_of(edge + shift) - ON_EDGE_STEPS).ceil() as i64;

    let start = first_from(centre.midpoint(axis.at(node - 1)));
    let end = first_from(centre.midpoint(axis.at(node + 1)));
    if start < end {
        return start..end;
    }

    let nearest = fine_axis.index_of(centre + shift).round() as i64;
    nearest..nearest + 1
}

//! Keeping one sea's data out of the next.
//!
//! A node serves a cell only if water joins the two within the few nodes around them. An island
//! therefore bars nothing, and an isthmus or a long peninsula does.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::Range;

use super::Sea;
use crate::grid::runs::{self, ConnectedComponents, Joins, RunLengthMask};
use crate::grid::{Axis, Barrier, SourceGrid};

/// The water around one square of an input's nodes, where it is more than one body.
struct Divided {
    /// The bathymetry's first column and row in it.
    origin: (i64, i64),
    water: RunLengthMask,
    bodies: ConnectedComponents,
    /// For each body, the nodes that lie in it, as [`Barrier::reachable`] gives them.
    nodes: Vec<u16>,
}

/// An input's lattice, by the bits of its first node and its steps, and a square of it.
type Square = ([u64; 4], (i64, i64));

/// The barriers met so far in one tile.
pub(crate) struct Waters<'a> {
    sea: &'a Sea,
    squares: RefCell<HashMap<Square, Option<Divided>>>,
    /// The last squares found undivided. Neighbouring cells ask for the same ones.
    open: RefCell<Vec<Square>>,
}

/// The barriers around one cell: the bathymetry's node, if it is sea.
struct Around<'a>(&'a Waters<'a>, Option<(i64, i64)>);

impl<'a> Waters<'a> {
    pub(crate) fn new(sea: &'a Sea) -> Self {
        Self {
            sea,
            squares: RefCell::default(),
            open: RefCell::default(),
        }
    }

    pub(crate) fn around(&'a self, sea_node: Option<(i64, i64)>) -> impl Barrier + 'a {
        Around(self, sea_node)
    }

    fn divided(&self, source_grid: &SourceGrid, corner: (i64, i64)) -> Option<Divided> {
        let Sea {
            source_grid: own,
            window,
            cells,
            ..
        } = self.sea;
        // The sixteen nodes and their cells, in the bathymetry's fractional columns and rows.
        let shift = own.x.near(source_grid.x.at(corner.0)) - source_grid.x.at(corner.0);
        let column = |offset: i64| own.x.index_of(source_grid.x.at(corner.0 + offset) + shift);
        let row = |offset: i64| own.y.index_of(source_grid.y.at(corner.1 + offset));
        let reach = |at: &dyn Fn(i64) -> f64| {
            (at(-2).midpoint(at(-1)) - 1e-6).floor() as i64
                ..(at(2).midpoint(at(3)) + 1e-6).ceil() as i64 + 1
        };
        let (columns, rows) = (reach(&column), reach(&row));

        let parts = stretches(&own.x, &window.columns, &columns);
        let cut = |row: i64| {
            let held = own
                .y
                .offset_in(&window.rows, row)
                .map_or(&[][..], |row| &cells.rows[row]);
            let mut cut = Vec::new();
            for (part, at) in &parts {
                let inside = held[held.partition_point(|run| run.end <= part.start)..]
                    .iter()
                    .take_while(|run| run.start < part.end);
                cut.extend(inside.map(|run| {
                    run.start.max(part.start) - part.start + at
                        ..run.end.min(part.end) - part.start + at
                }));
            }
            runs::tidy(&mut cut);
            cut
        };
        let water = RunLengthMask {
            rows: rows.clone().map(cut).collect(),
        };
        let bodies = water.bodies(Joins::default());
        if bodies.count <= 1 {
            return None;
        }

        // A node that the bathymetry puts on land stands for the water nearest to it.
        let mut nodes = vec![0; bodies.count];
        let aspect = own.x.step() * source_grid.y.at(corner.1).to_radians().cos() / own.y.step();
        for (bit, (dx, dy)) in (-1..=2)
            .flat_map(|dy| (-1..=2).map(move |dx| (dx, dy)))
            .enumerate()
        {
            let (x, y) = (
                column(dx) - columns.start as f64,
                row(dy) - rows.start as f64,
            );
            let apart = |(row, run, _): &(usize, &Range<u32>, usize)| {
                let aside = (x - x.clamp(f64::from(run.start), f64::from(run.end - 1))) * aspect;
                (1e4 * (aside * aside + (y - *row as f64).powi(2))).round() as u64
            };
            if let Some((.., body)) = water.labelled(&bodies).min_by_key(apart) {
                nodes[body] |= 1 << bit;
            }
        }
        Some(Divided {
            origin: (columns.start, rows.start),
            water,
            bodies,
            nodes,
        })
    }
}

/// The stretches of `held` that `wanted` covers, each with its place in `wanted`.
fn stretches(axis: &Axis, held: &Range<i64>, wanted: &Range<i64>) -> Vec<(Range<u32>, u32)> {
    let laps = if axis.wraps() { -3..=3 } else { 0..=0 };
    let stretch = |lap: i64| {
        let start = wanted.start + lap * axis.len() as i64;
        let part = start.max(held.start)..(start + wanted.end - wanted.start).min(held.end);
        (!part.is_empty()).then(|| {
            (
                (part.start - held.start) as u32..(part.end - held.start) as u32,
                (part.start - start) as u32,
            )
        })
    };
    laps.filter_map(stretch).collect()
}

impl Barrier for Around<'_> {
    fn reachable(&self, source_grid: &SourceGrid, corner: (i64, i64)) -> u16 {
        const REMEMBERED: usize = 6;
        let Self(waters, Some((column, row))) = *self else {
            return u16::MAX;
        };
        let square = (
            [
                source_grid.x.at(0),
                source_grid.x.step(),
                source_grid.y.at(0),
                source_grid.y.step(),
            ]
            .map(f64::to_bits),
            corner,
        );
        let mut open = waters.open.borrow_mut();
        if open.contains(&square) {
            return u16::MAX;
        }
        let mut squares = waters.squares.borrow_mut();
        let Some(divided) = squares
            .entry(square)
            .or_insert_with(|| waters.divided(source_grid, corner))
        else {
            open.truncate(REMEMBERED - 1);
            open.insert(0, square);
            return u16::MAX;
        };
        let x = &waters.sea.source_grid.x;
        let column = if x.wraps() {
            (column - divided.origin.0).rem_euclid(x.len() as i64)
        } else {
            column - divided.origin.0
        };
        let row = (row - divided.origin.1) as usize;
        divided
            .water
            .find(row, column as usize)
            .map_or(u16::MAX, |run| {
                divided.nodes[divided.bodies.labels[row][run]]
            })
    }
}

//! One pass over a window of the bathymetry: its water, its land, and their connected bodies.

use geo::Coord;
use rayon::prelude::*;

use crate::error::Result;
use crate::grid::runs::{self, ConnectedComponents, Joins, RunLengthMask};
use crate::grid::{SourceGrid, Window, earth};
use crate::input::Bathymetry;

/// So many cells are read at a time.
const STRIP_CELLS: usize = 4 << 20;
/// Known dry basins and salt lakes at a coast lie above this, in metres; a strait or a gulf reaches
/// below.
const DEEP_M: f32 = -100.0;

/// Rows run from south to north, and columns count from the window's first.
pub(super) struct Survey {
    pub(super) source_grid: SourceGrid,
    pub(super) window: Window,
    /// Below sea level.
    pub(super) water: RunLengthMask,
    pub(super) deep: RunLengthMask,
    pub(super) land: RunLengthMask,
}

/// A connected body of water or land, as far as the window shows it.
#[derive(Debug, Clone, Default)]
pub(super) struct Body {
    pub(super) area_km2: f64,
    /// Whether it reaches the end of the file.
    pub(super) at_file_edge: bool,
    /// Whether it runs out of the window, where the file goes on.
    pub(super) cut: bool,
    /// Whether it has a cell in the window that matters.
    pub(super) matters: bool,
}

impl Survey {
    pub(super) fn read(bathymetry: &Bathymetry, window: Window) -> Result<Self> {
        // Whole blocks of a tiled file, where memory allows.
        let rows_at_once = (STRIP_CELLS / window.width().max(1))
            .max(1)
            .next_power_of_two();
        let starts: Vec<i64> = window.rows.clone().step_by(rows_at_once).collect();
        let read_strip = |&start: &i64| {
            let rows = start..(start + rows_at_once as i64).min(window.rows.end);
            let strip = bathymetry.read(&Window {
                columns: window.columns.clone(),
                rows,
            })?;
            let runs_of = |row: &[f32]| {
                (
                    runs::row_of(row, |&z| z < 0.0),
                    (
                        runs::row_of(row, |&z| z < DEEP_M),
                        runs::row_of(row, |&z| z >= 0.0),
                    ),
                )
            };
            Ok(strip
                .rows()
                .into_iter()
                .map(|row| runs_of(&row.to_vec()))
                .collect::<Vec<_>>())
        };
        let strips = starts
            .par_iter()
            .map(read_strip)
            .collect::<Vec<Result<_>>>()
            .into_iter()
            .collect::<Result<Vec<_>>>()?;
        let (water, (deep, land)) = strips.into_iter().flatten().unzip();
        Ok(Self {
            source_grid: bathymetry.source_grid().clone(),
            window,
            water: RunLengthMask { rows: water },
            deep: RunLengthMask { rows: deep },
            land: RunLengthMask { rows: land },
        })
    }

    fn circles_globe(&self) -> bool {
        self.source_grid.x.wraps() && self.window.width() == self.source_grid.x.len()
    }

    /// Whether the window is all of the file.
    pub(super) fn is_whole(&self) -> bool {
        self.window.width() == self.source_grid.x.len()
            && self.window.height() == self.source_grid.y.len()
    }

    /// The bodies of `runs`, measured. `inner` is the part of the lattice that matters.
    pub(super) fn bodies(
        &self,
        runs: &RunLengthMask,
        diagonally: bool,
        inner: &Window,
    ) -> (ConnectedComponents, Vec<Body>) {
        let (SourceGrid { x, y }, Window { columns, rows }) = (&self.source_grid, &self.window);
        let labels = runs.bodies(Joins {
            diagonally,
            around: self.circles_globe().then_some(x.len() as u32),
        });
        let cell_km2: Vec<f64> = rows
            .clone()
            .map(|row| earth::cell_area_km2(y.at(row), x.step(), y.step()))
            .collect();
        let mut bodies = vec![Body::default(); labels.count];
        for (offset, run, label) in runs.labelled(&labels) {
            let (row, start, end) = (
                rows.start + offset as i64,
                columns.start + i64::from(run.start),
                columns.start + i64::from(run.end),
            );
            let body = &mut bodies[label];
            body.area_km2 += run.len() as f64 * cell_km2[offset];
            body.matters |= inner.rows.contains(&row)
                && (self.circles_globe()
                    || (start < inner.columns.end && end > inner.columns.start));
            let sides = [
                (row == rows.start, row == 0),
                (row + 1 == rows.end, row + 1 == y.len() as i64),
                (
                    start == columns.start && !self.circles_globe(),
                    start == 0 && !x.wraps(),
                ),
                (
                    end == columns.end && !self.circles_globe(),
                    end == x.len() as i64 && !x.wraps(),
                ),
            ];
            for (_, file_ends) in sides.into_iter().filter(|(at_side, _)| *at_side) {
                body.at_file_edge |= file_ends;
                body.cut |= !file_ends;
            }
        }
        (labels, bodies)
    }

    /// The cell edges between `land` and the water.
    pub(super) fn shore(&self, land: &RunLengthMask) -> Vec<[Coord; 2]> {
        let (SourceGrid { x, y }, width) = (&self.source_grid, self.window.width());
        let corner = |row: usize, column: u32| {
            let column = self.window.columns.start + i64::from(column);
            let column = if x.wraps() {
                column.rem_euclid(x.len() as i64)
            } else {
                column
            };
            Coord {
                x: x.at(column) - x.step() / 2.0,
                y: (y.at(self.window.rows.start + row as i64) - y.step() / 2.0).clamp(-90.0, 90.0),
            }
        };
        let is_water = |row: usize, column: i64| {
            let column = if self.circles_globe() {
                column.rem_euclid(width as i64)
            } else {
                column
            };
            column >= 0 && self.water.contains(row, column as usize)
        };
        let mut edges = Vec::new();
        for (row, runs) in land.rows.iter().enumerate() {
            for run in runs {
                for (side, beside) in [
                    (run.start, i64::from(run.start) - 1),
                    (run.end, i64::from(run.end)),
                ] {
                    edges.extend(
                        is_water(row, beside).then(|| [corner(row, side), corner(row + 1, side)]),
                    );
                }
            }
            for (side, beside) in [(row, row.wrapping_sub(1)), (row + 1, row + 1)] {
                let Some(water) = self.water.rows.get(beside) else {
                    continue;
                };
                for column in runs::without(runs, &runs::without(runs, water))
                    .into_iter()
                    .flatten()
                {
                    let (from, to) = (corner(side, column), corner(side, column + 1));
                    edges.push([
                        from,
                        Coord {
                            x: if to.x < from.x { to.x + 360.0 } else { to.x },
                            ..to
                        },
                    ]);
                }
            }
        }
        edges
    }
}

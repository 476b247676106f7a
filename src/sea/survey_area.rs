//! The surveyed window of the bathymetry, which gives the cells of a mask their place and size.

use std::ops::Range;

use geo::Coord;

use crate::grid::runs::{self, ConnectedComponents, Connectivity, RunLengthMask};
use crate::grid::{Axis, Edge, NodeIndex, SourceGrid, Window, WindowOffset, earth};

/// A window of the bathymetry's grid. Every mask of a survey covers the same one.
pub(super) struct SurveyArea {
    pub(super) source_grid: SourceGrid,
    pub(super) window: Window,
}

/// A connected body of water or land, as far as the window shows it.
#[derive(Debug, Clone, Default)]
pub(super) struct Body {
    pub(super) area_km2: f64,
    /// Whether it reaches the edge of the file.
    pub(super) reaches_file_edge: bool,
    /// Whether it runs out of the window where the file goes on, and so may be larger.
    pub(super) is_truncated: bool,
    /// Whether it has a cell in the part of the window that the results depend on.
    pub(super) is_relevant: bool,
}

impl Body {
    /// Records that it touches a side of the window, at which the file may end too.
    fn touch_side(&mut self, file_ends: bool) {
        if file_ends {
            self.reaches_file_edge = true;
        } else {
            self.is_truncated = true;
        }
    }
}

/// The connected bodies of a mask.
pub(super) struct Bodies<'a> {
    pub(super) components: ConnectedComponents<'a>,
    /// The body of each component, by its label.
    pub(super) by_label: Vec<Body>,
}

impl Bodies<'_> {
    /// The mask of the bodies that `keep` accepts.
    pub(super) fn select(&self, keep: impl Fn(&Body) -> bool) -> RunLengthMask {
        self.components.select(|label| keep(&self.by_label[label]))
    }
}

impl SurveyArea {
    pub(super) fn circles_globe(&self) -> bool {
        self.source_grid.x.wraps() && self.window.width() == self.source_grid.x.len()
    }

    /// Whether the window is all of the file.
    pub(super) fn is_whole(&self) -> bool {
        self.window.width() == self.source_grid.x.len()
            && self.window.height() == self.source_grid.y.len()
    }

    /// Where a node lies in the masks, if it was surveyed.
    #[inline]
    pub(super) fn offset_of(&self, node: NodeIndex) -> Option<WindowOffset> {
        self.source_grid.offset_in(&self.window, node)
    }

    /// Where a place lies in the masks, if it was surveyed.
    pub(super) fn offset_of_place(&self, lon: f64, lat: f64) -> Option<WindowOffset> {
        self.offset_of(self.source_grid.nearest_node(lon, lat)?)
    }

    /// The cells of a mask in another `window`, which may reach past the survey or its seam.
    pub(super) fn cut(&self, mask: &RunLengthMask, window: &Window) -> RunLengthMask {
        let SourceGrid { x, y } = &self.source_grid;
        let overlaps = overlaps(x, &self.window.columns, &window.columns);

        let mut part = RunLengthMask::empty(window.height());
        for (row, copied_runs) in window.rows.clone().zip(&mut part.rows) {
            let Some(surveyed_row) = y.offset_in(&self.window.rows, row) else {
                continue;
            };
            for Overlap { source, target } in &overlaps {
                for run in runs::overlapping(&mask.rows[surveyed_row], source) {
                    let start = run.start.max(source.start) - source.start;
                    let end = run.end.min(source.end) - source.start;
                    copied_runs.push(target + start..target + end);
                }
            }
        }
        part.normalise();
        part
    }

    /// Finds and measures the bodies of a mask. The results depend on the nodes in `relevant`.
    pub(super) fn bodies<'a>(
        &self,
        mask: &'a RunLengthMask,
        connectivity: Connectivity,
        relevant: &Window,
    ) -> Bodies<'a> {
        let SourceGrid { x, y } = &self.source_grid;
        let Window { columns, rows } = &self.window;
        let circles_globe = self.circles_globe();
        let components = mask.components(connectivity, circles_globe.then_some(x.len() as u32));
        let cell_km2_by_row: Vec<f64> = rows
            .clone()
            .map(|row| earth::cell_area_km2(y.at(row), x.step(), y.step()))
            .collect();

        let mut by_label = vec![Body::default(); components.count()];
        for run in components.runs() {
            let row = rows.start + run.row as i64;
            let start = columns.start + i64::from(run.columns.start);
            let end = columns.start + i64::from(run.columns.end);

            let body = &mut by_label[run.label];
            body.area_km2 += run.columns.len() as f64 * cell_km2_by_row[run.row];

            let meets_columns = start < relevant.columns.end && end > relevant.columns.start;
            body.is_relevant |= relevant.rows.contains(&row) && (circles_globe || meets_columns);

            if row == rows.start {
                body.touch_side(row == 0);
            }
            if row + 1 == rows.end {
                body.touch_side(row + 1 == y.len() as i64);
            }
            if start == columns.start && !circles_globe {
                body.touch_side(start == 0 && !x.wraps());
            }
            if end == columns.end && !circles_globe {
                body.touch_side(end == x.len() as i64 && !x.wraps());
            }
        }

        Bodies {
            components,
            by_label,
        }
    }

    /// The sides that the cells of `land` share with those of `water`.
    pub(super) fn edges_between(&self, land: &RunLengthMask, water: &RunLengthMask) -> Vec<Edge> {
        let mut edges = Vec::new();
        for (row, land_runs) in land.rows.iter().enumerate() {
            for run in land_runs {
                if self.has_cell(water, row, i64::from(run.start) - 1) {
                    edges.push(self.western_side(row, run.start));
                }
                if self.has_cell(water, row, i64::from(run.end)) {
                    edges.push(self.western_side(row, run.end));
                }
            }

            if row > 0 {
                let coast = runs::intersection(land_runs, &water.rows[row - 1]);
                for column in coast.into_iter().flatten() {
                    edges.push(self.southern_side(row, column));
                }
            }
            if let Some(water_to_north) = water.rows.get(row + 1) {
                let coast = runs::intersection(land_runs, water_to_north);
                for column in coast.into_iter().flatten() {
                    edges.push(self.southern_side(row + 1, column));
                }
            }
        }
        edges
    }

    /// Whether a mask has a cell, whose column may lie just past a side of the window.
    fn has_cell(&self, mask: &RunLengthMask, row: usize, mut column: i64) -> bool {
        if self.circles_globe() {
            column = column.rem_euclid(self.window.width() as i64);
        }
        match usize::try_from(column) {
            Ok(column) => mask.contains(WindowOffset { column, row }),
            Err(_) => false,
        }
    }

    fn western_side(&self, row: usize, column: u32) -> Edge {
        [
            self.south_western_corner(row, column),
            self.south_western_corner(row + 1, column),
        ]
    }

    fn southern_side(&self, row: usize, column: u32) -> Edge {
        let west = self.south_western_corner(row, column);
        let mut east = self.south_western_corner(row, column + 1);
        // At the file's seam the edge must not run back round the globe.
        if east.x < west.x {
            east.x += 360.0;
        }
        [west, east]
    }

    fn south_western_corner(&self, row: usize, column: u32) -> Coord {
        let SourceGrid { x, y } = &self.source_grid;
        let column = x.on_first_lap(self.window.columns.start + i64::from(column));
        let row = self.window.rows.start + row as i64;
        Coord {
            x: x.at(column) - x.step() / 2.0,
            y: (y.at(row) - y.step() / 2.0).clamp(-90.0, 90.0),
        }
    }
}

/// Some columns that are both surveyed and wanted.
struct Overlap {
    /// The columns, counted from the first that is surveyed.
    source: Range<u32>,
    /// The first of them, counted from the first that is wanted.
    target: u32,
}

/// The overlaps of two ranges of columns, on every lap of the globe.
fn overlaps(axis: &Axis, surveyed: &Range<i64>, wanted: &Range<i64>) -> Vec<Overlap> {
    let mut overlaps = Vec::new();
    for shift in axis.lap_shifts() {
        let wanted_start = wanted.start + shift;
        let start = wanted_start.max(surveyed.start);
        let end = (wanted.end + shift).min(surveyed.end);
        if start < end {
            overlaps.push(Overlap {
                source: (start - surveyed.start) as u32..(end - surveyed.start) as u32,
                target: (start - wanted_start) as u32,
            });
        }
    }
    overlaps
}

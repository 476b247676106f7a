//! The bathymetry as the rays need it: the size of its cells, which of them are open, and the
//! seabed around some of them.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use crate::error::Result;
use crate::grid::runs::{self, RowRuns, RunLengthMask};
use crate::grid::{Bounds, LonLat, NodeIndex, SourceGrid, Window, earth};
use crate::input::Bathymetry;
use crate::resource::wave::nearshore::{
    CellSize, Floor, Launch, RayModel, SEABED_MARGIN_CELLS, Seabed,
};
use crate::sea::Sea;

/// The cells that share a seabed lie in a square of this many a side.
const GROUP_SIDE: i64 = 512;
/// Nearer the poles, cells count as wide as they are here, or a ray would cross them without end.
const MAX_LATITUDE_DEG: f64 = 85.0;
const METRES_PER_DEGREE: f64 = 1000.0 * earth::MEAN_KM_PER_DEGREE;

#[derive(Clone, Copy)]
pub(crate) struct Coast<'a> {
    pub(crate) model: &'a RayModel,
    pub(crate) bathymetry: &'a Bathymetry,
    pub(crate) sea: &'a Sea,
}

impl<'a> Coast<'a> {
    fn grid(&self) -> &'a SourceGrid {
        self.bathymetry.source_grid()
    }

    /// The cell under a place, if it is sea. Its column is on the first lap of the globe.
    #[inline]
    pub(crate) fn sea_cell_at(&self, place: LonLat) -> Option<NodeIndex> {
        let cell = self.on_first_lap(self.grid().nearest_node(place.lon, place.lat)?);
        self.sea.contains(cell).then_some(cell)
    }

    #[inline]
    pub(crate) fn on_first_lap(&self, cell: NodeIndex) -> NodeIndex {
        let column = self.grid().x.on_first_lap(cell.column);
        NodeIndex { column, ..cell }
    }

    pub(super) fn centre(&self, cell: NodeIndex) -> LonLat {
        LonLat {
            lon: self.grid().x.at(self.on_first_lap(cell).column),
            lat: self.grid().y.at(cell.row),
        }
    }

    pub(super) fn launch(&self, cell: NodeIndex) -> Launch {
        let size = cell_size(self.grid(), cell.row);
        Launch { cell, size }
    }

    /// Whether every cell in `bounds` is sure to be open.
    pub(crate) fn is_far_from(&self, bounds: Bounds) -> bool {
        let within_reach = bounds.widened_km(self.model.reach_m / 1000.0);
        let obstacles = self.sea.obstacles_in(&self.grid().window(within_reach, 2));
        obstacles.rows.iter().all(Vec::is_empty)
    }

    /// Tells which of the cells of `window` are open.
    pub(super) fn open_cells(&self, window: &Window) -> OpenCells<'a> {
        let within_reach = reach_of(self.grid(), self.model, window);
        OpenCells {
            coast: *self,
            window: window.clone(),
            obstacles: self.sea.obstacles_in(&within_reach),
            within_reach,
            rows: vec![OnceCell::new(); window.height()],
        }
    }

    /// Reads the seabed for the rays of the cells of `window`.
    pub(super) fn seabed(&self, window: &Window) -> Result<Seabed> {
        let (window, in_file) = seabed_windows(self.grid(), self.model, window);
        let elevations_m = self.bathymetry.read(&in_file)?;
        let elevations_m = elevations_m.as_standard_layout();
        let elevations_m = elevations_m.as_slice().unwrap_or_default();

        let ashore = |z: &f32| {
            if z.is_nan() {
                Floor::UNKNOWN
            } else {
                Floor::LAND
            }
        };
        let mut floors = Vec::from_iter(elevations_m.iter().map(ashore));
        for (row, runs) in self.sea.cells_in(&in_file).rows.iter().enumerate() {
            let first = row * in_file.width();
            for run in runs {
                let cells = first + run.start as usize..first + run.end as usize;
                for (floor, z) in floors[cells.clone()].iter_mut().zip(&elevations_m[cells]) {
                    *floor = Floor::sea(-z);
                }
            }
        }
        Ok(Seabed::new(self.model, window, &in_file, &floors))
    }
}

fn cell_size(SourceGrid { x, y }: &SourceGrid, row: i64) -> CellSize {
    let lat = y.at(row).abs().min(MAX_LATITUDE_DEG);
    let height_deg = match y.is_even() {
        true => y.step(),
        false => (y.at(row + 1) - y.at(row - 1)) / 2.0,
    };
    CellSize {
        width_m: METRES_PER_DEGREE * x.step() * lat.to_radians().cos(),
        height_m: METRES_PER_DEGREE * height_deg,
    }
}

/// The window that holds every ray from the cells of `window`.
fn reach_of(grid: &SourceGrid, model: &RayModel, window: &Window) -> Window {
    let (mut columns, mut rows) = (0, 0);
    for row in window.rows.clone() {
        let size = cell_size(grid, row);
        columns = columns.max((model.reach_m / size.width_m).ceil() as i64);
        rows = rows.max((model.reach_m / size.height_m).ceil() as i64);
    }
    clipped(grid, &window.widened(columns, rows))
}

/// The window of the seabed for the cells of `window`, and the part of it that the file has.
fn seabed_windows(grid: &SourceGrid, model: &RayModel, window: &Window) -> (Window, Window) {
    let seabed = reach_of(grid, model, window).widened(SEABED_MARGIN_CELLS, SEABED_MARGIN_CELLS);
    let in_file = clipped(grid, &seabed);
    (seabed, in_file)
}

fn clipped(grid: &SourceGrid, window: &Window) -> Window {
    Window {
        columns: grid.x.clip(window.columns.clone()),
        rows: grid.y.clip(window.rows.clone()),
    }
}

/// About the most cells that one seabed has, for the cells in `bounds`.
pub(crate) fn largest_seabed_cells(grid: &SourceGrid, model: &RayModel, bounds: Bounds) -> usize {
    let middle = grid.x.len() as i64 / 2;
    let columns = middle - GROUP_SIDE / 2..middle + GROUP_SIDE / 2;
    let region = grid.window(bounds, 1).rows;

    // Cells are narrowest at one of the region's ends.
    let southern = region.start..region.end.min(region.start + GROUP_SIDE);
    let northern = region.start.max(region.end - GROUP_SIDE)..region.end;
    let cells = [southern, northern].map(|rows| {
        let columns = columns.clone();
        seabed_windows(grid, model, &Window { columns, rows })
            .0
            .len()
    });
    cells[0].max(cells[1])
}

/// Some cells that lie close enough together to share a seabed, each with what it is wanted for.
pub(super) struct Group<T> {
    /// The smallest window that holds them.
    pub(super) window: Window,
    pub(super) members: Vec<(T, NodeIndex)>,
}

pub(super) fn groups<T>(cells: Vec<(T, NodeIndex)>) -> Vec<Group<T>> {
    let Some(all) = Window::around(cells.iter().map(|(_, cell)| *cell)) else {
        return Vec::new();
    };
    let mut by_square = BTreeMap::<_, Vec<_>>::new();
    for (purpose, cell) in cells {
        let row = (cell.row - all.rows.start) / GROUP_SIDE;
        let column = (cell.column - all.columns.start) / GROUP_SIDE;
        by_square
            .entry((row, column))
            .or_default()
            .push((purpose, cell));
    }

    let group_of = |members: Vec<(T, NodeIndex)>| {
        let window = Window::around(members.iter().map(|(_, cell)| *cell))?;
        Some(Group { window, members })
    };
    by_square.into_values().filter_map(group_of).collect()
}

/// The cells of a window that have no land and no shallow water within reach.
pub(super) struct OpenCells<'a> {
    coast: Coast<'a>,
    window: Window,
    within_reach: Window,
    /// The land and shallow water in that window.
    obstacles: RunLengthMask,
    /// The open cells of each row, by the obstacles' columns. A row is found when it is needed.
    rows: Vec<OnceCell<RowRuns>>,
}

impl OpenCells<'_> {
    /// The cell must lie in the file.
    #[inline]
    pub(super) fn contains(&self, cell: NodeIndex) -> bool {
        let row = &self.rows[(cell.row - self.window.rows.start) as usize];
        let open = row.get_or_init(|| self.find_row(cell.row));
        let column = (cell.column - self.within_reach.columns.start) as u32;
        open.iter().any(|run| run.contains(&column))
    }

    /// Takes from a row whatever lies within reach of an obstacle, from the nearest rows outwards.
    fn find_row(&self, row: i64) -> RowRuns {
        let size = cell_size(self.coast.grid(), row);
        let reach_m = self.coast.model.reach_m;
        let first = self.within_reach.columns.start;
        let whole_row = (self.window.columns.start - first).max(0) as u32
            ..(self.window.columns.end - first) as u32;
        let mut open = vec![whole_row];

        for distance in 0..=(reach_m / size.height_m) as i64 {
            let north_m = distance as f64 * size.height_m;
            let columns = ((reach_m.powi(2) - north_m.powi(2)).sqrt() / size.width_m) as u32;
            for other_row in [row - distance, row + distance] {
                let (Some(west), Some(east)) = (open.first(), open.last()) else {
                    return open;
                };
                let index = usize::try_from(other_row - self.within_reach.rows.start);
                let Some(obstacles) = index.ok().and_then(|it| self.obstacles.rows.get(it)) else {
                    continue;
                };

                let near = west.start.saturating_sub(columns)..east.end + columns;
                let widened = runs::overlapping(obstacles, &near)
                    .map(|run| run.start.saturating_sub(columns)..run.end + columns);
                let mut sheltered = RowRuns::from_iter(widened);
                if !sheltered.is_empty() {
                    runs::normalise(&mut sheltered);
                    open = runs::difference(&open, &sheltered);
                }
            }
        }
        open
    }
}

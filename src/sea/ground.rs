//! What the bathymetry says of each cell of a tile.

use ndarray::Array2;

use super::Sea;
use crate::cell::Surface;
use crate::error::Result;
use crate::grid::{NodeIndex, NodeStep, Places, SourceGrid, Window, earth};
use crate::input::Bathymetry;

/// Stands for the node of a cell that lies off the bathymetry. Nothing is ever read from it.
const NO_NODE: NodeIndex = NodeIndex { column: 0, row: 0 };

/// The ground under each cell of a tile, row by row.
pub(crate) struct Ground {
    /// It is `None` where the bathymetry has no value.
    pub(crate) surface: Vec<Option<Surface>>,
    /// The bathymetry's node under the cell's centre, wherever the cell has a surface.
    pub(crate) node: Vec<NodeIndex>,
    /// At sea it counts from the water's surface, and elsewhere from sea level.
    pub(crate) elevation_m: Vec<f32>,
    /// It is NaN on land, and where no shore is known.
    pub(crate) distance_to_shore_km: Vec<f64>,
    relief: Relief,
}

impl Ground {
    /// Reads the ground under a tile of `width` columns. Only `wanted` cells get a distance.
    pub(crate) fn read(
        bathymetry: &Bathymetry,
        sea: &Sea,
        places: &Places,
        width: usize,
        wanted: &[bool],
    ) -> Result<Self> {
        let source_grid = bathymetry.source_grid();
        let nodes: Vec<Option<NodeIndex>> = places
            .centres()
            .map(|centre| source_grid.nearest_node(centre.lon, centre.lat))
            .collect();

        let mut ground = Self {
            surface: vec![None; nodes.len()],
            node: vec![NO_NODE; nodes.len()],
            elevation_m: vec![f32::NAN; nodes.len()],
            distance_to_shore_km: Vec::new(),
            relief: Relief::read(bathymetry, &nodes)?,
        };
        let mut needs_distance = vec![false; nodes.len()];
        for (cell, node) in nodes.into_iter().enumerate() {
            if let Some(node) = node {
                ground.classify(cell, node, sea);
                needs_distance[cell] = wanted[cell] && ground.surface[cell] == Some(Surface::Sea);
            }
        }

        ground.distance_to_shore_km =
            sea.shore
                .distances_km(&places.position, width, &needs_distance, f64::INFINITY);
        Ok(ground)
    }

    /// Gives a cell the surface and the elevation of its node, if that has a value.
    #[inline]
    fn classify(&mut self, cell: usize, node: NodeIndex, sea: &Sea) {
        let Some(Heights {
            above_water_m,
            mut elevation_m,
        }) = self.relief.heights(node)
        else {
            return;
        };

        let mut surface = Surface::Land;
        if above_water_m < 0.0 {
            if sea.contains(node) {
                surface = Surface::Sea;
                elevation_m = above_water_m;
            } else if sea.is_drawn_land(node) {
                // The bathymetry gives the sea floor here, so the land is put at the water's level.
                elevation_m -= above_water_m;
            } else if sea.is_lake_water(node) {
                surface = Surface::Lake;
            }
        }

        self.node[cell] = node;
        self.surface[cell] = Some(surface);
        self.elevation_m[cell] = elevation_m;
    }

    /// Turns the land of the cells whose centres lie in a lake into that lake.
    pub(crate) fn flood(&mut self, is_in_lake: &[bool]) {
        for (surface, &is_in_lake) in self.surface.iter_mut().zip(is_in_lake) {
            if is_in_lake && *surface == Some(Surface::Land) {
                *surface = Some(Surface::Lake);
            }
        }
    }

    /// Turns the basins whose cells lie in a lagoon into a lake, since their water is real.
    ///
    /// Higher ground stays land, as does a coastline's, for either may be finer than the outline.
    pub(crate) fn flood_lagoons(&mut self, is_in_lagoon: &[bool], sea: &Sea) {
        for (cell, &is_in_lagoon) in is_in_lagoon.iter().enumerate() {
            let is_cut_off = is_in_lagoon
                && self.surface[cell] == Some(Surface::Land)
                && self.elevation_m[cell] <= 0.0
                && !sea.is_drawn_land(self.node[cell]);
            if is_cut_off {
                self.surface[cell] = Some(Surface::Lake);
            }
        }
    }

    /// The land's slope in percent, by Horn's 3 × 3 window on the bathymetry's own cells.
    pub(crate) fn slope_pct(&self, cell: usize) -> f64 {
        let node = self.node[cell];
        let centre_m = self.elevation_m[cell];

        // The sea floor would make a flat coast look steep. A dry basin keeps its own relief.
        let water_m = self
            .relief
            .heights(node)
            .map_or(0.0, Heights::water_level_m);
        let floor_m = if centre_m < water_m {
            f32::NEG_INFINITY
        } else {
            water_m
        };
        let neighbour_m = |east: i64, north: i64| {
            let heights = self.relief.heights(node.moved(NodeStep { east, north }));
            let known_m = heights.map(|heights| heights.elevation_m);
            f64::from(known_m.unwrap_or(centre_m).max(floor_m))
        };
        let north_west = neighbour_m(-1, 1);
        let north = neighbour_m(0, 1);
        let north_east = neighbour_m(1, 1);
        let west = neighbour_m(-1, 0);
        let east = neighbour_m(1, 0);
        let south_west = neighbour_m(-1, -1);
        let south = neighbour_m(0, -1);
        let south_east = neighbour_m(1, -1);

        let eastward_rise_m =
            (south_east + 2.0 * east + north_east - south_west - 2.0 * west - north_west) / 8.0;
        let northward_rise_m =
            (north_west + 2.0 * north + north_east - south_west - 2.0 * south - south_east) / 8.0;

        let SourceGrid { x, y } = &self.relief.source_grid;
        let metres_per_degree = 1000.0 * earth::MEAN_KM_PER_DEGREE;
        let width_m = metres_per_degree * x.step() * y.at(node.row).to_radians().cos();
        let height_m = metres_per_degree * y.step();
        100.0 * (eastward_rise_m / width_m).hypot(northward_rise_m / height_m)
    }
}

/// The height of a node above the water, and above sea level.
#[derive(Clone, Copy)]
struct Heights {
    above_water_m: f32,
    elevation_m: f32,
}

impl Heights {
    fn water_level_m(self) -> f32 {
        self.elevation_m - self.above_water_m
    }
}

/// The bathymetry under a tile, with a node more on each side for the slopes.
struct Relief {
    source_grid: SourceGrid,
    window: Window,
    above_water_m: Array2<f32>,
    /// They are read only if some water has a level of its own.
    elevations_m: Option<Array2<f32>>,
}

impl Relief {
    fn read(bathymetry: &Bathymetry, nodes: &[Option<NodeIndex>]) -> Result<Self> {
        let source_grid = bathymetry.source_grid();
        let window = match window_around(source_grid, nodes.iter().flatten().copied()) {
            Some(window) => window.with_rim(),
            None => Window {
                columns: 0..0,
                rows: 0..0,
            },
        };
        let mut elevations_m = None;
        if let Some(level) = bathymetry.water_level() {
            let mut stored_m = bathymetry.read_as_stored(&window)?;
            // An empty cell that is taken for land lies at the water's level.
            stored_m.mapv_inplace(|z| if z.is_nan() { level.level_m } else { z });
            elevations_m = Some(stored_m);
        }
        Ok(Self {
            source_grid: source_grid.clone(),
            above_water_m: bathymetry.read(&window)?,
            elevations_m,
            window,
        })
    }

    /// A node's heights, if it was read and has any.
    #[inline]
    fn heights(&self, node: NodeIndex) -> Option<Heights> {
        let offset = self.source_grid.offset_in(&self.window, node)?;
        let index = [offset.row, offset.column];
        let above_water_m = self.above_water_m[index];
        let elevation_m = match &self.elevations_m {
            Some(elevations_m) => elevations_m[index],
            None => above_water_m,
        };
        (!above_water_m.is_nan()).then_some(Heights {
            above_water_m,
            elevation_m,
        })
    }
}

/// The smallest window that holds `nodes`, which may lie on both sides of the grid's seam.
fn window_around(
    source_grid: &SourceGrid,
    mut nodes: impl Iterator<Item = NodeIndex>,
) -> Option<Window> {
    let first = nodes.next()?;
    let lap = source_grid.x.len() as i64;

    let mut columns = first.column..first.column + 1;
    let mut rows = first.row..first.row + 1;
    for NodeIndex { mut column, row } in nodes {
        let from_first = column - first.column;
        if source_grid.x.wraps() && from_first.abs() > lap / 2 {
            column -= lap * from_first.signum();
        }
        columns = columns.start.min(column)..columns.end.max(column + 1);
        rows = rows.start.min(row)..rows.end.max(row + 1);
    }
    Some(Window { columns, rows })
}

//! Keeping one sea's data out of the next.
//!
//! A node serves a cell only if water joins the two within the few nodes around them. An island
//! therefore bars nothing, and an isthmus or a long peninsula does.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::Range;

use super::Sea;
use crate::grid::runs::{ConnectedComponents, Connectivity, LabelledRun};
use crate::grid::{
    Barrier, FractionalIndex, NodeIndex, NodeSet, NodeStep, SourceGrid, Window, WindowOffset,
};

/// This many undivided squares are kept at hand, which is enough for one of each input.
const MAX_RECENT_SQUARES: usize = 6;
/// A neighbourhood is widened by this share of a cell, so that rounding cannot change its size.
const EDGE_SLACK_CELLS: f64 = 1e-6;
/// Squared distances to water are rounded to this many parts of a cell, so that bodies equally far
/// tie whatever the files' conventions of longitude.
const DISTANCE_PARTS_PER_CELL: f64 = 1e4;

/// The barriers that have been met so far in one tile.
pub(crate) struct Waters<'a> {
    sea: &'a Sea,
    /// Each square that has been looked at. It has `None` if its water is all one body.
    squares: RefCell<HashMap<SquareKey, Option<DividedWater>>>,
    /// The last squares found undivided. Neighbouring cells ask for the same ones, and this short
    /// list is quicker to search than the map.
    recent_undivided: RefCell<Vec<SquareKey>>,
}

impl<'a> Waters<'a> {
    pub(crate) fn new(sea: &'a Sea) -> Self {
        Self {
            sea,
            squares: RefCell::default(),
            recent_undivided: RefCell::default(),
        }
    }

    /// The barriers around one cell. `sea_node` is the bathymetry's node under it, if it is sea.
    pub(crate) fn around(&'a self, sea_node: Option<NodeIndex>) -> impl Barrier + 'a {
        CellBarrier {
            waters: self,
            sea_node,
        }
    }
}

struct CellBarrier<'a> {
    waters: &'a Waters<'a>,
    sea_node: Option<NodeIndex>,
}

impl Barrier for CellBarrier<'_> {
    fn reachable(&self, source_grid: &SourceGrid, corner: NodeIndex) -> NodeSet {
        let Some(sea_node) = self.sea_node else {
            return NodeSet::ALL;
        };

        let key = SquareKey::new(source_grid, corner);
        let mut recent_undivided = self.waters.recent_undivided.borrow_mut();
        if recent_undivided.contains(&key) {
            return NodeSet::ALL;
        }

        let sea = self.waters.sea;
        let mut squares = self.waters.squares.borrow_mut();
        let square = squares
            .entry(key)
            .or_insert_with(|| DividedWater::find(sea, source_grid, corner));
        match square {
            Some(divided) => divided.reachable_from(sea_node, &sea.area.source_grid),
            None => {
                recent_undivided.truncate(MAX_RECENT_SQUARES - 1);
                recent_undivided.insert(0, key);
                NodeSet::ALL
            }
        }
    }
}

/// Names the square between four nodes of an input.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct SquareKey {
    /// The bits of the grid's first coordinates and of its steps, which tell the inputs apart.
    grid: [u64; 4],
    /// The square's south-western node.
    corner: NodeIndex,
}

impl SquareKey {
    #[inline]
    fn new(SourceGrid { x, y }: &SourceGrid, corner: NodeIndex) -> Self {
        Self {
            grid: [x.at(0), x.step(), y.at(0), y.step()].map(f64::to_bits),
            corner,
        }
    }
}

/// The water around one square of an input's nodes, where it is more than one body.
struct DividedWater {
    /// The bathymetry's node from which the bodies' columns and rows count.
    origin: NodeIndex,
    bodies: ConnectedComponents<'static>,
    /// The input's nodes that lie in each body, by its label.
    nodes: Vec<NodeSet>,
}

impl DividedWater {
    /// Looks at the water in the cells of the sixteen nodes around a square.
    fn find(sea: &Sea, source_grid: &SourceGrid, corner: NodeIndex) -> Option<Self> {
        let fine_grid = &sea.area.source_grid;
        let neighbourhood = Neighbourhood {
            source_grid,
            fine_grid,
            corner,
        };
        let window = neighbourhood.fine_window();
        let water = sea.cells_in(&window);
        let bodies = water.components(Connectivity::Sides, None);
        if bodies.count() <= 1 {
            return None;
        }

        // A node that the bathymetry puts on land stands for the water nearest to it.
        let origin = window.first_node();
        let aspect_ratio = fine_grid.aspect_ratio(source_grid.y.at(corner.row));
        let mut nodes = vec![NodeSet::NONE; bodies.count()];
        for step in NodeSet::steps() {
            let mut node = neighbourhood.fine_index(step);
            node.column -= origin.column as f64;
            node.row -= origin.row as f64;

            let runs = bodies.runs();
            if let Some(run) = runs.min_by_key(|run| squared_distance(node, run, aspect_ratio)) {
                nodes[run.label].insert(step);
            }
        }

        Some(Self {
            origin,
            bodies: bodies.into_owned(),
            nodes,
        })
    }

    /// The input's nodes that lie in the same body as a node of the bathymetry.
    fn reachable_from(&self, sea_node: NodeIndex, fine_grid: &SourceGrid) -> NodeSet {
        // A negative offset becomes a huge one, which lies in no body.
        let column = fine_grid
            .x
            .on_first_lap(sea_node.column - self.origin.column) as usize;
        let row = (sea_node.row - self.origin.row) as usize;
        match self.bodies.label_at(WindowOffset { column, row }) {
            Some(label) => self.nodes[label],
            None => NodeSet::ALL,
        }
    }
}

/// The sixteen nodes around a square of an input, laid over the bathymetry's finer grid.
struct Neighbourhood<'a> {
    source_grid: &'a SourceGrid,
    fine_grid: &'a SourceGrid,
    corner: NodeIndex,
}

impl Neighbourhood<'_> {
    /// Where the node at `step` from the square's corner lies among the bathymetry's.
    fn fine_index(&self, step: NodeStep) -> FractionalIndex {
        let SourceGrid { x, y } = self.source_grid;
        let shift = self.fine_grid.x.shift_for(x.at(self.corner.column));
        let node = self.corner.moved(step);
        FractionalIndex {
            column: self.fine_grid.x.index_of(x.at(node.column) + shift),
            row: self.fine_grid.y.index_of(y.at(node.row)),
        }
    }

    /// The bathymetry's nodes that cover the cells of all sixteen.
    fn fine_window(&self) -> Window {
        let south_west = self.cell_corner(-1);
        let north_east = self.cell_corner(3);
        Window {
            columns: nodes_covering(south_west.column, north_east.column),
            rows: nodes_covering(south_west.row, north_east.row),
        }
    }

    /// The south-western corner of the cell that lies `steps` along the diagonal from the square's.
    fn cell_corner(&self, steps: i64) -> FractionalIndex {
        let before = self.fine_index(NodeStep::new(steps - 1, steps - 1));
        let node = self.fine_index(NodeStep::new(steps, steps));
        FractionalIndex {
            column: before.column.midpoint(node.column),
            row: before.row.midpoint(node.row),
        }
    }
}

/// The nodes from the one before the fractional index `low` to the one after `high`.
fn nodes_covering(low: f64, high: f64) -> Range<i64> {
    let first = (low - EDGE_SLACK_CELLS).floor() as i64;
    let last = (high + EDGE_SLACK_CELLS).ceil() as i64;
    first..last + 1
}

/// The rounded square of the distance on the ground from a point to the nearest cell of a run.
fn squared_distance(point: FractionalIndex, run: &LabelledRun, aspect_ratio: f64) -> u64 {
    let first = f64::from(run.columns.start);
    let last = f64::from(run.columns.end - 1);
    let east = (point.column - point.column.clamp(first, last)) * aspect_ratio;
    let north = point.row - run.row as f64;
    (DISTANCE_PARTS_PER_CELL * (east * east + north.powi(2))).round() as u64
}

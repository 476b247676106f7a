//! The ways of saying where something is.

use geo::Coord;

/// A place on the Earth, in degrees east and north on WGS 84.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct LonLat {
    pub(crate) lon: f64,
    pub(crate) lat: f64,
}

impl LonLat {
    /// Stands for the centre of a projected cell that lies off the globe.
    pub(super) const NOWHERE: Self = Self {
        lon: f64::NAN,
        lat: f64::NAN,
    };
}

/// The two ends of a line that is straight in longitude (`x`) and latitude (`y`).
pub(crate) type Edge = [Coord; 2];

/// A cell of the output grid. Rows count from the north, as a raster's do.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct CellIndex {
    pub(crate) row: i64,
    pub(crate) column: i64,
}

impl CellIndex {
    pub(super) fn moved(self, south: i64, east: i64) -> Self {
        Self {
            row: self.row + south,
            column: self.column + east,
        }
    }

    /// The cells that share a side with this one: to its north, west, east and south.
    pub(crate) fn side_neighbours(self) -> [Self; 4] {
        let moved = |south, east| self.moved(south, east);
        [moved(-1, 0), moved(0, -1), moved(0, 1), moved(1, 0)]
    }

    /// The cells that share a side or a corner with this one.
    #[inline]
    pub(crate) fn neighbours(self) -> [Self; 8] {
        let [north, west, east, south] = self.side_neighbours();
        [
            north.moved(0, -1),
            north,
            north.moved(0, 1),
            west,
            east,
            south.moved(0, -1),
            south,
            south.moved(0, 1),
        ]
    }
}

/// A node of a source grid. Columns count from the west, and rows from the south.
///
/// On a grid that circles the globe, a column may lie any number of laps to the east or west.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct NodeIndex {
    pub(crate) column: i64,
    pub(crate) row: i64,
}

impl NodeIndex {
    #[inline]
    pub(crate) fn moved(self, step: NodeStep) -> Self {
        Self {
            column: self.column + step.east,
            row: self.row + step.north,
        }
    }
}

/// The way from one node to another, in columns and rows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct NodeStep {
    pub(crate) east: i64,
    pub(crate) north: i64,
}

impl NodeStep {
    pub(crate) const fn new(east: i64, north: i64) -> Self {
        Self { east, north }
    }
}

/// A place among the nodes of a source grid. The nodes themselves lie at the whole numbers.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct FractionalIndex {
    pub(crate) column: f64,
    pub(crate) row: f64,
}

/// A node of a window, counted from the window's south-western corner.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct WindowOffset {
    pub(crate) column: usize,
    pub(crate) row: usize,
}

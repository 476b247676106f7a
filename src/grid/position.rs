//! The ways of saying where something is.

/// A place on the Earth, in degrees east and north on WGS 84.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct LonLat {
    pub(crate) lon: f64,
    pub(crate) lat: f64,
}

/// A cell of the output grid. Rows count from the north, as a raster's do.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct CellIndex {
    pub(crate) row: i64,
    pub(crate) column: i64,
}

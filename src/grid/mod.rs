//! Geometry: the grids of the inputs and of the output, distances, areas and resampling.
//!
//! There are two kinds of grid. Each input has a [`SourceGrid`] of *nodes*, whose rows count from
//! the south; a [`Window`] is a rectangle of them and a [`NodeIndex`] is one. The run has one
//! [`OutputGrid`] of *cells*, whose rows count from the north; a [`Tile`] is a rectangle of them
//! and a [`CellIndex`] is one.

mod axis;
mod barrier;
mod bounds;
pub(crate) mod earth;
mod nearest;
mod outline;
mod output;
mod places;
mod polygons;
mod position;
pub(crate) mod projection;
mod resample;
pub(crate) mod runs;
mod source;
mod thin;
mod tile;
mod window;

pub(crate) use axis::{Axis, StoredRun};
pub(crate) use barrier::{Barrier, NodeSet, OpenSea};
pub(crate) use bounds::Bounds;
pub(crate) use nearest::NearestIndex;
pub(crate) use output::OutputGrid;
pub(crate) use places::Places;
pub(crate) use polygons::{HeldCentres, PolygonSet};
pub(crate) use position::{
    CellIndex, Edge, FractionalIndex, LonLat, NodeIndex, NodeStep, WindowOffset,
};
pub(crate) use resample::{CornerCache, NodeField, Origin, Stencil};
pub(crate) use source::SourceGrid;
pub(crate) use thin::thin_outline;
pub(crate) use tile::Tile;
pub(crate) use window::Window;

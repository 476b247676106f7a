//! The physics of the resources: from a series at each node of an input to a few numbers there.
//!
//! Each such summary is a [`Reduction`], which a model asks for through the [`ReductionRegistry`].
//! Nothing here reads a file. The module `reduce` does that, and feeds the reductions.

pub(crate) mod atmosphere;
mod by_month;
pub(crate) mod cyclone;
mod maps;
mod means;
mod reduction;
mod registry;
mod settings;
pub(crate) mod solar;
pub(crate) mod sweep;
pub(crate) mod thermal;
pub(crate) mod wave;
pub(crate) mod wind;

pub(crate) use by_month::ByMonth;
pub(crate) use maps::{
    DEPTH, DISTANCE_TO_GRID, DISTANCE_TO_PORT, DISTANCE_TO_SHORE, InputLayers, ResourceMap,
    ResourceMaps, TERRAIN_LAYERS, Wanted,
};
pub(crate) use means::PeriodMeans;
pub(crate) use reduction::{Derived, Node, Reduction, ReductionShape, SeriesChunk};
pub(crate) use registry::{Climate, ReductionRegistry};
pub(crate) use settings::ResourceSettings;

//! The nearshore step of a run: which cells need rays, and what their results are.
//!
//! The physics stands in `resource::wave::nearshore`. Here the [`climates`] are counted while the
//! waves are read, the [`coast`] gives the rays their seabed, and the [`nodes`] learn their own
//! shelter. The [`tracer`] then works out the cells of a [`lattice`], between which the rest are
//! interpolated. All of it is done on the bathymetry's own cells.

mod climates;
mod coast;
mod estimate;
mod explanation;
mod lattice;
mod nodes;
mod tracer;

use std::ops::Range;
use std::sync::Arc;

pub(crate) use climates::Climates;
pub(crate) use coast::{Coast, largest_seabed_cells};
pub(crate) use estimate::Work;
pub(crate) use explanation::NearshoreExplanation;
pub(crate) use lattice::{Caveats, Recipe, TracedCells};
pub(crate) use nodes::WaveNodes;
pub(crate) use tracer::Tracer;

use crate::cell::Slot;
use crate::grid::{Bounds, LonLat, NodeField, SourceGrid};
use crate::resource::wave::SeaStates;
use crate::resource::wave::nearshore::{NearshoreMean, RayModel, SEABED_MARGIN_CELLS};

/// No node serves a cell, or has a point, further than this many of its spacings from itself or
/// from a cell that it serves.
const NODE_REACH_SPACINGS: f64 = 2.0;

/// What the step does in one run. Its `Debug` text is part of its key in the cache.
#[derive(Debug)]
pub(crate) struct NearshoreStep {
    pub(crate) model: RayModel,
    /// They are read by their energy period.
    pub(crate) states: SeaStates,
    pub(crate) means: Vec<PlannedMean>,
    /// The hours of the record in each month.
    pub(crate) month_hours: [f64; 12],
    pub(crate) origin: WaveOrigin,
    /// Whether the record's waves have been sheltered by the coast already.
    pub(crate) feels_coast: bool,
}

/// Where the record's waves were taken.
#[derive(Debug)]
pub(crate) enum WaveOrigin {
    /// At the nodes of a grid, which lie no further apart than this.
    Grid { spacing_deg: f64 },
    /// At one place on the bathymetry.
    Place(LonLat),
    /// In the deep open sea.
    OpenSea,
}

/// A reduction whose results are brought to each cell.
pub(crate) struct PlannedMean {
    pub(crate) slot: Slot,
    pub(crate) mean: Arc<dyn NearshoreMean>,
    /// Where its reduction's results stand among those of a cell.
    pub(crate) results: Range<usize>,
}

impl std::fmt::Debug for PlannedMean {
    /// The slot is left out, since it moves when a rule asks for another reduction.
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.mean.fmt(f)
    }
}

impl NearshoreStep {
    pub(crate) fn results_per_cell(&self) -> usize {
        self.means.last().map_or(0, |mean| mean.results.end)
    }

    /// The box of every cell of the `bathymetry` that may be worked out for those in `bounds`.
    pub(crate) fn worked_bounds(&self, bounds: Bounds, bathymetry: &SourceGrid) -> Bounds {
        widened_by_cells(bounds, lattice::MAX_SPACING + 1, bathymetry)
    }

    /// The box in which the sea must be known for the cells in `bounds`.
    pub(crate) fn surroundings(&self, bounds: Bounds, bathymetry: &SourceGrid) -> Bounds {
        let cells = self.worked_bounds(bounds, bathymetry);
        let starts_of_rays = match self.origin {
            WaveOrigin::Grid { spacing_deg } => {
                let spacings = (NodeField::MARGIN_NODES + 1) as f64 + NODE_REACH_SPACINGS;
                cells.widened_deg(spacings * spacing_deg, spacings * spacing_deg)
            }
            WaveOrigin::Place(place) => {
                cells.hull(Bounds::point(place.lon, place.lat).beside(&cells))
            }
            WaveOrigin::OpenSea => cells,
        };
        let ends_of_rays = starts_of_rays.widened_km(self.model.reach_m / 1000.0);
        widened_by_cells(ends_of_rays, SEABED_MARGIN_CELLS, bathymetry)
    }
}

fn widened_by_cells(bounds: Bounds, cells: i64, grid: &SourceGrid) -> Bounds {
    bounds.widened_deg(cells as f64 * grid.x.step(), cells as f64 * grid.y.step())
}

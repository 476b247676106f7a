//! What `check` says of the nearshore step: whether it runs, and how long it will take.

use rayon::prelude::*;
use serde::Serialize;

use crate::error::Result;
use crate::grid::Tile;
use crate::nearshore::{NearshoreStep, Work};
use crate::numerics::scattered_indices;
use crate::output::NearshoreStatus;
use crate::plan::Plan;
use crate::resource::wave::WAVES;
use crate::screen::nearshore::sea_cells_of;
use crate::screen::terrain;

/// Of more tiles near a coast than this, a sample is counted.
const MAX_TILES_COUNTED: usize = 200;

#[derive(Serialize)]
pub(crate) struct NearshorePlan {
    #[serde(flatten)]
    pub(crate) status: NearshoreStatus,
    #[serde(flatten)]
    pub(crate) tracing: Option<Tracing>,
}

/// The work of a run that finds nothing in the cache.
#[derive(Serialize)]
pub(crate) struct Tracing {
    pub(crate) traced_cells: u64,
    /// It is rounded up, and is for the threads of the current pool.
    pub(crate) seconds: f64,
}

impl NearshorePlan {
    /// It is `None` without waves.
    pub(super) fn new(plan: &Plan) -> Result<Option<Self>> {
        let Some(status) = plan.nearshore_status else {
            return Ok(None);
        };
        let mut tracing = None;
        if let Some(step) = &plan.nearshore {
            let work = work_of(plan, step)?;
            tracing = Some(Tracing {
                traced_cells: work.traced_cells.round() as u64,
                seconds: (work.seconds() / rayon::current_num_threads() as f64).ceil(),
            });
        }
        Ok(Some(Self { status, tracing }))
    }

    /// The size of the results that the cache keeps.
    pub(super) fn cache_bytes(&self, plan: &Plan) -> f64 {
        let cells = self.tracing.as_ref().map_or(0, |it| it.traced_cells);
        let results = plan.nearshore.as_ref().map(NearshoreStep::results_per_cell);
        cells as f64 * (results.unwrap_or(0) * size_of::<f32>()) as f64
    }
}

fn work_of(plan: &Plan, step: &NearshoreStep) -> Result<Work> {
    let sea = terrain::survey(plan, plan.bounds(), 0.0)?;
    let coast = plan.coast(step, &sea);
    let waves = plan.inputs.series().find(|it| it.0 == WAVES);
    let with_waves = waves.map_or(plan.bounds(), |(_, series)| series.source_grid.bounds());
    let cells_of = |tile| sea_cells_of(plan, coast, tile, with_waves);

    let tiles = plan.tiles();
    let near_coast = tiles.par_iter().map(|tile| {
        let bounds = plan.region.grid.bounds_of(tile)?;
        let is_near = bounds.is_some_and(|bounds| !coast.is_far_from(bounds));
        Ok((is_near && cells_of(tile)?.iter().any(Option::is_some)).then_some(tile))
    });
    let near_coast: Vec<Option<&Tile>> = near_coast.collect::<Result<_>>()?;
    let near_coast = Vec::from_iter(near_coast.into_iter().flatten());

    let sample = scattered_indices(MAX_TILES_COUNTED, near_coast.len());
    let works = sample.par_iter().map(|&index| {
        let cells = cells_of(near_coast[index])?;
        coast.work_for(cells.into_iter().flatten())
    });
    let works: Vec<Work> = works.collect::<Result<_>>()?;
    let work = works
        .into_iter()
        .fold(Work::default(), |sum, work| sum + work);
    Ok(work.times(near_coast.len() as f64 / sample.len().max(1) as f64))
}

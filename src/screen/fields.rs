//! The results of a run's reductions, on their inputs' own grids.

use std::path::Path;

use crate::error::{Error, Result};
use crate::grid::Bounds;
use crate::plan::Plan;
use crate::progress::Progress;
use crate::reduce::{self, Reduced, Reducer};

/// The most memory that the results may take. The whole tropical ocean at 1/12° takes under 1 GB.
const MAX_GB: u64 = 32;
const BYTES_PER_GB: u64 = 1 << 30;

/// There is one result for each of the plan's reductions, in the order of their slots.
pub(crate) struct Fields(pub(crate) Vec<Reduced>);

impl Fields {
    /// Runs every reduction of the plan for the cells in `bounds`.
    pub(crate) fn new(
        plan: &Plan,
        bounds: Bounds,
        cache_folder: Option<&Path>,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let bytes = Self::bytes(plan, bounds);
        if bytes > MAX_GB * BYTES_PER_GB {
            return Err(Error::input(format!(
                "the reductions would take {} GB of memory, past the limit of {MAX_GB}. Give a \
                 smaller region, or cut the run with --shard",
                bytes / BYTES_PER_GB
            )));
        }

        let reducer = Reducer {
            bathymetry: &plan.inputs.bathymetry,
            bounds: bounds.widened_km(plan.halo_km),
            cache_folder,
            progress,
        };
        let mut by_slot = Vec::new();
        for input in &plan.inputs.time_series {
            let mut slots = Vec::new();
            let mut reductions = Vec::new();
            for (slot, reduction) in plan.reductions.iter().enumerate() {
                if reduction.shape().source == input.source() {
                    slots.push(slot);
                    reductions.push(reduction.as_ref());
                }
            }

            let key = format!("inputs.{}", input.source().key());
            let results = reducer
                .reduce(input, &reductions)
                .map_err(|error| plan.pipeline.locate(error.under(&key)))?;
            by_slot.extend(slots.into_iter().zip(results));
        }

        by_slot.sort_by_key(|(slot, _)| *slot);
        Ok(Self(
            by_slot.into_iter().map(|(_, reduced)| reduced).collect(),
        ))
    }

    /// The memory that the results take for the cells in `bounds`.
    pub(crate) fn bytes(plan: &Plan, bounds: Bounds) -> u64 {
        let mut values = 0;
        for (source, series) in plan.inputs.series() {
            let nodes = reduce::window(series, bounds).len();
            for shape in plan.reductions.iter().map(|reduction| reduction.shape()) {
                if shape.source == source {
                    values += shape.results * nodes;
                }
            }
        }
        (values * size_of::<f32>()) as u64
    }
}

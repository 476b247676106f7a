//! The results of a run's reductions, on their inputs' own grids.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::cyclones;
use super::nearshore::NearshoreField;
use crate::cell::CycloneHazard;
use crate::error::{Error, Result};
use crate::grid::Bounds;
use crate::input::TimeSeriesInput;
use crate::nearshore::{Climates, NearshoreStep};
use crate::plan::Plan;
use crate::progress::Progress;
use crate::reduce::{self, Outage, Reduced, Reducer};
use crate::resource::Reduction;
use crate::resource::cyclone::{HazardField, NodeBox};
use crate::resource::wave::WAVES;
use crate::sea::Sea;
use crate::text::Notice;

/// The most memory that the results may take. The whole tropical ocean at 1/12° takes under 1 GB.
const MAX_GB: u64 = 32;
const BYTES_PER_GB: u64 = 1 << 30;

pub(crate) struct Fields {
    /// There is one result for each of the plan's reductions, in the order of their slots.
    pub(crate) reduced: Vec<Reduced>,
    pub(crate) outages: Outages,
    /// It is `None` in a run without cyclones.
    pub(crate) cyclones: Option<HazardField>,
    /// It is `None` unless waves are traced to each cell.
    pub(super) nearshore: Option<NearshoreField>,
}

/// The longest outage of each input that has one, by its index among the plan's time series.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Outages(BTreeMap<usize, Outage>);

impl Outages {
    /// Takes in those of another part of the region.
    pub(crate) fn merge(&mut self, other: &Self) {
        for (&input, &outage) in &other.0 {
            let longest = self.0.entry(input).or_insert(outage);
            *longest = longest.longer(outage);
        }
    }

    pub(crate) fn notices(&self, plan: &Plan) -> Vec<Notice> {
        let mut notices = Vec::new();
        for (&index, outage) in &self.0 {
            let input = &plan.inputs.time_series[index];
            if let Some(series) = input.grid() {
                notices.push(outage.notice(series).about(input.source().key()));
            }
        }
        notices
    }
}

impl Fields {
    /// Runs every reduction of the plan for the cells in `bounds`, for which `sea` was surveyed.
    pub(crate) fn new(
        plan: &Plan,
        sea: &Sea,
        bounds: Bounds,
        cache_folder: Option<&Path>,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let reducer = Reducer {
            bathymetry: &plan.inputs.bathymetry,
            bounds: bounds.widened_km(plan.halo_km),
            cache_folder,
            progress,
            listener: None,
        };
        let mut by_slot = Vec::new();
        let mut outages = BTreeMap::new();
        let mut nearshore = None;
        for (index, input) in plan.inputs.time_series.iter().enumerate() {
            let mut slots = Vec::new();
            let mut reductions = Vec::new();
            for (slot, reduction) in plan.reductions.iter().enumerate() {
                if reduction.shape().source == input.source() {
                    slots.push(slot);
                    reductions.push(reduction.as_ref());
                }
            }

            let key = format!("inputs.{}", input.source().key());
            let reduced = match &plan.nearshore {
                Some(step) if input.source() == WAVES => {
                    reduce_waves(plan, step, sea, &reducer, input, &reductions).map(
                        |(field, it)| {
                            nearshore = Some(field);
                            it
                        },
                    )
                }
                _ => reducer.reduce_and_find_outage(input, &reductions),
            };
            let (results, outage) =
                reduced.map_err(|error| plan.pipeline.locate(error.under(&key)))?;
            by_slot.extend(slots.into_iter().zip(results));
            outages.extend(outage.map(|outage| (index, outage)));
        }

        let storms = plan.inputs.cyclones.as_ref();
        let hazard = storms.map(|it| cyclones::hazard(it, reducer.bounds, cache_folder, progress));

        by_slot.sort_by_key(|(slot, _)| *slot);
        Ok(Self {
            reduced: by_slot.into_iter().map(|(_, reduced)| reduced).collect(),
            outages: Outages(outages),
            cyclones: hazard.transpose()?,
            nearshore,
        })
    }

    /// Fails if the results for the cells in `bounds` would not fit in any ordinary machine.
    pub(crate) fn check_size(plan: &Plan, bounds: Bounds) -> Result<()> {
        let bytes = Self::bytes(plan, bounds);
        if bytes > MAX_GB * BYTES_PER_GB {
            return Err(Error::input(format!(
                "the reductions would take {} GB of memory, past the limit of {MAX_GB}. Give a \
                 smaller region, or cut the run with --shard",
                bytes / BYTES_PER_GB
            )));
        }
        Ok(())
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
        if plan.inputs.cyclones.is_some() {
            values += CycloneHazard::LEN * NodeBox::around(bounds).len();
        }
        (values * size_of::<f32>()) as u64
    }
}

/// The results of an input's reductions, and its longest outage.
type ReducedInput = (Vec<Reduced>, Option<Outage>);

/// Reduces waves that are to be traced, and counts their classes in the same pass.
fn reduce_waves(
    plan: &Plan,
    step: &NearshoreStep,
    sea: &Sea,
    reducer: &Reducer,
    waves: &TimeSeriesInput,
    reductions: &[&dyn Reduction],
) -> Result<(NearshoreField, ReducedInput)> {
    let served = reducer.bounds.widened_km(plan.region.grid.cell_km());
    let reducer = Reducer {
        bounds: step.worked_bounds(served, reducer.bathymetry.source_grid()),
        ..*reducer
    };
    let (climates, reduced) =
        Climates::gather(step, plan.coast(step, sea), &reducer, waves, |listener| {
            Reducer {
                listener,
                ..reducer
            }
            .reduce_and_find_outage(waves, reductions)
        })?;

    let mut description = format!(
        "{step:?} {} {}",
        climates.fingerprint,
        plan.sea_fingerprint()
    );
    for mean in &step.means {
        let reduction = plan.reductions[mean.slot.0].as_ref();
        description += &reduce::fingerprint(reducer.bathymetry, waves, reduction)?;
    }
    let field = NearshoreField::new(climates, served, &description, reducer.cache_folder);
    Ok((field, reduced))
}

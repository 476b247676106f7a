//! The atlas as a second opinion on the inputs.
//!
//! A sample of each input is held against the atlas. Where the two differ grossly, each common slip
//! is undone in turn, and the one that makes them agree is named. Nothing here fails a run, since
//! a made-up study is legitimate.

mod coast;
mod means;
mod misplacement;
mod ocean;
mod relief;
mod sunshine;
#[cfg(test)]
mod tests;
mod verdict;
mod wind;

use std::path::Path;

use super::Plan;
use crate::error::Result;
use crate::grid::Bounds;
use crate::input::kinds::{BATHYMETRY, COASTLINE, InputKind};
use crate::input::{Bathymetry, InputSpec, ReliefSample, Series, TimeSeriesInput};
use crate::record::Source;
use crate::resource::solar::SOLAR;
use crate::resource::thermal::OCEAN_TEMPERATURE;
use crate::resource::wind::WIND;
use crate::text::Notice;

/// Opens one input by itself, and gives a notice if all of it differs grossly from the atlas.
///
/// There is none for a kind that the atlas lacks, such as waves.
pub(crate) fn second_opinion(
    kind: &InputKind,
    spec: &InputSpec,
    folder: &Path,
) -> Result<Vec<Notice>> {
    let notice = if kind.key == BATHYMETRY.key {
        let bathymetry = Bathymetry::open(spec, folder)?;
        let sample = bathymetry.sample(bathymetry.source_grid().bounds())?;
        relief::judge(&bathymetry, &sample)
    } else if let Some(series_kind) = kind.series() {
        let input = TimeSeriesInput::open(series_kind, spec, folder)?;
        let series = input.grid();
        series.and_then(|series| of_series(input.source(), series, series.source_grid.bounds()))
    } else {
        None
    };
    Ok(Vec::from_iter(notice.map(|notice| notice.about(kind.key))))
}

/// A notice for each input that differs grossly from the atlas around the region.
pub(super) fn of_plan(plan: &Plan, sample: &ReliefSample) -> Vec<Notice> {
    let inputs = &plan.inputs;
    let mut findings = vec![(BATHYMETRY.key, relief::judge(&inputs.bathymetry, sample))];
    if let Some(coastline) = &inputs.coastline {
        findings.push((COASTLINE.key, coast::judge(coastline, sample.bounds())));
    }
    for (source, series) in inputs.series() {
        findings.push((source.key(), of_series(source, series, plan.bounds())));
    }

    let about_input = |(key, notice): (&str, Option<Notice>)| Some(notice?.about(key));
    findings.into_iter().filter_map(about_input).collect()
}

/// Whether a notice says that an input differs grossly from the atlas.
pub(super) fn is_difference(notice: &Notice) -> bool {
    notice.message.code == "differs_from_atlas"
}

fn of_series(source: Source, series: &Series, bounds: Bounds) -> Option<Notice> {
    if source == OCEAN_TEMPERATURE {
        ocean::judge(series, bounds)
    } else if source == WIND {
        wind::judge(series, bounds)
    } else if source == SOLAR {
        sunshine::judge(series, bounds)
    } else {
        None
    }
}

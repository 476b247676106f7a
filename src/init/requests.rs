//! The requests that would get a pipeline's inputs from their providers.

use std::ops::RangeInclusive;

use indexmap::IndexMap;
use serde::Serialize;

use crate::error::Result;
use crate::fetch::needs::{deepest_intake_m, region, relief_area, series_area};
use crate::fetch::{ERA5_DATASET, Era5Form, Subset};
use crate::grid::Bounds;
use crate::input::kinds::{CopernicusRequest, InputKind, KINDS, Request, kind_of, series_kinds};
use crate::pipeline::Pipeline;
use crate::resource::wave::WAVES;

/// Every request for one pipeline.
#[derive(Serialize)]
pub(crate) struct Requests {
    /// GEBCO's site takes no box across 180°, so such a region needs two.
    pub(crate) gebco: Vec<GebcoBox>,
    /// A command is `None` if the pipeline does not need its input.
    #[serde(flatten)]
    pub(crate) copernicus_marine: IndexMap<&'static str, Option<CopernicusCommand>>,
    /// Each input has a request of its own. The waves are on a coarser grid than the wind, and
    /// come out wrong in one request with it.
    pub(crate) era5: Vec<Era5Download>,
    pub(crate) years: [u32; 2],
}

#[derive(Serialize)]
pub(crate) struct GebcoBox {
    west: f64,
    south: f64,
    east: f64,
    north: f64,
}

#[derive(Serialize)]
#[serde(transparent)]
pub(crate) struct CopernicusCommand {
    #[serde(skip)]
    pub(crate) input: &'static str,
    #[serde(skip)]
    pub(crate) title: &'static str,
    pub(crate) words: Vec<String>,
}

#[derive(Serialize)]
pub(crate) struct Era5Download {
    pub(crate) input: &'static str,
    pub(crate) dataset: &'static str,
    pub(crate) request: Era5Form,
}

impl Requests {
    pub(crate) fn new(pipeline: &Pipeline, years: &RangeInclusive<u32>) -> Result<Self> {
        let region = region(pipeline).map_err(|error| pipeline.locate(error))?;
        let series_bounds = series_area(region);
        let has_waves = kind_of(WAVES.key()).is_some_and(|kind| is_needed(kind, pipeline));
        let mut requests = Self {
            gebco: Vec::new(),
            copernicus_marine: IndexMap::new(),
            era5: Vec::new(),
            years: [*years.start(), *years.end()],
        };

        for kind in KINDS {
            let is_needed = is_needed(kind, pipeline);
            match &kind.request {
                Some(Request::Gebco) if is_needed => {
                    requests.gebco = gebco_boxes(relief_area(pipeline, region, has_waves))
                }
                Some(Request::CopernicusMarine(request)) => {
                    let command = is_needed.then(|| CopernicusCommand {
                        input: kind.key,
                        title: request.title,
                        words: copernicus_words(request, pipeline, series_bounds, years),
                    });
                    requests.copernicus_marine.insert(request.json_key, command);
                }
                Some(Request::Era5(request)) if is_needed => requests.era5.push(Era5Download {
                    input: kind.key,
                    dataset: ERA5_DATASET,
                    request: Era5Form::new(request, series_bounds),
                }),
                Some(Request::Gebco | Request::Era5(_)) | None => {}
            }
        }
        Ok(requests)
    }
}

/// Whether the pipeline names this input, or has a plant that uses it.
///
/// A pipeline that has no plant and no series yet gets every input that is used at sea.
fn is_needed(kind: &InputKind, pipeline: &Pipeline) -> bool {
    if pipeline.input(kind.key).is_some() {
        return true;
    }
    let Some(series) = kind.series() else {
        return false;
    };

    let has_series = series_kinds().any(|other| pipeline.input(other.source.key()).is_some());
    if pipeline.plants.is_empty() && !has_series {
        return series.is_used_at_sea;
    }
    pipeline
        .plants
        .iter()
        .any(|(_, plant)| plant.model.inputs.contains(&series.source))
}

fn gebco_boxes(
    Bounds {
        west,
        south,
        east,
        north,
    }: Bounds,
) -> Vec<GebcoBox> {
    let between = |west, east| GebcoBox {
        west,
        south,
        east,
        north,
    };
    if east > 180.0 {
        vec![between(west, 180.0), between(-180.0, east - 360.0)]
    } else {
        vec![between(west, east)]
    }
}

fn copernicus_words(
    request: &CopernicusRequest,
    pipeline: &Pipeline,
    bounds: Bounds,
    years: &RangeInclusive<u32>,
) -> Vec<String> {
    let mut variables = request.variables.to_vec();
    for (variable, model) in request.variables_for_models {
        let mut plants = pipeline.plants.iter();
        if plants.any(|(_, plant)| plant.model.name == *model) {
            variables.push(variable);
        }
    }
    let subset = Subset {
        request,
        variables,
        area: bounds,
        years: years.clone(),
        deepest_intake_m: deepest_intake_m(pipeline),
    };

    let file_name = format!("{}_{}_{}.nc", request.file_stem, years.start(), years.end());
    let mut words = vec![Subset::PROGRAM.to_owned()];
    words.extend(subset.arguments(&file_name));
    words
}

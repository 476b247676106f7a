//! The requests that would get a pipeline's inputs from their providers.

use std::ops::RangeInclusive;

use indexmap::IndexMap;
use serde::Serialize;

use crate::error::Result;
use crate::fetch::needs::{
    RELIEF_MARGIN_DEG, SERIES_MARGIN_DEG, deepest_intake_m, region, widened,
};
use crate::grid::Bounds;
use crate::input::kinds::{
    CopernicusRequest, Era5Request, InputKind, KINDS, Request, series_kinds,
};
use crate::pipeline::Pipeline;

/// Below 10 m, no level of GLORYS is more than this many times as deep as the one above it.
const LEVEL_RATIO: f64 = 1.2;
/// The top level of GLORYS lies above this depth.
const SURFACE_LEVEL_M: f64 = 1.0;
/// The global products of Copernicus Marine end at this latitude.
const COPERNICUS_SOUTH_DEG: f64 = -80.0;
const ERA5_DATASET: &str = "reanalysis-era5-single-levels";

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

/// The form that the Climate Data Store takes, without its year and month.
#[derive(Serialize)]
pub(crate) struct Era5Form {
    product_type: [&'static str; 1],
    variable: &'static [&'static str],
    day: Vec<String>,
    time: Vec<String>,
    /// North, west, south and east.
    area: [f64; 4],
    data_format: &'static str,
    download_format: &'static str,
}

impl Requests {
    pub(crate) fn new(pipeline: &Pipeline, years: &RangeInclusive<u32>) -> Result<Self> {
        let region = region(pipeline).map_err(|error| pipeline.locate(error))?;
        let series_bounds = widened(region, SERIES_MARGIN_DEG);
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
                    requests.gebco = gebco_boxes(widened(region, RELIEF_MARGIN_DEG))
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
                    request: era5_form(request, series_bounds),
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
    let mut options = vec![("--dataset-id", request.dataset.to_owned())];
    for variable in request.variables {
        options.push(("--variable", variable.to_string()));
    }
    for (variable, model) in request.variables_for_models {
        if pipeline
            .plants
            .iter()
            .any(|(_, plant)| plant.model.name == *model)
        {
            options.push(("--variable", variable.to_string()));
        }
    }

    let max_depth_m = if request.reaches_cold_intake {
        (LEVEL_RATIO * deepest_intake_m(pipeline)).ceil()
    } else {
        SURFACE_LEVEL_M
    };
    let first = years.start();
    let last = years.end();
    options.extend([
        ("--minimum-longitude", bounds.west.to_string()),
        ("--maximum-longitude", bounds.east.to_string()),
        (
            "--minimum-latitude",
            bounds.south.max(COPERNICUS_SOUTH_DEG).to_string(),
        ),
        ("--maximum-latitude", bounds.north.to_string()),
        ("--minimum-depth", "0".to_owned()),
        ("--maximum-depth", max_depth_m.to_string()),
        ("--start-datetime", format!("{first}-01-01T00:00:00")),
        ("--end-datetime", format!("{last}-12-31T23:59:59")),
        (
            "--output-filename",
            format!("{}_{first}_{last}.nc", request.file_stem),
        ),
    ]);

    let mut words = vec!["copernicusmarine".to_owned(), "subset".to_owned()];
    for (option, value) in options {
        words.extend([option.to_owned(), value]);
    }
    words
}

fn era5_form(request: &Era5Request, bounds: Bounds) -> Era5Form {
    let hours = (0..24).step_by(request.hours_between_steps);
    Era5Form {
        product_type: ["reanalysis"],
        variable: request.variables,
        day: (1..=31).map(|day| format!("{day:02}")).collect(),
        time: hours.map(|hour| format!("{hour:02}:00")).collect(),
        area: [bounds.north, bounds.west, bounds.south, bounds.east],
        data_format: "netcdf",
        download_format: "unarchived",
    }
}

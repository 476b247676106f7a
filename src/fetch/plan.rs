//! Deciding what to download for a pipeline, and from where. It touches no network.

use std::path::PathBuf;

use super::needs;
use super::route::{Order, Route, Years};
use super::routes::ROUTES;
use crate::atlas::{Country, has_sea};
use crate::error::{Error, Result};
use crate::grid::Bounds;
use crate::input::kinds::{BATHYMETRY, BOUNDARY, Request, kind_of, series_kinds};
use crate::input::vector::Vectors;
use crate::input::{InputSpec, Receipt, expand, is_untouched_atlas};
use crate::pipeline::Pipeline;
use crate::resource::wave::WAVES;
use crate::settings::unknown;
use crate::text::printable;

/// Each input that can be downloaded, with its default source. The boundary comes first, since it
/// sets the area of the others.
pub(super) const DEFAULTS: [(&str, &str); 7] = [
    ("boundary", "marine-regions"),
    ("bathymetry", "etopo"),
    ("ocean_temperature", "woa"),
    ("waves", "cawcr"),
    ("wind", "power"),
    ("solar", "power"),
    ("air_temperature", "power"),
];
/// A pipeline that has no bathymetry yet is read with this path for one.
pub(super) const NO_BATHYMETRY: &str = ".not downloaded yet";
/// The field in which a zone of the atlas, or a downloaded one, names its country.
const COUNTRY_FIELD: &str = "iso3";

/// What the user has asked for, beside the pipeline.
#[derive(Default)]
pub(crate) struct Choices {
    pub(crate) routes: Vec<&'static Route>,
    pub(crate) years: Option<Years>,
    /// If it is not empty, all other inputs are left as they are.
    pub(crate) only: Vec<&'static str>,
}

/// What is to be done about one input.
pub(crate) enum Step {
    Download(Download),
    /// It is the user's own.
    Keep,
}

pub(crate) struct Download {
    pub(crate) route: &'static Route,
    pub(crate) order: Order,
    /// Whether the user named this source, now or before. If so, no other stands in for it.
    pub(crate) is_chosen: bool,
    /// What the user may not expect, such as that the source lacks some of the years.
    pub(crate) remark: Option<String>,
}

/// What a pipeline has for an input.
pub(super) enum Holding {
    Nothing,
    /// It has an entry with this path, but no such file exists.
    Missing(String),
    Atlas,
    Downloaded(Box<Receipt>),
    Own,
}

/// The key of an input that can be downloaded.
pub(crate) fn input_named(name: &str) -> Result<&'static str> {
    let inputs = DEFAULTS.map(|(input, _)| input);
    let found = inputs
        .iter()
        .find(|input| input.eq_ignore_ascii_case(name.trim()));
    found
        .copied()
        .ok_or_else(|| Error::input(unknown("input", name, &inputs)))
}

pub(crate) fn route_named(input: &str, name: &str) -> Result<&'static Route> {
    let routes = ROUTES.iter().filter(|route| route.input == input);
    let found = routes
        .clone()
        .find(|route| route.name.eq_ignore_ascii_case(name.trim()));
    found.copied().ok_or_else(|| {
        let names: Vec<&str> = routes.map(|route| route.name).collect();
        Error::input(unknown(&format!("source of {input}"), name, &names))
    })
}

impl Choices {
    fn route_for(&self, input: &str) -> Option<&'static Route> {
        self.routes
            .iter()
            .rev()
            .find(|route| route.input == input)
            .copied()
    }

    pub(super) fn leaves_out(&self, input: &str) -> bool {
        !self.only.is_empty() && !self.only.contains(&input) && self.route_for(input).is_none()
    }
}

/// The step for each input that needs one.
pub(crate) fn steps(pipeline: &Pipeline, choices: &Choices) -> Result<Vec<(&'static str, Step)>> {
    let region = needs::region(pipeline).map_err(|error| pipeline.locate(error))?;
    let mut steps = Vec::new();
    for (input, _) in DEFAULTS {
        steps.extend(step(input, pipeline, region, choices)?.map(|step| (input, step)));
    }
    Ok(steps)
}

pub(super) fn step(
    input: &'static str,
    pipeline: &Pipeline,
    region: Bounds,
    choices: &Choices,
) -> Result<Option<Step>> {
    if choices.leaves_out(input) {
        return Ok(None);
    }
    let holding = holding(input, pipeline);
    let named = choices.route_for(input);
    if named.is_none() {
        if matches!(holding, Holding::Own) {
            return Ok(Some(Step::Keep));
        }
        if !choices.only.contains(&input) && !is_wanted(input, &holding, pipeline, region) {
            return Ok(None);
        }
    }

    // What was chosen for an earlier download holds until something else is.
    let earlier = match &holding {
        Holding::Downloaded(receipt) => Some(receipt),
        Holding::Nothing | Holding::Missing(_) | Holding::Atlas | Holding::Own => None,
    };
    let earlier_choice = earlier.filter(|receipt| receipt.is_chosen);
    let chosen = named.or_else(|| route_named(input, &earlier_choice?.source).ok());
    let Some(route) = chosen.or_else(|| default_route(input)) else {
        return Ok(None);
    };
    let earlier_years = earlier
        .filter(|receipt| receipt.source == route.name)
        .and_then(|receipt| receipt.years);
    let asked_years = choices
        .years
        .clone()
        .or(earlier_years.map(|[first, last]| first..=last));

    let mut download = download(route, pipeline, region, asked_years)?;
    download.is_chosen = chosen.is_some();
    if let Holding::Missing(named) = holding {
        let remark = format!("no file is found at {named}, so that entry will be replaced");
        let remarks = Vec::from_iter([remark].into_iter().chain(download.remark));
        download.remark = Some(remarks.join("; "));
    }
    Ok(Some(Step::Download(download)))
}

fn default_route(input: &str) -> Option<&'static Route> {
    let (_, name) = DEFAULTS.iter().find(|(key, _)| *key == input)?;
    route_named(input, name).ok()
}

/// The pipeline's entry for an input or for its boundary.
pub(super) fn entry<'a>(input: &str, pipeline: &'a Pipeline) -> Option<&'a InputSpec> {
    if input == BOUNDARY.key {
        pipeline.boundary.as_ref()
    } else {
        pipeline.input(input)
    }
}

pub(super) fn holding(input: &str, pipeline: &Pipeline) -> Holding {
    let Some(spec) = entry(input, pipeline) else {
        return Holding::Nothing;
    };
    // An entry without a `path` names a file for each variable, which only a user writes.
    let Some(patterns) = &spec.path else {
        return Holding::Own;
    };
    let mut files: Vec<PathBuf> = Vec::new();
    for pattern in &patterns.0 {
        let named = expand(std::slice::from_ref(pattern), pipeline.folder());
        files.extend(named.unwrap_or_default());
    }
    files.retain(|file| file.exists());

    if patterns.0 == [NO_BATHYMETRY] {
        Holding::Nothing
    } else if files.is_empty() {
        Holding::Missing(printable(&patterns.0.join(", ")))
    } else if files.iter().all(|file| is_untouched_atlas(file)) {
        Holding::Atlas
    } else {
        Receipt::of(&files).map_or(Holding::Own, |receipt| {
            Holding::Downloaded(Box::new(receipt))
        })
    }
}

/// Whether an input is downloaded without being asked for.
fn is_wanted(input: &str, holding: &Holding, pipeline: &Pipeline, region: Bounds) -> bool {
    if input == BOUNDARY.key {
        let country = country(pipeline).and_then(|code| Country::find(&code).ok());
        return country.is_some_and(Country::has_coast);
    }
    let Some(kind) = series_kinds().find(|kind| kind.source.key() == input) else {
        return true;
    };
    let mut plants = pipeline.plants.iter();
    let is_used = plants.any(|(_, plant)| plant.model.inputs.contains(&kind.source));
    // `seascreen init` adds the atlas's sunshine unasked, so that shows no wish for more.
    let is_named = matches!(holding, Holding::Missing(_) | Holding::Downloaded(_));
    is_used || is_named || (kind.is_used_at_sea && has_sea(region))
}

/// The ISO code of the country whose zone is the boundary.
fn country(pipeline: &Pipeline) -> Option<String> {
    let zone = Vectors::open(pipeline.boundary.as_ref()?, pipeline.folder()).ok()?;
    let codes = zone.names(Some(COUNTRY_FIELD)).ok()?;
    let code = codes.first()?;
    let is_code = code.len() == 3 && code.bytes().all(|letter| letter.is_ascii_alphabetic());
    (is_code && codes.iter().all(|other| other == code)).then(|| code.to_uppercase())
}

/// Works out the order that `route` gets, as a source that the user has not named.
pub(super) fn download(
    route: &'static Route,
    pipeline: &Pipeline,
    region: Bounds,
    asked_years: Option<Years>,
) -> Result<Download> {
    let area = if route.input == BATHYMETRY.key {
        let has_waves = pipeline.input(WAVES.key()).is_some()
            || is_wanted(WAVES.key(), &Holding::Nothing, pipeline, region);
        needs::relief_area(pipeline, region, has_waves)
    } else {
        needs::series_area(region)
    };
    let (years, remark) = years(route, asked_years)?;
    let mut order = Order {
        input: route.input,
        area,
        years,
        deepest_intake_m: 0.0,
        wants_salinity: false,
        country: None,
    };

    if route.input == BOUNDARY.key {
        order.country = Some(country(pipeline).ok_or_else(|| {
            Error::input(
                "a boundary can be downloaded only for a country. Start the pipeline with \
                 `seascreen init --country NAME`",
            )
        })?);
    }
    let kind = kind_of(route.input);
    if let Some(Some(Request::CopernicusMarine(request))) = kind.map(|kind| &kind.request)
        && request.reaches_cold_intake
    {
        let uses = |model: &str| {
            pipeline
                .plants
                .iter()
                .any(|(_, plant)| plant.model.name == model)
        };
        order.deepest_intake_m = needs::deepest_intake_m(pipeline);
        order.wants_salinity = request
            .variables_for_models
            .iter()
            .any(|(_, model)| uses(model));
    }
    Ok(Download {
        route,
        order,
        is_chosen: false,
        remark,
    })
}

/// The years to download, and a remark if they are not those that were asked for.
fn years(route: &Route, asked: Option<Years>) -> Result<(Option<Years>, Option<String>)> {
    let Some(period) = &route.period else {
        return Ok((None, None));
    };
    let Some(asked) = asked else {
        return Ok((Some(period.default.clone()), None));
    };

    let last_whole_year = u32::try_from(super::today().year - 1).unwrap_or(0);
    let first = *period.available.start();
    let last = last_whole_year.min(*period.available.end());
    let years = first.max(*asked.start())..=last.min(*asked.end());
    let extent = format!(
        "`{}` has whole years from {first} to {last} only",
        route.name
    );
    if years.is_empty() {
        let input = route.input;
        return Err(Error::input(format!(
            "{input}: {extent}. Choose other --years, or another --source {input}=NAME"
        )));
    }
    let remark = (years != asked).then_some(extent);
    Ok((Some(years), remark))
}

//! Whether a run traces waves to each cell, and why not if it does not.

use std::sync::Arc;

use super::inputs::Inputs;
use super::{Plan, Region};
use crate::cell::Slot;
use crate::error::{Error, Result};
use crate::grid::{Bounds, LonLat, SourceGrid, Window};
use crate::input::{InputSpec, SeriesData, TimeSeriesInput};
use crate::nearshore::{Coast, NearshoreStep, PlannedMean, WaveOrigin, largest_seabed_cells};
use crate::output::NearshoreStatus;
use crate::pipeline::Pipeline;
use crate::record::{PeriodKind, Sampling};
use crate::resource::ReductionRegistry;
use crate::resource::wave::nearshore::{NearshoreMean, NearshoreMode, RayModel};
use crate::resource::wave::{SeaStates, WAVE_DIRECTION, WAVES};
use crate::sea::Sea;
use crate::text::{Approximate, Notice, Text, notices};

const KEY: &str = "resource.nearshore";
const POSITION_KEY: &str = "resource.waves_position_deg";
const ARC_MINUTES_PER_DEGREE: f64 = 60.0;
/// `auto` needs a bathymetry with cells no larger than this.
const MAX_CELL_ARC_MINUTES: f64 = 1.0;
/// `on` draws a warning with larger cells than this. The coarsest that was validated has 1.5.
const COARSE_CELL_ARC_MINUTES: f64 = 2.0;
/// `auto` needs the waves' nodes to lie at least this many cells apart.
const MIN_CELLS_PER_NODE: f64 = 10.0;
/// Files round their coordinates, so a spacing may miss a limit by this share.
const SPACING_SLACK: f64 = 1e-3;
/// The seabed around one tile takes about 1 GB with this many cells.
const MAX_SEABED_CELLS: usize = 32 << 20;

const SET_OFF: Text = Text::new(
    "the pipeline sets `nearshore = \"off\"`",
    "el archivo indica `nearshore = \"off\"`",
);
const OFF_BY_VERSION: Text = Text::new(
    "a pipeline of version 1 needs `nearshore = \"auto\"` under [resource]",
    "un archivo de la versión 1 necesita `nearshore = \"auto\"` en [resource]",
);
const NO_DIRECTION: Text = Text::new(
    "the waves have no direction; download the mean wave direction with them",
    "el oleaje no trae dirección; descárguelo con su dirección media",
);
const MEANS: Text = Text::new(
    "the waves are daily or monthly means; download hourly or 3-hourly waves",
    "el oleaje son promedios diarios o mensuales; descárguelo cada una o tres horas",
);
const TOO_FINE: Text = Text::new(
    "the bathymetry has too many cells within the rays' reach; lower `nearshore_reach_km`, or give \
     a coarser one",
    "la batimetría tiene demasiadas celdas al alcance de los rayos; reduzca `nearshore_reach_km` o \
     use una más gruesa",
);
const ONE_PLACE: Text = Text::new(
    "the waves are one place's series; to trace them, set `nearshore = \"on\"` under [resource], \
     and for a buoy `waves_position_deg` too",
    "el oleaje es la serie de un solo lugar; para propagarlo, indique `nearshore = \"on\"` en \
     [resource], y si es una boya también `waves_position_deg`",
);
const COARSE_BATHYMETRY: Text = Text::new(
    "the bathymetry's cells are larger than 1 arc-minute; give a finer one, such as GEBCO",
    "las celdas de la batimetría miden más de 1 minuto de arco; use una más fina, como GEBCO",
);
const FINE_WAVES: Text = Text::new(
    "the waves' nodes are under 10 cells apart, as those of a model that resolves the coast are",
    "los nodos del oleaje distan menos de 10 celdas, como en un modelo que ya resuelve la costa",
);

notices! {
    fn nearshore_off(reason: Text) -> Caveat {
        en: "waves are not traced to the coast, so bays and lee shores get the open sea's values, \
             as far as the input does not shelter them. The reason is that {reason}",
        es: "el oleaje no se propaga hasta la costa, así que las bahías y las costas abrigadas \
             reciben los valores de mar abierto, salvo que el insumo ya las abrigue. El motivo es \
             que {reason}",
    }

    fn nearshore_bathymetry_coarse(minutes: Approximate) -> Caveat {
        en: "waves are traced over cells of {minutes} arc-minutes, which miss the islands and \
             shoals that shelter a coast. Give a finer bathymetry, such as GEBCO",
        es: "el oleaje se propaga sobre celdas de {minutes} minutos de arco, que omiten las islas \
             y los bajos que abrigan una costa. Use una batimetría más fina, como GEBCO",
    }

    fn row_taken_as_sea_state() -> Caveat {
        en: "the table's one row is taken as a sea state that lasts all year, which shows how such \
             waves reach the coast and is no climate",
        es: "la única fila de la tabla se toma como un estado de mar que dura todo el año, lo que \
             muestra cómo llega ese oleaje a la costa y no es un clima",
    }

    fn nearshore_series_is_open_sea() -> Assumption {
        en: "the series is taken to be of the deep open sea. If land or shallow water shelters \
             its place, give that place as `waves_position_deg` under [resource]",
        es: "se supone que la serie es de mar abierto y profundo. Si hay tierra o bajos que \
             abrigan su lugar, indíquelo como `waves_position_deg` en [resource]",
    }
}

/// A table of one row with no time is as a rule a year's mean. But only a sea state can be traced,
/// so in a pipeline that insists on tracing, such waves are opened again as one.
pub(super) fn as_sea_state(
    pipeline: &Pipeline,
    spec: &InputSpec,
    input: TimeSeriesInput,
) -> Result<TimeSeriesInput> {
    let timeline = &input.record().timeline;
    let is_one_row = input.grid().is_none() && timeline.steps.len() == 1 && !timeline.is_dated();
    let insists = input.source() == WAVES && pipeline.nearshore() == NearshoreMode::On;
    if !(insists && is_one_row && spec.sampling.is_none()) {
        return Ok(input);
    }

    let mut spec = spec.clone();
    spec.sampling = Some(Sampling::Instant);
    let mut input = TimeSeriesInput::open(input.kind, &spec, pipeline.folder())?;
    input.notices.push(row_taken_as_sea_state());
    Ok(input)
}

/// Settles whether the step runs. It is `None` in a run without waves.
pub(super) fn decide(
    pipeline: &Pipeline,
    inputs: &Inputs,
    region: &Region,
) -> Result<Option<NearshoreStatus>> {
    let mode = pipeline.nearshore();
    let Some(waves) = waves_of(inputs) else {
        if mode == NearshoreMode::On {
            let fault = "there are no waves to trace. Under [inputs], add `waves = \"…\"`";
            return Err(Error::setting(KEY, fault));
        }
        return Ok(None);
    };
    check_position(pipeline, inputs, waves)?;

    let obstacle = || obstacle(pipeline, inputs, waves, region.grid.bounds());
    let reason = match mode {
        NearshoreMode::Off if pipeline.resource.nearshore.is_some() => Some(SET_OFF),
        NearshoreMode::Off => Some(OFF_BY_VERSION),
        NearshoreMode::Auto => obstacle().or_else(|| objection(inputs, waves)),
        NearshoreMode::On => match obstacle() {
            Some(obstacle) => return Err(Error::setting(KEY, obstacle.english())),
            None => None,
        },
    };
    Ok(Some(NearshoreStatus { reason }))
}

fn waves_of(inputs: &Inputs) -> Option<&TimeSeriesInput> {
    Some(&inputs.time_series[inputs.index_of(WAVES)?])
}

/// What makes the step impossible.
fn obstacle(
    pipeline: &Pipeline,
    inputs: &Inputs,
    waves: &TimeSeriesInput,
    bounds: Bounds,
) -> Option<Text> {
    let model = RayModel::new(&pipeline.resource);
    if waves.record().sampling != Sampling::Instant {
        Some(MEANS)
    } else if !waves.record().has(WAVE_DIRECTION) {
        Some(NO_DIRECTION)
    } else if largest_seabed_cells(inputs.bathymetry.source_grid(), &model, bounds)
        > MAX_SEABED_CELLS
    {
        Some(TOO_FINE)
    } else {
        None
    }
}

/// What keeps `auto` from a step that is possible.
fn objection(inputs: &Inputs, waves: &TimeSeriesInput) -> Option<Text> {
    let cells = inputs.bathymetry.source_grid();
    let Some(series) = waves.grid() else {
        return Some(ONE_PLACE);
    };
    let nodes = &series.source_grid;
    let cells_per_node = (nodes.x.step() / cells.x.step()).min(nodes.y.step() / cells.y.step());
    if arc_minutes(cells) > MAX_CELL_ARC_MINUTES * (1.0 + SPACING_SLACK) {
        Some(COARSE_BATHYMETRY)
    } else if cells_per_node < MIN_CELLS_PER_NODE * (1.0 - SPACING_SLACK) {
        Some(FINE_WAVES)
    } else {
        None
    }
}

fn arc_minutes(grid: &SourceGrid) -> f64 {
    ARC_MINUTES_PER_DEGREE * grid.coarser_step_deg()
}

/// Fails if `waves_position_deg` is given for a grid, or does not lie in the bathymetry's water.
fn check_position(pipeline: &Pipeline, inputs: &Inputs, waves: &TimeSeriesInput) -> Result<()> {
    let Some([lon, lat]) = pipeline.resource.waves_position_deg else {
        return Ok(());
    };
    if waves.grid().is_some() {
        let fault = "it places a series in a table, but these waves are a grid. Remove it";
        return Err(Error::setting(POSITION_KEY, fault));
    }

    let grid = inputs.bathymetry.source_grid();
    let Some(cell) = grid.nearest_node(lon, lat) else {
        let fault = format!(
            "{lon},{lat} lies off the bathymetry, which covers {}. Give the longitude first, \
             negative in the west. For a series of the deep open sea, remove it",
            grid.bounds()
        );
        return Err(Error::setting(POSITION_KEY, fault));
    };
    let elevation_m = inputs.bathymetry.read(&Window::of(cell))?[[0, 0]];
    if elevation_m < 0.0 {
        return Ok(());
    }
    Err(position_ashore(LonLat { lon, lat }))
}

fn position_ashore(LonLat { lon, lat }: LonLat) -> Error {
    let fault = format!(
        "{lon},{lat} is on land, or has no depth. Give the place at sea where the series was taken"
    );
    Error::setting(POSITION_KEY, fault)
}

/// The step, with the `means` that the models have asked for.
pub(super) fn step(
    inputs: &Inputs,
    registry: &mut ReductionRegistry,
    means: Vec<(Slot, Arc<dyn NearshoreMean>)>,
) -> Result<NearshoreStep> {
    let mut planned: Vec<PlannedMean> = Vec::new();
    for (slot, mean) in means {
        let first = planned.last().map_or(0, |last| last.results.end);
        let results = first..first + registry.reductions[slot.0].shape().results;
        planned.push(PlannedMean {
            slot,
            mean,
            results,
        });
    }

    let settings = registry.settings;
    let origin = match (
        waves_of(inputs).map(|it| &it.data),
        settings.waves_position_deg,
    ) {
        (Some(SeriesData::Grid(series)), _) => WaveOrigin::Grid {
            spacing_deg: series.source_grid.coarser_step_deg(),
        },
        (_, Some([lon, lat])) => WaveOrigin::Place(LonLat { lon, lat }),
        (_, None) => WaveOrigin::OpenSea,
    };
    Ok(NearshoreStep {
        model: RayModel::new(settings),
        states: SeaStates::new(registry, PeriodKind::Te)?,
        means: planned,
        month_hours: registry.record(WAVES)?.timeline.month_hours(),
        origin,
        feels_coast: settings.waves_feel_coast,
    })
}

pub(super) fn notices(plan: &Plan) -> Vec<Notice> {
    let mut notices = Vec::new();
    if let Some(step) = &plan.nearshore {
        let minutes = arc_minutes(plan.inputs.bathymetry.source_grid());
        if minutes > COARSE_CELL_ARC_MINUTES * (1.0 + SPACING_SLACK) {
            notices.push(nearshore_bathymetry_coarse(Approximate(minutes)));
        }
        if matches!(step.origin, WaveOrigin::OpenSea) && step.feels_coast {
            notices.push(nearshore_series_is_open_sea());
        }
    }

    let mut plants = plan.plants.iter();
    if let Some(reason) = plan.nearshore_status.and_then(|status| status.reason)
        && plan.pipeline.nearshore() == NearshoreMode::Auto
        && plants.any(|planned| planned.plant.traits.incoming_waves.is_some())
    {
        notices.push(nearshore_off(reason));
    }
    notices
        .into_iter()
        .map(|it| it.about(WAVES.key()))
        .collect()
}

/// Whether the step is off only because of the pipeline's version.
pub(super) fn awaits_upgrade(plan: &Plan) -> bool {
    let (pipeline, inputs) = (plan.pipeline, &plan.inputs);
    pipeline.resource.nearshore.is_none()
        && plan.nearshore.is_none()
        && waves_of(inputs).is_some_and(|waves| {
            obstacle(pipeline, inputs, waves, plan.bounds()).is_none()
                && objection(inputs, waves).is_none()
        })
}

impl Plan<'_> {
    pub(crate) fn coast<'a>(&'a self, step: &'a NearshoreStep, sea: &'a Sea) -> Coast<'a> {
        Coast {
            model: &step.model,
            bathymetry: &self.inputs.bathymetry,
            sea,
        }
    }

    /// Fails if the place of a series proves to be no sea, as in a basin or behind a coastline.
    pub(crate) fn check_waves_position(&self, sea: &Sea) -> Result<()> {
        match self.nearshore.as_ref().map(|step| &step.origin) {
            Some(&WaveOrigin::Place(place)) if sea.is_sea(place.lon, place.lat) != Some(true) => {
                Err(self.pipeline.locate(position_ashore(place)))
            }
            _ => Ok(()),
        }
    }

    /// Text that changes whenever it may have changed which of the bathymetry's cells are sea.
    pub(crate) fn sea_fingerprint(&self) -> String {
        let outlines = ["coastline", "lakes"].map(|key| {
            let as_written = self.pipeline.keys.get("inputs").and_then(|it| it.get(key));
            let files = self.inputs.provenance.entries.get(key).map(|it| &it.files);
            (as_written, files)
        });
        let min_sea_km2 = self.sea_rules().min_enclosed_sea_km2;
        let bathymetry = self.inputs.bathymetry.fingerprint();
        format!("{bathymetry} {outlines:?} {min_sea_km2}")
    }
}

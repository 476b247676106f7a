//! A plan in words and figures, with what it will take of the machine.

use indexmap::IndexMap;
use serde::Serialize;

use super::NearshorePlan;
use crate::error::Result;
use crate::input::provenance::InputProvenance;
use crate::nearshore::largest_seabed_cells;
use crate::output::cog::CELLS;
use crate::output::{OutputGridDescription, RESOURCE_FOLDER, Raster};
use crate::pipeline::Pipeline;
use crate::plan::Plan;
use crate::reduce;
use crate::screen::fields::Fields;
use crate::text::Notice;

const BYTES_PER_MB: f64 = 1e6;
/// The memory of the program itself, of GDAL and its cache, and of the maps of the report.
const BASE_BYTES: f64 = 200.0 * BYTES_PER_MB;
/// Each thread holds a strip of the bathymetry and the places of a block.
const THREAD_BYTES: f64 = 60.0 * BYTES_PER_MB;
/// The sea and its shore take this much for each cell of the bathymetry. It is a rough figure from
/// a real coast.
const SEA_BYTES_PER_CELL: f64 = 2.0;
/// A thread that traces waves holds two seabeds at most, each of 16 bytes a cell, and makes one.
const SEABED_BYTES_PER_CELL: f64 = 46.0;
/// Deflate leaves about this share of a layer whose every cell has a value.
const COMPRESSED_SHARE: f64 = 0.6;
/// A raster of classes has one byte for each cell, and is assumed to compress to a tenth.
const CLASS_BYTES_PER_CELL: f64 = 0.1;
/// This much is assumed for the report, the tables and the styles together.
const OTHER_FILES_BYTES: f64 = 10.0 * BYTES_PER_MB;

/// What `seascreen check` prints.
#[derive(Serialize)]
pub(crate) struct PlanDescription {
    pub(crate) name: String,
    pub(crate) grid: OutputGridDescription,
    pub(crate) inputs: IndexMap<String, InputProvenance>,
    pub(crate) resource_layers: Vec<&'static str>,
    pub(crate) plants: IndexMap<String, PlantDescription>,
    time_reductions: usize,
    tiles: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) nearshore: Option<NearshorePlan>,
    pub(crate) estimate: Estimate,
    #[serde(serialize_with = "super::in_english")]
    pub(crate) warnings: Vec<Notice>,
}

#[derive(Serialize)]
pub(crate) struct PlantDescription {
    pub(crate) model: &'static str,
    pub(crate) illustrative: bool,
    /// The names of its rasters.
    pub(crate) layers: Vec<&'static str>,
}

/// The memory and the disk that a run will need, each rounded up to a whole megabyte.
#[derive(Serialize)]
pub(crate) struct Estimate {
    pub(crate) memory_mb: f64,
    pub(crate) disk_mb: f64,
    pub(crate) disk_while_running_mb: f64,
}

impl PlanDescription {
    /// Opens and checks every input. The estimate is for the threads of the current pool.
    pub(crate) fn new(pipeline: &Pipeline) -> Result<Self> {
        let plan = Plan::new(pipeline)?;
        let rasters = plan.rasters();

        let mut plants = IndexMap::new();
        for plant_plan in &plan.plants {
            let plant = &plant_plan.plant;
            let description = PlantDescription {
                model: plant.model.name,
                illustrative: plant.is_illustrative,
                layers: names_in_folder(&rasters, &plant.name),
            };
            plants.insert(plant.name.clone(), description);
        }

        let nearshore = NearshorePlan::new(&plan)?;
        let traced_bytes = nearshore.as_ref().map_or(0.0, |it| it.cache_bytes(&plan));
        Ok(Self {
            nearshore,
            name: pipeline.name(),
            grid: OutputGridDescription::new(&plan.region.grid, &plan.region.crs),
            inputs: plan.inputs.provenance.entries.clone(),
            resource_layers: names_in_folder(&rasters, RESOURCE_FOLDER),
            plants,
            time_reductions: plan.reductions.len(),
            tiles: plan.tiles().len(),
            estimate: Estimate::new(&plan, &rasters, traced_bytes, rayon::current_num_threads()),
            warnings: plan.notices.clone(),
        })
    }
}

fn names_in_folder(rasters: &[Raster], folder: &str) -> Vec<&'static str> {
    let in_folder = rasters.iter().filter(|raster| raster.folder == folder);
    in_folder.map(|raster| raster.name).collect()
}

impl Estimate {
    /// `traced_bytes` is what the cache keeps of nearshore waves.
    fn new(plan: &Plan, rasters: &[Raster], traced_bytes: f64, threads: usize) -> Self {
        // The reductions' results are kept both in memory and in the cache on the disk.
        let cache_bytes = Fields::bytes(plan, plan.bounds()) as f64;
        // The records are read before the cells are screened, so only the larger need counts.
        let working_bytes = reading_bytes(plan).max(screening_bytes(plan, rasters, threads));
        // While a run lasts, each tile is both in a spool and in its raster.
        let result_bytes = result_bytes(plan, rasters);

        Self {
            memory_mb: whole_mb(BASE_BYTES + cache_bytes + working_bytes),
            disk_mb: whole_mb(result_bytes + cache_bytes + traced_bytes),
            disk_while_running_mb: whole_mb(2.0 * result_bytes + cache_bytes + traced_bytes),
        }
    }
}

fn whole_mb(bytes: f64) -> f64 {
    (bytes / BYTES_PER_MB).ceil()
}

/// The memory that reading the largest record takes.
fn reading_bytes(plan: &Plan) -> f64 {
    let mut max_values = 0;
    for (_, series) in plan.inputs.series() {
        let nodes = reduce::window(series, plan.bounds()).len();
        let steps = series.record.timeline.steps.len();
        max_values = max_values.max(nodes * steps * series.record.quantities.len());
    }
    reduce::max_bytes(max_values) as f64
}

/// The memory of the sea, and of the threads that each fill one tile of every raster.
fn screening_bytes(plan: &Plan, rasters: &[Raster], threads: usize) -> f64 {
    let bathymetry = plan.inputs.bathymetry.source_grid();
    let surveyed_cells = bathymetry.window(plan.bounds(), 0).len() as f64;
    let tile_bytes = (size_of::<f32>() * CELLS * rasters.len()) as f64;
    let seabed_bytes = plan.nearshore.as_ref().map_or(0.0, |step| {
        SEABED_BYTES_PER_CELL * largest_seabed_cells(bathymetry, &step.model, plan.bounds()) as f64
    });
    let thread_bytes = THREAD_BYTES + tile_bytes + seabed_bytes;
    SEA_BYTES_PER_CELL * surveyed_cells + threads as f64 * thread_bytes
}

/// The size of the files that the run leaves, if every cell has a value.
fn result_bytes(plan: &Plan, rasters: &[Raster]) -> f64 {
    let mut bytes_per_cell = 0.0;
    for raster in rasters {
        bytes_per_cell += if raster.has_classes() {
            CLASS_BYTES_PER_CELL
        } else {
            size_of::<f32>() as f64 * COMPRESSED_SHARE
        };
    }

    // Each overview has a quarter of the cells of the one before, so together they add a third.
    let grid = &plan.region.grid;
    let cells = grid.width() as f64 * grid.height() as f64;
    cells * bytes_per_cell * 4.0 / 3.0 + OTHER_FILES_BYTES
}

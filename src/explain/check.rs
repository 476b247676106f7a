//! A plan in words and figures, with what it will take of the machine.

use serde_json::{Value, json};

use crate::output::cog::CELLS;
use crate::plan::Plan;
use crate::reduce::{self, window};
use crate::screen::fields::Fields;
use crate::text::Notice;

const MB: f64 = 1e6;
/// The program, GDAL and its cache, and the maps of the report.
const BASE_BYTES: f64 = 200.0 * MB;
/// For each thread: a strip of the bathymetry, and a block's places.
const THREAD_BYTES: f64 = 60.0 * MB;
/// The sea and its shore, for each cell of the bathymetry: a rough figure from a real coast.
const SEA_BYTES_PER_CELL: f64 = 2.0;
/// Deflate leaves about this share of a layer whose every cell has a value.
const COMPRESSED_SHARE: f64 = 0.6;

/// What `seascreen check` prints.
pub(crate) fn describe(plan: &Plan, threads: usize) -> Value {
    let (rasters, grid, bounds) = (plan.rasters(), &plan.region.grid, plan.bounds());
    let cells = grid.width() as f64 * grid.height() as f64;
    let cache = Fields::bytes(plan, bounds) as f64;
    let values = plan.inputs.series().map(|(_, series)| {
        window(series, bounds).len()
            * series.record.timeline.steps.len()
            * series.record.quantities.len()
    });
    let reading = reduce::max_bytes(values.max().unwrap_or(0)) as f64;
    let surveyed = plan.inputs.bathymetry.source_grid().window(bounds, 0).len() as f64;
    let screening = SEA_BYTES_PER_CELL * surveyed
        + threads as f64 * (THREAD_BYTES + (4 * CELLS * rasters.len()) as f64);
    let cell_bytes: f64 = rasters
        .iter()
        .map(|raster| {
            if raster.has_classes() {
                0.1
            } else {
                4.0 * COMPRESSED_SHARE
            }
        })
        .sum();
    // Overviews add a third.
    let results = cells * cell_bytes * 4.0 / 3.0 + 10.0 * MB;

    let plant = |plant_plan: &crate::plan::PlantPlan| {
        let own = rasters
            .iter()
            .filter(|raster| raster.folder == plant_plan.plant.name)
            .map(|raster| raster.name);
        (
            plant_plan.plant.name.clone(),
            json!({ "model": plant_plan.plant.model.name, "illustrative": plant_plan.plant.is_illustrative, "layers": own.collect::<Vec<_>>() }),
        )
    };
    json!({
        "name": plan.pipeline.name(),
        "grid": plan.grid_facts(),
        "inputs": plan.inputs.provenance.entries,
        "resource_layers": rasters.iter().filter(|raster| raster.folder == "resource").map(|raster| raster.name).collect::<Vec<_>>(),
        "plants": plan.plants.iter().map(plant).collect::<Value>(),
        "time_reductions": plan.reductions.len(),
        "tiles": plan.tiles().len(),
        "estimate": {
            "memory_mb": ((BASE_BYTES + cache + reading.max(screening)) / MB).ceil(),
            "disk_mb": ((results + cache) / MB).ceil(),
            "disk_while_running_mb": ((2.0 * results + cache) / MB).ceil(),
        },
        "warnings": plan.notices.iter().map(Notice::english).collect::<Vec<_>>(),
    })
}

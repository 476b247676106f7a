//! `seascreen check`.

use clap::Args;

use super::progress::Watcher;
use super::{PipelineArgs, text};
use crate::error::Result;
use crate::explain::{NearshorePlan, PlanDescription, PlantDescription};
use crate::input::provenance::InputProvenance;
use crate::text::figures::plain;
use crate::text::printable;

const SECONDS_PER_MINUTE: f64 = 60.0;
const MB_PER_GB: f64 = 1000.0;
/// The period of a series that has no time axis starts with these words.
const NO_TIME: &str = "no time";

/// Check a pipeline and its inputs, and print the plan, without computing
#[derive(Args)]
#[command(after_help = "Example:\n  seascreen check mexico.toml --set region.resolution_deg=0.01")]
pub(super) struct Check {
    #[command(flatten)]
    loading: PipelineArgs,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Check {
    pub(super) fn execute(self) -> Result<String> {
        let plan = PlanDescription::new(&self.loading.load()?)?;
        Watcher::quiet().warn_all(&plan.warnings);

        if self.json {
            Ok(text::json(plan))
        } else {
            Ok(describe_plan(&plan))
        }
    }
}

fn describe_plan(plan: &PlanDescription) -> String {
    let mut inputs = Vec::new();
    for (name, input) in &plan.inputs {
        inputs.push(vec![printable(name), printable(&describe_input(input))]);
    }
    let mut layers = vec![vec!["resource".to_owned(), plan.resource_layers.join(", ")]];
    for (name, plant) in &plan.plants {
        layers.push(vec![name.clone(), describe_plant(plant)]);
    }

    format!(
        "{name} is ready to run.\n\
         \n\
         Grid: {width} × {height} cells in {crs}, {extent}\n\
         \n\
         Inputs\n{inputs}\n\
         Layers\n{layers}\n\
         {nearshore}\
         Memory: about {memory}\n\
         Disk: up to about {disk}, and {disk_while_running} while it runs\n",
        name = printable(&plan.name),
        width = plan.grid.width,
        height = plan.grid.height,
        crs = printable(&plan.grid.crs),
        extent = plan.grid.extent,
        inputs = text::columns("  ", &inputs),
        layers = text::columns("  ", &layers),
        nearshore = plan
            .nearshore
            .as_ref()
            .map(describe_nearshore)
            .unwrap_or_default(),
        memory = size(plan.estimate.memory_mb),
        disk = size(plan.estimate.disk_mb),
        disk_while_running = size(plan.estimate.disk_while_running_mb),
    )
}

fn describe_nearshore(plan: &NearshorePlan) -> String {
    let Some(tracing) = &plan.tracing else {
        let reason = plan.status.reason.map_or("", |reason| reason.english());
        return format!("Nearshore waves: off, because {reason}\n");
    };
    let time = match tracing.seconds {
        seconds if seconds < 2.0 * SECONDS_PER_MINUTE => format!("{seconds} s"),
        seconds => format!("{} minutes", plain((seconds / SECONDS_PER_MINUTE).round())),
    };
    let cells = plain(tracing.traced_cells as f64);
    format!("Nearshore waves: about {cells} cells to trace, in roughly {time} unless cached\n")
}

fn describe_input(input: &InputProvenance) -> String {
    let mut facts = vec![format!("{} file(s)", input.files.len())];
    if input.is_atlas() {
        facts = vec!["coarse built-in atlas".to_owned()];
    }
    if let Some(grid) = &input.grid {
        let variables: Vec<&str> = grid.variables.values().map(String::as_str).collect();
        facts.push(variables.join(", "));
        facts.push(grid.description.clone());
    }
    if let Some(tracks) = &input.tracks {
        if input.files.is_empty() {
            facts = vec!["built in".to_owned()];
        }
        let (first, last) = (tracks.first_year, tracks.last_year);
        facts.push(format!("{} storm(s), {first} to {last}", tracks.storms));
    }
    if let Some(vectors) = &input.vectors {
        facts.push(format!("{} feature(s)", vectors.features));
        facts.push(vectors.extent.clone());
    }
    if let Some([first, last]) = &input.period
        && let Some(record) = &input.record
        && first != NO_TIME
    {
        facts.push(format!("{} step(s), {first} to {last}", record.steps));
    }
    facts.join("; ")
}

fn describe_plant(plant: &PlantDescription) -> String {
    let mark = if plant.illustrative {
        ", illustrative"
    } else {
        ""
    };
    format!("{} ({}{mark})", plant.layers.join(", "), plant.model)
}

/// A size of a gigabyte or more is rounded up to a tenth of one.
fn size(mb: f64) -> String {
    if mb < MB_PER_GB {
        return format!("{mb} MB");
    }
    let tenths_of_gb = (mb / (MB_PER_GB / 10.0)).ceil();
    format!("{} GB", plain(tenths_of_gb / 10.0))
}

//! `seascreen submit`: the shards as a Slurm job array, and their merge as a job that waits for it.

mod jobs;
mod slurm;

use std::path::Path;

use clap::{Args, value_parser};
use jobs::SlurmJobs;

use super::progress::Watcher;
use super::{PipelineArgs, RunArgs};
use crate::error::{Error, Result};
use crate::output::{self, Folder, Shard};
use crate::plan::Plan;
use crate::run::{is_merged, missing_parts};

/// By default a shard has about this many tiles, which is 33 million cells.
const TILES_PER_SHARD: usize = 500;
/// By default even a small run is cut into this many shards.
const MIN_DEFAULT_SHARDS: usize = 2;

/// Run the shards and their merge on Slurm. Run it again to redo only what is missing
#[derive(Args)]
#[command(
    after_help = "Example:\n  seascreen submit ocean.toml --shards 40 --threads 8 \
                        --sbatch=--partition=compute --sbatch=--mem=8G"
)]
pub(super) struct Submit {
    #[command(flatten)]
    loading: PipelineArgs,
    #[command(flatten)]
    working: RunArgs,
    /// How many parts to cut the run into [default: one for about 33 million cells, and at least
    /// two]
    #[arg(
        long,
        value_name = "N",
        value_parser = value_parser!(u16).range(1..=Shard::MAX_COUNT as i64)
    )]
    shards: Option<u16>,
    /// One more option for sbatch, such as --time=2:00:00
    #[arg(long, value_name = "OPTION", allow_hyphen_values = true)]
    sbatch: Vec<String>,
    /// Wait for the jobs, and fail unless the results are there
    #[arg(long)]
    wait: bool,
    /// Print the scripts, and submit nothing
    #[arg(long)]
    dry_run: bool,
}

impl Submit {
    pub(super) fn execute(self) -> Result<String> {
        let pipeline = self.loading.load()?;
        let plan = Plan::new(&pipeline)?;
        let options = self.working.options(&pipeline);
        Watcher::quiet().warn_all(&plan.notices);

        let shard_count = self.shard_count(&plan);
        let missing = if options.no_cache {
            (0..shard_count).collect()
        } else {
            missing_parts(&plan, &options.out, shard_count)
        };
        let jobs = SlurmJobs::new(&self.loading, &options, &self.sbatch, &missing, shard_count)?;
        if self.dry_run {
            return Ok(jobs.describe());
        }

        // The jobs would find a file in their way too, but only after waiting in the queue.
        Folder::open(&options.out, None)?.check_free(&plan.files())?;
        let logs = &jobs.log_folder;
        std::fs::create_dir_all(logs).map_err(|error| Error::writing(logs, error))?;

        let array_job = jobs.submit_shards()?;
        let merge_job = jobs.submit_merge(array_job.as_deref(), self.wait);
        let shards = match array_job {
            Some(job) => format!("Job {job} has {} of {shard_count} shards", missing.len()),
            None => format!("All {shard_count} shards were done already"),
        };

        if self.wait {
            // Naming what did not finish helps more than sbatch's own error, so it comes first.
            check_finished(&plan, &options.out, shard_count, logs)?;
            merge_job?;
            Ok(format!(
                "{shards}, and they are merged.\nReport: {}\n",
                options.out.join(output::REPORT).display()
            ))
        } else {
            Ok(format!(
                "{shards}, and job {} merges them.\nLogs: {}\n",
                merge_job?,
                logs.display()
            ))
        }
    }

    fn shard_count(&self, plan: &Plan) -> usize {
        if let Some(count) = self.shards {
            return usize::from(count);
        }
        let count = plan.tiles().len().div_ceil(TILES_PER_SHARD);
        count.clamp(MIN_DEFAULT_SHARDS, Shard::MAX_COUNT)
    }
}

/// Fails unless every shard and the merge have left their results in `out`.
///
/// sbatch reports success for a job that was cancelled, so only the results can tell.
fn check_finished(plan: &Plan, out: &Path, shard_count: usize, logs: &Path) -> Result<()> {
    let missing = missing_parts(plan, out, shard_count);
    let unfinished = if !missing.is_empty() {
        format!("shard(s) {}", slurm::index_ranges(&missing))
    } else if !is_merged(plan, out) {
        "the merge".to_owned()
    } else {
        return Ok(());
    };

    Err(Error::system(format!(
        "{unfinished} did not finish. \
         Read the logs in {}, then submit again to redo only what is missing",
        logs.display()
    )))
}

//! `seascreen run` and `seascreen merge`.

use clap::Args;

use super::closing::closing_lines;
use super::progress::Watcher;
use super::{PipelineArgs, RunArgs};
use crate::error::Result;
use crate::output::Shard;
use crate::plan::Plan;
use crate::run::{self, RunOptions, ShardOutcome};

/// Screen the region: write the rasters, the ranked sites, a QGIS project and a report
#[derive(Args)]
#[command(after_help = "Examples:\n  \
    seascreen run mexico.toml\n  \
    seascreen run mexico.toml --set finance.discount_rate=0.1 --out outputs/dear-money")]
pub(super) struct Run {
    #[command(flatten)]
    loading: PipelineArgs,
    #[command(flatten)]
    working: RunArgs,
    /// Do only part I of N, counted from 0, for `seascreen merge` to join
    #[arg(long, value_name = "I/N", value_parser = parse_shard)]
    shard: Option<Shard>,
}

/// Join the parts that `run --shard` made
#[derive(Args)]
#[command(after_help = "Example:\n  \
    seascreen run ocean.toml --shard 0/2\n  \
    seascreen run ocean.toml --shard 1/2\n  \
    seascreen merge ocean.toml")]
pub(super) struct Merge {
    #[command(flatten)]
    loading: PipelineArgs,
    #[command(flatten)]
    working: RunArgs,
}

impl Run {
    pub(super) fn execute(self) -> Result<String> {
        with_plan(&self.loading, &self.working, |plan, options, watcher| {
            let Some(shard) = self.shard else {
                let summary = run::run(plan, options, watcher)?;
                return Ok(closing_lines(&summary, &options.out));
            };

            let state = match run::run_shard(plan, options, shard, watcher)? {
                ShardOutcome::Screened => "is done",
                ShardOutcome::AlreadyDone => "was done already",
            };
            Ok(format!("Shard {}/{} {state}.\n", shard.index, shard.count))
        })
    }
}

impl Merge {
    pub(super) fn execute(self) -> Result<String> {
        with_plan(&self.loading, &self.working, |plan, options, watcher| {
            let summary = run::merge(plan, options, watcher)?;
            Ok(closing_lines(&summary, &options.out))
        })
    }
}

/// Reads `I/N`.
fn parse_shard(text: &str) -> std::result::Result<Shard, String> {
    if let Some((index, count)) = text.split_once('/')
        && let Ok(index) = index.parse()
        && let Ok(count) = count.parse()
        && index < count
        && count <= Shard::MAX_COUNT
    {
        return Ok(Shard { index, count });
    }
    Err(format!(
        "write I/N, with I from 0 to below N and N up to {}, as in 0/4",
        Shard::MAX_COUNT
    ))
}

/// Plans the run, gives the plan's warnings, and does `work` on the run's threads.
fn with_plan(
    loading: &PipelineArgs,
    working: &RunArgs,
    work: impl FnOnce(&Plan, &RunOptions, &Watcher) -> Result<String> + Send,
) -> Result<String> {
    let pipeline = loading.load()?;
    let watcher = Watcher::new(working.quiet);
    let options = working.options(&pipeline);

    options.install(|| {
        let plan = Plan::new(&pipeline)?;
        watcher.warn_all(&plan.notices);
        work(&plan, &options, &watcher)
    })
}

//! `seascreen run` and `seascreen merge`.

use std::path::Path;

use clap::Args;

use super::progress::Watcher;
use super::{Loading, Working, text};
use crate::error::Result;
use crate::output::{self, PlantSummary, Shard, Summary};
use crate::plan::Plan;
use crate::run::{self, RunOptions};
use crate::text::figures::plain;
use crate::text::{Notice, printable};

/// Screen the region: write the rasters, the ranked sites, a QGIS project and a report
#[derive(Args)]
#[command(
    after_help = "Examples:\n  seascreen run mexico.toml\n  seascreen run mexico.toml --set finance.discount_rate=0.1 --out outputs/dear-money"
)]
pub(super) struct Run {
    #[command(flatten)]
    loading: Loading,
    #[command(flatten)]
    working: Working,
    /// Do only part I of N, counted from 0, for `seascreen merge` to join
    #[arg(long, value_name = "I/N", value_parser = shard)]
    shard: Option<Shard>,
}

/// Join the parts that `run --shard` made
#[derive(Args)]
#[command(
    after_help = "Example:\n  seascreen run ocean.toml --shard 0/2\n  seascreen run ocean.toml --shard 1/2\n  seascreen merge ocean.toml"
)]
pub(super) struct Merge {
    #[command(flatten)]
    loading: Loading,
    #[command(flatten)]
    working: Working,
}

fn shard(text: &str) -> std::result::Result<Shard, String> {
    let shard = text.split_once('/').and_then(|(index, count)| {
        Some(Shard {
            index: index.parse().ok()?,
            count: count.parse().ok()?,
        })
    });
    shard
        .filter(|shard| shard.index < shard.count && shard.count <= Shard::MAX_COUNT)
        .ok_or(format!(
            "write I/N, with I from 0 to below N and N up to {}, as in 0/4",
            Shard::MAX_COUNT
        ))
}

/// Plans the run, and does `work` on its threads.
fn planned(
    loading: &Loading,
    working: &Working,
    work: impl FnOnce(&Plan, &RunOptions, &Watcher) -> Result<String> + Send,
) -> Result<String> {
    let (pipeline, watcher) = (loading.load()?, Watcher::new(working.quiet));
    let options = working.options(&pipeline);
    options.install(|| {
        let plan = Plan::new(&pipeline)?;
        watcher.warn_of(&plan.notices.iter().map(Notice::english).collect::<Vec<_>>());
        work(&plan, &options, &watcher)
    })
}

impl Run {
    pub(super) fn execute(self) -> Result<String> {
        planned(
            &self.loading,
            &self.working,
            |plan, options, watcher| match self.shard {
                None => Ok(closing(&run::run(plan, options, watcher)?, &options.out)),
                Some(shard) => {
                    let state = if run::run_shard(plan, options, shard, watcher)? {
                        "is done"
                    } else {
                        "was done already"
                    };
                    Ok(format!("Shard {}/{} {state}.\n", shard.index, shard.count))
                }
            },
        )
    }
}

impl Merge {
    pub(super) fn execute(self) -> Result<String> {
        planned(&self.loading, &self.working, |plan, options, watcher| {
            Ok(closing(&run::merge(plan, options, watcher)?, &options.out))
        })
    }
}

fn closing(summary: &Summary, out: &Path) -> String {
    let row = |plant: &PlantSummary| {
        let cost = |cost: Option<f64>| cost.map_or("-".to_owned(), plain);
        let marks = [
            (plant.illustrative, " (illustrative)"),
            (plant.product == "heat", " (heat)"),
        ];
        let name = marks
            .iter()
            .filter(|mark| mark.0)
            .fold(plant.name.clone(), |name, mark| name + mark.1);
        let rule = plant
            .rules_by_area()
            .first()
            .map_or("-".to_owned(), |rule| {
                format!("{} ({} km²)", rule.name, plain(rule.km2))
            });
        vec![
            name,
            plain(plant.feasible_km2),
            cost(plant.best_usd_per_mwh),
            cost(plant.median_usd_per_mwh),
            rule,
        ]
    };
    let header = [
        "Plant",
        "Feasible km²",
        "Best LCOE",
        "Median LCOE",
        "Rule that removed most",
    ]
    .map(str::to_owned)
    .to_vec();
    let rows: Vec<Vec<String>> = [header]
        .into_iter()
        .chain(summary.plants.iter().map(row))
        .collect();
    let table = if summary.plants.is_empty() {
        "\nThe pipeline has no plant, so only the resource is mapped.\n".to_owned()
    } else {
        let has_heat = summary.plants.iter().any(|plant| plant.product == "heat");
        format!(
            "\n{}LCOE is in USD/MWh{}.\n",
            text::columns("", &rows),
            if has_heat {
                ", of heat where so marked"
            } else {
                ""
            }
        )
    };
    format!(
        "\n{}: {} km², of which {} are sea\n{table}\nReport:        {}\nQGIS project:  {}\n",
        printable(&summary.name),
        plain(summary.region_km2),
        plain(summary.sea_km2),
        out.join(output::REPORT).display(),
        out.join(output::PROJECT).display(),
    )
}

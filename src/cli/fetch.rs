//! `seascreen fetch`, the one command that touches the network.

use std::path::PathBuf;

use clap::Args;

use super::progress::{Watcher, say};
use super::{Printout, text};
use crate::error::{Error, Result};
use crate::fetch::{
    self, Choices, DownloadPlan, InputPlan, PlanDescription, Route, Sources, Study, Supplied,
    Supplier, Trial, Verdict, Years,
};
use crate::text::figures::approximate;
use crate::text::printable;

/// No source begins before ERA5 does, and a year after the last is taken for a slip.
const KNOWN_YEARS: Years = 1940..=2199;
const MEGABYTES_PER_GIGABYTE: f64 = 1000.0;

const UNTRIED: &str = "These routes were tested against stand-ins only, and never against their \
                       providers. `seascreen fetch --probe` tries each with a few kB.";

/// Download finer inputs for a pipeline's region, and point the pipeline at them
///
/// The default sources need no account. Your own files are kept, unless --source names their
/// input. A download that was stopped goes on where it was.
///
/// The routes were tested against stand-ins only, and never against their providers. --probe tries
/// each with a few kB.
#[derive(Args)]
#[command(
    after_help = "The routes were tested against stand-ins only. Check them with --probe.\n\n\
    Examples:\n  \
    seascreen fetch pipeline.toml --dry-run\n  \
    seascreen fetch pipeline.toml --source waves=era5 --years 2016-2020\n  \
    seascreen fetch --probe"
)]
pub(super) struct Fetch {
    /// The pipeline file
    #[arg(required_unless_present = "probe")]
    pipeline: Option<PathBuf>,
    /// Choose an input's source, such as bathymetry=gebco, ocean_temperature=glorys, waves=waverys
    /// or wind=era5
    #[arg(long, value_name = "INPUT=NAME", value_parser = source)]
    source: Vec<&'static Route>,
    /// Download only these inputs, and any that --source names
    #[arg(long, value_name = "INPUT,...", value_delimiter = ',', value_parser = input)]
    only: Vec<&'static str>,
    /// The first and last year [default: each source's own]
    #[arg(long, value_name = "FIRST-LAST", value_parser = years)]
    years: Option<Years>,
    /// Show the sources, sizes, terms and credits, and stop
    #[arg(long)]
    dry_run: bool,
    /// Try each address with a few kB, and download nothing
    #[arg(long, conflicts_with = "dry_run")]
    probe: bool,
    /// A TOML file that changes addresses, with lines such as: etopo = "https://..."
    #[arg(long, value_name = "FILE")]
    sources: Option<PathBuf>,
    /// Change a setting for this once: a dotted key and a TOML value or a bare word
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Print no progress
    #[arg(long, short)]
    quiet: bool,
}

fn input(name: &str) -> Result<&'static str> {
    fetch::input_named(name)
}

fn source(text: &str) -> Result<&'static Route> {
    let Some((key, name)) = text.split_once('=') else {
        return Err(Error::input("write INPUT=NAME, as in bathymetry=gebco"));
    };
    fetch::route_named(input(key)?, name)
}

fn years(text: &str) -> std::result::Result<Years, String> {
    super::year_range(text, KNOWN_YEARS)
}

impl Fetch {
    pub(super) fn execute(self) -> Result<Printout> {
        let sources = Sources::load(self.sources.as_deref())?;
        let choices = Choices {
            routes: self.source.clone(),
            years: self.years.clone(),
            only: self.only.clone(),
        };
        let progress = Watcher::new(self.quiet);
        let Some(path) = self.pipeline.clone().filter(|_| !self.probe) else {
            return Ok(self.trials_printout(&fetch::probe(&sources, &choices, &progress)));
        };

        let study = Study {
            path,
            overrides: self.set.clone(),
        };
        let plan = fetch::describe(&fetch::steps(&study.load()?, &choices)?, &sources);
        if self.dry_run {
            let text = if self.json {
                text::json(&plan)
            } else {
                plan_text(&plan) + "Nothing has been downloaded.\n"
            };
            return Ok(Printout {
                text,
                failure: None,
            });
        }

        plan_text(&plan).lines().for_each(say);
        let supplier = Supplier {
            study: &study,
            sources: &sources,
            choices: &choices,
            progress: &progress,
        };
        let supplied = supplier.supply()?;
        let text = if self.json {
            text::json(&supplied.inputs)
        } else {
            self.outcome_text(&study, &supplied)
        };
        let failure = failure(&supplied.failures);
        Ok(Printout { text, failure })
    }

    fn outcome_text(&self, study: &Study, supplied: &Supplied) -> String {
        let mut text = String::new();
        for (input, plan) in &supplied.inputs {
            let outcome = match plan {
                InputPlan::Keep => "your own files, kept".to_owned(),
                InputPlan::Download(plan) => {
                    format!("{} ({})", plan.outcome.unwrap_or_default(), plan.title)
                }
            };
            text += &format!("{input}: {outcome}\n");
        }
        for change in &supplied.changes {
            text += &format!("{change}\n");
        }
        if !self.set.is_empty() {
            text += "What --set changed is not written to the pipeline. Give it to `run` too.\n";
        }
        if supplied.failures.is_empty() {
            let path = printable(&study.path.to_string_lossy());
            text += &format!("Next: seascreen run {path}\n");
        }
        text
    }

    fn trials_printout(&self, trials: &[Trial]) -> Printout {
        let text = if self.json {
            text::json(trials)
        } else {
            trials.iter().map(trial_text).collect()
        };
        let failed = trials
            .iter()
            .filter(|trial| trial.verdict == Verdict::Fails);
        let failure = match failed.count() {
            0 => None,
            count => Some(Error::system(format!(
                "{count} of {} routes failed. If an address has moved, give the new one with \
                 --sources FILE",
                trials.len()
            ))),
        };
        Printout { text, failure }
    }
}

/// One error for all the inputs that failed. It is the user's to mend if each of them is.
fn failure(failures: &[(&str, Error)]) -> Option<Error> {
    if failures.is_empty() {
        return None;
    }
    let mut message = String::new();
    for (input, error) in failures {
        message += &format!("{input}: {}. ", error.to_string().trim_end_matches('.'));
    }
    message += "What has arrived is kept, and the same command goes on from there";
    if failures.iter().all(|(_, error)| error.is_bad_input()) {
        return Some(Error::input(message));
    }
    Some(Error::system(
        message + ". `seascreen fetch --probe` shows which sources answer",
    ))
}

fn trial_text(trial: &Trial) -> String {
    let verdict = match trial.verdict {
        Verdict::Works => "works",
        Verdict::Fails => "FAILS",
        Verdict::NotTried => "not tried",
    };
    let mut text = format!("{}={}: {verdict}\n", trial.input, trial.source);
    let address = trial
        .address
        .as_ref()
        .filter(|_| trial.verdict == Verdict::Works);
    for line in address.into_iter().chain([&trial.detail]) {
        text += &format!("  {}\n", printable(line));
    }
    text
}

fn plan_text(plan: &PlanDescription) -> String {
    let mut text = String::new();
    let mut total_mb = 0.0;
    for (input, plan) in plan {
        match plan {
            InputPlan::Keep => {
                text += &format!(
                    "{input}: your own files are kept. To replace them: --source {input}=NAME\n\n"
                );
            }
            InputPlan::Download(plan) => {
                total_mb += plan.size_mb;
                text += &format!("{input}: {} ({})\n", plan.title, plan.source);
                text += &text::columns("  ", &download_rows(plan));
                text.push('\n');
            }
        }
    }
    text + &format!("In all, about {}. {UNTRIED}\n", size_text(total_mb))
}

fn download_rows(plan: &DownloadPlan) -> Vec<Vec<String>> {
    let size = format!(
        "about {}; requests: {}",
        size_text(plan.size_mb),
        plan.requests
    );
    let years = plan.years.map(|[first, last]| format!("{first} to {last}"));
    let fallback = plan.fallback.as_ref();
    let rows = [
        ("Area", Some(plan.area.to_string())),
        ("Years", years),
        ("Note", plan.remark.clone()),
        ("Size", Some(size)),
        ("From", plan.addresses.first().cloned()),
        ("Into", Some(plan.folder.clone())),
        ("Needs", plan.needs.map(str::to_owned)),
        ("Terms", Some(plan.terms.to_owned())),
        ("Credit", Some(plan.credit.to_owned())),
        (
            "Fallback",
            fallback.map(|other| format!("{} ({})", other.title, other.source)),
        ),
    ];
    let given = rows
        .into_iter()
        .filter_map(|(label, value)| Some(vec![label.to_owned(), value?]));
    given.collect()
}

fn size_text(megabytes: f64) -> String {
    if megabytes < MEGABYTES_PER_GIGABYTE {
        format!("{} MB", megabytes.ceil())
    } else {
        format!(
            "{} GB",
            approximate(megabytes / MEGABYTES_PER_GIGABYTE, ",")
        )
    }
}

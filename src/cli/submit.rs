//! `seascreen submit`: the shards as a Slurm job array, and their merge as a job that waits for it.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use clap::Args;

use super::progress::Watcher;
use super::{Loading, Working};
use crate::error::{Error, Result};
use crate::output::{self, Folder, Shard};
use crate::plan::Plan;
use crate::run::{RunOptions, is_merged, missing_parts};
use crate::text::{Notice, printable};

/// By default a shard has about this many tiles: 33 million cells.
const TILES_PER_SHARD: usize = 500;

/// Run the shards and their merge on Slurm. Run it again to redo only what is missing
#[derive(Args)]
#[command(
    after_help = "Example:\n  seascreen submit ocean.toml --shards 40 --threads 8 --sbatch=--partition=compute --sbatch=--mem=8G"
)]
pub(super) struct Submit {
    #[command(flatten)]
    loading: Loading,
    #[command(flatten)]
    working: Working,
    /// How many parts to cut the run into [default: one for about 33 million cells, and at least
    /// two]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=Shard::MAX_COUNT as i64))]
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

/// One word for a POSIX shell, whatever it holds.
fn quoted(word: &str) -> String {
    let is_plain = !word.is_empty()
        && word
            .chars()
            .all(|letter| letter.is_ascii_alphanumeric() || "/._-=:,+".contains(letter));
    if is_plain {
        word.to_owned()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

/// A job starts in another folder, so its paths are whole.
fn whole(path: &Path) -> Result<String> {
    let path = std::path::absolute(path).map_err(|error| Error::file(path, error))?;
    path.to_str().map(str::to_owned).ok_or_else(|| {
        Error::file(
            &path,
            "its name is not UTF-8 text, which a job script needs. Rename it",
        )
    })
}

impl Submit {
    pub(super) fn execute(self) -> Result<String> {
        let pipeline = self.loading.load()?;
        let (plan, options) = (Plan::new(&pipeline)?, self.working.options(&pipeline));
        Watcher::new(true).warn_of(&plan.notices.iter().map(Notice::english).collect::<Vec<_>>());
        let count = self.shards.map_or(
            plan.tiles()
                .len()
                .div_ceil(TILES_PER_SHARD)
                .clamp(2, Shard::MAX_COUNT),
            usize::from,
        );
        let missing = if options.no_cache {
            (0..count).collect()
        } else {
            missing_parts(&plan, &options.out, count)
        };

        let arguments = self.arguments(&options)?;
        let script = |name: &str, directives: &str, command: &str| {
            let program =
                whole(&std::env::current_exe().map_err(|error| {
                    Error::system(format!("cannot find this program: {error}"))
                })?)?;
            let cpus = options.threads.unwrap_or(1);
            Ok(format!(
                "#!/bin/sh\n#SBATCH --job-name=seascreen-{name}\n#SBATCH --cpus-per-task={cpus}\n{directives}\nexec {} {command} {arguments}\n",
                quoted(&program)
            ))
        };
        let array = format!(
            "#SBATCH --array={}\n#SBATCH --output=shard-%a.log",
            ranges(&missing)
        );
        let shards = (!missing.is_empty())
            .then(|| {
                script(
                    "shards",
                    &array,
                    &format!("run --shard \"$SLURM_ARRAY_TASK_ID/{count}\""),
                )
            })
            .transpose()?;
        // Without the second line, a failed shard would leave the merge waiting for ever.
        let merge = script(
            "merge",
            "#SBATCH --output=merge.log\n#SBATCH --kill-on-invalid-dep=yes",
            "merge",
        )?;
        let logs = Folder::hidden_in(&options.out, "logs");
        let common: Vec<String> = [
            "--parsable".to_owned(),
            format!("--chdir={}", whole(&logs)?),
        ]
        .into_iter()
        .chain(self.sbatch.clone())
        .collect();
        let after = |job: Option<&str>| {
            common
                .iter()
                .cloned()
                .chain(job.map(|job| format!("--dependency=afterok:{job}")))
                .collect::<Vec<_>>()
        };

        if self.dry_run {
            let shown = |options: Vec<String>, script: &str| {
                format!(
                    "{script}# Given to: sbatch {}\n",
                    printable(
                        &options
                            .iter()
                            .map(|word| quoted(word))
                            .collect::<Vec<_>>()
                            .join(" ")
                    )
                )
            };
            let first = shards
                .as_ref()
                .map(|script| shown(after(None), script) + "\n");
            return Ok(first.unwrap_or_default()
                + &shown(after(shards.as_ref().map(|_| "ARRAY_JOB_ID")), &merge));
        }
        Folder::open(&options.out, None)?.check_free(&plan.files())?;
        std::fs::create_dir_all(&logs).map_err(|error| Error::writing(&logs, error))?;
        let array_job = shards
            .map(|script| sbatch(&after(None), &script))
            .transpose()?;
        let mut merge_options = after(array_job.as_deref());
        merge_options.extend(self.wait.then(|| "--wait".to_owned()));
        let merge_job = sbatch(&merge_options, &merge);

        let array_job = array_job.map_or(format!("All {count} shards were done already"), |job| {
            format!("Job {job} has {} of {count} shards", missing.len())
        });
        if !self.wait {
            return Ok(format!(
                "{array_job}, and job {} merges them.\nLogs: {}\n",
                merge_job?,
                logs.display()
            ));
        }
        // sbatch reports success for a job that was cancelled, so only the results can tell.
        let left = missing_parts(&plan, &options.out, count);
        if !left.is_empty() || !is_merged(&plan, &options.out) {
            let what = if left.is_empty() {
                "the merge".to_owned()
            } else {
                format!("shard(s) {}", ranges(&left))
            };
            return Err(Error::system(format!(
                "{what} did not finish. Read the logs in {}, then submit again to redo only what is missing",
                logs.display()
            )));
        }
        merge_job.map(|_| {
            format!(
                "{array_job}, and they are merged.\nReport: {}\n",
                options.out.join(output::REPORT).display()
            )
        })
    }

    /// What `run` and `merge` both take.
    fn arguments(&self, options: &RunOptions) -> Result<String> {
        let mut words = vec![
            whole(&self.loading.pipeline)?,
            format!("--out={}", whole(&options.out)?),
        ];
        words.extend(
            options
                .cache
                .as_deref()
                .map(whole)
                .transpose()?
                .map(|cache| format!("--cache={cache}")),
        );
        words.extend(options.no_cache.then(|| "--no-cache".to_owned()));
        words.extend(
            self.loading
                .set
                .iter()
                .map(|assignment| format!("--set={assignment}")),
        );
        Ok(words
            .iter()
            .map(|word| quoted(word))
            .collect::<Vec<_>>()
            .join(" "))
    }
}

/// Rising numbers as Slurm writes them: `0-3,7`.
fn ranges(numbers: &[usize]) -> String {
    let range = |run: &[usize]| {
        if run.len() == 1 {
            run[0].to_string()
        } else {
            format!("{}-{}", run[0], run[run.len() - 1])
        }
    };
    numbers
        .chunk_by(|a, b| a + 1 == *b)
        .map(range)
        .collect::<Vec<_>>()
        .join(",")
}

/// Submits a script, and returns its job's number.
fn sbatch(options: &[String], script: &str) -> Result<String> {
    let failed = |error: std::io::Error| {
        Error::system(format!(
            "cannot run sbatch: {error}. Submit from a machine of the Slurm cluster, or use --dry-run"
        ))
    };
    let mut child = Command::new("sbatch")
        .args(options)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .map_err(failed)?;
    // If it stops reading, its own message says why.
    let _ = child
        .stdin
        .take()
        .map(|mut input| input.write_all(script.as_bytes()));
    let output = child.wait_with_output().map_err(failed)?;
    let job = String::from_utf8_lossy(&output.stdout)
        .trim()
        .split(';')
        .next()
        .unwrap_or_default()
        .to_owned();
    if !output.status.success() || job.is_empty() {
        return Err(Error::system(format!(
            "sbatch failed: {}",
            String::from_utf8_lossy(&output.stderr).trim()
        )));
    }
    Ok(job)
}

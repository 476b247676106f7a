//! The two jobs of a run on Slurm, as shell scripts with the options that sbatch is given.

use std::path::{Path, PathBuf};

use super::slurm;
use crate::cli::PipelineArgs;
use crate::error::{Error, Result};
use crate::output::Folder;
use crate::run::RunOptions;
use crate::text::printable;

/// A dry run shows this where the number of the array's job would go.
const ARRAY_JOB_PLACEHOLDER: &str = "ARRAY_JOB_ID";
/// Besides letters and digits, a shell takes these characters as they stand.
const SHELL_SAFE_PUNCTUATION: &str = "/._-=:,+";

/// The jobs that would finish a run.
pub(super) struct SlurmJobs {
    /// The script of the job array. It is `None` if every shard is done already.
    shards_script: Option<String>,
    merge_script: String,
    /// The options that sbatch is given for both jobs.
    shared_options: Vec<String>,
    /// The jobs start in this folder, and write their logs there.
    pub(super) log_folder: PathBuf,
}

impl SlurmJobs {
    /// `missing` has the indices of the shards that are still to be run, in rising order.
    pub(super) fn new(
        loading: &PipelineArgs,
        options: &RunOptions,
        sbatch_options: &[String],
        missing: &[usize],
        shard_count: usize,
    ) -> Result<Self> {
        let template = ScriptTemplate::new(loading, options)?;
        let shards_script = if missing.is_empty() {
            None
        } else {
            Some(template.shards_script(missing, shard_count))
        };

        let log_folder = Folder::hidden_in(&options.out, "logs");
        let mut shared_options = vec![
            "--parsable".to_owned(),
            format!("--chdir={}", absolute(&log_folder)?),
        ];
        shared_options.extend_from_slice(sbatch_options);

        Ok(Self {
            shards_script,
            merge_script: template.merge_script(),
            shared_options,
            log_folder,
        })
    }

    /// Each script, followed by the command that would submit it.
    pub(super) fn describe(&self) -> String {
        let Some(shards_script) = &self.shards_script else {
            return describe_job(&self.merge_script, &self.merge_options(None));
        };

        let merge_options = self.merge_options(Some(ARRAY_JOB_PLACEHOLDER));
        format!(
            "{}\n{}",
            describe_job(shards_script, &self.shared_options),
            describe_job(&self.merge_script, &merge_options)
        )
    }

    /// Submits the job array, if any shard is missing, and returns its number.
    pub(super) fn submit_shards(&self) -> Result<Option<String>> {
        match &self.shards_script {
            Some(script) => Ok(Some(slurm::sbatch(&self.shared_options, script)?)),
            None => Ok(None),
        }
    }

    /// Submits the merge, to start once `array_job` has succeeded, and returns its number.
    ///
    /// With `wait`, it returns only when the merge has ended.
    pub(super) fn submit_merge(&self, array_job: Option<&str>, wait: bool) -> Result<String> {
        let mut options = self.merge_options(array_job);
        if wait {
            options.push("--wait".to_owned());
        }
        slurm::sbatch(&options, &self.merge_script)
    }

    fn merge_options(&self, array_job: Option<&str>) -> Vec<String> {
        let mut options = self.shared_options.clone();
        if let Some(job) = array_job {
            options.push(format!("--dependency=afterok:{job}"));
        }
        options
    }
}

fn describe_job(script: &str, options: &[String]) -> String {
    let options = printable(&shell_words(options));
    format!("{script}# Given to: sbatch {options}\n")
}

/// What the two scripts share.
struct ScriptTemplate {
    /// The path of this program, quoted for the shell.
    program: String,
    /// The arguments that `run` and `merge` both take, quoted for the shell.
    arguments: String,
    cpus: usize,
}

impl ScriptTemplate {
    fn new(loading: &PipelineArgs, options: &RunOptions) -> Result<Self> {
        let arguments = shared_arguments(loading, options)?;
        let program = std::env::current_exe().map_err(|error| {
            Error::system(format!("cannot find this program: {error}")).caused_by(error)
        })?;

        Ok(Self {
            program: shell_word(&absolute(&program)?),
            arguments: shell_words(&arguments),
            cpus: options.threads.unwrap_or(1),
        })
    }

    fn shards_script(&self, indices: &[usize], shard_count: usize) -> String {
        let array = format!("--array={}", slurm::index_ranges(indices));
        let command = format!("run --shard \"$SLURM_ARRAY_TASK_ID/{shard_count}\"");
        self.script("shards", &[&array, "--output=shard-%a.log"], &command)
    }

    fn merge_script(&self) -> String {
        // Without the second directive, a failed shard would leave the merge waiting for ever.
        let directives = ["--output=merge.log", "--kill-on-invalid-dep=yes"];
        self.script("merge", &directives, "merge")
    }

    fn script(&self, job_name: &str, directives: &[&str], command: &str) -> String {
        let mut script = format!(
            "#!/bin/sh\n\
             #SBATCH --job-name=seascreen-{job_name}\n\
             #SBATCH --cpus-per-task={}\n",
            self.cpus
        );
        for directive in directives {
            script += &format!("#SBATCH {directive}\n");
        }
        script += &format!("exec {} {command} {}\n", self.program, self.arguments);
        script
    }
}

/// The arguments that `run` and `merge` both take.
fn shared_arguments(loading: &PipelineArgs, options: &RunOptions) -> Result<Vec<String>> {
    let mut arguments = vec![
        absolute(&loading.pipeline)?,
        format!("--out={}", absolute(&options.out)?),
    ];
    if let Some(cache) = &options.cache {
        arguments.push(format!("--cache={}", absolute(cache)?));
    }
    if options.no_cache {
        arguments.push("--no-cache".to_owned());
    }
    for assignment in &loading.set {
        arguments.push(format!("--set={assignment}"));
    }
    Ok(arguments)
}

/// A path as a script needs it: as text, and absolute, since a job starts in another folder.
fn absolute(path: &Path) -> Result<String> {
    let absolute =
        std::path::absolute(path).map_err(|error| Error::file(path, &error).caused_by(error))?;
    match absolute.to_str() {
        Some(text) => Ok(text.to_owned()),
        None => Err(Error::file(
            &absolute,
            "its name is not UTF-8 text, which a job script needs. Rename it",
        )),
    }
}

fn shell_words(words: &[String]) -> String {
    let quoted: Vec<String> = words.iter().map(|word| shell_word(word)).collect();
    quoted.join(" ")
}

/// Quotes `word` if need be, so that a POSIX shell takes it for one word, whatever it holds.
fn shell_word(word: &str) -> String {
    if !word.is_empty() && word.chars().all(is_shell_safe) {
        word.to_owned()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

fn is_shell_safe(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || SHELL_SAFE_PUNCTUATION.contains(letter)
}

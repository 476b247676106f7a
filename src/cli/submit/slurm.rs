//! Talking to Slurm: its `sbatch` command, and its way of writing the indices of a job array.

use std::io::{self, Write};
use std::process::{Command, Output, Stdio};

use crate::error::{Error, Result};

/// Submits a script, and returns its job's number. `options` must include `--parsable`.
pub(super) fn sbatch(options: &[String], script: &str) -> Result<String> {
    let output = run_sbatch(options, script).map_err(|error| {
        let message = format!(
            "cannot run sbatch: {error}. \
             Submit from a machine of the Slurm cluster, or use --dry-run"
        );
        Error::system(message).caused_by(error)
    })?;

    // It prints the job's number, and may add the cluster's name after a semicolon.
    let printed = String::from_utf8_lossy(&output.stdout);
    let job = match printed.trim().split_once(';') {
        Some((job, _cluster)) => job,
        None => printed.trim(),
    };

    if !output.status.success() || job.is_empty() {
        let reason = String::from_utf8_lossy(&output.stderr);
        return Err(Error::system(format!("sbatch failed: {}", reason.trim())));
    }
    Ok(job.to_owned())
}

fn run_sbatch(options: &[String], script: &str) -> io::Result<Output> {
    let mut child = Command::new("sbatch")
        .args(options)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()?;

    if let Some(mut stdin) = child.stdin.take() {
        // If it stops reading, its own message says why.
        let _ = stdin.write_all(script.as_bytes());
    }
    child.wait_with_output()
}

/// Writes rising indices as Slurm does: `0-3,7`.
pub(super) fn index_ranges(indices: &[usize]) -> String {
    let mut ranges = Vec::new();
    for consecutive in indices.chunk_by(|index, next| index + 1 == *next) {
        match consecutive {
            [first, .., last] => ranges.push(format!("{first}-{last}")),
            [only] => ranges.push(only.to_string()),
            [] => {}
        }
    }
    ranges.join(",")
}

//! How a command ended, and what it printed.

use std::process::Command;

use serde_json::Value;

/// The exit code, the standard output and the standard error of a finished command.
pub struct Outcome {
    /// The exit code, or `None` if a signal ended the command.
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Outcome {
    /// Runs `command` to its end. The HDF5 library's own diagnostics must never reach the user.
    pub fn of(command: &mut Command) -> Self {
        let output = command
            .output()
            .unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
        let out = String::from_utf8_lossy(&output.stdout).into_owned();
        let err = String::from_utf8_lossy(&output.stderr).into_owned();

        assert!(!err.lines().any(|line| line.starts_with("HDF5")), "{err}");
        Self {
            code: output.status.code(),
            out,
            err,
        }
    }

    /// Asserts that the command exited with 0.
    #[track_caller]
    pub fn succeeds(self) -> Self {
        assert_eq!(self.code, Some(0), "{}\n{}", self.out, self.err);
        self
    }

    /// Asserts that the command exited with 2, and that its error holds each of `words`.
    #[track_caller]
    pub fn is_refused(&self, words: &[&str]) {
        assert_eq!(self.code, Some(2), "{}\n{}", self.out, self.err);

        let error = self
            .err
            .lines()
            .skip_while(|line| !line.starts_with("error"))
            .collect::<String>();
        assert!(
            words.iter().all(|word| error.contains(word)),
            "{words:?} are not all in: {}",
            self.err
        );
    }

    /// Parses the output of a command that must have succeeded.
    #[track_caller]
    pub fn json(self) -> Value {
        serde_json::from_str(&self.succeeds().out).unwrap()
    }
}

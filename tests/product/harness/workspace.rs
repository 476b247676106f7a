//! The temporary folder in which a test writes its inputs and runs the command.

use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;

use super::{Outcome, Results};

/// A temporary working folder, which is removed when it is dropped.
pub struct Workspace(tempfile::TempDir);

impl Workspace {
    pub fn new() -> Self {
        static GDAL: std::sync::Once = std::sync::Once::new();
        GDAL.call_once(gdal::DriverManager::register_all);
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Writes a file, and makes its folder if there is none.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    #[track_caller]
    pub fn text(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Prepares any program to run in this folder.
    pub fn program(&self, name: &str, arguments: &[&str]) -> Command {
        let mut command = Command::new(name);
        // A child that another test is starting may hold the lock of a file that this one has just
        // written.
        command
            .args(arguments)
            .current_dir(self.path(""))
            .env("HDF5_USE_FILE_LOCKING", "FALSE");
        command
    }

    /// Prepares `seascreen` to run in this folder.
    pub fn command(&self, arguments: &[&str]) -> Command {
        self.program(env!("CARGO_BIN_EXE_seascreen"), arguments)
    }

    /// Runs `seascreen` in this folder.
    pub fn seascreen(&self, arguments: &[&str]) -> Outcome {
        Outcome::of(&mut self.command(arguments))
    }

    /// Runs `p.toml` into `out`, with each of `set` as a `--set`.
    pub fn try_run(&self, out: &str, set: &[&str]) -> Outcome {
        Outcome::of(
            self.command(&["run", "p.toml", "--out", out])
                .args(set.iter().flat_map(|set| ["--set", set])),
        )
    }

    /// Runs `p.toml` as [`Self::try_run`] does, and asserts that the run succeeds.
    #[track_caller]
    pub fn run(&self, out: &str, set: &[&str]) -> Results {
        self.try_run(out, set).succeeds();
        Results(self.path(out))
    }

    /// Returns what `site --json` says of a place under `p.toml`.
    #[track_caller]
    pub fn site(&self, (lon, lat): (f64, f64), set: &[&str]) -> Value {
        let mut command =
            self.command(&["site", "p.toml", "--json", "--at", &format!("{lon},{lat}")]);
        Outcome::of(command.args(set.iter().flat_map(|set| ["--set", set]))).json()
    }
}

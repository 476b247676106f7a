//! A temporary copy of the stored files, in which the program is run as a user would run it.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

/// The path of a file in this test crate's folder.
pub(crate) fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/release")
        .join(name)
}

pub(crate) fn read_text(path: &Path) -> String {
    fs::read_to_string(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// The lines of a fixture that are neither empty nor comments.
pub(crate) fn fixture_lines(name: &str) -> Vec<String> {
    read_text(&fixture(name))
        .lines()
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
        .map(str::to_owned)
        .collect()
}

/// Every file under `folder`, hidden ones too, by its relative path.
pub(crate) fn files_under(folder: &Path) -> BTreeSet<String> {
    let mut files = BTreeSet::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_str().unwrap();
        if path.is_dir() {
            files.extend(
                files_under(&path)
                    .iter()
                    .map(|file| format!("{name}/{file}")),
            );
        } else {
            files.insert(name.to_owned());
        }
    }
    files
}

/// The files of an output folder, without the program's hidden working files.
pub(crate) fn visible_files(folder: &Path) -> BTreeSet<String> {
    let mut files = files_under(folder);
    files.retain(|name| !name.starts_with('.'));
    files
}

pub(crate) struct Workspace(TempDir);

impl Workspace {
    pub(crate) fn new() -> Self {
        let workspace = Self(tempfile::tempdir().unwrap());
        let stored = fixture("stored");
        for name in files_under(&stored) {
            workspace.write(&name, fs::read(stored.join(&name)).unwrap());
        }
        workspace
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// Runs the program with `arguments`, which are split at spaces.
    pub(crate) fn attempt(&self, arguments: &str) -> Output {
        Command::new(env!("CARGO_BIN_EXE_seascreen"))
            .args(arguments.split_whitespace())
            .current_dir(self.0.path())
            .output()
            .unwrap()
    }

    /// Runs a command that must succeed, and returns its standard output.
    #[track_caller]
    pub(crate) fn run(&self, arguments: &str) -> String {
        let output = self.attempt(arguments);
        let errors = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "seascreen {arguments}\n{errors}");
        String::from_utf8(output.stdout).unwrap()
    }

    /// Runs a command that must print JSON, and nothing else, on its standard output.
    #[track_caller]
    pub(crate) fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.run(arguments))
            .unwrap_or_else(|error| panic!("seascreen {arguments}: {error}"))
    }
}

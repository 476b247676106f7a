//! Damaged files, stopped runs, full disks, stale caches and hostile names must cause no wrong map
//! and lose no result.

mod cache;
mod damaged_inputs;
mod limits;
mod stopped_runs;
mod user_files;

use crate::harness::Workspace;

/// The differences between two output folders that are the same.
const NO_FILES: [&str; 0] = [];

/// Rewrites a file of the workspace with the bytes that `edit` leaves.
fn edit_bytes(workspace: &Workspace, name: &str, edit: impl FnOnce(&mut Vec<u8>)) {
    let mut bytes = std::fs::read(workspace.path(name)).unwrap();
    edit(&mut bytes);
    workspace.write(name, bytes);
}

/// Lists the files that match `pattern`, relative to the workspace.
fn files_matching(workspace: &Workspace, pattern: &str) -> Vec<String> {
    let paths = glob::glob(workspace.path(pattern).to_str().unwrap())
        .unwrap()
        .flatten()
        .filter(|path| path.is_file());
    paths
        .map(|path| {
            path.strip_prefix(workspace.path(""))
                .unwrap()
                .display()
                .to_string()
        })
        .collect()
}

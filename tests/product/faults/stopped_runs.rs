//! Runs that are killed, that meet another run or that fill the disk lose no result.

use std::io::{BufRead, BufReader, Lines};
use std::process::{Child, ChildStderr, Stdio};

use super::{NO_FILES, files_matching};
use crate::fixtures::coast;
use crate::harness::{Outcome, Results, Workspace};
use crate::inputs::writer::write_zip;

/// A setting that changes the results, but none of the cache entries.
const HIGHER_RATE: &str = "finance.discount_rate=0.12";

/// A run into `out` that is under way.
struct Running {
    child: Child,
    log: Lines<BufReader<ChildStderr>>,
}

impl Running {
    /// Starts a run, and returns when it has reported `stage`.
    fn until(workspace: &Workspace, stage: &str) -> Self {
        // A test that runs in the background would otherwise pass on its ignoring of Ctrl-C.
        let arguments = [
            "--default-signal=INT",
            env!("CARGO_BIN_EXE_seascreen"),
            "run",
            "p.toml",
            "--out",
            "out",
            "--set",
            HIGHER_RATE,
        ];
        let mut child = workspace
            .program("env", &arguments)
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut lines = BufReader::new(child.stderr.take().unwrap()).lines();
        assert!(
            lines.any(|line| line.unwrap().contains(stage)),
            "it never reported `{stage}`"
        );
        Self { child, log: lines }
    }

    fn signal(&self, workspace: &Workspace, name: &str) {
        Outcome::of(
            &mut workspace.program("sh", &["-c", &format!("kill -{name} {}", self.child.id())]),
        )
        .succeeds();
    }

    fn exit_code(mut self) -> Option<i32> {
        // The run would block if its log filled the pipe.
        self.log.for_each(drop);
        self.child.wait().unwrap().code()
    }
}

fn assert_nothing_is_left_over(workspace: &Workspace) {
    let left = files_matching(workspace, "out/.seascreen/**/*");
    let is_kept = |name: &String| {
        !name.contains("unfinished")
            && ["/cache/", "/lock", "/written", "/merged", "/rasters"]
                .iter()
                .any(|part| name.contains(part))
    };
    assert!(left.iter().all(is_kept), "{left:?}");
}

#[test]
fn a_killed_or_interrupted_run_leaves_the_earlier_results_and_its_finished_cache_entries() {
    let workspace = coast(0.02);
    let results = workspace.run("out", &[]);
    let fresh = workspace.run("fresh", &[HIGHER_RATE]).files();
    let before = results.files();
    std::fs::remove_dir_all(workspace.path("out/.seascreen/cache")).unwrap();

    for (signal, stage) in [
        ("KILL", "Screening"),
        ("INT", "Screening"),
        ("KILL", "Writing"),
        ("INT", "Writing"),
    ] {
        let run = Running::until(&workspace, stage);
        run.signal(&workspace, signal);
        assert_eq!(run.exit_code(), None);
        assert_eq!(results.differences(&before), NO_FILES);
    }

    workspace.write("out/.seascreen/cache/unfinished-a1b2c3", "half an entry");
    let log = workspace.try_run("out", &[HIGHER_RATE]).succeeds().err;
    assert!(!log.contains("Reading"), "{log}");
    assert_eq!(results.differences(&fresh), NO_FILES);
    assert_nothing_is_left_over(&workspace);
}

#[test]
fn a_second_run_into_a_folder_is_turned_away() {
    let workspace = coast(0.05);
    let first = Running::until(&workspace, "Reading");
    first.signal(&workspace, "STOP");
    let others = [
        workspace.try_run("out", &[]),
        workspace.seascreen(&["run", "p.toml", "--out", "out", "--shard", "0/2"]),
    ];
    first.signal(&workspace, "CONT");
    others
        .into_iter()
        .for_each(|other| other.is_refused(&["another run", "--out"]));
    assert_eq!(first.exit_code(), Some(0));
    assert_eq!(
        Results(workspace.path("out")).differences(&workspace.run("alone", &[HIGHER_RATE]).files()),
        NO_FILES
    );
}

#[test]
fn a_disk_that_fills_at_any_stage_leaves_the_earlier_results() {
    let workspace = coast(0.1);
    let results = workspace.run("out", &[]);
    let before = results.files();
    let largest = before.values().map(Vec::len).max().unwrap();

    for blocks in [0, 8, 64, 160, largest / 512 * 9 / 10] {
        std::fs::remove_dir_all(workspace.path("out/.seascreen/cache")).ok();
        let script = format!(
            "trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" run p.toml --out out --set {HIGHER_RATE}"
        );
        let outcome = Outcome::of(
            &mut workspace.program("sh", &["-c", &script, env!("CARGO_BIN_EXE_seascreen")]),
        );
        assert!(
            outcome.code == Some(1) && outcome.err.contains("disk has room"),
            "{blocks}: {}",
            outcome.err
        );
        assert_eq!(results.differences(&before), NO_FILES);
        assert_nothing_is_left_over(&workspace);
    }

    assert_eq!(
        workspace
            .run("out", &[HIGHER_RATE])
            .differences(&workspace.run("fresh", &[HIGHER_RATE]).files()),
        NO_FILES
    );
}

#[test]
fn an_archive_that_a_killed_run_left_unpacked_is_cleared_and_one_in_use_is_not() {
    let workspace = coast(0.5);
    write_zip(&workspace, "wind.zip", &["wind.nc"]);

    for name in [
        "seascreen-unpacked-left/lock",
        "seascreen-unpacked-used/lock",
        "other/lock",
    ] {
        workspace.write(&format!("tmp/{name}"), "");
    }

    let used = std::fs::File::open(workspace.path("tmp/seascreen-unpacked-used/lock")).unwrap();
    used.lock().unwrap();
    Outcome::of(
        workspace
            .command(&["inspect", "wind.zip"])
            .env("TMPDIR", workspace.path("tmp")),
    )
    .succeeds();
    let mut left: Vec<_> = workspace
        .path("tmp")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().file_name())
        .collect();
    left.sort();
    assert_eq!(left, ["other", "seascreen-unpacked-used"]);
}

//! GEBCO, by ranges of a global file that the netCDF library has written.

use serde_json::json;

use super::proxy::{Fault, Proxy};
use super::stand_in::{
    Server, assert_same_rasters, downloaded_grids, fetch, fetch_command, kill_at_fault,
    use_addresses,
};
use crate::harness::{Outcome, Workspace};

const GEBCO: [&str; 4] = ["--source", "bathymetry=gebco", "--only", "bathymetry"];
const DEPTH: [&str; 1] = ["resource/depth"];
/// A region in Fiji that crosses 180°, and the box in which the server has its relief.
const FIJI: (&str, [&str; 4]) = ("[179.5, -17.5, -179.5, -17]", ["177", "-20", "183", "-14"]);
const GUATEMALA: (&str, [&str; 4]) = ("[-92, 13, -90, 14.5]", ["-95", "10", "-87", "17"]);

fn study(
    nodes_per_degree: &str,
    layout: &str,
    (bbox, sides): (&str, [&str; 4]),
) -> (Workspace, Server) {
    let workspace = Workspace::new();
    let arguments = [&[nodes_per_degree, layout][..], &sides].concat();
    let server = Server::start(&workspace, "gebco.py", &arguments);
    use_addresses(&workspace, &[("gebco", server.proxy.url("/GEBCO.nc"))]);
    workspace.write("p.toml", format!("version = 2\n[region]\nbbox = {bbox}\n"));
    (workspace, server)
}

#[track_caller]
fn assert_gives_the_source(workspace: &Workspace) {
    let direct = workspace.run("direct", &["inputs.bathymetry=source.nc"]);
    assert_same_rasters(&workspace.run("fetched", &[]), &direct, &DEPTH);
}

#[track_caller]
fn assert_fails(outcome: Outcome, words: &str) {
    assert_ne!(outcome.code, Some(0));
    assert!(outcome.err.contains(words), "{}", outcome.err);
}

/// The number of bytes that each request asked for.
fn range_lengths(proxy: &Proxy) -> Vec<u64> {
    let length = |range: &str| {
        let (first, last) = range["bytes=".len()..].split_once('-').unwrap();
        last.parse::<u64>().unwrap() + 1 - first.parse::<u64>().unwrap()
    };
    proxy
        .requests("")
        .iter()
        .map(|seen| length(&seen.headers["range"]))
        .collect()
}

#[test]
#[ignore = "needs a private network"]
fn a_file_of_the_real_shape_gives_only_the_window_across_180() {
    let (workspace, server) = study("240", "plain", FIJI);
    fetch(&workspace, &GEBCO).succeeds();
    assert_gives_the_source(&workspace);

    // With its margin the region has 4.5° of rows, and 2.5° of columns on each side of 180°.
    let (rows, header): (Vec<u64>, Vec<u64>) = range_lengths(&server.proxy)
        .iter()
        .partition(|&&bytes| bytes == 600 * 2);
    assert_eq!(rows.len(), 1080 * 2);
    assert!(header.iter().sum::<u64>() < 1_200_000, "{header:?}");
    assert!(server.proxy.most_at_once() <= 4);
}

#[test]
#[ignore = "needs a private network"]
fn the_layout_is_taken_from_the_file_and_each_passing_fault_is_outlasted() {
    let (workspace, server) = study("12", "turned", GUATEMALA);
    let faults = Fault::passing();
    let count = faults.len();
    for fault in faults {
        server.proxy.inject_after(2, "", 1, fault);
    }
    fetch(&workspace, &GEBCO).succeeds();
    assert_eq!(server.proxy.faults_given(), count);
    assert_gives_the_source(&workspace);
}

#[test]
#[ignore = "needs a private network"]
fn a_killed_run_resumes_unless_the_file_has_changed() {
    let (workspace, server) = study("60", "plain", GUATEMALA);
    let sources = workspace.text("sources.toml");
    workspace.write(
        "sources.toml",
        sources.replace("timeout_s = 5", "timeout_s = 200"),
    );
    let row_count = || {
        range_lengths(&server.proxy)
            .iter()
            .filter(|&&bytes| bytes == 720)
            .count()
    };
    let kill_after_one_band = || {
        let _ = std::fs::remove_dir_all(workspace.path("downloads"));
        server.proxy.reset();
        // The other band goes on while this row stalls.
        server.proxy.inject_after(20, "", 1, Fault::Stall);
        let mut command = fetch_command(&workspace, &GEBCO);
        let mut process = command.stderr(std::process::Stdio::null()).spawn().unwrap();
        let ledger = workspace.path("downloads/*/checksums.jsonl");
        while glob::glob(ledger.to_str().unwrap()).unwrap().count() == 0 {
            assert_eq!(process.try_wait().unwrap(), None);
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
        std::thread::sleep(std::time::Duration::from_millis(100));
        process.kill().unwrap();
        process.wait().unwrap();
        server.proxy.reset();
    };

    kill_after_one_band();
    fetch(&workspace, &GEBCO).succeeds();
    assert_eq!(row_count(), 165);
    assert_gives_the_source(&workspace);

    kill_after_one_band();
    workspace.write("gebco.json", json!({ "version": 2 }).to_string());
    fetch(&workspace, &GEBCO).succeeds();
    assert_eq!(row_count(), 330);
    assert_gives_the_source(&workspace);
}

#[test]
#[ignore = "needs a private network"]
fn a_file_that_changes_or_comes_whole_or_in_chunks_is_refused() {
    let (workspace, server) = study("4", "plain", GUATEMALA);
    let pipeline = workspace.text("p.toml");
    for (habit, words) in [
        (json!({ "changes_at_reply": 12 }), "the file changed"),
        (json!({ "ignores_ranges": true }), "range of bytes"),
    ] {
        workspace.write("gebco.json", habit.to_string());
        assert_fails(fetch(&workspace, &GEBCO), words);
        assert_eq!(workspace.text("p.toml"), pipeline);
    }

    workspace.write("gebco.json", "{}");
    server.proxy.inject_after(10, "", 1, Fault::Stall);
    kill_at_fault(&mut fetch_command(&workspace, &GEBCO), &server.proxy);
    assert!(downloaded_grids(&workspace).is_empty());

    let (workspace, _server) = study("4", "chunked", GUATEMALA);
    assert_fails(fetch(&workspace, &GEBCO), "stored in chunks");
}

#[test]
#[ignore = "needs a private network"]
fn it_stands_in_for_etopo_and_is_probed_with_a_few_bytes() {
    let (workspace, server) = study("12", "plain", GUATEMALA);
    fetch(&workspace, &[&GEBCO[..], &["--probe"]].concat()).succeeds();
    assert_eq!(range_lengths(&server.proxy), [8]);

    let outcome = fetch(&workspace, &["--only", "bathymetry"]).succeeds();
    assert!(outcome.err.contains("stands in"), "{}", outcome.err);
    assert_gives_the_source(&workspace);
}

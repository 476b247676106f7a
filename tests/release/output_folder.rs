//! Works in the output folder that the release wrote, as a user who has upgraded would.

use std::collections::BTreeSet;
use std::fs::{self, File};

use zip::ZipArchive;

use crate::workspace::{Workspace, files_under, visible_files};

/// Files that a user has put beside the results, and among them.
const OWN_FILES: [&str; 3] = ["notes.txt", "otec/my_map.tif", "resource/my_style.qml"];
const OWN_CONTENTS: &[u8] = b"The user's own work.";

/// A workspace in which the released folder is unpacked, as `output`.
fn with_stored_output() -> Workspace {
    let workspace = Workspace::new();
    let archive = File::open(workspace.path("output.zip")).unwrap();
    ZipArchive::new(archive)
        .unwrap()
        .extract(workspace.path(""))
        .unwrap();
    workspace
}

fn with_own_files() -> Workspace {
    let workspace = with_stored_output();
    for name in OWN_FILES {
        workspace.write(&format!("output/{name}"), OWN_CONTENTS);
    }
    workspace
}

/// Writes a pipeline that no longer asks for the stored folder's plant or temperatures.
fn write_smaller_pipeline(workspace: &Workspace) {
    workspace.write(
        "smaller.toml",
        "version = 1\ninputs.bathymetry = 'inputs/bathymetry.nc'\n",
    );
}

/// Fails unless `output` holds the user's files, what `pipeline` writes in an empty folder, and
/// nothing else.
#[track_caller]
fn assert_as_if_fresh(workspace: &Workspace, pipeline: &str) {
    workspace.run(&format!("run {pipeline} --out fresh"));
    let fresh = visible_files(&workspace.path("fresh"));
    let mut expected = fresh.clone();
    expected.extend(OWN_FILES.map(str::to_owned));
    assert_eq!(visible_files(&workspace.path("output")), expected);

    for name in OWN_FILES {
        assert_eq!(
            workspace.read(&format!("output/{name}")),
            OWN_CONTENTS,
            "{name}"
        );
    }
    for name in fresh {
        let reused = workspace.read(&format!("output/{name}"));
        let anew = workspace.read(&format!("fresh/{name}"));
        assert!(
            reused == anew,
            "{name} differs from that of a run in an empty folder"
        );
    }
}

#[test]
fn the_same_pipeline_gives_every_file_again() {
    let workspace = with_own_files();
    let released = visible_files(&workspace.path("output"));
    workspace.run("run small.toml --out output");
    assert_as_if_fresh(&workspace, "small.toml");
    let now = visible_files(&workspace.path("output"));
    assert_eq!(
        Vec::from_iter(released.difference(&now)),
        Vec::<&String>::new()
    );
}

#[test]
fn a_changed_setting_leaves_no_earlier_value() {
    let workspace = with_own_files();
    let pipeline = "small.toml --set resource.cold_depth_m=800";
    workspace.run(&format!("run {pipeline} --out output --shard 0/2"));
    workspace.run(&format!("run {pipeline} --out output --shard 1/2"));
    workspace.run(&format!("merge {pipeline} --out output"));
    assert_as_if_fresh(&workspace, pipeline);
}

#[test]
fn layers_that_are_no_longer_asked_for_are_removed() {
    let workspace = with_own_files();
    write_smaller_pipeline(&workspace);
    workspace.run("run smaller.toml --out output");
    assert!(!workspace.path("output/otec/lcoe.tif").exists());
    assert_as_if_fresh(&workspace, "smaller.toml");
}

#[test]
fn a_copy_without_the_hidden_folder_is_reused_too() {
    let workspace = with_own_files();
    fs::remove_dir_all(workspace.path("output/.seascreen")).unwrap();
    write_smaller_pipeline(&workspace);
    workspace.run("run smaller.toml --out output");
    assert_as_if_fresh(&workspace, "smaller.toml");
}

/// Only the hashes in the release's `.seascreen/written` can tell an edited file from the rest.
#[test]
fn a_result_that_the_user_edited_is_kept() {
    let workspace = with_stored_output();
    workspace.write("output/project.qgs", OWN_CONTENTS);
    workspace.run("run small.toml --out output --set finance.discount_rate=0.1");
    assert_ne!(workspace.read("output/project.qgs"), OWN_CONTENTS);

    let edited = workspace.path("output/.seascreen/edited");
    let kept: BTreeSet<Vec<u8>> = files_under(&edited)
        .iter()
        .map(|name| fs::read(edited.join(name)).unwrap())
        .collect();
    assert!(
        kept == BTreeSet::from([OWN_CONTENTS.to_vec()]),
        "{:?}",
        files_under(&edited)
    );
}

#[test]
fn a_refused_run_leaves_the_results_whole() {
    let workspace = with_stored_output();
    workspace.write("output/otec/capex.tif", OWN_CONTENTS);
    let refused =
        workspace.attempt("run small.toml --out output --set plants.otec.layers=['capex']");
    assert_eq!(refused.status.code(), Some(2));
    assert_eq!(workspace.read("output/otec/capex.tif"), OWN_CONTENTS);

    let untouched = with_stored_output();
    for name in visible_files(&untouched.path("output")) {
        let name = format!("output/{name}");
        assert!(
            workspace.read(&name) == untouched.read(&name),
            "{name} has changed"
        );
    }
}

#[test]
fn stored_results_still_open_as_inputs() {
    let workspace = with_stored_output();
    let mut layers = visible_files(&workspace.path("output"));
    layers.retain(|name| name.ends_with(".tif") || name.ends_with(".gpkg"));
    for name in layers {
        seascreen::inspect(&workspace.path("output").join(name)).unwrap();
    }

    let sites = workspace.json("site small.toml --points output/sites.gpkg --json");
    assert_eq!(sites.as_array().unwrap().len(), 2);
    let sites = workspace.json("site small.toml --points output/sites.csv --json");
    assert_eq!(sites.as_array().unwrap().len(), 2);

    let best = &sites[0];
    let place = format!("{},{}", best["lon"], best["lat"]);
    let stored = workspace.json(&format!(
        "inspect output/resource/depth.tif --at {place} --json"
    ));
    assert_eq!(
        stored["value"].as_f64().unwrap(),
        best["depth_m"].as_f64().unwrap()
    );
}

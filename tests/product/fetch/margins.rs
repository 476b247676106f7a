//! The bathymetry that `data` and `fetch --dry-run` ask for holds the rays of nearshore waves.

use serde_json::Value;

use super::stand_in::use_addresses;
use crate::fixtures::{Mesh, Variable, write_grid};
use crate::harness::{Outcome, Workspace};

const GUATEMALA: &str = "region.bbox=[-94, 10, -88, 15]";
const SHETLAND: &str = "region.bbox=[-3, 59, 0, 61]";
const LONG_REACH: &str = "resource.nearshore_reach_km=300";

fn study(model: &str) -> Workspace {
    let workspace = Workspace::new();
    let pipeline =
        format!("version = 2\ninputs.bathymetry = 'not_yet.nc'\nplants.one.model = '{model}'\n");
    workspace.write("p.toml", pipeline);
    use_addresses(&workspace, &[]);
    workspace
}

fn answer(workspace: &Workspace, arguments: &[&str], set: &[&str]) -> Value {
    let mut command = workspace.command(arguments);
    command.args(["p.toml", "--json"]);
    Outcome::of(command.args(set.iter().flat_map(|set| ["--set", set]))).json()
}

fn by_data(workspace: &Workspace, set: &[&str]) -> [f64; 4] {
    let boxes = &answer(workspace, &["data"], set)["gebco"];
    ["west", "south", "east", "north"].map(|side| boxes[0][side].as_f64().unwrap())
}

fn by_fetch(workspace: &Workspace, set: &[&str]) -> [f64; 4] {
    let dry_run = ["fetch", "--sources", "sources.toml", "--dry-run"];
    let mut plan = answer(workspace, &dry_run, set);
    serde_json::from_value(plan["bathymetry"]["bbox"].take()).unwrap()
}

#[track_caller]
fn assert_both_ask(workspace: &Workspace, set: &[&str], expected: [f64; 4]) {
    assert_eq!(by_data(workspace, set), expected);
    assert_eq!(by_fetch(workspace, set), expected);
}

/// Rays start up to 0.75° past the region, and each box is rounded outward to half degrees.
#[test]
fn the_bathymetry_holds_the_rays_where_two_degrees_do_not() {
    let workspace = study("wave");
    // At 15.75° N, 100 km are under 1° either way, and 300 km are 2.7° north and 2.8° east.
    assert_both_ask(&workspace, &[GUATEMALA], [-96.0, 8.0, -86.0, 17.0]);
    let far = [GUATEMALA, LONG_REACH];
    assert_both_ask(&workspace, &far, [-98.0, 6.5, -84.0, 18.5]);
    // At 61.75° N or S, 100 km are 1.9° of longitude.
    assert_both_ask(&workspace, &[SHETLAND], [-6.0, 57.0, 3.0, 63.0]);
    let southern = "region.bbox=[-47, -61, -44, -59]";
    assert_both_ask(&workspace, &[southern], [-50.0, -63.0, -41.0, -57.0]);
}

#[test]
fn the_margin_stays_two_degrees_where_no_wave_is_traced() {
    let usual = [-5.0, 57.0, 2.0, 63.0];
    let widened = [-6.0, 57.0, 3.0, 63.0];
    let workspace = study("wave");
    assert_both_ask(&workspace, &[SHETLAND, "resource.nearshore=off"], usual);
    assert_both_ask(&workspace, &[SHETLAND, "version=1"], usual);
    let opted_in = [SHETLAND, "version=1", "resource.nearshore=auto"];
    assert_both_ask(&workspace, &opted_in, widened);

    // `data` asks for no waves without a plant for them, but `fetch` gets them for any sea.
    let workspace = study("otec-closed");
    assert_eq!(by_data(&workspace, &[SHETLAND]), usual);
    assert_eq!(by_fetch(&workspace, &[SHETLAND]), widened);
    let bolivia = ["region.bbox=[-66, -19, -62, -15]", LONG_REACH];
    assert_both_ask(&workspace, &bolivia, [-68.0, -21.0, -60.0, -13.0]);
}

#[test]
fn the_users_own_coarse_waves_widen_the_margin() {
    let workspace = study("wave");
    let variables: [Variable; 3] = [
        ("swh", "m", &|_, _, _, step| 2.0 + 0.1 * step as f64),
        ("mwp", "s", &|_, _, _, _| 9.0),
        ("mwd", "degree", &|_, _, _, _| 200.0),
    ];
    let nodes = Mesh([-96.0, 8.0, -86.0, 18.0], 2.0);
    write_grid(&workspace, "waves.nc", nodes, &[], &[0.0, 6.0], &variables);

    // Rays start 3° past the region, and reach under 1° more.
    let set = [GUATEMALA, "inputs.waves=waves.nc"];
    assert_both_ask(&workspace, &set, [-98.0, 6.0, -84.0, 19.0]);
}

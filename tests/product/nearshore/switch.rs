//! When the step runs, what is said when it does not, and what is refused.

use gdal::Metadata;
use serde_json::Value;

use super::scene::{
    CELL_DEG, EAST_SIDE, MONTH_OF_STEPS, NODES, OFF, SEA, check, figure, height_m, hours, island,
    period_s, west_swell, write_series, write_swell,
};
use crate::fixtures::{Mesh, Variable, write_grid, write_relief};
use crate::harness::{Results, Workspace, assert_relative};

const ON: &str = "resource.nearshore=on";
const SERIES: &str = "inputs.waves=series.csv";
const MEANS: &str = "inputs.waves={ path = 'waves.nc', sampling = 'mean' }";
/// The wave plant refuses means by itself, so they are tried without it.
const NO_PLANT: &str = "version = 2\ninputs = { bathymetry = 'relief.nc', waves = 'waves.nc' }\n";

fn remove_direction(workspace: &Workspace) {
    let variables: [Variable; 2] = [
        ("swh", "m", &|_, _, _, step| height_m(step)),
        ("mwp", "s", &|_, _, _, step| period_s(step)),
    ];
    let hours = hours(MONTH_OF_STEPS);
    write_grid(workspace, "waves.nc", NODES, &[], &hours, &variables);
}

#[track_caller]
fn assert_on(workspace: &Workspace, set: &[&str]) {
    let status = &check(workspace, set).json()["nearshore"];
    assert_eq!(status["on"], true, "{status}");
    assert_eq!(status["reason"], Value::Null);
    assert!(figure(status, "traced_cells") > 0.0 && figure(status, "seconds") > 0.0);
}

#[track_caller]
fn assert_off(workspace: &Workspace, set: &[&str], reason: &str) {
    let status = &check(workspace, set).json()["nearshore"];
    assert_eq!(status["on"], false, "{status}");
    let given = status["reason"].as_str().unwrap();
    assert!(given.contains(reason), "{given}");
}

/// The texts of the warnings that the step is off.
fn warnings(results: &Results) -> Vec<String> {
    let summary = results.summary();
    let notices = summary["notices"].as_array().unwrap().iter();
    let about_step = notices.filter(|notice| notice["code"] == "nearshore_off");
    about_step
        .map(|notice| notice["text"].to_string())
        .collect()
}

/// Asserts that the summary, the metadata and the files agree on whether the step ran.
#[track_caller]
fn assert_ran(results: &Results, has_run: bool) {
    assert_eq!(results.summary()["nearshore"]["on"], has_run);
    let raster = gdal::Dataset::open(results.0.join("resource/wave_power.tif")).unwrap();
    let word = if has_run { "on" } else { "off" };
    assert_eq!(raster.metadata_item("NEARSHORE", "").unwrap(), word);
    for name in ["wave_power_offshore", "wave_power_ratio"] {
        let path = results.0.join(format!("resource/{name}.tif"));
        assert_eq!(path.exists(), has_run, "{name}");
    }
}

#[test]
fn auto_needs_cells_of_an_arc_minute_and_nodes_ten_cells_apart() {
    let workspace = west_swell(Mesh([-1.0, -1.0, 1.0, 1.0], 1.0 / 60.0), island);
    assert_on(&workspace, &[]);
    write_relief(&workspace, Mesh([-1.0, -1.0, 1.0, 1.0], 1.0 / 50.0), island);
    assert_off(&workspace, &[], "arc-minute");
    assert_on(&workspace, &[ON]);

    write_relief(&workspace, SEA, island);
    let space_nodes = |cells: f64| {
        let nodes = Mesh(NODES.0, cells * CELL_DEG);
        write_swell(&workspace, nodes, MONTH_OF_STEPS, |_, _| 270.0);
    };
    space_nodes(10.0);
    assert_on(&workspace, &[]);
    space_nodes(9.0);
    assert_off(&workspace, &[], "10 cells");
    assert_on(&workspace, &[ON]);
}

#[test]
fn auto_needs_version_2_and_a_grid_of_instants_with_a_direction() {
    let workspace = west_swell(SEA, island);
    assert_off(&workspace, &["version=1"], "version 1");
    assert_on(&workspace, &["version=1", "resource.nearshore=auto"]);

    write_series(&workspace, 270.0);
    assert_off(&workspace, &[SERIES], "series");
    assert_on(&workspace, &[SERIES, ON]);

    workspace.write("p.toml", NO_PLANT);
    assert_off(&workspace, &[MEANS], "means");
    check(&workspace, &[MEANS, ON]).is_refused(&["resource.nearshore", "means"]);

    remove_direction(&workspace);
    assert_off(&workspace, &[], "direction");
    check(&workspace, &[ON]).is_refused(&["resource.nearshore", "direction"]);
}

#[test]
fn a_wave_plant_is_warned_once_when_auto_is_off() {
    let workspace = west_swell(SEA, island);
    remove_direction(&workspace);
    let second_plant = "plants.other.model=wave";
    let outcome = workspace.try_run("out", &[second_plant]).succeeds();
    assert_eq!(outcome.err.matches("lee shores").count(), 1);

    let results = Results(workspace.path("out"));
    assert_ran(&results, false);
    let texts = warnings(&results);
    assert_eq!(texts.len(), 1);
    assert!(texts[0].contains("direction") && texts[0].contains("open sea"));

    workspace.write("p.toml", NO_PLANT);
    assert_eq!(warnings(&workspace.run("bare", &[])), [""; 0]);
}

#[test]
fn off_and_version_1_give_the_lee_the_power_of_the_open_sea() {
    let workspace = west_swell(SEA, island);
    let deep = "resource.flux_method=deep";
    let on = workspace.run("on", &[deep]);
    let off = workspace.run("off", &[deep, OFF]);
    let first = workspace.run("first", &[deep, "version=1"]);
    assert_ran(&on, true);
    assert_eq!(warnings(&on), [""; 0]);

    // The flux in deep water is ρ g² Hs² Te / 64π.
    let factor = 1.025 * 9.80665_f64.powi(2) / (64.0 * std::f64::consts::PI);
    let fluxes = (0..MONTH_OF_STEPS).map(|step| factor * height_m(step).powi(2) * period_s(step));
    let open_kw_m = fluxes.sum::<f64>() / MONTH_OF_STEPS as f64;
    let offshore = on.raster("resource/wave_power_offshore");
    for results in [&off, &first] {
        assert_ran(results, false);
        assert_eq!(warnings(results), [""; 0]);
        let power = results.raster("resource/wave_power");
        assert_relative(power.at(EAST_SIDE).unwrap(), open_kw_m, 1e-5);
        assert!(power.values == offshore.values);
    }
    for layer in ["resource/wave_height", "resource/quality", "wave/lcoe"] {
        assert!(off.raster(layer).values == first.raster(layer).values);
    }
    assert!(on.raster("resource/wave_power").at(EAST_SIDE).unwrap() < 0.5 * open_kw_m);
}

#[test]
fn settings_out_of_range_are_refused() {
    let workspace = west_swell(SEA, island);
    for (key, values) in [
        ("nearshore", &["sometimes"][..]),
        ("nearshore_reach_km", &["19", "301"]),
        ("nearshore_rays", &["35", "361"]),
        ("directional_spread_deg", &["9", "61"]),
        ("bottom_friction_m2_s3", &["-0.01"]),
        ("breaker_ratio", &["0", "nan"]),
    ] {
        let key = format!("resource.{key}");
        for value in values {
            check(&workspace, &[&format!("{key}={value}")]).is_refused(&[&key]);
        }
    }

    for [reach, rays, spread] in [[20, 36, 10], [300, 360, 60]] {
        let reach = format!("resource.nearshore_reach_km={reach}");
        let rays = format!("resource.nearshore_rays={rays}");
        let spread = format!("resource.directional_spread_deg={spread}");
        assert_on(&workspace, &[&reach, &rays, &spread]);
    }
}

#[test]
fn a_series_must_have_been_taken_at_sea_and_on_the_bathymetry() {
    let workspace = west_swell(SEA, island);
    write_series(&workspace, 270.0);
    let key = "resource.waves_position_deg";
    let run_at = |place: &str| workspace.try_run("out", &[SERIES, ON, &format!("{key}={place}")]);

    run_at("[0.02, 0.01]").is_refused(&[key, "land"]);
    run_at("[5, 0]").is_refused(&[key, "bathymetry"]);
}

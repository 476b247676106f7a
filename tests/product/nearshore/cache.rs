//! What makes a second run trace again, and what does not.

use super::scene::{MONTH_OF_STEPS, NODES, SEA, island, west_swell, write_swell};
use crate::fixtures::write_relief;
use crate::harness::{Results, Workspace};
use crate::siting::{layer, square};

const TRACING: &str = "Tracing waves to the coast";
const FROM_CACHE: &str = "Taking nearshore waves from the cache";

/// Runs into `out`, and tells whether the run traced.
#[track_caller]
fn traces(workspace: &Workspace, set: &[&str]) -> bool {
    let log = workspace.try_run("out", set).succeeds().err;
    let says = |words| log.lines().any(|line| line.starts_with(words));
    assert_ne!(says(TRACING), says(FROM_CACHE), "{log}");
    says(TRACING)
}

#[test]
fn a_new_price_or_rule_traces_nothing() {
    let workspace = west_swell(SEA, island);
    assert!(traces(&workspace, &[]));
    let prices = [
        "finance.discount_rate=0.1",
        "plants.wave.capex_usd_per_kw=9000",
    ];
    assert!(!traces(&workspace, &prices));

    // These rules admit cells that the first run rejected, and reject others.
    let reserve = layer(&[("Reserve", square(-0.3, 0.05, 0.0, 0.3))]);
    workspace.write("reserve.geojson", reserve);
    let rules = [
        "plants.wave.max_depth_m=2000",
        "plants.wave.min_wave_power_kw_m=12",
        "exclude=[{ path = 'reserve.geojson' }]",
    ];
    assert!(!traces(&workspace, &rules));
    let anew = workspace.run("anew", &rules).files();
    assert_eq!(Results(workspace.path("out")).differences(&anew), [""; 0]);
}

#[test]
fn a_new_reach_device_seabed_coastline_or_sea_is_traced_again() {
    let workspace = west_swell(SEA, island);
    let mut earlier = Vec::new();
    let mut assert_is_traced = |change: &str, set: &[&str]| {
        assert!(traces(&workspace, set), "{change}");
        let outputs = Results(workspace.path("out")).raster("wave/device_mean");
        assert!(outputs.values != earlier, "{change}");
        earlier = outputs.values;
    };
    // Each run differs from the one before it in one thing.
    let mut set = Vec::new();
    assert_is_traced("the first run", &set);
    set.push("resource.nearshore_reach_km=20");
    assert_is_traced("the reach", &set);
    set.push("plants.wave.device=rm6");
    assert_is_traced("the device", &set);

    write_relief(&workspace, SEA, |lon, lat| island(lon, 1.2 * lat));
    assert_is_traced("the bathymetry", &set);
    write_swell(&workspace, NODES, MONTH_OF_STEPS, |_, _| 200.0);
    assert_is_traced("the waves", &set);

    set.push("inputs.coastline=land.geojson");
    for (change, east) in [("a coastline", 0.1), ("the coastline's file", 0.15)] {
        let land = layer(&[("Island", square(-0.1, -0.1, east, 0.1))]);
        workspace.write("land.geojson", land);
        assert_is_traced(change, &set);
    }
    let anew = workspace.run("anew", &set).files();
    assert_eq!(Results(workspace.path("out")).differences(&anew), [""; 0]);
}

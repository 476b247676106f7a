//! A small island in a deep sea, and the swell that meets it.

use serde_json::Value;

use crate::fixtures::{Mesh, Variable, write_grid, write_relief};
use crate::harness::{Outcome, Raster, Workspace};

/// Cells are just under an arc-minute wide, and their positions are exact in binary.
pub const CELL_DEG: f64 = 1.0 / 64.0;
/// The sea around the island. The waves have a node at 0.25° and at every 0.5° from there.
pub const SEA: Mesh = centred_on_multiples([-1.0, -1.0, 1.0, 1.0]);
pub const NODES: Mesh = Mesh([-1.5, -1.5, 1.5, 1.5], 0.5);
const ISLAND_RADIUS_DEG: f64 = 0.08;
pub const LAND_M: f64 = 30.0;
pub const DEEP_M: f64 = -1000.0;
/// Cells on the island's shelf, about 5 km from its shore.
pub const WEST_SIDE: (f64, f64) = (-0.125, 0.0);
pub const EAST_SIDE: (f64, f64) = (0.125, 0.0);
/// Thirty days are enough for totals.
pub const MONTH_OF_STEPS: usize = 60;

pub const OFF: &str = "resource.nearshore=off";
pub const FEEL_COAST: &str = "resource.waves_feel_coast=true";

/// The waves do not differ from node to node, so they feel no coast. A short reach saves time.
const PIPELINE: &str = "\
    version = 2\n\
    [inputs]\n\
    bathymetry = 'relief.nc'\n\
    waves = 'waves.nc'\n\
    [resource]\n\
    nearshore_reach_km = 30\n\
    waves_feel_coast = false\n\
    layers = ['wave_height', 'wave_period']\n\
    [plants.wave]\n\
    model = 'wave'\n\
    layers = ['wave_power', 'device_mean']\n";

/// The cells whose outermost centres are at the west, south, east and north of `centres`.
pub const fn centred_on_multiples(centres: [f64; 4]) -> Mesh {
    let [west, south, east, north] = centres;
    let half = CELL_DEG / 2.0;
    Mesh(
        [west - half, south - half, east + half, north + half],
        CELL_DEG,
    )
}

/// The elevation around a round island at 0°, 0°, whose shelf suits the default converter.
pub fn island(lon: f64, lat: f64) -> f64 {
    let offshore_deg = lon.hypot(lat) - ISLAND_RADIUS_DEG;
    if offshore_deg < 0.0 {
        LAND_M
    } else if offshore_deg < 0.12 {
        -45.0 - 400.0 * offshore_deg
    } else {
        DEEP_M
    }
}

/// The heights vary about 2 m, since a record that never changes would be taken for a fault.
pub fn height_m(step: usize) -> f64 {
    2.0 + 0.4 * (0.7 * step as f64).sin()
}

pub fn period_s(step: usize) -> f64 {
    11.0 + 1.5 * (0.3 * step as f64).sin()
}

/// The hours of a record with two steps a day.
pub fn hours(steps: usize) -> Vec<f64> {
    (0..steps).map(|step| 12.0 * step as f64).collect()
}

/// Writes `waves.nc`. `from_deg` gives the direction at a longitude and a step.
pub fn write_swell(
    workspace: &Workspace,
    nodes: Mesh,
    steps: usize,
    from_deg: impl Fn(f64, usize) -> f64,
) {
    let variables: [Variable; 3] = [
        ("swh", "m", &|_, _, _, step| height_m(step)),
        ("mwp", "s", &|_, _, _, step| period_s(step)),
        ("mwd", "degree", &|lon, _, _, step| from_deg(lon, step)),
    ];
    write_grid(workspace, "waves.nc", nodes, &[], &hours(steps), &variables);
}

/// Writes `series.csv`, with a month of the same swell from one direction.
pub fn write_series(workspace: &Workspace, from_deg: f64) {
    let mut table = String::from("time,hs_m,te_s,wave_direction_deg\n");
    for step in 0..MONTH_OF_STEPS {
        let time = format!("2021-01-{:02}T{:02}:00", 1 + step / 2, 12 * (step % 2));
        table += &format!("{time},{},{},{from_deg}\n", height_m(step), period_s(step));
    }
    workspace.write("series.csv", table);
}

/// A relief under a month of swell from the west, and a `p.toml` with a wave plant.
pub fn west_swell(mesh: Mesh, relief: impl Fn(f64, f64) -> f64) -> Workspace {
    let workspace = Workspace::new();
    write_relief(&workspace, mesh, relief);
    write_swell(&workspace, NODES, MONTH_OF_STEPS, |_, _| 270.0);
    workspace.write("p.toml", PIPELINE);
    workspace
}

/// Runs `check --json` on `p.toml`, with each of `set` as a `--set`.
pub fn check(workspace: &Workspace, set: &[&str]) -> Outcome {
    let mut command = workspace.command(&["check", "p.toml", "--json"]);
    Outcome::of(command.args(set.iter().flat_map(|set| ["--set", set])))
}

#[track_caller]
pub fn figure(object: &Value, key: &str) -> f64 {
    let value = object[key].as_f64();
    value.unwrap_or_else(|| panic!("there is no {key} in {object}"))
}

/// A cell's own wave power over the offshore power, as `site` gives it.
#[track_caller]
pub fn power_ratio(site: &Value) -> f64 {
    figure(&site["resource"], "wave_power_ratio")
}

/// Asserts that every cell of `part` is, bit for bit, the one at the same place in `whole`.
#[track_caller]
pub fn assert_is_part_of(part: &Raster, whole: &Raster, layer: &str) {
    assert!(part.valid().count() > 0, "{layer} is empty");
    for (place, value) in part.cells() {
        assert_eq!(value, whole.at(place), "{layer} at {place:?}");
    }
}

//! A cell has the same value, bit for bit, however the work is cut up.

use super::scene::{
    CELL_DEG, FEEL_COAST, MONTH_OF_STEPS, assert_is_part_of, centred_on_multiples, check, figure,
    height_m, hours, island, period_s, west_swell,
};
use crate::fixtures::{Mesh, Variable, write_grid};
use crate::harness::{Outcome, Results, Workspace};

/// Each layer, and where `site --json` has it.
const LAYERS: [(&str, &str); 7] = [
    ("resource/wave_power", "/resource/wave_power_kw_per_m"),
    ("resource/wave_power_ratio", "/resource/wave_power_ratio"),
    (
        "resource/wave_power_offshore",
        "/resource/wave_power_offshore_kw_per_m",
    ),
    ("resource/wave_height", "/resource/wave_height_m"),
    ("resource/wave_period", "/resource/wave_period_s"),
    ("wave/device_mean", "/plants/wave/device_mean_kw"),
    ("wave/lcoe", "/plants/wave/lcoe_usd_per_mwh"),
];

/// A long strip with an island at 0°, 0°, and a second one that shades it.
///
/// The strip's west or north edge is 8° away, which is 512 cells, so a seam between tiles crosses
/// the island.
fn strip(centres: [f64; 4]) -> Workspace {
    let relief = |lon: f64, lat: f64| island(lon, lat).max(island(lon + 0.3, lat + 0.17));
    let workspace = west_swell(centred_on_multiples(centres), relief);

    // Every node has waves of its own, so that one taken for another would show.
    let [west, south, east, north] = centres;
    let nodes = Mesh([west - 0.5, south - 0.5, east + 0.5, north + 0.5], 0.5);
    let height = |lon: f64, lat: f64, _, step| height_m(step) + 0.2 * (lon + 2.0 * lat).sin();
    let direction = |lon: f64, lat: f64, _, step: usize| {
        240.0 + 10.0 * (lon - lat).sin() + 40.0 * (1.3 * step as f64).sin()
    };
    let variables: [Variable; 3] = [
        ("swh", "m", &height),
        ("mwp", "s", &|_, _, _, step| period_s(step)),
        ("mwd", "degree", &direction),
    ];
    let hours = hours(MONTH_OF_STEPS);
    write_grid(&workspace, "waves.nc", nodes, &[], &hours, &variables);

    let plan = check(&workspace, &[]).json();
    assert!(figure(&plan, "tiles") > 1.0);
    assert!(figure(&plan["nearshore"], "traced_cells") > 0.0);
    workspace
}

fn wide_strip() -> Workspace {
    strip([-8.0, -0.5, 1.0, 0.5])
}

#[track_caller]
fn assert_agree(part: &Results, whole: &Results) {
    for (layer, _) in LAYERS {
        assert_is_part_of(&part.raster(layer), &whole.raster(layer), layer);
    }
}

/// The box cuts the island's shelf, leaves out the other island, and has no seam of its own.
fn assert_a_box_agrees(workspace: &Workspace, whole: &Results) {
    let bbox = "region.bbox=[-0.05, -0.07, 0.41, 0.33]";
    let part = workspace.run("part", &[FEEL_COAST, bbox]);
    assert_agree(&part, whole);
    let ratios = part.raster("resource/wave_power_ratio");
    assert!(ratios.valid().any(|(_, ratio)| ratio < 0.5));
}

#[test]
fn a_cell_is_the_same_from_site_and_from_another_box() {
    let workspace = wide_strip();
    let whole = workspace.run("whole", &[FEEL_COAST]);
    assert_a_box_agrees(&workspace, &whole);

    // The first two cells lie on either side of the seam. The last is interpolated between traced
    // cells, and is too deep for the plant.
    let on_shelf = [(-0.015625, 0.125), (0.0, -0.140625), (0.15625, 0.03125)];
    let in_smooth_water = (0.359375, 0.078125);
    for place in on_shelf.into_iter().chain([in_smooth_water]) {
        let site = workspace.site(place, &[FEEL_COAST]);
        for (layer, pointer) in LAYERS {
            if place == in_smooth_water && layer.starts_with("wave/") {
                continue;
            }
            let from_site = site.pointer(pointer).unwrap().as_f64().unwrap() as f32;
            let from_run = whole.raster(layer).at(place);
            assert_eq!(Some(f64::from(from_site)), from_run, "{layer} at {place:?}");
        }
    }
}

#[test]
fn no_seam_runs_between_tiles_that_lie_north_and_south() {
    let workspace = strip([-0.5, -1.0, 0.5, 8.0]);
    assert_a_box_agrees(&workspace, &workspace.run("whole", &[FEEL_COAST]));
}

#[test]
fn a_coarser_grid_takes_the_cells_under_its_centres() {
    // With the file's edges on multiples of its cells, a cell three times as wide has its centre
    // on that of one of them.
    let workspace = west_swell(Mesh([-0.75, -0.75, 0.75, 0.75], CELL_DEG), island);
    let fine = workspace.run("fine", &[FEEL_COAST]);
    let resolution = format!("region.resolution_deg={}", 3.0 * CELL_DEG);
    let coarse = workspace.run("coarse", &[FEEL_COAST, &resolution]);

    assert_eq!(coarse.raster("resource/wave_power").width, 32);
    assert_agree(&coarse, &fine);
}

#[test]
fn other_threads_and_merged_shards_write_the_same_bytes() {
    let workspace = wide_strip();
    let seascreen = |arguments: &[&str]| {
        let mut command = workspace.command(arguments);
        Outcome::of(command.args(["p.toml", "--set", FEEL_COAST])).succeeds();
    };
    seascreen(&["run", "--out=one", "--threads=1"]);
    seascreen(&["run", "--out=three", "--threads=3"]);
    seascreen(&["run", "--out=parts", "--shard=1/2"]);
    seascreen(&["run", "--out=parts", "--shard=0/2"]);
    seascreen(&["merge", "--out=parts"]);

    let expected = Results(workspace.path("one")).files();
    assert!(expected.contains_key("resource/wave_power_ratio.tif"));
    for out in ["three", "parts"] {
        assert_eq!(Results(workspace.path(out)).differences(&expected), [""; 0]);
    }
}

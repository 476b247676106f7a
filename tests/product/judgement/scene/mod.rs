//! One scene, stored in many ways. Each way gives the scene's own map, or is refused.

mod encoding;
mod files;

use encoding::Encoding;

use crate::fixtures::{Mesh, write_relief};
use crate::harness::{Outcome, Results, Workspace};

const INPUTS: [&str; 3] = ["ocean_temperature", "waves", "wind"];
/// Packed values are within 1/4000 of the true ones, and a gradient is the difference of two.
const TOLERANCE: f64 = 1e-3;

/// A sea 3000 m deep with a shore in its north. Its region lies between valid nodes.
fn sea() -> Workspace {
    let workspace = Workspace::new();
    let mesh = Mesh([-94.0, 10.0, -88.0, 15.5], 0.5);
    write_relief(
        &workspace,
        mesh,
        |_, lat| if lat < 14.5 { -3000.0 } else { 100.0 },
    );
    workspace
}

/// Writes each input in its encoding, and runs the pipeline.
fn run(workspace: &Workspace, encodings: &[Encoding; 3]) -> Outcome {
    let mut pipeline = "version = 1\n[region]\nbbox = [-94, 10, -88, 14]\n".to_owned();
    pipeline += "[resource]\nlayers = ['wave_height', 'wave_period']\n";
    pipeline += "[inputs]\nbathymetry = 'relief.nc'\n";
    for (key, encoding) in INPUTS.iter().zip(encodings) {
        pipeline += &files::write(workspace, key, encoding);
        pipeline += "\n";
    }
    workspace.write("p.toml", pipeline);
    workspace.try_run("out", &[])
}

fn mean_over_steps(value: fn(f64, f64, usize) -> f64, lon: f64, lat: f64) -> f64 {
    let total: f64 = (0..files::STEPS).map(|step| value(lon, lat, step)).sum();
    total / files::STEPS as f64
}

fn expected(layer: &str, lon: f64, lat: f64) -> f64 {
    match layer {
        "delta_t_mean" => {
            files::temperature_c(lon, lat, 20.0) - files::temperature_c(lon, lat, 1000.0)
        }
        "wave_height" => mean_over_steps(files::wave_height_m, lon, lat),
        "wave_period" => mean_over_steps(files::wave_period_s, lon, lat),
        _ => mean_over_steps(files::wind_speed_m_s, lon, lat),
    }
}

#[track_caller]
fn assert_is_the_scene(workspace: &Workspace, encodings: &[Encoding; 3]) {
    let results = Results(workspace.path("out"));
    for layer in ["delta_t_mean", "wave_height", "wave_period", "wind_speed"] {
        for ((lon, lat), found) in results.raster(&format!("resource/{layer}")).cells() {
            let expected = expected(layer, lon, lat);
            assert!(
                found.is_some_and(|found| (found - expected).abs() < TOLERANCE),
                "{layer} at {lon},{lat} is {found:?}, not {expected}: {encodings:#?}"
            );
        }
    }

    let summary = results.summary();
    for key in INPUTS {
        let period = summary["inputs"][key]["period"].to_string();
        let has_its_dates =
            period.contains("2021-01-01T00:00") && period.contains("2021-01-02T21:00");
        assert!(has_its_dates, "{key} covers {period}: {encodings:#?}");
    }
}

#[test]
fn the_layouts_of_providers_are_never_refused() {
    let workspace = sea();
    for encoding in Encoding::PROVIDERS {
        let encodings = [encoding; 3];
        run(&workspace, &encodings).succeeds();
        assert_is_the_scene(&workspace, &encodings);
    }
}

#[test]
fn any_encoding_gives_the_same_map_or_a_refusal() {
    const TRIALS: u64 = 40;

    let workspace = sea();
    let mut maps = 0;
    for trial in 0..TRIALS {
        let encodings = [0, 1, 2].map(|input| Encoding::random(3 * trial + input));
        let outcome = run(&workspace, &encodings);
        if outcome.code == Some(0) {
            assert_is_the_scene(&workspace, &encodings);
            maps += 1;
        } else {
            outcome.is_refused(&[".nc"]);
            let is_fair = encodings.iter().any(Encoding::withholds_a_fact);
            assert!(is_fair, "{}: {encodings:#?}", outcome.err);
        }
    }
    assert!((1..TRIALS).contains(&maps), "{maps} trials gave a map");
}

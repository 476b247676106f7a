//! Undeclared fills, the sign of a bathymetry, and inputs that contradict each other.

mod harbours;
mod outages;
mod series;

use crate::fixtures::{Mesh, write_grid, write_relief};
use crate::harness::{Workspace, geodesic_km};
use crate::inputs::writer::{FLOAT, Nc};
use crate::inputs::{Reading, try_site, write_pipeline};
use crate::siting::{layer, square};

const MESH: Mesh = Mesh([-93.0, 12.0, -90.0, 15.0], 0.05);
const SHORE_LAT: f64 = 14.5;
/// The centre of a cell that is 2750 m deep, and 202 km from the shore.
const OFFSHORE: (f64, f64) = (-91.475, 12.675);
const SHORE: &str = "distance_to_shore_km";
const OCEAN: &str = "ocean_temperature = 'ocean.nc'";

/// Land that rises to 380 m, a shelf half a degree wide, and a slope to 4050 m.
fn elevation_m(lat: f64) -> f64 {
    let elevation_m = if lat > SHORE_LAT {
        800.0 * (lat - SHORE_LAT)
    } else if lat > 14.0 {
        200.0 * (lat - SHORE_LAT)
    } else {
        2000.0 * (lat - 14.0) - 100.0
    };
    elevation_m.round()
}

fn with_relief(elevation_m: impl Fn(f64, f64) -> f64) -> Workspace {
    let workspace = Workspace::new();
    write_relief(&workspace, MESH, elevation_m);
    workspace
}

fn write_ocean(workspace: &Workspace, mesh: Mesh, celsius: impl Fn(f64, f64) -> f64) {
    let value = |_, lat, depth, _| celsius(lat, depth);
    let variables = [("thetao", "degC", &value as _)];
    write_grid(
        workspace,
        "ocean.nc",
        mesh,
        &[20.0, 1000.0],
        &[],
        &variables,
    );
}

fn tropical_c(depth_m: f64) -> f64 {
    if depth_m < 100.0 { 28.0 } else { 4.5 }
}

fn write_polygon(workspace: &Workspace, [west, south, east, north]: [f64; 4]) {
    let polygon = square(west, south, east, north);
    workspace.write("polygon.geojson", layer(&[("polygon", polygon)]));
}

fn relief_with(keys: &str) -> String {
    format!("bathymetry = {{ path = 'relief.nc', {keys} }}\n")
}

#[track_caller]
fn refused(workspace: &Workspace, inputs: &str, words: &[&str]) {
    try_site(workspace, inputs, OFFSHORE).is_refused(words);
}

#[track_caller]
fn finds_the_true_shore(workspace: &Workspace, inputs: &str) -> Reading {
    let shore_km = geodesic_km(OFFSHORE, (OFFSHORE.0, SHORE_LAT));
    Reading::at(workspace, inputs, OFFSHORE)
        .has(SHORE, shore_km, 0.5)
        .has("depth_m", 2750.0, 0.0)
}

#[test]
fn the_zeros_of_a_clip_are_no_shore() {
    let clips: [fn(f64, f64) -> bool; 2] = [|_, lat| lat < 12.6, |lon, _| lon > -91.0];
    for is_clipped in clips {
        let workspace = with_relief(|lon, lat| match is_clipped(lon, lat) {
            true => 0.0,
            false => elevation_m(lat),
        });
        refused(&workspace, "", &["relief.nc", "missing_value = 0"]);
        finds_the_true_shore(&workspace, &relief_with("missing_value = 0"));
    }
}

#[test]
fn a_clip_along_a_parallel_is_found_between_the_sampled_rows_of_a_large_file() {
    let workspace = Workspace::new();
    write_relief(&workspace, Mesh(MESH.0, 0.0025), |_, lat| {
        if lat < 12.6 { 0.0 } else { elevation_m(lat) }
    });
    refused(&workspace, "", &["missing_value = 0"]);
}

#[test]
fn a_small_bank_at_zero_with_steep_flanks_is_no_clip() {
    let workspace = with_relief(|lon, lat| {
        let from_bank_deg = (lon + 92.5).abs().max((lat - 12.5).abs()) - 0.225;
        match from_bank_deg {
            ..0.01 => 0.0,
            0.01..0.06 => -1500.0,
            _ => elevation_m(lat),
        }
    });
    try_site(&workspace, "", OFFSHORE).succeeds();
}

#[test]
fn land_at_zero_beside_a_shelf_is_land() {
    finds_the_true_shore(&with_relief(|_, lat| elevation_m(lat).min(0.0)), "");
}

#[test]
fn a_sentinel_in_a_bathymetry_is_neither_a_trench_nor_a_hill() {
    for sentinel in [-9999.0, -999.0, 999.0] {
        let workspace = with_relief(|_, lat| match lat > SHORE_LAT {
            true => sentinel,
            false => elevation_m(lat),
        });
        let line = format!("missing_value = {sentinel}");
        refused(&workspace, "", &["relief.nc", &line]);
        finds_the_true_shore(&workspace, &relief_with(&line));
    }
}

#[test]
fn depths_that_count_down_are_caught_by_an_ocean_without_a_mask() {
    let workspace = with_relief(|_, lat| -elevation_m(lat));
    write_ocean(&workspace, Mesh(MESH.0, 1.5), |_, depth| tropical_c(depth));
    refused(
        &workspace,
        OCEAN,
        &["ocean_temperature", "positive = \"down\""],
    );

    let inputs = relief_with("positive = 'down'") + OCEAN;
    finds_the_true_shore(&workspace, &inputs);
    let inland = Reading::at(&workspace, &inputs, (-91.475, 14.825));
    assert_eq!(inland.get("depth_m"), None);
}

#[test]
fn the_mask_of_an_ocean_tells_the_sign_where_the_shape_does_not() {
    let workspace = with_relief(|_, lat| 30.0 * (13.5 - lat));
    write_ocean(&workspace, Mesh(MESH.0, 0.5), |lat, depth| {
        if lat > 13.5 {
            f64::NAN
        } else {
            tropical_c(depth)
        }
    });
    refused(&workspace, OCEAN, &["positive = \"down\""]);
    let insisting = relief_with("positive = 'up'") + OCEAN;
    Reading::at(&workspace, &insisting, OFFSHORE).warns("changed places");
}

#[test]
fn mountains_beside_a_shelf_stand_if_the_ocean_is_masked_there() {
    let workspace = with_relief(|_, lat| -elevation_m(lat));
    write_ocean(&workspace, Mesh(MESH.0, 0.5), |lat, depth| {
        if lat < SHORE_LAT {
            f64::NAN
        } else {
            tropical_c(depth)
        }
    });
    let plant = "\n[plants.otec]\nmodel = 'otec-closed'";
    let reading = Reading::at(&workspace, &format!("{OCEAN}{plant}"), OFFSHORE);
    assert!(!reading.warnings.contains("positive"));
}

#[test]
fn without_a_marine_input_the_shape_alone_draws_a_warning() {
    let workspace = with_relief(|_, lat| -elevation_m(lat));
    workspace.write("wind.csv", "speed100_m_s\n9\n");
    let inputs = "wind = 'wind.csv'\n[plants.wind]\nmodel = 'wind'\nturbine = 'iea_15mw'";
    Reading::at(&workspace, inputs, OFFSHORE).warns("positive = \"down\"");
}

#[test]
fn empty_cells_beside_shallow_water_are_land() {
    let workspace = with_relief(|lon, lat| match lat {
        _ if lat > SHORE_LAT => f64::NAN,
        _ if lon < -92.8 && (13.0..13.2).contains(&lat) => 20.0,
        _ => elevation_m(lat),
    });
    let shore_km = geodesic_km((-90.475, 13.475), (-90.475, SHORE_LAT));
    Reading::at(&workspace, "", (-90.475, 13.475))
        .has(SHORE, shore_km, 0.5)
        .warns("empty cells");
}

#[test]
fn a_file_that_is_empty_on_land_and_past_a_clip_needs_a_coastline() {
    for (sign, positive) in [(1.0, "positive = 'up'"), (-1.0, "positive = 'down'")] {
        let workspace = with_relief(|_, lat| match (12.6..SHORE_LAT).contains(&lat) {
            true => sign * elevation_m(lat),
            false => f64::NAN,
        });
        let relief = relief_with(positive);
        refused(&workspace, &relief, &["coastline ="]);
        write_polygon(&workspace, [-94.0, SHORE_LAT, -89.0, 16.0]);
        finds_the_true_shore(&workspace, &(relief + "coastline = 'polygon.geojson'"));
    }
}

#[test]
fn a_gap_in_deep_water_is_no_land_but_may_hide_a_shore() {
    let workspace = Workspace::new();
    let in_gap = |lon: f64, lat: f64| (-91.6..-91.3).contains(&lon) && (13.0..13.3).contains(&lat);
    Nc::new(&workspace, "relief.nc")
        .mesh(MESH)
        .variable("z", FLOAT, "units=m", |at| match in_gap(at.lon, at.lat) {
            true => f64::NAN,
            false => elevation_m(at.lat),
        });
    finds_the_true_shore(&workspace, "");
    let quality = workspace.run("out", &[]).raster("resource/quality");
    assert_eq!(quality.at((-91.475, 13.475)), Some(2.0));
    assert_eq!(quality.at((-91.475, 14.275)), Some(0.0));
}

#[test]
fn a_zone_at_sea_is_no_coastline_but_a_missing_island_is() {
    let workspace = with_relief(|_, lat| elevation_m(lat));
    let coastline = "coastline = 'polygon.geojson'";
    for south in [12.5, 14.0] {
        write_polygon(&workspace, [-92.5, south, -90.5, SHORE_LAT]);
        refused(&workspace, coastline, &["polygon.geojson", "`boundary`"]);
    }

    write_polygon(&workspace, [-92.2, 13.0, -92.0, 13.2]);
    try_site(&workspace, coastline, OFFSHORE).succeeds();
}

#[test]
fn a_coastline_tells_that_a_bathymetry_counts_down() {
    let workspace = with_relief(|_, lat| -elevation_m(lat));
    write_polygon(&workspace, [-94.0, SHORE_LAT, -89.0, 16.0]);
    let coastline = "coastline = 'polygon.geojson'";
    refused(&workspace, coastline, &["positive = \"down\""]);
    finds_the_true_shore(&workspace, &(relief_with("positive = 'down'") + coastline));
}

#[test]
fn a_plant_on_land_in_a_zone_at_sea_draws_a_warning() {
    let workspace = with_relief(|_, lat| elevation_m(lat));
    workspace.write("wind.csv", "speed100_m_s\n9\n");
    write_polygon(&workspace, [-92.5, 12.5, -90.5, 14.55]);
    write_pipeline(
        &workspace,
        "wind = 'wind.csv'\n[plants.wind]\nmodel = 'wind'\nturbine = 'iea_3p4mw'",
    );
    let zone = ["region.boundary=polygon.geojson"];
    assert!(workspace.run("out", &zone).warns_of("of the region is sea"));
    assert!(!workspace.run("out", &[]).warns_of("of the region is sea"));
}

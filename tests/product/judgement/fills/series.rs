//! Zeros, sentinels and impossible water in gridded series.

use super::{MESH, OCEAN, OFFSHORE, elevation_m, refused, tropical_c, with_relief, write_ocean};
use crate::fixtures::{Mesh, write_grid};
use crate::harness::Workspace;
use crate::inputs::writer::write_tiff;
use crate::inputs::{GHI, Reading, SPEED, try_site};

const NODES: Mesh = Mesh(MESH.0, 0.5);
/// The nodes south of this are clipped, and [`OFFSHORE`] lies between them and the rest.
const CLIP_LAT: f64 = 12.5;

fn sea() -> Workspace {
    with_relief(|_, lat| elevation_m(lat))
}

/// Writes two days of hours as `series.nc`. Each variable is a function of latitude and hour.
fn write_hours(workspace: &Workspace, names: &[(&str, &str)], value: impl Fn(f64, usize) -> f64) {
    let hours: Vec<f64> = (0..48).map(f64::from).collect();
    let value = |_, lat, _, step| value(lat, step);
    let variables: Vec<_> = names
        .iter()
        .map(|&(name, units)| (name, units, &value as _))
        .collect();
    write_grid(workspace, "series.nc", NODES, &[], &hours, &variables);
}

fn clipped(lat: f64, fill: f64, value: f64) -> f64 {
    if lat < CLIP_LAT { fill } else { value }
}

#[test]
fn fills_in_a_wind_are_refused_and_can_be_declared() {
    let workspace = sea();
    for fill in [0.0, 99.0, -99.9, -9.99] {
        let components = [("u100", "m s-1"), ("v100", "m s-1")];
        write_hours(&workspace, &components, |lat, _| clipped(lat, fill, 6.0));
        let line = format!("missing_value = {fill}");
        refused(&workspace, "wind = 'series.nc'", &["series.nc", &line]);
        let declared = format!("wind = {{ path = 'series.nc', {line} }}");
        Reading::at(&workspace, &declared, OFFSHORE).has(SPEED, 72f64.sqrt(), 1e-4);
    }
}

#[test]
fn one_late_sentinel_in_a_wind_is_found_and_a_calm_is_no_fill() {
    let workspace = sea();
    let components = [("u100", "m s-1"), ("v100", "m s-1")];
    write_hours(
        &workspace,
        &components,
        |_, hour| {
            if hour == 40 { 99.0 } else { 6.0 }
        },
    );
    refused(&workspace, "wind = 'series.nc'", &["missing_value = 99"]);

    write_hours(&workspace, &components, |lat, hour| {
        if hour < 24 {
            clipped(lat, 0.0, 6.0)
        } else {
            6.0
        }
    });
    try_site(&workspace, "wind = 'series.nc'", OFFSHORE).succeeds();
}

#[test]
fn zeros_in_waves_are_refused_and_can_be_declared() {
    let workspace = sea();
    let variables = [("swh", "m"), ("mwp", "s")];
    write_hours(&workspace, &variables, |lat, _| clipped(lat, 0.0, 5.0));
    refused(&workspace, "waves = 'series.nc'", &["missing_value = 0"]);
    let declared = "waves = { path = 'series.nc', missing_value = 0 }";
    Reading::at(&workspace, declared, OFFSHORE).has("wave_height_m", 5.0, 1e-4);
}

#[test]
fn zeros_in_a_solar_atlas_are_refused_and_can_be_declared() {
    let workspace = sea();
    write_tiff(&workspace, "GHI.tif", NODES, |_, lat| {
        clipped(lat, 0.0, 2000.0)
    });
    refused(&workspace, "solar = 'GHI.tif'", &["missing_value = 0"]);
    let declared = "solar = { path = 'GHI.tif', missing_value = 0 }";
    Reading::at(&workspace, declared, OFFSHORE).has(GHI, 2000.0, 2.0);
}

#[test]
fn a_clip_in_hourly_sunshine_is_told_from_the_night() {
    let workspace = sea();
    // Noon is at 18:00 UTC here.
    let sun = |hour: usize| 900.0 * ((hour as f64 - 18.0) * 15.0).to_radians().cos().max(0.0);
    write_hours(&workspace, &[("SWGDN", "W m-2")], |lat, hour| {
        clipped(lat, 0.0, sun(hour))
    });
    refused(
        &workspace,
        "solar = 'series.nc'",
        &["true zeros", "region.bbox"],
    );
    let inside = "solar = 'series.nc'\n[region]\nbbox = [-93, 13, -90, 15]";
    try_site(&workspace, inside, (-91.475, 13.475)).succeeds();
}

#[test]
fn water_cannot_be_frozen_nor_icy_in_the_tropics_nor_zero_below_the_floor() {
    let workspace = sea();
    for fill in [-5.0, -1.0, 0.0] {
        write_ocean(&workspace, NODES, |lat, depth| match lat {
            _ if lat > 14.5 => f64::NAN,
            _ if depth > 100.0 => clipped(lat, fill, 4.5),
            _ => tropical_c(depth),
        });
        let line = format!("missing_value = {fill}");
        refused(&workspace, OCEAN, &["ocean.nc", "1000 m", &line]);
        let declared = format!("ocean_temperature = {{ path = 'ocean.nc', {line} }}");
        Reading::at(&workspace, &declared, OFFSHORE).has("delta_t_mean_k", 23.5, 1e-4);
    }
}

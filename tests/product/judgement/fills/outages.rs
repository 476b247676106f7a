//! Zeros, or one value, that fill a stretch of time in a gridded series.

use super::{MESH, OFFSHORE, elevation_m, with_relief};
use crate::fixtures::{Mesh, write_grid};
use crate::harness::Workspace;
use crate::inputs::{Reading, SPEED, write_pipeline};

const NODES: Mesh = Mesh(MESH.0, 0.5);
const WIND: &str = "wind = 'series.nc'";
const WARNING: &str = "exactly 0";

/// Writes 30 days of hours as `series.nc`. Each variable is a function of longitude and hour.
fn month_of(names: &[(&str, &str)], value: impl Fn(f64, usize) -> f64) -> Workspace {
    let workspace = with_relief(|_, lat| elevation_m(lat));
    let hours: Vec<f64> = (0..720).map(f64::from).collect();
    let value = |lon, _, _, hour| value(lon, hour);
    let variables: Vec<_> = names
        .iter()
        .map(|&(name, units)| (name, units, &value as _))
        .collect();
    write_grid(&workspace, "series.nc", NODES, &[], &hours, &variables);
    workspace
}

/// It is 0 from the 11th of the month for some `days`, and `value` at other times.
fn lost_for(days: usize, hour: usize, value: f64) -> f64 {
    let is_lost = (10..10 + days).contains(&(hour / 24));
    if is_lost { 0.0 } else { value }
}

#[test]
fn lost_days_of_wind_are_named_and_can_be_declared() {
    let components = [("u100", "m s-1"), ("v100", "m s-1")];
    let workspace = month_of(&components, |_, hour| lost_for(3, hour, 6.0));
    Reading::at(&workspace, WIND, OFFSHORE)
        .warns("exactly 0 for 10 % of the time")
        .warns("first at 2021-01-11")
        .warns("last at 2021-01-13");

    let declared = "wind = { path = 'series.nc', missing_value = 0 }";
    let reading = Reading::at(&workspace, declared, OFFSHORE).has(SPEED, 72f64.sqrt(), 1e-4);
    assert!(!reading.warnings.contains(WARNING), "{}", reading.warnings);
}

#[test]
fn lost_wave_heights_count_as_calm_and_lost_periods_as_missing() {
    let workspace = with_relief(|_, lat| elevation_m(lat));
    let hours: Vec<f64> = (0..720).map(f64::from).collect();
    let lost = |_, _, _, hour| lost_for(2, hour, 5.0);
    let steady = |_, _, _, _| 5.0;
    let waves = "waves = 'series.nc'";

    let variables = [("swh", "m", &lost as _), ("mwp", "s", &steady as _)];
    write_grid(&workspace, "series.nc", NODES, &[], &hours, &variables);
    Reading::at(&workspace, waves, OFFSHORE)
        .warns("it holds exactly 0 for 7 %")
        .has("wave_height_m", 5.0 * 28.0 / 30.0, 1e-4);

    let variables = [("swh", "m", &lost as _), ("mwp", "s", &lost as _)];
    write_grid(&workspace, "series.nc", NODES, &[], &hours, &variables);
    Reading::at(&workspace, waves, OFFSHORE)
        .warns("its period is exactly 0 for 7 %")
        .has("wave_height_m", 5.0, 1e-4);
}

#[test]
fn a_map_that_is_repeated_for_days_is_named() {
    let workspace = month_of(&[("si10", "m s-1")], |_, hour| {
        let hour = if (240..=384).contains(&hour) {
            240
        } else {
            hour
        };
        8.0 + (hour as f64).sin()
    });
    Reading::at(&workspace, WIND, OFFSHORE).warns("stuck at one value for 20 % of the time");
}

#[test]
fn calm_hours_and_made_up_spells_are_no_outage() {
    let with_calms = |hour: usize| [0.0, 0.0, 0.0, 2.0, 4.0, 7.0, 5.0, 3.0][hour % 8];
    let in_spells = |hour: usize| [4.0, 12.0, 7.0][hour / 240];
    for speed in [&with_calms as &dyn Fn(usize) -> f64, &in_spells] {
        let workspace = month_of(&[("si10", "m s-1")], |_, hour| speed(hour));
        let reading = Reading::at(&workspace, WIND, OFFSHORE);
        assert!(
            !reading.warnings.contains("of the time"),
            "{}",
            reading.warnings
        );
    }
}

#[test]
fn dark_days_are_told_from_the_night() {
    // Noon is at 18:00 UTC here.
    let sun = |hour: usize| 800.0 * ((hour as f64 - 18.0) * 15.0).to_radians().cos().max(0.0);
    let radiation = [("SWGDN", "W m-2")];
    let solar = "solar = 'series.nc'";

    let workspace = month_of(&radiation, |_, hour| lost_for(3, hour, sun(hour)));
    Reading::at(&workspace, solar, OFFSHORE).warns("exactly 0 for 10 % of the time around noon");

    let workspace = month_of(&radiation, |_, hour| sun(hour));
    let reading = Reading::at(&workspace, solar, OFFSHORE);
    assert!(!reading.warnings.contains(WARNING), "{}", reading.warnings);
}

#[test]
fn an_outage_in_one_corner_is_reported_from_the_cache_and_through_shards() {
    let workspace = month_of(&[("si10", "m s-1")], |lon, hour| {
        lost_for(if lon > -90.5 { 6 } else { 0 }, hour, 8.0)
    });
    write_pipeline(&workspace, WIND);
    let expected = "exactly 0 for 20 % of the time at -90.250,12.250";
    for _ in ["read", "from the cache"] {
        let warnings = workspace.try_run("whole", &[]).succeeds().err;
        assert!(warnings.contains(expected), "{warnings}");
    }

    for shard in ["0/2", "1/2"] {
        let arguments = ["run", "p.toml", "--out", "parts", "--shard", shard];
        workspace.seascreen(&arguments).succeeds();
    }
    let merge = ["merge", "p.toml", "--out", "parts"];
    workspace.seascreen(&merge).succeeds();
    assert!(workspace.text("parts/summary.json").contains(expected));
}

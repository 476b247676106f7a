//! The length of each step, and means that do not declare themselves.

use crate::fixtures::{BOX, Mesh, SHORE_LAT, write_relief};
use crate::harness::Workspace;
use crate::inputs::writer::{At, FLOAT, Nc, Role};
use crate::inputs::{Reading, SPEED, try_site};

const AT_SEA: (f64, f64) = (-91.125, 12.125);
const WARM: &str = "warm_temperature_c";
/// The days of 2021 before each month, and before the next year.
pub const FIRSTS: [f64; 13] = [
    0., 31., 59., 90., 120., 151., 181., 212., 243., 273., 304., 334., 365.,
];

pub fn coast() -> Workspace {
    let workspace = Workspace::new();
    write_relief(&workspace, Mesh(BOX, 0.25), |_, lat| {
        (1000.0 * (lat - SHORE_LAT)).min(50.0)
    });
    workspace
}

pub fn every(step: f64, first: f64, count: usize) -> Vec<f64> {
    (0..count).map(|at| first + step * at as f64).collect()
}

/// The start of each month of 2021, in hours.
pub fn months() -> Vec<f64> {
    FIRSTS[..12].iter().map(|day| 24.0 * day).collect()
}

/// Every hour of the first day of each month of 2021.
pub fn first_days() -> Vec<f64> {
    let day = |start| every(1.0, start, 24);
    months().into_iter().flat_map(day).collect()
}

/// Starts a file whose steps are these `hours` after 2021 began.
pub fn series(workspace: &Workspace, name: &str, hours: &[f64]) -> Nc {
    Nc::new(workspace, name).time(hours, "units=hours since 2021-01-01;bounds=time_bnds")
}

/// Ends a file with the start and the end of each step.
pub fn bound(file: Nc, bounds: impl Iterator<Item = [f64; 2]>) {
    let bounds: Vec<f64> = bounds.flatten().collect();
    let file = file.axis(Role::Other, "ends", &[0.0, 1.0], "");
    file.beside("time_bnds", &["time", "ends"], &bounds, "");
}

fn with_wind(file: Nc, attributes: &str, speed: impl Fn(At) -> f64) -> Nc {
    let attributes = format!("units=m s-1;{attributes}");
    file.map(&[-92.0, -91.0], &[12.0, 13.0])
        .variable("u100", FLOAT, &attributes, |at| 0.6 * speed(at))
        .variable("v100", FLOAT, &attributes, |at| 0.8 * speed(at))
}

fn with_sea(file: Nc, attributes: &str, warm_c: f64) {
    let attributes = format!("units=degC;{attributes}");
    let file = file.depth(&[20.0, 1000.0]);
    let file = file.map(&[-92.0, -91.0], &[12.0, 13.0]);
    file.variable("thetao", FLOAT, &attributes, |at| {
        if at.depth < 100.0 { warm_c } else { 5.0 }
    });
}

#[track_caller]
fn wind(workspace: &Workspace, entry: &str) -> Reading {
    let inputs = format!("wind = {entry}\n[plants.w]\nmodel = 'wind'");
    Reading::at(workspace, &inputs, AT_SEA)
}

#[track_caller]
pub fn never_says(reading: Reading, words: &[&str]) -> Reading {
    let warnings = &reading.warnings;
    assert!(
        !words.iter().any(|word| warnings.contains(word)),
        "{warnings}"
    );
    reading
}

#[test]
fn components_a_day_apart_are_in_doubt_until_the_user_or_a_name_says_what_they_are() {
    let workspace = coast();
    let days = every(24.0, 0.0, 365);
    with_wind(series(&workspace, "w.nc", &days), "", |_| 8.0);
    wind(&workspace, "'w.nc'").warns("components are a day or more apart");
    let means = wind(&workspace, "{ path = 'w.nc', sampling = 'mean' }");
    never_says(means, &["apart"]).warns("mean components");
    let instants = wind(&workspace, "{ path = 'w.nc', sampling = 'instant' }");
    never_says(instants, &["apart", "mean components"]);

    with_wind(series(&workspace, "daily_mean.nc", &days), "", |_| 8.0);
    let named = "long_name=mean Daily wind";
    with_wind(series(&workspace, "ncep.nc", &days), named, |_| 8.0);
    for entry in ["'daily_mean.nc'", "'ncep.nc'"] {
        wind(&workspace, entry)
            .warns("by the name")
            .warns("mean components");
    }
}

#[test]
fn bounds_of_days_mark_means_and_weigh_them() {
    let workspace = coast();
    let ends = every(24.0, 24.0, 365);
    let daily = with_wind(series(&workspace, "days.nc", &ends), "", |_| 8.0);
    bound(daily, ends.iter().map(|end| [end - 24.0, *end]));
    never_says(wind(&workspace, "'days.nc'"), &["apart", "gap"]).warns("mean components");

    let uneven = series(&workspace, "uneven.nc", &[0.0, 120.0, 600.0]);
    let uneven = with_wind(uneven, "", |at| [12.0, 6.0, 12.0][at.step]);
    bound(
        uneven,
        [[0.0, 120.0], [120.0, 600.0], [600.0, 720.0]].into_iter(),
    );
    wind(&workspace, "'uneven.nc'").has(SPEED, 8.0, 1e-5);
}

#[test]
fn bounds_that_span_all_the_years_of_a_climatology_leave_its_months_alone() {
    let workspace = coast();
    let file = with_wind(series(&workspace, "w.nc", &months()), "", |at| {
        if at.step == 1 { 15.0 } else { 5.0 }
    });
    let bounds = |month: usize| {
        [
            24.0 * FIRSTS[month] - 9.0 * 8766.0,
            24.0 * FIRSTS[month + 1],
        ]
    };
    bound(file, (0..12).map(bounds));
    wind(&workspace, "'w.nc'").has(SPEED, 5.0 + 10.0 * 28.0 / 365.0, 1e-5);
}

#[test]
fn monthly_means_by_hour_of_day_stand_for_their_months() {
    let workspace = coast();
    let speed = |at: At| if at.step / 24 == 1 { 15.0 } else { 5.0 };
    let mean_speed = 5.0 + 10.0 * 28.0 / 365.0;
    let marked = "cell_methods=time: mean";
    with_wind(
        series(&workspace, "marked.nc", &first_days()),
        marked,
        speed,
    );
    with_wind(series(&workspace, "bare.nc", &first_days()), "", speed);

    never_says(wind(&workspace, "'marked.nc'"), &["gap", "shorter"])
        .has(SPEED, mean_speed, 1e-5)
        .warns("mean components");
    wind(&workspace, "'bare.nc'")
        .has(SPEED, mean_speed, 1e-5)
        .warns("by hour of day");
    let instants = wind(&workspace, "{ path = 'bare.nc', sampling = 'instant' }");
    never_says(instants, &["mean components"]).warns("11 gap(s)");
}

#[test]
fn each_file_keeps_its_own_step() {
    let workspace = coast();
    let mean = "cell_methods=time: mean";
    with_sea(series(&workspace, "months.nc", &months()), "", 28.0);
    let years = every(8760.0, 4380.0 - 3.0 * 8760.0, 3);
    with_sea(series(&workspace, "years.nc", &years), mean, 24.0);
    let read = |files: &str| {
        let inputs = format!("ocean_temperature = {files}");
        Reading::at(&workspace, &inputs, AT_SEA)
    };

    for days in [5, 90] {
        let hours = every(24.0, 8760.0, days);
        with_sea(series(&workspace, "days.nc", &hours), "", 20.0);
        let expected = (365.0 * 28.0 + days as f64 * 20.0) / (365.0 + days as f64);
        never_says(read("['months.nc', 'days.nc']"), &["gap"]).has(WARM, expected, 1e-5);
    }
    read("['years.nc', 'months.nc']").has(WARM, 25.0, 1e-5);
}

#[test]
fn a_month_that_two_files_hold_in_different_steps_is_refused() {
    let workspace = coast();
    with_sea(series(&workspace, "months.nc", &months()), "", 28.0);
    let days = every(24.0, 12.0, 90);
    with_sea(series(&workspace, "days.nc", &days), "", 20.0);
    let inputs = "ocean_temperature = ['months.nc', 'days.nc']";
    try_site(&workspace, inputs, AT_SEA).is_refused(&["months.nc", "days.nc", "2021-01"]);
}

#[test]
fn means_of_wind_beside_instants_draw_a_warning() {
    let workspace = coast();
    with_wind(series(&workspace, "months.nc", &months()), "", |_| 8.0);
    let days = every(24.0, 8760.0, 90);
    with_wind(series(&workspace, "days.nc", &days), "", |_| 8.0);
    wind(&workspace, "['days.nc', 'months.nc']")
        .warns("months.nc holds means")
        .warns("mean components");
}

#[test]
fn components_that_are_means_over_half_a_day_draw_a_warning() {
    let workspace = coast();
    let file = series(&workspace, "w.nc", &every(12.0, 6.0, 730));
    with_wind(file, "cell_methods=time: mean", |_| 8.0);
    wind(&workspace, "'w.nc'").warns("mean components over 12 h");
}

#[test]
fn daily_waves_are_in_doubt_unless_each_step_is_still_the_providers_own() {
    let workspace = coast();
    let days = every(24.0, 0.0, 365);
    let read = |file: Nc| {
        file.map(&[-92.0, -91.0], &[12.0, 13.0])
            .variable("swh", FLOAT, "units=m", |_| 2.0)
            .variable("mwp", FLOAT, "units=s", |_| 9.0);
        Reading::at(&workspace, "waves = 'w.nc'", AT_SEA)
    };
    read(series(&workspace, "w.nc", &days)).warns("not marked as means");
    let as_provided = series(&workspace, "w.nc", &days).versions("time");
    never_says(read(as_provided), &["means"]);
}

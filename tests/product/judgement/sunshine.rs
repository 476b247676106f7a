//! The clock, the hours and the totals of sunshine.

use std::f64::consts::PI;

use super::time::{FIRSTS, bound, coast, every, first_days, months, never_says, series};
use crate::harness::{Workspace, assert_relative};
use crate::inputs::writer::{At, FLOAT, Nc};
use crate::inputs::{GHI, Reading, try_site};

const ON_LAND: (f64, f64) = (-91.4, 14.4);
const PEAK_W_M2: f64 = 800.0;
/// The mean of half a cosine wave is its peak over π.
const YEAR_KWH_M2: f64 = PEAK_W_M2 / PI * 8.76;
const RATE: &str = "units=W m-2";
const SUM: &str = "units=J m**-2";

/// The mean radiation at 91.5° W over some `hours` around a UTC hour, in W/m².
fn sunshine(centre: f64, hours: f64) -> f64 {
    let at = |part: i32| {
        let hour = centre + hours * (f64::from(part) - 5.5) / 12.0;
        PEAK_W_M2 * (15.0 * (hour - 12.0) - 91.5).to_radians().cos().max(0.0)
    };
    (0..12).map(at).sum::<f64>() / 12.0
}

/// Writes `s.nc`, with one variable.
fn write(
    workspace: &Workspace,
    hours: &[f64],
    (name, units): (&str, &str),
    value: impl Fn(At) -> f64,
) -> Nc {
    let file = series(workspace, "s.nc", hours).map(&[-92.0, -91.0], &[14.0, 15.0]);
    file.variable(name, FLOAT, units, value)
}

#[track_caller]
fn read(workspace: &Workspace, keys: &str) -> Reading {
    let inputs = format!("solar = {{ path = 's.nc'{keys} }}\n[plants.t]\nmodel = 'solar-trough'");
    Reading::at(workspace, &inputs, ON_LAND)
}

#[track_caller]
fn refused(workspace: &Workspace, keys: &str, words: &[&str]) {
    let inputs = format!("solar = {{ path = 's.nc'{keys} }}");
    try_site(workspace, &inputs, ON_LAND).is_refused(words);
}

/// The trough's heat, from a reading that casts no doubt on the sunshine.
#[track_caller]
fn heat(reading: Reading) -> f64 {
    let reading = never_says(reading, &["noon", "no climate", "fewer values", "gap"]);
    let heat = &reading.site["plants"]["t"]["energy_mwh_per_year"];
    heat.as_f64().unwrap()
}

#[test]
fn bounds_place_the_sun_wherever_the_stamps_are_and_noon_shows_it_without_them() {
    let workspace = coast();
    let starts = every(3.0, 0.0, 2920);
    let rsds = |offset: f64| {
        let stamps = every(3.0, offset, 2920);
        write(&workspace, &stamps, ("rsds", RATE), |at| {
            sunshine(starts[at.step] + 1.5, 3.0)
        })
    };
    rsds(3.0);
    let expected = heat(read(&workspace, ""));

    for offset in [0.0, 1.5, 3.0] {
        bound(rsds(offset), starts.iter().map(|&at| [at, at + 3.0]));
        assert_relative(heat(read(&workspace, "")), expected, 1e-6);
    }
    read(&workspace, ", stamp = 'centre'").warns("`stamp = \"end\"`");

    rsds(1.5);
    let halfway = read(&workspace, "").warns("the middles of its steps");
    assert_relative(heat(halfway), expected, 1e-6);
    rsds(0.0);
    refused(&workspace, "", &["3.0 h", "`stamp = \"start\"`"]);
    assert_relative(heat(read(&workspace, ", stamp = 'start'")), expected, 1e-6);
}

#[test]
fn an_hourly_grid_on_another_clock_is_caught_and_then_mended() {
    let workspace = coast();
    let hours = every(1.0, 0.0, 8760);
    let ghi = |to_centre: f64| {
        write(&workspace, &hours, ("ghi", RATE), |at| {
            sunshine(at.time + to_centre, 1.0)
        });
    };

    ghi(5.5);
    refused(
        &workspace,
        "",
        &["set `utc_offset_hours = -6` on this input. If its times"],
    );
    let expected = heat(read(&workspace, ", utc_offset_hours = -6"));
    ghi(0.5);
    read(&workspace, "").warns("`stamp = \"start\"`");
    assert_relative(heat(read(&workspace, ", stamp = 'start'")), expected, 1e-3);
    ghi(0.0);
    read(&workspace, "").warns("`stamp = \"centre\"`");
}

#[test]
fn means_of_hourly_sums_are_refused_until_their_period_is_stated() {
    let workspace = coast();
    for hours in [months(), every(24.0, 0.0, 365)] {
        write(&workspace, &hours, ("ssrd", SUM), |_| 3600.0 * 230.0);
        refused(&workspace, "", &["`accumulation = \"hourly\"`"]);
        refused(
            &workspace,
            ", accumulation = 'daily'",
            &["84 kWh", "hourly"],
        );
        read(&workspace, ", accumulation = 'hourly'")
            .has(GHI, 230.0 * 8.76, 0.01)
            .warns("whole days");
    }
}

#[test]
fn totals_over_each_step_are_read_whatever_its_length() {
    let workspace = coast();
    write(&workspace, &months(), ("ssrd", SUM), |at| {
        86_400.0 * 230.0 * (FIRSTS[at.step + 1] - FIRSTS[at.step])
    });
    refused(&workspace, "", &["`accumulation`", "\"step\""]);
    read(&workspace, ", accumulation = 'step'").has(GHI, 230.0 * 8.76, 0.01);

    let ends = every(6.0, 6.0, 1460);
    let joules = |at: At| 6.0 * 3600.0 * sunshine(at.time - 3.0, 6.0);
    write(&workspace, &ends, ("ssrd", SUM), joules);
    read(&workspace, ", accumulation = 'step'").has(GHI, YEAR_KWH_M2, 5.0);
    let file = write(&workspace, &ends, ("ssrd", SUM), joules);
    bound(file, ends.iter().map(|&end| [end - 6.0, end]));
    read(&workspace, "").has(GHI, YEAR_KWH_M2, 5.0);
}

#[test]
fn a_total_that_no_climate_gives_is_refused_as_a_sum_and_doubted_as_a_rate() {
    let workspace = coast();
    write(&workspace, &months(), ("ssrd", SUM), |_| 86_400.0 * 450.0);
    refused(&workspace, "", &["3942 kWh", "no climate"]);
    for w_m2 in [5.5, 450.0] {
        write(&workspace, &months(), ("rsds", RATE), |_| w_m2);
        read(&workspace, "").warns("no climate");
    }
}

#[test]
fn a_record_without_its_nights_is_refused_in_a_grid_and_in_a_table() {
    let workspace = coast();
    let hours = every(1.0, 1.0, 8760);
    let is_day = |hour: &f64| (hour - 1.0) % 24.0 >= 12.0;
    let joules = |at: At| 3600.0 * sunshine(at.time - 0.5, 1.0);
    let days: Vec<f64> = hours.iter().copied().filter(is_day).collect();
    write(&workspace, &days, ("ssrd", SUM), joules);
    refused(
        &workspace,
        "",
        &["lacks the hours around 06:00", "0 at night"],
    );

    write(&workspace, &hours, ("ssrd", SUM), |at| {
        if is_day(&at.time) {
            joules(at)
        } else {
            f64::NAN
        }
    });
    refused(&workspace, "", &["lacks the hours"]);

    let mut table = "time,ghi_w_m2\n".to_owned();
    for day in 1..=20 {
        for hour in 13..24 {
            let w_m2 = sunshine(f64::from(hour) - 0.5, 1.0);
            table += &format!("2021-01-{day:02} {hour}:00,{w_m2:.0}\n");
        }
    }
    workspace.write("s.csv", table);
    let inputs = "solar = { path = 's.csv', at = [-91.5, 14.5] }";
    try_site(&workspace, inputs, ON_LAND).is_refused(&["s.csv", "lacks the hours"]);
}

#[test]
fn thinned_mean_rates_keep_their_hour() {
    let workspace = coast();
    let ends = every(3.0, 0.0, 2920);
    let w_m2 = |at: At| sunshine(at.time - 0.5, 1.0);
    write(&workspace, &ends, ("ssrd", SUM), |at| 3600.0 * w_m2(at));
    let expected = heat(read(&workspace, ""));

    write(&workspace, &ends, ("avg_sdswrf", RATE), w_m2);
    let by_name = read(&workspace, "").warns("mean over one hour");
    assert_relative(heat(by_name), expected, 1e-5);

    write(&workspace, &ends, ("rsds", RATE), w_m2);
    read(&workspace, "").warns("`accumulation = \"hourly\"`");
    let stated = read(&workspace, ", accumulation = 'hourly'");
    assert_relative(heat(stated), expected, 1e-5);

    let file = write(&workspace, &ends, ("rsds", RATE), w_m2);
    bound(file, ends.iter().map(|&end| [end - 1.0, end]));
    assert_relative(heat(read(&workspace, "")), expected, 1e-5);
}

#[test]
fn mean_days_of_sunshine_make_a_whole_year() {
    let workspace = coast();
    let joules = |at: At| 3600.0 * sunshine(at.time - 0.5, 1.0);
    write(&workspace, &every(1.0, 1.0, 8760), ("ssrd", SUM), joules);
    let expected = heat(read(&workspace, ""));

    write(&workspace, &first_days(), ("ssrd", SUM), joules);
    let reading = never_says(read(&workspace, ""), &["shorter"]);
    assert_relative(heat(reading.has(GHI, YEAR_KWH_M2, 1.0)), expected, 0.01);
}

#[test]
fn files_whose_values_cover_different_times_are_refused() {
    let workspace = coast();
    write(&workspace, &months(), ("rsds", RATE), |_| 230.0);
    series(&workspace, "hours.nc", &every(1.0, 8761.0, 48))
        .map(&[-92.0, -91.0], &[14.0, 15.0])
        .variable("rsds", FLOAT, RATE, |at| sunshine(at.time - 0.5, 1.0));
    try_site(&workspace, "solar = '[sh]*.nc'", ON_LAND).is_refused(&["s.nc", "hours.nc", "1 h"]);
}

//! Tables of one place: stopped loggers, what their steps stand for, and `seascreen plant`.

use std::f64::consts::{PI, TAU};

use serde_json::Value;

use super::series::{WAVE_POWER_KW_M, assert_layer, sea, set_input};
use crate::harness::Workspace;

const MONTH_DAYS: [usize; 12] = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
const STOPPED: &str = "stopped logger";
const WIND: &str = "wind = { path = 's.csv', height_m = 100 }";
const SOLAR: &str = "solar = { path = 's.csv', at = [0, 14] }";

/// Writes `s.csv`, with a row for every `step` hours of 2021. `row` gets the day, from 0, and the
/// hour, and gives nothing for a row that is absent.
fn write_year(
    workspace: &Workspace,
    columns: &str,
    step: usize,
    row: impl Fn(usize, usize) -> String,
) {
    let mut text = format!("time,{columns}\n");
    let mut day_of_year = 0;
    for (month, days) in (1..).zip(MONTH_DAYS) {
        for day in 1..=days {
            for hour in (0..24).step_by(step) {
                let cells = row(day_of_year, hour);
                if !cells.is_empty() {
                    text += &format!("2021-{month:02}-{day:02} {hour:02}:00,{cells}\n");
                }
            }
            day_of_year += 1;
        }
    }
    workspace.write("s.csv", text);
}

/// A wind whose mean over any day is 8 m/s.
fn wind_m_s(hour: usize) -> f64 {
    8.0 + 3.0 * (TAU * (hour as f64 + 0.3) / 24.0).sin()
}

/// The sunshine at Greenwich in the hour that ends at `hour`, in W/m².
fn sunshine_w_m2(hour: usize) -> f64 {
    (700.0 * (PI * (hour as f64 - 12.5) / 12.0).cos()).max(0.0)
}

fn yearly_kwh_m2() -> f64 {
    0.365 * (0..24).map(sunshine_w_m2).sum::<f64>()
}

fn is_spring(day: usize) -> bool {
    (59..151).contains(&day)
}

fn plant(workspace: &Workspace, model: &str, settings: &[&str]) -> Value {
    let mut arguments = vec!["plant", model, "--json", "--set", "series=s.csv"];
    arguments.extend(settings.iter().flat_map(|setting| ["--set", setting]));
    workspace.seascreen(&arguments).json()
}

fn warns(plant: &Value, words: &str) -> bool {
    plant["warnings"].to_string().contains(words)
}

#[test]
fn a_wind_that_is_zero_or_stuck_for_a_season_is_left_out() {
    let workspace = sea(WIND);
    for stuck in [0.0, 0.4, 15.0] {
        write_year(&workspace, "wind_speed_m_s", 1, |day, hour| {
            let speed = if is_spring(day) {
                stuck
            } else {
                wind_m_s(hour)
            };
            speed.to_string()
        });
        let results = workspace.run("out", &[]);
        assert_layer(&results, "wind_speed", 8.0);
        assert!(results.warns_of("25.2 %") && results.warns_of("2021-03-01 – 2021-05-31"));
        assert!(warns(&plant(&workspace, "wind", &[]), STOPPED));
    }

    write_year(&workspace, "u100_m_s,v100_m_s", 3, |day, hour| {
        let speed = if is_spring(day) { 0.0 } else { wind_m_s(hour) };
        let is_east = day < 250;
        if is_east {
            format!("{speed},0")
        } else {
            format!("0,{speed}")
        }
    });
    assert_layer(&workspace.run("out", &[]), "wind_speed", 8.0);
}

#[test]
fn calms_coarse_instruments_and_made_up_winds_are_kept() {
    let workspace = sea(WIND);
    let calm_days = |day, hour| if day % 73 == 9 { 0.0 } else { wind_m_s(hour) };
    let in_steps = |day: usize, _| 6.0 + (day / 73) as f64;
    let traces = |day, hour| if day < 73 { 0.001 } else { wind_m_s(hour) };
    type ByDayAndHour<'a> = &'a dyn Fn(usize, usize) -> f64;
    let cases: [(ByDayAndHour, f64); 3] = [
        (&calm_days, 8.0 * 72.0 / 73.0),
        (&in_steps, 8.0),
        (&traces, 6.4),
    ];
    for (speed, mean) in cases {
        write_year(&workspace, "wind_speed_m_s", 3, |day, hour| {
            speed(day, hour).to_string()
        });
        let results = workspace.run("out", &[]);
        assert_layer(&results, "wind_speed", mean);
        assert!(!results.warns_of(STOPPED));
    }
}

#[test]
fn a_flat_sea_is_kept_only_where_it_may_be_ice() {
    let workspace = sea("");
    write_year(&workspace, "hs_m,te_s", 6, |day, _| {
        if day < 73 { "0,0" } else { "2,10" }.to_owned()
    });
    for (keys, share, words) in [
        ("", 1.0, STOPPED),
        (", at = [20, 62]", 0.8, "kept, as sea ice"),
        (", at = [20, 62], missing_value = 0", 1.0, STOPPED),
    ] {
        set_input(&workspace, &format!("waves = {{ path = 's.csv'{keys} }}"));
        let results = workspace.run("out", &[]);
        assert_layer(&results, "wave_power", share * WAVE_POWER_KW_M);
        assert!(results.warns_of(words));
    }
}

#[test]
fn dark_days_are_left_out_but_not_nights_or_the_polar_night() {
    let workspace = sea(SOLAR);
    write_year(&workspace, "ghi_w_m2", 1, |day, hour| {
        let is_stopped = is_spring(day) || day % 10 == 5;
        (if is_stopped { 0.0 } else { sunshine_w_m2(hour) }).to_string()
    });
    for input in [SOLAR, &SOLAR.replace(" }", ", missing_value = 0 }")] {
        set_input(&workspace, input);
        let results = workspace.run("out", &[]);
        assert_layer(&results, "ghi", yearly_kwh_m2());
        assert!(results.warns_of(STOPPED));
    }

    set_input(&workspace, "solar = { path = 's.csv', at = [15, 78] }");
    write_year(&workspace, "ghi_kwh_m2_day", 24, |day, _| {
        if (60..285).contains(&day) { "3" } else { "0" }.to_owned()
    });
    let results = workspace.run("out", &[]);
    assert_layer(&results, "ghi", 3.0 * 225.0);
    assert!(!results.warns_of(STOPPED));
}

#[test]
fn a_temperature_of_zero_beside_distant_ones_is_left_out() {
    let workspace = sea("ocean_temperature = 's.csv'");
    write_year(&workspace, "warm_c,cold_c", 24, |day, _| {
        if is_spring(day) || day == 200 {
            "0,0"
        } else {
            "28,4"
        }
        .to_owned()
    });
    assert_layer(&workspace.run("out", &[]), "delta_t_mean", 24.0);

    // The wind outlasts its thermometer.
    set_input(&workspace, WIND);
    write_year(&workspace, "wind_speed_m_s,air_c", 3, |day, hour| {
        let air_c = if is_spring(day) { 0 } else { 10 + hour };
        format!("{},{air_c}", wind_m_s(hour))
    });
    let results = workspace.run("out", &[]);
    assert_layer(&results, "wind_speed", 8.0);
    assert!(results.warns_of("`air_c` is exactly 0"));
}

#[test]
fn a_stopped_mast_does_not_scale_the_wind() {
    let workspace = Workspace::new();
    write_year(&workspace, "wind_speed_m_s", 3, |day, hour| {
        (if is_spring(day) { 0.0 } else { wind_m_s(hour) }).to_string()
    });
    workspace.write("mast.csv", workspace.text("s.csv"));
    write_year(&workspace, "wind_speed_m_s", 3, |_, hour| {
        wind_m_s(hour).to_string()
    });

    let mast = "mast={ path = 'mast.csv', height_m = 100, at = [0, 0] }";
    let scaled = plant(&workspace, "wind", &["wind_height_m=100", mast]);
    assert!(warns(&scaled, STOPPED));
    let unscaled = plant(&workspace, "wind", &["wind_height_m=100"]);
    let energy = |plant: &Value| plant["energy_mwh_per_year"].as_f64().unwrap().round();
    assert_eq!(energy(&scaled), energy(&unscaled));
}

#[test]
fn one_plant_warns_of_the_series_that_it_uses_and_takes_each_remedy() {
    let workspace = Workspace::new();
    write_year(&workspace, "wind_speed_m_s,hs_m,te_s", 24, |day, _| {
        if day < 100 { "8,2,10" } else { "" }.to_owned()
    });
    let wind = plant(&workspace, "wind", &[]);
    for words in [
        "wind_height_m",
        "a day or more apart",
        "shorter than a year",
    ] {
        assert!(warns(&wind, words), "{words}");
    }
    let settled = plant(&workspace, "wind", &["wind_height_m=4", "sampling=mean"]);
    assert!(!warns(&settled, "no height") && !warns(&settled, "a day or more apart"));
    assert!(!warns(&plant(&workspace, "wave", &[]), "no height"));

    write_year(&workspace, "ghi_w_m2", 1, |_, hour| {
        sunshine_w_m2((hour + 1) % 24).to_string()
    });
    let trough = |setting| plant(&workspace, "solar-trough", &["lon=0", "lat=14", setting]);
    assert!(warns(&trough("elevation_m=0"), "from solar noon"));
    for remedy in ["stamp=start", "utc_offset_hours=-1"] {
        assert!(!warns(&trough(remedy), "from solar noon"));
    }

    write_year(&workspace, "ghi_kwh_m2_day", 24, |_, _| "0.5".to_owned());
    assert!(warns(
        &plant(&workspace, "solar-trough", &["lat=14"]),
        "no climate"
    ));
}

#[test]
fn monthly_means_by_hour_of_day_stand_for_their_months() {
    let workspace = sea(WIND);
    let mut text = "time,wind_speed_m_s\n".to_owned();
    for month in 1..=12 {
        for hour in 0..24 {
            let speed = if month == 2 { 20 } else { 5 };
            text += &format!("2021-{month:02}-01 {hour:02}:00,{speed}\n");
        }
    }
    workspace.write("s.csv", text);
    let results = workspace.run("out", &[]);
    assert_layer(&results, "wind_speed", 5.0 + 15.0 * 28.0 / 365.0);
    assert!(results.warns_of("by hour of day") && !results.warns_of("shorter than a year"));
}

#[test]
fn daylight_hours_are_read_once_their_nights_are_given_as_zero() {
    let workspace = sea(SOLAR);
    let write_with = |night: &str| {
        write_year(&workspace, "ghi_w_m2", 1, |_, hour| {
            let w_m2 = sunshine_w_m2(hour);
            if w_m2 > 0.0 {
                w_m2.to_string()
            } else {
                night.to_owned()
            }
        });
    };
    write_with("");
    workspace.try_run("out", &[]).is_refused(&["0 at night"]);
    write_with("0");
    assert_layer(&workspace.run("out", &[]), "ghi", yearly_kwh_m2());
}

#[test]
fn many_short_outages_draw_a_warning_whose_remedy_leaves_them_out() {
    let workspace = sea(WIND);
    write_year(&workspace, "wind_speed_m_s", 3, |day, hour| {
        (if day % 3 == 1 { 0.0 } else { wind_m_s(hour) }).to_string()
    });
    assert!(warns(&plant(&workspace, "wind", &[]), "missing_value = 0"));
    set_input(&workspace, &WIND.replace(" }", ", missing_value = 0 }"));
    let results = workspace.run("out", &[]);
    assert_layer(&results, "wind_speed", 8.0);
    assert!(!results.warns_of("count as calms"));

    // An airport reports no speed between 0 and 3 knots.
    write_year(&workspace, "wind_speed_m_s", 3, |_, hour| {
        [0.0, 1.54, 2.06, 3.1, 5.1, 4.1, 3.6, 2.57][hour / 3].to_string()
    });
    assert!(!warns(&plant(&workspace, "wind", &[]), "count as calms"));
}

#[test]
fn sums_since_midnight_are_named_and_read() {
    let workspace = sea(SOLAR);
    let with_key = SOLAR.replace(" }", ", accumulation = 'since_00utc' }");
    for step in [1, 3, 24] {
        write_year(&workspace, "ssrd", step, |_, hour| {
            let last_hour = if hour == 0 { 24 } else { hour };
            (3600.0 * (1..=last_hour).map(sunshine_w_m2).sum::<f64>()).to_string()
        });
        set_input(&workspace, SOLAR);
        workspace.try_run("out", &[]).is_refused(&["since_00utc"]);
        set_input(&workspace, &with_key);
        assert_layer(&workspace.run("out", &[]), "ghi", yearly_kwh_m2());
    }

    write_year(&workspace, "ssrd", 1, |_, hour| {
        (3600.0 * sunshine_w_m2(hour)).to_string()
    });
    workspace
        .try_run("out", &[])
        .is_refused(&["Remove `accumulation`"]);
}

#[test]
fn a_smooth_series_that_rounds_to_a_plateau_has_not_stopped() {
    let workspace = Workspace::new();
    write_year(&workspace, "ghi_kwh_m2_day", 24, |day, _| {
        let from_solstice = (day as f64 - 172.0) / 172.0;
        format!("{:.2}", 6.004 - 2.0 * from_solstice.abs().powi(3))
    });
    let trough = plant(&workspace, "solar-trough", &["lat=14"]);
    assert!(!warns(&trough, STOPPED));
}

#[test]
fn a_wind_in_another_unit_shows_in_its_name_or_its_mean() {
    let workspace = sea("wind = { path = 'viento_nudos.csv', height_m = 100 }");
    write_year(&workspace, "wind_speed_m_s", 3, |_, hour| {
        (3.6 * wind_m_s(hour)).to_string()
    });
    let unnamed = plant(&workspace, "wind", &[]);
    assert!(warns(&unnamed, "mean speed is 29 m/s") && !warns(&unnamed, "name says"));
    workspace.write("viento_nudos.csv", workspace.text("s.csv"));
    assert!(
        workspace
            .run("out", &[])
            .warns_of("says `nudos`, but `wind_speed_m_s`")
    );
}

#[test]
fn rows_of_statistics_under_a_series_are_no_steps() {
    let workspace = sea(WIND);
    write_year(&workspace, "wind_speed_m_s", 3, |_, hour| {
        wind_m_s(hour).to_string()
    });
    workspace.write(
        "s.csv",
        workspace.text("s.csv") + "Promedio,7.9\nMáximo,11\n",
    );
    assert_layer(&workspace.run("out", &[]), "wind_speed", 8.0);
}

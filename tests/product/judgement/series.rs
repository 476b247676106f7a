//! Providers' series of one place.

use std::f64::consts::PI;

use crate::fixtures::{Mesh, write_relief};
use crate::harness::{Results, Workspace, assert_relative};
use crate::inputs::writer::{FLOAT, Nc, Role, Store, write_zip};

/// The deep-water power of a sea of 2 m with an energy period of 10 s, in kW/m.
pub(super) const WAVE_POWER_KW_M: f64 = 19.62;
const PLACE: (f64, f64) = (-91.4, 13.4);

/// A deep sea, with a pipeline that reads one `input` and has no plant.
pub(super) fn sea(input: &str) -> Workspace {
    let workspace = Workspace::new();
    write_relief(
        &workspace,
        Mesh([-92.0, 13.0, -91.0, 14.0], 0.25),
        |_, _| -3000.0,
    );
    set_input(&workspace, input);
    workspace
}

pub(super) fn set_input(workspace: &Workspace, input: &str) {
    let pipeline = format!("version = 1\n[inputs]\nbathymetry = 'relief.nc'\n{input}\n");
    workspace.write("p.toml", pipeline);
}

/// A `header`, and a row for every `step` hours of January.
fn january(header: &str, step: usize, row: impl Fn(usize, usize) -> String) -> String {
    let mut text = format!("{header}\n");
    for day in 1..=31 {
        for hour in (0..24).step_by(step) {
            text += &(row(day, hour) + "\n");
        }
    }
    text
}

fn era5(names: &str, values: &str) -> String {
    let header = format!("valid_time,{names},latitude,longitude");
    january(&header, 3, |day, hour| {
        format!("2021-01-{day:02} {hour:02}:00:00,{values},13.5,-91.5")
    })
}

#[track_caller]
pub(super) fn assert_layer(results: &Results, layer: &str, expected: f64) {
    let found = results.raster(&format!("resource/{layer}")).at(PLACE);
    assert_relative(found.unwrap(), expected, 2e-3);
}

#[test]
fn era5s_tables_are_read_and_its_rain_is_no_period() {
    let workspace = sea("waves = 'waves.csv'\nwind = 'wind.csv'");
    workspace.write("waves.csv", era5("mwd,mwp,swh,tp", "200,10,2,0.0001"));
    let names = "u100,v100,u10,v10,t2m,sp";
    workspace.write("wind.csv", era5(names, "8,0,6.4,0,300,101000"));
    let results = workspace.run("out", &[]);
    assert_layer(&results, "wave_power", WAVE_POWER_KW_M);
    assert_layer(&results, "wind_speed", 8.0);

    write_zip(&workspace, "both.zip", &["wind.csv", "waves.csv"]);
    set_input(&workspace, "waves = 'both.zip'\nwind = 'both.zip'");
    let zipped = workspace.run("out", &[]);
    assert_layer(&zipped, "wave_power", WAVE_POWER_KW_M);
    assert_layer(&zipped, "wind_speed", 8.0);

    set_input(&workspace, "waves = 'waves.csv'");
    workspace.write("waves.csv", era5("swh,tp", "2,0.0001"));
    workspace.try_run("out", &[]).is_refused(&["lacks"]);

    let elsewhere = "2021-02-01 00:00:00,2,10,20,-91.5\n";
    workspace.write("waves.csv", era5("swh,mwp", "2,10") + elsewhere);
    workspace.try_run("out", &[]).is_refused(&["another place"]);
}

#[test]
fn a_netcdf_file_of_one_point_is_a_series() {
    let hours: Vec<f64> = (0..248).map(|step| f64::from(3 * step)).collect();
    let units = "units=hours since 2021-01-01";
    let workspace = sea("waves = 'point.nc'");

    let start = || Nc::new(&workspace, "point.nc").axis(Role::Time, "valid_time", &hours, units);
    let with_scalars = || {
        start()
            .beside("latitude", &[], &[13.5], "units=degrees_north")
            .beside("longitude", &[], &[268.5], "units=degrees_east")
    };
    let with_axes = || start().map(&[-91.5], &[13.5]);
    for make in [&with_scalars as &dyn Fn() -> Nc, &with_axes] {
        let height = |step| if step % 50 == 0 { f64::NAN } else { 2.0 };
        make()
            .variable("swh", Store::Packed(0.01, 0.0), "units=m", |at| {
                height(at.step)
            })
            .variable("tp", FLOAT, "units=m", |_| 0.001)
            .variable("mwp", FLOAT, "units=s", |_| 10.0);
        assert_layer(&workspace.run("out", &[]), "wave_power", WAVE_POWER_KW_M);
        let description = workspace
            .seascreen(&["inspect", "point.nc", "--json"])
            .json();
        assert!(description["series"]["waves"].is_object(), "{description}");
    }
}

/// A buoy that has the wind every half hour and the waves every hour, and loses its thermometer.
fn ndbc() -> String {
    let header = "#YY  MM DD hh mm WDIR WSPD GST  WVHT   DPD   APD MWD   PRES  ATMP\n\
                  #yr  mo dy hr mn degT m/s  m/s     m   sec   sec degT   hPa  degC";
    january(header, 1, |day, hour| {
        let air = if day > 10 { "999.0" } else { "15.0" };
        let wind = if hour == 5 { "99.0" } else { "7.0" };
        format!(
            "2021 01 {day:02} {hour:02} 10 231 {wind} 99.0  2.00 11.08 99.00  99  999.0 {air}\n\
             2021 01 {day:02} {hour:02} 40 231  7.0 99.0 99.00 99.00 99.00 999 9999.0 {air}"
        )
    })
}

#[test]
fn a_buoys_text_gives_each_instrument_its_own_steps() {
    let workspace = sea("waves = 'buoy.txt'\nwind = { path = 'buoy.txt', height_m = 100 }");
    workspace.write("buoy.txt", ndbc());
    let results = workspace.run("out", &[]);
    // The energy period of a JONSWAP sea is 0.903 of its peak period.
    assert_layer(&results, "wave_power", WAVE_POWER_KW_M);
    assert_layer(&results, "wind_speed", 7.0);
    assert!(!results.warns_of("mark of a missing"));

    let plant = ["plant", "wave", "--set", "series=buoy.txt"];
    workspace.seascreen(&plant).succeeds();
}

#[test]
fn one_plant_says_which_marks_it_took_as_missing() {
    let workspace = Workspace::new();
    let table = january("time,wind_speed_m_s", 1, |day, hour| {
        let speed = if hour == 5 { 99 } else { 7 };
        format!("2021-01-{day:02} {hour:02}:00,{speed}")
    });
    workspace.write("mast.csv", table);
    let plant = ["plant", "wind", "--set", "series=mast.csv", "--json"];
    let warnings = workspace.seascreen(&plant).json()["warnings"].to_string();
    assert!(warnings.contains("mark of a missing"), "{warnings}");
}

#[test]
fn a_buoys_years_are_joined_whatever_their_edition() {
    let workspace = sea("waves = 'buoy*'");
    let old = january("YY MM DD hh WD WSPD WVHT DPD BAR", 1, |day, hour| {
        format!("98 01 {day:02} {hour:02} 231 7.0 4.00 11.08 1017.0")
    });
    let mut compressor = libdeflater::Compressor::default();
    let mut packed = vec![0; compressor.gzip_compress_bound(old.len())];
    let length = compressor
        .gzip_compress(old.as_bytes(), &mut packed)
        .unwrap();
    workspace.write("buoy1998.txt.gz", &packed[..length]);
    // A real-time file runs backwards, and has letters for what is missing.
    let recent = january("#YY MM DD hh mm WSPD WVHT DPD", 1, |day, hour| {
        format!("2021 01 {:02} {:02} 50 MM 2.0 11.08", 32 - day, 23 - hour)
    });
    workspace.write("buoy2021.txt", recent);
    assert_layer(
        &workspace.run("out", &[]),
        "wave_power",
        2.5 * WAVE_POWER_KW_M,
    );

    workspace.write("buoy1998.txt.gz", &packed[..length / 2]);
    workspace
        .try_run("out", &[])
        .is_refused(&["buoy1998", "truncated"]);
}

fn power_block(clock: &str, units: &str) -> String {
    format!(
        "-BEGIN HEADER-\n\
         NASA/POWER Source Native Resolution Data\n\
         Dates (month/day/year): 01/01/2021 through 12/31/2021 {clock}\n\
         Location: Latitude  13.5   Longitude -91.5\n\
         The value for missing source data that cannot be computed: -999\n\
         Parameter(s):\n\
         ALLSKY_SFC_SW_DWN     CERES SYN1deg All Sky Surface Shortwave Irradiance ({units})\n\
         WS50M                 MERRA-2 Wind Speed at 50 Meters (m/s)\n\
         -END HEADER-\n"
    )
}

/// The sunshine of the hour that starts at `hour` of local solar time, in W/m².
fn sunshine_w_m2(hour: usize) -> f64 {
    (700.0 * (PI * (hour as f64 + 0.5 - 12.0) / 12.0).cos()).max(0.0)
}

#[test]
fn powers_hours_give_one_map_in_any_clock_and_unit() {
    let workspace = sea("solar = 'power.csv'");
    let daily_kwh: f64 = (0..24).map(sunshine_w_m2).sum::<f64>() / 1000.0;

    for (clock, lag_hours, units, per_w_m2) in [
        ("in UTC", 6, "Wh/m^2", 1.0),
        ("in LST", 0, "MJ/hr", 0.0036),
        ("", 0, "W/m^2", 1.0),
        ("", 6, "Wh/m^2", 1.0),
    ] {
        let header = power_block(clock, units) + "YEAR,MO,DY,HR,ALLSKY_SFC_SW_DWN,WS50M";
        let text = january(&header, 1, |day, hour| {
            let value = per_w_m2 * sunshine_w_m2((hour + 24 - lag_hours) % 24);
            let value = if day == 31 { -999.0 } else { value };
            format!("2021,1,{day},{hour},{value},7.0")
        });
        workspace.write("power.csv", text);

        // Sunshine on a wrong clock would be refused.
        let results = workspace.run("out", &[]);
        assert_layer(&results, "ghi", 365.0 * daily_kwh);
        assert_eq!(
            results.warns_of("does not name its clock"),
            clock.is_empty()
        );
    }

    // The file says where it is.
    let plant = ["plant", "wind", "--set", "series=power.csv"];
    workspace.seascreen(&plant).succeeds();
}

#[test]
fn powers_days_and_months_are_means() {
    let workspace = sea("solar = 'power.csv'\nwind = 'power.csv'");
    let days: String = (1..=365).map(|day| format!("2021,{day},18,7\n")).collect();
    let daily = power_block("", "MJ/m^2/day") + "YEAR,DOY,ALLSKY_SFC_SW_DWN,WS50M\n" + &days;
    let monthly = format!(
        "{}PARAMETER,YEAR,JAN,FEB,MAR,APR,MAY,JUN,JUL,AUG,SEP,OCT,NOV,DEC,ANN\n\
         ALLSKY_SFC_SW_DWN,2020,{sun}1\nALLSKY_SFC_SW_DWN,2021,{none}-999\n\
         WS50M,2020,{wind}1\nWS50M,2021,{wind}1\n",
        power_block("in LST", "kW-hr/m^2/day"),
        sun = "5.0,".repeat(12),
        none = "-999,".repeat(12),
        wind = "7.0,".repeat(12),
    );
    let climatology = format!(
        "{}PARAMETER,JAN,FEB,MAR,APR,MAY,JUN,JUL,AUG,SEP,OCT,NOV,DEC,ANN\n\
         WS50M,{}1\nALLSKY_SFC_SW_DWN,{}1\n",
        power_block("", "W/m^2"),
        "7.0,".repeat(12),
        "208.33,".repeat(12),
    );
    // A spreadsheet pads each line of the block to the width of the table.
    let (block, rows) = daily.split_at(daily.find("YEAR,").unwrap());
    let saved_again = block.replace('\n', " ,,,\r\n") + rows;

    for text in [&daily, &monthly, &climatology, &saved_again] {
        workspace.write("power.csv", text);
        let results = workspace.run("out", &["resource.wind_height_m=50"]);
        assert_layer(&results, "ghi", 365.0 * 5.0);
        assert_layer(&results, "wind_speed", 7.0);
        assert_eq!(results.summary()["inputs"]["wind"]["sampling"], "mean");
    }

    let (_, bare) = daily.split_once("-END HEADER-\n").unwrap();
    workspace.write("power.csv", bare);
    workspace.try_run("out", &[]).is_refused(&["no known unit"]);
}

fn mast(mark: &str) -> String {
    january("time,wind_speed_m_s", 1, |day, hour| {
        let speed = if hour == 0 { mark } else { "7.0" };
        format!("2021-01-{day:02} {hour:02}:00,{speed}")
    })
}

#[test]
fn a_run_of_nines_is_no_wind() {
    let workspace = sea("wind = { path = 'mast.csv', height_m = 100 }");
    for mark in ["99", "99.9", "999", "-999", "-9999"] {
        workspace.write("mast.csv", mast(mark));
        let results = workspace.run("out", &[]);
        assert_layer(&results, "wind_speed", 7.0);
        assert!(results.warns_of(&format!("`missing_value = {mark}`")));
    }
}

#[test]
fn any_mark_can_be_named() {
    let workspace = sea("wind = { path = 'mast.csv', height_m = 100 }");
    workspace.write("mast.csv", mast("-7"));
    workspace.try_run("out", &[]).is_refused(&["missing_value"]);

    for mark in ["-7", "88", "99"] {
        workspace.write("mast.csv", mast(mark));
        let results = workspace.run("out", &[&format!("inputs.wind.missing_value={mark}")]);
        assert_layer(&results, "wind_speed", 7.0);
        assert!(!results.warns_of("missing_value"));
    }
}

#[test]
fn nines_that_could_be_measured_are_a_mark_only_if_they_stand_out() {
    let workspace = sea("solar = { path = 'sun.csv', at = [0, 13], stamp = 'start' }");
    for (marked_day, is_mark) in [(0, false), (9, true)] {
        let text = january("time,ghi_w_m2", 1, |day, hour| {
            let is_nines = day == marked_day || (day, hour) == (20, 12);
            let sun = if is_nines {
                999.0
            } else {
                sunshine_w_m2(hour) * (0.9 + 0.003 * day as f64)
            };
            format!("2021-01-{day:02} {hour:02}:00,{sun:.0}")
        });
        workspace.write("sun.csv", text);
        let results = workspace.run("out", &[]);
        assert_eq!(results.warns_of("`missing_value = 999`"), is_mark);
    }
}

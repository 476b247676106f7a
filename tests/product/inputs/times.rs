//! Time axes, sets of files, and what each step stands for.

use super::writer::{At, FLOAT, Nc, Role, Store, write_zip};
use super::*;

/// 2021-01-01, as the two layouts of ERA5 count.
const HOURS_SINCE_1900: f64 = 1_060_680.0;
const SECONDS_SINCE_1970: f64 = 1_609_459_200.0;

fn old_era5(workspace: &Workspace, name: &str, hours: &[f64]) -> Nc {
    let stamps: Vec<f64> = hours.iter().map(|hour| HOURS_SINCE_1900 + hour).collect();
    Nc::classic(workspace, name).time(
        &stamps,
        "units=hours since 1900-01-01 00:00:00.0;calendar=gregorian",
    )
}

fn new_era5(workspace: &Workspace, name: &str, hours: &[f64]) -> Nc {
    let stamps: Vec<f64> = hours
        .iter()
        .map(|hour| SECONDS_SINCE_1970 + 3600.0 * hour)
        .collect();
    Nc::new(workspace, name)
        .beside("number", &[], &[0.0], "units=1;standard_name=realization")
        .axis(
            Role::Time,
            "valid_time",
            &stamps,
            "units=seconds since 1970-01-01;calendar=proleptic_gregorian",
        )
        .versions("valid_time")
}

fn with_wind(file: Nc, store: Store, speed: impl Fn(At) -> f64) -> Nc {
    let units = "units=m s**-1;standard_name=unknown";
    file.degrees()
        .variable("u100", store, units, |at| 0.6 * speed(at))
        .variable("v100", store, units, |at| -0.8 * speed(at))
}

fn with_waves(file: Nc, height: impl Fn(At) -> f64) -> Nc {
    file.variable("swh", FLOAT, "units=m", &height)
        .variable("mwp", FLOAT, "units=s", |at| 9.0 + 0.0 * height(at))
}

#[test]
fn an_archive_named_nc_serves_wind_sun_and_waves_each_on_its_own_grid() {
    let workspace = sea();
    let day = steps(0.0, 1.0, 24);
    let members = [
        "data_stream-oper_stepType-instant.nc",
        "data_stream-oper_stepType-accum.nc",
        "data_stream-wave_stepType-instant.nc",
    ];
    with_wind(new_era5(&workspace, members[0], &day), FLOAT, |at| at.lat);
    new_era5(&workspace, members[1], &day).degrees().variable(
        "ssrd",
        FLOAT,
        "units=J m**-2",
        |_| 3600.0 * 250.0,
    );
    with_waves(
        new_era5(&workspace, members[2], &day).map(&steps(-96.0, 2.0, 6), &steps(16.0, -2.0, 5)),
        |at| at.lat / 5.0,
    );
    write_zip(&workspace, "era5.nc", &members);
    let reading = Reading::of(
        &workspace,
        "wind = 'era5.nc'\nsolar = 'era5.nc'\nwaves = 'era5.nc'",
    );
    reading
        .has(SPEED, PLACE.1, 1e-4)
        .has(GHI, 2190.0, 0.01)
        .has(HEIGHT, PLACE.1 / 5.0, 1e-5);
}

#[test]
fn waves_that_fill_one_corner_of_their_grid_are_reported() {
    let workspace = sea();
    with_waves(new_era5(&workspace, "w.nc", &[0.0, 1.0]).degrees(), |at| {
        if at.lon < -92.5 { 2.0 } else { f64::NAN }
    });
    write_pipeline(&workspace, "waves = 'w.nc'");
    let results = workspace.run("out", &[]);

    // The nodes end at 93° W, and a fill reaches up to 1.5° further: 2.5 of the box's 6 degrees.
    let share = results.summary()["inputs"]["waves"]["valid_share"]["sea"]
        .as_f64()
        .unwrap();
    assert!((share - 2.5 / 6.0).abs() < 0.01, "{share}");
    assert!(results.warns_of("waves: it has no data in"));
}

#[test]
fn expver_slices_merge_with_the_final_data_first_and_other_dimensions_are_named() {
    let workspace = sea();
    let versions = old_era5(&workspace, "w.nc", &steps(0.0, 1.0, 4)).axis(
        Role::Other,
        "expver",
        &[1.0, 5.0],
        "",
    );
    with_wind(versions, Store::Packed(0.001, 0.0), |at| {
        match (at.other == 1.0, at.step) {
            (true, 0..=2) => 4.0,
            (false, 2..) => 12.0,
            _ => f64::NAN,
        }
    });
    Reading::of(&workspace, "wind = 'w.nc'").has(SPEED, 6.0, 1e-5);
    with_wind(
        old_era5(&workspace, "one.nc", &[0.0]).axis(Role::Other, "member", &[0.0], ""),
        FLOAT,
        |_| 5.0,
    );
    Reading::of(&workspace, "wind = 'one.nc'").has(SPEED, 5.0, 1e-5);
    with_wind(
        old_era5(&workspace, "many.nc", &[0.0]).axis(Role::Other, "member", &[0.0, 1.0], ""),
        FLOAT,
        |_| 5.0,
    );
    refused(
        &workspace,
        "wind = 'many.nc'",
        &["many.nc", "`member` of length 2"],
    );
}

#[test]
fn old_and_new_files_join_by_their_times_each_with_its_own_packing() {
    let workspace = sea();

    // Hours 0 to 9 are at 5 m/s, 10 to 19 at 10 m/s, and after a gap 100 to 109 at 15 m/s. Two
    // hours come twice.
    with_wind(
        old_era5(&workspace, "c.nc", &steps(0.0, 1.0, 10)),
        Store::Packed(0.001, 0.0),
        |_| 5.0,
    );
    let second = old_era5(&workspace, "b.nc", &steps(8.0, 1.0, 12));
    with_wind(second, Store::Packed(0.004, -20.0), |at| {
        if at.step < 2 { 5.0 } else { 10.0 }
    });
    with_wind(
        new_era5(&workspace, "a.nc", &steps(100.0, 1.0, 10)),
        FLOAT,
        |_| 15.0,
    );
    Reading::of(&workspace, "wind = '?.nc'")
        .has(SPEED, 10.0, 1e-4)
        .warns("2 time step(s) are stored more than once")
        .warns("1 gap(s)");
}

#[test]
fn files_of_one_hour_of_the_day_each_interleave_into_one_record() {
    let workspace = sea();

    for hour in [0, 6, 12, 18] {
        let file = new_era5(
            &workspace,
            &format!("TIME{hour}.nc"),
            &steps(f64::from(hour), 24.0, 365),
        );
        with_wind(file, FLOAT, |_| 1.0 + f64::from(hour));
    }

    Reading::of(&workspace, "wind = 'TIME*.nc'")
        .has(SPEED, 10.0, 1e-5)
        .assumes_nothing();
}

#[test]
fn cfgrib_keeps_the_time_that_counts_in_a_second_coordinate() {
    let workspace = sea();
    let file = Nc::new(&workspace, "w.nc").time(&[0.0, 6.0], HOURS).beside(
        "valid_time",
        &["time"],
        &[3.0, 9.0],
        HOURS,
    );
    with_wind(file, FLOAT, |_| 5.0);
    let described = workspace.seascreen(&["inspect", "w.nc", "--json"]).json();
    assert_eq!(
        described["variables"][0]["time"]["last"],
        "2021-01-01T09:00"
    );
}

#[test]
fn months_weigh_as_their_calendar_has_them() {
    let firsts = [
        0., 31., 59., 90., 120., 151., 181., 212., 243., 273., 304., 334.,
    ];
    let leap_firsts = firsts.map(|day| if day > 31.0 { day + 1.0 } else { day });

    for (values, attributes, february) in [
        (
            &steps(0.5, 1.0, 12)[..],
            "units=months since 1960-01-01;calendar=360",
            30.0 / 360.0,
        ),
        (
            &steps(15.0, 30.0, 12),
            "units=days since 2000-01-01;calendar=360_day",
            30.0 / 360.0,
        ),
        (
            &firsts,
            "units=days since 2000-01-01;calendar=noleap",
            28.0 / 365.0,
        ),
        (&leap_firsts, "units=days since 2000-01-01", 29.0 / 366.0),
        (
            &steps(366.0, 730.485, 12),
            "units=hour since 0000-01-01 00:00:00",
            28.0 / 365.0,
        ),
        (
            &steps(1.0, 1.0, 12),
            "long_name=month of the year",
            28.0 / 365.0,
        ),
    ] {
        let workspace = sea();
        let file = Nc::new(&workspace, "t.nc")
            .time(values, attributes)
            .depth(&[20.0, 1000.0])
            .degrees();
        file.variable("thetao", FLOAT, "units=degC", |at| {
            if at.step == 1 { 30.0 } else { 20.0 }
        });
        Reading::of(&workspace, "ocean_temperature = 't.nc'")
            .has(WARM, 20.0 + 10.0 * february, 1e-5)
            .assumes_nothing();
    }
}

#[test]
fn a_node_under_ice_for_a_season_has_no_data_and_a_short_gap_is_left_out_of_its_mean() {
    for (iced_days, expected) in [(30, Some(2.0)), (120, None)] {
        let workspace = sea();
        let file = new_era5(&workspace, "w.nc", &steps(0.0, 24.0, 365)).degrees();
        with_waves(file, |at| if at.step < iced_days { f64::NAN } else { 2.0 });
        let reading = Reading::of(&workspace, "waves = 'w.nc'");
        assert_eq!(reading.get(HEIGHT), expected);
        if expected.is_some() {
            reading.has("wave_valid_fraction", 335.0 / 365.0, 1e-6);
        }
    }
}

/// Clear-sky radiation in W/m² at a UTC hour, with noon where it belongs at 91° W.
pub fn sunshine(hour: f64) -> f64 {
    900.0 * (15.0 * (hour - 12.0) - 91.0).to_radians().cos().max(0.0)
}

#[test]
fn an_hours_sum_stamped_at_its_end_is_a_mean_flux_stamped_at_its_middle() {
    let workspace = sea();
    let lons = [-92.0, -91.0];
    let lats = [14.0, 15.0];
    let sums = |name: &str, hours: &[f64]| {
        let joules = |at: At| 3600.0 * sunshine(hours[at.step] - 0.5);
        new_era5(&workspace, name, hours)
            .map(&lons, &lats)
            .variable("ssrd", FLOAT, "units=J m**-2", joules);
    };
    sums("era5.nc", &steps(1.0, 1.0, 8760));
    sums("thinned.nc", &steps(1.0, 3.0, 2920));
    let means = Nc::new(&workspace, "merra.nc")
        .time(&steps(0.5, 1.0, 8760), HOURS)
        .map(&lons, &lats);
    means.variable("SWGDN", FLOAT, "units=W m-2", |at| sunshine(at.time));

    let read = |solar: &str| {
        Reading::at(
            &workspace,
            &format!("solar = {solar}\n[plants.t]\nmodel = 'solar-trough'"),
            (-91.4, 14.4),
        )
    };
    let heat = |solar: &str| {
        read(solar).site["plants"]["t"]["energy_mwh_per_year"]
            .as_f64()
            .unwrap()
    };
    assert!((heat("'era5.nc'") / heat("'merra.nc'") - 1.0).abs() < 1e-5);
    assert!(
        (heat("{ path = 'era5.nc', stamp = 'centre' }") / heat("'merra.nc'") - 1.0).abs() > 1e-3
    );

    // The mean of half a cosine wave is its peak over π. Eight samples a day come within 3 % of
    // that.
    let year = 900.0 / std::f64::consts::PI * 8.76;
    read("'era5.nc'").has(GHI, year, 0.005 * year);
    read("'thinned.nc'")
        .has(GHI, year, 0.03 * year)
        .warns("sum over one hour");
}

#[test]
fn sums_since_midnight_are_caught_and_then_read_as_they_are() {
    let workspace = sea();
    let file = new_era5(&workspace, "land.nc", &steps(1.0, 1.0, 48)).degrees();
    file.variable("ssrd", FLOAT, "units=J m**-2", |at| {
        3600.0 * 250.0 * (at.step % 24 + 1) as f64
    });
    refused(
        &workspace,
        "solar = 'land.nc'",
        &["land.nc", "`accumulation`"],
    );
    Reading::of(
        &workspace,
        "solar = { path = 'land.nc', accumulation = 'since_00utc' }",
    )
    .has(GHI, 2190.0, 0.01);
}

#[test]
fn means_of_seasons_and_years_weigh_their_length() {
    let workspace = sea();
    let units = "units=days since 2021-01-01";
    let mut file = Nc::new(&workspace, "parts.nc")
        .time(&[90.0, 365.0], &format!("{units};bounds=time_bnds"))
        .degrees();
    file = file.variable(
        "ws100",
        FLOAT,
        "units=m s-1;standard_name=wind_speed",
        |at| [12.0, 6.0][at.step],
    );
    drop(file.axis(Role::Other, "ends", &[0.0, 1.0], "").beside(
        "time_bnds",
        &["time", "ends"],
        &[0.0, 90.0, 90.0, 365.0],
        "",
    ));
    let parts = Reading::of(
        &workspace,
        "wind = { path = 'parts.nc', speed = 'ws100', height_m = 100 }",
    );
    assert!(
        !parts
            .has(SPEED, (90.0 * 12.0 + 275.0 * 6.0) / 365.0, 1e-5)
            .warnings
            .contains("shorter")
    );

    with_wind(
        Nc::new(&workspace, "years.nc").time(&steps(182.0, 365.25, 20), units),
        FLOAT,
        |_| 8.0,
    );
    let read = |more: &str| {
        Reading::of(
            &workspace,
            &format!("wind = {{ path = 'years.nc'{more} }}\n[plants.w]\nmodel = 'wind'"),
        )
    };
    read("").warns("not marked as means").warns("illustrative");
    assert!(
        !read(", sampling = 'mean'")
            .has(SPEED, 8.0, 1e-5)
            .warnings
            .contains("illustrative")
    );
}

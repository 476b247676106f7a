//! Short names that the metadata contradict, and heights in names.

use crate::fixtures::{BOX, Mesh, write_relief};
use crate::harness::Workspace;
use crate::inputs::writer::{FLOAT, Nc, write_tiff};
use crate::inputs::{Reading, SPEED, try_site, write_grib};

const PLACE: (f64, f64) = (-91.125, 12.125);
const POWER: &str = "wave_power_kw_per_m";
const PERIOD: &str = "wave_period_s";
const DIRECTION: &str = "wave_direction_deg";
const WIND: &str = "wind = 'f.nc'";
const WAVES: &str = "waves = 'f.nc'";
const TM02: &str = "units=s;standard_name=sea_surface_wave_mean_period_from_variance_spectral_\
                    density_second_frequency_moment";

/// A variable's name, its attributes and its one value.
type Constant<'a> = (&'a str, &'a str, f64);
const HS: Constant = ("hs", "units=m", 2.0);
const TE: Constant = ("te", "units=s", 10.0);

fn sea() -> Workspace {
    let workspace = Workspace::new();
    write_relief(&workspace, Mesh(BOX, 0.25), |_, _| -1500.0);
    workspace
}

/// Writes `f.nc`, with a scalar height of 10 m that a variable may name as its coordinate.
fn write_at(workspace: &Workspace, hours: &[f64], variables: &[Constant]) {
    let mut file = Nc::new(workspace, "f.nc")
        .time(hours, "units=hours since 2021-01-01")
        .degrees()
        .beside("height", &[], &[10.0], "units=m;standard_name=height");
    for &(name, attributes, value) in variables {
        file = file.variable(name, FLOAT, attributes, |_| value);
    }
}

fn write(workspace: &Workspace, variables: &[Constant]) {
    write_at(workspace, &[0.0, 1.0], variables);
}

#[track_caller]
fn read(workspace: &Workspace, inputs: &str) -> Reading {
    Reading::at(workspace, inputs, PLACE)
}

#[track_caller]
fn refused(workspace: &Workspace, inputs: &str, words: &[&str]) {
    try_site(workspace, inputs, PLACE).is_refused(words);
}

fn is_usable_as_wind(workspace: &Workspace, name: &str) -> bool {
    let file = workspace.seascreen(&["inspect", name, "--json"]).json();
    !file["usable_as"]["wind"].is_null()
}

#[test]
fn a_standard_name_settles_the_kind_of_period_and_the_sense_of_a_direction() {
    let workspace = sea();
    write(&workspace, &[HS, ("tm02", "units=s", 6.0)]);
    let power = read(&workspace, WAVES).get(POWER).unwrap();

    let going_to = "units=degree;standard_name=sea_surface_wave_to_direction";
    write(
        &workspace,
        &[HS, ("mwp", TM02, 6.0), ("dir", going_to, 30.0)],
    );
    for waves in [
        WAVES,
        "waves = { path = 'f.nc', period = 'mwp', direction = 'dir' }",
    ] {
        read(&workspace, waves)
            .has(POWER, power, 1e-6)
            .has(DIRECTION, 210.0, 0.01)
            .warns("second_frequency_moment");
    }
}

#[test]
fn a_long_name_that_states_another_period_stops_the_run() {
    let workspace = sea();
    let peak = ("mwp", "units=s;long_name=Peak wave period", 10.0);
    let towards = ("mwd", "units=degree;long_name=Direction towards", 300.0);
    write(&workspace, &[HS, peak, towards]);
    refused(&workspace, WAVES, &["`mwp`", "Peak wave", "period_kind"]);
    let settled = "waves = { path = 'f.nc', period = 'mwp', period_kind = 'tp' }";
    read(&workspace, settled)
        .has(DIRECTION, 120.0, 0.01)
        .warns("× Tp");
}

#[test]
fn a_part_of_the_sea_is_not_the_whole() {
    let workspace = sea();
    let swell = "units=m;standard_name=sea_surface_swell_wave_significant_height";
    write(&workspace, &[("swh", swell, 1.0), TE]);
    refused(&workspace, WAVES, &["swell_wave", "hs = \"swh\""]);
    read(&workspace, "waves = { path = 'f.nc', hs = 'swh' }").warns("swell_wave");

    let whole = "units=m;long_name=significant height of wind and swell waves";
    let wind_sea = ("mwp", "units=s;long_name=Mean period of wind waves", 4.0);
    let wind = ("dir", "units=degree;standard_name=wind_from_direction", 9.0);
    let variables = [("swh", swell, 1.0), ("hs", whole, 2.0), wind_sea, TE, wind];
    write(&workspace, &variables);
    let reading = read(&workspace, WAVES)
        .has("wave_height_m", 2.0, 1e-6)
        .has(PERIOD, 10.0, 1e-6)
        .warns("`mwp` is not used");
    assert_eq!(reading.get(DIRECTION), None);
}

#[test]
fn wavewatch_may_call_the_whole_sea_wind_waves() {
    let workspace = sea();
    let named = "units=s;standard_name=sea_surface_wind_wave_mean_period_from_variance_spectral_\
                 density_inverse_frequency_moment";
    write(&workspace, &[HS, ("t0m1", named, 9.0)]);
    read(&workspace, WAVES)
        .has(PERIOD, 9.0, 1e-6)
        .warns("whole sea");
}

#[test]
fn the_mean_period_in_grib_2_is_the_energy_period_only_from_ecmwf() {
    /// The place in a message of the low byte of its centre's number.
    const CENTRE: usize = 22;

    let workspace = sea();
    let messages = [
        (10, 0, 3, 1, 2.0),
        (10, 0, 15, 1, 8.0),
        (10, 0, 34, 1, 10.0),
    ];
    let mut from_ecmwf = Vec::new();
    for message in messages {
        write_grib(&workspace, "one.bin", &[message]);
        let mut bytes = std::fs::read(workspace.path("one.bin")).unwrap();
        bytes[CENTRE] = 98;
        from_ecmwf.extend(bytes);
    }
    workspace.write("ecmwf.grib2", from_ecmwf);
    read(&workspace, "waves = 'ecmwf.grib2'").has(PERIOD, 8.0, 1e-3);

    write_grib(&workspace, "ncep.grib2", &messages);
    read(&workspace, "waves = 'ncep.grib2'").warns("× Tp");
}

#[test]
fn currents_and_gusts_are_not_wind() {
    let workspace = sea();
    let east = "units=m/s;standard_name=eastward_sea_water_velocity";
    let north = "units=m/s;standard_name=northward_sea_water_velocity";
    write(&workspace, &[("u", east, 0.3), ("v", north, 0.4)]);
    let wind = "wind = { path = 'f.nc', height_m = 100 }";
    refused(&workspace, wind, &["`u`", "sea_water_velocity", "v = "]);
    let named = "wind = { path = 'f.nc', height_m = 100, u = 'u', v = 'v' }";
    read(&workspace, named).warns("sea_water_velocity");

    let gust = ("ws100", "units=m/s;long_name=Wind gust", 15.0);
    write(&workspace, &[gust]);
    refused(&workspace, WIND, &["Wind gust", "variable = \"ws100\""]);
    let components = [("u100", "units=m/s", 3.0), ("v100", "units=m/s", 4.0)];
    write(&workspace, &[gust, components[0], components[1]]);
    read(&workspace, WIND)
        .has(SPEED, 5.0, 1e-5)
        .warns("`ws100` is not used");
}

#[test]
fn other_lists_of_names_yield_to_a_standard_name_too() {
    let workspace = sea();
    let of_air = "units=degC;standard_name=air_temperature";
    Nc::new(&workspace, "t.nc")
        .depth(&[20.0, 1000.0])
        .degrees()
        .variable("temp", FLOAT, of_air, |_| 20.0);
    refused(&workspace, "ocean_temperature = 't.nc'", &["air_temp"]);

    let of_sea = "units=degC;long_name=Sea surface temperature";
    let speed = ("ws100", "units=m/s", 8.0);
    write(&workspace, &[speed, ("temperature", of_sea, 28.0)]);
    read(&workspace, WIND).warns("`temperature` is not used");

    let clear = "units=W m-2;long_name=Clear-sky global irradiance";
    write(&workspace, &[("ghi", clear, 300.0)]);
    refused(&workspace, "solar = 'f.nc'", &["Clear-sky", "ghi = "]);

    let mixed = "units=m;standard_name=ocean_mixed_layer_thickness";
    Nc::new(&workspace, "z.nc")
        .degrees()
        .variable("z", FLOAT, mixed, |_| -40.0);
    refused(&workspace, "bathymetry = 'z.nc'", &["mixed_layer"]);
}

#[test]
fn a_number_in_a_name_is_a_height_only_if_something_confirms_it() {
    let workspace = sea();
    let at_50_m = format!("{WIND}\n[resource]\nwind_height_m = 50");
    let near = [("U50M", "units=m/s", 3.0), ("V50M", "units=m/s", 4.0)];
    let aloft = [
        ("U250", "units=m/s;long_name=eastward_wind_at_250_hPa", 30.0),
        ("V250", "units=m/s;long_name=northward_wind_at_250_hPa", 0.0),
    ];
    write(&workspace, &near);
    let speed = read(&workspace, WIND).get(SPEED).unwrap();
    write(&workspace, &[near, aloft].concat());
    read(&workspace, WIND).has(SPEED, speed, 1e-9);
    write(&workspace, &aloft);
    refused(&workspace, WIND, &["250_hPa"]);

    let bare = [("U250", "units=m/s", 30.0), ("V250", "units=m/s", 0.0)];
    write(&workspace, &[near, bare].concat());
    read(&workspace, &at_50_m)
        .has(SPEED, 5.0, 1e-5)
        .warns("`U250` is not used");

    let levels = [("ws80", "units=m/s", 7.0), ("ws120", "units=m/s", 8.0)];
    write(&workspace, &levels);
    refused(&workspace, WIND, &["`ws80`", "height_m = 80"]);
    let chosen = "wind = { path = 'f.nc', height_m = 80 }\n[resource]\nwind_height_m = 80";
    read(&workspace, chosen).has(SPEED, 7.0, 1e-5);
}

#[test]
fn a_scalar_height_does_not_overrule_a_name_in_silence() {
    let workspace = sea();
    let bare = "units=m/s;coordinates=height";
    let named = format!("{bare};long_name=100 metre wind component");
    write(&workspace, &[("u100", &named, 4.8), ("v100", &named, 6.4)]);
    read(&workspace, WIND)
        .has(SPEED, 8.0, 1e-5)
        .warns("coordinate says 10 m");

    write(&workspace, &[("u100", bare, 4.8), ("v100", bare, 6.4)]);
    refused(&workspace, WIND, &["100 m", "10 m", "height_m = 100"]);
    read(&workspace, "wind = { path = 'f.nc', height_m = 100 }").has(SPEED, 8.0, 1e-5);

    let at_50_m = "units=m/s;long_name=wind speed at 50m";
    write(&workspace, &[("ws100", at_50_m, 8.0)]);
    refused(&workspace, WIND, &["100 m", "50 m"]);
}

#[test]
fn metres_in_the_name_of_a_raster_may_be_its_resolution() {
    let workspace = sea();
    let write = |name: &str, value: f64| {
        write_tiff(&workspace, name, Mesh(BOX, 0.5), |_, _| value);
        format!("wind = '{name}'")
    };
    let wind = write("MEX_250m_wind-speed_100m.tif", 8.0);
    read(&workspace, &wind).has(SPEED, 8.0, 1e-6);
    let wind = write("viento_30m_100m.tif", 8.0);
    refused(&workspace, &wind, &["30 m", "100 m", "height_m"]);
    let wind = write("wind_250m.tif", 8.0);
    refused(&workspace, &wind, &["resolution", "height_m"]);

    let wind = write("layer_100m.tif", 8.0);
    read(&workspace, &wind).warns("by a number in its name");
    write("wind_farm_distance_100m.tif", 90.0);
    assert!(is_usable_as_wind(
        &workspace,
        "MEX_250m_wind-speed_100m.tif"
    ));
    assert!(!is_usable_as_wind(&workspace, "layer_100m.tif"));
    assert!(!is_usable_as_wind(
        &workspace,
        "wind_farm_distance_100m.tif"
    ));
}

#[test]
fn in_means_a_speed_at_any_height_comes_before_components() {
    let workspace = sea();
    let months = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];
    let variables = [
        ("u100", "units=m/s", 1.8),
        ("v100", "units=m/s", 2.4),
        ("si10", "units=m/s", 6.0),
    ];
    write_at(
        &workspace,
        &months.map(|day| f64::from(24 * day)),
        &variables,
    );
    let named = read(&workspace, "wind = { path = 'f.nc', speed = 'si10' }");
    let reading = read(&workspace, WIND).has(SPEED, named.get(SPEED).unwrap(), 1e-9);
    assert!(!reading.warnings.contains("mean components"));

    write(&workspace, &variables);
    read(&workspace, WIND).has(SPEED, 3.0, 1e-5);
}

#[test]
fn the_extremes_of_each_step_are_not_its_weather() {
    let workspace = sea();
    for method in ["maximum", "minimum", "standard_deviation"] {
        let attributes = format!("units=m/s;cell_methods=area: mean time: {method}");
        Nc::new(&workspace, "f.nc")
            .time(&[0.0, 24.0], "units=hours since 2021-01-01")
            .mesh(Mesh(BOX, 0.25))
            .variable("si100", FLOAT, &attributes, |_| 8.0);
        refused(&workspace, WIND, &["cell_methods", method]);
    }
}

//! Units in names, winds that are too strong, unknown datums, stale limits, and their remedies.

use super::time::{bound, coast, every, never_says};
use crate::fixtures::{BOX, Mesh};
use crate::harness::{Outcome, Workspace};
use crate::inputs::writer::{At, FLOAT, Nc, Store, write_ascii, write_tiff, write_zip};
use crate::inputs::{Reading, SPEED, gdal, try_site, write_grib};

const PLACE: (f64, f64) = (-91.125, 12.125);
const COARSE: Mesh = Mesh(BOX, 0.5);
const KNOT_M_S: f64 = 1852.0 / 3600.0;
const TOO_STRONG: &str = "knots or km/h";
const OCEAN: &str = "ocean_temperature = 'sea.nc'";
const WARM: &str = "warm_temperature_c";

#[track_caller]
fn read(workspace: &Workspace, inputs: &str) -> Reading {
    Reading::at(workspace, inputs, PLACE)
}

#[track_caller]
fn refused(workspace: &Workspace, inputs: &str, words: &[&str]) -> String {
    let outcome = try_site(workspace, inputs, PLACE);
    outcome.is_refused(words);
    outcome.err
}

#[test]
fn a_unit_in_a_name_must_be_confirmed() {
    let workspace = coast();
    for (name, units, m_s) in [
        ("wind_knots_100m.tif", "knots", KNOT_M_S),
        ("VientoNudos100m.tif", "knots", KNOT_M_S),
        ("wind_100m_km-h.tif", "km/h", 1.0 / 3.6),
        ("wind_100m_mph.tif", "mph", 0.44704),
    ] {
        write_tiff(&workspace, name, COARSE, |_, _| 15.0);
        let line = format!("units = \"{units}\"");
        refused(&workspace, &format!("wind = '{name}'"), &[&line]);
        let stated = format!("wind = {{ path = '{name}', {line} }}");
        read(&workspace, &stated).has(SPEED, 15.0 * m_s, 1e-4);
    }

    for (name, units, metres) in [
        ("relief_2020_ft.tif", "ft", 0.3048),
        ("fondo_brazas.tif", "fathoms", 1.8288),
    ] {
        write_tiff(&workspace, name, COARSE, |_, _| -1000.0);
        let line = format!("units = \"{units}\"");
        refused(&workspace, &format!("bathymetry = '{name}'"), &[&line]);
        let stated = format!("bathymetry = {{ path = '{name}', {line} }}");
        read(&workspace, &stated).has("depth_m", 1000.0 * metres, 1e-2);
    }
    for name in ["relief_10ft.tif", "ft_pierce.tif", "shift_kt.tif"] {
        write_tiff(&workspace, name, COARSE, |_, _| -1000.0);
        read(&workspace, &format!("bathymetry = '{name}'")).has("depth_m", 1000.0, 1e-2);
    }
}

#[test]
fn a_description_is_weighed_against_the_declared_unit() {
    let workspace = coast();
    write_tiff(&workspace, "wind_100m.tif", COARSE, |_, _| 15.0);
    let declare = |unit: &str| {
        let band = format!("<Description>Speed (kt)</Description><UnitType>{unit}</UnitType>");
        let sidecar =
            format!("<PAMDataset><PAMRasterBand band=\"1\">{band}</PAMRasterBand></PAMDataset>");
        workspace.write("wind_100m.tif.aux.xml", sidecar);
    };
    let wind = "wind = 'wind_100m.tif'";
    declare("m/s");
    refused(&workspace, wind, &["\"kt\"", "declares `m/s`"]);
    declare("knots");
    read(&workspace, wind).has(SPEED, 15.0 * KNOT_M_S, 1e-4);
}

#[test]
fn a_mean_wind_that_no_region_has_draws_a_warning() {
    let workspace = coast();
    write_tiff(&workspace, "wind_100m.tif", COARSE, |_, _| 33.0);
    read(&workspace, "wind = 'wind_100m.tif'").warns(TOO_STRONG);
    let weibull = "wind = { weibull_c = 'wind_100m.tif' }";
    read(&workspace, weibull).warns(TOO_STRONG);
    let stated = "wind = { path = 'wind_100m.tif', units = 'km/h' }";
    never_says(read(&workspace, stated), &[TOO_STRONG]);

    let with_ridge = |lon: f64, _| if lon < -93.0 { 24.0 } else { 14.0 };
    write_tiff(&workspace, "wind_100m.tif", COARSE, with_ridge);
    never_says(read(&workspace, "wind = 'wind_100m.tif'"), &[TOO_STRONG]);

    // Only the last of these is a storm.
    for (hours_apart, is_climate) in [(90.0, true), (0.5, false)] {
        let hours = every(hours_apart, 0.0, 100);
        let file = Nc::new(&workspace, "w.nc").time(&hours, "units=hours since 2021-01-01");
        file.degrees()
            .variable("u100", FLOAT, "units=m/s", |at| [18.0, -18.0][at.step % 2])
            .variable("v100", FLOAT, "units=m/s", |_| 24.0);
        let warnings = read(&workspace, "wind = 'w.nc'").warnings;
        assert_eq!(warnings.contains("about 30 m/s"), is_climate, "{warnings}");
    }
}

#[test]
fn a_datum_that_is_guessed_is_told_where_it_could_matter() {
    let workspace = coast();
    write_ascii(&workspace, "draft.asc", COARSE, |_, _| -500.0);
    for (crs, is_guess) in [
        ("+proj=longlat +ellps=intl", true),
        ("+proj=longlat +ellps=intl +towgs84=-288,175,-376", false),
        ("+proj=longlat +ellps=GRS80", false),
        ("+proj=longlat +R=6371229", false),
        ("EPSG:4267", false),
    ] {
        let arguments = ["-a_srs", crs, "draft.asc", "b.tif"];
        Outcome::of(&mut workspace.program("gdal_translate", &arguments)).succeeds();
        let warnings = read(&workspace, "bathymetry = 'b.tif'").warnings;
        assert_eq!(warnings.contains("-a_srs"), is_guess, "{crs}: {warnings}");
    }

    let arguments = [
        "-t_srs",
        "+proj=utm +zone=15 +ellps=clrk66",
        "b.tif",
        "utm.tif",
    ];
    Outcome::of(&mut workspace.program("gdalwarp", &arguments)).succeeds();
    read(&workspace, "bathymetry = 'utm.tif'").warns("Clarke 1866");
    gdal(&workspace, "gdal_translate -a_srs EPSG:26715 utm.tif b.tif");
    never_says(read(&workspace, "bathymetry = 'b.tif'"), &["-a_srs"]);

    never_says(read(&workspace, "bathymetry = 'draft.asc'"), &["-a_srs"]);
    let survey = Mesh([-91.127, 12.123, -91.123, 12.127], 0.0002);
    write_ascii(&workspace, "survey.asc", survey, |_, _| -500.0);
    read(&workspace, "bathymetry = 'survey.asc'").warns("has no CRS");
}

/// The warm water is 28 °C at [`PLACE`], and cools westward. Each value passes through `stored`.
fn write_sea(workspace: &Workspace, store: Store, attributes: &str, stored: fn(At, f64) -> f64) {
    let file = Nc::new(workspace, "sea.nc").depth(&[20.0, 1000.0]);
    file.degrees().variable("thetao", store, attributes, |at| {
        let celsius = if at.depth < 100.0 { 28.0 } else { 4.5 };
        stored(at, celsius + 0.1 * (at.lon - PLACE.0))
    });
}

fn limit(workspace: &Workspace, min: f32, max: f32) {
    super::conventions::set(workspace, "thetao", "valid_range", vec![min, max]);
}

#[test]
fn limits_that_would_leave_nothing_are_ignored() {
    let workspace = coast();
    write_sea(&workspace, FLOAT, "units=K", |_, celsius| celsius + 273.15);
    for (min, max) in [(-3.0, 40.0), (1000.0, 30_000.0)] {
        limit(&workspace, min, max);
        read(&workspace, OCEAN)
            .has(WARM, 28.0, 1e-3)
            .warns("is ignored");
    }
}

#[test]
fn limits_that_mask_ordinary_values_draw_a_warning_and_a_flag_does_not() {
    let workspace = coast();
    write_sea(&workspace, FLOAT, "units=degC", |_, celsius| celsius);
    limit(&workspace, 0.0, 28.1);
    read(&workspace, OCEAN)
        .warns("0 … 28.1")
        .warns("ncatted -a '^valid_,thetao,d,,'");

    let with_land = |at: At, celsius| if at.lat > 14.0 { -5.0 } else { celsius };
    write_sea(&workspace, FLOAT, "units=degC", with_land);
    limit(&workspace, -3.0, 40.0);
    never_says(read(&workspace, OCEAN), &["valid range"]).has(WARM, 28.0, 1e-3);
}

#[test]
fn a_value_out_of_range_gets_only_the_remedies_that_could_fit() {
    let workspace = coast();
    write_sea(&workspace, FLOAT, "", |_, celsius| 1.8 * celsius + 32.0);
    let error = refused(&workspace, OCEAN, &["units = \"degF\""]);
    assert!(!error.contains("missing_value"), "{error}");

    let with_mark = |lon: f64, _| if lon < -93.0 { -32_768.0 } else { -500.0 };
    write_tiff(&workspace, "b.tif", COARSE, with_mark);
    let remedy = ["as elevation", "missing_value = -32768"];
    let error = refused(&workspace, "bathymetry = 'b.tif'", &remedy);
    assert!(!error.contains("units ="), "{error}");
}

#[test]
fn bounds_place_and_weigh_steps_that_are_counted_in_months_or_years() {
    let workspace = coast();
    // January has 6 m/s, and the 334 days after it have 9 m/s. Each is stamped at its end.
    let expected = (31.0 * 6.0 + 334.0 * 9.0) / 365.0;
    for (unit, months) in [("months", 1.0), ("years", 12.0)] {
        let ends = [1.0 / months, 12.0 / months];
        let units = format!("units={unit} since 2021-01-01;bounds=time_bnds");
        let file = Nc::new(&workspace, "w.nc").time(&ends, &units).degrees();
        let file = file.variable("si100", FLOAT, "units=m/s", |at| [6.0, 9.0][at.step]);
        bound(file, [[0.0, ends[0]], ends].into_iter());
        read(&workspace, "wind = 'w.nc'").has(SPEED, expected, 1e-3);
    }
}

#[test]
fn ecmwfs_mean_period_is_read_from_a_zip_too() {
    /// The centre's number is in these bytes of a GRIB 2 message.
    const CENTRE: std::ops::Range<usize> = 21..23;

    let workspace = coast();
    let mut file = Vec::new();
    for (number, value) in [(3, 2.0), (15, 8.0), (34, 12.0)] {
        write_grib(&workspace, "part.grb2", &[(10, 0, number, 1, value)]);
        let mut message = std::fs::read(workspace.path("part.grb2")).unwrap();
        message[CENTRE].copy_from_slice(&[0, 98]);
        file.extend(message);
    }
    workspace.write("waves.grib2", file);
    read(&workspace, "waves = 'waves.grib2'").has("wave_period_s", 8.0, 1e-3);
    write_zip(&workspace, "waves.zip", &["waves.grib2"]);
    read(&workspace, "waves = 'waves.zip'").has("wave_period_s", 8.0, 1e-3);
}

#[test]
fn a_tar_archive_is_named_however_it_is_compressed() {
    let workspace = coast();
    for name in ["a.tar", "a.tar.gz", "a.tgz"] {
        gdal(&workspace, &format!("tar -caf {name} relief.nc"));
        refused(&workspace, &format!("bathymetry = '{name}'"), &["tar -xf"]);
        refused(&workspace, &format!("wind = '{name}'"), &["tar -xf"]);
    }
}

//! The atlas as a second opinion, on the demo's real grids and on copies of them with one slip.

use serde_json::Value;

use crate::fixtures::{BOX, Mesh, coast, write_grid, write_relief};
use crate::harness::{Workspace, project};

const WARNING: &str = "differs grossly from the built-in atlas";
const MEXICO: &str = "[-118, 14, -86, 32]";
const RELIEF: (&str, &str) = ("etopo5.nc", "elevation");
const OCEAN: (&str, &str) = ("ocean_temperature.nc", "sea_water_temperature");
const WIND: (&str, &str) = ("coads_wind.nc", "wind_speed");
const FILL: f64 = -9999.0;

/// The atlas's warnings from `check`. The demo's relief serves unless `inputs` names another.
#[track_caller]
fn opinions(workspace: &Workspace, bbox: &str, inputs: &str) -> Vec<String> {
    let mut pipeline = format!("version = 2\n[region]\nbbox = {bbox}\n[inputs]\n{inputs}\n");
    if !inputs.contains("bathymetry") {
        pipeline += &format!("bathymetry = '{}'", project("grids/etopo5.nc"));
    }
    workspace.write("p.toml", pipeline);
    let outcome = workspace.seascreen(&["check", "p.toml"]).succeeds();
    let lines = outcome.err.lines().filter(|line| line.contains(WARNING));
    lines.map(str::to_owned).collect()
}

#[track_caller]
fn assert_names(opinions: &[String], cause: &str) {
    assert!(
        matches!(opinions, [only] if only.contains(cause)),
        "`{cause}` is not all of {opinions:?}"
    );
}

/// A workspace with one of the demo's files as `copy.nc`, in which `change` alters one variable.
fn altered(file: &str, variable: &str, change: impl FnOnce(&mut Vec<f64>, &[usize])) -> Workspace {
    let workspace = Workspace::new();
    workspace.write(
        "copy.nc",
        std::fs::read(project(&format!("grids/{file}"))).unwrap(),
    );
    let mut copy = netcdf::append(workspace.path("copy.nc")).unwrap();
    let mut variable = copy.variable_mut(variable).unwrap();
    let shape = Vec::from_iter(variable.dimensions().iter().map(netcdf::Dimension::len));
    let mut values: Vec<f64> = variable.get_values(..).unwrap();
    change(&mut values, &shape);
    variable.put_values(&values, ..).unwrap();
    workspace
}

fn scaled((file, variable): (&str, &str), factor: f64) -> Workspace {
    altered(file, variable, |values, _| {
        for value in values.iter_mut().filter(|value| **value != FILL) {
            *value *= factor;
        }
    })
}

/// A copy whose values run the other way along one of their axes.
fn reversed((file, variable): (&str, &str), axis: usize) -> Workspace {
    altered(file, variable, |values, shape| {
        let mut array = ndarray::ArrayD::from_shape_vec(shape, values.clone()).unwrap();
        array.invert_axis(ndarray::Axis(axis));
        *values = array.iter().copied().collect();
    })
}

fn moved(axis: &str, change: fn(f64) -> f64) -> Workspace {
    altered(RELIEF.0, axis, |values, _| {
        for value in values {
            *value = change(*value);
        }
    })
}

#[test]
fn the_demos_real_data_pass_in_large_and_small_boxes() {
    let inputs = "ocean_temperature = 'GRIDS/ocean_temperature.nc'
        wind = { path = 'GRIDS/coads_wind.nc', height_m = 10 }
        coastline = 'GRIDS/coastline.geojson'"
        .replace("GRIDS", &project("grids"));
    for bbox in [MEXICO, "[-96, 14, -94, 16.5]", "[-87.2, 20.2, -86.7, 20.7]"] {
        assert_eq!(opinions(&Workspace::new(), bbox, &inputs), [""; 0]);
    }
}

#[test]
fn a_slip_in_a_bathymetry_is_named() {
    for (workspace, bbox, cause) in [
        (
            reversed(RELIEF, 0),
            MEXICO,
            "latitudes are probably flipped",
        ),
        (
            reversed(RELIEF, 1),
            MEXICO,
            "longitudes probably run the wrong way",
        ),
        (scaled(RELIEF, -1.0), MEXICO, "`positive = \"down\"`"),
        (
            scaled(RELIEF, 1.0 / 1.8288),
            MEXICO,
            "`units = \"fathoms\"`",
        ),
        (
            moved("lon", |lon| -lon),
            "[90, 14, 110, 30]",
            "longitudes probably have the wrong",
        ),
        (
            moved("lon", |lon| lon + 180.0),
            "[70, 14, 90, 30]",
            "180.0° is added",
        ),
        (
            moved("lon", |lon| lon - 20.0),
            "[-130, 14, -110, 30]",
            "+20.0° is added",
        ),
        (
            moved("lat", |lat| -lat),
            "[-110, -30, -90, -14]",
            "latitudes probably have the wrong",
        ),
    ] {
        assert_names(&opinions(&workspace, bbox, "bathymetry = 'copy.nc'"), cause);
    }
}

#[test]
fn a_slip_in_the_oceans_temperature_is_named() {
    let half_year_late = altered(OCEAN.0, OCEAN.1, |values, _| {
        let half = values.len() / 2;
        values.rotate_left(half);
    });
    for (workspace, bbox, cause) in [
        (
            half_year_late,
            "[-97, 22, -84, 30]",
            "January is taken for month 7",
        ),
        (reversed(OCEAN, 1), MEXICO, "levels are probably reversed"),
        (reversed(OCEAN, 2), MEXICO, "latitudes are probably flipped"),
    ] {
        assert_names(
            &opinions(&workspace, bbox, "ocean_temperature = 'copy.nc'"),
            cause,
        );
    }
}

#[test]
fn a_wrong_unit_of_wind_is_named_and_its_remedy_works() {
    for (factor, unit) in [(3600.0 / 1852.0, "knots"), (3.6, "km/h")] {
        let workspace = scaled(WIND, factor);
        let line = format!("units = \"{unit}\"");
        let input = |more: &str| format!("wind = {{ path = 'copy.nc', height_m = 10{more} }}");

        assert_names(&opinions(&workspace, MEXICO, &input("")), &line);
        assert_eq!(
            opinions(&workspace, MEXICO, &input(&format!(", {line}"))),
            [""; 0]
        );
    }
}

#[test]
fn a_storm_and_a_jet_are_weather() {
    let workspace = Workspace::new();
    let off_tehuantepec = Mesh([-96.0, 14.0, -94.0, 16.0], 0.25);
    // The jet's yearly mean is about 8 m/s, and its gales blow for days.
    for (days, speed_m_s) in [(5, 22.0), (365, 8.0)] {
        let hours = Vec::from_iter((0..2 * days).map(|step| f64::from(12 * step)));
        let speed = |_, _, _, _| speed_m_s;
        write_grid(
            &workspace,
            "w.nc",
            off_tehuantepec,
            &[],
            &hours,
            &[("si10", "m/s", &speed)],
        );
        assert_eq!(
            opinions(&workspace, "[-96, 14, -94, 16]", "wind = 'w.nc'"),
            [""; 0]
        );
    }
}

#[test]
fn a_wrong_unit_of_sunshine_is_named() {
    let workspace = Workspace::new();
    // Sonora has about 5.8 kWh/m² a day, which is 21 MJ/m².
    let sonora = Mesh([-112.0, 28.0, -110.0, 30.0], 0.25);
    let opinions_on = |value: f64, unit| {
        write_grid(
            &workspace,
            "s.nc",
            sonora,
            &[],
            &[],
            &[("ghi", unit, &|_, _, _, _| value)],
        );
        opinions(&workspace, "[-112, 28, -110, 30]", "solar = 's.nc'")
    };

    assert_eq!(opinions_on(21.0, "MJ/m2/day"), [""; 0]);
    assert_names(&opinions_on(5.8, "MJ/m2/day"), "`units = \"kWh/m2/day\"`");
    assert_names(&opinions_on(21.0, "W/m2"), "`units = \"MJ/m2/day\"`");
}

#[test]
fn a_coastline_with_its_longitudes_in_the_east_is_named() {
    fn mirror(value: &mut Value) {
        match value {
            Value::Array(items) if items.first().is_some_and(Value::is_number) => {
                items[0] = (-items[0].as_f64().unwrap()).into();
            }
            Value::Array(items) => items.iter_mut().for_each(mirror),
            Value::Object(members) => members.values_mut().for_each(mirror),
            _ => {}
        }
    }
    let text = std::fs::read_to_string(project("grids/coastline.geojson")).unwrap();
    let mut land: Value = serde_json::from_str(&text).unwrap();
    mirror(&mut land);
    let workspace = Workspace::new();
    workspace.write("land.geojson", land.to_string());

    let found = opinions(&workspace, MEXICO, "coastline = 'land.geojson'");
    assert_names(&found, "longitudes probably have the wrong sign");
}

#[test]
fn a_made_up_world_runs_with_a_warning() {
    let workspace = coast(0.1);
    // The real Pacific is ten times as deep here.
    write_relief(&workspace, Mesh(BOX, 0.1), |_, lat| 100.0 * (lat - 14.0));
    let results = workspace.run("out", &[]);
    assert!(results.warns_of(&format!("bathymetry: it {WARNING}")));
    assert!(results.warns_of("Unless the data are made up"));
}

//! Values must land where they belong: conventions of longitude and latitude, masks and the shore.

use super::writer::{FLOAT, Nc, Store, write_tiff};
use super::*;
use crate::siting::{layer, square};

fn write_wind(workspace: &Workspace, lons: &[f64], lats: &[f64], speed: impl Fn(f64, f64) -> f64) {
    Nc::new(workspace, "wind.nc")
        .map(lons, lats)
        .variable("si100", FLOAT, "units=m/s", |at| speed(at.lon, at.lat));
}

const WIND: &str = "wind = 'wind.nc'";

#[test]
fn a_western_site_is_found_on_a_grid_to_360_and_an_outside_one_gets_nothing() {
    let workspace = sea();
    write_wind(
        &workspace,
        &steps(268.0, 1.0, 5),
        &steps(9.0, 1.0, 8),
        |lon, _| lon + 100.0,
    );
    Reading::of(&workspace, WIND).has(SPEED, 8.875, 1e-4);
    assert_eq!(
        Reading::at(&workspace, WIND, (-93.1, 12.1)).get(SPEED),
        None
    );
}

#[test]
fn boxes_across_greenwich_the_files_seam_and_the_date_line_are_one_continuous_raster() {
    for (first, middle) in [(0.5, 0.0), (20.5, 20.0), (-179.5, 180.0), (0.5, 180.0)] {
        let workspace = Workspace::new();
        let east_of_middle = |lon: f64| (lon - middle + 180.0).rem_euclid(360.0) - 180.0;
        let relief = Nc::new(&workspace, "relief.nc")
            .map(&steps(first - 0.25, 0.5, 720), &steps(-20.75, 0.5, 12));
        relief.variable("elevation", Store::Short, "units=m", |at| {
            -2000.0 + 4.0 * east_of_middle(at.lon)
        });
        write_wind(
            &workspace,
            &steps(first, 1.0, 360),
            &steps(-22.0, 1.0, 9),
            |lon, _| 10.0 + east_of_middle(lon).clamp(-9.0, 9.0),
        );
        let east = if middle == 180.0 {
            -177.0
        } else {
            middle + 3.0
        };
        write_pipeline(
            &workspace,
            &format!(
                "{WIND}\n[region]\nbbox = [{}, -20, {east}, -16]",
                middle - 3.0
            ),
        );
        let results = workspace.run("out", &[]);
        let speed = results.raster("resource/wind_speed");
        let depth = results.raster("resource/depth");
        assert_eq!((speed.width, speed.transform[0]), (12, middle - 3.0));
        for (((lon, _), speed), depth) in speed.cells().zip(depth.values) {
            assert!(
                (speed.unwrap() - (10.0 + lon - middle)).abs() < 1e-4,
                "{lon}"
            );
            assert_eq!(depth, Some(2000.0 - 4.0 * (lon - middle)));
        }
    }
}

#[test]
fn a_marked_cell_stays_in_its_place_whichever_way_the_axes_run() {
    let mesh = Mesh(BOX, 0.25);
    let mark = |lon: f64, lat: f64| {
        if (lon, lat) == (-93.375, 10.375) {
            -777.0
        } else {
            elevation_m(lat)
        }
    };

    for reversed in [[false, false], [false, true], [true, true]] {
        let workspace = Workspace::new();
        let [lons, lats] = [0, 1].map(|axis| {
            let centres = mesh.centres(axis);
            if reversed[axis] {
                centres.into_iter().rev().collect()
            } else {
                centres
            }
        });
        Nc::new(&workspace, "relief.nc")
            .map(&lons, &lats)
            .variable("z", FLOAT, "units=m", |at| mark(at.lon, at.lat));
        write_pipeline(&workspace, "");
        let depth = workspace.run("out", &[]).raster("resource/depth");
        assert_eq!(depth.transform, [-94.0, 0.25, 0.0, 15.0, 0.0, -0.25]);
        let marked: Vec<usize> = (0..depth.values.len())
            .filter(|&at| depth.values[at] == Some(777.0))
            .collect();
        assert_eq!(marked, [18 * 24 + 2]);
    }
}

#[test]
fn rounded_coordinates_are_a_regular_grid() {
    let workspace = Workspace::new();
    let rounded = |first: f64| {
        steps(first, 1.0 / 12.0, 49)
            .iter()
            .map(|at| f64::from(((at * 1e3).round() / 1e3) as f32))
            .collect::<Vec<_>>()
    };
    let relief = Nc::new(&workspace, "relief.nc").map(&rounded(266.0), &rounded(10.0));
    relief.variable("z", FLOAT, "units=m", |at| elevation_m(at.lat));
    write_pipeline(&workspace, "");
    let transform =
        workspace.seascreen(&["check", "p.toml", "--json"]).json()["grid"]["geotransform"].clone();

    for (at, expected) in [
        (0, -94.0 - 1.0 / 24.0),
        (1, 1.0 / 12.0),
        (3, 14.0 + 1.0 / 24.0),
        (5, -1.0 / 12.0),
    ] {
        assert!(
            (transform[at].as_f64().unwrap() - expected).abs() < 1e-9,
            "{transform}"
        );
    }
}

#[test]
fn uneven_latitudes_are_interpolated_where_they_are_and_refused_for_the_output_grid() {
    let workspace = sea();
    let lats = [9.0, 9.5, 10.0, 10.5, 11.0, 13.0, 17.0];
    write_wind(&workspace, &steps(-95.0, 1.0, 9), &lats, |_, lat| lat);
    Reading::of(&workspace, WIND).has(SPEED, PLACE.1, 1e-4);
    Nc::new(&workspace, "uneven.nc")
        .map(&steps(-95.0, 1.0, 9), &lats)
        .variable("z", FLOAT, "units=m", |_| -100.0);
    refused(
        &workspace,
        "bathymetry = 'uneven.nc'",
        &["uneven.nc", "unevenly spaced", "Regrid"],
    );
}

/// Water of 27 °C over 5 °C south of 12.5° N, and `land` north of it.
fn write_coastal(workspace: &Workspace, store: Store, land: f64) {
    let file = Nc::new(workspace, "t.nc").depth(&[20.0, 1000.0]).degrees();
    file.variable("thetao", store, "units=degC", |at| match at {
        _ if at.lat > 12.5 => land,
        _ if at.depth < 100.0 => 27.0,
        _ => 5.0,
    });
}

#[test]
fn a_masked_node_neither_erases_the_coast_nor_cools_it_and_a_fill_is_bounded_and_flagged() {
    let workspace = Workspace::new();
    write_relief(&workspace, Mesh(BOX, 0.25), |_, lat| {
        if lat < 14.5 { -2000.0 } else { 50.0 }
    });
    write_coastal(&workspace, Store::Float(0.0), f64::NAN);
    write_pipeline(&workspace, "ocean_temperature = 't.nc'");
    let results = workspace.run("out", &[]);
    let gradient = results.raster("resource/delta_t_mean");
    let quality = results.raster("resource/quality");
    assert!(
        gradient
            .valid()
            .all(|(_, kelvin)| (kelvin - 22.0).abs() < 1e-5)
    );
    assert!(gradient.cells().all(|((_, lat), kelvin)| if lat < 13.25 {
        kelvin.is_some()
    } else {
        lat < 13.5 || kelvin.is_none()
    }));
    assert_ne!(quality.at((-91.1, 13.1)), quality.at((-91.1, 12.9)));
    assert!(results.warns_of("filled from the nearest valid node"));
}

#[test]
fn zeros_on_land_that_no_fill_value_declares_are_caught() {
    let workspace = sea();
    write_coastal(&workspace, FLOAT, 0.0);
    refused(
        &workspace,
        "ocean_temperature = 't.nc'",
        &["t.nc", "missing_value = 0"],
    );
    Reading::of(
        &workspace,
        "ocean_temperature = { path = 't.nc', missing_value = 0 }",
    )
    .has(WARM, 27.0, 1e-5);
}

#[test]
fn a_grid_of_source_codes_or_of_depths_is_not_taken_for_elevations() {
    let workspace = Workspace::new();
    let mesh = Mesh(BOX, 0.25);
    Nc::classic(&workspace, "codes.nc")
        .mesh(mesh)
        .variable("tid", Store::Short, "units=1", |_| 40.0);
    refused(
        &workspace,
        "bathymetry = 'codes.nc'",
        &["codes.nc", "TID", "Give the elevation grid"],
    );
    write_tiff(&workspace, "renamed.tif", mesh, |_, lat| {
        if lat < SHORE_LAT { 40.0 } else { 0.0 }
    });
    refused(
        &workspace,
        "bathymetry = 'renamed.tif'",
        &["renamed.tif", "no sea"],
    );

    Nc::new(&workspace, "model.nc")
        .mesh(mesh)
        .variable("depth", FLOAT, "units=m", |at| -elevation_m(at.lat));
    refused(
        &workspace,
        "bathymetry = 'model.nc'",
        &["model.nc", "positive = \"down\""],
    );
    Reading::of(
        &workspace,
        "bathymetry = { path = 'model.nc', positive = 'down' }",
    )
    .has("depth_m", 1875.0, 0.0);
}

#[test]
fn a_basin_below_sea_level_is_land_and_a_coastline_overrules_the_relief() {
    let workspace = Workspace::new();
    let in_basin =
        |lon: f64, lat: f64| (-92.0..-91.5).contains(&lon) && (14.25..14.75).contains(&lat);
    write_relief(&workspace, Mesh(BOX, 0.25), |lon, lat| {
        if in_basin(lon, lat) {
            -70.0
        } else {
            elevation_m(lat)
        }
    });
    assert_eq!(
        Reading::at(&workspace, "", (-91.8, 14.4)).get("depth_m"),
        None
    );

    Reading::at(&workspace, "", (-91.8, 13.9)).has("depth_m", 125.0, 0.0);
    workspace.write(
        "land.geojson",
        layer(&[("land", square(-95.0, 13.75, -87.0, 16.0))]),
    );
    assert_eq!(
        Reading::at(&workspace, "coastline = 'land.geojson'", (-91.8, 13.9)).get("depth_m"),
        None
    );
}

#[test]
fn a_list_that_some_features_lack_is_read_as_empty() {
    let workspace = Workspace::new();
    let point = |properties: &str| {
        let geometry = r#"{"type": "Point", "coordinates": [-91, 13]}"#;
        format!(r#"{{"type": "Feature", "properties": {properties}, "geometry": {geometry}}}"#)
    };
    let features = [r#"{"berths": [1, 2]}"#, r#"{"berths": []}"#, "{}"]
        .map(point)
        .join(",");
    let layer = format!(r#"{{"type": "FeatureCollection", "features": [{features}]}}"#);
    workspace.write("ports.geojson", layer);

    let description = seascreen::inspect(&workspace.path("ports.geojson")).unwrap();
    assert_eq!(description["layers"][0]["points"], 3);
}

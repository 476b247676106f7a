//! Shores, and routes to ports and to the grid.

use serde_json::Value;

use crate::fixtures::{Mesh, coast, write_relief};
use crate::harness::{Workspace, assert_relative, geodesic_km};
use crate::siting::{layer, square};

#[test]
fn ports_are_reached_around_a_peninsula_and_costs_follow() {
    let workspace = coast(0.02);

    // A peninsula 0.2° wide runs south from the coast to 12° N.
    write_relief(&workspace, Mesh(crate::fixtures::BOX, 0.02), |lon, lat| {
        if lat > 14.0 || (lat > 12.0 && (lon + 91.0).abs() < 0.1) {
            50.0
        } else {
            -1200.0
        }
    });
    let inner = (-90.9, 13.5);
    let outer = (-93.9, 14.0);
    workspace.write(
        "ports.csv",
        format!(
            "name,lon,lat\nInner,{},{}\nOuter,{},{}\n",
            inner.0, inner.1, outer.0, outer.1
        ),
    );
    let set = ["inputs.ports=ports.csv", "inputs.grid_points=ports.csv"];
    let results = workspace.run("out", &set);
    let around = |place: (f64, f64)| {
        geodesic_km(inner, (-90.9, 12.0))
            + geodesic_km((-90.9, 12.0), (-91.1, 12.0))
            + geodesic_km((-91.1, 12.0), place)
    };

    for (place, km) in results
        .raster("resource/distance_to_port")
        .valid()
        .filter(|((lon, lat), _)| *lat > 12.0 && *lon < -91.1 || *lon > -90.9)
    {
        let by_inner = if place.0 > -90.9 {
            geodesic_km(place, inner)
        } else {
            around(place)
        };
        let expected = if place.0 > -90.9 {
            by_inner
        } else {
            by_inner.min(geodesic_km(place, outer))
        };
        // A route keeps half a cell off each corner that it rounds.
        assert!(
            (km - expected).abs()
                <= if expected == by_inner && place.0 < -91.0 {
                    5.0
                } else {
                    0.005 * expected + 0.1
                },
            "{place:?}: {km}, not {expected}"
        );
    }

    let behind = (-91.21, 13.51);
    let site = workspace.site(behind, &set);
    let by_shore = workspace.site(behind, &[]);
    assert_eq!(site["nearest_port"], "Outer");

    let otec = |site: &Value, key: &str| site["plants"]["otec"][key].as_f64().unwrap();
    assert_relative(otec(&site, "cable_km"), geodesic_km(behind, outer), 0.005);
    assert!(otec(&site, "capex_usd") > otec(&by_shore, "capex_usd") + 1e8);

    let boxed = workspace.run(
        "boxed",
        &[&set[..], &["region.bbox=[-91.6, 12.2, -91.2, 13.0]"]].concat(),
    );
    let whole = results.raster("resource/distance_to_port");
    assert!(
        boxed
            .raster("resource/distance_to_port")
            .cells()
            .all(|(place, km)| whole.at(place) == km)
    );
}

#[test]
fn a_shore_outside_the_file_is_flagged() {
    let workspace = coast(0.05);
    let results = workspace.run("out", &[]);
    let quality = results.raster("resource/quality");
    assert_eq!(
        [(-91.0, 13.5), (-91.0, 10.5), (-93.9, 13.0)].map(|place| quality.at(place)),
        [Some(0.0), Some(2.0), Some(2.0)]
    );
    assert!(results.warns_of("the true shore may lie outside"));
}

#[test]
fn a_spit_one_cell_wide_bars_a_route_and_a_channel_as_wide_carries_it() {
    const STEP: f64 = 1.0 / 240.0;
    let workspace = Workspace::new();
    workspace.write(
        "p.toml",
        "version = 1\ninputs = { bathymetry = 'relief.nc', ports = 'ports.csv' }",
    );

    // The spit runs south from the coast to 0.2° N, and lies in turn at the side and in the middle
    // of a block of the routing grid.
    for (column, has_channel) in [
        (120.0, false),
        (122.0, false),
        (125.0, false),
        (122.0, true),
    ] {
        let spit = (column + 0.5) * STEP;
        let channel = 0.7 + STEP / 2.0;
        let is_on = |degrees: f64, line: f64| (degrees - line).abs() < STEP / 2.0;
        write_relief(&workspace, Mesh([0.0, 0.0, 1.0, 1.0], STEP), |lon, lat| {
            let is_spit = is_on(lon, spit) && lat > 0.2 && !(has_channel && is_on(lat, channel));
            if lat > 0.9 || is_spit { 5.0 } else { -30.0 }
        });
        let port = (spit + STEP, 0.85);
        workspace.write("ports.csv", format!("lon,lat\n{},{}\n", port.0, port.1));
        let bend = (spit, if has_channel { channel } else { 0.2 });
        for (place, km) in workspace
            .run("out", &[])
            .raster("resource/distance_to_port")
            .valid()
        {
            let is_behind = place.0 < spit && place.1 > 0.6;
            if is_behind || place.0 > spit {
                let way = if is_behind {
                    vec![port, bend, place]
                } else {
                    vec![port, place]
                };
                let expected: f64 = way.windows(2).map(|leg| geodesic_km(leg[0], leg[1])).sum();
                // A bend lies in the middle of a block of 2.8 km.
                assert!(
                    (km - expected).abs() < if is_behind { 5.6 } else { 0.01 },
                    "{place:?}: {km}, not {expected}"
                );
            }
        }
    }
}

#[test]
fn a_port_in_a_harbour_that_the_coastline_closes_still_serves_the_sea() {
    let workspace = coast(0.025);
    let mut land = square(-95.0, 13.8, -87.0, 16.0);
    land["coordinates"]
        .as_array_mut()
        .unwrap()
        .push(square(-91.05, 13.85, -90.95, 13.95)["coordinates"][0].clone());
    workspace.write("land.geojson", layer(&[("land", land)]));
    workspace.write("ports.csv", "lon,lat\n-91,13.9\n");
    let site = workspace.site(
        (-91.0125, 13.0125),
        &["inputs.coastline=land.geojson", "inputs.ports=ports.csv"],
    );
    let km = site["resource"]["distance_to_port_km"].as_f64().unwrap();
    assert_relative(km, geodesic_km((-91.0, 13.9), (-91.0125, 13.0125)), 1e-3);
}

#[test]
fn land_that_the_coastline_leaves_out_is_flagged() {
    let workspace = coast(0.05);
    workspace.write(
        "land.geojson",
        layer(&[("ours", square(-92.0, 14.0, -90.0, 15.0))]),
    );
    let quality = workspace
        .run("out", &["inputs.coastline=land.geojson"])
        .raster("resource/quality");
    assert_eq!(
        [(-91.0, 13.5), (-92.6, 13.9)].map(|place| quality.at(place)),
        [Some(0.0), Some(2.0)]
    );
}

#[test]
fn an_island_that_the_bathymetry_lacks_draws_a_warning() {
    let workspace = coast(0.05);
    let mut zone = square(-93.0, 11.0, -89.0, 13.5);
    zone["coordinates"]
        .as_array_mut()
        .unwrap()
        .push(square(-91.1, 11.9, -90.9, 12.1)["coordinates"][0].clone());
    workspace.write(
        "zone.geojson",
        layer(&[("zone", zone), ("whole", square(-94.0, 10.0, -93.5, 11.0))]),
    );
    assert!(
        workspace
            .run("out", &["region.boundary=zone.geojson"])
            .warns_of("If they are islands")
    );

    let without = "region.boundary={ path = 'zone.geojson', where = \"name = 'whole'\" }";
    assert!(
        !workspace
            .run("out", &[without])
            .warns_of("If they are islands")
    );
}

#[test]
fn a_plant_on_land_keeps_within_its_distance_of_the_grid() {
    let workspace = coast(0.05);
    let point = (-91.0, 14.5);
    workspace.write("grid.csv", "lon,lat\n-91,14.5\n");
    let plant = "\
        plants.inland={ model = 'wind', turbine = 'iea_3p4mw', \
        max_distance_to_grid_km = 40, max_depth_m = 9 }";
    // The made-up land lies on real lakes.
    let set = [plant, "inputs.grid_points=grid.csv", "inputs.lakes=false"];
    let results = workspace.run("out", &set);

    for (place, code) in results
        .raster("inland/feasibility")
        .valid()
        .filter(|(place, _)| place.1 > 14.0)
    {
        assert_eq!(
            code,
            if geodesic_km(place, point) <= 40.0 {
                1.0
            } else {
                7.0
            },
            "{place:?}"
        );
    }

    assert!(results.warns_of("`max_depth_m` does not apply"));
    assert!(
        workspace
            .run("out", &[plant])
            .warns_of("`max_distance_to_grid_km` is not tested")
    );
}

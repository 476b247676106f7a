//! Regions, exclusions and the minimum area of a patch.

use serde_json::{Value, json};

use crate::fixtures::{Mesh, coast, write_grid, write_relief};
use crate::harness::{Outcome, Workspace, assert_relative, geodesic_km, real};

pub fn square(west: f64, south: f64, east: f64, north: f64) -> Value {
    let ring = [
        [west, south],
        [east, south],
        [east, north],
        [west, north],
        [west, south],
    ];
    json!({ "type": "Polygon", "coordinates": [ring] })
}

/// Writes named geometries as a GeoJSON feature collection.
pub fn layer(features: &[(&str, Value)]) -> String {
    let mut collection = Vec::new();
    for (name, geometry) in features {
        collection.push(json!({
            "type": "Feature",
            "properties": { "name": name },
            "geometry": geometry,
        }));
    }

    json!({ "type": "FeatureCollection", "features": collection }).to_string()
}

/// The area between two meridians and two parallels of WGS 84, by Karney's method.
pub fn box_km2(west: f64, south: f64, east: f64, north: f64) -> f64 {
    let along = |from: f64, to: f64, lat: f64| {
        (0..=100).map(move |at| (from + (to - from) * f64::from(at) / 100.0, lat))
    };
    let outline = geo::Polygon::new(
        along(west, east, south)
            .chain(along(east, west, north))
            .collect(),
        Vec::new(),
    );
    geo::GeodesicArea::geodesic_area_unsigned(&outline) / 1e6
}

#[test]
fn a_boundary_has_its_true_area_in_every_grid_and_crs() {
    let workspace = coast(0.05);
    workspace.write(
        "zones.geojson",
        layer(&[
            ("ours", square(-93.0, 11.0, -89.0, 13.5)),
            ("theirs", square(-94.0, 10.0, -93.0, 15.0)),
        ]),
    );
    Outcome::of(&mut workspace.program(
        "ogr2ogr",
        &[
            "-t_srs",
            "EPSG:32615",
            "-segmentize",
            "0.05",
            "utm.shp.zip",
            "zones.geojson",
        ],
    ))
    .succeeds();
    let boundary = r#"region.boundary={ path = "utm.shp.zip", where = "name = 'ours'" }"#;
    let grids: [&[&str]; 3] = [
        &[],
        &["region.resolution_deg=0.25"],
        &["region.crs=EPSG:6372", "region.resolution_m=3000"],
    ];

    for grid in grids {
        let results = workspace.run("out", &[&[boundary], grid].concat());
        assert_relative(
            results.summary()["region_km2"].as_f64().unwrap(),
            box_km2(-93.0, 11.0, -89.0, 13.5),
            1e-3,
        );
    }

    // The last is projected: its corners are outside, and its cells are where PROJ puts them.
    let results = workspace.run("out", &[&[boundary], grids[2]].concat());
    assert_eq!(results.raster("otec/feasibility").values[0], None);

    let located = [
        "-valonly",
        "-wgs84",
        "out/resource/depth.tif",
        "-90.5",
        "12.5",
    ];
    let depth: f64 = Outcome::of(&mut workspace.program("gdallocationinfo", &located))
        .succeeds()
        .out
        .trim()
        .parse()
        .unwrap();
    assert!((depth - 1500.0).abs() < 50.0, "{depth}");
    assert_eq!(
        workspace.site((-90.5, 12.5), &[&[boundary], grids[2]].concat())["resource"]["depth_m"],
        depth
    );
}

#[test]
#[ignore = "needs real files"]
fn the_mexican_zone_measures_what_its_source_says() {
    let workspace = Workspace::new();
    let zone = real("data/vectors/mexico_fishing_regions.gpkg");
    let relief = crate::harness::project("grids/etopo5.nc");
    workspace.write(
        "p.toml",
        format!("version = 1\nregion.boundary = {zone:?}\ninputs.bathymetry = {relief:?}"),
    );

    for grid in [
        &[][..],
        &["region.crs=EPSG:6372", "region.resolution_m=5000"],
    ] {
        let km2 = workspace.run("out", grid).summary()["region_km2"]
            .as_f64()
            .unwrap();
        println!("{grid:?}: {km2:.0} km²");
        assert_relative(km2, 3_186_975.0, 0.01);
    }
}

#[test]
fn buffers_are_true_distances_and_reach_in_from_outside() {
    let workspace = coast(0.025);
    let wreck = (-91.0, 12.0);
    let beacon = (-87.9, 12.5);
    workspace.write(
        "points.csv",
        format!("Latitud;Longitud\n{};{}\n12,5;-87,9\n", wreck.1, wreck.0),
    );
    workspace.write(
        "lane.geojson",
        layer(&[(
            "lane",
            json!({ "type": "LineString", "coordinates": [[-93.0, 9.0], [-93.0, 16.0]] }),
        )]),
    );
    workspace.write(
        "park.geojson",
        layer(&[("park", square(-90.0, 11.5, -89.5, 12.0))]),
    );
    let rules = "\
        exclude=[{ path = 'points.csv', buffer_km = 30 }, { path = 'lane.geojson', \
        buffer_km = 10, plants = ['otec'] }, { name = 'Park', path = 'park.geojson' }]";
    let plain = workspace.run("plain", &[]);
    let results = workspace.run("out", &[rules]);
    let before = plain.raster("otec/feasibility");
    let after = results.raster("otec/feasibility");

    for ((lon, lat), code) in after.valid() {
        let past_buffer = [
            geodesic_km((lon, lat), wreck).min(geodesic_km((lon, lat), beacon)) - 30.0,
            geodesic_km((lon, lat), (-93.0, lat)) - 10.0,
        ];
        let expected = match before.at((lon, lat)).unwrap() {
            earlier if (2.0..10.0).contains(&earlier) => earlier,
            _ if past_buffer.iter().any(|km| km.abs() < 0.02) => continue,
            _ if past_buffer[0] < 0.0 => 100.0,
            _ if past_buffer[1] < 0.0 => 101.0,
            _ if (-90.0..-89.5).contains(&lon) && (11.5..12.0).contains(&lat) => 102.0,
            earlier => earlier,
        };
        assert_eq!(code, expected, "{lon}, {lat}");
    }

    assert_eq!(after.at((-88.01, 12.5)), Some(100.0));
    assert!(
        results
            .raster("wind/feasibility")
            .valid()
            .all(|(_, code)| code != 101.0)
    );

    let park = &results.summary()["plants"]["otec"]["reasons"]["102"];
    assert_eq!(park["name"], "Park");
    assert_relative(
        park["km2"].as_f64().unwrap(),
        box_km2(-90.0, 11.5, -89.5, 12.0),
        1e-4,
    );
    assert_eq!(
        workspace.site((-89.7, 11.7), &[rules])["plants"]["otec"]["reason"],
        "Park"
    );
}

#[test]
fn a_raster_excludes_by_value_or_range_and_its_edge_is_no_licence() {
    let workspace = coast(0.05);
    write_grid(
        &workspace,
        "use.nc",
        Mesh([-94.0, 10.0, -91.0, 15.0], 0.5),
        &[],
        &[],
        &[("class", "1", &|lon, _, _, _| (lon + 94.0).floor())],
    );
    let codes = |rule: &str| {
        let results = workspace.run(
            "out",
            &[&format!("exclude=[{{ path = 'use.nc', {rule} }}]")],
        );
        assert!(results.warns_of("does not cover 50 % of the region"));
        [-93.5, -92.5, -91.5, -90.5]
            .map(|lon| results.raster("otec/feasibility").at((lon, 12.5)).unwrap())
    };
    assert_eq!(codes("values = [0, 2]"), [100.0, 1.0, 100.0, 5.0]);
    assert_eq!(
        codes("range = [0.5, 1.5], uncovered = 'allow'"),
        [1.0, 100.0, 1.0, 1.0]
    );
}

#[test]
fn specks_are_dropped_whatever_cuts_a_patch() {
    let workspace = coast(0.0125);

    // Two deep patches lie in shallow water, of about 120 and 1900 km². The larger lies across a
    // corner of four tiles.
    let is_deep = |lon: f64, lat: f64| {
        ((lon + 93.0).abs() < 0.05 && (lat - 13.0).abs() < 0.05)
            || ((lon + 90.8).abs() < 0.2 && (lat - 11.8).abs() < 0.2)
    };
    write_relief(
        &workspace,
        Mesh(crate::fixtures::BOX, 0.0125),
        |lon, lat| {
            if lat > 14.0 {
                50.0
            } else if is_deep(lon, lat) {
                -1500.0
            } else {
                -20.0
            }
        },
    );
    let rule = "plants.otec.min_area_km2=1500";
    let results = workspace.run("out", &[rule]);
    assert!(
        results
            .raster("otec/feasibility")
            .valid()
            .all(|((lon, lat), code)| !is_deep(lon, lat)
                || code == if lon < -92.0 { 12.0 } else { 1.0 })
    );
    assert_relative(
        results.summary()["plants"]["otec"]["reasons"]["12"]["km2"]
            .as_f64()
            .unwrap(),
        box_km2(-93.05, 12.95, -92.95, 13.05),
        1e-4,
    );
    assert_eq!(results.raster("otec/lcoe").at((-93.0, 13.0)), None);
    assert_eq!(
        workspace.site((-93.01, 13.01), &[rule])["plants"]["otec"]["reason_code"],
        12
    );

    let corner = workspace.run("corner", &[rule, "region.bbox=[-90.7, 11.9, -90.0, 12.5]"]);
    assert_eq!(
        corner.raster("otec/feasibility").at((-90.65, 11.95)),
        Some(1.0)
    );
}

#[test]
fn a_projected_raster_excludes_pixel_for_pixel_and_not_past_its_corners() {
    let workspace = coast(0.05);
    let west = 3_500_000.0;
    let north = 220_000.0;
    let side = 40;
    let is_set = |at: usize| (at * at / 7).is_multiple_of(2);
    let values: Vec<&str> = (0..side * side)
        .map(|at| if is_set(at) { "1" } else { "0" })
        .collect();
    let header = format!(
        "ncols {side}\n\
         nrows {side}\n\
         xllcorner {west}\n\
         yllcorner {}\n\
         cellsize 4000\n",
        north - 160_000.0
    );
    workspace.write(
        "mask.asc",
        header
            + &values
                .chunks(side)
                .map(|row| row.join(" ") + "\n")
                .collect::<String>(),
    );
    Outcome::of(&mut workspace.program(
        "gdal_translate",
        &["-a_srs", "EPSG:6372", "mask.asc", "mask.tif"],
    ))
    .succeeds();
    let grid = ["region.crs=EPSG:6372", "region.resolution_m=4000"];
    let before = workspace.run("plain", &grid).raster("otec/feasibility");
    let after = workspace
        .run(
            "out",
            &[grid[0], grid[1], "exclude=[{ path = 'mask.tif' }]"],
        )
        .raster("otec/feasibility");
    let mut seen = std::collections::BTreeSet::new();
    for ((x, y), code) in after
        .valid()
        .filter(|(place, _)| before.at(*place) == Some(1.0))
    {
        let [column, row] = [x - west, north - y].map(|metres| (metres / 4000.0).floor());
        let is_on = [column, row]
            .iter()
            .all(|index| (0.0..side as f64).contains(index));
        let expected = if !is_on {
            5.0
        } else if is_set(row as usize * side + column as usize) {
            100.0
        } else {
            1.0
        };
        assert_eq!(code, expected, "{x}, {y}");
        seen.insert(code as u8);
    }

    assert_eq!(seen.len(), 3);

    workspace
        .try_run(
            "out",
            &["exclude=[{ path = 'mask.tif', values = [555624307] }]"],
        )
        .is_refused(&["neighbours"]);
}

#[test]
fn a_thin_patch_is_followed_past_the_box_and_a_swapped_box_is_refused() {
    let workspace = coast(0.0125);

    // The strip is one cell wide, and measures about 900 km².
    let elevation = |_, lat: f64| {
        if lat > 14.0 {
            50.0
        } else if (13.0..13.0125).contains(&lat) {
            -1500.0
        } else {
            -20.0
        }
    };
    write_relief(&workspace, Mesh(crate::fixtures::BOX, 0.0125), elevation);
    let end = workspace.run(
        "out",
        &[
            "plants.otec.min_area_km2=800",
            "region.bbox=[-94, 12.9, -93.8, 13.1]",
        ],
    );
    assert_eq!(
        end.raster("otec/feasibility").at((-93.9, 13.005)),
        Some(1.0)
    );

    workspace
        .try_run("out", &["region.bbox=[-89, 11, -92, 13]"])
        .is_refused(&["west is beyond east"]);
}

//! Exclusions remove what they stand for.

use std::f64::consts::PI;

use serde_json::{Value, json};

use crate::fixtures::{Mesh, write_relief};
use crate::harness::{Results, Workspace, geodesic_km};
use crate::inputs::writer::write_tiff;

/// The reason for a cell of the first exclusion.
const EXCLUDED: f64 = 100.0;

/// A sea of 0.05° cells, from which one feature is excluded.
fn sea_without(geometry: Value, properties: Value) -> Workspace {
    let workspace = Workspace::new();
    write_relief(
        &workspace,
        Mesh([-93.0, 12.0, -90.0, 14.0], 0.05),
        |_, lat| if lat < 13.95 { -100.0 } else { 50.0 },
    );
    workspace.write("waves.csv", "hs_m,te_s\n2,10\n3,9\n");
    let feature = json!({ "type": "Feature", "geometry": geometry, "properties": properties });
    let layer = json!({ "type": "FeatureCollection", "features": [feature] });
    workspace.write("areas.geojson", layer.to_string());
    workspace.write(
        "p.toml",
        "version = 1\n\
         [inputs]\nbathymetry = 'relief.nc'\nwaves = 'waves.csv'\n\
         [plants.wave]\nmodel = 'wave'\nmax_distance_km = 500\nmax_depth_m = 500\n\
         [[exclude]]\npath = 'areas.geojson'\n",
    );
    workspace
}

fn shape(kind: &str, coordinates: Value) -> Workspace {
    sea_without(
        json!({ "type": kind, "coordinates": coordinates }),
        json!({}),
    )
}

fn run_with(workspace: &Workspace, key: &str) -> Results {
    let rule = format!("exclude=[{{ path = 'areas.geojson', {key} }}]");
    workspace.run("out", &[&rule])
}

/// The centres of the excluded cells, in thousandths of a degree.
fn excluded(results: &Results) -> Vec<[i64; 2]> {
    let map = results.raster("wave/feasibility");
    let cells = map.valid().filter(|&(_, code)| code == EXCLUDED);
    cells
        .map(|((lon, lat), _)| [lon, lat].map(|degrees| (1000.0 * degrees).round() as i64))
        .collect()
}

fn excludes(results: &Results, place: (f64, f64)) -> bool {
    results.raster("wave/feasibility").at(place) == Some(EXCLUDED)
}

#[track_caller]
fn assert_circles(results: &Results, centres: &[(f64, f64)], area_km2: f64) {
    let radius_km = (area_km2 / PI).sqrt();
    for (place, code) in results.raster("wave/feasibility").valid() {
        let distances = centres.iter().map(|&centre| geodesic_km(place, centre));
        let past_km = distances.fold(f64::INFINITY, f64::min) - radius_km;
        if past_km.abs() > 0.05 {
            assert_eq!(code == EXCLUDED, past_km < 0.0, "{place:?}");
        }
    }
}

#[test]
fn a_point_with_a_reported_area_excludes_a_circle_of_that_area() {
    let point = json!({ "type": "MultiPoint", "coordinates": [[-91.475, 13.275]] });
    let workspace = sea_without(point, json!({ "REP_AREA": 5000.0 }));
    let results = workspace.run("out", &[]);
    assert_circles(&results, &[(-91.475, 13.275)], 5000.0);
    assert!(results.warns_of("1 point(s) report an area, of 5000 km²"));

    let widened_km2 = PI * ((5000.0 / PI).sqrt() + 10.0).powi(2);
    let buffered = run_with(&workspace, "buffer_km = 10");
    assert_circles(&buffered, &[(-91.475, 13.275)], widened_km2);
}

#[test]
fn an_area_is_read_in_the_unit_that_its_field_names_or_draws_a_warning() {
    let point = json!({ "type": "Point", "coordinates": [-91.475, 13.275] });
    for properties in [
        json!({ "Superficie (ha)": "500,000.0" }),
        json!({ "REP_AREA": "5000,0" }),
        json!({ "AREA_M2": 5e9 }),
        json!({ "GIS_ACRES": 1_235_527 }),
        json!({ "radius_km": 39.894 }),
        json!({ "Extensión (ha)": 500_000 }),
        json!({ "Area (sq mi)": 1930.51 }),
        json!({ "Square kilometres": 5000 }),
        json!({ "diameter_km": 79.788 }),
        json!({ "buffer_km": 39.894 }),
        json!({ "Buffer (m)": 10_000, "radius_km": 29.894 }),
    ] {
        let workspace = sea_without(point.clone(), properties);
        let results = workspace.run("out", &[]);
        assert_circles(&results, &[(-91.475, 13.275)], 5000.0);
    }
    for properties in [
        json!({ "AREA": 5000 }),
        json!({ "REP_AREA": "5,000" }),
        json!({ "Diameter": 80 }),
        json!({ "core_area_km2": 5000 }),
    ] {
        let workspace = sea_without(point.clone(), properties);
        let results = workspace.run("out", &[]);
        assert!(results.warns_of("Name the field `area_km2`"));
    }
}

#[test]
fn the_points_of_one_site_share_its_area_even_from_outside_the_region() {
    let points = json!({ "type": "MultiPoint", "coordinates": [[-92.0, 13.0], [-89.8, 13.0]] });
    let workspace = sea_without(points, json!({ "REP_AREA": 0, "REP_M_AREA": "12000" }));
    let results = workspace.run("out", &[]);
    assert_circles(&results, &[(-92.0, 13.0), (-89.8, 13.0)], 6000.0);
    assert!(excludes(&results, (-90.02, 13.02)));
}

#[test]
fn a_corridor_between_the_centres_takes_the_cells_that_it_touches() {
    let ring = [
        [-92.9, 13.005],
        [-90.1, 13.005],
        [-90.1, 13.02],
        [-92.9, 13.02],
        [-92.9, 13.005],
    ];
    let workspace = shape("Polygon", json!([ring]));
    let results = workspace.run("out", &[]);
    let cells = excluded(&results);
    for column in 0..56 {
        assert!(cells.contains(&[-92_875 + 50 * column, 13_025]));
    }
    assert!(cells.iter().all(|&[_, lat]| lat == 13_025));
    assert!(results.warns_of("1 feature(s) are in whole or in part thinner"));

    let buffered = run_with(&workspace, "buffer_km = 0.1");
    assert!(buffered.warns_of("to which the buffer adds"));
    assert!(!buffered.warns_of("its buffer is narrower"));
}

fn square(west: f64, south: f64, side: f64) -> Value {
    let [east, north] = [west + side, south + side];
    json!([[
        [west, south],
        [east, south],
        [east, north],
        [west, north],
        [west, south]
    ]])
}

#[test]
fn a_small_polygon_takes_one_cell_and_a_speck_beside_a_taken_cell_none() {
    let parts = json!([
        square(-92.0, 13.0, 0.1),
        // One speck lies beside the four cells of that square, and one beside the next part.
        square(-91.89, 13.01, 0.005),
        square(-91.002, 13.002, 0.02),
        square(-91.04, 13.01, 0.005),
        // These two are alone, and share a cell.
        square(-90.49, 13.01, 0.005),
        square(-90.46, 13.04, 0.005),
    ]);
    let workspace = shape("MultiPolygon", parts);
    let whole = workspace.run("out", &[]);
    let cells = excluded(&whole);
    assert_eq!(cells.len(), 6);
    assert!(cells.contains(&[-90_975, 13_025]) && cells.contains(&[-90_475, 13_025]));

    // At 13° N a square degree has 12,000 km². The parts have 0.0105 of them, and the cells 0.015.
    assert!(whole.warns_of("1 feature(s)"));
    assert!(whole.warns_of("cover 126"));
    assert!(whole.warns_of("take 180"));

    // The larger parts lie outside this box, and still stand for the specks.
    let part = workspace.run("part", &["region.bbox=[-91.9, 12.6, -91.0, 13.4]"]);
    assert!(excluded(&part).is_empty());

    let projected = ["region.crs='EPSG:32615'", "region.resolution_m=5000"];
    let projected = workspace.run("utm", &projected);
    let map = projected.raster("wave/feasibility");
    let count = map.valid().filter(|&(_, code)| code == EXCLUDED).count();
    assert!((6..=12).contains(&count), "{count}");
}

#[test]
fn a_thin_arm_of_a_wide_polygon_is_excluded_in_any_box() {
    let ring = [
        [-92.8, 12.5],
        [-92.3, 12.5],
        [-92.3, 12.705],
        [-90.5, 13.605],
        [-90.5, 13.615],
        [-92.3, 12.715],
        [-92.3, 13.0],
        [-92.8, 13.0],
        [-92.8, 12.5],
    ];
    let workspace = shape("Polygon", json!([ring]));
    let whole = workspace.run("out", &[]);
    for step in 4..36 {
        let along = 0.05 * f64::from(step);
        assert!(excludes(&whole, (-92.29 + along, 12.715 + along / 2.0)));
    }
    // The wide part takes no cell beside it.
    assert!(!excludes(&whole, (-92.525, 12.475)));
    assert!(!excludes(&whole, (-92.825, 12.725)));

    let part = workspace.run("part", &["region.bbox=[-92.25, 12.6, -91.0, 13.2]"]);
    let whole_map = whole.raster("wave/feasibility");
    for (place, code) in part.raster("wave/feasibility").valid() {
        assert_eq!(Some(code), whole_map.at(place), "{place:?}");
    }
}

#[test]
fn a_closed_line_excludes_its_inside_however_it_is_drawn() {
    let [a, b, c, d] = [[-92.0, 12.5], [-91.0, 12.5], [-91.0, 13.5], [-92.0, 13.5]];
    for lines in [
        json!([[a, b, c, d, a]]),
        json!([[a, b, c, d, [-92.0, 12.501]]]),
        json!([[a, b], [c, d, a], [c, b]]),
        json!([[a, b, c], [[-91.00002, 13.5], d, [-92.0, 12.50003]]]),
        json!([[[-92.1, 12.5], b, c, d, [-92.0, 12.4]]]),
    ] {
        let workspace = shape("MultiLineString", lines);
        let results = workspace.run("out", &[]);
        assert!(excludes(&results, (-91.51, 13.01)));
        assert!(results.warns_of("closed_lines = \"line\""));

        let hollow = run_with(&workspace, "closed_lines = 'line'");
        assert!(!excludes(&hollow, (-91.51, 13.01)));
        assert!(excludes(&hollow, (-91.51, 12.51)));
    }

    let open = shape("LineString", json!([a, b, c, d]));
    assert!(!excludes(&open.run("out", &[]), (-91.51, 13.01)));
}

#[test]
fn every_face_of_a_network_is_excluded_on_request_and_else_draws_a_warning() {
    let [a, b, c, d] = [[-92.0, 12.5], [-91.0, 12.5], [-91.0, 13.5], [-92.0, 13.5]];
    let [south, north] = [[-91.5, 12.5], [-91.5, 13.5]];
    for lines in [
        json!([[south, a, d, north], [south, b, c, north], [south, north]]),
        json!([[south, a, d, north, south], [south, b, c, north]]),
        // This one stops a few metres short of the middles of two sides.
        json!([
            [a, [-91.6, 12.5], [-91.6, 13.5], d, a],
            [[-91.59997, 12.6], b, c, [-91.59997, 13.4]]
        ]),
        json!([
            [[-92.4, 12.5], [-90.6, 12.5]],
            [[-92.4, 13.5], [-90.6, 13.5]],
            [[-92.0, 12.2], [-92.0, 13.8]],
            [[-91.0, 12.2], [-91.0, 13.8]]
        ]),
    ] {
        let workspace = shape("MultiLineString", lines);
        assert!(
            workspace
                .run("out", &[])
                .warns_of("closed_lines = \"area\"")
        );

        let filled = run_with(&workspace, "closed_lines = 'area'");
        assert!(excludes(&filled, (-91.76, 13.01)) && excludes(&filled, (-91.26, 13.01)));
        assert!(!excludes(&filled, (-92.26, 13.01)));
        assert!(!filled.warns_of("closed_lines"));
    }
}

#[test]
fn open_lines_and_bare_points_say_that_they_exclude_no_area() {
    let to_shore = json!([[-92.0, 14.0], [-92.0, 13.0], [-91.0, 13.0], [-91.0, 14.0]]);
    let workspace = shape("LineString", to_shore);
    let warning = "only the cells that they cross";
    assert!(workspace.run("out", &[]).warns_of(warning));
    assert!(run_with(&workspace, "closed_lines = 'area'").warns_of(warning));
    assert!(!run_with(&workspace, "closed_lines = 'line'").warns_of(warning));
    assert!(!run_with(&workspace, "buffer_km = 5").warns_of(warning));

    workspace.write("a.csv", "vertex,lon,lat\n1,-92,13\n2,-91,13\n3,-91,13.5\n");
    let bare = workspace.run("out", &["exclude=[{ path = 'a.csv' }]"]);
    assert!(bare.warns_of("3 point(s) have no area"));
    let buffered = workspace.run("out", &["exclude=[{ path = 'a.csv', buffer_km = 5 }]"]);
    assert!(buffered.warns_of("the corners of an area"));

    let cable = json!({ "type": "LineString", "coordinates": [[-92, 13], [-91, 13]] });
    let workspace = sea_without(cable, json!({ "buffer_km": 10 }));
    assert!(workspace.run("out", &[]).warns_of("widens only points"));
}

#[test]
fn a_column_of_wkt_is_read_as_the_shapes_that_it_holds() {
    let workspace = shape("Polygon", square(-92.0, 13.0, 0.5));
    let expected = excluded(&workspace.run("out", &[]));
    assert_eq!(expected.len(), 10 * 10);

    let ring = "-92 13, -91.5 13, -91.5 13.5, -92 13.5, -92 13";
    let with_heights = "-92 13 0, -91.5 13 0, -91.5 13.5 0, -92 13.5 0, -92 13 0";
    let rule = ["exclude=[{ path = 'a.csv' }]"];
    for table in [
        format!("name,WKT\nA,\"POLYGON (({ring}))\"\n"),
        format!("name;geometry\nA;MultiPolygon Z ((({with_heights})))\n"),
        format!("lon,lat,shape\n-91.75,13.25,\"SRID=4326;POLYGON(({ring}))\"\n"),
    ] {
        workspace.write("a.csv", &table);
        assert_eq!(excluded(&workspace.run("out", &rule)), expected, "{table}");
    }

    workspace.write("a.csv", format!("name,WKT\nA,\"LINESTRING ({ring})\"\n"));
    assert!(excludes(&workspace.run("out", &rule), (-91.76, 13.26)));
    workspace.write("a.csv", "name,WKT\nA,\"POLYGON ((-92 13, -91.5\"\n");
    workspace.try_run("out", &rule).is_refused(&["cut short"]);
}

#[test]
fn a_buffer_never_removes_less_than_none() {
    let speck = [
        [-91.01, 13.0],
        [-91.0, 13.0],
        [-91.0, 13.01],
        [-91.01, 13.0],
    ];
    let parts = json!([
        { "type": "Point", "coordinates": [-92.501, 13.501] },
        { "type": "LineString", "coordinates": [[-92.9, 12.501], [-90.1, 12.501]] },
        { "type": "Polygon", "coordinates": [speck] },
    ]);
    let collection = json!({ "type": "GeometryCollection", "geometries": parts });
    let workspace = sea_without(collection, json!({}));

    let mut before = excluded(&workspace.run("out", &[]));
    assert!(before.contains(&[-91_025, 13_025]));
    for buffer_km in [0.5, 3.0, 4.0, 8.0] {
        let after = excluded(&run_with(&workspace, &format!("buffer_km = {buffer_km}")));
        assert!(
            before.iter().all(|cell| after.contains(cell)),
            "{buffer_km}"
        );
        before = after;
    }
}

#[test]
fn an_undeclared_mark_in_a_raster_excludes_nothing_in_silence() {
    let workspace = shape("Point", json!([-91.0, 13.0]));
    let mesh = Mesh([-93.0, 12.0, -90.0, 14.0], 0.05);
    for mark in [-999.0, -32768.0] {
        write_tiff(&workspace, "parks.tif", mesh, |lon, lat| {
            if lon < -92.0 {
                mark
            } else {
                f64::from(lon > -90.5 && lat < 12.5)
            }
        });
        let remedy = format!("missing_value = {mark:?}");
        let refused = workspace.try_run("out", &["exclude=[{ path = 'parks.tif' }]"]);
        refused.is_refused(&[&remedy]);

        let mended = format!("exclude=[{{ path = 'parks.tif', {remedy} }}]");
        assert_eq!(excluded(&workspace.run("out", &[&mended])).len(), 10 * 10);
    }
}

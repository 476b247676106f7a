//! Candidate areas.

use std::collections::HashSet;

use gdal::vector::LayerAccess;
use geo::{BoundingRect, Contains, GeodesicArea, Geometry, Point};

use crate::fixtures::{Mesh, coast, write_grid, write_relief};
use crate::harness::{
    Outcome, Results, Row, Workspace, assert_relative, geodesic_km, number, project,
};
use crate::siting::{layer, square};

/// One row of `areas.csv`, with its shape in `areas.gpkg`.
struct Area {
    row: Row,
    shape: Geometry,
}

/// Reads the areas, and asserts that each is valid, holds its own point and has its stated size.
#[track_caller]
fn areas(results: &Results) -> Vec<Area> {
    let rows = results.table("areas.csv");
    let package = gdal::Dataset::open(results.0.join("areas.gpkg")).unwrap();
    let mut layer = package.layer_by_name("areas").unwrap();
    assert_eq!(layer.feature_count() as usize, rows.len());

    let mut areas = Vec::new();
    for (row, feature) in rows.into_iter().zip(layer.features()) {
        let geometry = feature.geometry().unwrap();
        assert!(geometry.is_valid(), "{row:?}");
        let shape = geometry.to_geo().unwrap();
        let point = |turn: f64| Point::new(number(&row, "lon") + turn, number(&row, "lat"));
        let turns = [0.0, 360.0, -360.0];
        assert!(turns.iter().any(|&turn| shape.contains(&point(turn))));
        let km2 = shape.geodesic_area_unsigned() / 1e6;
        assert_relative(number(&row, "area_km2"), km2, 1e-3);
        areas.push(Area { row, shape });
    }
    areas
}

fn of_plant<'a>(areas: &'a [Area], plant: &str) -> Vec<&'a Area> {
    let all = areas.iter();
    all.filter(|area| area.row["plant"] == plant).collect()
}

fn names(results: &Results) -> Vec<String> {
    let rows = results.table("areas.csv");
    rows.iter().map(|row| row["name"].clone()).collect()
}

/// A wind farm under an even wind, over a relief in `mesh`.
fn windy(mesh: Mesh, elevation_m: impl Fn(f64, f64) -> f64) -> Workspace {
    let workspace = Workspace::new();
    write_relief(&workspace, mesh, elevation_m);

    let Mesh([west, south, east, north], _) = mesh;
    let wide = Mesh([west - 1.0, south - 1.0, east + 1.0, north + 1.0], 1.0);
    let hours: Vec<f64> = (0..365).map(|day| f64::from(24 * day)).collect();
    let eastward = |_, _, _, step: usize| 9.0 + 4.0 * (0.7 * step as f64).sin();
    let variables: [crate::fixtures::Variable; 2] = [
        ("u100", "m s-1", &eastward),
        ("v100", "m s-1", &|_, _, _, _| 1.0),
    ];
    write_grid(&workspace, "wind.nc", wide, &[], &hours, &variables);
    workspace.write(
        "p.toml",
        "version = 1\n\
         inputs = { bathymetry = 'relief.nc', wind = 'wind.nc' }\n\
         plants.wind = { model = 'wind', turbine = 'iea_15mw' }\n",
    );
    workspace
}

#[test]
fn areas_agree_with_the_rasters_and_the_totals() {
    let workspace = coast(0.04);
    let results = workspace.run("out", &["plants.otec.layers=['energy_density']"]);
    let all = areas(&results);
    let sites = results.table("sites.csv");
    assert!(results.text("areas.csv").starts_with("plant,rank,name,"));

    for plant in ["otec", "wave", "wind"] {
        let areas = of_plant(&all, plant);
        assert!(areas.len() >= 5, "{plant}");
        let costs = results.raster(&format!("{plant}/lcoe"));
        let site = sites.iter().find(|site| site["plant"] == plant).unwrap();

        let mut used = HashSet::new();
        for (rank, Area { row, shape }) in (1..).zip(&areas) {
            let bounds = shape.bounding_rect().unwrap();
            let mut held = Vec::new();
            for (index, (place, cost)) in costs.cells().enumerate() {
                if bounds.contains(&Point::from(place)) && shape.contains(&Point::from(place)) {
                    assert!(used.insert(index));
                    held.push(cost.expect("the cell is feasible"));
                }
            }
            held.sort_by(f64::total_cmp);

            assert!(held.len() >= 4);
            assert_eq!(number(row, "rank"), f64::from(rank));
            assert_eq!(number(row, "min_lcoe_usd_per_mwh") as f32, held[0] as f32);
            let dearest = held[held.len() - 1];
            assert_eq!(number(row, "max_lcoe_usd_per_mwh") as f32, dearest as f32);
        }

        let column = |name| areas.iter().map(move |area| number(&area.row, name));
        assert!(column("median_lcoe_usd_per_mwh").is_sorted());
        let totals = &results.summary()["plants"][plant];
        for name in ["capacity_gw", "energy_twh_per_year"] {
            assert!(column(name).sum::<f64>() <= totals[name].as_f64().unwrap());
        }
        if plant == "wind" {
            assert!(column("capacity_gw").all(|gw| 1e6 * gw >= number(site, "capacity_kw")));
        }
    }

    let Area { row, shape } = of_plant(&all, "otec")[0];
    let densities = results.raster("otec/energy_density");
    let mut mwh = 0.0;
    for ((lon, lat), density) in densities.valid() {
        if shape.contains(&Point::new(lon, lat)) {
            mwh += density * crate::siting::box_km2(lon - 0.02, lat - 0.02, lon + 0.02, lat + 0.02);
        }
    }
    assert_relative(number(row, "energy_twh_per_year"), mwh / 1e6, 1e-5);
}

#[test]
fn the_demo_has_areas_on_each_coast_and_none_is_named_from_abroad() {
    let workspace = Workspace::new();
    let pipeline = project("pipelines/mexico.toml");
    Outcome::of(&mut workspace.command(&["run", &pipeline, "--out", "out"])).succeeds();
    let all = areas(&Results(workspace.path("out")));

    let otec = of_plant(&all, "otec");
    let has_area_in = |[west, south, east, north]: [f64; 4]| {
        otec.iter().any(|Area { row, .. }| {
            (west..east).contains(&number(row, "lon"))
                && (south..north).contains(&number(row, "lat"))
        })
    };
    assert!(has_area_in([-106.0, 14.0, -98.0, 19.0]), "the Pacific");
    assert!(has_area_in([-98.0, 18.5, -91.0, 24.0]), "the Gulf");
    assert!(has_area_in([-88.0, 17.5, -85.0, 21.5]), "the Caribbean");

    let mut names = HashSet::new();
    for Area { row, .. } in &all {
        assert!(names.insert((&row["plant"], &row["name"])));
        let abroad = ["Brownsville", "San Diego", "Belize"];
        assert!(!abroad.iter().any(|port| row["name"].contains(port)));
        assert_eq!(row["capacity_gw"].is_empty(), row["illustrative"] == "true");
    }
}

#[test]
fn a_name_comes_from_a_port_of_the_same_country_and_coast() {
    // An isthmus runs from west to east. The only shallow water is a bank off its southern shore.
    let workspace = windy(Mesh([0.0, 0.0, 5.0, 3.0], 0.05), |lon, lat| match lat {
        1.5..2.0 => 50.0,
        1.2..1.5 if (1.1..1.5).contains(&lon) => -30.0,
        _ => -5000.0,
    });
    workspace.write(
        "ports.csv",
        "name,lon,lat\nAbroad,0.8,1.52\nAcross,1.3,1.98\n=Home,3.0,1.52\n",
    );
    workspace.write(
        "country.geojson",
        layer(&[("ours", square(1.0, 0.0, 5.0, 3.0))]),
    );
    let one = "ranking.areas=1";
    let ports = "inputs.ports=ports.csv";
    let country = "region.boundary=country.geojson";

    let name = &names(&workspace.run("out", &[one, ports, country]))[0];
    assert!(
        name.starts_with("'=Home (") && name.ends_with(" km W)"),
        "{name}"
    );
    let name = &names(&workspace.run("out", &[one, ports]))[0];
    assert!(name.starts_with("Abroad"), "{name}");
    let name = &names(&workspace.run("out", &[one]))[0];
    assert!(name.starts_with("1.") && name.contains("° N, 1."), "{name}");
}

#[test]
fn an_area_across_180_degrees_is_one_shape_in_any_crs() {
    let workspace = windy(
        Mesh([179.0, -18.0, 181.0, -16.0], 0.02),
        |lon, lat| match lat {
            -16.5.. => 50.0,
            -16.7.. if (179.9..180.1).contains(&lon) => -30.0,
            _ => -5000.0,
        },
    );
    let projected = ["region.crs=EPSG:3460", "region.resolution_m=2000"];
    for set in [&[][..], &projected] {
        let set = [set, &["ranking.areas=1"]].concat();
        let all = areas(&workspace.run("out", &set));
        let bounds = all[0].shape.bounding_rect().unwrap();
        assert!(bounds.width() < 0.3);
        assert!(bounds.min().x.rem_euclid(360.0) < 180.0);
        assert!(bounds.max().x.rem_euclid(360.0) > 180.0);
    }
}

#[test]
fn a_bank_too_small_for_one_farm_is_no_area() {
    // The bank has 31 km², and a farm of 600 MW needs over 100.
    let workspace = windy(Mesh([0.0, 0.0, 1.0, 1.0], 0.025), |lon, lat| match lat {
        0.8.. => 50.0,
        0.6..0.65 if (0.5..0.55).contains(&lon) => -30.0,
        _ => -5000.0,
    });
    let results = workspace.run("out", &[]);
    assert!(!results.table("sites.csv").is_empty());
    assert!(areas(&results).is_empty() && results.warns_of("no candidate area"));

    let results = workspace.run("out", &["plants.wind.max_lcoe_usd_per_mwh=1"]);
    assert!(areas(&results).is_empty() && !results.warns_of("no candidate area"));
    assert!(results.text("areas.csv").starts_with("plant,rank,name,"));

    let refusal = workspace.try_run("out", &["ranking.areas=101"]);
    refusal.is_refused(&["ranking.areas", "100"]);
}

#[test]
fn weights_and_a_spacing_choose_the_areas() {
    let workspace = coast(0.05);
    let ranking = "ranking={ areas = 3, area_spacing_km = 200, weights = { depth = -1 } }";
    let results = workspace.run("out", &[ranking, "language=es"]);
    let all = areas(&results);

    let areas = of_plant(&all, "otec");
    let deepest_m = results.raster("resource/depth");
    let feasible = results.raster("otec/energy");
    let depths_m = feasible
        .valid()
        .filter_map(|(place, _)| deepest_m.at(place));
    let deepest_m = depths_m.fold(0.0, f64::max);
    assert_eq!(areas.len(), 3);
    assert_relative(number(&areas[0].row, "max_depth_m"), deepest_m, 1e-6);
    assert!(areas.is_sorted_by_key(|area| -number(&area.row, "score")));
    assert!(results.text("report.html").contains("Áreas candidatas"));
}

#[test]
fn a_wave_area_yields_at_most_half_of_the_power_that_crosses_it() {
    let workspace = coast(0.05);
    let wide_shelf = "plants.wave={ model = 'wave', max_depth_m = 1000, max_distance_km = 200 }";
    let results = workspace.run("out", &[wide_shelf, "ranking.areas=2"]);
    let all = areas(&results);
    let powers = results.raster("resource/wave_power");
    let most_kw_m = powers.valid().map(|(_, kw_m)| kw_m).fold(0.0, f64::max);

    let Area { row, shape } = of_plant(&all, "wave")[0];
    let bounds = shape.bounding_rect().unwrap();
    let widest_km = geodesic_km(bounds.min().x_y(), bounds.max().x_y());
    let crossing_twh = most_kw_m * widest_km * 8766.0 / 1e6;
    let twh = number(row, "energy_twh_per_year");
    assert!(twh > 0.0 && twh <= crossing_twh / 2.0, "{row:?}");

    let sentence = format!("The best candidate area, {},", row["name"]);
    assert!(results.text("report.html").contains(&sentence));
}

#[test]
fn an_area_has_the_worst_cyclone_hazard_of_its_cells() {
    let workspace = windy(Mesh([-101.0, 16.0, -99.0, 17.5], 0.05), |_, lat| {
        if lat > 17.0 { 50.0 } else { -30.0 }
    });
    let without = areas(&workspace.run("out", &[]));
    assert_eq!(without[0].row["cyclone_wind_m_per_s"], "");

    let results = workspace.run("out", &["cyclones={}"]);
    for Area { row, shape } in areas(&results) {
        for (layer, column) in [
            ("cyclone_wind", "cyclone_wind_m_per_s"),
            ("cyclone_max_wind", "cyclone_max_wind_m_per_s"),
            ("hurricane_rate", "hurricane_rate_per_year"),
        ] {
            let raster = results.raster(&format!("resource/{layer}"));
            let cells = raster.valid();
            let held = cells.filter(|&(place, _)| shape.contains(&Point::from(place)));
            let worst = held.map(|(_, value)| value).fold(0.0, f64::max);
            assert_eq!(number(&row, column) as f32, worst as f32);
        }
    }
}

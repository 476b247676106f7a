//! Lakes, enclosed seas, ice, and inputs that are too coarse or of another surface.

use std::f64::consts::PI;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::Value;

use crate::fixtures::{Mesh, write_grid, write_relief};
use crate::harness::{Results, Workspace, assert_relative, geodesic_km};
use crate::siting::{layer, square};

const ONSHORE: &str = "plants.wind.turbine=iea_3p4mw";
const CASPIAN_LEVEL: &str = "resource.water_level_m=-28";

/// A relief, a steady wind, and a `p.toml` with an offshore farm.
fn study(mesh: Mesh, elevation_m: impl Fn(f64, f64) -> f64) -> Workspace {
    let workspace = Workspace::new();
    write_relief(&workspace, mesh, elevation_m);
    let months: String = (1..=12).map(|month| format!("{month},9\n")).collect();
    workspace.write("wind.csv", format!("month,speed100_m_s\n{months}"));
    workspace.write(
        "p.toml",
        "version = 1\n\
         [inputs]\n\
         bathymetry = 'relief.nc'\n\
         wind = 'wind.csv'\n\
         [plants.wind]\n\
         model = 'wind'\n",
    );
    workspace
}

/// A sea of 2° by 2° around a place, which deepens by `m_per_deg` south of a straight shore.
fn shelf((lon, lat): (f64, f64), m_per_deg: f64) -> Workspace {
    let mesh = Mesh([lon - 1.0, lat - 1.0, lon + 1.0, lat + 1.0], 0.1);
    study(mesh, |_, north| (m_per_deg * (north - lat - 0.7)).min(20.0))
}

fn has_notice(results: &Results, code: &str) -> bool {
    let summary = results.summary();
    let mut notices = summary["notices"].as_array().unwrap().iter();
    notices.any(|notice| notice["code"] == code)
}

fn area_km2(results: &Results, key: &str) -> f64 {
    results.summary()[key].as_f64().unwrap()
}

fn figure(site: &Value, key: &str) -> f64 {
    let value = site["resource"][key].as_f64();
    value.unwrap_or_else(|| panic!("no {key} in {}", site["resource"]))
}

#[test]
fn lake_nicaragua_is_no_land_but_its_island_is() {
    let workspace = study(Mesh([-86.2, 10.8, -84.6, 12.3], 0.02), |_, _| 33.0);
    let lake = (-85.41, 11.61);
    let ometepe = (-85.62, 11.53);

    let results = workspace.run("out", &[ONSHORE]);
    let feasibility = results.raster("wind/feasibility");
    assert_eq!(feasibility.at(lake), Some(2.0));
    assert_eq!(feasibility.at(ometepe), Some(1.0));
    // Atlases give the lake about 8,200 km², with its islands.
    assert_relative(area_km2(&results, "lake_km2"), 8200.0, 0.06);
    assert_eq!(
        results.summary()["plants"]["wind"]["reasons"]["2"]["name"],
        "sea"
    );
    assert!(results.text("wind/feasibility.qml").contains("sea or lake"));
    assert!(results.warns_of("lakes = false"));

    let site = workspace.site(lake, &[ONSHORE]);
    assert_eq!(site["surface"], "lake");
    assert_eq!(
        site["plants"]["wind"]["rules"][0]["code"],
        "cell_is_not_lake"
    );

    workspace.write("none.geojson", layer(&[]));
    workspace.write(
        "own.geojson",
        layer(&[("Own", square(-84.9, 12.0, -84.7, 12.2))]),
    );
    for lakes in ["false", "none.geojson", "own.geojson"] {
        let site = workspace.site(lake, &[ONSHORE, &format!("inputs.lakes={lakes}")]);
        assert_eq!(site["plants"]["wind"]["feasible"], true, "{lakes}");
    }
    let own = workspace.site((-84.81, 12.11), &[ONSHORE, "inputs.lakes=own.geojson"]);
    assert_eq!(own["plants"]["wind"]["in_lake"], true);
}

#[test]
fn init_knows_a_layer_of_lakes() {
    let workspace = shelf((-140.0, 10.0), 100.0);
    workspace.write(
        "lagos.geojson",
        layer(&[("Lago", square(-140.2, 10.8, -140.0, 10.9))]),
    );
    let files = ["init", "relief.nc", "wind.csv", "lagos.geojson"];
    workspace.seascreen(&files).succeeds();
    assert!(
        workspace
            .text("pipeline.toml")
            .contains("lakes = \"lagos.geojson\"")
    );
}

#[test]
fn a_deep_lake_at_the_files_edge_is_no_sea_and_a_lagoon_is() {
    // The file cuts Lake Ontario, whose bed lies below sea level.
    let ontario = study(Mesh([-78.5, 43.0, -77.0, 44.3], 0.05), |_, lat| {
        if (43.45..43.8).contains(&lat) {
            -110.0
        } else {
            80.0
        }
    });
    assert_eq!(ontario.site((-77.8, 43.6), &[])["surface"], "lake");
    assert_eq!(
        ontario.site((-77.8, 43.6), &["inputs.lakes=false"])["surface"],
        "sea"
    );

    // This relief joins the IJsselmeer to the North Sea.
    let holland = study(Mesh([3.0, 52.0, 6.5, 54.0], 0.05), |lon, _| {
        if lon < 5.8 { -20.0 } else { 5.0 }
    });
    let lagoon = (5.4, 52.8);
    assert_eq!(holland.site(lagoon, &[])["surface"], "sea");
    holland.write(
        "own.geojson",
        layer(&[("Own", square(5.2, 52.6, 5.6, 53.0))]),
    );
    assert_eq!(
        holland.site(lagoon, &["inputs.lakes=own.geojson"])["surface"],
        "lake"
    );
}

#[test]
fn an_enclosed_sea_draws_a_warning_and_is_measured_from_its_level() {
    // A cone rises by 1 m a km from -200 m, so the shore at -28 m is a circle of 172 km.
    let middle = (10.0, 22.0);
    let workspace = study(Mesh([7.5, 19.5, 12.5, 24.5], 0.04), |lon, lat| {
        geodesic_km(middle, (lon, lat)) - 200.0
    });
    assert!(
        workspace
            .run("plain", &[])
            .warns_of("resource.water_level_m")
    );

    let results = workspace.run("out", &[CASPIAN_LEVEL]);
    assert!(!results.warns_of("water_level_m"));
    assert_relative(area_km2(&results, "sea_km2"), PI * 172.0 * 172.0, 0.01);

    let place = (11.0, 22.0);
    let from_shore = 172.0 - geodesic_km(middle, place);
    let boxed = [CASPIAN_LEVEL, "region.bbox=[10.5, 21.5, 11.5, 22.5]"];
    let site = workspace.site(place, &boxed);
    assert_relative(figure(&site, "depth_m"), from_shore, 1e-4);
    assert!((figure(&site, "distance_to_shore_km") - from_shore).abs() < 3.0);

    let steppe = (11.8, 22.0);
    let site = workspace.site(steppe, &[CASPIAN_LEVEL]);
    assert_eq!(site["surface"], "land");
    assert_relative(
        figure(&site, "elevation_m"),
        geodesic_km(middle, steppe) - 200.0,
        1e-4,
    );

    let too_low = workspace.try_run("none", &["resource.water_level_m=-300"]);
    too_low.is_refused(&["water_level_m", "no water"]);
}

#[test]
fn the_caspian_keeps_to_its_outline_and_the_ocean_to_sea_level() {
    // As in ETOPO5, the sea and its lowland lie at -30 m. The Persian Gulf is in the south.
    let workspace = study(Mesh([45.0, 27.0, 56.0, 49.0], 0.1), |lon, lat| {
        if (46.0..55.0).contains(&lon) && (36.3..48.0).contains(&lat) {
            -30.0
        } else if lat < 29.0 {
            -10.0 - 20.0 * (29.0 - lat)
        } else {
            100.0
        }
    });
    assert!(
        workspace
            .run("plain", &[])
            .warns_of("resource.water_level_m = -28")
    );

    let results = workspace.run("out", &[CASPIAN_LEVEL]);
    let depth = results.raster("resource/depth");
    assert_eq!(depth.at((48.04, 46.35)), None, "Astrakhan");
    assert_eq!(depth.at((50.5, 42.0)), Some(2.0));
    assert_relative(depth.at((50.05, 28.05)).unwrap(), 29.0, 1e-4);

    let north = workspace.run("north", &[CASPIAN_LEVEL, "region.bbox=[45, 35, 56, 49]"]);
    assert_relative(area_km2(&north, "sea_km2"), 371_000.0, 0.03);

    // A site reads only its own surroundings, and must agree with the map wherever it lies.
    let mut random = ChaCha8Rng::seed_from_u64(28);
    for _ in 0..4 {
        let place = (
            random.random_range(46.0..55.0),
            random.random_range(44.0..48.0),
        );
        let site = workspace.site(place, &[CASPIAN_LEVEL]);
        assert_eq!(
            site["resource"]["depth_m"].as_f64(),
            depth.at(place),
            "{place:?}"
        );
    }
}

#[test]
fn a_sea_behind_a_strait_or_cut_by_the_file_draws_no_warning() {
    let black_sea = study(Mesh([27.0, 40.0, 42.0, 47.0], 0.25), |lon, lat| {
        let is_sea = (28.0..41.0).contains(&lon) && (41.5..45.0).contains(&lat);
        if is_sea { -1500.0 } else { 100.0 }
    });
    for workspace in [black_sea, shelf((-140.0, 10.0), 100.0)] {
        assert!(!workspace.run("out", &[]).warns_of("water_level_m"));
    }
}

#[test]
fn a_high_lake_is_a_sea_at_its_level_and_leaves_the_lowland_dry() {
    let workspace = study(Mesh([-141.0, 9.0, -138.0, 12.0], 0.05), |lon, lat| {
        if (-140.0..-139.0).contains(&lon) && (10.0..11.0).contains(&lat) {
            400.0
        } else if lon < -140.7 {
            -50.0
        } else if lon < -140.4 {
            30.0
        } else {
            460.0
        }
    });
    workspace.write(
        "lake.geojson",
        layer(&[("Lake", square(-140.0, 10.0, -139.0, 11.0))]),
    );
    workspace.write(
        "land.geojson",
        layer(&[("Land", square(-140.7, 9.0, -138.0, 12.0))]),
    );
    let level = ["inputs.lakes=lake.geojson", "resource.water_level_m=455"];
    let drawn = [&level[..], &["inputs.coastline=land.geojson"]].concat();

    for set in [&level[..], &drawn] {
        let results = workspace.run("out", set);
        let depth = results.raster("resource/depth");
        let place = (-139.775, 10.525);
        assert_eq!(depth.at(place), Some(55.0));
        assert_eq!(depth.at((-140.5, 10.5)), None);
        assert_eq!(depth.at((-140.9, 10.5)), Some(50.0));

        let shore_km = results.raster("resource/distance_to_shore").at(place);
        assert_relative(
            shore_km.unwrap(),
            geodesic_km(place, (-140.0, 10.525)),
            0.005,
        );
    }
}

#[test]
fn a_wind_record_of_the_sea_ends_at_the_shore() {
    let island = (-142.5, 8.5);
    let mesh = Mesh([-144.0, 7.0, -138.0, 14.0], 0.1);
    let workspace = study(mesh, |lon, lat| {
        let is_land = lat > 10.0 || geodesic_km(island, (lon, lat)) < 10.0;
        if is_land { 50.0 } else { -40.0 }
    });
    let speed_with = |has_value: &dyn Fn(f64, f64) -> bool| {
        let speed = |lon, lat, _, _| if has_value(lon, lat) { 8.0 } else { f64::NAN };
        let months: Vec<f64> = (0..12)
            .map(|month| 360.0 + 730.0 * f64::from(month))
            .collect();
        let variables: [crate::fixtures::Variable; 1] = [("si10", "m s-1", &speed)];
        write_grid(
            &workspace,
            "wind.nc",
            Mesh(mesh.0, 1.0),
            &[],
            &months,
            &variables,
        );
        let results = workspace.run("out", &[ONSHORE, "inputs.wind=wind.nc"]);
        let is_of_sea = has_notice(&results, "sea_wind_for_land_plant");
        (results.raster("resource/wind_speed"), is_of_sea)
    };
    let inland = (-141.05, 10.35);

    let (speed, is_of_sea) = speed_with(&|_, lat| lat < 10.0);
    assert!(is_of_sea);
    assert!(
        speed
            .cells()
            .all(|((_, lat), speed)| speed.is_some() == (lat < 10.0))
    );
    let site = workspace.site(inland, &[ONSHORE, "inputs.wind=wind.nc"]);
    assert_eq!(site["plants"]["wind"]["reason"], "no data");

    // An atlas of the land, and one that is clipped to a country and its waters.
    let of_land: &dyn Fn(f64, f64) -> bool = &|_, lat| lat > 10.0;
    for has_value in [of_land, &|lon, lat| lat < 10.0 || lon < -141.0] {
        let (speed, is_of_sea) = speed_with(has_value);
        assert!(!is_of_sea && speed.at(inland).is_some());
    }
}

#[test]
fn a_small_cut_of_the_seas_wind_is_known_or_else_doubted() {
    // Three inlets reach the cells of 2° north of the shore, between their centres and corners.
    let mesh = Mesh([-144.0, 6.0, -138.0, 14.0], 0.1);
    let workspace = study(mesh, |lon, lat| {
        let is_inlet = lat < 11.0 && (0.4..0.6).contains(&lon.rem_euclid(2.0));
        if lat < 9.7 || is_inlet { -40.0 } else { 50.0 }
    });
    let months: Vec<f64> = (0..12)
        .map(|month| 360.0 + 730.0 * f64::from(month))
        .collect();
    let inland = (-141.05, 11.55);

    for (cut, north, step_deg, masked_from_lat, has_wind, is_doubted) in [
        ("with a masked row inland", 14.0, 2.0, 12.0, false, false),
        ("of coastal cells alone", 12.0, 2.0, 90.0, true, true),
        ("complete and coarse", 14.0, 2.0, 90.0, true, false),
        ("complete and fine", 12.0, 0.25, 90.0, true, false),
    ] {
        let speed = |_, lat, _, _| if lat < masked_from_lat { 8.0 } else { f64::NAN };
        write_grid(
            &workspace,
            "wind.nc",
            Mesh([-144.0, 6.0, -138.0, north], step_deg),
            &[],
            &months,
            &[("si10", "m s-1", &speed)],
        );
        let site = workspace.site(inland, &[ONSHORE, "inputs.wind=wind.nc"]);
        let lacks_wind = site["plants"]["wind"]["reason"] == "no data";
        assert_eq!(lacks_wind, !has_wind, "{cut}");
        let warnings = site["warnings"].to_string();
        assert_eq!(warnings.contains("too few values"), is_doubted, "{cut}");
    }
}

#[test]
fn a_lagoon_that_the_relief_cuts_off_is_a_lake_and_a_dry_depression_is_land() {
    for (name, place, surface) in [
        ("Maracaibo", (-71.6, 9.8), "lake"),
        ("Patos", (-51.3, -31.1), "lake"),
        ("Términos", (-91.55, 18.6), "lake"),
        ("Curonian", (21.0, 55.1), "lake"),
        ("Szczecin", (14.3, 53.8), "lake"),
        ("Pontchartrain", (-90.1, 30.2), "lake"),
        ("IJsselmeer", (5.35, 52.85), "lake"),
        ("Qattara", (27.0, 29.7), "land"),
        ("Death Valley", (-116.8, 36.25), "land"),
        ("Haarlemmermeer", (4.68, 52.3), "land"),
        ("Caspian lowland", (47.5, 46.5), "land"),
    ] {
        let (lon, lat) = place;
        let mesh = Mesh([lon - 0.5, lat - 0.5, lon + 0.5, lat + 0.5], 0.04);
        let workspace = study(mesh, |east, north| {
            let is_basin = geodesic_km(place, (east, north)) < 15.0;
            if is_basin { -5.0 } else { 10.0 }
        });
        let site = workspace.site(place, &[ONSHORE]);
        assert_eq!(site["surface"], surface, "{name}");
    }
}

#[test]
fn a_lagoon_keeps_the_sea_and_the_high_ground_that_the_relief_shows() {
    let lagoon = (-71.61, 9.81);
    let island = (-71.41, 9.61);
    let closed = study(Mesh([-72.6, 8.6, -70.6, 11.0], 0.04), |lon, lat| {
        let is_water = geodesic_km(lagoon, (lon, lat)) < 45.0;
        let is_island = geodesic_km(island, (lon, lat)) < 6.0;
        if is_water && !is_island { -25.0 } else { 10.0 }
    });
    let results = closed.run("out", &[ONSHORE]);
    let feasibility = results.raster("wind/feasibility");
    assert_eq!(feasibility.at(lagoon), Some(2.0));
    assert_eq!(feasibility.at(island), Some(1.0));
    let made_up = closed.site(lagoon, &[ONSHORE, "inputs.lakes=false"]);
    assert_eq!(made_up["surface"], "land");

    // The file holds nothing but the lagoon and a strip of shore.
    let open = study(Mesh([-71.8, 9.5, -71.3, 10.0], 0.02), |_, lat| {
        if lat < 9.95 { -25.0 } else { 10.0 }
    });
    assert_eq!(open.site(lagoon, &[])["surface"], "sea");
}

#[test]
fn seas_that_freeze_draw_a_warning_and_open_ones_do_not() {
    for (sea, place, freezes) in [
        ("Bothnian Bay", (23.0, 64.5), true),
        ("Bohai Sea", (120.0, 39.0), true),
        ("Sea of Okhotsk", (148.0, 56.0), true),
        ("Hudson Bay", (-85.0, 59.0), true),
        ("Gulf of St Lawrence", (-62.0, 47.5), true),
        ("North Sea", (3.0, 56.0), false),
        ("Norwegian Sea", (15.0, 70.0), false),
    ] {
        let workspace = shelf(place, 50.0);
        let warnings = workspace.site(place, &[])["warnings"].to_string();
        assert_eq!(warnings.contains("sea ice"), freezes, "{sea}");
    }

    let bothnia = shelf((23.0, 64.5), 50.0);
    assert!(has_notice(&bothnia.run("out", &[]), "feasible_in_sea_ice"));
    let feasible_nowhere = bothnia.run("out", &["plants.wind.min_depth_m=500"]);
    assert!(!has_notice(&feasible_nowhere, "feasible_in_sea_ice"));
}

#[test]
fn water_at_its_freezing_point_draws_the_warning_in_any_sea() {
    let workspace = shelf((3.0, 56.0), 50.0);
    let months: Vec<f64> = (0..12)
        .map(|month| 360.0 + 730.0 * f64::from(month))
        .collect();
    let temperature = |_, _, _, month| if month == 1 { -1.7 } else { 4.0 };
    write_grid(
        &workspace,
        "temperature.nc",
        Mesh([1.0, 54.0, 5.0, 58.0], 1.0),
        &[0.0, 50.0, 900.0, 1100.0],
        &months,
        &[("thetao", "degC", &temperature)],
    );
    let results = workspace.run("out", &["inputs.ocean_temperature=temperature.nc"]);
    assert!(has_notice(&results, "feasible_in_sea_ice"));
}

#[test]
fn a_band_of_depth_that_is_narrower_than_a_cell_draws_a_warning() {
    let band = ["plants.wind.min_depth_m=40", "plants.wind.max_depth_m=100"];
    // The floor falls by 30 m, and then by 250 m, from one cell to the next.
    for (m_per_deg, is_too_coarse) in [(300.0, false), (2500.0, true)] {
        let workspace = shelf((-140.0, 10.0), m_per_deg);
        let results = workspace.run("out", &band);
        assert_eq!(
            has_notice(&results, "cells_too_coarse_for_depths"),
            is_too_coarse
        );
    }
}

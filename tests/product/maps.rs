//! A run puts the right values in the right places, however the work is divided.

use gdal::Metadata;

use crate::fixtures::{SHORE_LAT, coast, mean_gradient_k};
use crate::harness::{Outcome, Results, Workspace, assert_relative, geodesic_km, project};

#[test]
fn resource_layers_match_their_formulas() {
    let workspace = coast(0.05);
    let results = workspace.run("out", &[]);
    let layer = |name: &str| results.raster(&format!("resource/{name}"));
    assert_eq!((layer("depth").width, layer("depth").height), (120, 100));

    for ((lon, lat), depth) in layer("depth").cells() {
        assert_eq!(depth.is_some(), lat < SHORE_LAT, "{lon}, {lat}");
        depth.inspect(|depth| assert_relative(*depth, 1000.0 * (SHORE_LAT - lat), 1e-6));
    }

    for ((lon, lat), km) in layer("distance_to_shore").valid() {
        assert_relative(km, geodesic_km((lon, lat), (lon, SHORE_LAT)), 1e-3);
    }

    for (((lon, lat), mean), least) in layer("delta_t_mean")
        .cells()
        .zip(layer("delta_t_min").values)
    {
        assert_eq!(
            mean.is_some(),
            lat < SHORE_LAT - 1.0,
            "only water as deep as the intake has a gradient"
        );
        mean.inspect(|mean| assert_relative(*mean, mean_gradient_k(lon), 5e-4));
        least.inspect(|least| assert_relative(*least, mean_gradient_k(lon) - 1.0, 1e-6));
    }

    // In deep water J = ρ g² Hs² Te / 64π, and the mean of Hs² is 2² + 0.5²/2.
    let deep = (-90.999, 10.5);
    assert_relative(
        layer("wave_power").at(deep).unwrap(),
        0.490_27 * (4.0 + 0.125) * 9.0,
        3e-3,
    );
    assert_relative(layer("wind_speed").at(deep).unwrap(), 9.0, 3e-3);

    // The mean of v³ is 9³ + 3 × 9 × 4²/2, in standard air at 100 m.
    assert_relative(
        layer("wind_power_density").at(deep).unwrap(),
        0.5 * 1.2133 * (729.0 + 216.0),
        5e-3,
    );
}

#[test]
fn each_rejected_cell_has_the_first_rule_that_it_fails() {
    let workspace = coast(0.05);
    let results = workspace.run(
        "out",
        &[
            "plants.otec.min_delta_t_k=21.5",
            "plants.otec.max_distance_km=250",
        ],
    );
    let codes = results.raster("otec/feasibility");
    let costs = results.raster("otec/lcoe");

    for (place, code) in [
        ((-91.0, 14.5), 2),
        ((-91.0, 13.5), 3),
        ((-93.9, 10.5), 4),
        ((-93.9, 11.5), 6),
        ((-91.0, 11.5), 7),
        ((-91.0, 12.5), 1),
    ] {
        assert_eq!(codes.at(place), Some(f64::from(code)), "{place:?}");
    }

    assert!(
        codes
            .values
            .iter()
            .zip(&costs.values)
            .all(|(code, cost)| (*code == Some(1.0)) == cost.is_some())
    );

    let summary = results.summary();
    let plant = &summary["plants"]["otec"];
    let km2 = |value: &serde_json::Value| value.as_f64().unwrap();
    let removed: f64 = plant["reasons"]
        .as_object()
        .unwrap()
        .values()
        .map(|reason| km2(&reason["km2"]))
        .sum();
    assert_relative(
        removed + km2(&plant["feasible_km2"]),
        km2(&summary["region_km2"]),
        1e-9,
    );

    let outline = geo::Polygon::new(
        (0..=60)
            .map(|at| (-94.0 + 0.1 * f64::from(at), 10.0))
            .chain((0..=60).map(|at| (-88.0 - 0.1 * f64::from(at), 15.0)))
            .collect(),
        vec![],
    );
    assert_relative(
        km2(&summary["region_km2"]),
        geo::GeodesicArea::geodesic_area_unsigned(&outline) / 1e6,
        1e-5,
    );
    assert_eq!(plant["reasons"]["3"]["name"], "too shallow");
}

#[test]
fn site_agrees_with_the_rasters_and_with_plant() {
    let workspace = coast(0.05);
    let results = workspace.run("out", &[]);

    for place in [
        (-90.51, 12.81),
        (-88.02, 13.93),
        (-93.33, 13.41),
        (-91.0, 14.6),
    ] {
        let site = workspace.site(place, &[]);
        for name in ["otec", "wave", "wind"] {
            let stored = |key: &str| {
                site["plants"][name][key]
                    .as_f64()
                    .map(|value| f64::from(value as f32))
            };
            for (layer, key) in [
                ("feasibility", "reason_code"),
                ("lcoe", "lcoe_usd_per_mwh"),
                ("energy", "energy_mwh_per_year"),
            ] {
                assert_eq!(
                    results.raster(&format!("{name}/{layer}")).at(place),
                    stored(key),
                    "{name} {key} at {place:?}"
                );
            }
        }
    }

    let site = workspace.site((-90.51, 12.81), &[]);
    let warm: Vec<f64> = (0..12)
        .map(|month| {
            5.0 + mean_gradient_k(-90.525) + (f64::from(month) * std::f64::consts::PI / 6.0).cos()
        })
        .collect();
    let warm = format!("warm_c={warm:?}");
    let distance = format!(
        "distance_to_shore_km={}",
        site["resource"]["distance_to_shore_km"]
    );
    let plant = workspace
        .seascreen(&[
            "plant",
            "otec-closed",
            "--json",
            "--set",
            &warm,
            "--set",
            "cold_c=5",
            "--set",
            &distance,
        ])
        .json();
    assert_relative(
        site["plants"]["otec"]["lcoe_usd_per_mwh"].as_f64().unwrap(),
        plant["lcoe_usd_per_mwh"].as_f64().unwrap(),
        2e-3,
    );
}

#[test]
fn neither_threads_nor_a_smaller_box_change_a_value() {
    let workspace = coast(0.0125);

    for threads in ["1", "2"] {
        workspace
            .seascreen(&["run", "p.toml", "--threads", threads, "--out", threads])
            .succeeds();
    }

    let whole = Results(workspace.path("1"));
    assert_eq!(
        Results(workspace.path("2")).differences(&whole.files()),
        [""; 0]
    );

    // The box holds no land, and straddles the whole run's tiles.
    let part = workspace.run("part", &["region.bbox=[-91.3, 11.2, -90.1, 13.8]"]);

    for name in part
        .files()
        .keys()
        .filter_map(|name| name.strip_suffix(".tif"))
    {
        let all = whole.raster(name);
        assert!(
            part.raster(name)
                .cells()
                .all(|(place, value)| all.at(place) == value),
            "{name}"
        );
    }
}

#[test]
fn rasters_are_valid_cogs_with_exact_statistics() {
    let workspace = coast(0.01);
    let results = workspace.run("out", &[]);
    let names: Vec<String> = results
        .files()
        .into_keys()
        .filter(|name| name.ends_with(".tif"))
        .collect();
    let script = "\
        import sys\n\
        from osgeo_utils.samples.validate_cloud_optimized_geotiff import validate\n\
        for name in sys.argv[1:]:\n\
        \x20   assert validate('out/' + name, full_check=True)[:2] == ([], []), name";
    Outcome::of(
        workspace
            .program("/usr/bin/python3", &["-c", script])
            .args(&names),
    )
    .succeeds();

    for name in names.iter().filter_map(|name| name.strip_suffix(".tif")) {
        let dataset = gdal::Dataset::open(results.0.join(format!("{name}.tif"))).unwrap();
        let band = dataset.rasterband(1).unwrap();
        let values: Vec<f64> = results
            .raster(name)
            .valid()
            .map(|(_, value)| value)
            .collect();
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        let deviation = (values
            .iter()
            .map(|value| (value - mean).powi(2))
            .sum::<f64>()
            / values.len() as f64)
            .sqrt();
        let least = values.iter().copied().fold(f64::MAX, f64::min);
        let greatest = values.iter().copied().fold(f64::MIN, f64::max);
        for (key, expected) in [
            ("MINIMUM", least),
            ("MAXIMUM", greatest),
            ("MEAN", mean),
            ("STDDEV", deviation),
        ] {
            assert_relative(
                band.metadata_item(&format!("STATISTICS_{key}"), "")
                    .unwrap()
                    .parse()
                    .unwrap(),
                expected,
                1e-8,
            );
        }
        assert_eq!(
            dataset.spatial_ref().unwrap().authority().unwrap(),
            "EPSG:4326"
        );
        assert!(
            !band.description().unwrap().is_empty()
                && (band.color_table().is_some() || !band.unit().is_empty()),
            "{name}"
        );
        assert!(results.0.join(format!("{name}.qml")).exists());

        let half = band.overview(0).unwrap().read_band_as::<f64>().unwrap();
        if name == "resource/depth" {
            // The row is the mean of two that are 2805 and 2815 m deep, and lie in another tile
            // than it does.
            assert_relative(half[(190, 280)], 2810.0, 1e-6);
        }
    }
}

#[test]
fn the_demo_maps_every_plant_and_marks_its_waves_illustrative() {
    let workspace = Workspace::new();
    let printed = workspace
        .seascreen(&["run", &project("pipelines/mexico.toml")])
        .succeeds()
        .out;
    assert!(
        printed.contains("wave (illustrative)")
            && printed.trim_end().ends_with("outputs/mexico/project.qgs"),
        "{printed}"
    );

    let results = Results(workspace.path("outputs/mexico"));
    let plants = results.summary()["plants"].take();
    assert!(
        plants
            .as_object()
            .unwrap()
            .values()
            .all(|plant| plant["feasible_km2"].as_f64() > Some(1000.0))
    );
    assert!(
        plants["wave"]["illustrative"] == true && plants["wave"]["energy_twh_per_year"].is_null()
    );
    assert!(
        ["supply_curve.csv", "totals.csv"]
            .iter()
            .all(|name| results.table(name).iter().all(|row| row["plant"] != "wave"))
    );
    assert!(
        results
            .raster("best_technology")
            .valid()
            .all(|(_, code)| code != 3.0)
    );
    assert!(
        results.text("project.qgs").contains("wave (illustrative)")
            && results.text("report.html").contains("wave (illustrative)")
    );

    // The places lie off Guatemala and off Cuba.
    assert_eq!(
        [(-91.5, 13.0), (-84.8, 22.5)].map(|place| results.raster("otec/feasibility").at(place)),
        [None; 2]
    );
}

#[test]
fn guatemala_has_otec_in_the_pacific_and_none_in_the_caribbean() {
    let workspace = Workspace::new();
    workspace
        .seascreen(&["run", &project("pipelines/guatemala.toml"), "--out", "out"])
        .succeeds();
    let codes = Results(workspace.path("out")).raster("otec/feasibility");
    assert_eq!(codes.at((-90.5, 12.8)), Some(1.0));

    let caribbean: Vec<f64> = codes
        .valid()
        .filter(|&((lon, lat), code)| {
            lon > -89.0 && lon < -88.2 && (15.5..16.0).contains(&lat) && code != 2.0
        })
        .map(|(_, code)| code)
        .collect();
    assert!(
        !caribbean.is_empty() && caribbean.iter().all(|&code| code == 3.0),
        "{caribbean:?}"
    );
}

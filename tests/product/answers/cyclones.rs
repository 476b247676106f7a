//! The hazard of tropical cyclones.

mod files;
mod loss;

use serde_json::Value;

use crate::fixtures::{Mesh, write_relief};
use crate::harness::{Outcome, Results, Workspace, assert_relative, number};

// Nodes of `tests/reference/cyclones/sites.csv`, from which the expected values are.
const ACAPULCO: (f64, f64) = (-100.0, 16.75);
const COZUMEL: (f64, f64) = (-86.75, 20.5);
const MAKASSAR: (f64, f64) = (118.0, -1.0);
const TIJUANA: (f64, f64) = (-117.25, 32.5);

/// Five by five cells on the nodes around a place, with land in the northern row, and a `p.toml` of
/// version 1 with a wind farm that needs no weather.
fn around((lon, lat): (f64, f64)) -> Workspace {
    let workspace = Workspace::new();
    let mesh = Mesh([lon - 0.625, lat - 0.625, lon + 0.625, lat + 0.625], 0.25);
    write_relief(
        &workspace,
        mesh,
        |_, y| if y > lat + 0.4 { 50.0 } else { -30.0 },
    );
    workspace.write(
        "p.toml",
        "version = 1\n\
         [inputs]\n\
         bathymetry = 'relief.nc'\n\
         [plants.wind]\n\
         model = 'wind'\n\
         turbine = 'iea_15mw'\n\
         energy_mwh_per_year = 2e6\n",
    );
    workspace
}

const WITH_CYCLONES: &str = "cyclones.return_period_years=50";

fn figure(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn a_run_says_what_acapulco_has_seen() {
    let workspace = around(ACAPULCO);
    workspace.write("ports.csv", "name,lon,lat\nAcapulco,-99.9,16.8\n");
    let results = workspace.run("out", &[WITH_CYCLONES, "inputs.ports=ports.csv"]);
    let site = workspace.site(ACAPULCO, &[WITH_CYCLONES]);
    for (layer, key, expected) in [
        ("cyclone_wind", "cyclone_wind_m_per_s", 38.58),
        ("cyclone_max_wind", "cyclone_max_wind_m_per_s", 65.32),
        ("hurricane_rate", "hurricane_rate_per_year", 0.05086),
    ] {
        let mapped = results.raster(&format!("resource/{layer}")).at(ACAPULCO);
        assert_relative(mapped.unwrap(), expected, 0.003);
        assert_relative(figure(&site["resource"][key]), mapped.unwrap(), 1e-6);
        assert!(number(&results.table("sites.csv")[0], key) > 0.0);
    }

    assert_eq!(site["plants"]["wind"]["cyclone_class"], "T");
    let storms = site["strongest_storms"].as_array().unwrap();
    assert_eq!(storms.len(), 5);
    assert_eq!(storms[0]["name"], "Otis");
    assert_eq!(storms[0]["date"], "2023-10-25");

    let summary = results.summary();
    // CLIMADA gives Otis a 1-minute wind of 66.96 m/s at the port.
    let at_port = &summary["cyclones"]["ports"]["Acapulco"];
    assert_relative(figure(&at_port["peak_1min_m_s"]), 66.96, 0.0015);
    let by_class = &summary["cyclones"]["plants"]["wind"]["feasible_km2_by_class"];
    let classed_km2 = by_class.as_object().unwrap().values().map(figure).sum();
    assert_relative(
        classed_km2,
        figure(&summary["plants"]["wind"]["feasible_km2"]),
        1e-9,
    );

    let report = results.text("report.html");
    for words in ["Otis, on 25 October 2023", "needs class T or S", "▲ 1"] {
        assert!(report.contains(words), "{words}");
    }
    let spanish = workspace.run("es", &[WITH_CYCLONES, "language=es"]);
    assert!(
        spanish
            .text("report.html")
            .contains("Otis, el 25 de octubre de 2023")
    );
}

#[test]
fn version_1_has_cyclones_only_if_some_key_speaks_of_them() {
    let workspace = around(ACAPULCO);
    let everything = ["resource.layers=['all']", "plants.wind.layers=['all']"];
    let plain = workspace.run("out", &everything);
    // The tables of areas always have the columns, which are then blank.
    let files = plain.files().into_iter();
    for (name, bytes) in files.filter(|(name, _)| !name.starts_with("areas.")) {
        let text = name + &String::from_utf8_lossy(&bytes);
        for words in ["cyclone_", "hurricane_", "\"cyclones\""] {
            assert!(!text.contains(words), "{words}");
        }
    }

    for setting in [
        "version=2",
        "cyclones={}",
        "resource.layers=['storm_rate']",
        "ranking.weights.cyclone_wind=1",
        "ranking.weights.cyclone_class=1",
        "plants.wind.layers=['cyclone_hub_wind']",
        "plants.wind.max_hurricane_rate_per_year=0.1",
        "plants.wind.cyclone_loss=yaw",
    ] {
        let check = ["check", "p.toml", "--json", "--set", setting];
        let plan = workspace.seascreen(&check).json();
        let layers = plan["resource_layers"].as_array().unwrap();
        assert!(layers.contains(&"cyclone_wind".into()), "{setting}");
    }
}

#[test]
fn each_rule_rejects_just_above_its_limit() {
    let workspace = around(ACAPULCO);
    for (setting, code) in [
        ("max_cyclone_wind_m_s=38", 9),
        ("max_cyclone_wind_m_s=39", 1),
        ("max_hurricane_rate_per_year=0.049", 9),
        ("max_hurricane_rate_per_year=0.053", 1),
        ("cyclone_class=I", 9),
        ("cyclone_class=T", 1),
    ] {
        let site = workspace.site(ACAPULCO, &[&format!("plants.wind.{setting}")]);
        assert_eq!(site["plants"]["wind"]["reason_code"], code, "{setting}");
    }

    let results = workspace.run("out", &["plants.wind.max_cyclone_wind_m_s=38.5"]);
    let winds = results.raster("resource/cyclone_wind");
    for (place, code) in results.raster("wind/feasibility").valid() {
        if place.1 < ACAPULCO.1 + 0.4 {
            assert_eq!(code == 9.0, winds.at(place) > Some(38.5));
        }
    }
}

#[test]
fn one_plant_takes_its_hazard_from_its_place_and_pays_for_its_losses() {
    let workspace = Workspace::new();
    let plant = |settings: &[&str]| {
        let mut command = workspace.command(&["plant", "wind", "--json"]);
        let all = settings.iter().chain(&["energy_mwh_per_year=2e6"]);
        Outcome::of(command.args(all.flat_map(|setting| ["--set", setting])))
    };
    let at_cozumel = |setting| plant(&[setting, "lon=-86.75", "lat=20.5"]).json();

    let plain = at_cozumel("cyclone_loss=none");
    assert!(plain["cyclone_class"].is_null());
    for (setting, share) in [
        ("cyclone_loss=no_yaw", 0.009771),
        ("cyclone_loss=yaw", 0.001335),
    ] {
        let exposed = at_cozumel(setting);
        let added = figure(&exposed["opex_usd_per_year"]) - figure(&plain["opex_usd_per_year"]);
        assert_relative(added / figure(&plain["capex_usd"]), share, 0.03);
        assert_eq!(exposed["cyclone_class"], "S");
    }

    let unsheared = at_cozumel("cyclones.shear_exponent=0");
    assert_relative(figure(&unsheared["cyclone_hub_wind_m_per_s"]), 47.68, 0.003);
    plant(&["max_cyclone_wind_m_s=40"]).is_refused(&["`lon` and `lat`"]);
}

#[test]
fn a_region_without_cyclones_gets_a_sentence_and_no_map() {
    for (place, words) in [
        (MAKASSAR, "no tropical cyclone brought"),
        (TIJUANA, "as often as once in 50 years"),
    ] {
        let workspace = around(place);
        let results = workspace.run("out", &[WITH_CYCLONES]);
        assert_eq!(results.raster("resource/cyclone_wind").at(place), Some(0.0));
        assert!(results.text("report.html").contains(words));

        let files = results.files();
        assert!(!files.contains_key("maps/cyclone_wind.png"));
        assert_eq!(
            results.summary()["files"].as_array().unwrap().len(),
            files.len()
        );
    }
}

#[test]
fn years_and_settings_that_make_no_climate_are_refused() {
    let workspace = around(COZUMEL);
    for (setting, words) in [
        ("cyclones.first_year=2000", "at least 30 years"),
        ("cyclones.first_year=1950", "1980 to 2024"),
        ("cyclones.last_year=2030", "1980 to 2024"),
        ("cyclones.return_period_years=500", "10 to 100"),
        ("cyclones.pool_radius_km=10", "50 to 300"),
        ("plants.wind.cyclone_class=S", "III"),
        ("plants.wind.layers=['cyclone_loss']", "no_yaw"),
        ("ranking.weights.cyclone_loss=1", "no_yaw"),
        ("inputs.cyclones=relief.nc", "no cyclone tracks"),
    ] {
        let check = workspace.seascreen(&["check", "p.toml", "--set", setting]);
        check.is_refused(&[words]);
    }
}

#[test]
fn neither_the_cache_nor_shards_change_a_result() {
    let workspace = around(COZUMEL);
    // The region is a strip across two tiles.
    let region = "[region]\nbbox = [-87.3, 20.48, -86.2, 20.52]\nresolution_deg = 0.004\n";
    let text = workspace.text("p.toml") + "[cyclones]\n" + region;
    workspace.write("p.toml", text);
    let first = workspace.run("out", &[]).files();
    let cached = workspace.path("out/.seascreen/cache/cyclones-*");
    assert_eq!(glob::glob(cached.to_str().unwrap()).unwrap().count(), 1);
    assert_eq!(workspace.run("out", &[]).differences(&first), [""; 0]);

    for shard in ["0/2", "1/2"] {
        let run = ["run", "p.toml", "--out", "cut", "--shard", shard];
        workspace.seascreen(&run).succeeds();
    }
    let merge = ["merge", "p.toml", "--out", "cut"];
    workspace.seascreen(&merge).succeeds();
    assert_eq!(Results(workspace.path("cut")).differences(&first), [""; 0]);

    let rarer = workspace.run("out", &["cyclones.return_period_years=100"]);
    let wind_m_s = rarer.raster("resource/cyclone_wind").at(COZUMEL);
    assert_relative(wind_m_s.unwrap(), 55.79, 0.005);
}

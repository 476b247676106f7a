//! What `fetch --dry-run` plans. These tests need no provider.

use serde_json::{Value, json};

use super::proxy::{Answer, Proxy};
use super::stand_in::use_addresses;
use crate::harness::{Outcome, Results, Workspace, project};

const GUATEMALA: &str = "version = 2\n[region]\nbbox = [-94.5, 10.5, -88, 18]\n";

fn study(pipeline: &str) -> Workspace {
    let workspace = Workspace::new();
    workspace.write("p.toml", pipeline);
    use_addresses(&workspace, &[]);
    workspace
}

fn dry_run(workspace: &Workspace, arguments: &[&str]) -> Outcome {
    let common = ["fetch", "p.toml", "--sources", "sources.toml", "--dry-run"];
    workspace.seascreen(&[&common, arguments].concat())
}

fn plan(workspace: &Workspace, arguments: &[&str]) -> Value {
    dry_run(workspace, &[&["--json"], arguments].concat()).json()
}

/// Each input of a plan with its source, or with `keep`.
fn sources(plan: &Value) -> String {
    let mut pairs = Vec::new();
    for (input, step) in plan.as_object().unwrap() {
        let source = step.get("source").unwrap_or(&step["action"]);
        pairs.push(format!("{input}={}", source.as_str().unwrap()));
    }
    pairs.join(" ")
}

#[test]
fn a_dry_run_shows_the_plan_and_touches_neither_the_network_nor_the_disk() {
    let workspace = study(GUATEMALA);
    let server = Proxy::answering(|_| Answer::new(404, ""));
    let keys = ["etopo", "woa", "cawcr", "power-weather"];
    use_addresses(&workspace, &keys.map(|key| (key, server.url("/data"))));
    let before = Results(workspace.path("")).files();

    let text = dry_run(&workspace, &[]).succeeds().out;
    let plan = plan(&workspace, &[]);

    assert_eq!(
        sources(&plan),
        "bathymetry=etopo ocean_temperature=woa waves=cawcr wind=power"
    );
    assert_eq!(plan["bathymetry"]["bbox"], json!([-96.5, 8.5, -86.0, 20.0]));
    assert_eq!(plan["waves"]["bbox"], json!([-95.5, 9.5, -87.0, 19.0]));
    // That box has 2520 by 2760 nodes of four bytes.
    let relief_mb = plan["bathymetry"]["size_mb"].as_f64().unwrap();
    assert!((relief_mb - 27.8).abs() < 0.5, "{relief_mb}");
    for step in plan.as_object().unwrap().values() {
        for key in ["title", "terms", "credit"] {
            assert!(text.contains(step[key].as_str().unwrap()), "{text}");
        }
    }
    assert!(text.contains("stand-ins only") && text.contains("--probe"));

    assert!(server.requests("").is_empty());
    assert!(!workspace.path("downloads").exists());
    assert_eq!(Results(workspace.path("")).differences(&before), [""; 0]);
}

#[test]
fn the_plan_follows_the_plants_the_sea_and_what_the_user_has() {
    let own = format!("[inputs]\nbathymetry = '{}'\n", project("grids/etopo5.nc"));
    let workspace = study(&format!("{GUATEMALA}{own}waves = 'not_yet_*.nc'\n"));
    let planned = |arguments: &[&str]| sources(&plan(&workspace, arguments));

    assert_eq!(
        planned(&["--set", "plants.steam.model=solar-trough"]),
        "bathymetry=keep ocean_temperature=woa waves=cawcr wind=power solar=power \
         air_temperature=power"
    );
    let remark = plan(&workspace, &[])["waves"]["remark"].to_string();
    assert!(remark.contains("no file is found at not_yet_*.nc"));
    assert_eq!(planned(&["--only", "bathymetry"]), "bathymetry=keep");
    assert_eq!(
        planned(&["--only", "waves", "--source", "bathymetry=GEBCO"]),
        "bathymetry=gebco waves=cawcr"
    );
    // Bolivia has no sea.
    workspace.write("p.toml", format!("{GUATEMALA}{own}"));
    assert_eq!(
        planned(&["--set", "region.bbox=[-66, -19, -62, -15]"]),
        "bathymetry=keep"
    );

    let across = plan(&workspace, &["--set", "region.bbox=[176, -20, -178, -15]"]);
    assert_eq!(across["wind"]["bbox"], json!([175.0, -21.0, 183.0, -14.0]));
}

#[test]
fn an_atlas_file_that_the_user_has_changed_is_the_users_own() {
    let workspace = study("");
    let init = ["init", "--country", "Togo", "--out", "p.toml"];
    workspace.seascreen(&init).succeeds();
    // The atlas's sunshine stays, since no plant needs it.
    assert!(workspace.text("p.toml").contains("\nsolar = "));
    assert_eq!(
        sources(&plan(&workspace, &[])),
        "boundary=marine-regions bathymetry=etopo ocean_temperature=woa waves=cawcr wind=power"
    );

    let planned = || sources(&plan(&workspace, &["--only", "boundary,wind"]));
    assert_eq!(planned(), "boundary=marine-regions wind=power");

    let rename = "UPDATE zone SET name = 'My Togo'";
    let edit = ["atlas/p-togo/zone.gpkg", "-sql", rename];
    Outcome::of(&mut workspace.program("ogrinfo", &edit)).succeeds();
    assert_eq!(planned(), "boundary=keep wind=power");
}

#[test]
fn the_years_are_those_that_a_source_has() {
    let workspace = study(GUATEMALA);
    let plan = plan(&workspace, &["--years", "2011-2016"]);

    assert_eq!(plan["wind"]["years"], json!([2011, 2016]));
    assert_eq!(plan["waves"]["years"], json!([2014, 2016]));
    assert!(plan["waves"]["remark"].as_str().unwrap().contains("2014"));
    assert_eq!(plan["ocean_temperature"]["years"], Value::Null);
    dry_run(&workspace, &["--years", "2005-2010"]).is_refused(&["waves", "2014", "--source"]);
    dry_run(&workspace, &["--years", "2020-2011"]).is_refused(&["two years"]);
}

#[test]
fn a_slip_in_a_source_or_an_address_is_named() {
    let workspace = study(GUATEMALA);
    dry_run(&workspace, &["--source", "wave=era5"]).is_refused(&["did you mean `waves`"]);
    dry_run(&workspace, &["--source", "wind=gebco"]).is_refused(&["source of wind", "era5"]);
    dry_run(&workspace, &["--source", "boundary=marine-regions"]).is_refused(&["init --country"]);

    for (table, words) in [
        ("etopp = 'http://127.0.0.1/a'", "did you mean `etopo`"),
        ("etopo = 'ftp://127.0.0.1/a'", "https://"),
        ("etopo = 'http://ana:word@127.0.0.1/a'", "password"),
        ("# etopo = 'http://127.0.0.1/a'", "changes nothing"),
        ("etopo = []", "an address in quotes"),
        ("etopo = “http://127.0.0.1/a”", "straight quotes"),
        ("[network]\nattempts = 0", "network.attempts"),
        ("[network]\ntimeout_s = nan", "network.timeout_s"),
    ] {
        workspace.write("sources.toml", table);
        dry_run(&workspace, &[]).is_refused(&["sources.toml", words]);
    }
}

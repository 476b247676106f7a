//! From a country's name to a finer map: what `fetch` does to a pipeline and to its outputs.

use super::proxy::Fault;
use super::stand_in::{Server, downloaded_grids, fetch, use_addresses};
use crate::harness::{Workspace, project};

const OVER_DAP: [&str; 4] = ["--only", "bathymetry,waves", "--years", "2018"];

/// The pipeline that `init` writes for the Cayman Islands, and a server that has their data.
fn cayman_islands() -> (Workspace, Server) {
    let workspace = Workspace::new();
    let init = [
        "init",
        "--country",
        "KY",
        "--bbox",
        "-82.5,18.5,-81,20",
        "--out",
        "p.toml",
    ];
    workspace.seascreen(&init).succeeds();

    let arguments = [
        "--region=-82.5,18.5,-81,20",
        &format!("--relief={}", project("grids/etopo5.nc")),
        &format!("--waves={}", project("grids/gfs_wave.nc")),
    ];
    let server = Server::start(&workspace, "dap.py", &arguments);
    let addresses = [
        ("etopo", "/erddap/etopo"),
        ("cawcr", "/thredds/ww3.glob_24m.YYYYMM.nc"),
        ("pacioos", "/erddap/ww3_global"),
    ];
    use_addresses(
        &workspace,
        &addresses.map(|(key, path)| (key, server.proxy.url(path))),
    );
    (workspace, server)
}

fn keys(workspace: &Workspace) -> toml::Table {
    workspace.text("p.toml").parse().unwrap()
}

fn input(workspace: &Workspace, key: &str) -> String {
    keys(workspace)["inputs"][key].to_string()
}

#[test]
#[ignore = "needs pydap"]
fn the_atlas_gives_way_and_the_wave_plant_comes_on() {
    let (workspace, server) = cayman_islands();
    let written = workspace.text("p.toml") + "# Checked on Monday.\n";
    workspace.write("p.toml", &written);

    fetch(&workspace, &OVER_DAP).succeeds();

    let changed = workspace.text("p.toml");
    let is_wave_plant = |line: &str| line.contains("wave");
    for line in written.lines().filter(|line| !is_wave_plant(line)) {
        assert!(changed.contains(line), "`{line}` is lost from:\n{changed}");
    }
    assert!(input(&workspace, "bathymetry").contains("downloads/bathymetry_etopo"));
    assert!(keys(&workspace)["inputs"].get("coastline").is_none());

    let results = workspace.run("out", &[]);
    let summary = results.summary();
    assert!(summary["plants"]["wave"].is_object());
    assert_eq!(summary["inputs"]["bathymetry"]["origin"]["atlas"], false);
    assert_eq!(summary["inputs"]["wind"]["origin"]["atlas"], true);
    let report = results.text("report.html");
    assert!(report.contains("ETOPO 2022") && report.contains("Bureau of Meteorology"));

    // Nothing is left to do, and the years need not be given again.
    server.proxy.reset();
    let again = fetch(&workspace, &[OVER_DAP[0], OVER_DAP[1], "--json"]).json();
    assert_eq!(again["waves"]["outcome"], "up to date");
    assert!(server.proxy.requests("").is_empty());
    assert_eq!(workspace.text("p.toml"), changed);

    // A file that has been damaged since is downloaded again, and no other is.
    let whole = downloaded_grids(&workspace);
    let march = whole.keys().find(|name| name.contains("2018-03")).unwrap();
    workspace.write(&format!("downloads/{march}"), &whole[march][..500]);
    let mended = fetch(&workspace, &OVER_DAP).succeeds();
    let (_, copy) = mended
        .err
        .split_once("name its copy in the pipeline: ")
        .unwrap();
    let copy = workspace.path(copy.lines().next().unwrap());
    assert_eq!(std::fs::read(copy).unwrap(), whole[march][..500]);
    assert!(downloaded_grids(&workspace) == whole);
    assert_eq!(
        server.proxy.requests("").len(),
        server.proxy.requests("201803").len()
    );
}

#[test]
#[ignore = "needs pydap"]
fn a_fallback_is_named_in_the_report_and_never_finishes_what_another_began() {
    let (workspace, server) = cayman_islands();
    let proxy = &server.proxy;
    let only_waves = ["--only", "waves", "--years", "2018"];

    proxy.inject("/thredds", 1000, Fault::Status(503));
    let chosen = fetch(
        &workspace,
        &[&only_waves[..], &["--source", "waves=cawcr"]].concat(),
    );
    assert_eq!(chosen.code, Some(1));
    assert!(proxy.requests("ww3_global").is_empty());

    fetch(&workspace, &only_waves).succeeds();
    assert!(input(&workspace, "waves").contains("waves_pacioos"));
    assert!(
        workspace
            .run("out", &[])
            .text("report.html")
            .contains("stands in for")
    );

    // The default is back, but fails in June. The pipeline keeps the whole record that it has.
    proxy.reset();
    proxy.inject("201806", 1000, Fault::Status(503));
    assert_eq!(fetch(&workspace, &only_waves).code, Some(1));
    assert!(input(&workspace, "waves").contains("waves_pacioos"));

    proxy.reset();
    fetch(&workspace, &only_waves).succeeds();
    assert!(input(&workspace, "waves").contains("waves_cawcr"));
    assert!(proxy.requests("201805").is_empty());
    assert!(!workspace.run("out", &[]).warns_of("stands in for"));
}

#[test]
#[ignore = "needs pydap"]
fn an_input_that_fails_stops_no_other_and_the_users_own_is_kept_until_asked_for() {
    let (workspace, _server) = cayman_islands();
    let own = "version = 2\n[inputs]\nbathymetry = 'sources/etopo.nc' # from the navy\n";
    workspace.write("p.toml", own);
    let small = "--set=region.bbox=[-82.5,18.5,-81,20]";

    // The stand-in has no ocean temperature and no wind.
    let outcome = fetch(&workspace, &["--years", "2018", small]);
    assert_eq!(outcome.code, Some(1));
    let error = outcome.err.lines().last().unwrap();
    assert!(
        error.contains("ocean_temperature: ") && error.contains("wind: "),
        "{error}"
    );
    assert!(workspace.text("p.toml").starts_with(own));
    assert!(input(&workspace, "waves").contains("waves_cawcr"));

    fetch(
        &workspace,
        &["--only=bathymetry", "--source=bathymetry=etopo", small],
    )
    .succeeds();
    assert!(input(&workspace, "bathymetry").contains("bathymetry_etopo"));
    assert!(
        workspace
            .text("p.toml")
            .contains("'sources/etopo.nc' # from the navy")
    );
    assert!(workspace.path("sources/etopo.nc").exists());
}

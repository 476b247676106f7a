//! GLORYS and WAVERYS, through the real toolbox and a stand-in for Copernicus Marine.

use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use super::proxy::Fault;
use super::stand_in::{
    Server, assert_same_rasters, downloaded_grids, fetch_command, kill_at_fault, python,
    use_addresses,
};
use crate::harness::{Outcome, Workspace, project};

const GLORYS: [&str; 4] = [
    "--source",
    "ocean_temperature=glorys",
    "--only",
    "ocean_temperature",
];
const WAVERYS: [&str; 4] = ["--source", "waves=waverys", "--only", "waves"];

struct Study {
    workspace: Workspace,
    server: Server,
}

impl Study {
    /// A study of `bbox`, at a store that has data between `sides`.
    fn new(bbox: &str, sides: [&str; 4]) -> Self {
        let workspace = Workspace::new();
        let server = Server::start(
            &workspace,
            "copernicus.py",
            &[&["2019"][..], &sides].concat(),
        );
        use_addresses(&workspace, &[]);
        let pipeline = format!("[region]\nbbox = {bbox}\n[inputs]\nbathymetry = 'relief.nc'\n");
        workspace.write("p.toml", format!("version = 2\n{pipeline}"));

        let toolbox = project("tests/product/fetch/servers/toolbox.py");
        let launcher = format!("#!/bin/sh\nexec '{}' -B '{toolbox}' \"$@\"\n", python());
        workspace.write("bin/copernicusmarine", launcher);
        let executable = std::fs::Permissions::from_mode(0o755);
        std::fs::set_permissions(workspace.path("bin/copernicusmarine"), executable).unwrap();
        Self { workspace, server }
    }

    /// Prepares `fetch` for a user who has the toolbox and a login.
    fn fetch(&self, arguments: &[&str]) -> Command {
        let mut command = fetch_command(&self.workspace, arguments);
        command
            .args(["--years", "2019"])
            .env("PATH", self.workspace.path("bin"))
            .env("STAND_IN", self.server.proxy.url(""))
            .env("COPERNICUSMARINE_SERVICE_USERNAME", "analyst")
            .env("COPERNICUSMARINE_SERVICE_PASSWORD", "right-password");
        command
    }
}

#[track_caller]
fn assert_fails(command: &mut Command, words: &str) {
    let outcome = Outcome::of(command);
    assert_ne!(outcome.code, Some(0));
    assert!(outcome.err.contains(words), "{}", outcome.err);
}

#[test]
#[ignore = "needs a private network"]
fn glorys_resumes_across_180_and_never_takes_a_refused_chunk_for_land() {
    // With its margin the region is two tiles, of which the second crosses 180°.
    let study = Study::new(
        "[175.5, -19, -177.5, -18.5]",
        ["174.5", "-20", "183.5", "-17.5"],
    );
    let (workspace, proxy) = (&study.workspace, &study.server.proxy);
    // This is the level at 1062 m in the Lau Basin, where the sea is 2 km deep.
    let deep_chunk = "/thetao/0.1.30.1?";

    proxy.inject(deep_chunk, 1, Fault::Stall);
    kill_at_fault(&mut study.fetch(&GLORYS), proxy);
    let earlier = downloaded_grids(workspace);
    assert_eq!(earlier.len(), 1);

    let sources = workspace.text("sources.toml");
    workspace.write(
        "sources.toml",
        sources.replace("attempts = 3", "attempts = 2"),
    );
    proxy.reset();
    proxy.inject(deep_chunk, 99, Fault::Status(403));
    assert_fails(
        &mut study.fetch(&GLORYS),
        "at a depth of 1062 m, where there is sea",
    );
    assert_eq!(proxy.requests("/token").len(), 2);
    assert_eq!(downloaded_grids(workspace), earlier);

    proxy.reset();
    Outcome::of(&mut study.fetch(&GLORYS)).succeeds();
    assert_eq!(proxy.requests("/token").len(), 1);
    let direct = workspace.run("direct", &["inputs.ocean_temperature=source_glorys.nc"]);
    assert_same_rasters(
        &workspace.run("fetched", &[]),
        &direct,
        &["resource/delta_t_mean"],
    );
}

#[test]
#[ignore = "needs a private network"]
fn waverys_needs_the_toolbox_and_its_login_and_outlasts_passing_faults() {
    let study = Study::new("[-92, 13.5, -91.5, 14]", ["-93", "12.5", "-90.5", "15"]);
    let (workspace, proxy) = (&study.workspace, &study.server.proxy);

    assert_fails(
        study.fetch(&WAVERYS).env("PATH", "absent"),
        "pip install copernicusmarine",
    );
    let mut without_password = study.fetch(&WAVERYS);
    without_password.env_remove("COPERNICUSMARINE_SERVICE_PASSWORD");
    assert_fails(&mut without_password, "run `copernicusmarine login`");
    assert_eq!(proxy.requests("/arco").len(), 0);

    // This chunk lies on the coast. Its heights arrive, and its periods do not.
    proxy.inject("/VTM10/0.58.110?", 1, Fault::Status(403));
    for fault in [
        Fault::ShortBody,
        Fault::Reset,
        Fault::Status(500),
        Fault::TooManyRequests(1),
    ] {
        proxy.inject_after(1, "/VHM0/", 1, fault);
    }
    let outcome = Outcome::of(&mut study.fetch(&WAVERYS)).succeeds();
    assert!(
        outcome.err.contains("Trying the tile again"),
        "{}",
        outcome.err
    );
    assert_eq!(proxy.faults_given(), 5);
    let direct = workspace.run("direct", &["inputs.waves=source_waverys.nc"]);
    assert_same_rasters(
        &workspace.run("fetched", &[]),
        &direct,
        &["resource/wave_power"],
    );
}

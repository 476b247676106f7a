//! ERA5, from a store that the real cdsapi accepts: by `fetch`, and by the script of `data`.

mod script;

use std::process::Command;

use serde_json::{Value, json};

use super::proxy::{Answer, Fault, Proxy};
use super::stand_in::{
    Server, assert_same_rasters, downloaded_grids, fetch_command, kill_at_fault, use_addresses,
};
use crate::harness::{Outcome, Results, Workspace};

const TOKEN: &str = "0f3c9a52-test-token-7be41d68";
/// The region crosses 180°.
const PIPELINE: &str = "\
version = 2
[region]
bbox = [179.5, -18, -179.5, -17.5]
[inputs]
bathymetry = 'relief.nc'
";
const WAVES: [&str; 6] = [
    "--source",
    "waves=era5",
    "--only",
    "waves",
    "--years",
    "2019",
];
const WAVE_LAYERS: [&str; 1] = ["resource/wave_power"];
/// The form for a month of waves lists four variables, 31 days and eight hours.
const WAVE_FIELDS_PER_MONTH: u64 = 4 * 31 * 8;

struct Study {
    workspace: Workspace,
    server: Server,
}

impl Study {
    fn new(last_year: &str) -> Self {
        let workspace = Workspace::new();
        let arguments = ["2019", last_year, "178.5", "-19", "181.5", "-16.5"];
        let server = Server::start(&workspace, "cds.py", &arguments);
        let address = server.proxy.url("/api");
        workspace.write(".cdsapirc", format!("url: {address}\nkey: {TOKEN}\n"));
        use_addresses(&workspace, &[("era5", address)]);
        let study = Self { workspace, server };
        study.start_anew(json!({}));
        study
    }

    /// Removes the downloads, and gives the store other habits.
    fn start_anew(&self, habits: Value) {
        let _ = std::fs::remove_dir_all(self.workspace.path("downloads"));
        self.workspace.write("p.toml", PIPELINE);
        self.workspace.write("accepted.jsonl", "");
        self.set_habits(habits);
    }

    fn set_habits(&self, habits: Value) {
        self.workspace.write("cds.json", habits.to_string());
        self.server.proxy.reset();
    }

    /// Runs a command, and asserts that the token is neither printed nor stored.
    fn outcome_of(&self, command: &mut Command) -> Outcome {
        let outcome = Outcome::of(command);
        assert!(
            !(outcome.out.clone() + &outcome.err).contains(TOKEN),
            "{}",
            outcome.err
        );
        let mut grep = self
            .workspace
            .program("grep", &["-rsl", TOKEN, "downloads", "p.toml"]);
        assert_eq!(Outcome::of(&mut grep).out, "");
        outcome
    }

    fn fetch(&self, arguments: &[&str]) -> Outcome {
        self.outcome_of(&mut fetch_command(&self.workspace, arguments))
    }

    #[track_caller]
    fn assert_fails(&self, command: &mut Command, words: &str) {
        let outcome = self.outcome_of(command);
        assert_ne!(outcome.code, Some(0));
        assert!(outcome.err.contains(words), "{}", outcome.err);
        assert_eq!(self.workspace.text("p.toml"), PIPELINE);
    }

    /// The first month and the number of months of each request that became a job.
    fn accepted_months(&self) -> Vec<(u32, usize)> {
        let months = |line: &str| {
            let form: Value = serde_json::from_str(line).unwrap();
            let count = |key: &str| form[key].as_array().unwrap().len();
            (
                form["month"][0].as_str().unwrap().parse().unwrap(),
                count("year") * count("month"),
            )
        };
        self.workspace
            .text("accepted.jsonl")
            .lines()
            .map(months)
            .collect()
    }

    fn submissions(&self) -> usize {
        self.server.proxy.requests("/execution").len()
    }

    #[track_caller]
    fn assert_gives_the_waves(&self, set: &[&str]) {
        let direct = self
            .workspace
            .run("direct", &["inputs.waves=source_waves.nc"]);
        assert_same_rasters(&self.workspace.run("fetched", set), &direct, &WAVE_LAYERS);
    }
}

fn uses_the_air(results: &Results) -> bool {
    let wind = results.summary()["inputs"]["wind"].to_string();
    wind.contains("\"t2m\"") && wind.contains("\"sp\"")
}

#[test]
#[ignore = "needs a private network"]
fn every_input_gives_the_rasters_of_its_source() {
    let study = Study::new("2019");
    let plants = "[plants.wind]\nmodel = 'wind'\n[plants.steam]\nmodel = 'solar-trough'\n";
    study
        .workspace
        .write("p.toml", format!("{PIPELINE}{plants}"));
    study.set_habits(json!({ "has_queue": true, "max_fields": 30_000 }));
    let sources = [
        "waves=era5",
        "wind=era5",
        "solar=era5",
        "air_temperature=era5",
    ];
    let sources = sources.map(|source| ["--source", source]).concat();
    study
        .fetch(&[&sources[..], &["--only", "waves", "--years", "2019"]].concat())
        .succeeds();
    // Only the wind, with 53,568 fields a year, is refused and halved.
    assert_eq!(
        study.accepted_months(),
        [(1, 12), (1, 6), (7, 6), (1, 12), (1, 12)]
    );

    let fetched = study.workspace.run("fetched", &[]);
    let files = [
        "inputs.waves=source_waves.nc",
        "inputs.wind=source_air.nc",
        "inputs.solar=source_air.nc",
    ];
    let layers = [
        WAVE_LAYERS[0],
        "resource/wind_speed",
        "resource/ghi",
        "resource/wind_power_density",
    ];
    assert_same_rasters(&fetched, &study.workspace.run("direct", &files), &layers);
    assert!(uses_the_air(&fetched));
}

#[test]
#[ignore = "needs a private network"]
fn a_killed_run_takes_up_its_job_and_no_month_comes_twice() {
    let study = Study::new("2019");
    study.set_habits(json!({ "max_fields": 4 * WAVE_FIELDS_PER_MONTH }));
    study.server.proxy.inject("/jobs/1", 1, Fault::Stall);
    kill_at_fault(
        &mut fetch_command(&study.workspace, &WAVES),
        &study.server.proxy,
    );
    assert_eq!(study.submissions(), 4);
    let earlier = downloaded_grids(&study.workspace);
    assert_eq!(earlier.len(), 1);

    // The store now takes less, and sends ZIPs.
    study.set_habits(json!({ "max_fields": 2 * WAVE_FIELDS_PER_MONTH, "zips": true }));
    study.fetch(&WAVES).succeeds();
    assert_eq!(
        study.accepted_months(),
        [(1, 3), (4, 3), (7, 2), (9, 2), (11, 2)]
    );
    assert_eq!(study.submissions(), 4);
    let grids = downloaded_grids(&study.workspace);
    assert!(earlier.iter().all(|(name, bytes)| grids[name] == *bytes));
    study.assert_gives_the_waves(&[]);

    study.start_anew(json!({ "max_fields": WAVE_FIELDS_PER_MONTH - 1 }));
    study.fetch(&WAVES).succeeds();
    assert_eq!(study.accepted_months().len(), 24);
    study.assert_gives_the_waves(&[]);
}

#[test]
#[ignore = "needs a private network"]
fn passing_faults_and_expired_results_end_in_the_right_data() {
    let study = Study::new("2019");
    study.set_habits(json!({ "max_fields": 3 * WAVE_FIELDS_PER_MONTH, "expired_jobs": 1 }));
    let proxy = &study.server.proxy;
    for (number, fault) in Fault::passing().into_iter().enumerate() {
        if !matches!(fault, Fault::Stall) {
            proxy.inject_after(1, "/jobs/", 1, fault.clone());
        }
        // A file gets through after every second fault, since there are three attempts.
        let spared = usize::from(number > 0 && number % 2 == 0);
        proxy.inject_after(spared, "/cache/", 1, fault);
    }
    proxy.inject("/execution", 1, Fault::TooManyRequests(1));
    study.fetch(&WAVES).succeeds();
    assert_eq!(proxy.faults_given(), 14);
    study.assert_gives_the_waves(&[]);
}

#[test]
#[ignore = "needs a private network"]
fn each_refusal_names_its_remedy_and_no_wrong_file_is_kept() {
    let study = Study::new("2019");
    let command = || fetch_command(&study.workspace, &WAVES);
    for (habits, words) in [
        (
            json!({ "lacks_licence": true }),
            "/datasets/reanalysis-era5-single-levels, accept",
        ),
        (json!({ "max_fields": 1 }), "even one day"),
        (
            json!({ "ends_as": "failed" }),
            "MARS returned no data for (your token)",
        ),
        (json!({ "ends_as": "dismissed" }), "ended as `dismissed`"),
        (json!({ "expired_jobs": 99 }), "results expired"),
        (
            json!({ "keeps_only": { "valid_time": 2000 } }),
            "it has 2000 steps",
        ),
        (json!({ "keeps_only": { "longitude": 3 } }), "it covers"),
    ] {
        study.start_anew(habits);
        study.assert_fails(&mut command(), words);
        let pieces = study.workspace.path("downloads/*/*.nc");
        assert_eq!(glob::glob(pieces.to_str().unwrap()).unwrap().count(), 0);
    }

    // A job whose file does not arrive is kept for the next run, which asks anew only if it must.
    study.start_anew(json!({}));
    study.server.proxy.inject("/cache/", 99, Fault::ShortBody);
    study.assert_fails(&mut command(), "broke off");
    study.set_habits(json!({}));
    study.server.proxy.inject("/cache/", 1, Fault::Status(404));
    study.fetch(&WAVES).succeeds();
    assert_eq!(study.submissions(), 1);

    study.start_anew(json!({}));
    study.assert_fails(
        command().env("CDSAPI_KEY", "wrong-token"),
        "token in CDSAPI_KEY",
    );
    study.assert_fails(command().env("CDSAPI_KEY", "123:old-key"), "UID:KEY");
    study.assert_fails(
        command().env("CDSAPI_RC", "absent"),
        "none in CDSAPI_KEY or in absent",
    );
    let probe = || fetch_command(&study.workspace, &[&WAVES[..], &["--probe"]].concat());
    assert!(
        study
            .outcome_of(&mut probe())
            .succeeds()
            .out
            .contains("takes your token")
    );
    assert_ne!(
        study
            .outcome_of(probe().env("CDSAPI_KEY", "wrong-token"))
            .code,
        Some(0)
    );
}

#[test]
#[ignore = "needs a private network"]
fn the_token_goes_to_no_other_host() {
    let study = Study::new("2019");
    let store = study.server.proxy.url("");
    let (_, port) = store.rsplit_once(':').unwrap();
    let other = Proxy::to(port.parse().unwrap());
    let stranger = Proxy::answering(|_| Answer::new(401, "{}"));

    study.set_habits(json!({ "asset_origin": other.url(""), "monitor_origin": stranger.url("") }));
    study.fetch(&WAVES).succeeds();
    assert_eq!(
        (other.requests("/cache/").len(), stranger.requests("").len()),
        (1, 0)
    );

    study.start_anew(json!({}));
    study
        .server
        .proxy
        .inject("/cache/", 1, Fault::Redirect(other.url("")));
    study.fetch(&WAVES).succeeds();
    study.assert_gives_the_waves(&[]);

    study.start_anew(json!({}));
    study
        .server
        .proxy
        .inject("/execution", 1, Fault::Redirect(stranger.url("")));
    study.assert_fails(&mut fetch_command(&study.workspace, &WAVES), "401");
    for seen in other.requests("").into_iter().chain(stranger.requests("")) {
        assert!(!format!("{seen:?}").contains(TOKEN));
    }

    // A token that is kept for another store goes to neither.
    study.start_anew(json!({}));
    study.workspace.write(
        ".cdsapirc",
        format!("url: {}\nkey: {TOKEN}", other.url("/api")),
    );
    other.reset();
    study.assert_fails(
        &mut fetch_command(&study.workspace, &WAVES),
        "not sent there",
    );
    assert_eq!(
        study.server.proxy.requests("").len() + other.requests("").len(),
        0
    );
}

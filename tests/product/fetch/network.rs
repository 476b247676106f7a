//! The manners of the client, whatever the route.

use std::time::Duration;

use super::proxy::{Answer, Fault, Proxy};
use super::stand_in::{fetch, use_addresses};
use crate::harness::{Outcome, Workspace};

const ONLY_WAVES: [&str; 4] = ["--only", "waves", "--source", "waves=pacioos"];

/// A study whose waves lie on a server that refuses all.
fn refused_study() -> (Workspace, Proxy) {
    let workspace = Workspace::new();
    workspace.write("p.toml", "version = 2\nregion.bbox = [-87, 18, -85, 20]\n");
    let server = Proxy::answering(|_| Answer::new(410, "Gone for good"));
    use_addresses(&workspace, &[("pacioos", server.url("/waves"))]);
    (workspace, server)
}

#[track_caller]
fn assert_fails(outcome: &Outcome, words: &str) {
    assert_eq!(outcome.code, Some(1), "{}", outcome.err);
    assert!(outcome.err.contains(words), "{}", outcome.err);
}

#[test]
#[ignore = "needs a private network"]
fn it_names_itself_waits_ever_longer_and_obeys_the_server() {
    let (workspace, server) = refused_study();
    let patient = workspace
        .text("sources.toml")
        .replace("attempts = 3", "attempts = 9")
        .replace("first_wait_s = 0.02", "first_wait_s = 0.2");
    workspace.write("sources.toml", patient);
    server.inject("", 1, Fault::Status(408));
    server.inject("", 1, Fault::Status(503));
    server.inject("", 1, Fault::TooManyRequests(2));

    assert_fails(&fetch(&workspace, &ONLY_WAVES), "Gone for good");

    // A refusal that will not pass is not repeated.
    let requests = server.requests("");
    assert_eq!(requests.len(), 4);
    for (pair, least_ms) in requests.windows(2).zip([200, 400, 2000]) {
        assert!(pair[1].time - pair[0].time >= Duration::from_millis(least_ms));
        assert!(pair[0].headers["user-agent"].starts_with("seascreen/"));
    }
    assert!(
        !workspace
            .path("downloads")
            .read_dir()
            .unwrap()
            .any(|_| true)
    );
}

#[test]
#[ignore = "needs a private network"]
fn it_gives_up_on_an_endless_redirect_or_a_wait_of_a_day() {
    let (workspace, server) = refused_study();
    server.inject("", 100, Fault::Redirect(server.url("")));
    assert_fails(&fetch(&workspace, &ONLY_WAVES), "redirects without end");

    server.reset();
    server.inject("", 100, Fault::TooManyRequests(86_400));
    assert_fails(&fetch(&workspace, &ONLY_WAVES), "1440 minutes");
    assert_eq!(server.requests("").len(), 1);
}

#[test]
#[ignore = "needs a private network"]
fn a_probe_reports_every_route_and_writes_nothing() {
    let (workspace, _server) = refused_study();
    let outcome = fetch(&workspace, &["--probe", "--json"]);

    assert_fails(&outcome, "--sources FILE");
    let trials: Vec<serde_json::Value> = serde_json::from_str(&outcome.out).unwrap();
    let verdict = |source: &str| {
        let trial = trials.iter().find(|trial| trial["source"] == source);
        trial.unwrap()["verdict"].clone()
    };
    for source in ["etopo", "gebco", "woa", "cawcr", "power", "marine-regions"] {
        assert_eq!(verdict(source), "fails");
    }
    assert_eq!(verdict("era5"), "not_tried");
    assert!(!workspace.path("downloads").exists());
}

//! Each fault ends in the right data, or in a clear error with the earlier files whole.

use std::collections::BTreeMap;

use super::{EVERY_INPUT, PLANTS, Scene};
use crate::fetch::proxy::{Fault, Proxy};
use crate::fetch::stand_in::{downloaded_grids, fetch, fetch_command, kill_at_fault};
use crate::harness::Outcome;

type Grids = BTreeMap<String, Vec<u8>>;

/// Where the values of a reply's first array lie.
fn first_values(reply: &[u8]) -> std::ops::Range<usize> {
    let count_at = reply
        .windows(6)
        .position(|bytes| bytes == b"Data:\n")
        .unwrap()
        + 6;
    let count = u32::from_be_bytes(reply[count_at..][..4].try_into().unwrap());
    count_at + 8..count_at + 8 + 4 * count as usize
}

/// Overwrites the values of the first array, from the share `start` of them on.
fn overwritten(mut reply: Vec<u8>, start: f64, word: [u8; 4]) -> Vec<u8> {
    let range = first_values(&reply);
    let (words, _) = reply[range].as_chunks_mut();
    let first = (start * words.len() as f64) as usize;
    words[first..].fill(word);
    reply
}

const NO_FLOATS: Fault = Fault::Altered(|reply| overwritten(reply, 0.0, f32::NAN.to_be_bytes()));
const FEW_FLOATS: Fault = Fault::Altered(|reply| overwritten(reply, 0.5, f32::NAN.to_be_bytes()));
const NO_SHORTS: Fault =
    Fault::Altered(|reply| overwritten(reply, 0.0, (-32_767_i32).to_be_bytes()));
const ZEROS: Fault = Fault::Altered(|reply| overwritten(reply, 0.0, [0; 4]));
/// The last longitude is not the one that was asked for.
const ELSEWHERE: Fault = Fault::Altered(|mut reply| {
    *reply.last_mut().unwrap() ^= 1;
    reply
});
const ERROR_AS_SUCCESS: Fault =
    Fault::Altered(|_| b"Error { message = \"out of memory\"; };".into());

/// Asserts that a download failed with these words, and left `count` files that are all whole.
#[track_caller]
fn assert_stopped(scene: &Scene, outcome: &Outcome, words: &str, whole: &Grids, count: usize) {
    assert!(
        outcome.code == Some(1) && outcome.err.contains(words),
        "{words}: {}",
        outcome.err
    );
    assert!(!scene.workspace.text("p.toml").contains("downloads"));
    let left = downloaded_grids(&scene.workspace);
    assert_eq!(left.len(), count, "{words}");
    assert!(
        left.values()
            .all(|bytes| whole.values().any(|sound| sound == bytes)),
        "{words}"
    );
}

#[test]
#[ignore = "needs a private network"]
fn faults_that_pass_and_a_kill_change_no_byte() {
    let scene = Scene::caribbean();
    let proxy = &scene.server.proxy;
    scene.fetch(EVERY_INPUT, &[]).succeeds();
    let whole = downloaded_grids(&scene.workspace);
    assert_eq!(whole.len(), 4 + 12 + 12);

    scene.start_anew(PLANTS);
    let elsewhere = Proxy::to(proxy.url("").rsplit(':').next().unwrap().parse().unwrap());
    let mut faults = Fault::passing();
    faults.extend([
        ELSEWHERE,
        ERROR_AS_SUCCESS,
        Fault::Redirect(elsewhere.url("")),
    ]);
    // A request has three attempts, so a sound reply follows every second fault.
    let spoil = |words: &str, faults: &[Fault]| {
        for (index, fault) in faults.iter().enumerate() {
            proxy.inject_after(
                usize::from(index > 0 && index % 2 == 0),
                words,
                1,
                fault.clone(),
            );
        }
        faults.len()
    };
    let mut count = spoil("?z", &faults[..8]) + spoil("?t_an", &faults);
    faults.retain(|fault| !matches!(fault, Fault::Stall));
    count += spoil("?hs", &faults);
    for words in [".dds", ".das", ".dods?time"] {
        count += spoil(words, &[Fault::HalfBody, Fault::WebPage]);
    }
    scene.fetch(EVERY_INPUT, &[]).succeeds();
    assert_eq!(proxy.faults_given(), count);
    assert_eq!(elsewhere.requests("").len(), 2);
    assert!(downloaded_grids(&scene.workspace) == whole);

    scene.start_anew(PLANTS);
    proxy.inject_after(6, "?hs", 1, Fault::Stall);
    let arguments = ["--only", EVERY_INPUT, "--years", "2018-2018"];
    kill_at_fault(&mut fetch_command(&scene.workspace, &arguments), proxy);
    proxy.reset();
    scene.fetch(EVERY_INPUT, &[]).succeeds();
    assert_eq!(proxy.requests("").len(), 4 * 6);
    assert!(downloaded_grids(&scene.workspace) == whole);
}

#[test]
#[ignore = "needs a private network"]
fn faults_that_last_stop_the_download_and_spare_the_earlier_files() {
    let scene = Scene::caribbean();
    let proxy = &scene.server.proxy;
    scene.fetch(EVERY_INPUT, &[]).succeeds();
    let whole = downloaded_grids(&scene.workspace);

    for (input, target, fault, words) in [
        ("bathymetry", "?z", Fault::HalfBody, "cut short"),
        ("bathymetry", "?z", Fault::WebPage, "web page"),
        ("bathymetry", "?z", Fault::Status(403), "403"),
        (
            "bathymetry",
            "?z",
            ELSEWHERE,
            "not the one that was asked for",
        ),
        ("bathymetry", "?z", ERROR_AS_SUCCESS, "out of memory"),
        ("bathymetry", "?z", NO_FLOATS, "false land"),
        ("bathymetry", "?z", FEW_FLOATS, "false land"),
        ("bathymetry", "?z", ZEROS, "false land"),
        (
            "ocean_temperature",
            ".dds",
            Fault::Status(404),
            "t03_04.nc.dds",
        ),
        (
            "ocean_temperature",
            "?t_an",
            NO_FLOATS,
            "empty over the whole region",
        ),
        (
            "ocean_temperature",
            "?t_an",
            ZEROS,
            "empty over the whole region",
        ),
        ("ocean_temperature", "?t_an", FEW_FLOATS, "in deep water"),
        ("waves", ".dds", Fault::Status(404), "201803.nc.dds"),
        (
            "waves",
            "?hs",
            NO_SHORTS,
            "only 0 of the 82 steps of 2018-03",
        ),
    ] {
        scene.start_anew(PLANTS);
        proxy.inject_after(2, target, usize::MAX, fault);
        assert_stopped(&scene, &scene.fetch(input, &[]), words, &whole, 2);
    }

    scene.start_anew(PLANTS);
    let past_the_end = ["--only", "waves", "--years", "2018-2019"];
    let outcome = fetch(&scene.workspace, &past_the_end);
    assert_stopped(&scene, &outcome, "steps of 2019-01 have waves", &whole, 12);
}

#[test]
#[ignore = "needs a private network"]
fn the_stitched_forecasts_may_lack_one_month_in_a_year_and_no_more() {
    let scene = Scene::caribbean();
    let proxy = &scene.server.proxy;
    let pacioos = ["--source", "waves=pacioos"];
    scene.fetch("waves", &pacioos).succeeds();
    let whole = downloaded_grids(&scene.workspace);
    assert_eq!(whole.len(), 11);

    // May is missing from the time axis, and now July is empty too.
    scene.start_anew(PLANTS);
    let requests_before_july = 6;
    proxy.inject_after(requests_before_july, "?Thgt", 1, NO_FLOATS);
    let outcome = scene.fetch("waves", &pacioos);
    assert_stopped(&scene, &outcome, "2018-07 has no waves", &whole, 5);

    proxy.inject("?Thgt", 2, Fault::HalfBody);
    scene.fetch("waves", &pacioos).succeeds();
    assert!(downloaded_grids(&scene.workspace) == whole);
}

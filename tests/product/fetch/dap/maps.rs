//! What the routes download gives the maps that the server's own files give.

use super::{CAWCR, EVERY_INPUT, Filling, PLANTS, Scene, WOA};
use crate::fetch::proxy::Fault;
use crate::fetch::stand_in::fetch;
use crate::harness::{Workspace, real};
use crate::real_probes::ferret;

const CAWCR_FILES: &str =
    "{ path = 'sources/ww3.glob_24m.*.nc', period = 't0m1', period_kind = 'te' }";
const PACIOOS_FILE: &str = "'sources/ww3_global.nc'";

#[test]
#[ignore = "needs a private network"]
fn the_defaults_and_their_stand_ins_give_the_maps_of_the_source_files() {
    let scene = Scene::caribbean();
    let plants = format!("{PLANTS}\n[plants.open]\nmodel = 'otec-open'");
    scene.start_anew(&plants);

    let outcome = scene.fetch(EVERY_INPUT, &[]).succeeds();
    assert!(!outcome.err.contains("warning"), "{}", outcome.err);
    assert_eq!(scene.server.proxy.requests("?z").len(), 4);
    assert_eq!(scene.server.proxy.requests("?s_an").len(), 12);
    let results = scene.assert_runs_as_sources_do(CAWCR_FILES, &plants);
    assert!(!results.warns_of("gap"));

    // The first host of the relief fails after one tile, and its mirror has other axes.
    scene.start_anew(PLANTS);
    scene
        .server
        .proxy
        .inject_after(1, "etopo.dods?z", usize::MAX, Fault::Status(503));
    scene.point_at(&[
        ("etopo", "/erddap/etopo"),
        ("etopo", "/erddap/etopo_mirror"),
        ("woa", "/thredds/moved_MM.nc"),
        ("woa-1deg", "/bare/temperature/woa23_decav91C0_tMM_04.nc"),
        ("cawcr", "/thredds/moved_YYYYMM.nc"),
    ]);
    let outcome = scene.fetch(EVERY_INPUT, &[]).succeeds();
    for words in [
        "Trying its mirror",
        "1° stands in",
        "2018-05 lacks 83 of its 83 steps",
        "2018-08 lacks 3 of",
        "2018-11 lacks 40 of",
    ] {
        assert!(outcome.err.contains(words), "{words}: {}", outcome.err);
    }
    assert_eq!(scene.server.proxy.requests("etopo_mirror.dods?z").len(), 3);
    assert!(scene.server.proxy.requests("salinity").is_empty());
    let results = scene.assert_runs_as_sources_do(PACIOOS_FILE, PLANTS);
    assert!(results.warns_of("gap"));
}

#[test]
#[ignore = "needs a private network"]
fn a_box_across_180_degrees_gives_the_maps_of_the_source_files() {
    let atlas = Workspace::new();
    atlas
        .seascreen(&["init", "--bbox", "177,-21,-177,-15"])
        .succeeds();
    let file = |input: &str| {
        let pattern = atlas.path(&format!("atlas/*/{input}.nc"));
        let mut files = glob::glob(pattern.to_str().unwrap()).unwrap();
        files.next().unwrap().unwrap().display().to_string()
    };
    let filling = Filling {
        relief: file("bathymetry"),
        temperature: file("ocean_temperature"),
        ..Filling::of_demo()
    };
    let scene = Scene::new([179.0, -19.0, 181.0, -17.0], &filling);

    scene.fetch(EVERY_INPUT, &[]).succeeds();
    scene.assert_runs_as_sources_do(CAWCR_FILES, PLANTS);
}

#[test]
#[ignore = "needs a private network"]
fn a_probe_takes_a_few_nodes_and_a_wrong_address_is_named() {
    let scene = Scene::caribbean();
    let chosen = [
        "--source=bathymetry=etopo",
        "--source=ocean_temperature=woa",
        "--source=waves=cawcr",
        "--source=waves=pacioos",
    ];
    // The server has no waves of 2014, which is the year that is tried.
    scene.point_at(&[("cawcr", "/thredds/YYYYMM/ww3.glob_24m.201801.nc")]);
    let outcome = fetch(&scene.workspace, &[&["--probe"], &chosen[..]].concat());
    for words in ["z on ", "t_an on 1 × 19 × ", "Thgt, Tper, Tdir on ", "404"] {
        assert!(outcome.out.contains(words), "{words}: {}", outcome.out);
    }
    assert_eq!(scene.server.proxy.requests(".dods").len(), 3);

    for (key, path, input, words) in [
        (
            "etopo",
            "/erddap/ww3_global",
            "bathymetry",
            "no variable `z`",
        ),
        (
            "woa",
            "/thredds/temperature/woa23_decav91C0_t01_04.nc",
            "ocean_temperature",
            "write MM",
        ),
        (
            "cawcr",
            "/thredds/ww3.glob_24m.201801.nc",
            "waves",
            "write YYYYMM",
        ),
    ] {
        scene.point_at(&[(key, path)]);
        let outcome = scene.fetch(input, &[]);
        assert!(
            outcome.code != Some(0) && outcome.err.contains(words),
            "{}",
            outcome.err
        );
    }

    scene.point_at(&[("woa", WOA), ("cawcr", CAWCR)]);
    let too_deep = scene.fetch("ocean_temperature", &["--set=resource.cold_depth_m=1200"]);
    too_deep.is_refused(&["end at 1000 m", "intake at 1200 m", "glorys"]);
}

#[test]
#[ignore = "needs real files"]
fn served_real_files_of_makassar_give_their_own_maps() {
    let filling = Filling {
        relief: real("data/bathymetry/selatmakassar.nc"),
        temperature: real("data/ocean-temperature/selatmakassar.nc4"),
        waves: real("data/waves/CMEMS_DutchCoast_2017-10-28.nc"),
    };
    let scene = Scene::new([118.0, -1.5, 118.5, -1.0], &filling);

    scene.fetch(EVERY_INPUT, &[]).succeeds();
    let results = scene.assert_runs_as_sources_do(CAWCR_FILES, PLANTS);
    let gradient = results.raster("resource/delta_t_mean");
    assert!(
        gradient
            .valid()
            .all(|(_, kelvin)| (22.5..25.0).contains(&kelvin))
    );
}

#[test]
#[ignore = "needs real files"]
fn served_real_files_of_fiji_and_of_the_gulf_of_guinea_cross_both_seams() {
    let filling = Filling {
        relief: ferret("etopo5.cdf"),
        temperature: ferret("ocean_atlas_subset.nc"),
        ..Filling::of_demo()
    };
    for bbox in [[179.0, -19.5, 181.0, -17.5], [-1.0, 3.5, 1.0, 5.5]] {
        let scene = Scene::new(bbox, &filling);
        scene.fetch(EVERY_INPUT, &[]).succeeds();
        scene.assert_runs_as_sources_do(CAWCR_FILES, PLANTS);
    }
}

//! `init --country` and `init --bbox`, and the runs that follow them.

use serde_json::json;

use crate::harness::{Outcome, Results, Workspace, assert_relative, project};
use crate::origins::caveat_in;

const WAVE_COMMENT: &str = "turns this plant on.\n# [plants.wave]\n# model = \"wave\"\n\n";

/// Writes `p.toml`, and returns what the command printed.
#[track_caller]
fn init(workspace: &Workspace, arguments: &[&str]) -> Outcome {
    let words = [&["init", "--out", "p.toml"], arguments].concat();
    workspace.seascreen(&words).succeeds()
}

fn plants_of(pipeline: &str) -> Vec<&str> {
    let lines = pipeline.lines();
    lines
        .filter_map(|line| line.strip_prefix("[plants.")?.strip_suffix(']'))
        .collect()
}

fn has_notice(results: &Results, code: &str) -> bool {
    let summary = results.summary();
    let mut notices = summary["notices"].as_array().unwrap().iter();
    notices.any(|notice| notice["code"] == code)
}

fn figure(results: &Results, pointer: &str) -> f64 {
    let summary = results.summary();
    summary.pointer(pointer).unwrap().as_f64().unwrap()
}

#[test]
fn fiji_is_mapped_across_180_and_every_output_names_the_atlas() {
    let workspace = Workspace::new();
    let pipeline = init(&workspace, &["--country", "fiyi"]).out;
    assert_eq!(plants_of(&pipeline), ["otec", "offshore_wind"]);
    assert!(pipeline.contains(WAVE_COMMENT), "{pipeline}");
    assert!(pipeline.contains("name = \"Fiyi\""));
    assert!(!pipeline.contains("resolution_deg"));

    let run = workspace.try_run("out", &[]).succeeds();
    let results = Results(workspace.path("out"));
    // The Sea Around Us gives Fiji 1.28 million km² of sea.
    assert_relative(figure(&results, "/sea_km2"), 1.28e6, 0.1);
    assert!(figure(&results, "/plants/otec/feasible_km2") > 0.0);
    assert!(!has_notice(&results, "shore_may_lie_outside"));

    let site = ["site", "p.toml", "--at", "178.4,-18.4"];
    let mut texts = vec![
        run.out.replace('\n', " "),
        workspace.seascreen(&site).succeeds().err,
        workspace.seascreen(&["check", "p.toml"]).succeeds().err,
    ];
    texts.extend(["summary.json", "report.html", "project.qgs"].map(|file| results.text(file)));
    for file in ["otec/lcoe.tif", "sites.gpkg", "areas.gpkg"] {
        texts.push(caveat_in(&results, file).unwrap());
    }
    for text in texts {
        for words in ["coarse built-in atlas", "no legal boundary", "misses jets"] {
            assert!(text.contains(words), "`{words}` is not in: {text}");
        }
    }
    for credit in ["ETOPO1", "COADS", "Natural Earth", "GeoNames"] {
        assert!(results.text("report.html").contains(credit), "{credit}");
    }
}

#[test]
fn an_atoll_is_a_shore() {
    let workspace = Workspace::new();
    init(
        &workspace,
        &["--country", "TUV", "--bbox", "178,-9.5,180,-7.5"],
    );
    // Funafuti's airfield is at 179.197° E, 8.525° S, some 12 km west of this cell's centre.
    let site = workspace.site((179.3, -8.5), &[]).to_string();
    let (_, after) = site.split_once("\"distance_to_shore_km\":").unwrap();
    let km: f64 = after.split([',', '}']).next().unwrap().parse().unwrap();
    assert!((5.0..15.0).contains(&km), "{km}");
}

#[test]
fn a_zone_of_a_few_cells_runs_and_says_how_little_is_known() {
    let workspace = Workspace::new();
    let pipeline = init(&workspace, &["--country", "Monaco"]).out;
    assert!(!pipeline.contains("resolution_deg"));
    let results = workspace.run("out", &[]);
    assert!(has_notice(&results, "region_below_atlas_cells"));
}

#[test]
fn a_landlocked_country_gets_a_map_of_its_sunshine() {
    let workspace = Workspace::new();
    let init = init(&workspace, &["--country", "Rwanda"]);
    assert!(init.err.contains("There is no sea in Rwanda"));
    assert!(plants_of(&init.out).is_empty());
    assert!(!init.out.contains("plants.wave"));
    assert!(workspace.run("out", &[]).0.join("maps/ghi.png").exists());
}

#[test]
fn cold_seas_get_no_otec_and_the_caspian_gets_its_level() {
    let iceland = init(&Workspace::new(), &["--country", "Iceland"]);
    assert_eq!(plants_of(&iceland.out), ["offshore_wind"]);
    assert!(iceland.err.contains("No OTEC"));

    let azerbaijan = init(&Workspace::new(), &["--country", "AZ"]).out;
    assert!(azerbaijan.contains("\nwater_level_m = -28"));
    assert!(!plants_of(&azerbaijan).contains(&"otec"));
}

#[test]
fn polar_water_near_zero_is_not_taken_for_a_fill() {
    let workspace = Workspace::new();
    init(&workspace, &["--bbox", "-55,-68,-50,-65"]);
    assert!(!workspace.run("out", &[]).warns_of("exactly 0"));
}

#[test]
fn the_users_files_take_the_place_of_the_atlas() {
    let workspace = Workspace::new();
    let ring = "[[-88,19],[-85,19],[-85,22],[-88,22],[-88,19]]";
    let boundary = format!(r#"{{"type":"Polygon","coordinates":[{ring}]}}"#);
    workspace.write("study_area.geojson", boundary);
    let relief = project("grids/etopo5.nc");
    let waves = project("grids/gfs_wave.nc");
    let arguments = ["--country", "mx", &relief, &waves, "study_area.geojson"];
    let pipeline = init(&workspace, &arguments).out;
    assert!(plants_of(&pipeline).contains(&"wave"));
    assert!(!pipeline.contains("The atlas has no waves"));

    let check = workspace.seascreen(&["check", "p.toml", "--json"]);
    assert!(!check.err.contains("legal boundary"));
    let inputs = &check.json()["inputs"];
    for own in ["bathymetry", "waves", "boundary"] {
        assert!(inputs[own]["origin"].is_null(), "{own}");
    }
    assert_eq!(inputs["ocean_temperature"]["origin"]["atlas"], true);
    assert!(!workspace.path("atlas/p-mexico/bathymetry.nc").exists());
}

#[test]
fn no_neighbour_and_no_file_from_elsewhere_enters_a_country() {
    let zones = |field: &str| {
        let zone = |code: &str, [west, south, east, north]: [i32; 4]| {
            let ring = [
                [west, south],
                [east, south],
                [east, north],
                [west, north],
                [west, south],
            ];
            let geometry = json!({"type": "Polygon", "coordinates": [ring]});
            json!({"type": "Feature", "properties": {field: code}, "geometry": geometry})
        };
        let features = [zone("TG", [1, 4, 2, 7]), zone("NG", [2, -20, 40, 30])];
        json!({"type": "FeatureCollection", "features": features}).to_string()
    };
    let waves = project("grids/gfs_wave.nc");
    let arguments = ["--country", "Togo", "eez.geojson", &waves, "--force"];
    let workspace = Workspace::new();

    workspace.write("eez.geojson", zones("iso2"));
    let outcome = init(&workspace, &arguments);
    assert!(outcome.out.contains("iso2 = 'TG'"), "{}", outcome.out);
    assert!(outcome.err.contains("outside the region"));
    assert!(!plants_of(&outcome.out).contains(&"wave"));

    workspace.write("eez.geojson", zones("label"));
    let outcome = init(&workspace, &arguments);
    assert!(outcome.err.contains("far past Togo"), "{}", outcome.err);
    assert!(outcome.out.contains("\nboundary = \"atlas/"));
}

#[test]
fn a_box_may_be_negative_or_cross_180() {
    for (bbox, extent) in [
        ("-92,12,-90,14", "longitude -92.05 to -89.95"),
        ("179,-18,-179,-16", "across 180°"),
    ] {
        let workspace = Workspace::new();
        init(&workspace, &["--bbox", bbox]);
        let check = workspace.seascreen(&["check", "p.toml"]).succeeds();
        assert!(check.out.contains(extent), "{}", check.out);
        assert!(!check.err.contains("legal boundary"));
    }
}

#[test]
fn a_refusal_writes_nothing_and_two_studies_share_a_folder() {
    let workspace = Workspace::new();
    for (arguments, words) in [
        (&["--country", "Guatemela"][..], "Guatemala"),
        (&["--bbox", "1,2,3"], "WEST,SOUTH,EAST,NORTH"),
        (&["--bbox", "1,5,3,2"], "south is not below"),
        (&["--bbox", "nan,2,3,4"], "decimal degrees"),
        (&["--country", "Togo", "--bbox", "50,0,51,1"], "no part of"),
        (&["--country", "Togo", "missing.nc"], "no such file"),
    ] {
        let command = [&["init", "--out", "new/p.toml"], arguments].concat();
        workspace.seascreen(&command).is_refused(&[words]);
    }
    assert_eq!(workspace.path("").read_dir().unwrap().count(), 0);

    init(&workspace, &["--country", "Togo"]);
    let folder = Results(workspace.path(""));
    let before = folder.files();
    let benin = ["init", "--country", "Benin", "--out"];
    let over_togo = workspace.seascreen(&[&benin[..], &["p.toml"]].concat());
    over_togo.is_refused(&["--force"]);
    init(&workspace, &["--country", "Togo"]);
    assert!(folder.differences(&before).is_empty());

    let beside_togo = workspace.seascreen(&[&benin[..], &["q.toml"]].concat());
    beside_togo.succeeds();
    let changed = folder.differences(&before);
    assert!(changed.iter().all(|name| !before.contains_key(name)));
}

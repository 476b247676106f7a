//! A user's names and text stay harmless, and a user's files are never removed.

use std::collections::BTreeMap;

use super::{NO_FILES, files_matching};
use crate::fixtures::coast;
use crate::harness::Outcome;
use crate::siting::{layer, square};

#[test]
fn no_name_leads_out_of_the_output_folder() {
    let workspace = coast(0.5);
    let sound = workspace.text("p.toml");
    let outside = workspace.path("outside").display().to_string();

    for name in [
        "../outside",
        &outside,
        "..",
        "a/../../b",
        "a\\\\b",
        ".seascreen",
        "resource",
        "summary.json",
        "",
        "a\\u0000b",
    ] {
        workspace.write(
            "p.toml",
            sound.replace("plants.otec", &format!("plants.\"{name}\"")),
        );
        workspace.try_run("deep/out", &[]).is_refused(&["name"]);
    }

    workspace.write("p.toml", sound);

    for key in ["plants.otec.layers", "resource.layers"] {
        workspace
            .try_run("deep/out", &[&format!("{key}=['../../outside']")])
            .is_refused(&["layer"]);
    }

    assert!(!workspace.path("deep").exists() && !workspace.path("outside").exists());

    // A copied folder has only its summary to say which files are results.
    let mut summary = workspace.run("out", &[]).summary();
    summary["files"].as_array_mut().unwrap().extend([
        "../relief.nc".into(),
        workspace.path("p.toml").to_str().into(),
    ]);
    workspace.write("out/summary.json", summary.to_string());
    std::fs::remove_dir_all(workspace.path("out/.seascreen")).unwrap();
    workspace.run("out", &[]);
    assert!(workspace.path("relief.nc").exists() && workspace.path("p.toml").exists());
}

#[test]
fn users_text_stays_text_in_csv_xml_and_html() {
    const MARKUP: &str = "<script>alert(1)<!-- ]]> & \"quoted\" '";
    let workspace = coast(0.1);
    workspace.write(
        "zones.geojson",
        layer(&[
            ("@SUM(A1)", square(-94.0, 10.0, -91.0, 15.0)),
            (MARKUP, square(-91.0, 10.0, -88.0, 15.0)),
        ]),
    );
    workspace.write(
        "reef.geojson",
        layer(&[("reef", square(-93.0, 12.0, -92.5, 13.0))]),
    );
    workspace.write("ports.csv", "name,lon,lat\n+cmd|calc,-91,13.95\n");
    let quoted = serde_json::json!(format!("{MARKUP}\u{1}"));
    let head = format!(
        "version = 1\n\
         name = {quoted}\n\
         credits = [{quoted}]\n\
         [inputs]\n\
         zones = 'zones.geojson'\n\
         ports = 'ports.csv'"
    );
    let plants = workspace
        .text("p.toml")
        .replace("version = 1\n[inputs]", &head)
        .replace("plants.otec", "plants.'=1+1<script>&\"'");
    workspace.write(
        "p.toml",
        format!("{plants}[[exclude]]\nname = {quoted}\npath = 'reef.geojson'\n"),
    );
    let results = workspace.run("out", &[]);

    let tables = ["sites.csv", "totals.csv", "supply_curve.csv"].map(|name| results.table(name));
    let cells: Vec<&String> = tables
        .iter()
        .flatten()
        .flat_map(|row| row.values())
        .collect();
    assert!(cells.iter().all(|cell| !cell.starts_with(['=', '+', '@'])));

    for text in ["'=1+1<script>&\"", "'@SUM(A1)", "'+cmd|calc", MARKUP] {
        assert!(cells.iter().any(|cell| *cell == text), "{text}");
    }

    let report = results.text("report.html");
    assert!(report.contains("&lt;script&gt;alert(1)") && !report.contains("<script>"));

    let xml: Vec<String> = ["out/*.qgs", "out/**/*.qml", "out/**/*.xml"]
        .iter()
        .flat_map(|pattern| files_matching(&workspace, pattern))
        .collect();
    let script = "\
        import sys, xml.etree.ElementTree as tree\n\
        for name in sys.argv[1:]:\n\
        \x20 print(*(node.tag for node in tree.parse(name).iter()))";
    let tags = Outcome::of(workspace.program("python3", &["-c", script]).args(&xml))
        .succeeds()
        .out;
    assert!(tags.lines().count() > 10 && !tags.split_whitespace().any(|tag| tag == "script"));
}

#[test]
fn a_run_removes_its_stale_layers_and_never_a_file_that_it_did_not_write() {
    let workspace = coast(0.1);
    let results = workspace.run("out", &["resource.layers=['warm_temperature']"]);
    let foreign = [
        "notes.txt",
        "wave/mine.tif",
        "resource/mine.tif",
        "mine/lcoe.tif",
    ];
    foreign
        .iter()
        .for_each(|name| workspace.write(&format!("out/{name}"), "mine"));
    workspace.write("out/project.qgs", "my edits");
    let sound = workspace.text("p.toml");
    workspace.write("p.toml", sound.split("[plants.wave]").next().unwrap());
    let log = workspace.try_run("out", &[]).succeeds().err;
    let mut expected: BTreeMap<String, Vec<u8>> = workspace.run("fresh", &[]).files();
    expected.extend(foreign.map(|name| (name.to_owned(), b"mine".to_vec())));
    assert_eq!(results.differences(&expected), NO_FILES);
    assert!(!workspace.path("out/wind").exists());

    let kept = files_matching(&workspace, "out/.seascreen/edited/*/project.qgs");
    assert!(
        workspace.text(&kept[0]) == "my edits" && log.contains(&kept[0]),
        "{log}"
    );

    workspace.write("p.toml", sound.replace("plants.otec", "plants.mine"));
    workspace
        .try_run("out", &[])
        .is_refused(&["mine/lcoe.tif", "not from an earlier run"]);
    assert_eq!(results.differences(&expected), NO_FILES);
}

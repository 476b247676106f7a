//! Tests that need other programs installed: QGIS, Slurm, the providers' clients and a schema
//! validator. `make test-systems` runs them.

use crate::fixtures::coast;
use crate::harness::{Outcome, Workspace, project};

fn script(name: &str) -> String {
    project(&format!("tests/product/systems/{name}"))
}

/// The Python of the environment that `make test-systems` prepares.
fn python() -> String {
    project("target/clients/bin/python")
}

#[test]
#[ignore = "needs QGIS"]
fn qgis_opens_the_moved_project_and_draws_it() {
    let workspace = coast(0.05);
    let name = "plants.\"wind's <2>\"={ model = 'wind' }";

    for (set, crs, feasible) in [
        (&[name, "name=A & B"][..], "EPSG:4326", "feasible"),
        (
            &["language=es", "region.crs=EPSG:6372"],
            "EPSG:6372",
            "factible",
        ),
    ] {
        workspace.run("out", set);
        let moved = format!("moved to {feasible}");
        std::fs::rename(workspace.path("out"), workspace.path(&moved)).unwrap();
        Outcome::of(
            workspace
                .program(
                    "/usr/bin/python3",
                    &[&script("open_in_qgis.py"), &moved, crs, feasible],
                )
                .env("QT_QPA_PLATFORM", "offscreen"),
        )
        .succeeds();
    }
}

#[test]
#[ignore = "needs Slurm"]
fn slurm_runs_the_shards_and_a_failed_one_is_run_again() {
    let workspace = crate::shards::busy_coast();
    let single = workspace.run("single", &[]).files();

    // A folder stands where the second shard's tiles are to go.
    let obstacle = "out/.seascreen/parts/1-of-3.tiles";
    std::fs::create_dir_all(workspace.path(obstacle)).unwrap();
    let submit = format!(
        "'{}' submit p.toml --out out --shards 3 --wait",
        env!("CARGO_BIN_EXE_seascreen")
    );
    let steps = format!(
        "! {submit} 2>first.txt && ! test -e out/summary.json && rmdir {obstacle} && {submit} \
         >second.txt"
    );
    Outcome::of(&mut workspace.program("sh", &[&script("with_slurm.sh"), "sh", "-c", &steps]))
        .succeeds();
    assert!(
        workspace
            .text("first.txt")
            .contains("shard(s) 1 did not finish"),
        "{}",
        workspace.text("first.txt")
    );
    assert!(workspace.text("second.txt").contains("1 of 3 shards"));
    assert_eq!(
        crate::harness::Results(workspace.path("out")).differences(&single),
        [""; 0]
    );
}

#[test]
#[ignore = "needs the providers' clients"]
fn the_providers_clients_accept_the_requests() {
    let workspace = Workspace::new();

    for bbox in ["[-94, 10, -88, 15]", "[176, -20, -178, -15]"] {
        let set = [
            format!("--set=region.bbox={bbox}"),
            "--set=plants.steam.model=solar-trough".to_owned(),
        ];
        workspace.write(
            "requests.sh",
            Outcome::of(
                workspace
                    .command(&["data", &project("pipelines/template.toml")])
                    .args(set),
            )
            .succeeds()
            .out,
        );
        Outcome::of(&mut workspace.program("sh", &["-n", "requests.sh"])).succeeds();
        Outcome::of(
            &mut workspace.program(&python(), &[&script("parse_requests.py"), "requests.sh"]),
        )
        .succeeds();
    }
}

#[test]
#[ignore = "needs a schema validator"]
fn the_schema_takes_the_example_pipelines_and_no_misspelt_one() {
    let workspace = Workspace::new();
    workspace.write(
        "schema.json",
        workspace.seascreen(&["schema"]).succeeds().out,
    );
    let check = "\
        import json, sys, tomllib, jsonschema\n\
        jsonschema.validate(tomllib.load(open(sys.argv[1], \
        'rb')), json.load(open('schema.json')))";
    let validate =
        |path: &str| Outcome::of(&mut workspace.program(&python(), &["-c", check, path]));

    for path in glob::glob(&project("pipelines/*.toml")).unwrap() {
        validate(path.unwrap().to_str().unwrap()).succeeds();
    }

    let sound = std::fs::read_to_string(project("pipelines/template.toml")).unwrap();

    for (from, to) in [
        ("size_factor", "size_factr"),
        ("\"wave\"", "\"waves\""),
        ("0.08", "\"8 %\""),
        ("bathymetry =", "relief ="),
    ] {
        workspace.write("bad.toml", sound.replace(from, to));
        assert!(validate("bad.toml").err.contains("ValidationError"), "{to}");
    }
}

//! The command line keeps its commands, flags, exit codes, files and JSON.

use crate::facts::{Facts, Kind, assert_kept};
use crate::files;
use crate::json::{Types, add_values};
use crate::workspace::{Workspace, fixture_lines};

/// The lines of a script in `stored/`, each split into its first word and the arguments.
fn script(name: &str) -> Vec<(String, String)> {
    let split = |line: &String| {
        let (first, arguments) = line.split_once(' ').unwrap_or((line, ""));
        (first.to_owned(), arguments.to_owned())
    };
    fixture_lines(&format!("stored/{name}"))
        .iter()
        .map(split)
        .collect()
}

#[test]
fn every_command_and_flag_keeps_its_exit_code_and_its_files() {
    let workspace = Workspace::new();
    for (code, arguments) in script("commands.txt") {
        let output = workspace.attempt(&arguments);
        let errors = String::from_utf8_lossy(&output.stderr);
        assert_eq!(
            output.status.code(),
            code.parse().ok(),
            "seascreen {arguments}\n{errors}"
        );
        if output.status.success() {
            assert!(
                !output.stdout.is_empty(),
                "seascreen {arguments} printed no result"
            );
        } else {
            assert!(
                output.stdout.is_empty() && !errors.is_empty(),
                "seascreen {arguments}"
            );
        }
    }
    for name in [
        "pipeline.toml",
        "outputs/small/report.html",
        "sharded/summary.json",
        "kept",
    ] {
        assert!(workspace.path(name).exists(), "{name} was not written");
    }
}

#[test]
fn the_tables_of_site_and_plant_keep_their_columns() {
    let workspace = Workspace::new();
    let points = "site defaults.toml --points tables/points.csv";
    workspace.write("printed.csv", workspace.run(points));
    workspace.run(&format!("{points} --out ranked.csv"));
    workspace.run(&format!("{points} --out ranked.gpkg"));
    workspace.run("site small.toml --at -140.55,10.15 --cash-flow site_flow.csv");
    workspace.run("plant otec-closed --preset monroy-2017 --cash-flow plant_flow.csv");

    let columns = [
        "printed.csv",
        "ranked.csv",
        "site_flow.csv",
        "plant_flow.csv",
    ]
    .map(|name| (name.to_owned(), files::header(&workspace.path(name))));
    assert_kept("command_columns", Kind::Columns, &Facts::from(columns));

    let mut fields = Facts::new();
    files::describe(&mut fields, "ranked.gpkg", &workspace.path("ranked.gpkg"));
    assert_kept("command_fields", Kind::Names, &fields);
}

#[test]
fn printed_json_keeps_its_keys_and_plant_keeps_its_defaults() {
    let workspace = Workspace::new();
    let mut types = Types::default();
    let mut settings = Facts::new();
    for (label, arguments) in script("json_commands.txt") {
        let mut printed = workspace.json(&format!("{arguments} --json"));
        // The values of settings are held below, which holds their keys and types too.
        if let Some(resolved) = printed.get_mut("settings") {
            add_values(&mut settings, &format!("plant.{label}"), &resolved.take());
        }
        let group = label.split('/').next().unwrap();
        types.add(group, &printed);
    }
    assert_kept("command_keys", Kind::Types, &types.into_facts());
    assert_kept("plant_defaults", Kind::Settings, &settings);
}

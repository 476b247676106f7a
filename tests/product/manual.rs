//! The manual's commands run, and its references are complete.

use serde_json::Value;

use crate::fixtures::coast;
use crate::harness::{Outcome, Results, Workspace, project};

fn page(name: &str) -> String {
    std::fs::read_to_string(project(name)).unwrap()
}

/// The blocks of code in one language.
fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    page.split("```")
        .skip(1)
        .step_by(2)
        .filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'))
        .collect()
}

/// Runs a page's `seascreen` commands in order. The others build the program, and need the network.
///
/// `fetch` only shows its plan here. It has its own tests, against stand-ins.
fn follow(workspace: &Workspace, page: &str) -> usize {
    let commands: Vec<&str> = blocks(page, "sh")
        .into_iter()
        .flat_map(str::lines)
        .filter(|line| line.starts_with("seascreen "))
        .collect();

    for command in &commands {
        let mut command = command.to_string();
        if command.starts_with("seascreen fetch") && !command.contains("--dry-run") {
            command = command.replacen("fetch", "fetch --dry-run", 1);
        }
        let script = format!(
            "seascreen() {{ '{}' \"$@\"; }}\n{command}",
            env!("CARGO_BIN_EXE_seascreen")
        );
        Outcome::of(&mut workspace.program("sh", &["-c", &script])).succeeds();
    }

    commands.len()
}

#[test]
fn the_readmes_commands_run() {
    assert!(follow(&Workspace::new(), &page("README.md")) >= 6);

    let workspace = Workspace::new();
    assert!(follow(&workspace, &page("README.es.md")) >= 3);

    let report = Results(workspace.path("outputs/pipeline")).text("report.html");
    assert!(report.contains("Mejores sitios") && !report.contains("Best sites"));
}

#[test]
fn the_tutorial_runs_on_stand_ins_for_its_downloads() {
    let workspace = coast(0.05);
    let tutorial = page("docs/tutorial.md");
    workspace.write("candidates.csv", blocks(&tutorial, "csv")[0]);

    for (made, name) in [
        ("relief", "gebco"),
        ("temperature", "glorys"),
        ("waves", "era5_waves"),
        ("wind", "era5_wind"),
    ] {
        workspace.write(
            &format!("my_data/{name}.nc"),
            std::fs::read(workspace.path(&format!("{made}.nc"))).unwrap(),
        );
    }

    assert!(follow(&workspace, &tutorial) >= 10);
    // Three sites are ranked for two plants. With no download, the wave plant stays off.
    assert_eq!(
        crate::harness::csv_rows(&workspace.text("ranked.csv")).len(),
        3 * 2
    );
}

#[track_caller]
fn assert_names<'a>(page: &str, names: impl Iterator<Item = &'a str>) {
    let names: Vec<&str> = names.collect();
    let missing: Vec<_> = names
        .iter()
        .filter(|name| {
            !["`", ".", "]"]
                .iter()
                .any(|end| page.contains(&format!("{name}{end}")))
        })
        .collect();
    assert!(
        !names.is_empty() && missing.is_empty(),
        "the manual lacks {missing:?}"
    );
}

fn keys(object: &Value) -> impl Iterator<Item = &str> {
    object.as_object().unwrap().keys().map(String::as_str)
}

#[test]
fn the_pipeline_reference_has_every_key_and_its_examples_load() {
    let workspace = Workspace::new();
    let reference = page("docs/pipeline.md");
    let schema = workspace.seascreen(&["schema"]).json();
    let tables = &schema["properties"];
    assert_names(&reference, keys(tables));

    for table in [
        &tables["region"],
        &tables["inputs"],
        &tables["resource"],
        &tables["exclude"]["items"],
        &tables["ranking"],
        &tables["uncertainty"],
        &tables["report"],
    ] {
        assert_names(&reference, keys(&table["properties"]));
    }

    let examples = blocks(&reference, "toml");
    workspace.seascreen(&["init"]).succeeds();
    workspace.write("first.toml", [examples[0], examples[2]].concat());
    workspace.seascreen(&["check", "first.toml"]).succeeds();
    workspace.write(
        "all.toml",
        examples.concat() + "[plants.offshore_wind]\nmodel = 'wind'\n",
    );
    seascreen::Pipeline::load(workspace.path("all.toml")).unwrap();
}

#[test]
fn the_output_reference_has_every_file_layer_column_and_key() {
    let workspace = coast(0.1);
    let reference = page("docs/outputs.md");
    let results = workspace.run("out", &[]);
    assert_names(
        &reference,
        results
            .files()
            .keys()
            .map(String::as_str)
            .filter(|name| !name.contains('/') && !name.ends_with("ml")),
    );

    let summary = results.summary();
    assert_names(
        &reference,
        keys(&summary).chain(keys(&summary["plants"]["otec"])),
    );
    assert_eq!(
        summary["files"].as_array().unwrap().len(),
        results.files().len()
    );

    for table in ["supply_curve.csv", "totals.csv"] {
        assert_names(
            &reference,
            results.table(table)[0].keys().map(String::as_str),
        );
    }

    let layers = workspace.seascreen(&["list", "layers", "--json"]).json()["layers"].take();
    let names = layers
        .as_object()
        .unwrap()
        .values()
        .flat_map(|group| group.as_array().unwrap())
        .map(|layer| layer["layer"].as_str().unwrap());

    // The months' layers are given by their first and last.
    let names = names.filter(|name| !name.starts_with("wave_power_"));
    assert_names(
        &[
            reference,
            page("docs/models/wave.md"),
            page("docs/models/wind.md"),
        ]
        .concat(),
        names,
    );
}

#[test]
fn every_link_leads_somewhere() {
    for path in ["*.md", "docs/**/*.md", "grids/*.md"]
        .iter()
        .flat_map(|pattern| glob::glob(&project(pattern)).unwrap())
        .flatten()
    {
        let text = std::fs::read_to_string(&path).unwrap();
        for link in text
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split(')').next())
            .filter(|link| !link.contains("://"))
        {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() {
                path.clone()
            } else {
                path.with_file_name(file)
            };
            let headings = || {
                std::fs::read_to_string(&target)
                    .unwrap()
                    .to_lowercase()
                    .replace(' ', "-")
                    .replace([',', '`', ':'], "")
            };
            assert!(
                target.exists()
                    && (anchor.is_empty() || headings().contains(&format!("#-{anchor}\n"))),
                "{}: {link}",
                path.display()
            );
        }
    }
}

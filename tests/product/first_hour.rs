//! What a newcomer does: `init`, `data`, `list`, `check`, and the mistakes on the way.

use serde_json::json;

use crate::fixtures::coast;
use crate::harness::{Outcome, Results, Workspace, project, real};

#[test]
fn init_alone_writes_a_demo_that_runs_and_replaces_nothing() {
    let workspace = Workspace::new();
    workspace.seascreen(&["init"]).succeeds();
    workspace.seascreen(&["check", "pipeline.toml"]).succeeds();
    workspace.write("pipeline.toml", "# mine");
    workspace
        .seascreen(&["init"])
        .is_refused(&["pipeline.toml", "--force"]);
    assert_eq!(workspace.text("pipeline.toml"), "# mine");
}

#[test]
fn init_recognises_downloads_and_comments_out_the_rest() {
    let workspace = coast(0.1);
    workspace.write("puertos \"2020\".csv", "name,lon,lat\nA,-93,14\n");
    workspace.write("notes.nc", "<html>Please log in</html>");
    let files = [
        "wind.nc",
        "notes.nc",
        "puertos \"2020\".csv",
        "relief.nc",
        "waves.nc",
        "temperature.nc",
    ];
    let outcome = Outcome::of(
        workspace
            .command(&["init", "--out", "runs/mine.toml"])
            .args(files),
    )
    .succeeds();
    assert!(outcome.err.contains("notes.nc") && outcome.out == workspace.text("runs/mine.toml"));

    workspace.seascreen(&["run", "runs/mine.toml"]).succeeds();
    let summary = Results(workspace.path("outputs/mine")).summary();
    assert_eq!(
        summary["inputs"]
            .as_object()
            .unwrap()
            .keys()
            .collect::<Vec<_>>(),
        [
            "bathymetry",
            "ocean_temperature",
            "waves",
            "wind",
            "ports",
            "cyclones"
        ]
    );
    assert!(
        ["otec", "wave", "offshore_wind"]
            .iter()
            .all(|plant| summary["plants"][plant]["feasible_km2"].as_f64() > Some(0.0))
    );

    workspace
        .seascreen(&["init", "wind.nc"])
        .is_refused(&["bathymetry"]);
}

#[test]
#[ignore = "needs real files"]
fn init_makes_a_pipeline_that_runs_of_each_real_set() {
    let sets: [(&[&str], &[&str]); 3] = [
        (
            &[
                "bathymetry/selatmakassar.nc",
                "ocean-temperature/selatmakassar.nc4",
            ],
            &["otec"],
        ),
        (
            &[
                "bathymetry/reduced_testdata_depth.nc",
                "waves/ERA5_DutchCoast.nc",
                "waves/CMEMS_DutchCoast_2017-10-28.nc",
            ],
            &["wave"],
        ),
        (
            &[
                "grids/etopo5.nc",
                "solar/GSA_GHI_mean_ERA5_pixel.tif",
                "solar/GSA_DNI_mean_ERA5_pixel.tif",
                "vectors/ports.geojson",
            ],
            &["solar_water", "solar_trough"],
        ),
    ];

    for (files, plants) in sets {
        let workspace = Workspace::new();
        let path = |name: &&str| {
            if name.starts_with("grids/") {
                project(name)
            } else {
                real(&format!("data/{name}"))
            }
        };
        Outcome::of(
            workspace
                .command(&["init", "--out", "p.toml"])
                .args(files.iter().map(path)),
        )
        .succeeds();
        assert_eq!(
            workspace.run("out", &[]).summary()["plants"]
                .as_object()
                .unwrap()
                .keys()
                .collect::<Vec<_>>(),
            plants
        );
    }
}

#[test]
fn data_asks_for_the_region_with_a_margin_before_any_file_exists() {
    let workspace = Workspace::new();
    let template = project("pipelines/template.toml");
    let requests = |bbox: &str| {
        workspace
            .seascreen(&[
                "data",
                &template,
                "--json",
                "--set",
                &format!("region.bbox={bbox}"),
            ])
            .json()
    };
    let guatemala = requests("[-94, 10.2, -88, 15]");
    assert_eq!(
        guatemala["gebco"],
        json!([{ "west": -96.0, "south": 8.0, "east": -86.0, "north": 17.0 }])
    );

    let era5: Vec<_> = guatemala["era5"]
        .as_array()
        .unwrap()
        .iter()
        .map(|one| (one["input"].as_str().unwrap(), &one["request"]["area"]))
        .collect();
    assert_eq!(
        era5,
        ["waves", "wind"].map(|input| (input, &guatemala["era5"][0]["request"]["area"]))
    );
    assert_eq!(era5[0].1, &json!([16.0, -95.0, 9.0, -87.0]));

    let words = guatemala["copernicusmarine"].as_array().unwrap();
    let deepest: f64 = words[words
        .iter()
        .position(|word| word == "--maximum-depth")
        .unwrap()
        + 1]
    .as_str()
    .unwrap()
    .parse()
    .unwrap();
    assert!(deepest > 1062.44);
    assert_eq!(
        requests("[176, -20, -178, -15]")["gebco"]
            .as_array()
            .unwrap()
            .len(),
        2
    );
}

#[test]
fn list_gives_each_setting_with_its_default_and_unit() {
    let workspace = Workspace::new();
    let overview = workspace.seascreen(&["list"]).succeeds().out;
    assert!(
        ["otec-optimised", "monroy-2017", "rm3", "iea_15mw"]
            .iter()
            .all(|word| overview.contains(word))
    );

    let all = workspace.seascreen(&["list", "--json"]).json();
    let setting = |topic: &str, key: &str| {
        all[topic]["settings"]
            .as_array()
            .unwrap()
            .iter()
            .find(|row| row["key"] == key)
            .map(|row| (row["default"].as_f64(), row["unit"].as_str()))
    };
    assert_eq!(
        setting("wind", "hub_height_m"),
        Some((Some(150.0), Some("m")))
    );
    assert_eq!(
        setting("otec-closed", "cable.installation_usd_per_km"),
        Some((Some(300_000.0), Some("USD/km")))
    );
    assert_eq!(
        setting("finance", "discount_rate"),
        Some((Some(0.08), Some("")))
    );
}

#[test]
fn every_command_has_an_example_and_a_completion() {
    let workspace = Workspace::new();
    let help = workspace.seascreen(&["--help"]).succeeds().out;
    let commands = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .map_while(|line| line.split_whitespace().next());
    let completions = workspace.seascreen(&["completions", "bash"]).succeeds().out;
    let commands: Vec<&str> = commands.filter(|command| *command != "help").collect();
    assert!(commands.len() >= 12);

    for command in commands {
        assert!(
            workspace
                .seascreen(&[command, "--help"])
                .succeeds()
                .out
                .contains(&format!("\n  seascreen {command}")),
            "{command}"
        );
        assert!(completions.contains(&format!("seascreen,{command})")));
    }
}

#[test]
fn a_mistake_names_its_line_and_its_remedy_and_loses_nothing() {
    let workspace = coast(0.1);
    let sound = workspace.text("p.toml");
    let results = workspace.run("out", &[]);
    let before = results.files();

    for (from, to, words) in [
        (
            "turbine =",
            "turbin =",
            &["p.toml, line 13", "`turbine`"][..],
        ),
        ("'otec-closed'", "'otec'", &["line 8", "otec-closed"]),
        (
            "waves = 'waves.nc'",
            "waves = 'wave.nc'",
            &["line 5", "wave.nc", "no such file"],
        ),
        ("waves = 'waves.nc'", "", &["plants.wave", "add `waves ="]),
        ("version = 1", "", &["version = 2"]),
        (
            "version = 1",
            "version = 1\nregion.bbox = [88, 10, 94, 15]",
            &["line 2", "negative"],
        ),
        (
            "version = 1",
            "version = 1\nfinance.discount_rate = 8",
            &["finance.discount_rate", "8 % is 0.08"],
        ),
        (
            "version = 1",
            "version = 1\nresource.cold_depth_m = 1200",
            &["temperature.nc", "never extrapolated"],
        ),
    ] {
        workspace.write("p.toml", sound.replace(from, to));
        workspace.try_run("out", &[]).is_refused(words);
        workspace.seascreen(&["check", "p.toml"]).is_refused(words);
    }

    assert_eq!(results.differences(&before), [""; 0]);
}

#[test]
fn plant_prints_the_thesis_figures_and_writes_its_cash_flow() {
    let workspace = Workspace::new();
    let printed = workspace
        .seascreen(&[
            "plant",
            "otec-closed",
            "--preset",
            "monroy-2017",
            "--cash-flow",
            "flow.csv",
        ])
        .succeeds()
        .out;
    assert!(
        printed.contains("10,037") && printed.contains("311.9"),
        "{printed}"
    );

    let years = crate::harness::csv_rows(&workspace.text("flow.csv"));
    let value = |row| {
        crate::harness::number(row, "project_flow")
            / 1.07f64.powf(crate::harness::number(row, "year"))
    };
    assert!(
        years.len() == 26 && years.iter().map(value).sum::<f64>().abs() < 1.0,
        "at its own LCOE a plant breaks even"
    );
}

//! Runs that are cut into parts, and runs that are repeated.

use std::os::unix::fs::MetadataExt;

use crate::fixtures::coast;
use crate::harness::{Outcome, Results, Workspace};

/// The coast with all that could differ between parts: routes, patches, zones and draws.
pub fn busy_coast() -> Workspace {
    let workspace = coast(0.01);
    workspace.write("ports.csv", "name,lon,lat\nA,-93,14\nB,-89,14\n");
    workspace.write(
        "zones.geojson",
        crate::siting::layer(&[("West", crate::siting::square(-95.0, 9.0, -91.3, 16.0))]),
    );
    let more = "\
        min_area_km2 = 50\n\
        [uncertainty]\n\
        samples = 50\n\
        vary.capex_multiplier.uniform = [0.5, 2]\n";
    workspace.write(
        "p.toml",
        workspace.text("p.toml").replace(
            "[inputs]\n",
            "[inputs]\nports = 'ports.csv'\nzones = 'zones.geojson'\n",
        ) + more,
    );
    workspace
}

fn shard(workspace: &Workspace, which: &str, more: &[&str]) -> Outcome {
    Outcome::of(
        workspace
            .command(&["run", "p.toml", "--out", "parts", "--shard", which])
            .args(more),
    )
    .succeeds()
}

#[test]
fn merged_shards_are_a_single_run_byte_for_byte() {
    let workspace = busy_coast();
    let projected = [
        "--set=region.crs=EPSG:6372",
        "--set=region.resolution_m=1500",
    ];

    for (count, set) in [(4, &[][..]), (7, &projected)] {
        Outcome::of(
            workspace
                .command(&["run", "p.toml", "--out", "single"])
                .args(set),
        )
        .succeeds();
        (0..count)
            .rev()
            .for_each(|index| drop(shard(&workspace, &format!("{index}/{count}"), set)));
        Outcome::of(
            workspace
                .command(&["merge", "p.toml", "--out", "parts"])
                .args(set),
        )
        .succeeds();
        assert_eq!(
            Results(workspace.path("parts"))
                .differences(&Results(workspace.path("single")).files()),
            [""; 0]
        );
    }
}

#[test]
fn a_merge_refuses_parts_that_are_missing_foreign_or_damaged() {
    let workspace = coast(0.02);
    let merge = || workspace.seascreen(&["merge", "p.toml", "--out", "parts"]);
    merge().is_refused(&["missing"]);
    shard(&workspace, "0/2", &[]);
    merge().is_refused(&["1/2 is missing"]);
    shard(&workspace, "1/2", &["--set", "finance.discount_rate=0.1"]);
    merge().is_refused(&["1/2 is from another pipeline"]);
    assert!(
        shard(&workspace, "0/2", &[]).out.contains("done already")
            && !shard(&workspace, "1/2", &[]).out.contains("already")
    );

    let tiles = workspace.path("parts/.seascreen/parts/0-of-2.tiles");
    std::fs::write(&tiles, &std::fs::read(&tiles).unwrap()[1..]).unwrap();
    merge().is_refused(&["0/2 is damaged"]);
    shard(&workspace, "0/2", &[]);

    // The file is sealed as another build would have sealed it: its version comes first, after its
    // length.
    let index = workspace.path("parts/.seascreen/parts/1-of-2.part");
    let sound = std::fs::read(&index).unwrap();
    let mut body = sound[..sound.len() - 32].to_vec();
    body[1] += 1;
    std::fs::write(
        &index,
        [
            &body[..],
            blake3::hash(&[b"parts", &body[..]].concat()).as_bytes(),
        ]
        .concat(),
    )
    .unwrap();
    merge().is_refused(&["1/2 is from another version"]);
    assert!(!workspace.path("parts/summary.json").exists());

    std::fs::write(&index, sound).unwrap();
    merge().succeeds();
    workspace
        .seascreen(&["run", "p.toml", "--shard", "2/2"])
        .is_refused(&["I/N"]);
}

#[test]
fn another_discount_rate_reads_no_series_and_rewrites_only_the_costs() {
    let workspace = coast(0.02);
    let results = workspace.run("out", &[]);
    let layers: Vec<String> = results
        .files()
        .into_keys()
        .filter(|name| name.ends_with(".tif"))
        .collect();
    let inodes = || {
        layers
            .iter()
            .map(|name| results.0.join(name).metadata().unwrap().ino())
            .collect::<Vec<_>>()
    };
    let before = inodes();
    let log = workspace
        .try_run("out", &["finance.discount_rate=0.1"])
        .succeeds()
        .err;
    assert!(
        !log.contains("Reading") && log.matches("from the cache").count() == 3,
        "{log}"
    );

    let rewritten: Vec<&String> = layers
        .iter()
        .zip(before.iter().zip(inodes()))
        .filter(|(_, (before, after))| *before != after)
        .map(|(name, _)| name)
        .collect();
    assert_eq!(
        rewritten,
        ["otec/lcoe.tif", "wave/lcoe.tif", "wind/lcoe.tif"]
    );

    // A change in some tiles only takes the others from the earlier file.
    let set = [
        "finance.discount_rate=0.1",
        "plants.otec.max_distance_km=200",
    ];
    workspace.run("out", &set);
    assert_eq!(
        results.differences(&workspace.run("fresh", &set).files()),
        [""; 0]
    );
}

#[test]
fn a_dry_run_prints_scripts_in_which_users_text_stays_text() {
    let workspace = coast(0.05);
    let out = "my 'out' $(touch hacked)";
    let name = "name=`touch hacked`; \"x\"";
    let printed = workspace
        .seascreen(&[
            "submit",
            "p.toml",
            "--dry-run",
            "--shards",
            "1",
            "--out",
            out,
            "--set",
            name,
        ])
        .succeeds()
        .out;
    assert!(
        printed.contains("#SBATCH --array=0\n")
            && printed.contains("--dependency=afterok:")
            && !workspace.path(out).exists(),
        "{printed}"
    );

    for script in printed.split("#!/bin/sh").skip(1) {
        Outcome::of(
            workspace
                .program("sh", &["-c", script])
                .env("SLURM_ARRAY_TASK_ID", "0"),
        )
        .succeeds();
    }

    assert_eq!(
        Results(workspace.path(out)).summary()["name"],
        "`touch hacked`; \"x\""
    );
    assert!(!workspace.path("hacked").exists());
}

<<<<<<< Updated upstream
//! Damaged files, stopped runs, full disks, stale caches and hostile names: no wrong map, and no
//! lost result.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Lines};
use std::process::{Child, ChildStderr, Stdio};
use std::time::{Duration, Instant};

use crate::fixtures::{BOX, Mesh, coast, write_relief};
use crate::harness::{Outcome, Results, Workspace};
use crate::inputs::writer::{FLOAT, Nc, Store, write_ascii, write_tiff, write_zip};
use crate::inputs::{gdal, write_grib, write_pipeline};
use crate::siting::{layer, square};

const DEARER: &str = "finance.discount_rate=0.12";
const SAME: [&str; 0] = [];

fn change(workspace: &Workspace, name: &str, edit: impl FnOnce(&mut Vec<u8>)) {
=======
//! Damaged files, stopped runs, full disks, stale caches and hostile names must cause no wrong map
//! and lose no result.

mod cache;
mod damaged_inputs;
mod limits;
mod stopped_runs;
mod user_files;

use crate::harness::Workspace;

/// The differences between two output folders that are the same.
const NO_FILES: [&str; 0] = [];

/// Rewrites a file of the workspace with the bytes that `edit` leaves.
fn edit_bytes(workspace: &Workspace, name: &str, edit: impl FnOnce(&mut Vec<u8>)) {
>>>>>>> Stashed changes
    let mut bytes = std::fs::read(workspace.path(name)).unwrap();
    edit(&mut bytes);
    workspace.write(name, bytes);
}

<<<<<<< Updated upstream
/// The files under `pattern`, relative to the workspace.
fn found(workspace: &Workspace, pattern: &str) -> Vec<String> {
=======
/// Lists the files that match `pattern`, relative to the workspace.
fn files_matching(workspace: &Workspace, pattern: &str) -> Vec<String> {
>>>>>>> Stashed changes
    let paths = glob::glob(workspace.path(pattern).to_str().unwrap())
        .unwrap()
        .flatten()
        .filter(|path| path.is_file());
    paths
        .map(|path| {
            path.strip_prefix(workspace.path(""))
                .unwrap()
                .display()
                .to_string()
        })
        .collect()
}
<<<<<<< Updated upstream

#[test]
fn a_truncated_file_of_any_format_is_refused_by_name() {
    let workspace = Workspace::new();
    let mesh = Mesh(BOX, 0.05);
    let relief = |lon: f64, lat: f64| (1000.0 * (lat - 14.0) + 30.0 * (9.0 * lon).sin()).round();
    write_relief(&workspace, mesh, relief);
    for name in ["classic.nc", "member.nc"] {
        Nc::classic(&workspace, name)
            .mesh(mesh)
            .variable("z", Store::Short, "units=m", |at| relief(at.lon, at.lat));
    }
    write_zip(&workspace, "grid.zip", &["member.nc"]);
    Nc::new(&workspace, "hdf.nc")
        .mesh(mesh)
        .deflated(&[9, 9])
        .variable("z", FLOAT, "units=m", |at| relief(at.lon, at.lat));
    write_ascii(&workspace, "grid.asc", mesh, relief);
    write_tiff(&workspace, "grid.tif", mesh, relief);
    write_grib(
        &workspace,
        "wind.grb2",
        &[(0, 2, 1, 1, 5.0), (0, 2, 1, 2, 6.0)],
    );
    workspace.write(
        "land.geojson",
        layer(&vec![("land", square(-95.0, 14.0, -87.0, 16.0)); 40]),
    );
    gdal(&workspace, "ogr2ogr land.shp land.geojson");
    gdal(&workspace, "ogr2ogr land.gpkg land.geojson");

    let grids = ["classic.nc", "hdf.nc", "grid.zip", "grid.asc", "grid.tif"]
        .map(|name| ("bathymetry", name, name));
    let land = ["land.geojson", "land.gpkg", "land.shp"].map(|name| ("coastline", name, name));
    let others = [
        ("wind", "wind.grb2", "wind.grb2"),
        ("coastline", "land.shp", "land.dbf"),
    ];
    for (key, name, damaged) in [&grids[..], &land, &others].concat() {
        write_pipeline(&workspace, &format!("{key} = '{name}'"));
        workspace.seascreen(&["check", "p.toml"]).succeeds();
        let whole = std::fs::read(workspace.path(damaged)).unwrap();
        for percent in [5, 60, 97] {
            workspace.write(damaged, &whole[..whole.len() * percent / 100]);
            workspace.try_run("out", &[]).is_refused(&[name]);
        }
        workspace.seascreen(&["inspect", name]).is_refused(&[name]);
        workspace.write(damaged, whole);
    }
}

#[test]
fn a_corrupt_chunk_an_empty_file_or_a_web_page_is_refused_and_the_results_stay() {
    let workspace = coast(0.1);
    let file = Nc::new(&workspace, "wind.nc")
        .mesh(Mesh(BOX, 0.02))
        .deflated(&[50, 50]);
    file.variable("si100", FLOAT, "units=m/s", |at| {
        8.0 + (at.lon * at.lat).sin()
    });
    let results = workspace.run("out", &[]);
    let before = results.files();
    change(&workspace, "wind.nc", |bytes| {
        bytes
            .iter_mut()
            .rev()
            .skip(20_000)
            .take(200)
            .for_each(|byte| *byte ^= 0x5a)
    });
    workspace
        .try_run("out", &[])
        .is_refused(&["wind.nc", "corrupt"]);
    for (contents, cause) in [("", "empty"), ("<html>Please log in</html>", "web page")] {
        workspace.write("wind.nc", contents);
        workspace
            .try_run("out", &[])
            .is_refused(&["wind.nc", cause]);
    }
    assert_eq!(results.differences(&before), SAME);
}

#[test]
fn a_damaged_netcdf_header_is_refused_and_never_a_crash() {
    let workspace = Workspace::new();
    // With more than eight attributes HDF5 keeps them apart, and they are read after the file has
    // opened.
    let attributes: String = (0..12).map(|at| format!(";note{at}=remark")).collect();
    Nc::new(&workspace, "z.nc").mesh(Mesh(BOX, 1.0)).variable(
        "z",
        FLOAT,
        &format!("units=m{attributes}"),
        |_| -9.0,
    );
    let whole = std::fs::read(workspace.path("z.nc")).unwrap();
    for word in ["remark", "degrees_north", "longitude", "BTLF", "OHDR"] {
        let mut bytes = whole.clone();
        bytes[whole
            .windows(word.len())
            .position(|held| held == word.as_bytes())
            .unwrap()
            + 1] ^= 0xff;
        workspace.write("damaged.nc", bytes);
        workspace
            .seascreen(&["inspect", "damaged.nc"])
            .is_refused(&["damaged.nc", "corrupt"]);
    }
}

/// A run into `out` that is under way.
struct Running(Child, Lines<BufReader<ChildStderr>>);

impl Running {
    /// Starts one, and returns when it has reported `stage`.
    fn until(workspace: &Workspace, stage: &str) -> Self {
        // A test that runs in the background would hand on its deafness to Ctrl-C.
        let arguments = [
            "--default-signal=INT",
            env!("CARGO_BIN_EXE_seascreen"),
            "run",
            "p.toml",
            "--out",
            "out",
            "--set",
            DEARER,
        ];
        let mut child = workspace
            .program("env", &arguments)
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut lines = BufReader::new(child.stderr.take().unwrap()).lines();
        assert!(
            lines.any(|line| line.unwrap().contains(stage)),
            "it never reported `{stage}`"
        );
        Self(child, lines)
    }

    fn signal(&self, workspace: &Workspace, name: &str) {
        Outcome::of(
            &mut workspace.program("sh", &["-c", &format!("kill -{name} {}", self.0.id())]),
        )
        .succeeds();
    }

    fn exit_code(mut self) -> Option<i32> {
        self.1.for_each(drop);
        self.0.wait().unwrap().code()
    }
}

fn assert_nothing_is_left_over(workspace: &Workspace) {
    let left = found(workspace, "out/.seascreen/**/*");
    let is_kept = |name: &String| {
        !name.contains("unfinished")
            && ["/cache/", "/lock", "/written", "/merged", "/rasters"]
                .iter()
                .any(|part| name.contains(part))
    };
    assert!(left.iter().all(is_kept), "{left:?}");
}

#[test]
fn a_killed_or_interrupted_run_leaves_the_earlier_results_and_its_finished_cache_entries() {
    let workspace = coast(0.02);
    let results = workspace.run("out", &[]);
    let fresh = workspace.run("fresh", &[DEARER]).files();
    let before = results.files();
    std::fs::remove_dir_all(workspace.path("out/.seascreen/cache")).unwrap();
    for (signal, stage) in [
        ("KILL", "Screening"),
        ("INT", "Screening"),
        ("KILL", "Writing"),
        ("INT", "Writing"),
    ] {
        let run = Running::until(&workspace, stage);
        run.signal(&workspace, signal);
        assert_eq!(run.exit_code(), None);
        assert_eq!(results.differences(&before), SAME);
    }
    workspace.write("out/.seascreen/cache/unfinished-a1b2c3", "half an entry");
    let log = workspace.try_run("out", &[DEARER]).succeeds().err;
    assert!(!log.contains("Reading"), "{log}");
    assert_eq!(results.differences(&fresh), SAME);
    assert_nothing_is_left_over(&workspace);
}

#[test]
fn a_second_run_into_a_folder_is_turned_away() {
    let workspace = coast(0.05);
    let first = Running::until(&workspace, "Reading");
    first.signal(&workspace, "STOP");
    let others = [
        workspace.try_run("out", &[]),
        workspace.seascreen(&["run", "p.toml", "--out", "out", "--shard", "0/2"]),
    ];
    first.signal(&workspace, "CONT");
    others
        .into_iter()
        .for_each(|other| other.is_refused(&["another run", "--out"]));
    assert_eq!(first.exit_code(), Some(0));
    assert_eq!(
        Results(workspace.path("out")).differences(&workspace.run("alone", &[DEARER]).files()),
        SAME
    );
}

#[test]
fn a_disk_that_fills_at_any_stage_leaves_the_earlier_results() {
    let workspace = coast(0.1);
    let results = workspace.run("out", &[]);
    let before = results.files();
    let largest = before.values().map(Vec::len).max().unwrap();
    for blocks in [0, 8, 64, 160, largest / 512 * 9 / 10] {
        std::fs::remove_dir_all(workspace.path("out/.seascreen/cache")).ok();
        let script = format!(
            "trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" run p.toml --out out --set {DEARER}"
        );
        let outcome = Outcome::of(
            &mut workspace.program("sh", &["-c", &script, env!("CARGO_BIN_EXE_seascreen")]),
        );
        assert!(
            outcome.code == Some(1) && outcome.err.contains("disk has room"),
            "{blocks}: {}",
            outcome.err
        );
        assert_eq!(results.differences(&before), SAME);
        assert_nothing_is_left_over(&workspace);
    }
    assert_eq!(
        workspace
            .run("out", &[DEARER])
            .differences(&workspace.run("fresh", &[DEARER]).files()),
        SAME
    );
}

#[test]
fn damaged_and_misplaced_cache_entries_and_damaged_results_are_made_again() {
    let workspace = coast(0.1);
    let results = workspace.run("out", &[]);
    let before = results.files();
    let entries = found(&workspace, "out/.seascreen/cache/*");
    let temperatures = found(&workspace, "out/.seascreen/cache/ocean_temperature-*");
    let flip = |bytes: &mut Vec<u8>| {
        bytes
            .iter_mut()
            .skip(500)
            .step_by(97)
            .for_each(|byte| *byte ^= 0x10)
    };
    let damages: [&dyn Fn(); 3] = [
        &|| {
            entries
                .iter()
                .chain([&"out/otec/lcoe.tif".to_owned()])
                .for_each(|name| change(&workspace, name, flip))
        },
        &|| {
            entries
                .iter()
                .for_each(|name| change(&workspace, name, |bytes| bytes.truncate(bytes.len() / 2)))
        },
        &|| {
            std::fs::copy(
                workspace.path(&temperatures[0]),
                workspace.path(&temperatures[1]),
            )
            .map(drop)
            .unwrap()
        },
    ];
    for damage in damages {
        damage();
        assert!(
            workspace
                .try_run("out", &[])
                .succeeds()
                .err
                .contains("Reading ocean temperature")
        );
        assert_eq!(results.differences(&before), SAME);
    }
}

#[test]
fn whatever_a_reduction_depends_on_changes_its_key() {
    let workspace = coast(0.1);
    let mut last = workspace.run("out", &[]).files();
    let mut set = Vec::new();
    for (change, layer) in [
        ("resource.cold_depth_m=500", "resource/delta_t_mean"),
        (
            "resource.seawater_density_kg_m3=1000",
            "resource/wave_power",
        ),
        ("resource.wind_height_m=50", "resource/wind_speed"),
        ("resource.shear_exponent=0.2", "resource/wind_speed"),
        (
            "inputs.wind={path='wind.nc',units='knots'}",
            "resource/wind_speed",
        ),
        (
            "inputs.waves={path='waves.nc',period='mwp',period_kind='tp'}",
            "resource/wave_power",
        ),
        ("plants.wave.device=rm5", "wave/gross_capacity_factor"),
        ("plants.wind.turbine=nrel_5mw", "wind/gross_capacity_factor"),
    ] {
        set.push(change);
        let results = workspace.run("out", &set);
        assert!(
            results.differences(&last).contains(&format!("{layer}.tif")),
            "{change}"
        );
        last = results.files();
    }
    assert_eq!(workspace.run("fresh", &set).differences(&last), SAME);
}

#[test]
fn a_changed_input_is_read_again_whatever_hides_the_change() {
    let workspace = coast(0.5);
    let mesh = Mesh(BOX, 1.0);
    let speed = |wind: &str| {
        write_pipeline(&workspace, &format!("wind = {{ height_m = 100, {wind} }}"));
        (workspace
            .run("out", &[])
            .raster("resource/wind_speed")
            .at((-91.2, 12.2))
            .unwrap()
            * 1e3)
            .round()
            / 1e3
    };
    let write = |name: &str, variable: &str, speed: f64| {
        drop(Nc::classic(&workspace, name).mesh(mesh).variable(
            variable,
            FLOAT,
            "units=m/s",
            |_| speed,
        ));
        let file = std::fs::File::options()
            .write(true)
            .open(workspace.path(name))
            .unwrap();
        file.set_modified(std::time::UNIX_EPOCH + Duration::from_secs(1 << 30))
            .unwrap();
    };
    // The same name, size and date.
    for expected in [5.0, 6.0] {
        write("w.nc", "wspd", expected);
        assert_eq!(speed("path = 'w.nc'"), expected);
    }
    // Two members of one archive.
    write("a.nc", "a", 7.0);
    write("b.nc", "b", 8.0);
    write_zip(&workspace, "w.zip", &["a.nc", "b.nc"]);
    assert_eq!(
        [
            speed("path = 'w.zip', speed = 'a'"),
            speed("path = 'w.zip', speed = 'b'")
        ],
        [7.0, 8.0]
    );
    // The source of a mosaic that is itself unchanged.
    write_tiff(&workspace, "w.tif", mesh, |_, _| 9.0);
    gdal(&workspace, "gdalbuildvrt w.vrt w.tif");
    assert_eq!(speed("path = 'w.vrt'"), 9.0);
    write_tiff(&workspace, "w.tif", mesh, |_, _| 10.0);
    assert_eq!(speed("path = 'w.vrt'"), 10.0);
}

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
        .flat_map(|pattern| found(&workspace, pattern))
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
    assert_eq!(results.differences(&expected), SAME);
    assert!(!workspace.path("out/wind").exists());
    let kept = found(&workspace, "out/.seascreen/edited/*/project.qgs");
    assert!(
        workspace.text(&kept[0]) == "my edits" && log.contains(&kept[0]),
        "{log}"
    );

    workspace.write("p.toml", sound.replace("plants.otec", "plants.mine"));
    workspace
        .try_run("out", &[])
        .is_refused(&["mine/lcoe.tif", "not from an earlier run"]);
    assert_eq!(results.differences(&expected), SAME);
}

#[test]
fn each_limit_is_stated_and_refused_within_seconds() {
    let workspace = coast(0.5);
    let sound = workspace.text("p.toml");
    let plants: String = (0..100)
        .map(|at| format!("[plants.p{at}]\nmodel = 'wave'\n"))
        .collect();
    workspace.write(
        "long.csv",
        format!("lon,lat\n{}", "1,1\n".repeat(3_000_001)),
    );
    workspace.write("wide.csv", format!("lon,lat{}\n1,1\n", ",c".repeat(1000)));
    std::fs::File::create(workspace.path("huge.csv"))
        .unwrap()
        .set_len(5 << 30)
        .unwrap();
    for (more, set, limit) in [
        ("", "region.resolution_deg=0.00001", "10 billion"),
        (
            "",
            "uncertainty={samples=2000000000,vary={'finance.discount_rate'={uniform=[0.06,0.1]}}}",
            "100",
        ),
        ("", "ranking.top=2000000000", "10"),
        ("", "inputs.ports=long.csv", "3 million rows"),
        ("", "inputs.ports=wide.csv", "1000 columns"),
        ("", "inputs.ports=huge.csv", "256 MB"),
        (&plants, "name=a", "limit is 100"),
        (
            &"[[exclude]]\npath = 'a.shp'\n".repeat(156),
            "name=a",
            "limit is 155",
        ),
        (&"#\n".repeat(3 << 20), "name=a", "4 MB"),
    ] {
        workspace.write("p.toml", format!("{sound}{more}"));
        let start = Instant::now();
        workspace.try_run("out", &[set]).is_refused(&[limit]);
        assert!(
            start.elapsed() < Duration::from_secs(5),
            "{set} took {:?}",
            start.elapsed()
        );
    }
    assert!(!workspace.path("out").exists());
}

#[test]
fn an_archive_that_a_killed_run_left_unpacked_is_cleared_and_one_in_use_is_not() {
    let workspace = crate::fixtures::coast(0.5);
    write_zip(&workspace, "wind.zip", &["wind.nc"]);
    for name in [
        "seascreen-unpacked-left/lock",
        "seascreen-unpacked-used/lock",
        "other/lock",
    ] {
        workspace.write(&format!("tmp/{name}"), "");
    }
    let used = std::fs::File::open(workspace.path("tmp/seascreen-unpacked-used/lock")).unwrap();
    used.lock().unwrap();
    crate::harness::Outcome::of(
        workspace
            .command(&["inspect", "wind.zip"])
            .env("TMPDIR", workspace.path("tmp")),
    )
    .succeeds();
    let mut left: Vec<_> = workspace
        .path("tmp")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().file_name())
        .collect();
    left.sort();
    assert_eq!(left, ["other", "seascreen-unpacked-used"]);
}
=======
>>>>>>> Stashed changes

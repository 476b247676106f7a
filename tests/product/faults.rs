//! Damaged files, stopped runs, full disks, stale caches and hostile names: no wrong map, and no
//! lost result.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Lines};
use std::process::{Child, ChildStderr, Stdio};
use std::time::{Duration, Instant};

use crate::harness::{Desk, Outcome, Results};
use crate::inputs::writer::{FLOAT, Nc, Store, write_ascii, write_tiff, write_zip};
use crate::inputs::{gdal, write_grib, write_pipeline};
use crate::scene::{BOX, Mesh, coast, write_relief};
use crate::siting::{layer, square};

const DEARER: &str = "finance.discount_rate=0.12";
const SAME: [&str; 0] = [];

fn change(desk: &Desk, name: &str, edit: impl FnOnce(&mut Vec<u8>)) {
    let mut bytes = std::fs::read(desk.path(name)).unwrap();
    edit(&mut bytes);
    desk.write(name, bytes);
}

/// The files under `pattern`, relative to the desk.
fn found(desk: &Desk, pattern: &str) -> Vec<String> {
    let paths = glob::glob(desk.path(pattern).to_str().unwrap())
        .unwrap()
        .flatten()
        .filter(|path| path.is_file());
    paths
        .map(|path| {
            path.strip_prefix(desk.path(""))
                .unwrap()
                .display()
                .to_string()
        })
        .collect()
}

#[test]
fn a_truncated_file_of_any_format_is_refused_by_name() {
    let (desk, mesh) = (Desk::new(), Mesh(BOX, 0.05));
    let relief = |lon: f64, lat: f64| (1000.0 * (lat - 14.0) + 30.0 * (9.0 * lon).sin()).round();
    write_relief(&desk, mesh, relief);
    for name in ["classic.nc", "member.nc"] {
        Nc::classic(&desk, name)
            .mesh(mesh)
            .variable("z", Store::Short, "units=m", |at| relief(at.lon, at.lat));
    }
    write_zip(&desk, "grid.zip", &["member.nc"]);
    Nc::new(&desk, "hdf.nc")
        .mesh(mesh)
        .deflated(&[9, 9])
        .variable("z", FLOAT, "units=m", |at| relief(at.lon, at.lat));
    write_ascii(&desk, "grid.asc", mesh, relief);
    write_tiff(&desk, "grid.tif", mesh, relief);
    write_grib(&desk, "wind.grb2", &[(0, 2, 1, 1, 5.0), (0, 2, 1, 2, 6.0)]);
    desk.write(
        "land.geojson",
        layer(&vec![("land", square(-95.0, 14.0, -87.0, 16.0)); 40]),
    );
    gdal(&desk, "ogr2ogr land.shp land.geojson");
    gdal(&desk, "ogr2ogr land.gpkg land.geojson");

    let grids = ["classic.nc", "hdf.nc", "grid.zip", "grid.asc", "grid.tif"]
        .map(|name| ("bathymetry", name, name));
    let land = ["land.geojson", "land.gpkg", "land.shp"].map(|name| ("coastline", name, name));
    let others = [
        ("wind", "wind.grb2", "wind.grb2"),
        ("coastline", "land.shp", "land.dbf"),
    ];
    for (key, name, damaged) in [&grids[..], &land, &others].concat() {
        write_pipeline(&desk, &format!("{key} = '{name}'"));
        desk.seascreen(&["check", "p.toml"]).succeeds();
        let whole = std::fs::read(desk.path(damaged)).unwrap();
        for percent in [5, 60, 97] {
            desk.write(damaged, &whole[..whole.len() * percent / 100]);
            desk.try_run("out", &[]).is_refused(&[name]);
        }
        desk.seascreen(&["inspect", name]).is_refused(&[name]);
        desk.write(damaged, whole);
    }
}

#[test]
fn a_corrupt_chunk_an_empty_file_or_a_web_page_is_refused_and_the_results_stay() {
    let desk = coast(0.1);
    let file = Nc::new(&desk, "wind.nc")
        .mesh(Mesh(BOX, 0.02))
        .deflated(&[50, 50]);
    file.variable("si100", FLOAT, "units=m/s", |at| {
        8.0 + (at.lon * at.lat).sin()
    });
    let results = desk.run("out", &[]);
    let before = results.files();
    change(&desk, "wind.nc", |bytes| {
        bytes
            .iter_mut()
            .rev()
            .skip(20_000)
            .take(200)
            .for_each(|byte| *byte ^= 0x5a)
    });
    desk.try_run("out", &[]).is_refused(&["wind.nc", "corrupt"]);
    for (contents, cause) in [("", "empty"), ("<html>Please log in</html>", "web page")] {
        desk.write("wind.nc", contents);
        desk.try_run("out", &[]).is_refused(&["wind.nc", cause]);
    }
    assert_eq!(results.differences(&before), SAME);
}

#[test]
fn a_damaged_netcdf_header_is_refused_and_never_a_crash() {
    let desk = Desk::new();
    // With more than eight attributes HDF5 keeps them apart, and they are read after the file has
    // opened.
    let attributes: String = (0..12).map(|at| format!(";note{at}=remark")).collect();
    Nc::new(&desk, "z.nc").mesh(Mesh(BOX, 1.0)).variable(
        "z",
        FLOAT,
        &format!("units=m{attributes}"),
        |_| -9.0,
    );
    let whole = std::fs::read(desk.path("z.nc")).unwrap();
    for word in ["remark", "degrees_north", "longitude", "BTLF", "OHDR"] {
        let mut bytes = whole.clone();
        bytes[whole
            .windows(word.len())
            .position(|held| held == word.as_bytes())
            .unwrap()
            + 1] ^= 0xff;
        desk.write("damaged.nc", bytes);
        desk.seascreen(&["inspect", "damaged.nc"])
            .is_refused(&["damaged.nc", "corrupt"]);
    }
}

/// A run into `out` that is under way.
struct Running(Child, Lines<BufReader<ChildStderr>>);

impl Running {
    /// Starts one, and returns when it has reported `stage`.
    fn until(desk: &Desk, stage: &str) -> Self {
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
        let mut child = desk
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

    fn signal(&self, desk: &Desk, name: &str) {
        Outcome::of(&mut desk.program("sh", &["-c", &format!("kill -{name} {}", self.0.id())]))
            .succeeds();
    }

    fn exit_code(mut self) -> Option<i32> {
        self.1.for_each(drop);
        self.0.wait().unwrap().code()
    }
}

fn assert_nothing_is_left_over(desk: &Desk) {
    let left = found(desk, "out/.seascreen/**/*");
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
    let desk = coast(0.02);
    let (results, fresh) = (desk.run("out", &[]), desk.run("fresh", &[DEARER]).files());
    let before = results.files();
    std::fs::remove_dir_all(desk.path("out/.seascreen/cache")).unwrap();
    for (signal, stage) in [
        ("KILL", "Screening"),
        ("INT", "Screening"),
        ("KILL", "Writing"),
        ("INT", "Writing"),
    ] {
        let run = Running::until(&desk, stage);
        run.signal(&desk, signal);
        assert_eq!(run.exit_code(), None);
        assert_eq!(results.differences(&before), SAME);
    }
    desk.write("out/.seascreen/cache/unfinished-a1b2c3", "half an entry");
    let log = desk.try_run("out", &[DEARER]).succeeds().err;
    assert!(!log.contains("Reading"), "{log}");
    assert_eq!(results.differences(&fresh), SAME);
    assert_nothing_is_left_over(&desk);
}

#[test]
fn a_second_run_into_a_folder_is_turned_away() {
    let desk = coast(0.05);
    let first = Running::until(&desk, "Reading");
    first.signal(&desk, "STOP");
    let others = [
        desk.try_run("out", &[]),
        desk.seascreen(&["run", "p.toml", "--out", "out", "--shard", "0/2"]),
    ];
    first.signal(&desk, "CONT");
    others
        .into_iter()
        .for_each(|other| other.is_refused(&["another run", "--out"]));
    assert_eq!(first.exit_code(), Some(0));
    assert_eq!(
        Results(desk.path("out")).differences(&desk.run("alone", &[DEARER]).files()),
        SAME
    );
}

#[test]
fn a_disk_that_fills_at_any_stage_leaves_the_earlier_results() {
    let desk = coast(0.1);
    let results = desk.run("out", &[]);
    let before = results.files();
    let largest = before.values().map(Vec::len).max().unwrap();
    for blocks in [0, 8, 64, 160, largest / 512 * 9 / 10] {
        std::fs::remove_dir_all(desk.path("out/.seascreen/cache")).ok();
        let script = format!(
            "trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" run p.toml --out out --set {DEARER}"
        );
        let outcome =
            Outcome::of(&mut desk.program("sh", &["-c", &script, env!("CARGO_BIN_EXE_seascreen")]));
        assert!(
            outcome.code == Some(1) && outcome.err.contains("disk has room"),
            "{blocks}: {}",
            outcome.err
        );
        assert_eq!(results.differences(&before), SAME);
        assert_nothing_is_left_over(&desk);
    }
    assert_eq!(
        desk.run("out", &[DEARER])
            .differences(&desk.run("fresh", &[DEARER]).files()),
        SAME
    );
}

#[test]
fn damaged_and_misplaced_cache_entries_and_damaged_results_are_made_again() {
    let desk = coast(0.1);
    let results = desk.run("out", &[]);
    let before = results.files();
    let entries = found(&desk, "out/.seascreen/cache/*");
    let temperatures = found(&desk, "out/.seascreen/cache/ocean_temperature-*");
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
                .for_each(|name| change(&desk, name, flip))
        },
        &|| {
            entries
                .iter()
                .for_each(|name| change(&desk, name, |bytes| bytes.truncate(bytes.len() / 2)))
        },
        &|| {
            std::fs::copy(desk.path(&temperatures[0]), desk.path(&temperatures[1]))
                .map(drop)
                .unwrap()
        },
    ];
    for damage in damages {
        damage();
        assert!(
            desk.try_run("out", &[])
                .succeeds()
                .err
                .contains("Reading ocean temperature")
        );
        assert_eq!(results.differences(&before), SAME);
    }
}

#[test]
fn whatever_a_reduction_depends_on_changes_its_key() {
    let desk = coast(0.1);
    let mut last = desk.run("out", &[]).files();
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
        let results = desk.run("out", &set);
        assert!(
            results.differences(&last).contains(&format!("{layer}.tif")),
            "{change}"
        );
        last = results.files();
    }
    assert_eq!(desk.run("fresh", &set).differences(&last), SAME);
}

#[test]
fn a_changed_input_is_read_again_whatever_hides_the_change() {
    let (desk, mesh) = (coast(0.5), Mesh(BOX, 1.0));
    let speed = |wind: &str| {
        write_pipeline(&desk, &format!("wind = {{ height_m = 100, {wind} }}"));
        (desk
            .run("out", &[])
            .raster("resource/wind_speed")
            .at((-91.2, 12.2))
            .unwrap()
            * 1e3)
            .round()
            / 1e3
    };
    let write = |name: &str, variable: &str, speed: f64| {
        drop(
            Nc::classic(&desk, name)
                .mesh(mesh)
                .variable(variable, FLOAT, "units=m/s", |_| speed),
        );
        let file = std::fs::File::options()
            .write(true)
            .open(desk.path(name))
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
    write_zip(&desk, "w.zip", &["a.nc", "b.nc"]);
    assert_eq!(
        [
            speed("path = 'w.zip', speed = 'a'"),
            speed("path = 'w.zip', speed = 'b'")
        ],
        [7.0, 8.0]
    );
    // The source of a mosaic that is itself unchanged.
    write_tiff(&desk, "w.tif", mesh, |_, _| 9.0);
    gdal(&desk, "gdalbuildvrt w.vrt w.tif");
    assert_eq!(speed("path = 'w.vrt'"), 9.0);
    write_tiff(&desk, "w.tif", mesh, |_, _| 10.0);
    assert_eq!(speed("path = 'w.vrt'"), 10.0);
}

#[test]
fn no_name_leads_out_of_the_output_folder() {
    let desk = coast(0.5);
    let (sound, outside) = (
        desk.text("p.toml"),
        desk.path("outside").display().to_string(),
    );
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
        desk.write(
            "p.toml",
            sound.replace("plants.otec", &format!("plants.\"{name}\"")),
        );
        desk.try_run("deep/out", &[]).is_refused(&["name"]);
    }
    desk.write("p.toml", sound);
    for key in ["plants.otec.layers", "resource.layers"] {
        desk.try_run("deep/out", &[&format!("{key}=['../../outside']")])
            .is_refused(&["layer"]);
    }
    assert!(!desk.path("deep").exists() && !desk.path("outside").exists());

    // A copied folder has only its summary to say which files are results.
    let mut summary = desk.run("out", &[]).summary();
    summary["files"]
        .as_array_mut()
        .unwrap()
        .extend(["../relief.nc".into(), desk.path("p.toml").to_str().into()]);
    desk.write("out/summary.json", summary.to_string());
    std::fs::remove_dir_all(desk.path("out/.seascreen")).unwrap();
    desk.run("out", &[]);
    assert!(desk.path("relief.nc").exists() && desk.path("p.toml").exists());
}

#[test]
fn users_text_stays_text_in_csv_xml_and_html() {
    const MARKUP: &str = "<script>alert(1)<!-- ]]> & \"quoted\" '";
    let desk = coast(0.1);
    desk.write(
        "zones.geojson",
        layer(&[
            ("@SUM(A1)", square(-94.0, 10.0, -91.0, 15.0)),
            (MARKUP, square(-91.0, 10.0, -88.0, 15.0)),
        ]),
    );
    desk.write(
        "reef.geojson",
        layer(&[("reef", square(-93.0, 12.0, -92.5, 13.0))]),
    );
    desk.write("ports.csv", "name,lon,lat\n+cmd|calc,-91,13.95\n");
    let quoted = serde_json::json!(format!("{MARKUP}\u{1}"));
    let head = format!(
        "version = 1\nname = {quoted}\ncredits = [{quoted}]\n[inputs]\nzones = 'zones.geojson'\nports = 'ports.csv'"
    );
    let plants = desk
        .text("p.toml")
        .replace("version = 1\n[inputs]", &head)
        .replace("plants.otec", "plants.'=1+1<script>&\"'");
    desk.write(
        "p.toml",
        format!("{plants}[[exclude]]\nname = {quoted}\npath = 'reef.geojson'\n"),
    );
    let results = desk.run("out", &[]);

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
        .flat_map(|pattern| found(&desk, pattern))
        .collect();
    let script = "import sys, xml.etree.ElementTree as tree\nfor name in sys.argv[1:]:\n  print(*(node.tag for node in tree.parse(name).iter()))";
    let tags = Outcome::of(desk.program("python3", &["-c", script]).args(&xml))
        .succeeds()
        .out;
    assert!(tags.lines().count() > 10 && !tags.split_whitespace().any(|tag| tag == "script"));
}

#[test]
fn a_run_removes_its_stale_layers_and_never_a_file_that_it_did_not_write() {
    let desk = coast(0.1);
    let results = desk.run("out", &["resource.layers=['warm_temperature']"]);
    let foreign = [
        "notes.txt",
        "wave/mine.tif",
        "resource/mine.tif",
        "mine/lcoe.tif",
    ];
    foreign
        .iter()
        .for_each(|name| desk.write(&format!("out/{name}"), "mine"));
    desk.write("out/project.qgs", "my edits");
    let sound = desk.text("p.toml");
    desk.write("p.toml", sound.split("[plants.wave]").next().unwrap());
    let log = desk.try_run("out", &[]).succeeds().err;
    let mut expected: BTreeMap<String, Vec<u8>> = desk.run("fresh", &[]).files();
    expected.extend(foreign.map(|name| (name.to_owned(), b"mine".to_vec())));
    assert_eq!(results.differences(&expected), SAME);
    assert!(!desk.path("out/wind").exists());
    let kept = found(&desk, "out/.seascreen/edited/*/project.qgs");
    assert!(
        desk.text(&kept[0]) == "my edits" && log.contains(&kept[0]),
        "{log}"
    );

    desk.write("p.toml", sound.replace("plants.otec", "plants.mine"));
    desk.try_run("out", &[])
        .is_refused(&["mine/lcoe.tif", "not from an earlier run"]);
    assert_eq!(results.differences(&expected), SAME);
}

#[test]
fn each_limit_is_stated_and_refused_within_seconds() {
    let desk = coast(0.5);
    let sound = desk.text("p.toml");
    let plants: String = (0..100)
        .map(|at| format!("[plants.p{at}]\nmodel = 'wave'\n"))
        .collect();
    desk.write(
        "long.csv",
        format!("lon,lat\n{}", "1,1\n".repeat(3_000_001)),
    );
    desk.write("wide.csv", format!("lon,lat{}\n1,1\n", ",c".repeat(1000)));
    std::fs::File::create(desk.path("huge.csv"))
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
        desk.write("p.toml", format!("{sound}{more}"));
        let start = Instant::now();
        desk.try_run("out", &[set]).is_refused(&[limit]);
        assert!(
            start.elapsed() < Duration::from_secs(5),
            "{set} took {:?}",
            start.elapsed()
        );
    }
    assert!(!desk.path("out").exists());
}

#[test]
fn an_archive_that_a_killed_run_left_unpacked_is_cleared_and_one_in_use_is_not() {
    let desk = crate::scene::coast(0.5);
    write_zip(&desk, "wind.zip", &["wind.nc"]);
    for name in [
        "seascreen-unpacked-left/lock",
        "seascreen-unpacked-used/lock",
        "other/lock",
    ] {
        desk.write(&format!("tmp/{name}"), "");
    }
    let used = std::fs::File::open(desk.path("tmp/seascreen-unpacked-used/lock")).unwrap();
    used.lock().unwrap();
    crate::harness::Outcome::of(
        desk.command(&["inspect", "wind.zip"])
            .env("TMPDIR", desk.path("tmp")),
    )
    .succeeds();
    let mut left: Vec<_> = desk
        .path("tmp")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().file_name())
        .collect();
    left.sort();
    assert_eq!(left, ["other", "seascreen-unpacked-used"]);
}

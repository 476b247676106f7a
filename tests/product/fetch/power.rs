//! NASA POWER, from Zarr stores that xarray writes.

use super::proxy::{Answer, Fault, Proxy};
use super::stand_in::{
    Server, assert_same_rasters, downloaded_grids, fetch, fetch_command, kill_at_fault,
    use_addresses,
};
use crate::fixtures::{Mesh, write_relief};
use crate::harness::{Outcome, Results, Workspace, assert_relative, real};

const MIAMI: [f64; 4] = [-80.8, 25.2, -79.6, 26.0];
const ACROSS_180: [f64; 4] = [179.4, 25.2, 180.6, 26.0];
const LAYERS: [&str; 6] = [
    "resource/wind_speed",
    "resource/wind_power_density",
    "resource/ghi",
    "resource/dni",
    "wind/energy",
    "water/solar_fraction",
];
const DIRECT: [&str; 3] = [
    "inputs.wind='wind.nc'",
    "inputs.solar='solar.nc'",
    "inputs.air_temperature='air.nc'",
];
/// The words in the address of any chunk of the lower wind.
const WIND_CHUNK: &str = "/WS10M/";

/// A study whose western half is land, and the server of its weather.
struct Study {
    workspace: Workspace,
    server: Server,
}

impl Study {
    fn at(sides: [f64; 4]) -> Self {
        Self::served_from(sides, &sides[0].midpoint(sides[2]).to_string())
    }

    fn served_from(sides: [f64; 4], source: &str) -> Self {
        let workspace = Workspace::new();
        let coast_lon = sides[0].midpoint(sides[2]);
        let elevation_m = |lon, _| if lon < coast_lon { 5.0 } else { -30.0 };
        write_relief(&workspace, Mesh(sides, 0.05), elevation_m);
        let pipeline = "version = 2\n[inputs]\nbathymetry = 'relief.nc'\n\
                        [plants.wind]\nmodel = 'wind'\n[plants.water]\nmodel = 'solar-water'\n";
        workspace.write("p.toml", pipeline);

        let server = Server::start(&workspace, "power.py", &[source]);
        let addresses = [
            ("power-weather", server.proxy.url("/weather.zarr")),
            ("power-sunshine", server.proxy.url("/sunshine.zarr")),
        ];
        use_addresses(&workspace, &addresses);
        Self { workspace, server }
    }

    fn fetch(&self, inputs: &str, years: &str) -> Outcome {
        fetch(&self.workspace, &["--only", inputs, "--years", years])
    }

    /// Forgets what was downloaded and what was asked.
    fn start_anew(&self) {
        std::fs::remove_dir_all(self.workspace.path("downloads")).unwrap();
        self.server.proxy.reset();
    }

    /// Asserts that the wind cannot be had for these `years`, and that nothing is changed by that.
    #[track_caller]
    fn assert_fails(&self, years: &str, words: &str) {
        let pipeline = self.workspace.text("p.toml");
        let grids = downloaded_grids(&self.workspace);
        let outcome = self.fetch("wind", years);

        assert_eq!(outcome.code, Some(1), "{}", outcome.err);
        assert!(outcome.err.contains(words), "{}", outcome.err);
        assert_eq!(self.workspace.text("p.toml"), pipeline);
        assert!(downloaded_grids(&self.workspace) == grids);
    }

    /// Changes the first `from` that follows the name `document` in the weather's metadata.
    fn change_metadata(&self, document: &str, from: &str, to: &str) -> String {
        let text = self.workspace.text("weather.zarr/.zmetadata");
        let (before, after) = text.split_at(text.find(document).unwrap());
        assert!(after.contains(from), "{after}");
        let changed = format!("{before}{}", after.replacen(from, to, 1));
        self.workspace.write("weather.zarr/.zmetadata", changed);
        text
    }
}

#[test]
#[ignore = "starts a server"]
fn a_download_gives_the_rasters_and_the_warnings_of_its_source() {
    for sides in [MIAMI, ACROSS_180] {
        let study = Study::at(sides);
        let workspace = &study.workspace;
        let outcome = study.fetch("wind,solar,air_temperature", "2018").succeeds();

        // The last day of the year lies in the second chunk, which is not worth its download.
        assert!(
            outcome.err.contains("2018-01-01 to 2018-12-30"),
            "{}",
            outcome.err
        );
        assert!(study.server.proxy.requests("/WS10M/1.").is_empty());

        let found = workspace.run("found", &[]);
        let expected = workspace.run("expected", &DIRECT);
        assert_same_rasters(&found, &expected, &LAYERS);
        assert!(!found.warns_of("whole years") && !found.warns_of("stamp"));
        let count = |results: &Results| results.summary()["warnings"].as_array().unwrap().len();
        assert_eq!(
            count(&found),
            count(&expected),
            "{}",
            found.summary()["warnings"]
        );

        fetch(
            workspace,
            &[
                "--only",
                "wind",
                "--source",
                "wind=power-air",
                "--years",
                "2018",
            ],
        )
        .succeeds();
        let with_air = workspace.run("found_with_air", &[]);
        let expected = workspace.run("expected_with_air", &["inputs.wind='wind_and_air.nc'"]);
        assert_same_rasters(&with_air, &expected, &LAYERS);
        assert_ne!(
            with_air.raster(LAYERS[1]).values,
            found.raster(LAYERS[1]).values
        );
    }
}

#[test]
#[ignore = "starts a server"]
fn faults_that_pass_and_a_kill_change_nothing() {
    let study = Study::at(MIAMI);
    let proxy = &study.server.proxy;
    study.fetch("wind", "2018").succeeds();
    let expected = downloaded_grids(&study.workspace);
    let chunk_count = proxy.requests("/WS").len();

    study.start_anew();
    let root = study.workspace.path("");
    let elsewhere = Proxy::answering(move |seen| {
        Answer::new(200, std::fs::read(root.join(&seen.target[1..])).unwrap())
    });
    let mut faults = Fault::passing();
    faults.extend([
        Fault::Status(403),
        Fault::Status(404),
        Fault::Redirect(elsewhere.url("")),
    ]);
    // Each request may fail twice, so the faults are spread over several.
    let targets = [
        ".zmetadata",
        "/time/1",
        "/WS50M/0.0.0",
        "/WS10M/0.1.1",
        "/WS10M/0.0.1",
    ];
    for (index, fault) in faults.iter().enumerate() {
        proxy.inject(targets[index / 2], 1, fault.clone());
    }
    study.fetch("wind", "2018").succeeds();
    assert_eq!(proxy.faults_given(), faults.len());
    assert!(downloaded_grids(&study.workspace) == expected);

    study.start_anew();
    proxy.inject_after(chunk_count - 1, "/WS", 1, Fault::Stall);
    let arguments = ["--only", "wind", "--years", "2018"];
    kill_at_fault(&mut fetch_command(&study.workspace, &arguments), proxy);
    assert!(downloaded_grids(&study.workspace).is_empty());

    proxy.reset();
    study.fetch("wind", "2018").succeeds();
    assert!(proxy.requests("/WS").len() <= 4 && proxy.most_at_once() <= 4);
    assert!(downloaded_grids(&study.workspace) == expected);
}

#[test]
#[ignore = "starts a server"]
fn faults_that_last_leave_the_earlier_files_whole() {
    let study = Study::at(MIAMI);
    let proxy = &study.server.proxy;
    study.fetch("wind", "2018").succeeds();

    for (fault, words) in [
        (Fault::Status(403), "chunk is absent"),
        (Fault::Status(404), "chunk is absent"),
        (Fault::HalfBody, "cut short"),
        (Fault::WebPage, "web page"),
    ] {
        proxy.inject(WIND_CHUNK, usize::MAX, fault);
        study.assert_fails("2019", words);
        proxy.reset();
    }

    for (document, from, to, words) in [
        (
            "WS50M/.zarray",
            "\"blosc\"",
            "\"pcodec\"",
            "compressor `pcodec`",
        ),
        ("WS50M/.zattrs", "m/s", "furlongs", "\"furlongs\""),
        ("time/.zattrs", "hours since", "days since", "hourly store"),
        ("time_standard", "UTC", "LST", "_utc.zarr"),
        (
            "WS10M/.zarray",
            "\"offset\": 1000",
            "\"offset\": 0",
            "no possible values",
        ),
    ] {
        let original = study.change_metadata(document, from, to);
        study.assert_fails("2019", words);
        study.workspace.write("weather.zarr/.zmetadata", original);
    }
}

#[test]
#[ignore = "starts a server"]
fn the_unfilled_end_of_the_time_axis_never_becomes_data() {
    let study = Study::at(MIAMI);
    let outcome = study.fetch("wind,solar", "2018-2019").succeeds();
    assert!(
        outcome.err.contains("2018-01-01 to 2019-02-28"),
        "{}",
        outcome.err
    );
    for name in downloaded_grids(&study.workspace).keys() {
        let file = netcdf::open(study.workspace.path("downloads").join(name)).unwrap();
        let days = if name.contains("/2018-") { 365 } else { 59 };
        assert_eq!(file.dimension_len("time"), Some(24 * days), "{name}");
    }
    let results = study.workspace.run("out", &[]);
    assert!(results.warns_of("not whole years"));

    // The chunks of the third year were never written, and the axis ends before the fifth.
    study.assert_fails("2020", "may not be published yet");
    study.assert_fails("2022", "its hours run from 2017-12-31 to 2020-12-29");

    // One chunk ends in February, though those of the corner go on.
    let path = |key: &str| study.workspace.path(&format!("weather.zarr/WS10M/{key}"));
    std::fs::copy(path("1.1.1"), path("0.1.1")).unwrap();
    study.assert_fails("2018", "`WS10M` lacks");
}

#[test]
#[ignore = "needs real files, and starts a server"]
fn served_real_era5_keeps_its_sunshine_and_its_clock() {
    let era5 = real("data/wind/ERA5_example_data.nc");
    let study = Study::served_from([13.15, 52.4, 13.55, 52.55], &era5);
    let workspace = &study.workspace;
    study.fetch("wind,solar,air_temperature", "2017").succeeds();

    let found = workspace.run("found", &[]);
    assert_same_rasters(&found, &workspace.run("expected", &DIRECT), &LAYERS[..4]);
    assert!(!found.warns_of("solar noon"));

    // The download lacks one day of December, which has little sun, and so has a higher mean.
    let original = workspace.run("original", &[&format!("inputs.solar='{era5}'")]);
    let ghi = |results: &Results| results.raster("resource/ghi").at((13.2, 52.47)).unwrap();
    assert_relative(ghi(&found), ghi(&original), 1.0 / 365.0);
}

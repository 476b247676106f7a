//! GRIB files whose messages differ.

use serde_json::Value;

use crate::fixtures::{BOX, Mesh, write_relief};
use crate::harness::{Outcome, Workspace};
use crate::inputs::writer::write_tiff;
use crate::inputs::{Reading, SPEED, gdal, try_site, write_grib};

/// ECMWF's table and number of a parameter in GRIB 1.
type Parameter = (u8, u8);
const HEIGHT: Parameter = (140, 229);
const PERIOD: Parameter = (140, 232);
const EASTWARD: Parameter = (228, 246);
const NORTHWARD: Parameter = (228, 247);

/// Two degrees square, from a western edge and 12° N.
#[derive(Clone, Copy)]
struct Square {
    west: f64,
    step: f64,
    runs_westward: bool,
}

const COARSE: Square = Square {
    west: -92.0,
    step: 0.5,
    runs_westward: false,
};
const FINE: Square = Square {
    step: 0.25,
    ..COARSE
};
const ELSEWHERE: Square = Square {
    west: -88.0,
    ..COARSE
};

/// Where a message of [`message`] keeps its count of columns, and the flags of its data.
const COLUMNS_OFFSET: usize = 42;
const DATA_FLAGS_OFFSET: usize = 71;

/// A GRIB 1 message of a day of January 2020, with a value for each longitude.
fn message(parameter: Parameter, day: u8, square: Square, value: impl Fn(f64) -> f64) -> Vec<u8> {
    let three_bytes = |number: usize| (number as u32).to_be_bytes()[1..].to_vec();
    let angle = |degrees: f64| {
        three_bytes((1000.0 * degrees.abs()) as usize | usize::from(degrees < 0.0) << 23)
    };
    let side = (2.0 / square.step) as usize + 1;
    let mut lons: Vec<f64> = (0..side)
        .map(|at| square.west + at as f64 * square.step)
        .collect();
    if square.runs_westward {
        lons.reverse();
    }

    let (table, number) = parameter;
    let mut product = vec![
        0, 0, 28, table, 98, 145, 255, 128, number, 1, 0, 0, 20, 1, day,
    ];
    // The values are stored in hundredths.
    product.extend([0, 0, 1, 0, 0, 0, 0, 0, 0, 21, 0, 0, 2]);
    let step = ((1000.0 * square.step) as u16).to_be_bytes();
    let grid = [
        vec![0, 0, 32, 0, 255, 0, 0, side as u8, 0, side as u8],
        [angle(14.0), angle(lons[0]), vec![128]].concat(),
        [angle(12.0), angle(lons[side - 1]), step.repeat(2)].concat(),
        vec![u8::from(square.runs_westward) << 7, 0, 0, 0, 0],
    ];
    let stored = |&lon: &f64| ((100.0 * value(lon)).round() as u16).to_be_bytes();
    let row: Vec<u8> = lons.iter().flat_map(stored).collect();
    let data = [
        three_bytes(12 + 2 * side * side),
        vec![8, 0, 0, 0, 0, 0, 0, 16],
        row.repeat(side),
        vec![0],
    ];

    let body = [product, grid.concat(), data.concat()].concat();
    [
        &b"GRIB"[..],
        &three_bytes(body.len() + 12),
        &[1],
        &body,
        b"7777",
    ]
    .concat()
}

/// The height is 2 m at 91° W, and grows by 1 m a degree eastward.
fn waves(day: u8, square: Square) -> Vec<u8> {
    let height = message(HEIGHT, day, square, |lon| lon + 93.0);
    [height, message(PERIOD, day, square, |_| 10.0)].concat()
}

/// The speed is 10 m/s at 90.5° W.
fn wind(day: u8) -> Vec<u8> {
    let eastward = message(EASTWARD, day, FINE, |lon| 2.0 * (lon + 95.5));
    [eastward, message(NORTHWARD, day, FINE, |_| 0.0)].concat()
}

fn sea() -> Workspace {
    let workspace = Workspace::new();
    write_relief(
        &workspace,
        Mesh([-94.0, 10.0, -86.0, 15.0], 0.25),
        |_, _| -100.0,
    );
    workspace
}

fn probe(workspace: &Workspace, arguments: &str) -> Outcome {
    let line = format!("inspect --json {arguments}");
    workspace.seascreen(&line.split(' ').collect::<Vec<_>>())
}

#[track_caller]
fn value(workspace: &Workspace, arguments: &str) -> Value {
    probe(workspace, arguments).json()["value"].take()
}

#[test]
fn wind_and_waves_in_one_file_each_keep_their_grid() {
    let workspace = sea();
    let wind_first = [wind(1), waves(1, COARSE), wind(2), waves(2, COARSE)];
    let waves_first = [waves(1, COARSE), waves(2, COARSE), wind(1), wind(2)];

    for messages in [wind_first, waves_first] {
        workspace.write("era5.grib", messages.concat());
        assert_eq!(value(&workspace, "era5.grib --var SWH --at -91,13"), 2.0);
        assert_eq!(
            value(&workspace, "era5.grib --var 100U --at -90.5,12.5"),
            10.0
        );
        let inputs = "waves = 'era5.grib'\nwind = 'era5.grib'";
        Reading::at(&workspace, inputs, (-90.625, 13.125))
            .has("wave_height_m", 2.375, 1e-4)
            .has(SPEED, 9.75, 1e-4);
    }
}

#[test]
fn a_mean_period_that_gdal_knows_by_its_number_is_read() {
    let workspace = sea();
    // In a JONSWAP sea the energy period is 1.083 Tm01, and 1.162 Tm02.
    for (number, ratio) in [(220, 1.083), (221, 1.162)] {
        let height = message(HEIGHT, 1, COARSE, |_| 2.0);
        let period = message((140, number), 1, COARSE, |_| 7.0);
        workspace.write("era5.grib", [height, period].concat());
        let reading = Reading::at(&workspace, "waves = 'era5.grib'", (-90.625, 13.125));
        reading.has("wave_period_s", 7.0 * ratio, 0.05);
    }
}

#[test]
fn a_message_of_another_area_has_no_value_here() {
    let workspace = sea();
    workspace.write("two.grib", [waves(1, COARSE), waves(2, ELSEWHERE)].concat());

    let height =
        |place_and_time| value(&workspace, &format!("two.grib --var SWH {place_and_time}"));
    assert_eq!(height("--at -91,13 --time 2020-01-01"), 2.0);
    assert_eq!(height("--at -91,13 --time 2020-01-02"), Value::Null);
    assert_eq!(height("--at -87,13 --time 2020-01-02"), 6.0);
}

#[test]
fn two_areas_of_one_time_are_one_map() {
    let workspace = sea();
    workspace.write("two.grib", [waves(1, ELSEWHERE), waves(1, COARSE)].concat());

    for (lon, height_m) in [(-91.125, 1.875), (-87.625, 5.375)] {
        let reading = Reading::at(&workspace, "waves = 'two.grib'", (lon, 13.125));
        assert!(!reading.warnings.contains("more than once"));
        reading.has("wave_height_m", height_m, 1e-4);
    }
}

#[test]
fn one_field_at_two_resolutions_is_refused_and_the_others_are_read() {
    let workspace = sea();
    workspace.write(
        "mixed.grib",
        [waves(1, COARSE), waves(2, FINE), wind(1)].concat(),
    );

    try_site(&workspace, "waves = 'mixed.grib'", (-91.0, 13.0)).is_refused(&[
        "0.5°",
        "0.25°",
        "grib_copy",
    ]);
    assert_eq!(
        value(&workspace, "mixed.grib --var 100U --at -90.5,13"),
        10.0
    );
}

#[test]
fn both_editions_and_a_projected_grid_share_a_file() {
    let workspace = sea();
    write_grib(&workspace, "height.grb2", &[(10, 0, 3, 1, 3.0)]);
    write_grib(&workspace, "period.grb2", &[(10, 0, 11, 1, 9.0)]);
    gdal(
        &workspace,
        "gdalwarp -t_srs EPSG:32615 -tr 9000 9000 period.grb2 utm.tif",
    );
    gdal(
        &workspace,
        "gdal_translate -of GRIB -co INPUT_UNIT=K utm.tif utm.grb2",
    );
    let read = |name: &str| std::fs::read(workspace.path(name)).unwrap();
    let messages = [wind(1), read("height.grb2"), read("utm.grb2"), wind(2)];
    workspace.write("all.grib", messages.concat());

    for (variable, alone) in [("HTSGW", "height.grb2"), ("PERPW", "utm.grb2")] {
        let expected = value(&workspace, &format!("{alone} --at -93.2,10.2"));
        let found = value(
            &workspace,
            &format!("all.grib --var {variable} --at -93.2,10.2"),
        );
        assert!(
            found.is_number() && found == expected,
            "{found} is not {expected}"
        );
    }
    assert_eq!(
        value(
            &workspace,
            "all.grib --var 100U --at -90.5,13 --time 2020-01-02"
        ),
        10.0
    );
}

#[test]
fn a_projected_grid_keeps_the_height_of_its_rows() {
    let workspace = sea();
    write_tiff(&workspace, "north.tif", Mesh(BOX, 0.01), |_, lat| lat);
    gdal(
        &workspace,
        "gdalwarp -t_srs EPSG:32615 -tr 1000 1000 north.tif utm.tif",
    );
    gdal(&workspace, "gdal_translate -of GRIB utm.tif utm.grb2");

    let found = value(&workspace, "utm.grb2 --at -91,10.5")
        .as_f64()
        .unwrap();
    assert!((found - 10.5).abs() < 0.02, "{found}");
}

#[test]
fn rows_that_run_westward_lie_where_they_say() {
    let workspace = sea();
    let square = Square {
        runs_westward: true,
        ..COARSE
    };
    workspace.write("west.grib", waves(1, square));
    assert_eq!(value(&workspace, "west.grib --var SWH --at -91.5,13"), 1.5);
}

#[test]
fn what_cannot_be_unpacked_is_named_and_never_read_as_zeros() {
    let workspace = sea();
    let mut second_order = message(HEIGHT, 1, COARSE, |_| 2.0);
    second_order[DATA_FLAGS_OFFSET] |= 0x40;
    let mut reduced = message(HEIGHT, 1, COARSE, |_| 2.0);
    reduced[COLUMNS_OFFSET..][..2].fill(0xff);

    for (odd, words) in [
        (second_order, ["second-order", "grib_set"]),
        (reduced, ["reduced", "regular"]),
    ] {
        workspace.write("odd.grib", &odd);
        probe(&workspace, "odd.grib").is_refused(&words);
        workspace.write("odd.grib", [wind(1), odd].concat());
        probe(&workspace, "odd.grib --var SWH --at -91,13").is_refused(&words);
        assert_eq!(value(&workspace, "odd.grib --var 100U --at -90.5,13"), 10.0);
    }
}

/// Wind whose messages are padded with zeros, as ERA5's are, with a heading before each.
fn padded_wind(heading: &str) -> Vec<u8> {
    let mut file = Vec::new();
    for (parameter, speed) in [(EASTWARD, 8.0), (NORTHWARD, 6.0)] {
        file.extend(heading.as_bytes());
        file.extend(message(parameter, 1, FINE, |_| speed));
        file.resize(file.len().next_multiple_of(120), 0);
    }
    file
}

#[test]
fn padding_and_headings_leave_standard_output_to_the_result() {
    let workspace = sea();
    // An index of another download lies beside the file.
    workspace.write("padded.grib.idx", "1:0:d=2020010100:TMP:surface:anl:\n");
    for heading in ["", "\x01\r\r\nHUXE85 ECMF 010000\r\r\n"] {
        workspace.write("padded.grib", padded_wind(heading));
        let reading = Reading::at(&workspace, "wind = 'padded.grib'", (-91.125, 13.125));
        assert!(!reading.warnings.contains("SECT0"));
        reading.has(SPEED, 10.0, 1e-4);
    }

    // Behind a VRT, GDAL opens the file itself.
    gdal(
        &workspace,
        "gdal_translate -of VRT -b 1 -oo USE_IDX=NO padded.grib padded.vrt",
    );
    assert_eq!(value(&workspace, "padded.vrt --at -91,13"), 8.0);
}

#[test]
fn the_library_prints_nothing_for_a_padded_file() {
    const FILE_VARIABLE: &str = "SEASCREEN_TEST_PADDED_GRIB";

    // The test runs itself again, to see all that a program with the library prints.
    if let Ok(path) = std::env::var(FILE_VARIABLE) {
        let mut probe = seascreen::Probe::at(-91.0, 13.0);
        probe.variable = Some("100V".to_owned());
        assert_eq!(seascreen::probe(&[path], &probe).unwrap()["value"], 6.0);
        return;
    }
    let workspace = Workspace::new();
    workspace.write("padded.grib", padded_wind(""));
    let tests = std::env::current_exe().unwrap();
    let mut command = workspace.program(tests.to_str().unwrap(), &["the_library_prints_nothing"]);
    let printed = Outcome::of(command.env(FILE_VARIABLE, "padded.grib"))
        .succeeds()
        .out;
    assert!(
        printed.contains("1 passed") && !printed.contains("GRIB2"),
        "{printed}"
    );
}

#[test]
fn a_constant_field_is_not_multiplied_by_its_binary_scale() {
    let mut constant = message(HEIGHT, 1, COARSE, |_| 0.0);
    // The binary scale is -2, the reference is 200 hundredths, and each value takes no bits.
    let packing = [0x80, 2, 0x42, 200, 0, 0, 0];
    constant[DATA_FLAGS_OFFSET + 1..][..packing.len()].copy_from_slice(&packing);

    let workspace = sea();
    workspace.write("calm.grib", constant);
    assert_eq!(value(&workspace, "calm.grib --var SWH --at -91,13"), 2.0);
}

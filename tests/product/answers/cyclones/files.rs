//! The user's own tracks, in every format.
//!
//! Each file has one storm a year, which stands still for six hours on a node in the Makassar
//! Strait. Its radius of maximum wind is 15 nautical miles, which is the distance to the next node.

use std::io::Write;
use std::ops::RangeInclusive;

use gdal::vector::{Feature, LayerAccess, LayerOptions, OGRFieldType, OGRwkbGeometryType};

use super::{COZUMEL, MAKASSAR, around, figure};
use crate::harness::{Workspace, assert_relative};

const YEARS: RangeInclusive<u32> = 1981..=2020;
/// A 1-minute wind of 100 kt, as a 10-minute mean.
const PEAK_M_S: f64 = 0.93 * 100.0 * 1852.0 / 3600.0;
/// Holland's profile falls to 64 % at 2.58 radii. So 20 of the pool's 97 nodes have a hurricane.
const HURRICANE_RATE: f64 = 20.0 / 97.0;

const IBTRACS_HEADER: &str =
    "SID,NAME,ISO_TIME,LAT,LON,WMO_WIND,WMO_AGENCY,TRACK_TYPE,USA_WIND,USA_RMW\n";

/// The rows that `row` writes for each fix, given its year and its hour.
fn rows(row: impl Fn(u32, &str) -> String) -> String {
    let fixes = YEARS.flat_map(|year| [(year, "00"), (year, "06")]);
    fixes.map(|(year, hour)| row(year, hour) + "\n").collect()
}

fn plain_table() -> String {
    let fixes = rows(|year, hour| format!("s{year},{year}-09-01 {hour}:00,118,-1,100,27.78"));
    format!("storm,time,lon,lat,wind_kt,rmw_km\n{fixes}")
}

/// The file of a Spanish spreadsheet, in which every storm has the same name.
fn spreadsheet() -> String {
    let fixes = rows(|year, hour| format!("Ana;{year}-09-01T{hour}:00Z;118;-1;51,4444;27,78"));
    format!("\u{feff}Storm;Time;Lon;Lat;Wind (m/s);RMW (km)\n{fixes}")
}

fn hurdat2() -> String {
    let radii = "-999, ".repeat(12);
    rows(|year, hour| {
        let fix = format!("{year}0901, {hour}00,  , HU,  1.0S, 118.0E, 100, -999, {radii}  15");
        if hour == "00" {
            format!("SH01{year},   ANA,   2,\n{fix}")
        } else {
            fix
        }
    })
}

/// `winds` are the cells from `WMO_WIND` to `USA_WIND`.
fn ibtracs_rows(id: &str, winds: &str) -> String {
    rows(|year, hour| format!("{year}{id},ANA,{year}-09-01 {hour}:00:00,-1,118,{winds},15"))
}

/// It has a row of units, and a stronger spur beside each storm.
fn ibtracs(winds: &str) -> String {
    let units = " , , ,degrees_north,degrees_east,kts, , ,kts,nmile\n";
    let spurs = ibtracs_rows("spur", " , ,spur-other,150");
    format!("{IBTRACS_HEADER}{units}{spurs}{}", ibtracs_rows("A", winds))
}

fn write_shapefile(workspace: &Workspace) {
    let driver = gdal::DriverManager::get_driver_by_name("ESRI Shapefile").unwrap();
    let mut dataset = driver
        .create_vector_only(workspace.path("points.shp"))
        .unwrap();
    let options = LayerOptions {
        ty: OGRwkbGeometryType::wkbPoint,
        ..LayerOptions::default()
    };
    let layer = dataset.create_layer(options).unwrap();
    for name in IBTRACS_HEADER.trim().split(',') {
        let is_number = ["LAT", "LON", "WMO_WIND", "USA_WIND", "USA_RMW"].contains(&name);
        let kind = if is_number {
            OGRFieldType::OFTReal
        } else {
            OGRFieldType::OFTString
        };
        layer.create_defn_fields(&[(name, kind)]).unwrap();
    }
    for row in ibtracs_rows("A", ",,main,100").lines() {
        let mut feature = Feature::new(layer.defn()).unwrap();
        for (column, cell) in row.split(',').enumerate() {
            if !cell.is_empty() {
                feature.set_field_string(column, cell).unwrap();
            }
        }
        feature.create(&layer).unwrap();
    }
}

/// Each storm has room for a third fix, which is not real.
fn write_netcdf(workspace: &Workspace) {
    let count = YEARS.count();
    let mut file = netcdf::create(workspace.path("tracks.nc")).unwrap();
    for (name, length) in [("storm", count), ("date_time", 3), ("charsn", 4)] {
        file.add_dimension(name, length).unwrap();
    }
    let ids: String = YEARS.map(|year| year.to_string()).collect();
    let mut sid = file
        .add_variable::<u8>("sid", &["storm", "charsn"])
        .unwrap();
    sid.put_values(ids.as_bytes(), ..).unwrap();
    let mut numobs = file.add_variable::<i16>("numobs", &["storm"]).unwrap();
    numobs.put_values(&vec![2_i16; count], ..).unwrap();

    let days = (0..count).flat_map(|year| [0.0, 0.25, 0.5].map(|day| 365.0 * year as f64 + day));
    for (name, values) in [
        ("time", days.collect()),
        ("lon", [118.0; 3].repeat(count)),
        ("lat", [-1.0; 3].repeat(count)),
        ("usa_wind", [100.0, 100.0, 180.0].repeat(count)),
        ("usa_rmw", [15.0; 3].repeat(count)),
    ] {
        let mut variable = file
            .add_variable::<f64>(name, &["storm", "date_time"])
            .unwrap();
        if name == "time" {
            variable
                .put_attribute("units", "days since 1981-09-01")
                .unwrap();
        }
        variable.put_values::<f64, _>(&values, ..).unwrap();
    }
}

fn gzip(workspace: &Workspace, name: &str) {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder
        .write_all(&std::fs::read(workspace.path(name)).unwrap())
        .unwrap();
    workspace.write(&format!("{name}.gz"), encoder.finish().unwrap());
}

#[test]
fn every_format_gives_the_analytic_hazard() {
    let workspace = around(MAKASSAR);
    write_shapefile(&workspace);
    write_netcdf(&workspace);
    workspace.write("plain.csv", plain_table());
    workspace.write("sheet.csv", spreadsheet());
    let titled = format!(
        "Storms of the strait\n\n{}",
        plain_table().replace(",-", ",\u{2212}")
    );
    workspace.write("titled.csv", titled);
    workspace.write("hurdat2.txt", hurdat2());
    workspace.write("usa.csv", ibtracs("70,bom,main,100"));
    workspace.write("bom.csv", ibtracs("88,bom,main, "));
    workspace.write("tokyo.csv", ibtracs("83.3,tokyo,main, "));
    for name in [
        "plain.csv",
        "hurdat2.txt",
        "usa.csv",
        "tracks.nc",
        "points.shp",
        "points.dbf",
    ] {
        gzip(&workspace, name);
    }

    for name in [
        "plain.csv",
        "sheet.csv",
        "titled.csv",
        "plain.csv.gz",
        "hurdat2.txt",
        "hurdat2.txt.gz",
        "usa.csv.gz",
        "bom.csv",
        "tokyo.csv",
        "tracks.nc",
        "tracks.nc.gz",
        "points.shp",
        "points.shp.gz",
    ] {
        let file = workspace.seascreen(&["inspect", name, "--json"]).json();
        assert_eq!(file["usable_as"][0], "cyclones", "{name}");
        assert_eq!(
            (&file["storms"], &file["fixes"]),
            (&40.into(), &80.into()),
            "{name}"
        );

        let site = workspace.site(MAKASSAR, &[&format!("inputs.cyclones={name}")]);
        let resource = &site["resource"];
        assert_relative(figure(&resource["cyclone_wind_m_per_s"]), PEAK_M_S, 1e-4);
        assert_relative(
            figure(&resource["hurricane_rate_per_year"]),
            HURRICANE_RATE,
            1e-6,
        );
    }

    // The same storms in two files count once.
    let site = workspace.site(MAKASSAR, &["inputs.cyclones=['plain.csv', 'hurdat2.txt']"]);
    let rate = figure(&site["resource"]["hurricane_rate_per_year"]);
    assert_relative(rate, HURRICANE_RATE, 1e-6);

    workspace
        .seascreen(&["init", "relief.nc", "hurdat2.txt", "--out", "new.toml"])
        .succeeds();
    assert!(
        workspace
            .text("new.toml")
            .contains("\ncyclones = \"hurdat2.txt\"")
    );
}

#[test]
fn a_missing_basin_is_no_data_and_not_a_calm() {
    let workspace = around(COZUMEL);
    workspace.write("plain.csv", plain_table());
    let settings = [
        "inputs.cyclones=plain.csv",
        "plants.wind.max_cyclone_wind_m_s=40",
    ];

    let results = workspace.run("out", &settings);
    assert!(results.warns_of("lack the North Atlantic"));
    assert_eq!(results.raster("resource/cyclone_wind").at(COZUMEL), None);
    assert_eq!(results.raster("wind/feasibility").at(COZUMEL), Some(5.0));
    assert!(
        results
            .text("report.html")
            .contains("its hazard is unknown")
    );

    let site = workspace.site(COZUMEL, &settings);
    assert!(site["warnings"].to_string().contains("North Atlantic"));
}

#[test]
fn a_provisional_last_year_is_left_out_and_early_years_draw_a_warning() {
    let workspace = around(MAKASSAR);
    let fixes = ibtracs_rows("A", " , ,main,100");
    let earliest = "1950A,ANA,1950-09-01 00:00:00,-1,118, , ,main,100,15\n";
    let latest = "2021A,ANA,2021-09-01 00:00:00,-1,118, , ,PROVISIONAL,100,15\n";
    workspace.write(
        "all.csv",
        [IBTRACS_HEADER, earliest, &fixes, latest].concat(),
    );

    let check = [
        "check",
        "p.toml",
        "--json",
        "--set",
        "inputs.cyclones=all.csv",
    ];
    let plan = workspace.seascreen(&check).json();
    assert_eq!(plan["inputs"]["cyclones"]["first_year"], 1980);
    assert_eq!(plan["inputs"]["cyclones"]["last_year"], 2020);

    let early = [&check[..], &["--set", "cyclones.first_year=1950"]].concat();
    let warnings = workspace.seascreen(&early).json()["warnings"].to_string();
    assert!(warnings.contains("Before 1970") && warnings.contains("from 1951 to 1980"));
}

#[test]
fn faulty_tracks_are_refused_with_the_cause() {
    let workspace = around(MAKASSAR);
    let table = plain_table();
    let first_rows: Vec<&str> = table.lines().take(21).collect();
    let cut_hurdat2 = hurdat2() + "SH012021, ANA, 9,\n";
    for (text, words) in [
        (first_rows.join("\n"), "at least 30 years"),
        (
            table.replacen(",100,", ",250,", 1),
            "line 2: found a wind of 250 kt",
        ),
        (
            table
                .replace("wind_kt", "wind_m_s")
                .replace(",100,", ",120,"),
            "233 kt",
        ),
        (table.replace("lon,lat", "lat,lon"), "swapped"),
        (
            table.replace("1981-09-01", "01/09/81"),
            "line 2 has `01/09/81",
        ),
        (
            table.replace("1981-09-01", "1981-02-30"),
            "line 2 has `1981-02-30",
        ),
        (
            table.replacen(",100,", ",strong,", 1),
            "line 2 has `strong`",
        ),
        (table.replace("wind_kt", "wind"), "`wind_kt`"),
        (table.replace(",100,", ",,"), "no fix with a wind"),
        (cut_hurdat2, "truncated"),
        (String::new(), "no cyclone tracks"),
    ] {
        workspace.write("bad.txt", text);
        let check = ["check", "p.toml", "--set", "inputs.cyclones=bad.txt"];
        workspace
            .seascreen(&check)
            .is_refused(&["inputs.cyclones", words]);
    }
}

//! Tables of sites and of devices, as people keep them.

mod devices;
mod sheets;
mod workbook;

use workbook::{ods, xlsx};

use crate::fixtures::coast;
use crate::harness::{Outcome, Row, Workspace, assert_relative, csv_rows, geodesic_km, number};

/// A place in the sea of [`coast`]: 91°25'12" W, 12°30' N.
const PLACE: (f64, f64) = (-91.42, 12.5);
/// On a UTM zone's central meridian, the northing is 0.9996 of the arc from the equator. On WGS 84
/// that arc is 1,327,084 m at 12° N, and zone 15 has its meridian at 93° W.
const NORTHING_AT_12_N: &str = "1326553.6";

fn rank(workspace: &Workspace, name: &str, table: impl AsRef<[u8]>, flags: &[&str]) -> Outcome {
    workspace.write(name, table);
    Outcome::of(
        workspace
            .command(&["site", "p.toml", "--points", name])
            .args(flags),
    )
}

/// The rows of one plant.
#[track_caller]
fn rows_of(outcome: Outcome) -> Vec<Row> {
    let mut rows = csv_rows(&outcome.succeeds().out);
    rows.retain(|row| row["plant"] == "otec");
    rows
}

#[track_caller]
fn assert_at(row: &Row, (lon, lat): (f64, f64)) {
    let miss_deg = (number(row, "lon") - lon).hypot(number(row, "lat") - lat);
    assert!(miss_deg < 1e-4, "{}, {}", row["lon"], row["lat"]);
}

#[test]
fn a_position_is_read_under_the_headings_that_people_use() {
    let workspace = coast(0.25);
    for table in [
        "Sitio,COORD_X,COORD_Y\nA,-91.42,12.5",
        "Sitio,LAT_DECIMAL,LON_DECIMAL\nA,12.5,-91.42",
        "Sitio,Coordenadas\nA,\"12.5, -91.42\"",
        "Sitio,Latitud Norte,Longitud Oeste\nA,12.5,91.42",
        "Sitio,Latitud (°N),Longitud (°O)\nA,12.5,91.42",
        "Sitio;Latitud;Longitud\nA;12º30´00´´ N;91º25´12´´ W",
        "WKT,Sitio\n\"POINT (-91.42 12.5)\",A",
        "Nº,Latitud (ºN),Longitud (ºW),Longitud (m)\n1,12.5,-91.42,300",
        "name,decimalLatitude,decimalLongitude\nA,12.5,-91.42",
        "name,lat_deg,lat_min,lon_deg,lon_min,lon_sec,E/W\nA,12,30,91,25,12,W",
        "Sitio;Ubicación\nA;12°30'00\"N 91°25'12\"W",
        "Sitio;Coordenadas\nA;-91,42 12,5",
        "Sitio,Coordenadas,\n,Latitud,Longitud\nA,12.5 Norte,91.42 Oeste",
    ] {
        println!("{table}");
        assert_at(&rows_of(rank(&workspace, "t.csv", table, &[]))[0], PLACE);
    }
}

#[test]
fn a_position_in_doubt_is_refused_or_draws_a_warning() {
    let workspace = coast(0.25);
    let ranked = |table| rank(&workspace, "t.csv", table, &[]);
    ranked("lat,Longitud Oeste\n12,91\n12,-90").is_refused(&["both signs"]);
    ranked("lat,,lon,,name\n12,30,-91,25,A").is_refused(&["minutes and seconds"]);
    ranked("lon,lat\n,pending").is_refused(&["no row with a position"]);

    let open_order = ranked("name,coordinates\nA,\"12.5, -89.5\"");
    assert!(open_order.err.contains("latitude first"));
    assert_at(&rows_of(open_order)[0], (-89.5, 12.5));
    let stated_order = ranked("name,lon lat\nA,\"-89.5, 12.5\"");
    assert!(!stated_order.err.contains("latitude first"));
    assert_at(&rows_of(stated_order)[0], (-89.5, 12.5));
}

#[test]
fn a_row_without_a_position_is_kept_with_its_reason() {
    let workspace = coast(0.25);
    let table = "Sitio,Latitud,Longitud\nPendiente,,\nA,12.5,-91.42\nB,12,por definir";
    let outcome = rank(&workspace, "t.csv", table, &[]);
    assert!(outcome.err.contains("2 row(s) have no position"));

    let rows = rows_of(outcome);
    assert_eq!(rows.len(), 3);
    assert_eq!([&rows[0]["Sitio"], &rows[0]["rank"]], ["A", "1"]);
    assert_eq!([&rows[1]["Sitio"], &rows[1]["lon"]], ["Pendiente", ""]);
    assert!(rows[1]["reason"].starts_with("no position"));
    rank(&workspace, "t.csv", table, &["--out", "ranked.gpkg"]).succeeds();

    let again = workspace.seascreen(&["site", "p.toml", "--points", "ranked.gpkg"]);
    let unplaced = rows_of(again)
        .into_iter()
        .filter(|row| row["lon"].is_empty());
    assert!(unplaced.count() >= 2);

    for key in ["ports", "grid_points"] {
        let results = workspace.run(key, &[&format!("inputs.{key}=t.csv")]);
        assert!(results.warns_of("Pendiente (t.csv:2), B (t.csv:4)"));
    }
    let of_layer = workspace.run("out", &["inputs.ports={path='ranked.gpkg', field='Sitio'}"]);
    assert!(of_layer.warns_of("holds no number: Pendiente, B"));

    // An exclusion that is left out would leave its place open.
    let as_exclusion = workspace.try_run("out", &["exclude=[{path='t.csv'}]"]);
    as_exclusion.is_refused(&["line 2", "position"]);
    workspace.write("t.csv", "name,lat,lon\nA,12.5,-91.42\nB,12,Pier 4");
    let misread = workspace.try_run("out", &["inputs.ports=t.csv"]);
    misread.is_refused(&["line 3"]);
}

#[test]
fn a_site_that_lost_its_minus_sign_gets_a_hint() {
    const HINT: &str = "with the opposite sign, -91.42,12.5 lies inside";

    let workspace = coast(0.25);
    let table = "name,lat,lon\nLost,12.5,91.42\nFar,50,10";
    let outcome = rank(&workspace, "t.csv", table, &[]);
    assert!(outcome.err.contains("opposite sign. The first is Lost"));
    let rows = rows_of(outcome);
    assert!(rows[0]["hint"].contains(HINT));
    assert_eq!(rows[1]["hint"], "");

    let at = workspace.seascreen(&["site", "p.toml", "--at", "91.42,12.5"]);
    at.is_refused(&[HINT]);
}

#[test]
fn projected_coordinates_are_read_in_the_stated_crs() {
    let workspace = coast(0.25);
    let ranked = |table: &str, flags: &[&str]| rank(&workspace, "t.csv", table, flags);

    let table = format!("Sitio,Este (m),Norte (m)\nA,500000,{NORTHING_AT_12_N}");
    ranked(&table, &[]).is_refused(&["--crs"]);
    ranked(&table, &["--crs", "Mexico"]).is_refused(&["not a known CRS"]);
    for crs in ["EPSG:32615", "WGS 84 / UTM zone 15N"] {
        assert_at(&rows_of(ranked(&table, &["--crs", crs]))[0], (-93.0, 12.0));
    }
    ranked("x,y\n-91,12", &["--crs", "UTM 15N"]).is_refused(&["look like degrees"]);
    let geographic = ranked("x,y\n-91.42,12.5", &["--crs", "EPSG:4326"]);
    assert_at(&rows_of(geographic)[0], PLACE);

    let point = format!("500000,{NORTHING_AT_12_N}");
    let zoned = format!("UTM_X,UTM_Y,Zona\n{point},15P\n{point},16P");
    ranked(&zoned, &["--crs", "UTM 15N"]).is_refused(&["line 3", "UTM north"]);
    let rows = rows_of(ranked(&zoned, &["--crs", "UTM north"]));
    assert_at(&rows[0], (-93.0, 12.0));
    assert_at(&rows[1], (-87.0, 12.0));
}

#[test]
fn the_user_may_name_the_columns_of_sites_and_of_ports() {
    let workspace = coast(0.25);
    let table = format!("name,Abscisa,Ordenada\nA,500000,{NORTHING_AT_12_N}");
    rank(&workspace, "t.csv", &table, &[]).is_refused(&["--columns", "Abscisa"]);
    let flags = ["--columns", "Abscisa,Ordenada", "--crs", "UTM 15N"];
    let rows = rows_of(rank(&workspace, "t.csv", &table, &flags));
    assert_at(&rows[0], (-93.0, 12.0));

    workspace.write("p.xlsx", xlsx(&[("Ports", &table.replace(',', "|"))]));
    let ports = "inputs.ports={path='p.xlsx', columns=['Abscisa','Ordenada'], crs='EPSG:32615'}";
    let centre = (-91.125, 12.125);
    let site = workspace.site(centre, &[ports]);
    let distance_km = site["resource"]["distance_to_port_km"].as_f64().unwrap();
    assert_relative(distance_km, geodesic_km(centre, (-93.0, 12.0)), 0.03);
}

#[test]
fn a_workbook_gives_the_sheet_that_has_the_table() {
    let workspace = coast(0.25);
    let sites = "Sitios candidatos 2026\n\nSitio|Latitud|Longitud\n\
                 Ángel \"1\"|12.5|-91.41999999999999\nB|12°00' N|93°00' W";
    let sheets = [
        ("Notas", "nota"),
        ("Sitios", sites),
        ("Plantilla", "lat|lon"),
    ];
    for (name, book) in [("t.xlsx", xlsx(&sheets)), ("t.ods", ods(&sheets))] {
        let rows = rows_of(rank(&workspace, name, &book, &[]));
        assert_eq!(rows.len(), 2);
        let named = rows.iter().find(|row| row["Sitio"] == "Ángel \"1\"");
        assert_at(named.unwrap(), PLACE);

        rank(&workspace, name, &book[..book.len() / 2], &[]).is_refused(&[name, "workbook"]);
    }

    let mistyped = xlsx(&[("Sitios", "\nTitle\nlat|lon\n12|-91..5")]);
    rank(&workspace, "t.xlsx", mistyped, &[]).is_refused(&["sheet `Sitios`, line 4"]);
}

#[test]
fn of_several_such_sheets_one_must_be_named_or_the_rest_hidden() {
    let workspace = coast(0.25);
    let current = ("2026", "lat|lon\n12.5|-91.42");
    let both = xlsx(&[("2025", "lat|lon\n11|-90"), current]);
    rank(&workspace, "t.xlsx", &both, &[]).is_refused(&["`2025`, `2026`", "--layer"]);
    let named = rank(&workspace, "t.xlsx", &both, &["--layer", "2026"]);
    assert_at(&rows_of(named)[0], PLACE);

    let one_hidden = xlsx(&[(".2025", "lat|lon\n11|-90"), current]);
    assert_at(
        &rows_of(rank(&workspace, "t.xlsx", one_hidden, &[]))[0],
        PLACE,
    );
}

#[test]
fn the_dates_of_a_workbook_are_dates() {
    let workspace = coast(0.25);
    let resource = |name: &str, contents: &[u8]| {
        workspace.write(name, contents);
        let site = workspace.site(PLACE, &[&format!("inputs.waves={name}")]);
        (site["resource"].clone(), site["warnings"].clone())
    };
    let text = "time,hs_m,te_s\n2021-01-31 18:00,1.125,8\n2021-02-01 00:00,2,9\n\
                2021-02-01 06:00,3,10";
    let expected = resource("w.csv", text.as_bytes());

    // Day 44228 of a spreadsheet is 1 February 2021. The second time has drifted by 9 ms.
    let serial = "time|hs_m|te_s\n@44227.75|1.125|8\n@44227.9999999|2|9\n@44228.25|3|10";
    assert_eq!(resource("w.xlsx", &xlsx(&[("Waves", serial)])), expected);
    let split = "fecha|hora|hs_m|te_s\n@44227|@0.75|1.125|8\n@44228|@0|2|9\n@44228|@0.25|3|10";
    assert_eq!(resource("w.xlsx", &xlsx(&[("Waves", split)])), expected);
    let iso = "date|time|hs_m|te_s\n@2021-01-31|@PT18H00M00S|1.125|8\n\
               @2021-02-01T00:00:00|@PT00H00M00S|2|9\n@2021-02-01|@PT06H00M00S|3|10";
    assert_eq!(resource("w.ods", &ods(&[("Waves", iso)])), expected);
}

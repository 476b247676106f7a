//! Geodatabases, and the text of attributes.

use serde_json::Value;

use crate::fixtures::{BOX, Mesh, coast, write_relief};
use crate::harness::Workspace;
use crate::inputs::writer::write_zip;
use crate::inputs::{gdal, try_site};

const INSIDE: (f64, f64) = (-91.625, 13.125);
const OUTSIDE: (f64, f64) = (-89.625, 13.125);

/// A GeoJSON file in Windows-1252 or UTF-8, of one polygon around [`INSIDE`].
fn write_area(workspace: &Workspace, name: &str, properties: &[u8]) {
    let start = br#"{"type":"FeatureCollection","features":[{"type":"Feature","properties":{"#;
    let end = br#"},"geometry":{"type":"Polygon","coordinates":
        [[[-92,13],[-91,13],[-91,13.5],[-92,13.5],[-92,13]]]}}]}"#;
    workspace.write(name, [start, properties, end].concat());
}

/// Whether an exclusion with these `keys` removes a place.
fn excludes(workspace: &Workspace, keys: &str, place: (f64, f64)) -> bool {
    let inputs = "wind = 'wind.nc'\n[plants.wind]\nmodel = 'wind'\nmax_depth_m = 5000";
    let site = try_site(workspace, &format!("{inputs}\n[[exclude]]\n{keys}"), place).json();
    has_passed(&site, "clear_of_exclusion") == Some(false)
}

/// The verdict of the rule that has this `code`, wherever it lies in `value`.
fn has_passed(value: &Value, code: &str) -> Option<bool> {
    match value {
        Value::Object(rule) if value["code"] == code => rule["passed"].as_bool(),
        Value::Object(parts) => parts.values().find_map(|part| has_passed(part, code)),
        Value::Array(parts) => parts.iter().find_map(|part| has_passed(part, code)),
        _ => None,
    }
}

#[test]
fn a_geodatabase_is_read_as_a_folder_or_zipped() {
    let workspace = coast(0.25);
    write_area(&workspace, "area.geojson", br#""NAME":"Reserva""#);
    let to_geodatabase = "ogr2ogr -f OpenFileGDB a.gdb area.geojson";
    gdal(&workspace, &format!("{to_geodatabase} -nln WDPA_poly"));
    assert!(excludes(&workspace, "path = 'a.gdb'", INSIDE));
    assert!(!excludes(&workspace, "path = 'a.gdb/'", OUTSIDE));

    // Protected Planet's layers are read together, and any others must be chosen from.
    gdal(&workspace, &format!("{to_geodatabase} -update -nln WDPA_2"));
    assert!(excludes(&workspace, "path = 'a.gdb'", INSIDE));
    gdal(&workspace, &format!("{to_geodatabase} -update -nln roads"));

    let tables: Vec<String> = std::fs::read_dir(workspace.path("a.gdb"))
        .unwrap()
        .map(|entry| format!("a.gdb/{}", entry.unwrap().file_name().display()))
        .collect();
    workspace.write("metadata.json", "{}");
    let mut members = Vec::from_iter(tables.iter().map(String::as_str));
    members.push("metadata.json");
    write_zip(&workspace, "a.zip", &members);
    let chosen = "path = 'a.zip'\nlayer = 'WDPA_poly'";
    assert!(excludes(&workspace, chosen, INSIDE));
    try_site(&workspace, "zones = 'a.zip'", INSIDE).is_refused(&["roads", "layer = "]);
    try_site(&workspace, "zones = 'a.gdb'", INSIDE).is_refused(&["a whole .gdb"]);
}

#[test]
fn attributes_that_are_not_utf8_are_windows_1252() {
    let workspace = coast(0.25);
    let properties = b"\"regi\xf3n\":\"Bah\xeda de Oc\xf3s \x96 sur\"";
    write_area(&workspace, "a.geojson", properties);
    gdal(&workspace, "ogr2ogr -lco ENCODING= bare.shp a.geojson");
    write_area(
        &workspace,
        "u.geojson",
        "\"región\":\"Bahía de Ocós – sur\"".as_bytes(),
    );

    for file in ["a.geojson", "bare.shp", "u.geojson"] {
        let arguments = ["inspect", file, "--var", "región", "--at", "-91.5,13.2"];
        let printed = workspace.seascreen(&arguments).succeeds().out;
        assert!(printed.contains("Bahía de Ocós – sur"), "{printed}");

        let filter = r#"where = "\"región\" = 'Bahía de Ocós – sur'""#;
        let keys = format!("path = '{file}'\n{filter}");
        assert!(excludes(&workspace, &keys, INSIDE));
    }
}

#[test]
fn ports_are_named_by_the_column_that_holds_their_names() {
    let workspace = Workspace::new();
    write_relief(&workspace, Mesh(BOX, 0.25), |_, lat| 1000.0 * (lat - 14.0));
    for (header, first, second) in [
        ("Puerto", "Champerico", "Acajutla"),
        ("id;Region;Port", "1;Sur;Champerico", "2;Este;Acajutla"),
        ("Clave;NOM_PUERTO", "GT1;Champerico", "SV1;Acajutla"),
        ("Tipo;Calado;Muelle", "a;9,5;Champerico", "a;12;Acajutla"),
    ] {
        let rows = format!("{header};Latitud;Longitud\n{first};13,9;-91,6\n{second};13,9;-89\n");
        workspace.write("ports.csv", rows);
        let site = try_site(&workspace, "ports = 'ports.csv'", INSIDE).succeeds();
        assert!(site.out.contains("Champerico"), "{header}: {}", site.out);
    }
}

#[test]
fn a_shapefile_that_declares_ansi_is_filtered_by_its_true_text() {
    let workspace = coast(0.25);
    write_area(
        &workspace,
        "a.geojson",
        "\"NAME\":\"Bahía “Sur”\"".as_bytes(),
    );
    for (name, encoding) in [("windows", "CP1252"), ("unicode", "UTF-8")] {
        gdal(
            &workspace,
            &format!("ogr2ogr {name}.shp a.geojson -lco ENCODING={encoding}"),
        );
        std::fs::remove_file(workspace.path(&format!("{name}.cpg"))).unwrap();
        // Byte 29 of a dBASE file names its code page, and 0x57 is "ANSI".
        let mut table = std::fs::read(workspace.path(&format!("{name}.dbf"))).unwrap();
        table[29] = 0x57;
        workspace.write(&format!("{name}.dbf"), table);

        let keys = format!("path = '{name}.shp'\nwhere = \"NAME = 'Bahía “Sur”'\"");
        assert!(excludes(&workspace, &keys, INSIDE));
    }
}

#[test]
fn a_geodatabase_may_be_zipped_without_its_folder() {
    let workspace = coast(0.25);
    write_area(&workspace, "area.geojson", br#""NAME":"Reserva""#);
    gdal(&workspace, "ogr2ogr -f OpenFileGDB a.gdb area.geojson");
    let file = std::fs::File::create(workspace.path("a.gdb.zip")).unwrap();
    let mut zip = zip::ZipWriter::new(file);
    for entry in workspace.path("a.gdb").read_dir().unwrap().flatten() {
        let options = zip::write::SimpleFileOptions::default();
        zip.start_file(entry.file_name().to_string_lossy(), options)
            .unwrap();
        std::io::copy(&mut std::fs::File::open(entry.path()).unwrap(), &mut zip).unwrap();
    }
    zip.finish().unwrap();
    assert!(excludes(&workspace, "path = 'a.gdb.zip'", INSIDE));
}

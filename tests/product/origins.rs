//! What the marks inside an input's file make the outputs say.

use gdal::Metadata;

use crate::harness::{Results, Workspace, project};

const PIPELINE: &str = r#"
version = 1
[region]
bbox = [-88.0, 19.0, -86.0, 21.0]
[inputs]
bathymetry = "relief.nc"
"#;

/// A workspace whose bathymetry has these global attributes.
fn marked_relief(marks: &[(&str, &str)]) -> Workspace {
    let workspace = Workspace::new();
    workspace.write("p.toml", PIPELINE);
    let relief = std::fs::read(project("grids/etopo5.nc")).unwrap();
    workspace.write("relief.nc", relief);

    let mut file = netcdf::append(workspace.path("relief.nc")).unwrap();
    for &(name, text) in marks {
        file.add_attribute(name, text).unwrap();
    }
    file.close().unwrap();
    workspace
}

/// The caveat in the metadata of a raster or a GeoPackage.
pub fn caveat_in(results: &Results, file: &str) -> Option<String> {
    let dataset = gdal::Dataset::open(results.0.join(file)).unwrap();
    dataset.metadata_item("DATA_CAVEAT", "")
}

fn map_height(results: &Results) -> usize {
    let map = gdal::Dataset::open(results.0.join("maps/depth.png")).unwrap();
    map.raster_size().1
}

#[test]
fn a_credit_and_a_caveat_reach_the_outputs_and_leave_with_their_file() {
    let workspace = marked_relief(&[
        ("seascreen_credit", "Soundings by the harbour master"),
        ("seascreen_caveat", "they predate the dredging"),
        ("seascreen_caveat_es", "son anteriores al dragado"),
    ]);
    let results = workspace.run("out", &["language=es"]);

    let origin = &results.summary()["inputs"]["bathymetry"]["origin"];
    assert_eq!(origin["atlas"], false);
    assert_eq!(origin["credit"], "Soundings by the harbour master");
    assert!(results.warns_of("they predate the dredging"));
    assert!(results.text("report.html").contains("harbour master"));
    for file in ["report.html", "project.qgs"] {
        assert!(results.text(file).contains("anteriores al dragado"));
    }
    let with_metadata = ["resource/depth.tif", "sites.gpkg", "coastline.gpkg"];
    for file in with_metadata {
        let caveat = caveat_in(&results, file).unwrap();
        assert_eq!(caveat, "On bathymetry: they predate the dredging.");
    }
    let height_with_footnote = map_height(&results);

    // The values are the same, and the rasters of the first run must still not be reused.
    let unmarked = std::fs::read(project("grids/etopo5.nc")).unwrap();
    workspace.write("relief.nc", unmarked);
    let results = workspace.run("out", &["language=es"]);
    assert!(!results.text("report.html").contains("harbour master"));
    for file in with_metadata {
        assert_eq!(caveat_in(&results, file), None);
    }
    assert!(map_height(&results) < height_with_footnote);
}

#[test]
fn the_atlas_is_known_by_its_mark() {
    let workspace = marked_relief(&[("seascreen_atlas", "relief"), ("source", "ETOPO1")]);
    let check = workspace.seascreen(&["check", "p.toml"]).succeeds();
    assert!(check.out.contains("coarse built-in atlas"), "{}", check.out);
    assert!(check.err.contains("first look only: bathymetry."));
    assert!(!check.err.contains("legal boundary"));
}

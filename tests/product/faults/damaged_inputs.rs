//! Truncated and corrupt input files are refused by name, and earlier results stay.

use super::{NO_FILES, edit_bytes};
use crate::fixtures::{BOX, Mesh, coast, write_relief};
use crate::harness::Workspace;
use crate::inputs::writer::{FLOAT, Nc, Store, write_ascii, write_tiff, write_zip};
use crate::inputs::{gdal, write_grib, write_pipeline};
use crate::siting::{layer, square};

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
    edit_bytes(&workspace, "wind.nc", |bytes| {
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

    assert_eq!(results.differences(&before), NO_FILES);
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
            .position(|window| window == word.as_bytes())
            .unwrap()
            + 1] ^= 0xff;
        workspace.write("damaged.nc", bytes);
        workspace
            .seascreen(&["inspect", "damaged.nc"])
            .is_refused(&["damaged.nc", "corrupt"]);
    }
}

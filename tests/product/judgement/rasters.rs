//! The datum of a raster, the files that travel with it in a ZIP, and the CRS of the outputs.

use gdal::spatial_ref::SpatialRef;
use serde_json::Value;

use crate::fixtures::{BOX, Mesh, write_relief};
use crate::harness::{Outcome, Workspace};
use crate::inputs::writer::{write_ascii, write_tiff, write_zip};
use crate::inputs::{Reading, gdal, try_site, write_pipeline};

const PLACE: (f64, f64) = (-91.25, 12.25);
const COARSE: Mesh = Mesh(BOX, 0.5);

/// It is -2750 m at [`PLACE`].
fn elevation_m(lon: f64, lat: f64) -> f64 {
    -2750.0 + 100.0 * (lat - PLACE.1) + 8.0 * (lon - PLACE.0)
}

#[track_caller]
fn value(workspace: &Workspace, file: &str, (lon, lat): (f64, f64)) -> Value {
    let at = format!("{lon},{lat}");
    workspace
        .seascreen(&["inspect", file, "--json", "--at", &at])
        .json()["value"]
        .take()
}

/// Writes `grid.tif`, of 40 by 40 pixels from a corner, with a different depth in each.
fn write_numbered(workspace: &Workspace, crs: &str, (left, bottom): (f64, f64), step: f64) {
    let mesh = Mesh([0.0, 0.0, 40.0, 40.0], 1.0);
    write_ascii(workspace, "draft.asc", mesh, |x, y| {
        -100.0 * y.ceil() - x.ceil()
    });
    let corners = format!(
        "{left} {} {} {bottom}",
        bottom + 40.0 * step,
        left + 40.0 * step
    );
    gdal(
        workspace,
        &format!("gdal_translate -a_srs {crs} -a_ullr {corners} draft.asc grid.tif"),
    );
}

#[track_caller]
fn value_by_gdal(workspace: &Workspace, (lon, lat): (f64, f64)) -> f64 {
    let arguments = [
        "-wgs84",
        "-valonly",
        "grid.tif",
        &lon.to_string(),
        &lat.to_string(),
    ];
    let printed = Outcome::of(&mut workspace.program("gdallocationinfo", &arguments)).succeeds();
    printed.out.trim().parse().unwrap()
}

#[test]
fn a_datum_a_meridian_and_a_unit_put_a_pixel_where_gdal_does() {
    let workspace = Workspace::new();
    for (crs, corner, step, place) in [
        // These are PSAD56 and NAD27.
        (
            "EPSG:4248",
            (-81.0205, -2.0205),
            0.001,
            (-81.00225, -2.00331),
        ),
        (
            "EPSG:4267",
            (-110.004, 22.996),
            0.0002,
            (-110.00003, 23.00003),
        ),
        // The first counts grads from Paris, and the second degrees from Jakarta.
        ("EPSG:4807", (-6.0, 50.0), 0.05, (-2.21, 46.03)),
        ("EPSG:4813", (0.0, -8.0), 0.05, (107.63, -7.12)),
        // PSAD56 is shifted otherwise in Peru and Chile than on average.
        (
            "EPSG:24878",
            (275_000.0, 8_660_000.0),
            10.0,
            (-77.06776, -12.11586),
        ),
        (
            "EPSG:24879",
            (350_000.0, 7_400_000.0),
            50.0,
            (-70.4612, -23.4975),
        ),
    ] {
        write_numbered(&workspace, crs, corner, step);
        let expected = value_by_gdal(&workspace, place);
        assert_eq!(value(&workspace, "grid.tif", place), expected, "{crs}");
    }
}

#[test]
fn a_bathymetry_on_another_datum_is_mapped_where_it_lies() {
    let workspace = Workspace::new();
    write_numbered(&workspace, "EPSG:4248", (-81.0205, -2.0205), 0.001);
    write_pipeline(&workspace, "bathymetry = 'grid.tif'");

    let depth = workspace.run("out", &[]).raster("resource/depth");
    assert_eq!((depth.width, depth.height), (40, 40));
    for (place, depth_m) in depth.valid().step_by(533) {
        assert_eq!(-depth_m, value_by_gdal(&workspace, place));
    }
}

#[test]
fn a_raster_on_another_datum_may_cross_180_degrees() {
    let workspace = Workspace::new();
    // Fiji 1956 lies some hundred metres from WGS 84, and the pixels are 11 km wide.
    write_numbered(&workspace, "EPSG:4721", (178.0, -19.0), 0.1);
    assert_eq!(value(&workspace, "grid.tif", (179.55, -16.95)), -2116.0);
    assert_eq!(value(&workspace, "grid.tif", (-179.55, -16.95)), -2125.0);
}

#[test]
fn a_zip_keeps_the_scale_and_nodata_beside_a_raster() {
    let workspace = Workspace::new();
    write_tiff(&workspace, "Scaled.TIF", COARSE, |lon, _| {
        if lon < -92.0 { -1.0 } else { -800.0 }
    });
    let band = "<NoDataValue>-1</NoDataValue><Scale>0.1</Scale>";
    let sidecar =
        format!("<PAMDataset><PAMRasterBand band=\"1\">{band}</PAMRasterBand></PAMDataset>");
    workspace.write("Scaled.TIF.aux.xml", sidecar);
    write_zip(
        &workspace,
        "scaled.zip",
        &["Scaled.TIF.aux.xml", "Scaled.TIF"],
    );

    assert_eq!(value(&workspace, "scaled.zip", PLACE), -80.0);
    assert_eq!(value(&workspace, "scaled.zip", (-93.0, 12.0)), Value::Null);
}

#[test]
fn a_zipped_raster_reads_as_it_does_unzipped() {
    let workspace = Workspace::new();
    write_tiff(&workspace, "flat.tif", COARSE, elevation_m);
    gdal(
        &workspace,
        "gdalwarp -t_srs EPSG:32615 -tr 20000 20000 flat.tif utm.tif",
    );
    workspace.write("a/readme.txt", "");

    let world_file = "-co PROFILE=BASELINE -co TFW=YES flat.tif";
    for (source, members) in [
        (
            "-of AAIGrid utm.tif",
            ["a/utm.asc", "a/utm.prj", "a/readme.txt"].as_slice(),
        ),
        ("-of EHdr utm.tif", &["dem.bil", "dem.hdr", "dem.prj"]),
        (world_file, &["mean_tide.tif", "mean_tide.tfw"]),
    ] {
        gdal(
            &workspace,
            &format!("gdal_translate {source} {}", members[0]),
        );
        let unzipped = value(&workspace, members[0], PLACE);
        write_zip(&workspace, "grid.zip", members);
        assert!(unzipped.is_number());
        assert_eq!(value(&workspace, "grid.zip", PLACE), unzipped);
    }
}

#[test]
fn a_zip_keeps_the_mask_beside_a_raster() {
    let workspace = Workspace::new();
    write_tiff(&workspace, "flat.tif", COARSE, |lon, _| {
        if lon < -92.0 { 0.0 } else { 255.0 }
    });
    let options = "--config GDAL_TIFF_INTERNAL_MASK NO -a_nodata none -mask 1";
    gdal(
        &workspace,
        &format!("gdal_translate {options} flat.tif clip.tif"),
    );
    write_zip(&workspace, "clip.zip", &["clip.tif", "clip.tif.msk"]);

    assert_eq!(value(&workspace, "clip.zip", PLACE), 255.0);
    assert_eq!(value(&workspace, "clip.zip", (-93.0, 12.0)), Value::Null);
}

#[test]
fn one_grid_in_several_formats_counts_once() {
    let workspace = Workspace::new();
    for members in [
        ["gebco.tif", "gebco.asc"].as_slice(),
        &["gebco.asc", "gebco.tif", "relief.nc"],
    ] {
        write_relief(&workspace, COARSE, elevation_m);
        write_tiff(&workspace, "gebco.tif", COARSE, elevation_m);
        write_ascii(&workspace, "gebco.asc", COARSE, elevation_m);
        write_zip(&workspace, "download.zip", members);
        Reading::at(&workspace, "bathymetry = 'download.zip'", PLACE).has("depth_m", 2750.0, 1e-3);
        assert_eq!(value(&workspace, "download.zip", PLACE), -2750.0);
    }
}

#[test]
fn grids_that_differ_are_refused_until_a_member_is_named() {
    let workspace = Workspace::new();
    write_tiff(&workspace, "sea.tif", COARSE, elevation_m);
    write_ascii(&workspace, "sea.asc", COARSE, |_, _| -500.0);
    write_zip(&workspace, "both.zip", &["sea.tif", "sea.asc"]);

    try_site(&workspace, "bathymetry = 'both.zip'", PLACE).is_refused(&[
        "both.zip (sea.tif)",
        "both.zip (sea.asc)",
        "Name only one",
    ]);
    Reading::at(&workspace, "bathymetry = 'both.zip (sea.tif)'", PLACE)
        .has("depth_m", 2750.0, 1e-3);
    Reading::at(&workspace, "bathymetry = 'both.zip/sea.asc'", PLACE).has("depth_m", 500.0, 1e-3);
    workspace.run("out", &[]);
    try_site(&workspace, "bathymetry = 'both.zip/see.asc'", PLACE).is_refused(&["`sea.asc`"]);
}

#[test]
fn every_output_carries_its_crs_in_itself() {
    let workspace = Workspace::new();
    write_relief(&workspace, COARSE, elevation_m);
    write_pipeline(&workspace, "");

    for crs in [
        "EPSG:8858",
        "+proj=eqearth +lon_0=-91 +datum=WGS84",
        "ESRI:54009",
        "EPSG:6372",
    ] {
        let results = workspace.run("out", &[&format!("region.crs='{crs}'")]);
        std::fs::copy(
            results.0.join("resource/depth.tif"),
            workspace.path("alone.tif"),
        )
        .unwrap();
        let alone = gdal::Dataset::open(workspace.path("alone.tif")).unwrap();
        let expected = SpatialRef::from_definition(crs).unwrap();
        assert_eq!(
            alone.spatial_ref().unwrap().to_proj4().unwrap(),
            expected.to_proj4().unwrap()
        );
    }
}

#[test]
fn a_crs_that_no_geotiff_holds_is_refused() {
    let workspace = Workspace::new();
    write_relief(&workspace, COARSE, elevation_m);
    write_pipeline(&workspace, "");
    let oblique = "region.crs='+proj=ob_tran +o_proj=moll +o_lat_p=45 +o_lon_p=0 +lon_0=-90'";
    workspace
        .try_run("out", &[oblique])
        .is_refused(&["crs", "GeoTIFF cannot hold"]);
}

#[test]
fn a_format_that_cannot_be_read_is_named_and_its_remedy_works() {
    let workspace = Workspace::new();
    let refused = |file: &str, words: &[&str]| {
        try_site(&workspace, &format!("bathymetry = '{file}'"), PLACE).is_refused(words);
    };
    write_tiff(&workspace, "sea.tif", COARSE, elevation_m);

    gdal(&workspace, "tar -cf sea.tar sea.tif");
    refused("sea.tar", &["tar archive", "tar -xf"]);
    gdal(&workspace, "gzip sea.tif");
    refused("sea.tif.gz", &["gzip", "gunzip"]);
    gdal(&workspace, "gunzip sea.tif.gz");
    write_zip(&workspace, "outer.zip", &["sea.tar"]);
    refused("outer.zip", &["sea.tar", "Unpack"]);

    for table in ["RASTER_TABLE=a", "RASTER_TABLE=b -co APPEND_SUBDATASET=YES"] {
        gdal(
            &workspace,
            &format!("gdal_translate -ot Float32 -co {table} sea.tif two.gpkg"),
        );
    }
    refused(
        "two.gpkg",
        &["several rasters", "gdal_translate 'GPKG:IN:a' OUT.tif"],
    );
    gdal(&workspace, "gdal_translate GPKG:two.gpkg:a a.tif");
    assert_eq!(value(&workspace, "a.tif", PLACE), -2750.0);

    let points = "-gcp 0 0 -95 16 -gcp 10 0 -90 17 -gcp 0 10 -94 11";
    gdal(
        &workspace,
        &format!("gdal_translate -a_srs EPSG:4326 {points} sea.tif tied.tif"),
    );
    let remedy = "gdalwarp -t_srs EPSG:4326 -ot Float32 -dstnodata nan";
    refused("tied.tif", &["control points", remedy]);
    gdal(&workspace, &format!("{remedy} tied.tif warped.tif"));
    assert!(value(&workspace, "warped.tif", PLACE).is_number());
    assert_eq!(value(&workspace, "warped.tif", (-94.8, 10.0)), Value::Null);
}

#[test]
fn a_zip_of_another_compression_is_not_called_damaged() {
    const DEFLATE_64: u8 = 9;

    let workspace = Workspace::new();
    write_tiff(&workspace, "sea.tif", COARSE, elevation_m);
    write_zip(&workspace, "sea.zip", &["sea.tif"]);
    let mut zip = std::fs::read(workspace.path("sea.zip")).unwrap();
    let directory = zip
        .windows(4)
        .rposition(|mark| mark == b"PK\x01\x02")
        .unwrap();
    zip[8] = DEFLATE_64;
    zip[directory + 10] = DEFLATE_64;
    workspace.write("sea.zip", zip);
    try_site(&workspace, "bathymetry = 'sea.zip'", PLACE).is_refused(&["Deflate64", "Unpack"]);
}

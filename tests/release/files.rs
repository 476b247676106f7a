//! Describes result files as another program sees them: bands, layers, fields and columns.

use std::collections::BTreeSet;
use std::path::Path;

use gdal::Dataset;
use gdal::vector::{LayerAccess, field_type_to_name, geometry_type_to_name};

use crate::facts::Facts;
use crate::workspace::read_text;

/// Adds the facts of the file at `path`, under `name`.
pub(crate) fn describe(facts: &mut Facts, name: &str, path: &Path) {
    let description = match path.extension().and_then(|extension| extension.to_str()) {
        Some("tif") => describe_raster(path),
        Some("gpkg") => return describe_geopackage(facts, name, path),
        _ => "file".to_owned(),
    };
    facts.insert(name.to_owned(), description);
}

fn describe_raster(path: &Path) -> String {
    let dataset = Dataset::open(path).unwrap();
    assert_eq!(dataset.raster_count(), 1, "{}", path.display());
    let band = dataset.rasterband(1).unwrap();
    let nodata = band.no_data_value().unwrap();
    format!(
        "{}, nodata {nodata}, unit \"{}\"",
        band.band_type().name(),
        band.unit()
    )
}

fn describe_geopackage(facts: &mut Facts, name: &str, path: &Path) {
    for layer in Dataset::open(path).unwrap().layers() {
        let layer_name = format!("{name}:{}", layer.name());
        for field in layer.defn().fields() {
            let field_name = format!("{layer_name}.{}", field.name());
            facts.insert(field_name, field_type_to_name(field.field_type()));
        }
        facts.insert(
            layer_name,
            geometry_type_to_name(layer.defn().geometry_type()),
        );
    }
}

/// The first line of a CSV file.
pub(crate) fn header(path: &Path) -> String {
    read_text(path)
        .lines()
        .next()
        .unwrap_or_default()
        .to_owned()
}

/// The codes that occur in a raster of classes.
pub(crate) fn codes(path: &Path) -> BTreeSet<u8> {
    let dataset = Dataset::open(path).unwrap();
    let cells = dataset.rasterband(1).unwrap().read_band_as::<u8>().unwrap();
    cells.data().iter().copied().collect()
}

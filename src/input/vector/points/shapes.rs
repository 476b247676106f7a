//! Reading a column of WKT that holds lines, polygons or several points to a row.

use gdal::vector::Geometry;

use super::super::layers::straightened;
use super::columns::has_digit;
use crate::error::Result;
use crate::gdal_setup::start_gdal;
use crate::table::Table;

/// The name of every kind of WKT shape but a single point has one of these in it.
const KINDS: [&str; 6] = [
    "POLYGON",
    "STRING",
    "CURVE",
    "SURFACE",
    "COLLECTION",
    "MULTIPOINT",
];

/// The first column that holds such a shape.
pub(super) fn column(table: &Table) -> Option<usize> {
    let holds_shape = |&column: &usize| (0..table.len()).any(|row| is_in(table.text(row, column)));
    (0..table.header().len()).find(holds_shape)
}

/// Whether a cell starts as such a shape does: its kind, any `Z` or `M`, and a list of vertices.
pub(super) fn is_in(cell: &str) -> bool {
    let Some((head, rest)) = without_srid(cell).split_once('(') else {
        return false;
    };
    let head = head.to_uppercase();
    let mut words = head.split_whitespace();
    let kind = words.next().unwrap_or_default();
    let is_named = KINDS.iter().any(|name| kind.contains(name));
    let has_vertices = rest.contains(',') && has_digit(rest);
    is_named && words.all(|word| ["Z", "M", "ZM"].contains(&word)) && has_vertices
}

/// PostGIS writes `SRID=4326;` before a shape.
fn without_srid(cell: &str) -> &str {
    match cell.split_once(';') {
        Some((prefix, shape)) if prefix.to_uppercase().starts_with("SRID=") => shape,
        _ => cell,
    }
}

/// The shape in a cell, in the table's own CRS.
pub(super) fn read(
    table: &Table,
    row: usize,
    column: usize,
    is_projected: bool,
) -> Result<geo::Geometry> {
    start_gdal();
    let stored = Geometry::from_wkt(without_srid(table.text(row, column)));
    let shape = stored.and_then(|stored| straightened(&stored, is_projected).to_geo());
    shape.map_err(|error| {
        let fault = format!(
            "has a shape under `{}` that is cut short or is not WKT. Write it in quotes, as \
             \"POLYGON ((-99.4 16.5, -99.2 16.5, -99.2 16.7, -99.4 16.5))\"",
            table.header()[column]
        );
        table.row_error(row, &fault).caused_by(error)
    })
}

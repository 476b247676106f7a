//! Points in a table, with their other columns kept as text.

use std::path::Path;

use geo::Point;
use serde_json::Value;

use super::Feature;
use crate::error::{Error, Result};
use crate::input::{InputSpec, text};
use crate::table::{Names, Table};

const LONGITUDE: Names = &[
    "lon",
    "longitude",
    "longitud",
    "long",
    "lng",
    "lon_deg",
    "longitude_deg",
    "lon_deg_east",
    "lon_dd",
    "longitud_grados",
    "xcoord",
    "point_x",
    "x",
];
const LATITUDE: Names = &[
    "lat",
    "latitude",
    "latitud",
    "lat_deg",
    "latitude_deg",
    "lat_deg_north",
    "lat_dd",
    "latitud_grados",
    "ycoord",
    "point_y",
    "y",
];

/// The letters that mark a negative longitude, and those that mark a positive one. `O` stands for
/// the Spanish *oeste*.
const WEST_AND_EAST: [&str; 2] = ["WO", "E"];
const SOUTH_AND_NORTH: [&str; 2] = ["S", "N"];

/// A feature for each row of a table that has a column of longitudes and one of latitudes.
pub(super) fn read(path: &Path, spec: &InputSpec) -> Result<Vec<Feature>> {
    if spec.filter.is_some() || spec.layer.is_some() {
        let message = "`where` and `layer` do not apply to a table. Remove them, and the rows that \
                       are not wanted";
        return Err(Error::file(path, message));
    }

    let name = path.display().to_string();
    let table = Table::with_columns(&name, &text::read(path)?, &[LONGITUDE, LATITUDE])?;
    let points = PointTable {
        lon_column: table.require(LONGITUDE)?,
        lat_column: table.require(LATITUDE)?,
        table: &table,
    };
    (0..table.len()).map(|row| points.feature(row)).collect()
}

struct PointTable<'a> {
    table: &'a Table,
    lon_column: usize,
    lat_column: usize,
}

impl PointTable<'_> {
    fn feature(&self, row: usize) -> Result<Feature> {
        let point = self.point(row)?;

        let mut fields = Vec::new();
        for (column, name) in self.table.header().iter().enumerate() {
            let is_coordinate = column == self.lon_column || column == self.lat_column;
            if !is_coordinate && !name.is_empty() {
                fields.push((name.clone(), Value::from(self.table.text(row, column))));
            }
        }
        Ok(Feature {
            points: vec![point],
            fields,
            ..Feature::default()
        })
    }

    fn point(&self, row: usize) -> Result<Point> {
        let lon = self.table.degrees(row, self.lon_column, WEST_AND_EAST)?;
        let lat = self.table.degrees(row, self.lat_column, SOUTH_AND_NORTH)?;
        if !(-180.0..=360.0).contains(&lon) || lat.abs() > 90.0 {
            let fault = format!(
                "has the longitude {lon} and latitude {lat}. Give decimal degrees, and check that \
                 the columns are not swapped"
            );
            return Err(self.table.row_error(row, &fault));
        }
        Ok(Point::new(lon, lat))
    }
}

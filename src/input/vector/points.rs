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

pub(super) fn read(path: &Path, spec: &InputSpec) -> Result<Vec<Feature>> {
    if spec.filter.is_some() || spec.layer.is_some() {
        return Err(Error::file(
            path,
            "`where` and `layer` do not apply to a table. Remove them, and the rows that are not wanted",
        ));
    }
    let table = Table::with_columns(
        &path.display().to_string(),
        &text::read(path)?,
        &[LONGITUDE, LATITUDE],
    )?;
    let (lon_column, lat_column) = (table.require(LONGITUDE)?, table.require(LATITUDE)?);
    let point = |row: usize| {
        let (lon, lat) = (
            table.degrees(row, lon_column, ["WO", "E"])?,
            table.degrees(row, lat_column, ["S", "N"])?,
        );
        if !(-180.0..=360.0).contains(&lon) || lat.abs() > 90.0 {
            return Err(table.fault(row, &format!("has the longitude {lon} and latitude {lat}. Give decimal degrees, and check that the columns are not swapped")));
        }
        let others = table.header().iter().enumerate().filter(|(column, name)| {
            ![lon_column, lat_column].contains(column) && !name.is_empty()
        });
        let fields = others
            .map(|(column, name)| (name.clone(), Value::from(table.text(row, column))))
            .collect();
        Ok(Feature {
            points: vec![Point::new(lon, lat)],
            fields,
            ..Feature::default()
        })
    };
    (0..table.len()).map(point).collect()
}

//! Tables as GeoPackages of one layer.

use std::collections::HashSet;
use std::path::Path;

use gdal::spatial_ref::SpatialRef;
use gdal::vector::{
    Feature, FieldValue, LayerAccess, LayerOptions, OGRFieldType, OGRwkbGeometryType, ToGdal,
};
use gdal::{DriverManager, Metadata};
use geo::Geometry;

use super::{OutputTable, TableValue};
use crate::error::{Error, Result};
use crate::gdal_setup::gdal_cause;
use crate::output::Crs;

/// A GeoPackage records when it was written. With a fixed date, the same results are the same file.
const FIXED_DATE: &str = "2000-01-01T00:00:00.000Z";
/// The format keeps these columns for each feature's number and geometry.
const RESERVED_NAMES: [&str; 2] = ["fid", "geom"];

/// The one layer of a GeoPackage. It has a geometry in longitude and latitude for each row.
struct VectorLayer<'a> {
    name: &'a str,
    geometry_type: OGRwkbGeometryType::Type,
    geometries: &'a [Geometry],
}

/// A column as the GeoPackage stores it.
struct StoredColumn<'a> {
    /// Its name in the table.
    column: &'a str,
    /// Its name in the file.
    field_name: String,
    field_type: OGRFieldType::Type,
}

impl OutputTable {
    /// Writes one layer, with one of `geometries`, in longitude and latitude, for each row.
    pub(crate) fn to_geopackage(
        &self,
        path: &Path,
        layer_name: &str,
        geometry_type: OGRwkbGeometryType::Type,
        geometries: &[Geometry],
    ) -> Result<()> {
        let crs = Crs::lon_lat()?;
        // GDAL could take a relative path with a prefix such as `GPKG:` for a connection string.
        let absolute = std::path::absolute(path).map_err(|error| Error::writing(path, error))?;
        let layer = VectorLayer {
            name: layer_name,
            geometry_type,
            geometries,
        };

        crs.for_gdal()
            .and_then(|crs| self.write_layer(&absolute, &layer, &crs))
            .map_err(|error| Error::writing(path, gdal_cause(&error)).caused_by(error))
    }

    fn write_layer(
        &self,
        path: &Path,
        layer: &VectorLayer,
        crs: &SpatialRef,
    ) -> gdal::errors::Result<()> {
        gdal::config::set_thread_local_config_option("OGR_CURRENT_DATE", FIXED_DATE)?;
        let mut dataset = DriverManager::get_driver_by_name("GPKG")?.create_vector_only(path)?;
        for (name, text) in &self.metadata {
            dataset.set_metadata_item(name, text, "")?;
        }
        let mut transaction = dataset.start_transaction()?;
        let stored_layer = transaction.create_layer(LayerOptions {
            name: layer.name,
            srs: Some(crs),
            ty: layer.geometry_type,
            options: None,
        })?;

        let columns = self.stored_columns();
        for column in &columns {
            stored_layer.create_defn_fields(&[(&column.field_name, column.field_type)])?;
        }

        for (row, geometry) in self.rows.iter().zip(layer.geometries) {
            let mut feature = Feature::new(stored_layer.defn())?;
            feature.set_geometry(geometry.to_gdal()?)?;
            for (index, stored) in columns.iter().enumerate() {
                if let Some(value) = field_value(row.get(stored.column), stored.field_type) {
                    feature.set_field(index, &value)?;
                }
            }
            feature.create(&stored_layer)?;
        }

        transaction.commit()?;
        dataset.close()
    }

    /// SQLite's names ignore case, so a name that is taken gets underscores until it is free.
    fn stored_columns(&self) -> Vec<StoredColumn<'_>> {
        let mut taken = HashSet::from(RESERVED_NAMES.map(str::to_owned));
        let mut columns = Vec::new();
        for column in &self.columns {
            let mut field_name = column.clone();
            while !taken.insert(field_name.to_lowercase()) {
                field_name.push('_');
            }
            columns.push(StoredColumn {
                column,
                field_name,
                field_type: self.field_type(column),
            });
        }
        columns
    }

    /// The narrowest type that holds every value of a column. An empty column holds reals.
    fn field_type(&self, column: &str) -> OGRFieldType::Type {
        // The QGIS project filters and labels by these, even if there are no rows.
        match column {
            "plant" | "name" => return OGRFieldType::OFTString,
            "rank" => return OGRFieldType::OFTInteger64,
            _ => {}
        }

        let mut has_booleans = false;
        let mut has_integers = false;
        let mut has_reals = false;
        for row in &self.rows {
            match row.get(column) {
                TableValue::Empty => {}
                TableValue::Boolean(_) => has_booleans = true,
                TableValue::Integer(_) => has_integers = true,
                TableValue::Real(_) => has_reals = true,
                TableValue::Text(_) => return OGRFieldType::OFTString,
            }
        }

        if has_reals && has_booleans {
            OGRFieldType::OFTString
        } else if !has_reals && (has_integers || has_booleans) {
            OGRFieldType::OFTInteger64
        } else {
            OGRFieldType::OFTReal
        }
    }
}

/// A value as a field of this type takes it. An empty value leaves its field unset.
fn field_value(value: &TableValue, field_type: OGRFieldType::Type) -> Option<FieldValue> {
    Some(match value {
        TableValue::Empty => return None,
        // GDAL takes C strings, which cannot hold a NUL.
        TableValue::Text(text) => FieldValue::StringValue(text.replace('\0', " ")),
        _ if field_type == OGRFieldType::OFTString => FieldValue::StringValue(value.to_string()),
        TableValue::Real(real) => FieldValue::RealValue(*real),
        TableValue::Integer(integer) if field_type == OGRFieldType::OFTReal => {
            FieldValue::RealValue(*integer as f64)
        }
        TableValue::Integer(integer) => FieldValue::Integer64Value(*integer),
        TableValue::Boolean(boolean) => FieldValue::Integer64Value(i64::from(*boolean)),
    })
}

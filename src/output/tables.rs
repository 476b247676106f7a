//! Tables, as CSV and as GeoPackage.

use std::path::Path;

use gdal::DriverManager;
use gdal::vector::{
    Feature, FieldValue, LayerAccess, LayerOptions, OGRFieldType, OGRwkbGeometryType, ToGdal,
};
use geo::Geometry;
use serde_json::{Map, Value, json};

use super::{Crs, Summary};
use crate::error::{Error, Result};
use crate::gdal_setup::gdal_cause;

pub(crate) type Row = Map<String, Value>;

/// The columns that every table of sites starts with.
pub(crate) const SITE_COLUMNS: [&str; 9] = [
    "plant",
    "rank",
    "lon",
    "lat",
    "lcoe_usd_per_mwh",
    "energy_mwh_per_year",
    "depth_m",
    "distance_to_shore_km",
    "cable_km",
];

pub(crate) struct Table {
    pub(crate) columns: Vec<String>,
    pub(crate) rows: Vec<Row>,
}

impl Table {
    /// With the `first` columns, then the others in the order in which the rows have them.
    pub(crate) fn new(first: &[&str], rows: impl IntoIterator<Item = Value>) -> Self {
        let rows: Vec<Row> = rows
            .into_iter()
            .filter_map(|row| {
                if let Value::Object(row) = row {
                    Some(row)
                } else {
                    None
                }
            })
            .collect();
        let mut seen = std::collections::HashSet::new();
        let names = first
            .iter()
            .copied()
            .chain(rows.iter().flat_map(|row| row.keys().map(String::as_str)));
        Self {
            columns: names
                .filter(|name| seen.insert(*name))
                .map(str::to_owned)
                .collect(),
            rows,
        }
    }

    pub(crate) fn of_sites(summary: &Summary) -> Self {
        Self::new(
            &SITE_COLUMNS,
            summary
                .plants
                .iter()
                .flat_map(|plant| &plant.sites)
                .map(|site| site.row.clone().into()),
        )
    }

    pub(crate) fn of_supply(summary: &Summary) -> Self {
        const COLUMNS: [&str; 6] = [
            "plant",
            "lcoe_usd_per_mwh",
            "cumulative_area_km2",
            "cumulative_capacity_gw",
            "cumulative_energy_twh_per_year",
            "product",
        ];
        let rows = summary.plants.iter().flat_map(|plant| {
            plant.curve.iter().map(|(cost, sum)| {
                let cells = [
                    json!(plant.name),
                    stored(f64::from(*cost)),
                    json!(sum.area_km2),
                    json!(sum.capacity_gw),
                    json!(sum.energy_twh_per_year),
                    json!(plant.product),
                ];
                Value::from_iter(COLUMNS.into_iter().zip(cells))
            })
        });
        Self::new(&COLUMNS, rows)
    }

    /// For each plant, the whole region, whose zone is empty, and then each zone.
    pub(crate) fn of_totals(summary: &Summary) -> Self {
        const COLUMNS: [&str; 6] = [
            "plant",
            "zone",
            "feasible_km2",
            "capacity_gw",
            "energy_twh_per_year",
            "product",
        ];
        let rows = summary
            .plants
            .iter()
            .filter(|plant| !plant.illustrative)
            .flat_map(|plant| {
                let whole = (
                    "",
                    plant.feasible_km2,
                    plant.capacity_gw,
                    plant.energy_twh_per_year,
                );
                let zones = plant.zones.iter().map(|zone| {
                    (
                        zone.name.as_str(),
                        zone.feasible_km2,
                        Some(zone.capacity_gw),
                        Some(zone.energy_twh_per_year),
                    )
                });
                [whole]
                    .into_iter()
                    .chain(zones)
                    .map(|(zone, km2, gw, twh)| {
                        Value::from_iter(COLUMNS.into_iter().zip([
                            json!(plant.name),
                            json!(zone),
                            json!(km2),
                            json!(gw),
                            json!(twh),
                            json!(plant.product),
                        ]))
                    })
            });
        Self::new(&COLUMNS, rows)
    }

    pub(crate) fn to_csv(&self) -> Vec<u8> {
        let mut csv = csv::Writer::from_writer(Vec::new());
        let cell = |value: Option<&Value>| match value {
            None | Some(Value::Null) => String::new(),
            Some(Value::String(text)) => as_text(text),
            Some(other) => other.to_string(),
        };
        let header = self
            .columns
            .iter()
            .map(|name| as_text(name))
            .collect::<Vec<_>>();
        let lines = self.rows.iter().map(|row| {
            self.columns
                .iter()
                .map(|name| cell(row.get(name)))
                .collect()
        });
        for line in [header].into_iter().chain(lines) {
            csv.write_record(line)
                .expect("the lines are equally long, and memory takes them");
        }
        csv.into_inner().unwrap_or_default()
    }

    /// Writes a GeoPackage of one layer, with a geometry in longitude and latitude for each row.
    pub(crate) fn to_geopackage(
        &self,
        path: &Path,
        layer: &str,
        kind: OGRwkbGeometryType::Type,
        geometries: &[Geometry],
    ) -> Result<()> {
        let crs = Crs::lon_lat()?;
        // SQLite's names ignore case, and two of them are the format's own.
        let mut taken = std::collections::HashSet::from(["fid", "geom"].map(str::to_owned));
        let unique = |name: &String| {
            (0..)
                .map(|more| format!("{name}{}", "_".repeat(more)))
                .find(|name| taken.insert(name.to_lowercase()))
        };
        let names: Vec<String> = self.columns.iter().filter_map(unique).collect();
        let kinds: Vec<OGRFieldType::Type> =
            self.columns.iter().map(|name| self.kind_of(name)).collect();
        let write = || {
            // With a fixed date, the same results are the same file.
            gdal::config::set_thread_local_config_option(
                "OGR_CURRENT_DATE",
                "2000-01-01T00:00:00.000Z",
            )?;
            let mut dataset = DriverManager::get_driver_by_name("GPKG")?
                .create_vector_only(std::path::absolute(path).unwrap_or_default())?;
            let mut transaction = dataset.start_transaction()?;
            let layer = transaction.create_layer(LayerOptions {
                name: layer,
                srs: Some(&crs.for_gdal()?),
                ty: kind,
                options: None,
            })?;
            layer.create_defn_fields(
                &names
                    .iter()
                    .map(String::as_str)
                    .zip(kinds.iter().copied())
                    .collect::<Vec<_>>(),
            )?;
            for (row, geometry) in self.rows.iter().zip(geometries) {
                let mut feature = Feature::new(layer.defn())?;
                feature.set_geometry(geometry.to_gdal()?)?;
                for (index, value) in self
                    .columns
                    .iter()
                    .enumerate()
                    .filter_map(|(index, name)| Some((index, row.get(name)?)))
                {
                    let value = match value {
                        Value::Null => continue,
                        Value::String(text) => FieldValue::StringValue(text.replace('\0', " ")),
                        _ if kinds[index] == OGRFieldType::OFTString => {
                            FieldValue::StringValue(value.to_string())
                        }
                        _ if kinds[index] == OGRFieldType::OFTReal => {
                            FieldValue::RealValue(value.as_f64().unwrap_or_default())
                        }
                        _ => FieldValue::Integer64Value(
                            value.as_i64().unwrap_or(i64::from(*value == true)),
                        ),
                    };
                    feature.set_field(index, &value)?;
                }
                feature.create(&layer)?;
            }
            transaction.commit()?;
            dataset.close()
        };
        write().map_err(|error| Error::writing(path, gdal_cause(&error)))
    }

    fn kind_of(&self, column: &str) -> OGRFieldType::Type {
        let values = || {
            self.rows
                .iter()
                .filter_map(|row| row.get(column))
                .filter(|value| !value.is_null())
        };
        match column {
            "plant" => OGRFieldType::OFTString,
            "rank" => OGRFieldType::OFTInteger64,
            _ if values().next().is_some()
                && values().all(|value| value.is_i64() || value.is_boolean()) =>
            {
                OGRFieldType::OFTInteger64
            }
            _ if values().all(Value::is_number) => OGRFieldType::OFTReal,
            _ => OGRFieldType::OFTString,
        }
    }
}

/// A figure with the digits that a raster keeps of it.
pub(crate) fn stored(value: f64) -> Value {
    (value as f32).to_string().parse::<f64>().ok().into()
}

/// Text that a spreadsheet would run as a formula gets an apostrophe in front.
fn as_text(text: &str) -> String {
    let is_formula =
        text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    let is_number = text.starts_with('-')
        && text[1..].starts_with(|letter: char| letter.is_ascii_digit())
        && text.replace(',', ".").parse::<f64>().is_ok();
    if is_formula && !is_number {
        format!("'{text}")
    } else {
        text.to_owned()
    }
}

//! The keys at the head of a pipeline, and those of `[region]`.

use toml::Table;

use super::FORMAT_VERSION;
use crate::error::{Error, Result, ensure};
use crate::grid::Bounds;
use crate::input::InputSpec;
use crate::input::kinds::BOUNDARY;
use crate::settings::{self, check, settings};
use crate::text::Language;

settings! {
    pub(crate) struct Heading {
        /// The version of the format: 1.
        version: Option<u32> = None,
        /// The title of the report and the QGIS project; the file's name by default.
        name: Option<String> = None,
        /// Of the report and the QGIS legends: en or es.
        language: Language = Language::En,
        /// Lines that credit the data, for the report.
        credits: Vec<String> = Vec::new(),
    }
}

impl Heading {
    pub(super) fn read(table: Table, siblings: &[&str]) -> Result<Self> {
        // A later format's other keys would only confuse the message.
        if let Some(version) = table
            .get("version")
            .and_then(toml::Value::as_integer)
            .filter(|&version| version != i64::from(FORMAT_VERSION))
        {
            let remedy = format!(
                "found {version}, and this seascreen reads version {FORMAT_VERSION}. Mend it, or update seascreen"
            );
            return Err(Error::setting("version", remedy));
        }
        let heading: Self = settings::parse(table, siblings)?;
        ensure(
            heading.version.is_some(),
            "version",
            "it is required. Make `version = 1` the file's first line",
        )?;
        Ok(heading)
    }
}

settings! {
    pub(crate) struct RegionSettings {
        /// West, south, east, north, in degrees. West beyond east crosses 180°.
        bbox: Option<[f64; 4]> = None,
        /// Cells of this size, in place of the bathymetry's.
        resolution_deg: Option<f64> = None => "check::positive",
        /// A projected CRS for the outputs, such as "EPSG:6372".
        crs: Option<String> = None,
        /// The cell size in that CRS; about the bathymetry's by default.
        resolution_m: Option<f64> = None => "check::positive",
    }
}

impl RegionSettings {
    /// With the boundary layer, if there is one.
    pub(super) fn read(mut table: Table) -> Result<(Self, Option<InputSpec>)> {
        let boundary = table
            .remove("boundary")
            .map(|value| InputSpec::read(&BOUNDARY, value));
        let boundary = boundary
            .transpose()
            .map_err(|error| error.under("boundary"))?;
        if let Some(bbox) = table.get("bbox") {
            ensure(
                bbox.as_array().is_some_and(|sides| sides.len() == 4),
                "bbox",
                "give four numbers: [west, south, east, north]",
            )?;
        }
        let region: Self = settings::parse(table, &["boundary"])?;
        if let Some([west, south, east, north]) = region.bbox {
            let order = "Give [west, south, east, north] in degrees";
            let on_globe =
                south.abs().max(north.abs()) <= 90.0 && west.abs().max(east.abs()) <= 540.0;
            ensure(on_globe, "bbox", &format!("it lies off the globe. {order}"))?;
            ensure(
                south < north,
                "bbox",
                &format!("its south is not below its north. {order}"),
            )?;
            ensure(
                west != east,
                "bbox",
                &format!("its west and east are the same. {order}"),
            )?;
        }
        ensure(
            region.resolution_deg.is_none() || region.resolution_m.is_none(),
            "resolution_m",
            "give either it or `resolution_deg`",
        )?;
        Ok((region, boundary))
    }

    pub(crate) fn bounds(&self) -> Option<Bounds> {
        let [west, south, east, north] = self.bbox?;
        let width = if east > west {
            (east - west).min(360.0)
        } else {
            360.0 - (west - east).rem_euclid(360.0)
        };
        Some(Bounds {
            west,
            south,
            east: west + width,
            north,
        })
    }
}

//! What is special about GRIB: it has a band for each field and time, and GDAL misreads some files.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use gdal::Metadata;
use gdal::raster::RasterBand;
use indexmap::IndexMap;

use super::BandedVariable;
use super::georeference::RasterGeometry;
use crate::error::{Error, Result};
use crate::input::dataset::{GridLayout, Variable};
use crate::input::file::Location;
use crate::record::Timestamp;

/// Every GRIB message ends in these bytes.
const END_OF_MESSAGE: &[u8] = b"7777";
/// The end of the last message is looked for in this many bytes, which allows for any padding.
const TAIL_BYTES: u64 = 1 << 16;
/// GRIB 1 gives angles in thousandths of a degree.
const UNITS_PER_DEGREE: f64 = 1000.0;
/// The value of the top bit in the 16 bits that hold the step of a GRIB 1 grid.
const SIGN_BIT_DEG: f64 = 32.768;
/// This is about 8700 years. A time further from 1970 is a fault.
const MAX_VALID_SECONDS: i64 = 1 << 38;

/// A field of ERA5 that GDAL knows only by its number, with ECMWF's name and units for it.
struct NumberedElement {
    element: &'static str,
    name: &'static str,
    units: &'static str,
}

const NUMBERED_ELEMENTS: [NumberedElement; 3] = [
    NumberedElement {
        element: "var246 of table 228 of center ECMWF",
        name: "100U",
        units: "m/s",
    },
    NumberedElement {
        element: "var247 of table 228 of center ECMWF",
        name: "100V",
        units: "m/s",
    },
    NumberedElement {
        element: "var21 of table 228 of center ECMWF",
        name: "FDIR",
        units: "J/m2",
    },
];

pub(super) fn unreadable(location: &Location, cause: &str) -> Error {
    let message = format!(
        "this GDAL cannot read this GRIB file ({cause}). Unless it is truncated, it is on a \
         reduced grid or has CCSDS packing. Convert it to NetCDF with \
         `cdo -f nc4 setgridtype,regular IN OUT.nc`, or ask the provider for NetCDF"
    );
    Error::file(&location.shown, message)
}

/// Fails unless the file ends as a message does. GDAL passes over a last message that is cut short.
pub(super) fn check_end(location: &Location) -> Result<()> {
    let mut tail = read_tail(&location.disk).map_err(|error| location.damaged_by(error))?;
    // Messages may be padded, or wrapped in a bulletin that ends in control characters.
    while tail.last().is_some_and(|&byte| byte <= b' ') {
        tail.pop();
    }

    if !tail.ends_with(END_OF_MESSAGE) {
        return Err(location.damaged("its last GRIB message has no end"));
    }
    Ok(())
}

fn read_tail(path: &Path) -> io::Result<Vec<u8>> {
    let mut file = File::open(path)?;
    let start = file.metadata()?.len().saturating_sub(TAIL_BYTES);
    file.seek(SeekFrom::Start(start))?;

    let mut tail = Vec::new();
    file.read_to_end(&mut tail)?;
    Ok(tail)
}

/// Some GRIB 1 files set the sign bit of their latitude step, which GDAL reads as 32.768° more.
pub(super) fn mend_latitude_step(geometry: &mut RasterGeometry) {
    let misread_deg = geometry.row_step;
    if misread_deg < -SIGN_BIT_DEG {
        let step_units = ((misread_deg + SIGN_BIT_DEG) * UNITS_PER_DEGREE).round();
        geometry.row_step = step_units / UNITS_PER_DEGREE;
        // GDAL has put the top edge half of the misread step from the first row's centre.
        geometry.top += (misread_deg - geometry.row_step) / 2.0;
    }
}

/// What the bands of one variable have in common.
#[derive(PartialEq, Eq, Hash)]
struct GribField {
    /// The quantity, such as `UGRD`.
    element: String,
    /// For example, `10-HTGL` stands for 10 m above the ground.
    level: String,
}

/// The bands of one field that have been met so far.
struct FieldSteps {
    /// The variable as the field's first band describes it.
    variable: Variable,
    stamps: Vec<Timestamp>,
    bands: Vec<usize>,
}

/// A variable for each element and level, with its bands as the steps.
pub(super) fn variables(dataset: &gdal::Dataset, layout: &GridLayout) -> Vec<BandedVariable> {
    let mut fields: IndexMap<GribField, FieldSteps> = IndexMap::new();
    for (number, band) in (1..).zip(dataset.rasterbands().flatten()) {
        let field = GribField {
            element: metadata(&band, "GRIB_ELEMENT"),
            level: metadata(&band, "GRIB_SHORT_NAME"),
        };
        let steps = fields.entry(field).or_insert_with_key(|field| FieldSteps {
            variable: describe_field(field, &band, layout),
            stamps: Vec::new(),
            bands: Vec::new(),
        });
        steps.stamps.push(valid_time(&band));
        steps.bands.push(number);
    }

    let mut found = Vec::new();
    for mut steps in fields.into_values() {
        steps.variable.layout = Ok(GridLayout {
            stamps: steps.stamps.into(),
            ..layout.clone()
        });
        found.push(BandedVariable {
            variable: steps.variable,
            bands: steps.bands,
        });
    }
    found
}

/// An item of a band's metadata, or an empty string if there is none.
fn metadata(band: &RasterBand, key: &str) -> String {
    band.metadata_item(key, "").unwrap_or_default()
}

fn valid_time(band: &RasterBand) -> Timestamp {
    // Some versions of GDAL write `sec UTC` after the number.
    let text = metadata(band, "GRIB_VALID_TIME");
    match text.split_whitespace().next().map(str::parse::<i64>) {
        Some(Ok(seconds)) if seconds.abs() < MAX_VALID_SECONDS => Timestamp::At(seconds),
        _ => Timestamp::None,
    }
}

fn describe_field(field: &GribField, band: &RasterBand, layout: &GridLayout) -> Variable {
    let stated_units = metadata(band, "GRIB_UNIT");
    let mut name = field.element.as_str();
    let mut units = stated_units.trim_matches(['[', ']']);
    if let Some(known) = NUMBERED_ELEMENTS.iter().find(|known| known.element == name) {
        name = known.name;
        units = known.units;
    }

    let height = field.level.strip_suffix("-HTGL");
    Variable {
        name: name.to_owned(),
        standard_name: String::new(),
        long_name: metadata(band, "GRIB_COMMENT"),
        units: match units {
            "" | "-" => None,
            units => Some(units.to_owned()),
        },
        positive_down: false,
        height_m: height.and_then(|metres| metres.parse().ok()),
        is_time_mean: false,
        layout: Ok(layout.clone()),
    }
}

//! What is special about GRIB: a band for each field and time, and some faults of GDAL's.

use std::io::{Read, Seek, SeekFrom};

use gdal::Metadata;

use super::Bands;
use crate::error::{Error, Result};
use crate::input::dataset::{Layout, Location, Variable};
use crate::record::Timestamp;

/// ERA5's fields that GDAL knows only by number, with ECMWF's names and units for them.
const UNNAMED: [(&str, &str, &str); 3] = [
    ("var246 of table 228 of center ECMWF", "100U", "m/s"),
    ("var247 of table 228 of center ECMWF", "100V", "m/s"),
    ("var21 of table 228 of center ECMWF", "FDIR", "J/m2"),
];

pub(super) fn unreadable(location: &Location, cause: &str) -> Error {
    Error::file(
        &location.shown,
        format!(
            "this GDAL cannot read this GRIB file ({cause}). Unless it is truncated, it is on a reduced grid or has CCSDS packing. \
             Convert it to NetCDF with `cdo -f nc4 setgridtype,regular IN OUT.nc`, or ask the provider for NetCDF"
        ),
    )
}

/// Fails unless the file ends as a message does. GDAL passes over a last message that is cut short.
pub(super) fn check_end(location: &Location) -> Result<()> {
    const TAIL_BYTES: u64 = 1 << 16;
    let mut tail = Vec::new();
    let read = std::fs::File::open(&location.disk).and_then(|mut file| {
        file.seek(SeekFrom::Start(
            file.metadata()?.len().saturating_sub(TAIL_BYTES),
        ))?;
        file.read_to_end(&mut tail)
    });
    read.map_err(|error| location.damaged(error))?;
    // Messages may be padded, or wrapped in a bulletin that ends in control characters.
    let end = tail
        .iter()
        .rposition(|&byte| byte > b' ')
        .map_or(0, |last| last + 1);
    if tail[..end].ends_with(b"7777") {
        Ok(())
    } else {
        Err(location.damaged("its last GRIB message has no end"))
    }
}

/// Some GRIB 1 files set the sign bit of their latitude step, which GDAL reads as 32.768° more.
pub(super) fn mend_step(transform: &mut [f64; 6]) {
    const SIGN_BIT_DEG: f64 = 32.768;
    let step = transform[5];
    if step < -SIGN_BIT_DEG {
        transform[5] = ((step + SIGN_BIT_DEG) * 1000.0).round() / 1000.0;
        transform[3] += (step - transform[5]) / 2.0;
    }
}

/// An element and its level.
type Key = (String, String);

/// A variable for each element and level, with its bands as the steps.
pub(super) fn variables(dataset: &gdal::Dataset, layout: &Layout) -> (Vec<Variable>, Vec<Bands>) {
    let mut fields: Vec<(Key, Variable, Vec<Timestamp>, Bands)> = Vec::new();
    for (number, band) in (1..).zip(dataset.rasterbands().flatten()) {
        let item = |key: &str| band.metadata_item(key, "").unwrap_or_default();
        let key = (item("GRIB_ELEMENT"), item("GRIB_SHORT_NAME"));
        let time = item("GRIB_VALID_TIME")
            .split_whitespace()
            .next()
            .and_then(|seconds| seconds.parse().ok());
        let at = fields
            .iter()
            .position(|field| field.0 == key)
            .unwrap_or_else(|| {
                let stated = item("GRIB_UNIT");
                let known = UNNAMED.iter().find(|(element, ..)| *element == key.0);
                let (name, units) = known
                    .map_or((key.0.as_str(), stated.trim_matches(['[', ']'])), |known| {
                        (known.1, known.2)
                    });
                let variable = Variable {
                    name: name.to_owned(),
                    standard_name: String::new(),
                    long_name: item("GRIB_COMMENT"),
                    units: (!["", "-"].contains(&units)).then(|| units.to_owned()),
                    positive_down: false,
                    height_m: key
                        .1
                        .strip_suffix("-HTGL")
                        .and_then(|height| height.parse().ok()),
                    is_time_mean: false,
                    layout: Ok(layout.clone()),
                };
                fields.push((key.clone(), variable, Vec::new(), Vec::new()));
                fields.len() - 1
            });
        fields[at].2.push(
            time.filter(|seconds: &i64| seconds.abs() < 1 << 38)
                .map_or(Timestamp::None, Timestamp::At),
        );
        fields[at].3.push(number);
    }
    let finish = |(_, variable, stamps, bands): (_, Variable, Vec<Timestamp>, Bands)| {
        (
            Variable {
                layout: Ok(Layout {
                    stamps: stamps.into(),
                    ..layout.clone()
                }),
                ..variable
            },
            bands,
        )
    };
    fields.into_iter().map(finish).unzip()
}

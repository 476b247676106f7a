//! The TIFF tags for a raster's CRS, unit, statistics and colours. GDAL writes them into a file of
//! one cell, and they are taken from there.

use std::sync::atomic::{AtomicU64, Ordering};

use gdal::errors::Result;
use gdal::raster::{ColorEntry, ColorTable, PaletteInterpretation, RasterCreationOptions};
use gdal::{DriverManager, Metadata};

use super::Statistics;
use super::codec::{NO_CLASS, NO_VALUE};
use super::layout::Tag;
use crate::output::{Crs, Raster};
use crate::text::Language;

pub(super) const COLOUR_MAP: u16 = 320;
pub(super) const NO_DATA: u16 = 42113;
const SOFTWARE: u16 = 305;
/// GeoTIFF's tags and GDAL's own start here.
const FIRST_PRIVATE: u16 = 32768;

pub(super) fn of(
    raster: &Raster,
    transform: [f64; 6],
    crs: &Crs,
    statistics: &Statistics,
) -> Result<Vec<Tag>> {
    static MADE: AtomicU64 = AtomicU64::new(0);
    let name = format!("/vsimem/tags-{}.tif", MADE.fetch_add(1, Ordering::Relaxed));
    let (driver, options) = (
        DriverManager::get_driver_by_name("GTiff")?,
        RasterCreationOptions::from_iter(["ENDIANNESS=LITTLE"]),
    );
    let mut dataset = if raster.has_classes() {
        driver.create_with_band_type_with_options::<u8, _>(&name, 1, 1, 1, &options)?
    } else {
        driver.create_with_band_type_with_options::<f32, _>(&name, 1, 1, 1, &options)?
    };
    dataset.set_geo_transform(&transform)?;
    dataset.set_spatial_ref(&crs.for_gdal()?)?;
    dataset.set_metadata_item(
        "TIFFTAG_SOFTWARE",
        concat!("seascreen ", env!("CARGO_PKG_VERSION")),
        "",
    )?;
    if raster.is_illustrative {
        dataset.set_metadata_item(
            "ILLUSTRATIVE",
            "illustrative only: from a record of under 28 days",
            "",
        )?;
    }
    describe(&mut dataset.rasterband(1)?, raster, statistics)?;
    dataset.close()?;
    let tags = read(&gdal::vsi::get_vsi_mem_file_bytes_owned(&name)?);
    let tags = tags.ok_or_else(|| {
        gdal::errors::GdalError::BadArgument("GDAL wrote no plain TIFF".to_owned())
    })?;
    Ok(tags
        .into_iter()
        .filter(|tag| tag.id >= FIRST_PRIVATE || [SOFTWARE, COLOUR_MAP].contains(&tag.id))
        .collect())
}

fn describe(
    band: &mut gdal::raster::RasterBand,
    raster: &Raster,
    statistics: &Statistics,
) -> Result<()> {
    band.set_description(&raster.title(Language::En))?;
    band.set_no_data_value(Some(if raster.has_classes() {
        NO_CLASS.into()
    } else {
        NO_VALUE.into()
    }))?;
    if raster.has_classes() {
        let mut colours = ColorTable::new(PaletteInterpretation::Rgba);
        for class in &raster.classes {
            let [red, green, blue] = class.colour.map(i16::from);
            colours.set_color_entry(class.code.into(), &ColorEntry::rgba(red, green, blue, 255));
            band.set_metadata_item(&format!("CLASS_{}", class.code), class.name.english(), "")?;
        }
        band.set_color_table(&colours);
    } else {
        // A pure number has the unit 1, as in the CF conventions.
        let unit = std::ffi::CString::new(if raster.unit.is_empty() {
            "1"
        } else {
            raster.unit
        })?;
        // SAFETY: the band is open, and GDAL copies the C string.
        unsafe { gdal_sys::GDALSetRasterUnitType(band.c_rasterband(), unit.as_ptr()) };
    }
    let Statistics {
        least,
        greatest,
        mean,
        deviation,
        valid_share,
        ..
    } = *statistics;
    let figures = [
        ("VALID_PERCENT", 100.0 * valid_share),
        ("MINIMUM", least),
        ("MAXIMUM", greatest),
        ("MEAN", mean),
        ("STDDEV", deviation),
    ];
    for (name, value) in &figures[..if statistics.count > 0 {
        figures.len()
    } else {
        1
    }] {
        band.set_metadata_item(&format!("STATISTICS_{name}"), &value.to_string(), "")?;
    }
    Ok(())
}

/// The tags of the first directory of a little-endian TIFF.
fn read(file: &[u8]) -> Option<Vec<Tag>> {
    let number = |at: usize, size: usize| {
        Some(
            file.get(at..at + size)?
                .iter()
                .rev()
                .fold(0, |number, &byte| number << 8 | usize::from(byte)),
        )
    };
    let directory = number(4, 4).filter(|_| file.starts_with(b"II*\0"))?;
    let tag = |index: usize| {
        let at = directory + 2 + 12 * index;
        let (kind, count) = (number(at + 2, 2)? as u16, number(at + 4, 4)?);
        let length = count * Tag::size_of(kind);
        let start = if length <= 4 {
            at + 8
        } else {
            number(at + 8, 4)?
        };
        Some(Tag {
            id: number(at, 2)? as u16,
            kind,
            bytes: file.get(start..start + length)?.to_vec(),
        })
    };
    (0..number(directory, 2)?).map(tag).collect()
}

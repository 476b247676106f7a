//! The TIFF tags for a raster's CRS, unit, statistics and colours.
//!
//! GDAL writes them into a file of one cell, in memory, and they are taken from there.

use std::ffi::CString;
use std::sync::atomic::{AtomicU64, Ordering};

use gdal::errors::{GdalError, Result};
use gdal::raster::{
    ColorEntry, ColorTable, PaletteInterpretation, RasterBand, RasterCreationOptions,
};
use gdal::{Dataset, DriverManager, Metadata};

use super::Statistics;
use super::codec::{NO_CLASS, NO_VALUE};
use super::tiff::{self, Tag, tag_id};
use crate::output::{CAVEAT_ITEM, Class, Crs, Raster};
use crate::text::Language;

/// The name that GDAL gives to its main group of metadata.
const DEFAULT_DOMAIN: &str = "";
/// The unit of a pure number, as in the CF conventions.
const DIMENSIONLESS: &str = "1";
/// The alpha of a colour that hides what is under it.
const OPAQUE: i16 = 255;

/// The tags that describe `raster`. `transform` is GDAL's geotransform of its grid.
pub(super) fn tags(
    raster: &Raster,
    transform: [f64; 6],
    crs: &Crs,
    statistics: &Statistics,
) -> Result<Vec<Tag>> {
    let name = unique_name_in_memory();
    let mut dataset = create_one_cell(&name, raster)?;
    dataset.set_geo_transform(&transform)?;
    crs.geo_keys.prepare(&mut dataset, crs)?;
    describe_dataset(&mut dataset, raster)?;
    describe_band(&mut dataset.rasterband(1)?, raster, statistics)?;
    dataset.close()?;

    let file = gdal::vsi::get_vsi_mem_file_bytes_owned(&name)?;
    let mut tags = read_tags(&file)?;
    crs.geo_keys.complete(&mut tags);
    tags.retain(is_metadata);
    Ok(tags)
}

/// The tags of a file that GDAL has written.
pub(super) fn read_tags(file: &[u8]) -> Result<Vec<Tag>> {
    tiff::read_first_directory(file)
        .ok_or_else(|| GdalError::BadArgument("GDAL wrote no plain TIFF".to_owned()))
}

/// Whether a tag describes the raster. The others only say how the one cell is stored.
fn is_metadata(tag: &Tag) -> bool {
    tag.id >= tag_id::FIRST_PRIVATE || [tag_id::SOFTWARE, tag_id::COLOUR_MAP].contains(&tag.id)
}

/// All threads share GDAL's files in memory, so each file needs a name of its own.
pub(super) fn unique_name_in_memory() -> String {
    static NEXT_NUMBER: AtomicU64 = AtomicU64::new(0);
    let number = NEXT_NUMBER.fetch_add(1, Ordering::Relaxed);
    format!("/vsimem/tags-{number}.tif")
}

fn create_one_cell(name: &str, raster: &Raster) -> Result<Dataset> {
    let driver = DriverManager::get_driver_by_name("GTiff")?;
    let options = RasterCreationOptions::from_iter(["ENDIANNESS=LITTLE"]);
    if raster.has_classes() {
        driver.create_with_band_type_with_options::<u8, _>(name, 1, 1, 1, &options)
    } else {
        driver.create_with_band_type_with_options::<f32, _>(name, 1, 1, 1, &options)
    }
}

fn describe_dataset(dataset: &mut Dataset, raster: &Raster) -> Result<()> {
    let software = concat!("seascreen ", env!("CARGO_PKG_VERSION"));
    dataset.set_metadata_item("TIFFTAG_SOFTWARE", software, DEFAULT_DOMAIN)?;

    if raster.is_illustrative {
        let caveat = "illustrative only: from a record of under 28 days";
        dataset.set_metadata_item("ILLUSTRATIVE", caveat, DEFAULT_DOMAIN)?;
    }
    if let Some(is_nearshore) = raster.is_nearshore {
        let word = if is_nearshore { "on" } else { "off" };
        dataset.set_metadata_item("NEARSHORE", word, DEFAULT_DOMAIN)?;
    }
    if let Some(caveat) = &raster.caveat {
        dataset.set_metadata_item(CAVEAT_ITEM, caveat, DEFAULT_DOMAIN)?;
    }
    Ok(())
}

fn describe_band(band: &mut RasterBand, raster: &Raster, statistics: &Statistics) -> Result<()> {
    band.set_description(&raster.title(Language::En))?;
    if raster.has_classes() {
        band.set_no_data_value(Some(NO_CLASS.into()))?;
        set_classes(band, &raster.classes)?;
    } else {
        band.set_no_data_value(Some(NO_VALUE.into()))?;
        set_unit(band, raster.unit)?;
    }
    set_statistics(band, statistics)
}

/// Gives each class its colour and its name.
fn set_classes(band: &mut RasterBand, classes: &[Class]) -> Result<()> {
    let mut palette = ColorTable::new(PaletteInterpretation::Rgba);
    for class in classes {
        let [red, green, blue] = class.colour.map(i16::from);
        let colour = ColorEntry::rgba(red, green, blue, OPAQUE);
        palette.set_color_entry(class.code.into(), &colour);

        let key = format!("CLASS_{}", class.code);
        band.set_metadata_item(&key, class.name.english(), DEFAULT_DOMAIN)?;
    }
    band.set_color_table(&palette);
    Ok(())
}

fn set_unit(band: &mut RasterBand, unit: &str) -> Result<()> {
    let unit = CString::new(if unit.is_empty() { DIMENSIONLESS } else { unit })?;
    // SAFETY: the band is open, and GDAL copies the C string.
    unsafe { gdal_sys::GDALSetRasterUnitType(band.c_rasterband(), unit.as_ptr()) };
    Ok(())
}

fn set_statistics(band: &mut RasterBand, statistics: &Statistics) -> Result<()> {
    let mut items = vec![("STATISTICS_VALID_PERCENT", 100.0 * statistics.valid_share)];
    if statistics.count > 0 {
        items.extend([
            ("STATISTICS_MINIMUM", statistics.min),
            ("STATISTICS_MAXIMUM", statistics.max),
            ("STATISTICS_MEAN", statistics.mean),
            ("STATISTICS_STDDEV", statistics.deviation),
        ]);
    }

    for (key, value) in items {
        band.set_metadata_item(key, &value.to_string(), DEFAULT_DOMAIN)?;
    }
    Ok(())
}

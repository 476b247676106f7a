//! Getting a CRS into the keys of a GeoTIFF, so that the file carries it wherever it goes.
//!
//! GDAL puts a CRS that it cannot express in the keys, such as Equal Earth in GDAL 3.6, in a file
//! beside the raster. The keys can still cite its code or quote its text. The numbers here are
//! those of the OGC's GeoTIFF standard, 19-008r4.

use gdal::errors::Result;
use gdal::raster::RasterCreationOptions;
use gdal::spatial_ref::{AxisMappingStrategy, CoordTransform, SpatialRef};
use gdal::{Dataset, DriverManager, vsi};

use super::metadata::{read_tags, unique_name_in_memory};
use super::tiff::{self, FieldType, Tag, tag_id};
use crate::output::Crs;

/// A directory of keys starts with its version, the keys' revision, and their count, which is 3.
const DIRECTORY_HEADER: [u64; 4] = [1, 1, 0, 3];
const MODEL_TYPE_KEY: u64 = 1024;
const RASTER_TYPE_KEY: u64 = 1025;
const PROJECTED_CRS_KEY: u64 = 3072;
const PROJECTED_CITATION_KEY: u64 = 3073;
const MODEL_PROJECTED: u64 = 1;
const PIXEL_IS_AREA: u64 = 1;
/// The value of a key that has no code. Codes are lower.
const USER_DEFINED: u16 = 32767;
/// GDAL and ArcGIS take a citation that starts with this for the CRS itself.
const ESRI_PREFIX: &str = "ESRI PE String = ";

/// Two CRSs are compared at points this far from the false origin, in their unit.
const PROBED_OFFSETS: [f64; 2] = [-300_000.0, 200_000.0];
/// They are the same if no such point moves further than this, in their unit.
const MAX_MOVE: f64 = 0.5;

/// How the keys of a GeoTIFF give its CRS.
#[derive(Debug, Clone)]
pub(in crate::output) enum GeoKeys {
    /// GDAL writes them.
    ByGdal,
    /// They cite this EPSG code.
    Code(u16),
    /// They quote this WKT, in Esri's dialect.
    EsriText(String),
}

impl GeoKeys {
    /// The first kind of keys from which GDAL reads a projected `crs` back.
    pub(in crate::output) fn that_hold(crs: &Crs) -> Option<Self> {
        let code = crs
            .code
            .strip_prefix("EPSG:")
            .and_then(|code| code.parse().ok());
        let by_code = code.filter(|&code| code < USER_DEFINED).map(Self::Code);
        let by_text = esri_text(crs).ok().map(Self::EsriText);
        let mut candidates = [Some(Self::ByGdal), by_code, by_text].into_iter().flatten();
        candidates.find(|keys| keys.give_back(crs).unwrap_or(false))
    }

    /// Has GDAL write the keys into `dataset`, if it is the one to do so.
    pub(super) fn prepare(&self, dataset: &mut Dataset, crs: &Crs) -> Result<()> {
        match self {
            Self::ByGdal => dataset.set_spatial_ref(&crs.for_gdal()?),
            Self::Code(_) | Self::EsriText(_) => Ok(()),
        }
    }

    /// Adds the keys to the `tags` of a prepared dataset, unless GDAL has written them.
    pub(super) fn complete(&self, tags: &mut Vec<Tag>) {
        let own_tags = match self {
            Self::ByGdal => return,
            Self::Code(code) => {
                let key = [PROJECTED_CRS_KEY, 0, 1, (*code).into()];
                vec![directory(MODEL_PROJECTED, key)]
            }
            Self::EsriText(wkt) => citation_tags(wkt),
        };
        let key_tags = [
            tag_id::GEO_KEY_DIRECTORY,
            tag_id::GEO_DOUBLE_PARAMS,
            tag_id::GEO_ASCII_PARAMS,
        ];
        tags.retain(|tag| !key_tags.contains(&tag.id));
        tags.extend(own_tags);
        tags.sort_by_key(|tag| tag.id);
    }

    /// Whether GDAL finds `crs` in a file that has these keys, and nothing beside it.
    fn give_back(&self, crs: &Crs) -> Result<bool> {
        let mut file = self.write_one_cell(crs)?;
        let mut tags = read_tags(&file)?;
        self.complete(&mut tags);
        tiff::replace_first_directory(&mut file, &tags);

        let name = unique_name_in_memory();
        vsi::create_mem_file(&name, file)?;
        let found = Dataset::open(&name).and_then(|dataset| dataset.spatial_ref());
        vsi::unlink_mem_file(&name)?;
        are_same(&crs.for_gdal()?, found?)
    }

    fn write_one_cell(&self, crs: &Crs) -> Result<Vec<u8>> {
        let name = unique_name_in_memory();
        let options = RasterCreationOptions::from_iter(["ENDIANNESS=LITTLE"]);
        let mut dataset = DriverManager::get_driver_by_name("GTiff")?
            .create_with_band_type_with_options::<u8, _>(&name, 1, 1, 1, &options)?;
        self.prepare(&mut dataset, crs)?;
        dataset.close()?;

        // As a rule there is no such file.
        let _ = vsi::unlink_mem_file(format!("{name}.aux.xml"));
        vsi::get_vsi_mem_file_bytes_owned(&name)
    }
}

/// A key is its number, the tag that holds its value or else 0, a count, and the value or offset.
fn directory(model: u64, crs_key: [u64; 4]) -> Tag {
    let keys = [
        DIRECTORY_HEADER,
        [MODEL_TYPE_KEY, 0, 1, model],
        [RASTER_TYPE_KEY, 0, 1, PIXEL_IS_AREA],
        crs_key,
    ];
    Tag::new(tag_id::GEO_KEY_DIRECTORY, FieldType::SHORT, keys.concat())
}

fn citation_tags(wkt: &str) -> Vec<Tag> {
    // A bar ends the text of a key, and a zero ends that of the tag.
    let citation = format!("{ESRI_PREFIX}{wkt}|");
    let in_tag = tag_id::GEO_ASCII_PARAMS;
    let key = [
        PROJECTED_CITATION_KEY,
        in_tag.into(),
        citation.len() as u64,
        0,
    ];
    let text = citation.bytes().chain([0]).map(u64::from);
    vec![
        directory(USER_DEFINED.into(), key),
        Tag::new(in_tag, FieldType::ASCII, text),
    ]
}

fn esri_text(crs: &Crs) -> Result<String> {
    let crs = crs.for_gdal()?;
    crs.morph_to_esri()?;
    crs.to_wkt()
}

/// Whether two CRSs put the same points in the same places, whatever they call their parts.
fn are_same(wanted: &SpatialRef, mut found: SpatialRef) -> Result<bool> {
    found.set_axis_mapping_strategy(AxisMappingStrategy::TraditionalGisOrder);
    if *wanted == found {
        return Ok(true);
    }
    if !found.is_projected() {
        return Ok(false);
    }

    let around = |parameter: &str| {
        let origin = wanted.get_proj_param(parameter).ok().flatten();
        PROBED_OFFSETS.map(|offset| origin.unwrap_or(0.0) + offset)
    };
    let before = [around("false_easting"), around("false_northing")];
    let [mut eastings, mut northings] = before;
    CoordTransform::new(wanted, &found)?.transform_coords(
        &mut eastings,
        &mut northings,
        &mut [],
    )?;
    let mut pairs = before
        .concat()
        .into_iter()
        .zip([eastings, northings].concat());
    Ok(pairs.all(|(before, after)| (before - after).abs() <= MAX_MOVE))
}

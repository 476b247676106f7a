//! Vector files through GDAL, zipped or not.

use std::io::Read;
use std::path::{Path, PathBuf};

use gdal::spatial_ref::{AxisMappingStrategy, CoordTransform, SpatialRef};
use gdal::vector::{FieldValue, Layer, LayerAccess};
use gdal::{Dataset, DatasetOptions, GdalOpenFlags};
use geo::MapCoords;
use serde_json::{Value, json};

use super::Feature;
use crate::error::{Error, Result};
use crate::gdal_setup::{gdal_cause, start_gdal};
use crate::input::{InputSpec, dataset, has_extension, text};
use crate::settings::unknown;

pub(super) const EXTENSIONS: [&str; 9] = [
    "shp", "gpkg", "geojson", "json", "kml", "kmz", "gml", "fgb", "tab",
];
/// In these formats the layers are parts of one whole.
const LAYERS_ARE_PARTS: [&str; 3] = ["ESRI Shapefile", "KML", "LIBKML"];
/// A projected edge is cut into pieces this long, in the CRS's unit, since it bends in longitude
/// and latitude.
const LONGEST_PROJECTED_EDGE: f64 = 5000.0;

/// One dataset within a file.
struct Part {
    dataset: Dataset,
    latitude_first: bool,
}

/// GeoServer writes shapefiles with latitude as x, and says so in words that no other writer uses.
fn says_latitude_first(prj: &str) -> bool {
    prj.find("AXIS[\"Geodetic latitude\"")
        .zip(prj.find("AXIS[\"Geodetic longitude\""))
        .is_some_and(|(lat, lon)| lat < lon)
}

/// The file of a shapefile that ends in `end`, if it has one.
pub(super) fn beside(path: &Path, end: &str) -> Option<PathBuf> {
    path.extension()
        .filter(|own| own.eq_ignore_ascii_case("shp"))?;
    [end.to_owned(), end.to_uppercase()]
        .map(|end| path.with_extension(end))
        .into_iter()
        .find(|path| path.exists())
}

fn parts(path: &Path) -> Result<Vec<Part>> {
    start_gdal();
    dataset::metadata(path)?;
    if has_extension(path, &["xlsx", "xls", "ods"]) {
        return Err(Error::file(path, "it is a workbook. Save the sheet as CSV"));
    }
    let unreadable = |cause: String| {
        Error::file(
            path,
            format!(
                "cannot read it as a vector layer ({cause}). Give a GeoPackage, GeoJSON, or a shapefile with its .shx and .dbf"
            ),
        )
    };
    // `sidecar` gives the text of a file beside a shapefile.
    let open = |name: &str, sidecar: &mut dyn FnMut(&str) -> String| {
        // GeoServer names the encoding in a file that GDAL does not read.
        let encoding = Some(sidecar("cst"))
            .filter(|name| !name.is_empty())
            .map(|name| format!("ENCODING={}", name.trim()));
        let open_options = Vec::from_iter(encoding.as_deref());
        let options = DatasetOptions {
            open_flags: GdalOpenFlags::GDAL_OF_VECTOR | GdalOpenFlags::GDAL_OF_VERBOSE_ERROR,
            open_options: Some(&open_options),
            ..Default::default()
        };
        let dataset =
            Dataset::open_ex(name, options).map_err(|error| unreadable(gdal_cause(&error)))?;
        if spatial_layers(&dataset).is_empty() {
            return Err(unreadable("it has no layer of shapes".to_owned()));
        }
        Ok(Part {
            dataset,
            latitude_first: says_latitude_first(&sidecar("prj")),
        })
    };
    let full = std::path::absolute(path)
        .map_err(|error| unreadable(error.to_string()))?
        .display()
        .to_string();
    let archive = std::fs::File::open(path)
        .ok()
        .and_then(|file| zip::ZipArchive::new(file).ok());
    let Some(mut archive) = archive else {
        let mut sidecar = |end: &str| {
            beside(path, end)
                .and_then(|path| text::read(&path).ok())
                .unwrap_or_default()
        };
        return Ok(vec![open(&full, &mut sidecar)?]);
    };
    let extension = |name: &str| {
        Path::new(name)
            .extension()
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase()
    };
    let mut names: Vec<String> = archive
        .file_names()
        .filter(|name| !name.starts_with("__MACOSX"))
        .map(str::to_owned)
        .collect();
    names.sort();
    // Beside a shapefile, a JSON or KML file is its metadata or its copy.
    let kind = EXTENSIONS
        .iter()
        .chain(&["zip"])
        .find(|kind| names.iter().any(|name| extension(name) == **kind));
    let kind =
        kind.ok_or_else(|| unreadable("this ZIP archive holds no vector file".to_owned()))?;
    let open_member = |name: &String| {
        let mut sidecar = |end: &str| {
            let mut text = String::new();
            if let Ok(member) =
                archive.by_name(&Path::new(name).with_extension(end).to_string_lossy())
            {
                let _ = member.take(1 << 16).read_to_string(&mut text);
            }
            text
        };
        let member = format!("/vsizip/{{{full}}}/{name}");
        open(
            &if *kind == "zip" {
                format!("/vsizip/{{{member}}}")
            } else {
                member
            },
            &mut sidecar,
        )
    };
    names
        .iter()
        .filter(|name| extension(name) == *kind)
        .map(open_member)
        .collect()
}

fn spatial_layers(dataset: &Dataset) -> Vec<Layer<'_>> {
    dataset
        .layers()
        .filter(|layer| layer.defn().geom_fields().next().is_some())
        .collect()
}

/// The layers that could be chosen; one `None` where there is no choice to make.
pub(super) fn names(path: &Path) -> Result<Vec<Option<String>>> {
    let parts = parts(path)?;
    let layers = spatial_layers(&parts[0].dataset);
    let choose = layers.len() > 1
        && !LAYERS_ARE_PARTS.contains(&parts[0].dataset.driver().short_name().as_str());
    Ok(if choose {
        layers.iter().map(|layer| Some(layer.name())).collect()
    } else {
        vec![None]
    })
}

pub(super) fn read(path: &Path, spec: &InputSpec) -> Result<Vec<Feature>> {
    let (mut features, mut seen) = (Vec::new(), Vec::new());
    for part in parts(path)? {
        let mut layers = spatial_layers(&part.dataset);
        let names: Vec<String> = layers.iter().map(Layer::name).collect();
        match &spec.layer {
            Some(wanted) => layers.retain(|layer| layer.name().eq_ignore_ascii_case(wanted)),
            None if layers.len() > 1
                && !LAYERS_ARE_PARTS.contains(&part.dataset.driver().short_name().as_str()) =>
            {
                return Err(Error::file(
                    path,
                    format!(
                        "it has the layers {}. Choose one by adding `layer = \"{}\"` beside its `path`",
                        names.join(", "),
                        names[0]
                    ),
                ));
            }
            None => {}
        }
        for mut layer in layers {
            read_layer(&mut layer, spec, part.latitude_first, &mut features)
                .map_err(|why| Error::file(path, why))?;
        }
        seen.extend(names);
    }
    match spec
        .layer
        .as_ref()
        .filter(|wanted| !seen.iter().any(|name| name.eq_ignore_ascii_case(wanted)))
    {
        Some(wanted) => Err(Error::file(path, unknown("layer", wanted, &seen)).under("layer")),
        None => Ok(features),
    }
}

fn read_layer(
    layer: &mut Layer,
    spec: &InputSpec,
    latitude_first: bool,
    features: &mut Vec<Feature>,
) -> std::result::Result<(), String> {
    let fields: Vec<String> = layer.defn().fields().map(|field| field.name()).collect();
    let refused = |filter: &str, cause: &str| {
        format!(
            "`where = \"{filter}\"` fails: {cause}. Its fields are {}",
            fields.join(", ")
        )
    };
    if let Some(filter) = &spec.filter {
        layer
            .set_attribute_filter(filter)
            .map_err(|error| refused(filter, &gdal_cause(&error)))?;
    }
    let failed = |error| {
        format!(
            "cannot read its features ({}). It may be truncated or corrupt, or its CRS wrong",
            gdal_cause(&error)
        )
    };
    // GeoPackage's two undefined CRSs say no more than none does.
    let crs = layer
        .spatial_ref()
        .filter(|crs| !crs.is_local() && !crs.name().unwrap_or_default().starts_with("Undefined"));
    let is_projected = crs.as_ref().is_some_and(SpatialRef::is_projected);
    let transform = crs.map(to_lon_lat).transpose().map_err(failed)?;
    // SAFETY: this only clears GDAL's last error on this thread.
    unsafe { gdal_sys::CPLErrorReset() };
    for stored in layer.features() {
        let Some(geometry) = stored.geometry().filter(|geometry| !geometry.is_empty()) else {
            continue;
        };
        let mut geometry = straightened(geometry, is_projected);
        if latitude_first {
            geometry = gdal::vector::ToGdal::to_gdal(
                &geometry
                    .to_geo()
                    .map_err(failed)?
                    .map_coords(|coord| (coord.y, coord.x).into()),
            )
            .map_err(failed)?;
        }
        if let Some(transform) = &transform {
            geometry.transform_inplace(transform).map_err(failed)?;
        }
        let mut feature = Feature {
            fields: stored
                .fields()
                .map(|(name, value)| (name, to_json(value)))
                .collect(),
            ..Feature::default()
        };
        feature.add(geometry.to_geo().map_err(failed)?);
        features.push(feature);
    }
    // GDAL ends a damaged layer early, or a bad filter at once, and says so only here.
    // SAFETY: these read GDAL's last error on this thread, whose text is never null.
    unsafe {
        if gdal_sys::CPLGetLastErrorType() >= gdal_sys::CPLErr::CE_Failure {
            let cause = std::ffi::CStr::from_ptr(gdal_sys::CPLGetLastErrorMsg()).to_string_lossy();
            // A GeoPackage tries its filter only now, and gives all its SQL and no cause.
            return Err(
                match spec
                    .filter
                    .as_ref()
                    .filter(|filter| cause.contains(*filter))
                {
                    Some(filter) => refused(filter, "it is not valid SQL for this layer"),
                    None => format!(
                        "cannot read all its features ({cause}). It may be truncated or corrupt"
                    ),
                },
            );
        }
    }
    Ok(())
}

fn to_lon_lat(mut crs: SpatialRef) -> gdal::errors::Result<CoordTransform> {
    let mut lon_lat = SpatialRef::from_epsg(4326)?;
    // Without this a pair of longitude and latitude is read the other way round, with no error.
    for crs in [&mut crs, &mut lon_lat] {
        crs.set_axis_mapping_strategy(AxisMappingStrategy::TraditionalGisOrder);
    }
    CoordTransform::new(&crs, &lon_lat)
}

/// A flat copy with straight edges only.
fn straightened(geometry: &gdal::vector::Geometry, is_projected: bool) -> gdal::vector::Geometry {
    // SAFETY: the source is a valid geometry. GDAL returns a new one, which is copied and then
    // destroyed once.
    unsafe {
        let linear =
            gdal_sys::OGR_G_GetLinearGeometry(geometry.c_geometry(), 0.0, std::ptr::null_mut());
        if linear.is_null() {
            return geometry.clone();
        }
        gdal_sys::OGR_G_FlattenTo2D(linear);
        if is_projected {
            gdal_sys::OGR_G_Segmentize(linear, LONGEST_PROJECTED_EDGE);
        }
        let borrowed = gdal::vector::Geometry::lazy_feature_geometry();
        borrowed.set_c_geometry(linear);
        let copy = borrowed.clone();
        gdal_sys::OGR_G_DestroyGeometry(linear);
        copy
    }
}

fn to_json(value: Option<FieldValue>) -> Value {
    match value {
        None => Value::Null,
        Some(FieldValue::StringValue(text)) => json!(text),
        Some(FieldValue::IntegerValue(number)) => json!(number),
        Some(FieldValue::Integer64Value(number)) => json!(number),
        Some(FieldValue::RealValue(number)) => json!(number),
        Some(FieldValue::StringListValue(texts)) => json!(texts.join(", ")),
        Some(FieldValue::IntegerListValue(numbers)) => json!(format!("{numbers:?}")),
        Some(FieldValue::Integer64ListValue(numbers)) => json!(format!("{numbers:?}")),
        Some(FieldValue::RealListValue(numbers)) => json!(format!("{numbers:?}")),
        Some(FieldValue::DateValue(date)) => json!(date.to_string()),
        Some(FieldValue::DateTimeValue(time)) => json!(time.to_string()),
    }
}

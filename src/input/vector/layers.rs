//! Reading the features of GDAL's layers, and bringing them to longitude and latitude.

use std::ffi::CStr;
use std::path::Path;

use gdal::errors::GdalError;
use gdal::spatial_ref::{AxisMappingStrategy, CoordTransform, SpatialRef};
use gdal::vector::{FieldValue, Geometry, Layer, LayerAccess, OGRFieldType, ToGdal};
use geo::{Coord, MapCoords};
use serde_json::Value;

use super::source::VectorSource;
use super::{Feature, encoding};
use crate::error::{Error, Result};
use crate::gdal_setup::gdal_cause;
use crate::input::InputSpec;
use crate::settings::unknown;

/// A projected edge bends in longitude and latitude, so it is cut into parts of this length. The
/// unit is that of the CRS, which is nearly always the metre.
const MAX_PROJECTED_EDGE: f64 = 5000.0;
const WGS_84_EPSG: u32 = 4326;
/// Given this as the largest angle between the vertices of an arc, GDAL uses its own default.
const DEFAULT_ARC_STEP: f64 = 0.0;

/// The values that `layer` could have for a file. It is a single `None` if there is no choice.
pub(super) fn choices(path: &Path) -> Result<Vec<Option<String>>> {
    let sources = VectorSource::open_all(path)?;
    let first = &sources[0];
    if !first.needs_layer_choice() {
        return Ok(vec![None]);
    }
    Ok(first
        .layers()
        .iter()
        .map(|layer| Some(layer.name()))
        .collect())
}

/// The features that the `layer` and `where` of `spec` select.
pub(super) fn read(path: &Path, spec: &InputSpec) -> Result<Vec<Feature>> {
    let mut features = Vec::new();
    let mut all_names = Vec::new();
    for source in VectorSource::open_all(path)? {
        let mut layers = source.layers();
        let names: Vec<String> = layers.iter().map(Layer::name).collect();
        if let Some(wanted) = &spec.layer {
            layers.retain(|layer| layer.name().eq_ignore_ascii_case(wanted));
        } else if source.needs_layer_choice() {
            // A GPX file has five layers, of which most are empty.
            let mut filled = layers.iter_mut().map(|it| it.features().next().is_some());
            let example = filled.position(|is_filled| is_filled).unwrap_or(0);
            return Err(layer_not_chosen(path, &names, &names[example]));
        }

        for layer in layers {
            let filter = spec.filter.as_deref();
            features.extend(read_layer(path, layer, filter, source.is_latitude_first)?);
        }
        all_names.extend(names);
    }

    if let Some(wanted) = &spec.layer
        && !all_names
            .iter()
            .any(|name| name.eq_ignore_ascii_case(wanted))
    {
        return Err(Error::file(path, unknown("layer", wanted, &all_names)).under("layer"));
    }
    if !spec.keeps_unplaced_rows {
        features.retain(Feature::has_shape);
    }
    Ok(features)
}

fn read_layer(
    path: &Path,
    mut layer: Layer,
    filter: Option<&str>,
    is_latitude_first: bool,
) -> Result<Vec<Feature>> {
    if let Some(filter) = filter
        && let Err(error) = encoding::set_filter(&mut layer, filter)
    {
        return Err(filter_refused(path, &layer, filter, &gdal_cause(&error)).caused_by(error));
    }
    let features =
        read_features(&mut layer, is_latitude_first).map_err(|error| unreadable(path, error))?;

    // GDAL ends a damaged layer early, or a bad filter at once, and says so only in its last error.
    let Some(failure) = last_gdal_failure() else {
        return Ok(features);
    };
    let error = match filter {
        // A GeoPackage tries its filter only now, and then quotes all its SQL and gives no cause.
        Some(filter) if failure.contains(filter) => {
            filter_refused(path, &layer, filter, "it is not valid SQL for this layer")
        }
        _ => Error::file(
            path,
            format!("cannot read all its features ({failure}). It may be truncated or corrupt"),
        ),
    };
    Err(error.caused_by(failure))
}

/// The features of a layer, with or without a shape. GDAL's last error is cleared before the first.
fn read_features(layer: &mut Layer, is_latitude_first: bool) -> gdal::errors::Result<Vec<Feature>> {
    let reprojection = Reprojection::of(layer, is_latitude_first)?;
    // SAFETY: this only clears GDAL's last error on this thread.
    unsafe { gdal_sys::CPLErrorReset() };

    let field_types = layer.defn().fields().map(|field| field.field_type());
    let names = encoding::field_names(layer).into_iter();
    let columns: Vec<(String, OGRFieldType::Type)> = names.zip(field_types).collect();
    let mut features = Vec::new();
    for stored in layer.features() {
        let mut feature = Feature::default();
        if let Some(geometry) = stored.geometry()
            && !geometry.is_empty()
        {
            feature.add(reprojection.apply(geometry)?);
        }
        for (index, (name, field_type)) in columns.iter().enumerate() {
            // An attribute of a type that the `gdal` crate cannot read is left out.
            if let Ok(value) = field_value(&stored, index, *field_type) {
                feature.fields.push((name.clone(), attribute(value)));
            }
        }
        features.push(feature);
    }
    Ok(features)
}

/// The message of GDAL's last error on this thread, if that was a failure and not a warning.
fn last_gdal_failure() -> Option<String> {
    // SAFETY: these read GDAL's last error on this thread, whose text is never null.
    unsafe {
        if gdal_sys::CPLGetLastErrorType() < gdal_sys::CPLErr::CE_Failure {
            return None;
        }
        let message = CStr::from_ptr(gdal_sys::CPLGetLastErrorMsg());
        Some(message.to_string_lossy().into_owned())
    }
}

/// The way from a layer's coordinates to longitude and latitude on WGS 84.
struct Reprojection {
    is_latitude_first: bool,
    is_projected: bool,
    /// It is `None` for a layer without a CRS, which is taken to be in longitude and latitude.
    transform: Option<CoordTransform>,
}

impl Reprojection {
    fn of(layer: &Layer, is_latitude_first: bool) -> gdal::errors::Result<Self> {
        let crs = layer.spatial_ref().filter(is_defined);
        Ok(Self {
            is_latitude_first,
            is_projected: crs.as_ref().is_some_and(SpatialRef::is_projected),
            transform: crs.map(transform_to_lon_lat).transpose()?,
        })
    }

    fn apply(&self, stored: &Geometry) -> gdal::errors::Result<geo::Geometry> {
        let mut geometry = straightened(stored, self.is_projected);
        if self.is_latitude_first {
            let swapped = geometry
                .to_geo()?
                .map_coords(|Coord { x, y }| Coord { x: y, y: x });
            geometry = swapped.to_gdal()?;
        }
        if let Some(transform) = &self.transform {
            geometry.transform_inplace(transform)?;
        }
        geometry.to_geo()
    }
}

/// A local CRS, or one of GeoPackage's two undefined ones, says no more than having none does.
fn is_defined(crs: &SpatialRef) -> bool {
    !crs.is_local() && !crs.name().is_some_and(|name| name.starts_with("Undefined"))
}

fn transform_to_lon_lat(mut crs: SpatialRef) -> gdal::errors::Result<CoordTransform> {
    let mut lon_lat = SpatialRef::from_epsg(WGS_84_EPSG)?;
    // Without this, a pair of longitude and latitude is read the other way round, with no error.
    crs.set_axis_mapping_strategy(AxisMappingStrategy::TraditionalGisOrder);
    lon_lat.set_axis_mapping_strategy(AxisMappingStrategy::TraditionalGisOrder);
    CoordTransform::new(&crs, &lon_lat)
}

/// A copy in two dimensions, with straight edges in place of any curves.
pub(super) fn straightened(geometry: &Geometry, is_projected: bool) -> Geometry {
    // SAFETY: the source is a valid geometry. GDAL returns a new one, which is copied and then
    // destroyed once.
    unsafe {
        let linear = gdal_sys::OGR_G_GetLinearGeometry(
            geometry.c_geometry(),
            DEFAULT_ARC_STEP,
            std::ptr::null_mut(),
        );
        if linear.is_null() {
            return geometry.clone();
        }
        gdal_sys::OGR_G_FlattenTo2D(linear);
        if is_projected {
            gdal_sys::OGR_G_Segmentize(linear, MAX_PROJECTED_EDGE);
        }

        // The `gdal` crate cannot take ownership of a pointer, but it can copy a borrowed one.
        let borrowed = Geometry::lazy_feature_geometry();
        borrowed.set_c_geometry(linear);
        let copy = borrowed.clone();
        gdal_sys::OGR_G_DestroyGeometry(linear);
        copy
    }
}

/// Reads one attribute of a feature.
///
/// The `gdal` crate follows a null pointer for a list of numbers that is unset or empty, so such a
/// list is recognised first by the text that GDAL makes of it.
fn field_value(
    stored: &gdal::vector::Feature,
    index: usize,
    field_type: OGRFieldType::Type,
) -> gdal::errors::Result<Option<FieldValue>> {
    let is_number_list = matches!(
        field_type,
        OGRFieldType::OFTIntegerList | OGRFieldType::OFTInteger64List | OGRFieldType::OFTRealList
    );
    if is_number_list && matches!(stored.field_as_string(index)?.as_deref(), Some("" | "(0:)")) {
        return Ok(Some(FieldValue::IntegerListValue(Vec::new())));
    }
    Ok(match stored.field(index)? {
        Some(FieldValue::StringValue(_)) => {
            Some(FieldValue::StringValue(encoding::field_text(stored, index)))
        }
        other => other,
    })
}

/// An attribute as a number or a text. Lists and dates become text.
fn attribute(value: Option<FieldValue>) -> Value {
    let Some(value) = value else {
        return Value::Null;
    };
    match value {
        FieldValue::StringValue(text) => text.into(),
        FieldValue::IntegerValue(number) => number.into(),
        FieldValue::Integer64Value(number) => number.into(),
        FieldValue::RealValue(number) => number.into(),
        FieldValue::StringListValue(texts) => texts.join(", ").into(),
        FieldValue::IntegerListValue(numbers) => format!("{numbers:?}").into(),
        FieldValue::Integer64ListValue(numbers) => format!("{numbers:?}").into(),
        FieldValue::RealListValue(numbers) => format!("{numbers:?}").into(),
        FieldValue::DateValue(date) => date.to_string().into(),
        FieldValue::DateTimeValue(time) => time.to_string().into(),
    }
}

fn layer_not_chosen(path: &Path, names: &[String], example: &str) -> Error {
    let message = format!(
        "it has the layers {}. Choose one by adding `layer = \"{example}\"` beside its `path`",
        names.join(", ")
    );
    Error::file(path, message)
}

fn filter_refused(path: &Path, layer: &Layer, filter: &str, reason: &str) -> Error {
    let fields = encoding::field_names(layer).join(", ");
    let message = format!("`where = \"{filter}\"` fails: {reason}. Its fields are {fields}");
    Error::file(path, message)
}

fn unreadable(path: &Path, error: GdalError) -> Error {
    let message = format!(
        "cannot read its features ({}). It may be truncated or corrupt, or its CRS wrong",
        gdal_cause(&error)
    );
    Error::file(path, message).caused_by(error)
}

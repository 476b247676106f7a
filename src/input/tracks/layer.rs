//! Tracks as a vector layer, such as the shapefile of IBTrACS. Only its fields are read.

use std::borrow::Cow;
use std::ffi::CString;
use std::path::Path;

use gdal::vector::{Layer, LayerAccess};

use super::columns::Columns;
use super::records::Records;
use crate::error::{Error, Result};
use crate::input::FileIdentity;
use crate::input::vector::{VectorSource, shapefile_sidecar};

/// The file in which a shapefile keeps its fields, if `path` is a shapefile.
pub(super) fn attribute_file(path: &Path) -> Option<FileIdentity> {
    FileIdentity::of(&shapefile_sidecar(path, "dbf")?).ok()
}

/// Whether any layer of a file has the fields of tracks.
pub(super) fn are_in(path: &Path) -> Result<bool> {
    let sources = VectorSource::open_all(path)?;
    let mut layers = sources.iter().flat_map(VectorSource::layers);
    Ok(layers.any(|layer| Columns::find(field_names(&layer).iter()).is_some()))
}

/// Reads every layer of tracks in the file at `path`, which errors call `shown`.
pub(super) fn read(path: &Path, shown: &Path, records: &mut Records) -> Result<()> {
    for source in VectorSource::open_all(path)? {
        for mut layer in source.layers() {
            let Some(columns) = Columns::find(field_names(&layer).iter()) else {
                continue;
            };
            ignore_unused_fields(&layer, &columns);

            let promised = layer.try_feature_count();
            let mut count = 0;
            for feature in layer.features() {
                count += 1;
                let cell = |column: usize| {
                    let text = feature.field_as_string(column).ok().flatten();
                    Cow::Owned(text.unwrap_or_default().trim().to_owned())
                };
                columns
                    .add_row(cell, records)
                    .map_err(|fault| Error::file(shown, format!("feature {count}: {fault}")))?;
            }
            if let Some(promised) = promised
                && count < promised
            {
                let fault = format!(
                    "only {count} of its {promised} features can be read. It may be truncated; \
                     download it again"
                );
                return Err(Error::file(shown, fault));
            }
        }
    }
    Ok(())
}

fn field_names(layer: &Layer) -> Vec<String> {
    layer.defn().fields().map(|field| field.name()).collect()
}

/// IBTrACS has 174 fields, and parsing them all would take most of the time.
fn ignore_unused_fields(layer: &Layer, columns: &Columns) {
    let used = columns.used();
    let mut unused = Vec::new();
    for (column, name) in field_names(layer).into_iter().enumerate() {
        if !used.contains(&column) {
            unused.extend(CString::new(name));
        }
    }

    let mut list: Vec<_> = unused.iter().map(|name| name.as_ptr()).collect();
    list.push(std::ptr::null());
    // SAFETY: The layer is open, and the list is of strings that outlive the call, and ends in a
    // null. If the call fails, the layer only reads more than it need.
    unsafe { gdal_sys::OGR_L_SetIgnoredFields(layer.c_layer(), list.as_mut_ptr()) };
}

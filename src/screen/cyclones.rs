//! The hazard of cyclones at the nodes around a part of the region, and its cache.

use std::path::Path;

use crate::atomic_file;
use crate::error::Result;
use crate::grid::Bounds;
use crate::plan::Cyclones;
use crate::progress::Progress;
use crate::resource::cyclone::{HazardField, NodeBox};

/// This many digits of the key go into the file's name. The file's checksum covers all of them.
const KEY_DIGITS_IN_NAME: usize = 32;

/// The hazard for the cells in `bounds`, from the cache if it is there.
pub(super) fn hazard(
    cyclones: &Cyclones,
    bounds: Bounds,
    cache_folder: Option<&Path>,
    progress: &dyn Progress,
) -> Result<HazardField> {
    let nodes = NodeBox::around(bounds);
    let build = (env!("CARGO_PKG_VERSION"), env!("SEASCREEN_BUILD"));
    let description = format!("{build:?} {nodes:?} {}", cyclones.fingerprint);
    let key = blake3::hash(description.as_bytes()).to_hex();
    let name = format!("cyclones-{}", &key[..KEY_DIGITS_IN_NAME]);
    let path = cache_folder.map(|folder| folder.join(name));

    if let Some(path) = &path
        && let Some(stored) = atomic_file::read(path, &key)
        && let Some(field) = HazardField::new(nodes, stored)
    {
        return Ok(field);
    }

    progress.begin("Following the cyclones", 0);
    let field = cyclones.field(nodes);
    if let Some(path) = &path {
        atomic_file::write(path, &key, &field.nodes())?;
    }
    Ok(field)
}

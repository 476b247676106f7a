//! The demo that `seascreen init` writes when it is given nothing.

use std::path::Path;

use super::NewFile;

const DEMO_PIPELINE: &str = include_str!("../../../pipelines/mexico.toml");

/// A file of the repository that is built into the program.
struct EmbeddedFile {
    path: &'static str,
    bytes: &'static [u8],
}

macro_rules! embedded {
    ($path:literal) => {
        EmbeddedFile {
            path: $path,
            bytes: include_bytes!(concat!("../../../", $path)),
        }
    };
}

/// The data that the demo reads, and their credits.
const DEMO_DATA: [EmbeddedFile; 9] = [
    embedded!("grids/etopo5.nc"),
    embedded!("grids/ocean_temperature.nc"),
    embedded!("grids/coads_wind.nc"),
    embedded!("grids/gfs_wave.nc"),
    embedded!("grids/coastline.geojson"),
    embedded!("grids/ports.geojson"),
    embedded!("grids/zones.geojson"),
    embedded!("grids/README.md"),
    embedded!("NOTICE"),
];

pub(super) fn demo_pipeline() -> String {
    DEMO_PIPELINE.replace("../grids/", "grids/")
}

/// The demo's data, for a pipeline in `folder`.
///
/// The notice goes into `grids` with the data, so that it cannot replace the user's own.
pub(super) fn demo_data(folder: &Path) -> Vec<NewFile<'static>> {
    let mut files = Vec::new();
    for EmbeddedFile { path, bytes } in DEMO_DATA {
        let path = folder.join("grids").join(path.trim_start_matches("grids/"));
        files.push(NewFile { path, bytes });
    }
    files
}

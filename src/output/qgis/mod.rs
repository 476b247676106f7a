//! The files for QGIS: a style beside each raster, and a project that holds every layer.
//!
//! A project ignores the style beside a raster, so it holds its own copy.

mod layers;
mod project;
mod style;

use maud::Markup;
pub(crate) use project::project;
pub(crate) use style::{category_names, style};

/// The oldest QGIS that these files are tested with.
const QGIS_VERSION: &str = "3.22.0";

fn xml_document(root: &Markup) -> String {
    format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{}\n", root.0)
}

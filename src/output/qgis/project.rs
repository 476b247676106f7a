//! The XML of `project.qgs`. Its paths are relative, so the output folder can be moved.

use maud::{Markup, html};

use super::layers::{self, LayerGroup, LayerKind, MapLayer};
use super::{QGIS_VERSION, xml_document};
use crate::error::Result;
use crate::grid::OutputGrid;
use crate::output::{Crs, StyledRaster, Summary};
use crate::text::{Language, TextBuf, printable, wrap};

/// The label on the map is broken into lines of this many letters.
const LABEL_COLUMNS: usize = 110;
/// QGIS's code for the bottom left corner of the map.
const BOTTOM_LEFT: u8 = 0;

/// The project opens in the rasters' own `crs`, with the whole `grid` in view.
pub(crate) fn project(
    summary: &Summary,
    rasters: &[StyledRaster],
    grid: &OutputGrid,
    crs: &Crs,
    language: Language,
) -> Result<String> {
    let groups = layers::groups(summary, rasters, language);
    let title = printable(&summary.name);
    let lon_lat = Crs::lon_lat()?;
    let caveats = TextBuf::join(&summary.data_caveats, " ");
    let caveats = caveats.get(language);

    Ok(xml_document(&html! {
        qgis version=(QGIS_VERSION) projectname=(title) {
            title { (title) }
            projectCrs { (reference_system(crs)) }
            layer-tree-group {
                @for group in &groups { (tree_group(group)) }
            }
            (map_canvas(grid, crs))
            projectlayers {
                @for layer in groups.iter().flat_map(|group| &group.layers) {
                    @match layer.kind {
                        LayerKind::Raster => (map_layer(layer, crs)),
                        LayerKind::Vector => (map_layer(layer, &lon_lat)),
                    }
                }
            }
            properties {
                Paths { Absolute type="bool" { "false" } }
                SpatialRefSys { ProjectionsEnabled type="int" { "1" } }
                @if !caveats.is_empty() { (label_on_map(caveats)) }
            }
            @if !caveats.is_empty() {
                projectMetadata { title { (title) } abstract { (caveats) } }
            }
        }
    }))
}

/// The decoration that QGIS calls a copyright label, which an exported image shows too.
fn label_on_map(paragraph: &str) -> Markup {
    // QGIS would evaluate whatever follows `[%`, and a caveat may come from an input file.
    let lines = wrap(&paragraph.replace("[%", "[ %"), LABEL_COLUMNS);
    html! {
        CopyrightLabel {
            Enabled type="bool" { "true" }
            Label type="QString" { (lines.join("\n")) }
            Placement type="int" { (BOTTOM_LEFT) }
        }
    }
}

/// A group in the panel of layers. Only what is shown on the map is expanded there.
fn tree_group(group: &LayerGroup) -> Markup {
    let is_expanded = group.layers.iter().any(|layer| layer.is_shown);
    html! {
        layer-tree-group name=(group.name) checked="Qt::Checked" expanded=(u8::from(is_expanded)) {
            @for layer in &group.layers {
                @let state = if layer.is_shown { "Qt::Checked" } else { "Qt::Unchecked" };
                layer-tree-layer id=(layer.id) name=(layer.name) source=(layer.source)
                    providerKey=(layer.kind.provider()) checked=(state)
                    expanded=(u8::from(layer.is_shown)) {}
            }
        }
    }
}

fn map_canvas(grid: &OutputGrid, crs: &Crs) -> Markup {
    let [west, column_step, _, north, _, row_step] = grid.transform();
    let east = west + column_step * grid.width() as f64;
    let south = north + row_step * grid.height() as f64;
    let units = match crs.unit_m {
        Some(_) => "meters",
        None => "degrees",
    };

    html! {
        mapcanvas name="theMapCanvas" {
            units { (units) }
            extent { xmin { (west) } ymin { (south) } xmax { (east) } ymax { (north) } }
            destinationsrs { (reference_system(crs)) }
        }
    }
}

fn map_layer(layer: &MapLayer, crs: &Crs) -> Markup {
    html! {
        maplayer type=(layer.kind.name()) labelsEnabled="1" {
            id { (layer.id) }
            datasource { (layer.source) }
            layername { (layer.name) }
            srs { (reference_system(crs)) }
            provider encoding="UTF-8" { (layer.kind.provider()) }
            (layer.style)
        }
    }
}

fn reference_system(crs: &Crs) -> Markup {
    html! {
        spatialrefsys {
            wkt { (crs.wkt) }
            authid { (crs.code) }
            description { (crs.name) }
            geographicflag { (crs.unit_m.is_none()) }
        }
    }
}

//! How QGIS draws each kind of layer: rasters, sites, areas and the coastline.

use maud::{Markup, html};

use super::{QGIS_VERSION, xml_document};
use crate::output::legend::{Stop, hex};
use crate::output::{Class, Legend, Raster, StyledRaster};
use crate::text::Language;

// Where labels collide, an area's name wins over a site's number. QGIS's scale is from 0 to 10.
const SITE_LABEL_PRIORITY: u8 = 0;
const AREA_LABEL_PRIORITY: u8 = 10;

/// The `.qml` beside a raster.
pub(crate) fn style(styled: &StyledRaster, language: Language) -> String {
    xml_document(&html! {
        qgis version=(QGIS_VERSION) { (raster_style(styled, language)) }
    })
}

/// The `.aux.xml` in which GDAL looks for the names of a GeoTIFF's classes.
///
/// A name's place in the list is its code, so a code that is not used has an empty name.
pub(crate) fn category_names(raster: &Raster) -> String {
    let codes = raster.classes.iter().map(|class| class.code);
    let last_code = codes.max().unwrap_or(0);
    let dataset = html! {
        PAMDataset { PAMRasterBand band="1" { CategoryNames {
            @for code in 0..=last_code {
                Category {
                    @if let Some(class) = raster.classes.iter().find(|class| class.code == code) {
                        (class.name.english())
                    }
                }
            }
        } } }
    };
    dataset.into_string() + "\n"
}

pub(super) fn raster_style(styled: &StyledRaster, language: Language) -> Markup {
    let renderer = match &styled.legend {
        Legend::Classes(classes) => palette_renderer(classes, language),
        Legend::Ramp(stops) => ramp_renderer(stops, &styled.raster.unit_in(language)),
    };
    html! { pipe { (renderer) } }
}

fn palette_renderer(classes: &[Class], language: Language) -> Markup {
    html! {
        rasterrenderer type="paletted" band="1" opacity="1" alphaBand="-1" {
            colorPalette {
                @for class in classes {
                    paletteEntry value=(class.code) color=(hex(class.colour)) alpha="255"
                        label=(class.label(language)) {}
                }
            }
        }
    }
}

fn ramp_renderer(stops: &[Stop], unit: &str) -> Markup {
    let low = stops[0].value;
    let high = stops[stops.len() - 1].value;
    html! {
        rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1"
            classificationMin=(low) classificationMax=(high)
        {
            rastershader {
                colorrampshader colorRampType="INTERPOLATED" classificationMode="2" clip="0"
                    minimumValue=(low) maximumValue=(high)
                {
                    @for stop in stops {
                        item value=(stop.value) color=(hex(stop.colour)) alpha="255"
                            label=(format!("{} {unit}", stop.label).trim_end()) {}
                    }
                    rampLegendSettings useContinuousLegend="0" suffix=(format!(" {unit}")) {}
                }
            }
        }
    }
}

/// Each site is a dot of its plant's colour, labelled with its rank.
pub(super) fn sites_style([red, green, blue]: [u8; 3]) -> Markup {
    let fill = format!("{red},{green},{blue},255");
    let marker = [
        ("name", "circle"),
        ("color", &fill),
        ("outline_color", "255,255,255,255"),
        ("outline_width", "0.4"),
        ("size", "2.8"),
    ];
    html! {
        (single_symbol("marker", "SimpleMarker", &marker))
        (labels("rank", false, SITE_LABEL_PRIORITY))
    }
}

/// Each area has a dark outline and a tint of its plant's colour, and is labelled with its name.
pub(super) fn areas_style([red, green, blue]: [u8; 3]) -> Markup {
    let tint = format!("{red},{green},{blue},50");
    let fill = [
        ("color", tint.as_str()),
        ("outline_color", "20,20,20,255"),
        ("outline_width", "0.5"),
        ("joinstyle", "round"),
    ];
    html! {
        (single_symbol("fill", "SimpleFill", &fill))
        (labels("'A' || \"rank\" || ' ' || \"name\"", true, AREA_LABEL_PRIORITY))
    }
}

/// Sets the value of a field, or of an expression, beside each feature.
fn labels(field: &str, is_expression: bool, priority: u8) -> Markup {
    html! {
        labeling type="simple" {
            settings {
                text-style fieldName=(field) isExpression=(u8::from(is_expression)) fontSize="9"
                    fontSizeUnit="Point" fontWeight="75" textColor="20,20,20,255" textOpacity="1"
                {
                    text-buffer bufferDraw="1" bufferSize="0.8" bufferSizeUnits="MM"
                        bufferColor="255,255,255,255" bufferOpacity="1" {}
                }
                placement placement="0" priority=(priority) dist="1.5" distUnits="MM" {}
                rendering drawLabels="1" {}
            }
        }
    }
}

pub(super) fn coastline_style() -> Markup {
    let line = [("line_color", "60,60,60,255"), ("line_width", "0.2")];
    single_symbol("line", "SimpleLine", &line)
}

/// Draws every feature alike. Each of `options` is a name and its value.
fn single_symbol(symbol_type: &str, class: &str, options: &[(&str, &str)]) -> Markup {
    html! {
        renderer-v2 type="singleSymbol" { symbols {
            symbol type=(symbol_type) name="0" alpha="1" clip_to_extent="1" {
                layer class=(class) enabled="1" {
                    Option type="Map" {
                        @for (name, value) in options {
                            Option type="QString" name=(name) value=(value) {}
                        }
                    }
                }
            }
        } }
    }
}
